"""What a result is measured against: the exact solution, and the system that it solves.

P is the matrix P[i, k] = p_k(x_i). Nothing here uses BLAS or libm, so every machine gives the same
bits.
"""

import math
from collections.abc import Iterator
from functools import cached_property

import mpmath
import numpy as np

import interp
from interp import listings
from interp._for_harness import (
    TWO_WORDS,
    mpmath_rung,
    on_mpfr,
    recurrence,
    tracked_recurrence,
    vectors,
)

from ..problems.cases import Case
from ..problems.precision import FLOAT64_BITS, Array, Number

_MATRIX_UP_TO = 300  # for more nodes, the matrix P is not kept in memory
_ROWS = 32  # `true_residual` forms this many rows of P at a time, to bound its memory


def norm(v: Array) -> Number:
    """The 2-norm, as an mpmath number so that it cannot overflow."""
    if v.dtype == object:
        return mpmath.norm(list(v))
    if not np.isfinite(v).all():
        return mpmath.nan

    # Scaling by a power of two keeps the squares in range, and changes no digit.
    _, exponent = math.frexp(abs(v).max())
    scaled = np.ldexp(v, -exponent, dtype=float)
    sum_of_squares = math.fsum((scaled * scaled).tolist())
    return mpmath.ldexp(math.sqrt(sum_of_squares), exponent)


def largest(v: Array) -> Number:
    """The ∞-norm, as an mpmath number like that of `norm`."""
    # With `keepdims` the result is an array, whose `item` serves floats and mpmath's numbers alike.
    maximum = abs(v).max(keepdims=True).item()
    return mpmath.mpmathify(maximum)


class Target:
    """The rounded exact solution c* of Pc = f, with the nodes x and the values f.

    In the transposed system, Pᵀ takes the place of P throughout.
    """

    def __init__(self, case: Case, exact: Array, x: Array, f: Array) -> None:
        self.case = case
        self.exact = exact
        self.x = x
        self.f = f

        is_finite = abs(exact).max() < math.inf
        if not is_finite:
            raise ValueError(f"the exact coefficients overflow {case.precision}")
        if not exact.any():
            raise ValueError("the exact coefficients are all zero, so ERR and RES are undefined")

    @cached_property
    def norm(self) -> Number:
        """‖c*‖₂."""
        with mpmath.workprec(FLOAT64_BITS):
            return norm(self.exact)

    def residual(self, c: Array) -> Array:
        """f − Pc in the working precision, with each row summed from left to right."""
        if self.case.is_transposed:
            product = _transposed_product(self.x, c, self._steps())
        elif len(c) <= _MATRIX_UP_TO:
            product = _product_by_matrix(self._matrix, c)
        else:
            product = _product_by_columns(self.x, c, self._steps())
        return np.asarray(self.f - product)

    def term_sizes(self, c: Array) -> Array:
        """|f| + |P||c|, the sizes of the terms that cancel in each row of the residual."""
        sizes = abs(self.f)
        for k, column in enumerate(_columns(self.x, self._steps())):
            if self.case.is_transposed:
                sizes[k] += abs(column * c).sum()
            else:
                sizes += abs(column * c[k])
        return np.asarray(sizes)

    def true_residual(self, c: Array) -> tuple[Array, Number]:
        """f − Pc and ‖P‖∞, in twice the working precision, so that rounding adds nothing."""
        count = len(c)
        if self.case.working.is_hardware:
            rung = TWO_WORDS
        else:
            rung = mpmath_rung(self.case.working.ample_bits)

        # A number on the rung has several `parts`, of which the `first` is its leading word.
        x = rung.track(_widened(self.x))
        residual = rung.track(_widened(self.f)).copy()
        coefficients = rung.track(_widened(c))
        steps = tracked_recurrence(self.case.polynomials, count - 1, rung)
        row_sums = np.zeros(count, x.first.dtype)

        for start in range(0, count, _ROWS):
            nodes = slice(start, start + _ROWS)
            rows = [recurrence.basis_values(steps, node, count).parts for node in x[nodes]]
            if self.case.is_transposed:
                # These nodes' rows of P are columns of Pᵀ, so they add to every equation.
                block = rung.kind(np.stack(rows, axis=2))
                equations = slice(None)
                unknowns = nodes
            else:
                block = rung.kind(np.stack(rows, axis=1))
                equations = nodes
                unknowns = slice(None)
            residual[equations] = residual[equations] - vectors.dot(block, coefficients[unknowns])
            row_sums[equations] += abs(block.first).sum(axis=1)

        return residual.normalised().first, largest(row_sums)

    @cached_property
    def _matrix(self) -> Array:
        return interp.vandermonde(self.x, basis=self.case.polynomials)

    def _steps(self) -> Array:
        """The rows α, β and γ of the recurrence, in the nodes' own arithmetic."""
        return listings.recurrence(self.case.polynomials, len(self.x) - 1, self.x)


@on_mpfr
def _product_by_matrix(matrix: Array, c: Array) -> Array:
    """Pc, from the whole matrix."""
    # `np.sum` would add in pairs. The last of the running sums has added the terms in order.
    running_sums = np.add.accumulate(matrix * c, axis=1)
    return running_sums[:, -1]


@on_mpfr
def _product_by_columns(x: Array, c: Array, steps: Array) -> Array:
    """Pc, with the same sums, but without keeping the matrix."""
    terms = (np.multiply(column, c_k) for column, c_k in zip(_columns(x, steps), c, strict=True))
    return np.asarray(sum(terms))


@on_mpfr
def _transposed_product(x: Array, c: Array, steps: Array) -> Array:
    """Pᵀc, again with the terms added in order."""
    return np.array([np.add.accumulate(column * c)[-1] for column in _columns(x, steps)])


def _columns(x: Array, steps: Array) -> Iterator[Array]:
    """The columns of P, one at a time, so that any n fits in memory."""
    previous = x - x  # zeros, in the nodes' own arithmetic
    current = previous + 1
    yield current

    for alpha, beta, gamma in steps.T:
        following = recurrence.next_value(x, current, previous, alpha, beta, gamma)
        previous, current = current, following
        yield current


def _widened(v: Array) -> Array:
    """Floats as float64, which holds a float32 exactly. mpmath's numbers stay as they are."""
    if v.dtype == object:
        return v
    return v.astype(float)
