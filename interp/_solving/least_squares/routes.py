"""Takes each column of a fit by the cheapest route that can vouch for it.

Many columns share one accurate pseudo-inverse. Those for which its error bound is too large, and
all of a fit with few columns, go up the ladder of precisions. If that runs out of time, the result
is replaced by one from a QR factorisation, wherever that has the smaller residual.

A column, or right-hand side, takes `width` adjacent rows: one if it is real, and two if it is
complex.
"""

import math
from dataclasses import replace

import numpy as np

from ..._algorithms.arrays import Array
from ..._algorithms.recurrence import basis_columns
from ..._bases.recurrence import evaluate
from ..._numbers.arithmetic import DOUBLE, MULTI, Arithmetic, require_finite
from ..._numbers.precision import EXACT
from ..._numbers.values import Layout, Values
from ..interpolation.inspection import inspect
from ..interpolation.many_columns import INVERSE_UP_TO, LEAST_COLUMNS
from ..interpolation.methods import Solution, default
from ..interpolation.rescaling import rescaled, retry_rescaled, screened
from ..ladder.answers import Answer
from ..ladder.attempts import ALL, Columns
from ..ladder.jobs import Job
from ..nodes import Form, Nodes, pivot
from .coefficients import coefficients, inspect_fit, pseudo_inverse
from .projection import LeastSquares

_ROWS_AT_A_TIME = 4096  # of the matrix that the QR factorisation takes, which is never held whole
_CLEARLY_MORE = 1 + 2**-20  # QR replaces a row only if that has this many times its residual


def fitted(problem: LeastSquares, form: Form, arithmetic: Arithmetic, bits: float) -> Array:
    """Rows of `problem.rank` coefficients, after any warning. The values were rounded to `bits`."""
    f = problem.f
    width = problem.width
    point_count = len(problem.x)
    are_floats = arithmetic is not MULTI and not f.dtype.hasobject

    # The pseudo-inverse costs as much as a fit with one column for each point.
    has_many_columns = len(f) >= max(LEAST_COLUMNS, point_count / 2)
    inverse = None
    if are_floats and has_many_columns and point_count <= INVERSE_UP_TO:
        inverse = pseudo_inverse(problem, form, arithmetic, bits)

    # A fit that passes through every distinct node's mean is found by interpolation, which needs
    # double-double where Forsythe's recurrence may need hundreds of digits. With many repeats,
    # though, the exact means would take longer.
    has_few_repeats = point_count <= problem.rank**2
    by_means = problem.interpolates and has_few_repeats and inverse is None

    def on_ladder(rows: Array) -> Array:
        if by_means:
            return _interpolated(problem.with_values(rows), form, arithmetic, bits)
        return _projected(problem.with_values(rows), form, arithmetic, bits)

    if not are_floats:
        return on_ladder(f)
    if inverse is None:
        return rescaled(on_ladder, f, width, arithmetic)

    # Only the columns that fail the screen are worth a search for extreme sizes.
    def second_try(rows: Array) -> Array:
        return retry_rescaled(inverse, on_ladder, rows, width, arithmetic)

    return screened(inverse, second_try, f, width)


def _projected(problem: LeastSquares, form: Form, arithmetic: Arithmetic, bits: float) -> Array:
    """The fit by projection on orthogonal polynomials, after any warning."""
    job = problem.job(arithmetic, problem.rank)._replace(has_fallback=True)
    answer = coefficients(problem, form, job)

    c = answer.rows
    for columns, their_answer in answer.by_fault():
        subproblem = problem.with_columns(columns)
        usable = _usable(their_answer, subproblem, form, arithmetic)
        inspect_fit(subproblem, form, arithmetic, usable, bits)
        c = _with_rows(c, columns, usable.rows)
    return c


