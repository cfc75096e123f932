"""What the functions of NumPy, `math` and `interp` do in a traced run.

Each replacement takes the original function, and then that function's arguments.
"""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.polynomial._polybase import ABCPolyBase

import interp
from interp._for_harness import recurrence, recurrence_for_nodes

from ..problems.precision import Number
from .tape import exponential, logarithm, natural_logarithm
from .traced import NO_COMPLEX_NUMBERS, Traced
from .traced_arrays import (
    OBJECT,
    WHOLE_KINDS,
    TracedArray,
    adopted,
    apply_ufunc,
    exact_ratio,
    is_constant,
    length,
    on_running_tape,
    stop_running_tape,
    traced_array,
    traced_numbers_in,
    values_of,
)

Function: TypeAlias = Callable[..., Number]


def replacement_for(original: Function) -> Function:
    """The replacement for one of the functions or classes of NumPy, `math` or `interp`."""
    if is_method_of_ufunc(original):
        return _method_of_ufunc
    if original in _SPECIAL:
        return _SPECIAL[original]
    if isinstance(original, np.ufunc):
        return _ufunc
    if is_float_type(original):
        return _float
    if isinstance(original, type):
        return _polynomial
    if getattr(original, "__module__", None) == "math":
        return _unchanged
    return _array_function


def is_method_of_ufunc(thing: object) -> bool:
    """Whether this is a method such as `np.add.reduce`."""
    return isinstance(getattr(thing, "__self__", None), np.ufunc)


def is_float_type(thing: object) -> bool:
    """Whether this is `float`, or a class such as `np.float32`."""
    return thing is float or (isinstance(thing, type) and issubclass(thing, np.floating))


def _array_function(original: Function, /, *arguments: Number, **options: Number) -> Number:
    """Run a NumPy function on arrays of objects. A trial on the values gives the result's dtype."""
    out = options.pop("out", None)
    if out is not None:
        out[...] = _array_function(original, *arguments, **options)
        return out

    given = [*arguments, *options.values()]
    if any(_is_callback(argument) for argument in given):
        # A trial would call the user's function a second time.
        return adopted(original(*arguments, **options))
    if not any(isinstance(part, TracedArray) or traced_numbers_in(part) for part in given):
        return _adopted_if_new(original(*arguments, **options), given)

    try:
        plain = _on_values(original, *arguments, **options)
    except (TypeError, ZeroDivisionError):
        # Objects such as mpmath's numbers fail where traced ones may not.
        plain = None
    if _is_decision(plain):
        return adopted(plain)

    dtype = _dtype_of(plain)
    if dtype is not None and dtype.kind == "c":
        if is_constant(given):
            return plain
        stop_running_tape(NO_COMPLEX_NUMBERS)

    try:
        return _on_objects(original, arguments, options, dtype)
    except (TypeError, AttributeError, ValueError):
        if plain is None or not is_constant(given):
            raise
        # A compiled routine may make constants, such as the inverse of a fixed matrix.
        return adopted(plain)


def _on_values(original: Function, /, *arguments: Number, **options: Number) -> Number:
    """Call a function as a plain run does."""
    plain_options = {name: values_of(option) for name, option in options.items()}
    return original(*values_of(arguments), **plain_options)


def _on_objects(
    original: Function,
    arguments: tuple[Number, ...],
    options: dict[str, Number],
    dtype: np.dtype | None,
) -> Number:
    """Call a function on arrays of objects, in the arithmetic of its result's `dtype`."""
    if dtype is not None and options.get("dtype") is not None:
        options = {**options, "dtype": object}

    def as_objects(argument: Number) -> Number:
        if type(argument) in (tuple, list):
            return type(argument)(as_objects(part) for part in argument)
        if not isinstance(argument, np.ndarray):
            return argument
        if isinstance(argument, np.matrix):
            # The result must be a matrix too, or its `*` would no longer be a matrix product.
            return np.asarray(as_objects(np.asarray(argument))).view(np.matrix)

        own_dtype = argument.plain_dtype if isinstance(argument, TracedArray) else argument.dtype
        if own_dtype.kind != "f" or dtype is None or dtype.kind != "f":
            return np.asarray(argument)
        if isinstance(argument, TracedArray) and own_dtype == dtype:
            return np.asarray(argument)
        return np.asarray(traced_array(argument, dtype))

    object_options = {name: as_objects(option) for name, option in options.items()}
    return adopted(original(*as_objects(arguments), **object_options), dtype)


