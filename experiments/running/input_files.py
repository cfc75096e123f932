"""Keeps a list of the user's files that a run has read.

Whatever reads such a file notes it here. No file on the list may be written over, and the record
of the run holds the digest of each.
"""

import hashlib
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

STDIN = "-"


class InputFile(NamedTuple):
    """A file that the run has read."""

    name: str  # for messages and records
    location: str | int | None  # its real path, or the descriptor of standard input if it has one
    sha256: str

    def is_at(self, path: Path) -> bool:
        """Whether a path leads to this file, by whatever links."""
        if self.location is None:
            return False
        try:
            return os.path.samefile(self.location, os.path.realpath(path))
        except OSError:  # one of the two does not exist
            return False


_noted: ContextVar[list[InputFile] | None] = ContextVar("input files", default=None)


@contextmanager
def tracked() -> Iterator[None]:
    """Keep the list during this block. A block inside another shares the outer one's list."""
    outer = _noted.get()
    token = _noted.set([] if outer is None else outer)
    try:
        yield
    finally:
        _noted.reset(token)


def noted() -> list[InputFile]:
    """The files that this run has read so far."""
    return list(_noted.get() or [])


def note(source: str, content: bytes, name: str | None = None) -> None:
    """Note that `content` was read from a file, or from standard input for "-"."""
    files = _noted.get()
    if files is None:
        return
    location = _location(source)
    digest = hashlib.sha256(content).hexdigest()
    if not any(file.location == location and file.sha256 == digest for file in files):
        files.append(InputFile(name or source, location, digest))


def note_module(path: str) -> None:
    """Note a file that Python has imported. Its name leaves out folders, which no one typed."""
    with suppress(OSError):  # code from a prompt or an archive has no file of its own
        note(path, Path(path).read_bytes(), Path(path).name)


def _location(source: str) -> str | int | None:
    if source != STDIN:
        return os.path.realpath(source)
    try:
        return sys.stdin.fileno()  # the shell may have redirected it from a file
    except OSError:
        return None
