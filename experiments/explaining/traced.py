"""Traced numbers, which round as usual and write each of their operations on a tape."""

import operator
from collections.abc import Callable
from contextvars import ContextVar
from fractions import Fraction
from numbers import Complex, Real
from typing import ClassVar

import mpmath
import numpy as np

from interp._for_harness import to_fraction

from ..problems.precision import Number
from .tape import Operation, Step, Tape, converted, is_finite, magnitude, negated, square_root

_NO_FLOATS = (
    "it turns a traced number into a plain one. Compiled routines, such as np.linalg's, are out of "
    "the tracer's reach, so write such a step in Python. An array that takes traced numbers must "
    "be made inside the function, as with np.zeros_like(f)"
)
NO_COMPLEX_NUMBERS = "cannot be traced: it has complex numbers. Write out their parts"
_NOT_WHOLE = "cannot be traced: its power is not whole. Take np.sqrt for a root"

# The class of the numbers of the run that is being traced in this thread, if there is one.
RUNNING: ContextVar["type[Traced] | None"] = ContextVar("running", default=None)


def _arithmetic(operation: Operation, *, is_reflected: bool = False) -> Callable[..., "Traced"]:
    """Make a method such as `__sub__`; or, with the operands reflected, such as `__rsub__`."""

    def method(self: "Traced", other: object) -> "Traced":
        if not isinstance(other, Traced | Real | np.bool_):
            if isinstance(other, Complex):
                self.tape.stop(NO_COMPLEX_NUMBERS)
            return NotImplemented  # type: ignore[no-any-return]

        number_type = self._running_type()
        left = number_type.on_tape(self)
        right = number_type.on_tape(other)
        if is_reflected:
            left, right = right, left

        try:
            value = operation(left.value, right.value)
        except ZeroDivisionError:
            # mpmath raises where floats go on, but the function may not need this result.
            value = mpmath.nan
        return left.followed_by(operation, right, value, rounds=True)

    return method


def _comparison(operation: Operation) -> Callable[["Traced", object], bool]:
    """Make a method such as `__lt__`. A comparison is exact, and is not written on the tape."""

    def method(self: "Traced", other: object) -> bool:
        if isinstance(other, Traced):
            return bool(operation(self.value, other.value))
        if isinstance(other, Real):
            return bool(operation(self.value, other))
        return NotImplemented  # type: ignore[no-any-return]

    return method


