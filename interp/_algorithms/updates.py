"""Adds or removes one node in O(n), by INCR or DEL, and estimates the error of the result.

`c` and `eta` are tracked: each number carries a drift, a sample of its error, and `first` gives
the leading floats alone. `points` holds plain numbers, with a column for each node, ascending. Its
rows are the nodes, the magnitudes of their barycentric weights, and then the data for each row of
`c`. Each `width` rows of `c` are judged together, as one right-hand side.
"""

from typing import TypeAlias

import numpy as np

from .arrays import Array, Scalar
from .estimates import column_errors, ratio, term_sizes
from .lebesgue import at_worst_gap, lagrange_at
from .paper.downdate import downdate
from .paper.incr import update
from .recurrence import with_root
from .switch import twinned
from .vectors import largest, rescale
from .words import Tracked

_NODE_ROW = 0
_WEIGHT_ROW = 1
_FIRST_DATA_ROW = 2

# The new points, c and η; then the relative drift, the growth and the Lebesgue constant's estimate.
# It is a plain tuple, since that is what the C++ twins return.
Result: TypeAlias = tuple[Array, Tracked, Tracked, Scalar, Scalar, Scalar]


@twinned
def add_point(
    points: Array,
    c: Tracked,
    eta: Tracked,
    point: Tracked,
    recurrence: Tracked,
    width: int,
) -> Result:
    """Add a node by INCR. `point` holds the node, and then its value for each row of `c`."""
    x = points[_NODE_ROW]
    weights = points[_WEIGHT_ROW]
    node = point.first[0]
    place = int(np.count_nonzero(x < node))

    # The new column holds the node, a stand-in for its weight, and its values.
    column = np.insert(point.first, _WEIGHT_ROW, node)
    new_points = np.insert(points, place, column, axis=1)

    # A weight is 1/∏|x_i − x_j| over j ≠ i, times a common factor, so each old one gains a divisor.
    # The new weight gets that factor from a neighbour j, as w_j/|ℓ_j(node)·(x_j − node)|.
    distances = abs(x - node)
    neighbour = min(place, len(x) - 1)
    lagrange_size = lagrange_at(x, neighbour, node)
    new_weight = weights[neighbour] / lagrange_size / distances[neighbour]
    new_points[_WEIGHT_ROW] = np.insert(weights / distances, place, new_weight)

    new_c = update(c, eta, point[0], point[1:], recurrence)
    new_eta = with_root(eta, point[0], recurrence)
    return _with_estimates(new_points, new_c, new_eta, recurrence, width)


@twinned
def remove_point(
    points: Array,
    c: Tracked,
    eta: Tracked,
    point: Tracked,
    recurrence: Tracked,
    width: int,
) -> Result:
    """Remove by DEL the node that `point` holds."""
    node = point.first[0]
    # The search leaves out the last node, so that `place` is always one of the columns.
    place = np.count_nonzero(points[_NODE_ROW, :-1] < node)
    new_points = np.delete(points, place, axis=1)

    # Each remaining weight loses its divisor |x_i − node|.
    new_points[_WEIGHT_ROW] *= abs(new_points[_NODE_ROW] - node)

    refine = False  # a twin takes no keywords
    new_c, new_eta = downdate(c, eta, point[0], refine, recurrence)
    return _with_estimates(new_points, new_c, new_eta, recurrence, width)


def _with_estimates(
    points: Array, c: Tracked, eta: Tracked, recurrence: Tracked, width: int
) -> Result:
    """An update's result, with the drift and the growth of its worst right-hand sides."""
    x = points[_NODE_ROW]
    weights = points[_WEIGHT_ROW]
    data = points[_FIRST_DATA_ROW:]
    rescale(weights)
    sizes = term_sizes(x, len(x), recurrence.first)

    drift = 0.0
    growth = 0.0
    for start in range(0, len(c), width):
        rows = slice(start, start + width)
        data_size = largest(data[rows])
        errors = column_errors(c[rows], sizes, data_size)
        if data_size == 0 and errors.term_sum == 0:  # the zero polynomial fits zero data exactly
            continue
        drift = max(drift, errors.in_norm, errors.in_terms)
        growth = max(growth, ratio(errors.term_sum, data_size))
    return points, c, eta, drift, growth, at_worst_gap(x, weights)
