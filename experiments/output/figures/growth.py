"""ERR or RES against n, for any sweep."""

import textwrap
from collections.abc import Sequence
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator
from pandas import DataFrame

from ...problems.cases import DEFAULTS
from ...problems.precision import Precision
from ...scoring.methods import heading
from ...scoring.rows import SETTINGS, Published, Row
from ...scoring.statistics import QUANTILES
from ..numbers import value_of
from .style import FLOOR, house_style, plain, styles

_MOST_PANELS = 120
_CEILING = 1e250  # leaves room above for the margin, within the range of a float
_STRIP = 0.055  # the height of one method's row of marks above a panel, as a share of the panel
_LOOKS_GOOD = 100  # a RES below this misleads if the coefficients have no correct digit


@house_style()
def growth(
    summary: DataFrame, metric: str, published: Published, across: str | None = None
) -> Figure:
    """ERR or RES against n: a column of panels for each value of `across`, a row for the rest."""
    summary = summary.assign(**{name: DEFAULTS[name] for name in SETTINGS if name not in summary})
    units = summary["precision"].map(lambda name: float(Precision.named(name).u))
    is_wrong = (summary["err_median"] * units > 0.1) & (summary["res_median"] < _LOOKS_GOOD)
    summary = summary.assign(misleads=is_wrong & (metric == "res"))
    varying = [name for name in ("rhs", *SETTINGS) if summary[name].nunique() > 1]
    across = across or next(iter(varying), "rhs")
    down = ["nodes", *(name for name in varying if name != across)]
    lines, columns = summary.groupby(down, sort=False), summary[across].unique().tolist()
    if len(lines) * len(columns) > _MOST_PANELS:
        raise ValueError(
            f"{len(lines) * len(columns)} panels are needed, and the limit is {_MOST_PANELS}"
        )
    size = max(3.6 * len(columns), 7), 2.5 * len(lines) + 1.4
    figure = Figure(figsize=size, layout="constrained")
    panels = figure.subplots(len(lines), len(columns), sharex=True, sharey="row", squeeze=False)
    methods = summary["method"].unique().tolist()
    style = styles(methods)
    marks: set[str] = set()
    for row_of_panels, (_, line) in zip(panels, lines, strict=True):
        marked = line[(line["failures"] > 0) | line["misleads"]]["method"].unique().tolist()
        for panel, column in zip(row_of_panels, columns, strict=True):
            part, strip = line[line[across] == column], _strip(panel, marked)
            for method in methods:
                curve = part[part["method"] == method].sort_values("n")
                marks |= _draw_curve(panel, curve, metric, style[method], published)
                if method in marked:
                    marks |= _draw_marks(strip, curve, style[method], marked.index(method))
            if len(part):
                first = part.iloc[0]
                settings = [f"{name} {first[name]}" for name in varying if name != "rhs"]
                settings = [text.replace("removed -1", "removed last") for text in settings]
                title = ", ".join([f"{first['nodes']}/{first['rhs']}", *settings])
                strip.set_title(plain(textwrap.fill(title, 38)), fontsize=10)
        _finish_row(row_of_panels, line[~line["misleads"]], metric)
    _finish_sizes(panels[-1], sorted(summary["n"].unique()))

    handles = [Line2D([], [], label=plain(heading(m)), ms=4, **style[m]) for m in methods]
    grey: dict[str, Any] = {"color": "0.3", "linestyle": ""}
    if "published" in marks:
        handles.append(Line2D([], [], label="published", marker="o", ms=8, mfc="none", **grey))
    if "failed" in marks:
        handles.append(Line2D([], [], label="failed (small: in some trials)", marker="x", **grey))
    if "misleads" in marks:
        handles.append(Line2D([], [], label="no correct digit", marker="s", mfc="none", **grey))
    labels = [str(handle.get_label()) for handle in handles]
    ncols = min(len(handles), int(size[0] / (2 if "failed" in marks else 1.5)))
    figure.legend(handles, labels, loc="outside lower center", ncols=ncols, frameon=False)
    figure.suptitle(plain(textwrap.fill(_title(summary, metric, varying), int(size[0] * 11))))
    return figure


def _strip(panel: Axes, methods: Sequence[str]) -> Axes:
    """A band above a panel, for what has no place on its axis. With no methods, the panel."""
    if not methods:
        return panel
    strip = panel.inset_axes((0, 1.03, 1, _STRIP * (len(methods) + 0.6)), sharex=panel)
    strip.set(facecolor="0.94", ylim=(len(methods) - 0.2, -0.8), yticks=[])
    strip.tick_params(which="both", bottom=False, labelbottom=False)
    strip.spines[:].set_visible(False)
    return strip


