"""Finds which lines of a file are a table's rows, and which rows have too many or too few cells.

A damaged row must be reported, not skipped as a title or a footer. So `TypicalRow.admits` is
generous, and the same test decides at both ends of the table.
"""

import re
from collections import Counter
from collections.abc import Mapping
from itertools import islice, pairwise, takewhile
from typing import NamedTuple

from .cells import NO_VALUE, Record, is_datum, is_number, sample, shape_of
from .dates import is_time

_DAMAGED = re.compile(r"[-+.,;|\s]*\d[-+.,;|\s\deE]*")
_LIST_ITEM, _YEAR = re.compile(r"\d+\."), re.compile(r"(19|20)\d\d")
_FLAGGED = re.compile(r"[<>≤≥~≈]?-?[\d.]+[*†]*")
_STARTS_AS_A_ROW = re.compile(r"[-+]?\.*\d[-+.\deE]*[,;|\s]+[-+.<>]*(\d|inf\b)")
_END_OF_HEADER = re.compile(r"(?i)\W*end[ _-]*(of)?[ _-]*header\W*")
_SPLIT_NUMBER = {",": re.compile(r"[-+]?\d+,\d+"), " ": re.compile(r"[-+]?\d{1,3} \d{3}(\.\d*)?")}


def preamble(records: list[Record]) -> int:
    """How many lines a mark such as ***End_of_Header*** sets apart, whatever numbers they hold."""
    top = takewhile(lambda record: not is_datum(next(filter(None, record.cells))), records)
    ends = (i for i, r in enumerate(top, start=1) if _END_OF_HEADER.fullmatch(" ".join(r.cells)))
    return max(ends, default=0)


class TypicalRow:
    """The first row of the file's commonest shape, with which the other lines are compared.

    `lengths` has the number of cells of each line, with the empty ones at its end.
    """

    def __init__(self, records: list[Record], lengths: Mapping[int, int]) -> None:
        self._lengths = lengths
        shapes = [(shape_of(record), len(record.cells)) for record in sample(records)]
        # If no line has two numbers, take one with a single number; its fault is reported later.
        usual = [s for s, _ in shapes if s[1] >= 2] or [s for s, _ in shapes if s[1]]
        if not usual:
            raise ValueError("there is no data: no line holds numbers")
        self.shape = Counter(usual).most_common(1)[0][0]
        self.width, self._longest = self.shape[0], max(n for s, n in shapes if s == self.shape)
        alike = islice((record for record in records if shape_of(record) == self.shape), 2)
        self.row = max(alike, key=lambda r: any(map(is_number, r.cells)))  # not a title's timestamp
        self._places = [i for i, cell in enumerate(self.row.cells) if is_datum(cell)]

    def admits(self, record: Record) -> bool:
        """Whether a line is a row, however damaged: it starts, ends or is half filled like one."""
        cells, places, is_short = record.cells, self._places, len(record.cells) <= self._longest
        node = self.row.cells[0]
        if places[0] == 0 and (_DAMAGED.fullmatch(cells[0]) or is_datum(cells[0])):
            is_stamp = is_time(cells[0]) and not is_time(node)
            if is_stamp or (_LIST_ITEM.fullmatch(cells[0]) and not node.endswith(".")):
                return _is_value(record.cell(1))
            is_sentence = len(cells) > self._longest + (not _YEAR.fullmatch(cells[0]))
            return not (is_sentence and all(map(_is_words, cells[1 : self.width])))
        if all(_FLAGGED.fullmatch(record.cell(i)) for i in places):
            return True
        if self._differs_only_in_gaps(record):
            return True
        # Asterisks are gaps, except in a line that starts with one: that is a rule or a footnote.
        filled = sum(map(is_datum if cells[0][:1] == "*" else _is_value, map(record.cell, places)))
        if places[0] > 0 and (
            filled == len(places) or all(map(is_datum, cells[-max(len(places), 2) :]))
        ):
            return True
        is_credit = places[0] == 0 and " " in cells[0] and _is_words(cells[0])
        return is_short and 2 * filled >= len(places) and not is_credit

    def is_as_long(self, record: Record) -> bool:
        """Whether a line has as many cells as the typical row, if empty ones are counted."""
        return self._lengths.get(record.number) == self._lengths[self.row.number]

    def _differs_only_in_gaps(self, record: Record) -> bool:
        """Whether a line has all its cells and its first number, and then values or gaps."""
        start = self._places[0]
        if not (self.is_as_long(record) and is_datum(record.cell(start))):
            return False
        return all(_is_value(cell) for cell in record.cells[start : self.width] if cell)

    def _lacks_only_its_node(self, record: Record) -> bool:
        """Whether a line has all its cells, and after the first only numbers and empty ones."""
        values = [cell for cell in record.cells[1:] if cell]
        return self.is_as_long(record) and bool(values) and all(map(is_datum, values))

    def extent(self, records: list[Record]) -> tuple[int, int]:
        """The slice (first, end) of the records that are rows. Text among them is an error."""
        first = end = records.index(self.row)
        while first > 0 and self.admits(records[first - 1]):
            first -= 1
        header = records[max(first - 2, 0)]
        if first > 1 and len(header.cells) >= self.width > 1 and not shape_of(header)[1]:
            # Under a header, a line that starts with a number is a damaged row, not a title.
            # So is one that lacks only its node.
            record = records[first - 1]
            has_node = is_datum(record.cells[0]) and not _LIST_ITEM.fullmatch(record.cells[0])
            if has_node or self._lacks_only_its_node(record):
                first -= 1
        for a, b in pairwise(records[:first]):
            if _is_bare_row(a) and _is_bare_row(b):
                first = end = records.index(a)
                break
        text: list[Record] = []
        for i, record in enumerate(records[end:], start=end):
            if not self.admits(record):
                if any(map(record.cell, self._places)):  # otherwise it is a label with no values
                    text.append(record)
            elif not text:
                end = i + 1
            elif shape_of(record)[1] >= min(self.shape[1], 2) or _starts_as_a_row(record):
                raise ValueError(
                    f"line {text[0].number}: {text[0].cells[0][:40]!r} is text, but data follow; "
                    "if it is a remark, put # before it; if a second table starts there, read that "
                    f"one with --skip-lines {records[end - 1].number}"
                )
        return first, end


