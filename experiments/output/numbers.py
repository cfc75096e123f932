"""The paper's number format and its rule for bold."""

import math
from collections.abc import Sequence

from ..scoring.methods import METHODS
from ..scoring.rows import Row

FAILED = "-"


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


def value_of(text: str) -> float:
    """The number in a printed cell."""
    return math.nan if text == FAILED else float(text)


def bold_methods(rows: Sequence[Row], metric: str) -> set[str]:
    """The methods with a case's largest value. Downdates do not compete, and a failure voids it."""
    values = {
        row.method: getattr(row, metric)
        for row in rows
        if not (row.method in METHODS and METHODS[row.method].is_downdate)
    }
    if not all(map(math.isfinite, values.values())):
        return set()
    return {method for method, value in values.items() if value == max(values.values())}
