"""What `interp case` prints, as text, CSV, JSON or LaTeX.

It has each method's errors and, on request, the coefficients, or the profiles of `--explain`, which
split a method's ERR among its source lines.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import zip_longest
from typing import NamedTuple

from ..exact.condition import Condition
from ..problems.cases import DEFAULTS, Case
from ..scoring.measures import ALWAYS, measure_named
from ..scoring.methods import heading
from ..scoring.profiles import NO_RESCALING, Profile, Share
from ..scoring.rows import OPTIONAL, SETTINGS, Published, Row, to_table
from ..scoring.statistics import grouped
from . import latex, remarks
from .tables import latex_cells
from .text import FAILED, PrintableTable, aligned, as_csv, as_json, in_column, printed, records
from .view import unusual

_OTHER_ARITHMETIC = "On traced numbers, NumPy sums from left to right, and keeps one precision"
_LEGEND = (
    "Below, ERR is against the exact answer to the inputs as the method got them: `alone` with\n"
    "only that line's rounding errors, and `without` with all the others. * marks the worst line.\n"
)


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
    case, condition = report.case, report.condition
    names = [s for s in SETTINGS if s not in OPTIONAL or getattr(case, s) != DEFAULTS[s]]
    is_computed = condition.kind == "computed"
    number = condition.text(4) if is_computed else f"{condition.text(2)} ({condition.kind})"
    settings = ", ".join(f"{name} {getattr(case, name)}" for name in names)
    lines = [f"{case} ({settings})", f"condition number {number}"]
    if case.reference == "exact":
        lines.append(f"ERR from rounding the inputs alone {printed(report.inherited)}")
    return lines


def profile_note(profile: Profile) -> str:
    """Why a profile is missing, or a caution if tracing has changed the method's ERR."""
    if profile.failure or printed(profile.traced_err) == printed(profile.plain_err):
        return profile.failure
    plain = "fails" if math.isnan(profile.plain_err) else f"has {printed(profile.plain_err)}"
    cause = NO_RESCALING if profile.is_listing else _OTHER_ARITHMETIC
    traced = printed(profile.traced_err)
    return f"the traced run has an ERR of {traced}, but the plain run {plain}. {cause}"


def _profile_text(name: str, profile: Profile) -> str:
    if profile.failure:
        return f"{name} has no profile: {profile.failure}.\n"
    numbers = [["", "line", "operations", "alone", "without"]]
    for share in profile.shares:
        mark, counts = "*" * (share is profile.worst), [share.line, share.operations]
        texts = [str(count) if share.line else "" for count in counts]
        numbers.append([mark, *texts, printed(share.alone), printed(share.without)])
    sources = ["source", *(share.source for share in profile.shares)]
    lines = [f"{name} ({profile.function}): ERR {printed(profile.traced_err)}"]
    lines += map("{}  {}".format, aligned(numbers).splitlines(), sources)
    if note := profile_note(profile):
        lines.append(f"Note: {note}.")
    return "\n".join(lines) + "\n"


def _profiles_text(profiles: Mapping[str, Profile]) -> str:
    """A table for each method, after a sentence on what the columns mean."""
    tables = [_profile_text(heading(name), profile) for name, profile in profiles.items()]
    has_any = any(profile.shares for profile in profiles.values())
    return "\n".join([_LEGEND, *tables] if has_any else tables)


def _vector_table(report: CaseReport) -> PrintableTable:
    lines = zip_longest(range(report.case.n + 1), *report.vectors.values(), fillvalue="")
    return [("k", *report.vectors), *lines]


def _text(report: CaseReport) -> str:
    rows = report.rows
    columns = [["method", *(heading(row.method) for row in rows)]]
    for name in rows[0].measures:
        columns.append([str(measure_named(name)), *(in_column(name, r.cell(name)) for r in rows)])
        if any(published := [report.published(row, name) or "" for row in rows]):
            columns.append(["published", *published])
    notes = [f"{FAILED} {heading(row.method)}: {row.note}\n" for row in rows if row.has_failed]
    parts = ["\n".join([*_title(report), ""]), aligned(zip(*columns, strict=True)), "".join(notes)]
    parts += [aligned(_vector_table(report)) if report.vectors else ""]
    return "\n".join(filter(None, [*parts, _profiles_text(report.profiles)]))


def _profile_table(report: CaseReport) -> PrintableTable:
    lines = ([name, *share] for name, each in report.profiles.items() for share in each.shares)
    return [("method", *Share._fields), *lines]


def _records(report: CaseReport, among: Sequence[CaseReport]) -> list[dict[str, object]]:
    header, text = to_table([each.rows[0] for each in among])[0], report.condition.text()
    shared = {
        "condition": float(text) if math.isfinite(float(text)) else text,
        "condition_kind": report.condition.kind,
        "rounding_err": report.inherited,
    }
    return [
        record | {f"published_{name}": report.published(row, name) for name in ALWAYS} | shared
        for row, record in zip(report.rows, records(to_table(report.rows, header)), strict=True)
    ]


def _csv(reports: Sequence[CaseReport]) -> str:
    if not (reports[0].vectors or reports[0].profiles):
        found = [record for report in reports for record in _records(report, reports)]
        return as_csv([list(found[0]), *(list(record.values()) for record in found)])
    keys = ["rhs", "removed"] if len({r.case.removed for r in reports}) > 1 else ["rhs"]
    table = []
    for report in reports:
        header, *lines = _vector_table(report) if report.vectors else _profile_table(report)
        table += [[*map(report.rows[0].cell, keys), *line] for line in lines]
    return as_csv([[*keys, *header], *table])


def _json(reports: Sequence[CaseReport]) -> str:
    found = [_records(report, reports) for report in reports]
    for report, its_records in zip(reports, found, strict=True):
        for record, profile in zip(its_records, report.profiles.values(), strict=False):
            record["lines"] = [share._asdict() for share in profile.shares]
            record["lines_note"] = profile_note(profile)
    if reports[0].vectors:
        pairs = zip(found, reports, strict=True)
        return as_json([{"results": results, "vectors": r.vectors} for results, r in pairs])
    return as_json([record for its_records in found for record in its_records])


def _latex(reports: Sequence[CaseReport]) -> str:
    tables = []
    for report in reports:
        rows, names = report.rows, list(report.rows[0].measures)
        cells = latex_cells(grouped(rows), names, "largest")
        lines = {heading(row.method): line for row, line in zip(rows, cells, strict=True)}
        text = "; ".join([*_title(report), *remarks.in_caption(rows)]) + "."
        caption = latex.Caption(text, latex.slug("case", *rows[0][:3], *unusual(rows[0])))
        tables.append(latex.case_table(lines, [str(measure_named(m)) for m in names], caption))
    return "".join(tables)


CASE_FORMATS: dict[str, Callable[[Sequence[CaseReport]], str]] = {
    "table": lambda reports: "\n".join(map(_text, reports)),
    "csv": _csv,
    "json": _json,
    "latex": _latex,
}
