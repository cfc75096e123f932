"""From cells to exact seconds: since 1970 for dates, and since midnight for times of day."""

import datetime
import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

DATE_ORDERS = ("dmy", "mdy", "ymd")

# The parts of the patterns below, all in verbose form.
_AFTER_THE_HOUR = r"""
    : (?P<minute> \d\d)
    (: (?P<second> \d\d) ([.,] (?P<decimals> \d{1,18}))? )?
    [ ]? (?P<half> [AaPp][Mm])?
"""
_ZONE = r"Z | UTC | [+-]\d\d (:?\d\d)?"
_YEAR_FIRST = r"""
    \d{4} ( -\d\d? (-\d\d? | $)    # 2023-04-01 or 2023-04
          | /\d\d? /\d\d?          # 2023/4/1, but not 2023/4, which is a fraction
          )
"""
# 13/02/24 or 1.2.2024. Only a date of this form has the group `separator`.
_ANY_ORDER = r"\d\d? (?P<separator> [-/.]) \d\d? (?P=separator) \d\d(\d\d)?"
_RECENT_YEAR = r"(1[89] | 2[01]) \d\d"

_DATE = re.compile(
    rf"""
    (?P<date> {_YEAR_FIRST} | {_ANY_ORDER})
    ( [T ] (?P<hour> \d\d?) {_AFTER_THE_HOUR} [ ]? (?P<zone> {_ZONE})? )?
    """,
    re.VERBOSE,
)
# 9:30 pm, or a duration such as 100:00:00.
_TIME_OF_DAY = re.compile(rf"(?P<hour> \d{{1,7}}) {_AFTER_THE_HOUR}", re.VERBOSE)
# 11/2023 or 2023/11
_MONTH_LIKE_A_FRACTION = re.compile(
    rf"(1[0-2] | [1-9]) / {_RECENT_YEAR} | {_RECENT_YEAR} / \d\d?", re.VERBOSE
)
# The date and the space in "2024-02-13 09:30".
_DATE_BEFORE_TIME = re.compile(
    rf"\b (?P<date> \d{{4}}-\d\d-\d\d | {_ANY_ORDER}) [ ] (?= \d\d?:\d\d)", re.VERBOSE
)
# The space in "9:30 pm" or "09:30 UTC".
_SPACE_AFTER_TIME = re.compile(r"(?<=:\d\d) (?=([AaPp][Mm]|UTC)\b)")
_SEPARATOR = re.compile("[-/.]")

_EPOCH = datetime.datetime(1970, 1, 1)
_PIVOT = 1969  # the first year that two digits can mean, as in POSIX
SECONDS_PER_DAY = 86400


class _Day(NamedTuple):
    """A date as it is written, which may be an impossible one."""

    year: int
    month: int
    day: int


def with_unspaced_times(line: str) -> str:
    """A line without the spaces inside its times, which must not split them."""
    if ":" not in line:
        return line
    line = _DATE_BEFORE_TIME.sub(r"\g<date>T", line)
    return _SPACE_AFTER_TIME.sub("", line)


def may_be_months(cells: Sequence[str]) -> bool:
    """Whether all of these fractions could be dates, such as 11/2023."""
    return all(map(_MONTH_LIKE_A_FRACTION.fullmatch, cells))


def is_date(cell: str) -> bool:
    """Whether a cell is written as a date, with or without a time."""
    return _DATE.fullmatch(cell) is not None


def is_time(cell: str) -> bool:
    """Whether a cell is written as a date or as a time of day."""
    return is_date(cell) or _TIME_OF_DAY.fullmatch(cell) is not None


def _day(date: re.Match[str], order: str | None) -> _Day:
    """Read a date's numbers in the given order, unless its form shows that the year is first."""
    if not (order and date["separator"]):
        order = "ymd"

    numbers = _SEPARATOR.split(date["date"])
    if len(numbers) == 2:
        numbers.append("1")  # a month stands for its first day
    fields = dict(zip(order, numbers, strict=True))

    year = int(fields["y"])
    if len(fields["y"]) <= 2:
        # This is the first year from the pivot on that ends in these digits.
        year = _PIVOT + (year - _PIVOT) % 100
    return _Day(year, month=int(fields["m"]), day=int(fields["d"]))


def _is_possible(date: re.Match[str], order: str) -> bool:
    day = _day(date, order)
    return day.month <= 12 and day.day <= 31


