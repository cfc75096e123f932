"""Loads what an address such as file.py:function or module:function names."""

import hashlib
import importlib
import importlib.util
import linecache
import sys
import types
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import mpmath

from .containing import contained
from .module_files import defining_files, imported_from

_SECONDS_TO_LOAD = 30  # whatever the time limit for a call, since imports are slow
_BITS_TO_LOAD = 53  # mpmath's default precision


class Address(NamedTuple):
    """Where a function is defined. A file's source is kept, so later edits reach no worker."""

    place: str
    attribute: str
    source: bytes | None


def attribute_at(address: Address) -> object:
    """The object that an address names, or None if its module lacks that name."""
    # The module's constants must not depend on the precision of the call that happens to load it.
    with (
        mpmath.workprec(_BITS_TO_LOAD),
        contained(f"cannot load {address.place}:", _SECONDS_TO_LOAD),
    ):
        return getattr(module_at(address.place, address.source), address.attribute, None)


@lru_cache(maxsize=64)
def module_at(place: str, source: bytes | None) -> types.ModuleType:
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
    modified = None  # With no time of modification, linecache never reads the file again.
    linecache.cache[place] = (len(source), modified, [f"{line}\n" for line in lines], place)

    exec(compile(source, place, "exec"), vars(module))
    return module


def files_of(address: Address) -> list[str]:
    """The files that loading an address has imported: the function's, and those beside it."""
    thing = attribute_at(address)
    files = defining_files(thing) if callable(thing) else []
    if address.source is None:
        files += defining_files(module_at(address.place, None))
    return files + imported_from(_folder(address.place, address.source))


def _folder(place: str, source: bytes | None) -> Path:
    """The folder from which a user's code can import."""
    if source is None:
        return Path.cwd()
    return Path(place).parent
