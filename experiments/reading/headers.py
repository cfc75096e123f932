"""The lines above the data that give the columns' names and units."""

import re
from collections.abc import Mapping, Sequence

from .cells import COMMENT, NO_VALUE, Record, counts_rows, is_datum, is_gap, shape_of, split
from .text import TextLine

# What a line of units holds in place of a bare unit: nothing, a dash, or brackets as in [m/s].
_UNIT_MARK = re.compile(r"|[-–—]+|[(\[].*[)\]]")
_SIMPLE_UNIT = r"""(
    °?[CFK] | [Dd]eg(rees?)?[ _][CFK]                          # temperatures
    | [kMGmµμunc]? (m|s|g|[lL]|V|A|W|J|N|Pa|Hz|mol|bar)        # units that take a prefix
    | min | h | sec | (year|day|hour|minute|second)s           # other times
    | % | rad | deg
    | RN                                                       # a logger's record number
)"""
# A product or quotient of powers, such as kg/m³ or "m s-1".
_UNIT = re.compile(rf"{_SIMPLE_UNIT} [\d²³^]* ([/·* ] {_SIMPLE_UNIT} [-\d²³^]*)*", re.VERBOSE)
# A line that announces the rows, such as "Begin data" or "*** start of the table ***".
_ANNOUNCEMENT = re.compile(
    r"(\W*\b((begin|start|follow)s?|of|the|here|below|data|table)\b)+\W*", re.IGNORECASE
)
# A column's type, such as float64 or <dbl>.
_TYPE = re.compile(
    r"<?(u?int(eger)?|long|float|double|dbl|real|char|str(ing)?)\d*>?", re.IGNORECASE
)

# Two kinds of names that hold spaces: words between wider gaps, and "t (s)" or "date time".
_NAME_BETWEEN_GAPS = re.compile(r"\S+(?: \S+)*")
_NAME_WITH_UNIT = re.compile(r"(?:date +time|\S+)(?: [(\[][^)\]]*[)\]])?", re.IGNORECASE)

_QUOTED = re.compile('^"(.*)"$')
_BRACKETED = re.compile(r"[(\[].*?[)\]]")  # (s) or [m]
_WORD = re.compile(r"\w+")
_UNSPACED = re.compile(r"\S+")


def is_marker(record: Record) -> bool:
    """Whether a line is a mere marker and no header: *****, $$SOE, or the columns' types."""
    cells = record.cells
    if len(cells) == 1 or _ANNOUNCEMENT.fullmatch(" ".join(cells)):
        return True
    is_drawing = not any(_WORD.search(cell) or _UNIT_MARK.fullmatch(cell) for cell in cells)
    return is_drawing or all(map(_TYPE.fullmatch, cells))


def is_setting(record: Record, below: Sequence[str] = ()) -> bool:
    """Whether a line is a key and its value. `below` has the cells of the next line."""
    # A JCAMP file has only settings above XYDATA.
    if "XYDATA" in below:
        return True

    # "Device: A1" is a setting, but "x: y:" is a header.
    key, *values = record.cells
    if len(values) == 1 and key.endswith((":", "=")) and not values[0].endswith(key[-1]):
        return True

    # "MINY 1.0" is a setting if a line of one cell sets it apart from the rows.
    has_one_number = len(set(values)) == 1 and is_datum(values[0])
    return has_one_number and len(below) == 1


def is_units(record: Record, header: Record, typical: Record, width: int) -> bool:
    """Whether the line under a header holds units. `typical` is a sound row of data."""
    header_is_short = len(header.cells) < max(width, len(record.cells))
    if header_is_short or shape_of(header).data_count > 0:
        return False

    # Under a header with x and y, any full line of words is units, unless it names x itself.
    cells = [cell for cell in record.cells if cell]
    names = {name.lower() for name in header.cells}
    are_words = all(cell[0].isalpha() and not NO_VALUE.fullmatch(cell) for cell in cells)
    if {"x", "y"} <= names and len(header.cells) == len(cells) and are_words:
        return all(cell.lower() != "x" for cell in cells)

    # Only columns of numbers count: in a column of labels, "A" is a label and not ampere.
    over_data = [cell for i, cell in enumerate(record.cells) if cell and is_datum(typical.cell(i))]
    if "1" in over_data and all(cell == "1" or is_gap(cell) for cell in over_data):
        return False  # N/A is a gap here, not newton per ampere

    # Beside other units, 1 is that of a pure number. Any other number makes the line a row.
    units = [cell for cell in over_data if _UNIT.fullmatch(cell)]
    numbers = [cell for cell in cells if is_datum(cell)]
    if units:
        numbers = [number for number in numbers if number != "1"]
    if numbers:
        return False

    has_unit_mark = any(map(_UNIT_MARK.fullmatch, cells))
    all_are_units = set(over_data) <= {*units, "1"}
    has_unmistakable_unit = any(len(unit) > 1 for unit in units)
    return has_unit_mark or all_are_units or has_unmistakable_unit


