"""Mentions the extra `fast`, once, when a command has spent a while in mpmath without it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from interp._for_harness import mpfr_switch

from .progress import say

Result = TypeVar("Result")

_NOTICEABLE = 3.0  # seconds in mpmath, summed over the workers
_MENTION = (
    "interp: note: mpmath's arithmetic is taking a while. With gmpy2 it is several times as fast, "
    'and the results are the same: run `pip install ".[fast]"` in the source folder'
)


@contextmanager
def mentioning_the_extra() -> Iterator[None]:
    """The block in which a command runs."""
    total = 0.0

    def add(seconds: float) -> None:
        nonlocal total
        before = total
        total += seconds
        if before <= _NOTICEABLE < total:
            say(_MENTION)

    with mpfr_switch.reporting_lost_time(add):
        yield


def with_its_loss(function: Callable[[], Result]) -> tuple[Result, float]:
    """On a worker: a function's result, and the seconds that it spent in mpmath without MPFR."""
    losses: list[float] = []
    with mpfr_switch.reporting_lost_time(losses.append):
        result = function()
    return result, sum(losses)


def after_counting(reply: tuple[Result, float]) -> Result:
    """Take the result from a worker's `with_its_loss`, and count its seconds in this process."""
    result, seconds = reply
    mpfr_switch.report_lost_time(seconds)
    return result
