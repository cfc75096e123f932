"""An interpolant whose nodes can be added and removed."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from ._algorithms.arrays import Array
from ._basis import Basis, recurrence_of
from ._numbers.arithmetic import DOUBLE, MULTI, arithmetic_of
from ._numbers.inputs import EXACT, Given, read, read_float, read_nodes, read_real
from ._numbers.intervals import Domain, is_auto, read_domain
from ._numbers.rationals import Exact, exact_array, to_fraction
from ._numbers.times import from_seconds
from ._numbers.values import REAL_VECTOR, Values
from ._series import Series
from ._solving.interpolation.updates import Setting, State, as_data, build, exact_rows, updated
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
        As for `solve`, but `x` and `f` may be empty.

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

    def __init__(
        self,
        x: PointVector = (),
        f: NumberArray = (),
        *,
        basis: str | Basis = "chebyshev",
        domain: DomainOrAuto = None,
    ) -> None:
        points, given = read_nodes(x, may_be_empty=True), read(f, "f")
        self._form = Form(recurrence_of(basis), read_domain(domain, points))
        arithmetic = points.arithmetic.joined(given.arithmetic)
        values = Values.of(given, arithmetic, len(points.array))
        nodes = points.exact(arithmetic)
        data = as_data(nodes, values)
        if len(data) < len(nodes):
            Nodes.of(nodes, arithmetic, self._form)  # raises, and names the repeated node
        self._commit(build(Setting(self._form, arithmetic, values.layout), data))

    _state: State

    @cached_property
    def _c(self) -> Array:  # type: ignore[override]
        return self._state.rows()

    @property
    def nodes(self) -> Array:
        """The nodes in the order in which they were given, rounded to the coefficients' type."""
        (_, domain), arithmetic, _ = self._state.setting
        x = list(self._state.data)
        return from_seconds(x, domain.clock) if domain.clock else arithmetic.cast(exact_array(x))

    @property
    def values(self) -> Array:
        """The values at `nodes`, rounded to the coefficients' type."""
        _, arithmetic, layout = self._state.setting
        return layout.unpack(arithmetic.cast(exact_rows(self._state.data, layout)))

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
        state, node, value = self._state, read_float(x), read_float(f)
        if node and value and self._holds_floats() and node[0] not in state.data:
            return self._commit(updated(state, node[0], (value[:1], value[1])))
        data, (form, arithmetic, layout) = state.data, state.setting
        nodes, given = self._read_points(x), read(f, "f")
        shape, count = nodes.array.shape, nodes.array.size
        if len(shape) > 1 or given.array.shape[: len(shape)] != shape:
            raise ValueError(
                f"x has the shape {shape} and f has {given.array.shape}; "
                "x must be a number or a vector, with one entry or row of f for each node"
            )
        columns = given.array.shape[len(shape) :]
        if count == 0:
            return
        if not data:
            arithmetic = nodes.arithmetic.joined(given.arithmetic)
        elif columns != layout.columns:
            raise ValueError(f"each value must have the shape {layout.columns}, not {columns}")
        else:
            given = given.beside(arithmetic)
            arithmetic = arithmetic.joined(nodes.arithmetic).joined(given.arithmetic)
            if given.is_complex and not layout.is_complex:
                data = {t: ([v for w in row for v in (w, 0.0)], b) for t, (row, b) in data.items()}
            given = given._replace(is_complex=given.is_complex or layout.is_complex)
        new_x = nodes.exact(arithmetic)
        given = given._replace(array=given.array.reshape(count, *columns))
        values = Values.of(given, arithmetic, count)
        points = as_data(new_x, values)
        if len(points) < count or not data.keys().isdisjoint(points):
            _refuse_repeat([*data, *new_x.tolist()], len(data), form.domain)
        setting = Setting(form, arithmetic, values.layout)
        if setting != state.setting or count > _LONGEST_BATCH:
            return self._commit(build(setting, data | points))
        for point in points.items():
            state = updated(state, *point)
        self._commit(state)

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
        state, node = self._state, read_float(x)
        if node and self._holds_floats() and node[0] in state.data:
            return self._commit(updated(state, node[0], None))
        nodes = self._read_points(x)
        if nodes.array.ndim > 1:
            raise ValueError(f"x must be a number or a vector; its shape is {nodes.array.shape}")
        numbers = nodes.exact(nodes.arithmetic.joined(state.setting.arithmetic)).tolist()
        known = [
            number if number in state.data else _node_rounding_to(number, bits < EXACT, state)
            for number, bits in np.broadcast(np.array(numbers, object), nodes.bits)
        ]
        _refuse_repeat(known, 0, self._form.domain)
        for each in known:
            state = updated(state, each, None)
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
        x, (basis, domain) = self._state.data, self._form
        span = f" in [{domain.written(min(x))}, {domain.written(max(x))}]" if x else ""
        return (
            f"<Interpolant: {len(x)} node{'' if len(x) == 1 else 's'}{span}, basis={basis.name!r}, "
            f"domain={domain}{', time in seconds' if domain.clock else ''}>"
        )

    def __getstate__(self) -> dict[str, object]:
        return super().__getstate__() | {"format": 3, "data": self._state.data}

    def __setstate__(self, saved: dict[str, Any]) -> None:
        super().__setstate__(saved)
        arithmetic = arithmetic_of(saved["coef"])
        setting, data = Setting(self._form, arithmetic, self._layout), saved.get("data", {})
        if saved.get("format") == 2:  # it has a flag "the values are floats" in place of bits
            data = {x: (f, arithmetic.bits if flag else EXACT) for x, (f, flag) in data.items()}
        state = State(setting, data, self._c)
        self._state = state if "format" in saved else _from_format_1(state, saved)
        self._c = self._state.rows()

    def _read(self, domain: DomainOrAuto) -> Domain:
        if is_auto(domain) and len(self):
            return Domain.spanning(exact_array(list(self._state.data)), self._form.domain.clock)
        return read_domain(domain)

    def _read_points(self, x: Point | PointVector) -> Given:
        points = self._form.domain.admit(read_real(x, "x", times=True))
        return points.beside(self._state.setting.arithmetic) if len(self) else points

    def _holds_floats(self) -> bool:
        """Whether this holds one real float64 polynomial, the case that updates take quickly."""
        ((_, domain), arithmetic, layout), data, _ = self._state
        return bool(data and arithmetic is DOUBLE and layout == REAL_VECTOR and not domain.clock)

    def _commit(self, state: State) -> None:
        state.inspect()  # first, since a filter may turn its warning into an exception
        fields = vars(self) | {"_state": state, "_layout": state.setting.layout}
        fields.pop("_c", None)
        if state.setting.arithmetic is MULTI:  # a later read may come at another precision
            fields["_c"] = state.rows()
        self.__dict__ = fields  # in one step, which Ctrl-C cannot split


