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
from interp._for_harness import blas, switch

from ..running import input_files
from . import record_files

FORMAT = 1  # the version of the record's layout
# The words of the command that is running, or None in a call from Python.
COMMAND_LINE: ContextVar[Sequence[str] | None] = ContextVar("command line", default=None)
_ADDRESS = "(address)"  # stands for a scheduler's, which names a host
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
    """The file that records these runs."""
    return json.dumps({"format": FORMAT, "runs": runs}, indent=2) + "\n"


def this_run(call: str = "") -> dict[str, object]:
    """The record of the running command, or else of `call`, which comes from `call_of`."""
    from ..running.source import DIGEST  # late, since importing it hashes all our source

    words = COMMAND_LINE.get()
    library = np.show_config("dicts").get("Build Dependencies", {}).get("blas", {})
    return {
        "command": call if words is None else _command(words),
        "files": [
            {"name": _without_folders(file.name), "sha256": file.sha256}
            for file in input_files.noted()
        ],
        "time": datetime.now(UTC).isoformat(timespec="seconds"),
        "version": interp.__version__,
        "source_digest": DIGEST,
        "python": f"{platform.python_implementation()} {platform.python_version()}",
        "numpy": np.__version__,
        "mpmath": mpmath.__version__,
        "blas": f"{library.get('name', 'unknown')} {library.get('version', '')}".strip(),
        "blas_kernels": sorted({pool.get("architecture", "unknown") for pool in blas().info()}),
        "system": platform.platform(),
        "processor": _processor(),
        "core": switch.is_compiled(np.zeros(0)),
    }


def sweep_records(
    results: Path, call: str, reused: int, own_downdates: Sequence[str]
) -> dict[Path, str | bytes]:
    """The files to write to record this sweep: after the earlier runs, if it reuses their rows."""
    record = record_files.existing(results)
    earlier = _runs(record, record.read_bytes()) if reused and record else []
    run = this_run(call) | {"rows_reused": reused, "downdates": own_downdates}
    text = as_text([*earlier, run])
    return {**record_files.displaced(results), record_files.beside(results): text}


def own_downdates(results: Path) -> list[str]:
    """The methods in a sweep's file that are a user's downdates, if a record says so."""
    with suppress(ValueError, OSError, LookupError, TypeError):
        if record := record_files.existing(results):
            content = record.read_bytes()
            input_files.note(str(record), content)
            return list(_runs(record, content)[-1]["downdates"])
    return []


def call_of(function: Callable[..., object], arguments: Mapping[str, object]) -> str:
    """A call from Python as text, with those of its arguments that are not the default."""
    given = (
        f"{name}={_ADDRESS if name == 'scheduler' else _argument(arguments[name])}"
        for name, parameter in inspect.signature(function).parameters.items()
        if _argument(arguments[name]) != _argument(parameter.default)
    )
    return f"{function.__name__}({', '.join(given)})"


def _argument(value: object) -> str:
    """An argument as text. Most objects give only a name, since a `repr` may hold anything."""
    if isinstance(value, str | PurePath):
        return repr(_without_folders(str(value)))
    if isinstance(value, int | float | np.number | range | None):
        return str(value)
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_argument(k)}: {_argument(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list | tuple) and len(value) <= _MOST_LISTED:
        return f"[{', '.join(map(_argument, value))}]"
    return str(getattr(value, "__name__", f"<{type(value).__name__}>"))


def _command(words: Sequence[str]) -> str:
    public: list[str] = []
    for word in words:
        if word.startswith("--scheduler="):
            public.append("--scheduler")
        public.append(_ADDRESS if public[-1:] == ["--scheduler"] else _without_folders(word))
    return shlex.join(public)


def _without_folders(text: str) -> str:
    home = re.escape(os.path.expanduser("~"))  # its last part is the user's name
    text = re.sub(rf"{_PATH_START}{home}$", r"\g<spaces>~", text)
    return _FOLDERS.sub(r"\g<spaces>.../", text)


def _processor() -> str:
    name = platform.processor()
    with suppress(OSError):  # on Linux, `platform` does not know the model
        name = "".join(re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[:1])
    return f"{platform.machine()} {name}".strip()


def _runs(record: Path, content: bytes) -> list[dict[str, list[str]]]:
    """The runs in a record's content."""
    try:
        return [*map(dict, json.loads(content)["runs"])]
    except (ValueError, LookupError, TypeError):
        raise ValueError(f"{record} is damaged; move it away to resume") from None
