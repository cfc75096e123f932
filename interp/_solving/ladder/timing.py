"""The limit on the time that mpmath may take, and the forecast that is held against it."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from numbers import Real

ALWAYS_UP_TO = 200  # up to this degree, mpmath has no time limit

# The forecast's model: a row of n coefficients takes n² steps, which slow down as numbers lengthen.
_SECONDS_PER_STEP = 28e-6
_BITS_AT_HALF_SPEED = 2200
_SLOWDOWN_EXPONENT = 1.7

_seconds = ContextVar("seconds", default=2.5)


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Set, for this thread and the length of a `with` block, the time that mpmath may take.

    A call turns to mpmath if four times the precision of float64 is not enough. Past n = 200, it
    goes only as far as this limit allows, and warns if that is too little. The time is forecast,
    not measured, so results do not depend on the machine.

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
    if not seconds >= 0:  # unlike `seconds < 0`, this refuses NaN
        raise ValueError(f"the time limit must be 0 or more, not {seconds}")

    token = _seconds.set(seconds)
    try:
        yield
    finally:
        _seconds.reset(token)


def allowance(count: int) -> float:
    """The seconds that mpmath gets for `count` coefficients."""
    if count <= ALWAYS_UP_TO + 1:
        return math.inf
    return _seconds.get()


def forecast(count: int, bits: int) -> float:
    """One row's time in mpmath without gmpy2, roughly, on the machine in docs/performance.md.

    MPFR is quicker, but the forecast decides which attempts are made. It therefore stays the same,
    so that no result depends on what is installed.
    """
    slowdown = 1 + math.pow(bits / _BITS_AT_HALF_SPEED, _SLOWDOWN_EXPONENT)
    return _SECONDS_PER_STEP * count * count * slowdown


def more_time(seconds: float) -> str:
    """The remedy for a call whose next attempt would have brought it to that many seconds."""
    return (
        f"give mpmath more time: its next attempt is forecast to end after {seconds:.1f} s, which "
        f"`with interp.time_limit({math.ceil(seconds)}):` allows, and math.inf lifts the limit"
    )
