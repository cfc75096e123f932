"""Does a tape's operations again in high precision, with some lines' rounding errors put back.

An operation's rounding error is the ratio of its recorded result to the exact result for its
recorded operands. Putting it back multiplies the replayed result by that ratio. So an operation
that was exact changes nothing, and nothing assumes that the errors stay small.

The arithmetic is `decimal`'s, which is compiled, and several times as fast as mpmath's.
"""

import decimal
import math
import operator
from collections.abc import Collection, Sequence
from decimal import Decimal
from typing import NamedTuple

import mpmath
import numpy as np

from ..problems.precision import Array, Number
from .recording import Recording

_SPARE_DIGITS = 10  # by which the checks must beat the working precision
_DOUBLINGS = 7  # of the replay's precision, before it gives up


class ReplayedLine(NamedTuple):
    """A source line, and the function's result with its rounding errors alone, and without them."""

    number: int
    source: str
    operations: int
    alone: Array
    without: Array


class Replay:
    """A recording's outputs, or any other steps, at a precision that has passed two checks.

    With every rounding error put back, the replay must give the recorded result. With none, its
    result must agree with that at twice the precision, which is the precision then used.
    """

    def __init__(self, recording: Recording, outputs: Sequence[int] = ()) -> None:
        self._recording, self._outputs = recording, outputs or recording.outputs
        self.lines = set(recording.lines.values())
        wanted = math.ceil(recording.precision.bits * math.log10(2)) + _SPARE_DIGITS
        self._prepare(wanted)
        digits = 2 * wanted + self._widest_sum()
        self._prepare(digits)
        for _ in range(_DOUBLINGS):
            every, none = self._run(self.lines), self._run(())
            self._prepare(digits := 2 * digits)
            recorded, finer = [self._recorded[at] for at in self._outputs], self._run(())
            with decimal.localcontext(self._context):
                sizes = [abs(v) for v in (*recorded, *finer) if v.is_finite()]
                tolerance = max(sizes, default=Decimal()).scaleb(-wanted)
                if _agree([*every, *none], [*recorded, *finer], tolerance):
                    return
        raise ValueError(f"the replay of its operations does not settle within {digits} digits")

    def result(self, rounded: Collection[int]) -> Array:
        """The outputs in the working precision, with the rounding errors of just these lines."""
        return self._recording.precision.nearest(self._run(rounded))

    def by_line(self) -> list[ReplayedLine]:
        """The profile: two replays for each line."""
        source, every = self._recording.source, self.lines
        return [
            ReplayedLine(
                line, source(line), count, self.result({line}), self.result(every - {line})
            )
            for line, count in self._recording.operations().items()
        ]

    def _prepare(self, digits: int) -> None:
        """Find the recorded values, and each step's rounding error, to so many digits."""
        steps, lines = self._recording.steps, self._recording.lines
        # Without traps, a division by zero gives infinity or NaN, as it does in floats.
        self._context = decimal.Context(digits, None, decimal.MIN_EMIN, decimal.MAX_EMAX, traps=[])
        with decimal.localcontext(self._context):
            self._recorded = values = [_to_decimal(step.value) for step in steps]
            self._errors: dict[int, Decimal] = {}
            for at in lines:
                _, operation, left, right = steps[at]
                assert operation
                error = values[at] / operation(values[left], values[right])
                if error.is_finite() and error != 1:
                    self._errors[at] = error

    def _widest_sum(self) -> int:
        """The most decades between the operands of a sum.

        With fewer digits than that, the smaller operand would be lost at both precisions that are
        compared, and they would agree on a wrong result.
        """
        pairs = (
            (self._recorded[left], self._recorded[right])
            for _, operation, left, right in self._recording.steps
            if operation in (operator.add, operator.sub)
        )
        return max((abs(a.adjusted() - b.adjusted()) for a, b in pairs if a and b), default=0)

    def _run(self, rounded: Collection[int]) -> list[Decimal]:
        lines, values = self._recording.lines, self._recorded[: max(self._outputs, default=-1) + 1]
        errors = {at: error for at, error in self._errors.items() if lines[at] in rounded}
        with decimal.localcontext(self._context):
            for at, (_, operation, left, right) in enumerate(self._recording.steps[: len(values)]):
                if operation:
                    exact = operation(values[left], values[right])
                    values[at] = exact * errors[at] if at in errors else exact
        return [values[at] for at in self._outputs]


def _to_decimal(number: Number) -> Decimal:
    """A number of any kind, rounded to the current context."""
    if isinstance(number, float | np.floating) or not abs(number) < math.inf:
        return +Decimal(float(number))
    if isinstance(number, mpmath.mpf):
        sign, significand, exponent, _ = number._mpf_
        return int(-significand if sign else significand) * Decimal(2) ** int(exponent)
    numerator, denominator = np.asarray(number).item().as_integer_ratio()
    return Decimal(numerator) / Decimal(denominator)


def _agree(a: Sequence[Decimal], b: Sequence[Decimal], tolerance: Decimal) -> bool:
    """Whether two vectors are that close, or have broken down in the same entries."""
    pairs = zip(a, b, strict=True)
    return all(abs(s - t) <= tolerance or not (s.is_finite() or t.is_finite()) for s, t in pairs)
