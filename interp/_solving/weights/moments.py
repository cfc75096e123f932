"""The transposed system: weights w for which w·f is some functional of the interpolant of f.

The moments are the functional's values on the p_k. By default the solve is repeated at rising
precisions, the rungs of the ladder, until each weight has a small error relative to itself.
`derivatives.py` and `integrals.py` supply the moments of those two functionals.

A number on a rung carries a drift, a sample of its error. Its `.first` is its value to working
precision.
"""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ..._algorithms.arrays import Array
from ..._algorithms.estimates import ratio
from ..._algorithms.paper.ge import factorise, lu_solve
from ..._algorithms.recurrence import basis_columns
from ..._algorithms.switch import as_in_the_core
from ..._algorithms.transposed import transposed_bph
from ..._algorithms.words.tracked import Tracked, signs
from ..._bases.families import SquareRoot
from ..._bases.recurrence import Recurrence, evaluate
from ..._numbers.arithmetic import require_finite
from ..._numbers.rungs import Rung
from ..._numbers.values import Values
from .. import diagnostics
from ..interpolation.methods import DEFAULT
from ..ladder.answers import Answer
from ..ladder.attempts import Attempt, Columns, of_entries, rows_of
from ..ladder.climbing import climb
from ..ladder.exact_zeros import are_like_zero, zero_weights
from ..ladder.jobs import Job
from ..nodes import GE_MAX_DEGREE, Nodes, Ordering, order_for_ladder, pivot

# An irrational recurrence rules out the exact test for zero. A weight that is still lost in its
# rounding errors with this many bits to spare, more than the whole range of floats, counts as 0.
_ZERO_AFTER = 2200
_DRIFT_RESOLUTION = 2.0**-50  # a drift has 53 bits on every rung, and a few roundings of its own


def _ge(x: Array, moments: Array, recurrence: Array) -> Array:
    """Gaussian elimination with partial pivoting, on the transposed matrix."""
    matrix = basis_columns(x, len(x), recurrence).T.copy()
    row_order = factorise(matrix)  # which leaves the LU factors in `matrix`
    return lu_solve(matrix, moments.take(row_order, axis=1))


# The methods that, as in the paper, round the data and run in the working precision.
_AS_IN_PAPER = {"ge": _ge, "bph": transposed_bph}


def for_moments(nodes: Nodes, moments: Values, method: str, arrange: Ordering) -> Array:
    """Rows of weights, in the order of the nodes."""
    if method == DEFAULT:
        answer = solve_on_ladder(nodes, moments.exact, moments.layout.width, arrange)
        check_weights(nodes, answer)
        return answer.rows

    if method not in _AS_IN_PAPER:
        raise ValueError(f"the method {method!r} has no transposed form; use {DEFAULT}, bph or ge")
    if method == "ge":
        nodes.require_at_most(GE_MAX_DEGREE, "the method 'ge'")
    nodes.require_apart()

    order = arrange(nodes)
    solver = _AS_IN_PAPER[method]
    ordered_weights = solver(nodes.t[order], moments.rounded, nodes.recurrence())
    require_finite(ordered_weights, f"{method} broke down")
    inverse_order = order.argsort()
    weights = ordered_weights.take(inverse_order, axis=1)

    if diagnostics.are_enabled():
        report = diagnostics.Report(
            nodes.form,
            nodes.arithmetic.eps,
            answer=None,
            spot_check=_spot_check(nodes, moments.rounded, weights),
            cures=[diagnostics.Remedy("use solve's default method")],
            subject="weights",
        )
        diagnostics.warn_of(report)
    return weights


@as_in_the_core()
def _spot_check(nodes: Nodes, moments: Array, weights: Array) -> diagnostics.SpotCheck:
    """Apply the weights to one random polynomial: the residual, relative to the summands' sizes."""
    wide = nodes.arithmetic.wide
    c = wide.cast(signs(len(nodes.t)))
    values = evaluate(wide.cast(nodes.t), c[None], nodes.form.basis)

    # For exact weights, Σ w_i·p(x_i) − Σ c_k·moment_k is 0 in each row.
    summands = np.hstack((weights * values, -moments * c))
    residuals = abs(summands.sum(axis=1))
    sizes = abs(summands).sum(axis=1)
    worst = max(ratio(residual, size) for residual, size in zip(residuals, sizes, strict=True))
    return diagnostics.SpotCheck(residual=worst, growth=0)


