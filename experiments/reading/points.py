"""Reads a user's file into points: nodes, columns of values, and any weights."""

import math
import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from interp._for_harness import Exact, to_exact

from ..problems.names import counted
from . import binary, dates
from .cells import (
    DECIMAL_MARKS,
    DELIMITERS,
    NO_VALUE,
    Record,
    decimal_mark,
    is_datum,
    is_gap,
    to_exact_number,
)
from .columns import Choice, choose
from .layout import find_table
from .orientation import oriented
from .table import DataTable
from .text import (
    OTHER_LINES,
    XLSX_START,
    TextLine,
    line_list,
    numbered_lines,
    read_bytes,
    source_name,
    to_text,
)

MAX_POINTS = 100_000  # the solve is O(n²), and takes seconds at this size
MAX_MEGABYTES = 32
_TOO_MANY = f"it has more than the limit of {MAX_POINTS} points"
_DECIMAL_REMEDY = "pass --decimal point or --decimal comma"
_NAMED_LIKE_SIGMA = re.compile(
    r"""
    (?! .* (1[ ]?/ | inv | weight))    # 1/sigma, inv_err and "error weight" are true weights
    (.* [\W_])? y?                     # a prefix, as in mass_err or yerr
    ( sig(ma)?s? | σ | s | sd | se | sem | std?_?(dev|err)? | dev(iation)?
    | var(iance)? | err(or)?s? | unc(ert|ertainty)? | dy
    )
    y? ([\W_\d] .*)?                   # a suffix, as in sigmay or "sd (mm)"
    """,
    re.IGNORECASE | re.VERBOSE,
)
_WITHOUT_DIGITS = re.compile(r"\D+")


class Points(NamedTuple):
    """The points in the file's order. Dates are seconds since 1970, and a missing value is NaN."""

    x_name: str
    x: list[Exact]
    columns: dict[str, list[Exact]]
    account: str  # tells the user how the file was read
    has_dates: bool = False
    weights: list[Exact] | None = None
    has_sigma: bool = False  # the weights are then the true 1/σ
    x_advice: str = ""  # ends a message about too few distinct nodes: their column, and the remedy


class _File(NamedTuple):
    """Any kind of file as lines of text."""

    lines: list[TextLine]
    delimiter: str | None  # set if the lines were made from a binary file
    notes: list[str]


class _Nodes(NamedTuple):
    """The nodes as numbers, and notes on how their cells were read."""

    x: list[Exact]
    are_dates: bool
    notes: list[str]


def read_points(
    source: str,
    *,
    x_column: str | None = None,
    y_columns: Sequence[str] = (),
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip_lines: int = 0,
    layout: str | None = None,
    sheet: str | None = None,
    date_order: str | None = None,
    weights: str | None = None,
    sigma: str | None = None,
    on_repeat: str | None = "",
    keeps_gaps: bool = False,
) -> Points:
    """Read a file, or "-" for standard input. Columns are chosen by name, or by number from 1.

    A repeated node is an error, whose message ends in `on_repeat`; None allows repeats. A point
    with a missing value is skipped; with `keeps_gaps`, only if all its values are missing.
    """
    mark = DECIMAL_MARKS[decimal or "point"]
    has_sigma = sigma is not None
    weight_column = sigma if has_sigma else weights
    try:
        # From the file to a table of cells, with a row for each point.
        file = _read_file(source, encoding, sheet, mark)
        table = _table_in(file, delimiter, skip_lines)
        table = oriented(table, layout, has_chosen_columns=bool(x_column or y_columns))
        if len(table.rows) > MAX_POINTS:
            raise ValueError(_TOO_MANY)
        table = _with_whole_times(table)

        # The columns and the rows to use.
        choice = choose(table, x_column, y_columns, weight_column)
        table = _without_gaps(table, choice, keeps_gaps=keeps_gaps)
        notes = [*file.notes, *table.notes, *choice.notes]

        # From cells to numbers.
        if not decimal:
            mark, doubt = _inferred_mark(table, choice)
            notes.append(doubt)
        nodes = _read_nodes(table, choice.x, mark, date_order)
        notes += nodes.notes
        values = [_read_values(table, i, mark) for i in choice.values]
        point_weights = None
        if choice.weights:
            point_weights = _read_weights(table, choice.weights[0], mark, is_sigma=has_sigma)
            if not has_sigma:
                notes.append(_warning_if_like_sigma(table, choice.weights[0]))

        x_advice = f"; the nodes are {table.column_label(choice.x)}, and -x chooses another"
        if on_repeat is not None:
            _refuse_repeats(table, choice.x, nodes.x, x_advice, on_repeat)
    except ValueError as error:
        raise ValueError(f"{source_name(source)}: {error}") from None

    return Points(
        x_name=table.names[choice.x] or "x",
        x=nodes.x,
        columns=dict(zip(_value_names(table, choice.values), values, strict=True)),
        account=_account(table, choice, notes, has_sigma=has_sigma),
        has_dates=nodes.are_dates,
        weights=point_weights,
        has_sigma=has_sigma,
        x_advice=x_advice,
    )


