"""The ladder of precisions: two words, four words, and then mpmath at ever more bits.

A computation returns its result on a rung, with its own estimate of the error. The ladder only
chooses the next precision, and keeps mpmath within its time limit.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from numbers import Real
from typing import NamedTuple, TypeAlias

import numpy as np

from ..._algorithms.arrays import Array, Scalar
from ..._errors import BreakdownError
from ..._numbers.arithmetic import DOUBLE, MULTI, Arithmetic
from ..._numbers.lazy import mpmath
from ..._numbers.rungs import FOUR_WORDS, TWO_WORDS, Rung, mpmath_rung
from .attempts import MOSTLY_ERROR, Attempt

Computation: TypeAlias = Callable[[Rung], Attempt]

ALWAYS_UP_TO = 200  # up to this degree, mpmath has no time limit
_SHORT = 64  # for up to this many mpmath numbers, converting to words and back does not pay
_STEP = 128  # mpmath's precisions are multiples of this, so that their tables are reused
_LEAST_AFTER_OVERFLOW = 1024  # bits; an overflow gives no hint of how many are missing
_SMALLEST_IN_WORDS = 1e-200  # below this, a number's last words underflow

_seconds = ContextVar("seconds", default=2.5)


class Job(NamedTuple):
    """What the ladder must know of a computation: how accurate it has to be, and what it costs."""

    arithmetic: Arithmetic  # in which the caller gets the result
    goal: int  # the estimate of the error must be at most 2^−goal
    size: int  # one attempt costs as much as interpolating on so many nodes,
    passes: float  # for so many right-hand sides
    seconds: float = math.inf  # a limit on mpmath's time that is tighter than the caller's
    has_fallback: bool = False  # so that an inaccurate result may overflow without an error

    @classmethod
    def of(cls, arithmetic: Arithmetic, shape: tuple[int, ...], seconds: float = math.inf) -> "Job":
        """A result of this shape, each row of which costs as much as one interpolation."""
        rows, count = shape
        return cls(arithmetic, arithmetic.bits + margin(count), count, rows, seconds)


class Answer(NamedTuple):
    """The best attempt, rounded to the caller's arithmetic."""

    attempt: Attempt
    rows: Array
    is_accurate: bool
    underflows: bool  # so that rounding to the caller's arithmetic may have cost more than an ulp
    growth: Scalar  # Σ|c_k·p_k| over max|data| for `rows`; infinite if the estimate cannot tell
    seconds_needed: float  # for one more attempt, if the time limit forbade that; or else 0

    @classmethod
    def of(cls, attempt: Attempt, job: Job, seconds_needed: float = 0) -> "Answer":
        """Round an attempt. An overflow is raised here if it may be one of rounding errors."""
        rung, arithmetic = attempt.rung, job.arithmetic
        is_accurate = bool(attempt.error <= rung.power(-job.goal))
        rows = rung.rounded(attempt.value, arithmetic, is_accurate)
        if not (is_accurate or job.has_fallback or (abs(rows) < math.inf).all()):
            remedy = more_time(seconds_needed)
            raise BreakdownError(f"overflow, perhaps of rounding errors alone; {remedy}")
        # Only in two words does the drift also cover what float64 loses to underflow.
        knows_growth = rung is TWO_WORDS and arithmetic is DOUBLE and not seconds_needed
        growth = attempt.growth if knows_growth else math.inf
        underflows = bool(attempt.least < arithmetic.least_size(1))
        return cls(attempt, rows, is_accurate, underflows, growth, seconds_needed)


@lru_cache(maxsize=64)
def margin(count: int) -> int:
    """The bits by which a drift must be below roundoff, since one sample may be small by chance.

    A drift is 2^k times too small with a chance near 2^−k. Rounding errors grow like n², so with
    the full margin a large problem would always need four words.
    """
    return 20 if count <= ALWAYS_UP_TO + 1 else max(6, 35 - (count * count).bit_length())


