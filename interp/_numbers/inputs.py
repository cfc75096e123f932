"""Reads and checks the inputs. Each becomes a `Given`, and no other code sees the raw argument."""

import operator
from collections.abc import Iterable, Mapping
from fractions import Fraction
from numbers import Complex, Real
from typing import NamedTuple, SupportsIndex, TypeVar

import numpy as np

from .._algorithms.arrays import Array
from .._algorithms.vectors import first_not_finite
from .arithmetic import DOUBLE, MULTI, SINGLE, Arithmetic, arithmetic_of
from .containers import entries, unpacked
from .precision import (
    BITS_OF_COMMON_TYPES,
    EXACT,
    Bits,
    bits_of_type,
    guess_mpmath_bits,
    is_mpmath,
)
from .rationals import LARGEST_WHOLE, Exact, as_int64, exact_array, plain, to_exact
from .rungs import in_two_words
from .times import TIME_KINDS, clock_of, to_seconds, to_ticks

Entry = TypeVar("Entry")

# NumPy's kinds of dtype.
_FLOAT_KINDS = "fc"  # real and complex
_INTEGER_KINDS = "biu"  # bool, signed and unsigned
_NUMBER_KINDS = _FLOAT_KINDS + _INTEGER_KINDS + "O"  # objects may be numbers too
_TEXT_KINDS = "SUT"

# The arithmetic of an array of floats, whether it is complex, and its bits; by NumPy's type code.
_FLOAT_TYPES = {
    "f": (SINGLE, False, SINGLE.bits),
    "F": (SINGLE, True, SINGLE.bits),
    "d": (DOUBLE, False, DOUBLE.bits),
    "D": (DOUBLE, True, DOUBLE.bits),
}
_WEAK = (int, float, complex)  # as in NumPy, these types adapt to the arithmetic of an array


class Counted(NamedTuple):
    """The exact points origin + step·counts. Times are counted in ticks, as fractions are slow."""

    counts: Array
    origin: Fraction = Fraction(0)
    step: Fraction = Fraction(1)

    def points(self, counts: Iterable[Exact]) -> list[Exact]:
        """The exact points origin + step·count, for each of `counts`."""
        return [to_exact(self.origin + self.step * Fraction(count)) for count in counts]


