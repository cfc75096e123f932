"""Finds the table in a text or Markdown file: its delimiter, its header and its rows."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from . import headers
from .cells import (
    COMMENT,
    ERROR_VALUE,
    NO_VALUE,
    Record,
    Shape,
    is_datum,
    sample,
    shape_of,
    split,
)
from .dates import with_unspaced_times
from .delimiters import best_delimiter
from .extent import TypicalRow, preamble_length
from .markdown import without_markdown
from .ragged import ragged_rows
from .table import DataTable
from .text import TextLine, line_list

# Excel's own way of naming the delimiter is a first line such as sep=;
_DECLARED_DELIMITER = re.compile(r'"?sep=(?P<delimiter>.)"?')
# The comment in "1 2.5  # checked". The #N/A in "1 #N/A" is none.
_TRAILING_COMMENT = re.compile(rf"(?<=\d)\s+(?!{ERROR_VALUE})#[^|]*$")
# The end of one number, a delimiter, and the start of the next, as in "1; -.5".
_TWO_NUMBERS = re.compile(r"\d[,;| \t]+[-+−.]*\d")
_HASH_LABEL = re.compile(r"#\d")  # as in "#2"
_WIDE_GAP = re.compile(r" {2,}")
# JCAMP-DX announces several points to a line by ##XYDATA=(X++(Y..Y)).
_PACKED_POINTS = re.compile(r"\(X?Y\.\.X?Y\)")
_MADE_UP_NAME = re.compile(r"(V\d+)?")  # R's V1, V2, …, or no name at all


class _Content(NamedTuple):
    """A file's lines, sorted into comments and the rest, which may belong to the table."""

    lines: list[TextLine]  # without markup or trailing comments
    texts: dict[int, str]  # the same lines, by their numbers
    comments: list[TextLine]
    delimiter: str
    notes: list[str]


class _Body(NamedTuple):
    """The rows of data, and what stands around and among them."""

    above: list[Record]
    rows: list[Record]
    below: list[Record]
    typical: TypicalRow
    comments: list[TextLine]  # the comments that follow the text above the rows
    commented_rows: list[int]  # the line numbers of comments that may have been rows


class _Heading(NamedTuple):
    """The lines above the rows that describe the columns."""

    header: Record | None
    units: list[Record]
    candidate: Record | None  # the last line that could have been the header


def find_table(lines: list[TextLine], delimiter: str | None) -> DataTable:
    """Split lines into a table. Comments, rules and text around it are skipped, with notes."""
    if lines:
        declared = _DECLARED_DELIMITER.fullmatch(lines[0].text.strip(" "))
        if declared:
            delimiter = delimiter or declared["delimiter"]
            lines = lines[1:]

    content = _content(lines, delimiter)
    body = _body(content)
    rows = body.rows
    width = body.typical.width
    captions = [record for record in body.above if not headers.is_marker(record)]

    # Spaces also stand within names and remarks, so splitting at them may have cut those up.
    if content.delimiter == " ":
        captions = _with_whole_names(captions, content.texts, width)
        if captions and _ends_in_remarks(captions[-1], rows, width):
            width = len(captions[-1].cells) - 1
        rows = [_with_one_remark(row, width) for row in rows]
        body = body._replace(rows=rows)

    heading = _heading(captions, body, width, content)
    if _is_parted_by_wide_gaps(heading, rows, content):
        tabbed = [TextLine(number, _WIDE_GAP.sub("\t", text.strip())) for number, text in lines]
        return find_table(tabbed, "\t")

    return _named_table(content, body, heading, width)


def _content(lines: list[TextLine], delimiter: str | None) -> _Content:
    """Set the comments aside, clean the other lines, and guess the delimiter if it is not given."""
    comments = [line for line in lines if COMMENT.match(line.text)]
    stripped = without_markdown([line for line in lines if not COMMENT.match(line.text)])

    cleaned = []
    for line in stripped.lines:
        text = _without_trailing_comment(line.text)
        cleaned.append(TextLine(line.number, with_unspaced_times(text)))

    if not delimiter:
        delimiter = "|" if stripped.is_piped else best_delimiter(cleaned)
    return _Content(
        lines=cleaned,
        texts=dict(cleaned),
        comments=comments,
        delimiter=delimiter,
        notes=stripped.notes,
    )


