"""Arrays and scalars of traced numbers that behave, and round, as NumPy's floats do.

A traced array really has the dtype `object`. It remembers the dtype that it has in a plain run,
converts whatever is stored in it to that dtype, and shows that dtype to the user's code.
"""

import sys
from collections.abc import Callable, Iterator
from fractions import Fraction
from numbers import Real
from typing import NoReturn

import numpy as np

from interp._for_harness import to_fraction

from ..problems.precision import Array, Number
from .tape import IN_ANOTHER_THREAD, exponential, logarithm, natural_logarithm, square_root
from .traced import NO_COMPLEX_NUMBERS, RUNNING, Traced

OBJECT = np.dtype(object)
WHOLE_KINDS = "biu"  # NumPy's codes for booleans and integers; "f" is for floats, "c" for complex

# The ids of the globals of the user's modules, for as long as these hold stand-ins.
USER_NAMESPACES: set[int] = set()

# The results of these ufuncs are exact, and so are found from the plain values.
_DECISIONS = {
    *(np.equal, np.not_equal, np.less, np.less_equal, np.greater, np.greater_equal),
    *(np.isfinite, np.isinf, np.isnan, np.sign, np.signbit),
    *(np.logical_and, np.logical_or, np.logical_xor, np.logical_not),
}

# The loops of these ufuncs call a method of each entry, which a plain constant does not have.
_BY_METHOD = {np.sqrt, np.hypot, np.fabs, np.exp, np.log, np.log2, np.log10}

# These ufuncs have loops for objects that use only the operations of traced numbers.
_ARITHMETIC = {
    *(np.add, np.subtract, np.multiply, np.divide, np.reciprocal, np.matmul, np.vecdot),
    *(np.power, np.square, np.sqrt, np.hypot),
    *(np.negative, np.positive, np.conjugate, np.absolute, np.fabs),
    *(np.maximum, np.minimum, np.fmax, np.fmin),
}


class TracedScalar(Traced):
    """A traced number with the attributes of a NumPy scalar."""

    __slots__ = ()
    shape = ()
    ndim = 0
    size = 1
    imag = 0.0

    def __array_ufunc__(
        self, ufunc: np.ufunc, method: str, *operands: Number, **options: Number
    ) -> Number:
        return apply_ufunc(ufunc, method, *operands, **options)

    @property
    def dtype(self) -> np.dtype:
        return _shown_dtype(np.asarray(self.value).dtype, real=OBJECT)

    @property
    def real(self) -> Traced:
        return self

    def astype(self, dtype: Number, **_: object) -> Number:
        array = np.asarray(self).view(TracedArray).astype(dtype)
        return array[()]  # the one entry of a 0-d array

    def item(self) -> Traced:
        if isinstance(self.value, np.floating):
            return self.converted_to(type(self.value.item()))
        return self

    tolist = item
    fabs = Traced.__abs__  # `np.fabs` calls this method, and `np.hypot` the next

    def hypot(self, other: Traced) -> Traced:
        return length([self, other], np.hypot(self.value, other.value))

    def exp(self) -> Traced:
        return self.followed_by(exponential, self, np.exp(self.value), rounds=True)

    def log(self) -> Traced:
        return self.followed_by(natural_logarithm, self, np.log(self.value), rounds=True)

    def log2(self) -> Traced:
        return self.followed_by(logarithm, self.on_tape(2), np.log2(self.value), rounds=True)

    def log10(self) -> Traced:
        return self.followed_by(logarithm, self.on_tape(10), np.log10(self.value), rounds=True)

    def __floor__(self) -> int:
        return int(np.floor(self._value_to_round()))

    def __ceil__(self) -> int:
        return int(np.ceil(self._value_to_round()))

    def rint(self) -> Number:
        return np.rint(self._value_to_round())

    def _value_to_round(self) -> Number:
        """The plain value of a constant, or of a logarithm such as `log2(x)`.

        The whole part of such a logarithm chooses a scale, and is a decision like a pivot. The
        whole part of any other number may carry the digits of the inputs, which would be lost.
        """
        if self.tape.steps[self.place].operation is logarithm:
            return self.value
        return self._constant_value()