def _draw_marks(strip: Axes, curve: DataFrame, style: dict[str, Any], place: int) -> set[str]:
    """One method's failures and misleading values. Returns their kinds, for the legend."""
    kinds = set()
    for line in curve.to_dict("records"):
        if line["failures"]:
            size = 6 if line["failures"] == line["trials"] else 3.5
            strip.plot(line["n"], place, color=style["color"], marker="x", ms=size)
            kinds.add("failed")
        if line["misleads"]:
            strip.plot(line["n"], place, color=style["color"], marker="s", ms=6, mfc="none")
            kinds.add("misleads")
    return kinds


def _draw_curve(
    panel: Axes,
    curve: DataFrame,
    metric: str,
    style: dict[str, Any],
    published: Published,
) -> set[str]:
    """One method in one panel. Returns the kinds of mark that the legend must explain."""
    curve = curve.copy()
    curve.loc[curve["misleads"], [f"{metric}_{name}" for name in QUANTILES]] = np.nan
    n, colour = curve["n"].to_numpy(), style["color"]
    low, median, high = (curve[f"{metric}_{name}"].to_numpy() for name in QUANTILES)
    low, median, high = (_drawable(values) for values in (low, median, high))
    # Where the 95% point is a failure, the band is cut at the median and the cross tells the rest.
    high = np.where(np.isnan(high), median, high)
    if len(n) == 1:
        panel.vlines(n, low, high, color=colour, alpha=0.3, linewidth=6)
    panel.fill_between(n, low, high, color=colour, alpha=0.18, linewidth=0)
    panel.plot(n, median, linewidth=1.3, markersize=3 if len(n) < 30 else 1, **style)

    fields = curve.loc[~curve["misleads"], [name for name in Row._fields if name in curve]].to_dict(
        "records"
    )
    rows = [Row(err=0, res=0, **cast(dict[str, Any], each)) for each in fields]
    printed = [(row.n, text) for row in rows if (text := published(row, metric))]
    theirs = _drawable(np.array([value_of(text) for _, text in printed]))
    ring: dict[str, Any] = {
        "linestyle": "",
        "marker": "o",
        "markersize": 8,
        "markerfacecolor": "none",
    }
    panel.plot([size for size, _ in printed], theirs, zorder=4, **(style | ring))
    return {"published"} if printed else set()


def _drawable(values: Any) -> Any:
    return np.where(np.isfinite(values), np.clip(values, FLOOR, _CEILING), np.nan)


def _finish_row(panels: Sequence[Axes], line: DataFrame, metric: str) -> None:
    """The vertical axis."""
    drawn = np.append(_drawable(line[[f"{metric}_{name}" for name in QUANTILES]].to_numpy()), 1)
    for panel in panels:
        drawn = np.concatenate([drawn, *(np.asarray(each.get_ydata()) for each in panel.lines)])
        panel.set_autoscaley_on(False)
    bottom, top = np.log10(np.nanmin(drawn)) - 0.3, np.log10(np.nanmax(drawn)) + 0.3
    top = min(max(top, bottom + 1.5), 300)
    panels[0].set_ylim(10**bottom, 10**top)
    panels[0].set(yscale="log", ylabel=metric.upper())
    powers = MaxNLocator(6, integer=True).tick_values(bottom, top)
    panels[0].set_yticks([10.0**power for power in powers if bottom <= power <= top])
    for panel in panels:
        panel.yaxis.set_minor_locator(NullLocator())
        panel.grid(color="0.92")
        panel.set_axisbelow(True)


def _finish_sizes(panels: Sequence[Axes], sizes: Sequence[int]) -> None:
    """The horizontal axis, logarithmic when the sizes span a decade."""
    for panel in panels:
        panel.set_xlabel("n")
        if sizes[-1] >= 10 * sizes[0]:
            panel.set_xscale("log")
            panel.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            panel.xaxis.set_major_formatter("{x:g}")
            panel.xaxis.set_minor_locator(NullLocator())
        if len(sizes) <= 8:
            panel.set_xticks(sizes, map(str, sizes))
        elif panel.get_xscale() == "linear":
            panel.xaxis.set_major_locator(MaxNLocator(integer=True))


def _title(summary: DataFrame, metric: str, varying: Sequence[str]) -> str:
    first, trials = summary.iloc[0], summary["trials"].max()
    band = f": median and 5–95% band of {trials} trials" if trials > 1 else ""
    unusual = [name for name in SETTINGS if name not in varying and first[name] != DEFAULTS[name]]
    remarks = [f"{name} {first[name]}" for name in unusual]
    if (summary[f"{metric}_low"] < FLOOR).any():
        remarks.append(f"values below {FLOOR} are drawn at {FLOOR}")
    return f"{metric.upper()} against n{band}" + (f" ({'; '.join(remarks)})" if remarks else "")
