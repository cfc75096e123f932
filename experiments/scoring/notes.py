"""What a row has to say beside its numbers: why it failed, or what qualifies its result.

A row carries a `Remark` for its method and for each measure that needs one. The code decides by
a remark's kind, and never by its words. A file or a DataFrame has only the column `note`, which
`as_note` makes from the remarks, and which `parse_note` alone reads back.
"""

import math
import re
from collections.abc import Iterable, Mapping
from enum import Enum, auto
from typing import NamedTuple

from ..problems.inputs import COLLISION, Collision
from ..running.containing import text_of
from ..running.guard import OUTSIDE_SIGNALS, ChildEnded, Killed, TimedOut, allows_more_than

# These are the words of `TimedOut` and `Killed`, after the name of any function for the inputs.
# The text of a user's exception always follows its type and a colon, so it cannot match.
_SUBJECT = r"(?P<subject>(?:(?!: ).)+ )?"
_TIMEOUT = re.compile(_SUBJECT + r"timed out after (?P<seconds>\d+(?:\.\d+)?(?:e[-+]\d+)?) s")
_KILL = re.compile(_SUBJECT + f"crashed its process with (?:{'|'.join(OUTSIDE_SIGNALS)})")

_SEPARATOR = "; "


class Kind(Enum):
    """What a remark reports."""

    CAVEAT = auto()  # there is a result, and the remark qualifies it
    COLLISION = auto()  # rounding made two nodes equal, so the method never ran
    TIMEOUT = auto()  # a call passed the run's time limit
    KILL = auto()  # a signal from outside ended the process
    ERROR = auto()  # any other failure, which would happen again


class Remark(NamedTuple):
    """A failure or a caveat, of a row's method or of one of its measures."""

    kind: Kind
    text: str
    measure: str = ""  # empty if the remark is on the method
    time_limit: float = 0  # the seconds after which a TIMEOUT came
    # Whether a TIMEOUT or a KILL hit a user's nodes, right-hand side, ordering or basis.
    is_of_inputs: bool = False

    @property
    def is_worth_retrying(self) -> bool:
        """Whether this is a failure that the current run may not meet again."""
        if self.kind is Kind.TIMEOUT:
            return allows_more_than(self.time_limit)
        return self.kind is Kind.KILL


def failure_from(error: ValueError, measure: str = "") -> Remark:
    """The remark for an error that stopped a method, or else the measure of this name."""
    text = text_of(error)
    is_of_inputs = isinstance(error, ChildEnded) and bool(error.subject)
    if isinstance(error, Collision):
        return Remark(Kind.COLLISION, text, measure)
    if isinstance(error, TimedOut):
        return Remark(Kind.TIMEOUT, text, measure, error.seconds, is_of_inputs)
    if isinstance(error, Killed):
        return Remark(Kind.KILL, text, measure, is_of_inputs=is_of_inputs)
    return Remark(Kind.ERROR, text, measure)


def as_note(remarks: Iterable[Remark]) -> str:
    """The text of the column `note`."""
    parts = []
    for remark in remarks:
        if remark.measure:
            parts.append(_heading(remark.measure) + remark.text)
        else:
            parts.append(remark.text)
    return _SEPARATOR.join(parts)


def parse_note(note: str, measures: Mapping[str, float], *, has_failed: bool) -> tuple[Remark, ...]:
    """The remarks from which `as_note` made a stored note.

    `measures` are the row's values beyond ERR and RES, and `has_failed` says whether its method
    gave no result. Words count as a failure only where the row lacks the number.
    """
    if not note:
        return ()

    remarks = []
    for measure, text in _parts(note, measures):
        if not measure:
            is_failure = has_failed
        else:
            # After a method has failed, its measures report no failures of their own.
            is_failure = math.isnan(measures[measure]) and not has_failed

        if not is_failure:
            remarks.append(Remark(Kind.CAVEAT, text, measure))
        elif measure and note.count(_heading(measure)) > 1:
            # An exception has quoted this measure's heading, so the words may be the user's.
            remarks.append(Remark(Kind.ERROR, text, measure))
        else:
            remarks.append(_failure_in(text, measure))
    return tuple(remarks)


def _heading(measure: str) -> str:
    return f"the measure {measure}: "


def _parts(note: str, measures: Iterable[str]) -> list[tuple[str, str]]:
    """Cut a note at the measures' headings, into pairs of a measure's name, or "", and its text."""
    named_by = {_heading(measure): measure for measure in measures}
    if not named_by:
        return [("", note)]

    any_heading = "|".join(map(re.escape, named_by))
    on_method, *rest = re.split(f"(?:^|{_SEPARATOR})({any_heading})", note)
    parts = [("", on_method)] if on_method else []
    for heading, text in zip(rest[::2], rest[1::2], strict=True):
        parts.append((named_by[heading], text))
    return parts


def _failure_in(text: str, measure: str) -> Remark:
    """The failure whose whole text this is."""
    if text == COLLISION:
        return Remark(Kind.COLLISION, text, measure)
    if match := _TIMEOUT.fullmatch(text):
        time_limit = float(match["seconds"])
        return Remark(Kind.TIMEOUT, text, measure, time_limit, bool(match["subject"]))
    if match := _KILL.fullmatch(text):
        return Remark(Kind.KILL, text, measure, is_of_inputs=bool(match["subject"]))
    return Remark(Kind.ERROR, text, measure)
