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

_SPARE_DIGITS = 10  # the checks must beat the working precision by this many digits
_DOUBLINGS = 7  # the replay doubles its precision this many times before it gives up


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
        self._recording = recording
        self._outputs = outputs or recording.outputs
        self.lines = set(recording.lines.values())
        self._settle_precision()

    def result(self, rounded: Collection[int]) -> Array:
        """The outputs in the working precision, with the rounding errors of just these lines."""
        return self._recording.precision.nearest(self._run(rounded))

    def by_line(self) -> list[ReplayedLine]:
        """The profile, which takes two replays for each line."""
        return [
            ReplayedLine(
                number=line,
                source=self._recording.source(line),
                operations=count,
                alone=self.result(rounded={line}),
                without=self.result(rounded=self.lines - {line}),
            )
            for line, count in self._recording.operations().items()
        ]

    def _settle_precision(self) -> None:
        """Double the precision until both checks pass."""
        working_digits = math.ceil(self._recording.precision.bits * math.log10(2))
        checked_digits = working_digits + _SPARE_DIGITS

        # The first precision depends on the sizes of the recorded values, so convert those first.
        self._set_precision(checked_digits)
        digits = 2 * checked_digits + self._widest_sum()
        self._set_precision(digits)

        for _ in range(_DOUBLINGS):
            with_all_errors = self._run(rounded=self.lines)
            with_no_errors = self._run(rounded=())

            digits *= 2
            self._set_precision(digits)
            recorded = [self._recorded[place] for place in self._outputs]
            finer = self._run(rounded=())

            with decimal.localcontext(self._context):
                if _agree(with_all_errors + with_no_errors, recorded + finer, checked_digits):
                    return
        raise ValueError(f"the replay of its operations does not settle within {digits} digits")

    def _set_precision(self, digits: int) -> None:
        """Find the recorded values, and each step's rounding error, to so many digits."""
        # Without traps, a division by zero gives infinity or NaN, as it does in floats.
        self._context = decimal.Context(
            prec=digits, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX, traps=[]
        )
        with decimal.localcontext(self._context):
            self._recorded = [_to_decimal(step.value) for step in self._recording.steps]
            self._errors = self._rounding_errors()

    def _rounding_errors(self) -> dict[int, Decimal]:
        """The ratio of the recorded result to the exact one, for each step that was inexact."""
        steps = self._recording.steps
        recorded = self._recorded
        errors = {}
        for place in self._recording.lines:
            _, operation, left, right = steps[place]
            assert operation is not None
            exact = operation(recorded[left], recorded[right])
            error = recorded[place] / exact
            if error.is_finite() and error != 1:
                errors[place] = error
        return errors

    def _widest_sum(self) -> int:
        """The most decades between the operands of a sum.

        With fewer digits than that, the smaller operand would be lost at both precisions that are
        compared, and they would agree on a wrong result.
        """
        widest = 0
        for step in self._recording.steps:
            if step.operation not in (operator.add, operator.sub):
                continue
            left, right = self._recorded[step.left], self._recorded[step.right]
            if left != 0 and right != 0:
                decades = abs(left.adjusted() - right.adjusted())
                widest = max(widest, decades)
        return widest

    def _run(self, rounded: Collection[int]) -> list[Decimal]:
        """Replay the tape with the rounding errors of just these lines, and return the outputs."""
        line_of = self._recording.lines
        errors = {
            place: error for place, error in self._errors.items() if line_of[place] in rounded
        }

        # The steps after the last output cannot affect it.
        end = max(self._outputs, default=-1) + 1
        steps = self._recording.steps[:end]
        values = self._recorded[:end]

        with decimal.localcontext(self._context):
            for place, (_, operation, left, right) in enumerate(steps):
                if operation is None:
                    continue
                value = operation(values[left], values[right])
                if place in errors:
                    value *= errors[place]
                values[place] = value
        return [values[place] for place in self._outputs]


def _to_decimal(number: Number) -> Decimal:
    """A number of any kind, rounded to the current context."""
    if isinstance(number, float | np.floating) or not abs(number) < math.inf:
        # Decimal's constructor is exact. The unary plus is what rounds.
        return +Decimal(float(number))

    if isinstance(number, mpmath.mpf):
        is_negative, significand, exponent, _ = number._mpf_
        if is_negative:
            significand = -significand
        return int(significand) * Decimal(2) ** int(exponent)

    # What remains is a fraction, an integer or a boolean. `item` turns NumPy's into Python's.
    numerator, denominator = np.asarray(number).item().as_integer_ratio()
    return Decimal(numerator) / Decimal(denominator)


def _agree(replayed: Sequence[Decimal], expected: Sequence[Decimal], digits: int) -> bool:
    """Whether two vectors agree to so many digits in norm, apart from where both broke down."""
    sizes = [abs(entry) for entry in expected if entry.is_finite()]
    tolerance = max(sizes, default=Decimal(0)).scaleb(-digits)

    for a, b in zip(replayed, expected, strict=True):
        is_close = abs(a - b) <= tolerance
        both_broke_down = not a.is_finite() and not b.is_finite()
        if not (is_close or both_broke_down):
            return False
    return True
