"""Loads a user's functions once per run, and calls them so that they cannot end the run."""

import functools
import hashlib
import importlib
import importlib.util
import inspect
import linecache
import os
import pickle
import sys
import time
import types
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from dataclasses import dataclass, field
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, NamedTuple, TextIO, TypeAlias, cast

import mpmath

from . import input_files
from .fingerprints import fingerprint, is_compiled, source_of
from .guard import ChildEnded, guarded, has_guard, watched
from .interrupts import raise_if_heard
from .module_files import defining_files, imported_from
from .pickling import packed

# A function, or its address: path/to/file.py:function or module:function.
Code: TypeAlias = str | Callable[..., Any]

_SECONDS_TO_LOAD = 30  # whatever the time limit for a call, since imports are slow
_LONGEST_TEXT = 1000  # characters of an error's message


class _Address(NamedTuple):
    """Where a function is defined. A file's source is kept, so later edits reach no worker."""

    place: str
    attribute: str
    source: bytes | None


@dataclass(frozen=True)
class UserFunction:
    """A user's function or basis, as loaded for one run. Caches tell two runs' copies apart."""

    name: str
    digest: str  # changes with its source, so that a resumed sweep does not mix two versions
    keywords: frozenset[str]
    _code: object = field(compare=False)  # the object, its pickle, or its `_Address`
    _run: uuid.UUID = field(default_factory=uuid.uuid4)

    @property
    def target(self) -> Any:
        """The user's object. Getting it may run their code, so ask only inside a `guarded` call."""
        return _resolved(self) if isinstance(self._code, _Address | bytes) else self._code

    def __call__(self, *arguments: object, **offered: object) -> Any:
        """Call the function. Any failure becomes a `ValueError` with the reason."""
        return self.clocked(*arguments, **offered)[0]

    def bound(self, **offered: object) -> Callable[..., object]:
        """The unprotected function, bound to those of the offered keywords that it accepts."""
        return partial(self.target, **{k: offered[k] for k in self.keywords & set(offered)})

    def clocked(self, *arguments: object, **offered: object) -> tuple[Any, float]:
        """Call the function, and return its result and the seconds that the call alone took."""
        function = self.bound(**offered)
        with contained("raised"):
            start = time.perf_counter()
            result = function(*arguments)
            result = list(result) if isinstance(result, Iterator) else result
            return result, time.perf_counter() - start


class Loader:
    """Loads one run's functions. Each file is read once, so its functions are of one version."""

    def __init__(self) -> None:
        self._sources: dict[str, bytes] = {}
        # For each loaded function's digest, the one that sweeps stored by release 1.0.0 hold.
        self.former_digests: dict[str, str] = {}

    def load(
        self, code: object, taken: Iterable[str], unnamed: str, kind: type | None = None
    ) -> UserFunction:
        """Load a function, or an instance of `kind`. Its name is numbered if it is `taken`."""
        if not isinstance(code, str):
            if not (isinstance(code, kind) if kind else callable(code)):
                wanted = kind.__name__ if kind else "function"
                raise TypeError(f"expected a {wanted} or its address, not {type(code).__name__}")
            name = free_name(_name_of(code, unnamed), taken)
            for file in defining_files(code) if callable(code) else []:
                input_files.note_module(file)
            digest, keywords = _traits(None, code)
            self.former_digests[digest] = _former_digest(None, code)
            return UserFunction(name, digest, keywords, packed(code) if has_guard() else code)
        address = self._address(code)
        try:
            digest, keywords = guarded(_inspected, address, kind)
            self.former_digests[digest] = guarded(_former_digest_at, address)
            for file in guarded(_files_of, address):
                input_files.note_module(file)
        except ChildEnded as error:
            raise ValueError(f"cannot load {address.place}: it {error}") from None
        return UserFunction(free_name(address.attribute, taken), digest, keywords, address)

    def _address(self, text: str) -> _Address:
        place, _, attribute = text.rpartition(":")
        if not (place and attribute):
            raise ValueError(f"write {text!r} as file.py:function or module:function")
        if not place.endswith(".py"):
            return _Address(place, attribute, None)
        name, place = place, str(Path(place).resolve())
        if place not in self._sources:
            with contained(f"cannot load {place}:"):
                self._sources[place] = Path(place).read_bytes()
            input_files.note(name, self._sources[place])
        return _Address(place, attribute, self._sources[place])


def free_name(stem: str, taken: Iterable[str]) -> str:
    """The stem, numbered if it is taken in any letter case."""
    names, name, copy = {name.lower() for name in taken}, stem, 1
    while name.lower() in names:
        copy += 1
        name = f"{stem}-{copy}"
    return name


def is_code(value: object) -> bool:
    """Whether an argument is a function or its address, rather than a built-in name such as A1."""
    return callable(value) or (isinstance(value, str) and (":" in value or value.endswith(".py")))


