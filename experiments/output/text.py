"""Formats numbers for tables and sentences, and tables as aligned text, Markdown, CSV or JSON."""

import csv
import io
import json
import math
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from ..reading.formulas import quoted
from ..scoring.measures import measure_named

FAILED = "-"  # what the paper prints for a breakdown
PrintableTable: TypeAlias = Iterable[Sequence[object]]  # lines of cells
_LARGE_NUMBERS = {"trillion": 1e12, "billion": 1e9, "million": 1e6}


def printed(value: float) -> str:
    """A value as the paper would print it."""
    if not math.isfinite(value):
        return FAILED

    scientific = f"{value:.2e}"
    mantissa, exponent_text = scientific.split("e")
    exponent = int(exponent_text)
    if exponent > 0:
        return f"{mantissa}e{exponent}"
    if exponent == -1:
        # From 0.1 to 1 the paper rounds to three digits and cuts the third, so 0.557 is 0.55.
        digits = mantissa[0] + mantissa[2]
        return f"0.{digits}"
    return f"{value:.2f}"


def in_column(measure: str, value: float) -> str:
    """A measure's value as `printed`; but if it is not in units of u, small ones keep 3 digits."""
    if measure_named(measure).in_units_of_u or not 0 < abs(value) < 1:
        return printed(value)
    return f"{value:.2e}"


def value_of(text: str) -> float:
    """The number in a printed cell."""
    return math.nan if text == FAILED else float(text)


def spoken(value: float) -> str:
    """A value for a sentence, such as 0.27, 15 or 5,330. A million or more has an exponent."""
    if value == 0:
        return "0"
    if value < 0.005:  # it would round to 0.00
        return "below 0.01"
    if not math.isfinite(value):
        return "fails"
    if value < 9.995:  # it rounds to less than 10
        return f"{value:.2f}"
    if value < 999_500:  # it rounds to less than a million
        return f"{_to_digits(value, 3):,.0f}"
    return printed(value)


def times(ratio: float) -> str:
    """A ratio for a sentence, such as "15 times" or "78 billion times"."""
    for word, size in _LARGE_NUMBERS.items():
        if size <= ratio < 1000 * size:
            return f"{_to_digits(ratio / size, 2):g} {word} times"
    return f"{spoken(ratio)} times"


def _to_digits(value: float, digits: int) -> float:
    """A value rounded to some significant digits."""
    return float(f"{value:.{digits}g}")


def aligned(table: PrintableTable, left: int = 1) -> str:
    """Columns of text; the first `left` of them are flush left."""
    lines = [[str(cell) for cell in line] for line in table]
    columns = zip(*lines, strict=True)
    widths = [max(len(cell) for cell in column) for column in columns]

    padded_lines = []
    for line in lines:
        cells = []
        for place, cell in enumerate(line):
            if place < left:
                cells.append(cell.ljust(widths[place]))
            else:
                cells.append(cell.rjust(widths[place]))
        padded_lines.append("  ".join(cells).rstrip() + "\n")
    return "".join(padded_lines)


def markdown(table: PrintableTable) -> str:
    """A table in Markdown. Its first line is its header."""
    header, *body = table
    rule = ["---"] * len(header)

    lines = []
    for line in (header, rule, *body):
        cells = " | ".join(str(cell) for cell in line)
        lines.append(f"| {cells} |\n")
    return "".join(lines)


def as_csv(table: PrintableTable) -> str:
    """CSV with floats in full precision, and no text that a spreadsheet would run as a formula."""
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    for line in table:
        writer.writerow([quoted(cell) for cell in line])
    return stream.getvalue()


def records(table: PrintableTable) -> list[dict[str, object]]:
    """A table with a header as one dictionary for each line."""
    header, *lines = table
    names = [str(name) for name in header]
    return [dict(zip(names, line, strict=True)) for line in lines]


def as_json(content: object) -> str:
    """JSON, with null in place of NaN and the infinities, which JSON lacks."""
    return json.dumps(_without_nan(content), indent=1, allow_nan=False) + "\n"


def _without_nan(content: object) -> object:
    if isinstance(content, dict):
        return {key: _without_nan(value) for key, value in content.items()}
    if isinstance(content, list | tuple):
        return [_without_nan(value) for value in content]
    if isinstance(content, float) and not math.isfinite(content):
        return None
    return content
