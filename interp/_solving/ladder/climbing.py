"""The ladder of precisions: two words, four words, and then mpmath at ever more bits.

A computation returns its result on a rung, with its own estimate of each column's error. The ladder
sets aside the columns that are settled, chooses the next rung for each of the others, and keeps
mpmath within its time limit. So a hard column costs, and spoils, only itself.

A rung is one of those precisions. A column is settled when its shortfall, which is the estimate of
its relative error, is at most 2^−goal.
"""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from ..._algorithms.arrays import Array, Scalar
from ..._errors import BreakdownError
from ..._numbers.arithmetic import MULTI
from ..._numbers.lazy import mpmath
from ..._numbers.rungs import FOUR_WORDS, TWO_WORDS, Rung, mpmath_rung
from .answers import Answer, Part
from .attempts import ALL, MOSTLY_ERROR, Attempt, Columns
from .jobs import Job
from .timing import allowance, forecast

# A computation gives its attempt on a rung, for some of its columns.
Computation: TypeAlias = Callable[[Rung, Columns], Attempt]

_FEW_NODES = 64  # up to this size, converting mpmath's numbers to words and back does not pay
_STEP = 128  # mpmath's precisions are multiples of this, so that their tables are reused
_LEAST_AFTER_OVERFLOW = 1024  # bits; an overflow gives no hint of how many are missing
_SMALLEST_IN_WORDS = 1e-200  # below this, a number's last words underflow

# A rung has these bits beyond the goal, for the rounding errors to use up:
_SPARE_IN_WORDS = 30  # if words are to serve mpmath's numbers
_SPARE_AT_FIRST = 64  # if the first attempt is in mpmath
_SPARE_AFTER_ESTIMATE = 16  # on top of the loss that the last attempt showed


def climb(compute: Computation, job: Job) -> Answer:
    """Each column's first attempt that meets the goal; or its best, once the time has run out."""
    rung = _first_rung(job)
    attempt = _tried(compute, rung, ALL)

    # Most calls end here, so this path keeps no record of the columns. A job in mpmath's numbers
    # cannot take it, since its result may be out of the range of words.
    if attempt and job.arithmetic is not MULTI and attempt.shortfall <= rung.power(-job.goal):
        return Answer.of(attempt, job)
    return Answer.of_parts(_carry_on(compute, job, rung, attempt), job)


def climb_in_parts(compute: Computation, job: Job) -> list[Part]:
    """As `climb`, but the attempts are not yet rounded and joined."""
    rung = _first_rung(job)
    return _carry_on(compute, job, rung, _tried(compute, rung, ALL))


def _carry_on(compute: Computation, job: Job, rung: Rung, first: Attempt | None) -> list[Part]:
    """Climb on from the first attempt, until each column is settled or out of time."""
    progress = _Progress(job)
    progress.record(rung, np.ones(job.columns, bool), first)

    while progress.waiting:
        # The lowest rung goes first, so that the hardest column cannot use up the others' time.
        rung = min(progress.waiting, key=lambda rung: rung.bits)
        columns = progress.waiting.pop(rung)
        if rung.arithmetic is MULTI:
            columns = progress.within_time(rung, columns)

        if columns.all():
            progress.record(rung, columns, _tried(compute, rung, ALL))
        elif columns.any():
            progress.record(rung, columns, _tried(compute, rung, columns))
    return progress.finished


