"""An interpolant whose nodes can be added and removed."""

from functools import cached_property
from typing import Any

import numpy as np

from ._algorithms.arrays import Array
from ._basis import Basis, recurrence_of
from ._numbers.arithmetic import DOUBLE, MULTI, arithmetic_of
from ._numbers.inputs import Given, read, read_float, read_nodes, read_real
from ._numbers.intervals import Domain, is_auto, read_domain
from ._numbers.precision import EXACT
from ._numbers.rationals import Exact, exact_array, to_fraction
from ._numbers.times import from_seconds
from ._numbers.values import REAL_VECTOR, Values
from ._series import Series
from ._solving.interpolation import old_pickles
from ._solving.interpolation.updates import (
    Data,
    Setting,
    State,
    as_data,
    build,
    exact_rows,
    updated,
)
from ._solving.nodes import Form, Nodes
from ._types import DomainOrAuto, NumberArray, Point, PointVector, Real

_LONGEST_BATCH = 16  # past this many new points, building afresh is faster than updating


class Interpolant(Series):
    """The polynomial through (x_i, f_i), with `add` and `remove` in O(n).

    After any updates the coefficients are within 10·(n + 1)²·ε of the exact ones, in norm: their
    error is estimated, and they are rebuilt before it gets there. A call that raises leaves the
    interpolant as it was.

    Parameters
    ----------
    x, f, basis, domain
        As for `solve`, but `x` and `f` may be empty. For numbers, `domain=None` means [−1, 1],
        and `integral()` and `norm()` cover that interval; `domain="auto"` means the nodes' span.

    Raises
    ------
    ValueError, TypeError, BreakdownError
        As `solve` does.

    Warns
    -----
    ConditioningWarning
        If the polynomial is not to be trusted.

    Examples
    --------
    >>> p = Interpolant([-1, 0, 1], [1, 0, 1])
    >>> p.coef, p([0.5, 2])
    (array([0.5, 0. , 0.5]), array([0.25, 4.  ]))
    """

    # An update replaces the state and never changes it, so copies can share one.
    _state: State

    def __init__(
        self,
        x: PointVector = (),
        f: NumberArray = (),
        *,
        basis: str | Basis = "chebyshev",
        domain: DomainOrAuto = None,
    ) -> None:
        given_x = read_nodes(x, may_be_empty=True)
        given_f = read(f, "f")
        self._form = Form(recurrence_of(basis), read_domain(domain, given_x))
        arithmetic = given_x.arithmetic.joined(given_f.arithmetic)
        values = Values.of(given_f, arithmetic, len(given_x.array))
        nodes = given_x.exact(arithmetic)

        data = as_data(nodes, values)
        has_repeat = len(data) < len(nodes)  # the data are keyed by node
        if has_repeat:
            Nodes.of(nodes, arithmetic, self._form)  # raises, and names the repeated node

        setting = Setting(self._form, arithmetic, values.layout)
        self._commit(build(setting, data))

    @cached_property
    def _c(self) -> Array:  # type: ignore[override]
        """The coefficients that `Series` works on. They are rounded only when first needed."""
        return self._state.rows()

    @property
    def nodes(self) -> Array:
        """The nodes in the order in which they were given, rounded to the coefficients' type."""
        x = list(self._state.data)
        clock = self._form.domain.clock
        if clock:
            return from_seconds(x, clock)
        return self._state.setting.arithmetic.cast(exact_array(x))

    @property
    def values(self) -> Array:
        """The values at `nodes`, rounded to the coefficients' type."""
        setting = self._state.setting
        rows = exact_rows(self._state.data, setting.layout)
        return setting.layout.unpack(setting.arithmetic.cast(rows))

    def __len__(self) -> int:
        return len(self._state.data)

    def add(self, x: Point | PointVector, f: Real | complex | NumberArray) -> None:
        """Interpolate one more point, or several.

        Wider numbers, or complex values, widen the whole interpolant.

        Parameters
        ----------
        x : number or array_like, shape (m,)
            The new nodes.
        f : number or array_like
            One value for each, in the shape of the values so far.

        Raises
        ------
        ValueError, TypeError, BreakdownError
            As `solve` does; also for a node that is there already.

        Warns
        -----
        ConditioningWarning
            If the new polynomial is not to be trusted.

        Examples
        --------
        >>> p = Interpolant([-1, 1], [1, 1])
        >>> p.add(0, 0)
        >>> p.coef
        array([0.5, 0. , 0.5])
        """
        # One new float takes a short cut, since reading it in general costs more than the update.
        float_x = read_float(x)
        float_f = read_float(f)
        if float_x is not None and float_f is not None and self._holds_floats():
            node, _ = float_x
            value, bits = float_f
            if node not in self._state.data:
                real_parts = (value,)
                self._commit(updated(self._state, node, datum=(real_parts, bits)))
                return

        given_x = self._read_points(x)
        given_f = read(f, "f")
        columns = _shape_of_one_value(given_x, given_f)
        if given_x.array.size > 0:
            self._commit(_with_points(self._state, given_x, given_f, columns))

    def remove(self, x: Point | PointVector) -> None:
        """Stop interpolating at one node, or at several.

        Parameters
        ----------
        x : number or array_like, shape (m,)
            Each node's exact value, or the floating-point number that `nodes` shows for it.

        Raises
        ------
        ValueError
            If one of them is not a node, or is given twice.

        Warns
        -----
        ConditioningWarning
            If the new polynomial is not to be trusted.

        Examples
        --------
        >>> p = Interpolant([-1, 0, 1], [1, 0, 1])
        >>> p.remove(-1)
        >>> p([0.25, 0.5])
        array([0.25, 0.5 ])
        """
        state = self._state

        # One float takes a short cut, since reading it in general costs more than the update.
        float_x = read_float(x)
        if float_x is not None and self._holds_floats():
            node, _ = float_x
            if node in state.data:
                self._commit(updated(state, node, datum=None))  # no datum means removal
                return

        given_x = self._read_points(x)
        if given_x.array.ndim > 1:
            raise ValueError(f"x must be a number or a vector; its shape is {given_x.array.shape}")
        arithmetic = given_x.arithmetic.joined(state.setting.arithmetic)
        # Python's numbers, unlike NumPy's, compare exactly with nodes that are fractions.
        numbers = given_x.exact(arithmetic).tolist()
        bits_of_each = np.broadcast_to(given_x.bits, len(numbers))
        nodes = [
            _node_meant_by(number, state, is_rounded=bits < EXACT)
            for number, bits in zip(numbers, bits_of_each, strict=True)
        ]
        _refuse_repeat(old_nodes=[], new_nodes=nodes, domain=self._form.domain)

        for old_node in nodes:
            state = updated(state, old_node, datum=None)
        self._commit(state)

    def copy(self) -> "Interpolant":
        """Copy the interpolant, in O(1).

        Returns
        -------
        Interpolant
            Later updates of either do not affect the other.

        Examples
        --------
        >>> p = Interpolant([0, 1], [1, 3])
        >>> q = p.copy()
        >>> q.remove(0)
        >>> len(p), len(q)
        (2, 1)
        """
        duplicate = type(self).__new__(type(self))
        vars(duplicate).update(vars(self))
        return duplicate

    __copy__ = copy

    def __repr__(self) -> str:
        nodes = self._state.data.keys()
        basis, domain = self._form

        noun = "node" if len(nodes) == 1 else "nodes"
        text = f"{len(nodes)} {noun}"
        if nodes:
            text += f" in [{domain.written(min(nodes))}, {domain.written(max(nodes))}]"
        text += f", basis={basis.name!r}, domain={domain}"
        if domain.clock:
            text += ", time in seconds"
        return f"<Interpolant: {text}>"

    def __getstate__(self) -> dict[str, object]:
        return super().__getstate__() | {"format": 3, "data": self._state.data}

    def __setstate__(self, saved: dict[str, Any]) -> None:
        super().__setstate__(saved)
        setting = Setting(self._form, arithmetic_of(saved["coef"]), self._layout)

        pickle_format = saved.get("format", 1)
        if pickle_format == 1:
            self._state = old_pickles.from_format_1(
                setting, self._c, saved["nodes"], saved["values"]
            )
        elif pickle_format == 2:
            self._state = old_pickles.from_format_2(setting, self._c, saved["data"])
        else:
            self._state = State(setting, saved["data"], self._c)
        self._c = self._state.rows()

    def _read_domain(self, domain: DomainOrAuto) -> Domain:
        if is_auto(domain) and self._state.data:
            nodes = exact_array(list(self._state.data))
            return Domain.spanning(nodes, self._form.domain.clock)
        return read_domain(domain)

    def _read_points(self, x: Point | PointVector) -> Given:
        """Read nodes to add or remove. A lone Python number adapts to the nodes so far."""
        points = self._form.domain.admit(read_real(x, "x", times=True))
        if not self._state.data:
            return points
        return points.adapted_to(self._state.setting.arithmetic)

    def _holds_floats(self) -> bool:
        """Whether this holds one real float64 polynomial, the case that updates take quickly."""
        state = self._state
        if not state.data or self._form.domain.clock:
            return False
        return state.setting.arithmetic is DOUBLE and state.setting.layout == REAL_VECTOR

    def _commit(self, state: State) -> None:
        """Take on a new state, either wholly or not at all."""
        # The inspection comes first, since a filter may turn its warning into an exception.
        state.inspect()

        fields = vars(self) | {"_state": state, "_layout": state.setting.layout}
        fields.pop("_c", None)  # the cached coefficients are those of the old state
        if state.setting.arithmetic is MULTI:
            # Round now, since mpmath may be at another precision when the coefficients are read.
            fields["_c"] = state.rows()
        self.__dict__ = fields  # in one step, which Ctrl-C cannot split


