"""The rungs: the extended precisions that a computation climbs until it is accurate enough.

They are two words (double-double), four words and mpmath. A number on a rung carries a drift, a
signed sample of its error. This module converts exact numbers to a rung, and rounds results back.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from .._algorithms.arrays import Array, Scalar
from .._algorithms.estimates import without_noise
from .._algorithms.words import FourWords, Tracked, TwoWords, multi
from .._algorithms.words.exact import two_sum
from .arithmetic import DOUBLE, MULTI, Arithmetic
from .lazy import mpmath
from .rationals import Ratio, as_int64, to_float, to_fraction, to_ratio

_NOISE_AROUND_ZERO = 8.0  # an accurate coefficient below this many times its drift becomes 0
_LOW_BITS = 2**11 - 1  # a mask: without its last 11 bits, an int64 fits in a float's 53
_FRACTION_BITS = 52  # those of a float's significand, after its leading 1


def in_two_words(integers: Array) -> tuple[Array, Array]:
    """Split int64 numbers into their nearest floats and the exact remainders."""
    high = (integers & ~_LOW_BITS).astype(float)
    low = (integers & _LOW_BITS).astype(float)
    return two_sum(high, low)


class Rung:
    """An arithmetic whose relative rounding errors are below 2^−bits."""

    def __init__(self, kind: type[Tracked]) -> None:
        self.kind = kind
        self.bits = kind.bits
        self.power = kind.power
        self.arithmetic = MULTI if kind.dtype.hasobject else DOUBLE  # of its words

    def track(self, exact: Array) -> Tracked:
        """Convert exact numbers to this rung."""
        if not exact.dtype.hasobject:
            return self.kind.of(exact)

        if self.arithmetic is DOUBLE:
            integers = as_int64(exact)
            if integers is not None:
                return self._from_int64(integers)

        ratios = [to_ratio(number) for number in exact.flat]
        return self.from_ratios(ratios, shape=exact.shape)

    def from_ratios(self, ratios: Sequence[Ratio], shape: tuple[int, ...] = (-1,)) -> Tracked:
        """Quotients of integers on this rung, with a drift unless one word holds them.

        The noise is a hash of the exact quotient. So two numbers that differ only past the last
        word get different drifts, and equal ones, whose true errors are equal, get the same.
        """
        split = self._in_mpmath if self.arithmetic is MULTI else self._in_words
        part_count = len(self.kind.zero)

        # Splitting is slow, so each distinct quotient is split once, into a row of the table.
        row_of = {ratio: row for row, ratio in enumerate(set(ratios))}
        table = np.array([split(p, q) for p, q in row_of], self.kind.dtype)
        table = table.reshape(-1, part_count)

        # `roundoff` draws its noise from a number's index and the significand of its drift. So each
        # inexact number gets its hash as that significand, and each stands at index 0 of an axis.
        hashes = [2.0**_FRACTION_BITS + hash(ratio) % 2**_FRACTION_BITS for ratio in row_of]
        table[:, -1] *= hashes  # the drift's place holds 1 if the number is inexact, or else 0
        distinct = self.kind(table.T[..., None])  # a view, so the next lines write to the table
        is_exact = distinct.drift == 0
        distinct.drift[...] = np.where(is_exact, distinct.drift, distinct.roundoff())

        rows = [row_of[ratio] for ratio in ratios]
        parts = table.T.take(rows, axis=1)
        return self.kind(parts.reshape(part_count, *shape))

    def adopt(self, tracked: Tracked) -> Tracked:
        """Convert finite numbers from any rung to this one, keeping their drift."""
        if type(tracked) is self.kind:
            return tracked

        to_fractions = np.frompyfunc(lambda part: to_fraction(part, "a word"), 1, 1)
        exact_parts = to_fractions(tracked.parts)
        values = exact_parts[:-1].sum(axis=0)
        drifts = exact_parts[-1]

        result = self.track(values)
        result.drift[...] += self.track(drifts).first  # a drift needs only the first word
        return result

    def rounded(self, rows: Tracked, arithmetic: Arithmetic, is_accurate: bool = True) -> Array:
        """Round to the caller's arithmetic. If `is_accurate`, entries that are noise become 0."""
        if is_accurate:
            first_words = without_noise(rows, _NOISE_AROUND_ZERO)
        else:
            first_words = rows.first.copy()

        if arithmetic is MULTI:
            # mpmath may hold more than one word does, so all words are summed, except for noise.
            words = np.where(first_words == 0, 0, rows.parts[:-1])
            words_by_entry = np.moveaxis(words, 0, -1).tolist()
            sums = [[mpmath.fsum(entry) for entry in row] for row in words_by_entry]
            return np.array(sums, object)
        if arithmetic is self.arithmetic:
            return first_words
        return arithmetic.cast(first_words)

    def _from_int64(self, integers: Array) -> Tracked:
        """Integers in the first two words, with a drift unless one word holds them."""
        high, low = in_two_words(integers)
        numbers = self.kind.of(high)
        needs_two_words = low != 0
        numbers.drift[...] = numbers.roundoff() * needs_two_words
        numbers.parts[1] = low
        return numbers

    def _in_words(self, p: int, q: int) -> list[Scalar]:
        """p/q as floats, then a flag in the drift's place: 0 if one word holds it, or else 1."""
        parts = list(self.kind.zero)
        word_count = len(parts) - 1
        for i in range(word_count):
            word = to_float(p, q)
            parts[i] = word
            if math.isinf(word):
                break

            # The next word approximates the exact remainder, p/q − r/s.
            r, s = word.as_integer_ratio()
            p, q = p * s - r * q, q * s
            if i == 0 and p == 0:
                return parts

        parts[-1] = 1.0
        return parts

    def _in_mpmath(self, p: int, q: int) -> list[Scalar]:
        """p/q in mpmath, then a flag in the drift's place: 0 if it is exact, or else 1."""
        zero, no_drift = self.kind.zero
        quotient = zero.context.fdiv(p, q)
        is_power_of_two = q & (q - 1) == 0
        if is_power_of_two and p.bit_length() <= self.bits:
            return [quotient, no_drift]
        return [quotient, no_drift + 1]


@lru_cache(maxsize=16)
def mpmath_rung(bits: int) -> Rung:
    """The rung of mpmath numbers whose relative rounding errors are below 2^−bits."""
    return Rung(multi(bits))


TWO_WORDS = Rung(TwoWords)
FOUR_WORDS = Rung(FourWords)
