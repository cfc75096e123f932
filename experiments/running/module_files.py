"""Finds the files that a user's function comes from, in the process that has loaded it."""

import inspect
import sys
from pathlib import Path

_OUR_PACKAGE = "interp"


def defining_files(*things: object) -> list[str]:
    """The files of some modules, and of the modules that define some functions."""
    files = []
    for thing in things:
        file = getattr(inspect.getmodule(thing), "__file__", None)
        if file:
            files.append(file)
    return files


def imported_from(folder: Path) -> list[str]:
    """The source files that have been imported from a folder on Python's path, except our own."""
    files = []
    for name, module in sorted(sys.modules.copy().items()):
        parts = name.split(".")
        if parts[0] == _OUR_PACKAGE:
            continue
        stem = folder.joinpath(*parts)
        file = inspect.getattr_static(module, "__file__", None)  # which wakes no lazy module
        if file in (f"{stem}.py", str(stem / "__init__.py")):
            files.append(file)
    return files
