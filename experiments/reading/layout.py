"""Finds the table in a text or Markdown file: its delimiter, its header and its rows."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from . import headers
from .cells import (
    COMMENT,
    ERROR_VALUE,
    NO_VALUE,
    Record,
    is_datum,
    sample,
    shape_of,
    split,
)
from .dates import with_unspaced_times
from .delimiters import best_delimiter
from .extent import Ragged, TypicalRow, preamble, ragged_rows
from .text import TextLine

_TRAILING_COMMENT = re.compile(rf"(?<=\d)\s+(?!{ERROR_VALUE})#[^|]*$")
_GAP = re.compile(r" {2,}")
_TWO_NUMBERS = re.compile(r"\d[,;| \t]+[-+−.]*\d")
_PACKED = re.compile(r"\(X?Y\.\.X?Y\)")  # JCAMP-DX, as in ##XYDATA=(X++(Y..Y))
_RULE = re.compile(r"[-=:+|\s]+")
_EMPHASIS = re.compile(r"(\*{1,2}|__|`)([^|*`]+)\1")


class DataTable(NamedTuple):
    """The rows of data, the names of the columns ("" for none), and notes on what was skipped.

    If the points ran along the file's lines, the table is transposed: `lines` then has each
    column's line number, and a row's number is its column in the file.
    """

    rows: list[Record]
    names: list[str]
    delimiter: str
    notes: list[str]
    lines: list[int] | None = None
    has_header: bool = False  # names from a comment, or R's V1, V2, …, prove no header
    doubt: str = ""  # why the first column may not hold the nodes
    ragged: Sequence[Ragged] = ()

    def column(self, i: int) -> str:
        """A column as messages give it."""
        place = f"line {self.lines[i]}" if self.lines else f"column {i + 1}"
        return place + (f" ({self.names[i]})" if self.names[i] else "")

    def row(self, record: Record) -> str:
        """A row as messages give it."""
        return f"{'column' if self.lines else 'line'} {record.number}"


def find_table(lines: list[TextLine], delimiter: str | None) -> DataTable:
    """Split lines into a table. Comments, rules and text around it are skipped, with notes."""
    declared = re.fullmatch(r'"?sep=(.)"?', lines[0].text.strip(" ")) if lines else None
    if declared:  # Excel's own way of naming the delimiter
        delimiter, lines = delimiter or declared[1], lines[1:]
    given, comments = lines, [line for line in lines if COMMENT.match(line.text)]
    lines = [line for line in lines if not COMMENT.match(line.text)]
    lines, is_piped, notes = _without_markdown(lines)
    lines = [TextLine(n, with_unspaced_times(_uncommented(text))) for n, text in lines]
    delimiter = delimiter or ("|" if is_piped else best_delimiter(lines))
    records = split(lines, delimiter)
    start, texts = preamble(records), dict(lines)
    typical = TypicalRow(records[start:], _lengths(records, texts, delimiter))
    (first, end), width = (start + i for i in typical.extent(records[start:])), typical.width
    if first and headers.is_units(records[first], records[first - 1], typical.row, width):
        first += 1
    above, rows, below = records[:first], records[first:end], records[end:]
    inside = [line for line in comments if line.number > (above[-1].number if above else 0)]
    rows, commented = _with_hash_labels(rows, split(inside, delimiter), typical.shape)
    named = [record for record in above if not headers.is_marker(record)]
    if delimiter == " ":
        named[-2:] = (
            headers.with_whole_names(record, texts[record.number], width) for record in named[-2:]
        )
        last = len(named[-1].cells) - 1 if named else 0
        if 2 <= last < width and not any(is_datum(row.cell(last)) for row in rows):
            width = last  # the last column is remarks, and numbers within them are no data
        rows = [_with_one_remark(row, width) for row in rows]

    end_of_names = len(named) - headers.lines_under_names(named, typical.row, width, delimiter)
    named, units = named[:end_of_names], named[end_of_names:]
    if named and headers.is_setting(named[-1], next(r.cells for r in records if r > named[-1])):
        named = []
    header = headers.find_header(named, rows, width, delimiter, texts)
    title = texts[named[-1].number] if delimiter == " " and named and not header else ""
    if title and _is_parted_by_gaps(title, [texts.get(row.number, "") for row in rows]):
        return find_table([TextLine(n, _GAP.sub("\t", text.strip())) for n, text in given], "\t")
    used = {record.number for record in (*units, header) if record}
    for what, numbers in {
        "comments": commented,
        "units": [record.number for record in units],
        "text above the table": [record.number for record in above if record.number not in used],
        "text below the table": [record.number for record in below],
    }.items():
        if numbers:
            notes.append(f"passed over as {what}: line {line_list(numbers)}")
    has_header = header is not None and not all(re.fullmatch(r"(V\d+)?", c) for c in header.cells)
    top = sorted(line for line in lines + comments if line.number < rows[0].number)
    if width > 2 and (packed := [n for n, text in top if _PACKED.search(text)]):
        raise ValueError(f"line {packed[0]}: a row holds several points; export one point a line")
    if header is None and all(map(typical.is_as_long, rows)):
        # Without a header to count the columns, gaps make the typical row look too narrow.
        width = max(shape_of(row)[0] for row in rows)
    header = header or headers.commented_header(top, rows[0].number, width, delimiter)
    names, doubt = (header.cells, "") if header else ([""] * width, headers.doubt_about(top, width))
    ragged = ragged_rows(rows, len(names), has_header, width, delimiter, texts)
    notes += _warnings(rows, inside, len(names))
    remarks = [""] * (max(len(row.cells) for row in rows) - len(names))
    return DataTable(rows, names + remarks, delimiter, notes, None, has_header, doubt, ragged)


def _without_markdown(lines: list[TextLine]) -> tuple[list[TextLine], bool, list[str]]:
    """Strip code fences, rules and emphasis. Returns (lines, whether | parts cells, notes)."""
    lines = [line for line in lines if not line.text.startswith(("```", "~~~"))]
    first = next((i for i, line in enumerate(lines) if "|" in line.text), -2)
    # Short dashes also stand for missing values, so they are a rule only under the first row.
    rules = {
        number
        for i, (number, text) in enumerate(lines)
        if _RULE.fullmatch(text) and re.search("-" if i == first + 1 else "---|===|:-|-:", text)
    }
    is_piped = any("|" in text or "+" in text for number, text in lines if number in rules)
    is_piped &= first >= 0
    kept = [line for line in lines if line.number not in rules]
    if is_piped:
        # Text around the table is passed over, but not a line within it, which may be a broken row.
        piped = [i for i, line in enumerate(kept) if "|" in line.text] or [0]
        kept = [
            TextLine(number, _EMPHASIS.sub(r"\2", text.strip().removeprefix("|")))
            for number, text in kept[piped[0] : piped[-1] + 1]
        ]
    dropped = sorted({line.number for line in lines} - {line.number for line in kept})
    note = f"passed over as the table's rules or text around it: line {line_list(dropped)}"
    return kept, is_piped, [note] if dropped else []


def _uncommented(text: str) -> str:
    """Drop a trailing # comment. A # before the line's second number is part of a label."""
    rest = _TRAILING_COMMENT.sub("", text) if "#" in text else text
    return rest if rest is text or _TWO_NUMBERS.search(rest) else text


