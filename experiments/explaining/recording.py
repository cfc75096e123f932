"""Runs a function once on traced numbers, and keeps what it did, or why it could not be traced."""

import linecache
from collections.abc import Callable, Iterable, Sequence
from numbers import Real

import mpmath
import numpy as np

from ..problems.precision import Array, Precision
from ..running.containing import text_of
from .calling import traced_call
from .source_lines import CallPath, SourceLine, described, line_that_raised, without_recursion
from .tape import Step, Stop, Tape, converted, is_finite, logarithm, natural_logarithm, square_root
from .traced import Traced

_NO_COMPILED_CODE = (
    "Compiled routines such as np.linalg.solve and np.cos take floats only, and are out of the "
    "tracer's reach. Write that step in Python, with +, −, ×, ÷, whole powers and square roots"
)


class Breakdown(ValueError):
    """A traced run gave a result that is not finite."""


class Recording:
    """One run of a function on traced numbers.

    Pass `has_run` as true if the function is known to work on plain numbers. Any error that it
    raises is then blamed on the tracing.

    Attributes
    ----------
    steps
        The tape: the inputs in their order, and then each constant and operation as it came.
    outputs
        The places on the tape of the numbers that the function returned.
    lines
        The source line of each step that may round, by the step's place.
    code
        The function that those lines belong to; None if nothing was rounded.
    failure
        The line and the cause, if the run could not be traced to its end; otherwise empty.
    """

    def __init__(
        self,
        function: Callable[..., object],
        inputs: Sequence[Array],
        precision: Precision,
        has_run: bool = True,
    ) -> None:
        self.precision = precision
        self.outputs: list[int] = []
        self.failure = ""

        tape = Tape(precision)
        try:
            self._run(function, inputs, tape)
        except (Exception, Stop) as error:
            self.failure = _failure_from(error, has_run=has_run)

        # A stop counts even if a bare `except` in the function has swallowed it.
        if tape.first_stop is not None:
            self.failure = f"{line_that_raised(tape.first_stop)} {tape.first_stop}"
        tape.release_frames()

        self.steps = tape.steps
        self.lines = tape.charges.lines
        self.code = tape.charges.code
        self._callees = tape.charges.callees

    def _run(self, function: Callable[..., object], inputs: Sequence[Array], tape: Tape) -> None:
        """Call the function on traced inputs, and note the places of its outputs."""
        with np.errstate(all="ignore"), mpmath.workprec(self.precision.bits):
            result, number_type = traced_call(function, inputs, tape)

        if result.ndim == 1 and all(isinstance(entry, Traced | Real) for entry in result):
            self.outputs = [number_type.on_tape(entry).place for entry in result]
        else:
            self.failure = "it returned no vector of real numbers"

    def source(self, line: int) -> str:
        """The text of a line of the traced function; empty if it was typed at a prompt."""
        if self.code is None:
            return ""
        return linecache.getline(self.code.co_filename, line).strip()

    def operations(self) -> dict[int, int]:
        """Count the +, −, ×, ÷, powers and square roots of each line that may round, in order."""
        counts = dict.fromkeys(sorted(set(self.lines.values())), 0)
        for place, line in self.lines.items():
            if self.steps[place].operation is not converted:
                counts[line] += 1
        return counts

    def places_by_path(self) -> dict[CallPath, list[int]]:
        """The places of the steps that may round, by their line and its callees' lines."""
        if self.code is None:
            return {}

        places_by_calls: dict[tuple[int, CallPath], list[int]] = {}
        for place, number in self.lines.items():
            places_by_calls.setdefault((number, self._callees[place]), []).append(place)

        places_by_path: dict[CallPath, list[int]] = {}
        for (number, callees), places in places_by_calls.items():
            path = (SourceLine.of(self.code, number), *without_recursion(callees))
            places_by_path.setdefault(path, []).extend(places)
        return places_by_path

    def operations_at(self, places: Iterable[int]) -> int:
        """Count the +, −, ×, ÷, powers and square roots among the steps at these places."""
        return sum(1 for place in places if self.steps[place].operation is not converted)

    def breakdown(self) -> int | None:
        """The place of the step that made an output infinite or NaN, if any output is."""
        # Follow the values that are not finite back along the tape, to a step with finite operands.
        origin = None
        broken = self._not_finite(self.outputs)
        while broken:
            origin = min(broken)
            step = self.steps[origin]
            if step.operation is None:
                break
            broken = self._not_finite([step.left, step.right])
        return origin

    def require_result(self) -> None:
        """Raise `ValueError`, with the line and the cause, if the run failed or broke down."""
        if self.failure:
            raise ValueError(self.failure)

        origin = self.breakdown()
        if origin is None:
            return
        if origin not in self.lines or self.code is None:
            raise Breakdown("it broke down on a constant that is not finite")

        line = described(self.code, self.lines[origin])
        cause = self._cause_of_breakdown(self.steps[origin])
        raise Breakdown(f"it broke down: {line} {cause}")

    def _not_finite(self, places: Sequence[int]) -> list[int]:
        """Those of the places whose values are infinite or NaN."""
        return [place for place in places if not is_finite(self.steps[place].value)]

    def _cause_of_breakdown(self, step: Step) -> str:
        """Why a step with finite operands gave a result that is not finite."""
        if step.operation in (logarithm, natural_logarithm):
            return "takes the logarithm of a number that is not positive"

        operands = self.steps[step.left].value, self.steps[step.right].value
        if 0 in operands:
            return "divides by zero"
        if step.operation is square_root:
            return "takes the root of a negative number"
        return "overflows"


def _failure_from(error: BaseException, *, has_run: bool) -> str:
    """The message for an error that the function raised."""
    message = text_of(error).rstrip(".")
    raised = f"raised {type(error).__name__}: {message}"
    line = line_that_raised(error)
    if has_run:
        return f"{line} cannot be traced: it {raised}. {_NO_COMPILED_CODE}"
    return f"{line} {raised}"
