"""Compares a set of results with a baseline."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..problems.cases import Case
from .measures import measure_named
from .rows import Row

DEFAULT_FACTOR = 2.0


class Regression(NamedTuple):
    """A baseline's row, the new row (None if it is missing), and the measures that got worse."""

    old: Row
    new: Row | None
    measures: list[str]


def regressions(new: Iterable[Row], old: Iterable[Row], factor: float) -> Iterator[Regression]:
    """The rows that are missing, newly failed, or over `factor` times worse in a shared measure."""
    if not 1 <= factor < math.inf:
        raise ValueError(f"the factor must be a finite number of at least 1, not {factor}")
    found = _by_key(new)
    for key, before in _by_key(old).items():
        if (after := found.get(key)) is None:
            yield Regression(before, None, [])
        elif worse := _worse(after, before, factor):
            yield Regression(before, after, worse)


def _worse(new: Row, old: Row, factor: float = 1) -> list[str]:
    shared = filter(new.measures.__contains__, old.measures)
    return [name for name in shared if _size(new, name) > factor * _size(old, name)]


def _size(row: Row, name: str) -> float:
    """A measure's size for comparison: at least its roundoff level, and infinite for a failure."""
    value: float = abs(row.cell(name))
    return math.inf if math.isnan(value) else max(value, measure_named(name).roundoff)


def _by_key(rows: Iterable[Row]) -> dict[tuple[Case, str], Row]:
    """The rows by case and method. Repeated rows merge, with the worst value of each measure."""
    found: dict[tuple[Case, str], Row] = {}
    for row in rows:
        if (kept := found.setdefault(row.key, row)) is not row:
            values = row.measures | kept.measures | {k: row.cell(k) for k in _worse(row, kept)}
            found[row.key] = Row.of(row.case, row.method, values)._replace(
                remarks=row.remarks or kept.remarks
            )
    return found
