"""Shares a kernel's independent columns or points among threads.

The threads live for one call, so a fork or a caller's own threads find nothing to share.
"""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

from .marks import Array
from .running import compiled_form, interpret

_LEAST_STEPS = 3_000_000  # of the inner loop, for a thread to pay for its start
_SHARES_PER_THREAD = 4  # so that a slow core holds up little
_GRAIN = 32


def thread_count() -> int:
    """The least that the processor, the environment, BLAS's limit and numba's allow."""
    limits = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()]
    for name in ("OMP_NUM_THREADS", "NUMBA_NUM_THREADS"):
        text = os.environ.get(name, "").partition(",")[0].strip()
        limits.append(int(text) if text.isdecimal() else None)
    limits += [pool.num_threads for pool in blas().lib_controllers]
    parallel = sys.modules.get("numba.np.ufunc.parallel")
    if parallel and getattr(parallel, "_is_initialized", False):  # asking would start its threads
        limits.append(parallel.get_num_threads())
    return min(filter(None, limits), default=1)


@cache
def blas() -> Any:
    """threadpoolctl's handle on the BLAS libraries that are loaded."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


def run_shared(
    function: Callable[..., None], count: int, steps: int, first: Array, *rest: Any
) -> None:
    """Call `function(first, start, stop, *rest)` on all of range(count); each takes `steps`."""
    compiled = compiled_form(function, first, 0, count, *rest)
    if compiled is None:
        return interpret(function, first, 0, count, *rest)
    most = count * steps // _LEAST_STEPS
    threads = min(thread_count(), most) if most > 1 else 1
    if threads == 1:
        compiled(first, 0, count, *rest)
        return
    from concurrent.futures import ThreadPoolExecutor  # which takes long to import

    share = -(-count // (threads * _SHARES_PER_THREAD * _GRAIN)) * _GRAIN
    starts = iter(range(0, count, share))

    def work() -> None:
        for start in starts:
            compiled(first, start, min(start + share, count), *rest)

    with ThreadPoolExecutor(threads - 1) as pool:
        others = []
        with suppress(RuntimeError):  # no thread can start, as when Python shuts down
            for _ in range(threads - 1):
                others.append(pool.submit(work))
        work()
    for other in others:
        other.result()
