"""The ladder of precisions, for a computation whose estimate of its error can be fooled.

Once a rung has lost every digit of a column, that column is in doubt: a higher rung may show a
small drift for a wrong result. Its success then counts only when twice the precision has given the
same result.

A rung is one of the ladder's precisions, and a drift is a number's sample of its own error. A
column's shortfall is the estimate that the ladder must bring down to 2^−goal.
"""

import math

import numpy as np

from ..._algorithms.arrays import Array
from ..._errors import BreakdownError
from ..._numbers.rungs import Rung
from .answers import Answer
from .attempts import ALL, MOSTLY_ERROR, Attempt, Columns
from .climbing import Computation, climb_in_parts
from .jobs import Job

_AGREEMENT = 4  # two roundings of the same row differ by at most this many ε of its largest entry


def climb_confirmed(compute: Computation, job: Job) -> Answer:
    """As `climb`, but a column that has been in doubt must give the same result twice."""
    doubts = _Doubts(compute, job)
    parts = []
    for part in climb_in_parts(doubts.attempt, job):
        is_unconfirmed = part.columns & doubts.is_doubtful
        if not part.seconds_needed or not is_unconfirmed.any():
            parts.append(part)
            continue

        # The time ran out before the confirmation, so the estimate for these columns is worthless.
        unconfirmed = part.only(is_unconfirmed)
        parts.append(unconfirmed._replace(attempt=unconfirmed.attempt._replace(error=math.inf)))
        if (part.columns & ~is_unconfirmed).any():
            parts.append(part.only(~is_unconfirmed))
    return Answer.of_parts(parts, job)


class _Doubts:
    """Watches a computation's attempts, and withholds each success that is not yet confirmed."""

    def __init__(self, compute: Computation, job: Job) -> None:
        self.is_doubtful = np.zeros(job.columns, bool)
        self._compute = compute
        self._job = job
        self._claims: dict[int, Array] = {}  # each doubtful column's last result that looked right

    def attempt(self, rung: Rung, columns: Columns) -> Attempt:
        """The computation's attempt, with a large shortfall wherever a confirmation is due."""
        indices = np.arange(self._job.columns)
        if columns is not ALL:
            indices = indices[columns]

        try:
            attempt = self._compute(rung, columns)
        except BreakdownError:
            self.is_doubtful[indices] = True
            raise
        if not attempt.error < MOSTLY_ERROR:
            self.is_doubtful[indices] |= [not error < MOSTLY_ERROR for error in attempt.errors()]
        if not self.is_doubtful.any():
            return attempt

        shortfalls = attempt.shortfalls.copy()
        looks_right = shortfalls <= rung.power(-self._job.goal)
        for place in np.flatnonzero(looks_right & self.is_doubtful[indices]).tolist():
            rows = attempt.value[place * attempt.width : (place + 1) * attempt.width].copy()
            if not self._confirms(indices[place], rung.rounded(rows, self._job.arithmetic)):
                shortfalls[place] = MOSTLY_ERROR  # for which the ladder doubles the precision
        return attempt.with_shortfalls(shortfalls)

    def _confirms(self, column: int, claim: Array) -> bool:
        """Note a column's result, and tell whether its previous one was the same."""
        earlier = self._claims.get(column)
        self._claims[column] = claim
        if earlier is None:
            return False

        with np.errstate(invalid="ignore"):  # two results that both overflow count as the same
            differences = abs(claim - earlier).max(axis=1)
        tolerances = abs(claim).max(axis=1) * _AGREEMENT * self._job.arithmetic.eps
        return not (differences > tolerances).any()
