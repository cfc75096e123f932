"""DIRECT (Gonnet, 2010, Algorithm 3): finds c_n, subtracts c_n·p_n from the values, and repeats.

At step i, ℓ^(i) holds the Lagrange polynomials of the nodes x_0…x_{i−1}, evaluated at x_i. Then
c_i = (ℓ·f − f_i)/(ℓ·p_i − p_i(x_i)), with f and p_i taken at those nodes. Its listing is
`interp.listings.direct`.
"""

import numpy as np

from ..arrays import Array
from ..mpfr_switch import on_mpfr
from ..recurrence import next_value
from ..switch import twinned
from ..vectors import dot, full, rescale, scale


def step(packed: Array, i: int) -> Array:
    """A view of step i's i entries in a triangle, packed in the order of use: i = n first."""
    start = len(packed) - i * (i + 1) // 2  # steps i down to 1 fill the end
    return packed[start : start + i]


@twinned
@on_mpfr
def direct_set_up(x: Array, recurrence: Array) -> tuple[Array, Array]:
    """The part of DIRECT that needs no f: each ℓ^(i), p_i at x_0…x_{i−1}, and c_i's denominator."""
    alpha, beta, gamma = recurrence
    n = len(x) - 1
    triangles = np.empty((2, n * (n + 1) // 2), x.dtype)
    ells, ps = triangles
    denominators = full(x, n + 1, value=1)
    w = full(x, n + 1, value=1)
    p = full(x, n + 1, value=1)
    before = full(x, n + 1, value=0)

    for i in range(1, n + 1):
        # p becomes p_i at every node, and `before` becomes p_{i−1}.
        following = next_value(x, p, before, alpha[i - 1], beta[i - 1], gamma[i - 1])
        before = p
        p = following
        step(ps, i)[:] = p[:i]

        # w[j] becomes (x_j − x_0)…(x_j − x_{i−1}) for j ≥ i. Only the ratio w_i/w_{i−1} is needed,
        # so w_{i−1} is rescaled along with them.
        w[i:] *= x[i:] - x[i - 1]
        factor = rescale(w[i:])
        scale(w[i - 1 : i], factor)
        w_ratio = w[i] / w[i - 1]

        # The tables need the product with the ratio first, and the division by x_i − x_j last.
        ell = step(ells, i)
        ell_before = step(ells, i - 1)
        ell[:-1] = -ell_before * w_ratio
        ell[-1] = w_ratio
        ell /= x[i : i + 1] - x[:i]

        denominators[i] = dot(ell, p[:i]) - p[i]
    return triangles, denominators


@twinned
@on_mpfr
def direct_apply(f: Array, triangles: Array, denominators: Array) -> Array:
    """The coefficients for each row of `f`, from the set-up."""
    ells, ps = triangles
    c = f.copy()  # c_i overwrites f_i, which is not needed again

    # The loop stops before i = 0: since p_0 = 1, what is left of f_0 is c_0.
    for i in reversed(range(1, len(denominators))):
        extrapolated = dot(c[:, :i], step(ells, i))
        c[:, i] = (extrapolated - c[:, i]) / denominators[i]
        c[:, :i] -= c[:, i, None] * step(ps, i)
    return c


@on_mpfr
def direct(x: Array, f: Array, recurrence: Array) -> Array:
    """The interpolant's coefficients for each row of `f`, in O(n²) time and memory."""
    triangles, denominators = direct_set_up(x, recurrence)
    return direct_apply(f, triangles, denominators)
