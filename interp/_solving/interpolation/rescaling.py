"""Scales tiny or huge columns by powers of two, so that they keep a quick route.

Far from 1, an inverse's error bound does not hold, and the low words of a number underflow. Solving
and fitting are linear, so such a column is scaled to a size near 1, and its coefficients back.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from ..._algorithms.arrays import Array
from ..._numbers.arithmetic import Arithmetic
from .. import diagnostics
from .many_columns import LARGEST, SMALLEST, Inverse

# A route takes rows of exact values to rows of coefficients. A column takes `width` rows.
Route: TypeAlias = Callable[[Array], Array]


def screened(inverse: Inverse, fallback: Route, f: Array, width: int) -> Array:
    """The inverse's coefficients where it vouches for them, and the fallback's elsewhere."""
    c, is_sound = inverse.apply(f.T)
    rows = c.T
    if not is_sound.all():
        is_sound_column = is_sound.reshape(-1, width).all(axis=1)
        is_doubtful = ~is_sound_column.repeat(width)
        rows[is_doubtful] = fallback(f[is_doubtful])
    return rows


def retry_rescaled(
    inverse: Inverse, fallback: Route, f: Array, width: int, arithmetic: Arithmetic
) -> Array:
    """Coefficients for columns that the inverse could not vouch for, perhaps for their size."""

    def route(scaled: Array) -> Array:
        return screened(inverse, fallback, scaled, width)

    return rescaled(route, f, width, arithmetic)


def rescaled(route: Route, f: Array, width: int, arithmetic: Arithmetic) -> Array:
    """The route's coefficients, found with any tiny or huge column scaled by a power of two."""
    # As a decorator, `errstate` would add a frame, and warnings would name that as their source.
    with np.errstate(over="ignore", under="ignore"):
        shifts = _shifts(f, width)
        if not shifts.any():
            return route(f)
        scaled_c = route(np.ldexp(f, -shifts)).astype(float)
        c = arithmetic.cast(np.ldexp(scaled_c, shifts))

    # The route has warned of its own underflows, but scaling back may cause more.
    column_count = len(f) // width
    size_before = abs(scaled_c).reshape(column_count, -1).max(axis=1)
    size_after = abs(c).reshape(column_count, -1).max(axis=1)
    is_too_small = size_after < arithmetic.least_size(c.shape[1])
    if (is_too_small & (size_before != size_after)).any():
        diagnostics.warn_of_underflow("coefficients")
    return c


def _shifts(f: Array, width: int) -> Array:
    """For each row, the exponent of the power of two by which to divide its column."""
    row_sizes = np.maximum(f.max(axis=1), -f.min(axis=1))  # max|f|, without a copy of f
    sizes = row_sizes.reshape(-1, width).max(axis=1)
    is_ordinary = (sizes > SMALLEST) & (sizes < LARGEST / f.shape[1])
    _, exponents = np.frexp(sizes)
    shifts = np.where(is_ordinary, 0, exponents).repeat(width)[:, None]
    if not shifts.any():
        return shifts

    # A column stays as it is if scaling it down would make one of its entries underflow.
    round_trip = np.ldexp(np.ldexp(f, -shifts), shifts)
    is_exact = (round_trip == f).reshape(len(sizes), -1).all(axis=1)
    shifts[~is_exact.repeat(width)] = 0
    return shifts
