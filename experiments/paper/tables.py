"""The paper's twelve tables, and the files that `interp tables` writes."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from ..output import latex
from ..output.numbers import printed
from ..output.text import as_csv
from ..scoring.experiment import run_cases
from ..scoring.methods import METHODS
from ..scoring.rows import METRICS, Row, to_table
from .cells import paper_cases, paper_methods
from .gate import cell_table, compare


def paper_rows() -> list[Row]:
    """The five methods on the 48 cases."""
    return run_cases(paper_cases(), [METHODS[name] for name in paper_methods()])


def table_files(rows: Sequence[Row]) -> dict[str, str]:
    """The content of each file, by its path in the results folder."""
    files = {
        "results.csv": as_csv(to_table(rows)),
        "comparison.csv": as_csv(cell_table(compare(rows))),
    }
    header = ["n", *(f"{method}_{metric}" for method in paper_methods() for metric in METRICS)]
    tables = []
    for (nodes, rhs), group in groupby(rows, lambda row: (row.nodes, row.rhs)):
        by_size = {n: list(line) for n, line in groupby(group, lambda row: row.n)}
        cells = [
            [n, *(printed(getattr(row, metric)) for row in line for metric in METRICS)]
            for n, line in by_size.items()
        ]
        tables.append(latex.table(by_size, f"Problem {nodes}/{rhs}."))
        stem = f"tables/{nodes}_{rhs}".lower()
        files |= {f"{stem}.csv": as_csv([header, *cells]), f"{stem}.tex": tables[-1]}
    return files | {"tables.tex": _document(tables)}


def _document(tables: Iterable[str]) -> str:
    """A document that holds the tables itself, so that it compiles in any folder."""
    return "\n".join(
        [
            r"\documentclass{article}",
            r"\setlength{\textwidth}{17cm}\setlength{\oddsidemargin}{-0.3cm}",
            r"\setlength{\textheight}{24.2cm}\setlength{\topmargin}{-2.2cm}",
            r"\setcounter{totalnumber}{6}\renewcommand{\textfraction}{0}",
            r"\begin{document}",
            r"\noindent The twelve tables of P.~Gonnet, arXiv:1003.4628, recomputed.",
            r"Bold marks a row's largest values, DEL aside; a dash marks a breakdown.",
            "",
            *tables,
            r"\end{document}",
            "",
        ]
    )
