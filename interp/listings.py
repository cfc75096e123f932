"""The paper's five algorithms, each to be read from top to bottom with the paper in hand.

The symbols, and the numbers of equations and lines, are those of P. Gonnet, arXiv:1003.4628. The
basis has p_0 = 1 and p_{−1} = 0, and follows equation (2):

    α_k·p_{k+1}(x) = (x + β_k)·p_k(x) − γ_k·p_{k−1}(x).

The listings take any type of number: floats, mpmath's, fractions. They round exactly as the
library's methods do, and so give the paper's tables; every bracket matters for that. They leave
out what the library adds: checks, the ordering of the nodes (`interp.order`), many right-hand
sides, error tracking, and the rescaling that keeps large n in range.

An mpmath number on the left of an operator is slow if an array is on the right, because mpmath
first tries to convert the whole array. So the number goes on the right, or NumPy's function for
the operator is called, such as `np.multiply`.

To try a variant, copy this file to variant.py, edit it, and run

    interp case A3 F1 --solver variant.py:direct

With `--explain`, that command splits the error among the lines. It blames whole lines, and counts a
helper's work for the line that calls it, so give each computation a line of its own.
"""

import math
from collections.abc import Sequence
from functools import reduce
from operator import add
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

if __name__ == "interp.listings":
    from interp._basis import Basis
    from interp._recurrence import recurrence
else:
    # A copy of this file uses supported names only, and so keeps working with later releases.
    from interp import Basis
    from interp.listings import recurrence

__all__ = ["bph", "direct", "downdate", "ge", "incr", "recurrence"]

Number: TypeAlias = Any  # whatever has +, −, × and ÷; Python has no one type for all such numbers
Array: TypeAlias = NDArray[Number]
Vector: TypeAlias = ArrayLike | Sequence[Number]


def ge(x: Vector, f: Vector, basis: str | Basis = "chebyshev") -> Array:
    """GE: solve Pc = f, equation (6), by Gaussian elimination with partial pivoting, in O(n³).

    Parameters
    ----------
    x, f : array_like, shape (n + 1,)
        The distinct nodes, and the values there.
    basis : str or Basis
        The polynomials p_k.

    Returns
    -------
    ndarray, shape (n + 1,)
        The interpolant's coefficients c, from degree 0 up.

    Examples
    --------
    >>> ge([-1, 1, 0], [3, 5, 2])
    array([3., 1., 1.])
    """
    x, f = of_one_type(x, f)
    n = len(x) - 1
    alpha, beta, gamma = recurrence(basis, n, x)

    # Misprint: equation (1) has p_k(x) for p_k(x_i).
    P = basis_values(x, alpha, beta, gamma).T  # equation (5)

    # Overwrite P with its factors: L below the diagonal, and U on and above it.
    for k in range(n):
        pivot = k + int(np.argmax(abs(P[k:, k])))
        P[[k, pivot]] = P[[pivot, k]]
        f[[k, pivot]] = f[[pivot, k]]
        if P[k, k] != 0:  # after a zero pivot, the column is all zeros already
            # The tables are reproduced by multiplying with the reciprocal, and not by dividing.
            P[k + 1 :, k] *= 1 / P[k, k]  # the multipliers
        P[k + 1 :, k + 1 :] -= np.outer(P[k + 1 :, k], P[k, k + 1 :])  # the elimination

    y = solve_lower(P, f)  # Ly = f
    c = solve_upper(P, y)  # Uc = y
    return c


def bph(x: Vector, f: Vector, basis: str | Basis = "chebyshev") -> Array:
    """BP/H: Björck and Pereyra's algorithm as Higham extended it, in O(n²).

    The paper gives it in formulas. Equation (16) defines the coefficients a_k of Newton's form, and
    Horner's scheme (8) turns that form into the basis, by one step of equation (15) for each node.

    Parameters
    ----------
    x, f : array_like, shape (n + 1,)
        The distinct nodes, in the order in which to take them, and the values there.
    basis : str or Basis
        The polynomials p_k.

    Returns
    -------
    ndarray, shape (n + 1,)
        The interpolant's coefficients c, from degree 0 up.

    Examples
    --------
    >>> bph([-1, 1, 0], [3, 5, 2])
    array([3., 1., 1.])
    """
    x, a = of_one_type(x, f)
    n = len(x) - 1
    alpha, beta, gamma = recurrence(basis, n, x)

    # Equation (16). After step k, a[i] is f[x_{i−k}, …, x_i] for i ≥ k, so a[k] is final.
    for k in range(1, n + 1):
        a[k:] = (a[k:] - a[k - 1 : -1]) / (x[k:] - x[:-k])  # divided differences

    # Equation (8): q_n = a_n, and q_k = (x − x_k)·q_{k+1} + a_k. The interpolant is q_0.
    # c holds the coefficients of q_k, as in equation (11), and `times_root` is equation (15).
    c = a[n:]
    for k in reversed(range(n)):
        c = times_root(c, x[k], alpha, beta, gamma, plus=a[k])  # Horner's scheme
    return c


