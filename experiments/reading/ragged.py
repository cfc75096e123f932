"""Finds the rows of a table that have too many or too few cells."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from .cells import Record, sample, shape_of

# For each delimiter, a number that it would cut in two: 1,5 and 12 345.6.
_CUT_NUMBER = {
    ",": re.compile(r"[-+]?\d+,\d+"),
    " ": re.compile(r"[-+]?\d{1,3} \d{3}(\.\d*)?"),
}
_SPACED_CELL = re.compile(r"(?P<gap>\s*)\S+")


class Ragged(NamedTuple):
    """A row of the wrong length. It is an error only if a cell past the sure ones is used."""

    line: int
    sure_cells: int  # how many cells at its start are certainly in their right columns
    fault: str


def ragged_rows(
    rows: list[Record],
    *,
    name_count: int,
    has_header: bool,
    width: int,
    delimiter: str,
    texts: Mapping[int, str],
) -> list[Ragged]:
    """The rows with data past the named columns or, if spaces part cells, with too few cells."""
    fullest = max(sample(rows), key=lambda row: (shape_of(row).width, len(row.cells)))
    cell_ends = [cell.end() for cell in _SPACED_CELL.finditer(texts.get(fullest.number, ""))]
    inner_ends = cell_ends[: shape_of(fullest).width - 1]

    ragged = []
    for row in rows:
        count = len(row.cells)
        if count > name_count and shape_of(row).width > name_count:
            ragged.append(_long_row(row, name_count, delimiter, has_header=has_header))
        elif delimiter == " " and count < len(fullest.cells):
            sure_cells = _aligned_cells(texts.get(row.number, ""), inner_ends, count)
            if sure_cells < count or count < width:
                expected = max(width, count + 1)
                fault = f"a value is missing: expected {expected} cells, found {count}"
                ragged.append(Ragged(row.number, sure_cells, fault))
    return ragged


def _long_row(row: Record, name_count: int, delimiter: str, *, has_header: bool) -> Ragged:
    """Describe a row with data past the named columns."""
    fault = f"expected {name_count} cells, found {len(row.cells)}"
    if has_header and delimiter in _CUT_NUMBER:
        last_named_and_next = delimiter.join(row.cells[name_count - 1 : name_count + 1])
        if _CUT_NUMBER[delimiter].fullmatch(last_named_and_next):
            fault += f"; {last_named_and_next} may be one number"
            return Ragged(row.number, sure_cells=0, fault=fault)
    return Ragged(row.number, sure_cells=name_count, fault=fault)


def _aligned_cells(text: str, full_ends: list[int], count: int) -> int:
    """How many of a short row's `count` cells precede its first blank column.

    `full_ends` are the positions at which the cells of a full row end.
    """
    cells = _SPACED_CELL.finditer(text)
    for i, (cell, full_end) in enumerate(zip(cells, full_ends, strict=False)):
        is_gap_wide = len(cell["gap"]) > 1
        starts_past_its_column = cell.end("gap") > full_end
        if is_gap_wide and starts_past_its_column:
            return min(i, count)
    return count