class Traced:
    """A number in the working precision, and its place on a tape.

    Each tape has its own subclass, from `traced_type`. So `type(x)(2)`, which is how a function
    makes a constant of the same kind as x, writes on x's tape.

    The value keeps the type that it would have in a plain run, so that NumPy's rules of promotion
    decide how each operation rounds. A number `is_constant` if it depends on none of the inputs.
    """

    __slots__ = ("is_constant", "place", "value")
    tape: ClassVar[Tape]
    is_constant: bool
    place: int
    value: Number

    def __new__(cls, exact: Number) -> "Traced":
        """Round an exact constant. Its rounding error, if it has one, counts for the line."""
        constant = cls.on_tape(exact)
        ratio = Fraction(to_fraction(constant.value, "a constant"))
        (value,) = cls.tape.precision.nearest([ratio])
        is_inexact = to_fraction(value, "a constant") != ratio
        return constant.followed_by(converted, constant, value, rounds=is_inexact)

    @classmethod
    def input(cls, number: Number) -> "Traced":
        """Put one of the function's inputs on the tape."""
        traced = cls.on_tape(number)
        traced.is_constant = False
        return traced

    @classmethod
    def on_tape(cls, number: Number) -> "Traced":
        """Put a number on the tape as an exact constant, unless it is on this tape already."""
        if type(number) is cls:
            return number
        if isinstance(number, Traced):
            # The function has kept this number from an earlier run, which had another tape.
            number = number.value
        return cls._result_of(Step(number), rounds=False)

    @classmethod
    def _result_of(cls, step: Step, *, rounds: bool) -> "Traced":
        """Write a step on the tape, and return its result as a traced number."""
        number = object.__new__(cls)
        number.is_constant = True
        number.value = step.value
        number.place = cls.tape.write(step, rounds=rounds)
        return number

    @classmethod
    def _running_type(cls) -> "type[Traced]":
        """The class of new results. A number kept from an earlier run must not use its old tape."""
        return RUNNING.get() or cls

    def followed_by(
        self, operation: Operation, right: "Traced", value: Number, *, rounds: bool
    ) -> "Traced":
        """Record that an operation on this number and `right` has given `value`.

        Every step has two operands, so for a unary operation `right` is this number again.
        """
        number_type = self._running_type()
        left = number_type.on_tape(self)
        right = number_type.on_tape(right)

        step = Step(value, operation, left.place, right.place)
        result = number_type._result_of(step, rounds=rounds)
        result.is_constant = left.is_constant and right.is_constant
        return result

    def converted_to(self, number_type: Callable[[Number], Number]) -> "Traced":
        """Convert the value, as to `np.float32`. If that rounds, the error counts for the line."""
        if type(self.value) is number_type:
            return self

        value = number_type(self.value)
        if not is_finite(value):
            # An overflow needs a line, so that the breakdown can be named.
            return self.followed_by(converted, self, value, rounds=is_finite(self.value))

        # NumPy would compare a float32 with a Python float only to the precision of float32.
        is_inexact = to_fraction(value, "a number") != to_fraction(self.value, "a number")
        return self.followed_by(converted, self, value, rounds=is_inexact)

    __add__ = _arithmetic(operator.add)
    __sub__ = _arithmetic(operator.sub)
    __mul__ = _arithmetic(operator.mul)
    __truediv__ = _arithmetic(operator.truediv)
    _whole_power = _arithmetic(operator.pow)

    __radd__ = _arithmetic(operator.add, is_reflected=True)
    __rsub__ = _arithmetic(operator.sub, is_reflected=True)
    __rmul__ = _arithmetic(operator.mul, is_reflected=True)
    __rtruediv__ = _arithmetic(operator.truediv, is_reflected=True)

    __lt__ = _comparison(operator.lt)
    __le__ = _comparison(operator.le)
    __gt__ = _comparison(operator.gt)
    __ge__ = _comparison(operator.ge)
    __eq__ = _comparison(operator.eq)

    def __pow__(self, exponent: Number) -> "Traced":
        if isinstance(exponent, np.ndarray):
            # NumPy then calls this method again for each entry.
            return NotImplemented
        if isinstance(exponent, Traced):
            if not exponent.is_constant:
                self.tape.stop(_NOT_WHOLE)
            exponent = exponent.value
        if not isinstance(exponent, Real):
            self.tape.stop(_NOT_WHOLE)

        if exponent == 0:
            # This power is exactly 1 whatever the inputs, so it counts as a constant.
            return self.on_tape(self.value**exponent)
        if exponent == 0.5:
            return self.sqrt()
        if exponent % 1 == 0:
            return self._whole_power(exponent)
        if self.is_constant:
            return self.on_tape(self.value**exponent)
        self.tape.stop(_NOT_WHOLE)

    def __rpow__(self, base: Number) -> "Traced":
        return self.on_tape(base) ** self

    def sqrt(self) -> "Traced":
        """The square root. `np.sqrt` calls this method."""
        return self._unary(square_root, rounds=True)

    def __neg__(self) -> "Traced":
        return self._unary(negated, rounds=False)

    def __abs__(self) -> "Traced":
        return self._unary(magnitude, rounds=False)

    def _unary(self, operation: Operation, *, rounds: bool) -> "Traced":
        value = operation(self.value, self.value)
        return self.followed_by(operation, self, value, rounds=rounds)

    def __pos__(self) -> "Traced":
        return self

    # A traced number is real and never changes, so it is its own conjugate and its own copy.
    def copy(self, *_: object) -> "Traced":
        """The number itself. Any argument, such as the memo of `deepcopy`, is ignored."""
        return self

    conjugate = __copy__ = __deepcopy__ = copy

    def __bool__(self) -> bool:
        return bool(self.value)

    def __hash__(self) -> int:
        return hash(self.value)

    def __format__(self, form: str) -> str:
        return format(float(self.value), form)

    def __repr__(self) -> str:
        return f"traced({self.value})"

    def __float__(self) -> float:
        return float(self._constant_value())

    def __int__(self) -> int:
        return int(self._constant_value())

    def _constant_value(self) -> Number:
        """The plain value, which only a constant may give away."""
        if not self.is_constant:
            # Arithmetic on the value would go unrecorded, and its errors would count for no line.
            self._running_type().tape.stop(f"cannot be traced: {_NO_FLOATS}")
        return self.value


# NumPy's polynomials, and `np.isscalar`, tell a number from a sequence by this registration.
Real.register(Traced)


def traced_type(tape: Tape, base: type[Traced] = Traced) -> type[Traced]:
    """Make the subclass of `base` whose numbers write on `tape`."""
    return type("Traced", (base,), {"__slots__": (), "tape": tape})
