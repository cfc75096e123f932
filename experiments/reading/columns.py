"""Chooses the columns of a table that hold the nodes, the values and the weights."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from .cells import MAX_COUNTER_DIGITS, NO_VALUE, WELL, counts_rows, is_number
from .dates import is_time
from .table import DataTable
from .text import line_list

# The name of a column that may only number the rows. The empty name matches too.
_COUNTER = re.compile(
    r"""
    ( \w+ [ ._] id                       # sample_id
    | unnamed :? [ ]? [\d.]+             # pandas' "Unnamed: 0"
    | level_\d                           # pandas' level_0
    | \.\.\. \d+                         # readr's ...1
    | [#] | n[°º] | №
    | (row|line|record|serial|s|sl|sr)? [ ._]*
      (no|nr|num|number|id|idx|index|[#]) \.?    # "index" or "Sl. No."
    | rows? ([ ._]? names?)?             # "row" or row.names
    | record
    )?
    """,
    re.IGNORECASE | re.VERBOSE,
)
# These words could also name measurements, so they mean a counter in the first column only.
_LEADING_COUNTER = re.compile(r"obs(ervation)?\.?|entry|line", re.IGNORECASE)
# The start of a cell that may be data, and so must not be passed over as a label.
_NEARLY_A_NUMBER = re.compile(
    r"""
    (\w+day,[ ])?                        # "Monday, "
    ( [-+−<>~≈$€£(\s]* [.,]?             # 5 kg, $3 or <0.1
    | (jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec) [a-z]* [-. ]+    # May 2020
    )
    \d
    """,
    re.IGNORECASE | re.VERBOSE,
)
_UNIT_IN_NAME = re.compile(r" ?[(\[].*")  # the end of "x (mm)"
_LEAST_YEAR = 1000
_MAX_COLUMNS_IN_MESSAGE = 30


class Choice(NamedTuple):
    """The indices of the columns to use, and notes on those that were passed over."""

    x: int
    values: list[int]
    weights: list[int]  # one column or none
    notes: list[str]


def choose(
    table: DataTable, x_column: str | None, y_columns: Sequence[str], weights: str | None
) -> Choice:
    """Pick the columns that the user has named; guess the others among those that hold data."""
    if table.doubt and x_column is None:
        raise ValueError(f"{table.doubt}; choose the nodes by number, with -x")
    if not y_columns:
        remedy = "; if the last columns are not needed, choose the values with -y"
        table.refuse_ragged(len(table.names), remedy)

    values = _value_indices(table, y_columns)
    x = None if x_column is None else _column_index(table, x_column)
    weight_columns = [] if weights is None else [_column_index(table, weights)]

    notes: list[str] = []
    if x is None or not values:
        x, values, notes = _guess_the_rest(table, x, values, weight_columns)
    if x is None or not values:
        reasons = "".join(f"{note}; " for note in notes)
        raise ValueError(
            f"{table.row_label(table.rows[0])}: a column of nodes and one of values are needed; "
            f"{reasons}if both are there, pass --delimiter, or --x-column and --y-column"
        )

    last = max(x, *values, *weight_columns)
    table.refuse_ragged(last + 1, f"; {table.column_label(last)} is in use")
    if table.ragged:
        numbers = line_list([row.line for row in table.ragged])
        notes.append(f"rows differ in length, in columns that are not used: line {numbers}")
    return Choice(x=x, values=values, weights=weight_columns, notes=notes)


def _value_indices(table: DataTable, y_columns: Sequence[str]) -> list[int]:
    """The columns that the user has named as values, once each. A text may list several."""
    indices = []
    for text in y_columns:
        names = [text] if text in table.names else text.split(",")
        indices += [_column_index(table, name) for name in names]
    return list(dict.fromkeys(indices))


def _column_index(table: DataTable, wanted: str) -> int:
    """Find a column by its exact name, by its name in any letter case, or by its number."""
    wanted = wanted.strip()
    matches = [i for i, name in enumerate(table.names) if name == wanted]
    if not matches:
        matches = [i for i, name in enumerate(table.names) if name.lower() == wanted.lower()]
    if len(matches) > 1:
        raise ValueError(f"{len(matches)} columns are called {wanted!r}; choose one by number")
    if matches:
        return matches[0]
    if wanted.isdecimal() and 1 <= int(wanted) <= len(table.names):
        return int(wanted) - 1

    count = min(len(table.names), _MAX_COLUMNS_IN_MESSAGE)
    columns = ", ".join(table.column_label(i) for i in range(count))
    raise ValueError(f"there is no column {wanted!r}; there are {columns}")


class _Guess(NamedTuple):
    """The nodes and the values, as far as columns could be found for them."""

    x: int | None
    values: list[int]
    notes: list[str]


def _guess_the_rest(
    table: DataTable, x: int | None, values: list[int], weights: list[int]
) -> _Guess:
    """Find the nodes or the values, or both, among the columns that the user has not named."""
    free = []  # the columns that may still be chosen
    passed_over = {}  # the others, each with its reason
    for i, name in enumerate(table.names):
        if i == x or i in values or i in weights:
            continue
        reason = _why_no_data(name, table.cells(i))
        if reason:
            passed_over[i] = reason
        else:
            free.append(i)

    # A row counter is passed over only while enough columns are left without it.
    needed = 2 if x is None and not values else 1
    knows_nodes = x is not None or any(name.lower() == "x" for name in table.names)
    for i in list(free):
        if len(free) <= needed:
            break
        if _is_counter(table, i, is_first=i == free[0], knows_nodes=knows_nodes):
            passed_over[i] = "it counts the rows"
            free.remove(i)

    notes: list[str] = []
    if x is None and free:
        x, notes = _guess_nodes(table, free, has_values=bool(values))
        free.remove(x)

    if not values:
        for i in free:
            if _holds_times(table, i):
                passed_over[i] = "it holds times"
        values = [i for i in free if i not in passed_over]

    for i, reason in sorted(passed_over.items()):
        # The empty, nameless columns of a spreadsheet's margin are not worth a word.
        if table.names[i] or any(table.cells(i)):
            notes.append(f"passed over {table.column_label(i)}: {reason}")
    return _Guess(x, values, notes)


def _why_no_data(name: str, cells: list[str]) -> str | None:
    """Why a column holds no data, or None if it does. A few bad cells are reported later."""
    filled = [cell for cell in cells if not NO_VALUE.fullmatch(cell)]
    if not filled:
        return "it is empty"

    # The wells of a laboratory plate are labels, even if some, such as 1E2, look like numbers.
    may_be_wells = all(map(WELL.fullmatch, filled))
    if may_be_wells and ("well" in name.lower() or not all(map(is_number, filled))):
        return "it holds labels"

    words = [cell for cell in filled if not is_number(cell)]
    is_mostly_filled = 2 * len(filled) > len(cells)
    if is_mostly_filled:
        words = [cell for cell in words if not _NEARLY_A_NUMBER.match(cell)]
    if 2 * len(words) > len(filled):
        return "it holds text"
    return None


def _is_counter(table: DataTable, i: int, *, is_first: bool, knows_nodes: bool) -> bool:
    """Whether a column only numbers the rows. Raises if it might hold the nodes instead.

    `is_first` says that no column before it holds data.
    """
    name = table.names[i]
    if name:
        is_suspect = bool(_COUNTER.fullmatch(name))
        if is_first and _LEADING_COUNTER.fullmatch(name):
            is_suspect = True
    else:
        # pandas leaves its index without a name, in front of columns that have names.
        is_suspect = is_first and any(table.names)
    if not is_suspect:
        return False

    cells = table.cells(i)
    if counts_rows(cells) and (name or int(cells[0]) <= 1):
        return True

    # Sorting or filtering leaves gaps in an index. But large unnamed integers may be years.
    are_integers = all(cell.isdecimal() and len(cell) <= MAX_COUNTER_DIGITS for cell in cells)
    if not (is_first and are_integers):
        return False
    if not name and min(map(int, cells)) >= _LEAST_YEAR:
        return False
    if not knows_nodes:
        raise ValueError(
            f"{table.column_label(i)} looks like a row counter, but does not count the rows; "
            "choose the nodes with --x-column, and the values with --y-column"
        )
    return True


def _guess_nodes(table: DataTable, free: list[int], *, has_values: bool) -> tuple[int, list[str]]:
    """The free column that most likely holds the nodes, and notes on any doubt about it."""
    times_come_second = not has_values and _are_values_then_times(table, free)
    x = _column_named_x(table, free)
    if x is None:
        x = free[1] if times_come_second else free[0]

    notes = []
    if x != free[0] and not times_come_second:
        notes.append(
            f"the nodes are {table.column_label(x)}, for its name, although "
            f"{table.column_label(free[0])} comes first; -x chooses"
        )

    name = table.names[x]
    needed = 1 if has_values else 2
    has_alternative = len(free) > needed
    is_named_as_counter = bool(name and _COUNTER.fullmatch(name))
    if (has_alternative or is_named_as_counter) and name != "x" and counts_rows(table.cells(x)):
        notes.append(
            f"the nodes' {table.column_label(x)} just counts up; --x-column chooses another"
        )
    return x, notes


def _column_named_x(table: DataTable, free: list[int]) -> int | None:
    """The free column called x or, if the first is called like "y (mm)", one like "x (mm)"."""
    names = [table.names[i].lower() for i in free]
    if "x" in names:
        return free[names.index("x")]

    bare_names = [_UNIT_IN_NAME.sub("", name) for name in names]
    if bare_names[0] == "y" and "x" in bare_names:
        return free[bare_names.index("x")]
    return None


def _are_values_then_times(table: DataTable, free: list[int]) -> bool:
    """Whether just two columns are free, and only the second holds times."""
    if len(free) != 2:
        return False
    first, second = free
    return _holds_times(table, second) and not is_time(table.rows[0].cell(first))


def _holds_times(table: DataTable, i: int) -> bool:
    return all(is_time(row.cell(i)) for row in table.rows)
