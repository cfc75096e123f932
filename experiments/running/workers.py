"""Calls functions here, in local processes or on a dask cluster, and gives the results in order."""

import errno
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from functools import partial
from queue import SimpleQueue
from typing import Protocol, TypeVar

from .fast_extra import after_counting, with_its_loss
from .fingerprints import ignoring_side_effects
from .guard import Guard, as_worker, guarding
from .interrupts import WAKE_EVERY, listening
from .processes import Died, Process

Result = TypeVar("Result")

_QUEUED_PER_WORKER = 8
_FILES_PER_WORKER = 4  # the pipes of its three standard streams, and that of its tether


class Workers(Protocol):
    """Local processes, or a cluster's."""

    def count(self) -> int:
        """The number of workers."""

    def submit(self, function: Callable[[], Result]) -> Callable[[], Result]:
        """Start a function on a worker. Return a callable that waits for its result."""


def _start_processes(jobs: int) -> list[Process]:
    """Start all the workers. If the system refuses one, stop the others and say what would help."""
    processes: list[Process] = []
    try:
        for _ in range(jobs):
            processes.append(Process())
    except OSError as error:
        for process in processes:
            process.stop()
        fault = f"only {len(processes)} of {jobs} jobs could start"
        if error.errno != errno.EMFILE:
            raise OSError(f"{fault}: {error}") from None
        raise OSError(
            f"{fault}, as each keeps {_FILES_PER_WORKER} files open and the system allows no more; "
            f"use --jobs {max(len(processes), 1)}, or raise the limit with ulimit -n"
        ) from None
    return processes


class Local:
    """Worker processes on this machine. A thread per call takes an idle one and waits for it."""

    def __init__(self, jobs: int) -> None:
        self._processes = _start_processes(jobs)
        self._threads = ThreadPoolExecutor(jobs)
        self._idle: SimpleQueue[Process] = SimpleQueue()
        for process in self._processes:
            self._idle.put(process)

    def count(self) -> int:
        return len(self._processes)

    def submit(self, function: Callable[[], Result]) -> Callable[[], Result]:
        future = self._threads.submit(self._call, function)

        def result() -> Result:
            while not future.done():
                wait([future], WAKE_EVERY)
            return future.result()

        return result

    def _call(self, function: Callable[[], Result]) -> Result:
        process = self._idle.get()
        try:
            return process.call(function)
        except Died:
            raise OSError("a worker process died, perhaps for lack of memory") from None
        finally:
            self._idle.put(process)

    def __enter__(self) -> "Local":
        return self

    def __exit__(self, *_: object) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for process in self._processes:
            process.stop()


class Place:
    """Where one run's work is done. With workers or a time limit, a user's code is guarded."""

    def __init__(
        self, jobs: int = 1, scheduler: str | None = None, timeout: float | None = None
    ) -> None:
        if jobs > 1 and scheduler is not None:
            raise ValueError("give jobs or a scheduler, not both")
        self._jobs = jobs
        self._scheduler = scheduler
        self._workers: Workers | None = None
        self.is_shared = jobs > 1 or scheduler is not None
        self._guard: Guard | None = None
        if self.is_shared or timeout is not None:
            self._guard = Guard.new(timeout)

    @contextmanager
    def entered(self) -> Iterator[None]:
        """The block in which the run takes place. Leaving it ends every process that it started."""
        self._workers = None
        with (
            ignoring_side_effects(),
            listening(),
            guarding(self._guard),
            ExitStack() as self._stack,
        ):
            yield

    def results(self, functions: Iterable[Callable[[], Result]]) -> Iterator[Result]:
        """Yield each function's result in order. Few calls are queued, so a kill loses little."""
        if not self.is_shared:
            for function in functions:
                yield function()
            return

        pending: deque[Callable[[], tuple[Result, float]]] = deque()
        for function in functions:
            # The workers start only when there is work for them.
            if self._workers is None:
                self._workers = self._started()
            on_worker = partial(as_worker, self._guard, function)
            pending.append(self._workers.submit(partial(with_its_loss, on_worker)))
            while len(pending) > _QUEUED_PER_WORKER * self._workers.count():
                wait_for_oldest = pending.popleft()
                yield after_counting(wait_for_oldest())
        for wait_for_result in pending:
            yield after_counting(wait_for_result())

    def _started(self) -> Workers:
        if self._scheduler is None:
            return self._stack.enter_context(Local(self._jobs))
        from .cluster import connected  # late, since importing it hashes all our source

        return self._stack.enter_context(connected(self._scheduler))
