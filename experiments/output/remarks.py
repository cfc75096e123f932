"""Sentences that accompany a table or a figure: failures, caveats and regressions."""

from collections import Counter
from collections.abc import Iterable, Sequence

import interp
from interp._for_harness import switch

from ..problems.cases import DEFAULTS
from ..problems.names import counted
from ..scoring.measures import measure_named
from ..scoring.methods import METHODS, heading
from ..scoring.regressions import Regression
from ..scoring.rows import Row
from ..scoring.statistics import Trials, grouped
from .latex import DOUBLE_DAGGER
from .text import in_column
from .view import View

_MOST_NOTES = 12  # on the terminal
_MOST_IN_CAPTION = 4  # a caption has less space
_MOST_CASES = 3  # named for each method that has results with no correct digit
_COMPILED = (*interp.METHODS, "del", "del-plain")  # the other built-in methods are NumPy's


def notes(rows: Sequence[Row]) -> list[str]:
    """For the terminal: why rows failed, other remarks with a count, and what could mislead."""
    counts = Counter((row.method, row.note) for row in rows if row.note)
    counted_notes = [
        f"{heading(method)}, {counted(count, 'row')}: {note}"
        for (method, note), count in counts.items()
    ]

    lines = _cut_short(counted_notes, _MOST_NOTES, "more, in the column note")
    lines += _no_digits(rows)
    for remark in unequal_times(rows):
        lines.append(f"{remark}; a fair opponent is --solver interp.listings:direct")
    return lines


def qualifications(rows: Iterable[Row], most: int) -> list[str]:
    """For the terminal, beside a table that explains the failures: remarks on the other rows."""
    rows = list(rows)
    return [*_row_notes(rows, View(), most), *_no_digits(rows)]


def in_caption(rows: Sequence[Row], view: View = View()) -> list[str]:
    """A caption's remarks on the rows that did not fail, and the meaning of any double dagger."""
    lines = _row_notes(rows, view, _MOST_IN_CAPTION)
    if any(trials.has_no_digit for trials in grouped(rows)):
        lines.append(f"{DOUBLE_DAGGER} marks a result with no correct digit")
    return lines


def _row_notes(rows: Iterable[Row], view: View, most: int) -> list[str]:
    """The notes on rows that did not fail, such as that a method used a wider precision."""
    noted = [row for row in rows if row.note and not row.has_failed]
    lines = [f"{view.series_of(row).label}: {row.note}" for row in noted]
    distinct_lines = list(dict.fromkeys(lines))
    return _cut_short(distinct_lines, most, "more")


def _no_digits(rows: Sequence[Row]) -> list[str]:
    """A line for each method that has results with no correct digit, naming their cases."""
    view = View()
    cells = grouped(rows)
    settings = view.varying(cells)

    cases_by_method: dict[str, list[str]] = {}
    for trials in cells:
        if trials.has_no_digit:
            method = view.series_of(trials.first).label
            cases_by_method.setdefault(method, []).append(case_name(trials.first, settings))

    lines = []
    for method, cases in cases_by_method.items():
        named_cases = "; ".join(_cut_short(cases, _MOST_CASES, "more"))
        lines.append(f"{method} has no correct digit on {named_cases}")
    return _cut_short(lines, _MOST_NOTES, "more with no correct digit")


def case_name(row: Row, settings: Iterable[str]) -> str:
    """A row's problem and size, and its values of some settings."""
    values = [f"{name} {row.cell(name)}" for name in settings]
    return ", ".join([str(row.case), *values])


def unequal_times(rows: Iterable[Row]) -> list[str]:
    """A remark, if times of a user's Python stand beside those of the C++ core."""
    # Without the core, or in mpmath's precisions, the built-in methods run in Python too.
    if switch.absence:
        return []
    # An untimed row has NaN seconds, which fail the comparison.
    timed = {row.method for row in rows if row.seconds >= 0 and row.case.working.is_hardware}

    has_own_method = any(method not in METHODS for method in timed)
    has_compiled_method = any(method in _COMPILED for method in timed)
    if has_own_method and has_compiled_method:
        return ["The built-in methods ran compiled in C++, and the others were called in Python"]
    return []


def only_about(measures: Sequence[str], row: Row) -> Row:
    """The row without its notes on measures that are not among `measures`."""
    kept = [remark for remark in row.remarks if not remark.measure or remark.measure in measures]
    return row._replace(remarks=tuple(kept))


def headings_in_units_of_u(view: View) -> list[str]:
    """The headings of those of a view's measures that are in units of roundoff."""
    measures = [measure_named(name) for name in view.measures]
    return [str(measure) for measure in measures if measure.in_units_of_u]


def units(view: View) -> list[str]:
    """The remark, if any, that numbers side by side are on different scales."""
    if view.compare != "precision":
        return []
    headings = headings_in_units_of_u(view)
    if not headings:
        return []

    subject = "Each precision"
    if len(headings) < len(view.measures):
        subject = f"For {' and '.join(headings)}, each precision"
    return [
        f"{subject} is in units of its own roundoff u, so bold ranks by the relative error: "
        "the value, or 1 if it is less, times u"
    ]


def _cut_short(lines: list[str], most: int, others: str) -> list[str]:
    """The first `most` lines, and then one that counts the rest, such as "and 3 `others`"."""
    if len(lines) <= most:
        return lines
    return [*lines[:most], f"and {len(lines) - most} {others}"]


def input_rounding(dominated: Sequence[Trials], with_advice: bool = True) -> list[str]:
    """A remark, if rounding the nodes explains most of ERR in any of a sweep's cells.

    `dominated` holds those cells, as `dominated_by_inputs` finds them.
    """
    if not dominated:
        return []

    example = dominated[0].first
    where = f"{example.case}, for {heading(example.method)}"
    if len(dominated) > 1:
        where += f", and in {counted(len(dominated) - 1, 'other problem')}"

    remark = (
        "ERR comes mostly from rounding the trials' nodes, which hides a solver's own error "
        f"({where})"
    )
    if with_advice:
        remark += "; --reference rounded leaves that out"
    return [remark]


def regression(fault: Regression) -> str:
    """Which row fell behind its baseline, and what became of it."""
    old, new = fault.old, fault.new
    name = _full_name(old)
    if new is None:
        return f"{name}: missing"

    if new.has_failed and not old.has_failed:
        if new.note:
            return f"{name}: newly failed ({new.note})"
        return f"{name}: newly failed"

    changes = []
    for measure in fault.measures:
        before = in_column(measure, old.cell(measure))
        after = in_column(measure, new.cell(measure))
        changes.append(f"{measure_named(measure)} from {before} to {after}")
    return f"{name}: worse, {' and '.join(changes)}"


def _full_name(row: Row) -> str:
    """A row's problem and size, each setting that is not at its default, and its method."""
    parts = [str(row.case)]
    for setting, value in row.case._asdict().items():
        if setting in DEFAULTS and value != DEFAULTS[setting]:
            parts.append(f"{setting} {value}")
    parts.append(heading(row.method))
    return ", ".join(parts)
