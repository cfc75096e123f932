"""From cells to exact seconds: since 1970 for dates, and since midnight for times of day."""

import datetime
import re
from collections.abc import Mapping, Sequence
from fractions import Fraction

DATE_ORDERS = ("dmy", "mdy", "ymd")

_CLOCK = r"(?P<hour>\d\d?):(?P<minute>\d\d)(:(?P<second>\d\d)([.,](?P<rest>\d{1,18}))?)?"
_CLOCK += r" ?(?P<half>[AaPp][Mm])?"
_TIME = rf"([T ]{_CLOCK} ?(?P<zone>Z|UTC|[+-]\d\d(:?\d\d)?)?)?"
_YEAR_FIRST = r"\d{4}(-\d\d?(-\d\d?|$)|/\d\d?/\d\d?)"  # not 2023/4, which is a fraction
_ANY_ORDER = r"\d\d?(?P<gap>[-/.])\d\d?(?P=gap)\d\d(\d\d)?"
_DATE = re.compile(rf"(?P<date>{_YEAR_FIRST}|{_ANY_ORDER}){_TIME}")
_TIME_OF_DAY = re.compile(_CLOCK.replace(r"\d\d?", r"\d{1,7}"))  # or a duration
_YEAR = r"(1[89]|2[01])\d\d"
_LIKE_A_FRACTION = re.compile(rf"(1[0-2]|[1-9])/{_YEAR}|{_YEAR}/\d\d?")
_EPOCH = datetime.datetime(1970, 1, 1)
_PIVOT = 1969  # the first year that two digits can mean, as in POSIX


def with_unspaced_times(line: str) -> str:
    """A line without the spaces inside its times, which must not split them."""
    if ":" not in line:
        return line
    line = re.sub(rf"\b(\d{{4}}-\d\d-\d\d|{_ANY_ORDER}) (?=\d\d?:\d\d)", r"\1T", line)
    return re.sub(r"(?<=:\d\d) (?=([AaPp][Mm]|UTC)\b)", "", line)


def may_be_months(cells: Sequence[str]) -> bool:
    """Whether all of these fractions could be dates, such as 11/2023."""
    return all(map(_LIKE_A_FRACTION.fullmatch, cells))


def is_date(cell: str) -> bool:
    """Whether a cell is written as a date, with or without a time."""
    return _DATE.fullmatch(cell) is not None


def is_time(cell: str) -> bool:
    """Whether a cell is written as a date or as a time of day."""
    return is_date(cell) or _TIME_OF_DAY.fullmatch(cell) is not None


def _day(date: re.Match[str], order: str | None) -> tuple[int, int, int]:
    """A date's year, month and day, which may be impossible ones."""
    numbers = [*re.split("[-/.]", date["date"]), "1"]
    y, m, d = (numbers[(order if date["gap"] and order else "ymd").index(part)] for part in "ymd")
    return int(y) if len(y) > 2 else _PIVOT + (int(y) - _PIVOT) % 100, int(m), int(d)


def date_order(cells: Mapping[str, str], order: str | None = None) -> tuple[str | None, str]:
    """The order of dates such as 13/02/24, unless it is given, and a note. Keys name the lines."""
    found = {at: m for at, cell in cells.items() if (m := _DATE.fullmatch(cell)) and m["gap"]}
    if not found:
        return None, ""
    # Years rarely come first, so ymd is tried only if the last number varies more than the first.
    firsts, _, lasts = zip(*(re.split("[-/.]", m["date"]) for m in found.values()), strict=True)
    orders = [order] if order else DATE_ORDERS[: 2 + (len(set(lasts)) > len(set(firsts)))]
    for at, date in found.items():
        orders = [o for o in orders if (day := _day(date, o))[1] <= 12 and day[2] <= 31]
        if not orders:
            how = f"as {order}" if order else "in any order that fits all dates"
            raise ValueError(f"{at}: {date[0]!r} is not a possible date {how}; write YYYY-MM-DD")
    if len(orders) > 1:
        at, options = next(iter(found)), " or ".join(f"--date-order {o}" for o in orders)
        raise ValueError(f"{at}: {cells[at]!r} is ambiguous; write YYYY-MM-DD, or pass {options}")
    note = f"the dates were read as {orders[0]} (--date-order chooses)"
    if min(map(len, lasts)) < 4:
        note += f", and two-digit years as {_PIVOT} to {_PIVOT + 99}"
    return orders[0], note


def to_seconds(cell: str, order: str | None, like: str) -> Fraction:
    """A cell's seconds. It must be of the same kind as the cell `like`. No zone means UTC."""
    first = _DATE.fullmatch(like)
    parts = (_DATE if first else _TIME_OF_DAY).fullmatch(cell)
    if parts is None:
        kind = "date" if first else "time of day"
        raise ValueError(f"{cell[:40]!r} is not a {kind}" if cell else "the value is missing")
    hour, minute, second = (int(parts[name] or 0) for name in ("hour", "minute", "second"))
    if parts["half"] and 1 <= hour <= 12:
        hour = hour % 12 + 12 * (parts["half"].upper() == "PM")
    is_other_half = parts["half"] and hour // 12 != (parts["half"].upper() == "PM")
    if is_other_half or max(minute, second) > 59 or (first and (hour, minute, second) > (24, 0, 0)):
        raise ValueError(f"{cell!r} is not a possible time")
    seconds = 3600 * hour + 60 * minute + second + Fraction(f"0.{parts['rest'] or 0}")
    if first is None:
        return seconds
    if bool(parts["zone"]) != bool(first["zone"]):
        raise ValueError(f"only one of {like!r} and {cell!r} has a time zone")
    try:
        seconds += (datetime.datetime(*_day(parts, order)) - _EPOCH).days * 86400
    except ValueError:
        raise ValueError(f"{cell!r} is not a possible date") from None
    zone = re.sub("[ZUTC:]", "", parts["zone"] or "")
    hours, minutes = int(zone[1:3] or 0), int(zone[3:] or 0)
    if hours > 23 or minutes > 59:
        raise ValueError(f"{cell!r} has no possible time zone")
    offset = 3600 * hours + 60 * minutes
    return seconds + offset if zone.startswith("-") else seconds - offset
