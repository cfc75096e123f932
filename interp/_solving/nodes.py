"""Distinct nodes, mapped to [−1, 1], and the orderings in which a method can take them.

The paper's methods use the mapped nodes, rounded to the working precision. The default method
climbs a ladder of rising precisions, and maps the exact nodes anew for each precision, or rung.

A number on a rung is tracked: it carries a drift, a sample of its error. Its `.first` is its value
to working precision.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from .._algorithms.arrays import Array
from .._algorithms.paper.ge import factorise
from .._algorithms.paper.ordering import pivot_order
from .._algorithms.recurrence import basis_columns
from .._algorithms.vectors import first_repeat
from .._algorithms.words import Tracked
from .._bases.recurrence import Recurrence
from .._numbers.arithmetic import DOUBLE, Arithmetic
from .._numbers.intervals import Domain, Words
from .._numbers.rationals import shown
from .._numbers.rungs import FOUR_WORDS, TWO_WORDS, Rung

GE_MAX_DEGREE = 5_000  # GE holds 8n² bytes and takes n³/3 steps
DIRECT_MAX_DEGREE = 10_000  # DIRECT holds 8n² bytes too, but takes only O(n²) steps

# An ordering gives the permutation in which a method takes the nodes.
Ordering: TypeAlias = Callable[["Nodes"], Array]


class Form(NamedTuple):
    """A basis and a domain, which together say what polynomial some coefficients stand for."""

    basis: Recurrence
    domain: Domain

    def __str__(self) -> str:
        return f"in the {self.basis.name} basis on the domain {self.domain}"


class Nodes(NamedTuple):
    """Distinct nodes, in the caller's order."""

    x: Array  # exact
    t: Array  # mapped to [−1, 1] and rounded, which may make some coincide
    words: Words | None  # t in double-double, as (high, low), if it was mapped that way
    positions: Array  # float64, spaced as the nodes are: for ordering them, and for their weights
    ascending: Array  # the permutation that sorts x
    arithmetic: Arithmetic
    form: Form

    @classmethod
    def of(cls, x: Array, arithmetic: Arithmetic, form: Form) -> "Nodes":
        """Check that exact nodes are distinct, and map them."""
        t, words = form.domain.to_window(x, arithmetic)
        ascending = x.argsort(kind="stable")

        repeat = first_repeat(x, ascending)
        if repeat >= 0:  # −1 means that there is none
            i, j = ascending[repeat : repeat + 2]
            node = form.domain.written(x[i])
            raise ValueError(f"the node {node} is repeated: x[{i}] and x[{j}]")

        positions = _positions(x, words, ascending)
        return cls(x, t, words, positions, ascending, arithmetic, form)

    def recurrence(self) -> Array:
        """α, β and γ, as far as interpolation on these nodes reads them."""
        return self.form.basis.rows(len(self.t) - 1, self.arithmetic)

    def tracked(self, order: Array, rung: Rung) -> Tracked:
        """The mapped nodes in a rung's precision, permuted by `order`."""
        if self.words is not None:
            high, low = self.words
            if low is None and (rung is TWO_WORDS or rung is FOUR_WORDS):
                # The domain is [−1, 1] itself, so the high words are the exact nodes.
                return rung.kind.of(high[order])
            if low is not None and rung is TWO_WORDS:
                t = rung.kind.of(high[order])
                # The mapping's error is relative to the domain, not to the point: hence the 1.
                drift = t.of(abs(t.first) + 1).roundoff()
                t.parts[1] = low[order]  # the second word
                t.drift[...] = drift
                return t

        exact_t = self.form.domain.mapped(self.x[order].tolist())
        return rung.from_ratios(exact_t)

    def require_apart(self) -> None:
        """Refuse nodes that rounding makes equal."""
        if self.t is self.x:  # nothing was rounded, and x is known to be distinct
            return

        repeat = first_repeat(self.t, self.ascending)
        if repeat >= 0:  # −1 means that there is none
            i, j = self.ascending[repeat : repeat + 2]
            raise ValueError(
                f"the nodes {shown(self.x[i])} and {shown(self.x[j])} coincide once they are "
                "mapped and rounded; only solve's default method can tell them apart"
            )

    def require_at_most(self, degree: int, what: str) -> None:
        """Refuse to start on a problem whose matrix would be too large."""
        n = len(self.t) - 1
        if n > degree:
            raise ValueError(
                f"{what} needs O(n²) memory, so its limit is n = {degree}, and here n = {n}; "
                "solve's default method and ordering have no limit"
            )


def _positions(x: Array, words: Words | None, ascending: Array) -> Array:
    """Floats that are spaced as the exact nodes x are, up to a shift and a scale."""
    if words is not None:
        high, low = words
        # The mapped nodes serve if they are exact, or if rounding has kept them distinct.
        if low is None or first_repeat(high, ascending) < 0:
            return high

    if not x.dtype.hasobject:
        return x

    # Other numbers may be too large or too close for floats, until their own span is mapped.
    return DOUBLE.nearest(Domain.spanning(x).mapped(x))


def pivot(nodes: Nodes) -> Array:
    """The paper's ordering, from the nodes in the working precision."""
    return pivot_order(nodes.t, nodes.ascending)


def pivot_in_double(nodes: Nodes) -> Array:
    """The paper's ordering from float64 `positions`, which serves even where the t coincide."""
    return pivot_order(nodes.positions, nodes.ascending)


def _lu(nodes: Nodes) -> Array:
    """The row order that GE's partial pivoting gives on the ascending nodes, in O(n³)."""
    nodes.require_at_most(GE_MAX_DEGREE, "the ordering 'lu'")
    sorted_t = nodes.t[nodes.ascending]
    matrix = basis_columns(sorted_t, len(sorted_t), nodes.recurrence())
    row_order = factorise(matrix)
    return nodes.ascending[row_order]


ORDERINGS: dict[str, Ordering] = {
    "pivot": pivot,
    "lu": _lu,
    "ascending": lambda nodes: nodes.ascending,
    "given": lambda nodes: np.arange(len(nodes.t)),
}


def order_for_ladder(nodes: Nodes, arrange: Ordering) -> Array:
    """The order in which the default method takes the nodes, if the caller chose `arrange`."""
    if arrange is pivot:
        # The default method takes the nodes as exact, so their rounding must not decide the order.
        return pivot_in_double(nodes)
    return arrange(nodes)
