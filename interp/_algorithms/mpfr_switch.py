"""Chooses between mpmath and the faster MPFR, whose results are the same, bit for bit.

A definition is an algorithm written in NumPy. One that is marked with `@on_mpfr` runs in MPFR when
it is called on mpmath's numbers and gmpy2 is installed. Without gmpy2 it runs in mpmath, and the
time that it takes there is reported as lost, so that the harness can suggest installing gmpy2.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache, wraps
from typing import cast

from .arrays import Array
from .switch import Definition, is_interpreted
from .words import Tracked

_OLDEST_GMPY2 = (2, 2)  # the first whose contexts serve in a `with` statement

# Whether a marked definition is running. Those that it calls keep its choice of numbers.
_has_chosen = ContextVar("has chosen", default=False)
# Who is told of the time that marked definitions spend in mpmath only because MPFR is missing.
_listener: ContextVar[Callable[[float], None] | None] = ContextVar("listener", default=None)


@cache
def has_mpfr() -> bool:
    """Whether gmpy2 is installed, and MPMATH_NOGMPY has not told mpmath to do without it."""
    from mpmath import libmp  # slow to import

    if libmp.BACKEND != "gmpy":
        return False
    major, minor, *_ = libmp.backend.gmpy.version().split(".")
    return (int(major), int(minor)) >= _OLDEST_GMPY2


def uses_mpfr() -> bool:
    """Whether calls on mpmath's numbers now go to MPFR, wherever it gives their bits."""
    return has_mpfr() and not is_interpreted()  # a caller may have chosen plain NumPy


def on_mpfr(definition: Definition) -> Definition:
    """Run this definition in MPFR if its first argument holds mpmath's real numbers.

    The definition may use only +, −, ×, ÷, `abs` and comparisons. It may not change tracked
    numbers in place, nor compute with their `first` words alone. Every argument is converted at
    each call, so the mark belongs on the outermost loop.
    """

    @wraps(definition)
    def switch(*arguments: Array) -> object:
        if not _holds_mpmath(arguments[0]) or _has_chosen.get() or is_interpreted():
            return definition(*arguments)

        token = _has_chosen.set(True)
        try:
            if has_mpfr():
                return _in_mpfr(definition, arguments)
            return _for_lack_of_mpfr(definition, arguments)
        finally:
            _has_chosen.reset(token)

    return cast(Definition, switch)


def _holds_mpmath(numbers: Array | Tracked) -> bool:
    """Whether the first of these numbers is a real one of mpmath's, from any of its contexts."""
    if not numbers.dtype.hasobject:
        return False
    if isinstance(numbers, Tracked):
        return True  # the only objects that tracked numbers hold are mpmath's real numbers
    return numbers.size > 0 and type(numbers.flat[0]).__name__ == "mpf"


def _in_mpfr(definition: Callable[..., object], arguments: tuple[Array, ...]) -> object:
    """Run a definition in MPFR, or in mpmath if the two might differ."""
    from . import mpfr  # late, since it imports gmpy2

    with suppress(mpfr.Unmatched):
        return mpfr.run(definition, arguments)
    return definition(*arguments)


def _for_lack_of_mpfr(definition: Callable[..., object], arguments: tuple[Array, ...]) -> object:
    """Run a definition in mpmath, and report the time."""
    start = time.perf_counter()
    try:
        return definition(*arguments)
    finally:
        report_lost_time(time.perf_counter() - start)


@contextmanager
def reporting_lost_time(listener: Callable[[float], None]) -> Iterator[None]:
    """In this block, tell `listener` the seconds of each call that lacks MPFR."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def report_lost_time(seconds: float) -> None:
    """Tell any listener of time that was spent in mpmath for lack of MPFR."""
    listener = _listener.get()
    if listener is not None:
        listener(seconds)
