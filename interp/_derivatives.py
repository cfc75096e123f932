"""Interpolation of values and derivatives."""

from collections.abc import Iterable
from itertools import chain

import numpy as np

from ._basis import Basis, recurrence_of
from ._numbers.containers import entries
from ._numbers.inputs import read, read_nodes
from ._numbers.intervals import read_domain
from ._numbers.values import Values
from ._series import Series
from ._solving.interpolation.confluent import interpolate
from ._solving.nodes import Form, Nodes
from ._types import DomainOrAuto, NumberArray, PointVector


def from_derivatives(
    x: PointVector,
    derivatives: NumberArray | Iterable[NumberArray],
    *,
    basis: str | Basis = "chebyshev",
    domain: DomainOrAuto = None,
) -> Series:
    """Find the polynomial of least degree that has given values and derivatives at some nodes.

    It takes O(n²) for n + 1 numbers in all, with the accuracy of `solve`'s default method.

    Parameters
    ----------
    x, basis, domain
        As for `solve`.
    derivatives : sequence
        [f, f′, f″, …] for each node, with respect to x. The lists may differ in length.

    Returns
    -------
    Series
        Of degree n.

    Raises
    ------
    ValueError, TypeError, BreakdownError
        As `solve` does; also for an empty list.

    Warns
    -----
    ConditioningWarning
        If the result is not to be trusted.

    Examples
    --------
    >>> from_derivatives([0, 1], [[0, 0], [1, 0]], basis="monomial").coef
    array([ 0.,  0.,  3., -2.])
    """
    given_x = read_nodes(x)
    lists = _read_lists(derivatives, len(given_x.array))
    counts = np.array([len(node_list) for node_list in lists])

    given_f = read(list(chain.from_iterable(lists)), "derivatives")
    arithmetic = given_x.arithmetic.joined(given_f.arithmetic)
    try:
        values = Values.of(given_f, arithmetic, counts.sum())
    except ValueError:
        # The error has an index into the joined lists. Raise it again with the caller's indices.
        for i, node_list in enumerate(lists):
            at_node = read(node_list, f"derivatives[{i}]")
            at_node.require_finite(arithmetic)
        raise

    form = Form(recurrence_of(basis), read_domain(domain, given_x))
    nodes = Nodes.of(given_x.exact(arithmetic), arithmetic, form)
    rows = interpolate(nodes, counts, values)
    return Series._of(rows, values.layout, form)


def _read_lists(derivatives: object, node_count: int) -> list[list[object]]:
    """The list [f, f′, …] of each node. A lone number stands for the list [f]."""
    if not np.iterable(derivatives) or isinstance(derivatives, dict | str):
        raise TypeError("derivatives must hold a list [f, df, ...] for each node")

    lists = []
    for item in entries(derivatives, "derivatives"):
        at_node = entries(item, "derivatives")
        if np.iterable(at_node):
            lists.append(list(at_node))
        else:
            lists.append([at_node])

    if len(lists) != node_count:
        raise ValueError(f"the lengths differ: {node_count} nodes, but {len(lists)} lists")
    for i, node_list in enumerate(lists):
        if not node_list:
            raise ValueError(f"derivatives[{i}] is empty; it needs a value at least")
    return lists
