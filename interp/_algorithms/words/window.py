"""Maps points from a domain to [−1, 1], in double-double arithmetic."""

from ..arrays import Array
from ..switch import twinned
from .tracked import Tracked


@twinned
def to_window(high: Array, low: Array, ends: Tracked) -> tuple[Array, Array]:
    """The high and low words of the points high + low, mapped from [a, b] to [−1, 1]."""
    a, b = ends
    x = ends.of(high)
    x.parts[1] = low

    twice_from_centre = ((x - a) + (x - b)).normalised()
    t = (twice_from_centre / (b - a)).normalised()
    return t.parts[0], t.parts[1]
