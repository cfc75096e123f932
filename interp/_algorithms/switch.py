"""Runs a NumPy definition or its twin: the C++ function of that name, which gives the same bits."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from importlib import import_module
from types import ModuleType
from typing import TypeVar, cast

import numpy as np

from .._errors import BreakdownError
from .arrays import Array

Definition = TypeVar("Definition", bound=Callable[..., object])

_NOTICEABLE = 1.0  # seconds in NumPy, after which a missing core is mentioned

core: ModuleType | None = None
absence = ""  # why there is no core, if there is none
try:
    core = import_module("interp._core.twins")
except ImportError as error:
    absence = f"the compiled core is missing ({error})"

# The choice made by `interpreted`: True for NumPy, False for the core, and None if there is none.
_interpreting: ContextVar[bool | None] = ContextVar("interpreting", default=None)
# The time spent in NumPy only because the core is missing.
_seconds_lost = 0.0


@contextmanager
def interpreted(enabled: bool = True) -> Iterator[None]:
    """Choose, for this thread and the length of a `with` block, how the solvers run.

    The results have the same bits. Left alone, the library uses the core if it is there, and on
    mpmath's numbers it uses MPFR if gmpy2 is installed.

    Parameters
    ----------
    enabled : bool
        True for the definitions in NumPy, without MPFR; False to demand the compiled core.

    Returns
    -------
    context manager

    Raises
    ------
    RuntimeError
        From a call in the block, if the core is demanded and is missing.

    Examples
    --------
    >>> import interp
    >>> with interp.interpreted():
    ...     interp.solve([-1, 1], [1, 3])
    array([2., 1.])
    """
    token = _interpreting.set(bool(enabled))
    try:
        yield
    finally:
        _interpreting.reset(token)


def is_interpreted() -> bool:
    """Whether NumPy has been chosen, so that neither the core nor MPFR may be used."""
    return bool(_interpreting.get())


def is_compiled(first: Array) -> bool:
    """Whether a call with this first argument goes to the core."""
    if core is None:
        return False
    if first.dtype.hasobject:  # the core does not take mpmath's numbers
        return False
    return not _interpreting.get()


def twinned(definition: Definition) -> Definition:
    """Call the core's function of this name instead, unless the numbers are mpmath's."""
    twin = getattr(core, definition.__name__, None)

    @wraps(definition)
    def switch(*arguments: Array) -> object:
        # This repeats the test of `is_compiled`, to spare every small call a Python call.
        if twin is None or arguments[0].dtype.hasobject or _interpreting.get():
            return _in_numpy(definition, *arguments)
        return twin(*arguments)

    return cast(Definition, switch)


@contextmanager
def as_in_the_core() -> Iterator[None]:
    """Let overflow and division by zero pass silently, as in C++; callers check the results."""
    try:
        with np.errstate(all="ignore"):
            yield
    except ZeroDivisionError:  # mpmath raises where floats give infinity
        raise BreakdownError("the method broke down on a division by zero") from None


def _in_numpy(definition: Callable[..., object], first: Array, *rest: Array) -> object:
    """Run a definition in NumPy, and count the time if a missing core is the reason."""
    choice = _interpreting.get()
    is_mpmath = first.dtype.hasobject
    if choice is False and not is_mpmath:
        raise RuntimeError(f"interpreted(False) cannot be met: {absence}")
    is_for_lack_of_core = choice is None and not is_mpmath

    # The definitions that this one calls run as if NumPy had been chosen, so that their time is not
    # counted twice. One on mpmath's numbers leaves them the choice, as they may be on floats.
    inner_choice = choice if is_mpmath else True
    start = time.perf_counter()
    token = _interpreting.set(inner_choice)
    try:
        with as_in_the_core():
            return definition(first, *rest)
    finally:
        _interpreting.reset(token)
        if is_for_lack_of_core:
            _count_loss(time.perf_counter() - start)


def _count_loss(seconds: float) -> None:
    """Add to the time lost, and report the missing core when that first becomes noticeable.

    The report goes to a logger, since a filter can make a warning raise.
    """
    global _seconds_lost
    before = _seconds_lost
    _seconds_lost = before + seconds
    if before <= _NOTICEABLE < _seconds_lost:
        import logging

        logging.getLogger("interp").warning(
            "interp: %s; the results are the same, but slower. It needs a C++17 compiler. To build "
            "it, or see why that fails, run `pip install -v --force-reinstall --no-deps "
            "--no-cache-dir .` in the source folder. After `uv pip install`, put `uv` before that; "
            "after `uv tool install`, run `uv tool install -v --reinstall --no-cache .` instead",
            absence,
        )
