"""Many right-hand sides of floats, laid out as callers have them: f[i, column].

The default method forms c = P⁻¹f, with P[i, k] = p_k(x_i) inverted in double-double. The product
uses the error-free splitting of Ozaki, Ogita, Oishi and Rump: each row of P⁻¹ and each column f is
split into a head and a tail. The head's entries are multiples of a power of two, the grid step,
about 2^−26 times the norm. So head·head is exact in any order of summation, and only products with
a tail are rounded.
"""

import numpy as np

from .arrays import Array
from .paper.direct import direct_apply
from .paper.downdate import back_substitute
from .recurrence import next_value
from .switch import twinned
from .vectors import full, rounded
from .words import Tracked

# A head's norm is at most about 2^26 grid steps. So by the Cauchy–Schwarz inequality, every partial
# sum in the dot product of two heads fits in a float's 53 bits.
_HEAD_BITS = 26
# Floats near this number are 1 apart, so adding it and subtracting it rounds to an integer.
_ROUNDING_SHIFT = 1.5 * 2.0**52


@twinned
def direct_columns(f: Array, order: Array, triangles: Array, denominators: Array, c: Array) -> None:
    """c ← DIRECT's coefficients for the columns of f[order]."""
    c[...] = direct_apply(f[order].T, triangles, denominators).T


@twinned
def screen_columns(f: Array, c: Array, picks: Array, at_picks: Array, weights: Array) -> Array:
    """A score for each column, which is positive if its growth or its residual may be too large.

    With the `weights` w, the score is Σ w_k·|c_k| + w_{n+1}·Σ|residuals| − Σ|f_i|. The residuals
    are taken at the three nodes with the indices `picks`, and at_picks[k] holds p_k at those nodes.
    """
    scores = np.zeros(f.shape[1], f.dtype)
    residuals = f[picks]
    for k in range(len(c)):
        scores += abs(c[k]) * weights[k] - abs(f[k])
        residuals -= at_picks[k, :, None] * c[k]

    residual_sum = _column_sums(abs(residuals))
    return np.asarray(scores + residual_sum * weights[-1])


@twinned
def inverse(x: Tracked, eta: Tracked, recurrence: Tracked) -> Tracked:
    """P⁻¹ in O(n²), from the coefficients `eta` of the node polynomial η(t) = ∏(t − x_i).

    Column j is the Lagrange polynomial q(t)/q(x_j), for q = η(t)/(t − x_j).
    """
    alpha, beta, gamma = recurrence
    count = len(x)
    q = back_substitute(eta[1:], x, recurrence)

    # Evaluate each column's polynomial at its own node.
    p = full(x, count, value=1)
    before = full(x, count, value=0)
    q_at_node = q[0]
    for k in range(count - 1):
        following = rounded(next_value(x, p, before, alpha[k], beta[k], gamma[k]))
        before, p = p, following
        q_at_node = rounded(q_at_node + q[k + 1] * p)

    reciprocals = rounded(full(x, count, value=1) / q_at_node)
    return q * reciprocals


@twinned
def split_columns(f: Array, out: Array) -> Array:
    """out ← the heads above the tails. Returns each column's norm, grid step and Σ|f_i|."""
    norms = np.sqrt(_column_sums(f * f))
    _, exponents = np.frexp(norms)
    has_grid = (norms > 0) & (norms < np.inf)
    steps = np.where(has_grid, np.ldexp(1.0, exponents - _HEAD_BITS), 0)

    shifts = steps * _ROUNDING_SHIFT
    heads = (f + shifts) - shifts
    tails = f - heads
    out[...] = np.vstack((heads, tails))

    sums = _column_sums(abs(f))
    return np.array([norms, steps, sums])


@twinned
def join_columns(exact: Array, small: Array, errors: Array, sizes: Array, c: Array) -> Array:
    """c ← exact + small, or 0 where that is within its error bound. Returns each column's ‖c‖².

    `exact` is the product of the heads, and `small` is the sum of the products with a tail. `sizes`
    comes from `split_columns`. `errors` has two rows, which bound the error in each c_k per unit of
    a column's norm, and per unit of its grid step.
    """
    per_norm, per_step = errors
    norms, steps, _ = sizes
    bounds = per_norm[:, None] * norms + per_step[:, None] * steps

    joined = exact + small
    c[...] = np.where(abs(joined) <= bounds, 0, joined)
    return _column_sums(joined * joined)


def _column_sums(a: Array) -> Array:
    """The sum of each column, from the top down as in the twins. NumPy's own may go pairwise."""
    return np.asarray(sum(a))
