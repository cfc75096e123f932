"""The domain: the interval that is mapped to [−1, 1], where the bases live."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np

from .._algorithms.arrays import Array, Scalar
from .._algorithms.words.window import to_window
from .._domain import RoundedEnd
from .arithmetic import DOUBLE, MULTI, Arithmetic, require_finite
from .inputs import Given, read_float, read_real
from .rationals import Exact, Ratio, as_int64, shown, to_exact, to_fraction, to_ratio
from .rungs import TWO_WORDS, in_two_words
from .times import DATES, DURATIONS, TIME_KINDS, from_seconds, to_ticks

# Mapped points in double-double, as (high, low). `low` is None if the domain is [−1, 1] itself.
Words: TypeAlias = tuple[Array, Array | None]
# The widths of a domain for which double-double maps points without underflow or overflow.
_NARROWEST, _WIDEST = 1e-200, 1e200
_FARTHEST = 2**45  # double-double holds the ends well enough within this many widths of zero
AUTO = "auto"
_HOLDS = {"": "numbers", DATES: "times", DURATIONS: "durations"}


class Domain(NamedTuple):
    """An interval with exact ends. If `clock` is `DATES` or `DURATIONS`, the ends are seconds."""

    a: Scalar
    b: Scalar
    clock: str = ""

    @classmethod
    def spanning(cls, x: Array, clock: str = "") -> "Domain":
        """The domain [min x, max x] of exact nodes x, or [x − 1, x + 1] if they are all equal."""
        a, b = to_exact(x.min()), to_exact(x.max())
        if a == b:
            a, b = to_exact(Fraction(a) - 1), to_exact(Fraction(a) + 1)

        domain = cls(a, b, clock)
        return WINDOW if domain == WINDOW else domain

    @property
    def kind(self) -> str:
        """What the domain holds, for messages: numbers, times or durations."""
        return _HOLDS[self.clock]

    def __str__(self) -> str:
        return f"({self.written(self.a)}, {self.written(self.b)})"

    def written(self, point: Scalar) -> str:
        """A point as messages give it."""
        if not self.clock:
            return shown(point)
        (time,) = from_seconds([point], self.clock)
        return str(time)

    def for_callers(self) -> tuple[Scalar, Scalar]:
        """The ends in types that NumPy's functions take."""
        if not self.clock:
            return _rounded_end(self.a), _rounded_end(self.b)
        start, end = from_seconds([self.a, self.b], self.clock)
        return start, end

    def for_pickles(self) -> tuple[Scalar, Scalar]:
        """The exact ends, in types from outside this library, so that pickles stay readable."""
        if self.clock:
            return self.for_callers()
        return self.a, self.b

    def centre_and_radius(self) -> tuple[Fraction, Fraction]:
        """The exact centre and radius of the map x = centre + radius·t from [−1, 1]."""
        a, b = to_fraction(self.a, "domain"), to_fraction(self.b, "domain")
        return (a + b) / 2, (b - a) / 2

    def mapped(self, x: Iterable[Scalar]) -> list[Ratio]:
        """Exact points, mapped to [−1, 1] without error."""
        a_numerator, a_denominator = to_ratio(self.a)
        b_numerator, b_denominator = to_ratio(self.b)

        # The map is t = (2x − (a + b))/(b − a). Multiplied above and below by the denominators of
        # the ends, it is t = (slope·x − offset)/width, with integer coefficients.
        scaled_a = a_numerator * b_denominator
        scaled_b = b_numerator * a_denominator
        slope = 2 * a_denominator * b_denominator
        offset = scaled_a + scaled_b
        width = scaled_b - scaled_a
        return [(p * slope - q * offset, q * width) for p, q in map(to_ratio, x)]

    def to_window(self, x: Array, arithmetic: Arithmetic) -> tuple[Array, Words | None]:
        """Map exact points to [−1, 1]. Return them rounded, and as `Words` if those were formed."""
        is_in_floats = not x.dtype.hasobject and arithmetic is not MULTI
        if is_in_floats and self is WINDOW:
            t = x if arithmetic is DOUBLE else arithmetic.cast(x)
            return t, (x, None)

        words: Words | None
        ends_are_floats = type(self.a) is float and type(self.b) is float
        if is_in_floats and ends_are_floats and _NARROWEST < self.b - self.a < _WIDEST:
            ends = TWO_WORDS.track(np.array((self.a, self.b)))
            high, low = to_window(x, np.zeros(len(x)), ends)
            t = arithmetic.cast(high)
            words = high, low
        else:
            t = arithmetic.nearest(self.mapped(x.tolist()))
            words = None
        return require_finite(t, "mapping the domain to [-1, 1] failed"), words

    def place(self, points: Given, arithmetic: Arithmetic) -> Array:
        """A caller's points, checked, flattened and mapped to [−1, 1] for evaluation."""
        self.admit(points)

        if points.array.dtype.kind in TIME_KINDS and arithmetic is DOUBLE:
            # Fractions of seconds would be slow, so times are mapped in ticks, in double-double.
            ticks, per_second = to_ticks(points.array.ravel())
            a, b = Fraction(self.a) * per_second, Fraction(self.b) * per_second
            distance_from_zero = max(-a, b)
            if distance_from_zero < _FARTHEST * (b - a):
                high, low = in_two_words(ticks)
                ends = TWO_WORDS.track(np.array((a, b)))
                t, _ = to_window(high, low, ends)
                return t

        t, _ = self.to_window(points.exact(arithmetic), arithmetic)
        return t

    def admit(self, points: Given) -> Given:
        """Return the points, or raise if their kind (numbers, times) is not the domain's."""
        if points.clock != self.clock and points.array.size:
            raise TypeError(
                f"{points.name} holds {_HOLDS[points.clock]}, "
                f"but the domain {self} is one of {self.kind}"
            )
        return points


