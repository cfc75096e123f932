"""Results as tables in the paper's layout: one for each problem and choice of settings."""

import math
from collections.abc import Mapping, Sequence
from functools import partial

from ..problems.cases import DEFAULTS
from ..scoring.input_rounding import dominated_by_inputs
from ..scoring.measures import ALWAYS, measure_named
from ..scoring.methods import DEFAULT_METHODS, task_of
from ..scoring.ranking import relative
from ..scoring.rows import Row
from ..scoring.statistics import Trials
from . import latex, remarks
from .formulas import check_for_latex, formulas_in, packages_for
from .text import as_csv, in_column
from .view import DataSeries, View, unusual

BOLD = {"largest": max, "smallest": min}
MOST_TABLES, MOST_METHODS = 500, 100
_PAPER_LINES = 12  # the most lines in the paper's own layout, which cannot continue on a new page
_TITLE = "Errors in units of roundoff, as in P.~Gonnet, arXiv:1003.4628."
_REPRINT_TITLE = "The twelve tables of P.~Gonnet, arXiv:1003.4628, recomputed."

Lines = Mapping[int, Mapping[DataSeries, Trials]]


def table_files(
    rows: Sequence[Row], view: View = View(), bold: str = "largest", is_reprint: bool = False
) -> dict[str, str]:
    """A CSV and a LaTeX file for each table, and one document of all, by their paths.

    A reprint of the paper's own tables leaves results with no correct digit unmarked, as it does.
    """
    for label in _math_labels(view):
        check_for_latex(label)
    cells, tables = view.cells(rows), dict[tuple[object, ...], list[Trials]]()
    keys = "nodes", "rhs", *view.varying(cells)
    for trials in cells:
        tables.setdefault(tuple(map(trials.first.cell, keys)), []).append(trials)
    if len(tables) > MOST_TABLES:
        raise ValueError(f"{len(tables)} tables are needed, and the limit is {MOST_TABLES}")
    files, texts = dict[str, str](), list[str]()
    for words, table in tables.items():
        series = view.all_series(table, MOST_METHODS)
        lines: dict[int, dict[DataSeries, Trials]] = {}
        for trials in sorted(table, key=lambda trials: trials.first.n):
            lines.setdefault(trials.first.n, {})[view.series_of(trials.first)] = trials
        stem = latex.slug(*words)
        while f"tables/{stem}.csv" in files:
            stem += f"_{len(texts) + 1}"
        texts.append(_latex(lines, series, view, bold, stem, not is_reprint))
        files[f"tables/{stem}.csv"] = _csv(lines, series, view)
        files[f"tables/{stem}.tex"] = texts[-1]
    title = _REPRINT_TITLE if is_reprint else _TITLE
    legend = f"Bold marks a row's {bold} values, DEL aside; a dash marks a breakdown."
    document = latex.document(texts, f"{title}\n{legend}", packages_for(_formulas(view)))
    return files | {"tables.tex": document}


def latex_cells(
    line: Sequence[Trials], columns: Sequence[str], bold: str, is_marked: bool = True
) -> list[list[str]]:
    """Each method's medians, the extreme one in bold, and with daggers as the captions explain."""
    cells: list[list[str]] = [[] for _ in line]
    is_mixed = len({trials.first.precision for trials in line}) > 1
    for column in columns:
        ranks = {
            i: _rank(trials, column, bold, is_mixed)
            for i, trials in enumerate(line)
            if task_of(trials.first).competes and not measure_named(column).of_case
        }
        chosen = BOLD[bold](ranks.values(), default=math.inf)
        for i, trials in enumerate(line):
            text = in_column(column, trials.median(column))
            marks = latex.DAGGER * _fails_in_part(trials, column)
            marks += latex.DOUBLE_DAGGER * (is_marked and trials.has_no_digit)
            cells[i].append(latex.number(text, ranks.get(i) == chosen < math.inf, marks))
    return cells


def _rank(trials: Trials, column: str, bold: str, has_mixed_precisions: bool) -> float:
    """The value that decides on bold. ∞ is never bold: a failure, or a "best" with no digit."""
    if trials.failures(column) or (bold == "smallest" and trials.has_no_digit):
        return math.inf
    median = trials.median(column)
    return relative(median, column, trials.first) if has_mixed_precisions else median