class TracedArray(np.ndarray):
    """An array of traced numbers, which stands for an array with the dtype `plain_dtype`.

    An array of integers or booleans may have this class too. Its entries are plain, but the floats
    that are computed from it form a traced array, in which traced numbers can then be stored.
    """

    plain_dtype: np.dtype

    def __array_finalize__(self, source: object) -> None:
        # NumPy calls this for each new array. A slice or a copy keeps its source's plain dtype.
        self.plain_dtype = super().dtype
        if isinstance(source, TracedArray) and self.plain_dtype == np.asarray(source).dtype:
            self.plain_dtype = source.plain_dtype

    def __array_ufunc__(
        self, ufunc: np.ufunc, method: str, *operands: Number, **options: Number
    ) -> Number:
        return apply_ufunc(ufunc, method, *operands, **options)

    def __setitem__(self, index: Number, entries: Number) -> None:
        super().__setitem__(index, _as_entries(entries, self.plain_dtype))

    def __repr__(self) -> str:
        return repr(values_of(self))

    def __str__(self) -> str:
        return str(values_of(self))

    @property
    def dtype(self) -> np.dtype:
        return _shown_dtype(self.plain_dtype, real=super().dtype)

    @property
    def flat(self) -> "_Flat":  # type: ignore[override]
        return _Flat(self)

    def fill(self, value: Number) -> None:
        self[...] = value

    def put(self, indices: Number, values: Number, mode: Number = "raise") -> None:
        super().put(indices, _as_entries(values, self.plain_dtype), mode)

    def astype(self, dtype: Number, *arguments: Number, **options: Number) -> Number:
        dtype = np.dtype(dtype)
        if dtype == self.plain_dtype and options.get("copy") is False:
            return self
        if dtype.kind == "f":
            return traced_array(self, dtype)
        if dtype == OBJECT:
            # NumPy turns its floats into Python's when it stores them as objects.
            return adopted(np.array(self.tolist(), object))
        return adopted(np.asarray(self).astype(dtype, *arguments, **options))

    def dot(self, other: Number, out: Number = None) -> Number:
        return apply_ufunc(np.dot, "__call__", self, other, out=out)

    def mean(self, *arguments: Number, **options: Number) -> Number:
        # NumPy divides by the count in float64, and then converts the quotient back.
        dtype = np.asarray(values_of(self).mean(*arguments, **options)).dtype
        mean = super().mean(*arguments, **options)
        return mean.astype(dtype) if isinstance(mean, TracedScalar | TracedArray) else mean

    def argsort(self, *arguments: Number, **options: Number) -> Number:
        # NumPy sorts objects by another algorithm than floats, which orders ties differently.
        return adopted(values_of(self).argsort(*arguments, **options))

    def item(self, *index: Number) -> Number:
        return _python_number(super().item(*index))

    def tolist(self) -> Number:
        if self.plain_dtype.kind != "f":
            return super().tolist()
        return _mapped(_python_number, self).tolist()


class _Flat:
    """`array.flat`, which converts what is stored through it."""

    def __init__(self, array: TracedArray) -> None:
        self._entries = np.asarray(array).flat
        self._dtype = array.plain_dtype

    def __iter__(self) -> Iterator[Number]:
        return self._entries

    def __getitem__(self, index: Number) -> Number:
        entries = self._entries[index]
        if isinstance(entries, np.ndarray):
            return adopted(entries, self._dtype)
        return entries

    def __setitem__(self, index: Number, entries: Number) -> None:
        self._entries[index] = _as_entries(entries, self._dtype)


def traced_array(entries: Number, dtype: np.dtype) -> TracedArray:
    """A new traced array with these entries, converted to `dtype`."""
    array = np.array(_as_entries(entries, dtype), object).view(TracedArray)
    array.plain_dtype = dtype
    return array


def adopted(result: Number, dtype: np.dtype | None = None) -> Number:
    """A result of NumPy's, in a form that keeps traced numbers. `dtype` is that of a plain run."""
    if RUNNING.get() is None:
        return result
    if type(result) in (tuple, list):
        return type(result)(adopted(part, dtype) for part in result)
    if isinstance(result, Traced) and dtype is not None:
        return _as_entries(result, dtype)
    if type(result) is not np.ndarray:
        return result

    if result.dtype.kind == "f":
        return traced_array(result, result.dtype)
    if result.dtype == OBJECT and dtype is not None and dtype.kind == "f":
        return _viewed_as(result, dtype)
    if result.dtype.kind in WHOLE_KINDS or result.dtype == OBJECT:
        return result.view(TracedArray)
    return result


