"""Finds the table in a data file: its delimiter, its header, and where its rows start."""

import re
from collections import Counter
from typing import NamedTuple, TypeVar

from .cells import DELIMITERS, Record, is_number, split
from .dates import is_time, joined
from .markdown import listed, undrawn
from .text import Line

Item = TypeVar("Item")

_SAMPLE = 200
# A spreadsheet's error value starts like a comment, but it stands for a number.
_ERROR_VALUE = r"#(N/A|NV|NULL!|[A-Z/0]+[!?]|#+(?=[,;\t|]\s*[-+\d]))"
_COMMENT = re.compile(rf"\s*\"?(?!{_ERROR_VALUE}|#\"? *[,;|])(#+|%+|//)")
_TRAILING_COMMENT = re.compile(rf"(?<=\d)\s+(?!{_ERROR_VALUE})#[^|]*$")
_TWO_NUMBERS = re.compile(r"\d[,;| \t]+[-+−.]*\d")
NO_VALUE = re.compile(rf"(?i)|[+-]?(nan|nat|inf(inity)?)|n/?a|null|none|[-–—?]+|{_ERROR_VALUE}")
_NO_UNIT = re.compile(r"|[-–—]+|[(\[].*[)\]]")
_SI = r"(°?[CFK]|%|[kMGmµμunc]?(m|s|g|[lL]|V|A|W|J|N|Pa|Hz|mol|bar)|min|h|sec|rad|deg"
_SI += r"|(year|day|hour|minute|second)s)"
_UNIT = re.compile(rf"{_SI}[\d²³^]*([/·* ]{_SI}[-\d²³^]*)*")
SKIP_HINT = "if it is a title or a header, pass --skip-lines {}"


class Table(NamedTuple):
    """The rows of data, the names of the columns ("" for none), and what was passed over.

    If it was turned, `lines` has each column's line, and a row's number is its column in the file.
    """

    rows: list[Record]
    names: list[str]
    delimiter: str
    notes: list[str]
    lines: list[int] | None = None
    has_header: bool = False  # names from a comment, or R's V1, V2, …, prove no header

    def column(self, i: int) -> str:
        """A column as messages give it."""
        place = f"line {self.lines[i]}" if self.lines else f"column {i + 1}"
        return place + (f" ({self.names[i]})" if self.names[i] else "")

    def row(self, record: Record) -> str:
        """A row as messages give it."""
        return f"{'column' if self.lines else 'line'} {record.number}"


