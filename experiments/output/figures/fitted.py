"""A user's data and their interpolant."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from interp import Series

from .style import plain, style_at


def fitted(
    series: Series, x: Sequence[float], columns: dict[str, list[float]], x_name: str
) -> Figure:
    """A user's points with their interpolants, and the sizes of the coefficients."""
    figure = Figure(figsize=(10, 4), layout="constrained")
    left, right = figure.subplots(1, 2, width_ratios=(3, 2))
    grid = np.union1d(np.linspace(min(x), max(x), 2000), x)
    curves, sizes = series(grid), abs(series.coef)
    handles = []
    for i, values in enumerate(columns.values()):
        look = style_at(i) | {"markersize": 4 if len(x) < 200 else 1}
        left.plot(grid, curves[:, i], color=look["color"], linewidth=1.2)
        handles += left.plot(x, values, linestyle="", **look)
        right.plot(np.where(sizes[:, i] > 0, sizes[:, i], np.nan), linestyle="", **look)
    left.set(xlabel=plain(x_name), title="points and interpolant")
    left.legend(handles, list(map(plain, columns)), frameon=False)
    right.set(xlabel="k", ylabel="$|c_k|$", title=f"nonzero {series.basis.name} coefficients")
    right.set_yscale("log" if sizes.any() else "linear")
    right.xaxis.set_major_locator(MaxNLocator(integer=True))
    return figure
