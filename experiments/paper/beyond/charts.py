"""Figures that make one point: a row of panels, with each curve named at its end."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...output.figures.page import Page
from ...output.figures.scales import decades
from ...output.figures.style import Style, house_style
from ...scoring.methods import heading
from ...scoring.statistics import quantiles

# Values are clipped to this range, since a logarithmic axis can show neither 0 nor infinity.
_LOWEST_DRAWN = 0.1
_HIGHEST_DRAWN = 1e250

_MOST_TICKS = 18  # across a figure; with more, only every second one is drawn


class Curve(NamedTuple):
    """Values by n or by a count. Several values are trials, drawn as a median and a 5–95% range."""

    name: str
    values: Mapping[int, float] | Mapping[int, Sequence[float]]
    style: Style


def label(method: str) -> str:
    """A method's name on the page of findings."""
    return "default" if method == "compensated" else heading(method)


@house_style()
def chart(title: str, panels: Mapping[str, Sequence[Curve]], x_name: str, y_name: str) -> Figure:
    """A row of log-log panels, by title, with a shared vertical axis."""
    size_in_inches = (7 + len(panels), 4.2)
    figure = Page().figure(size_in_inches, title)
    (row,) = figure.subplots(1, len(panels), sharey=True, squeeze=False)

    drawn_values: list[float] = []
    for axes, (panel_title, curves) in zip(row, panels.items(), strict=True):
        for curve in curves:
            drawn_values += _draw_curve(axes, curve)
        axes.set(title=panel_title, xlabel=x_name, xscale="log")
        _lay_out_x_axis(axes, curves, panel_count=len(panels))
        axes.minorticks_off()
        axes.spines[["top", "right"]].set_visible(False)

    row[0].set_ylabel(f"{y_name}\n(values below {_LOWEST_DRAWN} drawn at {_LOWEST_DRAWN})")
    decades(row, drawn_values)
    return figure


def _draw_curve(axes: Axes, curve: Curve) -> list[float]:
    """Draw a curve with its bars and its name. Return the values that the axis must cover."""
    x = list(curve.values)
    values = np.clip(list(curve.values.values()), _LOWEST_DRAWN, _HIGHEST_DRAWN)
    # A single value counts as one trial, whose bar has no length.
    trials_by_x = values.reshape(len(x), -1)
    low, median, high = np.array([quantiles(trials) for trials in trials_by_x]).T

    line_style: Style = curve.style | {"linestyle": "-", "linewidth": 1.8, "markersize": 5}
    axes.errorbar(x, median, yerr=(median - low, high - median), elinewidth=0.9, **line_style)
    axes.annotate(
        curve.name,
        xy=(x[-1], median[-1]),
        xytext=(7, 0),
        textcoords="offset points",
        color=line_style["color"],
        va="center",
    )
    return list(values.flat)


def _lay_out_x_axis(axes: Axes, curves: Sequence[Curve], panel_count: int) -> None:
    """Put ticks where the curves have points, and leave room on the right for their names."""
    positions: set[int] = set()
    for curve in curves:
        positions.update(curve.values)
    ticks = sorted(positions)

    # The room is a share of the logarithmic axis, and a narrower panel needs a larger share.
    room = 0.06 + 0.1 * panel_count
    first, last = ticks[0], ticks[-1]
    axes.set_xlim(right=last * (last / first) ** room)

    if len(ticks) * panel_count > _MOST_TICKS:
        ticks = ticks[::2]
    axes.set_xticks(ticks, labels=[str(tick) for tick in ticks])