def _without_trailing_comment(text: str) -> str:
    """Drop a trailing # comment. A # before the line's second number is part of a label."""
    if "#" not in text:
        return text
    before_comment = _TRAILING_COMMENT.sub("", text)
    return before_comment if _TWO_NUMBERS.search(before_comment) else text


def _body(content: _Content) -> _Body:
    """Find the rows: the stretch of lines that are like the typical one."""
    records = split(content.lines, content.delimiter)
    start = preamble_length(records)
    typical = TypicalRow(records[start:], _cell_counts(records, content))
    first, end = typical.extent(records[start:])
    first += start
    end += start

    # A line of units such as "s, 1" can pass for a damaged row.
    if first > 0:
        header = records[first - 1]
        if headers.is_units(records[first], header, typical.row, typical.width):
            first += 1

    above = records[:first]
    last_line_above = above[-1].number if above else 0
    comments = [line for line in content.comments if line.number > last_line_above]
    rows, commented_rows = _with_hash_labels(
        records[first:end], split(comments, content.delimiter), typical.shape
    )
    return _Body(
        above=above,
        rows=rows,
        below=records[end:],
        typical=typical,
        comments=comments,
        commented_rows=commented_rows,
    )


def _cell_counts(records: list[Record], content: _Content) -> dict[int, int]:
    """Each line's number of cells, with the empty ones at its end. Spaces show no empty cell."""
    if content.delimiter == " ":
        return {record.number: len(record.cells) for record in records}
    return {line.number: line.text.count(content.delimiter) + 1 for line in content.lines}


def _with_hash_labels(
    rows: list[Record], comments: list[Record], shape: Shape
) -> tuple[list[Record], list[int]]:
    """The rows, plus those whose label, such as "#2", looked like a comment.

    Also returns the line numbers of other comments that may have been rows.
    """
    rows_have_labels = not is_datum(rows[0].cell(0))
    labelled_rows = []
    commented_rows = []
    for comment in comments:
        comment_shape = shape_of(comment)
        is_like_a_row = comment_shape == shape
        is_among_rows = comment.number > rows[0].number
        if is_like_a_row and rows_have_labels and _HASH_LABEL.match(comment.cells[0]):
            labelled_rows.append(comment)
        elif is_like_a_row or (is_among_rows and comment_shape.data_count > 0):
            commented_rows.append(comment.number)
    return sorted(rows + labelled_rows), commented_rows


def _with_whole_names(captions: list[Record], texts: Mapping[int, str], width: int) -> list[Record]:
    """Rejoin the names in the last two lines above the rows, which may be a header and units."""
    rejoined = [
        headers.with_whole_names(record, texts[record.number], width) for record in captions[-2:]
    ]
    return captions[:-2] + rejoined


def _ends_in_remarks(header: Record, rows: list[Record], width: int) -> bool:
    """Whether the last named column holds remarks, so that numbers further right are no data."""
    last = len(header.cells) - 1
    return 2 <= last < width and not any(is_datum(row.cell(last)) for row in rows)


def _with_one_remark(row: Record, width: int) -> Record:
    """Rejoin a remark at the end of a row, which splitting at spaces has cut into words."""
    words = row.cells[width:]
    if len(words) < 2 or is_datum(words[0]) or NO_VALUE.fullmatch(words[0]):
        return row
    return Record(row.number, [*row.cells[:width], " ".join(words)])


def _heading(captions: list[Record], body: _Body, width: int, content: _Content) -> _Heading:
    """Find the header and its units among the `captions`, the lines of text above the rows."""
    unit_count = headers.lines_under_names(captions, body.typical.row, width, content.delimiter)
    end_of_names = len(captions) - unit_count
    candidates, units = captions[:end_of_names], captions[end_of_names:]
    if not candidates:
        return _Heading(header=None, units=units, candidate=None)

    candidate = candidates[-1]
    if headers.is_setting(candidate, below=_cells_below(candidate, content)):
        return _Heading(header=None, units=units, candidate=None)

    header = headers.find_header(candidates, body.rows, width, content.delimiter, content.texts)
    return _Heading(header=header, units=units, candidate=candidate)


