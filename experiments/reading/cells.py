"""Splits lines into cells, tells what kind of thing a cell holds, and converts it to a number."""

import math
import re
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple, TypeVar

from interp._for_harness import LARGEST_WHOLE, Exact, to_exact

from .dates import is_time
from .text import TextLine

# In the order of preference, where several split a file equally well.
DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "pipe": "|", "space": " "}
DECIMAL_MARKS = {"point": ".", "comma": ","}

_SAMPLE = 200  # lines that are enough to show a table's shape
MAX_COUNTER_DIGITS = 18  # a longer integer is not taken for a row's number

# Unicode's minus signs and dashes become -, and Fortran's exponent letter D becomes e.
_TO_ASCII = str.maketrans("\u2212\u2013\u2010\u2011\uff0ddD", "-----ee")
# A well on a laboratory plate, such as 1D2. Fortran's 1.0D2 has a point, or a sign after its D.
WELL = re.compile(r"\d+[A-Pd]\d+")
_NUMBER = re.compile(
    r"""
    [+-]?
    ( \d+ ([.,]\d+ | \.)?     # 12, 12.5, 12,5 or 12.
    | [.,]\d+                 # .5 or ,5
    )
    ([eE] [+-]? \d+)?
    """,
    re.ASCII | re.VERBOSE,
)
# A fraction has no leading zero: 01/02 is more likely a day and a month.
_FRACTION = re.compile(
    r"""
    (?P<numerator> [+-]? (?: 0 | [1-9]\d{0,299} ))
    [ ]? [/\u2044] [ ]?
    (?P<denominator> [1-9]\d{0,299} )
    """,
    re.ASCII | re.VERBOSE,
)
# Digits in groups of three, by the file's decimal mark: 1,234.5 or 1'234.5, and 1.234,5 or 1 234,5.
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}([,'\u2019\s]\d{3})+(\.\d+)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}([.'\u2019\s]\d{3})+(,\d+)?"),
}
_NUMBER_FORMS = (_NUMBER, _FRACTION, *_GROUPED.values())
_GROUP_SEPARATOR = re.compile(r"[.,'\u2019\s]")

# A spreadsheet's error value starts like a comment, but it stands for a number. Examples are
# #N/A, #DIV/0!, #NAME?, and the #### of a narrow column if another number follows.
ERROR_VALUE = r"[#](N/A|NV|NULL!|[A-Z/0]+[!?]|[#]+(?=[,;\t|]\s*[-+\d]))"
COMMENT = re.compile(
    rf"""
    \s* "?
    (?! {ERROR_VALUE} )
    (?! [#] "? [ ]* [,;|] )    # in "#,x,y" the hash is a column's name
    ( [#]+ | %+ | // )
    """,
    re.VERBOSE,
)
# What stands in place of a number. The empty cell matches too.
NO_VALUE = re.compile(
    rf"""
    ( [+-]? (nan | nat | inf(inity)?)
    | n/?a | <na> | null | none
    | [-–—?*]+ | \.
    | {ERROR_VALUE}
    )?
    """,
    re.IGNORECASE | re.VERBOSE,
)

Item = TypeVar("Item")


class Record(NamedTuple):
    """A line's cells, without the empty ones at its end."""

    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        """The cell in a column; empty past the end of the line."""
        return self.cells[column] if column < len(self.cells) else ""


class Shape(NamedTuple):
    """A line's width up to its last number or time, and how many of those it holds.

    Text after the last one does not count, since only some rows of a table have remarks.
    A line of text alone has its full width.
    """

    width: int
    data_count: int


def split(lines: Iterable[TextLine], delimiter: str) -> list[Record]:
    """The lines that hold any cell."""
    cell_pattern = _cell_pattern(delimiter)
    records = []
    for number, text in lines:
        if delimiter == " ":
            text = " ".join(text.split())
        parts = cell_pattern.findall(text)
        cells = [(quoted.replace('""', '"') + unquoted).strip() for quoted, unquoted in parts]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            records.append(Record(number, cells))
    return records


def _cell_pattern(delimiter: str) -> re.Pattern[str]:
    """The pattern of one cell. Its two groups are the quoted part and the rest."""
    # Quotes work as in the csv module, which would refuse a long line as one overlong cell.
    escaped = re.escape(delimiter)
    quoted = r'"((?:[^"]|"")*+)"?'  # "a ""b"" c", whose last quote may be missing
    unquoted = f"([^{escaped}]*)"
    return re.compile(f" *(?:{quoted})?{unquoted}{escaped}?")


def sample(items: list[Item]) -> list[Item]:
    """An evenly spaced sample, so that guessing a long file's layout stays quick."""
    step = len(items) // _SAMPLE + 1
    return items[::step]


def _plain(cell: str) -> str:
    """The cell with an ASCII minus sign, and with e for Fortran's exponent letter D."""
    if WELL.fullmatch(cell):
        return cell
    return cell.translate(_TO_ASCII)


