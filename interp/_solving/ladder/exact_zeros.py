"""Tests whether a result is exactly zero, which no precision can show.

Each test evaluates a polynomial in the exact inputs modulo two primes near 2^31. A true zero always
passes. Any other number passes with a chance near 2^−61, and only numbers that are lost in their
own rounding errors are tested at all.
"""

from collections.abc import Callable, Iterable
from functools import cache

import numpy as np

from ..._algorithms.arrays import Array
from ..._algorithms.words import Tracked
from ..._numbers.rationals import Ratio, to_ratio

# Three products of residues fit in an int64. A prime that divides a denominator is passed over.
_PRIMES = (1_700_000_009, 1_700_000_021, 1_700_000_059, 1_700_000_063)
_PRIMES_PER_TEST = 2
_LIKE_ZERO = 1024  # a number below this many times its drift may be an exact zero

# The format of a float64.
_MANTISSA_BITS = 53
_LEAST_EXPONENT, _GREATEST_EXPONENT = -1074, 1024


def are_like_zero(numbers: Tracked) -> Array:
    """Which numbers are lost in their drift, the running sample of their error."""
    sizes = abs(numbers.first)  # a number's first word is its value, to working precision
    return np.asarray(sizes <= abs(numbers.drift) * _LIKE_ZERO, bool)


def zero_weights(t: list[Ratio], moments: Array, recurrence: list[list[Ratio]]) -> Array:
    """For each row of moments L(p_k), which weights of the transposed system on the nodes t are 0.

    Weight j is a multiple of L(∏(x − t_i) over i ≠ j), which is Σ_k L(π_k)·∏(t_j − t_i) over i > k,
    for the Newton polynomials π_k = (x − t_0)…(x − t_{k−1}).
    """

    count = len(t)

    def numerators(p: int) -> Array:
        nodes = _of_ratios(t, p)
        alpha, beta, gamma = (_of_ratios(row, p) for row in recurrence)

        # At step k, mixed[:, j + 1] is the mixed moment L(π_k·p_j). Column 0 is for p_{−1} = 0.
        mixed = np.zeros((len(moments), count + 1), np.int64)
        mixed[:, 1 : moments.shape[1] + 1] = _residues(moments, p)
        sums = mixed[:, 1:2].repeat(count, axis=1)

        for k in range(1, count):
            # By the recurrence, (x − t)·p_j = α_j·p_{j+1} − (β_j + t)·p_j + γ_j·p_{j−1}.
            m = count - k
            shifted_beta = (beta[:m] + nodes[k - 1]) % p
            upper = mixed[:, 2 : m + 2] * alpha[:m]
            middle = mixed[:, 1 : m + 1] * shifted_beta
            lower = mixed[:, :m] * gamma[:m]
            mixed[:, 1 : m + 1] = (upper - middle + lower) % p

            # Horner's rule takes L(π_k) into the sums, for all the nodes at once.
            newton_moment = mixed[:, 1:2]
            sums = (sums * (nodes - nodes[k]) + newton_moment) % p
        return sums

    return _vanishes(numerators)


def zero_fits(x: Array, w: Array, f: Array, count: int) -> Array:
    """Which rows of values have the least-squares polynomial 0: Σ w²·f·x^k = 0 for k < count."""

    def any_sum(p: int) -> Array:
        """For each row, a number that is 0 only if all its sums are 0 modulo p."""
        nodes = _residues(x, p)
        squared_weights = _residues(w, p) ** 2 % p
        summands = squared_weights * _residues(f, p) % p

        # A bitwise OR of the sums is 0 only if each is, whereas adding them could cancel modulo p.
        set_bits = summands.sum(axis=1) % p
        for _ in range(count - 1):
            summands = summands * nodes % p
            set_bits |= summands.sum(axis=1) % p
        return np.asarray(set_bits)

    return _vanishes(any_sum)


def zero_residuals(x: Array, f: Array, count: int) -> Array:
    """Which rows of values lie on a polynomial with `count` coefficients. Nodes may repeat.

    Then their divided differences of that order vanish. Those are kept as fractions, so that
    nothing is divided.
    """

    def any_difference(p: int) -> Array:
        """For each row, whether any of its divided differences is not 0 modulo p."""
        nodes = _residues(x, p)
        numerators = _residues(f, p)
        denominators = np.ones(len(x), np.int64)

        for _ in range(count):
            # A node that has been used has the denominator 0, and so have its repeats. Any
            # other node will do as the next, and the largest denominator finds one.
            j = denominators.argmax()
            # Each difference d_i becomes (d_i − d_j)/(x_i − x_j), up to a common factor.
            pivot_numerators = numerators[:, j, None]
            numerators = (numerators * denominators[j] - pivot_numerators * denominators) % p
            denominators = denominators * (nodes - nodes[j]) % p
        return np.asarray(numerators.any(axis=1))

    return _vanishes(any_difference)


def _vanishes(modulo: Callable[[int], Array]) -> Array:
    """Which entries of `modulo(p)` are 0 for both of the first two primes that can be used."""
    verdicts = []
    for p in _PRIMES:
        try:
            residues = modulo(p)
        except ValueError:  # p divides a denominator, which then has no inverse
            continue
        verdicts.append(residues == 0)
        if len(verdicts) == _PRIMES_PER_TEST:
            break
    return np.asarray(np.all(verdicts, axis=0))


def _residues(exact: Array, p: int) -> Array:
    """Exact numbers modulo p."""
    if exact.dtype.hasobject:
        ratios = map(to_ratio, exact.flat)
        return _of_ratios(ratios, p).reshape(exact.shape)

    # A float is a whole mantissa times 2^(exponent − 53).
    fractions, exponents = np.frexp(exact)
    mantissas = (fractions * 2.0**_MANTISSA_BITS).astype(np.int64)
    powers = _powers_of_two(p)[exponents]
    return np.asarray(mantissas % p * powers % p)


def _of_ratios(ratios: Iterable[Ratio], p: int) -> Array:
    """Fractions modulo p. Raises ValueError if p divides a denominator."""
    residues = [numerator * pow(denominator, -1, p) % p for numerator, denominator in ratios]
    return np.array(residues, np.int64)


@cache
def _powers_of_two(p: int) -> Array:
    """A table of 2^(e − 53) modulo p, to be indexed by any exponent e that `frexp` gives."""
    # The negative exponents come last, where negative indices find them.
    exponents = [*range(_GREATEST_EXPONENT + 1), *range(_LEAST_EXPONENT, 0)]
    return np.array([pow(2, e - _MANTISSA_BITS, p) for e in exponents], np.int64)