def values_of(thing: Number) -> Number:
    """What a number, an array, a polynomial or a list of these would be in a plain run."""
    if isinstance(thing, Traced):
        return thing.value
    if type(thing) in (tuple, list):
        return type(thing)(values_of(part) for part in thing)
    if isinstance(thing, np.poly1d):
        return np.poly1d(values_of(thing.coeffs))
    if not isinstance(thing, np.ndarray):
        return thing
    if np.asarray(thing).dtype != OBJECT:
        return np.asarray(thing) if isinstance(thing, TracedArray) else thing

    values = _mapped(values_of, thing)
    if isinstance(thing, TracedArray):
        return values.astype(thing.plain_dtype)

    # A library has made this array of objects. In a plain run it has the type of its traced values.
    value_types = {type(number.value) for number in traced_numbers_in(thing)}
    if value_types:
        return values.astype(np.result_type(*value_types))
    return values


def traced_numbers_in(thing: Number) -> list[Traced]:
    """The traced numbers in a number, an array, a polynomial or a list of these."""
    if isinstance(thing, Traced):
        return [thing]
    if isinstance(thing, np.poly1d):
        return traced_numbers_in(thing.coeffs)
    if isinstance(thing, np.ndarray) and np.asarray(thing).dtype == OBJECT:
        return [entry for entry in np.asarray(thing).flat if isinstance(entry, Traced)]
    if type(thing) in (tuple, list):
        return [number for part in thing for number in traced_numbers_in(part)]
    return []


def is_constant(thing: Number) -> bool:
    """Whether nothing in a number, an array or a list depends on the function's inputs."""
    return all(number.is_constant for number in traced_numbers_in(thing))


def on_running_tape(number: Number) -> Traced:
    """A number as a traced one. Outside a traced run, only a traced number will do."""
    number_type = RUNNING.get()
    if number_type is not None:
        return number_type.on_tape(number)
    if isinstance(number, Traced):
        return number
    raise TypeError("an array of traced numbers is in use outside its traced run")


def stop_running_tape(reason: str) -> NoReturn:
    """End the traced run of this thread."""
    any_number = on_running_tape(0)
    any_number.tape.stop(reason)


def require_running_thread(operands: Number) -> None:
    """Stop the run if another thread computes with its numbers. That thread has no stand-ins."""
    if RUNNING.get() is not None:
        return
    for number in traced_numbers_in(operands):
        if not number.is_constant:
            number.tape.stop(IN_ANOTHER_THREAD)


def length(sides: list[Traced], value: Number) -> Traced:
    """Record `value` as the root of the sum of the squares, with one rounding, as `hypot` has."""
    exact_sides = [side.converted_to(exact_ratio) for side in sides]
    squares = on_running_tape(sum(side * side for side in exact_sides))
    return squares.followed_by(square_root, squares, value, rounds=True)


def exact_ratio(value: Number) -> Fraction:
    """A finite number of any type as a fraction."""
    return Fraction(to_fraction(value, "a number"))


def apply_ufunc(
    ufunc: Number, method: str, *operands: Number, out: Number = None, **options: Number
) -> Number:
    """Call a ufunc, or a method such as its `reduce`, on operands that may be traced."""
    require_running_thread(operands)
    if method == "at":
        _apply_at(ufunc, *operands)
        return None

    function = getattr(ufunc, method)
    if isinstance(out, tuple):
        (out,) = out
    if "where" in options:
        options["where"] = values_of(options["where"])

    # A mask keeps entries of `out`, but a reduction's mask only selects among its operands.
    mask: bool | Array = True
    if out is not None and method == "__call__":
        mask = options.pop("where", True)

    result = _result_of_ufunc(ufunc, function, operands, options)
    if out is None:
        return _matrix_if_from_one(result, operands)
    if mask is True:
        out[...] = result
    else:
        mask = np.broadcast_to(mask, out.shape)
        out[mask] = np.broadcast_to(result, out.shape)[mask]
    return out


