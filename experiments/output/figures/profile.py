"""The performance profile of Dolan and Moré: how often each method is near the best.

For each τ, a method's curve gives the share of the problems on which its measure is at most τ
times that of the best method.
"""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

from ...problems.cases import DEFAULTS, TRANSPOSED, Case
from ...problems.names import counted
from ...running.progress import say
from ...scoring.measures import measure_named
from ...scoring.methods import task_of
from ...scoring.ranking import Ratio, ratios
from ...scoring.rows import Row
from ...scoring.statistics import Trials
from ..remarks import headings_in_units_of_u
from ..view import DataSeries, View, unusual
from .curves import MOST_CURVES
from .page import Page
from .quantity import LARGEST
from .style import Style, house_style, plain, styles
from .titles import measure_name, timing_remarks, with_remarks

_MARKERS = 5  # on one curve
_LETTERS_PER_INCH = 11  # in a panel's title
_MOST_TICKS = 6  # on an axis of τ that spans many decades
_MANY_DECADES_FROM = 100  # An axis that ends below this τ has ticks at 1, 2, 5, 10 and so on.

# The rows that compete on one problem.
_Entrants: TypeAlias = dict[DataSeries, Row]


@house_style()
def performance_profile(rows: Sequence[Row], view: View, page: Page = Page()) -> Figure:
    """A row of panels for each measure, and a column for each task with methods to compare."""
    contests = _contests(rows, view)
    compared = [row for task_rows in contests.values() for row in task_rows]
    cells = view.cells(compared)
    series_styles = styles(view.all_series(cells, MOST_CURVES), page.is_narrow)

    height = len(view.measures)
    width = len(contests)
    figure = page.figure_for_grid(height, width, _title(compared, cells, view))
    grid = figure.subplots(height, width, sharey=True, squeeze=False)
    line_length = int(figure.get_figwidth() / width * _LETTERS_PER_INCH)

    for axes_row, measure in zip(grid, view.measures, strict=True):
        for axes, (task, task_rows) in zip(axes_row, contests.items(), strict=True):
            series_ratios = ratios(task_rows, measure, view.series_of, view.compare)
            ceiling = _ceiling(measure, task_rows)
            _draw_steps(axes, series_ratios, series_styles, ceiling)

            problem_count = max(len(values) for values in series_ratios.values())
            title = f"{measure_name(measure)} of {task}, on {counted(problem_count, 'problem')}"
            if _largest_finite(series_ratios) > ceiling:
                title += ", τ≤1/u"
            axes.set_title(plain(textwrap.fill(title, line_length)), fontsize="medium")
        axes_row[0].set_ylabel("share within τ")
    for axes in grid[-1]:
        axes.set_xlabel("τ, the ratio to the best")

    page.finish(figure, page.entries(series_styles, view))
    return figure


def _title(rows: Sequence[Row], cells: Sequence[Trials], view: View) -> str:
    """The figure's title, with remarks on the settings and on how the methods are ranked."""
    remarks = unusual(rows[0], [*view.varying(cells), view.compare, "system"])
    headings = headings_in_units_of_u(view)
    if headings:
        subject = "values"
        if len(headings) < len(view.measures):
            subject = f"values of {' and '.join(headings)}"
        remarks.append(f"{subject} < 1 count as 1")
        if view.compare == "precision":
            remarks.append("precisions compete by relative error")
    if "seconds" in view.measures:
        remarks += timing_remarks(rows)
    return with_remarks("Performance profile", remarks)


def _contests(rows: Sequence[Row], view: View) -> dict[str, list[Row]]:
    """The rows by task, on the problems that all of the task's series were run on.

    On any other problem, a method could be the best for want of an opponent.
    """
    contests = {}
    left_out = []
    for task, problems in _by_task_and_problem(rows, view).items():
        all_series = {series for entrants in problems.values() for series in entrants}
        if len(all_series) == 1:
            (only_series,) = all_series
            left_out.append(f"{only_series.label}, which is alone among the {task}")
            continue

        complete = [entrants for entrants in problems.values() if len(entrants) == len(all_series)]
        if len(complete) < len(problems):
            incomplete = counted(len(problems) - len(complete), "problem")
            left_out.append(f"{incomplete} that only some of the {task} were run on")
        if complete:
            contests[task] = [row for entrants in complete for row in entrants.values()]

    if not contests:
        omissions = ", and ".join(left_out)
        raise ValueError(f"a profile has nothing to compare: it leaves out {omissions}")
    for omission in left_out:
        say(f"the profile leaves out {omission}")
    return contests


