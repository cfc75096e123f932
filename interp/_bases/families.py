"""The named bases. Each maps k, and any parameters, to the exact α_k, β_k and γ_k.

These define the polynomials by α_k·p_{k+1}(x) = (x + β_k)·p_k(x) − γ_k·p_{k−1}(x).
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from .._algorithms.arrays import Scalar

Step = tuple[Scalar, Scalar, Scalar]  # α_k, β_k and γ_k, for one k
Structure = tuple[Scalar, Scalar]  # B_k and m_k, for one k; `Family` defines them


class SquareRoot(NamedTuple):
    """An irrational coefficient, kept as its exact square until a precision is known."""

    square: Fraction

    def to_bits(self, bits: int) -> Fraction:
        """The root, truncated to `bits` binary places."""
        scale = 2**bits
        scaled_square = math.floor(self.square * scale**2)
        return Fraction(math.isqrt(scaled_square), scale)


class Family(NamedTuple):
    """A recurrence, with its class in `numpy.polynomial` and its parameters, if it has any.

    `structure` gives B_k and m_k in p_k = α_k/(k + 1)·p′_{k+1} + B_k·p′_k − m_k·γ_k·p′_{k−1}.
    """

    step: Callable[..., Step]
    structure: Callable[..., Structure] | None = None
    numpy_class: str | None = None
    parameters: tuple[str, ...] = ()  # their names, as messages give them
    requirement: str = ""  # what `allows` asks of the parameters, in words
    allows: Callable[..., bool] = lambda: True

    def structure_relation(self, k: int, *parameters: Fraction) -> Step:
        """The R_k, S_k and U_k with which `_algorithms/series/calculus.py` differentiates.

        They are R_k = (k + 1)/α_k, S_k = B_{k+1}·R_k and U_k = m_{k+2}·γ_{k+2}·R_k.
        """
        assert self.structure is not None
        alpha_k, _, _ = self.step(k, *parameters)
        _, _, gamma_k2 = self.step(k + 2, *parameters)
        b_k1, _ = self.structure(k + 1, *parameters)
        _, m_k2 = self.structure(k + 2, *parameters)

        if type(alpha_k) is SquareRoot:
            # R and U are formed from exact squares. The only such family is symmetric, so B is 0.
            r_squared = (k + 1) ** 2 / alpha_k.square
            u_squared = r_squared * gamma_k2.square * m_k2 * m_k2
            return SquareRoot(r_squared), 0, SquareRoot(u_squared)

        r = (k + 1) / Fraction(alpha_k)
        s = b_k1 * r
        u = m_k2 * Fraction(gamma_k2) * r
        return r, s, u


def _chebyshev(k: int) -> Step:
    alpha = 1 if k == 0 else 0.5  # T_1 is x·T_0, without the factor 2 of the later steps
    return alpha, 0, 0.5


def _legendre(k: int) -> Step:
    alpha = Fraction(k + 1, 2 * k + 1)
    gamma = Fraction(k, 2 * k + 1)
    return alpha, 0, gamma


def _orthonormal_legendre(k: int) -> Step:
    def off_diagonal(j: int) -> SquareRoot:
        """The entry j/√(4j² − 1) of the symmetric Jacobi matrix."""
        return SquareRoot(Fraction(j * j, 4 * j * j - 1))

    return off_diagonal(k + 1), 0, off_diagonal(k)


def _gegenbauer(k: int, lam: Fraction) -> Step:
    alpha = (k + 1) / (2 * (k + lam))
    gamma = (k + 2 * lam - 1) / (2 * (k + lam))
    return alpha, 0, gamma


def _jacobi(k: int, a: Fraction, b: Fraction) -> Step:
    s = 2 * k + a + b
    if k == 0:  # the general form is 0/0 when a + b is 0 or −1
        return 2 / (s + 2), (a - b) / (s + 2), 0

    alpha = 2 * (k + 1) * (k + a + b + 1) / ((s + 1) * (s + 2))
    beta = (a * a - b * b) / (s * (s + 2))
    gamma = 2 * (k + a) * (k + b) / (s * (s + 1))
    return alpha, beta, gamma


def _jacobi_structure(k: int, a: Scalar, b: Scalar) -> Structure:
    """B_k and m_k for Jacobi's polynomials, however they are normalised."""
    s = 2 * k + a + b
    b_k = Fraction(2 * (a - b)) / (s * (s + 2))
    if k <= 1:  # m_1 may be singular, but it multiplies p′_0 = 0
        return b_k, 0
    return b_k, 1 / Fraction(k + a + b)


def _gegenbauer_structure(k: int, lam: Scalar) -> Structure:
    """Gegenbauer's polynomials are multiples of Jacobi's with a = b = λ − 1/2."""
    exponent = lam - Fraction(1, 2)
    return _jacobi_structure(k, exponent, exponent)


def _legendre_structure(k: int) -> Structure:
    return _jacobi_structure(k, a=0, b=0)


def _appell_structure(k: int) -> Structure:
    """For the powers and Hermite's polynomials, p′_{k+1} is a multiple of p_k alone."""
    return 0, 0


FAMILIES = {
    "chebyshev": Family(
        step=_chebyshev,
        # T_k is a multiple of Jacobi's polynomial with a = b = −1/2, which is the limit λ → 0.
        structure=lambda k: _gegenbauer_structure(k, lam=0),
        numpy_class="Chebyshev",
    ),
    "chebyshev2": Family(
        step=lambda k: (0.5, 0, 0.5),
        structure=lambda k: _gegenbauer_structure(k, lam=1),
    ),
    "legendre": Family(
        step=_legendre,
        structure=_legendre_structure,
        numpy_class="Legendre",
    ),
    "legendre-orthonormal": Family(
        step=_orthonormal_legendre,
        structure=_legendre_structure,
    ),
    "gegenbauer": Family(
        step=_gegenbauer,
        structure=_gegenbauer_structure,
        parameters=("LAMBDA",),
        requirement="LAMBDA > -1/2, and not 0",
        allows=lambda lam: lam > -0.5 and lam != 0,
    ),
    "jacobi": Family(
        step=_jacobi,
        structure=_jacobi_structure,
        parameters=("A", "B"),
        requirement="A > -1 and B > -1",
        allows=lambda a, b: a > -1 and b > -1,
    ),
    "hermite": Family(
        step=lambda k: (0.5, 0, k),
        structure=_appell_structure,
        numpy_class="Hermite",
    ),
    "hermite-e": Family(
        step=lambda k: (1, 0, k),
        structure=_appell_structure,
        numpy_class="HermiteE",
    ),
    "laguerre": Family(
        step=lambda k: (-k - 1, -2 * k - 1, -k),
        structure=lambda k: (1, 0),
        numpy_class="Laguerre",
    ),
    "monomial": Family(
        step=lambda k: (1, 0, 0),
        structure=_appell_structure,
        numpy_class="Polynomial",
    ),
}
