"""Interpolation of values and derivatives: the confluent case of Higham's algorithm (1990).

Node i has counts[i] numbers, f, f′, f″, …, and a row of values holds them node after node. The
solve is repeated at rising precisions, the rungs of the ladder, until its error is small.
"""

import math
from fractions import Fraction

import numpy as np

from ..._algorithms.arrays import Array, Scalar
from ..._algorithms.estimates import probe
from ..._algorithms.series.confluent import confluent_bph
from ..._algorithms.words.tracked import signs
from ..._bases.names import named
from ..._bases.recurrence import evaluate
from ..._numbers.arithmetic import DOUBLE, in_range
from ..._numbers.intervals import Domain
from ..._numbers.rungs import Rung
from ..._numbers.values import Values
from .. import diagnostics
from ..ladder.attempts import Attempt, of_coefficients
from ..ladder.climbing import Answer, Job, climb
from ..nodes import Form, Nodes, pivot_in_double


def interpolate(nodes: Nodes, counts: Array, values: Values) -> Array:
    """The interpolant's rows of coefficients. Warns if they cannot be trusted."""
    answer = _solve(nodes, counts, _taylor(values.exact, counts, nodes), values.layout.width)
    in_range(answer.rows, "the coefficients are out of range")
    if diagnostics.are_enabled():
        diagnostics.warn_of(_report(nodes, counts, values, answer))
    return answer.rows


def _taylor(derivatives: Array, counts: Array, nodes: Nodes) -> Array:
    """The exact Taylor coefficients in the mapped variable."""
    radius = nodes.form.domain.centre_and_radius()[1]
    scales = [radius**k / math.factorial(k) for k in range(counts.max())]
    row_scales = np.array([scale for count in counts for scale in scales[:count]], object)
    return np.asarray(np.frompyfunc(Fraction, 1, 1)(derivatives) * row_scales)


def _solve(nodes: Nodes, counts: Array, taylor: Array, width: int) -> Answer:
    order, total = pivot_in_double(nodes), int(counts.sum())
    firsts, repeats = np.cumsum(counts) - counts, counts[order]
    f = taylor[:, np.concatenate([firsts[i] + np.arange(counts[i]) for i in order])]
    starts = np.repeat(np.cumsum(repeats) - repeats, repeats)

    def compute(rung: Rung) -> Attempt:
        t = nodes.tracked(order, rung)[np.repeat(np.arange(len(order)), repeats)]
        given, recurrence = rung.track(f), nodes.form.basis.tracked(total - 1, rung)
        c = confluent_bph(t, given, starts, recurrence)
        return of_coefficients(rung, c, given, width, t.first, recurrence)

    return climb(compute, Job.of(nodes.arithmetic, f.shape))


def _report(nodes: Nodes, counts: Array, values: Values, answer: Answer) -> diagnostics.Report:
    width, wide = values.layout.width, nodes.arithmetic.wide
    # On the nodes' own span, the Taylor coefficients say how large the polynomial is among them.
    spanned = Nodes.of(nodes.x, DOUBLE, Form(named("chebyshev"), Domain.spanning(nodes.x)))
    taylor = _taylor(values.exact, counts, spanned)
    t, f, c = map(wide.cast, (np.repeat(nodes.t, counts), taylor, answer.rows))
    picks = (np.cumsum(counts) - counts)[nodes.ascending[[0, -1]]]
    recurrence = nodes.form.basis.rows(len(t) - 1, wide)
    spot_check = diagnostics.SpotCheck(*probe(t, f, c, width, picks, recurrence))
    amplified = _amplified(spanned, counts, taylor, values) if len(counts) > 1 else 0
    return diagnostics.Report(nodes.form, nodes.arithmetic.eps, answer, spot_check, amplified)


def _amplified(nodes: Nodes, counts: Array, taylor: Array, values: Values) -> Scalar:
    """The error that rounding in the data causes between the nodes, or 0 if that is harmless.

    It interpolates one alternating and two random perturbations, scaled like the data, and
    evaluates them midway between the nodes.
    """
    sizes = abs(taylor).reshape(-1, values.layout.width, taylor.shape[1]).max(axis=1)
    shares = np.array([row / (row.max() or 1) for row in sizes], float).max(axis=0)
    errors = signs(3 * len(shares)).reshape(3, -1)
    errors[0], t = np.repeat((-1.0) ** nodes.ascending.argsort(), counts), nodes.t[nodes.ascending]

    def gain(mask: Array) -> float:
        c = _solve(nodes, counts, errors * shares * mask, 1).rows
        return float(abs(evaluate((t[:-1] + t[1:]) / 2, c, nodes.form.basis)).max())

    return diagnostics.amplified_error(values.bits, gain)
