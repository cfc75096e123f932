"""Least squares by polynomials q_k that are orthogonal on the weighted nodes (Forsythe, 1957).

The numbers are tracked: each carries a drift, a first-order sample of its error. The vector v holds
w·q_k at the nodes.

A tracked number's `.first` is its value to working precision, and `rounded` adds one rounding error
to its drift.
"""

import math

import numpy as np

from ..arrays import Array
from ..mpfr_switch import on_mpfr
from ..recurrence import next_value
from ..switch import twinned
from ..vectors import add_multiple, dot, full, range_factor, rounded, scale, total
from ..words import Tracked


@twinned
@on_mpfr
def forsythe(
    one: Tracked,
    t: Array | Tracked,
    w: Array | Tracked,
    f: Array | Tracked,
    count: int,
    with_residuals: bool,
) -> tuple[Tracked, Tracked, Tracked, Tracked]:
    """Fit each row of `f` by q_0 … q_{count−1}, in the arithmetic of `one`. Floats count as exact.

    The nodes are `t`, and their weights are `w`. The twin returns a plain tuple, so this does too.

    Returns
    -------
    d
        The coefficients of each row's fit p = Σ d_k·q_k.
    recurrence
        The rows α, β and γ of the recurrence of the q_k.
    norms
        Each ‖w·q_k‖².
    residual_norms
        Each row's ‖w·(f − p)‖², which is left at 0 unless `with_residuals`.
    """
    t = _as_tracked(t, one)
    w = _as_tracked(w, one)
    weighted_f = _as_tracked(f, one) * w

    d = full(one, (len(f), count), value=0)
    norms = full(one, count, value=0)
    recurrence = full(one, (3, count), value=0)
    alpha, beta, gamma = recurrence

    # Start from q_0 = 1 and q_{−1} = 0, and from the fit p = 0.
    v = rounded(w)
    before = full(one, len(w), value=0)
    residuals = weighted_f

    factor = 1.0  # 1/α_{k−1}
    for k in range(count):
        if k > 0:
            following = rounded((t + beta[k - 1]) * v - before * gamma[k - 1])
            scale(following, factor)
            before, v = v, following

        # Stieltjes' formulas make q_{k+1} orthogonal to q_k and to q_{k−1}.
        squares = _squared(v)
        norms[k] = rounded(total(squares))
        beta[k] = rounded(-dot(squares, t) / norms[k])
        if k > 0:
            gamma[k] = rounded(norms[k] / norms[k - 1] * alpha[k - 1])

        # α_k is free. As a power of two, it keeps v in range and changes no digit. mpmath's numbers
        # cannot leave their range, so for them it stays 1.
        if not one.dtype.hasobject:
            factor = range_factor(math.sqrt(abs(norms.first[k])))
        alpha[k] = one.of(np.array(1 / factor))

        # Project the data on q_k.
        d[:, k] = rounded(dot(weighted_f, v) / norms[k])
        if with_residuals:
            residuals = add_multiple(residuals, -d[:, k], v)

    if with_residuals:
        residual_norms = total(_squared(residuals))
    else:
        residual_norms = full(one, len(f), value=0)
    return d, recurrence, norms, residual_norms


def _as_tracked(v: Array | Tracked, one: Tracked) -> Tracked:
    """`v` in the arithmetic of `one`. Floats become exact numbers."""
    if isinstance(v, Tracked):
        return v
    return one.of(v)


def _squared(v: Tracked) -> Tracked:
    """v², with drift² added to its drift: where v has cancelled to 0, that is the whole error."""
    square = v * v
    square.drift[...] += v.drift * v.drift
    return square


@on_mpfr
def covariance(q: Tracked, norms: Tracked) -> Tracked:
    """Σ q_k·q_kᵀ/norms_k, where q_k is row k of `q`, and has the degree k."""
    over_norms = rounded(q / norms[:, None])

    result = full(q, q.shape, value=0)
    for k in range(len(q)):
        nonzero = slice(k + 1)  # q_k has k + 1 coefficients
        corner = result[nonzero, nonzero]
        result[nonzero, nonzero] = add_multiple(corner, over_norms[k, nonzero], q[k, nonzero])
    return result


@on_mpfr
def variances(t: Tracked, recurrence: Tracked, norms: Tracked) -> Tracked:
    """Σ q_k(t)²/norms_k at each point: a sum in which nothing cancels."""
    q = full(t, len(t), value=1)
    before = full(t, len(t), value=0)

    result = rounded(q / norms[0])
    for k in range(1, len(norms)):
        alpha, beta, gamma = recurrence[:, k - 1]
        following = rounded(next_value(t, q, before, alpha, beta, gamma))
        before, q = q, following
        result = rounded(result + _squared(q) / norms[k])
    return result
