"""A method's profile: the ERR that is due to each line of its source.

One run's rounding errors are one sample. So the method is traced on the case itself, and also on
some trials, whose nodes are moved by a few u as in a sweep. The verdict rests on the trials.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..explaining.recording import Breakdown
from ..explaining.source_lines import CallPath
from ..problems.cases import MAX_STORED_INTEGER
from ..problems.precision import Array
from ..running.containing import text_of
from ..running.progress import Stage
from ..running.user_code import UserFunction
from .experiment import Experiment
from .measures import err_between
from .methods import Method, heading
from .traced_runs import TracedRun, caches_between_calls, traced_run
from .typical_errors import ProfileRow, callee_rows, root_mean_square, top_rows
from .verdicts import Finding, Verdict, verdict_on

TRIALS = 8
# A long run gets only as many trials as fit in this count, but at least one. A limit on the time
# would make the output depend on the machine.
OPERATIONS_IN_TRIALS = 500_000
_SHARE_TO_OPEN = 0.5  # a line with a larger share than this has its callees' lines shown
_NEGLIGIBLE_ERR = 0.005  # it is printed as 0.00

NO_RESCALING = "The listing lacks the rescaling that keeps the library's method in range"
CACHES = (
    "it keeps results between calls. Work that an earlier call did is not traced, and counts as "
    "constants, so turn its cache off"
)
VARIES = "its result changes from call to call, for the same inputs"


class Share(NamedTuple):
    """A profile's row as JSON, CSV and the DataFrame have it. See `explain` for the fields."""

    line: int | None  # None in the last row, which is for all that was not traced
    source: str
    operations: int
    alone: float
    without: float
    typical: float
    share: float


class Trials(NamedTuple):
    """How a profile's trials went."""

    attempted: int = 0
    failures: Sequence[str] = ()  # the reason for each trial that broke down
    typical_err: float = math.nan  # the root mean square of ERR over the others


class Profile(NamedTuple):
    """A method's errors, line by line; or no rows, and the reason in `failure`."""

    rows: Sequence[ProfileRow] = ()  # callees follow their caller; the untraced row comes last
    failure: str = ""
    function: str = ""  # the name of the function that the lines belong to
    traced_err: float = math.nan
    plain_err: float = math.nan  # ERR of the untraced run, against the same exact answer
    is_listing: bool = False  # whether a listing was traced in place of the library's code
    trials: Trials = Trials()
    verdict: Verdict = Verdict(Finding.NO_TRIALS)
    cause: str = ""  # of the error, if one is known that is no line's rounding
    varies: bool = False  # whether two plain runs gave different results

    @property
    def shares(self) -> list[Share]:
        """The rows of the traced function's own lines in the case's run, and the untraced row."""
        return [_share_of(row) for row in self.rows if row.depth == 0 and not row.is_only_in_trials]


def _share_of(row: ProfileRow) -> Share:
    return Share(
        line=row.path[-1].number if row.path else None,
        source=row.in_run.source,
        operations=row.in_run.operations,
        alone=row.in_run.alone,
        without=row.in_run.without,
        typical=row.typical,
        share=row.share,
    )


def profile(experiment: Experiment, method: Method) -> Profile:
    """Trace a method on the inputs that it gets in an experiment, and in trials of it."""
    if method.source is None:
        return Profile(failure="it has no listing in Python that could be traced")

    plain = _plain_coefficients(experiment, method)
    try:
        with experiment.arithmetic(), Stage(f"the profile of {heading(method.name)}"):
            return _profile(experiment, method, plain)
    except ValueError as error:
        failure = text_of(error)
        if _is_listing(method) and plain is not None and isinstance(error, Breakdown):
            # The library's method has finished where its listing broke down.
            failure = f"{failure}. {NO_RESCALING}"
        return Profile(failure=failure)


def _profile(experiment: Experiment, method: Method, plain: Array | None) -> Profile:
    """The profile. Raises `ValueError` if the case's own run breaks down or cannot be traced."""
    varies = _varies(experiment, method, plain)
    run = traced_run(experiment, method, has_run=plain is not None)

    count = _number_of_trials(run)
    trial_experiments = [_trial(experiment, number) for number in range(1, count + 1)]
    trial_runs, failures = _traced_trials(trial_experiments, method)
    typical_err = root_mean_square([trial.err for trial in trial_runs])

    *lines, untraced = top_rows(run, trial_runs)
    precision = experiment.case.working
    verdict = verdict_on(lines, untraced, typical_err, precision)

    cause = _other_cause(experiment, method, run, verdict, varies=varies)
    if cause:
        verdict = Verdict(Finding.OTHER_CAUSE)
    elif verdict.is_about_lines and not _is_listing(method):
        lines = _with_callees(lines, experiment, trial_experiments, method)
        verdict = verdict_on(_innermost(lines), untraced, typical_err, precision)

    return Profile(
        rows=[*lines, untraced],
        function=run.function,
        traced_err=run.err,
        plain_err=_plain_err(experiment, method, plain),
        is_listing=_is_listing(method),
        trials=Trials(count, failures, typical_err),
        verdict=verdict,
        cause=cause,
        varies=varies,
    )


