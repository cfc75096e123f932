"""Runs a definition on MPFR's numbers in place of mpmath's: several times as fast, bit for bit.

Both libraries round each +, −, × and ÷ correctly, so they agree on finite numbers that fit the
precision. A call that is given any other number, or that produces one, is left to mpmath. Only
MPFR's zero has a sign, but that could show only in a division by zero, which is left to mpmath too.

A definition is an algorithm written in NumPy. A `kind` is the type `mpf` of one of mpmath's
contexts, and so fixes a precision. A tracked number is a value with a drift, a sample of its error.

MPFR comes with gmpy2, the extra `fast`. `mpfr_switch.py` imports this module when it is needed.
"""

from collections.abc import Callable, Sequence
from copy import copy
from typing import Self

import gmpy2
import numpy as np
from mpmath import libmp

from .arrays import Array, Scalar
from .words.multi import mixed_key
from .words.tracked import Tracked, Words, scrambled


class Unmatched(Exception):
    """MPFR might not give mpmath's result. The arguments are as they were."""


def run(definition: Callable[..., object], arguments: Sequence[Array | Tracked]) -> object:
    """Call a definition in MPFR, on arguments and with a result that hold mpmath's numbers.

    Raises `Unmatched` if the call must be made in mpmath instead.
    """
    first = arguments[0]
    try:
        if isinstance(first, Tracked):
            return _run_tracked(definition, arguments, rung=type(first))
        return _run_plain(definition, arguments, kind=type(first.flat[0]))
    except (ArithmeticError, ValueError):
        # MPFR's traps raise these. What such a call returns or raises is for mpmath to say.
        raise Unmatched from None


def _context_like(kind: Scalar) -> gmpy2.context:
    """An MPFR context that rounds as mpmath's numbers of the type `kind` do.

    An infinity, a NaN or an exponent beyond ±2³⁰ raises an error. The context is a new one, so the
    caller's settings and flags stay as they are, in every thread.
    """
    bits, rounding = kind.context._prec_rounding
    if rounding != libmp.round_nearest:
        raise Unmatched
    return gmpy2.context(
        precision=bits,
        trap_divzero=True,
        trap_invalid=True,
        trap_overflow=True,
        trap_underflow=True,
    )


def _to_mpfr(array: Array, kind: Scalar) -> Array:
    """The same numbers in MPFR. They must all be of the type `kind`."""
    context = _context_like(kind)
    bits = context.precision

    numbers = []
    for number in array.flat:
        # An int, a float, a complex number or another context's number has its own arithmetic.
        if type(number) is not kind:
            raise Unmatched
        is_negative, mantissa, exponent, length = number._mpf_
        # mpmath writes the infinities and NaN with a negative length. With an operand that is
        # longer than the precision, its sums are not always rounded correctly.
        if not 0 <= length <= bits:
            raise Unmatched

        if is_negative:
            mantissa = -mantissa
        if exponent < 0:
            numbers.append(context.div_2exp(mantissa, -exponent))
        else:
            numbers.append(context.mul_2exp(mantissa, exponent))
    return np.fromiter(numbers, object).reshape(array.shape)


def _to_mpmath(array: Array, kind: Scalar) -> Array:
    """The same numbers, of mpmath's type `kind`. An entry that is not MPFR's stays as it is."""
    make_mpf = kind.context.make_mpf
    numbers = []
    for number in array.flat:
        if type(number) is gmpy2.mpfr:
            mantissa, exponent = number.as_mantissa_exp()
            number = make_mpf(libmp.from_man_exp(mantissa, int(exponent)))
        numbers.append(number)
    return np.fromiter(numbers, object).reshape(array.shape)


def _is_integral(argument: object) -> bool:
    """Whether this is a count, a flag or an array of indices, which needs no conversion."""
    if isinstance(argument, np.ndarray):
        return np.issubdtype(argument.dtype, np.integer)
    return isinstance(argument, int)


def _each_result(convert: Callable[[object], object], result: object) -> object:
    """Convert a definition's result, or each of them if it has several."""
    if isinstance(result, tuple):
        return tuple(convert(part) for part in result)
    return convert(result)


