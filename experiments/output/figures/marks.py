"""The marks that a figure may have besides its curves, and the strip above a panel.

A failure has no place on the vertical axis, so it is marked in that strip, at its n.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import ScaledTranslation, blended_transform_factory

from ...scoring.statistics import Trials
from .quantity import Quantity
from .style import Style

# Each kind of mark is known by its text in the legend.
RANGE = "5–95% of trials"
SHIFTED = "shifted sideways"
PUBLISHED = "published"
FAILED = "failed (small: in some trials)"
NO_CORRECT_DIGIT = "no correct digit"
CEILING = "1/u: no correct digit"

MARKS: dict[str, Style] = {
    RANGE: {"linestyle": "", "marker": "|", "markersize": 8, "markeredgewidth": 0.9},
    SHIFTED: {"linestyle": "", "marker": "$↔$", "markersize": 9, "markeredgewidth": 0},
    PUBLISHED: {
        "linestyle": "",
        "marker": "o",
        "markerfacecolor": "none",
        "markeredgewidth": 0.7,
        "zorder": 1.9,
    },
    FAILED: {"linestyle": "", "marker": "x"},
    NO_CORRECT_DIGIT: {"linestyle": "", "marker": r"$\ddagger$", "markeredgewidth": 0.3},
    CEILING: {"linestyle": (0, (1, 1)), "linewidth": 0.9, "zorder": 1.8},
}
MARK_COLOUR = "0.3"

_LINE_SPACING = 1.05  # the height of one line of the strip, over the size of the text
_GAP = 0.04  # inches between a panel and its strip
_POINTS_PER_INCH = 72
_SHORT_NAME = 6  # the letters that fit beside a panel, in the margin that its ticks need anyway


class Mark(NamedTuple):
    """A mark in the strip."""

    kind: str  # a key of `MARKS`
    size: float  # in points


_ALL_FAILED = Mark(FAILED, size=6)
_SOME_FAILED = Mark(FAILED, size=3.5)
_NO_DIGIT = Mark(NO_CORRECT_DIGIT, size=7)


def marks_of(curve: Sequence[Trials], quantity: Quantity) -> dict[Mark, list[int]]:
    """The marks that a curve needs in the strip, each with the values of n at which it stands."""
    if quantity.against_time:
        # Such a plot has no axis of n. Its title counts the points that are left out.
        return {}

    marks: dict[Mark, list[int]] = {}
    for trials in curve:
        failures = trials.failures(quantity.column)
        if failures:
            mark = _ALL_FAILED if failures == len(trials.rows) else _SOME_FAILED
            marks.setdefault(mark, []).append(trials.first.n)
        if quantity.misleads(trials):
            marks.setdefault(_NO_DIGIT, []).append(trials.first.n)
    return marks


def add_strip(axes: Axes, lines: int) -> Axes:
    """Add a strip above a panel, with room for some lines of marks. Line 0 is at its top."""
    # The strip's height is in inches, so that the layout knows it before it sizes the panel.
    to_top = ScaledTranslation(0, 1, axes.transAxes)  # type: ignore[arg-type]
    inches_above_top = axes.figure.dpi_scale_trans + to_top
    transform = blended_transform_factory(axes.transAxes, inches_above_top)
    line_height = _LINE_SPACING * rcParams["font.size"] / _POINTS_PER_INCH
    # The lines lie at 0, 1, …, lines − 1, and the strip reaches 0.8 of a line beyond each end.
    top = -0.8
    bottom = lines - 0.2
    height = line_height * (lines + 0.6)

    strip = axes.inset_axes((0, _GAP, 1, height), transform=transform, sharex=axes)
    strip.set(facecolor="0.94", ylim=(bottom, top), yticks=[])
    strip.tick_params(which="both", bottom=False, labelbottom=False)
    strip.spines[:].set_visible(False)
    return strip


def draw_marks(strip: Axes, line: int, marks: Mapping[Mark, list[int]], style: Style) -> None:
    """Draw one curve's marks on a line of the strip, in the curve's colour."""
    for mark, n_values in marks.items():
        heights = [line] * len(n_values)
        strip.plot(n_values, heights, color=style["color"], ms=mark.size, **MARKS[mark.kind])


def name_line(strip: Axes, line: int, label: str, style: Style) -> None:
    """Say whose marks a line of the strip holds: by name if that is short, else by its marker."""
    transform = strip.get_yaxis_transform()
    if len(label) <= _SHORT_NAME and "$" not in label:
        strip.text(-0.015, line, label, transform=transform, ha="right", va="center", size="small")
        return

    marker: Style = style | {"markersize": min(style["markersize"], 5), "clip_on": False}
    strip.add_artist(Line2D([-0.025], [line], transform=transform, **marker))
