"""Tells whether a table's points run down its columns or along its lines, and turns it to suit."""

import re

from .cells import Record, is_datum
from .dates import is_time
from .table import DataTable

LAYOUTS = ("columns", "rows")

# First cells of two lines that show the points to run along them, even under a header.
_AXIS_PAIRS = (["x", "y"], ["x", "f"])
_NAMES_OF_NODES = ("x", "t", "time")
_YEAR = re.compile(r"[12]\d{3}")


def oriented(table: DataTable, layout: str | None, *, has_chosen_columns: bool) -> DataTable:
    """The table with a row for each point. If `layout` is None, it is guessed."""
    first_cells = table.cells(0)
    has_labels = not any(map(is_datum, first_cells))
    labels = first_cells if has_labels else []

    if layout is None:
        may_be_turned = not table.has_header or first_cells[:2] in _AXIS_PAIRS
        if len(table.rows) > 1 and may_be_turned:
            layout = _likely_layout(table, labels, has_chosen_columns=has_chosen_columns)

    if layout == "rows":
        return _transposed(table, labels)
    return table


def _likely_layout(table: DataTable, labels: list[str], *, has_chosen_columns: bool) -> str:
    """Guess the layout. In doubt it raises, unless the user has chosen columns."""
    line_count = len(table.rows)
    number_count = max(sum(map(is_datum, row.cells)) for row in table.rows)

    if labels:
        first_is_axis = labels[0].lower() in _NAMES_OF_NODES
        has_blank_corner = not labels[0] and all(labels[1:])
        top_is_times = all(map(is_time, table.rows[0].cells[1:]))
        if first_is_axis or has_blank_corner or top_is_times or number_count > line_count:
            return "rows"
        is_doubtful = _has_years_on_top(table.rows)
    elif line_count == 2:
        is_doubtful = number_count > 2
        if is_doubtful and not has_chosen_columns and not any(table.names):
            return "rows"
    else:
        is_doubtful = number_count > line_count + 1

    if is_doubtful and not has_chosen_columns:
        raise ValueError(
            f"it has {line_count} lines of {number_count} numbers, and the points may run along "
            "the lines; pass --layout rows if they do, and --layout columns if not"
        )
    return "columns"


def _has_years_on_top(rows: list[Record]) -> bool:
    """Whether the first of these labelled rows holds years in order, and the rest do not."""
    top = rows[0].cells[1:]
    if not _are_years(top) or top != sorted(top):
        return False
    return not all(_are_years(row.cells[1:]) for row in rows[1:])


def _are_years(cells: list[str]) -> bool:
    return all(map(_YEAR.fullmatch, cells))


def _transposed(table: DataTable, labels: list[str]) -> DataTable:
    """The table with its lines as columns. Any labels of the lines become the columns' names."""
    table.refuse_ragged(len(table.names))
    first_column = 1 if labels else 0
    turned = [Record(i + 1, table.cells(i)) for i in range(first_column, len(table.names))]
    note = "read the points along the lines (--layout columns reads them down the columns)"
    return DataTable(
        rows=[record for record in turned if any(record.cells)],
        names=labels or [""] * len(table.rows),
        delimiter=table.delimiter,
        notes=[*table.notes, note],
        lines=[row.number for row in table.rows],
    )
