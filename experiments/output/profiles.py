"""A profile of `--explain` as text: its table of source lines, its verdict and its notes."""

import math
from collections.abc import Sequence
from pathlib import Path

from ..explaining.source_lines import shortened
from ..scoring.profiles import NO_RESCALING, TRIALS, VARIES, Profile, Trials
from ..scoring.typical_errors import ProfileRow
from ..scoring.verdicts import LEAST_GAIN, Finding
from .text import FAILED, aligned, printed

LEGEND = (
    "Below, ERR is against the exact answer to the inputs as the method got them.\n"
    "`typical` is ERR with only that line's rounding errors: the root mean square over "
    f"{TRIALS} trials,\n"
    "with the nodes moved by a few u. `share` is its part of the sum of their squares.\n"
    f"A * marks a line that, made exact, would typically gain a factor of {LEAST_GAIN} or more.\n"
    "`alone` (only that line's errors) and `without` (all the others) describe just this one run.\n"
)
_OTHER_ARITHMETIC = (
    "On traced numbers, NumPy sums from left to right, and libraries may not bring mixed "
    "precisions to one"
)
_NO_DIGIT = "No digit is typically left, so shares do not add up."
_WRONG = "wrong even in exact arithmetic"
_INDENT = "    "


def profile_text(name: str, profile: Profile) -> str:
    """One method's source lines with a few columns of numbers beside them, and the verdict."""
    if profile.failure:
        return f"{name} has no profile: {profile.failure}.\n"

    lines = [f"{name} ({profile.function}): ERR {printed(profile.traced_err)}"]
    lines += _table(profile)
    lines += [f"Note: {caution}." for caution in _cautions(profile)]
    lines.append(_verdict_text(profile))
    return "\n".join(lines) + "\n"


def profile_note(profile: Profile) -> str:
    """For JSON and CSV, which have no verdict: why a profile is missing, or could mislead."""
    if profile.failure:
        return profile.failure

    notes = profile_warnings(profile)
    if profile.verdict.finding is Finding.WRONG:
        notes.append(f"it is {_WRONG}")
    return "; ".join(notes)


def profile_warnings(profile: Profile) -> list[str]:
    """What a reader needs to know about a profile, and cannot see in its rows."""
    if profile.cause:
        return [*_cautions(profile), profile.cause]
    return _cautions(profile)


def _table(profile: Profile) -> list[str]:
    """The header, and a line for each row. Callees are indented beneath their caller."""
    numbers = [["", "line", "typical", "share", "operations", "alone", "without"]]
    sources = ["source"]
    for row in profile.rows:
        numbers.append(_cells(row, profile))
        sources.append(_indented_source(row))

    aligned_numbers = aligned(numbers).splitlines()
    return [f"{cells}  {source}" for cells, source in zip(aligned_numbers, sources, strict=True)]


def _cells(row: ProfileRow, profile: Profile) -> list[str]:
    """A row's star and numbers."""
    star = "*" if row is profile.verdict.starred else ""
    share = f"{row.share:.0%}" if profile.verdict.has_shares else FAILED

    # The row for what was not traced has neither a line number nor operations.
    number = str(row.path[-1].number) if row.path else ""
    operations = str(row.in_run.operations) if row.path else ""

    alone = printed(row.in_run.alone)
    without = printed(row.in_run.without)
    return [star, number, printed(row.typical), share, operations, alone, without]


def _indented_source(row: ProfileRow) -> str:
    """A row's source. A callee's line is indented, and has the name of its function before it."""
    source = shortened(row.in_run.source)
    if _is_callee(row):
        source = f"{row.path[-1].function}: {source}"
    return _INDENT * row.depth + source


def _is_callee(row: ProfileRow) -> bool:
    """Whether a row is for a line of a helper, and not for its caller's own arithmetic."""
    # A caller's own arithmetic is a level deeper than the caller, but has the caller's path.
    return row.depth > 0 and len(row.path) > row.depth


