"""The record of a run: its command and input files, and the software and processor that it ran on.

Records get published with results, so they name no user and no host.
"""

import inspect
import json
import os
import platform
import re
import shlex
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from contextvars import ContextVar
from datetime import UTC, datetime
from pathlib import Path, PurePath

import mpmath
import numpy as np

import interp
from interp._for_harness import blas, mpfr_switch, switch

from ..running import input_files
from . import record_files

FORMAT = 1  # the version of the record's layout
# The words of the command that is running, or None in a call from Python.
COMMAND_LINE: ContextVar[Sequence[str] | None] = ContextVar("command line", default=None)
_ADDRESS = "(address)"  # is recorded in place of a scheduler's address, which names a host
# A path may start a word, or follow a comma or an equals sign. Spaces may come before it.
_PATH_START = r"(?<![^,=])(?P<spaces>\s*)"
# The folders of a path that starts at the root, at a home or above the current folder.
_FOLDERS = re.compile(
    _PATH_START
    + r"""
    ([A-Za-z]: | ~[^,/]* | [./\\]*\.\.)? [/\\]  # a drive, a home or .., and the first slash
    (((?!\.\w+(:\w+)?\s*,).)* [/\\])?           # up to the last slash before "file.ext," in a list
    """,
    re.VERBOSE,
)
_MOST_LISTED = 50  # a longer argument is data, and is recorded only by its type


def as_text(runs: Sequence[Mapping[str, object]]) -> str:
    """The text of the file that records these runs."""
    record = {"format": FORMAT, "runs": runs}
    return json.dumps(record, indent=2) + "\n"


def this_run(call: str = "") -> dict[str, object]:
    """The record of the running command, or else of `call`, which comes from `call_of`."""
    from ..running.source import DIGEST  # late, since importing it hashes all our source

    words = COMMAND_LINE.get()
    command = call if words is None else _command(words)
    files = [
        {"name": _without_folders(file.name), "sha256": file.sha256} for file in input_files.noted()
    ]
    kernels = {library.get("architecture", "unknown") for library in blas().info()}
    return {
        "command": command,
        "files": files,
        "time": datetime.now(UTC).isoformat(timespec="seconds"),
        "version": interp.__version__,
        "source_digest": DIGEST,
        "python": f"{platform.python_implementation()} {platform.python_version()}",
        "numpy": np.__version__,
        "mpmath": mpmath.__version__,
        "blas": _blas_of_numpy(),
        "blas_kernels": sorted(kernels),
        "system": platform.platform(),
        "processor": _processor(),
        "core": switch.is_compiled(np.zeros(0)),  # whether the C++ core serves float64
        "mpfr": mpfr_switch.uses_mpfr(),
    }


def sweep_records(
    results: Path, call: str, reused: int, own_downdates: Sequence[str]
) -> dict[Path, str | bytes]:
    """The files to write to record this sweep, which has `reused` rows from the file `results`."""
    # Rows that are reused were made by the earlier runs, so those runs stay in the record.
    earlier_runs = []
    record = record_files.existing(results)
    if reused and record:
        earlier_runs = _runs(record, record.read_bytes())

    run = this_run(call)
    run["rows_reused"] = reused
    run["downdates"] = own_downdates

    files: dict[Path, str | bytes] = {}
    files.update(record_files.displaced(results))
    files[record_files.beside(results)] = as_text([*earlier_runs, run])
    return files


def own_downdates(results: Path) -> list[str]:
    """The methods in a sweep's file that are a user's downdates, if a record says so."""
    try:
        record = record_files.existing(results)
        if record is None:
            return []
        content = record.read_bytes()
        input_files.note(str(record), content)
        last_run = _runs(record, content)[-1]
        return list(last_run["downdates"])
    except (ValueError, OSError, LookupError, TypeError):
        # The results can be read without a record, so one that is damaged is passed over.
        return []


def call_of(function: Callable[..., object], arguments: Mapping[str, object]) -> str:
    """A call from Python as text, with those of its arguments that are not the default."""
    given = []
    for name, parameter in inspect.signature(function).parameters.items():
        text = _argument(arguments[name])
        if text == _argument(parameter.default):
            continue
        if name == "scheduler":
            text = _ADDRESS
        given.append(f"{name}={text}")
    return f"{function.__name__}({', '.join(given)})"


def _argument(value: object) -> str:
    """An argument as text. Most objects give only a name, since a `repr` may hold anything."""
    if isinstance(value, str | PurePath):
        return repr(_without_folders(str(value)))
    if isinstance(value, int | float | np.number | range | None):
        return str(value)
    if isinstance(value, Mapping):
        entries = [f"{_argument(key)}: {_argument(entry)}" for key, entry in value.items()]
        return "{" + ", ".join(entries) + "}"
    if isinstance(value, list | tuple) and len(value) <= _MOST_LISTED:
        entries = [_argument(entry) for entry in value]
        return "[" + ", ".join(entries) + "]"

    name_of_type = f"<{type(value).__name__}>"
    return str(getattr(value, "__name__", name_of_type))


def _command(words: Sequence[str]) -> str:
    """A command line as text, without the folders of its paths or the address of a scheduler."""
    public: list[str] = []
    for word in words:
        follows_scheduler_flag = bool(public) and public[-1] == "--scheduler"
        if word.startswith("--scheduler="):
            public += ["--scheduler", _ADDRESS]
        elif follows_scheduler_flag:
            public.append(_ADDRESS)
        else:
            public.append(_without_folders(word))
    return shlex.join(public)


def _without_folders(text: str) -> str:
    """The text with "..." for the folders of each path that leads outside the current folder."""
    # The last part of the home folder is the user's name, so a path that ends there becomes "~".
    home = re.escape(os.path.expanduser("~"))
    text = re.sub(rf"{_PATH_START}{home}$", r"\g<spaces>~", text)
    return _FOLDERS.sub(r"\g<spaces>.../", text)


def _blas_of_numpy() -> str:
    """The name and version of the BLAS library that NumPy was built with."""
    dependencies = np.show_config("dicts").get("Build Dependencies", {})
    library = dependencies.get("blas", {})
    name = library.get("name", "unknown")
    version = library.get("version", "")
    return f"{name} {version}".strip()


def _processor() -> str:
    """The processor's architecture, and its model if that is known."""
    model = platform.processor()
    # On Linux, `platform` does not know the model. Other systems do not have this file.
    with suppress(OSError):
        match = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
        model = match[1] if match else ""
    return f"{platform.machine()} {model}".strip()


def _runs(record: Path, content: bytes) -> list[dict[str, list[str]]]:
    """The runs in a record's content."""
    try:
        runs = json.loads(content)["runs"]
        return [dict(run) for run in runs]  # `dict` raises an error for a run of another shape
    except (ValueError, LookupError, TypeError):
        raise ValueError(f"{record} is damaged; move it away to resume") from None
