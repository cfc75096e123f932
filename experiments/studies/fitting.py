"""`interp fit`: interpolates or fits a user's points, and reports how well that went."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import compress, zip_longest
from typing import Any, NamedTuple

import mpmath
import numpy as np

import interp
from interp._for_harness import WINDOW, to_exact, written

from ..output.fits import FitReport
from ..problems.precision import Array
from ..reading.domains import Interval, described, in_window
from ..reading.points import Points
from ..running.progress import Stage

_ZOOMED_UP_TO = 50  # columns whose extremes are refined; each takes several more evaluations


def fit(
    points: Points, basis: str, method: str, domain: Interval, degree: int | None, errors: bool
) -> FitReport:
    """Interpolate each column or, given a degree, fit it by least squares; add the remarks."""
    if degree and len(points.x) > 1 and len(set(points.x)) == 1:
        raise ValueError(f"all nodes are equal, so only degree 0 can be fitted{points.x_advice}")
    f = np.array(list(points.columns.values()), object).T
    f = f.astype(float) if all(type(value) is float for value in f.flat) else f
    hint = "" if domain == (min(points.x), max(points.x)) else " (--domain auto sets that domain)"
    groups: dict[bytes, list[int]] = {}  # columns with the same gaps are solved together
    for i, column in enumerate(f.T):
        groups.setdefault((column == column).tobytes(), []).append(i)
    found, all_names = dict[int, _Column](), list(points.columns)
    with warnings.catch_warnings(record=True, action="always") as caught:
        for places in groups.values():
            names = [all_names[i] for i in places]
            try:
                each = _solved(points, names, f[:, places], basis, method, domain, degree, errors)
                found |= zip(places, each, strict=True)
            except interp.BreakdownError as error:
                raise ValueError(f"{error}{hint}; --degree D fits a lower degree") from None
    columns = [found[i] for i in sorted(found)]
    # An interpolant with gaps has a lower degree.
    coef = list(zip_longest(*(column.coef for column in columns), fillvalue=0.0))
    series = interp.Series(np.array(coef), basis=basis, domain=domain)

    how = f"method {method}" if degree is None else f"least squares of degree {degree}"
    remarks = [f"basis {series.basis.name}, {how}, domain {described(domain, points)}"]
    remarks.append(f"the coefficients are those of p_k(t), where t = {variable(points, domain)}")
    if (domain, series.basis.name) != (WINDOW[:2], "monomial") and not points.has_dates:
        remarks[-1] += (
            f"; --domain -1 1 --basis monomial gives those of the powers of {points.x_name} itself"
        )
    if errors:
        source = "sigma as given" if points.has_sigma else "the scatter of the residuals"
        remarks.append(f"the standard errors come from {source}")
    doubts = (w.message for w in caught or () if isinstance(w.message, interp.ConditioningWarning))
    remarks += dict.fromkeys(f"warning: {doubt}{hint * doubt._sets_domain}" for doubt in doubts)
    remarks += [remark for column in columns for remark in column.remarks]
    table = np.array([column.errors for column in columns]).T if errors else None
    bands = [column.band for column in columns if column.band]
    return FitReport(points, domain, variable(points, domain), series, table, bands, remarks)


class _Column(NamedTuple):
    coef: Array
    errors: Array
    band: Callable[[Sequence[Fraction]], Array] | None
    remarks: list[str]


def _solved(
    points: Points,
    names: list[str],
    f: Array,
    basis: str,
    method: str,
    domain: Interval,
    degree: int | None,
    errors: bool,
) -> Iterator[_Column]:
    """Interpolate or fit, in one call, some columns whose values are missing at the same nodes."""
    has_value = f[:, 0] == f[:, 0]  # a gap is NaN
    x, f = list(compress(points.x, has_value)), f[has_value]
    weights = points.weights and list(compress(points.weights, has_value))
    variances, scatter, band = np.zeros((len(names), 0)), [""] * len(names), None
    if degree is None:
        coef = interp.solve(x, f, basis=basis, method=method, domain=domain)
        series = interp.Series(coef, basis=basis, domain=domain)
    else:
        series = best = interp.fit(x, f, degree, basis=basis, domain=domain, weights=weights)
        if errors and not (best.dof or points.has_sigma):
            raise ValueError(
                f"no degree of freedom is left for the errors of {names[0]}: use a lower "
                "--degree, or give each point's standard deviation with --sigma"
            )
        if errors:
            variances = best.covariance(points.has_sigma).diagonal()
            band = partial(_band, best, points.has_sigma)
        kind = " (in units of sigma)" if points.has_sigma else " (weighted)" if weights else ""
        with suppress(interp.BreakdownError):  # the squares may overflow where the values do not
            sizes = np.sqrt(best.rss / best.dof) if best.dof else []
            scatter[: len(sizes)] = (
                f"{size:.6g}{kind}, with {best.dof} degrees of freedom" for size in sizes
            )
    f = f.astype(float)
    residuals = abs(series(x) - f).max(axis=0)
    with Stage("the range between the nodes"):
        lows, highs = _ranges(series, x)
    cure = (
        "--degree D fits a lower degree, by least squares"
        if degree is None
        else "try a lower --degree"
    )
    for i, (name, coef) in enumerate(zip(names, series.coef.T, strict=True)):
        least, most, low, high = f[:, i].min(), f[:, i].max(), lows[i], highs[i]
        size = max(most, -least)
        remarks = [
            f"largest residual of {name}: {residuals[i]:.2e}, in values up to {size:.3g}",
            scatter[i] and f"residual standard deviation of {name}: {scatter[i]}",
            f"range of {name} between the nodes: {low:.6g} to {high:.6g}; "
            f"of its data: {least:.6g} to {most:.6g}",
        ]
        if max(least - low, high - most) > (most - least) + 1e-9 * size:
            remarks.append(
                f"warning: between the nodes, {name} swings far outside its data; {cure}"
            )
        yield _Column(
            coef, np.sqrt(variances[i]), band and partial(band, i), list(filter(None, remarks))
        )


def _band(p: interp.Fit, has_sigma: bool, column: int, x: Sequence[Fraction]) -> Array:
    """Half the 95% confidence band's width at x: normal if σ is known, otherwise Student's."""
    quantile = 1.959964 if has_sigma else student(p.dof)
    with warnings.catch_warnings(action="ignore"):  # the covariance has given the same warnings
        return np.asarray(quantile * p.standard_error(x, has_sigma)[:, column])


def student(dof: int) -> float:
    """The t within which 95% of Student's distribution lies."""
    t, scale = 1.96, float(mpmath.beta(dof / 2, 0.5) * dof**0.5)

    def density(t: float) -> float:
        return float((1 + t * t / dof) ** (-(dof + 1) / 2)) / scale

    for _ in range(8):  # Newton's method, which converges from below
        t += (0.475 - mpmath.fp.quad(density, [0, t])) / density(t)
    return t


