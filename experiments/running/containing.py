"""Calls a user's code so that its prints, errors and forks cannot end the run."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import TextIO, cast

import mpmath

from .guard import watched
from .interrupts import raise_if_heard

_LONGEST_TEXT = 1000  # characters of an error's message


class _Lossy:
    """A stream that drops what it cannot write, so that printing never fails a user's function."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> object:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with suppress(OSError):
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with suppress(OSError):
            self._stream.flush()


@contextmanager
def contained(what: str, least_seconds: float = 0) -> Iterator[None]:
    """Keep a user's code from printing among the results, changing the precision or hanging.

    Any exception, even `SystemExit`, becomes a `ValueError` whose message starts with `what`.
    """
    stream = cast(TextIO, _Lossy(sys.stderr))
    with (
        redirect_stdout(stream),
        redirect_stderr(stream),
        mpmath.workprec(mpmath.mp.prec),
        watched(least_seconds),
    ):
        try:
            with _ending_forks():
                yield
        except BaseException as error:
            raise_if_heard()
            raise ValueError(f"{what} {type(error).__name__}: {text_of(error)}") from None


@contextmanager
def _ending_forks() -> Iterator[None]:
    """End any copy of this process that is forked in the block, before it can run our code."""
    pid = os.getpid()
    status = 1
    try:
        yield
        status = 0
    except SystemExit as end:
        if isinstance(end.code, int):
            status = end.code
        elif end.code is None:
            status = 0
        raise
    finally:
        if os.getpid() != pid:
            os._exit(status)


def text_of(error: BaseException) -> str:
    """An error's message as one printable line, short enough for a cell of a CSV file."""
    try:
        text = " ".join(str(error).split())
    except BaseException:
        raise_if_heard()
        return "(its message cannot be shown)"
    text = "".join(_printable(character) for character in text)
    if len(text) <= _LONGEST_TEXT:
        return text
    half = _LONGEST_TEXT // 2
    return f"{text[:half]} ... {text[-half:]}"


def _printable(character: str) -> str:
    """The character itself, or its escape sequence if it cannot be printed."""
    if character.isprintable():
        return character
    return ascii(character).strip("'")
