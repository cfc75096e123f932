"""Reads the coefficients that a solver in another language has found for exported problems.

Each line is `problem,c`: the problem's 15-digit number, and one coefficient. A third column may
hold an index, such as the coefficient's degree, which must not decrease within a problem.
"""

import re
from decimal import Decimal
from typing import NamedTuple

from .text import TextLine, read_lines, source_name

MAX_LINES = 500_000
_MAX_MEGABYTES = 32
_PROBLEM_DIGITS = 15
_LINES_FOR_COLUMNS = 100  # lines at the top, from which the columns are recognised
_ROWS_FOR_WIDTH = 10  # rows at the top, in which the columns are counted

_NUMBER = re.compile(
    r"""
    (?P<mantissa> [+-]? (\d+\.?\d* | \.\d+) )
    (
        ( [de]                # Fortran writes 1.5D-3,
        | (?= [+-]\d{3})      # and drops the letter from an exponent of three digits: 1.5-100
        )
        (?P<exponent> [+-]? \d{1,6})
    )?
    """,
    re.IGNORECASE | re.ASCII | re.VERBOSE,
)
_INDEX = re.compile(r"\d{1,9}(\.0*)?")  # 3 or 3.00
_PART_OF_A_PROBLEM_NUMBER = re.compile(r"\d{12}")
_CELL = re.compile(r"""[^\s,;|"']+""")
# A semicolon, tab or pipe between two numbers, as in "1;-2,5".
_OTHER_DELIMITER = re.compile(r"[\d\"][;\t|]\s*[-+\d\"]")
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
_QUOTED_DECIMAL_COMMA = re.compile(
    r"""
    " (?P<whole> [-+]? (\d{1,14} | \d{16,}))    # 15 digits are a problem, in a line quoted whole
    , (?P<rest> \d+ ([eE][-+]?\d+)?) "
    """,
    re.VERBOSE,
)


class _Columns(NamedTuple):
    """Where a line has its problem's number and its coefficient, and how many cells it has."""

    problem: int
    coefficient: int
    width: int

    @property
    def third(self) -> int:
        """The remaining one of the columns 0, 1 and 2."""
        sum_of_all = 0 + 1 + 2
        return sum_of_all - self.problem - self.coefficient


def to_decimal(cell: str) -> Decimal | None:
    """The number with all its digits, if the cell is a finite one."""
    number = _NUMBER.fullmatch(cell.replace("\N{MINUS SIGN}", "-"))
    if number is None:
        return None
    exponent = number["exponent"] or "0"
    return Decimal(f"{number['mantissa']}e{exponent}")


def read_answers(source: str) -> dict[int, list[str]]:
    """Each problem's coefficients, as they are written."""
    try:
        lines = read_lines(source, _MAX_MEGABYTES, MAX_LINES)
        return _answers([line for line in lines if not line.text.lstrip().startswith(("#", "%"))])
    except ValueError as error:
        raise ValueError(f"{source_name(source)}: {error}") from None


def _answers(lines: list[TextLine]) -> dict[int, list[str]]:
    """Group coefficients by problem. Skip text above and below them, unless it looks like data."""
    columns = _find_columns(lines[:_LINES_FOR_COLUMNS])
    answers: dict[int, list[str]] = {}
    last_indices: dict[int, int] = {}
    footer = None  # the first line of text after an answer

    for line in lines:
        cells = _in_columns(line.text, columns.width)
        problem = None
        if columns.problem < len(cells) <= columns.width:
            problem = _problem_number(cells[columns.problem])

        if problem is None:
            if _may_be_data(_cells(line.text), columns):
                raise _not_an_answer(footer or line)
            is_header = any(cell.lower() == "problem" for cell in cells)
            if footer is None and answers and cells and not is_header:
                footer = line
            continue

        # Text between answers is no footer, and may be a damaged answer.
        if footer is not None:
            raise _not_an_answer(footer)

        coefficients = answers.setdefault(problem, [])
        if columns.coefficient < len(cells) and cells[columns.coefficient]:
            coefficients.append(cells[columns.coefficient])

        if len(cells) == 3 and _INDEX.fullmatch(cells[columns.third]):
            index = int(float(cells[columns.third]))
            if index < last_indices.get(problem, 0):
                raise ValueError(
                    f"line {line.number}: the index goes down within a problem; its "
                    "coefficients must come in order, from degree 0 up"
                )
            last_indices[problem] = index
    return answers


