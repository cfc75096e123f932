"""The 480 numbers in the paper's tables: which cases to run, and what the results should be."""

from functools import cache
from typing import NamedTuple

from ..problems.cases import Case
from ..problems.packaged import packaged_rows
from ..scoring.methods import heading, task_of
from ..scoring.rows import Row


class Cell(NamedTuple):
    """The place of one number in the tables."""

    nodes: str
    rhs: str
    n: int
    method: str
    metric: str

    def __str__(self) -> str:
        case = Case(self.nodes, self.rhs, self.n)
        return f"{case}, {heading(self.method)} {self.metric.upper()}"

    @classmethod
    def of(cls, row: Row, metric: str) -> "Cell":
        """Where a row's ERR or RES belongs."""
        return cls(row.nodes, row.rhs, row.n, row.method, metric)


@cache
def published_cells() -> dict[Cell, str]:
    """Each cell as printed, in the paper's order."""
    cells = {}
    for line in packaged_rows("published.csv"):
        cell = Cell(line["nodes"], line["rhs"], int(line["n"]), line["method"], line["metric"])
        cells[cell] = line["printed"]
    return cells


def published_value(row: Row, metric: str) -> str | None:
    """What the paper prints for a row, if it has that experiment."""
    case = task_of(row).as_seen(row.case)
    if not case.has_paper_settings:
        return None
    return published_cells().get(Cell.of(row, metric))


def paper_cases() -> list[Case]:
    """The 48 cases in the paper's tables."""
    cases = [Case(cell.nodes, cell.rhs, cell.n) for cell in published_cells()]
    return list(dict.fromkeys(cases))


def paper_methods() -> list[str]:
    """The names of the five methods in the paper's tables."""
    return list(dict.fromkeys(cell.method for cell in published_cells()))
