"""Derivatives and antiderivatives: in O(n) where that is accurate, or else on the ladder.

The ladder repeats a computation at rising precisions, its rungs, until the error is small.

A number on a rung carries an estimate of its error, and `.first` is its value to working precision.
A column, or right-hand side, takes `width` adjacent rows: one if it is real, and two if it is
complex.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..._algorithms.arrays import Array, Scalar
from ..._algorithms.estimates import probe
from ..._algorithms.series.calculus import (
    antidifferentiate,
    classical_antiderivative,
    classical_derivative,
    differentiate,
)
from ..._bases.families import SquareRoot
from ..._bases.recurrence import Recurrence, evaluate
from ..._numbers.arithmetic import Arithmetic, arithmetic_of, require_finite
from ..._numbers.intervals import Domain
from ..._numbers.rationals import Ratio
from ..._numbers.rungs import Rung
from .. import diagnostics
from ..ladder.attempts import Attempt, Columns, of_coefficients, rows_of
from ..ladder.climbing import climb
from ..ladder.jobs import Job
from ..nodes import Form
from .conversion import padded, trimmed

_ONLY_POINT = np.zeros(1, int)  # the `picks` for `probe` at a single point
_NARROWEST = 1e-300  # halving a wider domain's length in floats cannot underflow


def derivative(c: Array, width: int, form: Form, m: int) -> Array:
    """The m-th derivative's coefficients, for each row of c. A complex column takes two rows."""
    if m >= c.shape[1]:
        # The derivative is 0. A difference gives that in the same kind of number as c.
        return c[:, :1] - c[:, :1]

    result = None
    if relation := _relation(form, arithmetic_of(c).wide):
        result = _classical_derivative(c, relation, m)
    if result is None:
        return _on_ladder(c, width, form, derivatives=m)
    return result


def antiderivative(c: Array, width: int, form: Form, m: int, root: Array | None) -> Array:
    """The m-th antiderivative's coefficients. Each integral is 0 at `root`, or else mid-domain."""
    result = None
    if relation := _relation(form, arithmetic_of(c).wide):
        result = _classical_antiderivative(c, width, form, relation, m, root)
    if result is None:
        return _on_ladder(c, width, form, integrals=m, root=root)
    return result


class _Relation(NamedTuple):
    """What calculus in O(n) needs: the basis's structure relation, and the domain's radius."""

    structure: Recurrence
    radius: Scalar


def _relation(form: Form, arithmetic: Arithmetic) -> _Relation | None:
    """None if the basis has no structure relation, or underflow has cost the radius some digits."""
    structure = form.basis.derivatives
    if structure is None:
        return None
    radius = _radius(form.domain, arithmetic)
    if radius < arithmetic.least_size(count=1):
        return None
    return _Relation(structure, radius)


def _classical_derivative(c: Array, relation: _Relation, m: int) -> Array | None:
    """Differentiate m times, in O(n) by the basis's structure relation.

    Returns None if a result underflows.
    """
    structure, radius = relation
    arithmetic = arithmetic_of(c)
    wide = arithmetic.wide
    d = c if wide is arithmetic else wide.cast(c)

    with np.errstate(all="ignore"):
        for _ in range(m):
            degree = d.shape[1] - 1
            d, least_row_norm = classical_derivative(d, structure.rows(degree, wide))
            # The basis takes the mapped variable, so the chain rule brings in the radius.
            d = d / radius
            underflow_limit = arithmetic.least_size(count=d.shape[1])
            if least_row_norm / radius < underflow_limit:
                return None
    return d if wide is arithmetic else arithmetic.cast(d)


def _classical_antiderivative(
    c: Array, width: int, form: Form, relation: _Relation, m: int, root: Array | None
) -> Array | None:
    """Integrate m times, in O(n) by the basis's structure relation.

    Returns None if a result underflows, or if a constant of integration cancels.
    """
    structure, radius = relation
    arithmetic = arithmetic_of(c)
    wide = arithmetic.wide
    d = c if wide is arithmetic else wide.cast(c)

    with np.errstate(all="ignore"):
        for _ in range(m):
            d, least_row_norm = classical_antiderivative(d, structure.rows(d.shape[1], wide))
            # The basis takes the mapped variable, so the substitution brings in the radius.
            d = d * radius
            underflow_limit = arithmetic.least_size(count=d.shape[1])
            if least_row_norm * radius < underflow_limit:
                return None

            # The constant of integration makes the value at the root 0.
            if root is None:
                t = wide.cast(np.zeros(1))
            else:
                t, _ = form.domain.to_window(root, wide)
            d[:, 0] -= evaluate(t, d, form.basis)[:, 0]
            if _constant_cancels(d, width, t, form.basis, wide):
                return None
    return d if wide is arithmetic else arithmetic.cast(d)


