"""Sets the limits, scales and ticks of the panels' axes."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import EngFormatter, LogLocator, MaxNLocator, NullLocator
from numpy.typing import ArrayLike

# These three are in decades, on a vertical axis.
_MARGIN = 0.3
_LEAST_SPAN = 2.01  # so that at least two powers of ten get a tick
_HIGHEST = 300  # a little below the overflow of a float

_MOST_DECADE_STEPS = 6  # between the ticks of a vertical axis

_MOST_SIZE_TICKS = 8  # With no more sizes than this, each has its own tick.

# These three are factors, on an axis of times.
_LEAST_TIME_RATIO = 12  # more than a decade, so that the axis has ticks
_LEAST_WIDENING = 1.3  # so that there is always a margin
_WIDE_TIME_RATIO = 30  # beyond this, only the powers of ten get ticks


def decades(panels: Sequence[Axes], values: ArrayLike) -> None:
    """Give panels that share a y-axis a logarithmic one, which covers `values` and their lines."""
    exponents = _finite_exponents(panels, values)
    headroom = np.ptp(exponents) / 25
    bottom = exponents.min() - _MARGIN
    top = exponents.max() + _MARGIN + headroom
    top = max(top, bottom + _LEAST_SPAN)
    top = min(top, _HIGHEST)

    for panel in panels:
        panel.set_autoscaley_on(False)
    first = panels[0]  # The others follow it.
    first.set_ylim(10**bottom, 10**top)
    first.set_yscale("log")
    tick_exponents = MaxNLocator(_MOST_DECADE_STEPS, integer=True).tick_values(bottom, top)
    first.set_yticks([10.0**exponent for exponent in tick_exponents if bottom <= exponent <= top])

    for panel in panels:
        panel.yaxis.set_minor_locator(NullLocator())
        panel.grid(color="0.92")
        panel.set_axisbelow(True)


def _finite_exponents(panels: Sequence[Axes], values: ArrayLike) -> np.ndarray:
    """The finite logarithms of the values and of the panels' lines, or one zero if none is."""
    heights = [np.ravel(values)]
    for panel in panels:
        heights += [np.ravel(line.get_ydata()) for line in panel.lines]

    exponents = np.log10(np.concatenate(heights).astype(float))
    finite: np.ndarray = exponents[np.isfinite(exponents)]
    if finite.size == 0:
        return np.zeros(1)
    return finite


def against_seconds(panels: Sequence[Axes]) -> None:
    """Give panels a horizontal axis of times."""
    for panel in panels:
        panel.set(xlabel="time", xscale="log")

        left, right = panel.get_xlim()
        widening = max(_LEAST_TIME_RATIO * left / right, _LEAST_WIDENING)
        on_each_side = widening**0.5
        panel.set_xlim(left / on_each_side, right * on_each_side)

        is_wide = right > _WIDE_TIME_RATIO * left
        ticks_in_decade = (1,) if is_wide else (1, 2, 5)
        panel.xaxis.set_major_locator(LogLocator(subs=ticks_in_decade))
        panel.xaxis.set_major_formatter(EngFormatter("s"))
        panel.xaxis.set_minor_locator(NullLocator())


def against_sizes(panels: Sequence[Axes], sizes: Sequence[int]) -> None:
    """Give panels a horizontal axis of n, logarithmic if the ascending `sizes` span a decade."""
    spans_a_decade = sizes[-1] >= 10 * sizes[0]
    for panel in panels:
        panel.set_xlabel("n")
        panel.margins(x=0.09)  # This leaves room for the curves that are shifted sideways.
        if spans_a_decade:
            panel.set_xscale("log")
            panel.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            panel.xaxis.set_major_formatter("{x:g}")
            panel.xaxis.set_minor_locator(NullLocator())

        if len(sizes) <= _MOST_SIZE_TICKS:
            panel.set_xticks(sizes, [str(n) for n in sizes])
        elif not spans_a_decade:
            panel.xaxis.set_major_locator(MaxNLocator(integer=True))
