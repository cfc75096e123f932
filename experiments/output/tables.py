"""A sweep's results as CSV and LaTeX tables: one for each problem and choice of settings."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..scoring.measures import measure_named
from ..scoring.methods import task_of
from ..scoring.ranking import relative
from ..scoring.rows import Row
from ..scoring.statistics import Trials
from . import captions, latex
from .captions import TrialsByDegree, fails_in_part
from .formulas import check_for_latex, formulas_in, packages_for
from .latex_text import escaped
from .remarks import headings_in_units_of_u
from .text import as_csv, in_column
from .view import DataSeries, View

BOLD = {"largest": max, "smallest": min}  # how each choice of --bold picks its value
MOST_TABLES = 500
MOST_METHODS = 100
_PAPER = "P.~Gonnet, arXiv:1003.4628"


class SweepTable(NamedTuple):
    """One table, with a line for each degree n and a group of columns for each series."""

    stem: str  # the name of its files, and its label in LaTeX
    lines: TrialsByDegree
    series: list[DataSeries]
    view: View
    bold: str  # a key of BOLD

    @property
    def series_labels(self) -> list[str]:
        """The heading of each group of columns."""
        return [series.label for series in self.series]

    @property
    def measure_headings(self) -> list[str]:
        """The headings of the columns within a group."""
        return [str(measure_named(name)) for name in self.view.measures]

    def latex_lines(self) -> latex.Lines:
        """The numbers as LaTeX. A series that has no result at some n gets blank cells there."""
        blanks = [""] * len(self.view.measures)
        lines = {}
        for n, line in self.lines.items():
            cells = latex_cells(list(line.values()), self.view.measures, self.bold)
            cells_by_series = dict(zip(line, cells, strict=True))
            lines[n] = [cells_by_series.get(series, blanks) for series in self.series]
        return lines

    def caption(self, subject: Sequence[str]) -> latex.Caption:
        """A caption that opens with the phrases in `subject`, and goes on with any cautions."""
        sentences = [", ".join(subject), *captions.cautions(self.lines, self.view)]
        return latex.Caption(". ".join(sentences) + ".", self.stem, _formulas(self.view))


def fitted_latex(table: SweepTable) -> str:
    """A table as LaTeX that fits an article, however many lines and columns it has."""
    subject = [*captions.subject(table.lines, table.view), captions.meaning_of_bold(table.bold)]
    return latex.table(
        table.series_labels, table.measure_headings, table.latex_lines(), table.caption(subject)
    )


def table_files(
    rows: Sequence[Row],
    view: View = View(),
    bold: str = "largest",
    typeset: Callable[[SweepTable], str] = fitted_latex,
) -> dict[str, str]:
    """A CSV and a LaTeX file for each table, and one document of all, by their paths."""
    for label in _math_labels(view):
        check_for_latex(label)

    files = {}
    latex_tables = []
    for table in _split_into_tables(rows, view, bold):
        latex_table = typeset(table)
        files[f"tables/{table.stem}.csv"] = _csv(table)
        files[f"tables/{table.stem}.tex"] = latex_table
        latex_tables.append(latex_table)

    legend = f"Bold marks a row's {bold} values, DEL aside; a dash marks a breakdown."
    packages = packages_for(_formulas(view))
    files["tables.tex"] = latex.document(latex_tables, f"{_title(view)}\n{legend}", packages)
    return files


def _title(view: View) -> str:
    """The document's first sentence, which says which measures are in units of roundoff."""
    headings = headings_in_units_of_u(view)
    if not headings:
        return f"Tables in the style of {_PAPER}."

    subject = "Errors"
    if len(headings) < len(view.measures):
        subject = escaped(" and ".join(headings))
    return f"{subject} in units of roundoff, as in {_PAPER}."