def _is_callback(argument: object) -> bool:
    return callable(argument) and not isinstance(argument, type | np.poly1d)


def _is_decision(result: object) -> bool:
    """Whether a result holds no rounded numbers, as an index, a mask, a dtype or a text."""
    if isinstance(result, tuple | list):
        return all(_is_decision(part) for part in result)
    if isinstance(result, np.ndarray | np.generic):
        return result.dtype.kind in WHOLE_KINDS
    return isinstance(result, int | str | type | np.dtype | np.finfo)


def _dtype_of(result: object) -> np.dtype | None:
    """The dtype of a result, or of its first part; None if it is no array or number."""
    if isinstance(result, tuple | list):
        return _dtype_of(result[0])
    if isinstance(result, np.poly1d):
        return _dtype_of(result.coeffs)
    if isinstance(result, ABCPolyBase):
        return _dtype_of(result.coef)
    if isinstance(result, np.ndarray | np.generic):
        return result.dtype
    return None


def _adopted_if_new(result: Number, arguments: list[Number]) -> Number:
    """Adopt a result, unless it is a view: what is written to a copy would miss the original."""
    if isinstance(result, np.ndarray):
        for argument in arguments:
            if isinstance(argument, np.ndarray) and np.may_share_memory(result, argument):
                return result
    return adopted(result)


def _new_array(original: Function, /, *arguments: Number, **options: Number) -> Number:
    """`np.zeros_like` and its kind, whose results do not depend on the values of the arguments."""
    return adopted(_on_values(original, *arguments, **options))


def _empty(original: Function, /, *arguments: Number, **options: Number) -> Number:
    """`np.empty` and `np.empty_like`. Zeros keep what happened to be in memory off the tape."""
    return adopted(np.zeros_like(_on_values(original, *arguments, **options)))


def _full(
    original: Function, /, model: Number, fill_value: Number, *arguments: Number, **options: Number
) -> Number:
    """`np.full` and `np.full_like`."""
    array = _new_array(original, model, fill_value, *arguments, **options)
    array[...] = fill_value
    return array


def _full_of_shape(
    original: Function, /, shape: Number, *arguments: Number, **options: Number
) -> Number:
    """`np.full`, whose first argument may be passed by the keyword `shape`."""
    return _full(original, shape, *arguments, **options)


def _conversion(
    original: Function, /, source: Number, *arguments: Number, **options: Number
) -> Number:
    """`np.array`, `np.asarray` and their kind."""
    if not isinstance(source, TracedArray) and not traced_numbers_in(source):
        return _adopted_if_new(original(source, *arguments, **options), [source])

    values = values_of(source)
    plain = original(values, *arguments, **options)
    if plain is values and isinstance(source, TracedArray):
        return source
    if isinstance(source, TracedArray) and plain.dtype != source.plain_dtype:
        return source.astype(plain.dtype).reshape(plain.shape)

    entries = np.array(source, object).reshape(plain.shape)
    if plain.dtype.kind == "f":
        return traced_array(entries, plain.dtype)
    return adopted(entries.astype(plain.dtype))


def _from_iterator(
    original: Function, /, source: Number, *arguments: Number, **options: Number
) -> Number:
    """`np.fromiter`, whose argument `count` may leave the last entries out."""
    entries = list(source)
    plain = _on_values(original, entries, *arguments, **options)
    return _conversion(np.array, entries[: len(plain)], plain.dtype)


def _in_place(original: Function, /, array: Number, *arguments: Number, **options: Number) -> None:
    """`np.copyto` and its kind, which store numbers without converting them."""
    if not isinstance(array, TracedArray):
        original(array, *arguments, **options)
        return
    entries = np.asarray(array)
    original(entries, *arguments, **options)
    # Storing the entries again converts them to the array's dtype.
    array[...] = entries


