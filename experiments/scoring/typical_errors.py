"""Combines the traced runs of several trials into each source line's typical error."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..explaining.source_lines import CallPath
from .traced_runs import LineInRun, TracedRun

UNTRACED = "(constants, and whatever else was not traced)"


class ProfileRow(NamedTuple):
    """A source line's errors in the case's own run, and over the trials."""

    path: CallPath  # empty in the row for all that was not traced
    depth: int  # the number of calls between the traced function and this row
    in_run: LineInRun
    is_only_in_trials: bool  # whether the case's own run took a branch that left the line out
    typical: float  # the root mean square of `alone` over the trials
    typical_if_exact: float  # that of `if_exact`
    share: float = math.nan


def root_mean_square(errors: Sequence[float]) -> float:
    """The typical size of some errors, or NaN of none. A broken replay counts as infinite."""
    if not errors:
        return math.nan
    if any(math.isnan(error) for error in errors):
        return math.inf
    return math.hypot(*errors) / math.sqrt(len(errors))


def top_rows(run: TracedRun, trials: Sequence[TracedRun]) -> list[ProfileRow]:
    """A row for each line of the traced function, and a last one for what was not traced."""
    untraced = ProfileRow(
        path=(),
        depth=0,
        in_run=LineInRun(
            source=UNTRACED,
            operations=0,
            alone=run.unrounded_err,
            without=run.err_of_all_lines,
            if_exact=run.err_of_all_lines,
        ),
        is_only_in_trials=False,
        typical=root_mean_square([trial.unrounded_err for trial in trials]),
        typical_if_exact=root_mean_square([trial.err_of_all_lines for trial in trials]),
    )
    rows = [*_rows_of_lines(run, trials, depth=0), untraced]
    return _with_shares(rows, whole=1)


def callee_rows(
    caller: ProfileRow, run: TracedRun, trials: Sequence[TracedRun]
) -> list[ProfileRow]:
    """A row for each line of runs that were replayed beneath `caller`. They divide its share."""
    rows = _rows_of_lines(run, trials, depth=caller.depth + 1)
    return _with_shares(rows, whole=caller.share)


def _rows_of_lines(run: TracedRun, trials: Sequence[TracedRun], depth: int) -> list[ProfileRow]:
    """A row for each line that any of the runs has reached, in the order of the source."""
    reached: dict[CallPath, LineInRun] = {}
    for any_run in [*trials, run]:
        reached |= any_run.lines

    rows = []
    for path in sorted(reached):
        source = reached[path].source
        in_trials = [_line_in(trial, path, source) for trial in trials]
        row = ProfileRow(
            path=path,
            depth=depth,
            in_run=_line_in(run, path, source),
            is_only_in_trials=path not in run.lines,
            typical=root_mean_square([line.alone for line in in_trials]),
            typical_if_exact=root_mean_square([line.if_exact for line in in_trials]),
        )
        rows.append(row)
    return rows


def _line_in(run: TracedRun, path: CallPath, source: str) -> LineInRun:
    """A line's errors in a run. A line that the run did not reach has rounded nothing."""
    if path in run.lines:
        return run.lines[path]
    return LineInRun(
        source=source, operations=0, alone=run.unrounded_err, without=run.err, if_exact=run.err
    )


def _with_shares(rows: Sequence[ProfileRow], whole: float) -> list[ProfileRow]:
    """Divide `whole` among the rows by their squares, as independent errors add in squares."""
    norm = math.hypot(*[row.typical for row in rows])
    if norm == 0:
        return [row._replace(share=0.0) for row in rows]
    return [row._replace(share=whole * (row.typical / norm) ** 2) for row in rows]
