"""Hashes a function that has no source, such as one typed at a prompt, by what it is made of.

That is its bytecode, defaults and closure, and the global helpers and constants that it reads.
Addresses, line numbers and the order of sets are left out, so that two processes get one hash.
A hash of its pickle would depend on all three.
"""

import copyreg
import dis
import hashlib
import inspect
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from types import CellType, CodeType, FunctionType, MappingProxyType, MethodType, ModuleType
from typing import SupportsInt, cast

import mpmath
import numpy as np

from .pickling import mpmath_names

_IMMUTABLE_TYPE = 1 << 8  # in `type.__flags__`; only a compiled class has it
_PICKLE_PROTOCOL = 4  # the last in which an array gives its data as bytes
# Entries of a class that Python fills in, and that say nothing about what the class does.
_BOOKKEEPING = {"__dict__", "__doc__", "__firstlineno__", "__slotnames__", "_abc_impl"}

# The functions that the current run has hashed, each with its fingerprint.
_in_this_run: ContextVar[list[tuple[object, str]]] = ContextVar("in_this_run")
# From a function's hash at the end of a run, to its fingerprint at the start.
_before_its_run: dict[str, str] = {}


def fingerprint(function: object) -> str:
    """A hash that changes when the function, or anything that it uses, is redefined."""
    current = _hash_now(function)
    original = _before_its_run.get(current, current)
    _in_this_run.get([]).append((function, original))
    return original


@contextmanager
def ignoring_side_effects() -> Iterator[None]:
    """Around a run: a function that fills a cache or counts its calls keeps its fingerprint."""
    hashed: list[tuple[object, str]] = []
    token = _in_this_run.set(hashed)
    try:
        yield
    finally:
        _in_this_run.reset(token)
        for function, original in hashed:
            _before_its_run[_hash_now(function)] = original


def source_of(thing: object) -> str | None:
    """The text of a function, class or module, if Python can find it."""
    try:
        return inspect.getsource(thing)  # type: ignore[arg-type]
    except (OSError, TypeError):
        return None


def is_compiled(function: object) -> bool:
    """Whether a callable holds no Python code or data, so that its name says all that we know."""
    if id(function) in mpmath_names():
        return True
    if isinstance(function, type):
        return bool(function.__flags__ & _IMMUTABLE_TYPE)
    if isinstance(function, FunctionType | MethodType) or hasattr(function, "__wrapped__"):
        return False
    return hasattr(function, "__name__") and not inspect.isfunction(type(function).__call__)


def _hash_now(function: object) -> str:
    try:
        return _Hasher().hash(function)
    except Exception:
        # What cannot be compared, such as a very deep nest of lists, must not pass for unchanged.
        return uuid.uuid4().hex


class _Hasher:
    """Hashes an object and all that it holds, each once."""

    def __init__(self) -> None:
        self._hashes: dict[int, str] = {}
        self._kept: list[object] = []  # alive, so that no other object gets the same `id`

    def hash(self, thing: object) -> str:
        # mpmath's mantissas are gmpy2's integers if that is installed, which must change no hash.
        if type(thing) is mpmath.libmp.MPZ:
            thing = int(cast(SupportsInt, thing))
        if type(thing) is int:
            return hex(thing)  # `repr` refuses a long integer
        if thing is None or type(thing) in (bool, float, complex, str):
            return repr(thing)
        if type(thing) is bytes:
            return hashlib.sha256(thing).hexdigest()
        if id(thing) in self._hashes:
            return self._hashes[id(thing)]

        # A recursive function meets itself before its hash is known.
        self._hashes[id(thing)] = "a cycle"
        self._kept.append(thing)
        if type(thing) is set or type(thing) is frozenset:
            parts = sorted(map(self.hash, thing))
        else:
            parts = [self.hash(part) for part in _parts(thing)]
        text = repr([type(thing).__name__, *parts])
        self._hashes[id(thing)] = hashlib.sha256(text.encode()).hexdigest()
        return self._hashes[id(thing)]


def _parts(thing: object) -> list[object]:
    """The objects that make this one what it is."""
    if type(thing) is list or type(thing) is tuple:
        return list(thing)
    if type(thing) is dict or isinstance(thing, MappingProxyType):
        return list(thing.items())
    if name := mpmath_names().get(id(thing)):
        return [name]

    match thing:
        case ModuleType():
            return [thing.__name__]
        case FunctionType():
            return _function_parts(thing)
        case CodeType():
            return _code_parts(thing)
        case type():
            return _class_parts(thing)
        case MethodType():
            return [thing.__func__, thing.__self__]
        case staticmethod() | classmethod():
            return [thing.__func__]
        case property():
            return [thing.fget, thing.fset]
        case CellType():
            with suppress(ValueError):  # the variable has no value yet
                return [thing.cell_contents]
            return []
        # The bytes of a long double include padding, which differs from one process to the next.
        case np.floating() if thing.dtype == np.longdouble:
            return [np.format_float_scientific(thing)]
        case np.complexfloating():
            return [thing.real, thing.imag]
        case np.ndarray() if thing.dtype in (np.longdouble, np.clongdouble):
            return [thing.shape, *thing.flat]
    return _instance_parts(thing)


def _function_parts(function: FunctionType) -> list[object]:
    held = [function.__defaults__, function.__kwdefaults__, function.__closure__]
    source = _imported_source(function.__code__, function.__globals__.get("__name__"))
    if source:
        # Following an imported function's globals would lead through whole libraries.
        return [function.__qualname__, source, *held]

    namespace = function.__globals__
    names = sorted(_globals_read(function.__code__) & namespace.keys())
    used = {name: namespace[name] for name in names}
    return [function.__code__, *held, vars(function), used]


def _imported_source(definition: CodeType | type, module: object) -> str | None:
    """The source of a definition, unless it is in the user's own script, notebook or prompt."""
    return None if module == "__main__" else source_of(definition)


def _globals_read(code: CodeType) -> set[str]:
    """The global names that some code reads, also in its inner functions and comprehensions."""
    steps = dis.get_instructions(code)
    names = {step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            names |= _globals_read(constant)
    return names


def _code_parts(code: CodeType) -> list[object]:
    signature = code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount, code.co_flags
    names = code.co_names, code.co_varnames, code.co_freevars
    return [code.co_code, code.co_exceptiontable, code.co_consts, signature, names]


def _class_parts(kind: type) -> list[object]:
    if is_compiled(kind):
        return [kind.__module__, kind.__qualname__]
    if source := _imported_source(kind, kind.__module__):
        return [kind.__qualname__, source]
    members = {name: member for name, member in vars(kind).items() if name not in _BOOKKEEPING}
    return [kind.__qualname__, kind.__bases__, members]


def _instance_parts(thing: object) -> list[object]:
    """What pickle would store of an object, such as a partial's function and arguments."""
    reducer = copyreg.dispatch_table.get(type(thing))
    try:
        recipe = reducer(thing) if reducer else thing.__reduce_ex__(_PICKLE_PROTOCOL)
    except Exception:  # an open file, a lock, or a user's class that refuses in its own way
        return [type(thing), getattr(thing, "__dict__", None)]
    if isinstance(recipe, str):
        # Pickle stores only a name, even for a cache around a function of the user's.
        return [recipe, getattr(thing, "__wrapped__", None)]
    # A recipe ends with iterators over the items of a list and of a dict, or None for either.
    construction, iterators = recipe[:3], recipe[3:5]
    items = [list(iterator or ()) for iterator in iterators]
    return [*construction, *items]