def _run_plain(
    definition: Callable[..., object], arguments: Sequence[Scalar], kind: Scalar
) -> object:
    """`run` for arrays and single numbers of the type `kind`."""

    # In both conversions, the empty index unwraps a single number and leaves an array whole.
    def going_in(argument: object) -> Scalar:
        if _is_integral(argument):
            return argument
        return _to_mpfr(np.asarray(argument), kind)[()]

    def coming_out(result: object) -> object:
        array = np.asarray(result)
        if not array.dtype.hasobject:
            return result
        return _to_mpmath(array, kind)[()]

    converted = [going_in(argument) for argument in arguments]
    originals = [copy(argument) for argument in converted]
    with _context_like(kind):
        result_in_mpfr = definition(*converted)
    result = _each_result(coming_out, result_in_mpfr)

    # Some definitions work in place, so the arguments that have changed are copied back.
    for argument, before, after in zip(arguments, originals, converted, strict=True):
        if not np.array_equal(before, after):
            argument[...] = coming_out(after)
    return result


def _run_tracked(
    definition: Callable[..., object], arguments: Sequence[object], rung: type[Tracked]
) -> object:
    """`run` for tracked numbers of the class `rung`. Values and drifts have two precisions."""
    zero_value, zero_drift = rung.zero
    value_kind = type(zero_value)
    drift_kind = type(zero_drift)
    in_mpfr = _tracked_in_mpfr(rung.bits, for_values=_context_like(value_kind))

    def going_in(argument: object) -> object:
        if isinstance(argument, Tracked):
            values = _to_mpfr(argument.first, value_kind)
            drifts = _to_mpfr(argument.drift, drift_kind)
            return in_mpfr(np.stack([values, drifts]))
        # Any other argument is a count, indices, or floats that `InMpfr.of` will convert.
        return argument

    def coming_out(result: object) -> object:
        if not isinstance(result, Tracked):
            return result
        values = _to_mpmath(result.first, value_kind)
        drifts = _to_mpmath(result.drift, drift_kind)
        return rung(np.stack([values, drifts]))

    converted = [going_in(argument) for argument in arguments]
    with _context_like(drift_kind):
        result = definition(*converted)
    return _each_result(coming_out, result)


def _tracked_in_mpfr(rung_bits: int, for_values: gmpy2.context) -> type[Tracked]:
    """The class of tracked numbers in MPFR that repeats `words/multi.py`.

    mpmath works at the precision of the left operand, but MPFR at that of the current context.
    So the caller must make the drifts' context the current one. Each operation on values enters
    the context `for_values` by itself.
    """

    class InMpfr(Tracked):
        __slots__ = ()
        dtype = np.dtype(object)
        bits = rung_bits

        @classmethod
        def of(cls, values: Array) -> Self:
            if not np.isfinite(values).all():
                raise Unmatched
            to_mpfr = np.frompyfunc(gmpy2.mpfr, 2, 1)
            parts = np.full((2, *values.shape), gmpy2.zero(), object)  # the values, then the drifts
            parts[0] = to_mpfr(values, for_values.precision)
            return cls(parts)

        def roundoff(self) -> Array:
            # The factors are pseudo-random, of size 1 to 2 and of either sign.
            keys = np.frompyfunc(_key, 2, 1)(self.first, self.drift)
            factors = scrambled(np.ones(self.shape), np.array(keys, np.uint64))
            return np.asarray(factors * self.first * gmpy2.exp2(-self.bits))

        def __neg__(self) -> Self:
            with for_values:
                return super().__neg__()

        @staticmethod
        def _sum(a: Words, b: Words) -> Words:
            with for_values:
                return Tracked._sum(a, b)

        @staticmethod
        def _product(a: Words, b: Words) -> Words:
            with for_values:
                return Tracked._product(a, b)

        @staticmethod
        def _reciprocal(word: Array) -> Array:
            with for_values:
                return Tracked._reciprocal(word)

        @staticmethod
        def _quotient(a: Words, b: Words, reciprocal: Array) -> Words:
            with for_values:
                return Tracked._quotient(a, b, reciprocal)

    return InMpfr


def _key(value: Scalar, drift: Scalar) -> int:
    """The bits that seed a number's rounding error, just as `words/multi.py` gets them."""
    value_mantissa, _ = value.as_mantissa_exp()
    drift_mantissa, _ = drift.as_mantissa_exp()

    # The key needs the mantissas in mpmath's form, which is positive and odd.
    _sign, value_mantissa, _exponent, _length = libmp.from_man_exp(value_mantissa, 0)
    _sign, drift_mantissa, _exponent, _length = libmp.from_man_exp(drift_mantissa, 0)
    return mixed_key(value_mantissa, drift_mantissa)
