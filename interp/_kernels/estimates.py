"""What the drift of tracked coefficients says about their error."""

import math

import numpy as np

from .._engine.marks import Array, Scalar, kernel

# A coefficient within this many drifts of zero is taken to be zero.
_NOISE_AROUND_ZERO = 8


@kernel
def term_sizes(table: Array, low: Scalar, high: Scalar, count: int) -> Array:
    """The larger of |p_k(low)| and |p_k(high)|, for k < count."""
    sizes = np.empty(count, table.dtype)
    sizes[0] = left = right = type(low)(1)
    left_before = right_before = type(low)(0)
    for k in range(count - 1):
        b, g, r = table[1, 0, k], table[2, 0, k], table[3, 0, k]
        left, left_before = ((low + b) * r) * left - (g * r) * left_before, left
        right, right_before = ((high + b) * r) * right - (g * r) * right_before, right
        sizes[k + 1] = max(abs(left), abs(right)) if abs(left + right) < math.inf else math.inf
    return sizes


@kernel
def ratio(error: Scalar, size: Scalar) -> Scalar:
    """error/size, where 0/0 counts as 0, and NaN or an overflow as infinite."""
    if not (error < math.inf and size < math.inf) or (size == 0 and error != 0):
        return type(error)(math.inf)
    return error / size if error != 0 else error


@kernel
def column_errors(c: Array, sizes: Array) -> tuple[Scalar, Scalar, Scalar]:
    """For one real or complex column: the relative drift in norm and in the terms, and Σ|terms|."""
    top = drift = squares = term_drift = terms = type(c[0, -1, 0])(0)
    for row in range(len(c)):
        for k in range(len(sizes)):
            top = max(top, abs(c[row, 0, k]), abs(c[row, -1, k]))
    if top == 0:
        top += 1
    for row in range(len(c)):
        for k in range(len(sizes)):
            value, error = abs(c[row, 0, k]), abs(c[row, -1, k])
            drift += (error / top) * (error / top)
            squares += (value / top) * (value / top)
            term_drift += error * sizes[k] if error != 0 else error
            terms += value * sizes[k] if value != 0 else value
    return ratio(drift, squares) ** 0.5, ratio(term_drift, terms), terms


@kernel
def is_zero(numbers: Array) -> bool:
    """Whether all of these tracked numbers are exactly zero."""
    for row in range(len(numbers)):
        for k in range(numbers.shape[2]):
            if numbers[row, 0, k] != 0 or numbers[row, -1, k] != 0:
                return False
    return True


@kernel
def values(c: Array, is_sound: bool) -> Array:
    """The first words. In a sound result, noise around zero becomes zero."""
    result = np.empty((len(c), c.shape[2]), c.dtype)
    for row in range(len(c)):
        for k in range(c.shape[2]):
            value = c[row, 0, k]
            is_noise = is_sound and abs(value) <= _NOISE_AROUND_ZERO * abs(c[row, -1, k])
            result[row, k] = value - value if is_noise else value
    return result


@kernel
def assess(
    c: Array, given: Array, width: int, t: Array, table: Array, tolerance: Scalar
) -> tuple[Array, Scalar, Scalar]:
    """The values of `c`, and its largest drift in norm and in the terms at the outermost `t`.

    A column that was `given` as zero has no error.
    """
    low = high = t[0]
    for i in range(len(t)):
        low, high = min(low, t[i]), max(high, t[i])
    sizes = term_sizes(table, low, high, c.shape[2])
    in_norm = in_terms = type(c[0, -1, 0])(0)
    for first in range(0, len(c), width):
        if not is_zero(given[first : first + width]):
            its_norm, its_terms, _ = column_errors(c[first : first + width], sizes)
            in_norm, in_terms = max(in_norm, its_norm), max(in_terms, its_terms)
    return values(c, in_norm <= tolerance), in_norm, in_terms