def _shape_of_one_value(x: Given, f: Given) -> tuple[int, ...]:
    """The axes that f has beyond those of x. Raises unless f has a value for each node."""
    x_shape = x.array.shape
    f_shape: tuple[int, ...] = f.array.shape
    if x.array.ndim > 1 or f_shape[: x.array.ndim] != x_shape:
        raise ValueError(
            f"x has the shape {x_shape} and f has {f_shape}; "
            "x must be a number or a vector, with one entry or row of f for each node"
        )
    return f_shape[x.array.ndim :]


def _with_points(state: State, x: Given, f: Given, columns: tuple[int, ...]) -> State:
    """The state with further nodes x and values f, where each value has the shape `columns`."""
    form, arithmetic, layout = state.setting
    old_data = state.data

    # Bring the old data and the new to one arithmetic, and make both complex if either is.
    if not old_data:
        arithmetic = x.arithmetic.joined(f.arithmetic)
    else:
        if columns != layout.columns:
            raise ValueError(f"each value must have the shape {layout.columns}, not {columns}")
        f = f.adapted_to(arithmetic)
        arithmetic = arithmetic.joined(x.arithmetic).joined(f.arithmetic)
        if layout.is_complex:
            f = f._replace(is_complex=True)
        elif f.is_complex:
            old_data = _as_complex(old_data)

    count = x.array.size
    new_nodes = x.exact(arithmetic)
    f = f._replace(array=f.array.reshape(count, *columns))
    values = Values.of(f, arithmetic, count)
    new_data = as_data(new_nodes, values)
    has_repeat = len(new_data) < count or not old_data.keys().isdisjoint(new_data)
    if has_repeat:
        _refuse_repeat(list(old_data), new_nodes.tolist(), form.domain)

    setting = Setting(form, arithmetic, values.layout)
    if setting != state.setting or count > _LONGEST_BATCH:
        return build(setting, old_data | new_data)

    for node, datum in new_data.items():
        state = updated(state, node, datum)
    return state


