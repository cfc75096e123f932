"""The median and the 5–95% band over a sweep's trials."""

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from .rows import NO_DIGIT, SETTINGS, Row, as_frame, from_frame, measures_in

if TYPE_CHECKING:
    from pandas import DataFrame

QUANTILES = {"low": 0.05, "median": 0.5, "high": 0.95}
_KEYS = ("nodes", "rhs", "n", "method", *SETTINGS)


class Trials(NamedTuple):
    """The rows of one method on one case, which differ in their trial or seed."""

    rows: list[Row]

    @property
    def first(self) -> Row:
        """The first row, from which to read the settings that all the trials share."""
        return self.rows[0]

    def failures(self, column: str | None = None) -> int:
        """The number of trials in which the method ran, and left no finite value in `column`."""
        ran = (row for row in self.rows if not row.has_collision)
        values = (row.cell(column) if column else row.err + row.res for row in ran)
        return sum(not math.isfinite(value) for value in values)

    @property
    def has_no_digit(self) -> bool:
        """Whether the median trial gave a result, but not one correct digit of it."""
        return bool(NO_DIGIT < self.median("err") * self.first.case.working.u < math.inf)

    def band(self, column: str) -> list[float]:
        """The `QUANTILES` of a column."""
        return quantiles(row.cell(column) for row in self.rows)

    def median(self, column: str) -> float:
        """The median of a column over the trials."""
        return self.band(column)[1]


def grouped(rows: Iterable[Row]) -> list[Trials]:
    """The rows by case and method, in the order of their first appearance.

    A row whose nodes collide says nothing about a method, so it is left out if there are others.
    """
    groups: dict[object, list[Row]] = {}
    rows = list(rows)
    for row in [row for row in rows if not row.has_collision] or rows:
        cells = tuple(row.cell(name) for name in _KEYS)
        groups.setdefault((cells, row.source), []).append(row)
    return list(map(Trials, groups.values()))


def summarised(rows: Sequence[Row], header: Sequence[str]) -> list[str]:
    """The columns that a summary has quantiles of: the measures, and any times."""
    return [*measures_in(rows), *({"seconds"} & set(header))]


def quantile_table(rows: Sequence[Row], header: Sequence[str]) -> list[Sequence[object]]:
    """A header, then a line of quantiles per case and method. `header` is that of `rows`."""
    keys = [name for name in _KEYS if name in header]
    columns = summarised(rows, header)
    names = [f"{column}_{name}" for column in columns for name in QUANTILES]
    table: list[Sequence[object]] = [[*keys, "trials", "failures", *names]]
    for trials in grouped(rows):
        values = (value for column in columns for value in trials.band(column))
        table.append([*map(trials.first.cell, keys), len(trials.rows), trials.failures(), *values])
    return table


def summarise(results: "DataFrame") -> "DataFrame":
    """Summarise a sweep's trials.

    Parameters
    ----------
    results : DataFrame
        As `sweep` returns it.

    Returns
    -------
    DataFrame
        A row for each case and method: `trials`, `failures`, and `err_low`, `err_median` and
        `err_high` at 5, 50 and 95%; the same for each other measure, and for any `seconds`.
        A failure ranks above every number, so a quantile among the failures is infinite.
    """
    return as_frame(quantile_table(from_frame(results), list(results.columns)))


def quantiles(values: Iterable[float]) -> list[float]:
    """The `QUANTILES`, with NaN (a failure) as infinity. NumPy's give NaN next to an infinity."""
    ascending, found = sorted(math.inf if math.isnan(v) else v for v in values), []
    for share in QUANTILES.values():
        place = share * (len(ascending) - 1)
        low, high = ascending[math.floor(place)], ascending[math.ceil(place)]
        found.append(high if high in (low, math.inf) else low + (high - low) * (place % 1))
    return found