# A domain that equals [−1, 1] is replaced by this object, so that `is WINDOW` can skip the map.
WINDOW = Domain(-1.0, 1.0)


def read_domain(domain: object, nodes: Given | None = None) -> Domain:
    """Read a domain argument. If nodes are given, check that their kind is the domain's.

    None stands for [−1, 1] if the nodes are numbers, and for the nodes' span if they are times.
    """
    nodes_are_times = nodes is not None and nodes.clock != ""
    if domain is None and not nodes_are_times:
        return WINDOW

    asks_for_span = domain is None or is_auto(domain)
    if asks_for_span and nodes is not None and nodes.array.size:
        return _span_of(nodes)

    result = WINDOW if domain is None else _read_pair(domain)
    if nodes is not None:
        result.admit(nodes)
    return result


def is_auto(domain: object) -> bool:
    """Whether a domain argument asks for the nodes' span."""
    return isinstance(domain, str) and domain.lower() == AUTO


def _span_of(nodes: Given) -> Domain:
    """The domain from the least node to the greatest."""
    x = nodes.array
    if x.dtype.kind in TIME_KINDS or as_int64(x) is not None:
        # The exact values of times and large integers are slow to form, and only two are needed.
        extremes = np.array([x.min(), x.max()], x.dtype)
        nodes = nodes._replace(array=extremes)
    return Domain.spanning(nodes.exact(nodes.arithmetic.wide), nodes.clock)


def _read_pair(domain: object) -> Domain:
    """Read a domain argument that should be a pair (a, b) of numbers or times, with a < b."""
    if isinstance(domain, str):
        if is_auto(domain):
            raise ValueError(f"the domain {domain!r} needs nodes to span")
        raise ValueError(f'the domain {domain!r} is neither a pair (a, b) nor "{AUTO}"')

    if isinstance(domain, tuple | list):
        of_floats = _read_two_floats(domain)
        if of_floats is not None:
            return of_floats
        domain = tuple(end.exact if type(end) is RoundedEnd else end for end in domain)

    ends = read_real(domain, "domain", times=True)
    if ends.array.shape != (2,):
        raise ValueError(f"domain must be a pair (a, b), not {domain!r}")

    arithmetic = ends.arithmetic.wide
    rounded = ends.rounded(arithmetic)
    rounded_a, rounded_b = rounded.tolist()
    a, b = ends.exact(arithmetic, rounded).tolist()
    result = Domain(_end_to_keep(a, rounded_a), _end_to_keep(b, rounded_b), ends.clock)

    if a >= b:
        raise ValueError(f"the domain {result} is empty; it needs a < b")
    if Domain(a, b, ends.clock) == WINDOW:
        return WINDOW
    return result


def _read_two_floats(ends: Sequence[object]) -> Domain | None:
    """The domain between two plain, ascending numbers; None for anything else.

    This is a fast path: `read_real` would slow a small solve.
    """
    if len(ends) != 2:
        return None
    first, last = read_float(ends[0]), read_float(ends[1])
    if first is None or last is None:
        return None

    a, _ = first
    b, _ = last
    if a >= b:
        return None
    if a == WINDOW.a and b == WINDOW.b:
        return WINDOW
    return Domain(a, b)


def _end_to_keep(exact: Exact, rounded: Scalar) -> Scalar:
    """An end's exact value. It stays an mpmath number if it can, so the caller gets that back."""
    is_mpmath = type(rounded) is not float
    if is_mpmath and to_fraction(rounded, "domain") == exact:
        return rounded
    return exact


def _rounded_end(end: Scalar) -> Scalar:
    """Turn a `Fraction` into a float that remembers its exact value; leave other types alone."""
    if not isinstance(end, Fraction):
        return end
    rounded = RoundedEnd(end)
    rounded.exact = end
    return rounded
