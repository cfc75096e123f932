"""Where the record of a sweep's runs is kept: in a file of its own, beside the results.

Older releases put `.provenance.json` in place of any suffix, so `run.n5`, `run.f32` and `run.csv`
shared one record. That name now belongs to `run.csv`, but older records under it are still found.
"""

import json
import re
import shlex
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
    """The file to write, if any, so that recording `results` does not destroy another's record.

    An older release may have put another sweep's record where that of `results` goes. The result
    maps the name that the other record has today to its content.
    """
    record = beside(results)
    owner = _other_owner(record, results)
    if owner is None:
        return {}

    new_place = beside(owner)
    if new_place.exists():
        return {}
    return {new_place: record.read_bytes()}


def _shared(results: Path) -> Path:
    """The record's name in older releases, which all results with the same stem shared."""
    return results.with_suffix(f".{FILE_NAME}")


def _other_owner(record: Path, results: Path) -> Path | None:
    """The file of results that a record belongs to, if that is not `results`.

    The owner is the file that the record's last run wrote. If that file is gone, it is taken to
    have been renamed to `results`, so the record has no other owner.
    """
    try:
        last_run = json.loads(record.read_bytes())["runs"][-1]
        owner = record.with_name(_output_of(str(last_run["command"])))
        if _shared(owner) == record and owner.exists() and owner != results:
            return owner
        return None
    except (OSError, ValueError, LookupError, TypeError):
        # There is no record, or a damaged one, or its command names no file.
        return None


def _output_of(command: str) -> str:
    """The name of the file that a recorded command, or call from Python, wrote its rows to.

    Raises `IndexError` if the command names none.
    """
    if command.startswith("sweep("):
        quotes_and_paths = re.findall(r"""\bout=(['"])(.*?)\1""", command)
        paths = [path for _, path in quotes_and_paths]
    else:
        paths = [value for flag, value in pairwise(_words(command)) if flag == "--out"]

    # The record may come from any system, and a Windows path splits at either kind of slash.
    return PureWindowsPath(paths[-1]).name


def _words(command: str) -> list[str]:
    """The words of a command line, with each `--flag=value` as two words."""
    words = []
    for word in shlex.split(command):
        if word.startswith("--"):
            words.extend(word.split("=", maxsplit=1))
        else:
            words.append(word)
    return words
