"""Draws one row of panels. A panel has each method's medians, 5–95% ranges and published values."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Transform, offset_copy

from ...scoring.measures import measure_named
from ...scoring.rows import NO_DIGIT, Published
from ...scoring.statistics import Trials
from ..latex import DAGGER
from ..text import value_of
from ..view import DataSeries
from .marks import (
    CEILING,
    MARK_COLOUR,
    MARKS,
    PUBLISHED,
    RANGE,
    SHIFTED,
    add_strip,
    draw_marks,
    marks_of,
    name_line,
)
from .quantity import Quantity
from .scales import decades
from .style import Style, plain

# The trials of one series in one panel, by ascending n.
Curve: TypeAlias = Sequence[Trials]

_ERRORS = ("err", "err_inf", "err_componentwise", "inherited")  # for which 1/u is a 100% error
_MOST_MARKERS = 15  # on one curve
_RING_SCALE = 1.7  # the size of the ring at a published value, over that of the curve's marker
# Curves with ranges are shifted sideways. These limit the shifts, in points.
_WIDEST_GAP = 4  # between two neighbours
_WIDEST_SPREAD = 18  # of all curves together


class Panel(NamedTuple):
    """What one panel shows."""

    title: str
    curves: Mapping[DataSeries, Curve]


def draw_row(
    row: Sequence[Axes],
    panels: Sequence[Panel],
    quantity: Quantity,
    styles: Mapping[DataSeries, Style],
    published: Published | None,
) -> set[str]:
    """Draw one row of panels, and return the keys of `MARKS` that it has used."""
    kinds_used = _draw_strips(row, panels, quantity, styles)
    for axes, panel in zip(row, panels, strict=True):
        kinds_used |= _draw_panel(axes, panel, quantity, styles, published)

    row[0].set_ylabel(plain(str(measure_named(quantity.column))))
    if quantity.is_logarithmic:
        _set_scales(row, panels, quantity)
    return kinds_used


def _draw_strips(
    row: Sequence[Axes],
    panels: Sequence[Panel],
    quantity: Quantity,
    styles: Mapping[DataSeries, Style],
) -> set[str]:
    """Draw the strip of marks and the title above each panel. Return the kinds of mark used."""
    marks_by_panel = [
        {series: marks_of(curve, quantity) for series, curve in panel.curves.items()}
        for panel in panels
    ]
    # A series that has a mark in any panel gets a line, the same one, in all strips of the row.
    marked = [series for series in styles if any(marks.get(series) for marks in marks_by_panel)]

    kinds_used: set[str] = set()
    for axes, panel, marks in zip(row, panels, marks_by_panel, strict=True):
        if not marked:
            axes.set_title(panel.title, fontsize="medium")
            continue

        strip = add_strip(axes, lines=len(marked))
        strip.set_title(panel.title, fontsize="medium")
        for line, series in enumerate(marked):
            if axes is row[0]:
                name_line(strip, line, series.label, styles[series])
            series_marks = marks.get(series, {})
            draw_marks(strip, line, series_marks, styles[series])
            kinds_used.update(mark.kind for mark in series_marks)
    return kinds_used


def _draw_panel(
    axes: Axes,
    panel: Panel,
    quantity: Quantity,
    styles: Mapping[DataSeries, Style],
    published: Published | None,
) -> set[str]:
    """Draw all that lies inside one panel. Return the kinds of mark used."""
    kinds_used = set()
    for place, (series, curve) in enumerate(panel.curves.items()):
        shift = _sideways_shift(curve, quantity, place, len(panel.curves))
        shifted = offset_copy(axes.transData, axes.get_figure(), shift, units="points")  # type: ignore[arg-type]
        _draw_curve(axes, shifted, curve, quantity, styles[series])
        if _has_ranges(curve):
            kinds_used.add(RANGE)
        if shift != 0:
            kinds_used.add(SHIFTED)

        published_heights = _published_heights(curve, quantity, published)
        if published_heights:
            _draw_rings(axes, shifted, published_heights, styles[series])
            kinds_used.add(PUBLISHED)

    cells = [trials for curve in panel.curves.values() for trials in curve]
    ceilings = _ceilings_reached(cells, quantity)
    if ceilings:
        _draw_ceilings(axes, ceilings, cells)
        kinds_used.add(CEILING)
    return kinds_used


def _has_ranges(curve: Curve) -> bool:
    """Whether any point of a curve stands for several trials."""
    return any(len(trials.rows) > 1 for trials in curve)


def _sideways_shift(curve: Curve, quantity: Quantity, place: int, count: int) -> float:
    """The points by which to shift one of `count` curves, so that ranges stand side by side."""
    if quantity.against_time or not _has_ranges(curve):
        return 0
    gap = min(_WIDEST_GAP, _WIDEST_SPREAD / count)
    middle = (count - 1) / 2
    return (place - middle) * gap


def _draw_curve(
    axes: Axes, shifted: Transform, curve: Curve, quantity: Quantity, style: Style
) -> None:
    """Draw one method's medians, and its ranges where it has a marker."""
    if quantity.against_time:
        x = np.array([trials.median("seconds") for trials in curve], float)
        x[x == math.inf] = math.nan  # A failure has no time.
    else:
        x = np.array([trials.first.n for trials in curve], float)
    bands = [quantity.band(trials) for trials in curve]
    lows = np.array([band.low for band in bands])
    medians = np.array([band.median for band in bands])
    highs = np.array([band.high for band in bands])

    step = len(curve) // _MOST_MARKERS + 1
    colour = style["color"]
    (line,) = axes.plot(x, medians, markevery=step, **style)
    ranges = axes.vlines(x[::step], lows[::step], highs[::step], color=colour, linewidth=0.9)
    # The shift comes last, since matplotlib fits the axes only to what is in the data's transform.
    line.set_transform(shifted)
    ranges.set_transform(shifted)

    if quantity.against_time:
        for i, trials in enumerate(curve):
            has_failures = trials.failures(quantity.column) > 0
            if has_failures:
                _label_point(axes, x[i], medians[i], f"{trials.first.n}{DAGGER}", colour)
            elif i % step == 0:
                _label_point(axes, x[i], medians[i], str(trials.first.n), colour)


