"""Draws one row of panels, and sets up its axes.

A panel has each method's medians, 5–95% ranges and published values. Failures have no place on the
axis, so they are marked in a strip above it.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import EngFormatter, LogLocator, MaxNLocator, NullLocator
from matplotlib.transforms import (
    ScaledTranslation,
    Transform,
    blended_transform_factory,
    offset_copy,
)
from numpy.typing import ArrayLike

from ...scoring.measures import measure_named
from ...scoring.rows import NO_DIGIT, Published
from ...scoring.statistics import Trials
from ..latex import DAGGER
from ..text import value_of
from ..view import DataSeries
from .style import AXIS_FLOOR, Style, plain

MARKS: dict[str, Style] = {
    "published": {"linestyle": "", "marker": "o", "mfc": "none", "mew": 0.7, "zorder": 1.9},
    "failed (small: in some trials)": {"linestyle": "", "marker": "x"},
    "no correct digit": {"linestyle": "", "marker": r"$\ddagger$", "markeredgewidth": 0.3},
    "1/u: no correct digit": {"linestyle": (0, (1, 1)), "linewidth": 0.9, "zorder": 1.8},
}
MARK_COLOUR = "0.3"
_PUBLISHED, _FAILED, _WRONG, _CEILING = MARKS
_ERRORS = ("err", "err_inf", "err_componentwise", "inherited")  # for which 1/u is a 100% error
LARGEST = 1e250  # larger values are drawn here, so that the axis's margin does not overflow
_STRIP = 1.05  # the height of one method's row of marks above a panel, over the size of the text
_MOST_MARKERS = 15  # on one curve
_SHORT_NAME = 6  # the letters that fit beside a panel, in the margin that its ticks need anyway


class Quantity(NamedTuple):
    """The measure on a vertical axis, and the floor at which smaller values are drawn."""

    column: str
    floor: float  # −inf on a linear axis
    is_cut: bool  # whether any value lies below the floor
    against_time: bool

    @classmethod
    def of(cls, column: str, cells: Sequence[Trials], against_time: bool) -> "Quantity":
        """Choose the floor. A user's measure may have any scale, or need a linear axis."""
        values = [value for trials in cells for value in trials.band(column) if value < math.inf]
        least = min(filter(None, values), default=1)
        if measure_named(column).roundoff:
            floor = AXIS_FLOOR
        else:
            floor = 10.0 ** max(math.floor(math.log10(least)) - 1, -250) if least > 0 else -math.inf
        return cls(column, floor, min(values, default=floor) < floor, against_time)

    def misleads(self, trials: Trials) -> bool:
        """Whether the value means nothing, since the result has no correct digit."""
        return measure_named(self.column).needs_digits and trials.has_no_digit

    def drawable(self, value: float) -> float:
        """A value's place on the axis; NaN for a failure."""
        return min(max(value, self.floor), LARGEST) if math.isfinite(value) else math.nan

    def band(self, trials: Trials) -> list[float]:
        """The low, median and high quantiles. If the high one is a failure, it is not drawn."""
        low, median, high = map(self.drawable, trials.band(self.column))
        return [math.nan] * 3 if self.misleads(trials) else [low, median, max(median, high)]


def draw_row(
    row: Sequence[Axes],
    panels: Sequence[Mapping[DataSeries, Sequence[Trials]]],
    titles: Sequence[str],
    quantity: Quantity,
    styles: Mapping[DataSeries, Style],
    published: Published | None,
) -> set[str]:
    """Draw one row of panels. Returns the keys of `MARKS` it used."""
    marks = [{each: _marks(curve, quantity) for each, curve in p.items()} for p in panels]
    marked = [each for each in styles if any(found.get(each) for found in marks)]
    kinds = {kind for found in marks for each in found.values() for kind, _ in each}
    values = {axes: [1.0] if measure_named(quantity.column).roundoff else [] for axes in row}
    for axes, panel, found, title in zip(row, panels, marks, titles, strict=True):
        strip = _strip(axes, len(marked))
        for line, each in enumerate(marked if axes is row[0] else ()):
            _name_line(strip, each.label, styles[each], line)
        strip.set_title(title, fontsize="medium")
        for i, (each, curve) in enumerate(panel.items()):
            # Ranges at one n stand side by side, a few points apart.
            has_ranges = any(trials.rows[1:] for trials in curve) and not quantity.against_time
            aside = (i - (len(panel) - 1) / 2) * min(4, 18 / len(panel)) if has_ranges else 0
            place = offset_copy(axes.transData, axes.get_figure(), aside, units="points")  # type: ignore[arg-type]
            values[axes] += _draw_curve(axes, place, curve, quantity, styles[each])
            if published and _draw_published(axes, place, curve, quantity, styles[each], published):
                kinds.add(_PUBLISHED)
            if found[each]:
                _draw_marks(strip, found[each], styles[each], marked.index(each))
        if _draw_ceilings(axes, panel, quantity):
            kinds.add(_CEILING)
    row[0].set_ylabel(plain(str(measure_named(quantity.column))))
    if quantity.floor > 0:
        is_shared = row[0].get_shared_y_axes().joined(row[0], row[-1])
        for group in [row] if is_shared else [[axes] for axes in row]:
            decades(group, [value for axes in group for value in values[axes]])
    return kinds


