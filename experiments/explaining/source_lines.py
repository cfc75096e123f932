"""Reads Python's call stack, to find the source line that has rounded a number or raised."""

import inspect
import linecache
import sys
import traceback
from functools import cache
from pathlib import Path
from types import CodeType, FrameType
from typing import NamedTuple, TypeAlias

_LIBRARIES = {"mpmath", "numpy", "scipy", *sys.stdlib_module_names}
_TRACER_PACKAGE = __name__.rpartition(".")[0]
_CALLER = f"{_TRACER_PACKAGE}.calling"  # the module that calls the traced function
_COMPREHENSIONS = {"<listcomp>", "<setcomp>", "<dictcomp>", "<genexpr>"}
_LONGEST_SOURCE = 120  # characters of a source line that are printed


class SourceLine(NamedTuple):
    """Where a line is in the source."""

    file: str
    function: str
    number: int

    @classmethod
    def of(cls, code: CodeType, number: int) -> "SourceLine":
        """The line with this number in a function's code."""
        return cls(code.co_filename, code.co_name, number)

    def text(self) -> str:
        """The line's text; empty if it was typed at a prompt, or its file is gone."""
        return linecache.getline(self.file, self.number).strip()


# A line, then the line that it has called, and so on inwards.
CallPath: TypeAlias = tuple[SourceLine, ...]


class Charges:
    """Charges each rounding to a source line of the innermost call that holds all the arithmetic.

    So a helper's work is charged to the line that called it, and a wrapper that does no arithmetic
    is ignored. That call is known only once the run has ended. At first it is taken to be the call
    that made the first rounding, and it moves outwards whenever a rounding happens outside it.
    """

    def __init__(self) -> None:
        self.lines: dict[int, int] = {}  # the source line of each rounding, by its step's place
        self.code: CodeType | None = None  # the function that those lines belong to
        # The lines of the helpers that were running beneath the charged line, by the step's place.
        self.callees: dict[int, CallPath] = {}
        self._known_paths: dict[CallPath, CallPath] = {}  # so that equal paths share their memory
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

        callees: CallPath = ()
        while frame is not None and frame not in self._candidates:
            if _is_helper(frame):
                callees = (SourceLine.of(frame.f_code, frame.f_lineno), *callees)
            frame = frame.f_back
        if frame is None:
            return False

        if frame is not self._charged_call:
            self._move_out_to(frame)
        self.lines[place] = frame.f_lineno
        self.callees[place] = self._known_paths.setdefault(callees, callees)
        return True

    def release_frames(self) -> None:
        """Forget the calls of a run that has ended, since their frames hold its arrays."""
        self._candidates = {}
        self._charged_call = None

    def _move_out_to(self, frame: FrameType) -> None:
        """Make `frame` the call whose lines are charged."""
        inner_calls = []
        for call in self._candidates:
            if call is frame:
                break
            inner_calls.append(call)

        # All earlier roundings were inside one call from this frame, so they count for its line.
        self._turn_into_callees(inner_calls)
        self.lines = dict.fromkeys(self.lines, self._candidates[frame])
        for call in inner_calls:
            del self._candidates[call]

        self._charged_call = frame
        self.code = frame.f_code

    def _turn_into_callees(self, inner_calls: list[FrameType]) -> None:
        """Put the lines of these calls, which come innermost first, before the callees so far."""
        helpers = [call for call in inner_calls if _is_helper(call)]
        for place, charged_line in self.lines.items():
            callees = self.callees[place]
            for call in helpers:
                # The calls outside the charged one have been waiting at one line all along.
                number = charged_line if call is self._charged_call else self._candidates[call]
                callees = (SourceLine.of(call.f_code, number), *callees)
            self.callees[place] = self._known_paths.setdefault(callees, callees)


def without_recursion(path: CallPath) -> CallPath:
    """The path with each function only once, at the line that its innermost call had reached."""
    kept: list[SourceLine] = []
    for line in path:
        functions = [(outer.file, outer.function) for outer in kept]
        if (line.file, line.function) in functions:
            earlier_call = functions.index((line.file, line.function))
            kept = kept[:earlier_call]
        kept.append(line)
    return tuple(kept)


def shortened(source: str) -> str:
    """A source line, cut off if it is too long to print."""
    if len(source) <= _LONGEST_SOURCE:
        return source
    return source[:_LONGEST_SOURCE] + " ..."


def described(code: CodeType, line: int) -> str:
    """A source line as the subject of a message: its number, its file and, if known, its text."""
    location = f"line {line} of {Path(code.co_filename).name}"
    source = linecache.getline(code.co_filename, line)
    statement = source.partition("  # ")[0].strip()
    if not statement:
        return location
    return f"{location}, `{shortened(statement)}`,"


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
    if frame.f_back is not None and _module_name(frame.f_back) == _CALLER:
        return True
    if _top_package(frame) in _LIBRARIES:
        return False
    # A generator does not qualify, since several lines may resume it.
    return not frame.f_code.co_flags & inspect.CO_GENERATOR


def _is_helper(frame: FrameType) -> bool:
    """Whether this frame's lines may be shown beneath the line that called it.

    A comprehension's may not, since it is a part of the line that it is written in.
    """
    # This runs for every frame of every rounding, so the answer for a module is cached.
    module = str(frame.f_globals.get("__name__"))
    return _is_open_to_users(module) and frame.f_code.co_name not in _COMPREHENSIONS


@cache
def _is_open_to_users(module: str) -> bool:
    """Whether a module is the user's own, or the listings, which are there to be read."""
    package = module.partition(".")[0]
    return module == "interp.listings" or package not in {"interp", *_LIBRARIES}


def _is_of_tracer(frame: FrameType) -> bool:
    """Whether a frame runs the code of this folder."""
    return _module_name(frame).rpartition(".")[0] == _TRACER_PACKAGE


def _top_package(frame: FrameType) -> str:
    return _module_name(frame).partition(".")[0]


def _module_name(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__"))
