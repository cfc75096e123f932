"""The 2-norm condition number of a case's matrix, however large it is.

An SVD in binary64 loses singular values below 1e-16 of the largest. The largest one it does get
right, and 1/σ_min is the largest of the inverse, which mpmath supplies in O(n²).
"""

import math
from collections.abc import Iterable

import mpmath
import numpy as np

import interp

from ..problems.cases import Case
from ..problems.effort import is_light
from ..problems.inputs import true_inputs
from ..problems.precision import Array, Number
from ..problems.references import confirmed

DIGITS = 6


def condition_number(case: Case) -> Number:
    """σ_max/σ_min for the nodes that the reference uses, to six digits."""

    def compute() -> list[list[Number]]:
        x = np.array(true_inputs(case)[0], object)
        matrix = interp.vandermonde(x, basis=case.basis)
        return [[_norm(matrix) * _norm(_lagrange_polynomials(x, case.basis))]]

    estimate = _in_binary64(case)
    # Rounding the nodes moves the matrix by up to n²ε, and the estimate by that times itself.
    if estimate * case.n**2 * 2.0**-52 < 10.0 ** -(DIGITS + 1):
        return mpmath.mpf(estimate)
    return confirmed(compute, DIGITS + 2)[0][0]


def _in_binary64(case: Case) -> float:
    with mpmath.workdps(30):
        x = np.array(true_inputs(case)[0], float)
    try:
        with interp.interpreted(is_light([case.n])):
            return float(np.linalg.cond(interp.vandermonde(x, basis=case.basis)))
    except ValueError:  # the nodes coincide, or the matrix overflows
        return math.inf


def _lagrange_polynomials(x: Array, basis: str) -> Iterable[Array]:
    """The columns of the inverse: the node polynomial with one root out, scaled to be 1 there."""
    eta = interp.node_polynomial(x, basis=basis)
    leading = interp.node_polynomial(x[1:], basis=basis)[-1]
    p_n = np.array([mpmath.mpf(int(k == len(x) - 1)) for k in range(len(x))], object)
    for i, node in enumerate(x):
        # p_n less its interpolant on the other nodes vanishes on just those.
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
