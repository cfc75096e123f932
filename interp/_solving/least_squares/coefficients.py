"""A least-squares polynomial's coefficients, and the measurements that may call for a warning.

The coefficients are computed at rising precisions, or rungs, until their drift (a running sample of
their error) is small. The measurements take weights relative to their median, so that one very
heavy or very light point hides nothing.
"""

import math

import numpy as np

from ..._algorithms.arrays import Array, Scalar
from ..._algorithms.estimates import products, ratio, term_sizes
from ..._algorithms.vectors import full
from ..._algorithms.words import Tracked
from ..._numbers.arithmetic import DOUBLE, Arithmetic
from ..._numbers.rationals import exact_array
from ..._numbers.rungs import TWO_WORDS, Rung
from .. import diagnostics
from ..interpolation.inspection import TRIAL_SECONDS, other_forms
from ..interpolation.many_columns import Inverse
from ..ladder.attempts import Attempt, of_coefficients
from ..ladder.climbing import Answer, Job, climb_confirmed, splitting
from ..nodes import Form
from .projection import LITTLE_LOSS, LeastSquares


@np.errstate(all="ignore")
def coefficients(problem: LeastSquares, form: Form, job: Job, splits: bool = False) -> Answer:
    """Rows of `problem.rank` coefficients. A call that `splits` must run under `apart`."""

    def compute(rung: Rung) -> Attempt:
        found = problem.projected(rung)
        c, data = problem.expanded(found.d, found, form, rung), full(found.d, (len(found.d), 1))
        data.first[:, 0] = found.sizes
        return of_coefficients(
            rung, c, data, problem.width, *_ends(problem, form, rung), found.lost
        )

    # Where nodes or weights span dozens of decades, a drift can absorb a small error and then
    # cancel exactly. An earlier rung has then lost all digits, which calls for confirmation.
    return climb_confirmed(splitting(compute, job) if splits else compute, job)


def _ends(problem: LeastSquares, form: Form, rung: Rung) -> tuple[Array, Tracked]:
    """The outermost nodes, mapped to the basis's interval, and the basis's recurrence."""
    t = rung.from_ratios(form.domain.mapped(problem.ends[: problem.rank])).first
    return t, form.basis.tracked(problem.rank - 1, rung)


def inspect(
    problem: LeastSquares, form: Form, arithmetic: Arithmetic, answer: Answer, bits: float
) -> None:
    """Measure a fit, and warn of all that is wrong with it. Its values were rounded to `bits`."""
    if not diagnostics.are_enabled():
        return
    w, median = problem.w, _median(problem.w)
    trial = problem.job(arithmetic, problem.rank)._replace(seconds=TRIAL_SECONDS)

    def report(form: Form, answer: Answer) -> diagnostics.Report:
        sizes, check = problem.projected(answer.attempt.rung).sizes, None
        if has_light := w.min() < median:
            sizes = _discounted_sizes(problem, median, answer.attempt.rung)
        if has_light or diagnostics.needs_spot_check(answer):
            check = _spot_check(problem, form, answer, sizes)
        return diagnostics.Report(form, arithmetic.eps, answer, check, is_fit=True)

    def fault(form: Form) -> object:
        return diagnostics.fault_of(report(form, coefficients(problem, form, trial)))

    with np.errstate(all="ignore"):
        amplified = (
            _amplified(problem, median, answer.attempt.rung, bits) if answer.is_accurate else 0
        )
        cures = other_forms(form, exact_array(problem.ends), fault)
        diagnostics.warn_of(report(form, answer)._replace(amplified=amplified, cures=cures))


