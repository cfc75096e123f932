"""BP/H for values and derivatives: Higham's (1990) confluent case, on tracked numbers."""

import numpy as np

from ..arrays import Array
from ..paper.bph import divided_differences, horner
from ..switch import as_in_the_core
from ..vectors import rounded
from ..words import Tracked


@as_in_the_core()
def confluent_bph(x: Tracked, f: Tracked, starts: Array, recurrence: Tracked) -> Tracked:
    """The coefficients of the polynomial with the Taylor coefficients `f` at repeated nodes.

    Equal nodes are adjacent in `x`, and x_j first occurs at the index starts[j].
    f[:, starts[j] + k] is the k-th Taylor coefficient there: the difference over k + 1 equal nodes.
    """
    # The copy has contiguous rows, which the core needs in order to change them in place.
    c = f[:, starts].copy()
    places = np.arange(len(x))
    highest = int((places - starts).max())
    for k in range(1, highest + 1):
        is_repeat = starts[k:] == starts[:-k]
        same, i = places[k:][is_repeat], places[k:][~is_repeat]
        c[:, i] = rounded((c[:, i] - c[:, i - 1]) / (x[i] - x[i - k]))
        c[:, same] = f[:, starts[same] + k]
    for row in range(len(c)):
        a, factors = divided_differences(x, c[row], highest)
        c[row] = horner(x, a, factors, recurrence)
    return c
