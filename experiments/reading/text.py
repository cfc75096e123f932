"""From a file to its bytes, and from those to numbered lines of text."""

import codecs
import re
import sys
from typing import NamedTuple

from ..running import input_files

MEGABYTE = 2**20
OTHER_LINES = 1000  # allowed on top of a limit on rows, for titles, comments and the like
_MAX_LINES_IN_MESSAGE = 12
_BYTES_TO_DETECT_FROM = 4096

XLSX_START = b"PK\x03\x04"  # the first bytes of an .xlsx workbook, as of any zip archive
_XLS_START = b"\xd0\xcf\x11\xe0"
# The line ends of Unix, Windows and the old Mac OS, and Unicode's own.
_LINE_END = re.compile("\r*\n|[\r\x85\u2028\u2029]")
_CONTROL_CHARACTER = re.compile("[\x01-\x08]")
_NULS = re.compile("\0+")
_NULS_IN_A_NUMBER = re.compile(r"[\d.]\0+[\d.]")
# The byte order mark, the zero-width space, the two direction marks, and DOS's end of file.
_DROP_INVISIBLE = str.maketrans("", "", "\ufeff\u200b\u200e\u200f\x1a")


class TextLine(NamedTuple):
    """A line, and its number as an editor shows it."""

    number: int
    text: str


def source_name(source: str) -> str:
    """How messages name a file."""
    return "standard input" if source == "-" else source


def line_list(numbers: list[int]) -> str:
    """Line numbers for a message, cut off after the first few."""
    text = ", ".join(str(number) for number in numbers[:_MAX_LINES_IN_MESSAGE])
    if len(numbers) > _MAX_LINES_IN_MESSAGE:
        text += ", …"
    return text


def read_bytes(source: str, max_megabytes: int) -> bytes:
    """The content of a file, or of standard input for "-"."""
    limit = max_megabytes * MEGABYTE
    try:
        if source == "-":
            content = sys.stdin.buffer.read(limit + 1)
        else:
            with open(source, "rb") as stream:
                content = stream.read(limit + 1)
    except OSError as error:
        raise OSError(f"cannot read {source_name(source)}: {error.strerror}") from None

    if len(content) > limit:
        raise ValueError(f"it is larger than the limit of {max_megabytes} MB")
    input_files.note(source, content)
    return content


def read_lines(source: str, max_megabytes: int, max_lines: int) -> list[TextLine]:
    """A text file's lines. They are counted before splitting, so a huge file is refused cheaply."""
    text = to_text(read_bytes(source, max_megabytes))
    line_end = "\n" if "\n" in text else "\r"
    if text.count(line_end) > max_lines + OTHER_LINES:
        raise ValueError(f"it has more than the limit of {max_lines} lines")
    return numbered_lines(text)


def to_text(content: bytes, encoding: str | None = None) -> str:
    """Decode a file's content. If no encoding is given, it is detected."""
    if content.startswith((XLSX_START, _XLS_START)):
        raise ValueError("it is a workbook or an archive; save the sheet as CSV")

    text = _decode(content, encoding)
    if "\0" in text and _CONTROL_CHARACTER.search(text):
        raise ValueError("it is not a text file")

    # Instruments pad with NULs. But between digits, NULs stand where a logger has lost data.
    broken_number = _NULS_IN_A_NUMBER.search(text)
    if broken_number:
        line = len(_LINE_END.split(text[: broken_number.start()]))
        raise ValueError(f"line {line}: NUL bytes break a number; mend or delete the line")
    return _NULS.sub(" ", text).translate(_DROP_INVISIBLE)


def numbered_lines(text: str) -> list[TextLine]:
    """The lines that are not blank."""
    lines = _LINE_END.split(text)
    return [TextLine(number, line) for number, line in enumerate(lines, start=1) if line.strip()]


def _decode(content: bytes, encoding: str | None) -> str:
    encoding = encoding or _wide_encoding(content)
    if encoding is None:
        try:
            return content.decode("utf-8")
        except UnicodeDecodeError:
            # Digits are the same in every legacy code page, so a wrong guess only garbles a name.
            return content.decode("cp1252", errors="replace")

    try:
        return content.decode(encoding)
    except LookupError:
        raise ValueError(f"unknown encoding {encoding!r}") from None
    except UnicodeDecodeError as error:
        raise ValueError(f"it is not valid {encoding} at byte {error.start}") from None


def _wide_encoding(content: bytes) -> str | None:
    """UTF-32 or UTF-16, if the content shows that it is in one of them."""
    # UTF-32 comes first, since its little-endian byte order mark starts with UTF-16's.
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"

    # Without a mark, UTF-16 shows by a zero in every other byte. Padding fills both bytes alike.
    start = content[:_BYTES_TO_DETECT_FROM].replace(b"\0\0", b"")
    even_zeros = start[::2].count(0)
    odd_zeros = start[1::2].count(0)
    if abs(even_zeros - odd_zeros) <= len(start) / 4:
        return None
    return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
