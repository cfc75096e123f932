"""The benchmark's tables: each call of ours timed against a peer in NumPy, SciPy or mpmath."""

import math
import time
from collections.abc import Mapping, Sequence
from functools import partial
from importlib.util import find_spec

from numpy.polynomial.chebyshev import chebfit

import interp

from ...exact.by_mpmath import is_stored
from ...exact.solutions import Solutions
from ...output.text import aligned
from ...problems.cases import Case
from ...running.progress import Stage
from .peers import lapack, problem
from .races import LARGE, OPTIONAL_PEERS, all_races
from .start_up import scripts
from .timing import Call, best_times, growth_exponent

# The speed-up over LAPACK that `solve` should reach, by method and degree.
_SOLVE_TARGETS = {
    ("compensated", 30): 3,
    ("compensated", 1000): 25,
    ("compensated", 4000): 40,
    ("bph", 1000): 30,
    ("bph", 4000): 30,
}
_REFERENCE_TARGET = 100  # the speed-up of a reference in four words over mpmath, at n = LARGE
_CHEBFIT_UP_TO = 2000  # chebfit is the slowest peer, and no target rests on it
_RACE_HEADER = "peer", "time", "peer's", "× peer", "target"


def first_call_table(largest: int) -> str:
    """The table of races in new processes, at degrees up to `largest`."""
    table = [["from the first call", *_RACE_HEADER]]
    for script in scripts(largest):
        with Stage(script.name):
            ours, theirs = script.times()
        table.append(_race_row(script.name, script.peer, ours, theirs, script.target))
    return aligned(table, 2)


def solve_tables(sizes: Sequence[int], seconds: float) -> str:
    """The table of `solve`'s methods against LAPACK and chebfit, and how their times grow."""
    times: dict[int, dict[str, float]] = {}  # by n, and then by the name of the call
    for n in sizes:
        calls = _solving_calls(n)
        with Stage(f"n = {n}"):
            times[n] = best_times(calls, seconds)

    table = [["call", "n", "time", "× LAPACK", "× chebfit", "target"]]
    exponents = []
    for name in times[min(sizes)]:
        time_by_n = {n: times[n][name] for n in times if name in times[n]}
        for n in time_by_n:
            table.append(_solve_row(name, n, times[n]))
        exponent = growth_exponent(time_by_n)
        exponents.append(f"{name} {rounded(exponent)}")

    return f"{aligned(table)}\nexponent of growth, for n ≥ 100: {', '.join(exponents)}\n"


def _solving_calls(n: int) -> dict[str, Call]:
    """The peers' calls, and one for each of our methods, all on the same problem."""
    x, f = problem(n)
    calls: dict[str, Call] = {"LAPACK": partial(lapack, x, f)}
    if n <= _CHEBFIT_UP_TO:
        calls["chebfit"] = partial(chebfit, x, f, n)
    for method in interp.METHODS:
        if method != "ge":  # GE exists to reproduce the paper, and is O(n³) like the peers
            calls[method] = partial(interp.solve, x, f, method=method)
    return calls


def _solve_row(name: str, n: int, times: Mapping[str, float]) -> list[str]:
    """The row for one call, given the times of all the calls at this n."""
    over_lapack = times["LAPACK"] / times[name]
    over_chebfit = times.get("chebfit", math.nan) / times[name]
    target = _SOLVE_TARGETS.get((name, n))
    return [
        name,
        str(n),
        duration(times[name]),
        rounded(over_lapack),
        rounded(over_chebfit),
        verdict(over_lapack, target),
    ]


def race_table(largest: int, seconds: float) -> str:
    """The table of races in this process, once warm, at degrees up to `largest`."""
    table = [["steady call", *_RACE_HEADER]]
    for race in all_races(largest):
        with Stage(race.name):
            times = best_times({"ours": race.ours, "theirs": race.theirs}, seconds)
        ours = times["ours"] / race.repeats
        table.append(_race_row(race.name, race.peer, ours, times["theirs"], race.target))
    table.append(_reference_row(min(LARGE, largest)))

    text = aligned(table, 2)
    absent = [name for name in OPTIONAL_PEERS if not find_spec(name)]
    if absent:
        text += f"left out, as they are not installed: {', '.join(absent)}\n"
    return text


def _reference_row(n: int) -> list[str]:
    """The row for a case's exact solutions: in four words, against mpmath."""
    case = Case("A2", "F3", n)
    if is_stored(case):
        # A stored reference would be read, and not computed.
        case = case._replace(n=n + 1)

    with Stage("one reference"):
        in_words = _reference_seconds(case, fast=True)
        in_mpmath = _reference_seconds(case, fast=False)

    target = _REFERENCE_TARGET if case.n == LARGE else None
    return _race_row(f"one reference, A2/F3, n = {case.n}", "mpmath", in_words, in_mpmath, target)


def _reference_seconds(case: Case, *, fast: bool) -> float:
    """The time of a case's exact solutions. They are cached, so they can be timed only once."""
    exact = Solutions(case, fast=fast)
    start = time.perf_counter()
    _ = exact.coef, exact.eta, exact.deleted  # each is computed on its first use
    return time.perf_counter() - start


def _race_row(name: str, peer: str, ours: float, theirs: float, target: float | None) -> list[str]:
    ratio = theirs / ours
    return [name, peer, duration(ours), duration(theirs), rounded(ratio), verdict(ratio, target)]


def duration(seconds: float) -> str:
    """A time as text, in s, ms or µs."""
    if seconds >= 1:
        return f"{rounded(seconds)} s"
    if seconds >= 1e-3:
        return f"{rounded(seconds * 1e3)} ms"
    return f"{rounded(seconds * 1e6)} µs"


def rounded(number: float) -> str:
    """A number as text, with at least three digits."""
    if math.isnan(number):
        return "-"
    if number >= 99.5:  # it has three digits or more before the point, once rounded
        return f"{number:.0f}"
    return f"{number:#.3g}"


def verdict(ratio: float, target: float | None) -> str:
    """Whether a target, if there is one, is met."""
    if target is None:
        return ""
    if ratio >= target:
        return f"{target:g}× met"
    return f"{target:g}× MISSED"