def variable(points: Points, domain: Interval) -> str:
    """The formula, as text, that maps a node to the series' variable t in [−1, 1]."""
    a, b = (Fraction(end) for end in domain)
    centre, radius = (a + b) / 2, (b - a) / 2

    def text(value: Fraction) -> str:
        # The ends of a domain of floats are themselves rounded; the domain's line has them in full.
        is_rounded = value.denominator > 1 and all(type(end) is float for end in domain)
        number = written(float(value) if is_rounded else to_exact(value)).removesuffix(".0")
        return f"({number})" if "/" in number else number

    if points.has_dates:
        unit = "days" if radius % 43200 == 0 else "seconds"
        length = text(radius / 86400 if unit == "days" else radius)
        return f"({points.x_name} - {written(centre, is_time=True)})/({length} {unit})"
    shifted = (
        f"({points.x_name} {'-+'[centre < 0]} {text(abs(centre))})" if centre else points.x_name
    )
    if radius == 1:
        return shifted[1:-1] if centre else shifted
    return f"{shifted}/{text(radius)}"


def _ranges(series: interp.Series, x: Sequence[Any]) -> tuple[Array, Array]:
    """Each column's extremes between the nodes: found on a Chebyshev grid, then refined."""
    p, (a, b) = in_window(series, [min(x), max(x)])
    coef = p.coef
    count = len(coef) * (8 if coef.size < 20_000 else 2) + 32
    grid = np.clip((a + b) / 2 - (b - a) / 2 * np.cos(np.linspace(0, np.pi, count)), a, b)
    values = p(grid)
    lows, highs = values.min(axis=0), values.max(axis=0)
    for column in range(min(coef.shape[1], _ZOOMED_UP_TO)):
        own = interp.Series(coef[:, column], basis=p.basis)
        for sign, extremes in ((-1, lows), (1, highs)):
            t, found = grid, values[:, column]
            for _ in range(3):
                i = int((sign * found).argmax())
                t = np.linspace(t[max(i - 1, 0)], t[min(i + 1, len(t) - 1)], 21)
                found = own(t)
            extremes[column] = sign * max(sign * extremes[column], (sign * found).max())
    return lows, highs
