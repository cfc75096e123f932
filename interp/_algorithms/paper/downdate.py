"""DEL (Gonnet, 2010, Algorithm 2): removes one node from an interpolant in O(n).

`eta` holds the coefficients η of the node polynomial ∏(t − x_i), up to a common factor. The
listing is `interp.listings.downdate`.
"""

from ..arrays import Scalar
from ..mpfr_switch import on_mpfr
from ..recurrence import multiply
from ..switch import twinned
from ..vectors import Numbers, add_multiple, full, rescale, rounded


def back_substitute(b: Numbers, x: Numbers, recurrence: Numbers) -> Numbers:
    """Solve the upper triangular system with the bands α_i, −(x + β_{i+1}) and γ_{i+2}.

    This divides by t − x the polynomial whose coefficients, from degree 1 up, are b. For a vector
    of x, the solutions are the columns.
    """
    alpha, beta, gamma = recurrence
    n = len(b) - 1
    x_shape: tuple[int, ...] = getattr(x, "shape", ())  # an mpmath number has no shape
    h = full(b, (n + 1, *x_shape), value=0)

    for i in range(n, -1, -1):
        rest = b[i]
        if i < n:
            rest = rest + (x + beta[i + 1]) * h[i + 1]
        if i < n - 1:
            rest = rest - h[i + 2] * gamma[i + 2]
        h[i] = rounded(rest / alpha[i])
    return h


@twinned
def eliminate(c: Numbers, h: Numbers) -> tuple[Numbers, Numbers]:
    """Subtract from each row the multiple of h that cancels its last entry.

    Returns the rows without that entry, and the multipliers.
    """
    multipliers = rounded(c[:, -1] / h[-1])
    shorter = add_multiple(c[:, :-1], -multipliers, h[:-1])
    return shorter, multipliers


@twinned
@on_mpfr
def downdate(
    c: Numbers, eta: Numbers, x: Scalar, refine: bool, recurrence: Numbers
) -> tuple[Numbers, Numbers]:
    """The coefficients and η without the node x, with one step of iterative refinement or none."""
    # h = η/(t − x) is the node polynomial of the other nodes.
    h = back_substitute(eta[1:], x, recurrence)
    if refine:
        # The system's matrix times h is (t − x)·h(t) without its first coefficient.
        product = multiply(h, x, recurrence)
        residual = rounded(eta[1:] - product[1:])
        correction = back_substitute(residual, x, recurrence)
        h = rounded(h + correction)
    rescale(h)

    # h vanishes at the other nodes, so subtracting a multiple of it keeps the values there.
    shorter, _ = eliminate(c, h)
    return shorter, h
