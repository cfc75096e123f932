"""Reference coefficients from mpmath, confirmed at a second precision."""

import math
import warnings
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import mpmath
import numpy as np

import interp

from .cases import Case
from .inputs import true_inputs
from .precision import Array, Number

DIGITS = 50
SPARE_DIGITS = 5  # so that storing a reference does not eat into the 50
_GUARD_DIGITS = 20
_MOST_DIGITS = 20_000

Vectors = Sequence[Sequence[Number]]


class Reference(NamedTuple):
    """c*, the monic node polynomial's η*, and c* once a node is removed."""

    coef: list[Number]
    eta: list[Number]
    deleted: list[Number]


def compute_reference(case: Case) -> Reference:
    """The reference to 50 digits in norm, or more if the working precision calls for more."""
    return _reference(case._replace(ordering=""))


def distance(a: Sequence[Number], b: Sequence[Number]) -> Number:
    """‖a − b‖/‖b‖."""
    gap = mpmath.norm([s - t for s, t in zip(a, b, strict=True)])
    return gap and (gap / mpmath.norm(b) if any(b) else mpmath.inf)


def confirmed(compute: Callable[[], Vectors], digits: int) -> list[list[Number]]:
    """Raise the precision until two runs of `compute` agree to `digits` digits in norm."""
    working, rough = digits + _GUARD_DIGITS, None
    while working <= _MOST_DIGITS:
        try:
            with mpmath.workdps(working):
                fine = compute()
        except interp.BreakdownError:
            working *= 2
            continue
        gap = 0 if rough is None else max(map(distance, rough, fine))
        if rough is not None and gap < mpmath.mpf(10) ** -digits:
            # An entry that shrinks with the precision is rounding noise around an exact zero.
            return [
                [t if abs(t) > abs(s - t) else mpmath.mpf(0) for s, t in zip(*pair, strict=True)]
                for pair in zip(rough, fine, strict=True)
            ]
        # Once some digits agree, the goal is near.
        working, rough = working + (_GUARD_DIGITS if gap < 1e-3 else working), fine
    raise ValueError(f"the reference does not settle within {_MOST_DIGITS} digits")


@lru_cache(maxsize=8)
def _reference(case: Case) -> Reference:
    def compute() -> Vectors:
        x, f, coef = _solved(case._replace(removed=-1), mpmath.mp.prec)
        eta = _node_polynomial(tuple(x), case.basis, mpmath.mp.prec)
        if not any(np.delete(f, case.removed)):  # noise around zero would never settle
            return list(coef), list(eta), [mpmath.mpf(0)] * case.n
        deleted = interp.downdate(coef, eta, x[case.removed], basis=case.basis, refine=False)
        return list(coef), list(eta), list(deleted)

    digits = max(DIGITS, math.ceil(case.working.bits * 0.302) + _GUARD_DIGITS)
    return Reference(*confirmed(compute, digits + SPARE_DIGITS))


@lru_cache(maxsize=4)
def _solved(case: Case, bits: int) -> tuple[Array, Array, Array]:
    """Nodes, values and coefficients at the current precision, which `bits` repeats as a key."""
    x, f = (np.array(numbers, object) for numbers in true_inputs(case))
    order = _order(tuple(x))
    with warnings.catch_warnings(action="ignore", category=interp.ConditioningWarning):
        coef = interp.solve(x[order], f[order], basis=case.basis, method="bph", ordering="given")
    return x, f, coef


@lru_cache(maxsize=16)
def _order(x: tuple[Number, ...]) -> Array:
    return interp.order(x)


@lru_cache(maxsize=16)
def _node_polynomial(x: tuple[Number, ...], basis: str, bits: int) -> Array:
    """η at the current precision, which `bits` repeats as a key. Right-hand sides share it."""
    return interp.node_polynomial(x, basis=basis)
