"""What the ladder of precisions must know of a computation: its goal, its columns and its cost.

A rung is one of the ladder's precisions. A drift is the sample of its own error that each number
carries there.
"""

import math
from functools import lru_cache
from typing import NamedTuple

from ..._numbers.arithmetic import Arithmetic
from .timing import ALWAYS_UP_TO

_FULL_MARGIN = 20  # bits
_LEAST_MARGIN = 6
_MARGIN_AND_GROWTH = 35  # past ALWAYS_UP_TO, the margin and the errors' growth share these bits


class Job(NamedTuple):
    """How accurate a computation has to be, and what it costs."""

    arithmetic: Arithmetic  # in which the caller gets the result
    goal: int  # the estimate of the error must be at most 2^−goal
    columns: int  # the right-hand sides, each of which stops on a rung of its own
    size: int  # a pass costs as much as one interpolation on this many nodes
    column_passes: float  # the passes that an attempt takes for each of its columns
    shared_passes: float = 0  # the passes that it takes once, whatever its columns
    seconds: float = math.inf  # a limit on mpmath's time that is tighter than the caller's
    has_fallback: bool = False  # if so, an inaccurate result may overflow without an error

    @classmethod
    def of(
        cls, arithmetic: Arithmetic, shape: tuple[int, ...], width: int, seconds: float = math.inf
    ) -> "Job":
        """A result of this shape, with `width` rows to a column, and one pass for each row."""
        rows, count = shape
        goal = arithmetic.bits + margin(count)
        return cls(
            arithmetic,
            goal,
            columns=rows // width,
            size=count,
            column_passes=width,
            seconds=seconds,
        )

    def as_one_column(self) -> "Job":
        """The same work, for a single result that all the columns share."""
        return self._replace(columns=1, column_passes=self.columns * self.column_passes)


@lru_cache(maxsize=64)
def margin(count: int) -> int:
    """The bits by which a drift must be below roundoff, since one sample may be small by chance.

    A drift is 2^k times too small with a chance near 2^−k. Rounding errors grow like n², so with
    the full margin a large problem would always need four words.
    """
    if count <= ALWAYS_UP_TO + 1:
        return _FULL_MARGIN
    growth_bits = (count * count).bit_length()
    return max(_LEAST_MARGIN, _MARGIN_AND_GROWTH - growth_bits)