def _ufunc(original: np.ufunc, /, *arguments: Number, **options: Number) -> Number:
    operands = arguments[: original.nin]
    if len(arguments) > original.nin:
        options["out"] = arguments[original.nin :]
    if traced_numbers_in([*operands, options.get("out")]):
        return apply_ufunc(original, "__call__", *operands, **options)
    return _adopted_if_new(original(*arguments, **options), [*arguments, *options.values()])


def _copysign(original: np.ufunc, /, number: Number, sign: Number) -> Number:
    """`np.copysign`, which has no loop for objects. Its product with ±1 is exact."""
    unit = original(np.ones_like(_on_values(original, number, sign)), values_of(sign))
    return _ufunc(np.multiply, _ufunc(np.absolute, number), unit)


def _ldexp(original: Function, /, number: Number, exponent: Number) -> Number:
    """`np.ldexp` and `math.ldexp`, as products with powers of two."""
    if not traced_numbers_in(number):
        return adopted(original(number, values_of(exponent)))

    # The power is applied in two halves, as the whole of it may overflow where the result does not.
    exponent = values_of(exponent)
    one = np.ones_like(values_of(number))[()]  # `[()]` turns a 0-d array into a scalar
    half = exponent // 2
    halfway = _ufunc(np.multiply, number, original(one, half))
    return _ufunc(np.multiply, halfway, original(one, exponent - half))


def _frexp(original: Function, /, number: Number) -> Number:
    """`np.frexp` and `math.frexp`. The exponent is a decision, like a pivot."""
    if not traced_numbers_in(number):
        return adopted(original(number))

    _, exponent = original(values_of(number))
    return _ldexp(np.ldexp, number, -exponent), adopted(exponent)


def _float_power(_: np.ufunc, /, base: Number, exponent: Number) -> Number:
    return _ufunc(np.power, base, exponent, dtype=np.float64)


def _method_of_ufunc(original: Function, /, *arguments: Number, **options: Number) -> Number:
    """Such as `np.multiply.outer`. A traced array among the operands takes over the call."""
    operands = list(arguments)
    for place, operand in enumerate(operands):
        if not isinstance(operand, TracedArray | Traced) and traced_numbers_in(operand):
            operands[place] = _conversion(np.array, operand)
    return _adopted_if_new(original(*operands, **options), [*operands, *options.values()])


def _float(original: Function, /, *arguments: Number) -> Number:
    """`float`, `np.float32` and their kind."""
    if not traced_numbers_in(arguments):
        return adopted(original(*arguments))

    (source,) = arguments
    if isinstance(source, Traced):
        return source.converted_to(original)
    if original is float or np.ndim(source) == 0:
        return np.asarray(source).item().converted_to(original)
    return _conversion(np.array, source, original)


def _polynomial(original: Function, /, *arguments: Number, **options: Number) -> Number:
    """`np.poly1d`, or a class of `numpy.polynomial`. These work on arrays of objects."""
    if not arguments or type(arguments[0]) is original:
        return original(*arguments, **options)

    coefficients = _conversion(np.array, arguments[0])
    if original is np.poly1d:
        return original(np.asarray(coefficients), *arguments[1:], **options)
    if np.asarray(coefficients).dtype != OBJECT:
        # These classes turn integers into floats.
        coefficients = traced_array(coefficients, np.dtype(float))
    return original(np.asarray(coefficients), *arguments[1:], **options)


def _unchanged(original: Function, /, *arguments: Number, **options: Number) -> Number:
    """A function of `math` that keeps traced numbers, as `prod` does, or stops at them."""
    return original(*arguments, **options)


def _traced_float(number: Number) -> Traced:
    """An argument of a function of `math`, which converts it to a Python float."""
    return on_running_tape(number).converted_to(float)


def _math_sqrt(original: Function, /, number: Number) -> Number:
    if not isinstance(number, Traced):
        return original(number)
    return _traced_float(number).sqrt().converted_to(float)