def _starts_as_a_row(record: Record) -> bool:
    """Whether a line starts with two numbers, whatever delimiter parts them."""
    return bool(_STARTS_AS_A_ROW.match(" ".join(record.cells)))


def _is_bare_row(record: Record) -> bool:
    if len(record.cells) == 1:
        return _starts_as_a_row(record) and bool(_DAMAGED.fullmatch(record.cells[0]))
    return all(map(is_datum, record.cells))


def _is_words(cell: str) -> bool:
    return not NO_VALUE.fullmatch(cell) and not re.search(r"\d", cell)


def _is_value(cell: str) -> bool:
    return is_datum(cell) or bool(cell and NO_VALUE.fullmatch(cell))


class Ragged(NamedTuple):
    """A row of the wrong length. It is an error only if a cell past the first `sure` is used."""

    line: int
    sure: int
    fault: str


def ragged_rows(
    rows: list[Record],
    names: int,
    has_header: bool,
    width: int,
    delimiter: str,
    texts: Mapping[int, str],
) -> list[Ragged]:
    """The rows with data past the `names` named columns or, if spaces part cells, too few cells."""
    fullest, found = max(sample(rows), key=lambda row: (shape_of(row)[0], len(row.cells))), []
    ends = [cell.end() for cell in re.finditer(r"\S+", texts.get(fullest.number, ""))]
    ends, split = ends[: shape_of(fullest)[0] - 1], _SPLIT_NUMBER.get(delimiter)
    for row in rows:
        count = len(row.cells)
        if count > names and shape_of(row)[0] > names:
            fault, pair = f"expected {names} cells, found {count}", row.cells[names - 1 : names + 1]
            if has_header and split and split.fullmatch(text := delimiter.join(pair)):
                found.append(Ragged(row.number, 0, f"{fault}; {text} may be one number"))
            else:
                found.append(Ragged(row.number, names, fault))
        elif delimiter == " " and count < len(fullest.cells):
            sure = _aligned_cells(texts.get(row.number, ""), ends, count)
            if sure < count or count < width:
                fault = f"a value is missing: expected {max(width, count + 1)} cells, found {count}"
                found.append(Ragged(row.number, sure, fault))
    return found


def _aligned_cells(text: str, ends: list[int], count: int) -> int:
    """How many cells of a short row precede its first blank column. `ends` are a full row's."""
    for i, (cell, end) in enumerate(zip(re.finditer(r"(\s*)\S+", text), ends, strict=False)):
        if len(cell[1]) > 1 and cell.end(1) > end:
            return min(i, count)
    return count
