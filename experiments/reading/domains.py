"""The interval that a user asks to have mapped to [−1, 1]."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import interp
from interp._for_harness import (
    AUTO,
    DATES,
    WINDOW,
    Exact,
    read_real,
    span,
    to_exact,
    to_fraction,
    written,
)

from . import dates
from .cells import to_exact_number
from .points import Points

Interval: TypeAlias = tuple[Exact, Exact]


def domain_for(points: Points, words: Sequence[Any] | None) -> Interval:
    """The interval that `--domain` asks for. The default is [−1, 1] or, for dates, their span."""
    if not words and not points.has_dates:
        return WINDOW[:2]
    if not words or str(words[0]).lower() == AUTO:
        if len(set(points.x)) < 2:
            raise ValueError(f"the domain {AUTO} needs two distinct nodes or more{points.x_advice}")
        return span(points.x)
    try:
        a, b = (_end(word, points.has_dates) for word in words)
    except (TypeError, ValueError):
        kind = "ISO dates" if points.has_dates else "finite numbers"
        raise ValueError(
            f"--domain takes two {kind} or {AUTO}, not {' '.join(map(str, words))}"
        ) from None
    if not a < b:
        raise ValueError(f"the domain {described((a, b), points)} is empty; it needs A < B")
    return a, b


def from_arrays(data: Iterable[object], domain: object) -> tuple[Points, object]:
    """Points from arrays (x, f), and their domain. As in the library, times default to "auto"."""
    parts = [read_real(part, "the data", times=not i) for i, part in enumerate(data)]
    if [part.array.ndim for part in parts] != [1, 1]:
        raise ValueError("data must be a file, or a pair of vectors (x, f)")
    x, f = (part.exact(part.arithmetic.wide).tolist() for part in parts)
    points = Points("x", x, {"f": f}, "", parts[0].clock == DATES)
    return points, AUTO if domain is None and parts[0].clock else domain


def _end(word: Any, is_date: bool) -> Exact:
    if isinstance(word, int | float | Fraction):
        return to_exact(to_fraction(word, "an end"))
    text = str(word)
    if is_date != dates.is_date(text):
        raise ValueError(text)
    if dates.is_time(text):
        return to_exact(dates.to_seconds(text, dates.date_order({"--domain": text})[0], text))
    return to_exact_number(text.strip().replace("_", "").replace(",", "?"), ".")


def in_window(series: interp.Series, x: Sequence[Exact]) -> tuple[interp.Series, Any]:
    """The series and x, mapped to [−1, 1], where floats can separate nodes such as timestamps."""
    t = interp.Series([0, 1], domain=series.domain)
    return interp.Series(series.coef, basis=series.basis), t(x)


def described(domain: Interval, points: Points) -> str:
    """An interval as the user would write it."""
    return f"[{', '.join(written(end, points.has_dates) for end in domain)}]"
