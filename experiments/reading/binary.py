"""Turns .xlsx and .npy files into tab-separated lines, so that the text reader serves them too.

Throughout, `mark` is the decimal mark that the text reader will expect.
"""

import csv
import datetime
import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from ..problems.precision import Array
from .dates import SECONDS_PER_DAY
from .text import MEGABYTE, TextLine

if TYPE_CHECKING:
    from openpyxl import Workbook

NPY_START = np.lib.format.MAGIC_PREFIX  # the first bytes of a .npy file
_DAMAGED_NPY = "it is a damaged .npy file"
_READABLE_KINDS = "iufMU"  # NumPy's codes for integers, floats, times and text
_BYTES_PER_FLOAT = 8
_SHEET_ROWS = 2**20  # Excel's own limit

# A formula with no stored value. openpyxl reads it as empty, so its row or column would vanish.
_UNCOMPUTED_FORMULA = re.compile(
    rb"""
    <c[ ]r="(?P<cell>\w+)" (?![^>]*t="str") [^>]*>    # a cell whose result is not text
    <f[^>]* (/> | >[^<]*</f>)                         # its formula
    (<v[ ]?/> | <v></v>)?                             # an empty value, or none
    </c>
    """,
    re.VERBOSE,
)
# XlsxWriter stores a 0 for each formula, and marks the workbook as not computed.
_MARKED_AS_NOT_COMPUTED = re.compile(rb'fullCalcOnLoad="(1|true)"|calcOnSave="(0|false)"')
_FORMULA_WITH_ZERO = re.compile(
    rb"""
    <c[ ]r="(?P<cell>\w+)" [^>]*>    # a cell
    <f[^>]* (/> | >[^<]*</f>)        # its formula
    <v>0</v>
    """,
    re.VERBOSE,
)


def array_lines(content: bytes, max_megabytes: int, max_points: int, mark: str) -> list[TextLine]:
    """A .npy file's rows. Its size is checked before it is loaded, and nothing is unpickled."""
    _check_array_header(content, max_megabytes, max_points)
    try:
        array = np.load(io.BytesIO(content), allow_pickle=False)
    except (ValueError, EOFError):
        raise ValueError(_DAMAGED_NPY) from None

    # The names come from the array, since the header's reader garbles version 3's UTF-8 names.
    names = array.dtype.names
    if names:
        header = [TextLine(0, "\t".join(names))]
        columns = [array[name] for name in names]
    else:
        header = []
        columns = list(array.T)

    rows = zip(*(_python_values(column) for column in columns), strict=True)
    return [*header, *_tabbed_lines(rows, mark)]


def _check_array_header(content: bytes, max_megabytes: int, max_points: int) -> None:
    """Refuse a .npy file whose header shows that it is no table of numbers, or is too large."""
    stream = io.BytesIO(content)
    try:
        if np.lib.format.read_magic(stream) == (1, 0):
            shape, _, dtype = np.lib.format.read_array_header_1_0(stream)
        else:
            shape, _, dtype = np.lib.format.read_array_header_2_0(stream)
    except Exception:
        raise ValueError(_DAMAGED_NPY) from None

    if dtype.names:
        # The fields of a structured array are its columns, and so its second axis.
        field_types = [dtype[name] for name in dtype.names]
        axis_count = len(shape) + 1
    else:
        field_types = [dtype]
        axis_count = len(shape)

    if dtype.hasobject:
        raise ValueError("it holds pickled objects, which are never loaded; save plain numbers")
    for field_type in field_types:
        is_long_double = field_type.char == "g"
        if field_type.kind not in _READABLE_KINDS or is_long_double:
            raise ValueError(f"it holds {dtype}; only integers, floats and times can be read")
    if axis_count != 2:
        raise ValueError(f"its shape is {shape}; a column of nodes and one of values are needed")
    if max(shape) > max_points:
        raise ValueError(f"its shape is {shape}, which is past the limit of {max_points} points")

    # An empty axis counts as 1, so that it does not hide the size of the other.
    cell_count = math.prod(max(length, 1) for length in shape) * len(field_types)
    if _BYTES_PER_FLOAT * cell_count > max_megabytes * MEGABYTE:
        raise ValueError(f"in float64 it is larger than the limit of {max_megabytes} MB")


def _python_values(column: Array) -> list[object]:
    """A column as Python's numbers and strings. Dates become ISO text."""
    if column.dtype.kind == "M":
        # In a coarser unit than seconds, a date may not print as one.
        seconds_or_finer = np.promote_types(column.dtype, "M8[s]")
        column = column.astype(seconds_or_finer).astype(str)
    return list(column.tolist())