def _cautions(profile: Profile) -> list[str]:
    """Whatever limits the trust in a profile's numbers."""
    cautions = _cautions_on_trials(profile.trials)

    if profile.varies:
        # That accounts for any difference between the traced run and the plain one.
        if profile.cause != VARIES:
            cautions.append(VARIES)
        return cautions

    traced_err = printed(profile.traced_err)
    plain_err = printed(profile.plain_err)
    if traced_err != plain_err:
        outcome = "fails" if math.isnan(profile.plain_err) else f"has {plain_err}"
        reason = NO_RESCALING if profile.is_listing else _OTHER_ARITHMETIC
        cautions.append(
            f"the traced run has an ERR of {traced_err}, but the plain run {outcome}. {reason}"
        )
    return cautions


def _cautions_on_trials(trials: Trials) -> list[str]:
    cautions = []
    if trials.attempted < TRIALS:
        cautions.append(
            f"the run is long, so `typical` rests on only {trials.attempted} of the usual {TRIALS} "
            "trials, and is less certain"
        )
    if trials.failures:
        cautions.append(
            f"{len(trials.failures)} of {trials.attempted} trials broke down, and `typical` leaves "
            f"them out. In the first, {trials.failures[0]}"
        )
    return cautions


def _verdict_text(profile: Profile) -> str:
    """The sentence that ends a profile."""
    verdict = profile.verdict
    err = printed(profile.trials.typical_err)
    untraced = profile.rows[-1]
    unrounded_err = printed(untraced.typical)

    match verdict.finding:
        case Finding.NO_TRIALS:
            return "No trial finished, and one run is too little to blame a line."
        case Finding.OTHER_CAUSE:
            return f"No line is blamed: {profile.cause}."
        case Finding.WRONG:
            return (
                f"The solver is {_WRONG}: with no rounding, ERR is typically "
                f"{unrounded_err}. Check its formulas and constants."
            )
        case Finding.LITTLE_LOST:
            return f"No line loses digits: ERR is typically {err}."
        case Finding.SHARED:
            return (
                f"No single line dominates: {_names(verdict.blamed)} share the error, which is "
                f"typically {err}."
            )
        case Finding.NO_DIGIT:
            return _no_digit_text(verdict.blamed)
        case _:
            return _starred_text(profile)


def _starred_text(profile: Profile) -> str:
    """The verdict on the row that has the star."""
    starred = profile.verdict.starred
    assert starred is not None
    fall = f"from {printed(profile.trials.typical_err)} to {printed(starred.typical_if_exact)}"
    name = _name(starred)

    if profile.verdict.finding is Finding.CONSTANTS:
        return (
            "Constants, or something else that was not traced, lose the digits: without that "
            f"error, ERR would typically fall {fall}."
        )
    if profile.verdict.finding is Finding.NO_DIGIT_ONE_LINE:
        return f"{_NO_DIGIT} In the replays without the errors of {name}, ERR falls {fall}."

    subject = name[0].upper() + name[1:]
    return f"{subject} loses the digits: if it were exact, ERR would typically fall {fall}."


def _no_digit_text(fatal_alone: Sequence[ProfileRow]) -> str:
    """The verdict where no digit is left, whichever line's errors are left out."""
    text = f"{_NO_DIGIT} In the replays, no single line made exact clearly brings one back."
    if not fatal_alone:
        return text
    if len(fatal_alone) == 1:
        return f"{text} The errors of {_names(fatal_alone)} alone lose them all."
    return f"{text} Each of {_names(fatal_alone)} alone loses them all."


def _names(rows: Sequence[ProfileRow]) -> str:
    """Some rows in a sentence, as in "line 3, line 5 and line 8"."""
    *others, last = [_name(row) for row in rows]
    if not others:
        return last
    return f"{', '.join(others)} and {last}"


def _name(row: ProfileRow) -> str:
    """A row in a sentence."""
    if not row.path:
        return "the constants"

    line = row.path[-1]
    name = f"line {line.number}"
    if len(row.path) > 1:
        name += f" ({line.function} in {Path(line.file).name})"
    if row.depth > 0 and not _is_callee(row):
        return f"the arithmetic of {name} itself"
    return name
