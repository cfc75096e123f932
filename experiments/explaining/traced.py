"""Traced numbers, which round as usual and write each of their operations on a tape."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from numbers import Complex, Real
from typing import ClassVar

import mpmath
import numpy as np

from interp._for_harness import to_fraction

from ..problems.precision import Number
from .tape import Operation, Step, Tape, converted, magnitude, negated, square_root

_NO_FLOATS = (
    "it turns a traced number into a float. Make arrays with np.zeros_like(f) or dtype=f.dtype; "
    "leave out float(), astype(float) and dtype=float; and take np.sqrt for math.sqrt"
)


def _arithmetic(operation: Operation, *, is_reflected: bool = False) -> Callable[..., "Traced"]:
    """Make a method such as `__sub__`; or, with the operands reflected, such as `__rsub__`."""

    def method(self: "Traced", other: object) -> "Traced":
        if not isinstance(other, Traced | Real | np.bool_):
            if isinstance(other, Complex):
                self.tape.stop("cannot be traced: it has complex numbers. Write out their parts")
            return NotImplemented  # type: ignore[no-any-return]

        left, right = self, self.on_tape(other)
        if is_reflected:
            left, right = right, left

        try:
            value = operation(left.value, right.value)
        except ZeroDivisionError:
            # mpmath raises where floats go on, but the function may not need this result.
            value = mpmath.nan
        return self._result_of(Step(value, operation, left.place, right.place), rounds=True)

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
    """

    __slots__ = ("place", "value")
    tape: ClassVar[Tape]
    place: int
    value: Number

    def __new__(cls, exact: Number) -> "Traced":
        """Round an exact constant. Its rounding error, if it has one, counts for the line."""
        constant = cls.on_tape(exact)
        ratio = Fraction(exact)
        (value,) = cls.tape.precision.nearest([ratio])
        is_inexact = to_fraction(value, "a constant") != ratio
        step = Step(value, converted, constant.place, constant.place)
        return cls._result_of(step, rounds=is_inexact)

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
        number.value = step.value
        number.place = cls.tape.write(step, rounds=rounds)
        return number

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
        if isinstance(exponent, Real) and exponent == 0.5:
            return self.sqrt()
        if not isinstance(exponent, Real) or exponent % 1 != 0:
            self.tape.stop("cannot be traced: its power is not whole. Take np.sqrt for a root")
        if exponent == 0:
            return type(self)(1)
        return self._whole_power(math.trunc(exponent))

    def sqrt(self) -> "Traced":
        """The square root. `np.sqrt` calls this method."""
        return self._unary(square_root, rounds=True)

    def __neg__(self) -> "Traced":
        return self._unary(negated, rounds=False)

    def __abs__(self) -> "Traced":
        return self._unary(magnitude, rounds=False)

    def _unary(self, operation: Operation, *, rounds: bool) -> "Traced":
        value = operation(self.value, self.value)
        return self._result_of(Step(value, operation, self.place, self.place), rounds=rounds)

    def __pos__(self, *_: object) -> "Traced":
        return self

    # A traced number is real and never changes, so it is its own conjugate and its own copy.
    conjugate = copy = __copy__ = __deepcopy__ = __pos__

    def __bool__(self) -> bool:
        return bool(self.value)

    def __hash__(self) -> int:
        return hash(self.value)

    def __format__(self, form: str) -> str:
        return format(float(self.value), form)

    def __repr__(self) -> str:
        return f"traced({self.value})"

    def __float__(self) -> float:
        # Arithmetic on the float would go unrecorded, and its errors would count for no line.
        self.tape.stop(f"cannot be traced: {_NO_FLOATS}")


def traced_type(tape: Tape) -> type[Traced]:
    """Make the class of the numbers that write on `tape`."""
    return type("Traced", (Traced,), {"__slots__": (), "tape": tape})
