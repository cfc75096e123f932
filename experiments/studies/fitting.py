"""A user's points through the library: `interp fit`."""

import math
import warnings
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

import interp

from ..output.text import aligned, as_csv, as_json
from ..reading.points import Points

AUTO = "auto"


class Fit(NamedTuple):
    """The interpolants of all value columns, and what to tell the user about them."""

    names: list[str]
    series: interp.Series
    remarks: list[str]


def domain_for(x: Sequence[Any], words: Sequence[Any] | None) -> tuple[float, float]:
    """The interval that a `--domain` value stands for."""
    if not words:
        return -1.0, 1.0
    if str(words[0]).lower() == AUTO:
        low, high = min(x), max(x)
        if low == high:
            raise ValueError("--domain auto needs two points or more")
        return low, high
    try:
        a, b = map(float, words)
    except ValueError:
        a = b = math.nan
    if not math.isfinite(a) or not math.isfinite(b):
        raise ValueError(
            f"--domain takes two finite numbers or {AUTO}, not {' '.join(map(str, words))}"
        )
    if not a < b:
        raise ValueError(f"the domain ({a}, {b}) is empty; it needs A < B")
    return a, b


def fit(points: Points, basis: str, method: str, domain: tuple[float, float]) -> Fit:
    """Interpolate each column, and measure the residual at every node."""
    x, f = np.array(points.x), np.array(list(points.columns.values())).T
    hint = "" if domain == (x.min(), x.max()) else f" (--domain {AUTO} sets that domain)"
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            coef = interp.solve(x, f, basis=basis, method=method, domain=domain)
            series = interp.Series(coef, basis=basis, domain=domain)
            residuals = abs(series(x) - f).max(axis=0)
        except interp.BreakdownError as error:
            raise ValueError(f"{error}{hint}") from None
    remarks = [f"basis {series.basis.name}, method {method}, domain [{domain[0]}, {domain[1]}]"]
    for name, residual, size in zip(points.columns, residuals, abs(f).max(axis=0), strict=True):
        remarks.append(f"largest residual of {name}: {residual:.2e}, in values up to {size:.3g}")
    for warning in caught or ():
        text = str(warning.message)
        if issubclass(warning.category, interp.ConditioningWarning):
            remarks.append(f"warning: {text}{hint if 'set the domain' in text else ''}")
    return Fit(list(points.columns), series, remarks)


def _table(fit: Fit) -> list[Sequence[Any]]:
    return [("k", *fit.names), *((k, *row) for k, row in enumerate(fit.series.coef.tolist()))]


def _json(fit: Fit) -> str:
    columns = dict(zip(fit.names, fit.series.coef.T.tolist(), strict=True))
    series = fit.series
    return as_json({"basis": series.basis.name, "domain": series.domain, "coefficients": columns})


FIT_FORMATS: dict[str, Callable[[Fit], str]] = {
    "table": lambda fit: aligned(_table(fit)),
    "csv": lambda fit: as_csv(_table(fit)),
    "json": _json,
}
