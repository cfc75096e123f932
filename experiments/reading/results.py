"""The project's own results files, also after a spreadsheet has saved them again."""

import math
import re
from collections.abc import Mapping

from ..problems.cases import ALL_SETTINGS
from ..scoring.measures import ALWAYS, MEASURES
from ..scoring.rows import COLUMN_TYPES, COLUMNS, MAX_ROWS, NO_MEASURES, OPTIONAL, REQUIRED, Row
from .cells import DELIMITERS, Record, decimal_mark, is_number, split, to_number
from .formulas import unquoted
from .text import TextLine, read_lines, source_name

_MAX_MEGABYTES, _MAX_COLUMNS = 256, 200
_KNOWN = {*NO_MEASURES, *MEASURES}
_FAILURES = ("nan", "inf", "-", "#num!", "#n/a")
_HEADER_WITHIN = 50
# The built-in values of the settings, which are read in any letter case. Other names are a user's.
_BUILT_IN = {name: setting.names for name, setting in ALL_SETTINGS.items()}


def read_results(source: str) -> list[Row]:
    """The rows of a results or sweep file, or of standard input for "-"."""
    try:
        lines = read_lines(source, _MAX_MEGABYTES, MAX_ROWS)
        start, delimiter, names = _find_header(lines)
        records = split((line for line in lines[start:] if line.text[0] != "#"), delimiter)
        if not records:
            raise ValueError("it has a header and no rows")
        cells = ((r.number, r.cell(names.index(name))) for r in records for name in ALWAYS)
        mark, _ = decimal_mark(cells, delimiter, "save it without thousands separators")
        read = {name: i for i, name in enumerate(names) if _is_read(names, i, records)}
        return [_row(record, len(names), read, mark) for record in records]
    except ValueError as error:
        raise ValueError(f"{source_name(source)}: {error}") from None


def _is_read(names: list[str], i: int, records: list[Record]) -> bool:
    """Whether to read column i: a known column, or numbers that are a user's own measure.

    Numbers to the left of all the standard columns are skipped, as a data frame's index.
    """
    if names[i] in _KNOWN or not names[i]:
        return names[i] in COLUMN_TYPES or names[i] in MEASURES
    cells = (record.cell(i) for record in records)
    is_numeric = all(not cell or is_number(cell) or cell.lower() in _FAILURES for cell in cells)
    return is_numeric and any(name in COLUMNS for name in names[:i])


def parse_row(cells: Mapping[str, str], mark: str = ".") -> Row:
    """A row from its cells, by column."""
    values = {}
    for name, cell in cells.items():
        try:
            values[name] = _value(name, cell, mark)
        except ValueError as error:
            raise ValueError(f"column {name}: {error}") from None
    return Row.from_cells(values)


def _value(name: str, cell: str, mark: str) -> str | float:
    kind = COLUMN_TYPES.get(name, float)
    if kind is bool:
        return cell.lower() in ("true", "1", "1.0")
    if kind is str:
        if not cell and name != "note":
            raise ValueError("the value is missing")
        return unquoted(cell)
    if kind is float and (cell.lower() in _FAILURES or not (cell or name in ALWAYS)):
        return math.nan
    if name == "condition" and re.search(r"[eE]\+?(30[89]|3[1-9]\d|[4-9]\d\d|\d{4})", cell):
        return math.nan  # `interp case` can write a condition number beyond float64's range
    number = to_number(cell, mark)
    if (number < 0 and name in _KNOWN and name not in OPTIONAL) or kind(number) != number:
        raise ValueError(f"{cell!r} is not a possible value")
    if kind is int and abs(number) >= 2**32:
        raise ValueError(f"{cell[:40]!r} is past the limit of {2**32 - 1}")
    return int(number) if kind is int else number


def _find_header(lines: list[TextLine]) -> tuple[int, str, list[str]]:
    for place, line in enumerate(lines[:_HEADER_WITHIN]):
        for delimiter in DELIMITERS.values():
            cells = (cell for record in split([line], delimiter) for cell in record.cells)
            names = [cell.lower() if cell.lower() in _KNOWN else unquoted(cell) for cell in cells]
            if set(REQUIRED) <= set(names):
                if len(names) > _MAX_COLUMNS:
                    raise ValueError(f"it has more than the limit of {_MAX_COLUMNS} columns")
                return place + 1, delimiter, names
    raise ValueError(f"it is not a results file: no header has the columns {','.join(REQUIRED)}")


def _spelt(name: str, cell: str) -> str:
    """A cell, in small letters if it is a built-in value of the setting `name`."""
    return cell.lower() if cell.lower().partition(":")[0] in _BUILT_IN.get(name, ()) else cell


def _row(record: Record, width: int, read: Mapping[str, int], mark: str) -> Row:
    if len(record.cells) > width:
        raise ValueError(f"line {record.number}: expected {width} cells, found {len(record.cells)}")
    try:
        return parse_row({name: _spelt(name, record.cell(i)) for name, i in read.items()}, mark)
    except ValueError as error:
        raise ValueError(f"line {record.number}, {error}") from None