class _Lossy:
    """A stream that drops what it cannot write, so that printing never fails a user's function."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> object:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with suppress(OSError):
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with suppress(OSError):
            self._stream.flush()


@contextmanager
def contained(what: str, least_seconds: float = 0) -> Iterator[None]:
    """Keep a user's code from printing among the results, changing the precision or hanging.

    Any exception, even `SystemExit`, becomes a `ValueError` whose message starts with `what`.
    """
    stream = cast(TextIO, _Lossy(sys.stderr))
    with (
        redirect_stdout(stream),
        redirect_stderr(stream),
        mpmath.workprec(mpmath.mp.prec),
        watched(least_seconds),
    ):
        try:
            with _ending_forks():
                yield
        except BaseException as error:
            raise_if_heard()
            raise ValueError(f"{what} {type(error).__name__}: {text_of(error)}") from None


@contextmanager
def _ending_forks() -> Iterator[None]:
    """End any copy of this process that is forked in the block, before it can run our code."""
    pid, status = os.getpid(), 1
    try:
        yield
        status = 0
    except SystemExit as end:
        status = end.code if isinstance(end.code, int) else int(end.code is not None)
        raise
    finally:
        if os.getpid() != pid:
            os._exit(status)


def text_of(error: BaseException) -> str:
    """An error's message as one printable line, short enough for a cell of a CSV file."""
    try:
        text = " ".join(str(error).split())
    except BaseException:
        raise_if_heard()
        return "(its message cannot be shown)"
    text = "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)
    half = _LONGEST_TEXT // 2
    return text if len(text) <= _LONGEST_TEXT else f"{text[:half]} ... {text[-half:]}"


def _name_of(function: object, unnamed: str = "solver") -> str:
    return " ".join(str(getattr(function, "__name__", unnamed)).split())


def _inspected(address: _Address, kind: type | None) -> tuple[str, frozenset[str]]:
    thing = _attribute(address)
    if not (isinstance(thing, kind) if kind else callable(thing)):
        wanted = kind.__name__ if kind else "function"
        raise ValueError(f"{address.place} has no {wanted} {address.attribute!r}")
    return _traits(address, thing)


def _files_of(address: _Address) -> list[str]:
    """The files that loading an address has imported: the function's, and those beside it."""
    thing = _attribute(address)
    files = defining_files(thing) if callable(thing) else []
    if address.source is None:
        files += defining_files(_module(address.place, None))
    return files + imported_from(_folder(address.place, address.source))


def _folder(place: str, source: bytes | None) -> Path:
    """The folder from which a user's code can import."""
    return Path.cwd() if source is None else Path(place).parent


def _traits(address: _Address | None, thing: object) -> tuple[str, frozenset[str]]:
    """A function's digest, and its keyword parameters; both empty for a basis."""
    if not callable(thing):
        return "", frozenset()
    try:
        parameters = list(inspect.signature(thing).parameters.values())
    except (TypeError, ValueError):
        parameters = []
    names = (p.name for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY))
    return _digest(address, thing), frozenset(names)


def _digest(address: _Address | None, function: object) -> str:
    """The hash of a function's source, or else its fingerprint. Stored sweeps depend on it."""
    text = _source_at(address, function) if address else _own_source(function)
    if text is None and is_compiled(function):
        text = _name_of(function)
    if text is None:
        return fingerprint(function)
    return hashlib.sha256(text.encode()).hexdigest()


def _former_digest(address: _Address | None, function: object) -> str:
    """The digest in release 1.0.0, which knew a function without source by its name alone."""
    if not callable(function):
        return ""
    home = inspect.getmodule(function) if address else None
    if address and address.source and home is _module(address.place, address.source):
        return _digest(address, function)
    text = source_of(home or function) or _name_of(function)
    return hashlib.sha256(text.encode()).hexdigest()


def _former_digest_at(address: _Address) -> str:
    return _former_digest(address, _attribute(address))


def _own_source(function: object) -> str | None:
    # `inspect` looks through a wrapper, so it would miss one that was typed at a prompt.
    if inspect.isfunction(function) and source_of(function.__code__) is None:
        return None
    return source_of(function)


def _source_at(address: _Address, function: object) -> str | None:
    """The source of the whole module that defines a function."""
    named = _module(address.place, address.source)
    if address.source:
        named_source = importlib.util.decode_source(address.source).removesuffix("\n") + "\n"
    else:
        named_source = source_of(named) or ""

    home = inspect.getmodule(function)
    if home is named:
        return named_source or None
    if home is functools and isinstance(function, partial):
        # A partial's arguments are in the module that was named, and its code may be in another.
        inner_source = _source_at(address, function.func) or ""
        return named_source + inner_source if named_source else None
    return source_of(home or function)


@lru_cache(maxsize=256)
def _resolved(function: UserFunction) -> object:
    """Load the user's object in this process, and refuse a module whose source differs here."""
    try:
        if isinstance(code := function._code, bytes):
            return pickle.loads(code)
    except Exception as error:
        raise OSError(f"a worker cannot load {function.name}: {error}") from None
    assert isinstance(code, _Address)
    thing = _attribute(code)
    if _traits(code, thing)[0] != function.digest:
        raise OSError(f"a worker found another version of {code.place}:{code.attribute}")
    return thing


def _attribute(address: _Address) -> object:
    # The module's constants must not depend on the precision of the call that happens to load it.
    with mpmath.workprec(53), contained(f"cannot load {address.place}:", _SECONDS_TO_LOAD):
        return getattr(_module(address.place, address.source), address.attribute, None)


@lru_cache(maxsize=64)
def _module(place: str, source: bytes | None) -> types.ModuleType:
    """Import a module, or run a file once per version. Modules in its folder can be imported."""
    folder = str(_folder(place, source))
    if folder not in sys.path:
        sys.path.append(folder)
    if source is None:
        return importlib.import_module(place)
    name = "interp_user_" + hashlib.sha256(place.encode() + source).hexdigest()[:12]
    module = sys.modules[name] = types.ModuleType(name)
    module.__file__ = place
    # A profile must quote the lines that ran, even if the file has been edited since.
    lines = importlib.util.decode_source(source).split("\n")
    linecache.cache[place] = len(source), None, [f"{line}\n" for line in lines], place
    exec(compile(source, place, "exec"), vars(module))
    return module
