"""`interp fit`: interpolates or fits a user's points, and reports how well that went."""

import warnings
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from itertools import compress, zip_longest
from typing import NamedTuple

import mpmath
import numpy as np

import interp
from interp._for_harness import Exact, to_exact, written

from ..output.fits import FitReport
from ..problems.precision import Array
from ..reading.dates import SECONDS_PER_DAY
from ..reading.domains import UNIT_INTERVAL, Interval, described, in_window
from ..reading.points import Points
from ..running.progress import Stage

_NORMAL_QUANTILE = 1.959964  # 95% of the normal distribution lies within this many σ
_NEWTON_STEPS = 8
# A swing beyond the data that is smaller than this, relative to their size, is ignored.
_NEGLIGIBLE_SWING = 1e-9

# The search for a polynomial's extremes evaluates it on a grid, and then zooms in on them.
_POINTS_PER_COEFFICIENT = 8
_POINTS_PER_COEFFICIENT_IF_MANY = 2
_MANY_COEFFICIENTS = 20_000  # in all columns together
_EXTRA_POINTS = 32
_ZOOMED_COLUMNS = 50  # only so many columns are refined, since each takes more evaluations
_ZOOMS = 3
_POINTS_PER_ZOOM = 21


class _Request(NamedTuple):
    """What the user has asked for. Without a degree, that is an interpolant."""

    points: Points
    basis: str
    method: str
    domain: Interval
    degree: int | None
    wants_errors: bool


class _Column(NamedTuple):
    """The polynomial of one column of values, and what to tell the user about it."""

    coef: Array
    errors: Array | None  # the coefficients' standard errors
    band: Callable[[Sequence[Fraction]], Array] | None  # half the width of the 95% band
    remarks: list[str]


def fit(
    points: Points, basis: str, method: str, domain: Interval, degree: int | None, errors: bool
) -> FitReport:
    """Interpolate each column or, given a degree, fit it by least squares; add the remarks."""
    if degree and len(points.x) > 1 and len(set(points.x)) == 1:
        raise ValueError(f"all nodes are equal, so only degree 0 can be fitted{points.x_advice}")

    request = _Request(points, basis, method, domain, degree, wants_errors=errors)
    domain_hint = ""
    if domain != (min(points.x), max(points.x)):
        domain_hint = " (--domain auto sets that domain)"

    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            columns = _solve_columns(request)
        except interp.BreakdownError as error:
            raise ValueError(f"{error}{domain_hint}; --degree D fits a lower degree") from None

    # The interpolant of a column with gaps has a lower degree, so it is padded with zeros.
    coef = list(zip_longest(*(column.coef for column in columns), fillvalue=0.0))
    series = interp.Series(np.array(coef), basis=basis, domain=domain)

    remarks = _opening_remarks(request, series.basis.name)
    remarks += _conditioning_remarks(caught or [], domain_hint)
    for column in columns:
        remarks += column.remarks

    standard_errors = None
    if errors:
        standard_errors = np.array([column.errors for column in columns]).T
    return FitReport(
        points=points,
        domain=domain,
        variable=variable(points, domain),
        series=series,
        errors=standard_errors,
        bands=[column.band for column in columns if column.band],
        remarks=remarks,
    )


def _solve_columns(request: _Request) -> list[_Column]:
    """Solve every column of values. Those with the same gaps share their nodes, and one call."""
    names = list(request.points.columns)
    f = np.array(list(request.points.columns.values()), object).T
    # Fractions and long integers stay as they are, so that they are not rounded.
    if all(type(value) is float for value in f.flat):
        f = f.astype(float)

    groups: dict[bytes, list[int]] = {}
    for i, values in enumerate(f.T):
        groups.setdefault(_has_value(values).tobytes(), []).append(i)

    columns: dict[int, _Column] = {}
    for group in groups.values():
        solved = _solve_group(request, [names[i] for i in group], f[:, group])
        columns.update(zip(group, solved, strict=True))
    return [columns[i] for i in range(len(names))]


def _has_value(values: Array) -> Array:
    """Where the values are no gaps. A gap is NaN, and `np.isnan` refuses an array of objects."""
    return np.asarray(values == values)


