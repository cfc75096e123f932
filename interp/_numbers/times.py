"""Dates and durations as exact seconds, and back. Dates count from 1970, in UTC."""

import datetime
import math
from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from .._algorithms.arrays import Array, Scalar
from .rationals import Exact

DATES, DURATIONS = "M8", "m8"  # the two kinds of time, or "clocks", by NumPy's type codes
TIME_KINDS = "Mm"  # the values of `dtype.kind` for NumPy's dates and durations

_TYPES_BY_CLOCK = {
    DATES: (np.datetime64, datetime.date),
    DURATIONS: (np.timedelta64, datetime.timedelta),
}
# How many of each of NumPy's units make a second, from the coarsest to the finest.
_PER_SECOND = {
    "s": 1,
    "ms": 10**3,
    "us": 10**6,
    "ns": 10**9,
    "ps": 10**12,
    "fs": 10**15,
    "as": 10**18,
}
_DAYS_PER_SECOND = Fraction(1, 24 * 60 * 60)
_UNITS_WITHOUT_LENGTH = ("Y", "M", "generic")  # years and months vary, and "generic" is no unit
_TOO_MANY_TICKS = 2**63  # NumPy counts ticks in int64
_EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)


def clock_of(kinds: set[type], name: str) -> str:
    """`DATES` or `DURATIONS`, for entries of these types; empty if none is a time."""
    # pandas' NaT is a date by its type, but also stands among durations.
    without_nat = {kind for kind in kinds if kind.__name__ != "NaTType"}
    if without_nat:
        kinds = without_nat

    for clock, time_types in _TYPES_BY_CLOCK.items():
        matching = {kind for kind in kinds if issubclass(kind, time_types)}
        if not matching:
            continue
        other_names = [kind.__name__ for kind in kinds - matching]
        if other_names:
            raise TypeError(f"{name} mixes times with {min(other_names)}")
        return clock
    return ""


def to_ticks(times: Array) -> tuple[Array, int]:
    """NumPy's times as integers, and how many of those make a second."""
    unit, _ = np.datetime_data(times.dtype)
    are_durations = times.dtype.kind == "m"
    if are_durations and unit in _UNITS_WITHOUT_LENGTH and not np.isnat(times).all():
        raise ValueError(f"durations of the type {times.dtype} have no length in seconds")

    if unit not in _PER_SECOND:  # minutes and all longer units are counted in seconds
        unit = "s"
    ticks = times.astype(f"{times.dtype.kind}8[{unit}]")

    if ticks.dtype != times.dtype:
        # A change of unit may overflow silently, which converting back reveals.
        converted_back = ticks.astype(times.dtype)
        if not np.array_equal(converted_back, times, equal_nan=True):
            raise ValueError(f"times of the type {times.dtype} overflow when counted in {unit}")
    return ticks.view(np.int64), _PER_SECOND[unit]


def to_seconds(times: Array) -> Array:
    """Times as exact seconds: integers, or fractions where need be. NaT becomes NaN."""
    if times.dtype.hasobject:
        seconds = [_seconds_of(time) for time in times.flat]
        return np.array(seconds, object).reshape(times.shape)

    ticks, per_second = to_ticks(times)
    is_gap = np.isnat(times)
    are_whole_seconds = not is_gap.any() and not (ticks % per_second).any()
    if are_whole_seconds:
        return np.asarray(ticks // per_second)

    fractions = np.asarray(ticks.astype(object) * Fraction(1, per_second))
    return np.where(is_gap, math.nan, fractions)


def _seconds_of(time: Scalar) -> Exact:
    """One date or duration, of Python, NumPy or pandas, as exact seconds."""
    if hasattr(time, "to_numpy"):  # pandas' times have nanoseconds, which `datetime` would drop
        time = time.to_numpy()
    if isinstance(time, np.generic):
        seconds: Exact = to_seconds(np.array([time])).item()
        return seconds

    if isinstance(time, datetime.datetime):
        zone = datetime.UTC if time.tzinfo is None else time.tzinfo
        duration = time.replace(tzinfo=zone) - _EPOCH
    elif isinstance(time, datetime.date):
        duration = time - _EPOCH.date()
    else:
        duration = time
    microseconds = duration // datetime.timedelta(microseconds=1)
    return Fraction(microseconds, _PER_SECOND["us"])


def from_seconds(seconds: Iterable[Exact], clock: str = DATES) -> Array:
    """Seconds as NumPy times, in the coarsest exact unit, or else the finest that has the range."""
    exact_seconds = [Fraction(time) for time in seconds]
    units: dict[str, int | Fraction] = {"D": _DAYS_PER_SECOND, **_PER_SECOND}

    best_unit = "D"
    ticks: list[int] = []
    for unit, per_second in units.items():
        exact_ticks = [time * per_second for time in exact_seconds]
        if any(abs(count) >= _TOO_MANY_TICKS for count in exact_ticks):
            break
        best_unit = unit
        ticks = [round(count) for count in exact_ticks]
        if ticks == exact_ticks:
            break
    return np.array(ticks, np.int64).astype(f"{clock}[{best_unit}]")
