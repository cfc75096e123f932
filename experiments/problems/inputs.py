"""A case's nodes and values: rounded for the solvers, and exact for the reference solution.

The *received* inputs are those that a solver gets, in the working precision. The *true* inputs are
those that the reference solves for: the exact ones, or under `--reference rounded` the received.

The cached functions take a case that is cut down to the settings that they depend on, such as
`case.nodes_only`, so that cases which share their nodes also share the work.
"""

import random
from fractions import Fraction
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

import mpmath
import numpy as np

import interp
from interp._for_harness import Domain

from . import own
from .cases import Case
from .families import NODE_FAMILIES, RIGHT_HAND_SIDES
from .own import own_order
from .packaged import packaged_rows
from .precision import FLOAT64_BITS, Array, Number

PERTURBATION = 4  # the largest relative change of a node in a trial, in units of u
COLLISION = "two nodes collide at this precision, so a node is repeated; that is no method's fault"
_CROWDED = 0.1  # a trial that moves a node by this share of the gap to the next changes the problem


class Collision(ValueError):
    """Rounding to the working precision has made two of a case's nodes equal."""


class Problem(NamedTuple):
    """Ordered nodes and values in the working precision. x[i] is ascending node order[i].

    In the transposed system f[k] is the moment of degree k, whatever the order of the nodes.
    """

    x: Array
    f: Array
    order: Array

    def place_of(self, ascending_index: int) -> int:
        """The index in `x` of the node with this index in ascending order."""
        inverse_order = np.argsort(self.order)
        return int(inverse_order[ascending_index])


def problem(case: Case) -> Problem:
    """The nodes and values that the solvers get. Values are assigned before the reordering."""
    nodes, values = _received(case.inputs_only)
    x = case.working.rounded(nodes)
    f = case.working.rounded(values)
    if len(set(x.tolist())) < len(x):
        raise Collision(COLLISION)

    order = _order(case, x)
    if case.is_transposed:
        # The moments belong to degrees and not to nodes, so they keep their order.
        return Problem(x[order], f, order)
    return Problem(x[order], f[order], order)


def _order(case: Case, x: Array) -> Array:
    """The permutation that puts the ascending nodes `x` in the case's ordering."""
    if case.own_ordering:
        return own_order(case.own_ordering, x)
    if case.ordering == "random":
        return np.argsort(_draws(case, "order"))
    return interp.order(x, ordering=case.ordering, basis=case.polynomials)


def is_crowded(case: Case) -> bool:
    """Whether a trial may move some node by a good part of the way to its neighbour."""
    unperturbed = _received_nodes(case.nodes_only._replace(trial=0))
    reach = PERTURBATION * case.working.u
    for left, right in pairwise(unperturbed):
        largest_move = reach * max(abs(left), abs(right))
        if largest_move > _CROWDED * (right - left):
            return True
    return False


def true_nodes(case: Case) -> list[Number]:
    """The ascending nodes that the reference solves for, at the current precision."""
    if case.reference == "rounded":
        return _received_nodes(case.nodes_only)
    return _exact_nodes(case.nodes_only, mpmath.mp.prec)


def true_inputs(case: Case) -> tuple[list[Number], list[Number]]:
    """The ascending nodes and the values that the reference solves for."""
    if case.reference == "rounded":
        return _received(case.inputs_only)
    x = true_nodes(case)
    return x, _values(case, x)


@lru_cache(maxsize=4)
def _received(case: Case) -> tuple[list[Number], list[Number]]:
    """The ascending nodes and their values in the working precision, as the solvers get them."""
    x = _received_nodes(case.nodes_only)
    with mpmath.workprec(case.working.bits):
        return x, _values(case, x)


@lru_cache(maxsize=4)
def _received_nodes(case: Case) -> list[Number]:
    """The ascending nodes in the working precision, as the solvers get them."""
    bits = case.working.bits
    if not case.data and not case.trial:
        # A formula is evaluated in the working precision, as a program would evaluate it.
        return _exact_nodes(case, bits)

    # A user's data and a trial's nodes are real numbers, which are rounded once.
    exact = _exact_nodes(case, max(case.working.ample_bits, own.FIRST_BITS))
    with mpmath.workprec(bits):
        return [+node for node in exact]


