"""How calls are timed, on which problem, and how the times are written."""

import math
import time
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.polynomial.chebyshev import chebvander

# A turn is this share of the time for one call. It outlasts the spinning of BLAS's idle threads.
_LEAST_ROUNDS, _TURN = 3, 0.25

Calls = Mapping[str, Callable[[], Any]]


def best_times(calls: Calls, seconds: float) -> dict[str, float]:
    """Each call's best time. The calls take turns, so that a busy moment hits all alike."""
    best, rounds = dict.fromkeys(calls, math.inf), 0
    finish = time.perf_counter() + seconds * len(calls)
    while rounds < _LEAST_ROUNDS or time.perf_counter() < finish:
        rounds += 1
        for name, call in calls.items():
            deadline = time.perf_counter() + seconds * _TURN
            while True:
                start = time.perf_counter()
                call()
                end = time.perf_counter()
                best[name] = min(best[name], end - start)
                if end >= deadline:
                    break
    return best


def problem(n: int, columns: int | None = None) -> tuple[Any, Any]:
    """Chebyshev nodes, moved by up to a tenth of a gap so that no FFT applies; rough values."""
    rng = np.random.default_rng(n)
    moves = np.pad(rng.uniform(-0.1, 0.1, n - 1), 1)
    shape = (n + 1, columns) if columns else (n + 1,)
    return -np.cos((np.arange(n + 1) + moves) * np.pi / n), rng.standard_normal(shape)


def lapack(x: Any, f: Any) -> Any:
    """The usual way in NumPy."""
    return np.linalg.solve(chebvander(x, len(x) - 1), f)


def duration(seconds: float) -> str:
    """With its unit."""
    unit, scale = ("s", 1) if seconds >= 1 else ("ms", 1e3) if seconds >= 1e-3 else ("µs", 1e6)
    return f"{rounded(seconds * scale)} {unit}"


def rounded(ratio: float) -> str:
    """To three digits."""
    return "-" if math.isnan(ratio) else f"{ratio:.0f}" if ratio >= 99.5 else f"{ratio:#.3g}"


def verdict(ratio: float, target: float | None) -> str:
    """Whether a target, if there is one, is met."""
    return f"{target:g}× {'met' if ratio >= target else 'MISSED'}" if target else ""
