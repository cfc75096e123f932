"""What the ladder of precisions returns: each column's best attempt, rounded for the caller.

An attempt is a result on one rung, or precision, with a drift: a sample of its error. The goal is
the number of bits that must be right. A column takes `width` adjacent rows; two, if it is complex.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._algorithms.arrays import Array, Scalar
from ..._algorithms.words import Tracked
from ..._errors import BreakdownError
from ..._numbers.arithmetic import DOUBLE
from ..._numbers.rungs import TWO_WORDS, Rung
from .attempts import ALL, Attempt, Columns
from .jobs import Job
from .timing import more_time


class Part(NamedTuple):
    """Some of a job's columns, and the attempt that they end with."""

    columns: Array  # a mask over all the columns
    attempt: Attempt  # for these columns alone
    seconds_needed: float = 0  # for one more attempt, if the time limit forbade that

    def only(self, columns: Array) -> "Part":
        """This part, cut down to those of its columns that are also in a mask."""
        among_own_columns = columns[self.columns]  # the attempt has no other columns
        attempt = self.attempt.only(among_own_columns)
        return Part(self.columns & columns, attempt, self.seconds_needed)


@dataclass(slots=True)
class Answer:
    """The rows in the caller's arithmetic, and what is known of the worst column."""

    rows: Array
    error: Scalar  # the estimate of the relative error
    is_accurate: bool
    underflows: bool  # if so, rounding to the caller's arithmetic may have cost more than an ulp
    growth: Scalar  # Σ|c_k·p_k| over max|data| for `rows`; infinite if the estimate cannot tell
    seconds_needed: float  # for one more attempt, if the time limit forbade that; or else 0
    # The rows come from one attempt. If columns ended on different rungs, they come instead from
    # pieces: each is a mask of columns, with an answer that has one attempt.
    attempt: Attempt | None = None
    pieces: Sequence[tuple[Array, "Answer"]] = ()

    @classmethod
    def of(cls, attempt: Attempt, job: Job, seconds_needed: float = 0) -> "Answer":
        """Round one attempt. Raises on an overflow that rounding errors alone may have caused."""
        rung = attempt.rung
        arithmetic = job.arithmetic
        is_accurate = bool(attempt.error <= rung.power(-job.goal))
        rows = rung.rounded(attempt.value, arithmetic, is_accurate)

        may_overflow = is_accurate or job.has_fallback
        # The comparison with infinity stands for np.isfinite, which does not take mpmath's numbers.
        if not may_overflow and not (abs(rows) < math.inf).all():
            remedy = more_time(seconds_needed)
            raise BreakdownError(f"overflow, perhaps of rounding errors alone; {remedy}")

        # Only in two words does the drift also cover what float64 loses to underflow.
        knows_growth = rung is TWO_WORDS and arithmetic is DOUBLE and not seconds_needed
        growth = attempt.growth if knows_growth else math.inf
        underflows = bool(attempt.least < arithmetic.least_size(count=1))
        return cls(rows, attempt.error, is_accurate, underflows, growth, seconds_needed, attempt)

    @classmethod
    def of_parts(cls, parts: Sequence[Part], job: Job) -> "Answer":
        """Round the parts, which between them hold each of the job's columns once."""
        return _joined(
            [(part.columns, cls.of(part.attempt, job, part.seconds_needed)) for part in parts]
        )

    def by_fault(self) -> Sequence[tuple[Columns, "Answer"]]:
        """Groups of columns with the same fault or with none, and the answer for each group.

        A warning names only the gravest fault of an answer, so each group needs its own.
        """
        if not self.pieces:
            return [(ALL, self)]

        groups: dict[tuple[bool, bool], list[tuple[Array, Answer]]] = {}
        for columns, piece in self.pieces:
            only_underflows = piece.is_accurate and piece.underflows  # inaccuracy is graver
            fault = (piece.is_accurate, only_underflows)
            groups.setdefault(fault, []).append((columns, piece))
        if len(groups) == 1:
            return [(ALL, self)]

        answers = []
        for pieces in groups.values():
            in_group = np.any([columns for columns, _ in pieces], axis=0)
            renumbered = [(columns[in_group], piece) for columns, piece in pieces]
            answers.append((in_group, _joined(renumbered)))
        return answers

    def attempts(self) -> list[tuple[Columns, Attempt]]:
        """The attempts from which the rows were rounded, each with the mask of its columns."""
        if self.attempt:
            return [(ALL, self.attempt)]
        return [(columns, piece.attempt) for columns, piece in self.pieces if piece.attempt]

    def on_rung(self, rung: Rung) -> Tracked:
        """The rows before they were rounded, all converted to one rung. They must be finite."""
        if self.attempt:
            return rung.adopt(self.attempt.value)

        value = rung.track(np.zeros(self.rows.shape))
        for columns, piece in self.pieces:
            width = len(self.rows) // len(columns)
            value[columns.repeat(width)] = piece.on_rung(rung)
        return value


def _joined(pieces: Sequence[tuple[Array, Answer]]) -> Answer:
    """One answer from several, each of which has one attempt, and the mask of its columns."""
    answers = [answer for _, answer in pieces]
    if len(answers) == 1:
        return answers[0]

    row_count = sum(len(answer.rows) for answer in answers)
    rows = np.empty_like(answers[0].rows, shape=(row_count, answers[0].rows.shape[1]), order="C")
    for columns, answer in pieces:
        width = row_count // len(columns)
        rows[columns.repeat(width)] = answer.rows

    return Answer(
        rows=rows,
        error=np.max([answer.error for answer in answers]),
        is_accurate=all(answer.is_accurate for answer in answers),
        underflows=any(answer.underflows for answer in answers),
        growth=max(answer.growth for answer in answers),
        seconds_needed=max(answer.seconds_needed for answer in answers),
        pieces=pieces,
    )
