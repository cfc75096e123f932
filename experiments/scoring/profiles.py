"""A method's profile: the ERR that is due to each line of its source."""

import math
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ..explaining.recording import Breakdown, Recording
from ..explaining.replay import Replay, ReplayedLine
from ..problems.cases import Case
from ..problems.precision import Array
from ..running.containing import contained, text_of
from ..running.guard import guarded
from ..running.progress import Stage
from ..running.user_code import UserFunction
from .experiment import Experiment
from .measures import err_between
from .methods import Method, Source, heading
from .own import for_child_process

UNTRACED = "(constants, and whatever else was not traced)"
NO_RESCALING = "The listing lacks the rescaling that keeps the library's method in range"


class Share(NamedTuple):
    """A profile's row: ERR with this line's rounding errors `alone`, and `without` them."""

    line: int | None  # None in the last row, which is for all that was not traced
    source: str
    operations: int
    alone: float
    without: float


class Profile(NamedTuple):
    """A method's shares of ERR, line by line; or no shares, and the reason in `failure`."""

    shares: Sequence[Share] = ()
    failure: str = ""
    function: str = ""  # the name of the function that the lines belong to
    traced_err: float = math.nan
    plain_err: float = math.nan  # ERR of the untraced run, against the same exact answer
    is_listing: bool = False  # whether a listing was traced in place of the library's code

    @property
    def worst(self) -> Share | None:
        """The row with the largest share of ERR, if any. One whose replay gives NaN is worst."""
        if all(share.alone == 0 for share in self.shares):
            return None

        *lines, untraced = self.shares
        if not lines:
            return untraced
        # What was not traced is part of every line's `alone`, so it is not ranked among them. It is
        # the worst if it causes more error than all the lines together.
        if untraced.alone > untraced.without:
            return untraced

        for share in lines:
            if math.isnan(share.alone):
                return share
        return max(lines, key=lambda share: share.alone)


class _Replayed(NamedTuple):
    """The coefficients that a traced run gave, and those of its replays."""

    function: str
    recorded: Array  # with every line's rounding errors
    unrounded: Array  # with none
    lines: list[ReplayedLine]


def profile(experiment: Experiment, method: Method) -> Profile:
    """Trace a method on the inputs that it gets in an experiment."""
    if method.source is None:
        return Profile(failure="it has no listing in Python that could be traced")

    case = experiment.case
    is_listing = not isinstance(method.source, UserFunction)
    plain = _plain_coefficients(experiment, method)
    has_run = plain is not None

    try:
        with experiment.arithmetic(), Stage(f"the profile of {heading(method.name)}"):
            inputs = experiment.inputs(method.task)
            trace = partial(
                _replayed, method.source, inputs, for_child_process(case), has_run=has_run
            )
            if is_listing:
                replayed = trace()
            else:
                # A user's code may crash or hang, so it runs in a child process.
                replayed = guarded(trace)

            exact = method.task.exact_as_received(case, inputs)
            return _scored(case, replayed, exact, plain, is_listing=is_listing)
    except ValueError as error:
        failure = text_of(error)
        if is_listing and has_run and isinstance(error, Breakdown):
            # The library's method has finished where its listing broke down.
            failure = f"{failure}. {NO_RESCALING}"
        return Profile(failure=failure)


def _plain_coefficients(experiment: Experiment, method: Method) -> Array | None:
    """The method's result without tracing; None if it fails."""
    try:
        return experiment.coefficients(method)
    except ValueError:
        return None


def _replayed(source: Source, inputs: Sequence[Array], case: Case, *, has_run: bool) -> _Replayed:
    """Trace and replay a function. Both happen in its process: a recording is too big to send."""
    if isinstance(source, UserFunction):
        function = source.bound(basis=case.polynomials)
    else:
        function = partial(source, basis=case.polynomials)

    with contained("it raised"):
        recording = Recording(function, inputs, case.working, has_run=has_run)
    recording.require_result()

    replay = Replay(recording)
    return _Replayed(
        function=_function_name(recording),
        recorded=replay.result(rounded=replay.lines),
        unrounded=replay.result(rounded=()),
        lines=replay.by_line(),
    )


def _function_name(recording: Recording) -> str:
    """The name and the file of the function whose lines the profile shows."""
    if recording.code is None:
        return "no arithmetic"
    file = Path(recording.code.co_filename).name
    return f"{recording.code.co_name} in {file}"


def _scored(
    case: Case, replayed: _Replayed, exact: Array, plain: Array | None, *, is_listing: bool
) -> Profile:
    """Turn the coefficients of each replay into an ERR against the `exact` ones."""
    if replayed.recorded.shape != exact.shape:
        raise ValueError(f"it returned the shape {replayed.recorded.shape}, not {exact.shape}")
    if not exact.any():
        raise ValueError("the exact coefficients are all zero, so ERR is undefined")

    def err(coefficients: Array) -> float:
        return err_between(case, exact, a=exact, b=coefficients)

    shares = [
        Share(
            line=line.number,
            source=line.source,
            operations=line.operations,
            alone=err(line.alone),
            without=err(line.without),
        )
        for line in replayed.lines
    ]

    # A replay with no rounding errors is wrong only by what was not traced. Its distance from the
    # recorded result is the error of all the lines together.
    err_of_all_lines = err_between(case, exact, replayed.recorded, replayed.unrounded)
    untraced = Share(
        line=None,
        source=UNTRACED,
        operations=0,
        alone=err(replayed.unrounded),
        without=err_of_all_lines,
    )

    return Profile(
        shares=[*shares, untraced],
        function=replayed.function,
        traced_err=err(replayed.recorded),
        plain_err=math.nan if plain is None else err(plain),
        is_listing=is_listing,
    )
