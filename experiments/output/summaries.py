"""What `interp sweep` prints: quantiles over the trials, or a ranking of the methods."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from ..scoring.measures import ALWAYS, measure_named
from ..scoring.methods import heading, task_of
from ..scoring.ranking import Ratio, ratios
from ..scoring.rows import Row
from ..scoring.statistics import QUANTILES, Trials, grouped, quantile_table, quantiles, summarised
from ..scoring.tasks import Task
from . import latex, remarks
from .text import aligned, as_csv, as_json, in_column, printed, records
from .view import View, unusual

_MEDIAN = list(QUANTILES).index("median")
_RANKING_LEGEND = (
    "Each method's ERR over the least ERR on the same problem, with values below 1 counted as 1:\n"
    "how often that ratio is 1 (best), its median with failures ranked last, and the worst ratio\n"
    "among the problems that did not fail.\n"
)
_HOW_TO_RERUN = (
    "To rerun a worst case: interp case NODES RHS -n N --trial K --seed {seed}, with the sweep's\n"
    "methods and settings, and with any --data in place of NODES, RHS and -n.\n"
)


class _Column(NamedTuple):
    """A column of a summary, which shows one quantile of one measure."""

    measure: str
    quantile: int  # a place in QUANTILES


def _columns(cells: Sequence[Trials], measures: Sequence[str]) -> dict[str, _Column]:
    """The columns to print, by heading: three quantiles of a measure, or one value if no trials."""
    has_trials = any(len(trials.rows) > 1 for trials in cells)
    if not has_trials:
        return {str(measure_named(name)): _Column(name, _MEDIAN) for name in measures}

    columns = {}
    for name in measures:
        if name == "seconds":  # of the times, only the median is shown
            columns[name] = _Column(name, _MEDIAN)
            continue
        for place, share in enumerate(QUANTILES.values()):
            columns[f"{measure_named(name)} {share:.0%}"] = _Column(name, place)
    return columns


def _values(trials: Trials, columns: Iterable[_Column]) -> list[str]:
    """What one method on one case has in each column."""
    texts = []
    for column in columns:
        value = trials.band(column.measure)[column.quantile]
        texts.append(in_column(column.measure, value))
    return texts


def _failure_count(trials: Trials) -> str:
    """The number of failed trials, or a blank if there are none."""
    count = trials.failures()
    return str(count) if count else ""


def _text(rows: Sequence[Row], header: Sequence[str]) -> str:
    """Aligned text, with a line for each case and method."""
    cells = grouped(rows)
    key_columns = ["nodes", "rhs", *View().varying(cells)]
    columns = _columns(cells, summarised(rows, header))

    table = [[*key_columns, "method", "n", *columns, "failed"]]
    for trials in cells:
        row = trials.first
        keys = [row.cell(name) for name in key_columns]
        values = _values(trials, columns.values())
        table.append([*keys, heading(row.method), str(row.n), *values, _failure_count(trials)])
    return aligned(table, left=len(key_columns) + 1)


def _csv(rows: Sequence[Row], header: Sequence[str]) -> str:
    return as_csv(quantile_table(rows, header))


def _json(rows: Sequence[Row], header: Sequence[str]) -> str:
    return as_json(records(quantile_table(rows, header)))


def _latex(rows: Sequence[Row], header: Sequence[str]) -> str:
    """For each problem, a table of ERR, RES and any times, and one for each other measure."""
    measures = summarised(rows, header)
    main_measures = [name for name in measures if name in (*ALWAYS, "seconds")]
    measures_by_table = [main_measures]
    measures_by_table += [[name] for name in measures if name not in main_measures]

    cells_by_title: dict[str, list[Trials]] = {}
    for trials in grouped(rows):
        cells_by_title.setdefault(_title(trials), []).append(trials)

    tables: list[str] = []
    for title, cells in cells_by_title.items():
        for its_measures in measures_by_table:
            caption = _caption(title, cells, its_measures, number=len(tables) + 1)
            tables.append(_latex_table(cells, its_measures, caption))
    return latex.joined_floats(tables, "")


def _title(trials: Trials) -> str:
    """The problem and its settings in words. Cases with the same title share a table."""
    row = trials.first
    phrases = [f"Problem {row.nodes}/{row.rhs}", *unusual(row)]
    if len(trials.rows) > 1:
        phrases.append(f"over {len(trials.rows)} trials")
    return ", ".join(phrases)


def _caption(
    title: str, cells: Sequence[Trials], measures: Sequence[str], number: int
) -> latex.Caption:
    rows = [row for trials in cells for row in trials.rows]
    sentences = [title, *remarks.in_caption(rows)]
    if "seconds" in measures:
        sentences += remarks.unequal_times(rows)
    label = latex.slug("summary", rows[0].nodes, rows[0].rhs, number)
    return latex.Caption(". ".join(sentences) + ".", label)


def _latex_table(cells: Sequence[Trials], measures: Sequence[str], caption: latex.Caption) -> str:
    """One table, with a line for each n under each method's name."""
    columns = _columns(cells, measures)
    lines_by_method: dict[str, list[list[str]]] = {}
    for trials in cells:
        marks = latex.DOUBLE_DAGGER if trials.has_no_digit else ""
        line = [latex.number(str(trials.first.n))]
        line += [latex.number(value, marks=marks) for value in _values(trials, columns.values())]
        line.append(latex.number(_failure_count(trials)))
        lines_by_method.setdefault(heading(trials.first.method), []).append(line)
    return latex.grouped_table(lines_by_method, ["n", *columns, "failed"], caption)


