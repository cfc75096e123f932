"""The project's own results files, also after a spreadsheet has saved them again."""

import math
from collections.abc import Mapping
from typing import Any

from ..scoring.rows import METRICS, Row
from .cells import DELIMITERS, Record, decimal_mark, split, to_number
from .formulas import unguarded
from .text import Line, numbered_lines, read_bytes, shown, to_text

_MAX_MEGABYTES = 256
_REQUIRED = [name for name in Row._fields if name not in Row._field_defaults]
_FAILURES = ("nan", "inf", "-", "#num!", "#n/a")
_HEADER_WITHIN = 50


def read_results(source: str) -> list[Row]:
    """The rows of a results or sweep file, or of standard input for "-"."""
    try:
        lines = numbered_lines(to_text(read_bytes(source, _MAX_MEGABYTES)))
        start, delimiter, names = _find_header(lines)
        records = split((line for line in lines[start:] if line.text[0] != "#"), delimiter)
        if not records:
            raise ValueError("it has a header and no rows")
        cells = ((r.number, r.cell(names.index(metric))) for r in records for metric in METRICS)
        mark = decimal_mark(cells, delimiter, "save it without thousands separators")
        return [_row(record, names, mark) for record in records]
    except ValueError as error:
        raise ValueError(f"{shown(source)}: {error}") from None


def parse_row(cells: Mapping[str, str], mark: str = ".") -> Row:
    """A row from its cells, by column. Columns that are absent have the paper's settings."""
    fields: dict[str, Any] = {}
    for name, kind in Row.__annotations__.items():
        if name in cells:
            try:
                fields[name] = _value(name, kind, cells[name], mark)
            except ValueError as error:
                raise ValueError(f"column {name}: {error}") from None
    return Row(**fields)


def _value(name: str, kind: type, cell: str, mark: str) -> Any:
    if kind is str:
        if not cell and name != "note":
            raise ValueError("the value is missing")
        return unguarded(cell)
    if kind is float and cell.lower() in _FAILURES:
        return math.nan
    number = to_number(cell, mark)
    if (number < 0 and name != "removed") or kind(number) != number:
        raise ValueError(f"{cell!r} is not a possible value")
    return kind(number)


def _find_header(lines: list[Line]) -> tuple[int, str, list[str]]:
    for place, line in enumerate(lines[:_HEADER_WITHIN]):
        for delimiter in DELIMITERS.values():
            names = [cell.lower() for record in split([line], delimiter) for cell in record.cells]
            if set(_REQUIRED) <= set(names):
                return place + 1, delimiter, names
    raise ValueError(f"it is not a results file: no header has the columns {','.join(_REQUIRED)}")


def _row(record: Record, names: list[str], mark: str) -> Row:
    if len(record.cells) > len(names):
        raise ValueError(
            f"line {record.number}: expected {len(names)} cells, found {len(record.cells)}"
        )
    try:
        return parse_row({name: record.cell(i) for i, name in enumerate(names)}, mark)
    except ValueError as error:
        raise ValueError(f"line {record.number}, {error}") from None
