"""Tests whether a result is exactly zero, which no precision can show.

Each test evaluates a polynomial in the exact inputs modulo two primes near 2^31. A true zero always
passes. Any other number passes with a chance near 2^−61, and only numbers that are lost in their
own rounding errors are tested at all.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache

import numpy as np

from ..._algorithms.arrays import Array
from ..._algorithms.words import Tracked
from ..._numbers.rationals import Ratio, to_ratio

# Three products of residues fit in an int64. A prime that divides a denominator is passed over.
_PRIMES = (1_700_000_009, 1_700_000_021, 1_700_000_059, 1_700_000_063)
_LIKE_ZERO = 1024  # a number below this many times its drift may be an exact zero


def are_like_zero(numbers: Tracked) -> Array:
    """Which numbers are lost in their drift, the running sample of their error."""
    return np.asarray(abs(numbers.first) <= abs(numbers.drift) * _LIKE_ZERO, bool)


def zero_weights(t: list[Ratio], moments: Array, recurrence: list[list[Ratio]]) -> Array:
    """For each row of moments L(p_k), which weights of the transposed system on the nodes t are 0.

    Weight j is a multiple of L(∏(x − t_i) over i ≠ j), which is Σ_k L(π_k)·∏(t_j − t_i) over i > k,
    for the Newton polynomials π_k = (x − t_0)…(x − t_{k−1}).
    """

    def numerators(p: int) -> Array:
        nodes, alpha, beta, gamma = (_of_ratios(row, p) for row in (t, *recurrence))
        s = np.zeros((len(moments), len(t) + 1), np.int64)  # s[:, j + 1] is L(π_k·p_j)
        s[:, 1 : moments.shape[1] + 1] = _residues(moments, p)
        result = s[:, 1:2].repeat(len(t), axis=1)
        for k in range(1, len(t)):
            m = len(t) - k
            roots = (beta[:m] + nodes[k - 1]) % p
            new = s[:, 2 : m + 2] * alpha[:m] - s[:, 1 : m + 1] * roots + s[:, :m] * gamma[:m]
            s[:, 1 : m + 1] = new % p
            result = (result * (nodes - nodes[k]) + s[:, 1:2]) % p
        return result

    return _vanishes(numerators)


def zero_fits(x: Array, w: Array, f: Array, count: int) -> Array:
    """Which rows of values have the least-squares polynomial 0: Σ w²·f·x^k = 0 for k < count."""

    def sums(p: int) -> Array:
        nodes, summands = _residues(x, p), _residues(w, p) ** 2 % p * _residues(f, p) % p
        found = summands.sum(axis=1) % p
        for _ in range(count - 1):
            summands = summands * nodes % p
            found |= summands.sum(axis=1) % p
        return np.asarray(found)

    return _vanishes(sums)


def zero_residuals(x: Array, f: Array, count: int) -> Array:
    """Which rows of values lie on a polynomial with `count` coefficients. Nodes may repeat.

    Then their divided differences of that order vanish. Those are kept as fractions.
    """

    def numerators(p: int) -> Array:
        nodes, above, below = _residues(x, p), _residues(f, p), np.ones(len(x), np.int64)
        for _ in range(count):
            j = below.argmax()  # a node that has not been used, even as a repeat
            above = (above * below[j] - above[:, j, None] * below) % p
            below = below * (nodes - nodes[j]) % p
        return np.asarray(above.any(axis=1))

    return _vanishes(numerators)


def _vanishes(modulo: Callable[[int], Array]) -> Array:
    found = []
    for p in _PRIMES:
        with suppress(ValueError):  # a denominator has no inverse
            found.append(modulo(p) == 0)
        if len(found) == 2:
            break
    return np.asarray(np.all(found, axis=0))


def _residues(exact: Array, p: int) -> Array:
    if exact.dtype.hasobject:
        return _of_ratios(map(to_ratio, exact.flat), p).reshape(exact.shape)
    fractions, exponents = np.frexp(exact)
    return np.asarray((fractions * 2.0**53).astype(np.int64) % p * _powers(p)[exponents] % p)


def _of_ratios(ratios: Iterable[Ratio], p: int) -> Array:
    return np.array([above * pow(below, -1, p) % p for above, below in ratios], np.int64)


@cache
def _powers(p: int) -> Array:
    """2^(e − 53) modulo p, at each index e that is the exponent of a float; negative ones wrap."""
    return np.array([pow(2, e - 53, p) for e in (*range(1025), *range(-1074, 0))], np.int64)