def _fails_in_part(trials: Trials, column: str) -> bool:
    return 0 < trials.failures(column) < len(trials.rows)


def _latex(
    lines: Lines, series: list[DataSeries], view: View, bold: str, label: str, is_marked: bool
) -> str:
    body = {}
    for n, line in lines.items():
        texts = latex_cells([*line.values()], view.measures, bold, is_marked)
        cells = dict(zip(line, texts, strict=True))
        body[n] = [cells.get(each, [""] * len(view.measures)) for each in series]
    layout = [each[:2] for each in series], tuple(view.measures), bold
    is_papers = layout == ([(name, "") for name in DEFAULT_METHODS], ALWAYS, "largest")
    is_papers &= len(lines) <= _PAPER_LINES
    problem, *settings = _subject(lines, view)
    if settings or not is_papers:
        settings.append(f"{bold} values in bold")
    caption = ". ".join([", ".join([problem, *settings]), *_cautions(lines, view, is_marked)]) + "."
    names = [each.label for each in series], [str(measure_named(m)) for m in view.measures]
    typeset = latex.wide_table if is_papers else latex.table
    return typeset(*names, body, latex.Caption(caption, label, _formulas(view)))


def _formulas(view: View) -> list[str]:
    """The parts of the view's labels that are LaTeX already."""
    return [formula for label in _math_labels(view) for formula in formulas_in(label)]


def _math_labels(view: View) -> list[str]:
    return list(view.labels.values()) if view.math_labels else []


def _subject(lines: Lines, view: View) -> list[str]:
    cells = [trials.rows for line in lines.values() for trials in line.values()]
    first, drawn = cells[0][0], [row for rows in cells for row in rows if row.is_drawn]
    fewest, most = min(map(len, cells)), max(map(len, cells))
    count = f"{fewest} to {most}" if fewest < most else most
    parts = [f"Problem {first.nodes}/{first.rhs}", *unusual(first, [view.compare])]
    if any(row.trial for row in drawn):
        parts.append(f"medians of {count} perturbed trials" if most > 1 else "nodes perturbed")
    elif most > 1:
        parts.append(f"medians of {count} runs")
    if (seeds := sorted({row.seed for row in drawn})) not in ([], [DEFAULTS["seed"]]):
        parts.append(f"seed {' and '.join(map(str, seeds))}")
    return parts


def _cautions(lines: Lines, view: View, is_marked: bool) -> list[str]:
    failed: dict[str, list[str]] = {}
    for n, line in lines.items():
        for series, trials in line.items():
            counts = {}
            for m in filter(partial(_fails_in_part, trials), view.measures):
                whose = "" if trials.failures(m) == trials.failures() else f"the measure {m} for "
                counts[whose + series.label] = trials.failures(m)
            for name, count in counts.items():
                failed.setdefault(name, []).append(
                    f"{count} of {len(trials.rows)} trials at n = {n}"
                )
    parts = [f"{latex.DAGGER} {name} failed {', '.join(texts)}" for name, texts in failed.items()]
    rows = [row for line in lines.values() for trials in line.values() for row in trials.rows]
    return [
        *parts,
        *remarks.in_caption([remarks.only_about(view.measures, r) for r in rows], view, is_marked),
        *remarks.input_rounding(dominated_by_inputs(rows), with_advice=False),
        *remarks.unequal_times(rows if "seconds" in view.measures else ()),
        *remarks.units(view),
    ]


def _csv(lines: Lines, series: Sequence[DataSeries], view: View) -> str:
    """The medians as CSV. A method that fails in only some trials gets a column of counts too."""
    columns: list[list[object]] = [["n", *lines]]
    for each in series:
        name, cells = "_".join(filter(None, each[:2])), [line.get(each) for line in lines.values()]
        for m in view.measures:
            columns.append(
                [f"{name}_{m}", *(in_column(m, t.median(m)) if t else "" for t in cells)]
            )
        if any(t and _fails_in_part(t, "err") for t in cells):
            columns.append([f"{name}_failures", *(t.failures() if t else "" for t in cells)])
    return as_csv(zip(*columns, strict=True))
