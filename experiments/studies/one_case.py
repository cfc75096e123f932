"""What `interp case` prints."""

import math
from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

import mpmath

from ..output import latex
from ..output.numbers import FAILED, printed
from ..output.text import aligned, as_csv, as_json
from ..problems.cases import MAX_N, Case, Data
from ..problems.precision import Number
from ..reading.points import Points
from ..scoring import condition
from ..scoring.experiment import Experiment
from ..scoring.methods import Method, heading
from ..scoring.rows import METRICS, SETTINGS, Published, Row

Columns = dict[str, list[Any]]


class CaseReport(NamedTuple):
    """A case's rows, its condition number, and its vectors if they were asked for."""

    case: Case
    rows: list[Row]
    condition: Number
    vectors: Columns
    published: Published

    @property
    def title(self) -> str:
        """The case and its settings."""
        settings = ", ".join(f"{name} {getattr(self.case, name)}" for name in SETTINGS)
        return f"{self.case} ({settings})"


def data_cases(points: Points, domain: tuple[float, float], **settings: Any) -> list[Case]:
    """One case for each value column."""
    n = len(points.x) - 1
    if not 1 <= n <= MAX_N:
        raise ValueError(f"the comparison takes 2 to {MAX_N + 1} points, and the file has {n + 1}")
    cases = []
    for name, values in points.columns.items():
        x, f = zip(*sorted(zip(points.x, values, strict=True)), strict=True)
        cases.append(Case("data", name, n, data=Data(x, f, domain), **settings))
    return cases


def case_reports(
    cases: Sequence[Case], methods: Sequence[Method], with_vectors: bool, published: Published
) -> list[CaseReport]:
    """Run cases that differ in their values only, and so share a condition number."""
    experiments, first = list(map(Experiment, cases)), cases[0]
    try:
        _ = experiments[0].problem
    except ValueError as error:
        raise ValueError(
            f"{first} cannot be posed at precision {first.precision}: {error}"
        ) from None
    number = condition.condition_number(first)
    return [
        CaseReport(
            each.case,
            [each.row(method) for method in methods],
            number,
            _vectors(each, methods) if with_vectors else {},
            published,
        )
        for each in experiments
    ]


def _vectors(experiment: Experiment, methods: Sequence[Method]) -> Columns:
    working, reference = experiment.case.working, experiment.reference
    vectors = {"node": experiment.problem.x, "value": experiment.problem.f}
    vectors["reference"] = working.rounded(reference.coef)
    if any(method.is_downdate for method in methods):
        vectors["reference-deleted"] = working.rounded(reference.deleted)
    columns = {name: vector.tolist() for name, vector in vectors.items()}
    for method in methods:
        name = f"{method.name} (solver)" if method.name in columns else method.name
        try:
            columns[name] = experiment.coefficients(method).tolist()
        except ValueError:
            columns[name] = [math.nan] * (experiment.case.n + 1 - method.is_downdate)
    digits = mpmath.libmp.repr_dps(working.bits)
    return {
        name: [v if isinstance(v, float) else mpmath.nstr(v, digits) for v in column]
        for name, column in columns.items()
    }


def _vector_table(report: CaseReport) -> list[Sequence[Any]]:
    lines = zip_longest(range(report.case.n + 1), *report.vectors.values(), fillvalue="")
    return [("k", *report.vectors), *lines]


def _condition(report: CaseReport, digits: int) -> str:
    return str(mpmath.nstr(report.condition, digits, max_fixed=1)).replace("e+", "e")


def _records(reports: Sequence[CaseReport]) -> list[dict[str, Any]]:
    records = []
    for report in reports:
        text = _condition(report, condition.DIGITS)
        number = float(text) if math.isfinite(float(text)) else text
        for row in report.rows:
            published = {f"published_{m}": report.published(row, m) for m in METRICS}
            records.append(row._asdict() | published | {"condition": number})
    return records


def _text(report: CaseReport) -> str:
    has_published = any(report.published(row, "err") for row in report.rows)
    table = [["method"]] + [[heading(row.method)] for row in report.rows]
    for metric in METRICS:
        table[0] += [metric.upper(), "published"][: 1 + has_published]
        for line, row in zip(table[1:], report.rows, strict=True):
            cells = [printed(getattr(row, metric)), report.published(row, metric) or ""]
            line += cells[: 1 + has_published]
    notes = [f"{FAILED} {heading(row.method)}: {row.note}\n" for row in report.rows if row.note]
    parts = [f"{report.title}\ncondition number {_condition(report, 4)}\n", aligned(table)]
    parts += ["".join(notes), aligned(_vector_table(report)) if report.vectors else ""]
    return "\n".join(filter(None, parts))


def _csv(reports: Sequence[CaseReport]) -> str:
    if reports[0].vectors:
        tables = {report.case.rhs: _vector_table(report) for report in reports}
        header = ("rhs", *tables[reports[0].case.rhs][0])
        return as_csv([header, *((rhs, *line) for rhs, t in tables.items() for line in t[1:])])
    records = _records(reports)
    return as_csv([list(records[0]), *(list(record.values()) for record in records)])


def _json(reports: Sequence[CaseReport]) -> str:
    if reports[0].vectors:
        return as_json([{"results": _records([r]), "vectors": r.vectors} for r in reports])
    return as_json(_records(reports))


def _latex(reports: Sequence[CaseReport]) -> str:
    if reports[0].vectors:
        raise ValueError("--coefficients has no LaTeX form; choose another --format")
    return "".join(
        latex.table({r.case.n: r.rows}, f"{r.title}; condition number {_condition(r, 4)}.")
        for r in reports
    )


CASE_FORMATS: dict[str, Callable[[Sequence[CaseReport]], str]] = {
    "table": lambda reports: "\n".join(map(_text, reports)),
    "csv": _csv,
    "json": _json,
    "latex": _latex,
}
