"""The cases that a user asks for: every combination of some names, functions and data."""

import hashlib
import math
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import product
from typing import Any

import mpmath
import numpy as np

import interp
from interp import listings

from ..problems.cases import (
    BASIS_FAMILIES,
    CHECKS,
    DEFAULT_SIZES,
    DEFAULTS,
    MAX_N,
    ORDERINGS,
    TRANSPOSED,
    Case,
    Data,
    whole_number,
)
from ..problems.families import DEFAULT_RHS, NODE_FAMILIES
from ..problems.inputs import is_crowded, problem
from ..problems.own import NoPermutation
from ..reading.domains import domain_for, from_arrays
from ..reading.points import Points, read_points
from ..running.user_code import Loader, UserFunction, is_code
from ..scoring.methods import DEFAULT_METHODS, DEFAULT_WEIGHING_METHODS
from ..scoring.rows import MAX_ROWS
from ..scoring.tasks import WEIGHING, solving

DATA = "data"  # stands for the node family when the points come from a user's data

# The cases of a batch agree on these axes, so they share nodes, and work on their exact solutions.
_BATCH_AXES = ("basis", "precision", "nodes", "n", "trial")
_CASE_AXES = ("reference", "rhs", "ordering", "seed", "removed")
_USUAL = {"nodes": NODE_FAMILIES, "rhs": DEFAULT_RHS, "n": DEFAULT_SIZES, **DEFAULTS}
# Names that a user's function cannot have. The right-hand side "random" is reserved only when it
# is run, since stored sweeps may have a user's function of that name.
_TAKEN = {
    "nodes": [*NODE_FAMILIES, DATA],
    "rhs": list(DEFAULT_RHS),
    "basis": BASIS_FAMILIES,
    "ordering": [*ORDERINGS, "given"],
}


def as_list(values: Any) -> list[Any]:
    """One value or several, as a list."""
    return [values] if isinstance(values, str) or not isinstance(values, Iterable) else list(values)


