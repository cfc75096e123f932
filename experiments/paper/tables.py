"""Recomputes the paper's twelve tables. This is what `make tables` runs, from top to bottom."""

import math
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from ..output import latex
from ..output.text import PrintableTable, as_csv, printed
from ..scoring.experiment import run_cases
from ..scoring.methods import METHODS, heading, task_of
from ..scoring.rows import Row, to_table
from .cells import Cell, paper_cases, paper_methods
from .gate import Comparison

_PREFACE = (
    "The twelve tables of P.~Gonnet, arXiv:1003.4628, recomputed.\n"
    "Bold marks a row's largest values, DEL aside; a dash marks a breakdown."
)

# The results in one table: for each degree n, the rows of the five methods.
RowsByDegree: TypeAlias = Mapping[int, Sequence[Row]]


def paper_rows() -> list[Row]:
    """Run the five methods on the 48 cases, and return a row with ERR and RES for each pair."""
    # A case is one of four node families, three right-hand sides and four degrees.
    cases = paper_cases()
    # The methods are GE, BP/H, INCR, DIRECT and DEL, as the library's users call them.
    methods = [METHODS[name] for name in paper_methods()]
    # Each result c is measured against the case's reference c*, which is stored in reference/:
    # ERR = ‖c − c*‖₂/(u‖c*‖₂) and RES = ‖f − Pc‖₂/(u‖c*‖₂), where u is the roundoff.
    return run_cases(cases, methods)


def paper_files(rows: Sequence[Row], comparisons: Sequence[Comparison]) -> dict[str, str]:
    """The text of each file that `interp tables` writes, by its path."""
    files = {
        "results.csv": as_csv(to_table(rows)),
        "comparison.csv": as_csv(_beside_published(comparisons)),
    }

    latex_tables = []
    for (nodes, rhs), table in _by_problem(rows).items():
        stem = latex.slug(nodes, rhs)
        latex_table = _latex(table, latex.Caption(f"Problem {nodes}/{rhs}.", label=stem))
        files[f"tables/{stem}.csv"] = _csv(table)
        files[f"tables/{stem}.tex"] = latex_table
        latex_tables.append(latex_table)

    files["tables.tex"] = latex.document(latex_tables, _PREFACE)
    return files


def _beside_published(comparisons: Sequence[Comparison]) -> PrintableTable:
    """A header, and a line for each of the 480 cells with the paper's value and ours."""
    lines: list[Sequence[object]] = [(*Cell._fields, "published", "ours", "value", "verdict")]
    for comparison in comparisons:
        ours = printed(comparison.value)
        lines.append(
            (*comparison.cell, comparison.published, ours, comparison.value, comparison.verdict)
        )
    return lines


def _by_problem(rows: Sequence[Row]) -> Mapping[tuple[str, str], RowsByDegree]:
    """Sort the rows into the twelve tables: one for each node family and right-hand side."""
    tables: dict[tuple[str, str], dict[int, list[Row]]] = {}
    for row in rows:
        table = tables.setdefault((row.nodes, row.rhs), {})
        table.setdefault(row.n, []).append(row)
    return tables


def _csv(table: RowsByDegree) -> str:
    """One table as CSV, with the digits that the paper prints."""
    header = ["n"]
    for method in paper_methods():
        header += [f"{method}_err", f"{method}_res"]

    lines: list[Sequence[object]] = [header]
    for n, rows in table.items():
        line: list[object] = [n]
        for row in rows:
            line += [printed(row.err), printed(row.res)]
        lines.append(line)
    return as_csv(lines)


def _latex(table: RowsByDegree, caption: latex.Caption) -> str:
    """One table as LaTeX, in the paper's layout."""
    lines = {}
    for n, rows in table.items():
        errs = _latex_numbers(rows, "err")
        residuals = _latex_numbers(rows, "res")
        lines[n] = list(zip(errs, residuals, strict=True))

    methods = [heading(method) for method in paper_methods()]
    return latex.wide_table(methods, ["ERR", "RES"], lines, caption)


def _latex_numbers(rows: Sequence[Row], measure: str) -> list[str]:
    """The five methods' values of one measure on one case, with the solvers' largest in bold."""
    # DEL removes a node from the exact solution, so it is not compared with the four solvers.
    solvers = [row for row in rows if task_of(row).competes]
    largest = max(row.cell(measure) for row in solvers)
    # A breakdown is worse than any number, so beside one the paper sets nothing in bold.
    has_breakdown = any(math.isnan(row.cell(measure)) for row in solvers)

    numbers = []
    for row in rows:
        value = row.cell(measure)
        is_bold = row in solvers and value == largest and not has_breakdown
        numbers.append(latex.number(printed(value), is_bold=is_bold))
    return numbers
