"""O(n) updates of an interpolant, or a rebuild where their error would be too large.

Updates run on one rung, or extended precision, where each number carries a drift: a sample of its
error. A `State` is never changed, only replaced, so an update that fails leaves nothing behind.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from ..._algorithms.arrays import Array
from ..._algorithms.recurrence import node_polynomial
from ..._algorithms.updates import add_point, remove_point
from ..._algorithms.words import Tracked
from ..._errors import BreakdownError
from ..._numbers.arithmetic import MULTI, SINGLE, Arithmetic, in_range
from ..._numbers.inputs import coarsest
from ..._numbers.intervals import WINDOW
from ..._numbers.rationals import Exact, exact_array, to_ratio
from ..._numbers.rungs import TWO_WORDS, Rung, mpmath_rung
from ..._numbers.values import Layout, Values
from .. import diagnostics
from ..nodes import Form, Nodes, pivot
from .inspection import Spread, inspect
from .methods import Solution, default

# One node's exact value in each row, and the bits that those were rounded to.
Datum: TypeAlias = tuple[Sequence[Exact], float]
Data: TypeAlias = dict[Exact, Datum]  # by exact node, in the order of arrival

_EXTRA_BITS = 100  # mpmath numbers are updated at this many bits above the caller's precision


class Setting(NamedTuple):
    """What an update cannot change: basis and domain, arithmetic, and the values' shape."""

    form: Form
    arithmetic: Arithmetic
    layout: Layout


class Built(NamedTuple):
    """Coefficients from the default method, and the problem that they solve."""

    nodes: Nodes
    values: Values
    solution: Solution


class Updated(NamedTuple):
    """The result of an O(n) update, in the form that `add_point` and `remove_point` take again."""

    points: Array
    c: Tracked
    eta: Tracked
    rung: Rung
    bits: float  # a lower bound on the precision of the values


class State(NamedTuple):
    """The data, and their coefficients: built, updated, or bare rows if empty or unpickled."""

    setting: Setting
    data: Data
    source: Built | Updated | Array

    def rows(self) -> Array:
        """The coefficients."""
        source = self.source
        if isinstance(source, Updated):
            return source.rung.rounded(source.c, self.setting.arithmetic)
        return source.solution.c if isinstance(source, Built) else source

    def inspect(self) -> None:
        """Warn if need be. An update is kept only while there is nothing to warn about."""
        if isinstance(self.source, Built):
            inspect(*self.source)


def as_data(x: Array, values: Values) -> Data:
    """Exact nodes with their values."""
    bits = np.broadcast_to(values.bits, len(x)).tolist()
    return dict(zip(x.tolist(), zip(values.exact.T.tolist(), bits, strict=True), strict=True))


def exact_rows(data: Data, layout: Layout) -> Array:
    """The exact values in `data`, as one row for each real right-hand side."""
    return layout.pack(exact_array([value for values, _ in data.values() for value in values]))


def build(setting: Setting, data: Data) -> State:
    """The state for these data, from scratch, in O(n²)."""
    form, arithmetic, layout = setting
    f = exact_rows(data, layout)
    if not data:
        return State(setting, data, arithmetic.cast(f))
    form.basis.require(len(data))
    nodes = Nodes.of(exact_array(list(data)), arithmetic, form)
    values = Values(arithmetic.cast(f), f, layout, np.array([bits for _, bits in data.values()]))
    solution = default(nodes, pivot, values)
    in_range(solution.c, "the coefficients are out of range")
    return State(setting, data, Built(nodes, values, solution))


def updated(state: State, x: Exact, datum: Datum | None) -> State:
    """The state with one more node; or, if there is no datum for it, without that node."""
    setting, data = state.setting, state.data.copy()
    if datum is None:
        del data[x]
    else:
        data[x] = datum
    try:
        tracked = _try_update(state, data, x, datum) if data else None
    except BreakdownError:  # two nodes are equal in the rung's precision
        tracked = None
    return build(setting, data) if tracked is None else State(setting, data, tracked)


def _try_update(state: State, data: Data, x: Exact, datum: Datum | None) -> Updated | None:
    """Add or remove x in O(n), by INCR or DEL; None if the result is inaccurate or would warn."""
    (basis, domain), arithmetic, layout = state.setting
    rung = mpmath_rung(arithmetic.bits + _EXTRA_BITS) if arithmetic is MULTI else TWO_WORDS
    old = _prepare_updates(state.source, rung) if type(state.source) is Built else state.source
    if type(old) is not Updated or old.rung.bits != rung.bits:
        return None
    (points, c, eta, _, bits), count, width = old, len(data), layout.width
    numbers = (x,) if datum is None else (x, *datum[0])
    if domain is WINDOW:
        point = rung.track(exact_array(numbers))
    else:
        point = rung.from_ratios([*domain.mapped([x]), *map(to_ratio, numbers[1:])])
    recurrence = basis.tracked(count + (datum is None), rung)
    if datum is None:
        result = remove_point(points, c, eta, point, recurrence, width)
    else:
        result, bits = add_point(points, c, eta, point, recurrence, width), min(bits, datum[1])
    points, c, eta, its_drift, growth, lebesgue = result
    if not diagnostics.accepts_update(its_drift, growth, count, arithmetic.eps):
        return None
    if arithmetic is SINGLE:  # the words have more range than the result
        sizes = abs(c.first).reshape(len(c) // width, -1).max(axis=1)
        if not ((sizes == 0) | ((sizes > 1e-30) & (sizes < 1e38))).all():
            return None
    if diagnostics.may_amplify(lebesgue, bits):
        each = np.array([data[node][1] for node in sorted(data)])
        if Spread(points[0], points[1], lebesgue).error(points[2:], each, width):
            return None
    return Updated(points, c, eta, rung, bits)


def _prepare_updates(source: Built, rung: Rung) -> Updated | None:
    """Convert a fresh solution to the form that updates take, in O(n²) for the node polynomial.

    Returns None if the solution is inaccurate, or two nodes have the same leading word.
    """
    nodes, values, (_, order, answer) = source
    if answer is None or not answer.is_accurate:
        return None
    # An update finds a node by its leading word, so map all nodes just as an update does.
    t = (nodes if nodes.form.domain is WINDOW else nodes._replace(words=None)).tracked(order, rung)
    x = np.sort(t.first)
    if not (x[:-1] < x[1:]).all():
        return None
    rest = (Spread.of(nodes).weights, values.exact[:, nodes.ascending])
    points = np.vstack((x, *(rung.track(rows).first for rows in rest)))
    eta = node_polynomial(t, nodes.form.basis.tracked(len(x), rung))
    return Updated(points, rung.adopt(answer.attempt.value), eta, rung, coarsest(values.bits))
