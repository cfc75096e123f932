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
from ..running.guard import guarded
from ..running.progress import Stage
from ..running.user_code import UserFunction, contained, text_of
from .experiment import Experiment
from .measures import err_between
from .methods import Method, Source, heading
from .own import light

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
        if untraced.alone > untraced.without or not lines:
            return untraced
        return max(lines, key=lambda share: (math.isnan(share.alone), share.alone))


class _Replayed(NamedTuple):
    """The coefficients that a traced run gave, and those of its replays."""

    function: str
    recorded: Array
    unrounded: Array
    lines: list[ReplayedLine]


def profile(experiment: Experiment, method: Method) -> Profile:
    """Trace a method on the inputs that it gets in an experiment."""
    if method.source is None:
        return Profile(failure="it has no listing in Python that could be traced")
    case, is_listing = experiment.case, not isinstance(method.source, UserFunction)
    try:
        plain = experiment.coefficients(method)
    except ValueError:
        plain = None
    try:
        with experiment.arithmetic(), Stage(f"the profile of {heading(method.name)}"):
            inputs = experiment.inputs(method.task)
            work = partial(_replayed, method.source, inputs, light(case), plain is not None)
            found = work() if is_listing else guarded(work)
            exact = method.task.exact_as_received(case, inputs)
            if found.recorded.shape != exact.shape:
                raise ValueError(f"it returned the shape {found.recorded.shape}, not {exact.shape}")
            if not exact.any():
                raise ValueError("the exact coefficients are all zero, so ERR is undefined")
            between = partial(err_between, case, exact)
            err = partial(between, exact)
            shares = [Share(*line[:3], err(line.alone), err(line.without)) for line in found.lines]
            all_lines = between(found.recorded, found.unrounded)
            shares.append(Share(None, UNTRACED, 0, err(found.unrounded), all_lines))
            plain_err = math.nan if plain is None else err(plain)
            return Profile(shares, "", found.function, err(found.recorded), plain_err, is_listing)
    except ValueError as error:
        only_listing = is_listing and plain is not None and isinstance(error, Breakdown)
        return Profile(failure=text_of(error) + f". {NO_RESCALING}" * only_listing)


def _replayed(source: Source, inputs: Sequence[Array], case: Case, has_run: bool) -> _Replayed:
    """Trace and replay a function. Both happen in its process: a recording is too big to send."""
    if isinstance(source, UserFunction):
        function = source.bound(basis=case.polynomials)
    else:
        function = partial(source, basis=case.polynomials)
    with contained("it raised"):
        recording = Recording(function, inputs, case.working, has_run)
    recording.require_result()
    replay, code = Replay(recording), recording.code
    name = f"{code.co_name} in {Path(code.co_filename).name}" if code else "no arithmetic"
    return _Replayed(name, replay.result(replay.lines), replay.result(()), replay.by_line())
