"""Conversions between callers' numbers and exact floats, integers and fractions."""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from typing import TypeAlias

import numpy as np

from .._algorithms.arrays import Array, Scalar
from .lazy import mpmath

Exact: TypeAlias = float | int | Fraction
# A numerator and a positive denominator. Unlike a Fraction it is not reduced, which saves time.
Ratio: TypeAlias = tuple[int, int]

LARGEST_WHOLE = 2.0**53  # float64 holds every integer up to this
_LARGEST_DENOMINATOR_SHOWN = 10**20  # messages give a longer fraction as a decimal
# A fraction takes a bit for each unit of the exponent, which is 512 MB at this limit. Far beyond
# it, Python's integers exhaust the memory, and gmpy2's end the process.
_LARGEST_EXPONENT = 2**32


def to_fraction(value: Scalar, name: str) -> Fraction:
    """The exact value of a finite real number."""
    if isinstance(value, np.ndarray):  # np.where and its like wrap even one number
        value = value[()]
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))

    is_mpmath = hasattr(value, "_mpf_")
    if not (is_mpmath or isinstance(value, Real | Decimal)):
        raise TypeError(f"{name} must be a real number, not {type(value).__name__}")
    # `math.isfinite` would first round to a float, and so refuse a large mpmath number.
    is_nan = value != value
    if is_nan or abs(value) == math.inf:
        raise ValueError(f"{name} is {value}, which is not finite")

    if is_mpmath:
        _sign, _mantissa, exponent, _length = value._mpf_
        if abs(exponent) > _LARGEST_EXPONENT:
            raise ValueError(
                f"{name} has a binary exponent beyond ±2^32, which is too far to handle exactly"
            )
        numerator, denominator = mpmath.libmp.to_rational(value._mpf_)
        return Fraction(int(numerator), int(denominator))
    return Fraction(*value.as_integer_ratio())


def to_ratio(value: Scalar) -> Ratio:
    """The numerator and denominator of a finite real number; quicker than `to_fraction`."""
    if type(value) in (float, int, Fraction):
        ratio: Ratio = value.as_integer_ratio()
        return ratio
    return to_fraction(value, "a number").as_integer_ratio()


def to_float(p: int, q: int) -> float:
    """The nearest float to p/q; infinite if that is out of range."""
    try:
        return p / q
    except OverflowError:
        return math.inf if p > 0 else -math.inf


def to_exact(value: Scalar) -> Exact:
    """A finite real number as a float if it is one, or else as an integer or a fraction."""
    if type(value) is float:
        return value

    fraction = to_fraction(value, "a number")
    p, q = fraction.as_integer_ratio()
    rounded = to_float(p, q)
    if math.isfinite(rounded) and rounded.as_integer_ratio() == (p, q):
        return rounded
    if q == 1:
        return p
    return fraction


def exact_array(numbers: Sequence[Exact]) -> Array:
    """An array of float64 if all are floats, or else of objects."""
    types = set(map(type, numbers))
    if types <= {float}:
        return np.array(numbers, float)
    return np.array(numbers, object)


def as_int64(numbers: Array) -> Array | None:
    """An object array as int64, for speed, if it holds only integers that fit; or else None."""
    if not numbers.dtype.hasobject:
        return None
    types = set(map(type, numbers.flat))
    if types != {int}:
        return None
    try:
        return numbers.astype(np.int64)
    except OverflowError:
        return None


def plain(value: Scalar) -> Scalar:
    """A NumPy scalar as the Python number of equal value; any other value unchanged."""
    if isinstance(value, np.generic):
        return value.item()
    return value


def shown(value: Scalar) -> str:
    """A number as messages give it: a long fraction as a decimal."""
    if isinstance(value, Fraction) and value.denominator > _LARGEST_DENOMINATOR_SHOWN:
        return str(mpmath.fdiv(value.numerator, value.denominator))
    return str(value)