def lines_under_names(above: list[Record], typical: Record, width: int, delimiter: str) -> int:
    """How many of the last lines above the rows only qualify the names: units, or ",,Avg"."""
    if len(above) > 1 and is_units(above[-1], above[-2], typical, width):
        return 1
    if delimiter == " ":
        return 0

    # Go up through adjacent lines of text. A line's height is the number of them below it.
    full_heights = []  # of the lines that give every column a name of its own
    for height, record in enumerate(reversed(above)):
        is_adjacent = record.number + height == above[-1].number
        has_data = any(is_datum(cell) and cell != "1" for cell in record.cells)  # 1 is a unit
        if has_data or not is_adjacent:
            break
        distinct_names = set(record.cells[:width]) - {""}
        if len(distinct_names) == width:
            full_heights.append(height)

    if not full_heights or full_heights[0] == 0:
        return 0
    # One full line over a nearly full one is more often a title over a header with a blank.
    if full_heights[-1] == 1 and any(above[-1].cells[:2]):
        return 0
    return full_heights[-1]


def with_whole_names(record: Record, text: str, width: int) -> Record:
    """Rejoin names that were split at a space, such as "t (s)", if they then fit the columns."""
    if len(record.cells) == width:
        return record
    for pattern in (_NAME_BETWEEN_GAPS, _NAME_WITH_UNIT):
        names = pattern.findall(text)
        if width <= len(names) < len(text.split()):
            return record._replace(cells=[_QUOTED.sub(r"\1", name) for name in names])
    return record


def find_header(
    above: list[Record], rows: list[Record], width: int, delimiter: str, texts: Mapping[int, str]
) -> Record | None:
    """The header: the last line of words above the rows, if it has a name for each column."""
    candidates = [record for record in above if not all(map(_UNIT_MARK.fullmatch, record.cells))]
    if not candidates:
        return None
    header = _without_label(candidates[-1], width)
    count = len(header.cells)

    # R numbers its rows from 1, in a column for which it writes no name.
    has_row_numbers = count == width - 1 and counts_rows([row.cell(0) for row in rows])
    is_from_r = has_row_numbers and rows[0].cells[0] == "1"
    fits_a_row = count == width or any(len(row.cells) == count for row in rows)
    if fits_a_row and not is_from_r:
        return header

    # With too many names, the last columns are empty. But a title split at spaces looks the same.
    if count > width:
        first_row = texts.get(rows[0].number, "")
        if delimiter != " " or _is_aligned(texts[header.number], first_row, count):
            return header

    # With too few names, the rows may be split at decimal commas, or start with row numbers.
    if 1 < count < width and (delimiter != " " or has_row_numbers):
        raise ValueError(
            f"line {header.number} has {count} names, but the rows have {width} cells; "
            "name each column, and quote any decimal commas; or, if it is a title, "
            f"pass --skip-lines {header.number}"
        )
    return None


def _without_label(record: Record, width: int) -> Record:
    """The header without a leading label such as "Data:"."""
    label, names = record.cells[:-width], record.cells[-width:]
    if label and label[-1].endswith(":"):
        return record._replace(cells=names)
    return record


def _is_aligned(header: str, row: str, count: int) -> bool:
    """Whether wide gaps part `count` names, and each cell ends before the next name starts."""
    name_starts = [name.start() for name in _NAME_BETWEEN_GAPS.finditer(header)]
    if len(name_starts) != count:
        return False
    cell_ends = [cell.end() for cell in _UNSPACED.finditer(row)]
    return all(end <= start for end, start in zip(cell_ends, name_starts[1:], strict=False))


def commented_header(
    top: list[TextLine], first_row: int, width: int, delimiter: str
) -> Record | None:
    """The header as `numpy.savetxt` writes it: a comment right above the rows, or their markers.

    `top` has all lines above the rows, and `first_row` is the first row's line number.
    """
    for distance, line in enumerate(reversed(top), start=1):
        comment_sign = COMMENT.match(line.text)
        text = line.text[comment_sign.end() :] if comment_sign else line.text
        records = split([TextLine(line.number, text)], delimiter)
        if not records or is_marker(records[0]):
            continue

        # Only the nearest line that is no marker can be the header.
        is_adjacent = line.number + distance == first_row
        if not (comment_sign and is_adjacent):
            return None

        header = records[0]
        if delimiter == " ":
            header = with_whole_names(header, text, width)
        header = _without_label(header, width)

        shape = shape_of(header)
        names_each_column = shape.width == width and shape.data_count == 0
        if is_setting(header) or not names_each_column:
            return None
        return header
    return None


def doubt_about_nodes(top: list[TextLine], width: int) -> str:
    """A message if the last line of text above the rows suggests that x is not the first column."""
    worded = [line for line in top if _WORD.search(line.text)]
    if not worded:
        return ""

    line = worded[-1]
    words = _WORD.findall(_BRACKETED.sub(" ", line.text.lower()))
    if "x" not in words or words[0] == "x":
        return ""

    y_comes_first = "y" in words[: words.index("x")]
    is_as_short_as_a_header = len(words) <= width + 1
    if y_comes_first or is_as_short_as_a_header:
        return f"line {line.number} names x, but not as a header of {width} columns would"
    return ""
