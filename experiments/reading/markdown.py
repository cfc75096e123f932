"""Strips what Markdown draws around a table's cells: code fences, rules, pipes and emphasis."""

import re
from typing import NamedTuple

from .text import TextLine, line_list

_FENCES = ("```", "~~~")
_RULE_CHARACTERS = re.compile(r"[-=:+|\s]+")
# Part of a rule that cannot be taken for missing values, as in |---|, ===== or |:-|-:|.
_STROKE = re.compile("---|===|:-|-:")
# *1.5*, **1.5**, __1.5__ or `1.5`
_EMPHASIS = re.compile(r"(?P<mark>\*{1,2}|__|`)(?P<text>[^|*`]+)(?P=mark)")


class Stripped(NamedTuple):
    """The lines without their markup, and a note on those that were dropped."""

    lines: list[TextLine]
    is_piped: bool  # the lines are a table whose cells are parted by |
    notes: list[str]


def without_markdown(lines: list[TextLine]) -> Stripped:
    """Drop code fences and rules. Of a table drawn with pipes, keep only its bare rows."""
    lines = [line for line in lines if not line.text.startswith(_FENCES)]
    rules = _rules(lines)
    rule_numbers = {rule.number for rule in rules}
    kept = [line for line in lines if line.number not in rule_numbers]

    rules_show_columns = any("|" in rule.text or "+" in rule.text for rule in rules)
    is_piped = rules_show_columns and bool(_places_of_pipes(lines))
    if is_piped:
        kept = _bare_rows(kept)

    dropped = {line.number for line in lines} - {line.number for line in kept}
    notes = []
    if dropped:
        numbers = line_list(sorted(dropped))
        notes.append(f"passed over as the table's rules or text around it: line {numbers}")
    return Stripped(kept, is_piped, notes)


def _places_of_pipes(lines: list[TextLine]) -> list[int]:
    """The indices of the lines that hold a pipe."""
    return [i for i, line in enumerate(lines) if "|" in line.text]


def _rules(lines: list[TextLine]) -> list[TextLine]:
    """The lines that only draw a horizontal rule."""
    piped = _places_of_pipes(lines)
    under_first_row = piped[0] + 1 if piped else None

    rules = []
    for i, line in enumerate(lines):
        if not _RULE_CHARACTERS.fullmatch(line.text):
            continue
        # Short dashes also stand for missing values, so they are a rule only under the first row.
        if _STROKE.search(line.text) or (i == under_first_row and "-" in line.text):
            rules.append(line)
    return rules


def _bare_rows(lines: list[TextLine]) -> list[TextLine]:
    """The lines from the first with a pipe to the last, without a leading pipe or emphasis."""
    # Text around the table is passed over, but not a line within it, which may be a broken row.
    piped = _places_of_pipes(lines) or [0]
    rows = []
    for line in lines[piped[0] : piped[-1] + 1]:
        text = line.text.strip().removeprefix("|")
        rows.append(TextLine(line.number, _EMPHASIS.sub(r"\g<text>", text)))
    return rows
