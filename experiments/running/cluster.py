"""Calls functions on a dask cluster, but only on workers with this Python and this very code."""

import logging
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import interp

from .interrupts import is_abandoned
from .pickling import outcome, packed, reply_to
from .progress import Stage, say
from .source import DIGEST

if TYPE_CHECKING:
    from distributed import Client

Result = TypeVar("Result")

_LOOK_EVERY = 1.0  # seconds between two counts of the workers
_SECONDS_TO_CONNECT = 10
_NO_CALL = b""  # the payload of a task that only checks its worker
VERSION = f"{interp.__version__} ({DIGEST[:8]})"

# mpmath's precision and the warning filters belong to the process, and dask workers have threads.
_ONE_AT_A_TIME = threading.Lock()


def reply_alone(pickled: bytes) -> bytes:
    """Run a call under the lock. Errors return as bytes, so the scheduler never unpickles them."""
    from distributed import get_worker

    # When a client ends, dask marks its running tasks as cancelled, but cannot stop their threads.
    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    is_abandoned.set(lambda: task.state == "cancelled")
    with _ONE_AT_A_TIME:
        return reply_to(pickled)


_CHECK = Path(__file__).with_name("worker_check.py").read_text("utf-8")


def _checked(payload: bytes) -> Callable[[], bytes | str]:
    """A task that checks its worker with `worker_check.py`, then runs `payload` unless it is empty.

    The check is sent as source text, because our bytecode would crash another version of Python.
    """
    python = f"{sys.version_info.major}.{sys.version_info.minor}"
    arguments = (payload, python, VERSION, __name__)
    names = {"source": _CHECK, "arguments": arguments}
    # `exec` defines `checked` and returns None, so the expression goes on to call it.
    return partial(eval, "exec(source, globals()) or checked(*arguments)", names)


class Remote:
    """A cluster's workers. Every call checks its worker, so one that joins late is checked too."""

    def __init__(self, client: "Client", address: str) -> None:
        self._client = client
        self._address = address
        self._known: set[str] = set()
        self._last_look = -_LOOK_EVERY
        self._is_waiting = False

    def count(self) -> int:
        """The number of workers, at least 1. New ones are checked here, even if they stay idle."""
        if time.monotonic() - self._last_look >= _LOOK_EVERY:
            self._look_for_workers()
        return max(len(self._known), 1)

    def _look_for_workers(self) -> None:
        present = set(self._client.nthreads())
        newcomers = sorted(present - self._known)
        if newcomers:
            self._check(newcomers)
        if not present and not self._is_waiting:
            say(f"the scheduler at {self._address} has no workers; waiting for one")

        self._known = present
        self._is_waiting = not present
        self._last_look = time.monotonic()

    def _check(self, workers: list[str]) -> None:
        """Raise `OSError` if any of these workers has another Python or other code."""
        faults = self._client.run(_checked(_NO_CALL), workers=workers, on_error="ignore")
        refused = [worker for worker, fault in faults.items() if fault]
        if not refused:
            return
        # The check is repeated in a task, since only there can its message name the worker.
        calls = [
            self._client.submit(_checked(_NO_CALL), workers=name, pure=False) for name in refused
        ]
        raise OSError("; ".join(self._client.gather(calls)))

    def submit(self, function: Callable[[], Result]) -> Callable[[], Result]:
        """Send a function as bytes, so the scheduler needs neither our code nor a user's."""
        self.count()
        future = self._client.submit(_checked(packed(function)), pure=False)

        def result() -> Result:
            with Stage("on the cluster") as stage:
                while True:
                    with suppress(TimeoutError):
                        reply = future.result(timeout=_LOOK_EVERY)
                        break
                    self.count()
                    stage.label = "waiting for workers" if self._is_waiting else "on the cluster"
            if isinstance(reply, str):
                raise OSError(reply)
            return outcome(reply, function)

        return result


@contextmanager
def _quiet(name: str) -> Iterator[None]:
    """Silence a logger of dask's, which prints tracebacks for errors that we report in a line."""
    logger = logging.getLogger(name)
    former_level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(former_level)


@contextmanager
def connected(address: str) -> Iterator[Remote]:
    """Connect to a scheduler. Any failure of the cluster becomes an `OSError` that says so."""
    try:
        from distributed import Client, KilledWorker
        from distributed.comm.addressing import resolve_address
    except ImportError:
        raise ValueError("a scheduler needs dask: install this project's extra [cluster]") from None
    try:
        resolve_address(address)  # check first: a Client given a bad address cannot be closed
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise OSError(f"cannot reach a dask scheduler at {address}: {error}") from None
    with _quiet("distributed"), _quiet("distributed.client"), client:
        try:
            yield Remote(client, address)
        except (KilledWorker, CancelledError) as error:
            raise OSError(f"the cluster lost a call: {error}") from None
        except Exception as error:
            if client.status == "running":
                raise
            raise OSError(f"lost the dask scheduler at {address}: {error}") from None
