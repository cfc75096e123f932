"""The 2-norm condition number of a case's matrix, however large it is.

An SVD in binary64 loses singular values below 1e-16 of the largest, but gets the largest right. So
1/σ_min is taken as the largest singular value of the inverse, which mpmath forms in O(n²).
"""

import math
from functools import lru_cache
from typing import NamedTuple

import mpmath
import numpy as np

import interp
from interp import listings
from interp._for_harness import downdate, on_mpfr, recurrence, vectors

from ..problems.cases import Case
from ..problems.inputs import true_nodes
from ..problems.precision import Array, Number
from ..running.progress import Stage
from .condition_estimate import estimate
from .settling import confirmed

DIGITS = 6
_SVD_UP_TO = 1000  # the n at which an SVD in binary64 takes a second or two
_MPMATH_UP_TO = 150  # the n at which forming the inverse in mpmath takes as long
_BINARY64_BITS = 53
_BINARY64_EPSILON = 2.0**-52
_NODE_DIGITS = 30  # the nodes are computed to so many digits, and then rounded to binary64


class Condition(NamedTuple):
    """A condition number, and its kind: "computed", "estimate" or "lower bound"."""

    value: Number
    kind: str = "computed"

    def text(self, digits: int = DIGITS) -> str:
        """The value in decimal, even if it is outside the range of a float."""
        text: str = mpmath.nstr(self.value, digits, max_fixed=1)
        return text.replace("e+", "e")


def condition_number(case: Case) -> Condition:
    """σ_max/σ_min for the reference's nodes: to six digits if that is quick, else estimated."""
    with mpmath.workprec(_BINARY64_BITS):
        return _condition_number(case.matrix_only)


@lru_cache(maxsize=64)
def _condition_number(case: Case) -> Condition:
    """Take the first route that serves: an SVD in binary64, mpmath, or an estimate."""
    with Stage("condition number"):
        with mpmath.workdps(_NODE_DIGITS):
            x = np.array(true_nodes(case), float)

        if case.n <= _SVD_UP_TO:
            kappa = _in_binary64(x, case.polynomials)
            # Rounding the nodes changes P by up to n²ε, relatively, and so κ by up to κ·n²ε.
            relative_error = kappa * case.n**2 * _BINARY64_EPSILON
            if relative_error < 10.0 ** -(DIGITS + 1):
                return Condition(mpmath.mpf(kappa))

        if case.n <= _MPMATH_UP_TO:
            # `confirmed` compares lists of vectors, so κ goes in as one vector of one entry.
            settled = confirmed(lambda: [[_in_mpmath(case)]], DIGITS + 2, "the condition number")
            return Condition(settled[0][0])

        value, is_lower_bound = estimate(x, case.polynomials)
        if is_lower_bound:
            return Condition(value, "lower bound")
        return Condition(value, "estimate")


def _in_binary64(x: Array, basis: str | interp.Basis) -> float:
    try:
        matrix = interp.vandermonde(x, basis=basis)
        return float(np.linalg.cond(matrix))
    except ValueError:  # the nodes coincide, or the matrix overflows
        return math.inf


def _in_mpmath(case: Case) -> Number:
    """‖P‖·‖P⁻¹‖, with both matrices formed at mpmath's current precision."""
    x = np.array(true_nodes(case), object)
    nodes_coincide = len(set(x)) < len(x)
    if nodes_coincide and mpmath.mp.prec < case.working.bits:
        # `confirmed` answers this error with more digits, which may tell the nodes apart.
        raise interp.BreakdownError("two nodes coincide")

    basis = case.polynomials
    eta = interp.node_polynomial(x, basis=basis)
    # Every monic polynomial of degree n has this coefficient of p_n.
    leading = interp.node_polynomial(x[1:], basis=basis)[-1]
    steps = listings.recurrence(basis, len(x), x)
    return _product_of_norms(x, eta, leading, steps)


@on_mpfr
def _product_of_norms(x: Array, eta: Array, leading: Number, steps: Array) -> Number:
    """‖P‖·‖P⁻¹‖, from the node polynomial η and the recurrence's rows α, β and γ."""
    matrix = recurrence.basis_columns(x, len(x), steps).T
    inverse_columns = _lagrange_polynomials(x, eta, leading, steps)
    return _norm(matrix) * _norm(inverse_columns)


def _lagrange_polynomials(x: Array, eta: Array, leading: Number, steps: Array) -> Array:
    """The coefficients of each node's Lagrange polynomial: row i is column i of P⁻¹."""
    p_n = vectors.full(x, (1, len(x)), value=0)
    p_n[0, -1] += 1
    refine = False  # `downdate` takes no keywords

    polynomials = np.empty((len(x), len(x)), object)
    for i, node in enumerate(x):
        # p_n minus its interpolant on the other nodes has exactly those nodes as roots.
        (interpolant,), _ = downdate.downdate(p_n, eta, node, refine, steps)
        difference = np.append(-interpolant, 1)

        # Times `leading`, that difference is ∏(t − x_j) over the other nodes. Make it 1 at x_i.
        product_at_node = math.prod(node - other for other in np.delete(x, i))
        polynomials[i] = difference * (leading / product_at_node)
    return polynomials


def _norm(matrix: Array) -> Number:
    """The 2-norm of a matrix whose entries may be outside the range of binary64."""
    sizes = abs(matrix).max(axis=1)
    largest = sizes.max()
    unit_rows = (matrix / sizes[:, None]).astype(float)
    relative_sizes = (sizes / largest).astype(float)
    scaled_matrix = unit_rows * relative_sizes[:, None]
    return largest * float(np.linalg.norm(scaled_matrix, 2))