def _median(w: Array) -> Scalar:
    return w[0] if w.min() == w.max() else np.partition(w, (len(w) - 1) // 2)[(len(w) - 1) // 2]


@np.errstate(all="ignore")
def pseudo_inverse(
    problem: LeastSquares, form: Form, arithmetic: Arithmetic, bits: float
) -> Inverse | None:
    """The fits to the unit vectors, in O(m²·n); None if the nodes alone may call for a warning."""
    units, median = problem.with_values(np.eye(len(problem.x))), _median(problem.w)
    found = units.projected(TWO_WORDS)
    if not found.lost < LITTLE_LOSS or _amplification(units, median, TWO_WORDS, bits):
        return None
    ends, recurrence = _ends(problem, form, TWO_WORDS)
    # As for interpolation, but the values at light points count for less.
    reach = np.hypot.reduce(term_sizes(ends, problem.rank, recurrence.first))
    reach *= math.sqrt(len(problem.x)) * DOUBLE.cast(np.array(median / problem.w.min()))
    fits = units.expanded(found.d, found, form, TWO_WORDS)
    return Inverse(TWO_WORDS.kind(fits.parts.swapaxes(1, 2)), reach, arithmetic, found.lost)


def _discounted_sizes(problem: LeastSquares, median: Scalar, rung: Rung) -> Array:
    """Each row's max|f|, with the values of points below the median weight scaled down to match."""
    w, f = (rung.track(v).first for v in (np.minimum(problem.w, median), problem.f))
    return np.asarray(abs(f * (w / w.max())).max(axis=1))


def _spot_check(
    problem: LeastSquares, form: Form, answer: Answer, data: Array
) -> diagnostics.SpotCheck:
    """At the outermost nodes: what rounding the coefficients has cost, and the growth."""
    c, width = answer.attempt.value, problem.width
    ends, recurrence = _ends(problem, form, answer.attempt.rung)
    sizes = term_sizes(ends, c.shape[1], recurrence.first)

    def worst(rows: Array) -> Scalar:
        sums = products(abs(rows), sizes).reshape(-1, width * len(sizes)).sum(axis=1)
        return max(map(ratio, sums, data.reshape(-1, width).max(axis=1)))

    return diagnostics.SpotCheck(worst(c.first - answer.rows), worst(answer.rows))


def _amplified(problem: LeastSquares, median: Scalar, rung: Rung, bits: float) -> Scalar:
    """The error that rounding in the values causes between the nodes, or 0 if that is harmless.

    It is also 0 if the residual is far above that rounding, as the data's scatter then dominates.
    """
    if not (error := _amplification(problem, median, rung, bits)):
        return 0
    found = problem.projected(rung, with_residuals=True)
    weight = rung.track(np.array([median], problem.w.dtype)).first
    squares = zip(found.residuals.first / len(problem.x), found.sizes * weight, strict=True)
    residuals = (abs(square) ** 0.5 / size for square, size in squares if size)
    return error if diagnostics.is_near_rounding(min(residuals, default=math.inf), bits) else 0


def _amplification(problem: LeastSquares, median: Scalar, rung: Rung, bits: float) -> Scalar:
    """As `_amplified`, but whatever the residual."""
    share = float(median / problem.w.max())
    return diagnostics.amplified_error(bits, lambda _: share * _gain(problem, rung))


def _gain(problem: LeastSquares, rung: Rung) -> float:
    """The norm of the orthonormal polynomials between the nodes, which bounds the amplification."""
    (alpha, beta, gamma), count = problem.projected(rung).recurrence.first, problem.rank
    a, b = DOUBLE.nearest(problem.frame.mapped((problem.ends[0], problem.ends[-1])))
    t = (a + b + (b - a) * np.cos(np.pi * (np.arange(2 * count) + 0.5) / (2 * count))) / 2
    steps = [0.0, *(float((a * g) ** 0.5) for a, g in zip(alpha, gamma[1:], strict=False))]
    p, before, squares = np.ones_like(t), np.zeros_like(t), np.ones_like(t)
    for k in range(count - 1):
        p, before = ((t + float(beta[k])) * p - steps[k] * before) / steps[k + 1], p
        squares += p * p
    return float(squares.max() ** 0.5)
