"""Decides what a profile's trials show: which source line loses the digits, if any one does."""

import math
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from ..problems.precision import Precision
from .typical_errors import ProfileRow

LEAST_GAIN = 3  # a row is starred only if ERR typically falls by this factor without its errors
_HARMLESS_ERR = 3  # a typical ERR below this has not lost even half a digit
_NO_DIGIT = 0.1  # a relative error from which on no digit counts as correct
_MOST_OF_THE_ERROR = 0.8  # the lines that are said to share the error hold this part of it


class Finding(Enum):
    """The kinds of verdict."""

    NO_TRIALS = auto()  # every trial broke down
    OTHER_CAUSE = auto()  # a cause is known that is no line's rounding
    WRONG = auto()  # the replay without rounding is far off
    LITTLE_LOST = auto()
    CONSTANTS = auto()  # what was not traced dominates
    ONE_LINE = auto()
    SHARED = auto()
    NO_DIGIT_ONE_LINE = auto()  # no digit is left, but some are without one line's errors
    NO_DIGIT = auto()  # no digit is left, whichever line's errors are left out


class Verdict(NamedTuple):
    """A finding, the row that gets the star, and the rows that are blamed together."""

    finding: Finding
    starred: ProfileRow | None = None
    blamed: Sequence[ProfileRow] = ()

    @property
    def has_shares(self) -> bool:
        """Whether the lines' errors are small and separate enough for their squares to add up."""
        return self.finding in (Finding.LITTLE_LOST, Finding.ONE_LINE, Finding.SHARED)

    @property
    def is_about_lines(self) -> bool:
        """Whether digits are lost by the rounding errors of source lines."""
        without_digits = (Finding.NO_DIGIT_ONE_LINE, Finding.NO_DIGIT)
        return self.finding in (Finding.ONE_LINE, Finding.SHARED, *without_digits)


def verdict_on(
    lines: Sequence[ProfileRow], untraced: ProfileRow, typical_err: float, precision: Precision
) -> Verdict:
    """Judge the rows of `lines`, which do not overlap, by the replays of the trials."""
    if math.isnan(typical_err):
        return Verdict(Finding.NO_TRIALS)

    err_of_no_digit = _NO_DIGIT / precision.u
    if untraced.typical >= err_of_no_digit:
        return Verdict(Finding.WRONG)
    if typical_err < _HARMLESS_ERR:
        return Verdict(Finding.LITTLE_LOST)

    def dominates(row: ProfileRow) -> bool:
        return LEAST_GAIN * row.typical_if_exact <= typical_err

    if dominates(untraced):
        err_of_half_the_digits = precision.u**-0.5
        if untraced.typical >= err_of_half_the_digits:
            return Verdict(Finding.WRONG, starred=untraced)
        return Verdict(Finding.CONSTANTS, starred=untraced)

    best_to_mend = min(lines, key=lambda row: row.typical_if_exact)
    if typical_err < err_of_no_digit:
        if dominates(best_to_mend):
            return Verdict(Finding.ONE_LINE, starred=best_to_mend)
        return Verdict(Finding.SHARED, blamed=_largest_parts(lines, untraced))

    # A fall from one meaningless result to another is no gain.
    if dominates(best_to_mend) and best_to_mend.typical_if_exact < err_of_no_digit:
        return Verdict(Finding.NO_DIGIT_ONE_LINE, starred=best_to_mend)
    fatal_alone = [row for row in lines if row.typical >= err_of_no_digit]
    return Verdict(Finding.NO_DIGIT, blamed=fatal_alone)


def _largest_parts(lines: Sequence[ProfileRow], untraced: ProfileRow) -> list[ProfileRow]:
    """The fewest rows, but at least two, that hold most of the error. The largest comes first."""

    def own_square(row: ProfileRow) -> float:
        if row is untraced:
            return untraced.typical**2
        # The error of the constants is in every line's `typical`, even in a harmless line's.
        return max(row.typical**2 - untraced.typical**2, 0.0)

    rows = sorted([*lines, untraced], key=own_square, reverse=True)
    whole = sum(own_square(row) for row in rows)

    largest: list[ProfileRow] = []
    held = 0.0
    for row in rows:
        largest.append(row)
        held += own_square(row)
        if held >= _MOST_OF_THE_ERROR * whole and len(largest) >= 2:
            break
    return largest