def _read_file(source: str, encoding: str | None, sheet: str | None, mark: str) -> _File:
    """Read text, a workbook or an array, as the file's first bytes show it to be."""
    content = read_bytes(source, MAX_MEGABYTES)
    if content.startswith(XLSX_START):
        lines, notes = binary.workbook_lines(content, sheet, MAX_MEGABYTES, mark)
        return _File(lines, delimiter="\t", notes=notes)
    if sheet is not None:
        raise ValueError("it is no .xlsx workbook, so it has no --sheet")
    if content.startswith(binary.NPY_START):
        lines = binary.array_lines(content, MAX_MEGABYTES, MAX_POINTS, mark)
        return _File(lines, delimiter="\t", notes=[])
    lines = numbered_lines(to_text(content, encoding))
    return _File(lines, delimiter=None, notes=[])


def _table_in(file: _File, delimiter_name: str | None, skip_lines: int) -> DataTable:
    """Find the file's table, unless a rough count shows that it has too many points."""
    # The points may run down the file or along its lines, and any delimiter may part them.
    longest = max((line.text for line in file.lines), key=len, default="")
    cell_counts = [longest.count(delimiter) for delimiter in "\t;,|"]
    if max(len(file.lines), len(longest.split()), *cell_counts) > MAX_POINTS + OTHER_LINES:
        raise ValueError(_TOO_MANY)

    # Line 0 has the names of an array's fields, and is never skipped.
    lines = [line for line in file.lines if not 0 < line.number <= skip_lines]
    delimiter = file.delimiter
    if delimiter is None and delimiter_name:
        delimiter = DELIMITERS[delimiter_name]
    return find_table(lines, delimiter)


def _with_whole_times(table: DataTable) -> DataTable:
    """If a column of times of day follows a column of dates, add the times to the dates."""
    for i in range(len(table.names) - 1):
        if not all(dates.is_date(_date_with_time(row, i)) for row in table.rows):
            continue
        rows = []
        for row in table.rows:
            cells = list(row.cells)
            cells[i] = _date_with_time(row, i)
            rows.append(Record(row.number, cells))
        note = f"the times of {table.column_label(i + 1)} were added to the dates before them"
        return table._replace(rows=rows, notes=[*table.notes, note])
    return table


def _date_with_time(row: Record, i: int) -> str:
    return f"{row.cell(i)}T{row.cell(i + 1)}"


def _without_gaps(table: DataTable, choice: Choice, *, keeps_gaps: bool) -> DataTable:
    """Drop the rows that lack a weight or a value; with `keeps_gaps`, one value is enough."""
    notes = list(table.notes)
    for i in (*choice.values, *choice.weights):
        gaps = [row.number for row in table.rows if is_gap(row.cell(i))]
        if len(gaps) == len(table.rows):
            raise ValueError(f"{table.column_label(i)} has no values")
        if gaps:
            points = counted(len(gaps), "point")
            note = f"passed over {points} with no value in {table.column_label(i)}"
            if not keeps_gaps and len(choice.values) > 1:
                note += ", for all columns"
            notes.append(f"{note}: {table.word_for_row} {line_list(gaps)}")

    rows = [row for row in table.rows if _is_kept(row, choice, keeps_gaps=keeps_gaps)]
    if not rows:
        raise ValueError("every point has a gap")
    return table._replace(rows=rows, notes=notes)


def _is_kept(row: Record, choice: Choice, *, keeps_gaps: bool) -> bool:
    is_filled = [not is_gap(row.cell(i)) for i in choice.values]
    has_values = any(is_filled) if keeps_gaps else all(is_filled)
    lacks_weight = any(is_gap(row.cell(i)) for i in choice.weights)
    if has_values and not lacks_weight:
        return True

    # Keep a row whose node is unreadable, so that it is reported: its delimiter may be wrong.
    node = row.cell(choice.x)
    return not (is_gap(node) or is_datum(node))


def _inferred_mark(table: DataTable, choice: Choice) -> tuple[str, str]:
    """The decimal mark of the columns in use, and any note of doubt."""
    in_use = (choice.x, *choice.values, *choice.weights)
    cells = ((row.number, row.cell(i)) for row in table.rows for i in in_use)
    return decimal_mark(cells, table.delimiter, _DECIMAL_REMEDY)


def _read_nodes(table: DataTable, i: int, mark: str, date_order: str | None) -> _Nodes:
    """Read a column as numbers, dates or times of day, whichever its first readable cell is."""
    cells = table.cells(i)
    first_datum = next((cell for cell in cells if is_datum(cell)), "")
    if dates.is_time(first_datum):
        return _read_times(table, i, first_datum, date_order)
    if dates.may_be_months(cells):
        raise ValueError(
            f"{first_datum!r} may be a fraction or a date; write a decimal, or YYYY-MM"
        )

    x = _converted(table, i, lambda cell: to_exact_number(cell, mark), is_nodes=True)
    notes = []
    fractions = [cell for cell in cells if "/" in cell]
    if fractions:
        notes.append(f"nodes such as {fractions[0]} were read as fractions")
    return _Nodes(x, are_dates=False, notes=notes)


