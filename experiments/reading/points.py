"""Reads a user's points: a column of nodes, columns of values with any gaps, and any weights."""

import math
import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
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
from .columns import Choice, choose, oriented
from .layout import DataTable, find_table, line_list
from .text import OTHER_LINES, TextLine, numbered_lines, read_bytes, source_name, to_text

# The solve is O(n²), and takes seconds at this size.
MAX_POINTS, MAX_MEGABYTES = 100_000, 32
_TOO_MANY = f"it has more than the limit of {MAX_POINTS} points"
_DECIMAL_REMEDY = "pass --decimal point or --decimal comma"
_LIKE_SIGMA = re.compile(
    r"(?i)(?!.*(1 ?/|inv|weight))(.*[\W_])?y?(sig(ma)?s?|σ|sd|se|sem|std?_?(dev|err)?|dev(iation)?|"
    r"var(iance)?|err(or)?s?|unc(ert|ertainty)?|dy|s)y?([\W_\d].*)?"
)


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
    mark, doubt = DECIMAL_MARKS[decimal or "point"], ""
    try:
        lines, notes, parted_by = _lines(source, encoding, sheet, mark)
        lines = [line for line in lines if not 0 < line.number <= skip_lines]
        table = find_table(lines, parted_by or (delimiter and DELIMITERS[delimiter]))
        table = oriented(table, layout, bool(x_column or y_columns))
        if len(table.rows) > MAX_POINTS:
            raise ValueError(_TOO_MANY)
        table = _with_whole_times(table)
        choice = choose(table, x_column, y_columns, weights if sigma is None else sigma)
        table = _without_gaps(table, choice, keeps_gaps)
        nodes = [row.cell(choice.x) for row in table.rows]
        like = next(filter(is_datum, nodes), "")
        if not decimal:
            used = (choice.x, *choice.values, *choice.weights)
            cells = ((row.number, row.cell(i)) for row in table.rows for i in used)
            mark, doubt = decimal_mark(cells, table.delimiter, _DECIMAL_REMEDY)
        parse: Callable[[str], Exact] = partial(to_exact_number, mark=mark)
        notes += [*table.notes, *choice.notes, doubt]
        if dates.is_time(like):
            places = {table.row(row): row.cell(choice.x) for row in table.rows}
            order, how = dates.date_order(places, date_order)
            x = _column(table, choice.x, lambda c: to_exact(dates.to_seconds(c, order, like)), True)
            since = "1970-01-01 UTC" if dates.is_date(like) else "midnight"
            notes += [f"the nodes are times, taken as seconds since {since}", how]
        elif dates.may_be_months(nodes):
            raise ValueError(f"{like!r} may be a fraction or a date; write a decimal, or YYYY-MM")
        else:
            x = _column(table, choice.x, parse, True)
            notes += [f"nodes such as {c} were read as fractions" for c in nodes if "/" in c][:1]
        values = [
            _column(table, i, lambda c: math.nan if is_gap(c) else parse(c)) for i in choice.values
        ]
        w = None
        for i in choice.weights:
            w = _column(table, i, lambda c: _weight(parse(c), sigma is not None))
            if sigma is None and _LIKE_SIGMA.fullmatch(table.names[i]):
                notes.append(
                    f"warning: {table.column(i)} is named like an uncertainty, "
                    "but --weights takes 1/sigma; --sigma takes standard deviations"
                )
        x_advice = f"; the nodes are {table.column(choice.x)}, and -x chooses another"
        if on_repeat is not None:
            _refuse_repeats(table, x, nodes, x_advice, on_repeat)
    except ValueError as error:
        raise ValueError(f"{source_name(source)}: {error}") from None

    account = f"read {len(x)} points: nodes from {table.column(choice.x)}, values from "
    account += ", ".join(map(table.column, choice.values))
    for i in choice.weights:
        account += f", {'weights' if sigma is None else 'sigma'} from {table.column(i)}"
    return Points(
        table.names[choice.x] or "x",
        x,
        dict(zip(_names(table, choice.values), values, strict=True)),
        "\n".join(filter(None, [account, *notes])),
        dates.is_date(like),
        w,
        sigma is not None,
        x_advice,
    )


def _lines(
    source: str, encoding: str | None, sheet: str | None, mark: str
) -> tuple[list[TextLine], list[str], str | None]:
    """Any kind of file as lines of text, with notes, and the delimiter if its kind sets one."""
    content, most = read_bytes(source, MAX_MEGABYTES), MAX_POINTS + OTHER_LINES
    notes, delimiter = list[str](), None
    if content.startswith(binary.WORKBOOK_START):
        (lines, notes), delimiter = binary.workbook_lines(content, sheet, MAX_MEGABYTES, mark), "\t"
    elif sheet is not None:
        raise ValueError("it is no .xlsx workbook, so it has no --sheet")
    elif content.startswith(binary.ARRAY_START):
        lines, delimiter = list(binary.array_lines(content, MAX_MEGABYTES, MAX_POINTS, mark)), "\t"
    else:
        lines = numbered_lines(to_text(content, encoding))
    widest = max((line.text for line in lines), key=len, default="")
    if max(len(lines), len(widest.split()), *map(widest.count, "\t;,|")) > most:
        raise ValueError(_TOO_MANY)
    return lines, notes, delimiter


