"""The parts of a title that the plots of curves and the performance profiles have in common."""

from collections.abc import Iterable, Sequence

from ...scoring.measures import measure_named
from ...scoring.rows import Row
from ..remarks import unequal_times


def measure_name(column: str) -> str:
    """A measure's name in a title."""
    if column == "seconds":
        return "Time"
    return str(measure_named(column))


def timing_remarks(rows: Iterable[Row]) -> list[str]:
    """A remark, short enough for a title, if the methods were not timed on equal terms."""
    if unequal_times(rows):
        return ["the built-in methods ran compiled, in C++"]
    return []


def with_remarks(title: str, remarks: Sequence[str]) -> str:
    """A title, followed by any remarks in brackets."""
    if not remarks:
        return title
    return f"{title} ({'; '.join(remarks)})"
