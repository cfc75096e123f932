"""The same polynomial in another basis or on another domain.

The conversion is repeated at rising precisions, the rungs of the ladder, until its error is small.
"""

from fractions import Fraction

import numpy as np

from ..._algorithms.arrays import Array
from ..._algorithms.estimates import probe
from ..._algorithms.series.clenshaw import substitute
from ..._bases.recurrence import evaluate
from ..._numbers.arithmetic import arithmetic_of, in_range
from ..._numbers.intervals import Domain
from ..._numbers.rungs import Rung
from .. import diagnostics
from ..ladder.attempts import Attempt, of_coefficients
from ..ladder.climbing import Job, climb
from ..nodes import Form


def trimmed(c: Array, least: int = 1) -> Array:
    """Rows without their trailing zeros, whose estimated rounding errors would only grow."""
    return c[:, : max(np.flatnonzero((c != 0).any(axis=0)).max(initial=0) + 1, least)]


def padded(c: Array, length: int) -> Array:
    """Rows with zeros appended, up to `length` entries."""
    return np.hstack((c, arithmetic_of(c).cast(np.zeros((len(c), length - c.shape[1])))))


def expand(c: Array, width: int, old: Form, new: Form, used_on: Domain) -> Array:
    """The coefficients in the `new` basis and domain, accurate for use on `used_on`."""
    arithmetic, length, c = arithmetic_of(c), c.shape[1], trimmed(c)
    count = c.shape[1]
    (centre, radius), (new_centre, new_radius) = (f.domain.centre_and_radius() for f in (old, new))
    line = [(v / radius).as_integer_ratio() for v in (new_radius, new_centre - centre)]
    ends = new.domain.mapped(used_on[:2])

    def compute(rung: Rung) -> Attempt:
        source, target = (form.basis.tracked(count - 1, rung) for form in (old, new))
        given = rung.track(c)
        result = substitute(given, rung.from_ratios(line), source, target)
        return of_coefficients(rung, result, given, width, rung.from_ratios(ends).first, target)

    answer = climb(compute, Job.of(arithmetic, c.shape))
    in_range(answer.rows, "the conversion failed")
    diagnostics.warn_of(diagnostics.Report(new, arithmetic.eps, answer))
    return padded(answer.rows, length)


def convert(c: Array, width: int, old: Form, new: Form) -> Array:
    """`expand`, and a warning if the new form has lost the values on the old domain."""
    result, arithmetic, n = expand(c, width, old, new, old.domain), arithmetic_of(c), c.shape[1] - 1
    if diagnostics.are_enabled():
        # At these points a polynomial comes within a small factor of its maximum.
        t, wide = np.cos(np.arange(n + 3) * np.pi / (n + 2)), arithmetic.wide
        a, b = (Fraction(*end) for end in old.domain.mapped(new.domain[:2]))
        old_t, new_t = wide.cast(t), wide.nearest(Domain(a, b).mapped(t.tolist()))
        f, picks = evaluate(old_t, wide.cast(c), old.basis), np.array([0, n // 3 + 1, n + 2])
        checks = [
            diagnostics.SpotCheck(*probe(at, f, wide.cast(rows), width, picks, basis.rows(n, wide)))
            for at, rows, basis in ((old_t, c, old.basis), (new_t, result, new.basis))
        ]
        diagnostics.warn_of_conversion(old, new, checks, arithmetic.eps)
    return result
