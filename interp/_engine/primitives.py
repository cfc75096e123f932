"""Operations that are single instructions when compiled; `lowering` has those forms."""

import math

from .marks import Array, Scalar


def has_range_limit(v: Array) -> bool:
    """Whether the numbers can overflow. mpmath's cannot."""
    return not v.dtype.hasobject


def magnitude(a: Scalar) -> Scalar:
    """A key that sorts as |a| does. Compiled, it is an integer, whose maximum vectorises."""
    return abs(a)


def from_magnitude(key: Scalar, like: Scalar) -> Scalar:
    """The |a| that `magnitude` made the key from."""
    return key


def unsigned(i: int) -> int:
    """An index that is known not to be negative, and so needs no check."""
    return i


def split_exponent(a: float) -> tuple[float, int]:
    """`math.frexp` for a positive normal binary64 number, in a form that vectorises."""
    return math.frexp(a)


def fma(a: Scalar, b: Scalar, c: Scalar) -> Scalar:
    """a·b + c with one rounding, in binary64."""
    if math.isfinite(a * b + c):
        (p, q), (r, s), (t, u) = a.as_integer_ratio(), b.as_integer_ratio(), c.as_integer_ratio()
        numerator = p * r * u + t * q * s
        if numerator:
            return type(a)(numerator / (q * s * u))  # integer division rounds correctly
    return a * b + c


def eight_lanes(value: Scalar) -> Scalar:
    """Eight accumulators that all hold `value`."""
    return [value] * 8


def add_products(lanes: Scalar, a: Array, b: Array, start: int) -> Scalar:
    """Add a[start + k]·b[start + k] to lane k. Both arrays are contiguous."""
    return [lanes[k] + a[start + k] * b[start + k] for k in range(8)]


def lane(lanes: Scalar, k: int) -> Scalar:
    """The value in lane k."""
    return lanes[k]