def workbook_lines(
    content: bytes, sheet: str | None, max_megabytes: int, mark: str
) -> tuple[list[TextLine], list[str]]:
    """One sheet, by default the first visible one with anything in it, and a note on the others."""
    import openpyxl

    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except Exception:
        raise ValueError("it is a damaged workbook or archive") from None

    max_size = max_megabytes * MEGABYTE
    too_large = f"unpacked, it is larger than the limit of {max_megabytes} MB"
    if sum(part.file_size for part in archive.infolist()) > max_size:
        raise ValueError(too_large)

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            titles = [worksheet.title for worksheet in book.worksheets]
            candidates = _titles_matching(titles, sheet)
            # The visible sheets come first, since False sorts before True.
            candidates.sort(key=lambda title: book[title].sheet_state != "visible")
            title, lines = _first_filled_sheet(book, candidates, max_size, mark)
            sheet_xml = archive.read(book[title]._worksheet_path) if lines else b""
            uncomputed_cell = _uncomputed_cell(archive, sheet_xml)
    except Exception as error:  # openpyxl has no one exception for a damaged file
        raise ValueError(f"it is not an .xlsx workbook that can be read: {error}") from None

    if sum(len(line.text) for line in lines) > max_size:
        raise ValueError(too_large)
    if not candidates:
        raise ValueError(f"there is no sheet {sheet!r}; there are {', '.join(titles)}")
    if uncomputed_cell:
        raise ValueError(
            f"the formula in {uncomputed_cell} has no stored value that was computed; open "
            "the workbook in a spreadsheet program, and save it"
        )

    notes = []
    others = ", ".join(other for other in titles if other != title)
    if others and sheet is None:
        notes.append(f"read the sheet {title}, and passed over {others} (--sheet chooses)")
    return _without_left_margin(lines), notes


def _titles_matching(titles: list[str], sheet: str | None) -> list[str]:
    """The sheets that `--sheet` may mean, by name or else by number. Without it, all of them."""
    if sheet is None:
        return list(titles)
    by_name = [title for title in titles if title.lower() == sheet.lower()]
    by_number = [title for number, title in enumerate(titles, start=1) if str(number) == sheet]
    return by_name or by_number


def _first_filled_sheet(
    book: "Workbook", titles: list[str], max_size: int, mark: str
) -> tuple[str, list[TextLine]]:
    """The title and the lines of the first sheet that has any, or else of the last one."""
    title = ""
    for title in titles:
        lines = _sheet_lines(book, title, max_size, mark)
        if lines:
            return title, lines
    return title, []


def _sheet_lines(book: "Workbook", title: str, max_size: int, mark: str) -> list[TextLine]:
    """A sheet's lines. Reading stops as soon as they have more than `max_size` characters."""
    worksheet = book[title]
    worksheet.reset_dimensions()  # a file may state its dimensions wrongly
    rows = islice(worksheet.iter_rows(values_only=True), _SHEET_ROWS)

    lines = []
    size = 0
    for line in _tabbed_lines(rows, mark):
        lines.append(line)
        size += len(line.text)
        if size > max_size:
            break
    return lines


def _uncomputed_cell(archive: zipfile.ZipFile, sheet_xml: bytes) -> str | None:
    """The name, such as B2, of a cell whose formula has never been computed."""
    zeros_are_placeholders = any(
        _MARKED_AS_NOT_COMPUTED.search(archive.read(name))
        for name in archive.namelist()
        if name.endswith("workbook.xml")
    )
    formula = _UNCOMPUTED_FORMULA.search(sheet_xml)
    if formula is None and zeros_are_placeholders:
        formula = _FORMULA_WITH_ZERO.search(sheet_xml)
    return formula["cell"].decode() if formula else None


def _without_left_margin(lines: list[TextLine]) -> list[TextLine]:
    """Drop the columns on the left that are empty in every line."""
    indents = [len(line.text) - len(line.text.lstrip("\t")) for line in lines]
    margin = min(indents, default=0)
    return [TextLine(line.number, line.text[margin:]) for line in lines]


def _tabbed_lines(rows: Iterable[Sequence[object]], mark: str) -> Iterator[TextLine]:
    """The rows that are not empty, as tab-separated text."""
    for number, row in enumerate(rows, start=1):
        cells = _cells_up_to_last_value(row, mark)
        if any(cells):
            stream = io.StringIO()
            csv.writer(stream, delimiter="\t", lineterminator="").writerow(cells)
            yield TextLine(number, stream.getvalue())


def _cells_up_to_last_value(row: Sequence[object], mark: str) -> list[str]:
    # Formatting can pad a row with thousands of empty cells. Counting them is quicker than a loop.
    values_left = len(row) - row.count(None)
    cells = []
    for value in row:
        if values_left == 0:
            break
        cells.append(_cell_text(value, mark))
        if value is not None:
            values_left -= 1
    return cells


def _cell_text(value: object, mark: str) -> str:
    """A value as text, with the decimal mark that it will be read with."""
    if value is None:
        return ""
    if isinstance(value, float):
        return repr(value).replace(".", mark)
    if isinstance(value, datetime.timedelta) and value.days >= 0:
        minutes, seconds = divmod(SECONDS_PER_DAY * value.days + value.seconds, 60)
        hours, minutes = divmod(minutes, 60)
        return f"{hours}:{minutes:02}:{seconds:02}.{value.microseconds:06}"
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    # Tabs and line breaks within a cell become spaces.
    return " ".join(str(value).split())