def _cells_below(record: Record, content: _Content) -> list[str]:
    """The cells of the next line that has any."""
    for line in content.lines:
        if line.number > record.number:
            records = split([line], content.delimiter)
            if records:
                return records[0].cells
    return []


def _is_parted_by_wide_gaps(heading: _Heading, rows: list[Record], content: _Content) -> bool:
    """Whether a header was missed since two spaces or more part the cells, which hold single ones.

    The line above the rows must then have as many such cells as each row.
    """
    if content.delimiter != " " or heading.header or not heading.candidate:
        return False

    title = content.texts[heading.candidate.number]
    cell_count = _count_between_wide_gaps(title)
    if not 1 < cell_count < len(title.split()):
        return False

    row_texts = [content.texts.get(row.number, "") for row in sample(rows)]
    return all(_count_between_wide_gaps(text) == cell_count for text in row_texts)


def _count_between_wide_gaps(text: str) -> int:
    return len(_WIDE_GAP.split(text.strip()))


def _named_table(content: _Content, body: _Body, heading: _Heading, width: int) -> DataTable:
    """Name the columns, note what was passed over, and record the rows of the wrong length."""
    rows = body.rows
    top = sorted(line for line in content.lines + content.comments if line.number < rows[0].number)
    if width > 2:
        _refuse_packed_points(top)

    header = heading.header
    has_header = header is not None and not all(map(_MADE_UP_NAME.fullmatch, header.cells))
    if header is None:
        if all(body.typical.is_as_long(row) for row in rows):
            # Without a header to count the columns, gaps make the typical row look too narrow.
            width = max(shape_of(row).width for row in rows)
        header = headers.commented_header(top, rows[0].number, width, content.delimiter)

    if header is None:
        names = [""] * width
        doubt = headers.doubt_about_nodes(top, width)
    else:
        names = header.cells
        doubt = ""

    ragged = ragged_rows(
        rows,
        name_count=len(names),
        has_header=has_header,
        width=width,
        delimiter=content.delimiter,
        texts=content.texts,
    )
    notes = [
        *content.notes,
        *_notes_on_skipped_lines(body, heading),
        *_notes_on_doubtful_rows(body, len(names)),
    ]
    unnamed_count = max(len(row.cells) for row in rows) - len(names)
    return DataTable(
        rows=rows,
        names=names + [""] * unnamed_count,
        delimiter=content.delimiter,
        notes=notes,
        has_header=has_header,
        doubt=doubt,
        ragged=ragged,
    )


def _refuse_packed_points(top: list[TextLine]) -> None:
    for line in top:
        if _PACKED_POINTS.search(line.text):
            raise ValueError(
                f"line {line.number}: a row holds several points; export one point a line"
            )


def _notes_on_skipped_lines(body: _Body, heading: _Heading) -> list[str]:
    units = [record.number for record in heading.units]
    used = set(units)
    if heading.header:
        used.add(heading.header.number)

    skipped = {
        "comments": body.commented_rows,
        "units": units,
        "text above the table": [line.number for line in body.above if line.number not in used],
        "text below the table": [line.number for line in body.below],
    }
    return [
        f"passed over as {kind}: line {line_list(numbers)}"
        for kind, numbers in skipped.items()
        if numbers
    ]


def _notes_on_doubtful_rows(body: _Body, name_count: int) -> list[str]:
    """Notes on what was read as rows of this table, but may not be."""
    rows = body.rows
    notes = []

    # A second table is likely where a comment is followed by the first row's first cell again.
    after_comments = {line.number + 1 for line in body.comments}
    restarts = [
        row.number
        for row in rows[1:]
        if row.number in after_comments and row.cells[0] == rows[0].cells[0]
    ]
    if restarts:
        notes.append(f"a second table may start at line {restarts[-1]}, but all was read as one")

    last = rows[-1]
    longest_other = max((len(row.cells) for row in rows[:-1]), default=0)
    if len(last.cells) > max(name_count, longest_other):
        notes.append(f"line {last.number} was read as a point; if it is a footer, put # before it")
    return notes
