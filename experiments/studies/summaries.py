"""What `interp sweep` prints."""

from collections.abc import Callable, Hashable, Mapping
from typing import TYPE_CHECKING, Any

from ..output import latex
from ..output.numbers import printed
from ..output.text import aligned, as_csv, as_json
from ..problems.cases import DEFAULTS
from ..scoring.methods import heading
from ..scoring.rows import METRICS, SETTINGS
from ..scoring.statistics import QUANTILES

if TYPE_CHECKING:
    from pandas import DataFrame

_MOST_NOTES = 12


def notes(results: "DataFrame") -> list[str]:
    """Why rows failed, and any other remark on them: each once, with its count."""
    counts = results[results["note"] != ""].value_counts(["method", "note"], sort=False)
    lines = [
        f"{heading(method)}, {count} row{'s' * (count > 1)}: {note}"
        for (method, note), count in zip(counts.index.tolist(), counts.tolist(), strict=True)
    ]
    more = len(lines) - _MOST_NOTES
    return lines[:_MOST_NOTES] + [f"and {more} more, in the column note"] * (more > 0)


def _quantiles(summary: "DataFrame") -> dict[str, str]:
    """The headings of the columns to show; without trials there is no band."""
    if summary["trials"].max() == 1:
        return {f"{metric}_median": metric.upper() for metric in METRICS}
    return {f"{m}_{name}": f"{m.upper()} {q:.0%}" for m in METRICS for name, q in QUANTILES.items()}


def _numbers(line: Mapping[Hashable, Any], columns: Mapping[str, str]) -> list[str]:
    return [str(line["n"]), *(printed(line[name]) for name in columns), str(line["failures"] or "")]


def _table(summary: "DataFrame") -> str:
    keys = ["nodes", "rhs", *(s for s in SETTINGS if s in summary and summary[s].nunique() > 1)]
    columns = _quantiles(summary)
    table = [[*keys, "method", "n", *columns.values(), "failed"]]
    for line in summary.to_dict("records"):
        table.append(
            [*(line[key] for key in keys), heading(line["method"]), *_numbers(line, columns)]
        )
    return aligned(table, len(keys) + 1)


def _latex(summary: "DataFrame") -> str:
    columns = _quantiles(summary)
    tables: dict[str, dict[str, list[list[str]]]] = {}
    for line in summary.to_dict("records"):
        parts = [f"Problem {line['nodes']}/{line['rhs']}"]
        parts += [f"{s} {line[s]}" for s in SETTINGS if line.get(s, DEFAULTS[s]) != DEFAULTS[s]]
        parts += [f"over {line['trials']} trials"] * (line["trials"] > 1)
        groups = tables.setdefault(", ".join(parts) + ".", {})
        groups.setdefault(heading(line["method"]), []).append(_numbers(line, columns))
    return latex.grouped_tables(tables, ["n", *columns.values(), "failed"])


SUMMARY_FORMATS: dict[str, Callable[["DataFrame"], str]] = {
    "table": _table,
    "csv": lambda summary: as_csv([list(summary), *summary.itertuples(index=False)]),
    "json": lambda summary: as_json(summary.to_dict("records")),
    "latex": _latex,
}