def _by_task_and_problem(rows: Sequence[Row], view: View) -> dict[str, dict[Case, _Entrants]]:
    """Group the rows that compete with each other."""
    tasks: dict[str, dict[Case, _Entrants]] = {}
    for row in rows:
        problem = row.case
        if view.compare:
            # Cases that differ only in the setting that is compared are one problem.
            problem = problem._replace(**{view.compare: DEFAULTS[view.compare]})
        if row.has_failed:
            # A failure is never the fastest, however soon it came.
            row = row._replace(seconds=math.nan)

        problems = tasks.setdefault(_task_name(row), {})
        entrants = problems.setdefault(problem, {})
        entrants[view.series_of(row)] = row
    return tasks


def _task_name(row: Row) -> str:
    """What the methods that share a row's task are called, in the plural."""
    name = "downdates" if task_of(row).removes else "solvers"
    if row.system == TRANSPOSED:
        name += " of the transposed system"
    return name


def _ceiling(measure: str, rows: Sequence[Row]) -> float:
    """The τ at which the axis stops, however large the ratios are.

    The best relative error counts as u at least, so a ratio above 1/u means an error above 100%.
    With several precisions, that holds for the u of the finest.
    """
    if not measure_named(measure).in_units_of_u:
        # Such a measure may have any scale, so no ratio is known to be meaningless.
        return math.inf

    finest_u = min(row.case.working.u for row in rows)
    return float(1 / finest_u)


def _draw_steps(
    axes: Axes,
    series_ratios: Mapping[DataSeries, Sequence[Ratio]],
    series_styles: Mapping[DataSeries, Style],
    ceiling: float,
) -> None:
    """Draw each series' share of ratios up to τ.

    A curve ends below 1 if its method has a ratio above `ceiling`, or has failed.
    """
    finite = {series: _finite_ascending(values) for series, values in series_ratios.items()}
    largest = max(2, _largest_finite(series_ratios))
    # On a logarithmic axis that starts at 1, a margin is a power: here of 8% and of 2%.
    right = min(largest**1.08, ceiling)
    left = right**-0.02
    axes.set(xlim=(left, right), ylim=(-0.04, 1.04), xscale="log")

    for place, (series, values) in enumerate(finite.items()):
        # The markers are evenly spaced, and staggered so that equal curves can both be seen.
        stagger = (place + 0.5) / len(finite)
        marker_taus = right ** ((np.arange(_MARKERS) + stagger) / _MARKERS)
        steps = [value for value in values if value <= right]
        taus = np.union1d([1, *steps, right], marker_taus)
        marker_indices = np.searchsorted(taus, marker_taus).tolist()

        counts_within = np.searchsorted(values, taus, side="right")
        shares = counts_within / len(series_ratios[series])
        axes.step(taus, shares, where="post", markevery=marker_indices, **series_styles[series])

    _set_ticks(axes, right)
    axes.grid(color="0.92")


def _largest_finite(series_ratios: Mapping[DataSeries, Sequence[Ratio]]) -> float:
    """The largest ratio of any series that is not a failure, or 1 if there is none."""
    largest = 1.0
    for its_ratios in series_ratios.values():
        largest = max([largest, *_finite_ascending(its_ratios)])
    return largest


def _finite_ascending(series_ratios: Sequence[Ratio]) -> list[float]:
    """The ratios that are not failures, in order, and cut to what an axis can hold."""
    return sorted(min(ratio.value, LARGEST) for ratio in series_ratios if ratio.value < math.inf)


def _set_ticks(axes: Axes, right: float) -> None:
    """Put ticks on an axis of τ that runs from 1 to `right`."""
    if right < _MANY_DECADES_FROM:
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.xaxis.set_major_formatter("{x:g}")
    else:
        last_exponent = int(math.log10(right))
        step = last_exponent // _MOST_TICKS + 1
        axes.set_xticks([10.0**exponent for exponent in range(0, last_exponent + 1, step)])
    axes.xaxis.set_minor_locator(NullLocator())
