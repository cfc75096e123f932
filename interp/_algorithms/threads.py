"""Shares independent columns or points among threads.

The threads last for one call only, so there is no pool for a fork or a caller's threads to break.
"""

import math
import os
import sys
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import TYPE_CHECKING

from .arrays import Array
from .switch import is_compiled

if TYPE_CHECKING:
    from threadpoolctl import ThreadpoolController

_LEAST_STEPS = 3_000_000  # inner-loop iterations that make a thread worth starting
_MOST_STEPS = 200_000_000  # in one chunk, since a worker finishes its chunk even after Ctrl-C
_CHUNKS_PER_THREAD = 4  # several, so that the others can take over from a slow core
_GRAIN = 32  # chunks are multiples of this, to fill the vectors and share no cache line

# threadpoolctl cannot ask Apple's Accelerate, whose limit is the last of these.
_LIMIT_VARIABLES = ("OMP_NUM_THREADS", "NUMBA_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def thread_count() -> int:
    """The smallest of the thread limits of the processor, the environment and BLAS."""
    limits = [_processor_count()]
    limits += [_limit_in_environment(name) for name in _LIMIT_VARIABLES]
    limits += [pool.num_threads for pool in blas().lib_controllers]

    # None and 0 both mean that no limit is known.
    known_limits = [limit for limit in limits if limit]
    return min(known_limits, default=1)


def _processor_count() -> int | None:
    """The number of processors that this process may use, if the system tells."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count()


def _limit_in_environment(name: str) -> int | None:
    """The number in an environment variable, if it holds one."""
    # OpenMP allows a list, with a limit for each level of nesting. The first is the outermost.
    levels = os.environ.get(name, "").split(",")
    outermost = levels[0].strip()
    if not outermost.isdecimal():
        return None
    return int(outermost)


def blas() -> "ThreadpoolController":
    """threadpoolctl's handle on the BLAS libraries that are loaded."""
    return _blas(len(sys.modules))


@lru_cache(maxsize=1)
def _blas(module_count: int) -> "ThreadpoolController":
    """The search takes milliseconds, so it is cached until an import changes `module_count`."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


def share(task: Callable[[slice], object], items: Array, steps: int) -> None:
    """Call `task` on slices that cover the last axis of `items`. An item costs `steps` steps."""
    count = items.shape[-1]
    total_steps = count * steps
    useful_threads = total_steps // _LEAST_STEPS
    if useful_threads < 2:
        task(slice(None))
        return

    if is_compiled(items):
        threads = min(thread_count(), useful_threads)
    else:
        threads = 1  # unlike the core, the definitions hold the GIL for much of their time

    chunk_count = max(threads * _CHUNKS_PER_THREAD, total_steps // _MOST_STEPS)
    grains_per_chunk = math.ceil(count / (chunk_count * _GRAIN))
    size = grains_per_chunk * _GRAIN
    chunks = [slice(start, start + size) for start in range(0, count, size)]
    _run_chunks(task, chunks, threads)


def _run_chunks(task: Callable[[slice], object], chunks: list[slice], threads: int) -> None:
    """Call `task` on each chunk. Every thread, this one too, takes the next chunk when free."""
    from threading import Thread  # imported here, so that small calls do not pay for it

    pending = deque(chunks)  # not an iterator, which without the GIL could repeat a chunk
    workers: list[Thread] = []
    errors: list[BaseException] = []

    def work() -> None:
        while True:
            try:
                chunk = pending.popleft()
            except IndexError:
                return
            task(chunk)

    def work_and_keep_error() -> None:
        try:
            work()
        except BaseException as error:
            errors.append(error)

    try:
        # If no thread can start, as when Python shuts down, this one does all the work.
        with suppress(RuntimeError):
            for _ in range(threads - 1):
                worker = Thread(target=work_and_keep_error)
                worker.start()
                workers.append(worker)
        work()
        for worker in workers:
            worker.join()
    finally:
        # After Ctrl-C or an error in this thread, the workers stop at the end of their chunks.
        pending.clear()

    if errors:
        raise errors[0]