def _not_an_answer(line: TextLine) -> ValueError:
    return ValueError(
        f"line {line.number} is not of the form problem,c, with all {_PROBLEM_DIGITS} digits of a "
        f"problem from --export: {line.text[:60]!r}"
    )


def _cells(text: str) -> list[str]:
    """Split a line into cells. A comma is a decimal mark in quotes, or if ; | or tab splits it."""
    if _OTHER_DELIMITER.search(text):
        text = _DECIMAL_COMMA.sub(".", text)
    elif '"' in text:
        text = _QUOTED_DECIMAL_COMMA.sub(r"\g<whole>.\g<rest>", text)
    return _CELL.findall(text)


def _in_columns(text: str, width: int) -> list[str]:
    """A line's cells, with any empty ones that keep the others in their `width` columns."""
    cells = _cells(text)
    if not 0 < len(cells) < width:
        return cells

    for delimiter in "\t;|,":
        parts = text.split(delimiter)
        if len(parts) != width:
            continue
        # Each part that is not blank takes the next cell.
        padded = []
        for part in parts:
            if cells and _cells(part):
                padded.append(cells.pop(0))
            else:
                padded.append("")
        return padded
    return cells


def _problem_number(cell: str) -> int | None:
    """The cell's value if it is an integer of 15 digits, in whatever notation."""
    number = to_decimal(cell)
    if not number:
        return None
    digit_count = number.adjusted() + 1
    if digit_count == _PROBLEM_DIGITS and number == int(number):
        return int(number)
    return None


def _find_columns(lines: list[TextLine]) -> _Columns:
    """Recognise the columns by a header that names `problem` and `c`, or else by their content."""
    rows = []
    headers = []
    for line in lines:
        cells = _cells(line.text)
        if any(map(_problem_number, cells)):
            rows.append(cells)
        else:
            headers.append([cell.lower() for cell in cells])
    width = max(map(len, rows[:_ROWS_FOR_WIDTH]), default=2)

    for names in headers:
        if names == ["problem", "x", "f"]:
            raise ValueError("it holds the problems, and not their answers")
        # pandas and R write an index, without a name, in front of the named columns.
        if rows and len(names) == width - 1 and not _problem_number(rows[0][0]):
            names = ["", *names]
        if "problem" in names and "c" in names and len(names) == width:
            return _Columns(names.index("problem"), names.index("c"), width)

    return _columns_by_content(rows, width)


def _columns_by_content(rows: list[list[str]], width: int) -> _Columns:
    """The problem's column is the one of the first three with most 15-digit numbers."""
    counts = [0, 0, 0]
    for cells in rows:
        for i, cell in enumerate(cells[:3]):
            if _problem_number(cell):
                counts[i] += 1
    problem = counts.index(max(counts))

    # If the problem is the second or third column of three, the first is an index.
    if width == 3 and problem == 1:
        return _Columns(problem=1, coefficient=2, width=3)
    if width == 3 and problem == 2:
        return _Columns(problem=2, coefficient=1, width=3)
    if problem == 1:
        return _Columns(problem=1, coefficient=0, width=2)
    return _Columns(problem=0, coefficient=1, width=2)


def _may_be_data(cells: list[str], columns: _Columns) -> bool:
    """Whether a line that is not a valid answer looks like a damaged one, rather than like text."""
    if cells == ["0", "1"]:  # the header that pandas makes up
        return False
    if any(_PART_OF_A_PROBLEM_NUMBER.search(cell) or _problem_number(cell) for cell in cells):
        return True
    if len(cells) < 2:
        return False
    if len(cells) == columns.width:
        return to_decimal(cells[columns.coefficient]) is not None
    return all(to_decimal(cell) is not None for cell in cells)
