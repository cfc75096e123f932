"""The working precision of an experiment."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple, TypeAlias

import mpmath
import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Number: TypeAlias = Any  # an mpmath number

MIN_BITS, MAX_BITS = 8, 4096
FLOAT64_BITS = 53  # in the significand
GUARD_BITS = 64  # carried beyond the bits that are wanted, in a result that is then rounded
# The bits in the significands of the formats that NumPy computes in.
_HARDWARE = {"float32": 24, "float64": FLOAT64_BITS}
# The same for formats that are not offered. Their names get an error that says what is nearest.
_SHORT_FORMATS = {"float16": 11, "half": 11, "bfloat16": 8}


class Precision(NamedTuple):
    """float32, float64, or mpmath with a significand of `bits` bits."""

    name: str
    bits: int

    @classmethod
    @cache
    def named(cls, name: str | int) -> "Precision":
        """The precision that a `--precision` value names."""
        text = str(name).strip().lower()
        if text in _HARDWARE:
            return cls(name=text, bits=_HARDWARE[text])

        if text in _SHORT_FORMATS:
            bits = _SHORT_FORMATS[text]
            raise ValueError(
                f"there is no precision {text}. The precision {bits} has its significand, but no "
                f"limit on the exponent, so it never overflows or underflows as {text} does"
            )
        is_count_of_bits = text.isdecimal() and MIN_BITS <= int(text) <= MAX_BITS
        if not is_count_of_bits:
            raise ValueError(
                f"unknown precision {name!r}; choose {', '.join(_HARDWARE)} "
                f"or a number of bits from {MIN_BITS} to {MAX_BITS}"
            )

        bits = int(text)
        return cls(name=str(bits), bits=bits)

    @property
    def is_hardware(self) -> bool:
        """Whether the numbers are NumPy's floats, rather than mpmath's."""
        return self.name in _HARDWARE

    @property
    def u(self) -> Number:
        """The unit of ERR and RES. The paper's is 2^−52, twice the usual unit roundoff."""
        return mpmath.ldexp(1, 1 - self.bits)

    @property
    def ample_bits(self) -> int:
        """Enough bits for the product of two numbers of this precision, and guard bits."""
        return 2 * self.bits + GUARD_BITS

    def nearest(self, numbers: Iterable[Fraction | Decimal]) -> Array:
        """Fractions or decimals as an array in this precision; NaN for any that is not finite."""
        quotients = []
        for number in numbers:
            if isinstance(number, Decimal) and not number.is_finite():
                quotients.append(mpmath.nan)
            else:
                numerator, denominator = number.as_integer_ratio()
                quotients.append(mpmath.fdiv(numerator, denominator, prec=self.bits))
        return self.rounded(quotients)

    def rounded(self, numbers: Iterable[Number]) -> Array:
        """mpmath numbers as an array in this precision; those out of range become infinite."""
        with mpmath.workprec(self.bits):
            nearest = [+number for number in numbers]  # in mpmath, a unary plus rounds
        if not self.is_hardware:
            return np.array(nearest, object)

        with np.errstate(over="ignore"):
            doubles = np.array([float(number) for number in nearest])
            return doubles.astype(self.name)
