"""Times whole public calls beside their peers, in one run. `python -m` runs this module."""

import math
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np
from numpy.polynomial.chebyshev import chebfit, chebvander

import interp

from ..output.text import aligned
from ..problems.answers import Answers
from ..problems.cases import Case
from ..problems.stored import is_stored
from ..progress import Stage, shown

SIZES = (30, 250, 1000, 4000)
UPDATE_SIZE = 1000
_CHEBFIT_UP_TO = 2000  # it is the slowest peer, and no target rests on it
_LEAST_ROUNDS, _TURN = 3, 0.03  # a turn is this share of the time for one call
_TARGETS = {("compensated", 30): 2, ("compensated", 1000): 8, ("compensated", 4000): 8}
_TARGETS |= {("bph", 1000): 30, ("bph", 4000): 30}
_BLAS_LIMITS = (
    "OPENBLAS_CORETYPE",
    "OPENBLAS_L2_SIZE",
    "OPENBLAS_NUM_THREADS",
    "OMP_NUM_THREADS",
    "MKL_NUM_THREADS",
    "GOTO_NUM_THREADS",
)

Calls = Mapping[str, Callable[[], Any]]


def run_unrestricted(sizes: Sequence[int], seconds: float) -> int:
    """Benchmark in a new process, free of settings that would hold the peers' BLAS back."""
    environment = {name: value for name, value in os.environ.items() if name not in _BLAS_LIMITS}
    command = [sys.executable, "-P", "-m", __name__, str(seconds), *map(str, sizes)]
    return subprocess.run(command, env=environment, check=False).returncode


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


def growth_exponent(times: Mapping[int, float]) -> float:
    """The slope of log time against log n, leaving out small n, where fixed costs dominate."""
    large = {n: t for n, t in times.items() if n >= 100}
    if len(large) < 2:
        return math.nan
    return float(np.polyfit(np.log(list(large)), np.log(list(large.values())), 1)[0])


def solve_tables(sizes: Sequence[int], seconds: float) -> str:
    """`solve` against LAPACK and chebfit."""
    times = {}
    for n in sizes:
        x, f = _problem(n)
        calls: dict[str, Callable[[], Any]] = {"LAPACK": partial(_lapack, x, f)}
        if n <= _CHEBFIT_UP_TO:
            calls["chebfit"] = partial(chebfit, x, f, n)
        for method in interp.METHODS:
            if method != "ge":  # it is there for the tables' sake, and O(n³) like the peers
                calls[method] = partial(interp.solve, x, f, method=method)
                calls[method]()  # compiles
        with Stage(f"n = {n}"):
            times[n] = best_times(calls, seconds)

    table = [["call", "n", "time", "× LAPACK", "× chebfit", "target"]]
    exponents = []
    for name in times[min(sizes)]:
        own = {n: each[name] for n, each in times.items() if name in each}
        for n, taken in own.items():
            ratios = [times[n].get(peer, math.nan) / taken for peer in ("LAPACK", "chebfit")]
            verdict = _verdict(ratios[0], _TARGETS.get((name, n)))
            table.append([name, str(n), _duration(taken), *map(_ratio, ratios), verdict])
        exponents.append(f"{name} {_ratio(growth_exponent(own))}")
    return f"{aligned(table)}\nexponent of growth, for n ≥ 100: {', '.join(exponents)}\n"


