"""The three arithmetics in which callers get results: float32, float64 and mpmath's."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property, lru_cache

import numpy as np

from .._algorithms.arrays import Array, Scalar
from .._algorithms.vectors import first_not_finite
from .._errors import BreakdownError
from .lazy import mpmath
from .rationals import Ratio, plain, to_float

_MOST_BITS_FOR_FLOAT = 1000  # an epsilon for more bits would be near float64's underflow


@lru_cache(maxsize=64)
def epsilon(bits: float) -> Scalar:
    """2^(1 − bits); an mpmath number where a float would underflow."""
    if bits < _MOST_BITS_FOR_FLOAT:
        return 2.0 ** (1 - bits)
    return mpmath.ldexp(1, 1 - int(bits))


class Arithmetic:
    """One of `SINGLE`, `DOUBLE` and `MULTI`."""

    def __init__(self, kind: type) -> None:
        self.dtype: np.dtype[np.generic] = np.dtype(kind)
        self.wide: Arithmetic = DOUBLE if kind is np.float32 else self  # for intermediate results
        if kind is object:
            self._least_normal = 0.0  # mpmath's numbers do not underflow
        else:
            self._least_normal = float(np.finfo(kind).tiny)

    @cached_property
    def bits(self) -> int:
        """The length of the significand."""
        return 24 if self is SINGLE else 53

    @cached_property
    def eps(self) -> Scalar:
        """The distance from 1 to the next number."""
        return epsilon(self.bits)

    def joined(self, other: "Arithmetic") -> "Arithmetic":
        """The arithmetic that holds the numbers of both."""
        if self is other:
            return self
        if self is MULTI or other is MULTI:
            return MULTI
        return DOUBLE

    def least_size(self, count: int) -> float:
        """The size below which underflow costs `count` numbers over half an ulp in norm."""
        # Each number loses up to half an ulp of the least normal one. In the 2-norm, those losses
        # grow like the square root of their count.
        return self._least_normal * math.sqrt(2 * count)

    def nearest(self, ratios: Iterable[Ratio]) -> Array:
        """The quotients, rounded. Those out of range are infinite."""
        return self.cast(np.array([to_float(p, q) for p, q in ratios]))

    def nearest_to(self, fraction: Fraction) -> Scalar:
        """One fraction, rounded. It is infinite if it is out of range."""
        return self.nearest([fraction.as_integer_ratio()]).item()

    def cast(self, array: Array) -> Array:
        """A fresh, contiguous copy in this arithmetic."""
        try:
            if array.dtype == self.dtype:  # nothing can overflow, and `errstate` takes time
                return array.astype(self.dtype, order="C")
            with np.errstate(over="ignore"):  # callers refuse the infinity
                return array.astype(self.dtype, order="C")
        except OverflowError:
            raise ValueError("a number is too large for float64; use mpmath numbers") from None


class _Multi(Arithmetic):
    """mpmath's arithmetic, at its current precision. A cast rounds only fractions."""

    # Unlike those of floats, these two are not cached, since a caller may change the precision.

    @property
    def bits(self) -> int:
        precision: int = mpmath.mp.prec
        return precision

    @property
    def eps(self) -> Scalar:
        return epsilon(self.bits)

    def nearest(self, ratios: Iterable[Ratio]) -> Array:
        return np.array([mpmath.fdiv(p, q) for p, q in ratios], object)

    def cast(self, array: Array) -> Array:
        numbers = [to_mpmath(number) for number in array.flat]
        return np.array(numbers, object).reshape(array.shape)


DOUBLE: Arithmetic = Arithmetic(np.float64)
SINGLE: Arithmetic = Arithmetic(np.float32)
MULTI: Arithmetic = _Multi(object)

# By NumPy's type codes: float16, float32, complex64 and objects. All others stand for `DOUBLE`.
_BY_CODE = {"e": SINGLE, "f": SINGLE, "F": SINGLE, "O": MULTI}


def arithmetic_of(array: Array) -> Arithmetic:
    """The arithmetic that an array's dtype stands for."""
    return _BY_CODE.get(array.dtype.char, DOUBLE)


def to_mpmath(value: Scalar) -> Scalar:
    """An mpmath number. Only a fraction is rounded, to the current precision."""
    if isinstance(value, Fraction):
        return mpmath.fdiv(value.numerator, value.denominator)
    return mpmath.mpmathify(plain(value))


def require_finite(result: Array, what: str) -> Array:
    """Return `result` if it is finite; or else raise an error that begins with `what`."""
    if first_not_finite(result.ravel()) >= 0:  # the index is −1 if all are finite
        raise BreakdownError(
            f"{what}: overflow or a division by zero. A domain that just covers the nodes, "
            "fewer nodes, or mpmath numbers may avoid it"
        )
    return result
