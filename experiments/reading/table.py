"""A file's table of cells, before any column is chosen or converted to numbers."""

from collections.abc import Sequence
from typing import NamedTuple

from .cells import Record
from .ragged import Ragged


class DataTable(NamedTuple):
    """The rows of data, the names of the columns ("" for none), and notes on what was skipped.

    If the points ran along the file's lines, the table is transposed: `lines` then has each
    column's line number, and a row's number is its column in the file.
    """

    rows: list[Record]
    names: list[str]
    delimiter: str
    notes: list[str]
    lines: list[int] | None = None
    has_header: bool = False  # names from a comment, or R's V1, V2, …, prove no header
    doubt: str = ""  # why the first column may not hold the nodes
    ragged: Sequence[Ragged] = ()

    def cells(self, i: int) -> list[str]:
        """The cells of a column, from the top."""
        return [row.cell(i) for row in self.rows]

    def column_label(self, i: int) -> str:
        """A column as messages name it, such as "column 2 (speed)"."""
        place = f"line {self.lines[i]}" if self.lines else f"column {i + 1}"
        if self.names[i]:
            return f"{place} ({self.names[i]})"
        return place

    @property
    def is_transposed(self) -> bool:
        """Whether the points ran along the file's lines."""
        return bool(self.lines)

    @property
    def word_for_row(self) -> str:
        """What a row of this table is in the file."""
        return "column" if self.is_transposed else "line"

    def row_label(self, record: Record) -> str:
        """A row as messages name it, such as "line 7"."""
        return f"{self.word_for_row} {record.number}"

    def refuse_ragged(self, columns_in_use: int, remedy: str = "") -> None:
        """Raise if a row of the wrong length puts one of the first `columns_in_use` in doubt."""
        for row in self.ragged:
            if row.sure_cells >= columns_in_use:
                continue
            message = f"line {row.line}: {row.fault}"
            # The remedy is to use fewer columns. That needs two sure cells, and is unsafe if
            # the cell too many may come from a decimal comma.
            may_be_decimal_comma = self.delimiter == "," and self.has_header
            if row.sure_cells > 1 and not may_be_decimal_comma:
                message += remedy
            raise ValueError(message)
