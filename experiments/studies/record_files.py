"""Where the record of a sweep's runs is kept: in a file of its own, beside the results.

Older releases put `.provenance.json` in place of any suffix, so `run.n5`, `run.f32` and `run.csv`
shared one record. That name now belongs to `run.csv`, but older records under it are still found.
"""

import json
import re
import shlex
from contextlib import suppress
from itertools import pairwise
from pathlib import Path, PureWindowsPath

FILE_NAME = "provenance.json"


def beside(results: Path) -> Path:
    """The file for the record of these results. No two names of results give the same one."""
    if results.suffix == ".csv":
        return _shared(results)
    # With a dot for the hyphen, this would also be the record of the same name plus ".csv".
    return results.parent / f"{results.name}-{FILE_NAME}"


def existing(results: Path) -> Path | None:
    """The file that holds the record of these results, under its present name or its older one."""
    for record in (beside(results), _shared(results)):
        if record.exists() and _other_owner(record, results) is None:
            return record
    return None


def displaced(results: Path) -> dict[Path, bytes]:
    """Another sweep's older record, if it stands where that of `results` goes, by its new name."""
    record = beside(results)
    owner = _other_owner(record, results)
    if owner is None or beside(owner).exists():
        return {}
    return {beside(owner): record.read_bytes()}


def _shared(results: Path) -> Path:
    return results.with_suffix(f".{FILE_NAME}")


def _other_owner(record: Path, results: Path) -> Path | None:
    """The file that a record's last run wrote, if that shares it with `results` and is still here.

    If it is gone, the results have been renamed, and the record is theirs.
    """
    with suppress(OSError, ValueError, LookupError, TypeError):  # no record, or a damaged one
        command = json.loads(record.read_bytes())["runs"][-1]["command"]
        owner = record.with_name(_output_of(str(command)))
        if _shared(owner) == record and owner.exists() and owner != results:
            return owner
    return None


def _output_of(command: str) -> str:
    """The name of the file that a recorded command, or call from Python, wrote its rows to."""
    if command.startswith("sweep("):
        _, path = re.findall(r"""\bout=(['"])(.*?)\1""", command)[-1]
    else:
        words = [part for word in shlex.split(command) for part in _flag_and_value(word)]
        path = [value for flag, value in pairwise(words) if flag == "--out"][-1]
    return PureWindowsPath(path).name  # which splits at either kind of slash


def _flag_and_value(word: str) -> list[str]:
    return word.split("=", 1) if word.startswith("--") else [word]
