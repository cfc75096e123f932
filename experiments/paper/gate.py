"""Checks that the paper is still reproduced.

The regression gate compares our results with the 480 published cells, digit for digit. Those
results are measured against a stored file of exact solutions, which is written and verified here.
"""

import json
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import mpmath

from ..exact import by_mpmath
from ..exact.by_mpmath import DIGITS, Reference, compute_reference
from ..exact.settling import distance
from ..output.tables import table_files
from ..output.text import as_csv, printed
from ..problems.cases import DEFAULTS
from ..scoring.measures import ALWAYS
from ..scoring.methods import heading, task_of
from ..scoring.rows import SETTINGS, Row, to_table
from .cells import Cell, paper_cases, paper_methods, published_cells, published_value


class Comparison(NamedTuple):
    """One published cell, and the values found for it: one, unless a row is missing or repeated."""

    cell: Cell
    published: str
    found: Sequence[float]

    @property
    def value(self) -> float:
        """Our value for the cell; NaN unless exactly one was found."""
        return self.found[0] if len(self.found) == 1 else math.nan

    @property
    def fault(self) -> str | None:
        """Why the cell fails, if it does."""
        if len(self.found) != 1:
            return (
                f"its row is there {len(self.found)} times" if self.found else "its row is missing"
            )
        if printed(self.value) == self.published:
            return None
        return "the digits differ" if math.isfinite(self.value) else "an unexpected NaN"

    @property
    def verdict(self) -> str:
        """The verdict in a word."""
        return "fail" if self.fault else "match"


def compare(rows: Iterable[Row]) -> list[Comparison]:
    """Pair each of the 480 published cells with our value. Other experiments' rows are ignored."""
    found = defaultdict(list)
    for row in rows:
        for metric in ALWAYS:
            if published_value(row, metric) is not None:
                found[Cell.of(row, metric)].append(getattr(row, metric))
    return [Comparison(cell, text, found[cell]) for cell, text in published_cells().items()]


def failures(comparisons: Iterable[Comparison]) -> list[str]:
    """A line for each failing cell."""
    return [
        f"{each.cell}: ours {printed(each.value)}, published {each.published}: {each.fault}"
        for each in comparisons
        if each.fault
    ]


def explained_failures(comparisons: Sequence[Comparison], rows: Sequence[Row]) -> list[str]:
    """Like `failures`, but with one line for all the cells that other settings leave missing."""
    missing = {each.cell for each in comparisons if not each.found}
    if len(missing) < len(comparisons):  # then a cell with no row under any settings is named
        rows = [row for row in rows if Cell.of(row, "err") in missing]
        missing &= {Cell.of(row, metric) for row in rows for metric in ALWAYS}
    cases = [task_of(row).as_seen(row.case) for row in rows]
    cases = [case for case in cases if not case.has_paper_settings]
    if not cases:
        return failures(comparisons)
    causes = ["trials with perturbed nodes"] if any(case.trial for case in cases) else []
    for name in SETTINGS:
        if values := sorted({str(getattr(case, name)) for case in cases} - {str(DEFAULTS[name])}):
            causes.append(f"{name} {' and '.join(values)}, not {DEFAULTS[name]}")
    cause = f"{len(missing)} cells are missing, as the rows are not the paper's experiment"
    others = failures(each for each in comparisons if each.cell not in missing)
    return [*others, f"{cause}: they have {'; '.join(causes)}"]


def cell_table(comparisons: Iterable[Comparison]) -> list[Sequence[Any]]:
    """Every cell beside the printed one, under a header."""
    return [
        (*Cell._fields, "published", "ours", "value", "verdict"),
        *((*c.cell, c.published, printed(c.value), c.value, c.verdict) for c in comparisons),
    ]


def result_files(rows: Sequence[Row]) -> dict[str, str]:
    """The content of each file that `interp tables` writes, by its path."""
    return {
        "results.csv": as_csv(to_table(rows)),
        "comparison.csv": as_csv(cell_table(compare(rows))),
        **table_files(rows, is_reprint=True),
    }


def verdict_counts(comparisons: Sequence[Comparison]) -> list[Sequence[Any]]:
    """The verdicts counted per method and in all, under a header."""
    groups = {
        heading(method): [each for each in comparisons if each.cell.method == method]
        for method in paper_methods()
    }
    table: list[Sequence[Any]] = [("method", "cells", "same digits", "failed")]
    for name, group in (groups | {"all": list(comparisons)}).items():
        failed = len(failures(group))
        table.append((name, len(group), len(group) - failed, failed))
    return table


def references_text() -> str:
    """Compute the exact solutions of the paper's cases, as the JSON of the reference file."""
    cases = {
        by_mpmath.key(case): {
            part: [mpmath.nstr(number, by_mpmath.STORED_DIGITS) for number in numbers]
            for part, numbers in compute_reference(case)._asdict().items()
        }
        for case in paper_cases()
    }
    return json.dumps({"format": by_mpmath.FORMAT, "cases": cases}, indent=1) + "\n"


def verify(text: str | None = None) -> list[str]:
    """Recompute the exact solutions, and list the faults of this file or the packaged one."""
    found = by_mpmath.packaged() if text is None else by_mpmath.load(text)
    faults = []
    for case in paper_cases():
        try:
            theirs = by_mpmath.parse(found[by_mpmath.key(case)])
            gaps = list(map(distance, theirs, compute_reference(case)))
        except (KeyError, TypeError, ValueError):
            faults.append(f"{case}: missing or malformed")
            continue
        faults += [
            f"{case}: {part} is off by {mpmath.nstr(gap, 3)} in norm"
            for part, gap in zip(Reference._fields, gaps, strict=True)
            if not gap < mpmath.mpf(10) ** -DIGITS
        ]
    return faults
