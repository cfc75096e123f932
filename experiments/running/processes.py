"""A child process that runs functions for this one, with one BLAS thread, and never outlives it.

The child leads its own process group, so Ctrl-C does not reach it, and the programs that it starts
end with it. What it prints is passed on to our standard error.
"""

import codecs
import io
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO, TypeVar

from .interrupts import WAKE_EVERY, raise_if_abandoned
from .pickling import outcome, packed, reply_to
from .tether import tethered

Result = TypeVar("Result")

_ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL")}
_ONE_THREAD["VECLIB_MAXIMUM_THREADS"] = "1"
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
_READY = b"the replies start here\n"
_GRACE = 2  # seconds, for a process to flush its files and end by itself
_STDIN, _STDOUT, _STDERR = 0, 1, 2  # the file descriptors


class Died(Exception):
    """A process ended during a call. A negative status is a signal's number."""

    def __init__(self, status: int) -> None:
        self.status = status

    def __str__(self) -> str:
        for known in signal.Signals:
            if known == -self.status:
                return f"crashed its process with {known.name}"
        return f"ended its process, with the exit status {self.status}"


class Process:
    """A child process, started on construction, that takes one call at a time."""

    def __init__(self) -> None:
        child = subprocess.Popen(
            # With -u, what compiled code has printed is not lost in a crash.
            [sys.executable, "-P", "-u", "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=os.environ | _ONE_THREAD,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        assert child.stdin
        self._child = child
        self._calls = child.stdin
        self._is_busy = False

        try:
            self._kill_all = tethered(child.pid)
        except OSError:
            with child:  # closes the pipes, and waits
                child.kill()
            raise
        self._replies: SimpleQueue[bytes | None] = SimpleQueue()
        threading.Thread(target=self._receive, args=(child.stdout,), daemon=True).start()
        self._relay = threading.Thread(target=_relay, args=(child.stderr,), daemon=True)
        self._relay.start()

    def call(self, function: Callable[[], Result]) -> Result:
        """Run a function in the child: return its result, or raise its error or `Died`."""
        pickled = packed(function)
        self._is_busy = True
        with suppress(OSError):  # the child has died, as the reply will show
            pickle.dump(pickled, self._calls)
            self._calls.flush()

        reply = self._next_reply()
        if reply is None:
            self._replies.put(None)  # for any later call
            raise Died(self._child.wait())
        self._is_busy = False
        return outcome(reply, function)

    def _next_reply(self) -> bytes | None:
        """Wait for a reply, in short spells so that Ctrl-C or a cancellation is noticed."""
        while True:
            raise_if_abandoned()
            with suppress(Empty):
                return self._replies.get(timeout=WAKE_EVERY)

    def stop(self) -> None:
        """End the child and every program that it has started."""
        with suppress(OSError):
            self._calls.close()
        # An idle child ends by itself once its input is closed. A busy one is not waited for.
        patience = 0 if self._is_busy else _GRACE
        with suppress(subprocess.TimeoutExpired):
            self._child.wait(patience)
        self._kill_all()
        self._child.kill()
        self._child.wait()
        self._relay.join(_GRACE)  # not for ever: a program that left the group may hold the pipe

    def _receive(self, pipe: IO[bytes]) -> None:
        """Queue each reply, and None when the child has ended."""
        with suppress(EOFError, OSError, pickle.UnpicklingError), pipe:
            # Skip any banner that Python printed at its start, before the first reply.
            for line in pipe:
                if line.endswith(_READY):
                    break
            while True:
                self._replies.put(pickle.load(pipe))
        self._replies.put(None)


def _relay(pipe: io.BufferedReader) -> None:
    """Copy a child's text to `sys.stderr`. If that is broken, the child's writes still succeed."""
    with pipe:
        chunks = iter(pipe.read1, b"")  # whatever has arrived, until the pipe ends
        for text in codecs.iterdecode(chunks, "utf-8", "backslashreplace"):
            with suppress(OSError, ValueError, AttributeError):  # broken, closed or None
                sys.stderr.write(text)
                sys.stderr.flush()


def serve() -> None:
    """The child's main loop. The pipes are moved aside: stdin is empty, and stdout is stderr."""
    sys.argv = [""]
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # or it would pass for the function's own error
    calls = os.fdopen(os.dup(_STDIN), "rb")
    replies = os.fdopen(os.dup(_STDOUT), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, _STDIN)
    os.dup2(_STDERR, _STDOUT)
    # Whole lines, so that those of several children do not mix, in the encoding of `_relay`.
    sys.stdout = sys.stderr = open(  # noqa: SIM115
        _STDERR,
        "w",
        buffering=1,
        encoding="utf-8",
        errors="backslashreplace",
        newline="",
        closefd=False,
    )
    if os.name == "posix":
        # A forked copy would hold the pipe open, and so hide a crash.
        os.register_at_fork(after_in_child=lambda: os.dup2(nowhere, replies.fileno()))
    with suppress(EOFError, BrokenPipeError), calls, replies:
        replies.write(_READY)
        while True:
            replies.flush()
            call = pickle.load(calls)
            pickle.dump(reply_to(call), replies)
