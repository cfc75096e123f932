"""The lines above the data that give the columns' names and units."""

import re
from collections.abc import Mapping, Sequence

from .cells import COMMENT, NO_VALUE, Record, counts_rows, is_datum, is_gap, shape_of, split
from .text import TextLine

_NO_UNIT = re.compile(r"|[-–—]+|[(\[].*[)\]]")
_SI = r"(°?[CFK]|%|[kMGmµμunc]?(m|s|g|[lL]|V|A|W|J|N|Pa|Hz|mol|bar)|min|h|sec|rad|deg"
_SI += r"|(year|day|hour|minute|second)s|[Dd]eg(rees?)?[ _][CFK]|RN)"  # RN: record number
_UNIT = re.compile(rf"{_SI}[\d²³^]*([/·* ]{_SI}[-\d²³^]*)*")
_START = re.compile(r"(?i)(\W*\b((begin|start|follow)s?|of|the|here|below|data|table)\b)+\W*")
_TYPE = re.compile(r"(?i)<?(u?int(eger)?|long|float|double|dbl|real|char|str(ing)?)\d*>?")
_WHOLE_NAMES = (r"\S+(?: \S+)*", r"(?i)(?:date +time|\S+)(?: [(\[][^)\]]*[)\]])?")


def is_marker(record: Record) -> bool:
    """Whether a line is a mere marker and no header: *****, $$SOE, or the columns' types."""
    is_drawn = not any(re.search(r"\w", cell) or _NO_UNIT.fullmatch(cell) for cell in record.cells)
    is_start = len(record.cells) == 1 or bool(_START.fullmatch(" ".join(record.cells)))
    return is_drawn or is_start or all(map(_TYPE.fullmatch, record.cells))


def is_setting(record: Record, below: Sequence[str] = ()) -> bool:
    """Whether a line is a key and its value: "Device: A1", or "MINY 1.0" above a one-cell line."""
    key, *values = record.cells
    is_keyed = len(values) == 1 and key[-1:] in (":", "=") and values[0][-1] != key[-1]
    is_set_apart = len(below) == 1 == len(set(values)) and is_datum(values[0])
    return is_keyed or is_set_apart or "XYDATA" in below  # JCAMP has only settings above XYDATA


def lines_under_names(above: list[Record], sound: Record, width: int, delimiter: str) -> int:
    """How many of the last lines above the rows only qualify the names: units, or ",,Avg"."""
    if len(above) > 1 and is_units(above[-1], above[-2], sound, width):
        return 1
    full = []  # the lines of the header that name every column, counted from its last
    for i, record in enumerate(reversed(above)):
        has_data = any(is_datum(cell) and cell != "1" for cell in record.cells)  # 1 is a unit
        if delimiter == " " or record.number + i != above[-1].number or has_data:
            break
        if len(set(record.cells[:width]) - {""}) == width:
            full.append(i)
    # One full line over a nearly full one is more often a title over a header with a blank.
    is_qualified = full and full[0] > 0 and (full[-1] > 1 or not any(above[-1].cells[:2]))
    return full[-1] if is_qualified else 0


def with_whole_names(record: Record, text: str, width: int) -> Record:
    """Rejoin names that were split at a space, such as "t (s)", if they then fit the columns."""
    if len(record.cells) != width:
        for names in (re.findall(pattern, text) for pattern in _WHOLE_NAMES):
            if width <= len(names) < len(text.split()):
                return record._replace(cells=[re.sub('^"(.*)"$', r"\1", name) for name in names])
    return record


