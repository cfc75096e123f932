"""The interval that a user asks to have mapped to [−1, 1]."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TypeAlias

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

from ..problems.precision import Array
from . import dates
from .cells import to_exact_number
from .points import Points

Interval: TypeAlias = tuple[Exact, Exact]

UNIT_INTERVAL: Interval = WINDOW[:2]


def domain_for(points: Points, words: Sequence[object] | None) -> Interval:
    """The interval that `--domain` asks for. The default is [−1, 1] or, for dates, their span."""
    if not words:
        return _span_of_nodes(points) if points.has_dates else UNIT_INTERVAL
    if str(words[0]).lower() == AUTO:
        return _span_of_nodes(points)

    try:
        a, b = (_end(word, is_date=points.has_dates) for word in words)
    except (TypeError, ValueError):
        kind = "ISO dates" if points.has_dates else "finite numbers"
        given = " ".join(map(str, words))
        raise ValueError(f"--domain takes two {kind} or {AUTO}, not {given}") from None
    if not a < b:
        raise ValueError(f"the domain {described((a, b), points)} is empty; it needs A < B")
    return a, b


def _span_of_nodes(points: Points) -> Interval:
    if len(set(points.x)) < 2:
        raise ValueError(f"the domain {AUTO} needs two distinct nodes or more{points.x_advice}")
    return span(points.x)


def _end(word: object, *, is_date: bool) -> Exact:
    """One end of a domain, from a number or from text. `is_date` says what the nodes are."""
    if isinstance(word, int | float | Fraction):
        return to_exact(to_fraction(word, "an end"))

    text = str(word)
    if is_date != dates.is_date(text):
        raise ValueError(text)
    if dates.is_time(text):
        order, _ = dates.date_order({"--domain": text})
        return to_exact(dates.to_seconds(text, order, like=text))

    # A comma could be a decimal mark or could group thousands.
    if "," in text:
        raise ValueError(text)
    return to_exact_number(text.strip().replace("_", ""), mark=".")


def from_arrays(data: Iterable[object], domain: object) -> tuple[Points, object]:
    """Points from arrays (x, f), and their domain. As in the library, times default to "auto"."""
    # Only the first array, that of the nodes, may hold times.
    parts = [read_real(part, "the data", times=(i == 0)) for i, part in enumerate(data)]
    if [part.array.ndim for part in parts] != [1, 1]:
        raise ValueError("data must be a file, or a pair of vectors (x, f)")

    nodes, values = parts
    x = nodes.exact(nodes.arithmetic.wide).tolist()
    f = values.exact(values.arithmetic.wide).tolist()
    points = Points(x_name="x", x=x, columns={"f": f}, account="", has_dates=nodes.clock == DATES)
    if domain is None and nodes.clock:
        return points, AUTO
    return points, domain


def in_window(series: interp.Series, x: Sequence[Exact]) -> tuple[interp.Series, Array]:
    """The series and x, mapped to [−1, 1], where floats can separate nodes such as timestamps."""
    to_window = interp.Series([0, 1], domain=series.domain)
    return interp.Series(series.coef, basis=series.basis), to_window(x)


def described(domain: Interval, points: Points) -> str:
    """An interval as the user would write it."""
    a, b = (written(end, is_time=points.has_dates) for end in domain)
    return f"[{a}, {b}]"