@lru_cache(maxsize=8)
def _exact_nodes(case: Case, bits: int) -> list[Number]:
    """The ascending nodes, computed from their definition with `bits` bits."""
    with mpmath.workprec(bits):
        if case.trial:
            return _perturbed_nodes(case)
        if case.data:
            ratios = Domain(*case.data.domain).mapped(case.data.x)
            return [mpmath.fdiv(numerator, denominator) for numerator, denominator in ratios]
        if case.own_nodes:
            return own.own_nodes(case.own_nodes, case.n)
        return _family_nodes(case.nodes, case.n, bits)


def _perturbed_nodes(case: Case) -> list[Number]:
    """A trial's nodes: those that trial 0 receives, each moved at random by a few units of u.

    The moved nodes are real numbers, so a trial has to round its inputs, as the paper's cases do.
    """
    reach = PERTURBATION * case.working.u
    unperturbed = _received_nodes(case._replace(trial=0))
    draws = _draws(case, "nodes")
    return [x + x * reach * (2 * draw - 1) for x, draw in zip(unperturbed, draws, strict=True)]


def _values(case: Case, x: list[Number]) -> list[Number]:
    """The values at the ascending nodes `x`, at the current precision."""
    if case.data:
        return [mpmath.fdiv(*value.as_integer_ratio()) for value in case.data.f]
    if case.own_rhs:
        return _own_values(case, x)

    formula = RIGHT_HAND_SIDES[case.rhs]
    draws = _draws(case, "values")
    return [formula(i, node, draws[i]) for i, node in enumerate(x)]


def _own_values(case: Case, x: list[Number]) -> list[Number]:
    """The values of a user's right-hand side at `x`, at the current precision.

    A value that was exact at the first call is kept. Only the others are asked for again.
    """
    assert case.own_rhs is not None
    values = list(_first_values(case.inputs_only))
    arguments = _rhs_arguments(case, x)

    inexact = [i for i, value in enumerate(values) if own.is_inexact(value)]
    recomputed = own.own_values(case.own_rhs, [arguments[i] for i in inexact])
    for i, value in zip(inexact, recomputed, strict=True):
        values[i] = value
    return [own.to_mpf(value) for value in values]


@lru_cache(maxsize=4)
def _first_values(case: Case) -> list[Number | Fraction]:
    """What a user's right-hand side returns when it is first called, at `own.FIRST_BITS`."""
    assert case.own_rhs is not None
    with mpmath.workprec(own.FIRST_BITS):
        x = _exact_nodes(case.nodes_only, own.FIRST_BITS)
        return own.first_values(case.own_rhs, _rhs_arguments(case, x))


def _rhs_arguments(case: Case, x: list[Number]) -> list[Number]:
    """What a user's right-hand side is called with: each node, or the degree of each moment."""
    if case.is_transposed:
        return list(range(len(x)))
    return x


def _family_nodes(family: str, n: int, bits: int) -> list[Number]:
    """A built-in family's ascending nodes, at the current precision, which is `bits`."""
    formula = NODE_FAMILIES[family]
    nodes = [formula(i, n) for i in range(n + 1)]

    # The paper's tables are reproduced with fdlibm's cosine, which is an ulp off at a few nodes.
    if bits == FLOAT64_BITS:
        exceptions = _fdlibm_cosines().get((family, n), {})
        for i, value in exceptions.items():
            nodes[i] = mpmath.mpf(value)
    return nodes


@cache
def _fdlibm_cosines() -> dict[tuple[str, int], dict[int, float]]:
    """The paper's nodes at which fdlibm's cosine is not the correctly rounded one.

    For each family and n, the table maps the index of such a node to fdlibm's value.
    """
    table: dict[tuple[str, int], dict[int, float]] = {}
    for row in packaged_rows("fdlibm-cosines.csv"):
        family_and_n = (row["nodes"], int(row["n"]))
        by_index = table.setdefault(family_and_n, {})
        by_index[int(row["i"])] = float.fromhex(row["fdlibm"])
    return table


def _draws(case: Case, purpose: str) -> list[float]:
    """One number in [0, 1) per node. Python keeps this stream the same in every version."""
    stream = random.Random(f"{purpose}/{case.seed}/{case.nodes}/{case.n}/{case.trial}")
    return [stream.random() for _ in range(case.n + 1)]
