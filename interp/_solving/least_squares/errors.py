"""The statistical errors of a least-squares polynomial: its residual, covariance and error band."""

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


def rss(problem: LeastSquares, arithmetic: Arithmetic, check: Check) -> Array:
    """A row for each column, with its sum of squared residuals."""
    return check(_rss(problem, arithmetic))


def scatters(problem: LeastSquares, arithmetic: Arithmetic) -> Array:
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
    def compute(rung: Rung, columns: Columns) -> Attempt:
        subproblem = problem.with_columns(columns)
        projection = subproblem.projected(rung, with_residuals=True)
        sums = _squares(projection, problem.width)[:, None]
        is_zero = _fit_exactly(subproblem, rung)[:, None]
        return of_entries(rung, sums, abs(sums.first), projection.lost, is_zero)

    return _for_residuals(problem, compute, arithmetic)


def _fit_exactly(problem: LeastSquares, rung: Rung) -> Array:
    rows = problem.projected(rung, with_residuals=True).fits_exactly
    return np.array(rows.reshape(-1, problem.width).all(axis=1))


def scatter(problem: LeastSquares, dof: int, arithmetic: Arithmetic, check: Check) -> Array:
    """A row with √(rss/dof)/max w for each column. All must have a residual."""

    def compute(rung: Rung, columns: Columns) -> Attempt:
        part = problem.with_columns(columns)
        found = part.projected(rung, with_residuals=True)
        roots = _root(_squares(found, part.width) / full(found.d, 1, dof))
        roots = (roots / rung.track(part.w.max(keepdims=True))).rounded()[:, None]
        return of_entries(rung, roots, abs(roots.first), found.lost)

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
    count = problem.rank

    @as_in_the_core()
    def compute(rung: Rung, columns: Columns) -> Attempt:
        found, i = problem.with_columns(columns).projected(rung, bool(dof)), np.arange(count)
        q = problem.expanded(rung.track(np.eye(count)), found, form, rung)
        matrices = forsythe.covariance(q, found.norms)[None]
        if dof:
            scales = _squares(found, problem.width) / full(q, (), dof)
            matrices = (matrices * scales[:, None, None]).rounded()
        sizes = row_sizes(matrices)
        sizes[:, i, i] = np.minimum(sizes[:, i, i], abs(matrices.first[:, i, i]))
        rows = rung.kind(matrices.parts.reshape(len(matrices.parts), -1, count))
        return of_entries(rung, rows, sizes.reshape(-1, count), found.lost, width=count)

    job = problem.job(arithmetic, count, steps=count**3)
    if not dof:
        job = job.as_one_column()
    return climb_confirmed(compute, job)


def deviations(
    problem: LeastSquares, points: Counted, arithmetic: Arithmetic, is_relative: bool
) -> Answer:
    """A row for each point: the fitted value's standard deviation, if the weights are 1/σ.

    If it `is_relative`, it is times max w, to be multiplied by `scatter`. The weights' scale then
    takes neither factor out of range.
    """

    @as_in_the_core()
    def compute(rung: Rung, columns: Columns) -> Attempt:
        found, (slope, offset) = problem.projected(rung), problem.line(*points[1:], rung)
        t = ((rung.track(points.x) * slope[None]).rounded() + offset[None]).rounded()
        roots = _root(forsythe.variances(t, found.recurrence, found.norms))[:, None]
        if is_relative:
            roots = (roots * rung.track(problem.w.max(keepdims=True))).rounded()
        return of_entries(rung, roots, abs(roots.first), found.lost, width=len(roots))

    job = problem.job(arithmetic, 1, points=len(points.x))
    return climb_confirmed(compute, job.as_one_column())


def _for_residuals(problem: LeastSquares, compute: Computation, arithmetic: Arithmetic) -> Answer:
    """Climb the ladder. A residual that has lost all its digits is mostly just a small one.

    So it calls for confirmation only if the recurrence or the weights give cause for doubt.
    """
    lost, w = problem.projected(TWO_WORDS, with_residuals=True).lost, problem.w
    is_benign = lost < LITTLE_LOSS and w.max() / _NARROW_WEIGHTS < w.min()
    job = problem.job(arithmetic, 1)
    return (climb if is_benign else climb_confirmed)(as_in_the_core()(compute), job)


def _squares(found: Projection, width: int) -> Tracked:
    """Each column's ‖w·(f − p)‖². A complex column is the sum of its two rows."""
    sums = found.residuals[::width].copy()
    return (sums + found.residuals[1::2]).normalised() if width == 2 else sums


def _root(squares: Tracked) -> Tracked:
    """Square roots, by Newton's method. Each step doubles the words that are right."""
    root, two = full(squares, squares.shape), full(squares, 1, 2)
    root.first[...] = abs(squares.first) ** 0.5
    for _ in range(2):
        root = ((root + squares / root) / two).rounded()
    return root
