"""Interpolation of values and derivatives."""

from collections.abc import Iterable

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
    points = read_nodes(x)
    if not np.iterable(derivatives) or isinstance(derivatives, dict | str):
        raise TypeError("derivatives must hold a list [f, df, ...] for each node")
    lists = [entries(each, "derivatives") for each in entries(derivatives, "derivatives")]
    lists = [list(each) if np.iterable(each) else [each] for each in lists]
    if len(lists) != len(points.array):
        raise ValueError(f"the lengths differ: {len(points.array)} nodes, but {len(lists)} lists")
    counts = np.array(list(map(len, lists)))
    if not counts.all():
        raise ValueError(f"derivatives[{counts.argmin()}] is empty; it needs a value at least")
    flat = read([entry for each in lists for entry in each], "derivatives")
    arithmetic = points.arithmetic.joined(flat.arithmetic)
    try:
        values = Values.of(flat, arithmetic, counts.sum())
    except ValueError:
        for i, each in enumerate(lists):  # raise again, with the index in the caller's lists
            read(each, f"derivatives[{i}]").rounded(arithmetic)
        raise
    form = Form(recurrence_of(basis), read_domain(domain, points))
    rows = interpolate(Nodes.of(points.exact(arithmetic), arithmetic, form), counts, values)
    return Series._of(rows, values.layout, form)