def _solve_group(request: _Request, names: list[str], f: Array) -> list[_Column]:
    """Interpolate or fit, in one call, some columns whose values are missing at the same nodes."""
    points, basis, domain = request.points, request.basis, request.domain
    has_value = _has_value(f[:, 0])
    x = list(compress(points.x, has_value))
    f = f[has_value]

    if request.degree is None:
        coef = interp.solve(x, f, basis=basis, method=request.method, domain=domain)
        series = interp.Series(coef, basis=basis, domain=domain)
        remarks = _remarks_by_column(request, names, series, x, f, scatters=[])
        return [
            _Column(series.coef[:, i], errors=None, band=None, remarks=remarks[i])
            for i in range(len(names))
        ]

    weights = None
    if points.weights is not None:
        weights = list(compress(points.weights, has_value))
    best = interp.fit(x, f, request.degree, basis=basis, domain=domain, weights=weights)

    variances = None
    if request.wants_errors:
        if best.dof == 0 and not points.has_sigma:
            raise ValueError(
                f"no degree of freedom is left for the errors of {names[0]}: use a lower "
                "--degree, or give each point's standard deviation with --sigma"
            )
        variances = best.covariance(points.has_sigma).diagonal()

    remarks = _remarks_by_column(request, names, best, x, f, _scatters(best, points))
    columns = []
    for i in range(len(names)):
        column = _Column(best.coef[:, i], errors=None, band=None, remarks=remarks[i])
        if variances is not None:
            band = partial(_half_band, best, i, has_sigma=points.has_sigma)
            column = column._replace(errors=np.sqrt(variances[i]), band=band)
        columns.append(column)
    return columns


def _opening_remarks(request: _Request, basis_name: str) -> list[str]:
    """Say what was computed, and what the coefficients mean."""
    points, domain = request.points, request.domain
    if request.degree is None:
        how = f"method {request.method}"
    else:
        how = f"least squares of degree {request.degree}"

    meaning = f"the coefficients are those of p_k(t), where t = {variable(points, domain)}"
    are_powers_of_x = domain == UNIT_INTERVAL and basis_name == "monomial"
    if not are_powers_of_x and not points.has_dates:
        meaning += (
            f"; --domain -1 1 --basis monomial gives those of the powers of {points.x_name} itself"
        )

    remarks = [f"basis {basis_name}, {how}, domain {described(domain, points)}", meaning]
    if request.wants_errors:
        source = "sigma as given" if points.has_sigma else "the scatter of the residuals"
        remarks.append(f"the standard errors come from {source}")
    return remarks


def _conditioning_remarks(caught: list[warnings.WarningMessage], domain_hint: str) -> list[str]:
    """The library's warnings about conditioning, once each."""
    remarks = []
    for record in caught:
        warning = record.message
        if not isinstance(warning, interp.ConditioningWarning):
            continue
        remark = f"warning: {warning}"
        if warning._sets_domain:
            remark += domain_hint
        if remark not in remarks:
            remarks.append(remark)
    return remarks


def _scatters(best: interp.Fit, points: Points) -> list[str]:
    """Each column's residual standard deviation, in words. The list is empty if there is none."""
    if best.dof == 0:
        return []
    try:
        deviations = np.sqrt(best.rss / best.dof)
    except interp.BreakdownError:  # the squares may overflow where the values do not
        return []

    if points.has_sigma:
        unit = " (in units of sigma)"
    elif points.weights:
        unit = " (weighted)"
    else:
        unit = ""
    return [f"{size:.6g}{unit}, with {best.dof} degrees of freedom" for size in deviations]


def _remarks_by_column(
    request: _Request,
    names: list[str],
    series: interp.Series,
    x: list[Exact],
    f: Array,
    scatters: list[str],
) -> list[list[str]]:
    """Say how close each column's polynomial is to its data, at the nodes and between them."""
    f = f.astype(float)
    residuals = abs(series(x) - f).max(axis=0)
    with Stage("the range between the nodes"):
        lows, highs = _ranges(series, x)

    if request.degree is None:
        cure = "--degree D fits a lower degree, by least squares"
    else:
        cure = "try a lower --degree"

    remarks_by_column = []
    for i, name in enumerate(names):
        low, high = lows[i], highs[i]
        data_low, data_high = f[:, i].min(), f[:, i].max()
        size = max(data_high, -data_low)

        remarks = [f"largest residual of {name}: {residuals[i]:.2e}, in values up to {size:.3g}"]
        if scatters:
            remarks.append(f"residual standard deviation of {name}: {scatters[i]}")
        remarks.append(
            f"range of {name} between the nodes: {low:.6g} to {high:.6g}; "
            f"of its data: {data_low:.6g} to {data_high:.6g}"
        )

        swing = max(data_low - low, high - data_high)
        data_range = data_high - data_low
        if swing > data_range + _NEGLIGIBLE_SWING * size:
            remarks.append(
                f"warning: between the nodes, {name} swings far outside its data; {cure}"
            )
        remarks_by_column.append(remarks)
    return remarks_by_column