def incr(x: Vector, f: Vector, basis: str | Basis = "chebyshev") -> Array:
    """INCR, Algorithm 1: add one node at a time to the interpolant, in O(n²).

    η holds the coefficients of the Newton polynomial π_k = (x − x_0)…(x − x_{k−1}).

    Parameters
    ----------
    x, f : array_like, shape (n + 1,)
        The distinct nodes, in the order in which to take them, and the values there.
    basis : str or Basis
        The polynomials p_k.

    Returns
    -------
    ndarray, shape (n + 1,)
        The interpolant's coefficients c, from degree 0 up.

    Examples
    --------
    >>> incr([-1, 1, 0], [3, 5, 2])
    array([3., 1., 1.])
    """
    x, f = of_one_type(x, f)
    n = len(x) - 1
    # Line 2 needs α_0 and β_0 even if n = 0.
    alpha, beta, gamma = recurrence(basis, max(n, 1), x)

    c = f[:1]  # line 1
    eta = np.array([-x[0] - beta[0], alpha[0]])  # line 2
    for k in range(1, n + 1):  # line 3
        # Misprint: line 4 starts from v_0 = 0 and v_1 = x_k, and not from p_0 and p_1.
        v = basis_values(x[k], alpha[:k], beta, gamma)  # lines 4 to 7: p_0(x_k) … p_k(x_k)
        g = dot(v[:k], c)  # line 8: the interpolant so far, at x_k
        pi = dot(v, eta)  # line 9: π_k(x_k)
        a = (f[k] - g) / pi  # line 10, equation (20)
        c = np.append(c + eta[:k] * a, eta[k] * a)  # line 11, equation (19)
        if k < n:  # only a further node would need the last η
            eta = times_root(eta, x[k], alpha, beta, gamma)  # line 12, equation (18)
    return c


def downdate(
    coef: Vector,
    eta: Vector,
    node: Number,
    basis: str | Basis = "chebyshev",
    *,
    refine: bool = True,
) -> Array:
    """DEL, Algorithm 2: remove the node x_j from an interpolant, in O(n).

    Parameters
    ----------
    coef : array_like, shape (n + 1,)
        The interpolant's coefficients c^(n).
    eta : array_like, shape (n + 2,)
        The coefficients η^(n+1) of (x − x_0)…(x − x_n), or any multiple of them.
    node : real number
        The node x_j.
    basis : str or Basis
        The polynomials p_k.
    refine : bool
        Whether to add one step of iterative refinement. Algorithm 2 has none, but the paper's
        tables are reproduced only with it.

    Returns
    -------
    ndarray, shape (n,)
        The coefficients c^(n−1) of the interpolant on the other nodes.

    Examples
    --------
    >>> downdate([3, 1, 1], [0, -0.25, 0, 0.25], 0)
    array([4., 1.])
    """
    c, eta, x_j = of_one_type(coef, eta, node)
    n = len(c) - 1
    alpha, beta, gamma = recurrence(basis, n + 1, eta)

    def back_substitute(b: Array) -> Array:
        """Solve the triangular system (21) for the right-hand side b."""
        h = b.copy()
        h[n] = b[n] / alpha[n]  # line 1
        h[n - 1] = (b[n - 1] + (x_j + beta[n]) * h[n]) / alpha[n - 1]  # line 2
        for i in reversed(range(n - 1)):  # lines 3 to 5
            h[i] = (b[i] + (x_j + beta[i + 1]) * h[i + 1] - gamma[i + 2] * h[i + 2]) / alpha[i]
        return h

    # Divide the Newton polynomial by x − x_j. As x_j is a root, the equation for η_0 is redundant.
    eta_n = back_substitute(eta[1:])  # lines 1 to 5
    if refine:
        product = times_root(eta_n, x_j, alpha, beta, gamma)
        residual = eta[1:] - product[1:]
        correction = back_substitute(residual)
        eta_n = eta_n + correction

    # Subtract the multiple of the quotient that cancels c_n.
    a = c[n] / eta_n[n]  # line 6
    # Misprint: equation (22) starts at i = 1, and not at 0.
    new_c: Array = c[:n] - eta_n[:n] * a  # line 7, equation (22)
    return new_c


