"""Wide numbers: two words with an exponent of their own, so that long products stay in range.

The first axis of a wide array holds a high and a low word, an exponent, and a bound. The number is
(high + low)·2^exponent. The same operations on absolute values give bound·2^exponent, and the
number's rounding error is at most a small multiple of that.
"""

import numpy as np

from ..arrays import Array
from .exact import two_sum
from .two import TwoWords

# The places along the first axis.
_HIGH, _LOW, _EXPONENT, _BOUND = range(4)

# An exact zero has this exponent, so that any other number outweighs it in a sum.
_EXPONENT_OF_ZERO = -(2.0**40)

# A double stores its exponent plus the bias, above the bits of its fraction and below its sign.
_BIAS = 1023
_FRACTION_BITS = 52
_EXPONENT_MASK = 0x7FF

# The limits on the exponent of the first of the two factors that `as_float` applies.
_LEAST_EXACT_SHIFT, _GREATEST_EXACT_SHIFT = -900, 1000


def of(values: Array) -> Array:
    """Floats as wide numbers."""
    return difference(values, np.zeros(values.shape))


def difference(a: Array, b: Array) -> Array:
    """The floats a − b as wide numbers, exactly."""
    high, low = two_sum(a, -b)
    exponent = np.zeros(high.shape)
    return normalised(np.array((high, low, exponent, abs(high))))


def times(a: Array, b: Array) -> Array:
    """a·b."""
    high, low = TwoWords._product(_words(a), _words(b))
    exponent = a[_EXPONENT] + b[_EXPONENT]
    bound = a[_BOUND] * b[_BOUND]
    return np.array((high, low, exponent, bound))


def over(a: Array, b: Array) -> Array:
    """a/b, for numbers in which nothing has cancelled: the bound is the quotient's own size."""
    high, low = TwoWords._quotient(_words(a), _words(b), 1 / b[_HIGH])
    exponent = a[_EXPONENT] - b[_EXPONENT]
    return np.array((high, low, exponent, abs(high)))


def plus(a: Array, b: Array) -> Array:
    """a + b."""
    # Bring the words and the bounds to the larger exponent. The old exponents are not used again.
    exponent = np.maximum(a[_EXPONENT], b[_EXPONENT])
    a = a * _power_of_two(a[_EXPONENT] - exponent)
    b = b * _power_of_two(b[_EXPONENT] - exponent)

    high, low = TwoWords._sum(_words(a), _words(b))
    bound = a[_BOUND] + b[_BOUND]
    return np.array((high, low, exponent, bound))


def normalised(a: Array) -> Array:
    """The same numbers, with the high word their nearest float, and the bound near 1."""
    # The shift is the bound's exponent, but at most 1022, so that 2^−shift is a normal float.
    bound = a[_BOUND]
    biased = (bound.view(np.uint64) >> _FRACTION_BITS) & _EXPONENT_MASK
    shift = np.minimum(biased - float(_BIAS), 1022)

    high, low = TwoWords._normalised(_words(a))
    factor = _power_of_two(-shift)
    exponent = np.where(bound == 0, _EXPONENT_OF_ZERO, a[_EXPONENT] + shift)
    return np.array((high * factor, low * factor, exponent, bound * factor))


def as_float(word: Array, exponent: Array) -> Array:
    """word·2^exponent.

    The power may be out of range, so it is applied as two factors. The first product is exact, and
    so the result is rounded only once.
    """
    first = np.clip(exponent, _LEAST_EXACT_SHIFT, _GREATEST_EXACT_SHIFT)
    second = np.minimum(exponent - first, _BIAS)
    return np.asarray(word * _power_of_two(first) * _power_of_two(second))


def _words(a: Array) -> tuple[Array, Array]:
    return a[_HIGH], a[_LOW]


def _power_of_two(exponent: Array) -> Array:
    """2^exponent, or 0 where that is below the normal floats."""
    biased = np.maximum(exponent, -_BIAS) + _BIAS
    bits = biased.astype(np.uint64) << _FRACTION_BITS
    return bits.view(float)