def _ranges(series: interp.Series, x: Sequence[Exact]) -> tuple[Array, Array]:
    """Each column's extremes between the nodes: found on a Chebyshev grid, then refined."""
    p, (a, b) = in_window(series, [min(x), max(x)])
    coef = p.coef
    if coef.size < _MANY_COEFFICIENTS:
        point_count = _POINTS_PER_COEFFICIENT * len(coef) + _EXTRA_POINTS
    else:
        point_count = _POINTS_PER_COEFFICIENT_IF_MANY * len(coef) + _EXTRA_POINTS

    centre = (a + b) / 2
    radius = (b - a) / 2
    angles = np.linspace(0, np.pi, point_count)
    grid = np.clip(centre - radius * np.cos(angles), a, b)
    values = p(grid)
    lows, highs = values.min(axis=0), values.max(axis=0)

    for i in range(min(coef.shape[1], _ZOOMED_COLUMNS)):
        column = interp.Series(coef[:, i], basis=p.basis)
        near_minimum = _zoom(column, grid, values[:, i], np.argmin)
        lows[i] = min(lows[i], near_minimum.min())
        near_maximum = _zoom(column, grid, values[:, i], np.argmax)
        highs[i] = max(highs[i], near_maximum.max())
    return lows, highs


def _zoom(
    p: interp.Series, grid: Array, values: Array, locate: Callable[[Array], np.intp]
) -> Array:
    """The values of p on a fine grid around the extreme that `locate` finds among `values`."""
    for _ in range(_ZOOMS):
        i = int(locate(values))
        left = grid[max(i - 1, 0)]
        right = grid[min(i + 1, len(grid) - 1)]
        grid = np.linspace(left, right, _POINTS_PER_ZOOM)
        values = p(grid)
    return values


def _half_band(p: interp.Fit, column: int, x: Sequence[Fraction], *, has_sigma: bool) -> Array:
    """Half the 95% confidence band's width at x: normal if σ is known, otherwise Student's."""
    quantile = _NORMAL_QUANTILE if has_sigma else student(p.dof)
    with warnings.catch_warnings(action="ignore"):  # the covariance has given the same warnings
        return np.asarray(quantile * p.standard_error(x, has_sigma)[:, column])


def student(dof: int) -> float:
    """The t within which 95% of Student's distribution lies."""
    scale = float(mpmath.beta(dof / 2, 0.5) * dof**0.5)

    def density(t: float) -> float:
        return float((1 + t * t / dof) ** (-(dof + 1) / 2)) / scale

    # Half of the 95% lies between 0 and t. From the normal distribution's quantile, Newton's
    # method converges to that t from below.
    t = 1.96
    for _ in range(_NEWTON_STEPS):
        missing_probability = 0.475 - mpmath.fp.quad(density, [0, t])
        t += missing_probability / density(t)
    return t


def variable(points: Points, domain: Interval) -> str:
    """The formula, as text, that maps a node to the series' variable t in [−1, 1]."""
    a, b = (Fraction(end) for end in domain)
    centre = (a + b) / 2
    radius = (b - a) / 2

    if points.has_dates:
        spans_whole_days = (b - a) % SECONDS_PER_DAY == 0
        if spans_whole_days:
            length = f"{_constant(radius / SECONDS_PER_DAY, domain)} days"
        else:
            length = f"{_constant(radius, domain)} seconds"
        return f"({points.x_name} - {written(centre, is_time=True)})/({length})"

    shifted = points.x_name
    if centre != 0:
        sign = "+" if centre < 0 else "-"
        shifted = f"{shifted} {sign} {_constant(abs(centre), domain)}"
    if radius == 1:
        return shifted
    if centre != 0:
        shifted = f"({shifted})"
    return f"{shifted}/{_constant(radius, domain)}"


def _constant(value: Fraction, domain: Interval) -> str:
    """A constant derived from the domain, as text for a formula. A fraction gets parentheses."""
    # The ends of a domain of floats are themselves rounded; the domain's line has them in full.
    if value.denominator > 1 and all(type(end) is float for end in domain):
        text = written(float(value))
    else:
        text = written(to_exact(value))
    text = text.removesuffix(".0")
    return f"({text})" if "/" in text else text
