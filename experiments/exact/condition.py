"""The 2-norm condition number of a case's matrix, however large it is.

An SVD in binary64 loses singular values below 1e-16 of the largest, but gets the largest right. So
1/σ_min is taken as the largest singular value of the inverse, which mpmath forms in O(n²).
"""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import mpmath
import numpy as np

import interp

from ..problems.cases import Case
from ..problems.inputs import true_nodes
from ..problems.precision import Array, Number
from ..running.progress import Stage
from .condition_estimate import estimate
from .settling import confirmed

DIGITS = 6
_SVD_UP_TO = 1000  # the n at which an SVD in binary64 takes a second or two
_MPMATH_UP_TO = 150  # the n at which forming the inverse in mpmath takes as long


class Condition(NamedTuple):
    """A condition number, and its kind: "computed", "estimate" or "lower bound"."""

    value: Number
    kind: str = "computed"

    def text(self, digits: int = DIGITS) -> str:
        """The value in decimal, even if it is outside the range of a float."""
        return str(mpmath.nstr(self.value, digits, max_fixed=1)).replace("e+", "e")


def condition_number(case: Case) -> Condition:
    """σ_max/σ_min for the reference's nodes: to six digits if that is quick, else estimated."""
    with mpmath.workprec(53):
        return _condition_number(case.matrix_only)


@lru_cache(maxsize=64)
def _condition_number(case: Case) -> Condition:
    def compute() -> list[list[Number]]:
        x = np.array(true_nodes(case), object)
        if len(set(x)) < len(x) and mpmath.mp.prec < case.working.bits:
            # `confirmed` answers this error with more digits, which may tell the nodes apart.
            raise interp.BreakdownError("two nodes coincide")
        matrix = interp.vandermonde(x, basis=case.polynomials)
        return [[_norm(matrix) * _norm(_lagrange_polynomials(x, case.polynomials))]]

    with Stage("condition number"):
        with mpmath.workdps(30):
            x = np.array(true_nodes(case), float)
        value = _in_binary64(x, case.polynomials) if case.n <= _SVD_UP_TO else math.inf
        # Rounding the nodes changes P by up to n²ε, relatively, and so κ by up to κ·n²ε.
        if value * case.n**2 * 2.0**-52 < 10.0 ** -(DIGITS + 1):
            return Condition(mpmath.mpf(value))
        if case.n <= _MPMATH_UP_TO:
            return Condition(confirmed(compute, DIGITS + 2, "the condition number")[0][0])
        value, is_bound = estimate(x, case.polynomials)
        return Condition(value, "lower bound" if is_bound else "estimate")


def _in_binary64(x: Array, basis: str | interp.Basis) -> float:
    try:
        return float(np.linalg.cond(interp.vandermonde(x, basis=basis)))
    except ValueError:  # the nodes coincide, or the matrix overflows
        return math.inf


def _lagrange_polynomials(x: Array, basis: str | interp.Basis) -> Iterable[Array]:
    """The columns of P⁻¹: the coefficients of each node's Lagrange polynomial."""
    eta = interp.node_polynomial(x, basis=basis)
    leading = interp.node_polynomial(x[1:], basis=basis)[-1]
    p_n = np.array([mpmath.mpf(int(k == len(x) - 1)) for k in range(len(x))], object)
    for i, node in enumerate(x):
        # p_n minus its interpolant on the other nodes has exactly those nodes as roots.
        lower = interp.downdate(p_n, eta, node, basis=basis, refine=False)
        yield np.append(-lower, 1) * (leading / mpmath.fprod(node - t for t in np.delete(x, i)))


def _norm(vectors: Iterable[Array]) -> Number:
    """The 2-norm of a matrix whose entries may be outside the range of binary64."""
    rows, sizes = [], []
    for vector in vectors:
        sizes.append(max(abs(vector)))
        rows.append((vector / sizes[-1]).astype(float))
    largest = max(sizes)
    weights = np.array([[float(size / largest)] for size in sizes])
    return largest * float(np.linalg.norm(np.array(rows) * weights, 2))
