"""Draws a user's data with their polynomials, and the sizes of the coefficients."""

import textwrap
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from interp._for_harness import from_seconds, written

from ...reading.domains import in_window
from ..fits import FitReport
from .page import legend
from .style import Style, house_style, plain, style_at

_CURVE_POINTS = 2000
_BAND_POINTS = 400  # A band is computed at so many points, and is linear between them.
_MANY_POINTS = 200  # From this number on, the data get small markers.
_LONGEST_LABEL_LINE = 30  # letters
# Nodes that lie this many times their span from zero are drawn as distances from the first.
_FAR_FROM_ZERO = 10**9


class _Abscissae(NamedTuple):
    """Where the curves and the data are drawn on the horizontal axis, and that axis's label."""

    curve: np.ndarray
    nodes: np.ndarray
    label: str


@house_style()
def fitted(fit: FitReport) -> Figure:
    """A user's points with their polynomials, and the sizes of the coefficients."""
    figure = Figure(figsize=(10, 4), layout="constrained")
    left, right = figure.subplots(1, 2, width_ratios=(3, 2))
    _draw_polynomials(left, fit)
    _draw_coefficients(right, fit)
    return figure


def _draw_polynomials(axes: Axes, fit: FitReport) -> None:
    """Draw each column's points, its polynomial, and any band."""
    # The polynomials are evaluated in the series' own variable t, where floats tell nodes apart.
    polynomial, t_nodes = in_window(fit.series, fit.points.x)
    evenly_spaced = np.linspace(t_nodes.min(), t_nodes.max(), _CURVE_POINTS)
    t_curve = np.union1d(evenly_spaced, t_nodes)
    curves = polynomial(t_curve)
    half_widths = _half_widths(fit, t_nodes, t_curve)

    x = _abscissae(fit, t_nodes, t_curve)
    if np.issubdtype(x.nodes.dtype, np.datetime64):
        axes.xaxis.set_major_formatter(ConciseDateFormatter(AutoDateLocator()))

    entries = []
    for i, (name, values) in enumerate(fit.points.columns.items()):
        style = _point_style(fit, i)
        colour = style["color"]
        axes.plot(x.curve, curves[:, i], color=colour, linewidth=1.2)
        axes.plot(x.nodes, [float(value) for value in values], **style)
        if half_widths:
            low = curves[:, i] - half_widths[i]
            high = curves[:, i] + half_widths[i]
            axes.fill_between(x.curve, low, high, color=colour, alpha=0.25, linewidth=0)
        label = plain(textwrap.fill(name, _LONGEST_LABEL_LINE))
        entries.append((label, style))

    title = "points, polynomial and its 95% band" if half_widths else "points and polynomial"
    axes.set(xlabel=plain(x.label), title=title)
    legend(axes, entries, options={})


def _half_widths(fit: FitReport, t_nodes: np.ndarray, t_curve: np.ndarray) -> list[np.ndarray]:
    """Half the width of each column's band at `t_curve`. The list is empty if there are none."""
    first, span = _first_and_span(fit)
    shares = np.linspace(0, 1, _BAND_POINTS)
    x_band = [first + span * Fraction(share) for share in shares]
    t_band = t_nodes.min() + shares * np.ptp(t_nodes)
    return [np.interp(t_curve, t_band, band(x_band)) for band in fit.bands]


def _abscissae(fit: FitReport, t_nodes: np.ndarray, t_curve: np.ndarray) -> _Abscissae:
    """Map t to dates, to the user's own numbers, or to distances from the first node."""
    points = fit.points
    first, span = _first_and_span(fit)
    t_span = np.ptp(t_nodes)
    if t_span == 0:  # There is only one node.
        t_span = 1
    curve_offsets = (t_curve - t_nodes.min()) / t_span * float(span)
    node_offsets = (t_nodes - t_nodes.min()) / t_span * float(span)

    if points.has_dates and span > 1:  # The span of dates is in seconds.
        start = from_seconds([first])[0].astype("datetime64[us]")
        curve_dates = start + _as_durations(curve_offsets)
        node_dates = start + _as_durations(node_offsets)
        return _Abscissae(curve_dates, node_dates, points.x_name)

    if not points.has_dates and span > abs(first) / _FAR_FROM_ZERO:
        return _Abscissae(curve_offsets + float(first), node_offsets + float(first), points.x_name)

    # On an axis of their own values, floats could not tell these nodes apart.
    label = f"{points.x_name} - {written(min(points.x), points.has_dates)}"
    if points.has_dates:
        label += ", in seconds"
    return _Abscissae(curve_offsets, node_offsets, label)


def _first_and_span(fit: FitReport) -> tuple[Fraction, Fraction]:
    """The least node, and its distance from the greatest, both exact."""
    first = Fraction(min(fit.points.x))
    last = Fraction(max(fit.points.x))
    return first, last - first


def _as_durations(seconds: np.ndarray) -> np.ndarray:
    """Seconds as NumPy's durations, in whole microseconds."""
    microseconds: np.ndarray = seconds * 1e6
    return microseconds.astype("timedelta64[us]")


def _draw_coefficients(axes: Axes, fit: FitReport) -> None:
    """Draw the sizes of each column's coefficients. A logarithmic axis has no place for zeros."""
    sizes = abs(fit.series.coef)
    nonzero_sizes = np.where(sizes > 0, sizes, np.nan)
    for i in range(len(fit.points.columns)):
        axes.plot(nonzero_sizes[:, i], **_point_style(fit, i))

    axes.set(xlabel="k", ylabel="$|c_k|$", title=f"nonzero {fit.series.basis.name} coefficients")
    scale = "log" if sizes.any() else "linear"
    axes.set_yscale(scale)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))


def _point_style(fit: FitReport, column: int) -> Style:
    """The markers of one column of values, which both panels use."""
    size = 4 if len(fit.points.x) < _MANY_POINTS else 1
    return style_at(column) | {"markersize": size, "linestyle": ""}
