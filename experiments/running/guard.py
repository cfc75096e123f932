"""Runs a user's code in a child process, so that a crash or a hang costs one call."""

import atexit
import faulthandler
import math
import os
import signal
import time
import uuid
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import partial
from numbers import Real
from typing import NamedTuple, TypeVar

import mpmath
import numpy as np

from .processes import Died, Process

Result = TypeVar("Result")

_MAX_TIMEOUT = 1e8  # seconds; faulthandler's watchdog cannot wait much longer
# The signals that come from outside, such as the system's when memory is short.
OUTSIDE_SIGNALS = ("SIGKILL", "SIGTERM", "SIGHUP", "SIGINT")


class ChildEnded(ValueError):
    """The child process ended during a call.

    Sweep files store the message, and `scoring/notes.py` reads it, so its words must not change.
    """

    subject = ""  # the function that was running, once `blamed_on` has named it

    def __str__(self) -> str:
        return f"{self.subject} {self._reason()}" if self.subject else self._reason()

    def _reason(self) -> str:
        return super().__str__()


class Killed(ChildEnded):
    """One of the `OUTSIDE_SIGNALS` ended the child, so the same call may succeed another time."""


class TimedOut(ChildEnded):
    """A call passed its time limit."""

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds

    def _reason(self) -> str:
        return f"timed out after {self.seconds:g} s"


def blamed_on(subject: str, error: ValueError) -> ValueError:
    """The error, with a subject before its message. The end of a child keeps its class."""
    if not isinstance(error, ChildEnded):
        return ValueError(f"{subject} {error}")
    # Once dask is imported, `copy` gives an exception that shares its attributes with the original.
    blamed = type(error)(*error.args)
    blamed.subject = subject
    return blamed


def allows_more_than(seconds: float) -> bool:
    """Whether the current run's time limit is longer, in the six digits that a note keeps."""
    guard = _guard.get()
    return guard is None or seconds < float(f"{guard.timeout:g}")


class Guard(NamedTuple):
    """One run's time limit per call. Each run has its own child, as the user's code may change."""

    timeout: float
    run: uuid.UUID

    @classmethod
    def new(cls, timeout: float | None) -> "Guard":
        """A guard for a new run. A timeout of None means no limit."""
        if timeout is not None and not (isinstance(timeout, Real) and timeout > 0):
            raise ValueError(f"the timeout must be a positive number of seconds, not {timeout!r}")
        return cls(math.inf if timeout is None else float(timeout), uuid.uuid4())


_guard: ContextVar[Guard | None] = ContextVar("guard", default=None)
_timeout = ContextVar("timeout", default=math.inf)  # set in the child only
_children: dict[Guard, Process] = {}


@contextmanager
def guarding(guard: Guard | None) -> Iterator[None]:
    """Make `guarded` use a child in this block, if there is a guard."""
    token = _guard.set(guard)
    try:
        yield
    finally:
        _guard.reset(token)
        _stop(guard)


@contextmanager
def in_new_child() -> Iterator[None]:
    """Make `guarded` use another child in this block, in which no user's code has run yet."""
    guard = _guard.get()
    if guard is not None:
        guard = Guard.new(guard.timeout)
    with guarding(guard):
        yield


def as_worker(guard: Guard | None, function: Callable[[], Result]) -> Result:
    """Call a function on a worker, under the guard of the run that sent it.

    A worker is never told that a run is over, so a run's child lives until another run calls.
    """
    _stop_others(guard)
    _guard.set(guard)
    try:
        return function()
    except CancelledError:
        _stop(guard)
        raise


def has_guard() -> bool:
    """Whether `guarded` uses a child."""
    return _guard.get() is not None


def guarded(function: Callable[..., Result], *arguments: object) -> Result:
    """Call one of our functions that calls a user's. If the child dies, raise `ChildEnded`."""
    guard = _guard.get()
    if guard is None:
        return function(*arguments)
    if guard not in _children:
        _children[guard] = Process()
        with suppress(Died):  # wait for the child's start, which must not count as call time
            _children[guard].call(int)

    timeout = guard.timeout
    start = time.monotonic()
    call = partial(_in_child, mpmath.mp.prec, timeout, function, *arguments)
    try:
        return _children[guard].call(call)
    except Died as end:
        _stop(guard)
        if end.status == 1 and time.monotonic() - start >= timeout:  # the watchdog exits with 1
            raise TimedOut(timeout) from None
        outside = [number for number in signal.Signals if number.name in OUTSIDE_SIGNALS]
        if -end.status in outside:
            raise Killed(str(end)) from None
        raise ChildEnded(str(end)) from None


@contextmanager
def watched(least_seconds: float) -> Iterator[None]:
    """Around one call of a user's function: end the child if that takes too long."""
    timeout = max(_timeout.get(), least_seconds)
    if timeout > _MAX_TIMEOUT:
        yield
        return
    token = _timeout.set(math.inf)  # an inner call must not stop the watchdog
    # faulthandler's watchdog does not need the GIL, so it also ends a loop in compiled code.
    with open(os.devnull, "w") as nowhere:
        faulthandler.dump_traceback_later(max(timeout, 1e-6), exit=True, file=nowhere)
        try:
            yield
        finally:
            faulthandler.cancel_dump_traceback_later()
            _timeout.reset(token)


def _stop(guard: Guard | None) -> None:
    if guard in _children:
        _children.pop(guard).stop()


@atexit.register  # a worker's child gets its time to flush its files, before its tether kills it
def _stop_others(kept: Guard | None = None) -> None:
    for other in set(_children) - {kept}:
        _stop(other)


def _in_child(
    bits: int, timeout: float, function: Callable[..., Result], *arguments: object
) -> Result:
    faulthandler.disable()  # a crash is reported in its cell, and not as a traceback
    _timeout.set(timeout)
    with mpmath.workprec(bits), warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        return function(*arguments)
