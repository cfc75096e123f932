"""Reads the coefficients that a solver in another language has found for exported problems.

Each line is `problem,c`: the problem's 15-digit number, and one coefficient. A third column may
hold an index, such as the coefficient's degree, which must not decrease within a problem.
"""

import re
from decimal import Decimal

from .text import TextLine, read_lines, source_name

MAX_LINES, _MAX_MEGABYTES = 500_000, 32
# Fortran writes 1.5D-3, and drops the letter from an exponent of three digits.
_NUMBER = re.compile(
    r"([+-]?(?:\d+\.?\d*|\.\d+))(?:(?:[de]|(?=[+-]\d{3}))([+-]?\d{1,6}))?", re.I | re.A
)
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
_SAMPLE = 100  # lines at the top, from which the columns are recognised


def to_decimal(cell: str) -> Decimal | None:
    """The number with all its digits, if the cell is a finite one."""
    match = _NUMBER.fullmatch(cell.replace("\u2212", "-"))
    return Decimal(f"{match[1]}e{match[2] or 0}") if match else None


def read_answers(source: str) -> dict[int, list[str]]:
    """Each problem's coefficients, as they are written."""
    try:
        lines = read_lines(source, _MAX_MEGABYTES, MAX_LINES)
        return _answers([line for line in lines if line.text.lstrip()[0] not in "#%"])
    except ValueError as error:
        raise ValueError(f"{source_name(source)}: {error}") from None


def _answers(lines: list[TextLine]) -> dict[int, list[str]]:
    """Group coefficients by problem. Skip text above and below them, unless it looks like data."""
    table = [cells for line in lines[:_SAMPLE] if (cells := _cells(line.text))]
    problem, c, width = _columns(table)
    found, text, indices = dict[int, list[str]](), None, dict[int, int]()
    for line in lines:
        cells = _in_columns(line.text, width)
        number = _problem_number(cells[problem]) if problem < len(cells) <= width else None
        if number is not None and text is None:
            found.setdefault(number, []).extend(filter(None, cells[c : c + 1]))
            if len(cells) == 3 and re.fullmatch(r"\d{1,9}(\.0*)?", index := cells[3 - problem - c]):
                if indices.get(number, 0) > (now := int(float(index))):
                    raise ValueError(
                        f"line {line.number}: the index goes down within a problem; its "
                        "coefficients must come in order, from degree 0 up"
                    )
                indices[number] = now
        elif number is not None or _may_be_data(_cells(line.text), c, width):
            line = text or line
            raise ValueError(
                f"line {line.number} is not of the form problem,c, with all 15 digits of a problem "
                f"from --export: {line.text[:60]!r}"
            )
        elif found and cells and "problem" not in map(str.lower, cells):
            text = text or line
    return found


def _cells(text: str) -> list[str]:
    """Split a line into cells. A comma is a decimal mark in quotes, or if ; | or tab splits it."""
    if re.search(r"[\d\"][;\t|]\s*[-+\d\"]", text):
        text = _DECIMAL_COMMA.sub(".", text)
    elif '"' in text:
        text = re.sub(r'"([-+]?\d{1,14}|[-+]?\d{16,}),(\d+([eE][-+]?\d+)?)"', r"\1.\2", text)
    return re.findall(r"""[^\s,;|"']+""", text)


def _in_columns(text: str, width: int) -> list[str]:
    """A line's cells, with any empty ones that keep the others in their `width` columns."""
    cells = _cells(text)
    if not 0 < len(cells) < width:
        return cells
    for delimiter in "\t;|,":
        parts = text.split(delimiter)
        if len(parts) == width:
            filled = iter(cells)
            return [next(filled, "") if _cells(part) else "" for part in parts]
    return cells


def _problem_number(cell: str) -> int | None:
    number = to_decimal(cell)
    return int(number) if number and number.adjusted() == 14 and number == int(number) else None


def _columns(table: list[list[str]]) -> tuple[int, int, int]:
    """The column of the problem, that of c, and the number of columns.

    A header that names `problem` and `c` gives their positions. Without one, the problem's column
    is the one with 15-digit numbers; if it is the second or third of three, the first is an index.
    """
    rows = [cells for cells in table if any(map(_problem_number, cells))]
    width = max(map(len, rows[:10]), default=2)
    for names in ([cell.lower() for cell in cells] for cells in table if cells not in rows):
        if names == ["problem", "x", "f"]:
            raise ValueError("it holds the problems, and not their answers")
        unnamed = int(len(names) + 1 == width and not _problem_number(rows[0][0])) if rows else 0
        if {"problem", "c"} <= set(names) and len(names) + unnamed == width:
            return names.index("problem") + unnamed, names.index("c") + unnamed, width
    counts = [
        sum(bool(_problem_number(cell)) for cells in rows for cell in cells[i : i + 1])
        for i in range(3)
    ]
    problem = counts.index(max(counts))
    if width == 3 and problem > 0:
        return problem, 3 - problem, 3
    return (1, 0, 2) if problem == 1 else (0, 1, 2)


def _may_be_data(cells: list[str], c: int, width: int) -> bool:
    """Whether a line that is not a valid answer looks like a damaged one, rather than like text."""
    if cells == ["0", "1"]:  # the header that pandas makes up
        return False
    telling = cells[c : c + 1] if len(cells) == width else cells
    has_number = len(cells) > 1 and all(to_decimal(cell) is not None for cell in telling)
    return has_number or any(re.search(r"\d{12}", cell) or _problem_number(cell) for cell in cells)
