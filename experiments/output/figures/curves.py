"""Plots measures or times against n, or measures against time, in a grid of panels."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from itertools import product
from typing import TypeAlias

from matplotlib.figure import Figure

from ...scoring.rows import Published, Row
from ...scoring.statistics import Trials
from ..latex import DAGGER
from ..view import DataSeries, View, unusual
from .marks import MARK_COLOUR, MARKS
from .page import LegendEntry, Page
from .panel import Panel, draw_row
from .quantity import Quantity
from .scales import against_seconds, against_sizes
from .style import house_style, plain, styles
from .titles import measure_name, timing_remarks, with_remarks

MOST_CURVES = 24
_LETTERS_PER_INCH = 12  # in a panel's title
_LONGEST_TITLE_LINE = 38  # letters

# The curves of one panel. Each holds the trials of a series, by ascending n.
_Curves: TypeAlias = dict[DataSeries, list[Trials]]


@house_style()
def curves(
    rows: Sequence[Row],
    view: View,
    published: Published | None = None,
    across: str | None = None,
    against_time: bool = False,
    page: Page = Page(),
    shares_scale: bool = True,
) -> Figure:
    """A grid of panels, with a column for each value of the setting `across`.

    There is a row for each measure and each combination of the other settings that vary. Its
    panels have one vertical scale, unless `shares_scale` is off.
    """
    cells = view.cells(rows)
    all_series = view.all_series(cells, MOST_CURVES)
    varying = view.varying(cells)
    # The cells are sorted only now, so that the series keep the order of the file.
    cells.sort(key=lambda trials: trials.first.n)
    if len({trials.first.rhs for trials in cells}) > 1:
        varying.insert(0, "rhs")
    if not across:
        across = varying[0] if varying else "rhs"
    down = [name for name in ("nodes", *varying) if name != across]

    layout = _lay_out(cells, view, all_series, across, down)
    quantities = [Quantity.of(column, cells, against_time) for column in view.measures]
    height = len(layout) * len(quantities)
    width = len(layout[0])

    title = _title(cells, quantities, [*varying, view.compare], against_time)
    figure = page.figure_for_grid(height, width, title)
    if shares_scale:
        grid = figure.subplots(height, width, sharex=True, sharey="row", squeeze=False)
    else:
        grid = figure.subplots(height, width, sharex=True, squeeze=False)

    series_styles = styles(all_series, page.is_narrow)
    inches_per_panel = figure.get_figwidth() / width
    line_length = min(_LONGEST_TITLE_LINE, int(inches_per_panel * _LETTERS_PER_INCH))
    marks_used: set[str] = set()
    for axes_row, (layout_row, quantity) in zip(grid, product(layout, quantities), strict=True):
        panels = [_panel(panel_curves, varying, line_length) for panel_curves in layout_row]
        marks_used |= draw_row(axes_row, panels, quantity, series_styles, published)

    bottom_row = grid[-1]
    if against_time:
        against_seconds(bottom_row)
    else:
        against_sizes(bottom_row, sorted({trials.first.n for trials in cells}))

    page.finish(figure, page.entries(series_styles, view) + _mark_entries(marks_used))
    return figure


def _lay_out(
    cells: Sequence[Trials],
    view: View,
    all_series: Sequence[DataSeries],
    across: str,
    down: Sequence[str],
) -> list[list[_Curves]]:
    """Sort the cells into a grid, whose rows differ in the settings `down`."""
    grid: dict[tuple[object, ...], dict[object, _Curves]] = {}
    for trials in cells:
        row_key = tuple(trials.first.cell(name) for name in down)
        column_key = trials.first.cell(across)
        grid_row = grid.setdefault(row_key, {})
        if column_key not in grid_row:
            grid_row[column_key] = {series: [] for series in all_series}
        grid_row[column_key][view.series_of(trials.first)].append(trials)

    # A combination of settings that was not run leaves an empty panel.
    column_keys = dict.fromkeys(key for grid_row in grid.values() for key in grid_row)
    return [[grid_row.get(key, {}) for key in column_keys] for grid_row in grid.values()]


def _panel(panel_curves: _Curves, varying: Sequence[str], line_length: int) -> Panel:
    """A panel of some curves, under a title of lines no longer than `line_length`."""
    title = textwrap.fill(_panel_title(panel_curves, varying), line_length)
    return Panel(title=plain(title), curves=panel_curves)


def _panel_title(panel_curves: Mapping[DataSeries, list[Trials]], varying: Sequence[str]) -> str:
    """The nodes, the right-hand side and the varying settings, which a panel's rows all share."""
    cells = [trials for curve in panel_curves.values() for trials in curve]
    if not cells:
        return ""

    row = cells[0].first
    settings = [f"{name} {row.cell(name)}" for name in varying if name != "rhs"]
    title = ", ".join([f"{row.nodes}/{row.rhs}", *settings])
    return title.replace("removed -1", "removed last")


def _mark_entries(marks_used: set[str]) -> list[LegendEntry]:
    """The legend's entries for the kinds of mark that the figure has."""
    return [(kind, MARKS[kind] | {"color": MARK_COLOUR}) for kind in MARKS if kind in marks_used]


def _title(
    cells: Sequence[Trials],
    quantities: Sequence[Quantity],
    varying: Sequence[str | None],
    against_time: bool,
) -> str:
    """The figure's title, with all that a reader must know and the panels do not show."""
    names = " and ".join(measure_name(quantity.column) for quantity in quantities)
    horizontal = "time, marked with n" if against_time else "n"
    title = f"{names} against {horizontal}"
    trial_count = max(len(trials.rows) for trials in cells)
    if trial_count > 1:
        title += f": median and 5–95% range of {trial_count} trials"

    remarks = unusual(cells[0].first, varying)
    floors = dict.fromkeys(quantity.floor for quantity in quantities if quantity.is_cut)
    for floor in floors:
        remarks.append(f"values below {floor:g} are drawn at {floor:g}")
    if against_time:
        remarks += _failure_remarks(cells, quantities)
    if against_time or any(quantity.column == "seconds" for quantity in quantities):
        remarks += timing_remarks([row for trials in cells for row in trials.rows])
    return with_remarks(title, remarks)


def _failure_remarks(cells: Sequence[Trials], quantities: Sequence[Quantity]) -> list[str]:
    """The remarks on failures in a plot against time, which has no strip to mark them in."""
    has_dagger = False
    left_out = 0
    for trials in cells:
        drawn = [
            quantity for quantity in quantities if not math.isnan(quantity.band(trials).median)
        ]
        if any(trials.failures(quantity.column) for quantity in drawn):
            has_dagger = True
        if len(drawn) < len(quantities):
            left_out += 1

    remarks = []
    if has_dagger:
        remarks.append(f"{DAGGER} some trials failed")
    if left_out:
        remarks.append(f"{left_out} not drawn, which failed or have no correct digit")
    return remarks
