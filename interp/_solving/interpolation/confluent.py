"""Interpolation of values and derivatives: the confluent case of Higham's algorithm (1990).

Node i has counts[i] numbers, f, f′, f″, …, and a row of values holds them node after node. The
solve is repeated at rising precisions, the rungs of the ladder, until its error is small.

A number on a rung carries an estimate of its error, and `.first` is its value to working precision.
A column, or right-hand side, takes `width` adjacent rows: one if it is real, and two if it is
complex.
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
from ..._numbers.arithmetic import DOUBLE, require_finite
from ..._numbers.intervals import Domain
from ..._numbers.rungs import Rung
from ..._numbers.values import Values
from .. import diagnostics
from ..ladder.answers import Answer
from ..ladder.attempts import Attempt, Columns, of_coefficients, rows_of
from ..ladder.climbing import climb
from ..ladder.jobs import Job
from ..nodes import Form, Nodes, pivot_in_double

_PERTURBATIONS = 3  # the data's rounding errors are imitated by this many patterns of signs


def interpolate(nodes: Nodes, counts: Array, values: Values) -> Array:
    """The interpolant's rows of coefficients. Warns if they cannot be trusted."""
    taylor = _taylor(values.exact, counts, nodes)
    answer = _solve(nodes, counts, taylor, values.layout.width)
    require_finite(answer.rows, "the coefficients are out of range")

    if diagnostics.are_enabled():
        # Columns that have the same fault, or none, share a report.
        for columns, their_answer in answer.by_fault():
            report = _report(nodes, counts, values.of_columns(columns), their_answer)
            diagnostics.warn_of(report)
    return answer.rows


def _taylor(derivatives: Array, counts: Array, nodes: Nodes) -> Array:
    """The exact Taylor coefficients in the mapped variable."""
    # By the chain rule, each differentiation in the mapped variable brings a factor of the radius.
    _, radius = nodes.form.domain.centre_and_radius()
    scale_by_order = [radius**k / math.factorial(k) for k in range(counts.max())]

    scales = []
    for count in counts:
        scales.extend(scale_by_order[:count])

    fractions = np.frompyfunc(Fraction, 1, 1)(derivatives)
    return np.asarray(fractions * np.array(scales, object))


def _starts(counts: Array) -> Array:
    """The index at which each node's numbers begin, in a row that holds them node after node."""
    return np.asarray(np.cumsum(counts) - counts)


def _solve(nodes: Nodes, counts: Array, taylor: Array, width: int) -> Answer:
    """The coefficients of the polynomial that has these Taylor coefficients at the nodes."""
    # The nodes are reordered, and each takes its Taylor coefficients along.
    order = pivot_in_double(nodes)
    starts = _starts(counts)
    indices_by_node = [starts[i] + np.arange(counts[i]) for i in order]
    f = taylor[:, np.concatenate(indices_by_node)]
    degree = f.shape[1] - 1

    # The algorithm takes a node once for each of its numbers, and must know where the first is.
    repeats = counts[order]
    node_of_entry = np.repeat(np.arange(len(order)), repeats)
    start_of_entry = np.repeat(_starts(repeats), repeats)

    def compute(rung: Rung, columns: Columns) -> Attempt:
        t = nodes.tracked(order, rung)[node_of_entry]
        given = rung.track(rows_of(f, columns))
        recurrence = nodes.form.basis.tracked(degree, rung)
        c = confluent_bph(t, given, start_of_entry, recurrence)
        return of_coefficients(rung, c, given, width, t=t.first, recurrence=recurrence)

    return climb(compute, Job.of(nodes.arithmetic, f.shape, width))


def _report(nodes: Nodes, counts: Array, values: Values, answer: Answer) -> diagnostics.Report:
    """Spot-check the values at the outermost nodes, and measure how rounding is amplified."""
    # On the nodes' own span, the Taylor coefficients say how large the polynomial is among them.
    span_form = Form(named("chebyshev"), Domain.spanning(nodes.x))
    nodes_on_span = Nodes.of(nodes.x, DOUBLE, span_form)
    taylor = _taylor(values.exact, counts, nodes_on_span)

    wide = nodes.arithmetic.wide
    t = wide.cast(np.repeat(nodes.t, counts))
    f = wide.cast(taylor)
    c = wide.cast(answer.rows)
    outermost = nodes.ascending[[0, -1]]
    picks = _starts(counts)[outermost]
    recurrence = nodes.form.basis.rows(len(t) - 1, wide)
    residual, growth = probe(t, f, c, values.layout.width, picks, recurrence)
    spot_check = diagnostics.SpotCheck(residual, growth)

    amplified = 0
    if len(counts) > 1:  # a lone node has no gap in which an error could grow
        amplified = _amplified(nodes_on_span, counts, taylor, values)
    return diagnostics.Report(nodes.form, nodes.arithmetic.eps, answer, spot_check, amplified)


def _amplified(nodes: Nodes, counts: Array, taylor: Array, values: Values) -> Scalar:
    """The error that rounding in the data causes between the nodes, or 0 if that is harmless.

    It interpolates one alternating and two random perturbations, scaled like the data, and
    evaluates them midway between the nodes.
    """
    shares = _shares(taylor, values.layout.width)

    # All the patterns start as pseudo-random. The first then alternates from left to right.
    perturbations = signs(_PERTURBATIONS * len(shares)).reshape(_PERTURBATIONS, -1)
    places_from_left = nodes.ascending.argsort()  # the inverse permutation
    perturbations[0] = np.repeat((-1.0) ** places_from_left, counts)

    sorted_t = nodes.t[nodes.ascending]
    midpoints = (sorted_t[:-1] + sorted_t[1:]) / 2

    def gain(mask: Array) -> float:
        """The largest effect of perturbing the data in `mask`, which share one precision."""
        answer = _solve(nodes, counts, perturbations * shares * mask, width=1)
        effects = evaluate(midpoints, answer.rows, nodes.form.basis)
        return float(abs(effects).max())

    return diagnostics.amplified_error(values.bits, gain)


def _shares(taylor: Array, width: int) -> Array:
    """For each Taylor coefficient, its greatest share of any column's largest coefficient."""
    # A complex column takes `width` = 2 rows.
    sizes_by_column = abs(taylor).reshape(-1, width, taylor.shape[1]).max(axis=1)

    shares_by_column = []
    for sizes in sizes_by_column:
        largest = sizes.max()
        if largest == 0:
            shares_by_column.append(sizes)
        else:
            shares_by_column.append(sizes / largest)
    return np.asarray(np.array(shares_by_column, float).max(axis=0))
