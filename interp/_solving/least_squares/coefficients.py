"""A least-squares polynomial's coefficients, and the measurements that may call for a warning.

The coefficients are computed at rising precisions, or rungs, until their drift (a running sample of
their error) is small. The measurements take weights relative to their median, so that one very
heavy or very light point hides nothing.

A tracked number's `.first` is its value to working precision. A column, or right-hand side, takes
`width` adjacent rows: one if it is real, and two if it is complex.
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
        projection = problem.with_columns(columns).projected(rung)
        c = problem.expanded(projection.d, projection, form, rung)

        # The estimate needs only the size of the data, so one number stands for each row.
        data = full(projection.d, (len(projection.d), 1), value=0)
        data.first[:, 0] = projection.sizes
        ends, recurrence = _ends(problem, form, rung)
        return of_coefficients(rung, c, data, problem.width, ends, recurrence, projection.lost)

    # Where nodes or weights span dozens of decades, a drift can absorb a small error and then
    # cancel exactly. An earlier rung has then lost all digits, which calls for confirmation.
    return climb_confirmed(compute, job)


def _ends(problem: LeastSquares, form: Form, rung: Rung) -> tuple[Array, Tracked]:
    """The outermost nodes, mapped to the basis's interval, and the basis's recurrence."""
    ends = problem.ends[: problem.rank]  # a constant needs only one
    t = rung.from_ratios(form.domain.mapped(ends)).first
    return t, form.basis.tracked(problem.rank - 1, rung)


def inspect_fit(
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
    """The median weight; of two in the middle, the lower."""
    if w.min() == w.max():  # the usual case, which needs no copy
        return w[0]
    middle = (len(w) - 1) // 2
    return np.partition(w, middle)[middle]


@np.errstate(all="ignore")
def pseudo_inverse(
    problem: LeastSquares, form: Form, arithmetic: Arithmetic, bits: float
) -> Inverse | None:
    """The fits to the unit vectors, in O(m²·n); None if the nodes alone may call for a warning."""
    point_count = len(problem.x)
    median = _median(problem.w)
    units = problem.with_values(np.eye(point_count))
    projection = units.projected(TWO_WORDS)
    is_orthogonal = projection.lost < LITTLE_LOSS
    if not is_orthogonal or _amplification(units, median, TWO_WORDS, bits):
        return None

    # A column's growth is at most ‖c‖·reach/‖f‖. The values at light points count for less.
    ends, recurrence = _ends(problem, form, TWO_WORDS)
    basis_sizes = term_sizes(ends, problem.rank, recurrence.first)
    basis_norm = np.hypot.reduce(basis_sizes)  # the 2-norm, with no square that could overflow
    largest_discount = DOUBLE.cast(np.array(median / problem.w.min()))
    reach = basis_norm * (math.sqrt(point_count) * largest_discount)

    fits = units.expanded(projection.d, projection, form, TWO_WORDS)
    matrix = TWO_WORDS.kind(fits.parts.swapaxes(1, 2))  # each fit becomes a column
    return Inverse(matrix, reach, arithmetic, projection.lost)


def _discounted_sizes(problem: LeastSquares, median: Scalar, rung: Rung) -> Array:
    """Each row's max|f|, with the values of points below the median weight scaled down to match."""
    capped_weights = rung.track(np.minimum(problem.w, median)).first
    discounts = capped_weights / capped_weights.max()
    f = rung.track(problem.f).first
    return np.asarray(abs(f * discounts).max(axis=1))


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
    error = _amplification(problem, median, rung, bits)
    if not error:
        return 0

    # The column that fits best decides. Its residual is relative to its size at the median weight.
    projection = problem.projected(rung, with_residuals=True)
    weight = rung.track(np.array([median], problem.w.dtype)).first
    mean_squares = projection.residuals.first / len(problem.x)
    sizes = projection.sizes * weight
    residuals = [
        abs(mean_square) ** 0.5 / size
        for mean_square, size in zip(mean_squares, sizes, strict=True)
        if size
    ]
    if diagnostics.is_near_rounding(min(residuals, default=math.inf), bits):
        return error
    return 0


def _amplification(problem: LeastSquares, median: Scalar, rung: Rung, bits: float) -> Scalar:
    """As `_amplified`, but whatever the residual."""
    relative_median = float(median / problem.w.max())

    def gain(_mask: Array) -> float:  # all of a fit's values count as having the same precision
        return relative_median * _gain(problem, rung)

    return diagnostics.amplified_error(bits, gain)


def _gain(problem: LeastSquares, rung: Rung) -> float:
    """The norm of the orthonormal polynomials between the nodes, which bounds the amplification."""
    alpha, beta, gamma = problem.projected(rung).recurrence.first

    # On twice as many Chebyshev points as it has coefficients, a polynomial is near its maximum.
    sample_count = 2 * problem.rank
    angles = np.pi * (np.arange(sample_count) + 0.5) / sample_count
    low, high = DOUBLE.nearest(problem.frame.mapped((problem.ends[0], problem.ends[-1])))
    t = (low + high + (high - low) * np.cos(angles)) / 2

    # The orthonormal polynomials have b_{k+1}·p_{k+1} = (t + β_k)·p_k − b_k·p_{k−1}, where
    # b_{k+1} = √(α_k·γ_{k+1}). Here they are scaled so that p_0 = 1.
    previous = np.zeros_like(t)
    p = np.ones_like(t)
    b = 0.0
    squares = np.ones_like(t)
    for k in range(problem.rank - 1):
        next_b = float((alpha[k] * gamma[k + 1]) ** 0.5)
        next_p = ((t + float(beta[k])) * p - b * previous) / next_b
        previous, p = p, next_p
        b = next_b
        squares += p * p
    return float(squares.max() ** 0.5)
