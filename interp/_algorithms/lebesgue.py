"""The Lebesgue function Σ|ℓ_i|: how much interpolation amplifies errors in the values.

It is evaluated in barycentric form. The nodes `x` are ascending, and `weights` are the magnitudes
of their barycentric weights, up to a common factor.
"""

import math

import numpy as np

from .arrays import Array, Scalar
from .switch import twinned
from .vectors import total

# So many differences are multiplied between rescalings. So few cannot overflow.
_BLOCK_SIZE = 8
# A padding node is so distant that its differences from all nodes round alike.
_FAR_NODE = 2.0**110
# Adding this keeps a product that underflows from giving an infinite weight.
_LEAST_PRODUCT = 2.0**-1000
# The nodes are scaled up by at most this power of two, so that the factor itself is finite.
_LONGEST_SHIFT = 1000


@twinned
def barycentric_weights(x: Array) -> Array:
    """1/∏|x_i − x_j| over j ≠ i, scaled so that the largest is near 1. Binary64 only."""
    # Scale the nodes by a power of two to a width near 1. Halving first avoids an overflow.
    _, width_exponent = math.frexp(x[-1] / 2 - x[0] / 2)
    scaled = x * 2.0 ** min(-width_exponent, _LONGEST_SHIFT)

    # Pad to whole blocks. The padding scales every product by the same factor.
    padding = [_FAR_NODE] * (-len(x) % _BLOCK_SIZE)
    padded = np.append(scaled, padding)

    # The products leave the range of floats, so each is kept as a mantissa and an exponent.
    mantissas = np.ones(len(x))
    exponents = np.zeros(len(x), np.int32)
    for start in range(0, len(x), _BLOCK_SIZE):
        gaps = scaled - padded[start : start + _BLOCK_SIZE, None]
        # A node inside the block leaves out its difference from itself.
        np.fill_diagonal(gaps[:, start:], 1)
        products = mantissas * abs(gaps.prod(axis=0)) + _LEAST_PRODUCT
        mantissas, shifts = np.frexp(products)
        exponents += shifts

    return np.asarray(np.ldexp(1 / mantissas, exponents.min() - exponents))


def lagrange_at(x: Array, j: int, point: Scalar) -> Scalar:
    """|ℓ_j(point)|, where ℓ_j is the Lagrange polynomial of node j."""
    others = np.delete(x, j)
    return abs(np.prod((others - point) / (others - x[j])))


def at_worst_gap(x: Array, weights: Array) -> Scalar:
    """An O(n) estimate of the Lebesgue constant, from below.

    It is Σ|ℓ_i| midway between the two neighbours where the node polynomial should be largest.
    """
    gaps = x[1:] - x[:-1]
    smaller_weights = np.minimum(weights[1:], weights[:-1])
    are_positive = (gaps > 0) & (smaller_weights > 0)
    if not are_positive.all():
        # Two nodes coincide, or a weight has underflowed.
        return math.inf
    if len(x) < 3:
        # Between two nodes, the ℓ_i are positive and add up to 1.
        return 1.0

    # Within a gap, |∏(t − x_i)| is about the gap over the smaller weight at its ends.
    heights = gaps / smaller_weights
    j = int(np.argmax(heights))
    half_gap = gaps[j] / 2
    point = x[j] + half_gap

    # Each |ℓ_i(point)| is weights[i]/|x_i − point| times one common factor, which ℓ_j gives.
    barycentric_sum = total(weights / abs(x - point))
    return barycentric_sum * lagrange_at(x, j, point) * half_gap / weights[j]


@twinned
def spread(nodes: Array, ascending: Array) -> tuple[Array, Array, Scalar]:
    """The sorted nodes, their barycentric weights, and an estimate of their Lebesgue constant."""
    x = nodes[ascending]
    weights = barycentric_weights(x)
    return x, weights, at_worst_gap(x, weights)
