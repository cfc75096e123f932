"""The tables of node families and right-hand sides.

Each formula is evaluated in mpmath at the current precision, bracketed as written. At 53 bits that
is binary64 arithmetic and gives the solvers' inputs; at a high precision it gives the exact ones.
"""

from collections.abc import Callable

import mpmath
from mpmath import mpf, pi

from .precision import GUARD_BITS, Number


def _cos(argument: Number) -> Number:
    """The correctly rounded cosine, which no platform's libm promises."""
    with mpmath.extraprec(GUARD_BITS):
        value = mpmath.cos(argument)
    return +value  # in mpmath, a unary plus rounds to the current precision


# Each function gives node i of n + 1, in ascending order. `+pi` is π at the current precision.
NODE_FAMILIES: dict[str, Callable[[int, int], Number]] = {
    "A1": lambda i, n: _cos((mpf(n - i) * +pi) / n),  # the extrema of T_n
    "A2": lambda i, n: _cos((mpf(n - i + 0.5) * +pi) / (n + 1)),  # the roots of T_{n+1}
    "A3": lambda i, n: -1 + mpf(2 * i) / n,  # equispaced on [−1, 1]
    "A4": lambda i, n: mpf(i) / n,  # equispaced on [0, 1]
}

# Each function gives the value at node i, from the node x and its random draw from [0, 1).
RIGHT_HAND_SIDES: dict[str, Callable[[int, Number, float], Number]] = {
    "F1": lambda i, x, draw: mpf((-1) ** i),
    "F2": lambda i, x, draw: mpf(1 if i == 0 else 0),
    "F3": lambda i, x, draw: 1 / (1 + 25 * (x * x)),  # Runge's function
    "random": lambda i, x, draw: mpf(2 * draw - 1),
}
DEFAULT_RHS = ("F1", "F2", "F3")
