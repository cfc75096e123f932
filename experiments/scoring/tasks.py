"""The tasks: solving, downdating and the transposed system. Each has inputs and an exact answer."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import mpmath
import numpy as np

import interp

from ..exact import by_words
from ..exact.settling import GUARD_DIGITS, confirmed
from ..exact.solutions import Solutions, solutions_for
from ..problems.cases import DEFAULTS, Case
from ..problems.inputs import Problem, problem
from ..problems.precision import Array, Number


class Task(NamedTuple):
    """What a method is asked to do."""

    # The arguments that a method gets.
    inputs: Callable[[Case, Problem, Solutions], tuple[Array, ...]]
    # The exact answer, rounded to the working precision.
    exact: Callable[[Problem, Solutions], Array]
    # The exact answer for the rounded inputs that a method gets, rather than for the true ones.
    exact_as_received: Callable[[Case, Sequence[Array]], Array]
    # The exact answer in four words, unrounded, or None if that is not to be had.
    words: Callable[[Case], Array | None]
    exact_name: str  # the heading of the exact answer's column
    removes: int  # the number of nodes that it takes out
    competes: bool  # whether its methods can be set in bold in a table's row

    def points(self, case: Case, problem: Problem) -> tuple[Array, Array]:
        """The nodes and values that the result must interpolate."""
        removed = []
        if self.removes:
            removed.append(problem.place_of(case.removed_place))
        return np.delete(problem.x, removed), np.delete(problem.f, removed)

    def as_seen(self, case: Case) -> Case:
        """The case, with `removed` reset to its default if this task removes no node."""
        if self.removes:
            return case
        return case._replace(removed=DEFAULTS["removed"])


def _start_of_downdate(case: Case, problem: Problem, exact: Solutions) -> tuple[Array, ...]:
    """A downdate's inputs: the exact coefficients c* and η*, rounded, and the node to remove."""
    coef = exact.coef
    eta = exact.eta
    place = problem.place_of(case.removed_place)
    return coef, eta, problem.x[place]


def _exact_downdate(case: Case, inputs: Sequence[Array]) -> Array:
    """The exact downdate of rounded inputs.

    Once η is rounded, the node is not quite its root, so the division's remainder is dropped.
    """
    to_mpmath = np.frompyfunc(mpmath.mpmathify, 1, 1)
    coef, eta, node = (to_mpmath(numbers) for numbers in inputs)
    basis = case.polynomials

    def at_current_precision() -> list[list[Number]]:
        c = interp.downdate(coef, eta, node, basis=basis, refine=False)
        return [list(c)]

    digits = mpmath.libmp.prec_to_dps(case.working.bits) + GUARD_DIGITS
    (c,) = confirmed(at_current_precision, digits, "the exact downdate")
    return case.working.rounded(c)


def _as_received(case: Case) -> Array:
    """The exact solution for the rounded nodes and values that a method gets."""
    return solutions_for(case._replace(reference="rounded")).coef


SOLVING = Task(
    inputs=lambda case, problem, exact: (problem.x, problem.f),
    exact=lambda _, solutions: solutions.coef,
    exact_as_received=lambda case, _: _as_received(case),
    words=by_words.coefficient_words,
    exact_name="reference",
    removes=0,
    competes=True,
)
# WEIGHING solves the transposed system. Its weights come in the order of a method's nodes.
WEIGHING = SOLVING._replace(
    exact=lambda problem, solutions: solutions.coef[problem.order],
    exact_as_received=lambda case, _: _as_received(case)[problem(case).order],
    words=lambda _: None,
)
DOWNDATING = Task(
    inputs=_start_of_downdate,
    exact=lambda _, solutions: solutions.deleted,
    exact_as_received=_exact_downdate,
    words=by_words.deleted_words,
    exact_name="reference-deleted",
    removes=1,
    competes=False,
)


def solving(case: Case) -> Task:
    """The task of solving the case's own system."""
    return WEIGHING if case.is_transposed else SOLVING
