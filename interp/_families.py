"""The named bases. Each maps k, and any parameters, to the exact α_k, β_k and γ_k."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

Terms = tuple[Any, Any, Any]


class SquareRoot(NamedTuple):
    """An irrational term, which is worked out as far as each arithmetic needs."""

    square: Fraction

    def to_bits(self, bits: int) -> Fraction:
        """The root, to that many binary places."""
        return Fraction(math.isqrt(math.floor(self.square * 4**bits)), 2**bits)


class Family(NamedTuple):
    """A recurrence, with its class in `numpy.polynomial` and its parameters, if it has any."""

    terms: Callable[..., Terms]
    numpy_class: str | None = None
    parameters: tuple[str, ...] = ()
    requirement: str = ""
    allows: Callable[..., bool] = lambda: True


def _orthonormal_legendre(k: int) -> Terms:
    def link(j: int) -> SquareRoot:
        return SquareRoot(Fraction(j * j, 4 * j * j - 1))

    return link(k + 1), 0, link(k)


def _gegenbauer(k: int, lam: Fraction) -> Terms:
    return (k + 1) / (2 * (k + lam)), 0, (k + 2 * lam - 1) / (2 * (k + lam))


def _jacobi(k: int, a: Fraction, b: Fraction) -> Terms:
    s = 2 * k + a + b
    if k == 0:  # the general form is 0/0 when a + b is 0 or −1
        return 2 / (s + 2), (a - b) / (s + 2), 0
    return (
        2 * (k + 1) * (k + a + b + 1) / ((s + 1) * (s + 2)),
        (a * a - b * b) / (s * (s + 2)),
        2 * (k + a) * (k + b) / (s * (s + 1)),
    )


FAMILIES = {
    "chebyshev": Family(lambda k: (0.5 if k else 1, 0, 0.5), "Chebyshev"),
    "chebyshev2": Family(lambda k: (0.5, 0, 0.5)),
    "legendre": Family(
        lambda k: (Fraction(k + 1, 2 * k + 1), 0, Fraction(k, 2 * k + 1)), "Legendre"
    ),
    "legendre-orthonormal": Family(_orthonormal_legendre),
    "gegenbauer": Family(
        _gegenbauer, None, ("LAMBDA",), "LAMBDA > -1/2, and not 0", lambda lam: -0.5 < lam != 0
    ),
    "jacobi": Family(_jacobi, None, ("A", "B"), "A > -1 and B > -1", lambda a, b: min(a, b) > -1),
    "hermite": Family(lambda k: (0.5, 0, k), "Hermite"),
    "hermite-e": Family(lambda k: (1, 0, k), "HermiteE"),
    "laguerre": Family(lambda k: (-k - 1, -2 * k - 1, -k), "Laguerre"),
    "monomial": Family(lambda k: (1, 0, 0), "Polynomial"),
}