def _refuse_repeat(x: list[Exact], known: int, domain: Domain) -> None:
    """Raise if a node occurs twice in x, whose first `known` entries are the existing nodes."""
    places: dict[Exact, int] = {}
    for i, node in enumerate(x):
        first = places.setdefault(node, i)
        if first != i:
            where = f"it is nodes[{first}] already" if first < known else "it is in x twice"
            raise ValueError(f"the node {domain.written(node)} is repeated: {where}")


def _node_rounding_to(number: Exact, is_float: bool, state: State) -> Exact:
    """The one node that rounds to the floating-point `number`; or an error naming the nearest."""
    nodes, ((_, domain), arithmetic, _) = list(state.data), state.setting
    if not nodes:
        raise ValueError(f"{domain.written(number)} is not a node; there are none left")
    rounded = arithmetic.cast(np.array([number, *nodes], object))
    matches = np.flatnonzero(rounded[1:] == rounded[0])
    if is_float and len(matches) == 1:
        return nodes[int(matches[0])]
    closest = min(nodes, key=lambda node: abs(to_fraction(node, "x") - to_fraction(number, "x")))
    raise ValueError(
        f"{domain.written(number)} is not a node; the nearest is {domain.written(closest)}"
    )


def _from_format_1(state: State, saved: dict[str, Any]) -> State:
    """The state from a format 1 pickle, whose updates had no bound on their error.

    Its coefficients are kept if they are within the promised 10·(n + 1)²·ε, and else rebuilt.
    """
    rows, (_, arithmetic, layout) = state.rows(), state.setting
    count = rows.shape[1]
    values = Values.of(read(saved["values"], "values"), arithmetic, count)
    state = state._replace(data=as_data(read(saved["nodes"], "nodes").exact(arithmetic), values))
    if arithmetic is MULTI or not count:  # the pickle does not record mpmath's precision
        return state
    fresh = build(state.setting, state.data)
    gaps, sizes = (
        np.array([math.hypot(*column) for column in each.reshape(-1, count * layout.width)])
        for each in (DOUBLE.cast(rows) - fresh.rows(), fresh.rows())
    )
    return state if (gaps <= 10 * count**2 * arithmetic.eps * sizes).all() else fresh
