"""Runs methods on a case, and measures their results against the exact solution."""

import math
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import TypeVar, cast

import mpmath
import numpy as np

import interp

from ..exact.solutions import solutions_for
from ..problems.cases import Case
from ..problems.inputs import Problem, problem
from ..problems.precision import Array
from ..running.progress import Stage
from .measures import ALWAYS, MEASURES, Measure
from .methods import Method, heading
from .notes import Kind, Remark, failure_from
from .rows import Row
from .target import Target
from .tasks import SOLVING, Task
from .timing import Outcome

Result = TypeVar("Result")


class Experiment:
    """One case. What its methods share, such as the exact solution, is computed once."""

    def __init__(self, case: Case, *, is_timed: bool = False) -> None:
        self.case, self.solutions, self._is_timed = case, solutions_for(case), is_timed
        self._known: dict[object, object] = {}

    @property
    def problem(self) -> Problem:
        """The ordered nodes and values."""
        return self._once(Problem, partial(problem, self.case))

    def inputs(self, task: Task) -> tuple[Array, ...]:
        """The arguments that a method for this task gets."""
        return task.inputs(self.case, self.problem, self.solutions)

    def coefficients(self, method: Method) -> Array:
        """The coefficients that a method computes. Raises `ValueError` if it fails."""
        return self._outcome(method).c

    def measure(self, name: str, c: Array, task: Task = SOLVING) -> float:
        """The value of the measure `name` for the coefficients `c`, wherever they come from."""
        with self.arithmetic():
            return self._value(MEASURES[name], task, c)

    def row(self, method: Method, more: Sequence[Measure] = ()) -> Row:
        """A method's ERR, RES and any `more` measures. A failure has NaN, and its reason."""
        c, seconds, values = None, math.nan, dict.fromkeys(ALWAYS, math.nan)
        remarks = []
        with self.arithmetic():
            try:
                method.check_size(self.case)
                self._target(method.task)
                found, its_seconds, caveat = self._outcome(method)
                values = {name: self._value(MEASURES[name], method.task, found) for name in ALWAYS}
                if math.isnan(sum(values.values())):
                    raise ValueError("the result is not finite")
                c, seconds = found, its_seconds
                if caveat:
                    remarks.append(Remark(Kind.CAVEAT, caveat))
            except interp.BreakdownError:
                remarks.append(Remark(Kind.ERROR, "overflow or division by zero"))
            except ValueError as error:
                remarks.append(failure_from(error))
            for measure in more:
                try:
                    values[measure.name] = self._value(measure, method.task, c)
                    if measure.caveat and (caveat := measure.caveat(self.case)):
                        remarks.append(Remark(Kind.CAVEAT, caveat, measure.name))
                except ValueError as error:
                    values[measure.name] = math.nan
                    if c is not None:  # otherwise the method's own failure is the reason
                        remarks.append(failure_from(error, measure.name))
        return Row.of(self.case, method.name, values)._replace(
            remarks=tuple(remarks), seconds=seconds, is_own_downdate=method.is_own_downdate
        )

    def _value(self, measure: Measure, task: Task, c: Array | None) -> float:
        with Stage(measure):
            if measure.of_case:
                _ = self.problem
                return self._once(measure, partial(measure.of_case, self.case))
            assert measure.of_result
            return math.nan if c is None else measure.of_result(self._target(task), c)

    def _outcome(self, method: Method) -> Outcome:
        def solve() -> Outcome:
            method.check_size(self.case)
            inputs = self.inputs(method.task)
            with Stage(heading(method.name)):
                return method.solve(self.case, inputs, self._is_timed)

        return self._once(method.name, solve)

    def _target(self, task: Task) -> Target:
        def make() -> Target:
            x, f = task.points(self.case, self.problem)
            return Target(self.case, task.exact(self.problem, self.solutions), x, f)

        return self._once(task.exact_name, make)

    def _once(self, key: object, compute: Callable[[], Result]) -> Result:
        """Compute once per key. Failures are cached too, so that a hang happens only once."""
        if key not in self._known:
            try:
                with self.arithmetic():
                    self._known[key] = compute()
            except ValueError as error:
                self._known[key] = error
        if isinstance(found := self._known[key], ValueError):
            raise found
        return cast(Result, found)

    @contextmanager
    def arithmetic(self) -> Iterator[None]:
        """Set the working precision, and mute warnings: the measures say how bad a result is."""
        with (
            mpmath.workprec(self.case.working.bits),
            warnings.catch_warnings(action="ignore"),
            np.errstate(all="ignore"),
        ):
            yield


def run_cases(
    cases: Iterable[Case],
    methods: Sequence[Method],
    more: Sequence[Measure] = (),
    is_timed: bool = False,
) -> list[Row]:
    """One row per case and method."""
    rows = []
    for case in cases:
        experiment = Experiment(case, is_timed=is_timed)
        with Stage(case):
            rows += [experiment.row(method, more) for method in methods]
    return rows