def _as_complex(data: Data) -> Data:
    """The same data, with an imaginary part of 0 after each real value."""
    complex_data: Data = {}
    for node, (values, bits) in data.items():
        parts: list[Exact] = []
        for value in values:
            parts += (value, 0.0)
        complex_data[node] = (parts, bits)
    return complex_data


def _refuse_repeat(old_nodes: list[Exact], new_nodes: list[Exact], domain: Domain) -> None:
    """Raise if a new node is among the old ones, or occurs twice."""
    old_places = {node: place for place, node in enumerate(old_nodes)}
    seen = set()
    for node in new_nodes:
        if node in old_places:
            where = f"it is nodes[{old_places[node]}] already"
            raise ValueError(f"the node {domain.written(node)} is repeated: {where}")
        if node in seen:
            raise ValueError(f"the node {domain.written(node)} is repeated: it is in x twice")
        seen.add(node)


def _node_meant_by(number: Exact, state: State, *, is_rounded: bool) -> Exact:
    """The node that equals `number`; or, if that is a rounded number, the one that rounds to it.

    If there is no such node, the error names the nearest.
    """
    if number in state.data:
        return number

    nodes = list(state.data)
    domain = state.setting.form.domain
    if not nodes:
        raise ValueError(f"{domain.written(number)} is not a node; there are none left")

    rounded = state.setting.arithmetic.cast(np.array([number, *nodes], object))
    rounded_number = rounded[0]
    rounded_nodes = rounded[1:]
    matches = np.flatnonzero(rounded_nodes == rounded_number)
    if is_rounded and len(matches) == 1:
        return nodes[int(matches[0])]

    target = to_fraction(number, "x")
    nearest = min(nodes, key=lambda node: abs(to_fraction(node, "x") - target))
    raise ValueError(
        f"{domain.written(number)} is not a node; the nearest is {domain.written(nearest)}"
    )
