"""Checks that the paper is still reproduced, by comparing our results with its 480 cells.

A cell passes only if our value, printed as the paper prints numbers, has the same digits.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..output.text import printed
from ..problems.cases import DEFAULTS, Case
from ..scoring.measures import ALWAYS
from ..scoring.methods import heading, task_of
from ..scoring.rows import SETTINGS, Row
from .cells import Cell, paper_methods, published_cells, published_value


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
        if not self.found:
            return "its row is missing"
        if len(self.found) > 1:
            return f"its row is there {len(self.found)} times"
        if printed(self.value) == self.published:
            return None
        if not math.isfinite(self.value):
            return "an unexpected NaN"
        return "the digits differ"

    @property
    def verdict(self) -> str:
        """The verdict in a word."""
        return "fail" if self.fault else "match"


def compare(rows: Iterable[Row]) -> list[Comparison]:
    """Pair each of the 480 published cells with our value. Other experiments' rows are ignored."""
    our_values = defaultdict(list)
    for row in rows:
        for metric in ALWAYS:
            if published_value(row, metric) is not None:
                our_values[Cell.of(row, metric)].append(row.cell(metric))
    return [Comparison(cell, text, our_values[cell]) for cell, text in published_cells().items()]


def verdict_counts(comparisons: Sequence[Comparison]) -> list[Sequence[object]]:
    """A table, with a header, of how many cells pass and fail: for each method, and in all."""
    groups = {}
    for method in paper_methods():
        groups[heading(method)] = [c for c in comparisons if c.cell.method == method]
    groups["all"] = list(comparisons)

    table: list[Sequence[object]] = [("method", "cells", "same digits", "failed")]
    for name, group in groups.items():
        failed = len(failures(group))
        table.append((name, len(group), len(group) - failed, failed))
    return table


def failures(comparisons: Iterable[Comparison]) -> list[str]:
    """A line for each failing cell."""
    lines = []
    for comparison in comparisons:
        if comparison.fault:
            values = f"ours {printed(comparison.value)}, published {comparison.published}"
            lines.append(f"{comparison.cell}: {values}: {comparison.fault}")
    return lines


def explained_failures(comparisons: Sequence[Comparison], rows: Sequence[Row]) -> list[str]:
    """Like `failures`, but with one line for all the cells that other settings leave missing."""
    missing = {comparison.cell for comparison in comparisons if not comparison.found}

    # Where some cells were found, other settings explain only the missing cells that have a row.
    # A cell with no row under any settings keeps a line of its own.
    if len(missing) < len(comparisons):
        rows = [row for row in rows if Cell.of(row, "err") in missing]
        missing &= {Cell.of(row, metric) for row in rows for metric in ALWAYS}

    cases = [task_of(row).as_seen(row.case) for row in rows]
    other_cases = [case for case in cases if not case.has_paper_settings]
    if not other_cases:
        return failures(comparisons)

    lines = failures(comparison for comparison in comparisons if comparison.cell not in missing)
    lines.append(
        f"{len(missing)} cells are missing, as the rows are not the paper's experiment: "
        f"they have {'; '.join(_departures_from_paper(other_cases))}"
    )
    return lines


def _departures_from_paper(cases: Sequence[Case]) -> list[str]:
    """A phrase for each way in which some of the cases differ from the paper's."""
    departures = []
    if any(case.trial for case in cases):
        departures.append("trials with perturbed nodes")

    for setting in SETTINGS:
        paper_value = str(DEFAULTS[setting])
        other_values = {str(getattr(case, setting)) for case in cases} - {paper_value}
        if other_values:
            departures.append(f"{setting} {' and '.join(sorted(other_values))}, not {paper_value}")
    return departures
