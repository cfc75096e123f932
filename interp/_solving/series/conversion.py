"""The same polynomial in another basis or on another domain.

The conversion is repeated at rising precisions, the rungs of the ladder, until its error is small.

A number on a rung carries an estimate of its error, and `.first` is its value to working precision.
A column, or right-hand side, takes `width` adjacent rows: one if it is real, and two if it is
complex.
"""

from fractions import Fraction

import numpy as np

from ..._algorithms.arrays import Array
from ..._algorithms.estimates import probe
from ..._algorithms.series.clenshaw import substitute
from ..._bases.recurrence import evaluate
from ..._numbers.arithmetic import arithmetic_of, require_finite
from ..._numbers.intervals import Domain
from ..._numbers.rungs import Rung
from .. import diagnostics
from ..ladder.attempts import Attempt, Columns, of_coefficients, rows_of
from ..ladder.climbing import climb
from ..ladder.jobs import Job
from ..nodes import Form


def trimmed(c: Array, least: int = 1) -> Array:
    """Rows without their trailing zeros, whose estimated rounding errors would only grow.

    At least `least` entries are kept.
    """
    nonzero_degrees = np.flatnonzero((c != 0).any(axis=0))
    degree = nonzero_degrees.max(initial=0)
    return c[:, : max(degree + 1, least)]


def padded(c: Array, length: int) -> Array:
    """Rows with zeros appended, up to `length` entries."""
    zeros = np.zeros((len(c), length - c.shape[1]))
    return np.hstack((c, arithmetic_of(c).cast(zeros)))


def expand(c: Array, width: int, old: Form, new: Form, used_on: Domain) -> Array:
    """The coefficients in the `new` basis and domain, accurate for use on `used_on`."""
    arithmetic = arithmetic_of(c)
    length = c.shape[1]
    c = trimmed(c)
    degree = c.shape[1] - 1

    # Each form has its own mapped variable, and the old is slope·new + offset.
    old_centre, old_radius = old.domain.centre_and_radius()
    new_centre, new_radius = new.domain.centre_and_radius()
    slope = new_radius / old_radius
    offset = (new_centre - old_centre) / old_radius
    exact_line = [slope.as_integer_ratio(), offset.as_integer_ratio()]

    # The terms c_k·p_k must be accurate at the ends of the interval on which they will be used.
    exact_ends = new.domain.mapped([used_on.a, used_on.b])

    def compute(rung: Rung, columns: Columns) -> Attempt:
        old_recurrence = old.basis.tracked(degree, rung)
        new_recurrence = new.basis.tracked(degree, rung)
        given = rung.track(rows_of(c, columns))
        line = rung.from_ratios(exact_line)
        result = substitute(given, line, old_recurrence, new_recurrence)

        # The error is judged at the ends, for which their first words are precise enough.
        ends = rung.from_ratios(exact_ends).first
        return of_coefficients(rung, result, given, width, ends, new_recurrence)

    answer = climb(compute, Job.of(arithmetic, c.shape, width))
    require_finite(answer.rows, "the conversion failed")
    for _, group in answer.by_fault():
        diagnostics.warn_of(diagnostics.Report(new, arithmetic.eps, group))
    return padded(answer.rows, length)


def convert(c: Array, width: int, old: Form, new: Form) -> Array:
    """`expand`, and a warning if the new form has lost the values on the old domain."""
    result = expand(c, width, old, new, used_on=old.domain)
    if diagnostics.are_enabled():
        checks = _spot_checks(c, result, width, old, new)
        diagnostics.warn_of_conversion(old, new, checks, arithmetic_of(c).eps)
    return result


def _spot_checks(
    old_c: Array, new_c: Array, width: int, old: Form, new: Form
) -> list[diagnostics.SpotCheck]:
    """How well the old coefficients, and then the new, give the values on the old domain."""
    wide = arithmetic_of(old_c).wide
    n = old_c.shape[1] - 1

    # At the extrema of T_{n+2}, the polynomial comes within a small factor of its maximum.
    extrema = np.cos(np.arange(n + 3) * np.pi / (n + 2))
    old_t = wide.cast(extrema)

    # The new form sees the same points as mapped from its own domain.
    a, b = old.domain.mapped([new.domain.a, new.domain.b])
    new_domain_in_old_t = Domain(Fraction(*a), Fraction(*b))
    new_t = wide.nearest(new_domain_in_old_t.mapped(extrema.tolist()))

    f = evaluate(old_t, wide.cast(old_c), old.basis)
    picks = np.array([0, n // 3 + 1, n + 2])  # both ends, and one point between them

    def spot_check(t: Array, c: Array, form: Form) -> diagnostics.SpotCheck:
        residual, growth = probe(t, f, wide.cast(c), width, picks, form.basis.rows(n, wide))
        return diagnostics.SpotCheck(residual, growth)

    return [spot_check(old_t, old_c, old), spot_check(new_t, new_c, new)]
