"""The problem of Table 22.3 in N. J. Higham, Accuracy and Stability of Numerical Algorithms (2002).

docs/reproduction.md has the command. For even n, the values (−1)^i are those of F1.
"""

import math
from collections.abc import Sized

import mpmath


def cosines(n: int) -> list[float]:
    """The correctly rounded cosine of each float i·(π/n)."""
    angles = [i * (math.pi / n) for i in range(n + 1)]
    with mpmath.workprec(200):
        return [float(mpmath.cos(angle)) for angle in angles]


def descending(x: Sized) -> range:
    """An ordering: from the largest node down."""
    return range(len(x) - 1, -1, -1)
