"""Traces the paper's listings, to make chosen steps exact and to count operations."""

import math
import re
from collections.abc import Collection
from functools import cache
from types import FunctionType
from typing import NamedTuple

import numpy as np

import interp
from interp import listings
from interp._for_harness import bph

from ...explaining.recording import Recording
from ...explaining.replay import Replay
from ...problems.cases import Case
from ...problems.precision import Array
from ...scoring.experiment import Experiment
from ...scoring.methods import METHODS

# By method and step: the variables whose assignments in `interp/listings.py` make up that step.
STEPS = {
    "bph": {
        "the Newton coefficients": ["a"],
        "Horner's scheme": ["c"],
    },
    "incr": {
        "g": ["g"],
        "the update": ["a", "c"],
        "η": ["eta"],
        "π": ["pi"],
        "p_k(x)": ["v"],
    },
    "direct": {
        "the subtraction": ["f"],
        "the numerator": ["numerator", "c"],
        "the denominator": ["denominator"],
        "ℓ": ["w", "r", "ell"],
        "p_k(x)": ["p"],
    },
}


def all_but(method: str, steps: Collection[str]) -> tuple[str, ...]:
    """A method's steps other than `steps`."""
    return tuple(step for step in STEPS[method] if step not in steps)


class RecordedListing:
    """One recorded run of a method's listing, which can be replayed with some steps exact."""

    def __init__(self, case: Case, method: str) -> None:
        self._experiment = Experiment(case)
        self._method = method

        entry = METHODS[method]
        assert callable(entry.source)
        inputs = self._experiment.inputs(entry.task)
        self.recording = Recording(entry.source, inputs, case.working)

    def lines_of(self, steps: Collection[str]) -> set[int]:
        """The lines of the listing that make up some steps."""
        variables = []
        for step in steps:
            variables += STEPS[self._method][step]

        lines = set()
        for line in self.recording.operations():
            first_word = re.split(r"\W", self.recording.source(line))[0]
            if first_word in variables:
                lines.add(line)
        return lines

    def errors(self, variants: Collection[Collection[str]]) -> list[float]:
        """ERR for each set of steps made exact; NaN for all if the recorded run broke down."""
        if self.recording.breakdown() is not None:
            return [math.nan] * len(variants)

        replay = Replay(self.recording)
        errors = []
        for exact_steps in variants:
            rounded_lines = replay.lines - self.lines_of(exact_steps)
            c = replay.result(rounded_lines)
            errors.append(self._experiment.measure("err", c))
        return errors

    def breaks_down(self, exact_steps: Collection[str]) -> bool:
        """Whether the divisor that came out as 0 in this run stays 0 when some steps are exact."""
        division = self.recording.breakdown()
        if division is None:
            return False

        place_of_divisor = self.recording.steps[division].right
        replay = Replay(self.recording, [place_of_divisor])
        rounded_lines = replay.lines - self.lines_of(exact_steps)
        (divisor,) = replay.result(rounded_lines)
        (exact_divisor,) = replay.result(())  # with no line rounded

        # The divisor counts as 0 if it is at most u times its exact value.
        u = self._experiment.case.working.u
        return bool(abs(divisor) <= abs(exact_divisor) * u)


def finishes_with_plain_sums(case: Case) -> bool:
    """Whether INCR's listing gets to its end if its dot products are summed from left to right."""
    # A copy of the listing gets globals of its own, so that the library's `dot` stays as it is.
    namespace = vars(listings) | {"dot": _dot_from_left_to_right}
    plain_incr = FunctionType(listings.incr.__code__, namespace)

    with np.errstate(all="ignore"):
        problem = Experiment(case).problem
        c = plain_incr(problem.x, problem.f, case.basis)
    return bool(np.isfinite(c).all())


def _dot_from_left_to_right(a: Array, b: Array) -> float:
    products = a * b
    total: float = products[0]
    for product in products[1:]:
        total = total + product
    return total


@cache
def intermediate_coefficients(case: Case, method: str) -> list[Array]:
    """The coefficients after each of INCR's updates while finite, or each Horner step of BP/H."""
    if method == "incr":
        return [c for c in _after_each_update(case) if np.isfinite(c).all()]
    return _after_each_horner_step(case)


def reaches_infinity(case: Case) -> bool:
    """Whether one of INCR's updates makes a coefficient infinite, and not merely NaN."""
    return any(np.isinf(c).any() for c in _after_each_update(case))


def _after_each_update(case: Case) -> list[Array]:
    # After k updates, INCR holds the interpolant on the first k nodes.
    x, f, _ = Experiment(case).problem
    with np.errstate(all="ignore"):
        return [listings.incr(x[:k], f[:k], case.basis) for k in range(1, len(x) + 1)]


def _after_each_horner_step(case: Case) -> list[Array]:
    x, f, _ = Experiment(case).problem
    recurrence = listings.recurrence(case.basis, case.n, x)
    ones = np.ones(len(x))

    with interp.interpreted():  # for floats, the C++ core cannot run BP/H's two stages separately
        orders_done = 0  # f holds plain values
        a, scales = bph.divided_differences(x, f, orders_done)
        # Undo the powers of two by which the library keeps the Newton coefficients in range.
        a /= np.cumprod(scales)
        # Horner's scheme starts from the last node, so each step has converted a tail of them.
        return [bph.horner(x[k:], a[k:], ones[k:], recurrence) for k in reversed(range(len(x)))]


class Cost(NamedTuple):
    """A count of +, −, × and ÷: once for the nodes, and then for each right-hand side."""

    set_up: int
    column: int

    def total(self, columns: int) -> int:
        """The operations for `columns` right-hand sides."""
        return self.set_up + columns * self.column


@cache
def cost(method: str, n: int) -> Cost:
    """The operations of a listing; "update" is INCR's last step, and "del" Algorithm 2.

    GE and DIRECT can keep all that does not depend on the values. As the paper gives them, the
    others start again for each right-hand side.
    """
    if method == "update":
        last_step = cost("incr", n).column - cost("incr", n - 1).column
        return Cost(set_up=0, column=last_step)

    # Algorithm 2 has no iterative refinement, which "del" would add.
    listing = "del-plain" if method == "del" else method
    recording = RecordedListing(Case("A1", "F3", n), listing).recording
    operations = len(recording.lines)  # `lines` has the source line of each operation
    if method not in ("ge", "direct"):
        return Cost(set_up=0, column=operations)

    column = _operations_on_values(recording, n)
    return Cost(set_up=operations - column, column=column)


def _operations_on_values(recording: Recording, n: int) -> int:
    """The number of recorded operations that depend on the values f, however indirectly."""
    # The recording starts with the n + 1 nodes, and the n + 1 values follow them.
    dependent = set(range(n + 1, 2 * n + 2))
    for place, entry in enumerate(recording.steps):
        if entry.operation and (entry.left in dependent or entry.right in dependent):
            dependent.add(place)
    return len(dependent & recording.lines.keys())
