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
    lines = [
        f"{heading(m)}, {counted(count, 'row')}: {note}" for (m, note), count in counts.items()
    ]
    races = [
        f"{r}; a fair opponent is --solver interp.listings:direct" for r in unequal_times(rows)
    ]
    return [*_first(lines, _MOST_NOTES, "more, in the column note"), *_no_digits(rows), *races]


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
    remarked = (row for row in rows if row.note and not row.has_failed)
    lines = dict.fromkeys(f"{view.series_of(row).label}: {row.note}" for row in remarked)
    return _first(list(lines), most, "more")


def _no_digits(rows: Sequence[Row]) -> list[str]:
    """A line for each method that has results with no correct digit, naming their cases."""
    cells, found = grouped(rows), dict[str, list[str]]()
    settings = View().varying(cells)
    for row in (trials.first for trials in cells if trials.has_no_digit):
        found.setdefault(View().series_of(row).label, []).append(case_name(row, settings))
    lines = [
        f"{name} has no correct digit on {'; '.join(_first(cases, _MOST_CASES, 'more'))}"
        for name, cases in found.items()
    ]
    return _first(lines, _MOST_NOTES, "more with no correct digit")


def case_name(row: Row, settings: Iterable[str]) -> str:
    """A row's problem and size, and its values of some settings."""
    return ", ".join([str(row.case), *(f"{name} {row.cell(name)}" for name in settings)])


def unequal_times(rows: Iterable[Row]) -> list[str]:
    """A remark, if times of a user's Python stand beside those of the C++ core."""
    # In mpmath's precisions, the built-in methods run in Python too.
    timed = dict.fromkeys(r.method for r in rows if r.seconds >= 0 and r.case.working.is_hardware)
    if switch.absence or timed.keys() <= METHODS.keys() or timed.keys().isdisjoint(_COMPILED):
        return []
    return ["The built-in methods ran compiled in C++, and the others were called in Python"]


def only_about(measures: Sequence[str], row: Row) -> Row:
    """The row without its notes on measures that are not among `measures`."""
    kept = [remark for remark in row.remarks if not remark.measure or remark.measure in measures]
    return row._replace(remarks=tuple(kept))


def units(view: View) -> list[str]:
    """The remark, if any, that numbers side by side are on different scales."""
    if view.compare != "precision":
        return []
    return [
        "Each precision is in units of its own roundoff u, so bold ranks by the relative error: "
        "the value, or 1 if it is less, times u"
    ]


def _first(lines: list[str], most: int, others: str) -> list[str]:
    return lines if len(lines) <= most else [*lines[:most], f"and {len(lines) - most} {others}"]


def input_rounding(found: Sequence[Trials], with_advice: bool = True) -> list[str]:
    """A remark, if `dominated_by_inputs` found that rounding the nodes explains most of ERR."""
    if not found:
        return []
    row, others = found[0].first, counted(len(found) - 1, "other problem")
    where = f"{row.case}, for {heading(row.method)}" + (f", and in {others}" if found[1:] else "")
    return [
        f"ERR comes mostly from rounding the trials' nodes, which hides a solver's own error "
        f"({where})" + ("; --reference rounded leaves that out" if with_advice else "")
    ]


def regression(found: Regression) -> str:
    """Which row fell behind its baseline, and what became of it."""
    old, new, measures = found
    settings = [f"{k} {v}" for k, v in old.case._asdict().items() if v != DEFAULTS.get(k, v)]
    name = ", ".join([str(old.case), *settings, heading(old.method)])
    if new is None:
        return f"{name}: missing"
    if new.has_failed and not old.has_failed:
        return f"{name}: newly failed" + (f" ({new.note})" if new.note else "")
    changes = (
        f"{measure_named(m)} from {in_column(m, old.cell(m))} to {in_column(m, new.cell(m))}"
        for m in measures
    )
    return f"{name}: worse, {' and '.join(changes)}"
