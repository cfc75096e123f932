"""Times calls in this process, and finds how their times grow with n."""

import math
import time
from collections.abc import Callable, Mapping
from typing import TypeAlias

import numpy as np

_LEAST_ROUNDS = 3  # each call gets this many turns, however slow it is
# A turn lasts this share of a call's time, which lets BLAS's idle threads stop spinning.
_TURN = 0.25
_GROWTH_FROM = 100  # below this n, fixed costs hide how the time grows

Call: TypeAlias = Callable[[], object]


def best_times(calls: Mapping[str, Call], seconds: float) -> dict[str, float]:
    """Each call's best time. The calls take turns, so that a busy moment hits all alike."""
    best = dict.fromkeys(calls, math.inf)
    finish = time.perf_counter() + seconds * len(calls)

    rounds = 0
    while rounds < _LEAST_ROUNDS or time.perf_counter() < finish:
        for name, call in calls.items():
            best_of_turn = _best_time(call, seconds * _TURN)
            best[name] = min(best[name], best_of_turn)
        rounds += 1
    return best


def _best_time(call: Call, seconds: float) -> float:
    """Repeat a call for so many seconds, and at least once. Return its shortest time."""
    best = math.inf
    deadline = time.perf_counter() + seconds
    while True:
        start = time.perf_counter()
        call()
        end = time.perf_counter()
        best = min(best, end - start)
        if end >= deadline:
            return best


def growth_exponent(times: Mapping[int, float]) -> float:
    """The slope of log time against log n, leaving out small n, where fixed costs dominate."""
    sizes = [n for n in times if n >= _GROWTH_FROM]
    if len(sizes) < 2:
        return math.nan

    log_sizes = np.log(sizes)
    log_times = np.log([times[n] for n in sizes])
    slope, _ = np.polyfit(log_sizes, log_times, 1)
    return float(slope)
