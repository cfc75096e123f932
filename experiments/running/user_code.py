"""Loads a user's functions once per run, and wraps each as a `UserFunction`."""

import inspect
import pickle
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, TypeAlias

from . import input_files
from .addresses import Address, attribute_at, files_of
from .containing import contained
from .digests import digest_of, former_digest, former_digest_at, name_of
from .guard import ChildEnded, guarded, has_guard
from .module_files import defining_files
from .pickling import packed

# A function, or its address: path/to/file.py:function or module:function.
Code: TypeAlias = str | Callable[..., Any]


@dataclass(frozen=True)
class UserFunction:
    """A user's function or basis, as loaded for one run. Caches tell two runs' copies apart."""

    name: str
    digest: str  # changes with its source, so that a resumed sweep does not mix two versions
    keywords: frozenset[str]
    _code: object = field(compare=False)  # the object, its pickle, or its `Address`
    _run: uuid.UUID = field(default_factory=uuid.uuid4)

    @property
    def target(self) -> Any:
        """The user's object. Getting it may run their code, so ask only inside a `guarded` call."""
        if isinstance(self._code, Address | bytes):
            return _resolved(self)
        return self._code

    def __call__(self, *arguments: object, **offered: object) -> Any:
        """Call the function. Any failure becomes a `ValueError` with the reason."""
        result, _ = self.clocked(*arguments, **offered)
        return result

    def bound(self, **offered: object) -> Callable[..., object]:
        """The unprotected function, bound to those of the offered keywords that it accepts."""
        accepted = {name: value for name, value in offered.items() if name in self.keywords}
        return partial(self.target, **accepted)

    def clocked(self, *arguments: object, **offered: object) -> tuple[Any, float]:
        """Call the function, and return its result and the seconds that the call alone took."""
        function = self.bound(**offered)
        with contained("raised"):
            start = time.perf_counter()
            result = function(*arguments)
            if isinstance(result, Iterator):  # A generator does its work only when it is read.
                result = list(result)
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
        if isinstance(code, str):
            return self._load_address(self._address(code), taken, kind)
        return self._load_object(code, taken, unnamed, kind)

    def _load_object(
        self, thing: object, taken: Iterable[str], unnamed: str, kind: type | None
    ) -> UserFunction:
        if not _is_of_kind(thing, kind):
            wanted = _kind_name(kind)
            raise TypeError(f"expected a {wanted} or its address, not {type(thing).__name__}")

        name = free_name(name_of(thing, unnamed), taken)
        if callable(thing):
            for file in defining_files(thing):
                input_files.note_module(file)
        digest, keywords = _digest_and_keywords(None, thing)
        self.former_digests[digest] = former_digest(None, thing)

        # Under a guard the object is used in a child process, so it is kept as its pickle.
        code = packed(thing) if has_guard() else thing
        return UserFunction(name, digest, keywords, code)

    def _load_address(
        self, address: Address, taken: Iterable[str], kind: type | None
    ) -> UserFunction:
        # Looking at what an address names runs the user's module, so each look is guarded.
        try:
            digest, keywords = guarded(_inspected, address, kind)
            self.former_digests[digest] = guarded(former_digest_at, address)
            for file in guarded(files_of, address):
                input_files.note_module(file)
        except ChildEnded as error:
            raise ValueError(f"cannot load {address.place}: it {error}") from None

        name = free_name(address.attribute, taken)
        return UserFunction(name, digest, keywords, address)

    def _address(self, text: str) -> Address:
        place, _, attribute = text.rpartition(":")
        if not (place and attribute):
            raise ValueError(f"write {text!r} as file.py:function or module:function")
        if not place.endswith(".py"):
            return Address(place, attribute, None)

        path = str(Path(place).resolve())
        if path not in self._sources:
            with contained(f"cannot load {path}:"):
                self._sources[path] = Path(path).read_bytes()
            input_files.note(place, self._sources[path])
        return Address(path, attribute, self._sources[path])


def free_name(stem: str, taken: Iterable[str]) -> str:
    """The stem, numbered if it is taken in any letter case."""
    names = {name.lower() for name in taken}
    name = stem
    copy = 1
    while name.lower() in names:
        copy += 1
        name = f"{stem}-{copy}"
    return name


def is_code(value: object) -> bool:
    """Whether an argument is a function or its address, rather than a built-in name such as A1."""
    if callable(value):
        return True
    return isinstance(value, str) and (":" in value or value.endswith(".py"))


def _is_of_kind(thing: object, kind: type | None) -> bool:
    """Whether an object is an instance of `kind`, or a function if no kind is given."""
    if kind is None:
        return callable(thing)
    return isinstance(thing, kind)


def _kind_name(kind: type | None) -> str:
    return "function" if kind is None else kind.__name__


def _inspected(address: Address, kind: type | None) -> tuple[str, frozenset[str]]:
    """The digest and the keywords of what an address names, which must be of the right kind."""
    thing = attribute_at(address)
    if not _is_of_kind(thing, kind):
        raise ValueError(f"{address.place} has no {_kind_name(kind)} {address.attribute!r}")
    return _digest_and_keywords(address, thing)


def _digest_and_keywords(address: Address | None, thing: object) -> tuple[str, frozenset[str]]:
    """A function's digest, and its keyword parameters; both empty for a basis."""
    if not callable(thing):
        return "", frozenset()
    try:
        parameters = list(inspect.signature(thing).parameters.values())
    except (TypeError, ValueError):
        parameters = []
    by_keyword = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)
    names = [parameter.name for parameter in parameters if parameter.kind in by_keyword]
    return digest_of(address, thing), frozenset(names)


@lru_cache(maxsize=256)
def _resolved(function: UserFunction) -> object:
    """Load the user's object in this process, and refuse a module whose source differs here."""
    code = function._code
    if isinstance(code, bytes):
        try:
            return pickle.loads(code)
        except Exception as error:
            raise OSError(f"a worker cannot load {function.name}: {error}") from None

    assert isinstance(code, Address)
    thing = attribute_at(code)
    digest, _ = _digest_and_keywords(code, thing)
    if digest != function.digest:
        raise OSError(f"a worker found another version of {code.place}:{code.attribute}")
    return thing
