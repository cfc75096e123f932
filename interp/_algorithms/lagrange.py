"""Weights for derivatives from Lagrange's form, each with a small error relative to its own terms.

The weight of node x_j for the m-th derivative at z is m!·λ_j times the coefficient of t^m in
∏(z − x_i + t) over i ≠ j, where λ_j = 1/∏(x_j − x_i) is the barycentric weight. That product is one
partial product from the left times one from the right, each cut off after t^m. So a row takes
O(n·m), and divides by nothing (Sadiq and Viswanath, Math. Comp. 83, 2014, pp. 2403–2427).

The products leave the range of floats, so they are held as the wide numbers of `words/wide.py`. The
first axis of a wide array runs over a number's parts, of which one gives a bound for its error.
"""

import numpy as np

from .arrays import Array, Scalar
from .switch import twinned
from .words import wide

# The rows go in batches that hold about so many coefficients of partial products, to limit memory.
_BATCH_ENTRIES = 2**18


@twinned
def lagrange_weights(
    x: Array, which: Array, z: Array, m: int, factor: Array, out: Array
) -> tuple[Array, Scalar]:
    """out[r] ← the weights at z[r] on the nodes x[:, which[r]], with the wide `factor` for m!.

    Each column of `x` is a stencil. A weight that is within its error bound of zero is set to zero.

    Returns
    -------
    doubts
        For each row, 1 if its error bounds may exceed roundoff in norm, and otherwise 0.
    least
        The least size of any weight that is not set to zero.
    """
    count = len(x)
    # Each step adds an error of at most 2^−103 times the bound, and the λ_j take as many steps.
    tolerance = (count + m + 4) * 2.0**-102
    # The 2-norm of the errors is at most their sum, and that of the weights is at least
    # Σ|w|/√count. So a row is right to 2^−55 in norm if Σ bounds·strictness ≤ Σ|w|.
    strictness = tolerance * np.sqrt(count) * 2.0**55
    scales = _barycentric_scales(x, factor)

    doubts = np.empty(len(z))
    least = np.inf
    batch_size = _BATCH_ENTRIES // (count * (m + 1)) + 1
    for start in range(0, len(z), batch_size):
        rows = slice(start, start + batch_size)
        stencils = which[rows]
        d = wide.difference(z[rows], x[:, stencils])
        taylor = _taylor_coefficients(d, m)
        high, low, exponent, bound = wide.times(taylor, scales[:, :, stencils])

        nearest = high + low
        is_zero = abs(nearest) <= tolerance * bound
        weights = np.where(is_zero, 0, wide.as_float(nearest, exponent))
        out[rows] = weights.T

        # Python's `sum` adds in order. The twin goes from the last node to the first.
        bound_sums = sum(wide.as_float(bound, exponent)[::-1])
        weight_sums = sum(abs(weights[::-1]))
        is_accurate = bound_sums * strictness <= weight_sums
        doubts[rows] = ~is_accurate
        least = np.fmin.reduce(abs(weights[~is_zero]), initial=least)
    return doubts, least


def _barycentric_scales(x: Array, factor: Array) -> Array:
    """The wide `factor` times the barycentric weight λ_j, for each node of each stencil."""
    products = wide.of(np.ones(x.shape))
    # Each shift pairs every node with another one of its stencil.
    for shift in range(1, len(x)):
        gaps = wide.difference(x, np.roll(x, -shift, axis=0))
        products = wide.normalised(wide.times(products, gaps))
    return wide.normalised(wide.over(factor[:, None, None], products))


def _taylor_coefficients(d: Array, m: int) -> Array:
    """For each j, the coefficient of t^m in ∏(d_i + t) over i ≠ j.

    The axes of `d` and of the result are the part, the node and the row. Those of a polynomial in t
    are the part, the power of t and the row.
    """
    _, count, row_count = d.shape
    one = _polynomial_one(m, row_count)

    # Going up the nodes, keep each partial product from the left: left[j] is that over i < j.
    left = [one]
    for j in range(count - 1):
        left.append(_times_linear(left[j], d[:, j]))

    # Going down, multiply each of them by the partial product from the right, over i > j.
    taylor = np.empty_like(d)
    right = one
    for j in reversed(range(count)):
        taylor[:, j] = _coefficient_of_product(left[j], right, m)
        right = _times_linear(right, d[:, j])
    return taylor


def _polynomial_one(m: int, row_count: int) -> Array:
    """The coefficients of the polynomial 1, up to t^m, for each row."""
    coefficients = np.zeros((m + 1, row_count))
    coefficients[0] = 1
    return wide.of(coefficients)


def _times_linear(p: Array, d: Array) -> Array:
    """The coefficients of p(t)·(d + t), without the highest."""
    product = wide.times(p, d[:, None])
    product[:, 1:] = wide.plus(product[:, 1:], p[:, :-1])
    return wide.normalised(product)


def _coefficient_of_product(left: Array, right: Array, m: int) -> Array:
    """The coefficient of t^m in left(t)·right(t)."""
    terms = wide.times(left, right[:, ::-1])
    coefficient = terms[:, 0]
    for k in range(1, m + 1):
        coefficient = wide.plus(coefficient, terms[:, k])
    return coefficient