def _constant_cancels(
    c: Array, width: int, t: Array, basis: Recurrence, arithmetic: Arithmetic
) -> bool:
    """Whether Σ c_k·p_k, at the one point t, cancels too much to fix a constant of integration."""
    if basis.name == "chebyshev" and abs(t[0]) <= 1:  # no term exceeds its coefficient
        return False

    count = c.shape[1]
    recurrence = basis.rows(count - 1, arithmetic)
    # With c in the place of the values, the growth is Σ|c_k·p_k| over max|c|.
    _, growth = probe(t, c, c, width, _ONLY_POINT, recurrence)
    return diagnostics.sum_cancels(growth, count)


def _radius(domain: Domain, arithmetic: Arithmetic) -> Scalar:
    """Half the domain's length, correctly rounded."""
    a, b = domain.a, domain.b
    # Floats are quicker than fractions, and as good: only the subtraction is rounded.
    are_floats = type(a) is type(b) is float and arithmetic.dtype != object
    if are_floats and _NARROWEST < b - a < math.inf:
        return (b - a) / 2

    _, radius = domain.centre_and_radius()
    return arithmetic.nearest([radius.as_integer_ratio()]).item()


def _on_ladder(
    c: Array,
    width: int,
    form: Form,
    *,
    derivatives: int = 0,
    integrals: int = 0,
    root: Array | None = None,
) -> Array:
    """Differentiate or integrate that many times, in as much precision as that needs."""
    arithmetic = arithmetic_of(c)
    result_length = c.shape[1] - derivatives + integrals

    c = trimmed(c, least=derivatives + 1)
    count = c.shape[1] + integrals  # the most coefficients that any step has
    exact_slopes = _slopes(form.basis, count - 1)

    # The constants are converted to each rung in one call: the radius, both ends, and the root.
    _, exact_radius = form.domain.centre_and_radius()
    if root is None:
        mapped_root = (0, 1)
    else:
        (mapped_root,) = form.domain.mapped(root)
    exact_constants = [exact_radius.as_integer_ratio(), (-1, 1), (1, 1), mapped_root]

    def compute(rung: Rung, columns: Columns) -> Attempt:
        given = rung.track(rows_of(c, columns))
        recurrence = form.basis.tracked(count - 1, rung)
        constants = rung.from_ratios(exact_constants)
        radius = constants[0]
        ends = constants.first[1:3]  # ±1, where the error is judged; their first words suffice
        t = constants[3]
        slopes = rung.from_ratios(exact_slopes) if exact_slopes else None

        result = given
        for _ in range(derivatives):
            result = differentiate(result, radius, recurrence, slopes)
        for _ in range(integrals):
            result = antidifferentiate(result, radius, t, recurrence, slopes)

        # A derivative does not depend on the lowest coefficients, so they are no part of its data.
        data = given[:, derivatives:]
        return of_coefficients(rung, result, data, width, ends, recurrence)

    answer = climb(compute, Job.of(arithmetic, (len(c), count), width))
    require_finite(answer.rows, "the coefficients are out of range")
    for _, group in answer.by_fault():
        diagnostics.warn_of(diagnostics.Report(form, arithmetic.eps, group))
    return padded(answer.rows, result_length)


def _slopes(basis: Recurrence, count: int) -> list[Ratio] | None:
    """The s_k, if p′_{k+1} = s_k·p_k exactly for k < count, as for Hermite's polynomials.

    The recurrence for the p′_k then cancels exactly at each step, which the error estimate cannot
    confirm. Returns None for any other basis.
    """
    basis.require(count)

    slopes: list[Fraction] = []
    previous_beta = previous_gamma = Fraction(0)
    for k in range(count):
        step = basis.step(k)
        if any(type(number) is SquareRoot for number in step):
            return None
        alpha, beta, gamma = map(Fraction, step)

        # Differentiating step k of the recurrence must give a multiple of step k − 1.
        if k >= 1 and beta != previous_beta:
            return None
        if k >= 2 and gamma * slopes[k - 2] != previous_gamma * slopes[k - 1]:
            return None

        slopes.append((k + 1) / alpha)  # as the leading coefficients show
        previous_beta = beta
        previous_gamma = gamma
    return [slope.as_integer_ratio() for slope in slopes]
