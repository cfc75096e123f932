"""Keeps the command well behaved when a standard stream is closed, full or a broken pipe."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click


class PipeClosed(BaseException):
    """Standard output's reader has gone. As an OSError, click would make it exit status 1."""


class _Protected:
    """A stream that goes to the null device after a failure, so Python's last flush is quiet.

    Standard output keeps its failure in `faults` and raises it at every write, because click's
    trial writes swallow the first. Standard error has no `faults`, and fails silently.
    """

    def __init__(self, stream: Any, faults: list[BaseException] | None) -> None:
        self._stream = stream
        self._faults = faults

    def __getattr__(self, name: str) -> Any:
        value = getattr(self._stream, name)
        if name == "buffer":
            return _Protected(value, self._faults)
        return value

    def write(self, data: Any) -> int:
        with self._watched():
            self._stream.write(data)
        return len(data)

    def flush(self) -> None:
        with self._watched():
            self._stream.flush()

    @contextmanager
    def _watched(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
            if self._faults is not None:
                self._faults.append(_fault_for(error))
        if self._faults:
            raise self._faults[0]


def _fault_for(error: OSError) -> BaseException:
    # Windows reports a closed pipe as EINVAL.
    if error.errno in (errno.EPIPE, errno.EINVAL):
        return PipeClosed()
    return _unwritable(error.strerror)


def _unwritable(reason: str | None) -> OSError:
    return OSError(f"cannot write standard output: {reason}")


@contextmanager
def protected() -> Iterator[None]:
    """Wrap the standard streams. A broken stdout is an error; a broken stderr only loses text."""
    faults: list[BaseException] = []
    if sys.stdout is None:
        faults.append(_unwritable("it is closed"))

    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:  # else the next file opened gets its descriptor
            stream = open(os.devnull, mode, encoding="utf-8")  # noqa: SIM115
            os.set_inheritable(stream.fileno(), True)
            setattr(sys, name, stream)
    streams = sys.stdout, sys.stderr
    for each in streams:
        if hasattr(each, "reconfigure"):  # a name may not fit the terminal's encoding
            each.reconfigure(errors="backslashreplace")
    sys.stdout = _Protected(sys.stdout, faults)
    sys.stderr = _Protected(sys.stderr, faults=None)
    try:
        yield
    finally:
        sys.stdout, sys.stderr = streams


def emit(text: str, form: str) -> None:
    """Print a result. CSV is meant for a file, so it is UTF-8 whatever the console's code page."""
    if form == "csv" and hasattr(sys.stdout, "buffer"):
        click.echo(text.encode(errors="backslashreplace"), nl=False)
    else:
        click.echo(text, nl=False)
