"""case → problem → method → ERR and RES, against the reference."""

import math
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property

import mpmath
import numpy as np

import interp

from ..problems.cases import Case
from ..problems.effort import is_light
from ..problems.inputs import Problem, problem
from ..problems.precision import Array
from ..problems.references import Reference
from ..problems.stored import reference_for
from .methods import Method
from .metrics import err_and_res
from .rows import Row


class Experiment:
    """One case, with all that its methods share computed once."""

    def __init__(self, case: Case, *, light: bool = True) -> None:
        self.case, self._light = case, light and is_light([case.n])
        self._results: dict[str, Array] = {}
        self._targets: dict[bool, tuple[Array, Array, Array]] = {}

    @cached_property
    def problem(self) -> Problem:
        """The ordered nodes and values."""
        with self._arithmetic():
            return problem(self.case)

    @cached_property
    def reference(self) -> Reference:
        """The exact coefficients."""
        return reference_for(self.case)

    def coefficients(self, method: Method) -> Array:
        """What a method computes. Raises `ValueError` with the reason if it fails."""
        if method.name not in self._results:
            inputs = self.problem, self.reference
            with self._arithmetic():
                self._results[method.name] = method.solve(self.case, *inputs)
        return self._results[method.name]

    def measure(self, c: Array, *, is_downdate: bool) -> tuple[float, float]:
        """ERR and RES of some coefficients."""
        target = self._target(is_downdate)
        with self._arithmetic():
            return err_and_res(c, *target, self.case.working.u)

    def row(self, method: Method) -> Row:
        """A method's result. A failure is a row too, with NaN and the reason."""
        try:
            self._target(method.is_downdate)
            err, res = self.measure(self.coefficients(method), is_downdate=method.is_downdate)
            note = "the result is not finite" if math.isnan(err + res) else ""
        except interp.BreakdownError:
            err, res, note = math.nan, math.nan, "overflow or division by zero"
        except ValueError as error:
            err, res, note = math.nan, math.nan, " ".join(str(error).split())
        return Row.of(self.case, method.name, err, res, note)

    def _target(self, is_downdate: bool) -> tuple[Array, Array, Array]:
        """The rounded reference, the matrix and the values that a result is measured against."""
        if is_downdate not in self._targets:
            (x, f, _), reference = self.problem, self.reference
            if is_downdate:
                place = self.problem.place_of(self.case.removed)
                x, f = np.delete(x, place), np.delete(f, place)
            exact = self.case.working.rounded(reference.deleted if is_downdate else reference.coef)
            if not max(abs(exact)) < math.inf:
                raise ValueError(f"the exact coefficients overflow {self.case.precision}")
            with self._arithmetic():
                self._targets[is_downdate] = exact, interp.vandermonde(x, basis=self.case.basis), f
        return self._targets[is_downdate]

    @contextmanager
    def _arithmetic(self) -> Iterator[None]:
        """The working precision, and silence: ERR and RES already say how bad a result is."""
        with (
            interp.interpreted(self._light),
            mpmath.workprec(self.case.working.bits),
            warnings.catch_warnings(action="ignore"),
            np.errstate(all="ignore"),
        ):
            yield


def run_cases(cases: Iterable[Case], methods: Sequence[Method], *, light: bool = True) -> list[Row]:
    """One row per case and method. `light=False` says that compiling will pay."""
    experiments = (Experiment(case, light=light) for case in cases)
    return [experiment.row(method) for experiment in experiments for method in methods]
