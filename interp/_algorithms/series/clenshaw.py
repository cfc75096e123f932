"""Clenshaw's recurrence: on numbers to evaluate, and on polynomials to change basis and domain.

It runs from k = n down, and b_0 is Σ c_k·p_k(x):
b_k = c_k − (γ_{k+1}/α_{k+1})·b_{k+2} + ((x + β_k)/α_k)·b_{k+1}
"""

from ..arrays import Array
from ..mpfr_switch import on_mpfr
from ..recurrence import multiply
from ..switch import twinned
from ..vectors import rescale, rounded, scale
from ..words import Tracked


@twinned
def clenshaw(x: Array, c: Array, divided: Array, out: Array) -> None:
    """out[row, i] ← Σ c[row, k]·p_k(x_i). `divided` has the rows 1/α, β and γ/α."""
    over_alpha, beta, gamma_over_alpha = divided
    n = c.shape[1] - 1
    # NumPy's scalars are several times as fast as short arrays.
    t = x[0] if len(x) == 1 else x

    for row, c_row in enumerate(c):
        near = c_row[n]  # b_{k+1}
        far = None  # b_{k+2}, which the first step lacks
        for k in reversed(range(n)):
            if far is None:
                rest = c_row[k]
            else:
                # `far` stands first: mpmath is slow with its number on the left of an array.
                rest = far * -gamma_over_alpha[k + 1] + c_row[k]
            far = near
            near = ((t + beta[k]) * over_alpha[k]) * near + rest
        out[row] = near


@twinned
@on_mpfr
def substitute(c: Tracked, line: Tracked, source: Tracked, target: Tracked) -> Tracked:
    """Re-expand Σ c_k·p_k(slope·y + offset) in another basis in y; `line` is (slope, offset).

    This is Clenshaw's recurrence on polynomials in y. `source` and `target` are the recurrences
    of the old basis and of the new.
    """
    slope, offset = line
    n = c.shape[1] - 1
    alpha, beta, gamma = source[:, :n]
    # In terms of y, the factor x + β_k is slope·(y − roots[k]).
    roots = rounded((beta + offset) / -slope)

    result = c.copy()
    for c_row in result:  # each row is a view, which its new coefficients overwrite
        factor = rescale(c_row)

        b = c_row[n:]
        near = c_row[:0]  # b_{n+1} is zero, and so has no coefficients.
        for k in reversed(range(n)):
            far = near  # b_{k+2}/α_{k+1}
            near = rounded(b / alpha[k])  # b_{k+1}/α_k
            b = multiply(near, roots[k], target) * slope
            if k < n - 1:
                b[: len(far)] -= far * gamma[k + 1]
            b[0] += c_row[k]
            b = rounded(b)

        c_row[:] = b
        scale(c_row, 1 / factor)
    return result
