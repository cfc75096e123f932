"""O(n) updates of an interpolant, or a rebuild where their error would be too large.

Updates run on one rung, or extended precision, where each number carries a drift: a sample of its
error. A `State` is never changed, only replaced, so an update that fails leaves nothing behind.

The `.first` of such a number is its leading word: its value to working precision. A column, or
right-hand side, takes `width` adjacent rows: one if it is real, and two if it is complex.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from ..._algorithms.arrays import Array, Scalar
from ..._algorithms.recurrence import node_polynomial
from ..._algorithms.updates import add_point, remove_point
from ..._algorithms.words import Tracked
from ..._errors import BreakdownError
from ..._numbers.arithmetic import MULTI, SINGLE, Arithmetic, require_finite
from ..._numbers.intervals import WINDOW, Domain
from ..._numbers.precision import coarsest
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

# A float32 result is updated only while each column's largest coefficient is between these sizes.
_SMALLEST_SINGLE, _LARGEST_SINGLE = 1e-30, 1e38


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

    # A column for each node, ascending. The rows are the mapped nodes, the magnitudes of their
    # barycentric weights, and then the values.
    points: Array
    c: Tracked  # the interpolant's coefficients
    eta: Tracked  # the coefficients of the node polynomial ∏(x − x_i)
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
        if isinstance(source, Built):
            return source.solution.c
        return source

    def inspect(self) -> None:
        """Warn if need be. An update is kept only while there is nothing to warn about."""
        source = self.source
        if isinstance(source, Built):
            inspect(source.nodes, source.values, source.solution)


def as_data(x: Array, values: Values) -> Data:
    """Exact nodes with their values."""
    values_by_node = values.exact.T.tolist()
    bits_by_node = np.broadcast_to(values.bits, len(x)).tolist()
    datums = zip(values_by_node, bits_by_node, strict=True)
    return dict(zip(x.tolist(), datums, strict=True))


def exact_rows(data: Data, layout: Layout) -> Array:
    """The exact values in `data`, as one row for each real right-hand side."""
    all_values: list[Exact] = []
    for values, _ in data.values():
        all_values.extend(values)
    return layout.pack(exact_array(all_values))


def build(setting: Setting, data: Data) -> State:
    """The state for these data, from scratch, in O(n²)."""
    form, arithmetic, layout = setting
    f = exact_rows(data, layout)
    if not data:  # with no nodes, the rows of coefficients are as empty as those of values
        return State(setting, data, arithmetic.cast(f))

    form.basis.require(len(data))
    nodes = Nodes.of(exact_array(list(data)), arithmetic, form)
    bits_by_node = np.array([bits for _, bits in data.values()])
    values = Values(rounded=arithmetic.cast(f), exact=f, layout=layout, bits=bits_by_node)

    solution = default(nodes, pivot, values)
    require_finite(solution.c, "the coefficients are out of range")
    return State(setting, data, Built(nodes, values, solution))


def updated(state: State, x: Exact, datum: Datum | None) -> State:
    """The state with one more node; or, if there is no datum for it, without that node."""
    data = state.data.copy()
    if datum is None:
        del data[x]
    else:
        data[x] = datum

    if not data:
        return build(state.setting, data)

    try:
        update = _try_update(state, data, x, datum)
    except BreakdownError:  # two nodes are equal in the rung's precision
        update = None
    if update is None:
        return build(state.setting, data)
    return State(state.setting, data, update)


def _try_update(state: State, data: Data, x: Exact, datum: Datum | None) -> Updated | None:
    """Add or remove x in O(n), by INCR or DEL; None if the result is inaccurate or would warn.

    `data` are those after the change. A small update is quick enough for Python's calls to count,
    so the usual path makes few of them.
    """
    form, arithmetic, layout = state.setting
    count = len(data)
    width = layout.width
    if arithmetic is MULTI:
        rung = mpmath_rung(arithmetic.bits + _EXTRA_BITS)
    else:
        rung = TWO_WORDS

    old: Built | Updated | Array | None = state.source
    if type(old) is Built:
        old = _prepare_updates(old, rung)
    # Bare rows cannot be updated, nor can numbers from before a change of mpmath's precision.
    if type(old) is not Updated or old.rung.bits != rung.bits:
        return None

    if datum is None:
        bits = old.bits
        point = _tracked_point(x, (), form.domain, rung)
        recurrence = form.basis.tracked(count + 1, rung)
        result = remove_point(old.points, old.c, old.eta, point, recurrence, width)
    else:
        new_values, new_bits = datum
        bits = min(old.bits, new_bits)
        point = _tracked_point(x, new_values, form.domain, rung)
        recurrence = form.basis.tracked(count, rung)
        result = add_point(old.points, old.c, old.eta, point, recurrence, width)
    points, c, eta, drift, growth, lebesgue = result

    if not diagnostics.accepts_update(drift, growth, count, arithmetic.eps):
        return None
    if arithmetic is SINGLE and not _fits_in_single(c, width):
        return None
    if diagnostics.may_amplify(lebesgue, bits) and _amplified(points, lebesgue, data, width):
        return None
    return Updated(points, c, eta, rung, bits)


def _tracked_point(x: Exact, values: Sequence[Exact], domain: Domain, rung: Rung) -> Tracked:
    """The mapped node, followed by its values, in a rung's precision."""
    if domain is WINDOW:  # no mapping is needed, so floats need not become fractions
        return rung.track(exact_array((x, *values)))
    return rung.from_ratios([*domain.mapped([x]), *map(to_ratio, values)])


def _fits_in_single(c: Tracked, width: int) -> bool:
    """Whether each column is 0 or well within float32's range, which is less than the rung's."""
    column_count = len(c) // width
    sizes = abs(c.first).reshape(column_count, -1).max(axis=1)
    is_in_range = (sizes > _SMALLEST_SINGLE) & (sizes < _LARGEST_SINGLE)
    return bool((is_in_range | (sizes == 0)).all())


def _amplified(points: Array, lebesgue: Scalar, data: Data, width: int) -> Scalar:
    """The error that rounding in the values causes between the nodes, or 0 if that is harmless."""
    sorted_bits = []
    for node in sorted(data):
        _, bits = data[node]
        sorted_bits.append(bits)

    sorted_nodes, weights = points[:2]
    spread = Spread(sorted_nodes, weights, lebesgue)
    sorted_values = points[2:]
    return spread.error(sorted_values, np.array(sorted_bits), width)


def _prepare_updates(source: Built, rung: Rung) -> Updated | None:
    """Convert a fresh solution to the form that updates take, in O(n²) for the node polynomial.

    Returns None if the solution is inaccurate, or two nodes have the same leading word.
    """
    nodes, values, solution = source
    answer = solution.answer
    if answer is None or not answer.is_accurate:
        return None

    # An update finds a node by its leading word, so all nodes must be mapped just as an update
    # maps one: from the exact fraction, and not in double-double.
    if nodes.form.domain is WINDOW:
        t = nodes.tracked(solution.order, rung)
    else:
        t = nodes._replace(words=None).tracked(solution.order, rung)
    sorted_t = np.sort(t.first)
    if not (sorted_t[:-1] < sorted_t[1:]).all():
        return None

    weights = rung.track(Spread.of(nodes).weights).first
    sorted_values = rung.track(values.exact[:, nodes.ascending]).first
    points = np.vstack((sorted_t, weights, sorted_values))

    recurrence = nodes.form.basis.tracked(len(sorted_t), rung)
    eta = node_polynomial(t, recurrence)
    c = answer.on_rung(rung)
    return Updated(points, c, eta, rung, coarsest(values.bits))
