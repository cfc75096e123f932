"""BP/H: Newton's divided differences, then Horner's scheme in the basis.

Björck and Pereyra (1970), extended to three-term recurrences by Higham (1988). On tracked numbers
this is the library's default method. Its listing is `interp.listings.bph`.
"""

import numpy as np

from ..arrays import Array
from ..mpfr_switch import on_mpfr
from ..recurrence import multiply
from ..switch import twinned
from ..vectors import Numbers, rescale, rounded, scale


@twinned
def divided_differences(x: Numbers, f: Numbers, done: int) -> tuple[Numbers, Array]:
    """Newton's coefficients. `f` holds the differences of order `done`; plain values have order 0.

    Powers of two keep each order in range: a[k] is f[x_0, …, x_k]·factors[0]·…·factors[k].
    """
    a = f.copy()
    factors = np.ones(len(x))
    factors[done] = rescale(a[done:])

    for k in range(done + 1, len(x)):
        # For j ≥ k, a[j] becomes f[x_{j−k}, …, x_j]. The entries before those are final.
        rises = a[k:] - a[k - 1 : -1]
        gaps = x[k:] - x[:-k]
        a[k:] = rounded(rises / gaps)
        factors[k] = rescale(a[k:], step=k)
    return a, factors


@twinned
def horner(x: Numbers, a: Numbers, factors: Array, recurrence: Numbers) -> Numbers:
    """Expand Newton's form in the basis, by c ← (t − x_k)·c + a_k from k = n − 1 down.

    Each step also undoes the factor that `divided_differences` applied to its order.
    """
    # Rounding gives a_n a drift, a sample of its error. At a repeated node a_n may be exact, but
    # its products are not, and only that drift shows the loss if they cancel.
    c = rounded(a[-1:].copy())
    scale(c, 1 / factors[-1])

    for k in reversed(range(len(x) - 1)):
        c = multiply(c, x[k], recurrence, constant=a[k])
        scale(c, 1 / factors[k])
    return c


@twinned
@on_mpfr
def bph(x: Numbers, f: Numbers, recurrence: Numbers) -> Numbers:
    """The interpolant's coefficients for each row of `f`, in O(n²) time and O(n) memory."""
    c = f.copy()
    for row in range(len(f)):
        a, factors = divided_differences(x, f[row], 0)  # values are the differences of order 0
        c[row] = horner(x, a, factors, recurrence)
    return c
