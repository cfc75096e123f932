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
from ..ladder.answers import Answer
from ..ladder.attempts import Attempt, Columns, of_coefficients, rows_of
from ..ladder.confirming import climb_confirmed
from ..ladder.jobs import Job
from ..nodes import Form
from .projection import LITTLE_LOSS, LeastSquares


@np.errstate(all="ignore")
def coefficients(problem: LeastSquares, form: Form, job: Job) -> Answer:
    """Rows of `problem.rank` coefficients."""

    def compute(rung: Rung, columns: Columns) -> Attempt:
        found = problem.with_columns(columns).projected(rung)
        c, data = problem.expanded(found.d, found, form, rung), full(found.d, (len(found.d), 1))
        data.first[:, 0] = found.sizes
        return of_coefficients(
            rung, c, data, problem.width, *_ends(problem, form, rung), found.lost
        )

    # Where nodes or weights span dozens of decades, a drift can absorb a small error and then
    # cancel exactly. An earlier rung has then lost all digits, which calls for confirmation.
    return climb_confirmed(compute, job)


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
    median = _median(problem.w)
    has_light_points = problem.w.min() < median
    trial = problem.job(arithmetic, problem.rank)._replace(seconds=TRIAL_SECONDS)

    def report_on(form: Form, answer: Answer) -> diagnostics.Report:
        spot_check = None
        if has_light_points or diagnostics.needs_spot_check(answer):
            spot_check = _spot_check(problem, form, answer, median)
        return diagnostics.Report(form, arithmetic.eps, answer, spot_check, is_fit=True)

    def fault_in(form: Form) -> object:
        return diagnostics.fault_of(report_on(form, coefficients(problem, form, trial)))

    with np.errstate(all="ignore"):
        amplified = 0
        if answer.is_accurate:
            amplified = max(
                _amplified(problem.with_columns(columns), median, attempt.rung, bits)
                for columns, attempt in answer.attempts()
            )
        cures = other_forms(form, exact_array(problem.ends), fault_in)
        report = report_on(form, answer)
        diagnostics.warn_of(report._replace(amplified=amplified, cures=cures))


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
    problem: LeastSquares, form: Form, answer: Answer, median: Scalar
) -> diagnostics.SpotCheck:
    """At the outermost nodes: what rounding the coefficients has cost, and the growth."""
    residuals = []
    growths = []
    for columns, attempt in answer.attempts():
        subproblem = problem.with_columns(columns)
        if problem.w.min() < median:
            data_sizes = _discounted_sizes(subproblem, median, attempt.rung)
        else:
            data_sizes = subproblem.projected(attempt.rung).sizes
        ends, recurrence = _ends(problem, form, attempt.rung)
        basis_sizes = term_sizes(ends, problem.rank, recurrence.first)

        rounded = rows_of(answer.rows, columns)
        rounding_errors = attempt.value.first - rounded
        residuals.append(_growth(rounding_errors, basis_sizes, data_sizes, problem.width))
        growths.append(_growth(rounded, basis_sizes, data_sizes, problem.width))
    return diagnostics.SpotCheck(residual=max(residuals), growth=max(growths))


def _growth(c: Array, basis_sizes: Array, data_sizes: Array, width: int) -> Scalar:
    """The largest Σ|c_k·p_k| over max|f| of any column, given each |p_k| and each row's max|f|."""
    terms = products(abs(c), basis_sizes)
    sums = terms.reshape(-1, width * len(basis_sizes)).sum(axis=1)
    column_sizes = data_sizes.reshape(-1, width).max(axis=1)
    return max(ratio(total, size) for total, size in zip(sums, column_sizes, strict=True))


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
