"""Weights w for which w·f is a derivative, at a point, of the interpolant of f on a stencil.

In floats they come from Lagrange's form, which is quick and bounds its own error. Any other row of
weights goes to the ladder, which solves the transposed system at rising precisions.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

import numpy as np

from ..._algorithms.arrays import Array, Scalar
from ..._algorithms.lagrange import lagrange_weights
from ..._bases.names import named
from ..._bases.recurrence import Recurrence
from ..._numbers.arithmetic import DOUBLE, MULTI, Arithmetic, require_finite
from ..._numbers.inputs import Counted
from ..._numbers.intervals import Domain
from ..._numbers.rationals import Exact, exact_array
from ..._numbers.rungs import TWO_WORDS
from .. import diagnostics
from ..ladder.answers import Answer
from ..ladder.timing import allowance
from ..nodes import Form, Nodes
from .moments import check_weights, solve_on_ladder
from .stencils import float_batches


def for_derivative(
    stencils: Counted, which: Array, at: Counted, m: int, arithmetic: Arithmetic, clock: str
) -> Array:
    """Weights for the m-th derivative. Row r is for the point at[r] and stencils[which[r]]."""
    count = stencils.counts.shape[1]
    m = min(m, count)  # from this order on, all the weights are 0
    weights = np.zeros((len(which), count))

    if len(weights) == 0:
        # There is nothing to compute, but a stencil with a repeated node is still an error.
        _stencil_nodes(stencils, range(len(stencils.counts)), arithmetic, clock)
        return arithmetic.cast(weights)

    if arithmetic is MULTI:
        is_doubtful = np.ones(len(weights))
        least_size = math.inf
    else:
        # Lagrange's form is quick, but needs nodes and points that floats can hold exactly.
        is_doubtful, least_size = _by_lagrange(weights, stencils, which, at, m)
    if arithmetic is not DOUBLE:
        weights = arithmetic.cast(weights)

    # The ladder takes the rows that Lagrange's form could not hold, or could not vouch for.
    (doubtful_rows,) = is_doubtful.nonzero()
    if len(doubtful_rows) > 0:
        _on_ladder(weights, doubtful_rows, stencils, which, at, m, arithmetic, clock)

    require_finite(weights, "the weights are out of range")
    underflow_limit = arithmetic.least_size(count=1)
    if least_size < underflow_limit:
        diagnostics.warn_of_underflow("weights")
    return weights


def _by_lagrange(
    weights: Array, stencils: Counted, which: Array, at: Counted, m: int
) -> tuple[Array, Scalar]:
    """Fill in the rows of `weights` whose stencils and points can be put exactly into floats.

    Returns 1 for each row that is left out or may be inaccurate, and 0 for the others; and the
    least size of any weight that is not 0.
    """
    is_doubtful = np.ones(len(weights))
    least_size = math.inf
    for batch in float_batches(stencils, which, at):
        batch_weights = weights[batch.rows]
        factor = _wide_factor(m, batch.step)
        batch_doubts, batch_least_size = lagrange_weights(
            batch.stencils.T, batch.which, batch.points, m, factor, batch_weights
        )
        weights[batch.rows] = batch_weights
        is_doubtful[batch.rows] = batch_doubts
        least_size = min(least_size, batch_least_size)
    return is_doubtful, least_size


@lru_cache(maxsize=64)
def _wide_factor(m: int, step: Exact) -> Array:
    """m!/step^m as `lagrange_weights` takes it: two words, an exponent and a bound."""
    factor = math.factorial(m) / Fraction(step) ** m

    # The factor may be outside the range of floats, so its exponent is kept apart.
    exponent = factor.numerator.bit_length() - factor.denominator.bit_length()
    mantissa = factor / Fraction(2) ** exponent
    high, low, _drift = TWO_WORDS.track(np.array([mantissa])).parts[:, 0]
    bound = high
    return np.array((high, low, exponent, bound))


def _on_ladder(
    weights: Array,
    rows: Array,
    stencils: Counted,
    which: Array,
    at: Counted,
    m: int,
    arithmetic: Arithmetic,
    clock: str,
) -> None:
    """Fill in some rows of `weights`, each from a transposed solve in O(n²)."""
    stencils_in_use = set(which[rows].tolist())
    nodes_by_stencil = _stencil_nodes(stencils, stencils_in_use, arithmetic, clock)
    points = at.points(at.counts[rows].tolist())
    seconds_per_row = allowance(weights.shape[1]) / len(rows)

    answers = []
    for row, point in zip(rows, points, strict=True):
        nodes = nodes_by_stencil[which[row]]
        answer = _solve_at(nodes, point, m, seconds_per_row)
        weights[row] = answer.rows[0]
        answers.append(answer)

    # One warning serves the whole call, so it is for the worst row: an inaccurate one, or else one
    # that underflows. Its text does not depend on the nodes.
    inaccurate = [answer for answer in answers if not answer.is_accurate]
    candidates = inaccurate or answers
    worst = max(candidates, key=lambda answer: answer.underflows)
    check_weights(nodes, worst)


def _stencil_nodes(
    stencils: Counted, indices: Iterable[int], arithmetic: Arithmetic, clock: str
) -> dict[int, Nodes]:
    """Some stencils, by index, each checked for repeated nodes and mapped from its own span."""
    nodes_by_stencil = {}
    for i in indices:
        x = exact_array(stencils.points(stencils.counts[i].tolist()))
        try:
            form = Form(named("monomial"), Domain.spanning(x, clock))
            nodes_by_stencil[i] = Nodes.of(x, arithmetic, form)
        except ValueError as error:
            if len(stencils.counts) > 1:
                raise ValueError(f"{error}, in stencil {i}") from None
            raise ValueError(error) from None
    return nodes_by_stencil


def _solve_at(nodes: Nodes, point: Exact, m: int, seconds: float) -> Answer:
    """One row of weights, for the m-th derivative at a point.

    The basis is the powers of the distance from the point, in which only moment m is not 0.
    """
    domain = nodes.form.domain
    (mapped_point,) = domain.mapped([point])
    beta = -Fraction(*mapped_point)
    powers = Recurrence(lambda _: (1, beta, 0))  # p_{k+1} = (t + β)·p_k
    nodes_in_powers = nodes._replace(form=Form(powers, domain))

    # The powers are of the mapped variable t, so the chain rule brings in the radius.
    _, radius = domain.centre_and_radius()
    moments = np.zeros((1, m + 1), object)
    moments[0, m] = math.factorial(m) / radius**m

    # There is at most one moment for each node. If that cuts off moment m, all the weights are 0.
    count = len(nodes.x)
    return solve_on_ladder(nodes_in_powers, moments[:, :count], seconds=seconds)
