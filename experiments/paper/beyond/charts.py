"""Figures that make one point: a row of panels, with each curve named at its end."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ...output.figures.panel import decades
from ...output.figures.style import Page, Style, house_style
from ...scoring.methods import heading
from ...scoring.statistics import quantiles

_LOWEST_DRAWN = 0.1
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
    figure = Page().figure((7 + len(panels), 4.2), title)
    (row,) = figure.subplots(1, len(panels), sharey=True, squeeze=False)
    drawn: list[float] = []
    for axes, (name, curves) in zip(row, panels.items(), strict=True):
        for curve in curves:
            x, values = (
                list(curve.values),
                np.clip(list(curve.values.values()), _LOWEST_DRAWN, 1e250),
            )
            drawn += list(values.flat)
            low, median, high = np.array(list(map(quantiles, values.reshape(len(x), -1)))).T
            look: Style = curve.style | {"linestyle": "-", "linewidth": 1.8, "markersize": 5}
            axes.errorbar(x, median, (median - low, high - median), elinewidth=0.9, **look)
            name_it: Style = {"color": look["color"], "va": "center", "textcoords": "offset points"}
            axes.annotate(curve.name, (x[-1], median[-1]), (7, 0), **name_it)
        ticks = sorted({x for curve in curves for x in curve.values})
        axes.set(title=name, xlabel=x_name, xscale="log")
        axes.set_xlim(right=ticks[-1] * (ticks[-1] / ticks[0]) ** (0.06 + 0.1 * len(panels)))
        ticks = ticks[:: 1 + (len(ticks) * len(panels) > _MOST_TICKS)]
        axes.set_xticks(ticks, map(str, ticks))
        axes.minorticks_off()
        axes.spines[["top", "right"]].set_visible(False)
    row[0].set_ylabel(f"{y_name}\n(values below {_LOWEST_DRAWN} drawn at {_LOWEST_DRAWN})")
    decades(row, drawn)
    return figure
