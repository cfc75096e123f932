"""Double-double arithmetic, after Dekker: a number is the unevaluated sum of two floats.

Errors are of order u² relative to the operands, not to the result, which is enough for BP/H.
"""

from ..arrays import Array
from .exact import two_product, two_sum
from .tracked import Tracked, Words


class TwoWords(Tracked):
    """Numbers that are the sum of a high word and a low word."""

    __slots__ = ()
    zero = (0.0, 0.0, 0.0)  # two words, and the drift: a sample of the error
    bits = 103

    @staticmethod
    def _sum(a: Words, b: Words) -> Words:
        high, error = two_sum(a[0], b[0])
        return high, error + (a[1] + b[1])

    @staticmethod
    def _product(a: Words, b: Words) -> Words:
        high, error = two_product(a[0], b[0])
        return high, error + (a[0] * b[1] + a[1] * b[0])

    @staticmethod
    def _quotient(a: Words, b: Words, reciprocal: Array) -> Words:
        """a/b by two steps of long division."""
        high = a[0] * reciprocal
        product, error = two_product(high, b[0])
        remainder = (((a[0] - product) - error) + a[1]) - high * b[1]
        return high, remainder * reciprocal

    @staticmethod
    def _normalised(a: Words) -> Words:
        """Dekker's fast two-sum, which makes the first word the rounded sum of both."""
        high = a[0] + a[1]
        return high, a[1] - (high - a[0])