def _label_point(axes: Axes, x: float, y: float, text: str, colour: str) -> None:
    """Write a text beside a point, if the point is drawn."""
    if math.isfinite(x) and math.isfinite(y):
        axes.annotate(
            text, xy=(x, y), xytext=(2.5, 2.5), textcoords="offset points", fontsize=7, color=colour
        )


def _published_heights(
    curve: Curve, quantity: Quantity, published: Published | None
) -> dict[int, float]:
    """The heights of a curve's published values, by n."""
    if published is None or quantity.against_time:
        return {}

    heights = {}
    for trials in curve:
        if quantity.misleads(trials):
            continue
        # Only trial 0, whose nodes are not moved, can have been published.
        text = published(trials.first._replace(trial=0), quantity.column)
        if text:
            heights[trials.first.n] = quantity.drawable(value_of(text))
    return heights


def _draw_rings(axes: Axes, shifted: Transform, heights: Mapping[int, float], style: Style) -> None:
    """Draw a ring at each of a curve's published values."""
    ring = style | MARKS[PUBLISHED] | {"markersize": _RING_SCALE * style["markersize"]}
    (rings,) = axes.plot(list(heights), list(heights.values()), **ring)
    rings.set_transform(shifted)


def _ceilings_reached(cells: Sequence[Trials], quantity: Quantity) -> dict[str, float]:
    """The height of 1/u, for each precision in which some error leaves no correct digit."""
    if quantity.column not in _ERRORS:
        return {}

    ceilings = {}
    for trials in cells:
        u = trials.first.case.working.u
        if any(error * u > NO_DIGIT for error in quantity.band(trials)):
            ceilings[trials.first.precision] = quantity.drawable(float(1 / u))
    return ceilings


def _draw_ceilings(axes: Axes, ceilings: Mapping[str, float], cells: Sequence[Trials]) -> None:
    """Draw a line at each ceiling, and name its precision if the panel has several."""
    precisions = {trials.first.precision for trials in cells}
    for precision, height in ceilings.items():
        axes.axhline(height, color=MARK_COLOUR, **MARKS[CEILING])
        if len(precisions) > 1:
            name = f"{precision} bits" if precision.isdigit() else precision
            transform = axes.get_yaxis_transform()
            axes.text(0.01, height, name, transform=transform, va="top", size=7, color=MARK_COLOUR)


def _set_scales(row: Sequence[Axes], panels: Sequence[Panel], quantity: Quantity) -> None:
    """Give a row one logarithmic scale if its panels share their axis, or else one each."""
    is_shared = row[0].get_shared_y_axes().joined(row[0], row[-1])
    if is_shared:
        decades(row, _heights_to_cover(panels, quantity))
        return
    for axes, panel in zip(row, panels, strict=True):
        decades([axes], _heights_to_cover([panel], quantity))


def _heights_to_cover(panels: Sequence[Panel], quantity: Quantity) -> list[float]:
    """The values that an axis must cover: all ranges, and 1 for a measure in units of u."""
    heights = [1.0] if measure_named(quantity.column).in_units_of_u else []
    for panel in panels:
        for curve in panel.curves.values():
            for trials in curve:
                heights.extend(quantity.band(trials))
    return heights