def solve_on_ladder(
    nodes: Nodes,
    moments: Array,
    width: int = 1,
    arrange: Ordering = pivot,
    divisors: Array | None = None,
    seconds: float = math.inf,
) -> Answer:
    """The weights for rows of exact moments, each accurate relative to itself, or exactly 0.

    The moments may have whole `divisors`. If the recurrence's γ is 0, trailing moments that are 0
    may be left out. A complex column takes `width` = 2 rows.
    """
    order = order_for_ladder(nodes, arrange)
    basis = nodes.form.basis
    count = len(nodes.x)
    job = Job.of(nodes.arithmetic, (len(moments), count), width, seconds)

    @as_in_the_core()
    def compute(rung: Rung, columns: Columns) -> Attempt:
        exact_moments = rows_of(moments, columns)
        tracked_moments = rung.track(exact_moments)
        if divisors is not None:
            tracked_moments = (tracked_moments / rung.track(divisors)).rounded()

        recurrence = basis.tracked(min(moments.shape[1], count - 1), rung)
        weights = transposed_bph(nodes.tracked(order, rung), tracked_moments, recurrence)
        _raise_unresolved_drifts(weights)

        # A complex weight's two parts are held to the size of the larger.
        sizes_by_column = abs(weights.first).reshape(-1, width, count).max(axis=1)
        sizes = sizes_by_column.repeat(width, axis=0)

        # No precision can show that a weight is 0, so one that is lost in its drift gets an exact
        # test. A row of moments that are all 0 needs none.
        is_zero = are_like_zero(weights)
        needs_test = is_zero.any(axis=1) & (exact_moments != 0).any(axis=1)
        if needs_test.any() and not _counts_as_zero_untested(basis, rung, job):
            is_zero[needs_test] &= _exact_zeros(nodes, order, exact_moments[needs_test], divisors)
        return of_entries(rung, weights, sizes, is_zero=is_zero, width=width)

    answer = climb(compute, job)
    inverse_order = order.argsort()
    in_callers_order = answer.rows.take(inverse_order, axis=1)
    return replace(answer, rows=in_callers_order)


def _counts_as_zero_untested(basis: Recurrence, rung: Rung, job: Job) -> bool:
    """Whether a weight that is lost in its drift on this rung counts as 0 with no exact test."""
    if rung.bits <= job.goal + _ZERO_AFTER:
        return False
    return any(type(number) is SquareRoot for number in basis.step(0))


def _exact_zeros(nodes: Nodes, order: Array, moments: Array, divisors: Array | None) -> Array:
    """For each row of exact moments, which weights are exactly 0, with the nodes in this order."""
    if divisors is not None:
        divide_exactly = np.frompyfunc(lambda moment, by: Fraction(moment) / int(by), 2, 1)
        moments = divide_exactly(moments, divisors)

    t = nodes.form.domain.mapped(nodes.x[order].tolist())
    recurrence = nodes.form.basis.ratios(len(t) - 1)
    return zero_weights(t, moments, recurrence)


def _raise_unresolved_drifts(w: Tracked) -> None:
    """Raise, in place, each drift that is below the last digits of the largest in its row.

    A small weight is a difference of large numbers. On graded nodes their drifts can agree in every
    bit, having absorbed the later rounding errors, and then cancel while those errors remain.
    """
    drifts = abs(w.drift)
    floor = drifts.max(axis=1, keepdims=True) * _DRIFT_RESOLUTION
    w.drift[...] = np.where(drifts < floor, floor, w.drift)


def check_weights(nodes: Nodes, answer: Answer) -> None:
    """Raise if an answer's weights overflow, and warn of any other fault in them."""
    require_finite(answer.rows, "the weights are out of range")
    for _, group in answer.by_fault():
        report = diagnostics.Report(nodes.form, nodes.arithmetic.eps, group, subject="weights")
        diagnostics.warn_of(report)