def direct(x: Vector, f: Vector, basis: str | Basis = "chebyshev") -> Array:
    """DIRECT, Algorithm 3: find c_n, subtract c_n·p_n from the values, and repeat; in O(n²).

    ℓ^(i) holds the Lagrange polynomials of the nodes x_0 … x_{i−1}, evaluated at x_i.

    Parameters
    ----------
    x, f : array_like, shape (n + 1,)
        The distinct nodes, in the order in which to take them, and the values there.
    basis : str or Basis
        The polynomials p_k.

    Returns
    -------
    ndarray, shape (n + 1,)
        The interpolant's coefficients c, from degree 0 up.

    Examples
    --------
    >>> direct([-1, 1, 0], [3, 5, 2])
    array([3., 1., 1.])
    """
    x, f = of_one_type(x, f)
    n = len(x) - 1
    alpha, beta, gamma = recurrence(basis, n, x)

    # Misprint: line 1 starts from p^(0) = 0 and p^(1) = x, and not from p_0 and p_1.
    p = basis_values(x, alpha, beta, gamma)  # lines 1 to 4: p[i, j] is p_i(x_j)

    # The w_i and ℓ^(i) count from i = 1, so dictionaries hold them.
    w = {}
    for i in range(1, n + 1):
        w[i] = math.prod(np.subtract(x[i], x[:i]))  # lines 7 to 10, and w_1 of line 5

    # A plain 1 would widen float32 to float64, so take p_0(x_0), which is 1 in the nodes' type.
    one = p[0][0]
    ell = {1: np.array([one])}  # line 5
    for i in range(2, n + 1):  # line 6
        # The tables are reproduced only if this ratio is formed first.
        r = w[i] / w[i - 1]
        # Misprint: equation (25) has inconsistent indices, but (28) and (29) are right.
        ell[i] = np.empty(i, x.dtype)
        ell[i][:-1] = (-ell[i - 1] * r) / np.subtract(x[i], x[: i - 1])  # line 12, equation (28)
        ell[i][-1] = r / (x[i] - x[i - 1])  # line 14, equation (29)

    c = np.empty_like(f)
    for i in range(n, 0, -1):  # line 16
        numerator = dot(ell[i], f[:i]) - f[i]  # line 17
        # Misprint: line 17 has p^(i−1) in the denominator, where equation (31) has p^(i).
        denominator = dot(ell[i], p[i, :i]) - p[i, i]  # line 17
        c[i] = numerator / denominator  # line 17, equation (31)
        f[:i] -= p[i, :i] * c[i]  # line 18, equation (32)
    c[0] = f[0]  # line 20, where p_0 = 1
    return c


# The steps that the algorithms share.


def basis_values(x: Number | Array, alpha: Array, beta: Array, gamma: Array) -> Array:
    """p_k(x) for k = 0 … len(alpha), by equation (2). For an array of points, each k has a row."""
    p = [x * 0 + 1]  # p_0 = 1, in the type and the shape of x
    for k in range(len(alpha)):
        if k == 0:  # p_0 = 1 and p_{−1} = 0 need no multiplication
            p.append((x + beta[0]) / alpha[0])
        else:
            p.append(((x + beta[k]) * p[k] - p[k - 1] * gamma[k]) / alpha[k])
    return np.array(p)


def times_root(
    c: Array, root: Number, alpha: Array, beta: Array, gamma: Array, plus: Number = 0
) -> Array:
    """The coefficients of (x − root)·Σ c_k·p_k(x) + plus: equation (15), or (18) if plus = 0.

    By equation (2), (x − root)·p_k = α_k·p_{k+1} − (β_k + root)·p_k + γ_k·p_{k−1}. So each c_k
    contributes to three entries of the product.
    """
    count = len(c)
    product = np.empty(count + 1, c.dtype)
    product[0] = plus
    product[1:] = alpha[:count] * c
    product[:-1] -= (beta[:count] + root) * c
    product[:-2] += gamma[1:count] * c[1:]
    return product


