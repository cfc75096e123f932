"""Checks a cluster's worker before it makes a call.

This file travels as text, so that it runs where the package is old or absent, and under any Python.
"""

import importlib
import sys
from contextlib import suppress

from distributed import get_worker


def checked(payload: bytes, python: str, version: str, module_name: str) -> "bytes | str":
    """The call's reply as bytes, or else why this worker is refused."""
    who = "a worker"
    with suppress(ValueError):  # get_worker fails outside a task
        worker = get_worker()
        name = "" if worker.name == worker.address else f"{worker.name} at "
        who = f"the worker {name}{worker.address}"
    its_python = "{}.{}".format(*sys.version_info)
    if its_python != python:
        return f"{who} has another version of Python: {its_python}, not {python}"
    try:
        package = importlib.import_module("interp")
    except Exception as error:
        return f"{who} lacks the package interp-stability ({error}); install {version} there"
    try:
        module = importlib.import_module(module_name)
    except Exception as error:
        theirs = f"{getattr(package, '__version__', 'unknown')} ({error})"
    else:
        theirs = module.VERSION
    if theirs != version:
        return f"{who} has another version of interp-stability: {theirs}, not {version}"
    if not payload:  # Only the check was asked for.
        return b""
    reply: bytes = module.reply_alone(payload)
    return reply
