"""The precision of an input: the length of the significand that its numbers were rounded to."""

import math
from decimal import Decimal
from numbers import Complex, Rational
from typing import TypeAlias

import numpy as np

from .._algorithms.arrays import Array
from .arithmetic import DOUBLE, SINGLE
from .lazy import mpmath

# The length of the significand that numbers were rounded to: one for all, or one for each.
Bits: TypeAlias = float | Array
EXACT = math.inf  # the bits of a number that was never rounded, such as an integer

BITS_OF_COMMON_TYPES: dict[type, float] = {float: DOUBLE.bits, np.float64: DOUBLE.bits, int: EXACT}

_BOOL_AND_INTEGER_CODES = "?bBhHiIlLqQ"
_LONG_DOUBLE_CODES = "gG"
_BITS_BY_CODE = {
    **dict.fromkeys(_BOOL_AND_INTEGER_CODES, EXACT),
    "e": 11,  # float16
    "f": SINGLE.bits,
    "F": SINGLE.bits,  # complex64
    "d": DOUBLE.bits,
    "D": DOUBLE.bits,  # complex128
}

# mpmath drops a mantissa's trailing zeros, so a rounded number may be a few bits short.
_TRAILING_ZEROS_ALLOWED = 2


def coarsest(bits: Bits) -> float:
    """The fewest bits that any of the numbers has."""
    if isinstance(bits, np.ndarray):
        return float(bits.min())
    return bits


def is_mpmath(kind: type) -> bool:
    """Whether this is a type of mpmath's real or complex numbers."""
    return hasattr(kind, "_mpf_") or hasattr(kind, "_mpc_")


def bits_of_type(kind: type, name: str) -> float:
    """The precision of a type of number. Any other type in the argument `name` is refused."""
    if kind in BITS_OF_COMMON_TYPES:
        return BITS_OF_COMMON_TYPES[kind]

    if issubclass(kind, np.number | np.bool_):
        code = np.dtype(kind).char
        if code in _LONG_DOUBLE_CODES:
            raise TypeError(
                f"{name} holds long doubles; convert them to float64 or to mpmath numbers"
            )
        if code in _BITS_BY_CODE:
            return _BITS_BY_CODE[code]
    elif issubclass(kind, Rational | Decimal):
        return EXACT
    elif is_mpmath(kind):
        return int(mpmath.mp.prec)
    elif issubclass(kind, Complex):
        return DOUBLE.bits

    raise TypeError(f"{name} must hold numbers, not {kind.__name__}")


def guess_mpmath_bits(array: Array) -> int:
    """Guess the precision that mpmath numbers were rounded to, which they do not record.

    Most rounded numbers fill their precision, so it is the longest mantissa if the median is about
    as long. Otherwise it is the current precision, which is also the upper limit.
    """
    current = int(mpmath.mp.prec)
    lengths = sorted(_mantissa_lengths(array))
    if not lengths:
        return current

    longest = lengths[-1]
    median = lengths[len(lengths) // 2]
    looks_rounded = longest >= SINGLE.bits and median >= longest - _TRAILING_ZEROS_ALLOWED
    if looks_rounded:
        return min(current, longest)
    return current


def _mantissa_lengths(array: Array) -> list[int]:
    """The bits in each nonzero real or imaginary part of the mpmath numbers in `array`."""
    parts = []
    for number in array.flat:
        if hasattr(number, "_mpc_"):
            parts.extend(number._mpc_)
        elif hasattr(number, "_mpf_"):
            parts.append(number._mpf_)
    return [int(length) for _sign, mantissa, _exponent, length in parts if mantissa]