def reuse_table(n: int, seconds: float) -> str:
    """Updates, and further right-hand sides, against starting again."""
    x, f = _problem(n)
    p, plan, rng = interp.Interpolant(x, f), interp.factor(x), np.random.default_rng(0)
    many, batch = rng.standard_normal((n + 1, 1000)), 1000

    def replace_nodes() -> None:
        # Many at a time, so that the rebuilds are paid for.
        for j in rng.integers(n + 1, size=batch):
            p.remove(x[j])
            p.add(x[j], f[j])

    calls: dict[str, Callable[[], Any]] = {
        "LAPACK": partial(_lapack, x, f),
        "bph": partial(interp.solve, x, f, method="bph"),
        "remove, then add": replace_nodes,
        "plan.solve, 1 column": partial(plan.solve, f),
        "plan.solve, 1000 columns": partial(plan.solve, many),
    }
    pairs = [("remove, then add", "LAPACK", 200.0), ("plan.solve, 1 column", "bph", 1.5)]
    if find_spec("scipy"):
        from scipy.linalg import lu_factor, lu_solve

        lu = lu_factor(chebvander(x, n))
        for label, values in (("1 column", f), ("1000 columns", many)):
            calls[f"lu_solve, {label}"] = partial(lu_solve, lu, values)
            pairs.append((f"plan.solve, {label}", f"lu_solve, {label}", 0))
    times = best_times(calls, seconds)
    times["remove, then add"] /= batch

    table = [[f"call, n = {n}", "peer", "time", "peer's", "× peer", "target"]]
    for ours, peer, target in pairs:
        ratio = times[peer] / times[ours]
        verdict = _verdict(ratio, target if n == UPDATE_SIZE else None)
        durations = _duration(times[ours]), _duration(times[peer])
        table.append([ours, peer, *durations, _ratio(ratio), verdict])
    return aligned(table, 2) + ("" if find_spec("scipy") else "lu_solve: SciPy is not installed\n")


def reference_table(n: int) -> str:
    """One reference by each route. Both keep what they compute, so each is timed once."""

    def seconds(n: int, fast: bool) -> float:
        answers, start = Answers(Case("A2", "F3", n, seed=1), fast=fast), time.perf_counter()
        _ = answers.coef, answers.eta, answers.deleted
        return time.perf_counter() - start

    seconds(2, True)  # compiles
    n += is_stored(Case("A2", "F3", n))
    ours, theirs = seconds(n, True), seconds(n, False)
    verdict = _verdict(theirs / ours, 100 if n == UPDATE_SIZE else None)
    line = [_duration(ours), _duration(theirs), _ratio(theirs / ours), verdict]
    header = ["harness", "time", "in mpmath", "× mpmath", "target"]
    return aligned([header, [f"one reference, A2/F3, n = {n}", *line]])


def _problem(n: int) -> tuple[Any, Any]:
    """Chebyshev nodes with rough values, the harder case for the updates."""
    return -np.cos(np.arange(n + 1) * np.pi / n), np.random.default_rng(n).standard_normal(n + 1)


def _lapack(x: Any, f: Any) -> Any:
    return np.linalg.solve(chebvander(x, len(x) - 1), f)


def _duration(seconds: float) -> str:
    unit, scale = ("s", 1) if seconds >= 1 else ("ms", 1e3) if seconds >= 1e-3 else ("µs", 1e6)
    return f"{_ratio(seconds * scale)} {unit}"


def _ratio(ratio: float) -> str:
    return "-" if math.isnan(ratio) else f"{ratio:.0f}" if ratio >= 99.5 else f"{ratio:#.3g}"


def _verdict(ratio: float, target: float | None) -> str:
    return f"{target:g}× {'met' if ratio >= target else 'MISSED'}" if target else ""


def _print_all(seconds: float, sizes: Sequence[int]) -> None:
    from threadpoolctl import threadpool_info

    for pool in threadpool_info():
        kernel = pool.get("architecture", "default")
        print(f"peers: {pool['internal_api']}, kernel {kernel}, {pool['num_threads']} threads")
    print("ratios above 1 mean that the call is faster than its peer\n", flush=True)
    n = min(UPDATE_SIZE, max(sizes))
    for label, table in (
        ("solves", partial(solve_tables, sizes, seconds)),
        ("updates and plans", partial(reuse_table, n, seconds)),
        ("references", partial(reference_table, n)),
    ):
        with shown(f"timing {label}"):
            text = table()
        print(text, flush=True)


if __name__ == "__main__":
    # Ctrl-C and a closed pipe end this process at once and without a trace.
    for _name in ("SIGINT", "SIGPIPE"):
        if hasattr(signal, _name):
            signal.signal(getattr(signal, _name), signal.SIG_DFL)
    _print_all(float(sys.argv[1]), list(map(int, sys.argv[2:])))
