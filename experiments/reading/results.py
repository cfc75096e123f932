"""The project's own results files, also after a spreadsheet has saved them again."""

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

from ..problems.cases import ALL_SETTINGS, MAX_STORED_INTEGER
from ..scoring.measures import ALWAYS, MEASURES
from ..scoring.rows import COLUMN_TYPES, COLUMNS, MAX_ROWS, NO_MEASURES, OPTIONAL, REQUIRED, Row
from .cells import DELIMITERS, Record, decimal_mark, is_number, split, to_number
from .formulas import unquoted
from .text import TextLine, read_lines, source_name

_MAX_MEGABYTES = 256
_MAX_COLUMNS = 200
_HEADER_WITHIN = 50  # the number of lines in which the header is looked for
_LONGEST_QUOTE = 40  # the characters of an overlong number that an error message repeats

_KNOWN_COLUMNS = {*NO_MEASURES, *MEASURES}
_FAILURES = ("nan", "inf", "-", "#num!", "#n/a")  # as we or a spreadsheet write a missing result
_TRUE = ("true", "1", "1.0")
# A decimal exponent of 308 or more, where float64's range ends.
_HUGE_EXPONENT = re.compile(r"[eE]\+?(30[89]|3[1-9]\d|[4-9]\d\d|\d{4})")


class _Header(NamedTuple):
    """The header of a results file."""

    names: list[str]
    delimiter: str
    end: int  # the index of the line after it


def read_results(source: str) -> list[Row]:
    """The rows of a results or sweep file, or of standard input for "-"."""
    try:
        return _rows(read_lines(source, _MAX_MEGABYTES, MAX_ROWS))
    except ValueError as error:
        raise ValueError(f"{source_name(source)}: {error}") from None


def _rows(lines: list[TextLine]) -> list[Row]:
    header = _find_header(lines)
    uncommented = [line for line in lines[header.end :] if not line.text.startswith("#")]
    records = split(uncommented, header.delimiter)
    if not records:
        raise ValueError("it has a header and no rows")

    mark = _decimal_mark(header, records)
    places = {}
    for place, name in enumerate(header.names):
        if _is_read(header.names, place, records):
            places[name] = place
    return [_row(record, len(header.names), places, mark) for record in records]


def _find_header(lines: list[TextLine]) -> _Header:
    """The first line that has the required columns, under any of the delimiters."""
    for index, line in enumerate(lines[:_HEADER_WITHIN]):
        for delimiter in DELIMITERS.values():
            names = _column_names(line, delimiter)
            if not set(REQUIRED) <= set(names):
                continue
            if len(names) > _MAX_COLUMNS:
                raise ValueError(f"it has more than the limit of {_MAX_COLUMNS} columns")
            return _Header(names, delimiter, end=index + 1)
    raise ValueError(f"it is not a results file: no header has the columns {','.join(REQUIRED)}")


def _column_names(line: TextLine, delimiter: str) -> list[str]:
    """A line's cells as names of columns. Ours may be in any letter case; a user's keep theirs."""
    names = []
    for record in split([line], delimiter):  # one record, or none if the line has no cell
        for cell in record.cells:
            is_known = cell.lower() in _KNOWN_COLUMNS
            names.append(cell.lower() if is_known else unquoted(cell))
    return names


def _decimal_mark(header: _Header, records: list[Record]) -> str:
    """The decimal mark that the cells of ERR and RES use."""
    places = [header.names.index(name) for name in ALWAYS]
    cells = ((record.number, record.cell(place)) for record in records for place in places)
    mark, _ = decimal_mark(cells, header.delimiter, "save it without thousands separators")
    return mark


def _is_read(names: list[str], place: int, records: list[Record]) -> bool:
    """Whether to read a column: one that a row has, or numbers that are a user's own measure."""
    name = names[place]
    if name in COLUMN_TYPES or name in MEASURES:
        return True
    if not name or name in _KNOWN_COLUMNS:
        return False

    # Numbers to the left of all the standard columns are a data frame's index.
    if not any(earlier in COLUMNS for earlier in names[:place]):
        return False
    cells = (record.cell(place) for record in records)
    return all(not cell or is_number(cell) or cell.lower() in _FAILURES for cell in cells)


def _row(record: Record, width: int, places: Mapping[str, int], mark: str) -> Row:
    """The row on one line. `places` says where each column that is read stands."""
    if len(record.cells) > width:
        raise ValueError(f"line {record.number}: expected {width} cells, found {len(record.cells)}")

    cells = {name: _spelt(name, record.cell(place)) for name, place in places.items()}
    try:
        return parse_row(cells, mark)
    except ValueError as error:
        raise ValueError(f"line {record.number}, {error}") from None


def _spelt(column: str, cell: str) -> str:
    """A cell, in small letters if it is a setting's built-in value. Other names are a user's."""
    if column not in ALL_SETTINGS:
        return cell
    without_parameters = cell.lower().partition(":")[0]
    return cell.lower() if without_parameters in ALL_SETTINGS[column].names else cell


def parse_row(cells: Mapping[str, str], mark: str = ".") -> Row:
    """A row from its cells, by column. `mark` is the decimal mark."""
    values = {}
    for name, cell in cells.items():
        try:
            values[name] = _value(name, cell, mark)
        except ValueError as error:
            raise ValueError(f"column {name}: {error}") from None
    return Row.from_cells(values)


def _value(column: str, cell: str, mark: str) -> str | float:
    """A cell's value, of the column's type. A column that is not standard holds a measure."""
    cell_type = COLUMN_TYPES.get(column, float)
    if cell_type is str:
        return _text(column, cell)
    if cell_type is bool:
        return cell.lower() in _TRUE
    if cell_type is int:
        return _integer(column, cell, mark)
    return _measurement(column, cell, mark)


def _text(column: str, cell: str) -> str:
    if not cell and column != "note":
        raise ValueError("the value is missing")
    return unquoted(cell)


def _integer(column: str, cell: str, mark: str) -> int:
    number = to_number(cell, mark)
    may_be_negative = column in OPTIONAL  # the node to remove, for one, may count from the end
    if (number < 0 and not may_be_negative) or int(number) != number:
        raise ValueError(f"{cell!r} is not a possible value")
    if abs(number) > MAX_STORED_INTEGER:
        raise ValueError(f"{cell[:_LONGEST_QUOTE]!r} is past the limit of {MAX_STORED_INTEGER}")
    return int(number)


def _measurement(column: str, cell: str, mark: str) -> float:
    """A measure or a time; NaN if the row has none."""
    if cell.lower() in _FAILURES:
        return math.nan
    if not cell and column not in ALWAYS:
        return math.nan
    if column == "condition" and _HUGE_EXPONENT.search(cell):
        return math.nan  # `interp case` can write a condition number beyond float64's range

    number = to_number(cell, mark)
    if number < 0 and column in _KNOWN_COLUMNS:  # only a user's own measure may be negative
        raise ValueError(f"{cell!r} is not a possible value")
    return number
