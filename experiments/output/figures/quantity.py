"""Decides where on a vertical axis the values of a measure are drawn."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ...scoring.measures import measure_named
from ...scoring.statistics import Trials
from .style import AXIS_FLOOR

LARGEST = 1e250  # Larger values are drawn here, so that the axis's margin does not overflow.
_LOWEST_EXPONENT = -250  # of a floor


class Band(NamedTuple):
    """The heights of the 5%, 50% and 95% quantiles of some trials. NaN is not drawn."""

    low: float
    median: float
    high: float


class Quantity(NamedTuple):
    """The measure on a vertical axis, and the floor at which smaller values are drawn."""

    column: str
    floor: float  # −inf on a linear axis
    is_cut: bool  # whether any value lies below the floor
    against_time: bool  # whether the horizontal axis has the time, instead of n

    @classmethod
    def of(cls, column: str, cells: Sequence[Trials], against_time: bool) -> "Quantity":
        """The quantity for a column, with a floor that suits the values in the cells."""
        values = []
        for trials in cells:
            values += [value for value in trials.band(column) if value < math.inf]
        floor = _floor(column, values)
        is_cut = any(value < floor for value in values)
        return cls(column=column, floor=floor, is_cut=is_cut, against_time=against_time)

    @property
    def is_logarithmic(self) -> bool:
        """Whether the axis is logarithmic."""
        return self.floor > 0

    def misleads(self, trials: Trials) -> bool:
        """Whether the value means nothing, since the result has no correct digit."""
        return measure_named(self.column).needs_digits and trials.has_no_digit

    def drawable(self, value: float) -> float:
        """A value's place on the axis, or NaN for a failure."""
        if not math.isfinite(value):
            return math.nan
        return min(max(value, self.floor), LARGEST)

    def band(self, trials: Trials) -> Band:
        """The places on the axis of some trials' quantiles."""
        if self.misleads(trials):
            return Band(math.nan, math.nan, math.nan)

        low, median, high = (self.drawable(value) for value in trials.band(self.column))
        if math.isnan(high):
            # The high quantile is a failure, so the range is drawn only up to the median.
            high = median
        return Band(low, median, high)


def _floor(column: str, values: Sequence[float]) -> float:
    """The lowest place on the axis."""
    if measure_named(column).in_units_of_u:
        return AXIS_FLOOR

    # Any other measure, such as a user's, may have any scale. Negative values need a linear axis.
    least = min((value for value in values if value != 0), default=1)
    if least < 0:
        return -math.inf
    decade_below = math.floor(math.log10(least)) - 1
    return 10.0 ** max(decade_below, _LOWEST_EXPONENT)
