"""The median and the 5–95% band over a sweep's trials."""

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from .rows import NO_DIGIT, SETTINGS, Row, as_frame, from_frame, measures_in

if TYPE_CHECKING:
    from pandas import DataFrame

QUANTILES = {"low": 0.05, "median": 0.5, "high": 0.95}
# The columns in which all the trials of one method on one case agree.
_KEYS = ("nodes", "rhs", "n", "method", *SETTINGS)


class Trials(NamedTuple):
    """The rows of one method on one case, which differ in their trial or seed."""

    rows: list[Row]

    @property
    def first(self) -> Row:
        """The first row, from which to read the settings that all the trials share."""
        return self.rows[0]

    def failures(self, column: str | None = None) -> int:
        """The number of trials in which the method ran, and left no finite value in `column`.

        With no `column`, a trial counts if either ERR or RES is not finite.
        """
        ran = [row for row in self.rows if not row.has_collision]
        if column:
            values = [row.cell(column) for row in ran]
        else:
            values = [row.err + row.res for row in ran]
        return len([value for value in values if not math.isfinite(value)])

    @property
    def has_no_digit(self) -> bool:
        """Whether the median trial gave a result, but not one correct digit of it."""
        relative_error = self.median("err") * self.first.case.working.u
        return bool(NO_DIGIT < relative_error < math.inf)

    def band(self, column: str) -> list[float]:
        """The `QUANTILES` of a column."""
        return quantiles(row.cell(column) for row in self.rows)

    def median(self, column: str) -> float:
        """The median of a column over the trials."""
        _low, median, _high = self.band(column)
        return median


def grouped(rows: Iterable[Row]) -> list[Trials]:
    """The rows by case and method, in the order of their first appearance.

    A row whose nodes collide says nothing about a method, so it is left out if there are others.
    """
    all_rows = list(rows)
    kept = [row for row in all_rows if not row.has_collision]
    if not kept:
        kept = all_rows

    groups: dict[object, list[Row]] = {}
    for row in kept:
        cells = tuple(row.cell(name) for name in _KEYS)
        groups.setdefault((cells, row.source), []).append(row)
    return [Trials(group) for group in groups.values()]


def summarised(rows: Sequence[Row], header: Sequence[str]) -> list[str]:
    """The columns that a summary has quantiles of: the measures, and any times."""
    columns = list(measures_in(rows))
    if "seconds" in header:
        columns.append("seconds")
    return columns


def quantile_table(rows: Sequence[Row], header: Sequence[str]) -> list[Sequence[object]]:
    """A header, then a line of quantiles per case and method. `header` is that of `rows`."""
    keys = [name for name in _KEYS if name in header]
    columns = summarised(rows, header)

    headings = [*keys, "trials", "failures"]
    for column in columns:
        headings += [f"{column}_{quantile}" for quantile in QUANTILES]

    table: list[Sequence[object]] = [headings]
    for trials in grouped(rows):
        line = [trials.first.cell(key) for key in keys]
        line += [len(trials.rows), trials.failures()]
        for column in columns:
            line += trials.band(column)
        table.append(line)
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
    rows = from_frame(results)
    table = quantile_table(rows, header=list(results.columns))
    return as_frame(table)


def quantiles(values: Iterable[float]) -> list[float]:
    """The `QUANTILES` of some values, among which NaN (a failure) counts as infinity."""
    ascending = sorted(math.inf if math.isnan(value) else value for value in values)
    return [_quantile(ascending, share) for share in QUANTILES.values()]


def _quantile(ascending: Sequence[float], share: float) -> float:
    """A quantile by linear interpolation. NumPy's would be NaN next to an infinity."""
    place = share * (len(ascending) - 1)
    low = ascending[math.floor(place)]
    high = ascending[math.ceil(place)]
    if high == low or high == math.inf:
        return high

    fraction = place % 1
    return low + (high - low) * fraction
