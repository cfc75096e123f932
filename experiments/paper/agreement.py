"""The figure that plots our recomputed values against the paper's published ones."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import NullLocator

from ..output.figures.page import Page
from ..output.figures.style import AXIS_FLOOR, Style, house_style, style_of
from ..output.text import value_of
from ..problems.precision import Array
from ..scoring.methods import heading
from .cells import paper_methods
from .gate import Comparison

_INCHES = (8, 7.5)
_HEADROOM = 3  # the diagonal ends at this multiple of the largest value
_DECADES_A_TICK = 3


@house_style()
def agreement(comparisons: Sequence[Comparison], page: Page = Page()) -> Figure:
    """Ours against published, cell by cell, and the ratio of the two below."""
    if any(len(comparison.found) != 1 for comparison in comparisons):
        raise ValueError("--agreement needs each of the paper's cells once")

    figure = page.figure(_INCHES, f"The paper's {len(comparisons)} cells, recomputed")
    top, bottom = figure.subplots(2, 1, sharex=True, height_ratios=(3, 1))

    handles = []
    for method in paper_methods():
        its_cells = [comparison for comparison in comparisons if comparison.cell.method == method]
        handles += _draw_method(top, bottom, method, its_cells, page)

    # A cell that agrees with the paper lies on the diagonal.
    values = _value_pairs(comparisons)
    largest = _HEADROOM * max(np.nanmax(values), 1)
    diagonal = [AXIS_FLOOR, largest]
    top.plot(diagonal, diagonal, color="0.8", linewidth=1, zorder=0)
    top.text(0.98, 0.03, _remark_on_failures(values), transform=top.transAxes, ha="right")

    top.set(xscale="log", yscale="log", ylabel="recomputed ERR or RES")
    bottom.set(xlabel="published ERR or RES", ylabel="ours / published\n(values below 1 as 1)")
    _set_ticks(top, largest)
    top.legend(handles=handles, loc="upper left", frameon=False)
    return figure


def _value_pairs(comparisons: Sequence[Comparison]) -> Array:
    """A row for each cell, with the published value and ours. A breakdown is NaN."""
    pairs = [(value_of(comparison.published), comparison.value) for comparison in comparisons]
    return np.array(pairs)


def _draw_method(
    top: Axes, bottom: Axes, method: str, comparisons: Sequence[Comparison], page: Page
) -> list[Line2D]:
    """Draw one method's cells in both panels, and return its handles for the legend."""
    matching = [comparison for comparison in comparisons if not comparison.fault]
    verdict = "match" if page.is_narrow else "cells have the printed digits"
    label = f"{heading(method)}: {len(matching)} of {len(comparisons)} {verdict}"

    # A logarithmic axis has no place for zero, so small values are drawn at its floor.
    published, ours = np.maximum(_value_pairs(comparisons), AXIS_FLOOR).T
    ratios = np.maximum(ours, 1) / np.maximum(published, 1)

    markers_only: Style = {"linestyle": "", "markersize": 5, "markerfacecolor": "none"}
    style = style_of(method) | markers_only
    handles = top.plot(published, ours, label=label, **style)
    bottom.plot(published, ratios, **style)
    return handles


def _remark_on_failures(value_pairs: Array) -> str:
    """A sentence on the cells that cannot be drawn, since one or both values are breakdowns."""
    breakdowns = np.count_nonzero(np.isnan(value_pairs), axis=1)
    in_both = np.count_nonzero(breakdowns == 2)
    in_one = np.count_nonzero(breakdowns == 1)

    remark = f"Not drawn: {in_both} cells that fail in both"
    if in_one:
        remark += f", and {in_one} that fail in one"
    return remark


def _set_ticks(axes: Axes, largest: float) -> None:
    """Mark the floor, and powers of ten up to `largest`, on both axes."""
    powers = range(0, int(math.log10(largest)) + 1, _DECADES_A_TICK)
    ticks = [AXIS_FLOOR] + [10.0**power for power in powers]
    labels = [f"≤{AXIS_FLOOR}"] + [f"$10^{{{power}}}$" for power in powers]
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_ticks(ticks, labels)
        axis.set_minor_locator(NullLocator())
