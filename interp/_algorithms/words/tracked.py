"""Tracked arrays: extended-precision numbers, each with a drift, a signed sample of its error.

A number is the unevaluated sum of its words, which are two or four floats, or one mpmath number.
Each operation passes the drift on to first order, with its sign, so that it cancels where true
errors would. `rounded` adds a pseudo-random rounding error, as in Vignes' stochastic arithmetic.

That error is the number itself, scaled down to the roundoff, with its sign and significand
scrambled by its index and by its drift. So results are reproducible; equal neighbours get
different errors, which their difference cannot cancel; and a number that is rounded again gets a
new error, since its drift has changed.

A product adds no error of its own, which would slow every loop. So each product in a sum needs a
factor that has been `rounded`, and that no other term shares: if the terms cancel, that factor's
drift stands for the product's rounding error. An input is no such factor until it is `rounded`.
"""

from collections.abc import Iterator, Sequence
from types import EllipsisType
from typing import ClassVar, Self, TypeAlias

import numpy as np

from ..arrays import Array, Scalar

Words: TypeAlias = Sequence[Array]
Index: TypeAlias = int | slice | EllipsisType | Array | None

# Below this size the last words underflow, so errors stop shrinking with the number.
_UNDERFLOW_SIZE = 2.0**-810
# These are all the bits of a float except its exponent.
_SIGN_AND_FRACTION = np.uint64(0x800F_FFFF_FFFF_FFFF)
# Shifting a key by this many bits drops its sign and exponent, and leaves its 52 others on top.
_SIGN_AND_EXPONENT_BITS = np.uint64(12)
# Indices come in pages of this size. The random bits for one page make a table that stays in cache.
_PAGE = 512


def _random_bits(seeds: Array) -> Array:
    """A pseudo-random 64-bit integer for each seed, the same on every machine.

    The multipliers are SplitMix64's constants.
    """
    state = seeds.astype(np.uint64)
    for multiplier in (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB):
        state *= np.uint64(multiplier)
        state ^= state >> np.uint64(31)
    return state


def signs(count: int) -> Array:
    """Pseudo-random numbers of size 1/2 to 3/2, with either sign."""
    top_22_bits = _random_bits(np.arange(1, count + 1)) >> np.uint64(64 - 22)
    uniform = top_22_bits * 2.0**-21 - 1  # in [−1, 1)
    return np.asarray(uniform + np.copysign(0.5, uniform))


# The random bits of each place in a page. Only 32 are kept, since the C++ table stores no more.
_IN_PAGE = _random_bits(np.arange(1, _PAGE + 1)) << np.uint64(32)


