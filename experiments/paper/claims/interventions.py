"""Traces the paper's listings, to make chosen steps exact and to count operations."""

import math
import re
from collections.abc import Collection
from functools import cache, reduce
from operator import add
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
    "bph": {"the Newton coefficients": "a", "Horner's scheme": "c"},
    "incr": {"g": "g", "the update": "a c", "η": "eta", "π": "pi", "p_k(x)": "v"},
    "direct": {
        "the subtraction": "f",
        "the numerator": "numerator c",
        "the denominator": "denominator",
        "ℓ": "w r ell",
        "p_k(x)": "p",
    },
}


def all_but(method: str, steps: Collection[str]) -> tuple[str, ...]:
    """A method's steps other than `steps`."""
    return tuple(step for step in STEPS[method] if step not in steps)


class RecordedListing:
    """One recorded run of a method's listing, which can be replayed with some steps exact."""

    def __init__(self, case: Case, method: str) -> None:
        self._experiment, self._method, entry = Experiment(case), method, METHODS[method]
        assert callable(entry.source)
        self.recording = Recording(entry.source, self._experiment.inputs(entry.task), case.working)

    def lines_of(self, steps: Collection[str]) -> set[int]:
        """The lines of the listing that make up some steps."""
        names = [name for step in steps for name in STEPS[self._method][step].split()]
        starts = re.compile(rf"({'|'.join(names)})\b" if names else "$^").match
        return {line for line in self.recording.operations() if starts(self.recording.source(line))}

    def errors(self, variants: Collection[Collection[str]]) -> list[float]:
        """ERR for each set of steps made exact; NaN for all if the recorded run broke down."""
        if self.recording.breakdown() is not None:
            return [math.nan] * len(variants)
        replay = Replay(self.recording)
        results = (replay.result(replay.lines - self.lines_of(exact)) for exact in variants)
        return [self._experiment.measure("err", c) for c in results]

    def breaks_down(self, exact: Collection[str]) -> bool:
        """Whether the divisor that came out as 0 in this run stays 0 when some steps are exact."""
        if (division := self.recording.breakdown()) is None:
            return False
        replay = Replay(self.recording, [self.recording.steps[division].right])
        (divisor,), (truth,) = replay.result(replay.lines - self.lines_of(exact)), replay.result(())
        return bool(abs(divisor) <= abs(truth) * self._experiment.case.working.u)


def finishes_with_plain_sums(case: Case) -> bool:
    """Whether INCR's listing gets to its end if its dot products are summed from left to right."""
    names = vars(listings) | {"dot": lambda a, b: reduce(add, a * b)}
    with np.errstate(all="ignore"):
        c = FunctionType(listings.incr.__code__, names)(*Experiment(case).problem[:2], case.basis)
    return bool(np.isfinite(c).all())


@cache
def intermediate_coefficients(case: Case, method: str) -> list[Array]:
    """The coefficients after each of INCR's updates while finite, or each Horner step of BP/H."""
    x, f, _ = Experiment(case).problem
    if method == "incr":  # INCR builds the interpolants on the first 1, 2, … nodes
        with np.errstate(all="ignore"):
            found = [listings.incr(x[:k], f[:k], case.basis) for k in range(1, len(x) + 1)]
        return [c for c in found if np.isfinite(c).all()]
    recurrence, ones = listings.recurrence(case.basis, case.n, x), np.ones(len(x))
    with interp.interpreted():  # for floats, the C++ core cannot run BP/H's two stages separately
        a, scales = bph.divided_differences(x, f, 0)
        a /= np.cumprod(scales)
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
        return Cost(0, cost("incr", n).column - cost("incr", n - 1).column)
    recording = RecordedListing(
        Case("A1", "F3", n), "del-plain" if method == "del" else method
    ).recording
    if method not in ("ge", "direct"):
        return Cost(0, len(recording.lines))
    needs_values = set(range(n + 1, 2 * n + 2))  # the recording starts with x, and then f
    for place, step in enumerate(recording.steps):
        if step.operation and not needs_values.isdisjoint((step.left, step.right)):
            needs_values.add(place)
    column = len(needs_values & recording.lines.keys())
    return Cost(len(recording.lines) - column, column)
