"""The transposed system: weights w for which w·f is some functional of the interpolant of f.

The moments are the functional's values on the p_k. By default the solve is repeated at rising
precisions, the rungs of the ladder, until each weight has a small error relative to itself.
Derivatives in floats take a quicker route, by Lagrange's form.
"""

import math
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

import numpy as np

from ..._algorithms.arrays import Array
from ..._algorithms.estimates import ratio
from ..._algorithms.lagrange import lagrange_weights
from ..._algorithms.paper.ge import factorise, lu_solve
from ..._algorithms.recurrence import basis_columns
from ..._algorithms.switch import as_in_the_core
from ..._algorithms.transposed import transposed_bph
from ..._algorithms.words.tracked import Tracked, signs
from ..._bases.families import SquareRoot
from ..._bases.names import named
from ..._bases.recurrence import Recurrence, evaluate
from ..._errors import BreakdownError
from ..._numbers.arithmetic import DOUBLE, MULTI, Arithmetic, in_range
from ..._numbers.inputs import Counted
from ..._numbers.intervals import WINDOW, Domain
from ..._numbers.rationals import Exact, exact_array, to_exact
from ..._numbers.rungs import TWO_WORDS, Rung
from ..._numbers.values import Values
from .. import diagnostics
from ..interpolation.methods import DEFAULT
from ..ladder.answers import Answer
from ..ladder.attempts import Attempt, Columns, of_entries, rows_of
from ..ladder.climbing import climb
from ..ladder.exact_zeros import are_like_zero, zero_weights
from ..ladder.jobs import Job
from ..ladder.timing import allowance
from ..nodes import GE_MAX_DEGREE, Form, Nodes, Ordering, order_for_ladder, pivot
from .stencils import float_batches

# An irrational recurrence rules out the exact test for zero. A weight that is still lost in its
# rounding errors with this many bits to spare, more than the whole range of floats, counts as 0.
_ZERO_AFTER = 2200
_DRIFT_RESOLUTION = 2.0**-50  # a drift has 53 bits on every rung, and a few roundings of its own


def _ge(x: Array, moments: Array, recurrence: Array) -> Array:
    lu = basis_columns(x, len(x), recurrence).T.copy()
    order = factorise(lu)
    return lu_solve(lu, moments.take(order, axis=1))


_AS_IN_PAPER = {"ge": _ge, "bph": transposed_bph}


def for_moments(nodes: Nodes, moments: Values, method: str, arrange: Ordering) -> Array:
    """Rows of weights, in the order of the nodes."""
    if method == DEFAULT:
        width = moments.layout.width
        return _checked(nodes, _climbed(nodes, moments.exact, width, arrange))
    if method not in _AS_IN_PAPER:
        raise ValueError(f"the method {method!r} has no transposed form; use {DEFAULT}, bph or ge")
    if method == "ge":
        nodes.require_at_most(GE_MAX_DEGREE, "the method 'ge'")
    nodes.require_apart()
    order = arrange(nodes)
    w = _AS_IN_PAPER[method](nodes.t[order], moments.rounded, nodes.recurrence())
    w = in_range(w, f"{method} broke down").take(order.argsort(), axis=1)
    if diagnostics.are_enabled():
        check = _spot_check(nodes, moments.rounded, w)
        report = diagnostics.Report(
            nodes.form, nodes.arithmetic.eps, None, check, subject="weights"
        )
        diagnostics.warn_of(
            report._replace(cures=[diagnostics.Remedy("use solve's default method")])
        )
    return w


@as_in_the_core()
def _spot_check(nodes: Nodes, moments: Array, w: Array) -> diagnostics.SpotCheck:
    """Apply the weights to one random polynomial: the residual, relative to the summands' sizes."""
    c = nodes.arithmetic.wide.cast(signs(len(nodes.t)))
    ours = w * evaluate(nodes.arithmetic.wide.cast(nodes.t), c[None], nodes.form.basis)
    summands = np.hstack((ours, -moments * c))
    return diagnostics.SpotCheck(
        max(map(ratio, abs(summands.sum(axis=1)), abs(summands).sum(axis=1))), 0
    )