def _index_bits(count: int) -> Array:
    """Random bits for each index: those of its place in a page, mixed with those of the page.

    They must have no period, or the errors of equal numbers that far apart would cancel.
    """
    if count <= _PAGE:  # the bits of page 0 are all zero
        return _IN_PAGE[:count]
    of_pages = _random_bits(np.arange(count // _PAGE + 1))
    return np.ravel(of_pages[:, None] ^ _IN_PAGE)[:count]


def scrambled(values: Array, keys: Array) -> Array:
    """Floats with new signs and significands: from 52 bits of a key, and the last axis's index."""
    if values.shape:
        by_index = _index_bits(values.shape[-1])
    else:
        by_index = _IN_PAGE[0]  # a single number counts as index 0

    flips = (by_index ^ (keys << _SIGN_AND_EXPONENT_BITS)) & _SIGN_AND_FRACTION
    flipped = values.view(np.uint64) ^ flips
    return np.asarray(flipped.view(float))


class Tracked:
    """An array of tracked numbers. The first axis of `parts` runs over the words, then the drift.

    Sums are not normalised until they are multiplied or `rounded`, which saves a third of the work.
    Only a whole array is marked as such a sum, not single entries. So a sum must be `rounded`
    before it is assigned into an array that will be multiplied.
    """

    __slots__ = ("_is_sum", "parts")
    __array_ufunc__ = None  # NumPy must not take it for a sequence

    dtype: ClassVar[np.dtype[np.generic]] = np.dtype(float)
    zero: ClassVar[tuple[Scalar, ...]]  # the parts of 0
    bits: ClassVar[int]  # relative rounding errors are below 2^−bits

    def __init__(self, parts: Array, is_sum: bool = False) -> None:
        self.parts = parts
        self._is_sum = is_sum

    @classmethod
    def of(cls, values: Array) -> Self:
        """Floats as exact numbers of this kind."""
        parts = np.zeros((len(cls.zero), *values.shape))
        parts[0] = values
        return cls(parts)

    @classmethod
    def power(cls, exponent: int) -> Scalar:
        """A power of two, of the drift's type."""
        return 2.0**exponent

    @property
    def first(self) -> Array:
        """The first words: the values, to working precision."""
        return self.parts[0, ...]

    @property
    def drift(self) -> Array:
        """The samples of the errors."""
        return self.parts[-1, ...]

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the array of numbers, without the axis of their parts."""
        return tuple(self.parts.shape[1:])

    def __len__(self) -> int:
        return int(self.parts.shape[1])

    def __iter__(self) -> Iterator[Self]:
        for i in range(len(self)):
            yield self[i]

    def __getitem__(self, index: Index | tuple[Index, ...]) -> Self:
        indices = index if isinstance(index, tuple) else (index,)
        return type(self)(self.parts[:, *indices], self._is_sum)

    def __setitem__(self, index: Index | tuple[Index, ...], new: Self) -> None:
        for part, new_part in zip(self.parts, new.parts, strict=True):
            part[index] = new_part

    def copy(self) -> Self:
        """The same numbers in memory of their own."""
        return type(self)(self.parts.copy(), self._is_sum)

    def __neg__(self) -> Self:
        return type(self)(-self.parts, self._is_sum)

    # In the operators, a and b are the operands' parts: a[0] is the first word, a[-1] the drift.

    def __add__(self, other: Self) -> Self:
        a, b = self._operands(other)
        words = self._sum(a, b)
        drift = a[-1] + b[-1]
        return self._joined(words, drift, is_sum=True)

    def __sub__(self, other: Self) -> Self:
        return self + -other

    def __mul__(self, other: Self) -> Self:
        left = self._as_factor()
        right = other._as_factor()
        a, b = left._operands(right)
        words = self._product(a, b)
        drift = a[-1] * b[0] + b[-1] * a[0]  # the product rule
        return self._joined(words, drift)

    def __truediv__(self, other: Self) -> Self:
        a, b = self._operands(other._as_factor())
        reciprocal = self._reciprocal(b[0])
        words = self._quotient(a, b, reciprocal)

        value = words[0]
        if len(words) > 1:
            # If the dividend is a sum that has cancelled, the quotient is in the second word.
            value = words[0] + words[1]
        drift = (a[-1] - b[-1] * value) * reciprocal  # the quotient rule
        return self._joined(words, drift, is_sum=self._is_sum)

    def normalised(self) -> Self:
        """The same numbers, with each first word their nearest float."""
        words = self._normalised(tuple(self.parts))
        return self._joined(words, drift=self.parts[-1])

    def rounded(self) -> Self:
        """The same numbers, normalised, and with one rounding error added to the drift."""
        result = self.normalised()
        result.drift[...] += result.roundoff()
        return result

    @np.errstate(invalid="ignore")  # a scrambled infinity is NaN
    def roundoff(self) -> Array:
        """A pseudo-random rounding error for each number."""
        keys = self.drift.view(np.uint64)
        return scrambled(self.first + _UNDERFLOW_SIZE, keys) * 2.0**-self.bits

    def _as_factor(self) -> Self:
        """These numbers in the form that a product or a divisor needs, which is normalised."""
        if self._is_sum:
            return self.normalised()
        return self

    def _joined(self, words: Words, drift: Array, is_sum: bool = False) -> Self:
        """Numbers of this kind, from their words and their drift."""
        parts = np.array((*words, drift), self.dtype)
        return type(self)(parts, is_sum)

    def _operands(self, other: Self) -> tuple[Words, Words]:
        """The parts of both operands."""
        return tuple(self.parts), tuple(other.parts)

    # The methods below are the arithmetic of the words, without the drift. Subclasses with several
    # words override them. In a quotient, `reciprocal` is that of b's first word.

    @staticmethod
    def _sum(a: Words, b: Words) -> Words:
        return (a[0] + b[0],)

    @staticmethod
    def _product(a: Words, b: Words) -> Words:
        return (a[0] * b[0],)

    @staticmethod
    def _reciprocal(word: Array) -> Array:
        return 1 / word

    @staticmethod
    def _quotient(a: Words, b: Words, reciprocal: Array) -> Words:
        return (a[0] * reciprocal,)

    @staticmethod
    def _normalised(a: Words) -> Words:
        return (a[0],)