class Given(NamedTuple):
    """An argument that holds numbers or times: its exact values, and what is known of them."""

    name: str
    array: Array  # floats if they hold every number, or else objects; or NumPy's times
    arithmetic: Arithmetic  # the one that the argument's type calls for
    is_complex: bool
    bits: Bits  # of the significand that the entries were rounded to, or `EXACT`
    clock: str = ""  # for times, which count in seconds: `times.DATES` or `times.DURATIONS`
    is_weak: bool = False  # a lone Python number, which as in NumPy widens no arithmetic

    def rounded(self, arithmetic: Arithmetic) -> Array:
        """The entries as one flat real array, all finite. A complex entry takes two places."""
        if arithmetic is DOUBLE and self.array.dtype is DOUBLE.dtype and not self.is_complex:
            flat = self.array.flatten()  # the general case would slow a small solve
        else:
            flat = arithmetic.cast(self._real_parts()).ravel()

        position = first_not_finite(flat)
        if position >= 0:  # it is −1 if all are finite
            raise ValueError(self._why_not_finite(position, arithmetic))
        return flat

    def require_finite(self, arithmetic: Arithmetic) -> None:
        """Raise if an entry is not finite once it is rounded to `arithmetic`."""
        self.rounded(arithmetic)

    def exact(self, arithmetic: Arithmetic, rounded: Array | None = None) -> Array:
        """The flat entries, unrounded: float64 if that holds them, or else Python's numbers.

        A caller that has the result of `rounded` may pass it, to save checking the entries again.
        """
        if rounded is None:
            rounded = self.rounded(arithmetic)
        if arithmetic is DOUBLE and self.array.dtype.kind in _FLOAT_KINDS:
            return rounded

        parts = self._real_parts().ravel()
        if not parts.dtype.hasobject:
            return parts.astype(float)

        # Integers that floats would round are exact as they stand, and need no slow conversion.
        integers = as_int64(parts)
        if integers is not None:
            _nearest_floats, rounding_errors = in_two_words(integers)
            if rounding_errors.any():
                return parts
        return exact_array([to_exact(part) for part in parts])

    def counted(self, arithmetic: Arithmetic) -> Counted:
        """The exact entries as a `Counted`, which is quick for times and integers above 2^53."""
        flat = self.array.ravel()
        if flat.dtype.kind in TIME_KINDS and flat.size and not np.isnat(flat).any():
            ticks, per_second = to_ticks(flat)
            return _counted_from_least(ticks, per_second)

        integers = as_int64(flat)
        if integers is not None:
            return _counted_from_least(integers, ticks_per_unit=1)
        return Counted(self.exact(arithmetic))

    def without_gaps(self, arithmetic: Arithmetic) -> tuple["Given", Array | None]:
        """The entries that are not NaN or NaT; and a flat mask of the others, if there are any."""
        is_gap = self.array != self.array  # unlike np.isnan, this serves times and objects too
        if not np.count_nonzero(is_gap):
            return self, None

        if not self.clock:
            # Refuse an infinity before the gaps go, while the error can give its true index.
            filled = self._replace(array=np.where(is_gap, 0, self.array))
            filled.require_finite(arithmetic)

        gaps = np.ravel(is_gap)
        return self._replace(array=self.array.ravel()[~gaps]), gaps

    def adapted_to(self, arithmetic: Arithmetic) -> "Given":
        """This argument for use in `arithmetic`. A lone Python float is rounded for float32."""
        if not self.is_weak:
            return self

        is_integer = self.bits == EXACT
        if arithmetic is SINGLE and not is_integer:
            self.require_finite(SINGLE)
            dtype = np.complex64 if self.is_complex else np.float32
            return read(self.array.astype(dtype), self.name)
        return self._replace(arithmetic=arithmetic)

    def _real_parts(self) -> Array:
        """The entries as real numbers: a time as its seconds, and a complex number as a pair."""
        array = self.array
        if array.dtype.kind in TIME_KINDS:
            return _without_integers(to_seconds(array))
        if not self.is_complex:
            return array
        if array.dtype.hasobject and array.size:  # `array.real` does not look into objects
            return np.array([(number.real, number.imag) for number in array.flat], object)
        return np.stack((array.real, array.imag), axis=-1)

    def _why_not_finite(self, position: int, arithmetic: Arithmetic) -> str:
        """The message for an entry that is not finite, at `position` among the flat real parts."""
        if self.clock:
            return f"{self.name} holds NaT, which is not a time"

        parts_per_entry = 2 if self.is_complex else 1
        index = np.unravel_index(position // parts_per_entry, self.array.shape)
        entry = self.name
        if index:
            subscripts = ", ".join(str(i) for i in index)
            entry += f"[{subscripts}]"

        message = f"{entry} is {self.array[index]}, which is not finite"
        if arithmetic is SINGLE:
            message += " in float32"
        return message


def read(value: object, name: str, *, times: bool = False) -> Given:
    """Check that an argument holds numbers; or times, if those are allowed."""
    # An array of floats or a lone number needs no search of its entries. Small calls depend on
    # these two cases being quick.
    if type(value) is np.ndarray:
        float_type = _FLOAT_TYPES.get(value.dtype.char)
        if float_type is not None:
            arithmetic, is_complex, bits = float_type
            return Given(name, value, arithmetic, is_complex, bits)

    lone = read_float(value)
    if lone is not None:
        number, its_bits = lone
        is_weak = type(value) in _WEAK
        return Given(
            name, np.array(number), DOUBLE, is_complex=False, bits=its_bits, is_weak=is_weak
        )

    value, entry_types = unpacked(value, name)
    if times:
        clock = clock_of(entry_types, name)
        if clock:
            return _read_times(value, name, clock)
    return _read_numbers(value, name, entry_types)


def read_float(value: object) -> tuple[float, float] | None:
    """A quick `read` of a lone float or int below 2^53: its value and its bits, or else None.

    `read` itself would cost more than a small update of an interpolant.
    """
    bits = BITS_OF_COMMON_TYPES.get(type(value))
    if bits is None:
        return None

    number: float = value  # type: ignore[assignment]
    if abs(number) < LARGEST_WHOLE:
        return float(number), bits
    return None


def read_real(value: object, name: str, *, times: bool = False) -> Given:
    """Check that an argument holds real numbers; or times, if those are allowed."""
    numbers = read(value, name, times=times)
    if numbers.is_complex:
        raise TypeError(f"{name} must be real, not complex")
    return numbers


def read_nodes(x: object, *, may_be_empty: bool = False) -> Given:
    """Check that the argument x is a vector of real numbers or times."""
    nodes = read_real(x, "x", times=True)
    if nodes.array.ndim != 1:
        raise ValueError(f"x must be one-dimensional, but its shape is {nodes.array.shape}")
    if nodes.array.size == 0 and not may_be_empty:
        raise ValueError("there is no data: x is empty")
    return nodes


def read_count(value: SupportsIndex, name: str) -> int:
    """Check that an argument is a whole number, and not negative."""
    try:
        count = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None
    if count < 0:
        raise ValueError(f"{name} must not be negative, but it is {count}")
    return count


def read_choice(table: Mapping[str, Entry], name: str, what: str) -> Entry:
    """Look a name up in any letter case."""
    if not isinstance(name, str):
        raise TypeError(f"{what} must be a name, not {type(name).__name__}")
    if name in table:
        return table[name]
    if name.lower() in table:
        return table[name.lower()]
    raise ValueError(f"unknown {what} {name!r}; choose from {', '.join(table)}")


def _read_times(value: object, name: str, clock: str) -> Given:
    """Read an unpacked argument whose entries are all dates, or all durations."""
    if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
        array = np.asarray(value)
    else:
        # A list is read entry by entry, since NumPy would bring all to a unit that may overflow.
        array = to_seconds(_as_objects(value, name))
    return Given(name, array, DOUBLE, is_complex=False, bits=EXACT, clock=clock)


def _read_numbers(value: object, name: str, entry_types: set[type]) -> Given:
    """Read an unpacked argument that should hold numbers, of any mixture of types."""
    value, array = _as_number_array(value, name)

    bits_by_type = {kind: bits_of_type(kind, name) for kind in entry_types}
    mpmath_types = [kind for kind in entry_types if is_mpmath(kind)]
    if mpmath_types:
        bits_by_type |= dict.fromkeys(mpmath_types, guess_mpmath_bits(array))

    # One precision serves for all entries, unless their types differ in it.
    precisions = set(bits_by_type.values())
    bits: Bits
    if len(precisions) > 1:
        bits_by_entry = [bits_by_type[type(entry)] for entry in _as_objects(value, name).flat]
        bits = np.array(bits_by_entry).reshape(array.shape)
    else:
        bits = min(precisions, default=EXACT)

    # Where NumPy's array may not hold the entries exactly, keep each as a Python number.
    has_exact_entries = EXACT in precisions
    if array.dtype.hasobject or (has_exact_entries and _may_have_rounded_integers(array)):
        numbers = [plain(entry) for entry in _as_objects(value, name).flat]
        array = np.array(numbers, object).reshape(array.shape)

    if mpmath_types:
        arithmetic = MULTI
    elif array.dtype.hasobject:  # such as fractions or large integers, whose results are floats
        arithmetic = DOUBLE
    else:
        arithmetic = arithmetic_of(array)

    is_complex = any(
        issubclass(kind, Complex) and not issubclass(kind, Real) for kind in entry_types
    )
    is_weak = type(value) in _WEAK
    return Given(name, _without_integers(array), arithmetic, is_complex, bits, is_weak=is_weak)


def _as_number_array(value: object, name: str) -> tuple[object, Array]:
    """The argument, with any column of lists opened, and its array. Refuses ragged rows or text."""
    try:
        array = np.asarray(value)
        is_column_of_lists = array.dtype.hasobject and array.size > 0 and np.ndim(array.flat[0]) > 0
        if is_column_of_lists:
            value = entries(value, name)
            array = np.asarray(value)
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths") from None
    if array.dtype.kind not in _NUMBER_KINDS:
        what = "text" if array.dtype.kind in _TEXT_KINDS else array.dtype
        raise TypeError(f"{name} must hold numbers, not {what}")
    return value, array


def _may_have_rounded_integers(array: Array) -> bool:
    """NumPy rounds large integers that stand beside floats, or beside negative integers."""
    if array.dtype.type not in (np.float64, np.complex128):
        return False
    all_are_small = abs(array).max(initial=0) < LARGEST_WHOLE  # a NaN makes this false
    return not all_are_small


def _as_objects(value: object, name: str) -> Array:
    """An array of objects, in which each entry keeps its own type."""
    objects = np.array(entries(value, name), object)
    entry_types = set(map(type, objects.flat))
    if list in entry_types:  # NumPy leaves ragged rows as lists
        raise ValueError(f"{name} has rows of different lengths")
    return objects


def _without_integers(array: Array) -> Array:
    """NumPy's integers become floats if that is exact, or else Python's integers."""
    if array.dtype.kind not in _INTEGER_KINDS:
        return array
    floats = array.astype(float)
    if abs(floats).max(initial=0) < LARGEST_WHOLE:
        return floats
    return array.astype(object)


def _counted_from_least(ticks: Array, ticks_per_unit: int) -> Counted:
    """Count int64 ticks from the least, in the longest step that meets them all."""
    least = ticks.min()
    offsets = (ticks - least).view(np.uint64)  # a difference may wrap in int64, but fits uint64
    ticks_per_step = max(int(np.gcd.reduce(offsets)), 1)  # the gcd is 0 if all ticks are equal
    counts = offsets // np.uint64(ticks_per_step)
    return Counted(
        _without_integers(counts),
        origin=Fraction(int(least), ticks_per_unit),
        step=Fraction(ticks_per_step, ticks_per_unit),
    )