def find_table(lines: list[Line], delimiter: str | None) -> Table:
    """Only comments, rules and the lines above the data are passed over; all the rest is data."""
    declared = re.fullmatch(r'"?sep=(.)"?', lines[0].text.strip(" ")) if lines else None
    if declared:  # Excel's own way of naming the delimiter
        delimiter, lines = delimiter or declared[1], lines[1:]
    comments = [line for line in lines if _COMMENT.match(line.text)]
    lines, is_piped, notes = undrawn([line for line in lines if not _COMMENT.match(line.text)])
    lines = [Line(n, joined(_uncommented(text))) for n, text in lines]
    delimiter = delimiter or ("|" if is_piped else _best_delimiter(lines))
    records = split(lines, delimiter)
    shapes = Counter(shape for shape in map(_shape, _sample(records)) if shape[1] >= 2)
    if not shapes:
        # With no sound row to go by, report the first unsound one.
        shapes = Counter(shape for shape in map(_shape, _sample(records)) if shape[1])
    if not shapes:
        raise ValueError("there is no data: no line holds numbers")
    width, numbers = shapes.most_common(1)[0][0]
    first = sound = next(i for i, record in enumerate(records) if _is_like(record, width, numbers))
    # Above the first sound row, anything that looks like a damaged one is data too.
    longest = max(len(record.cells) for record in records[sound:])
    while first > 0 and _may_be_data(records[first - 1], records[sound], width, longest):
        if first > 1 and _is_units(records[first - 1], records[first - 2], records[sound]):
            break
        first -= 1
    above, rows = records[:first], records[first:]
    inside = [line for line in comments if line.number > (above[-1].number if above else 0)]
    rows, commented = _with_hash_labels(rows, split(inside, delimiter), (width, numbers))
    notes += [f"passed over as comments: line {listed(commented)}"] * bool(commented)
    if delimiter == " ":
        last = len(above[-1].cells) - 1 if above else 0
        if 2 <= last < width and not any(is_datum(row.cell(last)) for row in rows):
            width = last  # the last name is that of the remarks, and they hold numbers too
        rows = [_with_one_remark(row, width) for row in rows]

    if len(above) > 1 and _is_units(above[-1], above[-2], records[sound]):
        notes.append(f"passed over as units: line {above.pop().number}")
    header = _header(above, rows, width, delimiter)
    if skipped := [record.number for record in above if record is not header]:
        notes.append(f"passed over as text above the table: line {listed(skipped)}")
    has_header = header is not None and not all(re.fullmatch(r"(V\d+)?", c) for c in header.cells)
    if header is None:
        header = _commented_header(comments, rows[0].number, width, delimiter)
    names = header.cells if header else [""] * width
    for row in rows:
        its_width = _shape(row)[0] if len(row.cells) > len(names) else len(row.cells)
        if its_width > len(names) or (delimiter == " " and its_width < width):
            fault = "a value is missing: " if its_width < width else ""
            hint = f"; {SKIP_HINT.format(row.number)}" if row is rows[0] and not header else ""
            raise ValueError(
                f"line {row.number}: {fault}expected {len(names)} cells, "
                f"found {len(row.cells)}{hint}"
            )
    remarks = [""] * (max(len(row.cells) for row in rows) - len(names))
    return Table(rows, names + remarks, delimiter, notes, None, has_header)


def counts_rows(cells: list[str]) -> bool:
    """Whether a column just numbers the rows."""
    if not cells or not cells[0].isdecimal() or len(cells[0]) > 18:
        return False
    first = int(cells[0])
    return all(
        cell.removesuffix(".0").rstrip(".") == str(first + i) for i, cell in enumerate(cells)
    )


def is_datum(cell: str) -> bool:
    """Whether a cell is a number, a date or a time."""
    return is_number(cell) or is_time(cell)


def _uncommented(text: str) -> str:
    """Before the second number, a # is part of a label."""
    rest = _TRAILING_COMMENT.sub("", text) if "#" in text else text
    return rest if rest is text or _TWO_NUMBERS.search(rest) else text


