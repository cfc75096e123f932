"""A user's functions: found, read once per run, and called so that they cannot end the run."""

import hashlib
import importlib
import importlib.util
import inspect
import sys
import types
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import mpmath

# A function, or its address: path/to/file.py:function or module:function.
Code: TypeAlias = str | Callable[..., Any]


class _Address(NamedTuple):
    """A file travels to the workers as it was read, so a later edit reaches none of them."""

    place: str
    attribute: str
    source: bytes | None


@dataclass(frozen=True)
class UserFunction:
    """One function in one run. In another run it may differ, so caches must tell them apart."""

    name: str
    digest: str  # changes with its source, so that a resumed sweep does not mix two versions
    takes_basis: bool
    _code: _Address | Callable[..., Any] = field(compare=False)
    _run: uuid.UUID = field(default_factory=uuid.uuid4)

    def __call__(self, *arguments: Any, basis: str | None = None) -> Any:
        """Raises `ValueError` with the reason, whatever goes wrong."""
        code = self._code
        function = _unchanged(code, self.digest) if isinstance(code, _Address) else code
        keywords = {"basis": basis} if self.takes_basis and basis else {}
        with _contained("raised"):
            result = function(*arguments, **keywords)
            return list(result) if isinstance(result, Iterator) else result


class Loader:
    """Loads the functions of one run, so that those of one file come from one reading of it."""

    def __init__(self) -> None:
        self._sources: dict[str, bytes] = {}

    def load_all(
        self, codes: Iterable[Code], taken: Iterable[str], unnamed: str = "solver"
    ) -> list[UserFunction]:
        """Each function under its own name, numbered if that is taken in any letter case."""
        names, functions = {name.lower() for name in taken}, []
        for code in codes:
            found = self._address(code) if isinstance(code, str) else code
            function = _function(found) if isinstance(found, _Address) else found
            if not callable(function):
                raise TypeError(f"expected a function or its address, not {type(code).__name__}")
            stem = found.attribute if isinstance(found, _Address) else _name_of(function, unnamed)
            name, copy = stem, 1
            while name.lower() in names:
                copy += 1
                name = f"{stem}-{copy}"
            names.add(name.lower())
            digest = _digest(found, function)
            functions.append(UserFunction(name, digest, _takes_basis(function), found))
        return functions

    def _address(self, text: str) -> _Address:
        place, _, attribute = text.rpartition(":")
        if not (place and attribute):
            raise ValueError(f"write {text!r} as file.py:function or module:function")
        if not place.endswith(".py"):
            return _Address(place, attribute, None)
        place = str(Path(place).resolve())
        if place not in self._sources:
            with _contained(f"cannot load {place}:"):
                self._sources[place] = Path(place).read_bytes()
        return _Address(place, attribute, self._sources[place])


def is_code(value: Any) -> bool:
    """Whether an argument is a function or its address, and not the name of an entry."""
    return callable(value) or (isinstance(value, str) and (":" in value or value.endswith(".py")))


@contextmanager
def _contained(what: str) -> Iterator[None]:
    """A user's code must not write among the results, change mpmath's precision or exit."""
    try:
        with redirect_stdout(sys.stderr), mpmath.workprec(mpmath.mp.prec):
            yield
    except (Exception, SystemExit) as error:
        raise ValueError(f"{what} {type(error).__name__}: {error}") from None


def _name_of(function: Any, unnamed: str = "solver") -> str:
    return " ".join(str(getattr(function, "__name__", unnamed)).split())


def _takes_basis(function: Callable[..., Any]) -> bool:
    try:
        parameter = inspect.signature(function).parameters["basis"]
    except (KeyError, TypeError, ValueError):
        return False
    return parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY)


def _digest(found: _Address | Callable[..., Any], function: Any) -> str:
    module = inspect.getmodule(function) if isinstance(found, _Address) else None
    if (
        isinstance(found, _Address)
        and found.source
        and module is _module(found.place, found.source)
    ):
        text = importlib.util.decode_source(found.source).removesuffix("\n") + "\n"
    else:
        try:
            text = inspect.getsource(module or function)
        except (OSError, TypeError):  # compiled, or typed at a prompt
            text = _name_of(function)
    return hashlib.sha256(text.encode()).hexdigest()


@lru_cache(maxsize=64)
def _unchanged(address: _Address, digest: str) -> Callable[..., Any]:
    """A worker imports a module for itself, and may find another version."""
    function = _function(address)
    if _digest(address, function) != digest:
        raise OSError(f"a worker found another version of {address.place}:{address.attribute}")
    return function


def _function(address: _Address) -> Callable[..., Any]:
    with _contained(f"cannot load {address.place}:"):
        module = _module(address.place, address.source)
    function: Callable[..., Any] | None = getattr(module, address.attribute, None)
    if not callable(function):
        raise ValueError(f"{address.place} has no function {address.attribute!r}")
    return function


@lru_cache(maxsize=64)
def _module(place: str, source: bytes | None) -> Any:
    """The module, run once for each version of its file. Its neighbours can be imported."""
    folder = str(Path.cwd() if source is None else Path(place).parent)
    if folder not in sys.path:
        sys.path.append(folder)
    if source is None:
        return importlib.import_module(place)
    name = "interp_user_" + hashlib.sha256(place.encode() + source).hexdigest()[:12]
    module = sys.modules[name] = types.ModuleType(name)
    module.__file__ = place
    exec(compile(source, place, "exec"), vars(module))
    return module
