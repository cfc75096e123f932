"""Estimates of the error in coefficients: from the residual at a few nodes, or from the drift.

The drift is the signed sample of its own error that a tracked number carries. The terms are the
c_k·p_k at a node, and the growth is Σ|terms| over max|data|. A right-hand side, or column, takes
`width` rows: one if it is real, and two if it is complex. A tracked number's `.first` is its
value to working precision.
"""

import math
from typing import NamedTuple

import numpy as np

from .arrays import Array, Scalar
from .mpfr_switch import on_mpfr
from .recurrence import basis_values
from .switch import twinned
from .vectors import largest, total
from .words import Tracked


def ratio(error: Scalar, size: Scalar) -> Scalar:
    """error/size, where 0/0 counts as 0, and the result is infinite unless both are finite."""
    are_finite = error < math.inf and size < math.inf
    if not are_finite:
        return math.inf
    if error == 0:
        return error
    if size == 0:
        return math.inf
    return error / size


def products(c: Array, p: Array) -> Array:
    """c·p entry by entry, but 0 where c is 0, so that an unused p_k may overflow without harm."""
    return np.where(c == 0, c, c * p)


def _basis_rows(x: Array, count: int, recurrence: Array) -> Array:
    """The matrix whose entry [i, k] is p_k(x_i), for k < count."""
    return np.array([basis_values(recurrence, point, count) for point in x])


@twinned
@on_mpfr
def probe(
    x: Array, f: Array, c: Array, width: int, picks: Array, recurrence: Array
) -> tuple[Scalar, Scalar]:
    """The largest residual, and the growth, at the nodes x[picks]. Both are relative to max|f|."""
    p = _basis_rows(x[picks], c.shape[1], recurrence)

    residual = 0.0
    growth = 0.0
    for row in range(len(c)):
        start = row - row % width
        data_size = largest(f[start : start + width])
        terms = products(c[row], p)
        residuals = total(terms) - f[row, picks]
        term_sums = total(abs(terms))
        residual = max(residual, ratio(largest(residuals), data_size))
        growth = max(growth, ratio(largest(term_sums), data_size))
    return residual, growth


@twinned
def term_sizes(t: Array, count: int, recurrence: Array) -> Array:
    """For each k < count, the larger of |p_k| at the least and at the greatest of the points t."""
    ends = np.array([t.min(), t.max()])
    sizes = abs(_basis_rows(ends, count, recurrence)).max(axis=0)
    # A NaN follows an overflow, so it counts as infinite.
    return np.where(sizes < math.inf, sizes, math.inf)


def _tracked_size(v: Tracked) -> Scalar:
    """The largest leading word or drift, in size."""
    return max(largest(v.first), largest(v.drift))


class ColumnErrors(NamedTuple):
    """What the drift says about the coefficients c of one right-hand side."""

    in_norm: Scalar  # ‖drift‖₂/‖c‖₂
    in_terms: Scalar  # the relative drift of the terms c_k·p_k
    term_sum: Scalar  # Σ|terms|
    size: Scalar  # the largest coefficient or drift, in size


def column_errors(c: Tracked, sizes: Array, data_size: Scalar) -> ColumnErrors:
    """The errors of one right-hand side's coefficients. `sizes` are the `term_sizes`."""
    values = abs(c.first)
    drifts = abs(c.drift)

    # Dividing by the largest entry keeps the squares in range.
    size = max(largest(values), largest(drifts))
    unit = 1 if size == 0 else size
    drift_squares = _sum_of_squares(drifts / unit)
    value_squares = _sum_of_squares(values / unit)
    in_norm = np.sqrt(ratio(drift_squares, value_squares))

    term_drift = total(products(drifts, sizes)).sum()
    term_sum = total(products(values, sizes)).sum()
    # All the terms may vanish at the outermost nodes. The data then give the scale.
    in_terms = ratio(term_drift, max(term_sum, data_size))
    return ColumnErrors(in_norm, in_terms, term_sum, size)


def _sum_of_squares(rows: Array) -> Scalar:
    return total(rows * rows).sum()


@twinned
def without_noise(c: Tracked, drifts: float) -> Array:
    """The values of c, with 0 for each that is at most `drifts` times its own drift in size."""
    values = c.first
    is_noise = abs(values) <= abs(c.drift) * drifts
    # Unlike a literal 0, this difference has the values' type, and does not hide an infinite value.
    zeros = values - values
    return np.where(is_noise, zeros, values)


@twinned
def assess(
    c: Tracked, given: Tracked, width: int, t: Array, recurrence: Tracked
) -> tuple[Scalar, Scalar, Scalar, Scalar, Array]:
    """Judge the coefficients `c` of the data `given` on the nodes t, by their drift.

    Where the data are exactly zero, `c` is set to zero in place. The twin returns a plain tuple, so
    this does too.

    Returns
    -------
    in_norm, in_terms
        The largest of each of these `ColumnErrors` over the right-hand sides.
    least_size
        The smallest `ColumnErrors.size` of any right-hand side that is not zero.
    growth
        The largest growth of any right-hand side.
    by_column
        For each right-hand side, the larger of its own `in_norm` and `in_terms`.
    """
    sizes = term_sizes(t, c.shape[1], recurrence.first)

    in_norm = 0.0
    in_terms = 0.0
    least_size = math.inf
    growth = 0.0
    by_column = np.zeros(len(c) // width, c.dtype)
    for start in range(0, len(c), width):
        rows = slice(start, start + width)
        data_size = _tracked_size(given[rows])
        if data_size == 0:
            # Zero data have zero coefficients, whatever drift the rounding gave them.
            c[rows] = c.of(np.zeros(()))
            continue

        errors = column_errors(c[rows], sizes, data_size)
        in_norm = max(in_norm, errors.in_norm)
        in_terms = max(in_terms, errors.in_terms)
        least_size = min(least_size, errors.size)
        growth = max(growth, ratio(errors.term_sum, data_size))
        by_column[start // width] = max(errors.in_norm, errors.in_terms)
    return in_norm, in_terms, least_size, growth, by_column