def _interpolated(problem: LeastSquares, form: Form, arithmetic: Arithmetic, bits: float) -> Array:
    """The polynomial through each distinct node's mean, after any warning."""
    x, f = problem.means()
    nodes = Nodes.of(x, arithmetic, form)
    layout = Layout(columns=(), is_complex=problem.width == 2)
    means = Values(rounded=arithmetic.cast(f), exact=f, layout=layout, bits=bits)
    job = Job.of(arithmetic, f.shape, problem.width)._replace(has_fallback=True)
    solution = default(nodes, pivot, means, job)
    assert solution.answer

    c = solution.c
    for columns, their_answer in solution.answer.by_fault():
        subproblem = problem.with_columns(columns)
        usable = _usable(their_answer, subproblem, form, arithmetic)
        its_means = means.of_columns(columns)
        # Where the values at one node differ, their scatter is their error, not their rounding.
        if _has_scatter(subproblem, distinct_nodes=len(x)):
            its_means = its_means._replace(bits=EXACT)
        inspect(nodes, its_means, Solution(usable.rows, solution.order, usable))
        c = _with_rows(c, columns, usable.rows)
    return c


def _has_scatter(problem: LeastSquares, distinct_nodes: int) -> bool:
    """Whether some row has more distinct values than there are distinct nodes."""
    if distinct_nodes == len(problem.x):
        return False
    return any(len(set(row)) > distinct_nodes for row in problem.f.tolist())


def _with_rows(c: Array, columns: Columns, rows: Array) -> Array:
    """The coefficients c, with these rows for some of the columns. It may overwrite c."""
    if columns is ALL:
        return rows
    width = len(c) // len(columns)
    c[columns.repeat(width)] = rows
    return c


@np.errstate(all="ignore")
def _usable(answer: Answer, problem: LeastSquares, form: Form, arithmetic: Arithmetic) -> Answer:
    """The answer, with QR's help if it is inaccurate. Raises if the coefficients overflow."""
    if not answer.is_accurate:
        answer = _improved_by_qr(answer, problem, form, arithmetic)
    require_finite(answer.rows, "the coefficients are out of range")
    return answer


def _improved_by_qr(
    answer: Answer, problem: LeastSquares, form: Form, arithmetic: Arithmetic
) -> Answer:
    """The answer, with QR's coefficients in each row where those have the smaller residual."""
    t, w, f = problem.in_floats(form)
    w = w / w.max()
    eps = max(DOUBLE.eps, float(arithmetic.eps))
    qr_rows = arithmetic.cast(_by_qr(t, w, f, problem.rank, form, eps))

    def residual_norms(c: Array) -> Array:
        residuals = (evaluate(t, DOUBLE.cast(c), form.basis) - f) * w
        return np.asarray(np.hypot.reduce(residuals, axis=1))  # 2-norms, safe from overflow

    ladder_norms = residual_norms(answer.rows)
    qr_norms = residual_norms(qr_rows)
    is_as_good = ladder_norms <= qr_norms * _CLEARLY_MORE  # false if the ladder's norm is NaN
    takes_qr = ~is_as_good & (qr_norms < math.inf)
    if not takes_qr.any():
        return answer

    # The ladder's estimate of the error says nothing about QR's coefficients.
    rows = np.where(takes_qr[:, None], qr_rows, answer.rows)
    return replace(answer, rows=rows, error=math.inf)


def _by_qr(t: Array, w: Array, f: Array, count: int, form: Form, eps: float) -> Array:
    """Coefficients whose residual stays small when they are rounded to a roundoff of `eps`."""
    recurrence = form.basis.rows(count - 1, DOUBLE)

    # Each block of points is stacked under the triangle R of those before it, and reduced with it.
    r = np.empty((0, count))
    qt_f = np.empty((0, len(f)))  # Qᵀ times the weighted values
    for start in range(0, len(t), _ROWS_AT_A_TIME):
        block = slice(start, start + _ROWS_AT_A_TIME)
        weighted_basis = basis_columns(t[block], count, recurrence) * w[block]
        weighted_f = f[:, block] * w[block]
        q, r = np.linalg.qr(np.vstack((r, weighted_basis.T)))
        qt_f = q.T @ np.vstack((qt_f, weighted_f.T))

    norms = np.hypot.reduce(r, axis=0)  # the columns' 2-norms, with no square that could overflow
    scaled_r = r / norms
    if not (np.isfinite(scaled_r).all() and np.isfinite(qt_f).all()):
        return np.full((len(f), count), math.nan)

    # Dropping the small singular values keeps the coefficients small enough to survive rounding.
    scaled_c, *_ = np.linalg.lstsq(scaled_r, qt_f, rcond=len(t) * eps)
    return np.asarray(scaled_c.T / norms)
