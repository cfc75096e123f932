"""Pickles functions and their results for other processes, keeping every digit of mpmath's."""

import io
import pickle
import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import TypeVar

import cloudpickle
import mpmath

Result = TypeVar("Result")


@cache
def mpmath_names() -> dict[int, str]:
    """The names of mpmath's functions, constants and contexts (`mp`, `fp`), by their `id`."""
    return {id(v): name for name, v in vars(mpmath).items() if callable(v) or name.endswith("p")}


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Sends mpmath's functions by name, its numbers as raw digits, and contexts as a precision.

    With plain pickling, mpmath rounds a number on arrival, and copying a context breaks the
    original.
    """

    def reducer_override(self, thing: object) -> object:
        context = getattr(thing if isinstance(thing, type) else type(thing), "context", None)
        if isinstance(thing, ModuleType) and sys.modules.get(thing.__name__) is thing:
            return import_module, (thing.__name__,)
        if name := mpmath_names().get(id(thing)):
            return getattr, (mpmath, name)
        if isinstance(thing, mpmath.MPContext):
            return _context, (thing.prec,)
        if isinstance(context, mpmath.MPContext):
            if isinstance(thing, type):
                return getattr, (context, thing.__name__.lstrip("_"))
            if isinstance(thing, context.mpf | context.mpc):
                parts = getattr(thing, "_mpc_", None) or [thing._mpf_]
                return _number, (context, *(tuple(map(int, part)) for part in parts))
        return super().reducer_override(thing)


def _context(bits: int) -> object:
    context = mpmath.MPContext()
    context.prec = bits
    return context


def _number(context: mpmath.MPContext, *parts: tuple[int, int, int, int]) -> object:
    raw = tuple((sign, mpmath.libmp.MPZ(digits), *rest) for sign, digits, *rest in parts)
    return context.make_mpc(raw) if len(raw) == 2 else context.make_mpf(*raw)


def packed(thing: object) -> bytes:
    """Pickle any object, even a lambda or a closure, for `pickle.loads` to read."""
    stream = io.BytesIO()
    try:
        _Pickler(stream).dump(thing)
    except (pickle.PicklingError, TypeError) as error:
        raise OSError(f"a function cannot be sent to another process: {error}") from None
    return stream.getvalue()


def reply_to(pickled: bytes) -> bytes:
    """Call a packed function, and pack its result or its error."""
    try:
        return packed((pickle.loads(pickled)(), None))
    except Exception as error:
        return packed((None, error))


def outcome(reply: bytes, of: Callable[[], Result]) -> Result:
    """Unpack a reply of `reply_to`: return the result or raise the error. `of` gives the type."""
    result: Result
    result, error = pickle.loads(reply)
    if error is not None:
        raise error
    return result
