"""Runs methods on a case, and measures their results against the exact solution."""

import math
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple, TypeVar, cast

import mpmath
import numpy as np

import interp

from ..exact.solutions import solutions_for
from ..problems.cases import Case
from ..problems.inputs import Problem, problem
from ..problems.precision import Array
from ..running.progress import Stage
from .conventions import other_convention
from .measures import ALWAYS, MEASURES, Measure
from .methods import Method, heading
from .notes import Kind, Remark, failure_from
from .rows import NO_DIGIT, Row
from .target import Target
from .tasks import SOLVING, Task
from .timing import Outcome

Result = TypeVar("Result")


class _Run(NamedTuple):
    """What came of running a method on a case."""

    values: dict[str, float]  # ERR and RES
    remarks: list[Remark]  # the reason for a failure, or any caveat on a result
    c: Array | None = None  # the coefficients, or None if the method failed
    seconds: float = math.nan


class Experiment:
    """One case. What its methods share, such as the exact solution, is computed once."""

    def __init__(self, case: Case, *, is_timed: bool = False) -> None:
        self.case = case
        self.solutions = solutions_for(case)
        self._is_timed = is_timed
        self._known: dict[object, object] = {}  # the results and failures that `_once` keeps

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

    def convention_hint(self, method: Method) -> str:
        """The cause and remedy, if a user's result has no digit only for its basis or its order.

        It is "" for any other result, for a failure, and for a built-in method.
        """
        if not method.digest:  # only a user's method has one
            return ""
        try:
            c = self.coefficients(method)
            relative_error = self.measure("err", c, method.task) * self.case.working.u
        except (ValueError, interp.BreakdownError):
            return ""

        if relative_error > NO_DIGIT:
            with self.arithmetic():
                inputs = self.inputs(method.task)
                return other_convention(method, self._target(method.task), inputs, c)
        return ""

    def row(self, method: Method, more: Sequence[Measure] = ()) -> Row:
        """A method's ERR, RES and any `more` measures. A failure has NaN, and its reason."""
        with self.arithmetic():
            run = self._run(method)
            values = dict(run.values)
            remarks = list(run.remarks)
            for measure in more:
                value, its_remarks = self._value_and_remarks(measure, method.task, run.c)
                values[measure.name] = value
                remarks += its_remarks

        row = Row.of(self.case, method.name, values)
        return row._replace(
            remarks=tuple(remarks), seconds=run.seconds, is_own_downdate=method.is_own_downdate
        )

    def _run(self, method: Method) -> _Run:
        """Run a method, and measure its ERR and RES. A failure becomes a remark."""
        values = dict.fromkeys(ALWAYS, math.nan)
        try:
            method.check_size(self.case)
            # The target comes first, so that no method is run if its result cannot be measured.
            self._target(method.task)
            outcome = self._outcome(method)
            values = {name: self._value(MEASURES[name], method.task, outcome.c) for name in ALWAYS}
            if math.isnan(sum(values.values())):
                raise ValueError("the result is not finite")
        except interp.BreakdownError:
            return _Run(values, remarks=[Remark(Kind.ERROR, "overflow or division by zero")])
        except ValueError as error:
            return _Run(values, remarks=[failure_from(error)])

        remarks = []
        caveats = [text for text in (outcome.note, self.convention_hint(method)) if text]
        if caveats:
            remarks.append(Remark(Kind.CAVEAT, "; ".join(caveats)))
        return _Run(values, remarks, c=outcome.c, seconds=outcome.seconds)

    def _value_and_remarks(
        self, measure: Measure, task: Task, c: Array | None
    ) -> tuple[float, list[Remark]]:
        """A measure's value with any caveat on it, or NaN with the reason why it failed."""
        try:
            value = self._value(measure, task, c)
            caveat = measure.caveat(self.case) if measure.caveat else ""
        except ValueError as error:
            if c is None:
                # The method's own failure is the reason, and the row already gives that.
                return math.nan, []
            return math.nan, [failure_from(error, measure.name)]

        if caveat:
            return value, [Remark(Kind.CAVEAT, caveat, measure.name)]
        return value, []

    def _value(self, measure: Measure, task: Task, c: Array | None) -> float:
        """A measure's value for the coefficients `c`, which are None if the method failed."""
        with Stage(measure):
            if measure.of_case:
                _ = self.problem  # a case that cannot be posed has no measures, so let this raise
                return self._once(measure, partial(measure.of_case, self.case))

            if c is None:
                return math.nan
            assert measure.of_result
            return measure.of_result(self._target(task), c)

    def _outcome(self, method: Method) -> Outcome:
        """What the method returns for this case. It is run only once."""

        def solve() -> Outcome:
            method.check_size(self.case)
            inputs = self.inputs(method.task)
            with Stage(heading(method.name)):
                return method.solve(self.case, inputs, self._is_timed)

        return self._once(method.name, solve)

    def _target(self, task: Task) -> Target:
        """What all the results for a task are measured against."""

        def make() -> Target:
            x, f = task.points(self.case, self.problem)
            exact = task.exact(self.problem, self.solutions)
            return Target(self.case, exact, x, f)

        return self._once(task.exact_name, make)

    def _once(self, key: object, compute: Callable[[], Result]) -> Result:
        """Compute once per key. Failures are cached too, so that a hang happens only once."""
        if key not in self._known:
            try:
                with self.arithmetic():
                    self._known[key] = compute()
            except ValueError as error:
                self._known[key] = error

        result = self._known[key]
        if isinstance(result, ValueError):
            raise result
        return cast(Result, result)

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
    """One row per case and method, with ERR, RES and any `more` measures."""
    rows = []
    for case in cases:
        experiment = Experiment(case, is_timed=is_timed)
        with Stage(case):
            rows += [experiment.row(method, more) for method in methods]
    return rows