def _read_times(table: DataTable, i: int, like: str, date_order: str | None) -> _Nodes:
    """Read a column as seconds. Its cells must all be of the same kind as the cell `like`."""
    cells_by_place = {table.row_label(row): row.cell(i) for row in table.rows}
    order, note_on_order = dates.date_order(cells_by_place, date_order)

    def to_node(cell: str) -> Exact:
        return to_exact(dates.to_seconds(cell, order, like))

    x = _converted(table, i, to_node, is_nodes=True)
    are_dates = dates.is_date(like)
    origin = "1970-01-01 UTC" if are_dates else "midnight"
    notes = [f"the nodes are times, taken as seconds since {origin}", note_on_order]
    return _Nodes(x, are_dates, notes)


def _read_values(table: DataTable, i: int, mark: str) -> list[Exact]:
    def to_value(cell: str) -> Exact:
        return math.nan if is_gap(cell) else to_exact_number(cell, mark)

    return _converted(table, i, to_value)


def _read_weights(table: DataTable, i: int, mark: str, *, is_sigma: bool) -> list[Exact]:
    """Read a column of weights, or one of standard deviations σ as the weights 1/σ."""

    def to_weight(cell: str) -> Exact:
        number = to_exact_number(cell, mark)
        if is_sigma:
            if number <= 0:
                raise ValueError("sigma must be positive")
            return to_exact(1 / Fraction(number))
        if number < 0:
            raise ValueError("a weight must not be negative")
        return number

    return _converted(table, i, to_weight)


def _warning_if_like_sigma(table: DataTable, i: int) -> str:
    if not _NAMED_LIKE_SIGMA.fullmatch(table.names[i]):
        return ""
    return (
        f"warning: {table.column_label(i)} is named like an uncertainty, "
        "but --weights takes 1/sigma; --sigma takes standard deviations"
    )


def _converted(
    table: DataTable, i: int, convert: Callable[[str], Exact], *, is_nodes: bool = False
) -> list[Exact]:
    """Convert each cell of a column. An error gets the cell's place, and any likely remedy."""
    numbers = []
    for row in table.rows:
        cell = row.cell(i)
        try:
            numbers.append(convert(cell))
        except ValueError as error:
            message = f"{table.row_label(row)}, {table.column_label(i)}: {error}"
            if is_nodes and not cell[:1].isdecimal():
                message += _hint_if_not_data(table, row)
            readable_count = sum(map(is_datum, table.cells(i)))
            if 2 * readable_count < len(table.rows):
                message += (
                    "; write bare numbers, and dates as YYYY-MM-DD, or choose other columns "
                    "with --x-column and --y-column"
                )
            raise ValueError(message) from None
    return numbers


def _hint_if_not_data(table: DataTable, row: Record) -> str:
    """The remedy for a first or last line that starts with a word, and so may be no data."""
    start = row.cells[0]
    starts_with_word = _WITHOUT_DIGITS.fullmatch(start) and not NO_VALUE.fullmatch(start)
    if table.is_transposed or not starts_with_word:
        return ""
    if row is table.rows[0] and not any(table.names):
        return f"; if it is a header, pass --skip-lines {row.number}"
    if row is table.rows[-1]:
        return "; if it is no data, put # before it"
    return ""


def _refuse_repeats(
    table: DataTable, x_column: int, x: list[Exact], x_advice: str, hint: str
) -> None:
    """Refuse a repeated node. The `hint` is left out if all are equal, which no fit can mend."""
    if len(set(x)) == 1:
        hint = ""
    first_rows: dict[Exact, Record] = {}
    for node, row in zip(x, table.rows, strict=True):
        if node in first_rows:
            raise ValueError(
                f"{table.row_label(row)}: the node {row.cell(x_column)} is repeated from "
                f"{table.row_label(first_rows[node])}{x_advice}{hint}"
            )
        first_rows[node] = row


def _value_names(table: DataTable, columns: list[int]) -> list[str]:
    """Distinct names for the values."""
    names = []
    taken = {"k"}  # the output's column of degrees
    for place, i in enumerate(columns, start=1):
        default = "f" if len(columns) == 1 else f"f{place}"
        name = table.names[i] or default
        while name in taken:
            name += f"_{i + 1}"
        names.append(name)
        taken.add(name)
    return names


def _account(table: DataTable, choice: Choice, notes: list[str], *, has_sigma: bool) -> str:
    """Tell the user which columns were read, and then each note that is not empty."""
    value_columns = ", ".join(table.column_label(i) for i in choice.values)
    summary = (
        f"read {len(table.rows)} points: nodes from {table.column_label(choice.x)}, "
        f"values from {value_columns}"
    )
    if choice.weights:
        kind = "sigma" if has_sigma else "weights"
        summary += f", {kind} from {table.column_label(choice.weights[0])}"
    return "\n".join([summary, *(note for note in notes if note)])
