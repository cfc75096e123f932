"""The figure that plots our recomputed values against the paper's published ones."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from ..output.figures.style import AXIS_FLOOR, Page, house_style, style_of
from ..output.text import value_of
from ..scoring.methods import heading
from .cells import paper_methods
from .gate import Comparison


@house_style()
def agreement(comparisons: Sequence[Comparison], page: Page = Page()) -> Figure:
    """Ours against published, cell by cell, and the ratio of the two below."""
    if any(len(each.found) != 1 for each in comparisons):
        raise ValueError("--agreement needs each of the paper's cells once")
    figure = page.figure((8, 7.5), f"The paper's {len(comparisons)} cells, recomputed")
    top, bottom = figure.subplots(2, 1, sharex=True, height_ratios=(3, 1))
    handles = []
    values = np.array([(value_of(each.published), each.value) for each in comparisons])
    largest = 3 * max(np.nanmax(values), 1)
    for method in paper_methods():
        mine = [each.cell.method == method for each in comparisons]
        matches = sum(not c.fault and c.cell.method == method for c in comparisons)
        theirs, ours = np.maximum(values[mine], AXIS_FLOOR).T
        look = style_of(method) | {"linestyle": "", "markersize": 5, "markerfacecolor": "none"}
        label = f"{heading(method)}: {matches} of {sum(mine)}"
        label += " match" if page.is_narrow else " cells have the printed digits"
        handles += top.plot(theirs, ours, label=label, **look)
        bottom.plot(theirs, np.maximum(ours, 1) / np.maximum(theirs, 1), **look)
    top.plot([AXIS_FLOOR, largest], [AXIS_FLOOR, largest], color="0.8", linewidth=1, zorder=0)
    dashes = np.isnan(values).sum(axis=1)
    remark = f"Not drawn: {sum(dashes == 2)} cells that fail in both"
    if any(dashes == 1):
        remark += f", and {sum(dashes == 1)} that fail in one"
    top.text(0.98, 0.03, remark, transform=top.transAxes, ha="right")
    top.set(xscale="log", yscale="log", ylabel="recomputed ERR or RES")
    bottom.set(xlabel="published ERR or RES", ylabel="ours / published\n(values below 1 as 1)")
    powers = range(0, int(math.log10(largest)) + 1, 3)
    for axis in (top.xaxis, top.yaxis):
        labels = [f"≤{AXIS_FLOOR}", *(f"$10^{{{power}}}$" for power in powers)]
        axis.set_ticks([AXIS_FLOOR, *(10.0**power for power in powers)], labels)
        axis.set_minor_locator(NullLocator())
    top.legend(handles=handles, loc="upper left", frameon=False)
    return figure