def _matrix_if_from_one(result: Number, operands: tuple[Number, ...]) -> Number:
    """Keep the class `np.matrix`, without which `*` would no longer be a matrix product."""
    has_matrix = any(isinstance(operand, np.matrix) for operand in operands)
    if has_matrix and np.ndim(result) == 2:
        return np.asarray(result).view(np.matrix)
    return result


def _result_of_ufunc(
    ufunc: Number,
    function: Callable[..., Number],
    operands: tuple[Number, ...],
    options: dict[str, Number],
) -> Number:
    """Compute on traced numbers, in the dtype that a plain run computes in."""
    values = values_of(operands)
    if RUNNING.get() is None:
        # These are constants that the user's code has kept from a traced run.
        return function(*values, **options)

    is_arithmetic = ufunc in _ARITHMETIC or ufunc is np.dot
    if ufunc in _DECISIONS or (not is_arithmetic and is_constant(operands)):
        return adopted(function(*values, **options))

    dtype = _dtype_of_result(function, values, options)
    if dtype.kind in WHOLE_KINDS and is_constant(operands):
        return adopted(function(*values, **options))
    if dtype.kind == "c":
        if is_constant(operands):
            return function(*values, **options)
        stop_running_tape(NO_COMPLEX_NUMBERS)

    options.pop("dtype", None)
    entries = [np.asarray(_as_entries(operand, dtype), object) for operand in operands]
    if ufunc in _BY_METHOD:
        entries = [_mapped(on_running_tape, operand) for operand in entries]
    return adopted(function(*entries, **options), dtype)


def _dtype_of_result(
    function: Callable[..., Number], values: tuple[Number, ...], options: dict[str, Number]
) -> np.dtype:
    """The dtype of a ufunc's result in a plain run."""
    if any(np.asarray(operand).dtype == OBJECT for operand in values):
        # mpmath's numbers raise where floats go on, and objects are never converted anyway.
        return OBJECT
    return np.asarray(function(*values, **options)).dtype


def _apply_at(ufunc: np.ufunc, array: Array, indices: Number, *operands: Number) -> None:
    """Do `ufunc.at`, which works in place."""
    entries = np.asarray(array)
    if not isinstance(array, TracedArray) or array.plain_dtype.kind != "f":
        ufunc.at(entries, values_of(indices), *[np.asarray(operand) for operand in operands])
        return

    # The entries are updated one by one, so that each result is converted as it is stored.
    places = np.arange(array.size).reshape(array.shape)[values_of(indices)]
    for place, *numbers in np.broadcast(places, *operands):
        array.flat[place] = ufunc(array.flat[place], *numbers)


def _as_entries(entries: Number, dtype: np.dtype) -> Number:
    """A number or an array, as it is once stored in an array of `dtype`."""
    if dtype.kind != "f":
        return entries
    if isinstance(entries, TracedArray) and entries.plain_dtype == dtype:
        return np.asarray(entries)

    def as_entry(number: Number) -> Traced:
        if isinstance(number, Traced):
            return number.converted_to(dtype.type)
        return on_running_tape(dtype.type(number))

    if isinstance(entries, Real):
        return as_entry(entries)
    return _mapped(as_entry, entries)


def _viewed_as(entries: Array, dtype: np.dtype) -> TracedArray:
    """An array of objects as a traced array. It stays a view if no entry needs converting."""
    for entry in entries.flat:
        if not isinstance(entry, Traced) or type(entry.value) is not dtype.type:
            return traced_array(entries, dtype)

    view = entries.view(TracedArray)
    view.plain_dtype = dtype
    return view


def _mapped(function: Callable[[Number], Number], entries: Number) -> Array:
    """An array of objects, with the function's result for each entry."""
    entries = np.asarray(entries)
    results = np.empty(entries.size, object)
    for place, entry in enumerate(entries.flat):
        results[place] = function(entry)
    return results.reshape(entries.shape)


def _python_number(entry: Number) -> Number:
    return entry.item() if isinstance(entry, TracedScalar) else entry


def _shown_dtype(plain: np.dtype, *, real: np.dtype) -> np.dtype:
    """The answer to `.dtype`. Code without stand-ins needs the real one, to make its own arrays."""
    reader = sys._getframe(2)  # Frame 0 is this function, and frame 1 is the property `dtype`.
    return plain if id(reader.f_globals) in USER_NAMESPACES else real
