"""Nodes, values, an ordering and a basis of your own. From the project's folder:

interp case examples/my_problem.py:gauss_legendre examples/my_problem.py:bump --basis legendre
"""

from fractions import Fraction

import mpmath
import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.typing import NDArray

import interp


def gauss_legendre(n: int) -> list[mpmath.mpf]:
    """The n + 1 roots of P_{n+1}, to mpmath's current precision, by Newton's method."""
    rough_roots, _ = leggauss(n + 1)

    # The extra bits let the solvers get correctly rounded nodes.
    with mpmath.extraprec(30):
        x = np.array([mpmath.mpf(root) for root in rough_roots])
        # Each step doubles the correct bits, of which NumPy gives over 32.
        steps = (mpmath.mp.prec // 32).bit_length()
        for _ in range(steps):
            x -= newton_correction(n + 1, x)
    return list(x)


def newton_correction(degree: int, x: NDArray[np.object_]) -> NDArray[np.object_]:
    """P(x)/P'(x), for the Legendre polynomial P of this degree."""
    previous = np.zeros_like(x)
    current = np.ones_like(x)
    for k in range(degree):
        following = ((2 * k + 1) * x * current - k * previous) / (k + 1)
        previous, current = current, following

    # The derivative comes from (x² − 1)·P_m'(x) = m·(x·P_m(x) − P_{m−1}(x)).
    scaled_derivative = degree * (x * current - previous)
    correction: NDArray[np.object_] = current * (x * x - 1) / scaled_derivative
    return correction


def bump(x: mpmath.mpf) -> mpmath.mpf:
    """The value at one node."""
    return mpmath.exp(-8 * x * x) * mpmath.cos(5 * x + 1)


def leftmost_last(x: NDArray[np.floating]) -> NDArray[np.intp]:
    """An ordering: the places of the ascending nodes `x`, in the order in which to take them."""
    order = interp.order(x)
    leftmost = 0
    others = order[order != leftmost]
    return np.append(others, leftmost)


# A basis: Legendre's polynomials for [0, 1].
shifted = interp.Basis.from_recurrence(
    alpha=lambda k: Fraction(k + 1, 4 * k + 2),
    beta=Fraction(-1, 2),
    gamma=lambda k: Fraction(k, 4 * k + 2),
)
