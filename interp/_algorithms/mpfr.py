"""Runs a definition on MPFR's numbers in place of mpmath's: about ten times as fast, bit for bit.

Both libraries round each +, −, × and ÷ correctly, so they agree on finite numbers that fit the
precision. A call that has anything else, or that comes to anything else, is left to mpmath. The
sign of MPFR's zero could show only in a division by zero, which is such a case.

MPFR comes with gmpy2, the extra `fast`. This module imports both libraries, so only a call on
mpmath's numbers may import it, and only if `mpfr_switch.has_mpfr()`.
"""

from collections.abc import Callable, Sequence
from copy import copy

import gmpy2
import numpy as np
from mpmath import libmp

from .arrays import Array, Scalar


class Unmatched(Exception):
    """MPFR might not give mpmath's result. The arguments are as they were."""


def run(definition: Callable[..., object], arguments: Sequence[Array]) -> object:
    """Call a definition in MPFR. Its arguments and its result hold mpmath's numbers.

    Raises `Unmatched` if the call must be made in mpmath instead.
    """
    kind = type(arguments[0].flat[0])  # each of mpmath's contexts has a type of its own
    bits, rounding = kind.context._prec_rounding
    if rounding != libmp.round_nearest:
        raise Unmatched

    try:
        # A context of our own leaves the caller's settings and flags alone, in every thread.
        with _trapping_context(bits):
            converted = [_argument_in_mpfr(argument, kind) for argument in arguments]
            originals = [copy(argument) for argument in converted]
            result = definition(*converted)
    except (ArithmeticError, ValueError):
        # These are the traps' errors. What such a call returns or raises is for mpmath to say.
        raise Unmatched from None

    # Some definitions work in place.
    for argument, before, after in zip(arguments, originals, converted, strict=True):
        if not np.array_equal(before, after):
            argument[...] = _result_in_mpmath(after, kind)
    return _result_in_mpmath(result, kind)


def _trapping_context(bits: int) -> gmpy2.context:
    """MPFR's arithmetic, with an error for an infinity, a NaN or an exponent beyond ±2³⁰."""
    return gmpy2.context(
        precision=bits,
        trap_divzero=True,
        trap_invalid=True,
        trap_overflow=True,
        trap_underflow=True,
    )


def _argument_in_mpfr(argument: object, kind: Scalar) -> object:
    """An array or a number in MPFR. Counts, flags and arrays of indices stay as they are."""
    if isinstance(argument, int):
        return argument
    if isinstance(argument, np.ndarray) and argument.dtype.kind == "i":
        return argument
    return _to_mpfr(np.asarray(argument), kind)[()]  # the empty index unwraps a single number


def _result_in_mpmath(result: object, kind: Scalar) -> object:
    """A result, which may be a tuple, with mpmath's numbers in place of MPFR's."""
    if isinstance(result, tuple):
        return tuple(_result_in_mpmath(part, kind) for part in result)

    array = np.asarray(result)
    if not array.dtype.hasobject:
        return result
    return _to_mpmath(array, kind)[()]


def _to_mpfr(array: Array, kind: Scalar) -> Array:
    """The same numbers in MPFR, whose current precision must be that of `kind`."""
    bits = kind.context.prec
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
            numbers.append(gmpy2.div_2exp(mantissa, -exponent))
        else:
            numbers.append(gmpy2.mul_2exp(mantissa, exponent))
    return _shaped(numbers, array)


def _to_mpmath(array: Array, kind: Scalar) -> Array:
    """The same numbers in mpmath. Any entry that is not MPFR's, such as a float, stays as it is."""
    make_mpf = kind.context.make_mpf
    numbers = []
    for number in array.flat:
        if type(number) is gmpy2.mpfr:
            mantissa, exponent = number.as_mantissa_exp()
            number = make_mpf(libmp.from_man_exp(mantissa, int(exponent)))
        numbers.append(number)
    return _shaped(numbers, array)


def _shaped(numbers: list[Scalar], like: Array) -> Array:
    # Unlike `np.array`, `np.fromiter` does not ask each number whether it is a sequence.
    return np.fromiter(numbers, object, len(numbers)).reshape(like.shape)
