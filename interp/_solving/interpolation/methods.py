"""The table of methods. Each takes nodes, an ordering and values."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ..._algorithms.arrays import Array
from ..._algorithms.paper import bph, direct, ge, incr
from ..._numbers.rungs import Rung
from ..._numbers.values import Values
from ..ladder.answers import Answer
from ..ladder.attempts import Attempt, Columns, of_coefficients, rows_of
from ..ladder.climbing import climb
from ..ladder.jobs import Job
from ..nodes import DIRECT_MAX_DEGREE, GE_MAX_DEGREE, Nodes, Ordering, order_for_ladder

DEFAULT = "compensated"


class Solution(NamedTuple):
    """Rows of coefficients, the order in which the nodes were taken, and any error estimate."""

    c: Array
    order: Array
    answer: Answer | None = None


class Method(NamedTuple):
    """A solver, and the highest degree that it takes."""

    solver: Callable[[Nodes, Ordering, Values], Solution]
    max_degree: int | None = None


def _as_in_paper(
    algorithm: Callable[[Array, Array, Array], Array],
    nodes: Nodes,
    arrange: Ordering,
    values: Values,
) -> Solution:
    """Round the data, and run in the working precision."""
    nodes.require_apart()
    order = arrange(nodes)
    f = values.rounded.take(order, axis=1)
    return Solution(algorithm(nodes.t[order], f, nodes.recurrence()), order)


def default(nodes: Nodes, arrange: Ordering, values: Values, job: Job | None = None) -> Solution:
    """BP/H at rising precisions, until accurate."""
    order = order_for_ladder(nodes, arrange)
    f, count = values.exact.take(order, axis=1), len(order)

    def compute(rung: Rung, columns: Columns) -> Attempt:
        t, given = nodes.tracked(order, rung), rung.track(rows_of(f, columns))
        recurrence = nodes.form.basis.tracked(count - 1, rung)
        c = bph.bph(t, given, recurrence)
        return of_coefficients(rung, c, given, values.layout.width, t.first, recurrence)

    job = job or Job.of(nodes.arithmetic, f.shape, values.layout.width)
    answer = climb(compute, job)
    return Solution(answer.rows, order, answer)


METHODS = {
    "ge": Method(partial(_as_in_paper, ge.ge), GE_MAX_DEGREE),
    "bph": Method(partial(_as_in_paper, bph.bph)),
    "incr": Method(partial(_as_in_paper, incr.incr)),
    "direct": Method(partial(_as_in_paper, direct.direct), DIRECT_MAX_DEGREE),
    DEFAULT: Method(default),
}