def _split_into_tables(rows: Sequence[Row], view: View, bold: str) -> list[SweepTable]:
    """A table for each problem, and for each value of a setting that varies."""
    cells = view.cells(rows)
    key_columns = ["nodes", "rhs", *view.varying(cells)]
    cells_by_key: dict[tuple[object, ...], list[Trials]] = {}
    for trials in cells:
        key = tuple(trials.first.cell(column) for column in key_columns)
        cells_by_key.setdefault(key, []).append(trials)
    if len(cells_by_key) > MOST_TABLES:
        raise ValueError(f"{len(cells_by_key)} tables are needed, and the limit is {MOST_TABLES}")

    tables: dict[str, SweepTable] = {}
    for number, (key, its_cells) in enumerate(cells_by_key.items(), start=1):
        # Keys that differ only in letter case or punctuation would have the same stem.
        stem = latex.slug(*key)
        while stem in tables:
            stem += f"_{number}"
        series = view.all_series(its_cells, MOST_METHODS)
        tables[stem] = SweepTable(stem, _by_degree(its_cells, view), series, view, bold)
    return list(tables.values())


def _by_degree(cells: Sequence[Trials], view: View) -> TrialsByDegree:
    lines: dict[int, dict[DataSeries, Trials]] = {}
    for trials in sorted(cells, key=lambda trials: trials.first.n):
        line = lines.setdefault(trials.first.n, {})
        line[view.series_of(trials.first)] = trials
    return lines


def latex_cells(line: Sequence[Trials], measures: Sequence[str], bold: str) -> list[list[str]]:
    """Each method's medians, the extreme one in bold, and with daggers as the captions explain."""
    cells: list[list[str]] = [[] for _ in line]
    for measure in measures:
        bold_places = _bold_places(line, measure, bold)
        for place, trials in enumerate(line):
            text = in_column(measure, trials.median(measure))
            marks = _daggers(trials, measure)
            cells[place].append(latex.number(text, is_bold=place in bold_places, marks=marks))
    return cells


def _daggers(trials: Trials, measure: str) -> str:
    marks = ""
    if fails_in_part(trials, measure):
        marks += latex.DAGGER
    if trials.has_no_digit:
        marks += latex.DOUBLE_DAGGER
    return marks


def _bold_places(line: Sequence[Trials], measure: str, bold: str) -> list[int]:
    """The places in a line of the methods with the largest, or the smallest, value of a measure."""
    if measure_named(measure).of_case:  # such a measure is the same for every method
        return []

    has_mixed_precisions = len({trials.first.precision for trials in line}) > 1
    value_by_place = {
        place: _value_for_bold(trials, measure, bold, has_mixed_precisions)
        for place, trials in enumerate(line)
        if task_of(trials.first).competes
    }
    extreme = BOLD[bold](value_by_place.values(), default=math.inf)
    if extreme == math.inf:
        return []
    return [place for place, value in value_by_place.items() if value == extreme]


def _value_for_bold(trials: Trials, measure: str, bold: str, has_mixed_precisions: bool) -> float:
    """The value that decides which method is bold. It is infinite for one that must not be."""
    if trials.failures(measure):
        return math.inf
    # A result with no correct digit must not be presented as the best.
    if bold == "smallest" and trials.has_no_digit:
        return math.inf

    median = trials.median(measure)
    if has_mixed_precisions:  # each precision's values are in units of its own roundoff
        return relative(median, measure, trials.first)
    return median


def _math_labels(view: View) -> list[str]:
    """The labels in which $...$ is mathematics."""
    return list(view.labels.values()) if view.math_labels else []


def _formulas(view: View) -> list[str]:
    """The parts of the view's labels that are LaTeX already."""
    return [formula for label in _math_labels(view) for formula in formulas_in(label)]


def _csv(table: SweepTable) -> str:
    """The medians as CSV. A method that fails in only some trials gets a column of counts too."""
    columns: list[Sequence[object]] = [["n", *table.lines]]
    for series in table.series:
        name = f"{series.method}_{series.variant}" if series.variant else series.method
        # A cell is None at a degree where the series has no result.
        cells = [line.get(series) for line in table.lines.values()]

        for measure in table.view.measures:
            medians = [_median_text(trials, measure) for trials in cells]
            columns.append([f"{name}_{measure}", *medians])
        if any(fails_in_part(trials, "err") for trials in cells if trials is not None):
            counts = ["" if trials is None else trials.failures() for trials in cells]
            columns.append([f"{name}_failures", *counts])
    return as_csv(zip(*columns, strict=True))


def _median_text(trials: Trials | None, measure: str) -> str:
    if trials is None:
        return ""
    return in_column(measure, trials.median(measure))
