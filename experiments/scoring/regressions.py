"""Compares a set of results with a baseline."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..problems.cases import Case
from .rows import METRICS, Row

DEFAULT_FACTOR = 2.0


class Regression(NamedTuple):
    """A baseline's row, what became of it (None if it is missing), and the metrics at fault."""

    old: Row
    new: Row | None
    metrics: list[str]


def regressions(new: Iterable[Row], old: Iterable[Row], factor: float) -> Iterator[Regression]:
    """The rows that are missing, newly failed, or worse by more than `factor`."""
    if not 1 <= factor < math.inf:
        raise ValueError(f"the factor must be a finite number of at least 1, not {factor}")
    found = _by_key(new)
    for key, before in _by_key(old).items():
        after = found.get(key)
        if after is None:
            yield Regression(before, None, [])
        elif worse := [m for m in METRICS if _size(after, m) > factor * _size(before, m)]:
            yield Regression(before, after, worse)


def _size(row: Row, metric: str) -> float:
    """Below 1 all is roundoff, and a failure is worse than any number."""
    value: float = getattr(row, metric)
    return math.inf if math.isnan(value) else max(value, 1)


def _by_key(rows: Iterable[Row]) -> dict[tuple[Case, str], Row]:
    """A repeated row counts at its worst."""
    found: dict[tuple[Case, str], Row] = {}
    for row in rows:
        kept = found.setdefault(row.key, row)
        for metric in METRICS:
            if _size(row, metric) > _size(kept, metric):
                kept = found[row.key] = kept._replace(
                    note=row.note, **{metric: getattr(row, metric)}
                )
    return found
