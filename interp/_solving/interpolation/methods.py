"""The table of methods. Each takes nodes, an ordering and values.

The default tries rising precisions, the rungs of a ladder. A number on a rung carries an estimate
of its error, and `.first` is its value to working precision. A column, or right-hand side, takes
`width` adjacent rows: one if it is real, and two if it is complex.
"""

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
    """What a method finds."""

    c: Array  # a row of coefficients for each row of values
    order: Array  # in which the method took the nodes
    answer: Answer | None = None  # the default's estimate of its error; the others have none


class Method(NamedTuple):
    """A solver, and the highest degree that it takes, if it has a limit."""

    solver: Callable[[Nodes, Ordering, Values], Solution]
    max_degree: int | None = None


def _as_in_paper(
    algorithm: Callable[[Array, Array, Array], Array],
    nodes: Nodes,
    arrange: Ordering,
    values: Values,
) -> Solution:
    """Run one of the paper's algorithms on the rounded data, in the working precision."""
    nodes.require_apart()
    order = arrange(nodes)
    f = values.rounded.take(order, axis=1)
    c = algorithm(nodes.t[order], f, nodes.recurrence())
    return Solution(c, order)


def default(nodes: Nodes, arrange: Ordering, values: Values, job: Job | None = None) -> Solution:
    """BP/H on the exact data, at rising precisions until it is accurate.

    A caller passes a `job` to change the usual limits, such as that on the time.
    """
    order = order_for_ladder(nodes, arrange)
    f = values.exact.take(order, axis=1)
    degree = len(order) - 1
    width = values.layout.width

    def compute(rung: Rung, columns: Columns) -> Attempt:
        t = nodes.tracked(order, rung)
        data = rung.track(rows_of(f, columns))
        recurrence = nodes.form.basis.tracked(degree, rung)
        c = bph.bph(t, data, recurrence)
        return of_coefficients(rung, c, data, width, t.first, recurrence)

    if job is None:
        job = Job.of(nodes.arithmetic, f.shape, width)
    answer = climb(compute, job)
    return Solution(answer.rows, order, answer)


METHODS = {
    "ge": Method(partial(_as_in_paper, ge.ge), max_degree=GE_MAX_DEGREE),
    "bph": Method(partial(_as_in_paper, bph.bph)),
    "incr": Method(partial(_as_in_paper, incr.incr)),
    "direct": Method(partial(_as_in_paper, direct.direct), max_degree=DIRECT_MAX_DEGREE),
    DEFAULT: Method(default),
}
