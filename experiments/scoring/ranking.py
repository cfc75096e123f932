"""Each method's ratio to the best method on the same problem, for rankings and profiles."""

import math
from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple, TypeVar

from ..problems.cases import DEFAULTS, Case
from .measures import measure_named
from .methods import task_of
from .rows import Row
from .tasks import Task

Key = TypeVar("Key", bound=Hashable)


class Ratio(NamedTuple):
    """A row's value over the best on its problem: 1 or more, and infinite for a failure."""

    value: float
    row: Row


class _Contest(NamedTuple):
    """What the rows that compete with each other have in common."""

    case: Case
    task: Task


def ratios(
    rows: Iterable[Row], measure: str, key: Callable[[Row], Key], compared: str | None = None
) -> dict[Key, list[Ratio]]:
    """For each competitor, as `key` names them, its ratio on every problem that it has a row for.

    Each trial is a problem of its own. Rows that differ only in the `compared` setting compete.
    Only methods with the same task do, so a downdate is not ranked against solvers. A
    problem whose nodes collide is left out.
    """
    ranked = [row for row in rows if not row.has_collision]
    contests = [_contest_of(row, compared) for row in ranked]
    scores = [_score(row, measure) for row in ranked]

    best: dict[_Contest, float] = {}
    for contest, score in zip(contests, scores, strict=True):
        best[contest] = min(score, best.get(contest, math.inf))

    by_competitor: dict[Key, list[Ratio]] = {}
    for row, contest, score in zip(ranked, contests, scores, strict=True):
        ratio = Ratio(_ratio(score, best[contest]), row)
        by_competitor.setdefault(key(row), []).append(ratio)
    return by_competitor


def _contest_of(row: Row, compared: str | None) -> _Contest:
    case = row.case
    if compared:
        # With the compared setting at its default, cases that differ only in it become equal.
        case = case._replace(**{compared: DEFAULTS[compared]})
    return _Contest(case, task_of(row))


def _ratio(score: float, best: float) -> float:
    """A score over the best one, either of which may be zero or infinite."""
    if score == math.inf:
        # A failure does not win, even where every method has failed.
        return math.inf
    if score == best:
        return 1.0
    if best == 0:
        return math.inf
    return float(score / best)


def _score(row: Row, name: str) -> float:
    """A row's `relative` value, or infinity if it has none that means anything."""
    value = abs(row.cell(name))
    if math.isnan(value):
        return math.inf
    if measure_named(name).needs_digits and row.has_no_digit:
        return math.inf
    return relative(value, name, row)


def relative(value: float, name: str, row: Row) -> float:
    """A value of the measure `name`, made comparable across precisions.

    A measure in units of u becomes a relative error. Any other is left as it is.
    """
    if not measure_named(name).in_units_of_u:
        return value
    # Values below 1 are all at the level of roundoff, so they count as equal.
    relative_error: float = max(value, 1) * row.case.working.u
    return relative_error
