"""The statistical errors of a least-squares polynomial: its residual, covariance and error band.

Each is computed at rising precisions, the rungs of the ladder, from the projection on the
polynomials q_k that are orthogonal on the nodes. dof is the number of degrees of freedom.

A number on a rung carries an estimate of its error, and `.first` is its value to working precision.
A column, or right-hand side, takes `width` adjacent rows: one if it is real, and two if it is
complex.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from ..._algorithms.arrays import Array
from ..._algorithms.series import forsythe
from ..._algorithms.switch import as_in_the_core
from ..._algorithms.vectors import full
from ..._algorithms.words import Tracked
from ..._numbers.arithmetic import Arithmetic
from ..._numbers.inputs import Counted
from ..._numbers.rungs import TWO_WORDS, Rung
from ..ladder.answers import Answer
from ..ladder.attempts import ALL, Attempt, Columns, of_entries, row_sizes
from ..ladder.climbing import Computation, climb
from ..ladder.confirming import climb_confirmed
from ..nodes import Form
from .projection import LITTLE_LOSS, LeastSquares, Projection

Check: TypeAlias = Callable[[Answer], Array]  # gives an answer's rows, after any warning

_NARROW_WEIGHTS = 2**50  # if the largest weight over the least is below this, none is absorbed
_NEWTON_STEPS = 2  # each doubles the words of a square root that are right, from one to four


def rss(problem: LeastSquares, arithmetic: Arithmetic, check: Check) -> Array:
    """A row for each column, with its sum of squared residuals."""
    return check(_rss(problem, arithmetic))


def have_residuals(problem: LeastSquares, arithmetic: Arithmetic) -> Array:
    """Which columns have a residual, even one that underflows."""
    answer = _rss(problem, arithmetic)
    has_residual = np.ones(len(answer.rows), bool)
    for columns, attempt in answer.attempts():
        is_zero = _fit_exactly(problem.with_columns(columns), attempt.rung)
        if columns is ALL:
            return ~is_zero
        has_residual[columns] = ~is_zero
    return has_residual


def _rss(problem: LeastSquares, arithmetic: Arithmetic) -> Answer:
    """Each column's sum of squared residuals, accurate relative to itself, or exactly 0."""

    def compute(rung: Rung, columns: Columns) -> Attempt:
        subproblem = problem.with_columns(columns)
        projection = subproblem.projected(rung, with_residuals=True)
        sums = _residual_squares(projection, problem.width)[:, None]
        is_zero = _fit_exactly(subproblem, rung)[:, None]
        return of_entries(rung, sums, abs(sums.first), projection.lost, is_zero)

    return _for_residuals(problem, compute, arithmetic)


def _fit_exactly(problem: LeastSquares, rung: Rung) -> Array:
    """Which columns are known to have no residual. For a complex one, both rows must have none."""
    by_row = problem.projected(rung, with_residuals=True).fits_exactly
    return np.array(by_row.reshape(-1, problem.width).all(axis=1))


def scatter(problem: LeastSquares, dof: int, arithmetic: Arithmetic, check: Check) -> Array:
    """A row with √(rss/dof)/max w for each column. All must have a residual."""

    def compute(rung: Rung, columns: Columns) -> Attempt:
        projection = problem.with_columns(columns).projected(rung, with_residuals=True)
        variances = _residual_squares(projection, problem.width) / full(projection.d, 1, value=dof)
        roots = _root(variances)
        largest_weight = rung.track(problem.w.max(keepdims=True))
        rows = (roots / largest_weight).rounded()[:, None]
        return of_entries(rung, rows, abs(rows.first), projection.lost)

    return check(_for_residuals(problem, compute, arithmetic))


def covariance(
    problem: LeastSquares, form: Form, arithmetic: Arithmetic, dof: int, check: Check
) -> Array:
    """The inverse of the normal matrix; each row accurate in norm, and on the diagonal.

    Unless `dof` is 0, there is a matrix for each column, times its rss/dof, which must not be 0.
    """
    rows = check(_covariance(problem, form, arithmetic, dof))
    return rows.reshape(-1, problem.rank, problem.rank)


