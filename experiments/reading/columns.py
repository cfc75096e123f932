"""Which way a table runs, and which of its columns hold the nodes and the values."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from .cells import NO_VALUE, WELL, Record, counts_rows, is_datum, is_number
from .dates import is_time
from .layout import DataTable, line_list

LAYOUTS = ("columns", "rows")

_COUNTER = re.compile(
    r"(?i)|\w+[ ._]id|unnamed:? ?[\d.]+|\.\.\.\d+|level_\d|#|n[°º]|№|"
    r"(row|line|record|serial|s|sl|sr)?[ ._]*"
    r"(no|nr|num|number|id|idx|index|#)\.?|rows?([ ._]?names?)?|record"
)
# These words could also name measurements, so they mean a counter in the first column only.
_LEADING_COUNTER = re.compile(r"(?i)obs(ervation)?\.?|entry|line")
_AXES = (["x", "y"], ["x", "f"])
_RAGGED = "; if the last columns are not needed, choose the values with -y"
_LEAST_YEAR = 1000
# Such as 5 kg, $3, May 2020 or <0.1: perhaps data, and so not to be passed over as a label.
_MONTH = r"(jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)[a-z]*"
_NEARLY_A_NUMBER = re.compile(rf"(?i)(\w+day, )?([-+−<>~≈$€£(\s]*[.,]?|{_MONTH}[-. ]+)\d")


class Choice(NamedTuple):
    """The indices of the columns to use, and notes on those that were passed over."""

    x: int
    values: list[int]
    weights: list[int]  # one column or none
    notes: list[str]


def oriented(table: DataTable, layout: str | None, is_chosen: bool) -> DataTable:
    """The table with a row for each point. `is_chosen` says that the user has named columns."""
    rows, labels = table.rows, [row.cell(0) for row in table.rows]
    is_labelled = not any(map(is_datum, labels))
    if layout is None and len(rows) > 1 and (not table.has_header or labels[:2] in _AXES):
        layout = _likely_layout(table, labels if is_labelled else [], is_chosen)
    if layout != "rows":
        return table
    _refuse_ragged(table, len(table.names))
    turned = [
        Record(i + 1, [row.cell(i) for row in rows]) for i in range(is_labelled, len(table.names))
    ]
    note = "read the points along the lines (--layout columns reads them down the columns)"
    return DataTable(
        [record for record in turned if any(record.cells)],
        labels if is_labelled else [""] * len(rows),
        table.delimiter,
        [*table.notes, note],
        [row.number for row in rows],
    )


def _likely_layout(table: DataTable, labels: list[str], is_chosen: bool) -> str:
    rows, top = table.rows, table.rows[0].cells[bool(labels) :]
    count = max(sum(map(is_datum, row.cells)) for row in rows)
    if labels:
        is_axis = labels[0].lower() in ("x", "t", "time") or (not labels[0] and all(labels[1:]))
        if is_axis or count > len(rows) or all(map(is_time, top)):
            return "rows"
        below = (cell for row in rows[1:] for cell in row.cells[1:])
        is_doubtful = all(re.fullmatch(r"[12]\d{3}", cell) for cell in top) and top == sorted(top)
        is_doubtful &= not all(re.fullmatch(r"[12]\d{3}", cell) for cell in below)
    elif len(rows) == 2 and count > 2 and not is_chosen and not any(table.names):
        return "rows"
    else:
        is_doubtful = count > len(rows) + (len(rows) > 2)
    if is_doubtful and not is_chosen:
        raise ValueError(
            f"it has {len(rows)} lines of {count} numbers, and the points may run along the "
            "lines; pass --layout rows if they do, and --layout columns if not"
        )
    return "columns"


def choose(
    table: DataTable, x_column: str | None, y_columns: Sequence[str], weights: str | None
) -> Choice:
    """Pick the columns that the user has named; guess the others among those that hold data."""
    if table.doubt and x_column is None:
        raise ValueError(f"{table.doubt}; choose the nodes by number, with -x")
    if not y_columns:
        _refuse_ragged(table, len(table.names), _RAGGED)
    split = ([text] if text in table.names else text.split(",") for text in y_columns)
    ys = [_column_index(table, name) for names in split for name in names]
    x, w = (None if name is None else _column_index(table, name) for name in (x_column, weights))
    rest = (
        [i for i in range(len(table.names)) if i not in (x, w, *ys)] if x is None or not ys else []
    )
    cells = {i: [row.cell(i) for row in table.rows] for i in rest}
    passed = {i: kind for i in rest if (kind := _without_data(table.names[i], cells[i]))}
    free, notes = [i for i in rest if i not in passed], []

    needed, has_x = (x is None) + (not ys), x is not None or "x" in map(str.lower, table.names)
    for i in list(free):
        if len(free) > needed and _is_counter(table, i, cells[i], i == free[0], has_x):
            passed[i] = "it counts the rows"
            free.remove(i)
    if x is None and free:
        is_pair = len(free) == 2 and not ys and all(map(is_time, cells[free[1]]))
        is_pair = is_pair and not is_time(cells[free[0]][0])
        bare = {re.sub(r" ?[(\[].*", "", table.names[i].lower()): i for i in reversed(free)}
        usual = bare["x"] if "x" in bare and bare.get("y") == free[0] else free[is_pair]
        x = next((i for i in free if table.names[i].lower() == "x"), usual)
        free.remove(x)
        if free and free[0] < x and not is_pair:
            notes.append(
                f"the nodes are {table.column(x)}, for its name, although {table.column(free[0])} "
                "comes first; -x chooses"
            )
        is_doubtful = len(free) >= needed or _COUNTER.fullmatch(table.names[x] or "x")
        if is_doubtful and table.names[x] != "x" and counts_rows(cells[x]):
            notes.append(f"the nodes' {table.column(x)} just counts up; --x-column chooses another")
    if not ys:
        passed |= {i: "it holds times" for i in free if all(map(is_time, cells[i]))}
    ys = list(dict.fromkeys(ys)) or [i for i in free if i not in passed]
    # The empty, nameless columns of a spreadsheet's margin are not worth a word.
    notes += [
        f"passed over {table.column(i)}: {why}"
        for i, why in sorted(passed.items())
        if table.names[i] or any(cells[i])
    ]
    if x is None or not ys:
        raise ValueError(
            f"{table.row(table.rows[0])}: a column of nodes and one of values are needed; "
            + "".join(f"{note}; " for note in notes)
            + "if both are there, pass --delimiter, or --x-column and --y-column"
        )
    last = max(x, w or 0, *ys)
    _refuse_ragged(table, last + 1, f"; {table.column(last)} is in use")
    if table.ragged:
        numbers = line_list([number for number, _, _ in table.ragged])
        notes.append(f"rows differ in length, in columns that are not used: line {numbers}")
    return Choice(x, ys, [] if w is None else [w], notes)


def _refuse_ragged(table: DataTable, needed: int, remedy: str = "") -> None:
    for number, sure, fault in table.ragged:
        if sure < needed:
            is_comma_safe = table.delimiter != "," or not table.has_header
            raise ValueError(
                f"line {number}: {fault}{remedy if sure > 1 and is_comma_safe else ''}"
            )


def _is_counter(table: DataTable, i: int, cells: list[str], is_first: bool, has_x: bool) -> bool:
    """Whether a column only numbers the rows. Raises if it might hold the nodes instead."""
    name = table.names[i]
    is_named = _COUNTER.fullmatch(name) or (is_first and _LEADING_COUNTER.fullmatch(name))
    if not (is_named and any(table.names) and (name or is_first)):
        return False
    if counts_rows(cells) and (name or int(cells[0]) <= 1):
        return True
    # Sorting or filtering leaves gaps in an index. But large unnamed integers may be years.
    is_index = all(cell.isdecimal() and len(cell) < 19 for cell in cells)
    is_index = is_index and bool(name or min(map(int, cells)) < _LEAST_YEAR)
    if is_index and is_first and not has_x:
        raise ValueError(
            f"{table.column(i)} looks like a row counter, but does not count the rows; "
            "choose the nodes with --x-column, and the values with --y-column"
        )
    return is_index and is_first


def _without_data(name: str, cells: list[str]) -> str | None:
    """Why a column holds no data, or None if it does. A few bad cells are reported later."""
    filled = [cell for cell in cells if not NO_VALUE.fullmatch(cell)]
    if (
        filled
        and all(map(WELL.fullmatch, filled))
        and ("well" in name.lower() or not all(map(is_number, filled)))
    ):
        return "it holds labels"  # even if some, such as 1E2, look like numbers
    is_full = 2 * len(filled) > len(cells)
    words = sum(not (is_number(c) or (is_full and _NEARLY_A_NUMBER.match(c))) for c in filled)
    return "it is empty" if not filled else "it holds text" if 2 * words > len(filled) else None


def _column_index(table: DataTable, wanted: str) -> int:
    wanted = wanted.strip()
    matches = [i for i, name in enumerate(table.names) if name == wanted]
    matches = matches or [i for i, name in enumerate(table.names) if name.lower() == wanted.lower()]
    if len(matches) > 1:
        raise ValueError(f"{len(matches)} columns are called {wanted!r}; choose one by number")
    if matches:
        return matches[0]
    if wanted.isdecimal() and 1 <= int(wanted) <= len(table.names):
        return int(wanted) - 1
    there = ", ".join(map(table.column, range(min(len(table.names), 30))))
    raise ValueError(f"there is no column {wanted!r}; there are {there}")