def date_order(cells: Mapping[str, str], order: str | None = None) -> tuple[str | None, str]:
    """The order of dates such as 13/02/24, unless it is given, and a note. Keys name the lines."""
    dates = {}
    for place, cell in cells.items():
        date = _DATE.fullmatch(cell)
        if date and date["separator"]:
            dates[place] = date
    if not dates:
        return None, ""

    triples = [_SEPARATOR.split(date["date"]) for date in dates.values()]
    first_numbers = {triple[0] for triple in triples}
    last_numbers = {triple[-1] for triple in triples}
    if order:
        orders = [order]
    else:
        orders = ["dmy", "mdy"]
        # Years rarely come first, so ymd is tried only if the last number varies more.
        if len(last_numbers) > len(first_numbers):
            orders.append("ymd")

    for place, date in dates.items():
        orders = [candidate for candidate in orders if _is_possible(date, candidate)]
        if not orders:
            how = f"as {order}" if order else "in any order that fits all dates"
            raise ValueError(f"{place}: {date[0]!r} is not a possible date {how}; write YYYY-MM-DD")

    if len(orders) > 1:
        place = next(iter(dates))
        options = " or ".join(f"--date-order {candidate}" for candidate in orders)
        raise ValueError(
            f"{place}: {cells[place]!r} is ambiguous; write YYYY-MM-DD, or pass {options}"
        )

    note = f"the dates were read as {orders[0]} (--date-order chooses)"
    if any(len(number) < 4 for number in last_numbers):
        note += f", and two-digit years as {_PIVOT} to {_PIVOT + 99}"
    return orders[0], note


def to_seconds(cell: str, order: str | None, like: str) -> Fraction:
    """A cell's seconds. It must be of the same kind as the cell `like`. No zone means UTC."""
    if not cell:
        raise ValueError("the value is missing")

    model = _DATE.fullmatch(like)
    if model is None:
        time = _TIME_OF_DAY.fullmatch(cell)
        if time is None:
            raise ValueError(f"{cell[:40]!r} is not a time of day")
        return _seconds_since_midnight(time, is_within_a_day=False)

    date = _DATE.fullmatch(cell)
    if date is None:
        raise ValueError(f"{cell[:40]!r} is not a date")
    seconds = _seconds_since_midnight(date, is_within_a_day=True)
    if bool(date["zone"]) != bool(model["zone"]):
        raise ValueError(f"only one of {like!r} and {cell!r} has a time zone")

    day = _day(date, order)
    try:
        midnight = datetime.datetime(day.year, day.month, day.day)
    except ValueError:
        raise ValueError(f"{cell!r} is not a possible date") from None
    days = (midnight - _EPOCH).days
    return days * SECONDS_PER_DAY + seconds - _seconds_ahead_of_utc(date)


def _seconds_since_midnight(time: re.Match[str], *, is_within_a_day: bool) -> Fraction:
    """The time of a matched cell. A duration may pass 24 hours, but a date's time may not."""
    hour = int(time["hour"] or "0")
    minute = int(time["minute"] or "0")
    second = int(time["second"] or "0")
    is_possible = minute <= 59 and second <= 59

    if time["half"]:
        start_of_half = 12 if time["half"].upper() == "PM" else 0
        if 1 <= hour <= 12:
            hour = start_of_half + hour % 12
        # 13:00 pm is redundant, but 13:00 am contradicts itself.
        if not start_of_half <= hour < start_of_half + 12:
            is_possible = False

    whole_seconds = 3600 * hour + 60 * minute + second
    if not is_possible or (is_within_a_day and whole_seconds > SECONDS_PER_DAY):
        raise ValueError(f"{time[0]!r} is not a possible time")

    decimals = time["decimals"] or "0"
    return whole_seconds + Fraction(f"0.{decimals}")


def _seconds_ahead_of_utc(date: re.Match[str]) -> int:
    zone = date["zone"]
    if zone in (None, "Z", "UTC"):
        return 0

    digits = zone[1:].replace(":", "")
    hours = int(digits[:2])
    minutes = int(digits[2:] or "0")
    if hours > 23 or minutes > 59:
        raise ValueError(f"{date[0]!r} has no possible time zone")
    offset = 3600 * hours + 60 * minutes
    return -offset if zone.startswith("-") else offset