def _with_whole_times(table: DataTable) -> DataTable:
    """If a column of times of day follows a column of dates, add the times to the dates."""
    for i in range(len(table.names) - 1):
        pairs = ((row.cell(i), row.cell(i + 1)) for row in table.rows)
        if all(dates.is_date(f"{day}T{time}") for day, time in pairs):
            rows = [Record(n, [*c[:i], f"{c[i]}T{c[i + 1]}", *c[i + 1 :]]) for n, c in table.rows]
            note = f"the times of {table.column(i + 1)} were added to the dates before them"
            return table._replace(rows=rows, notes=[*table.notes, note])
    return table


def _without_gaps(table: DataTable, choice: Choice, keeps_some: bool) -> DataTable:
    """Drop the rows that lack a weight or a value; with `keeps_some`, one value is enough."""
    notes = list(table.notes)
    for i in (*choice.values, *choice.weights):
        gaps = [row.number for row in table.rows if is_gap(row.cell(i))]
        if len(gaps) == len(table.rows):
            raise ValueError(f"{table.column(i)} has no values")
        if gaps:
            whose = "" if keeps_some or len(choice.values) == 1 else ", for all columns"
            notes.append(
                f"passed over {counted(len(gaps), 'point')} with no value in "
                f"{table.column(i)}{whose}: {'column' if table.lines else 'line'} {line_list(gaps)}"
            )

    def is_kept(row: Record) -> bool:
        filled = (not is_gap(row.cell(i)) for i in choice.values)
        has_weight = not any(is_gap(row.cell(i)) for i in choice.weights)
        has_values = has_weight and (any if keeps_some else all)(filled)
        # Keep a row whose node is unreadable, so that it is reported: its delimiter may be wrong.
        return has_values or not (is_gap(row.cell(choice.x)) or is_datum(row.cell(choice.x)))

    rows = list(filter(is_kept, table.rows))
    if not rows:
        raise ValueError("every point has a gap")
    return table._replace(rows=rows, notes=notes)


def _weight(number: Exact, is_sigma: bool) -> Exact:
    if number < 0 or (is_sigma and number == 0):
        raise ValueError("sigma must be positive" if is_sigma else "a weight must not be negative")
    return to_exact(1 / Fraction(number)) if is_sigma else number


def _column(
    table: DataTable, i: int, parse: Callable[[str], Exact], is_nodes: bool = False
) -> list[Exact]:
    numbers = []
    for row in table.rows:
        try:
            numbers.append(parse(row.cell(i)))
        except ValueError as error:
            is_word = is_nodes and not row.cell(i)[:1].isdecimal()
            hint = _hint_if_not_data(table, row) if is_word else ""
            if 2 * sum(is_datum(other.cell(i)) for other in table.rows) < len(table.rows):
                hint += "; write bare numbers, and dates as YYYY-MM-DD, or choose other columns "
                hint += "with --x-column and --y-column"
            raise ValueError(f"{table.row(row)}, {table.column(i)}: {error}{hint}") from None
    return numbers


def _hint_if_not_data(table: DataTable, row: Record) -> str:
    """The remedy for a first or last line that starts with a word, and so may be no data."""
    if table.lines or not re.fullmatch(r"\D+", row.cells[0]) or NO_VALUE.fullmatch(row.cells[0]):
        return ""
    if row is table.rows[0] and not any(table.names):
        return f"; if it is a header, pass --skip-lines {row.number}"
    return "; if it is no data, put # before it" if row is table.rows[-1] else ""


def _refuse_repeats(
    table: DataTable, x: list[Exact], cells: list[str], x_advice: str, hint: str
) -> None:
    """Refuse a repeated node. The `hint` is left out if all are equal, which no fit can mend."""
    if len(set(x)) == 1:
        hint = ""
    first_seen: dict[Exact, int] = {}
    for i, node in enumerate(x):
        if (first := first_seen.setdefault(node, i)) != i:
            here, there = table.row(table.rows[i]), table.row(table.rows[first])
            fault = f"{here}: the node {cells[i]} is repeated from {there}"
            raise ValueError(f"{fault}{x_advice}{hint}")


def _names(table: DataTable, columns: list[int]) -> list[str]:
    """Distinct names for the values; "k" is taken by the degree in the output."""
    names: dict[str, None] = {}
    for place, i in enumerate(columns, start=1):
        name = table.names[i] or ("f" if len(columns) == 1 else f"f{place}")
        while name == "k" or name in names:
            name += f"_{i + 1}"
        names[name] = None
    return list(names)
