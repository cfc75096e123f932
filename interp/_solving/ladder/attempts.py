"""A computation's result on one rung of the ladder, with its own estimate of its error.

The result is rows of tracked numbers, each of which carries a drift: a sample of its error. A
column, or right-hand side, takes `width` adjacent rows; for example two, if it is complex.

A rung is one of the extended precisions that are tried in turn. A tracked number's `.first` is its
value to working precision.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from ..._algorithms.arrays import Array, Scalar
from ..._algorithms.estimates import assess, ratio
from ..._algorithms.vectors import full
from ..._algorithms.words import Tracked
from ..._numbers.rungs import Rung

MOSTLY_ERROR = 2.0**-8  # past this relative estimate, a result has no digit to rely on

# A mask that chooses some columns, or ALL, which spares the usual call a mask and a copy.
Columns: TypeAlias = Array | None
ALL = None


def rows_of(rows: Array, columns: Columns) -> Array:
    """The rows that belong to some columns."""
    if columns is ALL:
        return rows
    width = len(rows) // len(columns)
    return rows[columns.repeat(width)]


class Attempt(NamedTuple):
    """Rows of tracked numbers, and how good the worst column is. The errors are relative."""

    rung: Rung
    value: Tracked
    error: Scalar  # in the sense that the caller was promised; if it stays large, the call warns
    shortfall: Scalar  # at least `error`; the ladder raises the precision until this is small too
    least: Scalar  # if this size underflows in the caller's arithmetic, the promise is broken
    growth: Scalar  # Σ|c_k·p_k| over max|data|; infinite unless the rows are coefficients
    shortfalls: Array  # the shortfall of each column on its own
    reassess: Callable[[Array | slice], "Attempt"]  # measures some of the rows on their own

    @property
    def width(self) -> int:
        """The rows that one column takes."""
        return len(self.value) // len(self.shortfalls)

    def only(self, columns: Array) -> "Attempt":
        """The attempt for the columns in a mask. They are measured again, but not recomputed."""
        if columns.all():
            return self
        attempt = self.reassess(columns.repeat(self.width))
        return attempt.with_shortfalls(self.shortfalls[columns])

    def with_shortfalls(self, shortfalls: Array) -> "Attempt":
        """The same result, with another shortfall for each column."""
        return self._replace(shortfall=shortfalls.max(), shortfalls=shortfalls)

    def errors(self) -> list[Scalar]:
        """The error of each column on its own."""
        if len(self.shortfalls) == 1:
            return [self.error]
        starts = range(0, len(self.value), self.width)
        return [self.reassess(slice(start, start + self.width)).error for start in starts]


def of_coefficients(
    rung: Rung,
    c: Tracked,
    data: Tracked,
    width: int,
    t: Array,
    recurrence: Tracked,
    lost: Scalar = 0,
) -> Attempt:
    """Coefficients that must be accurate in norm, for each column of `width` rows.

    They should also be accurate in the terms c_k·p_k at the outermost of the points t, or noise in
    a high coefficient could ruin the values there. `lost` is a relative error that the drift
    does not show.
    """

    def reassess(rows: Array | slice) -> Attempt:
        return of_coefficients(rung, c[rows].copy(), data[rows].copy(), width, t, recurrence, lost)

    in_norm, in_terms, least_maximum, growth, shortfalls = assess(c, data, width, t, recurrence)
    shortfall = max(in_norm, in_terms) + lost
    if lost:
        shortfalls = shortfalls + lost
    if shortfall > MOSTLY_ERROR:
        shortfalls = _relative_to_the_data(shortfalls, c, data)
        shortfall = shortfalls.max()

    # An error of ε·max|c|/√count in each coefficient is at most ε·‖c‖ in norm.
    least = least_maximum / c.shape[1] ** 0.5
    return Attempt(rung, c, in_norm + lost, shortfall, least, growth, shortfalls, reassess)


@np.errstate(all="ignore")
def _relative_to_the_data(shortfalls: Array, c: Tracked, data: Tracked) -> Array:
    """The shortfalls, raised for each column that has no correct digit.

    Such a column's size is that of its error. Its true coefficients may be as small as its data.
    """
    c_sizes = abs(c.first).reshape(len(shortfalls), -1).max(axis=1)
    data_sizes = abs(data.first).reshape(len(shortfalls), -1).max(axis=1)
    raised = shortfalls.copy()
    for j in np.flatnonzero((shortfalls > MOSTLY_ERROR) & (shortfalls < math.inf)):
        raised[j] *= max(1, ratio(c_sizes[j], data_sizes[j]))
    return raised


@np.errstate(all="ignore")
def of_entries(
    rung: Rung,
    value: Tracked,
    sizes: Array,
    lost: Scalar = 0,
    is_zero: Array | None = None,
    width: int = 1,
) -> Attempt:
    """Rows in which each number must be accurate relative to its entry of `sizes`.

    The numbers in the mask `is_zero` are known to be exactly zero, and are set to 0. Any other
    with the size 0 has been lost. `lost` is a relative error that the drift does not show.
    """
    if is_zero is None:
        is_zero = np.zeros(sizes.shape, bool)
    else:
        value[is_zero] = full(like=value, shape=(), value=0)

    def reassess(rows: Array | slice) -> Attempt:
        return of_entries(rung, value[rows].copy(), sizes[rows], lost, is_zero[rows], width)

    drifts = abs(value.drift)
    is_positive = sizes > 0
    is_finite = (sizes < math.inf) & (drifts < math.inf)

    # Errors past 1 tell nothing more, and must not make a lower rung look better than a higher one.
    errors = np.zeros(sizes.shape, sizes.dtype)
    errors[~is_zero] = 1
    errors[is_positive] = np.minimum(drifts[is_positive] / sizes[is_positive], 1)
    errors[~is_finite] = math.inf

    row_errors = errors.max(axis=1)
    if lost:  # which cannot harm a row that is known to be zero
        row_errors = np.where(is_zero.all(axis=1), row_errors, row_errors + lost)
    shortfalls = row_errors.reshape(-1, width).max(axis=1)
    worst = shortfalls.max()
    least = sizes[is_positive & ~is_zero].min(initial=math.inf)
    return Attempt(
        rung,
        value,
        error=worst,
        shortfall=worst,
        least=least,
        growth=math.inf,
        shortfalls=shortfalls,
        reassess=reassess,
    )


def row_sizes(rows: Tracked) -> Array:
    """The sizes with which `of_entries` holds each row to be accurate in the 2-norm."""
    sizes = abs(rows.first)
    sizes[...] = sizes.max(axis=-1, keepdims=True) / rows.shape[-1] ** 0.5
    return sizes