def _covariance(problem: LeastSquares, form: Form, arithmetic: Arithmetic, dof: int) -> Answer:
    """The matrices of `covariance`, stacked so that each column takes `problem.rank` rows."""
    count = problem.rank
    is_scaled = dof > 0
    diagonal = np.arange(count)

    @as_in_the_core()
    def compute(rung: Rung, columns: Columns) -> Attempt:
        projection = problem.with_columns(columns).projected(rung, with_residuals=is_scaled)

        # Row k of q has the coefficients of q_k in the caller's basis.
        q = problem.expanded(rung.track(np.eye(count)), projection, form, rung)
        matrices = forsythe.covariance(q, projection.norms)[None]
        if is_scaled:
            variances = _residual_squares(projection, problem.width) / full(q, (), value=dof)
            matrices = (matrices * variances[:, None, None]).rounded()

        # Each row must be accurate in norm, and its diagonal entry also relative to itself.
        sizes = row_sizes(matrices)
        on_diagonal = abs(matrices.first[:, diagonal, diagonal])
        sizes[:, diagonal, diagonal] = np.minimum(sizes[:, diagonal, diagonal], on_diagonal)

        # Stack the matrices. The first axis of `parts` runs over each number's words and error.
        rows = rung.kind(matrices.parts.reshape(len(matrices.parts), -1, count))
        return of_entries(rung, rows, sizes.reshape(-1, count), projection.lost, width=count)

    job = problem.job(arithmetic, count, steps=count**3)
    if not is_scaled:  # the matrix then depends only on the nodes and the weights
        job = job.as_one_column()
    return climb_confirmed(compute, job)


def deviations(
    problem: LeastSquares, points: Counted, arithmetic: Arithmetic, is_relative: bool
) -> Answer:
    """A row for each point: the fitted value's standard deviation, if the weights are 1/σ.

    With `is_relative`, the rows are multiplied by max w, to suit `scatter`, which is divided by it.
    The weights' scale then takes neither factor out of range.
    """

    @as_in_the_core()
    def compute(rung: Rung, _columns: Columns) -> Attempt:
        projection = problem.projected(rung)
        slope, offset = problem.line(points.origin, points.step, rung)
        scaled = (rung.track(points.counts) * slope[None]).rounded()
        t = (scaled + offset[None]).rounded()

        variances = forsythe.variances(t, projection.recurrence, projection.norms)
        rows = _root(variances)[:, None]
        if is_relative:
            largest_weight = rung.track(problem.w.max(keepdims=True))
            rows = (rows * largest_weight).rounded()
        return of_entries(rung, rows, abs(rows.first), projection.lost, width=len(rows))

    # The deviations depend only on the nodes and the weights.
    job = problem.job(arithmetic, 1, points=len(points.counts)).as_one_column()
    return climb_confirmed(compute, job)


def _for_residuals(problem: LeastSquares, compute: Computation, arithmetic: Arithmetic) -> Answer:
    """Climb the ladder for a result that is made from the residuals.

    A residual that has lost all its digits is mostly just a small one. So it needs confirmation
    only if the recurrence or the weights give cause for doubt.
    """
    is_orthogonal = problem.projected(TWO_WORDS, with_residuals=True).lost < LITTLE_LOSS
    job = problem.job(arithmetic, 1)
    compute = as_in_the_core()(compute)
    if is_orthogonal and problem.w.max() / _NARROW_WEIGHTS < problem.w.min():
        return climb(compute, job)
    return climb_confirmed(compute, job)


def _residual_squares(projection: Projection, width: int) -> Tracked:
    """Each column's ‖w·(f − p)‖². That of a complex column is the sum over its two rows."""
    if width == 1:
        return projection.residuals.copy()
    of_real_parts = projection.residuals[0::2].copy()
    of_imaginary_parts = projection.residuals[1::2]
    return (of_real_parts + of_imaginary_parts).normalised()


def _root(squares: Tracked) -> Tracked:
    """Square roots, by Newton's method from the roots of the first words."""
    root = full(squares, squares.shape, value=0)
    root.first[...] = abs(squares.first) ** 0.5
    two = full(squares, 1, value=2)
    for _ in range(_NEWTON_STEPS):
        root = ((root + squares / root) / two).rounded()
    return root
