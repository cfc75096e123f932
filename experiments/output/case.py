"""What `interp case` prints, as text, CSV, JSON or LaTeX.

It has each method's errors and, on request, the coefficients, or the profiles of `--explain`, which
split a method's ERR among its source lines.
"""

import math
from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import NamedTuple

from ..exact.condition import Condition
from ..problems.cases import DEFAULTS, Case
from ..scoring.measures import ALWAYS, measure_named
from ..scoring.methods import heading
from ..scoring.profiles import Profile, Share
from ..scoring.rows import OPTIONAL, SETTINGS, Published, Row, to_table
from ..scoring.statistics import grouped
from . import latex, remarks
from .profiles import LEGEND, profile_note, profile_text
from .tables import latex_cells
from .text import FAILED, PrintableTable, aligned, as_csv, as_json, in_column, printed, records
from .view import unusual


class CaseReport(NamedTuple):
    """All that is printed about one case. `vectors` and `profiles` are empty unless asked for."""

    case: Case
    rows: list[Row]
    condition: Condition
    inherited: float  # the ERR that rounding the inputs alone causes
    vectors: dict[str, list[float | str]]
    published: Published
    profiles: dict[str, Profile]


def _title(report: CaseReport) -> list[str]:
    """The heading: the case, its condition number, and the ERR from rounding the inputs."""
    case = report.case
    settings = []
    for name in SETTINGS:
        value = getattr(case, name)
        if name not in OPTIONAL or value != DEFAULTS[name]:
            settings.append(f"{name} {value}")
    settings += _trial_and_seed(case)

    lines = [
        f"{case} ({', '.join(settings)})",
        f"condition number {_condition_text(report.condition)}",
    ]
    if case.reference == "exact":
        lines.append(f"ERR from rounding the inputs alone {printed(report.inherited)}")
    return lines


def _trial_and_seed(case: Case) -> list[str]:
    """The words that tell a perturbed trial from the case itself, which needs none."""
    if not case.trial:
        return []
    return [f"trial {case.trial}", f"seed {case.seed}"]


def _condition_text(condition: Condition) -> str:
    """A condition number. One that was not computed in full has fewer digits, and says so."""
    if condition.kind == "computed":
        return condition.text(4)
    return f"{condition.text(2)} ({condition.kind})"


def _text(reports: Sequence[CaseReport]) -> str:
    return "\n".join(_report_text(report) for report in reports)


def _report_text(report: CaseReport) -> str:
    """One case as text, with a blank line between its sections."""
    title = "\n".join(_title(report)) + "\n"
    sections = [title, aligned(_measure_table(report))]

    failed_rows = [row for row in report.rows if row.has_failed]
    if failed_rows:
        reasons = [f"{FAILED} {heading(row.method)}: {row.note}\n" for row in failed_rows]
        sections.append("".join(reasons))
    if report.vectors:
        sections.append(aligned(_vector_table(report)))
    if any(profile.shares for profile in report.profiles.values()):
        sections.append(LEGEND)
    for method, profile in report.profiles.items():
        sections.append(profile_text(heading(method), profile))
    return "\n".join(sections)


def _measure_table(report: CaseReport) -> PrintableTable:
    """A line for each method, with each measure followed by any published value of it."""
    rows = report.rows
    methods = [heading(row.method) for row in rows]
    columns = [["method", *methods]]
    for name in rows[0].measures:
        values = [in_column(name, row.cell(name)) for row in rows]
        columns.append([str(measure_named(name)), *values])

        published = [report.published(row, name) or "" for row in rows]
        if any(published):
            columns.append(["published", *published])
    return zip(*columns, strict=True)


def _vector_table(report: CaseReport) -> PrintableTable:
    """A line for each index k. A downdate's vector is shorter, and so ends in a blank."""
    indices = range(report.case.n + 1)
    lines = zip_longest(indices, *report.vectors.values(), fillvalue="")
    return [("k", *report.vectors), *lines]


def _records(report: CaseReport, among: Sequence[CaseReport]) -> list[dict[str, object]]:
    """A record for each row of a report, with the same keys as those of the reports `among`."""
    first_rows = [other.rows[0] for other in among]
    header = to_table(first_rows)[0]
    row_records = records(to_table(report.rows, header))

    for row, record in zip(report.rows, row_records, strict=True):
        for name in ALWAYS:
            record[f"published_{name}"] = report.published(row, name)
        record["condition"] = _condition_value(report.condition)
        record["condition_kind"] = report.condition.kind
        record["rounding_err"] = report.inherited
    return row_records


def _condition_value(condition: Condition) -> float | str:
    """A condition number as a float, or as text if it is past the range of floats."""
    text = condition.text()
    value = float(text)
    return value if math.isfinite(value) else text


def _csv(reports: Sequence[CaseReport]) -> str:
    """CSV holds one table: the vectors or the profiles if they were asked for, or else the rows."""
    if reports[0].vectors or reports[0].profiles:
        return as_csv(_stacked_details(reports))

    all_records = [record for report in reports for record in _records(report, among=reports)]
    header = list(all_records[0])
    lines = [list(record.values()) for record in all_records]
    return as_csv([header, *lines])


def _stacked_details(reports: Sequence[CaseReport]) -> PrintableTable:
    """All the reports' vectors or profiles in one table, after columns that name the report."""
    key_columns = ["rhs"]
    if len({report.case.removed for report in reports}) > 1:
        key_columns.append("removed")

    body = []
    for report in reports:
        details = _vector_table(report) if report.vectors else _profile_table(report)
        header, *lines = details
        keys = [report.rows[0].cell(name) for name in key_columns]
        body += [[*keys, *line] for line in lines]
    return [[*key_columns, *header], *body]


def _profile_table(report: CaseReport) -> PrintableTable:
    """A header, and a line for each source line of each method."""
    table: list[Sequence[object]] = [("method", *Share._fields)]
    for method, profile in report.profiles.items():
        table += [(method, *share) for share in profile.shares]
    return table


def _json(reports: Sequence[CaseReport]) -> str:
    """A list of the rows' records; or, with vectors, a list of each report's rows and vectors."""
    entries: list[dict[str, object]] = []
    for report in reports:
        row_records = _records(report, among=reports)
        # A report has a profile for each row, or none at all.
        for record, profile in zip(row_records, report.profiles.values(), strict=False):
            record["lines"] = [share._asdict() for share in profile.shares]
            record["lines_note"] = profile_note(profile)

        if reports[0].vectors:
            entries.append({"results": row_records, "vectors": report.vectors})
        else:
            entries += row_records
    return as_json(entries)


def _latex(reports: Sequence[CaseReport]) -> str:
    return "".join(_report_latex(report) for report in reports)


def _report_latex(report: CaseReport) -> str:
    """One case as a table with a line for each method."""
    rows = report.rows
    first = rows[0]
    measures = list(first.measures)
    cells = latex_cells(grouped(rows), measures, bold="largest")
    lines = {heading(row.method): line for row, line in zip(rows, cells, strict=True)}
    columns = [str(measure_named(name)) for name in measures]

    text = "; ".join([*_title(report), *remarks.in_caption(rows)]) + "."
    settings = [*unusual(first), *_trial_and_seed(report.case)]
    label = latex.slug("case", first.nodes, first.rhs, first.n, *settings)
    return latex.case_table(lines, columns, latex.Caption(text, label))


CASE_FORMATS: dict[str, Callable[[Sequence[CaseReport]], str]] = {
    "table": _text,
    "csv": _csv,
    "json": _json,
    "latex": _latex,
}
