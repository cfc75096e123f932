"""A case's exact solutions to 50 digits: computed in mpmath, or read from the stored file.

They are computed by BP/H at rising precision, until two runs agree. Those of the paper's cases were
computed in this way by `interp reference`, and come with the package.
"""

import json
import math
import warnings
from collections.abc import Callable
from functools import cache, lru_cache, partial
from typing import NamedTuple

import mpmath
import numpy as np

import interp

from ..problems.cases import Case
from ..problems.inputs import true_inputs
from ..problems.packaged import packaged_text
from ..problems.precision import Array, Number
from .settling import GUARD_DIGITS, Vectors, confirmed

DIGITS = 50
SPARE_DIGITS = 5  # beyond DIGITS, so that rounding for storage leaves those intact
STORED_DIGITS = DIGITS + SPARE_DIGITS
# At this n a reference takes many minutes: O(n²) operations, on A4 with about n digits each.
MAX_N_IN_MPMATH = 2000
FILE_NAME = "coefficients.json"  # the stored references, in reference/
FORMAT = 1  # the version of that file's layout
_DIGITS_PER_BIT = 0.302  # log10(2), rounded up


class Reference(NamedTuple):
    """Exact coefficients: the interpolant's, the monic node polynomial's, and the downdate's."""

    coef: list[Number]
    eta: list[Number]
    deleted: list[Number]


class _Solved(NamedTuple):
    """A case's system and its solution, all at one precision."""

    x: Array
    f: Array
    solution: Array


@lru_cache(maxsize=2)
def reference_for(case: Case) -> Reference:
    """The stored reference if there is one; otherwise one from mpmath."""
    if is_stored(case):
        return parse(packaged()[key(case)])
    return compute_reference(case)


def compute_reference(case: Case) -> Reference:
    """The reference to 50 digits in norm, or more if the working precision calls for more."""
    _check_size(case, "coefficients need more digits or more range than four floats have")
    return _reference(case.unordered)


@lru_cache(maxsize=8)
def _reference(case: Case) -> Reference:
    coef, eta, deleted = _confirmed(case, partial(_reference_at_current_precision, case))
    return Reference(coef, eta, deleted)


def _reference_at_current_precision(case: Case) -> Reference:
    bits = mpmath.mp.prec
    basis = case.polynomials

    # The coefficients do not depend on which node is removed, so those cases share one solve.
    x, f, coef = _solved(case._replace(removed=-1), bits)
    eta = _node_polynomial(tuple(x), basis, bits)

    remaining_values = np.delete(f, case.removed)
    if any(remaining_values):
        deleted = list(interp.downdate(coef, eta, x[case.removed], basis=basis, refine=False))
    else:
        # The downdate would give rounding noise around zero, on which no two precisions agree.
        deleted = [mpmath.mpf(0)] * case.n
    return Reference(coef=list(coef), eta=list(eta), deleted=deleted)


def weights(case: Case) -> list[Number]:
    """The exact solution of the transposed system: a weight for each ascending node."""
    _check_size(case, "weights are computed in mpmath")

    def compute() -> Vectors:
        solved = _solved(case, mpmath.mp.prec)
        return [list(solved.solution)]

    (exact_weights,) = _confirmed(case, compute)
    return exact_weights


def _check_size(case: Case, why_mpmath: str) -> None:
    if case.n > MAX_N_IN_MPMATH:
        raise ValueError(
            f"the exact {why_mpmath}, and the limit for mpmath is n = {MAX_N_IN_MPMATH}"
        )


def _confirmed(case: Case, compute: Callable[[], Vectors]) -> list[list[Number]]:
    """Run `compute` at rising precision, until it has the digits that the case calls for."""
    working_digits = math.ceil(case.working.bits * _DIGITS_PER_BIT)
    digits = max(DIGITS, working_digits + GUARD_DIGITS)
    return confirmed(compute, digits + SPARE_DIGITS, "the reference")


@lru_cache(maxsize=4)
def _solved(case: Case, bits: int) -> _Solved:
    """Solve a case's system at mpmath's current precision. `bits` is only a cache key."""
    nodes, values = true_inputs(case)
    x = np.array(nodes, object)
    f = np.array(values, object)
    order = _order(tuple(x))
    bph = partial(interp.solve, basis=case.polynomials, method="bph", ordering="given")

    # The accuracy is judged by comparing two precisions, so the library's warning adds nothing.
    with warnings.catch_warnings(action="ignore", category=interp.ConditioningWarning):
        if case.is_transposed:
            # Here f holds moments. It is the weights that belong to the nodes, and follow `order`.
            ordered_weights = bph(x[order], f, transposed=True)
            solution = ordered_weights[np.argsort(order)]
        else:
            solution = bph(x[order], f[order])
    return _Solved(x, f, solution)


@lru_cache(maxsize=16)
def _order(x: tuple[Number, ...]) -> Array:
    """The order in which to take the nodes, shared by all right-hand sides."""
    return interp.order(x)


@lru_cache(maxsize=16)
def _node_polynomial(x: tuple[Number, ...], basis: str | interp.Basis, bits: int) -> Array:
    """The node polynomial η, shared by all right-hand sides. `bits` is only a cache key."""
    return interp.node_polynomial(x, basis=basis)


def is_stored(case: Case) -> bool:
    """Whether the package holds this case's reference."""
    return case.trial == 0 and case.has_paper_settings and key(case) in packaged()


def key(case: Case) -> str:
    """A case's key in the file of stored references."""
    return f"{case.nodes}/{case.rhs}/{case.n}"


def parse(stored: dict[str, list[str]]) -> Reference:
    """One stored reference, from its decimal strings."""
    with mpmath.workdps(STORED_DIGITS):
        return Reference(
            coef=[mpmath.mpf(text) for text in stored["coef"]],
            eta=[mpmath.mpf(text) for text in stored["eta"]],
            deleted=[mpmath.mpf(text) for text in stored["deleted"]],
        )


def load(text: str) -> dict[str, dict[str, list[str]]]:
    """Check the format of a file of references, and return their decimal strings by `key`."""
    try:
        content = json.loads(text)
        version = content["format"]
        cases = dict(content["cases"])
    except (KeyError, TypeError, ValueError):
        raise ValueError("this is not a file that `interp reference` wrote") from None

    if version != FORMAT:
        raise ValueError(f"the references have format {version}; this version reads {FORMAT}")
    return cases


@cache
def packaged() -> dict[str, dict[str, list[str]]]:
    """The references that come with the package."""
    return load(packaged_text(FILE_NAME))