def find_header(
    above: list[Record], rows: list[Record], width: int, delimiter: str, texts: Mapping[int, str]
) -> Record | None:
    """The header: the last line of words above the rows, if it has a name for each column."""
    named = [record for record in above if not all(map(_NO_UNIT.fullmatch, record.cells))]
    if not named:
        return None
    header = _unlabelled(named[-1], width)
    count = len(header.cells)
    # With too few names, the rows may be split at decimal commas, or start with row numbers.
    is_numbered = count == width - 1 and counts_rows([row.cell(0) for row in rows])
    fits_a_row = count == width or any(len(row.cells) == count for row in rows)
    if fits_a_row and not (is_numbered and rows[0].cells[0] == "1"):  # R numbers its rows from 1
        return header
    is_aligned = _is_aligned(texts[header.number], texts.get(rows[0].number, ""), count)
    if count > width and (delimiter != " " or is_aligned):
        return header
    if 1 < count < width and (delimiter != " " or is_numbered):
        raise ValueError(
            f"line {header.number} has {count} names, but the rows have {width} cells; "
            "name each column, and quote any decimal commas; or, if it is a title, "
            f"pass --skip-lines {header.number}"
        )
    return None


def _is_aligned(header: str, row: str, count: int) -> bool:
    """Whether wide gaps part the names, and each cell ends before the next name starts."""
    starts = [name.start() for name in re.finditer(_WHOLE_NAMES[0], header)]
    pairs = zip(re.finditer(r"\S+", row), starts[1:], strict=False)
    return len(starts) == count and all(cell.end() <= start for cell, start in pairs)


def commented_header(
    top: list[TextLine], first_row: int, width: int, delimiter: str
) -> Record | None:
    """The header as `numpy.savetxt` writes it: a comment right above the rows, or their markers."""
    for distance, (number, text) in enumerate(reversed(top), start=1):
        bare = COMMENT.sub("", text, 1) if COMMENT.match(text) else text
        for record in split([TextLine(number, bare)], delimiter):
            if not is_marker(record):
                record = with_whole_names(record, bare, width) if delimiter == " " else record
                record = _unlabelled(record, width)
                is_next = bare != text and number + distance == first_row and not is_setting(record)
                return record if is_next and shape_of(record) == (width, 0) else None
    return None


def _unlabelled(record: Record, width: int) -> Record:
    """The header without a leading label such as "Data:"."""
    label, names = record.cells[:-width], record.cells[-width:]
    return record._replace(cells=names) if label and label[-1].endswith(":") else record


def doubt_about(text: list[TextLine], width: int) -> str:
    """A message if the last skipped line of text suggests that x is not the first column."""
    for number, line in [each for each in text if re.search(r"\w", each.text)][-1:]:
        words = re.findall(r"\w+", re.sub(r"[(\[].*?[)\]]", " ", line.lower()))
        before = words[: words.index("x")] if "x" in words else []
        if before and ("y" in before or len(words) <= width + 1):
            return f"line {number} names x, but not as a header of {width} columns would"
    return ""


def is_units(record: Record, header: Record, sound: Record, width: int) -> bool:
    """Whether the line under a header holds units. `sound` is a typical row of data."""
    if len(header.cells) < max(width, len(record.cells)) or shape_of(header)[1]:
        return False
    cells, names = [cell for cell in record.cells if cell], set(map(str.lower, header.cells))
    are_words = all(cell[0].isalpha() and not NO_VALUE.fullmatch(cell) for cell in cells)
    if {"x", "y"} <= names and len(header.cells) == len(cells) and are_words:
        return "x" not in map(str.lower, cells)
    is_marked = any(map(_NO_UNIT.fullmatch, cells))
    # Only columns of numbers count: in a column of labels, "A" is a label and not ampere.
    over_data = [cell for i, cell in enumerate(record.cells) if cell and is_datum(sound.cell(i))]
    if "1" in over_data and all(cell == "1" or is_gap(cell) for cell in over_data):
        return False  # N/A is a gap here, not newton per ampere
    units = [cell for cell in over_data if _UNIT.fullmatch(cell)]
    is_known = set(over_data) <= {*units, "1"} or any(len(unit) > 1 for unit in units)
    numbers = [cell for cell in cells if is_datum(cell) and not (cell == "1" and units)]
    return not numbers and (is_marked or is_known)
