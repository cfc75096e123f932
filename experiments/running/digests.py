"""Hashes a user's function, so that a resumed sweep notices when it has changed."""

import functools
import hashlib
import importlib
import importlib.util
import inspect
from functools import partial

from .addresses import Address, attribute_at, module_at
from .fingerprints import fingerprint, is_compiled, source_of


def digest_of(address: Address | None, function: object) -> str:
    """The hash of a function's source, or else its fingerprint. Stored sweeps depend on it."""
    if address is None:
        text = _own_source(function)
    else:
        text = _source_at(address, function)
    if text is None and is_compiled(function):
        text = name_of(function)
    if text is None:
        return fingerprint(function)
    return hashlib.sha256(text.encode()).hexdigest()


def former_digest(address: Address | None, function: object) -> str:
    """The digest in release 1.0.0, which knew a function without source by its name alone."""
    if not callable(function):
        return ""
    home = inspect.getmodule(function) if address else None
    if address and address.source and home is module_at(address.place, address.source):
        return digest_of(address, function)
    text = source_of(home or function) or name_of(function)
    return hashlib.sha256(text.encode()).hexdigest()


def former_digest_at(address: Address) -> str:
    """`former_digest` of the function that an address names."""
    return former_digest(address, attribute_at(address))


def name_of(function: object, unnamed: str = "solver") -> str:
    """A function's name on one line, or `unnamed` if it has none."""
    name = str(getattr(function, "__name__", unnamed))
    return " ".join(name.split())


def _own_source(function: object) -> str | None:
    # `inspect` looks through a wrapper, so it would miss one that was typed at a prompt.
    if inspect.isfunction(function) and source_of(function.__code__) is None:
        return None
    return source_of(function)


def _source_at(address: Address, function: object) -> str | None:
    """The source of the whole module that defines a function."""
    named = module_at(address.place, address.source)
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
        if not named_source:
            return None
        return named_source + inner_source
    return source_of(home or function)