def _marks(curve: Sequence[Trials], quantity: Quantity) -> dict[tuple[str, float], list[int]]:
    """The n at which to put each kind and size of mark. A plot against time has no marks."""
    marks: dict[tuple[str, float], list[int]] = {}
    for trials in () if quantity.against_time else curve:
        if failures := trials.failures(quantity.column):
            size = 6 if failures == len(trials.rows) else 3.5
            marks.setdefault((_FAILED, size), []).append(trials.first.n)
        if quantity.misleads(trials):
            marks.setdefault((_WRONG, 7), []).append(trials.first.n)
    return marks


def _strip(axes: Axes, methods: int) -> Axes:
    """Add a band above a panel, with a line of marks for each method; for none, give the panel."""
    if not methods:
        return axes
    # The band's height is in inches, so that the layout knows it before it sizes the panel.
    above = axes.figure.dpi_scale_trans + ScaledTranslation(0, 1, axes.transAxes)  # type: ignore[arg-type]
    place = blended_transform_factory(axes.transAxes, above)
    inches = _STRIP * rcParams["font.size"] / 72 * (methods + 0.6)
    strip = axes.inset_axes((0, 0.04, 1, inches), transform=place, sharex=axes)
    strip.set(facecolor="0.94", ylim=(methods - 0.2, -0.8), yticks=[])
    strip.tick_params(which="both", bottom=False, labelbottom=False)
    strip.spines[:].set_visible(False)
    return strip


def _draw_marks(
    strip: Axes, marks: Mapping[tuple[str, float], list[int]], style: Style, line: int
) -> None:
    for (kind, size), sizes in marks.items():
        strip.plot(sizes, [line] * len(sizes), color=style["color"], ms=size, **MARKS[kind])


def _name_line(strip: Axes, label: str, style: Style, line: int) -> None:
    """Say whose marks a line of the strip holds: by name if that is short, else by its marker."""
    place = strip.get_yaxis_transform()
    if len(label) <= _SHORT_NAME and "$" not in label:
        strip.text(-0.015, line, label, transform=place, ha="right", va="center", size="small")
    else:
        look: Style = style | {"markersize": min(style["markersize"], 5), "clip_on": False}
        strip.add_artist(Line2D([-0.025], [line], transform=place, **look))


def _draw_curve(
    axes: Axes, place: Transform, curve: Sequence[Trials], quantity: Quantity, style: Style
) -> list[float]:
    """Draw one method's medians and ranges. Returns their values, for scaling the axis."""
    x = np.array(
        [t.median("seconds") if quantity.against_time else t.first.n for t in curve], float
    )
    x[x == math.inf] = math.nan
    bands = np.reshape([quantity.band(t) for t in curve], (-1, 3))
    step = len(x) // _MOST_MARKERS + 1
    (line,) = axes.plot(x, bands[:, 1], markevery=step, **style)
    ranges = axes.vlines(x[::step], *bands[::step, ::2].T, color=style["color"], linewidth=0.9)
    line.set_transform(place)
    ranges.set_transform(place)
    for i, (trials, *point) in enumerate(zip(curve, x, bands[:, 1], strict=True)):
        mark = DAGGER if trials.failures(quantity.column) else ""
        if quantity.against_time and np.isfinite(point).all() and (mark or i % step == 0):
            look: Style = {"textcoords": "offset points", "fontsize": 7, "color": style["color"]}
            axes.annotate(f"{trials.first.n}{mark}", (point[0], point[1]), (2.5, 2.5), **look)
    return list(bands.flat)


