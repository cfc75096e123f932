"""Formats numbers for tables and sentences, and tables as aligned text, Markdown, CSV or JSON."""

import csv
import io
import json
import math
from collections.abc import Iterable, Sequence
from typing import Any

from ..reading.formulas import quoted
from ..scoring.measures import measure_named

FAILED = "-"
PrintableTable = Iterable[Sequence[Any]]


def printed(value: float) -> str:
    """A value as the paper would print it."""
    if not math.isfinite(value):
        return FAILED
    digits, exponent = f"{value:.2e}".split("e")
    if int(exponent) > 0:
        return f"{digits}e{int(exponent)}"
    if int(exponent) == -1:  # the third digit is cut, not rounded
        return f"0.{digits[0]}{digits[2]}"
    return f"{value:.2f}"


def in_column(column: str, value: float) -> str:
    """A measure's value as `printed`; but if it is not in units of u, small ones keep 3 digits."""
    if measure_named(column).roundoff or not 0 < abs(value) < 1:
        return printed(value)
    return f"{value:.2e}"


def value_of(text: str) -> float:
    """The number in a printed cell."""
    return math.nan if text == FAILED else float(text)


def spoken(value: float) -> str:
    """A value for a sentence, such as 0.27, 15 or 5,330. A million or more has an exponent."""
    if value < 0.005:
        return "below 0.01" if value else "0"
    if not value < 999_500:
        return printed(value) if math.isfinite(value) else "fails"
    return f"{float(f'{value:.3g}'):,.0f}" if value >= 9.995 else f"{value:.2f}"


def times(ratio: float) -> str:
    """A ratio for a sentence, such as "15 times" or "78 billion times"."""
    for size, word in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if size <= ratio < 1000 * size:
            return f"{float(f'{ratio / size:.2g}'):g} {word} times"
    return f"{spoken(ratio)} times"


def aligned(table: PrintableTable, left: int = 1) -> str:
    """Columns of text; the first `left` of them are flush left."""
    lines = [[str(cell) for cell in line] for line in table]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "".join(
        "  ".join(
            cell.ljust(width) if i < left else cell.rjust(width)
            for i, (cell, width) in enumerate(zip(line, widths, strict=True))
        ).rstrip()
        + "\n"
        for line in lines
    )


def markdown(table: PrintableTable) -> str:
    """A table whose first row is its header."""
    header, *body = table
    lines = (header, ["---"] * len(header), *body)
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def as_csv(table: PrintableTable) -> str:
    """CSV with floats in full precision, and no text that a spreadsheet would run as a formula."""
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(map(quoted, line) for line in table)
    return stream.getvalue()


def records(table: PrintableTable) -> list[dict[str, object]]:
    """A table with a header as one dictionary for each line."""
    header, *lines = table
    return [dict(zip(header, line, strict=True)) for line in lines]


def as_json(content: Any) -> str:
    """JSON with null for NaN."""
    return json.dumps(_without_nan(content), indent=1, allow_nan=False) + "\n"


def _without_nan(content: Any) -> Any:
    if isinstance(content, dict):
        return {key: _without_nan(value) for key, value in content.items()}
    if isinstance(content, list | tuple):
        return [_without_nan(value) for value in content]
    return None if isinstance(content, float) and not math.isfinite(content) else content
