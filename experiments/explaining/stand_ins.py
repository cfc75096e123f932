"""The objects that take the place of `np`, `math`, `float` and their members in a user's code.

A stand-in acts only in a thread that is running a traced call. Anywhere else it passes everything
on to its original.
"""

import inspect
from types import ModuleType

import numpy as np

import interp

from ..problems.precision import Number
from .replacements import is_float_type, is_method_of_ufunc, replacement_for
from .traced import RUNNING, Traced
from .traced_arrays import values_of

# The modules whose members are replaced. NumPy's others, such as `numpy.random`, are left alone.
_MODULES = {"math", "interp", "numpy", "numpy.linalg", "numpy.polynomial"}
_LEFT_ALONE = ("numpy.random", "numpy.testing", "numpy.ma")


class StandIn:
    """Stands for a module, a function or a class."""

    __slots__ = ("__wrapped__",)

    def __init__(self, original: Number) -> None:
        self.__wrapped__ = original

    def __getattr__(self, name: str) -> Number:
        original = self.__wrapped__
        if name == "dtype" and is_float_type(original):
            # NumPy reads this attribute of any object that it is given as a dtype.
            return np.dtype(original)

        member = getattr(original, name)
        if RUNNING.get() is None:
            return member
        return stand_in_for(member)

    def __call__(self, /, *arguments: Number, **options: Number) -> Number:
        original = self.__wrapped__
        originals = [original_of(argument) for argument in arguments]
        options = {name: original_of(option) for name, option in options.items()}
        if RUNNING.get() is None:
            return original(*originals, **options)
        return replacement_for(original)(original, *originals, **options)

    def __getitem__(self, index: Number) -> Number:
        """`np.r_[…]` and `np.c_[…]`."""
        parts = index if isinstance(index, tuple) else (index,)

        # As a function with a stand-in, the indexing is traced like any other of NumPy's.
        def concatenated(*pieces: Number) -> Number:
            return self.__wrapped__[pieces]

        return StandIn(concatenated)(*parts)

    def __instancecheck__(self, thing: object) -> bool:
        if isinstance(thing, Traced):
            thing = values_of(thing)
        return isinstance(thing, self.__wrapped__)

    def __subclasscheck__(self, kind: type) -> bool:
        return issubclass(original_of(kind), self.__wrapped__)

    def __mro_entries__(self, _: object) -> tuple[type]:
        return (self.__wrapped__,)

    def __or__(self, other: Number) -> object:
        return StandIn(self.__wrapped__ | original_of(other))

    def __ror__(self, other: Number) -> object:
        return StandIn(original_of(other) | self.__wrapped__)

    def __eq__(self, other: object) -> bool:
        return bool(self.__wrapped__ == original_of(other))

    def __hash__(self) -> int:
        return hash(self.__wrapped__)

    def __repr__(self) -> str:
        return repr(self.__wrapped__)


def stand_in_for(thing: object) -> Number:
    """A stand-in if the thing needs one, and otherwise the thing itself."""
    return StandIn(thing) if _needs_stand_in(thing) else thing


def original_of(thing: Number) -> Number:
    """What a stand-in stands for; anything else is its own original."""
    return thing.__wrapped__ if type(thing) is StandIn else thing


def _needs_stand_in(thing: object) -> bool:
    if type(thing) is StandIn:
        return False
    if isinstance(thing, ModuleType):
        return thing.__name__ in _MODULES or thing.__name__.startswith("numpy.polynomial.")
    if isinstance(thing, type):
        is_polynomial = thing is np.poly1d or thing.__module__.startswith("numpy.polynomial.")
        return is_polynomial or is_float_type(thing) or thing in (np.finfo, np.generic, np.number)
    if isinstance(thing, np.ufunc) or thing is np.r_ or thing is np.c_:
        return True
    if thing is interp.vandermonde or thing is interp.order:
        return True
    # NumPy wraps most of its functions, such as `dot`, in a class of its own.
    is_function = inspect.isroutine(thing) or isinstance(thing, type(np.dot))
    if not is_function:
        return False

    if is_method_of_ufunc(thing):
        return True
    module = str(getattr(thing, "__module__", ""))
    return module.partition(".")[0] in ("math", "numpy") and not module.startswith(_LEFT_ALONE)
