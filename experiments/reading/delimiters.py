"""Guesses which character parts the cells of a text file."""

import re
from typing import NamedTuple

from .cells import DELIMITERS, sample, shape_of, split
from .text import TextLine

_PARTING_TAB = re.compile(
    r"""
    [^\s,;|] [ ]*       # the end of a cell; a tab after another delimiter is only padding
    \t \s*
    "? [-+−.]* \d       # the start of a number
    """,
    re.VERBOSE,
)
# Nothing but spaces between two tabs, or between a tab and an end of the line.
_EMPTY_CELL = re.compile(r"(^|\t) *(\t|$)")


class _Score(NamedTuple):
    """How well a delimiter splits some lines. Scores compare field by field; greater is better."""

    sound_lines: int  # the lines that hold two numbers or times, or more
    minus_other_cells: int  # the filled cells of those lines that hold neither, negated
    lone_numbers: int  # counted only if no line is sound


def best_delimiter(lines: list[TextLine]) -> str:
    """The delimiter that gives most lines two numbers; in a tie, the fewest other cells."""
    lines = sample(lines)
    best = max(DELIMITERS.values(), key=lambda delimiter: _score(lines, delimiter))
    if _is_tab_separated(lines, rival=best):
        return "\t"
    return best


def _score(lines: list[TextLine], delimiter: str) -> _Score:
    sound_lines = 0
    other_cells = 0
    lone_numbers = 0
    for record in split(lines, delimiter):
        data_count = shape_of(record).data_count
        if data_count >= 2:
            filled_count = len(record.cells) - record.cells.count("")
            sound_lines += 1
            other_cells += filled_count - data_count
        else:
            lone_numbers += data_count

    if sound_lines:
        return _Score(sound_lines, minus_other_cells=-other_cells, lone_numbers=0)
    return _Score(sound_lines=0, minus_other_cells=0, lone_numbers=lone_numbers)


def _is_tab_separated(lines: list[TextLine], rival: str) -> bool:
    """Whether tabs part the cells, even if another delimiter finds more numbers.

    Spaces find numbers in names such as "probe 1", and commas find two in a decimal comma.
    """
    rows = [line for line in lines if _holds_data(line, "\t") or _holds_data(line, rival)]
    tabbed = [line for line in rows if "\t" in line.text]
    most_rows_have_tabs = len(tabbed) > len(rows) / 2
    if not most_rows_have_tabs:
        return False
    if not any(_PARTING_TAB.search(line.text) for line in tabbed):
        return False

    # Any other delimiter would close an empty cell, and move the later values to other columns.
    if any(_EMPTY_CELL.search(line.text) for line in tabbed):
        return True

    # Tabs and spaces may be mixed. The rows then show it, whatever the header looks like.
    suited_by_tabs = [line for line in rows if _score([line], "\t") >= _score([line], rival)]
    return len(suited_by_tabs) >= len(rows) / 2


def _holds_data(line: TextLine, delimiter: str) -> bool:
    return any(shape_of(record).data_count > 0 for record in split([line], delimiter))
