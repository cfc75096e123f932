"""What `interp fit` prints."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

import interp
from interp._for_harness import written

from ..problems.precision import Array
from ..reading.domains import Interval
from ..reading.points import Points
from .text import PrintableTable, aligned, as_csv, as_json


class FitReport(NamedTuple):
    """The polynomials of all value columns, and what to tell the user about them."""

    points: Points
    domain: Interval
    variable: str  # the formula that maps a node to the series' variable t
    series: interp.Series
    errors: Array | None  # the coefficients' standard errors
    bands: list[Callable[[Sequence[Fraction]], Array]]  # half the width of each 95% band, if asked
    remarks: list[str]


def _table(fit: FitReport) -> PrintableTable:
    """A header, and a line for each k with every column's coefficient and any standard error."""
    columns = {"k": list(range(len(fit.series.coef)))}
    for place, name in enumerate(fit.points.columns):
        columns[name] = fit.series.coef[:, place].tolist()
        if fit.errors is None:
            continue

        # The user's file may have a column of this name already.
        error_name = f"{name}_stderr"
        while error_name in fit.points.columns or error_name in columns:
            error_name += "_"
        columns[error_name] = fit.errors[:, place].tolist()

    lines = zip(*columns.values(), strict=True)
    return [list(columns), *lines]


def _text(fit: FitReport) -> str:
    return aligned(_table(fit))


def _csv(fit: FitReport) -> str:
    return as_csv(_table(fit))


def _json(fit: FitReport) -> str:
    content: dict[str, object] = {
        "basis": fit.series.basis.name,
        "domain": _domain_for_json(fit),
        "coefficients": _by_column(fit, fit.series.coef),
    }
    if fit.errors is not None:
        content["standard_errors"] = _by_column(fit, fit.errors)
    content["variable"] = f"t = {fit.variable}"
    return as_json(content)


def _domain_for_json(fit: FitReport) -> list[object]:
    """The domain's ends. JSON has neither dates nor exact fractions, so those become text."""
    has_dates = fit.points.has_dates
    ends: list[object] = []
    for end in fit.domain:
        if has_dates or isinstance(end, Fraction):
            ends.append(written(end, has_dates))
        else:
            ends.append(end)
    return ends


def _by_column(fit: FitReport, matrix: Array) -> dict[str, list[float]]:
    """The columns of a matrix, under the names of the file's value columns."""
    return dict(zip(fit.points.columns, matrix.T.tolist(), strict=True))


FIT_FORMATS: dict[str, Callable[[FitReport], str]] = {"table": _text, "csv": _csv, "json": _json}