def _math_exp_or_log(original: Function, /, number: Number, *base: Number) -> Number:
    """`math.exp`, and the logarithms. The value is `math`'s, which may differ from NumPy's."""
    if is_constant([number, *base]):
        return _on_values(original, number, *base)

    argument = _traced_float(number)
    value = _on_values(original, argument, *base)
    if original is math.exp:
        return argument.followed_by(exponential, argument, value, rounds=True)
    if original is math.log and not base:
        return argument.followed_by(natural_logarithm, argument, value, rounds=True)

    radix = base[0] if base else _BASES[original]
    return argument.followed_by(logarithm, _traced_float(radix), value, rounds=True)


def _math_fabs(original: Function, /, number: Number) -> Number:
    if not isinstance(number, Traced):
        return original(number)
    return abs(_traced_float(number))


def _math_pow(original: Function, /, base: Number, exponent: Number) -> Number:
    if not traced_numbers_in([base, exponent]):
        return original(base, exponent)
    return (_traced_float(base) ** _traced_float(exponent)).converted_to(float)


def _math_copysign(original: Function, /, number: Number, sign: Number) -> Number:
    size = _math_fabs(math.fabs, number)
    # Unlike a comparison of `sign` with zero, this finds the sign of −0.0 and of NaN.
    is_positive = original(1, values_of(sign)) > 0
    return size if is_positive else -size


def _math_hypot(original: Function, /, *sides: Number) -> Number:
    if not traced_numbers_in(sides):
        return original(*sides)
    return length([_traced_float(side) for side in sides], original(*values_of(sides)))


def _math_fsum(original: Function, /, terms: Number) -> Number:
    """The exact sum, rounded once."""
    terms = list(terms)
    if not traced_numbers_in(terms):
        return original(terms)
    exact_sum = sum(_traced_float(term).converted_to(exact_ratio) for term in terms)
    return _traced_float(exact_sum)


def _vandermonde(original: Function, /, x: Number, *, basis: Number = "chebyshev") -> Number:
    """`interp.vandermonde`, by the library's recurrence."""
    plain = original(values_of(x), basis=basis)
    if not traced_numbers_in(x):
        return adopted(plain)

    nodes = np.asarray(traced_array(x, plain.dtype))
    alpha, beta, gamma = recurrence_for_nodes(values_of(x), basis)
    matrix = adopted(plain)
    previous_column = adopted(np.zeros_like(plain[:, 0]))
    for k in range(len(nodes) - 1):
        column = matrix[:, k]
        matrix[:, k + 1] = recurrence.next_value(
            adopted(nodes, plain.dtype), column, previous_column, alpha[k], beta[k], gamma[k]
        )
        previous_column = column
    return matrix


_BASES: dict[object, int] = {math.log2: 2, math.log10: 10}
_CONVERSIONS = (np.array, np.asarray, np.asanyarray, np.ascontiguousarray, np.asfortranarray)

_SPECIAL: dict[object, Function] = {
    **dict.fromkeys((*_CONVERSIONS, np.asarray_chkfinite, np.require), _conversion),
    **dict.fromkeys((np.zeros_like, np.ones_like), _new_array),
    **dict.fromkeys((np.empty, np.empty_like), _empty),
    **dict.fromkeys((np.copyto, np.fill_diagonal, np.put, np.putmask, np.place), _in_place),
    **dict.fromkeys((math.isfinite, math.isinf, math.isnan, math.isclose), _on_values),
    **dict.fromkeys((math.exp, math.log, math.log2, math.log10), _math_exp_or_log),
    **dict.fromkeys((np.ldexp, math.ldexp), _ldexp),
    **dict.fromkeys((np.frexp, math.frexp), _frexp),
    np.full: _full_of_shape,
    np.full_like: _full,
    np.fromiter: _from_iterator,
    np.copysign: _copysign,
    np.float_power: _float_power,
    np.finfo: _on_values,
    math.sqrt: _math_sqrt,
    math.fabs: _math_fabs,
    math.pow: _math_pow,
    math.copysign: _math_copysign,
    math.hypot: _math_hypot,
    math.fsum: _math_fsum,
    interp.vandermonde: _vandermonde,
}
