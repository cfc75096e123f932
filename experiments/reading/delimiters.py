"""Guesses which character parts the cells of a text file."""

import re

from .cells import DELIMITERS, sample, shape_of, split
from .text import TextLine

# A tab between a cell and a number. One next to a comma, semicolon or pipe is only padding.
_PARTING_TAB = re.compile(r"[^\s,;|] *\t\s*\"?[-+−.]*\d")
_EMPTY_CELL = re.compile(r"(^|\t) *(\t|$)")


def best_delimiter(lines: list[TextLine]) -> str:
    """The delimiter that gives most lines two numbers; in a tie, the fewest other cells."""
    lines = sample(lines)
    best = max(DELIMITERS.values(), key=lambda delimiter: _score(lines, delimiter))
    return "\t" if _is_tab_separated(lines, rival=best) else best


def _score(lines: list[TextLine], delimiter: str) -> tuple[int, int, int]:
    """How well a delimiter splits some lines. The greater score is the better."""
    rows = [
        (len(record.cells) - record.cells.count(""), shape_of(record)[1])
        for record in split(lines, delimiter)
    ]
    sound = [cells - data for cells, data in rows if data >= 2]
    return len(sound), -sum(sound), 0 if sound else sum(data for _, data in rows)


def _is_tab_separated(lines: list[TextLine], rival: str) -> bool:
    """Whether tabs part the cells, even if another delimiter finds more numbers.

    Spaces find numbers in names such as "probe 1", and commas find two in a decimal comma.
    """
    rows = [line for line in lines if _holds_data(line, "\t") or _holds_data(line, rival)]
    tabbed = [line for line in rows if "\t" in line.text]
    if 2 * len(tabbed) <= len(rows):
        return False
    if not any(_PARTING_TAB.search(line.text) for line in tabbed):
        return False
    # Any other delimiter would close an empty cell, and move the later values to other columns.
    if any(_EMPTY_CELL.search(line.text) for line in tabbed):
        return True
    # Tabs and spaces may be mixed. The rows then show it, whatever the header looks like.
    suits_tabs = [_score([line], "\t") >= _score([line], rival) for line in rows]
    return 2 * sum(suits_tabs) >= len(rows)


def _holds_data(line: TextLine, delimiter: str) -> bool:
    return any(shape_of(record)[1] for record in split([line], delimiter))
