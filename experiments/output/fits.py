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
    columns = {"k": list(range(len(fit.series.coef)))}
    for i, name in enumerate(fit.points.columns):
        columns[name] = fit.series.coef[:, i].tolist()
        if fit.errors is not None:
            label = f"{name}_stderr"
            while label in fit.points.columns or label in columns:
                label += "_"
            columns[label] = fit.errors[:, i].tolist()
    return [list(columns), *zip(*columns.values(), strict=True)]


def _json(fit: FitReport) -> str:
    points, series = fit.points, fit.series
    ends = [
        written(e, points.has_dates) if points.has_dates or type(e) is Fraction else e
        for e in fit.domain
    ]
    columns = dict(zip(points.columns, series.coef.T.tolist(), strict=True))
    content = {"basis": series.basis.name, "domain": ends, "coefficients": columns}
    if fit.errors is not None:
        content["standard_errors"] = dict(zip(points.columns, fit.errors.T.tolist(), strict=True))
    return as_json(content | {"variable": f"t = {fit.variable}"})


FIT_FORMATS: dict[str, Callable[[FitReport], str]] = {
    "table": lambda fit: aligned(_table(fit)),
    "csv": lambda fit: as_csv(_table(fit)),
    "json": _json,
}
