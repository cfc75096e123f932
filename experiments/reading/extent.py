"""Finds which lines of a file are a table's rows.

A damaged row must be reported, not skipped as a title or a footer. So `TypicalRow.admits` is
generous, and the same test decides at both ends of the table.
"""

import re
from collections import Counter
from collections.abc import Mapping
from itertools import islice

from .cells import NO_VALUE, Record, Shape, is_datum, is_number, sample, shape_of
from .dates import is_time

# Digits with stray marks or delimiters among them, such as 1..5 or "2;3.5".
_DAMAGED_NUMBER = re.compile(r"[-+.,;|\s]*\d[-+.,;|\s\deE]*")
# A number with a qualifier or a footnote's mark, such as <0.1 or 2.5*.
_FLAGGED_NUMBER = re.compile(r"[<>≤≥~≈]?-?[\d.]+[*†]*")
_LIST_ITEM = re.compile(r"\d+\.")  # the "1." of a numbered note
_YEAR = re.compile(r"(19|20)\d\d")
_DIGIT = re.compile(r"\d")
_TWO_LEADING_NUMBERS = re.compile(
    r"""
    [-+]? \.* \d [-+.\deE]*    # a number
    [,;|\s]+                   # any delimiter
    [-+.<>]* (\d | inf\b)      # the start of another
    """,
    re.VERBOSE,
)
# ***End_of_Header***, "end header" and the like.
_END_OF_HEADER = re.compile(r"\W*end[ _-]*(of)?[ _-]*header\W*", re.IGNORECASE)


def preamble_length(records: list[Record]) -> int:
    """How many lines a mark such as ***End_of_Header*** sets apart, whatever numbers they hold."""
    length = 0
    for count, record in enumerate(records, start=1):
        filled = [cell for cell in record.cells if cell]
        if is_datum(filled[0]):
            break
        if _END_OF_HEADER.fullmatch(" ".join(record.cells)):
            length = count
    return length


