"""Derivatives and antiderivatives: in O(n) where that is accurate, or else on the ladder.

The ladder repeats a computation at rising precisions, its rungs, until the error is small.
"""

import math
from fractions import Fraction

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
from ..._numbers.arithmetic import Arithmetic, arithmetic_of, in_range
from ..._numbers.intervals import Domain
from ..._numbers.rationals import Ratio
from ..._numbers.rungs import Rung
from .. import diagnostics
from ..ladder.attempts import Attempt, of_coefficients
from ..ladder.climbing import Job, climb
from ..nodes import Form
from .conversion import padded, trimmed

_ONLY_POINT = np.zeros(1, int)  # the `picks` for `probe` at a single point


def derivative(c: Array, width: int, form: Form, m: int) -> Array:
    """The m-th derivative's coefficients, for each row of c."""
    if m >= c.shape[1]:
        return c[:, :1] - c[:, :1]
    d = _classical(c, width, form, -m, None)
    return _on_ladder(c, width, form, -m, None) if d is None else d


def antiderivative(c: Array, width: int, form: Form, m: int, root: Array | None) -> Array:
    """The m-th antiderivative's coefficients. Each integral is 0 at `root`, or else mid-domain."""
    d = _classical(c, width, form, m, root)
    return _on_ladder(c, width, form, m, root) if d is None else d


def _classical(c: Array, width: int, form: Form, m: int, root: Array | None) -> Array | None:
    """Integrate m times, or differentiate −m times, in O(n) by the basis's structure relation.

    Returns None if the basis has none, the domain's radius or a result underflows, or a constant of
    integration cancels.
    """
    arithmetic, (basis, domain), structure = arithmetic_of(c), form, form.basis.derivatives
    if structure is None:
        return None
    wide = arithmetic.wide
    d, radius = c if wide is arithmetic else wide.cast(c), _radius(domain, wide)
    if radius < wide.least_size(1):
        return None
    with np.errstate(all="ignore"):
        for _ in range(abs(m)):
            step = classical_derivative if m < 0 else classical_antiderivative
            d, least = step(d, structure.rows(d.shape[1] - (m < 0), wide))
            d, least = (d / radius, least / radius) if m < 0 else (d * radius, least * radius)
            if least < arithmetic.least_size(d.shape[1]):
                return None
            if m > 0:
                t = wide.cast(np.zeros(1)) if root is None else domain.to_window(root, wide)[0]
                d[:, 0] -= evaluate(t, d, basis)[:, 0]
                if basis.name == "chebyshev" and abs(t[0]) <= 1:  # no term exceeds its coefficient
                    continue
                growth = probe(t, d, d, width, _ONLY_POINT, basis.rows(d.shape[1] - 1, wide))[1]
                if diagnostics.sum_cancels(growth, d.shape[1]):
                    return None
    return d if wide is arithmetic else arithmetic.cast(d)


def _radius(domain: Domain, arithmetic: Arithmetic) -> Scalar:
    a, b, _ = domain
    if type(a) is type(b) is float and arithmetic.dtype != object and 1e-300 < b - a < math.inf:
        return (b - a) / 2
    return arithmetic.nearest([domain.centre_and_radius()[1].as_integer_ratio()]).item()


def _on_ladder(c: Array, width: int, form: Form, m: int, root: Array | None) -> Array:
    """Integrate m times, or differentiate −m times, in as much precision as that needs."""
    arithmetic, length, c = arithmetic_of(c), c.shape[1] + m, trimmed(c, 1 - m)
    count = c.shape[1] + max(m, 0)
    slopes = _slopes(form.basis, count - 1)
    ratios = [form.domain.centre_and_radius()[1].as_integer_ratio(), (-1, 1), (1, 1)]
    ratios += [(0, 1)] if root is None else form.domain.mapped(root)

    def compute(rung: Rung) -> Attempt:
        given = d = rung.track(c)
        recurrence, constants = form.basis.tracked(count - 1, rung), rung.from_ratios(ratios)
        radius, ends, t = constants[0], constants.first[1:3], constants[3]
        known = rung.from_ratios(slopes) if slopes else None
        for _ in range(abs(m)):
            if m < 0:
                d = differentiate(d, radius, recurrence, known)
            else:
                d = antidifferentiate(d, radius, t, recurrence, known)
        return of_coefficients(rung, d, given[:, max(-m, 0) :], width, ends, recurrence)

    answer = climb(compute, Job.of(arithmetic, (len(c), count)))
    in_range(answer.rows, "the coefficients are out of range")
    diagnostics.warn_of(diagnostics.Report(form, arithmetic.eps, answer))
    return padded(answer.rows, length)


def _slopes(basis: Recurrence, count: int) -> list[Ratio] | None:
    """The s_k, if p′_{k+1} = s_k·p_k exactly for k < count, as for Hermite's polynomials.

    The recurrence for the p′_k then cancels exactly at each step, which the error estimate cannot
    confirm. Returns None for any other basis.
    """
    basis.require(count)
    slopes, last = list[Fraction](), (Fraction(0), Fraction(0))
    for k in range(count):
        if SquareRoot in map(type, step := basis.step(k)):
            return None
        alpha, beta, gamma = map(Fraction, step)
        if (k > 0 and beta != last[0]) or (k > 1 and gamma * slopes[-2] != last[1] * slopes[-1]):
            return None
        slopes.append((k + 1) / alpha)
        last = beta, gamma
    return [slope.as_integer_ratio() for slope in slopes]