class _Progress:
    """Where each column of a job stands. All masks are over all of the job's columns."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.finished: list[Part] = []
        self.waiting: dict[Rung, Array] = {}  # for each rung, the columns that will try it next
        self._unsettled: list[Part] = []  # the attempts so far, in case the time runs out
        self._seconds = 0.0  # the forecast time of the attempts in mpmath so far

    def record(self, rung: Rung, columns: Array, attempt: Attempt | None) -> None:
        """Finish the columns that an attempt has settled, and send the others to higher rungs."""
        shortfalls = np.full(len(columns), math.inf, rung.kind.dtype)
        if attempt:
            # A column that is out of the rung's range has no result, as after a breakdown.
            is_in_range = _are_in_range(attempt, self.job)  # over the attempt's columns alone
            has_result = columns.copy()
            has_result[columns] = is_in_range
            shortfalls[has_result] = attempt.shortfalls[is_in_range]
            is_settled = shortfalls <= rung.power(-self.job.goal)
            is_unsettled = has_result & ~is_settled

            part = Part(columns, attempt)
            if is_settled.any():
                self.finished.append(part.only(is_settled))
            if is_unsettled.any():
                self._unsettled.append(part.only(is_unsettled))
            columns = columns & ~is_settled

        for column in np.flatnonzero(columns):
            higher = _next_rung(rung, shortfalls[column], self.job)
            if higher not in self.waiting:
                self.waiting[higher] = np.zeros_like(columns)
            self.waiting[higher][column] = True

    def within_time(self, rung: Rung, columns: Array) -> Array:
        """Those of the columns that may try a rung in mpmath. The others are finished as they are.

        A column that has no result yet always may, and its time is not counted.
        """
        job = self.job
        has_result = np.zeros_like(columns)
        for part in self._unsettled:
            has_result |= part.columns & columns
        if not has_result.any():
            return columns

        passes = job.shared_passes + job.column_passes * int(has_result.sum())
        seconds = self._seconds + passes * forecast(job.size, rung.bits)
        if seconds > min(job.seconds, allowance(job.size)):
            self._finish_with_best(has_result, seconds)
            return np.asarray(columns & ~has_result)
        self._seconds = seconds
        return columns

    def _finish_with_best(self, columns: Array, seconds_needed: float) -> None:
        """Finish each column with its least error; or with its last attempt that was accurate."""
        parts = [part.only(columns) for part in self._unsettled if (part.columns & columns).any()]

        best_errors: dict[int, Scalar] = {}
        best_parts = np.full(len(columns), -1)  # for each column, an index into `parts`
        is_accurate = np.zeros_like(columns)
        for index, part in enumerate(parts):
            tolerance = part.attempt.rung.power(-self.job.goal)
            its_columns = np.flatnonzero(part.columns).tolist()
            for column, error in zip(its_columns, part.attempt.errors(), strict=True):
                # The parts are in the order of the attempts. A later one wins if its error is no
                # larger than the best so far, or if it is within the tolerance.
                if column not in best_errors or error <= max(best_errors[column], tolerance):
                    best_errors[column] = error
                    best_parts[column] = index
                    is_accurate[column] = error <= tolerance

        # The accurate columns get parts of their own, so that no warning is about them.
        for index, part in enumerate(parts):
            is_best = best_parts == index
            for group in (is_best & is_accurate, is_best & ~is_accurate):
                if group.any():
                    self.finished.append(part.only(group)._replace(seconds_needed=seconds_needed))


def _tried(compute: Computation, rung: Rung, columns: Columns) -> Attempt | None:
    """The attempt on a rung, or None if two nodes are equal in its precision."""
    try:
        return compute(rung, columns)
    except BreakdownError:
        return None


def _are_in_range(attempt: Attempt, job: Job) -> Array:
    """Which columns an attempt's rung can hold. Words have less range than mpmath's numbers."""
    count = len(attempt.shortfalls)
    if job.arithmetic is not MULTI or attempt.rung.arithmetic is MULTI:
        return np.ones(count, bool)

    first_words = attempt.value.first
    row_sizes = abs(first_words).max(axis=1)
    is_row_in_range = (row_sizes > _SMALLEST_IN_WORDS) & (row_sizes < math.inf)
    by_column = is_row_in_range.reshape(count, -1)  # a column may take several rows
    return np.asarray(by_column.all(axis=1))


def _first_rung(job: Job) -> Rung:
    """Two words for floats. For mpmath's numbers, words need a large job and a low precision."""
    if job.arithmetic is not MULTI:
        return TWO_WORDS
    if job.size > _FEW_NODES:
        for rung in (TWO_WORDS, FOUR_WORDS):
            if job.goal + _SPARE_IN_WORDS < rung.bits:
                return rung
    return _mpmath_with_at_least(job.goal + _SPARE_AT_FIRST)


def _next_rung(rung: Rung, shortfall: Scalar, job: Job) -> Rung:
    """The rung that should meet the goal, after this one has left that relative error."""
    can_add_words = rung.arithmetic is not MULTI and rung.bits < FOUR_WORDS.bits
    if can_add_words:
        return FOUR_WORDS
    if not shortfall < math.inf:  # infinite or NaN, after an overflow or a breakdown
        return _mpmath_with_at_least(max(2 * rung.bits, _LEAST_AFTER_OVERFLOW))

    # The rounding errors have grown from 2^−bits to the shortfall. `mag` is log₂, rounded up.
    bits_lost = rung.bits + int(mpmath.mag(shortfall))
    needed = job.goal + bits_lost + _SPARE_AFTER_ESTIMATE
    if shortfall < MOSTLY_ERROR:
        return _mpmath_with_at_least(needed)
    # A result with no correct digit does not show how many more are lost, so at least double.
    return _mpmath_with_at_least(max(needed, 2 * rung.bits))


def _mpmath_with_at_least(bits: int) -> Rung:
    return mpmath_rung(math.ceil(bits / _STEP) * _STEP)
