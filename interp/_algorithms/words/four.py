"""Quad-double arithmetic, after Hida, Li and Bailey, with no branch so that loops vectorise.

A number is the unevaluated sum of four floats. Terms of like magnitude are summed together, and
their rounding errors go to the next word. Errors are of order u⁴ relative to the operands.
In the names, s_k is word k of a result, p is a rounded product, and e is a rounding error.
"""

from ..arrays import Array
from .exact import two_product, two_sum
from .tracked import Tracked, Words


class FourWords(Tracked):
    """Numbers whose every word is about u times the one before."""

    __slots__ = ()
    zero = (0.0, 0.0, 0.0, 0.0, 0.0)  # four words, and the drift: a sample of the error
    bits = 203

    @staticmethod
    def _sum(a: Words, b: Words) -> Words:
        s0, carry = two_sum(a[0], b[0])
        s1, e1, e2 = _three_sum(a[1], b[1], carry)
        partial, e3, e4 = _three_sum(a[2], b[2], e1)
        s2, e5 = two_sum(partial, e2)
        s3 = ((a[3] + b[3]) + (e3 + e4)) + e5
        return s0, s1, s2, s3

    @staticmethod
    def _product(a: Words, b: Words) -> Words:
        # The product a[i]·b[j] belongs to word i + j, and its error to the next.
        s0, s1, s2, s3 = _times_word(a, b[0])
        p01, e01 = two_product(a[0], b[1])
        p11, e11 = two_product(a[1], b[1])
        p02, e02 = two_product(a[0], b[2])

        s1, carry = two_sum(s1, p01)
        partial, e1, e2 = _three_sum(s2, p11, p02)
        s2, e3, e4 = _three_sum(partial, e01, carry)

        # The last word is summed in plain floats, since its errors are of order u⁴.
        errors = (e11 + e02) + ((e1 + e2) + (e3 + e4))
        last_products = (a[0] * b[3] + a[1] * b[2]) + a[2] * b[1]
        return s0, s1, s2, (s3 + errors) + last_products

    @staticmethod
    def _quotient(a: Words, b: Words, reciprocal: Array) -> Words:
        """a/b by long division."""
        rest = FourWords._normalised(a)
        q0, rest = _next_digit(rest, b, reciprocal)
        q1, rest = _next_digit(rest, b, reciprocal)
        q2, rest = _next_digit(rest, b, reciprocal)
        q3 = (rest[0] + rest[1]) * reciprocal
        return q0, q1, q2, q3

    @staticmethod
    def _normalised(a: Words) -> Words:
        """Carry down and then up, which separates the words even after cancellation."""
        s0, s1, s2, s3 = _carried_down(a)
        s2, s3 = two_sum(s2, s3)
        s1, s2 = two_sum(s1, s2)
        s0, s1 = two_sum(s0, s1)

        # If s0 and s1 have just cancelled, s2 may reach into the digits of s0. Gather the lower
        # words and add them once more, so that the first word alone can stand for the number.
        s1, rest = two_sum(s1, s2)
        s2, s3 = two_sum(rest, s3)
        s0, s1 = two_sum(s0, s1)
        return s0, s1, s2, s3


def _three_sum(a: Array, b: Array, c: Array) -> Words:
    """The rounded a + b + c, and the two rounding errors."""
    partial, first_error = two_sum(a, b)
    total, second_error = two_sum(partial, c)
    return total, first_error, second_error


def _carried_down(a: Words) -> Words:
    """The same number after one pass of two-sums, from the first word to the last."""
    s0, rest = two_sum(a[0], a[1])
    s1, rest = two_sum(rest, a[2])
    s2, s3 = two_sum(rest, a[3])
    return s0, s1, s2, s3


def _next_digit(rest: Words, b: Words, reciprocal: Array) -> tuple[Array, Words]:
    """One step of long division: a word of the quotient, and `rest` less that multiple of b."""
    digit = rest[0] * reciprocal
    difference = FourWords._sum(rest, _times_word(b, -digit))
    return digit, _carried_down(difference)


def _times_word(a: Words, b: Array) -> Words:
    """The product of four words and one float."""
    p0, e0 = two_product(a[0], b)
    p1, e1 = two_product(a[1], b)
    p2, e2 = two_product(a[2], b)
    s1, carry = two_sum(p1, e0)
    s2, e3, e4 = _three_sum(p2, e1, carry)
    return p0, s1, s2, a[3] * b + (e2 + (e3 + e4))
