"""Tracked numbers in mpmath: one mpf for the value, and one for its drift, a sample of its error.

Each precision has a context of its own, so the caller's `mpmath.mp` is never changed. mpmath works
at the precision of the left operand, and drifts stand on the left: they need only 53 bits.
"""

from functools import lru_cache
from typing import Self

import numpy as np

from ..arrays import Array, Scalar
from .tracked import Tracked, Words, scrambled

_DRIFT_BITS = 53
_SPARE_BITS = 2  # the values have this many bits more than their class promises
_KEY_BITS = 52  # as many as `scrambled` reads


class _Multi(Tracked):
    """The base of the classes that `multi` makes, each with its own `zero` and `bits`."""

    __slots__ = ()
    dtype = np.dtype(object)

    @classmethod
    def of(cls, values: Array) -> Self:
        zero_value, zero_drift = cls.zero
        to_mpf = np.frompyfunc(type(zero_value), 1, 1)
        parts = np.full((2, *values.shape), zero_drift)
        parts[0] = to_mpf(values)
        return cls(parts)

    @classmethod
    def power(cls, exponent: int) -> Scalar:
        _, zero_drift = cls.zero
        return zero_drift.context.ldexp(1, exponent)

    def _operands(self, other: Self) -> tuple[Words, Words]:
        a = self.parts
        b = other.parts
        # A single number that meets an array becomes one too: mpf × array is slow to reach NumPy.
        if a.ndim == 1 and b.ndim > 1:
            a = a.reshape(2, 1)
        elif b.ndim == 1 and a.ndim > 1:
            b = b.reshape(2, 1)
        return tuple(a), tuple(b)

    def roundoff(self) -> Array:
        # An mpf has no float's bits to scramble. So ones are scrambled, into numbers of size 1 to 2
        # with either sign, and those are scaled down to the relative errors.
        keys = np.frompyfunc(_key, 2, 1)(self.first, self.drift)
        factors = scrambled(np.ones(self.shape), np.array(keys, np.uint64))

        _, zero_drift = self.zero
        ldexp = np.frompyfunc(zero_drift.context.ldexp, 2, 1)
        relative_errors = ldexp(factors, -self.bits)
        return np.asarray(relative_errors * self.parts[0])


def _key(value: Scalar, drift: Scalar) -> int:
    """The bits that seed a number's rounding error."""
    _sign, value_mantissa, _exponent, _length = value._mpf_
    _sign, drift_mantissa, _exponent, _length = drift._mpf_
    return mixed_key(value_mantissa, drift_mantissa)


def mixed_key(value_mantissa: int, drift_mantissa: int) -> int:
    """Bits for `scrambled`, mixed from the mantissas of a number and of its drift."""
    # mpmath keeps mantissas odd, so without the shift the last bits would always cancel.
    mixed = value_mantissa ^ (drift_mantissa >> 1)
    return int(mixed % (1 << _KEY_BITS))


def multi(bits: int) -> type[Tracked]:
    """The class of tracked mpmath numbers whose relative rounding errors are below 2^−bits."""
    zero = (_zero(bits + _SPARE_BITS), _zero(_DRIFT_BITS))
    return type("Multi", (_Multi,), {"__slots__": (), "zero": zero, "bits": bits})


@lru_cache(maxsize=16)
def _zero(bits: int) -> Scalar:
    """Zero in a context of its own, with this precision."""
    import mpmath  # slow to import

    context = mpmath.MPContext()
    context.prec = bits
    return context.zero
