"""Solves by one method, or by a quick route for many columns, and runs the diagnostics."""

from functools import partial
from typing import NamedTuple

from ..._algorithms.arrays import Array
from ..._algorithms.paper.direct import direct_apply, direct_set_up
from ..._numbers.arithmetic import require_finite
from ..._numbers.inputs import Given
from ..._numbers.values import Values
from .. import diagnostics
from ..nodes import DIRECT_MAX_DEGREE, Nodes, Ordering, pivot
from . import many_columns
from .inspection import Spread, inspect
from .methods import DEFAULT, METHODS, Solution
from .rescaling import retry_rescaled


def by_method(nodes: Nodes, f: Given, method: str, arrange: Ordering) -> Array:
    """The coefficients in the shape of `f`, by a quick route if the method has one that applies."""
    max_degree = METHODS[method].max_degree
    if max_degree is not None:
        nodes.require_at_most(max_degree, f"the method {method!r}")

    # The quick routes order the nodes themselves, so they serve only the default ordering.
    if f.array.ndim > 1 and arrange is pivot and many_columns.are_many(nodes, f):
        if method == "direct":
            return SetUp.of(nodes).apply(f)
        if method == DEFAULT and len(nodes.x) <= many_columns.INVERSE_UP_TO:
            return _by_inverse(nodes, f)
    return _general(nodes, method, arrange, f)


def _general(nodes: Nodes, method: str, arrange: Ordering, f: Given) -> Array:
    """The route that serves any input. The coefficients have the shape of `f`."""
    values = Values.of(f, nodes.arithmetic, len(nodes.x))
    rows = _solve_and_inspect(nodes, method, arrange, values)
    return values.layout.unpack(rows)


def _solve_and_inspect(nodes: Nodes, method: str, arrange: Ordering, values: Values) -> Array:
    """Rows of coefficients, after any error or warning that they call for."""
    solution = METHODS[method].solver(nodes, arrange, values)
    if diagnostics.needs_spot_check(solution.answer):
        require_finite(solution.c, f"{method} broke down")
    inspect(nodes, values, solution, arrange=arrange)
    return solution.c


def _by_inverse(nodes: Nodes, f: Given) -> Array:
    """The default method for many columns: one accurate inverse, and the ladder for the rest."""
    inverse = many_columns.Inverse.of_nodes(nodes)

    def general(given: Given) -> Array:
        return _general(nodes, DEFAULT, pivot, given)

    def second_try(doubtful: Given) -> Array:
        values = Values.of(doubtful, nodes.arithmetic, len(nodes.x))

        def on_ladder(rows: Array) -> Array:
            scaled = values.of_rows(rows, nodes.arithmetic)
            return _solve_and_inspect(nodes, DEFAULT, pivot, scaled)

        c = retry_rescaled(inverse, on_ladder, values.exact, values.layout.width, nodes.arithmetic)
        return values.layout.unpack(require_finite(c, f"{DEFAULT} broke down"))

    return many_columns.solve(nodes, Spread.of(nodes), f, inverse.apply, general, second_try)


class SetUp(NamedTuple):
    """The part of DIRECT that depends on the nodes alone."""

    nodes: Nodes
    order: Array  # in which DIRECT takes the nodes
    arrays: tuple[Array, Array]  # as `direct_set_up` gives them; the second has the denominators
    bits: int  # the precision of the set-up, since mpmath's may change later
    spread: Spread

    @classmethod
    def of(cls, nodes: Nodes) -> "SetUp":
        """Order the nodes and compute DIRECT's set-up, in O(n²)."""
        nodes.require_apart()
        nodes.require_at_most(DIRECT_MAX_DEGREE, "factor")

        order = pivot(nodes)
        arrays = direct_set_up(nodes.t[order], nodes.recurrence())
        _, denominators = arrays
        require_finite(denominators, "the set-up broke down")  # any overflow reaches a denominator
        return cls(nodes, order, arrays, nodes.arithmetic.bits, Spread.of(nodes))

    def apply(self, f: Given) -> Array:
        """The coefficients, in the shape of `f`."""
        if not many_columns.are_many(self.nodes, f):
            return self._general(f)
        quick = partial(many_columns.by_direct, self.nodes, self.order, self.arrays)
        return many_columns.solve(
            self.nodes, self.spread, f, quick, general=self._general, second_try=self._general
        )

    def _general(self, f: Given) -> Array:
        """The route that serves any input, with all the diagnostics."""
        values = Values.of(f, self.nodes.arithmetic, len(self.order))
        triangles, denominators = self.arrays
        c = direct_apply(values.rounded.take(self.order, axis=1), triangles, denominators)
        require_finite(c, "direct broke down")
        inspect(self.nodes, values, Solution(c, self.order), self.spread)
        return values.layout.unpack(c)
