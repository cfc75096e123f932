"""Measures an interpolant for the diagnostics, and tries out remedies if it has a fault.

`Spread` finds how much the nodes amplify rounding in the values. A spot check at three nodes finds
the residual, and the growth Σ|c_k·p_k| over max|f|. A remedy is tried by solving again.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from ..._algorithms.arrays import Array, Scalar
from ..._algorithms.estimates import probe
from ..._algorithms.lebesgue import spread
from ..._bases.names import named
from ..._errors import BreakdownError
from ..._numbers.intervals import AUTO, Domain
from ..._numbers.precision import EXACT, Bits, coarsest
from ..._numbers.values import Values
from .. import diagnostics
from ..diagnostics import Remedy
from ..ladder.jobs import Job
from ..nodes import Form, Nodes, Ordering, pivot
from .methods import Solution, default

_GAPS = 12  # the Lebesgue function's maximum is sought in this many gaps, by each of two rankings
_SAMPLES = np.array([0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95])  # as fractions of a gap
TRIAL_SECONDS = 0.5  # the time that mpmath gets for the trial of one remedy

# A trial solves the problem again in some form, and returns its fault, or None if it has none.
Trial: TypeAlias = Callable[[Form], object]


class Spread(NamedTuple):
    """Ascending nodes, their barycentric weights, and an estimate of their Lebesgue constant."""

    x: Array
    weights: Array
    lebesgue: Scalar

    @classmethod
    def of(cls, nodes: Nodes) -> "Spread":
        """Measure the spread of some nodes, in O(n²)."""
        x, weights, lebesgue = spread(nodes.positions, nodes.ascending)
        return cls(x, weights, lebesgue)

    def error(self, f: Array, bits: Bits, width: int) -> Scalar:
        """The error that rounding in `f` causes between the nodes, or 0 if harmless; in O(n).

        `f` and its precisions `bits` are in the order of the ascending nodes.
        """
        # A value's rounding error is in proportion to its share of the largest in its column.
        # A complex column takes `width` = 2 rows, and a column of zeros has no error.
        sizes = abs(f).reshape(-1, width, f.shape[1]).max(axis=1)
        sizes = sizes[sizes.max(axis=1) > 0]
        shares = (sizes / sizes.max(axis=1, keepdims=True)).astype(float)

        def gain(mask: Array) -> float:
            """The largest Σ|ℓ_i|·share_i, where the sum is over the masked nodes."""
            perturbations = shares * mask
            if not perturbations.any():
                return 0
            effects = self._lagrange() @ perturbations.T
            return float(effects.max())

        with np.errstate(all="ignore"):
            return diagnostics.amplified_error(bits, gain)

    def is_harmless(self, bits: float) -> bool:
        """Whether no values with this many bits can lose half of them between these nodes."""
        if not diagnostics.may_amplify(self.lebesgue, bits):
            return True
        # The worst values are all equally large.
        worst_values = np.ones((1, len(self.x)))
        return not self.error(worst_values, bits, width=1)

    def _lagrange(self) -> Array:
        """|ℓ_i| at some points of the gaps where the node polynomial looks largest.

        The result has a row for each point, and a column for each Lagrange polynomial ℓ_i.
        """
        x = self.x.astype(float)
        weights = self.weights.astype(float)

        # Within a gap, the node polynomial is about the gap's length over a neighbour's weight.
        # One ranking takes the smaller weight of the two neighbours, and one the larger.
        gaps = np.diff(x)
        neighbour_weights = np.sort((weights[:-1], weights[1:]), axis=0)
        rankings = np.argsort(gaps / neighbour_weights)
        worst_gaps = set(rankings[:, -_GAPS:].ravel().tolist())

        return np.concatenate([_lagrange_in_gap(x, weights, j) for j in worst_gaps])


def _lagrange_in_gap(x: Array, weights: Array, j: int) -> Array:
    """|ℓ_i(t)| for each node i, in a row for each sample point t between x[j] and x[j + 1]."""
    offsets = (x[j + 1] - x[j]) * _SAMPLES[:, None]
    distances = abs((x[j] - x) + offsets)  # |t − x_i|

    # |ℓ_j(t)| is the product of these factors. A sum of logarithms cannot overflow on the way.
    factors = np.delete(distances / abs(x[j] - x), j, axis=1)
    lagrange_j = np.exp(np.log(factors).sum(axis=1))

    # By the barycentric formula, ℓ_i(t) is the node polynomial times w_i/(t − x_i), for every i.
    node_polynomial = lagrange_j * distances[:, j] / weights[j]
    return np.asarray(node_polynomial[:, None] * (weights / distances))


def inspect(
    nodes: Nodes,
    values: Values,
    solution: Solution,
    spread: Spread | None = None,
    arrange: Ordering = pivot,
) -> None:
    """Measure a solution, and warn of all that is wrong with it."""
    if not diagnostics.are_enabled():
        return
    if solution.answer is None or not solution.answer.pieces:
        _inspect_alike(nodes, values, solution, spread, arrange)
        return

    for columns, their_answer in solution.answer.by_fault():
        its_solution = Solution(their_answer.rows, solution.order, their_answer)
        _inspect_alike(nodes, values.of_columns(columns), its_solution, spread, arrange)


def _inspect_alike(
    nodes: Nodes, values: Values, solution: Solution, spread: Spread | None, arrange: Ordering
) -> None:
    """Measure and warn, for columns in which the ladder found the same fault or none."""
    amplified = _amplified(nodes, values, spread)
    if not amplified and not diagnostics.needs_spot_check(solution.answer):
        return

    report = _report(nodes, values, solution)
    if not amplified and diagnostics.fault_of(report) is None:
        return

    if arrange is not pivot:
        switch_to = "solve's default method and ordering"
    elif solution.answer is None:  # only the default method gives an answer from the ladder
        switch_to = "solve's default method"
    else:
        switch_to = None
    cures = _cures(nodes, values, switch_to)
    diagnostics.warn_of(report._replace(amplified=amplified, cures=cures))


def _amplified(nodes: Nodes, values: Values, spread: Spread | None) -> Scalar:
    """The error that rounding in the values causes between the nodes, or 0 if that is harmless."""
    fewest_bits = coarsest(values.bits)
    if fewest_bits >= EXACT:
        return 0

    if spread is None:
        spread = Spread.of(nodes)
    if not diagnostics.may_amplify(spread.lebesgue, fewest_bits):
        return 0

    sorted_bits = np.broadcast_to(values.bits, len(nodes.x))[nodes.ascending]
    sorted_values = values.rounded[:, nodes.ascending]
    return spread.error(sorted_values, sorted_bits, values.layout.width)


def _report(nodes: Nodes, values: Values, solution: Solution) -> diagnostics.Report:
    """Spot-check the outermost nodes, where the p_k are largest, and the node that was taken last.

    The last node reveals high coefficients that underflowed, on which earlier nodes do not depend.
    """
    picks = np.array((nodes.ascending[0], nodes.ascending[-1], solution.order[-1]))
    residual, growth = probe(
        nodes.t, values.rounded, solution.c, values.layout.width, picks, nodes.recurrence()
    )
    spot_check = diagnostics.SpotCheck(residual, growth)
    return diagnostics.Report(nodes.form, nodes.arithmetic.eps, solution.answer, spot_check)


def _cures(nodes: Nodes, values: Values, switch_to: str | None) -> Iterator[Remedy]:
    """The remedies that remove the fault when they are tried on these data.

    The trials use the default method and ordering. If the caller chose others, `switch_to` names
    the defaults for the message.
    """
    job = Job.of(nodes.arithmetic, values.exact.shape, values.layout.width, TRIAL_SECONDS)

    def fault_in(form: Form) -> diagnostics.Fault | None:
        trial_nodes = Nodes.of(nodes.x, nodes.arithmetic, form)
        solution = default(trial_nodes, pivot, values, job)
        return diagnostics.fault_of(_report(trial_nodes, values, solution))

    if switch_to is None:
        yield from other_forms(nodes.form, nodes.x, fault_in)
    elif _works(fault_in, nodes.form):
        yield Remedy(f"use {switch_to}")
    else:
        for cure in other_forms(nodes.form, nodes.x, fault_in):
            yield cure._replace(text=f"{cure.text}, with {switch_to}")


def other_forms(form: Form, x: Array, fault_in: Trial) -> Iterator[Remedy]:
    """The changes of domain or of basis that remove a fault; both, if neither does alone.

    This is a generator, so that the trials run only if a warning needs their outcome.
    """
    span = Domain.spanning(x, form.domain.clock)
    chebyshev = named("chebyshev")

    changes: dict[Remedy, Form] = {}
    if len(x) > 1 and span != form.domain:
        changes[_set_domain_to(span)] = Form(form.basis, span)
    if form.basis.name != chebyshev.name:
        changes[Remedy("use the Chebyshev basis")] = Form(chebyshev, form.domain)

    cures = [remedy for remedy, changed_form in changes.items() if _works(fault_in, changed_form)]
    if cures:
        yield from cures
    elif len(changes) == 2 and _works(fault_in, Form(chebyshev, span)):
        both = ", and ".join(remedy.text for remedy in changes)
        yield Remedy(both, sets_domain=True)


def _set_domain_to(span: Domain) -> Remedy:
    """The advice to take the nodes' span as the domain."""
    # Messages cut a long fraction short, and the cut ends would be another domain.
    if span.clock or str(span) == f"({span.a}, {span.b})":
        name = str(span)
    else:
        name = f'"{AUTO}"'
    return Remedy(f"set the domain to {name}, which just covers the nodes", sets_domain=True)


def _works(fault_in: Trial, form: Form) -> bool:
    """Whether the problem is solved in this form with no fault and no breakdown."""
    try:
        return not fault_in(form)
    except BreakdownError:
        return False