def for_derivative(
    x: Counted, which: Array, at: Counted, m: int, arithmetic: Arithmetic, clock: str
) -> Array:
    """Weights for the m-th derivative. Row r is for the point at[r] and the stencil x[which[r]]."""
    count = x.x.shape[1]
    m = min(m, count)  # from this order on, all the weights are 0
    w = np.zeros((len(which), count))
    doubts = np.ones(len(which))
    least = math.inf

    # Lagrange's form is quick, but needs nodes and points that floats can hold exactly.
    if arithmetic is not MULTI and len(w):
        for batch in float_batches(x, which, at):
            its_weights = w[batch.rows]
            factor = _wide_factor(m, batch.step)
            doubts[batch.rows], its_least = lagrange_weights(
                batch.stencils.T, batch.which, batch.points, m, factor, its_weights
            )
            w[batch.rows] = its_weights
            least = min(least, its_least)
    if arithmetic is not DOUBLE:
        w = arithmetic.cast(w)

    # The ladder takes the rows that Lagrange's form could not hold, or could not vouch for.
    # With no rows at all, it still checks the stencils.
    if not len(w) or np.count_nonzero(doubts):
        _on_ladder(w, doubts.nonzero()[0], x, which, at, m, arithmetic, clock)
    in_range(w, "the weights are out of range")
    if least < arithmetic.least_size(1):
        diagnostics.warn_of_underflow("weights")
    return w


@lru_cache(maxsize=64)
def _wide_factor(m: int, step: Exact) -> Array:
    """m!/step^m as `lagrange_weights` takes it: two words, an exponent and a bound."""
    factor = math.factorial(m) / Fraction(step) ** m
    exponent = factor.numerator.bit_length() - factor.denominator.bit_length()
    high, low, _ = TWO_WORDS.track(np.array([factor / Fraction(2) ** exponent])).parts[:, 0]
    return np.array((high, low, exponent, high))


def _on_ladder(
    w: Array,
    rows: Array,
    x: Counted,
    which: Array,
    at: Counted,
    m: int,
    arithmetic: Arithmetic,
    clock: str,
) -> None:
    """Fill in some rows of derivative weights, each from a transposed solve in O(n²).

    The basis is the powers of the distance from the point, in which only moment m is not 0.
    """
    stencils, answers = {}, []
    for i in set(which[rows].tolist()) if len(w) else range(len(x.x)):
        exact = exact_array(x.points(x.x[i].tolist()))
        try:
            stencils[i] = Nodes.of(
                exact, arithmetic, Form(named("monomial"), Domain.spanning(exact, clock))
            )
        except ValueError as error:
            raise ValueError(f"{error}, in stencil {i}" if len(x.x) > 1 else error) from None
    for row, point in zip(rows, at.points(at.x[rows].tolist()), strict=True):
        nodes = stencils[which[row]]
        domain, centre = nodes.form.domain, Fraction(*nodes.form.domain.mapped([point])[0])
        powers = Recurrence(lambda _, beta=-centre: (1, beta, 0))  # type: ignore[misc]
        moments = np.array([[0] * m + [math.factorial(m) / domain.centre_and_radius()[1] ** m]])
        shifted, seconds = (
            nodes._replace(form=Form(powers, domain)),
            allowance(w.shape[1]) / len(rows),
        )
        answers.append(_climbed(shifted, moments[:, : w.shape[1]].astype(object), seconds=seconds))
        w[row] = answers[-1].rows[0]
    if answers:
        _checked(nodes, min(answers, key=lambda each: (each.is_accurate, not each.underflows)))