def climb(compute: Computation, job: Job) -> Answer:
    """The first attempt that meets the job's goal; or the best, once the time has run out."""
    in_words, bits = _rungs_in_words(job), job.goal + 64
    best, seconds = None, 0.0
    while True:
        rung = in_words.pop(0) if in_words else mpmath_rung(-(-bits // _STEP) * _STEP)
        if best and rung.arithmetic is MULTI:
            seconds += job.passes * forecast(job.size, rung.bits)
            if seconds > min(job.seconds, allowance(job.size)):
                return Answer.of(best, job, seconds)
        attempt, tolerance = _tried(compute, rung, job), rung.power(-job.goal)
        if attempt and attempt.shortfall <= tolerance:
            return Answer.of(attempt, job)
        if attempt and (not best or attempt.error <= max(best.error, tolerance)):
            best = attempt
        if not in_words:  # only mpmath, which is slow to import, has a precision to choose
            bits = _next_bits(rung.bits, attempt.shortfall if attempt else math.inf, job.goal)


def climb_confirmed(compute: Computation, job: Job) -> Answer:
    """As `climb`, for a computation whose drift may be fooled once a rung has lost every digit.

    A success after such a loss counts only when twice the precision has given the same result.
    """
    is_doubtful, claimed = False, None

    def confirming(rung: Rung) -> Attempt:
        nonlocal is_doubtful, claimed
        was_doubtful, is_doubtful = is_doubtful, True  # which stands if `compute` breaks down
        attempt = compute(rung)
        is_doubtful = was_doubtful or not attempt.error < MOSTLY_ERROR
        if is_doubtful and attempt.shortfall <= rung.power(-job.goal):
            earlier, claimed = claimed, rung.rounded(attempt.value, job.arithmetic)
            if earlier is None or not _agree(claimed, earlier, job.arithmetic):
                return attempt._replace(shortfall=MOSTLY_ERROR)
        return attempt

    answer = climb(confirming, job)
    if is_doubtful and answer.seconds_needed:
        return Answer.of(answer.attempt._replace(error=math.inf), job, answer.seconds_needed)
    return answer


class _Uneven(Exception):
    """A rung has settled some of the right-hand sides, which the mask in `args` gives."""


def splitting(compute: Computation, job: Job) -> Computation:
    """The computation, made to stop if a rung in words settles only some of its right-hand sides.

    It must run under `apart`, which then solves those and the others separately.
    """

    def checked(rung: Rung) -> Attempt:
        attempt, tolerance = compute(rung), rung.power(-job.goal)
        if rung.arithmetic is not MULTI and not attempt.shortfall <= tolerance:
            assert attempt.by_column is not None
            if (is_settled := attempt.by_column <= tolerance).any() and not is_settled.all():
                raise _Uneven(is_settled)
        return attempt

    return checked


def apart(solve: Callable[[Array], Array], f: Array) -> Array:
    """`solve(f)` for rows of data, such that a hard right-hand side costs only itself."""
    try:
        return solve(f)
    except _Uneven as uneven:
        is_easy = uneven.args[0].repeat(len(f) // len(uneven.args[0]))
    easy, hard = apart(solve, f[is_easy]), apart(solve, f[~is_easy])
    result = np.empty((len(f), easy.shape[1]), easy.dtype)
    result[is_easy], result[~is_easy] = easy, hard
    return result


def _rungs_in_words(job: Job) -> list[Rung]:
    """The rungs to try before mpmath. They serve mpmath's numbers only if those are short."""
    if job.arithmetic is not MULTI:
        return [TWO_WORDS, FOUR_WORDS]
    return [r for r in (TWO_WORDS, FOUR_WORDS) if job.size > _SHORT and job.goal + 30 < r.bits]


def _tried(compute: Computation, rung: Rung, job: Job) -> Attempt | None:
    """The attempt on a rung, unless that rung cannot hold the problem or its result."""
    try:
        attempt = compute(rung)
    except BreakdownError:  # two nodes are equal in this precision
        return None
    if job.arithmetic is MULTI and rung.arithmetic is not MULTI:  # which has less range
        sizes = abs(attempt.value.first).max(axis=1)
        return attempt if ((sizes > _SMALLEST_IN_WORDS) & (sizes < math.inf)).all() else None
    return attempt


def _next_bits(bits: int, shortfall: Scalar, goal: int) -> int:
    """The precision that should meet the goal, after `bits` have left this relative error."""
    if not shortfall < math.inf:
        return max(2 * bits, _LEAST_AFTER_OVERFLOW)
    missing = goal + int(mpmath.mag(shortfall)) + 16
    return bits + (missing if shortfall < MOSTLY_ERROR else max(missing, bits))


def _agree(a: Array, b: Array, arithmetic: Arithmetic) -> bool:
    """Whether two results have the same rows, but for their rounding."""
    return not (abs(a - b).max(axis=1) > abs(a).max(axis=1) * 4 * arithmetic.eps).any()


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Set, for this thread and the length of a `with` block, the time that mpmath may take.

    Past n = 200, a call that four floats a number cannot settle goes on in mpmath only as far as
    this limit allows, and otherwise warns. The time is forecast, not measured, so results do not
    depend on the machine.

    Parameters
    ----------
    seconds : float
        For each call, with all its columns. The default is 2.5, and `math.inf` lifts the limit.

    Returns
    -------
    context manager

    Raises
    ------
    ValueError, TypeError
        If `seconds` is negative, or not a number.

    Examples
    --------
    >>> import math, interp
    >>> with interp.time_limit(math.inf):
    ...     interp.solve([-1, 1], [1, 3])
    array([2., 1.])
    """
    if not isinstance(seconds, Real):
        raise TypeError(f"the time limit must be a number of seconds, not {type(seconds).__name__}")
    if not seconds >= 0:
        raise ValueError(f"the time limit must be 0 or more, not {seconds}")
    token = _seconds.set(seconds)
    try:
        yield
    finally:
        _seconds.reset(token)


def allowance(count: int) -> float:
    """The seconds that mpmath gets for `count` coefficients."""
    return math.inf if count <= ALWAYS_UP_TO + 1 else _seconds.get()


def forecast(count: int, bits: int) -> float:
    """One row's time in mpmath without gmpy2, roughly, on the machine in docs/performance.md."""
    return 28e-6 * count * count * (1 + math.pow(bits / 2200, 1.7))


def more_time(seconds: float) -> str:
    """The remedy for a call whose next attempt would have brought it to that many seconds."""
    return (
        f"give mpmath more time: its next attempt is forecast to end after {seconds:.1f} s, which "
        f"`with interp.time_limit({math.ceil(seconds)}):` allows, and math.inf lifts the limit"
    )
