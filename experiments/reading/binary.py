"""Turns .xlsx and .npy files into tab-separated lines, so that the text reader serves them too."""

import csv
import datetime
import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from .text import TextLine

ARRAY_START, WORKBOOK_START = np.lib.format.MAGIC_PREFIX, b"PK\x03\x04"  # a file's first bytes
_SHEET_ROWS = 2**20  # Excel's own limit
# A formula with no stored value. openpyxl reads it as empty, so its row or column would vanish.
_UNCOMPUTED = re.compile(
    rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^>]*(/>|>[^<]*</f>)(<v ?/>|<v></v>)?</c>'
)
# XlsxWriter stores a 0 for each formula, and marks the workbook as not computed.
_STALE = rb'fullCalcOnLoad="(1|true)"|calcOnSave="(0|false)"'
_ZERO = re.compile(rb'<c r="(\w+)"[^>]*><f[^>]*(/>|>[^<]*</f>)<v>0</v>')


def array_lines(content: bytes, max_megabytes: int, longest: int, mark: str) -> Iterator[TextLine]:
    """A .npy file's rows. Its size is checked before it is loaded, and nothing is unpickled."""
    stream, formats = io.BytesIO(content), np.lib.format
    try:
        is_first = formats.read_magic(stream) == (1, 0)
        read_header = formats.read_array_header_1_0 if is_first else formats.read_array_header_2_0
        shape, _, dtype = read_header(stream)
    except Exception:
        raise ValueError("it is a damaged .npy file") from None
    kinds = [dtype[name] for name in dtype.names] if dtype.names else [dtype]
    if dtype.hasobject:
        raise ValueError("it holds pickled objects, which are never loaded; save plain numbers")
    if any(kind.kind not in "iufMU" or kind.char == "g" for kind in kinds):
        raise ValueError(f"it holds {dtype}; only integers, floats and times can be read")
    if len(shape) + bool(dtype.names) != 2:
        raise ValueError(f"its shape is {shape}; a column of nodes and one of values are needed")
    if max(shape) > longest:
        raise ValueError(f"its shape is {shape}, which is past the limit of {longest} points")
    if 8 * math.prod(max(length, 1) for length in shape) * len(kinds) > max_megabytes * 2**20:
        raise ValueError(f"in float64 it is larger than the limit of {max_megabytes} MB")
    try:
        array = np.load(io.BytesIO(content), allow_pickle=False)
    except (ValueError, EOFError):
        raise ValueError("it is a damaged .npy file") from None
    names = array.dtype.names  # not from `dtype`: `read_header` garbles version 3's UTF-8 names
    columns = [array[name] for name in names] if names else list(array.T)
    texts = [_listed(part) for part in columns]
    if names:
        yield TextLine(0, "\t".join(names))
    yield from _lines(zip(*texts, strict=True), mark)


def _listed(column: Any) -> Any:
    if column.dtype.kind == "M":  # in a coarser unit than seconds, a date may not print as one
        column = column.astype(np.promote_types(column.dtype, "M8[s]")).astype(str)
    return column.tolist()


def workbook_lines(
    content: bytes, sheet: str | None, max_megabytes: int, mark: str
) -> tuple[list[TextLine], list[str]]:
    """One sheet, by default the first visible one with anything in it, and a note on the others."""
    import openpyxl

    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except Exception:
        raise ValueError("it is a damaged workbook or archive") from None
    limit, lines = max_megabytes * 2**20, []
    too_large = ValueError(f"unpacked, it is larger than the limit of {max_megabytes} MB")
    if sum(part.file_size for part in archive.infolist()) > limit:
        raise too_large
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            titles = [each.title for each in book.worksheets]
            wanted = [t for t in titles if sheet is None or t.lower() == sheet.lower()]
            wanted = wanted or [t for i, t in enumerate(titles, start=1) if str(i) == sheet]
            wanted.sort(key=lambda title: book[title].sheet_state != "visible")
            for title in wanted:
                book[title].reset_dimensions()  # a file may state its dimensions wrongly
                for line in _lines(
                    islice(book[title].iter_rows(values_only=True), _SHEET_ROWS), mark
                ):
                    lines.append(line)
                    limit -= len(line.text)
                    if limit < 0:
                        break
                if lines:
                    break
            xml = archive.read(book[title]._worksheet_path) if lines else b""
            mains = (archive.read(n) for n in archive.namelist() if n.endswith("workbook.xml"))
            is_stale = any(re.search(_STALE, text) for text in mains)
    except Exception as error:  # openpyxl has no one exception for a damaged file
        raise ValueError(f"it is not an .xlsx workbook that can be read: {error}") from None
    if limit < 0:
        raise too_large
    if not wanted:
        raise ValueError(f"there is no sheet {sheet!r}; there are {', '.join(titles)}")
    if formula := _UNCOMPUTED.search(xml) or (is_stale and _ZERO.search(xml)):
        raise ValueError(
            f"the formula in {formula[1].decode()} has no stored value that was computed; open "
            "the workbook in a spreadsheet program, and save it"
        )
    margin = min((len(text) - len(text.lstrip("\t")) for _, text in lines), default=0)
    lines = [TextLine(number, text[margin:]) for number, text in lines]
    others = ", ".join(each for each in titles if each != title)
    note = f"read the sheet {title}, and passed over {others} (--sheet chooses)"
    return lines, [note] if others and sheet is None else []


def _lines(rows: Iterable[Sequence[Any]], mark: str) -> Iterator[TextLine]:
    for number, row in enumerate(rows, start=1):
        # Stop at the last value: formatting can pad a row with thousands of empty cells.
        left, cells = len(row) - row.count(None), list[str]()
        while left:
            left -= (value := row[len(cells)]) is not None
            cells.append(_text(value, mark))
        if any(cells):
            stream = io.StringIO()
            csv.writer(stream, delimiter="\t", lineterminator="").writerow(cells)
            yield TextLine(number, stream.getvalue())


def _text(value: Any, mark: str) -> str:
    if isinstance(value, float):  # written with the decimal mark that it will be read with
        return repr(value).replace(".", mark)
    if isinstance(value, datetime.timedelta) and value.days >= 0:
        minutes, seconds = divmod(86400 * value.days + value.seconds, 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}.{value.microseconds:06}"
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return "" if value is None else " ".join(str(value).split())
