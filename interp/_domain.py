"""The interval that is mapped to [−1, 1], where the bases live."""

import math
from fractions import Fraction
from typing import Any, TypeAlias

from ._engine.marks import Array, Scalar
from ._engine.running import run
from ._exact import Ratio, shown, to_fraction
from ._kernels import double_word
from ._numbers import DOUBLE, MULTI, DType, cast, exact, finite, given_real, in_range, nearest

Domain: TypeAlias = tuple[Scalar, Scalar]
WINDOW: Domain = (-1.0, 1.0)
# Two words map accurately while the domain's width is well inside their range.
_NARROWEST, _WIDEST = 1e-200, 1e200


class RoundedEnd(float):
    """The float that a caller is shown for a fraction. Given back in a domain, it is exact."""

    exact: Fraction


def for_callers(domain: Domain) -> Domain:
    """A domain whose ends NumPy's functions can take."""
    a, b = map(_rounded_end, domain)
    return a, b


def _rounded_end(end: Scalar) -> Scalar:
    if not isinstance(end, Fraction):
        return end
    rounded = RoundedEnd(end)
    rounded.exact = end
    return rounded


def as_domain(domain: Any) -> Domain:
    """Check a domain argument. None stands for [−1, 1]. Ends that floats would round stay exact."""
    if domain is None:
        return WINDOW
    if isinstance(domain, tuple | list):
        domain = tuple(end.exact if type(end) is RoundedEnd else end for end in domain)
    ends = given_real(domain, "domain")
    if ends.array.shape != (2,):
        raise ValueError(f"domain must be a pair (a, b), not {domain!r}")
    rounded = finite(ends, MULTI if ends.dtype is MULTI else DOUBLE)
    low, high = exact(ends, rounded).tolist()
    a, b = (
        near if type(near) is not float and to_fraction(near, "domain") == end else end
        for near, end in zip(rounded.tolist(), (low, high), strict=True)
    )
    if not low < high:
        raise ValueError(f"the domain {described((a, b))} is empty; it needs a < b")
    return WINDOW if (low, high) == WINDOW else (a, b)


def described(domain: Domain) -> str:
    """A domain as messages give it."""
    return f"({shown(domain[0])}, {shown(domain[1])})"


def centre_and_radius(domain: Domain) -> tuple[Fraction, Fraction]:
    """x = centre + radius·t."""
    a, b = (to_fraction(end, "domain") for end in domain)
    return (a + b) / 2, (b - a) / 2


def mapped(x: Array, domain: Domain) -> list[Ratio]:
    """Exact points of the domain, mapped without error."""
    ratios = [point.as_integer_ratio() for point in x.tolist()]
    if domain is WINDOW:
        return ratios
    (a, b), (c, d) = (
        (end if type(end) is float else to_fraction(end, "domain")).as_integer_ratio()
        for end in domain
    )
    slope, offset, width = 2 * b * d, a * d + b * c, b * c - a * d
    return [(p * slope - q * offset, q * width) for p, q in ratios]


def to_window(
    x: Array, domain: Domain, dtype: DType
) -> tuple[Array, tuple[Array, Array | None] | None]:
    """Exact points, mapped and then rounded.

    Floats are mapped in two words, which come second; there is no low word if nothing was mapped.
    """
    words: tuple[Array, Array | None] | None = None
    if x.dtype == DOUBLE and dtype is not MULTI:
        a, b = domain
        if domain is WINDOW:
            return x if dtype is DOUBLE else cast(x, dtype), (x, None)
        if type(a) is type(b) is float and _NARROWEST < b - a < _WIDEST and math.isfinite(a + b):
            words = run(double_word.to_window, x, a, b)
    if words is None:
        t = nearest(mapped(x, domain), dtype)
    else:
        t = words[0] if dtype is DOUBLE else cast(words[0], dtype)
    return in_range(t, "mapping the domain to [-1, 1] failed"), words
