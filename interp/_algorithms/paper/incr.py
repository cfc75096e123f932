"""INCR (Gonnet, 2010, Algorithm 1): builds the interpolant by adding one node at a time.

Its listing is `interp.listings.incr`.
"""

from ..arrays import Array, Scalar
from ..mpfr_switch import on_mpfr
from ..recurrence import basis_values, with_root
from ..switch import twinned
from ..vectors import Numbers, add_multiple, dot, full, rounded


@twinned
def update(c: Numbers, eta: Numbers, x: Scalar, f: Numbers, recurrence: Numbers) -> Numbers:
    """The coefficients once each row interpolates (x, f[row]) too: c plus a multiple of η.

    With k nodes so far, `eta` has the k + 1 coefficients of π = ∏(t − x_i). Adding a multiple of π
    keeps the values at those nodes.
    """
    k = len(eta) - 1
    p_at_x = basis_values(recurrence, x, k + 1)
    pi_at_x = dot(eta, p_at_x)
    interpolant_at_x = dot(c, p_at_x[:k])
    multipliers = rounded((f - interpolant_at_x) / pi_at_x)

    padded = full(eta, (len(c), k + 1), value=0)
    padded[:, :k] = c
    return add_multiple(padded, multipliers, eta)


@twinned
@on_mpfr
def incr(x: Array, f: Array, recurrence: Array) -> Array:
    """The interpolant's coefficients for each row of `f`, in O(n²) time and O(n) memory."""
    # With no nodes there are no coefficients, and the node polynomial is 1.
    c = f[:, :0]
    eta = full(x, 1, value=1)

    for k in range(len(x)):
        if k > 0:
            eta = with_root(eta, x[k - 1], recurrence)
        c = update(c, eta, x[k], f[:, k], recurrence)
    return c