class Grid:
    """The values along each axis of a sweep, and the user's functions or data that they name.

    `given` has, for each field of `Case`, one value or several, or None for the paper's.
    """

    def __init__(
        self,
        loader: Loader,
        data: Any,
        domain: Any,
        trials: int = 0,
        transposed: bool = False,
        **given: object,
    ) -> None:
        self.axes: dict[str, list[Any]] = {}  # their order is part of a stored sweep's tag
        self._own: dict[str, dict[str, UserFunction]] = {axis: {} for axis in _TAKEN}
        self._data: dict[str, Data] = {}
        if data is not None:
            if any(given[name] is not None for name in ("nodes", "rhs", "n")):
                raise ValueError("data take the place of the nodes, the right-hand sides and n")
            points, self._data = _read(data, domain)
            self.axes = {"nodes": [DATA], "rhs": list(self._data), "n": [len(points.x) - 1]}
        elif domain is not None:
            raise ValueError("a domain needs data")
        for axis in ("nodes", "rhs", "n", "basis", "ordering", "precision", "reference", "seed"):
            if axis not in self.axes:
                self.axes[axis] = self._entries(loader, axis, given[axis])
        self.axes["trial"] = list(range(1, whole_number(trials, "trials", 0, MAX_ROWS) + 1)) or [0]
        self.removed = self._entries(loader, "removed", given["removed"])
        for place in self.removed:
            _ = Case("", "", max(self.axes["n"]), removed=place).removed_place
        if transposed:  # an axis only then, so that stored sweeps keep their tags
            self.axes["system"] = [TRANSPOSED]
            if self.removed != [DEFAULTS["removed"]]:
                raise ValueError("the transposed system has no downdate, so no node is removed")
        self.task = solving(self.case(n=1))

    def _entries(self, loader: Loader, axis: str, given: object) -> list[Any]:
        """An axis's values, checked and without repeats. A user's functions are loaded here."""
        values = as_list(_USUAL[axis] if given is None else given)
        values = [
            v.name if isinstance(v, interp.Basis) and v.name != "custom" else v for v in values
        ]
        entries = {v: None if _is_own(v, axis) else CHECKS[axis](v) for v in values}
        if not entries:
            raise ValueError(f"{axis} is empty")
        for value in [value for value, name in entries.items() if name is None]:
            taken = [*_TAKEN[axis], *filter(None, entries.values())]
            unnamed, kind = ("custom", interp.Basis) if axis == "basis" else (axis, None)
            function = loader.load(value, taken, unnamed, kind)
            entries[value], self._own[axis][function.name] = function.name, function
        return list(dict.fromkeys(entries.values()))

    @property
    def size(self) -> int:
        """The number of cases."""
        return math.prod(map(len, self.axes.values())) * len(self.removed)

    def methods(self, names: Iterable[str] | str | None) -> list[str]:
        """The methods named; by default the paper's, plus the library's default on user data."""
        if names is not None:
            return as_list(names)
        if self.task is WEIGHING:
            return list(DEFAULT_WEIGHING_METHODS)
        return [*DEFAULT_METHODS, "compensated"] if self._data else list(DEFAULT_METHODS)

    def case(self, **fields: Any) -> Case:
        """The case with these fields. Its nodes, right-hand side and system may be left out."""
        fields = {k: self.axes[k][0] for k in ("nodes", "rhs", "system") if k in self.axes} | fields
        fields |= {f"own_{k}": named.get(fields.get(k, "")) for k, named in self._own.items()}
        return Case(**fields, data=self._data.get(fields["rhs"]))

    def batches(self) -> Iterator[list[Case]]:
        """All the cases, in the order of a sweep's rows."""
        axes, names = self.axes | {"removed": self.removed}, _BATCH_AXES + _CASE_AXES
        for outer in product(*(axes[name] for name in _BATCH_AXES)):
            inners = product(*(axes[name] for name in _CASE_AXES))
            yield [self.case(**dict(zip(names, outer + inner, strict=True))) for inner in inners]

    def first_orders(self) -> dict[str, list[int] | None]:
        """The permutation that each of the user's orderings gives at the smallest n.

        An ordering that returns no permutation stops the sweep. Any other fault gives None here,
        and fails only that ordering's rows.
        """
        orders: dict[str, list[int] | None] = dict.fromkeys(self._own["ordering"])
        for name in orders:
            try:
                orders[name] = problem(
                    self.case(n=min(self.axes["n"]), ordering=name)
                ).order.tolist()
            except NoPermutation:
                raise
            except ValueError:
                pass
        return orders

    def crowded(self) -> Case | None:
        """A case at the largest n whose trials may move a node a good way towards the next."""
        if self.axes["trial"] == [0]:
            return None
        for nodes, precision in product(self.axes["nodes"], self.axes["precision"]):
            case = self.case(nodes=nodes, n=max(self.axes["n"]), precision=precision)
            with suppress(ValueError):  # its rows will give the reason
                if is_crowded(case):
                    return case
        return None

    def digests(self, orders: Mapping[str, object], former: Mapping[str, str] | None) -> list[str]:
        """Hashes of the user's functions and data, so that a changed sweep is not resumed.

        A function's source misses its closure and its imports, so some of its results count too.
        Given `former`, the digests that functions had in release 1.0.0, these are that release's.
        """
        aliases = former or {}
        found: list[object] = []
        for nodes, rhs in product(self.axes["nodes"], self.axes["rhs"]):
            case = self.case(nodes=nodes, rhs=rhs, n=min(self.axes["n"]), ordering="ascending")
            functions = list(filter(None, (case.own_nodes, case.own_rhs)))
            if case.data:
                found.append(case.data)
            else:
                found += [aliases.get(function.digest, function.digest) for function in functions]
            if functions:
                with suppress(ValueError):  # its rows will give the reason
                    found.append([part.tolist() for part in problem(case)])
        for name in self._own["basis"]:
            steps = _usable_recurrence(self.case(n=max(self.axes["n"]), basis=name))
            if former is None:
                # If the recurrence ends before the largest n, a smaller n may use more of it.
                length = np.shape(steps)[-1]
                uncovered = (self.case(n=n, basis=name) for n in self.axes["n"] if n >= length)
                steps = max([steps, *map(_usable_recurrence, uncovered)], key=np.size)
            found.append([name, *steps])
        for name, ordering in self._own["ordering"].items():
            found.append([aliases.get(ordering.digest, ordering.digest), orders[name]])
        return [hashlib.sha256(repr(each).encode()).hexdigest() for each in found]


def _read(data: Any, domain: Any) -> tuple[Points, dict[str, Data]]:
    """Load a user's data, as one right-hand side for each column of values."""
    if isinstance(data, str | os.PathLike):
        data = read_points(os.fspath(data))
    points, domain = (data, domain) if isinstance(data, Points) else from_arrays(data, domain)
    interval, columns = domain_for(points, None if domain is None else as_list(domain)), {}
    if not 2 <= len(points.x) <= MAX_N + 1:
        raise ValueError(f"the comparison takes 2 to {MAX_N + 1} points, not {len(points.x)}")
    for name, values in points.columns.items():
        if len(values) != len(points.x):
            raise ValueError(f"the lengths differ: {len(points.x)} nodes, but {len(values)} values")
        x, f = zip(*sorted(zip(points.x, values, strict=True)), strict=True)
        columns[name] = Data(x, f, interval)
    return points, columns


def _usable_recurrence(case: Case) -> list[list[float]]:
    """The recurrence of a user's basis in floats: n + 1 steps of it, or fewer if that fails."""
    count = case.n + 1
    while count:
        with suppress(ValueError), mpmath.workprec(53):
            return list(listings.recurrence(case.polynomials, count, np.zeros(0)).tolist())
        count = count - 1 if count > case.n else count // 2
    return []


def _is_own(value: object, axis: str) -> bool:
    """Whether a value on an axis is the user's own function or basis, not a built-in name."""
    if axis != "basis" or not isinstance(value, str):
        return axis == "basis" or (axis in _TAKEN and is_code(value))
    # The parameters of a named basis also follow colons.
    first, last = value.strip().lower().partition(":")[0], value.rpartition(":")[2]
    is_address = is_code(value) and (last.isidentifier() or last.endswith(".py"))
    return is_address and first not in _TAKEN[axis]
