"""What `interp sweep` prints."""

import math
from collections.abc import Callable, Sequence

from ..scoring.measures import measure_named
from ..scoring.methods import heading, task_of
from ..scoring.ranking import Ratio, ratios
from ..scoring.rows import Row
from ..scoring.statistics import QUANTILES, Trials, grouped, quantile_table, quantiles, summarised
from . import latex, remarks
from .text import aligned, as_csv, as_json, in_column, printed, records
from .view import View, unusual

Columns = Sequence[tuple[str, int]]  # each is a measure's name, and an index into QUANTILES
_RANKING_LEGEND = (
    "Each method's ERR over the least ERR on the same problem, with values below 1 counted as 1:\n"
    "how often that ratio is 1 (best), its median with failures ranked last, and the worst ratio\n"
    "among the problems that did not fail.\n"
)


def _columns(cells: Sequence[Trials], names: Sequence[str]) -> dict[str, tuple[str, int]]:
    """The columns to print, by heading: three quantiles of a measure, or one value if no trials."""
    if max(len(trials.rows) for trials in cells) == 1:
        return {str(measure_named(name)): (name, 1) for name in names}
    columns = {
        f"{measure_named(name)} {share:.0%}": (name, i)
        for name in names
        if name != "seconds"
        for i, share in enumerate(QUANTILES.values())
    }
    return columns | {name: (name, 1) for name in names if name == "seconds"}


def _numbers(trials: Trials, columns: Columns) -> list[str]:
    values = (in_column(name, trials.band(name)[i]) for name, i in columns)
    return [str(trials.first.n), *values, str(trials.failures() or "")]


def _table(rows: Sequence[Row], header: Sequence[str]) -> str:
    cells = grouped(rows)
    keys = ["nodes", "rhs", *View().varying(cells)]
    columns = _columns(cells, summarised(rows, header))
    table, shown = [[*keys, "method", "n", *columns, "failed"]], list(columns.values())
    for each in cells:
        table.append(
            [*map(each.first.cell, keys), heading(each.first.method), *_numbers(each, shown)]
        )
    return aligned(table, len(keys) + 1)


def _latex(rows: Sequence[Row], header: Sequence[str]) -> str:
    """For each problem, a table of ERR and RES, and one for each other measure."""
    problems, names, tables = dict[str, list[Trials]](), summarised(rows, header), list[str]()
    for trials in grouped(rows):
        parts = [f"Problem {trials.first.nodes}/{trials.first.rhs}", *unusual(trials.first)]
        if len(trials.rows) > 1:
            parts.append(f"over {len(trials.rows)} trials")
        problems.setdefault(", ".join(parts), []).append(trials)
    more = [[name] for name in names[2:] if name != "seconds"]
    for title, cells in problems.items():
        its_rows = [row for trials in cells for row in trials.rows]
        for some in ([name for name in names if [name] not in more], *more):
            columns, groups = _columns(cells, some), dict[str, list[list[str]]]()
            for each in cells:
                n, *values, failed = _numbers(each, list(columns.values()))
                marks = latex.DOUBLE_DAGGER * each.has_no_digit
                marked = (latex.number(value, marks=marks) for value in values)
                line = [latex.number(n), *marked, latex.number(failed)]
                groups.setdefault(heading(each.first.method), []).append(line)
            notes = remarks.in_caption(its_rows)
            notes += remarks.unequal_times(its_rows if "seconds" in some else ())
            label = latex.slug("summary", *cells[0].first[:2], len(tables) + 1)
            caption = latex.Caption(". ".join([title, *notes]) + ".", label)
            tables.append(latex.grouped_table(groups, ["n", *columns, "failed"], caption))
    return latex.joined_floats(tables, "")


def _ranking(rows: Sequence[Row], header: Sequence[str]) -> str:
    """A line for each method on how it compares with the best, in a block for each task."""
    settings = View().varying(grouped(rows))
    settings += [name for name in ("trial", "seed") if len({row.cell(name) for row in rows}) > 1]
    blocks = []
    for task in dict.fromkeys(map(task_of, rows)):
        found = ratios((r for r in rows if task_of(r) == task), "err", lambda row: row.method)
        first = "downdate" if task.removes else "method"
        table = [[first, "problems", "failed", "best", "median", "worst", "worst case"]]
        table += [[heading(name), *_standing(each, settings)] for name, each in found.items()]
        numbers = aligned(line[:-1] for line in table).splitlines()
        blocks.append(aligned(zip(numbers, (line[-1] for line in table), strict=True), left=2))
    return "\n".join([_RANKING_LEGEND, *blocks])


def _standing(found: Sequence[Ratio], settings: Sequence[str]) -> list[str]:
    """One method's cells in the ranking. `settings` are those that tell its cases apart."""
    values, solved = [each.value for each in found], [e for e in found if not e.row.has_failed]
    worst = max(solved, key=lambda each: each.value, default=None)
    return [
        *map(str, (len(found), len(found) - len(solved), values.count(1))),
        printed(quantiles(values)[1]),
        printed(worst.value if worst else math.nan),
        remarks.case_name(worst.row, settings) if worst else "",
    ]


# Each takes the rows, and the names of their columns.
SUMMARY_FORMATS: dict[str, Callable[[Sequence[Row], Sequence[str]], str]] = {
    "table": _table,
    "csv": lambda *results: as_csv(quantile_table(*results)),
    "json": lambda *results: as_json(records(quantile_table(*results))),
    "latex": _latex,
    "ranking": _ranking,
}