def _ranking(rows: Sequence[Row], header: Sequence[str]) -> str:
    """A line for each method on how it compares with the best, in a block for each task."""
    # A method's worst case is named by whichever settings tell the cases apart.
    settings = View().varying(grouped(rows))
    legend = _RANKING_LEGEND
    if any(row.trial for row in rows):
        settings.append("trial")
        # The rows are those of one sweep, which has one seed.
        legend += _HOW_TO_RERUN.format(seed=rows[0].seed)

    rows_by_task: dict[Task, list[Row]] = {}
    for row in rows:
        rows_by_task.setdefault(task_of(row), []).append(row)

    blocks = [_task_ranking(task, its_rows, settings) for task, its_rows in rows_by_task.items()]
    return "\n".join([legend, *blocks])


def _task_ranking(task: Task, rows: Sequence[Row], settings: Sequence[str]) -> str:
    """The ranking of the methods that were given one task."""
    kind = "downdate" if task.removes else "method"
    standings = [[kind, "problems", "failed", "best", "median", "worst"]]
    worst_cases = ["worst case"]
    for method, its_ratios in ratios(rows, "err", lambda row: row.method).items():
        standing, worst_case = _standing(its_ratios, settings)
        standings.append([heading(method), *standing])
        worst_cases.append(worst_case)

    # The numbers are aligned first, so that the cases' names can stand flush left after them.
    aligned_standings = aligned(standings).splitlines()
    return aligned(zip(aligned_standings, worst_cases, strict=True), left=2)


def _standing(its_ratios: Sequence[Ratio], settings: Sequence[str]) -> tuple[list[str], str]:
    """One method's numbers in the ranking, and the name of its worst case."""
    solved = [ratio for ratio in its_ratios if not ratio.row.has_failed]
    if solved:
        worst = max(solved, key=lambda ratio: ratio.value)
        worst_value = worst.value
        worst_case = remarks.case_name(worst.row, settings)
    else:
        worst_value = math.nan
        worst_case = ""

    values = [ratio.value for ratio in its_ratios]
    problems = len(its_ratios)
    failed = problems - len(solved)
    best = values.count(1)
    median = quantiles(values)[_MEDIAN]
    numbers = [str(problems), str(failed), str(best), printed(median), printed(worst_value)]
    return numbers, worst_case


# Each takes the rows, and the names of their columns.
SUMMARY_FORMATS: dict[str, Callable[[Sequence[Row], Sequence[str]], str]] = {
    "table": _text,
    "csv": _csv,
    "json": _json,
    "latex": _latex,
    "ranking": _ranking,
}
