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


class Reference(NamedTuple):
    """Exact coefficients: the interpolant's, the monic node polynomial's, and the downdate's."""

    coef: list[Number]
    eta: list[Number]
    deleted: list[Number]


@lru_cache(maxsize=2)
def reference_for(case: Case) -> Reference:
    """The stored reference if there is one; otherwise one from mpmath."""
    return parse(packaged()[key(case)]) if is_stored(case) else compute_reference(case)


def compute_reference(case: Case) -> Reference:
    """The reference to 50 digits in norm, or more if the working precision calls for more."""
    _check_size(case, "coefficients need more digits or more range than four floats have")
    return _reference(case.unordered)


@lru_cache(maxsize=8)
def _reference(case: Case) -> Reference:
    def compute() -> Vectors:
        x, f, coef = _solved(case._replace(removed=-1), mpmath.mp.prec)
        eta = _node_polynomial(tuple(x), case.polynomials, mpmath.mp.prec)
        if not any(np.delete(f, case.removed)):  # noise around zero would never settle
            return list(coef), list(eta), [mpmath.mpf(0)] * case.n
        deleted = interp.downdate(coef, eta, x[case.removed], basis=case.polynomials, refine=False)
        return list(coef), list(eta), list(deleted)

    return Reference(*_confirmed(case, compute))


def weights(case: Case) -> list[Number]:
    """The exact solution of the transposed system: a weight for each ascending node."""
    _check_size(case, "weights are computed in mpmath")
    return _confirmed(case, lambda: [list(_solved(case, mpmath.mp.prec)[2])])[0]


def _check_size(case: Case, why_mpmath: str) -> None:
    if case.n > MAX_N_IN_MPMATH:
        raise ValueError(
            f"the exact {why_mpmath}, and the limit for mpmath is n = {MAX_N_IN_MPMATH}"
        )


def _confirmed(case: Case, compute: Callable[[], Vectors]) -> list[list[Number]]:
    digits = max(DIGITS, math.ceil(case.working.bits * 0.302) + GUARD_DIGITS)
    return confirmed(compute, digits + SPARE_DIGITS, "the reference")


@lru_cache(maxsize=4)
def _solved(case: Case, bits: int) -> tuple[Array, Array, Array]:
    """Nodes, values and the solution at the current precision. `bits` is only a cache key."""
    x, f = (np.array(numbers, object) for numbers in true_inputs(case))
    order = _order(tuple(x))
    solve = partial(interp.solve, basis=case.polynomials, method="bph", ordering="given")
    with warnings.catch_warnings(action="ignore", category=interp.ConditioningWarning):
        if case.is_transposed:
            return x, f, solve(x[order], f, transposed=True)[np.argsort(order)]
        return x, f, solve(x[order], f[order])


@lru_cache(maxsize=16)
def _order(x: tuple[Number, ...]) -> Array:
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
        return Reference(*([mpmath.mpf(s) for s in stored[part]] for part in Reference._fields))


def load(text: str) -> dict[str, dict[str, list[str]]]:
    """Check the format of a file of references, and return their decimal strings by `key`."""
    try:
        content = json.loads(text)
        version, cases = content["format"], dict(content["cases"])
    except (KeyError, TypeError, ValueError):
        raise ValueError("this is not a file that `interp reference` wrote") from None
    if version != FORMAT:
        raise ValueError(f"the references have format {version}; this version reads {FORMAT}")
    return cases


@cache
def packaged() -> dict[str, dict[str, list[str]]]:
    """The references that come with the package."""
    return load(packaged_text(FILE_NAME))
