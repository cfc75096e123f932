"""Measures an interpolant for the diagnostics, and tries out remedies if it has a fault.

`Spread` finds how much the nodes amplify rounding in the values. A spot check at three nodes finds
the residual, and the growth Σ|c_k·p_k| over max|f|. A remedy is tried by solving again.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..._algorithms.arrays import Array, Scalar
from ..._algorithms.estimates import probe
from ..._algorithms.lebesgue import spread
from ..._bases.names import named
from ..._errors import BreakdownError
from ..._numbers.inputs import EXACT, Bits, coarsest
from ..._numbers.intervals import AUTO, Domain
from ..._numbers.values import Values
from .. import diagnostics
from ..diagnostics import Remedy
from ..ladder.climbing import Job
from ..nodes import Form, Nodes, Ordering, pivot
from .methods import Solution, default

_GAPS = 12  # the Lebesgue function's maximum is sought in this many gaps, by each of two rankings
_SAMPLES = np.array([0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95])  # as fractions of a gap
TRIAL_SECONDS = 0.5  # the time that mpmath gets for the trial of one remedy


class Spread(NamedTuple):
    """Ascending nodes, their barycentric weights, and an estimate of their Lebesgue constant."""

    x: Array
    weights: Array
    lebesgue: Scalar

    @classmethod
    def of(cls, nodes: Nodes) -> "Spread":
        """Measure the spread of some nodes, in O(n²)."""
        return cls(*spread(nodes.positions, nodes.ascending))

    def error(self, f: Array, bits: Bits, width: int) -> Scalar:
        """The error that rounding in `f` causes between the nodes, or 0 if harmless; in O(n).

        `f` and its precisions `bits` are in the order of the ascending nodes.
        """
        sizes = abs(f).reshape(-1, width, f.shape[1]).max(axis=1)
        sizes = sizes[sizes.max(axis=1) > 0]
        shares = (sizes / sizes.max(axis=1, keepdims=True)).astype(float)

        def gain(mask: Array) -> float:
            perturbations = shares * mask
            return float((self._lagrange() @ perturbations.T).max()) if perturbations.any() else 0

        with np.errstate(all="ignore"):
            return diagnostics.amplified_error(bits, gain)

    def is_harmless(self, bits: float) -> bool:
        """Whether no values with this many bits can lose half of them between these nodes."""
        ones = np.ones((1, len(self.x)))
        return not (diagnostics.may_amplify(self.lebesgue, bits) and self.error(ones, bits, 1))

    def _lagrange(self) -> Array:
        """|ℓ_i| at some points of the gaps where the node polynomial looks largest."""
        x, weights = self.x.astype(float), self.weights.astype(float)
        gaps, sides = np.diff(x), np.sort((weights[:-1], weights[1:]), axis=0)
        rows = []
        for j in set(np.argsort(gaps / sides)[:, -_GAPS:].flat):
            distances = abs((x[j] - x) + gaps[j] * _SAMPLES[:, None])
            own = np.exp(np.log(np.delete(distances / abs(x[j] - x), j, axis=1)).sum(axis=1))
            rows.append((own * distances[:, j] / weights[j])[:, None] * (weights / distances))
        return np.concatenate(rows)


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
    amplified = 0
    if (bits := coarsest(values.bits)) < EXACT:
        spread = spread or Spread.of(nodes)
        if diagnostics.may_amplify(spread.lebesgue, bits):
            each = np.broadcast_to(values.bits, len(nodes.x))[nodes.ascending]
            amplified = spread.error(values.rounded[:, nodes.ascending], each, values.layout.width)
    if not (amplified or diagnostics.needs_spot_check(solution.answer)):
        return
    report = _report(nodes, values, solution)
    if amplified or diagnostics.fault_of(report):
        switch_to = "" if solution.answer else "solve's default method"
        switch_to = switch_to if arrange is pivot else "solve's default method and ordering"
        diagnostics.warn_of(
            report._replace(amplified=amplified, cures=_cures(nodes, values, switch_to))
        )


def _report(nodes: Nodes, values: Values, solution: Solution) -> diagnostics.Report:
    """Spot-check the outermost nodes, where the p_k are largest, and the node that was taken last.

    The last node reveals high coefficients that underflowed, on which earlier nodes do not depend.
    """
    picks = np.array((nodes.ascending[0], nodes.ascending[-1], solution.order[-1]))
    rows = values.rounded, solution.c, values.layout.width
    spot_check = diagnostics.SpotCheck(*probe(nodes.t, *rows, picks, nodes.recurrence()))
    return diagnostics.Report(nodes.form, nodes.arithmetic.eps, solution.answer, spot_check)


def _cures(nodes: Nodes, values: Values, switch_to: str) -> Iterator[Remedy]:
    """The remedies that remove the fault when they are tried on these data.

    The trials use the default method and ordering. If the caller chose others, `switch_to` names
    the defaults for the message; otherwise it is empty.
    """

    job = Job.of(nodes.arithmetic, values.exact.shape, TRIAL_SECONDS)

    def fault(form: Form) -> object:
        trial = Nodes.of(nodes.x, nodes.arithmetic, form)
        return diagnostics.fault_of(_report(trial, values, default(trial, pivot, values, job)))

    if switch_to and _works(fault, nodes.form):
        yield Remedy(f"use {switch_to}")
        return
    for cure in other_forms(nodes.form, nodes.x, fault):
        yield cure._replace(text=f"{cure.text}, with {switch_to}") if switch_to else cure


def other_forms(form: Form, x: Array, fault: Callable[[Form], object]) -> Iterator[Remedy]:
    """The changes of domain or of basis that remove the `fault`; both, if neither does alone."""
    basis, domain = form
    span, chebyshev = Domain.spanning(x, domain.clock), named("chebyshev")
    changes = {}
    if len(x) > 1 and span != domain:
        is_exact = domain.clock or str(span) == f"({span.a}, {span.b})"  # a long fraction is cut
        name = span if is_exact else f'"{AUTO}"'
        text = f"set the domain to {name}, which just covers the nodes"
        changes[Remedy(text, sets_domain=True)] = Form(basis, span)
    if basis.name != chebyshev.name:
        changes[Remedy("use the Chebyshev basis")] = Form(chebyshev, domain)
    cures = [remedy for remedy, each in changes.items() if _works(fault, each)]
    if not cures and len(changes) == 2 and _works(fault, Form(chebyshev, span)):
        cures = [Remedy(", and ".join(remedy.text for remedy in changes), sets_domain=True)]
    yield from cures


def _works(fault: Callable[[Form], object], form: Form) -> bool:
    try:
        return not fault(form)
    except BreakdownError:
        return False