def _draw_ceilings(
    axes: Axes, panel: Mapping[DataSeries, Sequence[Trials]], quantity: Quantity
) -> bool:
    """A line at 1/u for each precision in which an error leaves no correct digit, if any does."""
    if quantity.column not in _ERRORS:
        return False
    cells = [trials for curve in panel.values() for trials in curve]
    reached = {
        trials.first.precision: quantity.drawable(float(1 / trials.first.case.working.u))
        for trials in cells
        if any(value * trials.first.case.working.u > NO_DIGIT for value in quantity.band(trials))
    }
    for precision, ceiling in reached.items():
        axes.axhline(ceiling, color=MARK_COLOUR, **MARKS[_CEILING])
        if any(trials.first.precision != precision for trials in cells):
            name = f"{precision} bits" if precision.isdigit() else precision
            place = axes.get_yaxis_transform()
            axes.text(0.01, ceiling, name, transform=place, va="top", size=7, color=MARK_COLOUR)
    return bool(reached)


def _draw_published(
    axes: Axes,
    place: Transform,
    curve: Sequence[Trials],
    quantity: Quantity,
    style: Style,
    published: Published,
) -> bool:
    """Rings at one method's published values, if it has any."""
    rows = (t.first._replace(trial=0) for t in curve if not quantity.misleads(t))
    texts = {row.n: text for row in rows if (text := published(row, quantity.column))}
    if quantity.against_time or not texts:
        return False
    values = [quantity.drawable(value_of(text)) for text in texts.values()]
    ring = MARKS[_PUBLISHED] | {"markersize": 1.7 * style["markersize"]}
    axes.plot(list(texts), values, **style | ring)[0].set_transform(place)
    return True


def decades(panels: Sequence[Axes], values: ArrayLike) -> None:
    """Give panels a shared logarithmic y-axis that covers `values` and all their lines."""
    drawn = [np.ravel(values), *(np.ravel(line.get_ydata()) for p in panels for line in p.lines)]
    powers = np.log10(np.concatenate(drawn).astype(float))
    powers = powers[np.isfinite(powers)] if np.isfinite(powers).any() else np.zeros(1)
    bottom, top = powers.min() - 0.3, powers.max() + 0.3 + np.ptp(powers) / 25
    top = min(max(top, bottom + 2.01), 300)
    for panel in panels:
        panel.set_autoscaley_on(False)
    panels[0].set_ylim(10**bottom, 10**top)
    panels[0].set_yscale("log")
    ticks = MaxNLocator(6, integer=True).tick_values(bottom, top)
    panels[0].set_yticks([10.0**power for power in ticks if bottom <= power <= top])
    for panel in panels:
        panel.yaxis.set_minor_locator(NullLocator())
        panel.grid(color="0.92")
        panel.set_axisbelow(True)


def against_seconds(panels: Sequence[Axes]) -> None:
    """A horizontal axis of times, over at least a decade so that it has ticks."""
    for panel in panels:
        panel.set(xlabel="time", xscale="log")
        left, right = panel.get_xlim()
        more = max(12 * left / right, 1.3) ** 0.5
        panel.set_xlim(left / more, right * more)
        subs = (1,) if right > 30 * left else (1, 2, 5)
        panel.xaxis.set_major_locator(LogLocator(subs=subs))
        panel.xaxis.set_major_formatter(EngFormatter("s"))
        panel.xaxis.set_minor_locator(NullLocator())


def against_sizes(panels: Sequence[Axes], sizes: Sequence[int]) -> None:
    """A horizontal axis of n, logarithmic when the sizes span a decade."""
    for panel in panels:
        panel.set_xlabel("n")
        panel.margins(x=0.09)  # for the curves that are shifted sideways
        if sizes[-1] >= 10 * sizes[0]:
            panel.set_xscale("log")
            panel.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            panel.xaxis.set_major_formatter("{x:g}")
            panel.xaxis.set_minor_locator(NullLocator())
        if len(sizes) <= 8:
            panel.set_xticks(sizes, map(str, sizes))
        elif panel.get_xscale() == "linear":
            panel.xaxis.set_major_locator(MaxNLocator(integer=True))
