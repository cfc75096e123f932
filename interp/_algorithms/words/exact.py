"""Error-free transformations: a rounded sum or product of floats, and what the rounding lost."""

import numpy as np

from ..arrays import Array

_SPLITTER = 2.0**27 + 1  # Veltkamp's constant for a significand of 53 bits


def two_sum(a: Array, b: Array) -> tuple[Array, Array]:
    """The rounded a + b and its error, by Knuth's method."""
    high = a + b
    b_kept = high - a
    a_kept = high - b_kept
    return high, (a - a_kept) + (b - b_kept)


def two_product(a: Array, b: Array) -> tuple[Array, Array]:
    """The rounded a·b and its error. The error has the bits that a fused multiply-add gives."""
    try:
        return _dekker(a, b)
    except FloatingPointError:  # a half or a partial product is out of range
        return _dekker_on_mantissas(a, b)


@np.errstate(over="raise", under="raise")
def _dekker(a: Array, b: Array) -> tuple[Array, Array]:
    """Dekker's product, which gets the error from the four exact products of the halves."""
    a_high, a_low = _halves(a)
    b_high, b_low = _halves(b)
    high = a * b
    leading_error = a_high * b_high - high
    error = ((leading_error + a_high * b_low) + a_low * b_high) + a_low * b_low
    return high, error


def _dekker_on_mantissas(a: Array, b: Array) -> tuple[Array, Array]:
    """Dekker's product for any exponents: the mantissas' halves cannot overflow or underflow."""
    a_mantissa, a_exponent = np.frexp(a)
    b_mantissa, b_exponent = np.frexp(b)
    exponent = a_exponent + b_exponent
    high = a * b
    scaled_high, scaled_error = _dekker(a_mantissa, b_mantissa)

    # If a·b underflows, it loses digits that the mantissas' product keeps. They join the error.
    lost = scaled_high - np.ldexp(high, -exponent)
    return high, np.ldexp(lost + scaled_error, exponent)


def _halves(a: Array) -> tuple[Array, Array]:
    """Veltkamp's splitting into two floats of 26 bits each, whose products are exact."""
    magnified = a * _SPLITTER
    high = magnified - (magnified - a)
    return high, a - high
