"""Reads Python's call stack, to find the source line that has rounded a number or raised."""

import inspect
import linecache
import sys
import traceback
from pathlib import Path
from types import CodeType, FrameType

_LIBRARIES = {"mpmath", "numpy", "scipy", *sys.stdlib_module_names}
_TRACER_PACKAGE = __name__.rpartition(".")[0]


class Charges:
    """Charges each rounding to a source line of the innermost call that holds all the arithmetic.

    So a helper's work is charged to the line that called it, and a wrapper that does no arithmetic
    is ignored. That call is known only once the run has ended. At first it is taken to be the call
    that made the first rounding, and it moves outwards whenever a rounding happens outside it.
    """

    def __init__(self) -> None:
        self.lines: dict[int, int] = {}  # the source line of each rounding, by its step's place
        self.code: CodeType | None = None  # the function that those lines belong to
        self._charged_call: FrameType | None = None
        # These are the calls that were running at the first rounding, from the innermost outwards,
        # each with the line that it had reached.
        self._candidates: dict[FrameType, int] = {}

    def charge(self, place: int) -> bool:
        """Charge the step at `place` to the running line. Return False if no line can be charged.

        That happens in another thread, whose stack holds none of the first rounding's calls.
        """
        frame: FrameType | None = sys._getframe(1)
        if not self._candidates:
            stack = traceback.walk_stack(frame)
            self._candidates = {call: line for call, line in stack if _can_be_charged(call)}

        while frame is not None and frame not in self._candidates:
            frame = frame.f_back
        if frame is None:
            return False

        if frame is not self._charged_call:
            self._move_out_to(frame)
        self.lines[place] = frame.f_lineno
        return True

    def release_frames(self) -> None:
        """Forget the calls of a run that has ended, since their frames hold its arrays."""
        self._candidates = {}
        self._charged_call = None

    def _move_out_to(self, frame: FrameType) -> None:
        """Make `frame` the call whose lines are charged."""
        # All earlier roundings were inside one call from this frame, so they count for its line.
        self.lines = dict.fromkeys(self.lines, self._candidates[frame])

        for inner_call in list(self._candidates):
            if inner_call is frame:
                break
            del self._candidates[inner_call]

        self._charged_call = frame
        self.code = frame.f_code


def described(code: CodeType, line: int) -> str:
    """A source line as the subject of a message: its number, its file and, if known, its text."""
    location = f"line {line} of {Path(code.co_filename).name}"
    source = linecache.getline(code.co_filename, line)
    statement = source.partition("  # ")[0].strip()
    if not statement:
        return location
    return f"{location}, `{statement}`,"


def line_that_raised(error: BaseException) -> str:
    """Describe the traceback's innermost line of user code, or failing that its outermost line."""
    stack = traceback.walk_tb(error.__traceback__)
    calls = [(frame, line) for frame, line in stack if not _is_of_tracer(frame)]
    if not calls:
        return "it"

    for frame, line in reversed(calls):
        if _top_package(frame) not in {"interp", *_LIBRARIES}:
            return described(frame.f_code, line)

    outermost, line = calls[0]
    return described(outermost.f_code, line)


def _can_be_charged(frame: FrameType) -> bool:
    """Whether roundings may be charged to this frame's source lines."""
    if _is_of_tracer(frame):
        return False
    # What the tracer calls is the traced function, which qualifies wherever it is defined.
    if frame.f_back is not None and _is_of_tracer(frame.f_back):
        return True
    if _top_package(frame) in _LIBRARIES:
        return False
    # A generator does not qualify, since several lines may resume it.
    return not frame.f_code.co_flags & inspect.CO_GENERATOR


def _is_of_tracer(frame: FrameType) -> bool:
    """Whether a frame runs the code of this folder."""
    return _module_name(frame).rpartition(".")[0] == _TRACER_PACKAGE


def _top_package(frame: FrameType) -> str:
    return _module_name(frame).partition(".")[0]


def _module_name(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__"))
