"""Compares a set of results with a baseline."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..problems.cases import Case
from .measures import measure_named
from .rows import Row

DEFAULT_FACTOR = 2.0  # a measure may grow by this factor before it counts as worse


class Regression(NamedTuple):
    """A baseline's row, the new row (None if it is missing), and the measures that got worse."""

    old: Row
    new: Row | None
    measures: list[str]


def regressions(new: Iterable[Row], old: Iterable[Row], factor: float) -> Iterator[Regression]:
    """The rows that are missing, newly failed, or over `factor` times worse in a shared measure."""
    if not 1 <= factor < math.inf:
        raise ValueError(f"the factor must be a finite number of at least 1, not {factor}")

    new_rows = _by_key(new)
    for key, old_row in _by_key(old).items():
        if key not in new_rows:
            yield Regression(old=old_row, new=None, measures=[])
            continue

        new_row = new_rows[key]
        worse = _worse(new_row, old_row, factor)
        if worse:
            yield Regression(old=old_row, new=new_row, measures=worse)


def _worse(new: Row, old: Row, factor: float = 1) -> list[str]:
    """The measures of both rows in which `new` is more than `factor` times as large as `old`."""
    new_measures = new.measures
    shared = [name for name in old.measures if name in new_measures]
    return [name for name in shared if _size(new, name) > factor * _size(old, name)]


def _size(row: Row, name: str) -> float:
    """A measure's size for comparison: infinite for a failure."""
    value: float = abs(row.cell(name))
    if math.isnan(value):
        return math.inf
    if measure_named(name).in_units_of_u:
        # Values below 1 are all at the level of roundoff, so they count as equal.
        return max(value, 1)
    return value


def _by_key(rows: Iterable[Row]) -> dict[tuple[Case, str], Row]:
    """The rows by case and method. Repeated rows merge, with the worst value of each measure."""
    by_key: dict[tuple[Case, str], Row] = {}
    for row in rows:
        earlier = by_key.setdefault(row.key, row)
        if earlier is not row:
            by_key[row.key] = _worst_of(earlier, row)
    return by_key


def _worst_of(earlier: Row, later: Row) -> Row:
    """One row with the measures of two, and the worse value of each that they share."""
    values = later.measures | earlier.measures
    for name in _worse(later, earlier):
        values[name] = later.cell(name)

    merged = Row.of(later.case, later.method, values)
    return merged._replace(remarks=later.remarks or earlier.remarks)
