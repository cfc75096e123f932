"""One traced run of a method, with the ERR of its replays for each source line."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ..explaining.recording import Recording
from ..explaining.replay import Replay
from ..explaining.source_lines import CallPath, SourceLine
from ..problems.cases import Case
from ..problems.precision import Array
from ..running.containing import contained
from ..running.guard import guarded, in_new_child
from ..running.user_code import UserFunction
from .experiment import Experiment
from .measures import err_between
from .methods import Method, Source
from .own import for_child_process

NO_SOURCE = "(its source cannot be found)"
OWN_ARITHMETIC = "(the calling line's own arithmetic)"
# In a trial, leaving out a line whose `alone` is below this part of ERR is taken to gain nothing.
_SMALL_PART = 0.25


class LineInRun(NamedTuple):
    """A source line in one run, and ERR with its rounding errors `alone`, and `without` them."""

    source: str
    operations: int
    alone: float
    without: float
    # ERR if the line were exact. It is `without`, except for the line with the largest `alone`.
    # That line may get the star, so for it the other lines are rounded afresh.
    if_exact: float
    has_callees: bool = False  # whether some of its arithmetic is in a helper that can be shown


class TracedRun(NamedTuple):
    """A run's errors, against the exact answer to the inputs as the method got them."""

    function: str  # the name and the file of the function that was traced
    lines: dict[CallPath, LineInRun]
    operations: int
    err: float  # with every line's rounding errors
    unrounded_err: float  # with none, so that only what was not traced is wrong
    err_of_all_lines: float  # the distance between those two results


def traced_run(
    experiment: Experiment,
    method: Method,
    *,
    has_run: bool = True,
    is_trial: bool = False,
    beneath: CallPath = (),
) -> TracedRun:
    """Trace a method, and replay it for each of its lines, or for each line `beneath` a call.

    `has_run` says whether the method is known to work on plain numbers. Raises `ValueError` if
    the run breaks down or cannot be traced.
    """
    assert method.source is not None
    with experiment.arithmetic():
        inputs = experiment.inputs(method.task)
        exact = method.task.exact_as_received(experiment.case, inputs)
        case = for_child_process(experiment.case)
        trace = partial(
            _traced_run,
            method.source,
            case,
            inputs,
            exact,
            beneath,
            has_run=has_run,
            is_trial=is_trial,
        )

        if isinstance(method.source, UserFunction):
            # A user's code may crash or hang, so it runs in a child process.
            return guarded(trace)
        return trace()


def caches_between_calls(unseen: Experiment, method: Method) -> bool:
    """Whether a user's function does less arithmetic when it gets the same inputs again.

    The function must not have been called with the inputs of the `unseen` experiment.
    """
    with unseen.arithmetic():
        inputs = unseen.inputs(method.task)
        # A cache whose key is just n is already full in the process that made the plain run.
        with in_new_child():
            return guarded(_is_shorter_again, method.source, for_child_process(unseen.case), inputs)


def _is_shorter_again(source: Source, case: Case, inputs: Sequence[Array]) -> bool:
    """Whether the second of two recordings on the same inputs has fewer roundings."""
    first = _recording(source, case, inputs, has_run=True)
    first.require_result()
    second = _recording(source, case, inputs, has_run=True)
    return len(second.lines) < len(first.lines)


def _recording(source: Source, case: Case, inputs: Sequence[Array], *, has_run: bool) -> Recording:
    """Call a listing or a user's function on traced numbers."""
    function: Callable[..., object]
    if isinstance(source, UserFunction):
        function = source.bound(basis=case.polynomials)
    else:
        function = partial(source, basis=case.polynomials)

    with contained("it raised"):
        return Recording(function, inputs, case.working, has_run=has_run)


def _traced_run(
    source: Source,
    case: Case,
    inputs: Sequence[Array],
    exact: Array,
    beneath: CallPath,
    *,
    has_run: bool,
    is_trial: bool,
) -> TracedRun:
    """Trace, replay and score a function, all in its process: a recording is too big to send."""
    recording = _recording(source, case, inputs, has_run=has_run)
    recording.require_result()
    if len(recording.outputs) != len(exact):
        raise ValueError(f"it returned the shape ({len(recording.outputs)},), not {exact.shape}")
    if not exact.any():
        raise ValueError("the exact coefficients are all zero, so ERR is undefined")

    def err(coefficients: Array) -> float:
        return err_between(case, exact, a=exact, b=coefficients)

    replay = Replay(recording)
    recorded = replay.recorded()
    unrounded = replay.unrounded()
    whole_err = err(recorded)

    places_by_line, callers = _lines_beneath(recording, beneath)
    lines = {}
    for path, places in places_by_line.items():
        alone = err(replay.alone(places))
        if is_trial and alone < _SMALL_PART * whole_err:
            # A trial's `without` serves only to find the star, so this saves most of its replays.
            without = whole_err
        else:
            without = err(replay.without(places))
        lines[path] = LineInRun(
            source=OWN_ARITHMETIC if path == beneath else _source_text(path[-1]),
            operations=recording.operations_at(places),
            alone=alone,
            without=without,
            if_exact=without,
            has_callees=path in callers,
        )

    if lines:
        worst = max(lines, key=lambda path: lines[path].alone)
        rerun = replay.rerun(exact_places=places_by_line[worst])
        lines[worst] = lines[worst]._replace(if_exact=err(rerun))

    return TracedRun(
        function=_function_name(recording),
        lines=lines,
        operations=len(recording.lines),
        err=whole_err,
        unrounded_err=err(unrounded),
        err_of_all_lines=err_between(case, exact, recorded, unrounded),
    )


def _lines_beneath(
    recording: Recording, caller: CallPath
) -> tuple[dict[CallPath, set[int]], set[CallPath]]:
    """The places of the steps of each line one call beneath `caller`, and the lines that call on.

    The steps of the calling line itself are filed under its own path.
    """
    places_by_line: dict[CallPath, set[int]] = {}
    callers = set()
    for path, places in recording.places_by_path().items():
        if path[: len(caller)] != caller:
            continue
        line = path[: len(caller) + 1]
        places_by_line.setdefault(line, set()).update(places)
        if line != path:
            callers.add(line)
    return places_by_line, callers


def _source_text(line: SourceLine) -> str:
    return line.text() or NO_SOURCE


def _function_name(recording: Recording) -> str:
    """The name and the file of the function whose lines the profile shows."""
    if recording.code is None:
        return "no arithmetic"
    file = Path(recording.code.co_filename).name
    return f"{recording.code.co_name} in {file}"
