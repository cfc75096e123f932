"""The table of measures. Each is a column of a row, and so of every summary, table and figure."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import mpmath
import numpy as np

from ..exact.condition import condition_number
from ..exact.solutions import solutions_for
from ..problems.cases import Case
from ..problems.precision import FLOAT64_BITS, Array, Number
from .target import Target, largest, norm

_SCORE_BITS = FLOAT64_BITS  # a measure is a float, whatever the working precision


class Measure(NamedTuple):
    """A number that scores a result, such as ERR. The defaults suit a user's own measure."""

    name: str
    of_result: Callable[[Target, Array], float] | None = None
    of_case: Callable[[Case], float] | None = None  # instead, if it is the same for every method
    heading: str = ""
    # Whether it is a relative error divided by u. Values below 1 are then all at roundoff level, so
    # they count as equal and print with two decimals. Precisions compete by the value times u.
    in_units_of_u: bool = False
    needs_digits: bool = False  # whether it is meaningless for a result with no correct digit
    digest: str | None = None  # a hash of the source, for a user's measure
    caveat: Callable[[Case], str] | None = None  # a remark on a value, such as "estimate only"

    def __str__(self) -> str:
        return self.heading or self.name


def _in_units(size: Callable[[Array], Number], v: Array, scale: Number, case: Case) -> float:
    """size(v)/(u·scale) as a float; NaN if it is not finite."""
    if not scale:
        return math.nan
    with mpmath.workprec(_SCORE_BITS):
        value = float(size(v) / (case.working.u * scale))
    return value if math.isfinite(value) else math.nan


def err(target: Target, c: Array) -> float:
    """‖c − c*‖₂/(u‖c*‖₂)."""
    return _in_units(norm, c - target.exact, target.norm, target.case)


def err_between(case: Case, exact: Array, a: Array, b: Array) -> float:
    """The distance between any two vectors of coefficients, in the units of ERR."""
    return _in_units(norm, a - b, norm(exact), case)


def res(target: Target, c: Array) -> float:
    """‖f − Pc‖₂/(u‖c*‖₂)."""
    return _in_units(norm, target.residual(c), target.norm, target.case)


def _err_inf(target: Target, c: Array) -> float:
    """‖c − c*‖∞/(u‖c*‖∞)."""
    return _in_units(largest, c - target.exact, largest(target.exact), target.case)


def _err_componentwise(target: Target, c: Array) -> float:
    """max |c_k − c*_k|/(u|c*_k|), over the c*_k that the reference can tell from zero."""
    errors = c - target.exact
    relative_errors = []
    for error, exact in zip(errors.tolist(), target.exact.tolist(), strict=True):
        if exact:
            relative_errors.append(mpmath.fdiv(error, exact, prec=_SCORE_BITS))
    return _in_units(largest, np.array(relative_errors), 1, target.case)


def _backward(target: Target, c: Array) -> float:
    """The normwise backward error ‖f − Pc‖∞/(‖P‖∞‖c‖∞ + ‖f‖∞), in units of u."""
    residual, matrix_norm = target.true_residual(c)
    with mpmath.workprec(_SCORE_BITS):
        scale = matrix_norm * largest(c) + largest(target.f)
    return _in_units(largest, residual, scale, target.case)


def _condition(case: Case) -> float:
    """The condition number of the case's matrix, as a float."""
    text = condition_number(case).text()
    value = float(text)
    if value == math.inf:
        raise ValueError(f"{text} is past the range of a float")
    return value


def _condition_caveat(case: Case) -> str:
    """A remark if the condition number is only an estimate or a bound, and otherwise ""."""
    kind = condition_number(case).kind
    return "" if kind == "computed" else f"{kind} only"


@lru_cache(maxsize=4)
def inherited(case: Case) -> float:
    """The ERR due to rounding the inputs alone: that of the exact solution for the rounded ones."""
    exact = solutions_for(case).coef
    for_rounded_inputs = solutions_for(case._replace(reference="rounded")).coef
    with mpmath.workprec(case.working.bits), np.errstate(all="ignore"):
        no_points = exact[:0]  # ERR needs neither the nodes nor the values
        return err(Target(case, exact, no_points, no_points), for_rounded_inputs)


MEASURES = {
    measure.name: measure
    for measure in (
        Measure("err", err, heading="ERR", in_units_of_u=True),
        Measure("res", res, heading="RES", in_units_of_u=True, needs_digits=True),
        Measure("err_inf", _err_inf, in_units_of_u=True),
        Measure("err_componentwise", _err_componentwise, in_units_of_u=True),
        Measure("backward", _backward, in_units_of_u=True),
        Measure("condition", of_case=_condition, caveat=_condition_caveat),
        Measure("inherited", of_case=inherited, in_units_of_u=True),
    )
}
ALWAYS = ("err", "res")  # the measures that every row has


def measure_named(name: str) -> Measure:
    """The measure for a column of a results file. An unknown name is taken for a user's own."""
    return MEASURES.get(name, Measure(name))
