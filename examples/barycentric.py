"""The usual rival: barycentric interpolation to Chebyshev points, and then a cosine sum.

Try `interp case A3 F1 --solver examples/barycentric.py:barycentric --explain`.
"""

import mpmath
import numpy as np
from numpy.typing import DTypeLike, NDArray

Vector = NDArray[np.float64]


def barycentric(x: Vector, f: Vector) -> Vector:
    """The Chebyshev coefficients, in O(n²)."""
    count = len(x)
    cosines = chebyshev_table(count, x.dtype)
    t = cosines[:, 1]  # the Chebyshev points, since T_1(t) = t

    # The barycentric weights are w_j = 1/∏(x_j − x_i), over i ≠ j. Adding the identity puts a
    # factor of 1 in place of x_j − x_j.
    identity = np.eye(count, dtype=bool)
    w = 1 / np.prod(x - x[:, None] + identity, axis=0)

    # terms[i, j] is w_i/(t_j − x_i). Where t_j is a node, adding 1 avoids a division by zero, and
    # that column is then replaced by one that picks out the node's value.
    is_node = t == x[:, None]
    terms = w[:, None] / (t - x[:, None] + is_node)
    terms = np.where(is_node.any(axis=0), is_node, terms)

    # The barycentric formula gives the interpolant's values at the Chebyshev points.
    numerator = np.sum(terms * f[:, None], axis=0)
    values = numerator / np.sum(terms, axis=0)

    # The T_k are orthogonal on those points, so each coefficient is a cosine sum.
    c: Vector = np.sum(cosines[:, :count] * values[:, None], axis=0) * 2 / count
    c[0] /= 2
    return c


def chebyshev_table(count: int, dtype: DTypeLike) -> Vector:
    """The matrix whose entry [j, k] is T_k at the j-th root of T_count, for k up to count."""
    # That entry is cos(m·π/(2·count)) with m = (2j + 1)·k. The cosine repeats after 4·count steps.
    period = 4 * count
    cosines = [mpmath.cospi(mpmath.fdiv(m, 2 * count)) for m in range(period)]

    odd_numbers = np.arange(1, 2 * count, 2)
    degrees = np.arange(count + 1)
    m = np.outer(odd_numbers, degrees) % period
    return np.array(cosines, dtype)[m]
