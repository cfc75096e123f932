"""What `interp case` prints."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import zip_longest
from typing import Any, NamedTuple

import mpmath

from ..output import latex
from ..output.numbers import FAILED, printed
from ..output.text import aligned, as_csv, as_json
from ..problems.cases import DEFAULTS, Case
from ..scoring import condition
from ..scoring.experiment import Experiment
from ..scoring.methods import Method, heading
from ..scoring.rows import METRICS, SETTINGS, Published, Row, to_table

Columns = dict[str, list[Any]]


class CaseReport(NamedTuple):
    """A case's rows, what bounds them, and its vectors if they were asked for."""

    case: Case
    rows: list[Row]
    condition: condition.Condition
    rounding_err: float
    vectors: Columns
    published: Published

    @property
    def title(self) -> str:
        """The case and its settings."""
        names = [s for s in SETTINGS if s != "removed" or self.case.removed != DEFAULTS[s]]
        settings = ", ".join(f"{name} {getattr(self.case, name)}" for name in names)
        return f"{self.case} ({settings})"


def case_reports(
    cases: Sequence[Case], methods: Sequence[Method], with_vectors: bool, published: Published
) -> list[CaseReport]:
    """Run cases that differ in their values only, and so share a condition number."""
    experiments, first = list(map(Experiment, cases)), cases[0]
    try:
        _ = first.removed_place, *(each.problem for each in experiments)
    except ValueError as error:
        raise ValueError(
            f"{first} cannot be posed at precision {first.precision}: {error}"
        ) from None
    number = condition.condition_number(first)
    return [
        CaseReport(
            each.case,
            each.rows(methods),
            number,
            each.rounding_err(),
            _vectors(each, methods) if with_vectors else {},
            published,
        )
        for each in experiments
    ]


def _vectors(experiment: Experiment, methods: Sequence[Method]) -> Columns:
    case, answers = experiment.case, experiment.answers
    sources: dict[str, tuple[Callable[[], Any], bool]] = {
        "node": (lambda: experiment.problem.x, False),
        "value": (lambda: experiment.problem.f, False),
        "reference": (lambda: answers.coef, False),
    }
    if any(method.is_downdate for method in methods):
        sources["reference-deleted"] = lambda: answers.deleted, True
    for method in methods:
        name = f"{method.name} (solver)" if method.name in sources else method.name
        sources[name] = partial(experiment.coefficients, method), method.is_downdate
    columns = {}
    for name, (source, is_shorter) in sources.items():
        try:
            columns[name] = source().tolist()
        except ValueError:
            columns[name] = [math.nan] * (case.n + 1 - is_shorter)
    digits = mpmath.libmp.repr_dps(case.working.bits)
    return {
        name: [v if isinstance(v, float) else mpmath.nstr(v, digits) for v in column]
        for name, column in columns.items()
    }


def _vector_table(report: CaseReport) -> list[Sequence[Any]]:
    lines = zip_longest(range(report.case.n + 1), *report.vectors.values(), fillvalue="")
    return [("k", *report.vectors), *lines]


def _condition(report: CaseReport, digits: int) -> str:
    return str(mpmath.nstr(report.condition.value, digits, max_fixed=1)).replace("e+", "e")


def _bounds(report: CaseReport) -> list[str]:
    """The condition number, and the ERR that is no solver's fault."""
    kind = report.condition.kind
    number = _condition(report, 4) if kind == "computed" else f"{_condition(report, 2)} ({kind})"
    lines = [f"condition number {number}"]
    if report.case.reference == "exact":
        lines.append(f"ERR from rounding the inputs alone {printed(report.rounding_err)}")
    return lines


def _records(reports: Sequence[CaseReport]) -> list[dict[str, Any]]:
    records = []
    for report in reports:
        text = _condition(report, condition.DIGITS)
        number = float(text) if math.isfinite(float(text)) else text
        shared = {"condition": number, "condition_kind": report.condition.kind}
        shared["rounding_err"] = report.rounding_err
        header, *lines = to_table(report.rows)
        for row, line in zip(report.rows, lines, strict=True):
            published = {f"published_{m}": report.published(row, m) for m in METRICS}
            records.append(dict(zip(header, line, strict=True)) | published | shared)
    return records


def _text(report: CaseReport) -> str:
    has_published = any(report.published(row, "err") for row in report.rows)
    table = [["method"]] + [[heading(row.method)] for row in report.rows]
    for metric in METRICS:
        table[0] += [metric.upper(), "published"][: 1 + has_published]
        for line, row in zip(table[1:], report.rows, strict=True):
            cells = [printed(getattr(row, metric)), report.published(row, metric) or ""]
            line += cells[: 1 + has_published]
    notes = [
        f"{FAILED} {heading(row.method)}: {row.note}\n" for row in report.rows if row.has_failed
    ]
    parts = ["\n".join([report.title, *_bounds(report), ""]), aligned(table)]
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
        latex.case_table(r.rows, "; ".join([r.title, *_bounds(r)]) + ".") for r in reports
    )


CASE_FORMATS: dict[str, Callable[[Sequence[CaseReport]], str]] = {
    "table": lambda reports: "\n".join(map(_text, reports)),
    "csv": _csv,
    "json": _json,
    "latex": _latex,
}
