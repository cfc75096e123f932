"""A computation's result on one rung of the ladder, with its own estimate of its error."""

import math
from typing import NamedTuple

import numpy as np

from ..._algorithms.arrays import Array, Scalar
from ..._algorithms.estimates import assess, ratio
from ..._algorithms.vectors import full
from ..._algorithms.words import Tracked
from ..._numbers.rungs import Rung

MOSTLY_ERROR = 2.0**-8  # past this relative estimate, a result has no digit to rely on


class Attempt(NamedTuple):
    """Rows of tracked numbers, and how good they are. The errors are relative."""

    rung: Rung
    value: Tracked
    error: (
        Scalar  # in the sense that the caller was promised; if it stays too large, the call warns
    )
    shortfall: Scalar  # at least `error`; the ladder raises the precision until this is small too
    least: Scalar  # if this size underflows in the caller's arithmetic, the promise is broken
    growth: Scalar = math.inf  # Σ|c_k·p_k| over max|data|, if the rows are coefficients
    by_column: Array | None = None  # the shortfall of each right-hand side on its own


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
    in_norm, in_terms, least, growth, by_column = assess(c, data, width, t, recurrence)
    shortfall = max(in_norm, in_terms) + lost
    if MOSTLY_ERROR < shortfall < math.inf:  # the true coefficients may be as small as the data
        shortfall *= max(1, ratio(abs(c.first).max(), abs(data.first).max()))
    return Attempt(
        rung,
        c,
        in_norm + lost,
        shortfall,
        least / c.shape[1] ** 0.5,
        growth,
        by_column + lost if lost else by_column,
    )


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

    Those that are known to be exactly zero are set to 0. Any other with the size 0 has been lost.
    Each right-hand side takes `width` rows.
    """
    counts, errors = np.ones(sizes.shape, bool), np.zeros(sizes.shape, sizes.dtype)
    if is_zero is not None:
        value[is_zero], counts = full(value, ()), ~is_zero
    drifts, is_positive = abs(value.drift), sizes > 0
    # Errors past 1 tell nothing more, and must not make a lower rung look better than a higher one.
    errors[counts] = 1
    errors[is_positive] = np.minimum(drifts[is_positive] / sizes[is_positive], 1)
    errors[~((sizes < math.inf) & (drifts < math.inf))] = math.inf
    by_row, least = errors.max(axis=1) + lost, sizes[counts & is_positive].min(initial=math.inf)
    by_column = by_row.reshape(-1, width).max(axis=1)
    return Attempt(rung, value, by_row.max(), by_row.max(), least, by_column=by_column)


def row_sizes(rows: Tracked) -> Array:
    """For `of_entries`: sizes by which each row is accurate in the 2-norm."""
    sizes = abs(rows.first)
    sizes[...] = sizes.max(axis=-1, keepdims=True) / rows.shape[-1] ** 0.5
    return sizes