class TypicalRow:
    """The first row of the file's commonest shape, with which the other lines are compared.

    `cell_counts` has the number of cells of each line, with the empty ones at its end.
    """

    def __init__(self, records: list[Record], cell_counts: Mapping[int, int]) -> None:
        sampled = sample(records)
        shapes = [shape_of(record) for record in sampled]
        self.shape = _commonest_shape(shapes)
        self.width = self.shape.width

        # The first line of that shape may be a title with a timestamp. The second is taken
        # instead if only it holds a number.
        alike = (record for record in records if shape_of(record) == self.shape)
        self.row = max(islice(alike, 2), key=_has_number)

        self._cell_counts = cell_counts
        self._data_columns = [i for i, cell in enumerate(self.row.cells) if is_datum(cell)]
        # The most cells that a row of this shape has, with any remarks.
        self._most_cells = max(
            len(record.cells)
            for record, shape in zip(sampled, shapes, strict=True)
            if shape == self.shape
        )

    def extent(self, records: list[Record]) -> tuple[int, int]:
        """The slice (first, end) of the records that are rows. Text among them is an error."""
        typical = records.index(self.row)
        first = self._first_row(records, typical)

        # Two lines of bare numbers further up are data too, however unlike the typical row.
        for i in range(first - 1):
            if _is_bare_row(records[i]) and _is_bare_row(records[i + 1]):
                return i, self._end_of_rows(records, i)

        return first, self._end_of_rows(records, typical)

    def admits(self, record: Record) -> bool:
        """Whether a line is a row, however damaged: it starts, ends or is half filled like one."""
        cells = record.cells
        columns = self._data_columns
        rows_have_labels = columns[0] > 0

        if not rows_have_labels and (_DAMAGED_NUMBER.fullmatch(cells[0]) or is_datum(cells[0])):
            return self._admits_after_node(record)
        if all(_FLAGGED_NUMBER.fullmatch(record.cell(i)) for i in columns):
            return True
        if self._differs_only_in_gaps(record):
            return True

        # Asterisks are gaps, except in a line that starts with one: that is a rule or a footnote.
        counts_as_filled = is_datum if cells[0].startswith("*") else _is_value
        filled = sum(counts_as_filled(record.cell(i)) for i in columns)

        if rows_have_labels:
            # A label that holds the delimiter moves the row's numbers to the right.
            last_cells = cells[-max(len(columns), 2) :]
            if filled == len(columns) or all(map(is_datum, last_cells)):
                return True
        elif " " in cells[0] and _is_words(cells[0]):
            # Several words in place of a node are a title or a credit.
            return False

        return len(cells) <= self._most_cells and 2 * filled >= len(columns)

    def is_as_long(self, record: Record) -> bool:
        """Whether a line has as many cells as the typical row, if empty ones are counted."""
        return self._cell_counts.get(record.number) == self._cell_counts[self.row.number]

    def _admits_after_node(self, record: Record) -> bool:
        """Whether a line that starts with a number or a time is a row, and not a line of text."""
        start = record.cells[0]
        typical_node = self.row.cells[0]

        is_timestamp = is_time(start) and not is_time(typical_node)
        is_list_item = _LIST_ITEM.fullmatch(start) and not typical_node.endswith(".")
        if is_timestamp or is_list_item:
            return _is_value(record.cell(1))

        # Text often starts with a year. After any other number, a row may have one word too many.
        most_cells = self._most_cells
        if not _YEAR.fullmatch(start):
            most_cells += 1
        if len(record.cells) <= most_cells:
            return True

        is_sentence = all(map(_is_words, record.cells[1 : self.width]))
        return not is_sentence

    def _differs_only_in_gaps(self, record: Record) -> bool:
        """Whether a line has all its cells and its first number, and then values or gaps."""
        start = self._data_columns[0]
        if not (self.is_as_long(record) and is_datum(record.cell(start))):
            return False
        return all(_is_value(cell) for cell in record.cells[start : self.width] if cell)

    def _lacks_only_its_node(self, record: Record) -> bool:
        """Whether a line has all its cells, and after the first only numbers and empty ones."""
        values = [cell for cell in record.cells[1:] if cell]
        return self.is_as_long(record) and bool(values) and all(map(is_datum, values))

    def _first_row(self, records: list[Record], typical: int) -> int:
        """The index of the first row, found by going up from the typical one."""
        first = typical
        while first > 0 and self.admits(records[first - 1]):
            first -= 1
        if first < 2:
            return first

        # Under a header, a line that starts with a number is a damaged row, not a title.
        # So is one that lacks only its node.
        header, refused = records[first - 2 : first]
        names_all_columns = len(header.cells) >= self.width > 1
        if names_all_columns and shape_of(header).data_count == 0:
            has_node = is_datum(refused.cells[0]) and not _LIST_ITEM.fullmatch(refused.cells[0])
            if has_node or self._lacks_only_its_node(refused):
                return first - 1
        return first

    def _end_of_rows(self, records: list[Record], start: int) -> int:
        """The index after the last row, found by going down. Raises if data follow some text."""
        end = start
        first_text = None
        for i in range(start, len(records)):
            record = records[i]
            if not self.admits(record):
                is_bare_label = not any(record.cell(column) for column in self._data_columns)
                if first_text is None and not is_bare_label:
                    first_text = record
            elif first_text is None:
                end = i + 1
            elif self._is_clearly_data(record):
                raise ValueError(
                    f"line {first_text.number}: {first_text.cells[0][:40]!r} is text, but data "
                    "follow; if it is a remark, put # before it; if a second table starts there, "
                    f"read that one with --skip-lines {records[end - 1].number}"
                )
        return end

    def _is_clearly_data(self, record: Record) -> bool:
        """Whether a line has too many numbers to be part of a footer."""
        enough = min(self.shape.data_count, 2)
        return shape_of(record).data_count >= enough or _starts_as_a_row(record)


def _commonest_shape(shapes: list[Shape]) -> Shape:
    """The commonest shape among the lines that could hold a point."""
    candidates = [shape for shape in shapes if shape.data_count >= 2]
    if not candidates:
        # Take the lines with a single number. Their fault is reported later.
        candidates = [shape for shape in shapes if shape.data_count == 1]
    if not candidates:
        raise ValueError("there is no data: no line holds numbers")
    commonest, _ = Counter(candidates).most_common(1)[0]
    return commonest


def _has_number(record: Record) -> bool:
    return any(map(is_number, record.cells))


def _starts_as_a_row(record: Record) -> bool:
    """Whether a line starts with two numbers, whatever delimiter parts them."""
    return bool(_TWO_LEADING_NUMBERS.match(" ".join(record.cells)))


def _is_bare_row(record: Record) -> bool:
    """Whether a line holds only numbers and times, even if another delimiter parts them."""
    if len(record.cells) == 1:
        return _starts_as_a_row(record) and bool(_DAMAGED_NUMBER.fullmatch(record.cells[0]))
    return all(map(is_datum, record.cells))


def _is_words(cell: str) -> bool:
    """Whether a cell is text without digits."""
    return not NO_VALUE.fullmatch(cell) and not _DIGIT.search(cell)


def _is_value(cell: str) -> bool:
    """Whether a cell is a number or a time, or is written in place of one, as n/a is."""
    return is_datum(cell) or bool(cell and NO_VALUE.fullmatch(cell))
