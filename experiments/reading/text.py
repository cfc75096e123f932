"""From a file to its bytes, and from those to numbered lines of text."""

import re
import sys
from typing import NamedTuple

from ..running import input_files

OTHER_LINES = 1000  # allowed on top of a limit on rows, for titles, comments and the like
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_LINE_END = re.compile("\r*\n|[\r\x85\u2028\u2029]")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))


class TextLine(NamedTuple):
    """A line, and its number as an editor shows it."""

    number: int
    text: str


def source_name(source: str) -> str:
    """How messages name a file."""
    return "standard input" if source == "-" else source


def read_bytes(source: str, max_megabytes: int) -> bytes:
    """The content of a file, or of standard input for "-"."""
    limit = max_megabytes * 2**20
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
    if (text.count("\n") or text.count("\r")) > max_lines + OTHER_LINES:
        raise ValueError(f"it has more than the limit of {max_lines} lines")
    return numbered_lines(text)


def to_text(content: bytes, encoding: str | None = None) -> str:
    """Decode a file's content. If no encoding is given, it is detected."""
    if content.startswith(_WORKBOOKS):
        raise ValueError("it is a workbook or an archive; save the sheet as CSV")
    text = _decode(content, encoding)
    if "\0" in text and re.search("[\x01-\x08]", text):
        raise ValueError("it is not a text file")
    # Instruments pad with NULs. But between digits, NULs stand where a logger has lost data.
    if lost := re.search(r"[\d.]\0+[\d.]", text):
        number = len(_LINE_END.split(text[: lost.start()]))
        raise ValueError(f"line {number}: NUL bytes break a number; mend or delete the line")
    return re.sub("\0+", " ", text).translate(_INVISIBLE)


def numbered_lines(text: str) -> list[TextLine]:
    """The lines that are not blank."""
    return [
        TextLine(n, line) for n, line in enumerate(_LINE_END.split(text), start=1) if line.strip()
    ]


def _decode(content: bytes, encoding: str | None) -> str:
    encoding = encoding or _marked_encoding(content)
    try:
        return content.decode(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"unknown encoding {encoding!r}") from None
    except UnicodeDecodeError as error:
        if encoding:
            raise ValueError(f"it is not valid {encoding} at byte {error.start}") from None
    # Digits are the same in every legacy code page, so a wrong guess can only garble a name.
    return content.decode("cp1252", errors="replace")


def _marked_encoding(content: bytes) -> str | None:
    # UTF-32 comes first, since its little-endian byte order mark starts with UTF-16's.
    for encoding in ("utf-32", "utf-16"):
        if content.startswith(tuple("\ufeff".encode(encoding + end) for end in ("-le", "-be"))):
            return encoding
    # Without a mark, UTF-16 shows by a zero in every other byte. Padding fills both bytes alike.
    start = content[:4096].replace(b"\0\0", b"")
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) * 4 > len(start):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