def _sample(items: list[Item]) -> list[Item]:
    return items[:: len(items) // _SAMPLE + 1]


def _shape(record: Record) -> tuple[int, int]:
    """The cells up to the last datum, and how many are data. Remarks after them come and go."""
    places = [i for i, cell in enumerate(record.cells) if is_datum(cell)]
    return places[-1] + 1 if places else len(record.cells), len(places)


def _with_hash_labels(
    rows: list[Record], comments: list[Record], shape: tuple[int, int]
) -> tuple[list[Record], list[int]]:
    """Among labels, "#2" starts one more row. Also gives the comments that may have been rows."""
    alike = [record for record in comments if _shape(record) == shape]
    is_labelled = not is_datum(rows[0].cell(0))
    more = {r.number: r for r in alike if is_labelled and re.match(r"#\d", r.cells[0])}
    among = [r for r in comments if r.number > rows[0].number and _shape(r)[1]]
    return sorted([*rows, *more.values()]), sorted({r.number for r in alike + among} - set(more))


def _with_one_remark(row: Record, width: int) -> Record:
    """Spaces part the words of a remark too."""
    rest = row.cells[width:]
    if len(rest) < 2 or is_datum(rest[0]) or NO_VALUE.fullmatch(rest[0]):
        return row
    return Record(row.number, [*row.cells[:width], " ".join(rest)])


def _is_like(record: Record, width: int, numbers: int) -> bool:
    its_width, its_numbers = _shape(record)
    return its_numbers >= numbers and (its_width == width or is_datum(record.cells[0]))


def _may_be_data(record: Record, sound: Record, width: int, longest: int) -> bool:
    count = _shape(sound)[1]
    if not is_datum(sound.cells[0]) and count > 1 and all(map(is_datum, record.cells[-count:])):
        return True  # it ends as the labelled rows do
    if (
        1 < len(record.cells) < width
        and is_datum(record.cells[-1])
        and all(is_datum(a) == is_datum(b) for a, b in zip(record.cells, sound.cells, strict=False))
    ):
        return True  # it lacks its last values
    if is_number(record.cell(0)) and record.cell(1)[:1].isdecimal():
        return True
    cells = record.cells[:width] if len(record.cells) <= longest else record.cells
    valued = [
        is_number(cell)
        or bool(cell and NO_VALUE.fullmatch(cell))
        or (is_time(cell) and is_time(sound.cell(i)))
        for i, cell in enumerate(cells)
    ]
    words = sum(map(bool, cells[:width])) - sum(valued[:width])
    is_short = len(cells) <= width + 1  # one remark at most
    return any(valued) and (
        len(cells) == width or (valued[0] and words <= 1 and is_short) or words == 0
    )


def _is_units(record: Record, header: Record, sound: Record) -> bool:
    """Whether a row without numbers, under one of names, shows that it holds units."""
    if len(header.cells) < max(_shape(sound)[0], len(record.cells)) or _shape(header)[1]:
        return False
    cells = [cell for cell in record.cells if cell]
    is_marked = any(map(_NO_UNIT.fullmatch, cells))
    # Above labels, "A" is one more label and no ampere.
    over_data = [cell for i, cell in enumerate(record.cells) if cell and is_datum(sound.cell(i))]
    units = [cell for cell in over_data if _UNIT.fullmatch(cell)]
    is_known = set(over_data) <= {*units, "1"} or any(len(unit) > 1 for unit in units)
    numbers = [cell for cell in cells if is_datum(cell) and not (cell == "1" and units)]
    return not numbers and (is_marked or is_known)


def _best_delimiter(lines: list[Line]) -> str:
    """The one that finds two data on most lines, and then leaves the fewest other cells."""

    def score(delimiter: str) -> tuple[int, int, int]:
        rows = [
            (len(r.cells) - r.cells.count(""), _shape(r)[1])
            for r in split(_sample(lines), delimiter)
        ]
        sound = [cells - data for cells, data in rows if data >= 2]
        return len(sound), -sum(sound), 0 if sound else sum(data for _, data in rows)

    return max(DELIMITERS.values(), key=score)


def _header(above: list[Record], rows: list[Record], width: int, delimiter: str) -> Record | None:
    named = [record for record in above if not all(map(_NO_UNIT.fullmatch, record.cells))]
    if not named:
        return None
    header, count = named[-1], len(named[-1].cells)
    if count == width or (
        count > width and (delimiter != " " or any(len(r.cells) == count for r in rows))
    ):
        return header
    # Too few names: the rows may be split at decimal commas, or start with row numbers.
    is_numbered = count == width - 1 and counts_rows([row.cell(0) for row in rows])
    if 1 < count < width and (delimiter != " " or is_numbered):
        raise ValueError(
            f"line {header.number} has {count} names, but the rows have {width} cells; "
            f"name each column, and quote any decimal commas, or, {SKIP_HINT.format(header.number)}"
        )
    return None


def _commented_header(
    comments: list[Line], first_row: int, width: int, delimiter: str
) -> Record | None:
    """The header as `numpy.savetxt` writes it."""
    last = [Line(n, _COMMENT.sub("", text, 1)) for n, text in comments if n == first_row - 1]
    return next((r for r in split(last, delimiter) if _shape(r) == (width, 0)), None)