def of_one_type(*arguments: Number | Vector) -> list[Array]:
    """Copy some arguments into arrays of one type of number, in which one can divide."""
    arrays = [np.asarray(argument) for argument in arguments]
    dtype = np.result_type(*arrays, 1.0)  # the 1.0 turns integers into floats
    if not dtype.hasobject:
        return [array.astype(dtype) for array in arrays]

    # NumPy holds fractions and mpmath's numbers as objects, and leaves any integers and floats
    # among them as they are. Convert those, or a quotient of two would be a mere float.
    arrays = [array.astype(object) for array in arrays]
    numbers = np.concatenate([array.ravel() for array in arrays])
    other_types = [type(number) for number in numbers if not isinstance(number, int | float)]
    common_type = other_types[0] if other_types else float
    for array in arrays:
        for index, number in np.ndenumerate(array):
            if isinstance(number, int | float):
                array[index] = common_type(number)
    return arrays


# The rest fixes the order of the additions in dot products and triangular solves. Any order is as
# right as another, but the tables show rounding errors, and so depend on it. The orders here are
# like those of optimised linear algebra libraries, and reproduce the tables digit for digit.


def dot(a: Array, b: Array) -> Number:
    """Σ a_i·b_i, in up to eight running sums.

    The products are taken eight at a time, and the leftover ones four, two and one at a time.
    The first group starts the sums, and each later group is added to as many sums as it has terms.
    """
    products = a * b
    groups = []
    for width in (8, 4, 2, 1):
        while len(products) >= width:
            groups.append(products[:width])
            products = products[width:]

    sums = groups[0]
    for group in groups[1:]:
        sums[: len(group)] += group
    return sum_even_and_odd(list(sums))


def sum_even_and_odd(terms: list[Number]) -> Number:
    """(t_0 + t_2 + …) + (t_1 + t_3 + …), for terms that are numbers or arrays."""
    if len(terms) == 1:
        return terms[0]
    # Python's `sum` would spend an addition on its starting value, 0.
    even = reduce(add, terms[0::2])
    odd = reduce(add, terms[1::2])
    return even + odd


# The triangular solves find the unknowns in blocks of 4, which lie within blocks of 8 and of 16.
# The last (n + 1) mod 4 unknowns are left over, and belong to no block.
SMALLEST_BLOCK = 4
LARGEST_BLOCK = 16


def solve_lower(L: Array, f: Array) -> Array:
    """Solve Ly = f by forward substitution. L's diagonal counts as 1, and is not read."""
    y = f.copy()
    count = len(y)
    in_blocks = count - count % SMALLEST_BLOCK

    for start in range(0, in_blocks, SMALLEST_BLOCK):
        stop = start + SMALLEST_BLOCK
        for k in range(start, stop):
            y[k + 1 : stop] -= np.multiply(y[k], L[k + 1 : stop, k])

        # Eliminate the block that is now finished from the rows below it.
        width, height = finished_block(solved=stop, remaining=in_blocks - stop)
        rows = slice(stop, stop + height)
        terms = [np.multiply(y[k], L[rows, k]) for k in range(stop - width, stop)]
        y[rows] -= sum_even_and_odd(terms)

    # The leftover rows come last, and lose one unknown at a time.
    for k in range(count):
        rows = slice(max(in_blocks, k + 1), count)
        y[rows] -= np.multiply(y[k], L[rows, k])
    return y


def solve_upper(U: Array, y: Array) -> Array:
    """Solve Uc = y by back substitution."""
    c = y.copy()
    count = len(c)
    in_blocks = count - count % SMALLEST_BLOCK

    def solve_block(start: int, stop: int) -> None:
        for k in reversed(range(start, stop)):
            c[k] /= U[k, k]
            c[start:k] -= np.multiply(c[k], U[start:k, k])

    # The leftover unknowns come first, and leave the other rows one at a time.
    solve_block(in_blocks, count)
    for k in range(in_blocks, count):
        c[:in_blocks] -= np.multiply(c[k], U[:in_blocks, k])

    for start in reversed(range(0, in_blocks, SMALLEST_BLOCK)):
        solve_block(start, start + SMALLEST_BLOCK)

        # Eliminate the block that is now finished from the rows above it.
        width, height = finished_block(solved=in_blocks - start, remaining=start)
        rows = slice(start - height, start)
        terms = [np.multiply(c[k], U[rows, k]) for k in range(start, start + width)]
        c[rows] -= sum_even_and_odd(terms)
    return c


def finished_block(solved: int, remaining: int) -> tuple[int, int]:
    """The width of the largest block that ends after `solved` unknowns, and the rows it updates.

    Both arguments count unknowns in blocks only, in the direction of the solve.
    """
    width = math.gcd(solved, LARGEST_BLOCK)  # 16, 8 or 4: the largest that divides `solved`
    if width == LARGEST_BLOCK:
        return width, remaining
    # A smaller block updates only the other half of the block that encloses it.
    return width, min(width, remaining)
