"""Calls a solver on one BLAS thread, and times it if that is asked for."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from interp._for_harness import blas

from ..problems.precision import Array

Result = TypeVar("Result")

# After one call that warms up, a solver is timed at least and at most this many times.
_LEAST_CALLS = 3
_MOST_CALLS = 200
_SECONDS = 0.02  # between those counts, timing stops once it has taken this long


class Outcome(NamedTuple):
    """A method's coefficients, its time, and any caveat for a reader of its errors."""

    c: Array
    seconds: float = math.nan
    note: str = ""


def clocked(call: Callable[[], Result]) -> tuple[Result, float]:
    """The result of a call, and the seconds that it took."""
    start = time.perf_counter()
    result = call()
    return result, time.perf_counter() - start


def timed(call: Callable[[], tuple[Result, float]], is_timed: bool) -> tuple[Result, float]:
    """The result of a call that returns (result, seconds), and its best time; NaN if untimed."""
    # The first call gives the result. Its time is not used, since it also warms up.
    result, _ = call()
    if not is_timed:
        return result, math.nan

    times: list[float] = []
    start = time.perf_counter()
    while len(times) < _MOST_CALLS:
        is_time_up = time.perf_counter() - start >= _SECONDS
        if is_time_up and len(times) >= _LEAST_CALLS:
            break
        _, seconds = call()
        times.append(seconds)

    best_to_four_digits = float(f"{min(times):.4g}")
    return result, best_to_four_digits


def on_one_thread(call: Callable[[], Result]) -> Result:
    """Make a call with BLAS on one thread, since its last bits depend on the number of threads.

    A call that loads another BLAS library has escaped the limit, and is repeated.
    """
    while True:
        before = blas()
        with before.limit(limits=1):
            result = call()
        after = blas()
        if len(after.lib_controllers) == len(before.lib_controllers):
            return result
