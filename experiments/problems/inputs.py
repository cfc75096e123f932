"""From a case to its inputs: as the solvers receive them, and as the reference takes them."""

import random
from functools import cache, lru_cache
from typing import NamedTuple

import mpmath
import numpy as np

import interp

from .cases import Case
from .families import NODE_FAMILIES, RIGHT_HAND_SIDES
from .packaged import packaged_rows
from .precision import Array, Number

PERTURBATION = 4  # the largest relative change of a node in a trial, in units of u


class Problem(NamedTuple):
    """Nodes and values in the working precision, ordered; order[i] is x[i]'s ascending place."""

    x: Array
    f: Array
    order: Array

    def place_of(self, ascending_index: int) -> int:
        """Where a node stands now."""
        return int(np.argsort(self.order)[ascending_index])


def problem(case: Case) -> Problem:
    """What the solvers receive. Values are assigned before the nodes are reordered."""
    x, f = (case.working.rounded(numbers) for numbers in _received(case))
    if case.ordering == "random":
        order = np.argsort(_draws(case, "order"))
    else:
        order = interp.order(x, ordering=case.ordering, basis=case.basis)
    return Problem(x[order], f[order], order)


def true_inputs(case: Case) -> tuple[list[Number], list[Number]]:
    """The ascending nodes and values that the reference solves for, at the current precision."""
    if case.reference == "rounded":
        return _received(case)
    x = _exact_nodes(case)
    return x, _values(case, x)


def _received(case: Case) -> tuple[list[Number], list[Number]]:
    bits = case.working.bits
    with mpmath.workprec(bits):
        if case.data or case.trial:
            with mpmath.extraprec(bits + 64):
                exact = _exact_nodes(case)
            x = [+node for node in exact]
        else:
            x = _family_nodes(case.nodes, case.n, bits)
        return x, _values(case, x)


def _exact_nodes(case: Case) -> list[Number]:
    if case.data:
        a, b = map(mpmath.mpf, case.data.domain)
        centre = mpmath.fadd(a, b, exact=True) / 2
        return [(node - centre) / ((b - a) / 2) for node in case.data.x]
    if case.trial == 0:
        return [NODE_FAMILIES[case.nodes](i, case.n) for i in range(case.n + 1)]
    # The moved nodes are real numbers, not floats, so a trial rounds its inputs as the paper's do.
    working = case.working
    reach = PERTURBATION * working.u
    nodes, draws = _family_nodes(case.nodes, case.n, working.bits), _draws(case, "nodes")
    return [x + x * reach * (2 * draw - 1) for x, draw in zip(nodes, draws, strict=True)]


def _values(case: Case, x: list[Number]) -> list[Number]:
    if case.data:
        return [mpmath.mpf(value) for value in case.data.f]
    return [RIGHT_HAND_SIDES[case.rhs](i, node) for i, node in enumerate(x)]


@lru_cache(maxsize=16)
def _family_nodes(family: str, n: int, bits: int) -> list[Number]:
    with mpmath.workprec(bits):
        nodes = [NODE_FAMILIES[family](i, n) for i in range(n + 1)]
        if bits == 53:
            for i, value in _fdlibm_cosines().get((family, n), {}).items():
                nodes[i] = mpmath.mpf(value)
    return nodes


@cache
def _fdlibm_cosines() -> dict[tuple[str, int], dict[int, float]]:
    """The paper's nodes at which fdlibm's cosine is not the correctly rounded one."""
    table: dict[tuple[str, int], dict[int, float]] = {}
    for row in packaged_rows("fdlibm-cosines.csv"):
        by_index = table.setdefault((row["nodes"], int(row["n"])), {})
        by_index[int(row["i"])] = float.fromhex(row["fdlibm"])
    return table


def _draws(case: Case, purpose: str) -> list[float]:
    """One number in [0, 1) per node. Python keeps this stream the same in every version."""
    stream = random.Random(f"{purpose}/{case.seed}/{case.nodes}/{case.n}/{case.trial}")
    return [stream.random() for _ in range(case.n + 1)]