def is_number(cell: str) -> bool:
    """Whether a cell is a number under either decimal mark."""
    text = _plain(cell)
    return any(form.fullmatch(text) for form in _NUMBER_FORMS)


def is_datum(cell: str) -> bool:
    """Whether a cell is a number, a date or a time."""
    return is_number(cell) or is_time(cell)


def is_gap(cell: str) -> bool:
    """Whether a cell says that nothing was measured. An infinity is a bad value, not a gap."""
    return NO_VALUE.fullmatch(cell) is not None and "inf" not in cell.lower()


def shape_of(record: Record) -> Shape:
    """How wide a line is, and how many numbers and times it holds."""
    data_columns = [i for i, cell in enumerate(record.cells) if is_datum(cell)]
    if not data_columns:
        return Shape(width=len(record.cells), data_count=0)
    return Shape(width=data_columns[-1] + 1, data_count=len(data_columns))


def counts_rows(cells: list[str]) -> bool:
    """Whether a column just numbers the rows. After the first, 2.0 and 2. count as 2."""
    if not cells or not cells[0].isdecimal() or len(cells[0]) > MAX_COUNTER_DIGITS:
        return False
    for expected, cell in enumerate(cells, start=int(cells[0])):
        if cell.removesuffix(".0").rstrip(".") != str(expected):
            return False
    return True


def _reads_with(text: str, mark: str) -> bool:
    """Whether a text is a number if `mark` is the decimal mark."""
    other_mark = "," if mark == "." else "."
    if other_mark not in text and _NUMBER.fullmatch(text):
        return True
    return _GROUPED[mark].fullmatch(text) is not None


def decimal_mark(cells: Iterable[tuple[int, str]], delimiter: str, remedy: str) -> tuple[str, str]:
    """Infer the decimal mark from (line number, cell) pairs. Returns (mark, any note of doubt)."""
    # For each mark, the first cell that reads only with it, as 1,5 does, and the first that
    # holds it but reads either way, as 1,234 does.
    certain: dict[str, tuple[int, str]] = {}
    doubtful: dict[str, tuple[int, str]] = {}
    for number, cell in cells:
        text = _plain(cell)
        marks = [mark for mark in DECIMAL_MARKS.values() if _reads_with(text, mark)]
        if len(marks) == 1:
            certain.setdefault(marks[0], (number, cell))
        elif marks and "," in text:
            doubtful.setdefault(",", (number, cell))
        elif marks and "." in text:
            doubtful.setdefault(".", (number, cell))

    customary = "," if delimiter == ";" else "."
    seen = doubtful | certain
    if not seen:
        return customary, ""

    # A doubtful cell with the other mark may be grouped, or a slip of the finger.
    if len(seen) == 2:
        (first_line, first_cell), (second_line, second_cell) = sorted(seen.values())
        raise ValueError(
            f"line {first_line} has {first_cell!r} and line {second_line} has {second_cell!r}, "
            "so the decimal mark is ambiguous; "
            f"make them agree or, if one groups thousands, {remedy}"
        )

    [mark] = seen
    if certain or mark == customary == ".":
        return mark, ""

    number, cell = doubtful[mark]
    doubt = f"line {number}: {cell!r} is ambiguous: its {mark!r} may be a decimal mark"
    if mark != customary:
        raise ValueError(f"{doubt} or group thousands; {remedy}")
    return mark, f"{doubt}, as it was read, or group thousands, as --decimal point reads it"


def to_number(cell: str, mark: str) -> float:
    """The float nearest to a cell's number. Python's own parser rounds correctly."""
    if not cell:
        raise ValueError("the value is missing")

    text = _plain(cell)
    if not _reads_with(text, mark):
        message = f"{cell[:40]!r} is not a number"
        if is_number(cell):
            message += f" with the decimal mark {mark!r}"
        raise ValueError(message)

    whole_part, _, rest = text.partition(mark)
    digits = _GROUP_SEPARATOR.sub("", whole_part)
    value = float(f"{digits}.{rest}" if rest else digits)
    if not math.isfinite(value):
        raise ValueError(f"{cell[:40]!r} is too large for float64")
    return value


def to_exact_number(cell: str, mark: str) -> Exact:
    """An integer or a fraction as it is written, and a decimal as its nearest float."""
    text = _plain(cell)
    fraction = _FRACTION.fullmatch(text)
    if fraction:
        return to_exact(Fraction(int(fraction["numerator"]), int(fraction["denominator"])))

    value = to_number(cell, mark)
    if abs(value) < LARGEST_WHOLE:
        return value

    # An integer of this size may have lost digits as a float.
    is_integer = mark not in text and "e" not in text.lower()
    if is_integer:
        return to_exact(int(_GROUP_SEPARATOR.sub("", text)))
    return value
