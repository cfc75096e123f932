"""Labelled progress on standard error, for whatever turns out to take a while."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TextIO

QUIET_SECONDS = 2.0  # work that ends sooner shows no progress
_IN_TERMINAL = 0.25  # seconds between updates of a terminal's line, which is redrawn in place
_IN_LOG = 10.0  # seconds between lines in a file or a pipe, where they pile up

_stages: ContextVar[list["Stage"] | None] = ContextVar("stages", default=None)


class Stage:
    """A part of the work. Its label is shown while it lasts, with `done` out of any `total`."""

    def __init__(self, label: object, total: int | None = None, done: int = 0) -> None:
        self.label = label
        self.total = total
        self.done = done

    def __str__(self) -> str:
        if self.total:
            return f"{self.label} {self.done}/{self.total}"
        return str(self.label)

    def __enter__(self) -> "Stage":
        self._stages = _stages.get() or []
        self._stages.append(self)
        return self

    def __exit__(self, *_: object) -> None:
        self._stages.pop()


@contextmanager
def showing_progress(label: str, enabled: bool = True) -> Iterator[None]:
    """Show the stages entered in this block, from a thread, since one stage may take minutes."""
    if not enabled or _stages.get():
        yield
        return
    stages = [Stage(label)]
    finished = threading.Event()
    token = _stages.set(stages)
    thread = threading.Thread(target=_show, args=(stages, finished, sys.stderr), daemon=True)
    thread.start()
    try:
        yield
    finally:
        finished.set()
        thread.join()
        _stages.reset(token)


def say(text: str) -> None:
    """Print one line on standard error without garbling the progress line."""
    from tqdm import tqdm

    tqdm.write(text, sys.stderr, nolock=True)


def _show(stages: list[Stage], finished: threading.Event, stream: TextIO) -> None:
    start = time.monotonic()
    if finished.wait(QUIET_SECONDS):
        return
    from tqdm import tqdm

    def line() -> str:
        # The list is copied, since the working thread changes it.
        labels = ": ".join(str(stage) for stage in list(stages))
        elapsed = tqdm.format_interval(time.monotonic() - start)
        return f"[{elapsed}] {labels}"

    with suppress(OSError, ValueError, AttributeError):  # the stream is closed
        if stream.isatty():
            with tqdm(file=stream, bar_format="{desc}", desc=line(), leave=False) as bar:
                while not finished.wait(_IN_TERMINAL):
                    bar.set_description_str(line())
        else:
            while not finished.is_set():
                # One write, or another thread's text could come before the end of the line.
                stream.write(f"{line()}\n")
                stream.flush()
                finished.wait(_IN_LOG)
