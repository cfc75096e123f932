"""BP/H for values and derivatives: Higham's (1990) confluent case, on tracked numbers."""

import numpy as np

from ..arrays import Array
from ..mpfr_switch import on_mpfr
from ..paper.bph import divided_differences, horner
from ..switch import as_in_the_core
from ..vectors import rounded
from ..words import Tracked


@as_in_the_core()
@on_mpfr
def confluent_bph(x: Tracked, f: Tracked, starts: Array, recurrence: Tracked) -> Tracked:
    """The coefficients of the polynomial with the Taylor coefficients `f` at repeated nodes.

    Equal nodes are adjacent in `x`, and x_j first occurs at the index starts[j].
    f[:, starts[j] + k] is the k-th Taylor coefficient there: the difference over k + 1 equal nodes.
    """
    places = np.arange(len(x))
    highest_order = int((places - starts).max())

    # Start from the values. The copy has contiguous rows, which the core needs to change in place.
    c = f[:, starts].copy()

    # Up to the highest order given, a divided difference may be over equal nodes alone. It is then
    # a Taylor coefficient, and otherwise the usual quotient.
    for k in range(1, highest_order + 1):
        has_equal_ends = starts[k:] == starts[:-k]
        confluent = places[k:][has_equal_ends]
        distinct = places[k:][~has_equal_ends]

        rises = c[:, distinct] - c[:, distinct - 1]
        gaps = x[distinct] - x[distinct - k]
        c[:, distinct] = rounded(rises / gaps)
        c[:, confluent] = f[:, starts[confluent] + k]

    # The higher differences all have distinct ends, so the ordinary BP/H can finish.
    for row in range(len(c)):
        newton_coefficients, factors = divided_differences(x, c[row], highest_order)
        c[row] = horner(x, newton_coefficients, factors, recurrence)
    return c