def for_integral(x: Array, a: Exact, b: Exact, arithmetic: Arithmetic, span: Domain) -> Array:
    """One row of quadrature weights for [a, b].

    In the Chebyshev basis on [a, b], the moments are (b − a)/(1 − k²) for even k, and 0 for odd k.
    """
    domain = span if a == b else Domain(min(a, b), max(a, b), span.clock)
    form = Form(named("chebyshev"), WINDOW if domain == WINDOW else domain)
    try:
        nodes = Nodes.of(x, arithmetic, form)
    except BreakdownError:  # the mapped nodes overflow floats, but the ladder can map them exactly
        nodes = Nodes.of(x, arithmetic, form._replace(domain=span))._replace(form=form, words=None)
    k, length = np.arange(float(len(x))), exact_array([to_exact(Fraction(b) - Fraction(a))])
    moments, divisors = np.where(k % 2, 0, length)[None], np.where(k % 2, 1, 1 - k * k)
    return _checked(nodes, _climbed(nodes, moments, divisors=divisors))


def _climbed(
    nodes: Nodes,
    moments: Array,
    width: int = 1,
    arrange: Ordering = pivot,
    divisors: Array | None = None,
    seconds: float = math.inf,
) -> Answer:
    """The weights for rows of exact moments, each accurate relative to itself, or exactly 0.

    The moments may have whole `divisors`. If γ is 0, trailing moments that are 0 may be left out.
    """
    order, basis, count = order_for_ladder(nodes, arrange), nodes.form.basis, len(nodes.x)
    job = Job.of(nodes.arithmetic, (len(moments), count), width, seconds)

    def exact_zeros(w_like_zero: Array, moments: Array, rung: Rung) -> Array:
        rows = w_like_zero.any(axis=1) & (moments != 0).any(axis=1)
        if not rows.any() or (
            rung.bits > job.goal + _ZERO_AFTER and SquareRoot in map(type, basis.step(0))
        ):
            return w_like_zero
        given = moments[rows]
        if divisors is not None:
            given = np.frompyfunc(lambda v, by: Fraction(v) / int(by), 2, 1)(given, divisors)
        t = nodes.form.domain.mapped(nodes.x[order].tolist())
        w_like_zero[rows] &= zero_weights(t, given, basis.ratios(count - 1))
        return w_like_zero

    @as_in_the_core()
    def compute(rung: Rung, columns: Columns) -> Attempt:
        its_moments = rows_of(moments, columns)
        given = rung.track(its_moments)
        given = given if divisors is None else (given / rung.track(divisors)).rounded()
        recurrence = basis.tracked(min(moments.shape[1], count - 1), rung)
        w = transposed_bph(nodes.tracked(order, rung), given, recurrence)
        _raise_unresolved_drifts(w)
        # A complex weight's two parts are held to the size of the larger.
        sizes = abs(w.first).reshape(-1, width, count).max(axis=1).repeat(width, axis=0)
        is_zero = exact_zeros(are_like_zero(w), its_moments, rung)
        return of_entries(rung, w, sizes, is_zero=is_zero, width=width)

    answer = climb(compute, job)
    return replace(answer, rows=answer.rows.take(order.argsort(), axis=1))


def _raise_unresolved_drifts(w: Tracked) -> None:
    """Raise, in place, each drift that is below the last digits of the largest in its row.

    A small weight is a difference of large numbers. On graded nodes their drifts can agree in every
    bit, having absorbed the later rounding errors, and then cancel while those errors remain.
    """
    drifts = abs(w.drift)
    floor = drifts.max(axis=1, keepdims=True) * _DRIFT_RESOLUTION
    w.drift[...] = np.where(drifts < floor, floor, w.drift)


def _checked(nodes: Nodes, answer: Answer) -> Array:
    """An answer's rows, after any error or warning that they call for."""
    in_range(answer.rows, "the weights are out of range")
    for _, alike in answer.by_fault():
        report = diagnostics.Report(nodes.form, nodes.arithmetic.eps, alike, subject="weights")
        diagnostics.warn_of(report)
    return answer.rows
