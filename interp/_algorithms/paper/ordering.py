"""The row order of partial pivoting, in O(n²) and without a factorisation (Higham, 1990)."""

import numpy as np

from ..arrays import Array
from ..mpfr_switch import on_mpfr
from ..switch import twinned
from ..vectors import full, rescale


@twinned
@on_mpfr
def pivot_order(nodes: Array, ascending: Array) -> Array:
    """The permutation that pivoting gives when it starts from the order `ascending`.

    Each next node maximises the product of its distances to the earlier ones, as in a Leja order.
    """
    order = ascending.copy()
    x = nodes[ascending]
    products = full(nodes, len(nodes), value=1)

    for k in range(1, len(x) - 1):
        candidates = products[k:]
        candidates *= x[k:] - x[k - 1]
        rescale(candidates)
        pivot = k + np.argmax(abs(candidates))

        # Symmetric nodes tie. A swap, as in pivoting, breaks later ties as the paper's tables do.
        for array in (order, x, products):
            array[k], array[pivot] = array[pivot], array[k]
    return order