def _lengths(records: list[Record], texts: Mapping[int, str], delimiter: str) -> dict[int, int]:
    """Each line's number of cells, with the empty ones at its end. Spaces show no empty cell."""
    if delimiter == " ":
        return {record.number: len(record.cells) for record in records}
    return {number: text.count(delimiter) + 1 for number, text in texts.items()}


def _with_hash_labels(
    rows: list[Record], comments: list[Record], shape: tuple[int, int]
) -> tuple[list[Record], list[int]]:
    """The rows, plus those whose label, such as "#2", looked like a comment.

    Also returns the line numbers of other comments that may have been rows.
    """
    alike = [record for record in comments if shape_of(record) == shape]
    is_labelled = not is_datum(rows[0].cell(0))
    more = {r.number: r for r in alike if is_labelled and re.match(r"#\d", r.cells[0])}
    among = [r for r in comments if r.number > rows[0].number and shape_of(r)[1]]
    return sorted([*rows, *more.values()]), sorted({r.number for r in alike + among} - set(more))


def _with_one_remark(row: Record, width: int) -> Record:
    """Rejoin a remark at the end of a row, which splitting at spaces has cut into words."""
    rest = row.cells[width:]
    if len(rest) < 2 or is_datum(rest[0]) or NO_VALUE.fullmatch(rest[0]):
        return row
    return Record(row.number, [*row.cells[:width], " ".join(rest)])


def _is_parted_by_gaps(header: str, rows: list[str]) -> bool:
    """Whether two spaces or more part the cells, which may then hold single ones."""
    counts = {len(_GAP.split(text.strip())) for text in (header, *sample(rows))}
    return len(counts) == 1 and 1 < counts.pop() < len(header.split())


def _warnings(rows: list[Record], comments: list[TextLine], width: int) -> list[str]:
    """Notes on what was read as rows of this table, but may not be."""
    notes, last, after = [], rows[-1], {line.number + 1 for line in comments}
    for row in rows[1:]:
        if row.number in after and row.cells[0] == rows[0].cells[0]:
            notes = [f"a second table may start at line {row.number}, but all was read as one"]
    if len(last.cells) > max([width, *(len(row.cells) for row in rows[:-1])]):
        notes.append(f"line {last.number} was read as a point; if it is a footer, put # before it")
    return notes


def line_list(numbers: list[int]) -> str:
    """TextLine numbers for a message, cut off after the first twelve."""
    return ", ".join(map(str, numbers[:12])) + (", …" if len(numbers) > 12 else "")