def _is_listing(method: Method) -> bool:
    return not isinstance(method.source, UserFunction)


def _plain_coefficients(experiment: Experiment, method: Method) -> Array | None:
    """The method's result without tracing; None if it fails."""
    try:
        return experiment.coefficients(method)
    except ValueError:
        return None


def _plain_err(experiment: Experiment, method: Method, plain: Array | None) -> float:
    """ERR of the plain run, against the exact answer to the inputs as the method got them."""
    if plain is None:
        return math.nan
    exact = method.task.exact_as_received(experiment.case, experiment.inputs(method.task))
    return err_between(experiment.case, exact, a=exact, b=plain)


def _varies(experiment: Experiment, method: Method, plain: Array | None) -> bool:
    """Whether a second plain run of a user's function gives another result than the first."""
    if _is_listing(method) or plain is None:
        return False
    again = _plain_coefficients(Experiment(experiment.case), method)
    return again is None or not np.array_equal(plain, again)


def _number_of_trials(run: TracedRun) -> int:
    if TRIALS * run.operations <= OPERATIONS_IN_TRIALS:
        return TRIALS
    return max(1, OPERATIONS_IN_TRIALS // run.operations)


def _trial(experiment: Experiment, number: int) -> Experiment:
    """The experiment with its nodes moved, as in that trial of a sweep."""
    return Experiment(experiment.case._replace(trial=number))


def _traced_trials(
    trials: Sequence[Experiment], method: Method, beneath: CallPath = ()
) -> tuple[list[TracedRun], list[str]]:
    """The runs of the trials that finish, and the reason for each of the others."""
    runs = []
    failures = []
    for trial in trials:
        try:
            runs.append(traced_run(trial, method, has_run=False, is_trial=True, beneath=beneath))
        except ValueError as error:
            failures.append(text_of(error))
    return runs, failures


def _other_cause(
    experiment: Experiment, method: Method, run: TracedRun, verdict: Verdict, *, varies: bool
) -> str:
    """Why a user's function has an error that no line accounts for, if that can be found out."""
    if _is_listing(method) or run.unrounded_err < _NEGLIGIBLE_ERR:
        return ""

    convention_hint = experiment.convention_hint(method)
    if convention_hint:
        return convention_hint

    # A function that varies may also vary in its count of operations, without any cache.
    if varies:
        return VARIES if verdict.finding in (Finding.WRONG, Finding.CONSTANTS) else ""

    with suppress(ValueError):  # a run that breaks down shows nothing about a cache
        # A profile does not run the last possible trial, so its nodes are new to the function.
        unseen = _trial(experiment, MAX_STORED_INTEGER)
        if caches_between_calls(unseen, method):
            return CACHES
    return ""


def _with_callees(
    rows: Sequence[ProfileRow], experiment: Experiment, trials: Sequence[Experiment], method: Method
) -> list[ProfileRow]:
    """The rows, with the callees' rows after any line whose calls hold most of the error."""
    tree = []
    for row in rows:
        tree.append(row)
        if row.in_run.has_callees and row.share > _SHARE_TO_OPEN:
            callees = _callees_of(row, experiment, trials, method)
            tree += _with_callees(callees, experiment, trials, method)
    return tree


def _callees_of(
    caller: ProfileRow, experiment: Experiment, trials: Sequence[Experiment], method: Method
) -> list[ProfileRow]:
    """The rows one call beneath a line. The runs are traced again, as recordings are too big."""
    run = traced_run(experiment, method, beneath=caller.path)
    operations = sum(line.operations for line in run.lines.values())
    if operations != caller.in_run.operations:
        # The call did other work this time, as with a cache, so its lines would not add up.
        return []

    trial_runs, _ = _traced_trials(trials, method, beneath=caller.path)
    return callee_rows(caller, run, trial_runs)


def _innermost(tree: Sequence[ProfileRow]) -> list[ProfileRow]:
    """The rows that have no callees' rows beneath them."""
    innermost: list[ProfileRow] = []
    for row in tree:
        if innermost and row.depth > innermost[-1].depth:
            innermost.pop()  # that row is this one's caller
        innermost.append(row)
    return innermost
