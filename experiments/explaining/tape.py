"""The tape: a list of every operation of one run, with its operands and its rounded result."""

import math
from collections.abc import Callable
from decimal import Decimal, getcontext
from functools import lru_cache
from typing import NamedTuple, NoReturn, TypeAlias

import numpy as np

from ..problems.precision import Number, Precision
from .source_lines import Charges

MAX_OPERATIONS = 500_000  # so that a refusal takes a second or two, and a replay under 500 MB
IN_ANOTHER_THREAD = "cannot be traced: it runs in another thread. Work in one thread"

# Every operation takes two operands. A unary operation is passed its operand twice.
Operation: TypeAlias = Callable[[Number, Number], Number]


class Step(NamedTuple):
    """One entry of the tape. An input or a constant has no operation."""

    value: Number  # as the run computed it
    operation: Operation | None = None
    left: int = 0  # the operands' places on the tape
    right: int = 0


class Stop(BaseException):
    """Ends a traced run. It is no `Exception`, so that the function's own handlers let it pass."""


class Tape:
    """The steps of a run in progress, and the source lines that its roundings are charged to."""

    def __init__(self, precision: Precision) -> None:
        self.precision = precision
        self.steps: list[Step] = []
        self.charges = Charges()
        self.first_stop: Stop | None = None

    def write(self, step: Step, *, rounds: bool) -> int:
        """Append a step and return its place. If it may round, charge it to the running line."""
        place = len(self.steps)
        if rounds:
            if len(self.charges.lines) >= MAX_OPERATIONS:
                self.stop(f"passes the limit of {MAX_OPERATIONS:,} operations; take a smaller n")
            was_charged = self.charges.charge(place)
            if not was_charged:
                self.stop(IN_ANOTHER_THREAD)
        self.steps.append(step)
        return place

    def stop(self, reason: str) -> NoReturn:
        """End the run. The reason completes a sentence whose subject is the running line."""
        if self.first_stop is None:
            self.first_stop = Stop(reason)
        raise self.first_stop

    def release_frames(self) -> None:
        """Forget the calls of a run that has ended, since their frames hold its arrays."""
        self.charges.release_frames()
        self.first_stop = None


def is_finite(number: Number) -> bool:
    """Whether a number of any type is neither infinite nor NaN."""
    # `math.isfinite` would take a large mpmath number for infinite.
    return bool(abs(number) < math.inf)


def square_root(a: Number, _: Number) -> Number:
    """√a, for NumPy's floats and for any number with a method `sqrt`; NaN if a is negative."""
    if a >= 0:
        return np.sqrt(a)
    return a * type(a)("nan")


def logarithm(a: Decimal, base: Decimal) -> Decimal:
    """The logarithm of a to a base, in a replay."""
    return natural_logarithm(a, a) / natural_logarithm(base, base)


def natural_logarithm(a: Decimal, _: Decimal) -> Decimal:
    """ln a, in a replay."""
    return _remembered_logarithm(a, getcontext().prec)


@lru_cache(maxsize=4096)
def _remembered_logarithm(a: Decimal, digits: int) -> Decimal:
    """ln a, to the context's `digits`. It is slow, and most replays of a tape need it again."""
    return a.ln()


def exponential(a: Decimal, _: Decimal) -> Decimal:
    """exp a, in a replay."""
    return a.exp()


def negated(a: Number, _: Number) -> Number:
    """−a."""
    return -a


def magnitude(a: Number, _: Number) -> Number:
    """|a|."""
    return abs(a)


def converted(a: Number, _: Number) -> Number:
    """A conversion to another format. Done exactly it changes nothing; only its step rounds."""
    return a
