"""Does a tape's operations again in high precision, with some lines' rounding errors put back.

An operation's rounding error is the ratio of its recorded result to the exact result for its
recorded operands. Putting it back multiplies the replayed result by that ratio. So an operation
that was exact changes nothing, and nothing assumes that the errors stay small.

The arithmetic is `decimal`'s, which is compiled, and several times as fast as mpmath's.
"""

import decimal
import math
import operator
from collections.abc import Collection, Mapping, Sequence, Set
from decimal import Decimal

import mpmath
import numpy as np

from ..problems.precision import Array, Number
from .recording import Recording
from .tape import is_finite

_SPARE_DIGITS = 10  # the checks must beat the working precision by this many digits
_DOUBLINGS = 7  # the replay doubles its precision this many times before it gives up
# Floats span 632 decades, but mpmath's numbers have no limit. A sum of two that are further apart
# than this is refused, and a result that is further from 1 is not turned into a fraction.
_MOST_DECADES = 10_000


class Replay:
    """A recording's outputs, or any other steps, at a precision that has passed two checks.

    With every rounding error put back, the replay must give the recorded result. With none, its
    result must agree with that at twice the precision, which is the precision then used.
    """

    def __init__(self, recording: Recording, outputs: Sequence[int] = ()) -> None:
        self._recording = recording
        self._outputs = outputs or recording.outputs
        self.lines = set(recording.lines.values())

        # The steps after the last output cannot affect it. The others are kept as plain tuples,
        # which the replays' loops unpack much faster than named ones.
        end = max(self._outputs, default=-1) + 1
        self._operations = [
            (place, step.operation, step.left, step.right)
            for place, step in enumerate(recording.steps[:end])
            if step.operation is not None
        ]
        # Converting a float is slow, so it is done once, exactly, and not at each precision.
        self._values = [_exact_if_float(step.value) for step in recording.steps]
        self._settle_precision()

    def result(self, rounded: Collection[int]) -> Array:
        """The outputs in the working precision, with the rounding errors of just these lines."""
        return self._in_working_precision(self._run(rounded))

    def recorded(self) -> Array:
        """The outputs of the recorded run, which are those with all rounding errors."""
        return self._in_working_precision([self._recorded[place] for place in self._outputs])

    def unrounded(self) -> Array:
        """The outputs with no rounding errors."""
        return self._in_working_precision(self._unrounded)

    def alone(self, places: Set[int]) -> Array:
        """The outputs with the rounding errors of just the steps at these places."""
        errors = {place: self._errors[place] for place in self._errors.keys() & places}
        return self._in_working_precision(self._run_with(errors))

    def without(self, places: Set[int]) -> Array:
        """The outputs with the rounding errors of all steps but those at these places."""
        errors = self._errors.copy()
        for place in places:
            errors.pop(place, None)
        return self._in_working_precision(self._run_with(errors))

    def rerun(self, exact_places: Set[int]) -> Array:
        """The outputs if the steps at these places were exact, and all others rounded afresh.

        Unlike `without`, this finds an error that the recorded run hid: once one line has cut a
        number's last digits off, a later line that would do the same is exact.
        """
        rounded_places = self._recording.lines.keys() - exact_places
        values = list(self._recorded)
        with decimal.localcontext(self._context):
            for place, operation, left, right in self._operations:
                value = operation(values[left], values[right])
                if place in rounded_places:
                    value = self._rounded_like(self._recording.steps[place].value, value)
                values[place] = value
        return self._in_working_precision([values[place] for place in self._outputs])

    def _rounded_like(self, recorded: Number, value: Decimal) -> Decimal:
        """A value rounded to the format that its step had in the recorded run."""
        if isinstance(recorded, float):
            return Decimal(float(value))
        if isinstance(recorded, np.float32):
            return Decimal(float(np.float32(value)))
        (rounded,) = self._in_working_precision([value])
        return _to_decimal(rounded)

    def _in_working_precision(self, numbers: Sequence[Decimal]) -> Array:
        """Round the outputs of a replay."""
        precision = self._recording.precision
        if all(abs(number.adjusted()) <= _MOST_DECADES for number in numbers):
            return precision.nearest(numbers)

        # As a fraction, 0.9 squared forty times would have billions of digits, so go through text.
        with mpmath.workprec(precision.ample_bits):
            texts = [f"{number:.{mpmath.mp.dps}e}" for number in numbers]
            approximations = [mpmath.mpf(text.replace("Infinity", "inf")) for text in texts]
        return precision.rounded(approximations)

    def _settle_precision(self) -> None:
        """Double the precision until both checks pass."""
        working_digits = math.ceil(self._recording.precision.bits * math.log10(2))
        checked_digits = working_digits + _SPARE_DIGITS

        # The first precision depends on the sizes of the recorded values, so convert those first.
        self._convert_recorded_values(checked_digits)
        widest_sum = self._widest_sum()
        if widest_sum > _MOST_DECADES:
            raise ValueError(
                f"it adds numbers that are {widest_sum:,} decades apart, and the replay of its "
                f"operations has room for {_MOST_DECADES:,}"
            )
        digits = 2 * checked_digits + widest_sum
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
                    self._unrounded = finer
                    return
        raise ValueError(f"the replay of its operations does not settle within {digits} digits")

    def _set_precision(self, digits: int) -> None:
        """Find the recorded values, and each step's rounding error, to so many digits."""
        self._convert_recorded_values(digits)
        with decimal.localcontext(self._context):
            self._errors = self._rounding_errors()

    def _convert_recorded_values(self, digits: int) -> None:
        """Work to so many digits from now on, and find the recorded values to as many."""
        # Without traps, a division by zero gives infinity or NaN, as it does in floats.
        self._context = decimal.Context(
            prec=digits, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX, traps=[]
        )
        with decimal.localcontext(self._context):
            self._recorded = [_to_decimal(value) for value in self._values]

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
        return self._run_with(errors)

    def _run_with(self, errors: Mapping[int, Decimal]) -> list[Decimal]:
        """Replay the tape with these rounding errors, by their places, and return the outputs."""
        values = list(self._recorded)
        with decimal.localcontext(self._context):
            for place, operation, left, right in self._operations:
                value = operation(values[left], values[right])
                if place in errors:
                    value *= errors[place]
                values[place] = value
        return [values[place] for place in self._outputs]


def _exact_if_float(number: Number) -> Number:
    """A float as the `Decimal` that equals it, and any other number as it is."""
    if isinstance(number, float | np.float32):
        return Decimal(float(number))
    return number


def _to_decimal(number: Number) -> Decimal:
    """A number of any kind, rounded to the current context."""
    if isinstance(number, Decimal):
        return +number

    if isinstance(number, float | np.float32) or not is_finite(number):
        # Decimal's constructor is exact. The unary plus is what rounds.
        return +Decimal(float(number))

    if isinstance(number, mpmath.mpf):
        is_negative, significand, exponent, _ = number._mpf_
        if is_negative:
            significand = -significand
        return int(significand) * Decimal(2) ** int(exponent)

    # What remains is a fraction, an integer, a boolean, or a float such as `np.longdouble`, which
    # `float` would round. `item` turns NumPy's integers and booleans into Python's.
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
