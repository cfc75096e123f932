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
    names = {}
    for name, value in vars(mpmath).items():
        # The contexts cannot be called, so they are told by the last letter of their names.
        may_be_context = name.endswith("p")
        if callable(value) or may_be_context:
            names[id(value)] = name
    return names


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Sends mpmath's functions by name, its numbers as raw digits, and contexts as a precision.

    With plain pickling, mpmath rounds a number on arrival, and copying a context breaks the
    original.
    """

    def reducer_override(self, thing: object) -> object:
        if isinstance(thing, ModuleType) and sys.modules.get(thing.__name__) is thing:
            return import_module, (thing.__name__,)
        if name := mpmath_names().get(id(thing)):
            return getattr, (mpmath, name)
        if isinstance(thing, mpmath.MPContext):
            return _context, (thing.prec,)

        # Each context has its own classes of numbers, such as `_mpf`, which it offers as `mpf`.
        kind = thing if isinstance(thing, type) else type(thing)
        context = getattr(kind, "context", None)
        if isinstance(context, mpmath.MPContext):
            if isinstance(thing, type):
                return getattr, (context, thing.__name__.lstrip("_"))
            if isinstance(thing, context.mpf | context.mpc):
                # An mpc has two parts and an mpf one: a sign, digits, an exponent and a bit count.
                parts = getattr(thing, "_mpc_", None) or [thing._mpf_]
                plain_parts = [tuple(int(field) for field in part) for part in parts]
                return _number, (context, *plain_parts)
        return super().reducer_override(thing)


def _context(bits: int) -> object:
    context = mpmath.MPContext()
    context.prec = bits
    return context


def _number(context: mpmath.MPContext, *parts: tuple[int, int, int, int]) -> object:
    """Rebuild a number from its real part and any imaginary part, without rounding."""
    raw = tuple(
        (sign, mpmath.libmp.MPZ(digits), exponent, bits) for sign, digits, exponent, bits in parts
    )
    if len(raw) == 2:
        return context.make_mpc(raw)
    return context.make_mpf(raw[0])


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


def outcome(reply: bytes, function: Callable[[], Result]) -> Result:
    """Unpack a reply of `reply_to`: return the result or raise the error.

    The `function` that was called serves only to tell the type checker the result's type.
    """
    result: Result
    result, error = pickle.loads(reply)
    if error is not None:
        raise error
    return result
