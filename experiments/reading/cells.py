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

_SIGNS = str.maketrans("\u2212\u2013\u2010\u2011\uff0ddD", "-----ee")
# A well on a laboratory plate, such as 1D2. Fortran's 1.0D2 has a point, or a sign after its D.
WELL = re.compile(r"\d+[A-Pd]\d+")
_NUMBER = re.compile(r"[+-]?(\d+([.,]\d+|\.)?|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
# A fraction has no leading zero: 01/02 is more likely a day and a month.
_FRACTION = re.compile(r"([+-]?(?:0|[1-9]\d{0,299})) ?[/\u2044] ?([1-9]\d{0,299})", re.ASCII)
# Digits in groups of three, by the file's decimal mark.
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}([,'\u2019\s]\d{3})+(\.\d+)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}([.'\u2019\s]\d{3})+(,\d+)?"),
}
_SAMPLE = 200  # lines that are enough to show a table's shape

# A spreadsheet's error value starts like a comment, but it stands for a number.
ERROR_VALUE = r"#(N/A|NV|NULL!|[A-Z/0]+[!?]|#+(?=[,;\t|]\s*[-+\d]))"
COMMENT = re.compile(rf"\s*\"?(?!{ERROR_VALUE}|#\"? *[,;|])(#+|%+|//)")
NO_VALUE = re.compile(
    rf"(?i)|[+-]?(nan|nat|inf(inity)?)|n/?a|<na>|null|none|[-–—?*]+|\.|{ERROR_VALUE}"
)

Item = TypeVar("Item")


class Record(NamedTuple):
    """A line's cells, without the empty ones at its end."""

    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        """The cell in a column; empty past the end of the line."""
        return self.cells[column] if column < len(self.cells) else ""


def split(lines: Iterable[TextLine], delimiter: str) -> list[Record]:
    """The lines that hold any cell."""
    # Quotes work as in the csv module, which would refuse a long line as one overlong cell.
    gap, records = re.escape(delimiter), []
    cell = re.compile(rf' *(?:"((?:[^"]|"")*+)"?)?([^{gap}]*){gap}?')
    for number, text in lines:
        parts = cell.findall(" ".join(text.split()) if delimiter == " " else text)
        cells = [(quoted.replace('""', '"') + rest).strip() for quoted, rest in parts]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            records.append(Record(number, cells))
    return records


def sample(items: list[Item]) -> list[Item]:
    """An evenly spaced sample, so that guessing a long file's layout stays quick."""
    return items[:: len(items) // _SAMPLE + 1]


def _plain(cell: str) -> str:
    """The cell with an ASCII minus sign, and with e for Fortran's exponent letter D."""
    return cell if WELL.fullmatch(cell) else cell.translate(_SIGNS)


def is_number(cell: str) -> bool:
    """Whether a cell is a number under either decimal mark."""
    text = _plain(cell)
    return any(pattern.fullmatch(text) for pattern in (_NUMBER, _FRACTION, *_GROUPED.values()))


def is_datum(cell: str) -> bool:
    """Whether a cell is a number, a date or a time."""
    return is_number(cell) or is_time(cell)


def is_gap(cell: str) -> bool:
    """Whether a cell says that nothing was measured. An infinity is a bad value, not a gap."""
    return NO_VALUE.fullmatch(cell) is not None and "inf" not in cell.lower()


def shape_of(record: Record) -> tuple[int, int]:
    """A line's width up to its last number or time, and how many of those it holds.

    Text after the last one does not count, since only some rows of a table have remarks.
    """
    places = [i for i, cell in enumerate(record.cells) if is_datum(cell)]
    return places[-1] + 1 if places else len(record.cells), len(places)


def counts_rows(cells: list[str]) -> bool:
    """Whether a column just numbers the rows."""
    if not cells or not cells[0].isdecimal() or len(cells[0]) > 18:
        return False
    first = int(cells[0])
    return all(
        cell.removesuffix(".0").rstrip(".") == str(first + i) for i, cell in enumerate(cells)
    )


def _reads_with(text: str, mark: str) -> bool:
    other = "," if mark == "." else "."
    return bool((other not in text and _NUMBER.fullmatch(text)) or _GROUPED[mark].fullmatch(text))


def decimal_mark(cells: Iterable[tuple[int, str]], delimiter: str, remedy: str) -> tuple[str, str]:
    """Infer the decimal mark from (line number, cell) pairs. Returns (mark, any note of doubt)."""
    certain: dict[str, tuple[int, str]] = {}
    doubtful: dict[str, tuple[int, str]] = {}
    for number, cell in cells:
        text = _plain(cell)
        marks = [mark for mark in _GROUPED if _reads_with(text, mark)]
        if len(marks) == 1:
            certain.setdefault(marks[0], (number, cell))
        elif marks and re.search("[.,]", text):  # such as 1,234
            doubtful.setdefault("," if "," in text else ".", (number, cell))
    # A doubtful cell with the other mark may be grouped, or a slip of the finger.
    seen = doubtful | certain
    if len(seen) == 2:
        (first, a), (second, b) = sorted(seen.values())
        raise ValueError(
            f"line {first} has {a!r} and line {second} has {b!r}, so the decimal mark is "
            f"ambiguous; make them agree or, if one groups thousands, {remedy}"
        )
    customary = "," if delimiter == ";" else "."
    mark = next(iter(seen), customary)
    if certain or not doubtful or mark == customary == ".":
        return mark, ""
    number, cell = doubtful[mark]
    doubt = f"line {number}: {cell!r} is ambiguous: its {mark!r} may be a decimal mark"
    if mark != customary:
        raise ValueError(f"{doubt} or group thousands; {remedy}")
    return mark, f"{doubt}, as it was read, or group thousands, as --decimal point reads it"


def to_number(cell: str, mark: str) -> float:
    """The float nearest to a cell's number. Python's own parser rounds correctly."""
    text = _plain(cell)
    if not cell:
        raise ValueError("the value is missing")
    if not _reads_with(text, mark):
        aside = f" with the decimal mark {mark!r}" if is_number(cell) else ""
        raise ValueError(f"{cell[:40]!r} is not a number{aside}")
    value = float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(mark, "."))
    if not math.isfinite(value):
        raise ValueError(f"{cell[:40]!r} is too large for float64")
    return value


def to_exact_number(cell: str, mark: str) -> Exact:
    """An integer or a fraction as it is written, and a decimal as its nearest float."""
    text = _plain(cell)
    if parts := _FRACTION.fullmatch(text):
        return to_exact(Fraction(int(parts[1]), int(parts[2])))
    value = to_number(cell, mark)
    if abs(value) < LARGEST_WHOLE or re.search(f"[eE{mark}]", text):
        return value
    return to_exact(int(re.sub(r"[^\d+\-]", "", text)))
