"""The cases that a user asks for: every combination of some names, functions and data."""

import hashlib
import math
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import product
from typing import Any

import numpy as np

import interp

from ..problems.cases import (
    ALL_SETTINGS,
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

# Stored sweeps fix the order of the axes in a sweep's tag, and the order in which they vary from
# row to row, the slowest first. The axes that are not named here come after these.
_TAG_ORDER = ("nodes", "rhs", "n", "basis", "ordering", "precision", "reference", "seed", "trial")
_ROW_ORDER = ("basis", "precision", "nodes", "n", "trial", "reference", "rhs", "ordering", "seed")
_LATER_AXES = tuple(name for name, setting in ALL_SETTINGS.items() if setting.is_optional)

# The cases of a batch agree on these axes, so they share nodes, and work on their exact solutions.
_SPLITS_BATCHES = {name for name, setting in ALL_SETTINGS.items() if setting.splits_batches}
_SPLITS_BATCHES |= {"nodes", "n"}

_PAPERS_VALUES = {"nodes": NODE_FAMILIES, "rhs": DEFAULT_RHS, "n": DEFAULT_SIZES, **DEFAULTS}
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
    if isinstance(values, str) or not isinstance(values, Iterable):
        return [values]
    return list(values)


class Grid:
    """The values along each axis of a sweep, and the user's functions or data that they name.

    The axes are the nodes, the right-hand side, n and each of `ALL_SETTINGS`. `given` has one
    value or several for any of them; one that is None or absent is as in the paper. `trials` is
    short for the trials from 1 to that number, and `transposed` for the transposed system.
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
        self.axes: dict[str, list[Any]] = {}
        self._functions: dict[str, dict[str, UserFunction]] = {axis: {} for axis in _TAKEN}
        self._data: dict[str, Data] = {}

        if data is not None:
            if any(given.get(name) is not None for name in ("nodes", "rhs", "n")):
                raise ValueError("data take the place of the nodes, the right-hand sides and n")
            points, self._data = _read(data, domain)
            self.axes = {"nodes": [DATA], "rhs": list(self._data), "n": [len(points.x) - 1]}
        elif domain is not None:
            raise ValueError("a domain needs data")

        for axis in (*_TAG_ORDER, *_LATER_AXES):
            if axis not in self.axes:
                self.axes[axis] = self._entries(loader, axis, given.get(axis))

        trials = whole_number(trials, "trials", 0, MAX_ROWS)
        if trials:
            self.axes["trial"] = list(range(1, trials + 1))
        if transposed:
            self.axes["system"] = [TRANSPOSED]

        self._check_removed()
        self.task = solving(self.case(n=1))

    def _entries(self, loader: Loader, axis: str, given: object) -> list[Any]:
        """An axis's values, checked and without repeats. A user's functions are loaded here."""
        values = as_list(_PAPERS_VALUES[axis] if given is None else given)
        if not values:
            raise ValueError(f"{axis} is empty")

        # The built-in values are checked first, so that a function is named unlike any of them.
        # Until a function is loaded, its entry is None.
        entries = {}
        for value in values:
            if isinstance(value, interp.Basis) and value.name != "custom":
                value = value.name
            entries[value] = None if _is_own(value, axis) else CHECKS[axis](value)

        for code in [value for value, entry in entries.items() if entry is None]:
            names_in_use = [entry for entry in entries.values() if entry]
            taken = [*_TAKEN[axis], *names_in_use]
            if axis == "basis":
                function = loader.load(code, taken, "custom", interp.Basis)
            else:
                function = loader.load(code, taken, axis)
            entries[code] = function.name
            self._functions[axis][function.name] = function
        return list(dict.fromkeys(entries.values()))

    def _check_removed(self) -> None:
        """Refuse a node to remove that not even the largest case has, or that has no use."""
        for place in self.axes["removed"]:
            _ = Case("", "", max(self.axes["n"]), removed=place).removed_place
        if TRANSPOSED in self.axes["system"] and not self.is_at_default("removed"):
            raise ValueError("the transposed system has no downdate, so no node is removed")

    @property
    def size(self) -> int:
        """The number of cases."""
        return math.prod(len(values) for values in self.axes.values())

    def is_at_default(self, setting: str) -> bool:
        """Whether every case has the default of this setting."""
        return self.axes[setting] == [DEFAULTS[setting]]

    def tagged_axes(self) -> dict[str, list[Any]]:
        """The axes for a sweep's tag. At its default, an optional setting leaves the tag alone."""
        axes = {name: self.axes[name] for name in _TAG_ORDER}
        for name in _LATER_AXES:
            # Stored tags have the nodes to remove in another place, where the sweep adds them.
            if name != "removed" and not self.is_at_default(name):
                axes[name] = self.axes[name]
        return axes

    def methods(self, names: Iterable[str] | str | None) -> list[str]:
        """The methods named; by default the paper's, plus the library's default on user data."""
        if names is not None:
            return as_list(names)
        if self.task is WEIGHING:
            return list(DEFAULT_WEIGHING_METHODS)
        if self._data:
            return [*DEFAULT_METHODS, "compensated"]
        return list(DEFAULT_METHODS)

    def case(self, **fields: Any) -> Case:
        """The case with these fields, and with the user's functions or data that they name.

        Its nodes, right-hand side and system are by default the grid's first.
        """
        for axis in ("nodes", "rhs", "system"):
            fields.setdefault(axis, self.axes[axis][0])
        for axis, functions in self._functions.items():
            fields[f"own_{axis}"] = functions.get(fields.get(axis, ""))
        return Case(**fields, data=self._data.get(fields["rhs"]))

    def batches(self) -> Iterator[list[Case]]:
        """All the cases, in the order of a sweep's rows."""
        axes = (*_ROW_ORDER, *_LATER_AXES)
        between_batches = [axis for axis in axes if axis in _SPLITS_BATCHES]
        within_batch = [axis for axis in axes if axis not in _SPLITS_BATCHES]
        for shared in self._combinations(between_batches):
            yield [self.case(**shared, **varied) for varied in self._combinations(within_batch)]

    def _combinations(self, axes: list[str]) -> Iterator[dict[str, object]]:
        """Every choice of one value on each of these axes. The last axis varies fastest."""
        for values in product(*(self.axes[axis] for axis in axes)):
            yield dict(zip(axes, values, strict=True))

    def first_orders(self) -> dict[str, list[int] | None]:
        """The permutation that each of the user's orderings gives at the smallest n.

        An ordering that returns no permutation stops the sweep. Any other fault gives None here,
        and fails only that ordering's rows.
        """
        orders: dict[str, list[int] | None] = {}
        for name in self._functions["ordering"]:
            case = self.case(n=min(self.axes["n"]), ordering=name)
            try:
                orders[name] = problem(case).order.tolist()
            except NoPermutation:
                raise
            except ValueError:
                orders[name] = None
        return orders

    def crowded(self) -> Case | None:
        """A case at the largest n whose trials may move a node a good way towards the next."""
        if self.is_at_default("trial"):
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
        traits: list[object] = []
        for nodes, rhs in product(self.axes["nodes"], self.axes["rhs"]):
            case = self.case(nodes=nodes, rhs=rhs, n=min(self.axes["n"]), ordering="ascending")
            traits += _traits_of_problem(case, aliases)
        for name in self._functions["basis"]:
            recurrence = self._hashed_recurrence(name, is_former=former is not None)
            traits.append([name, *recurrence])
        for name, ordering in self._functions["ordering"].items():
            digest = aliases.get(ordering.digest, ordering.digest)
            traits.append([digest, orders[name]])
        return [hashlib.sha256(repr(trait).encode()).hexdigest() for trait in traits]

    def _hashed_recurrence(self, basis: str, *, is_former: bool) -> list[list[float]]:
        """As much of the recurrence of a user's basis as the sweep can use."""
        at_largest_n = _usable_recurrence(self.case(n=max(self.axes["n"]), basis=basis))
        if is_former:  # release 1.0.0 looked no further
            return at_largest_n

        # If the recurrence ends before the largest n, a smaller n may use more of it.
        length = np.shape(at_largest_n)[-1]
        candidates = [at_largest_n]
        for n in self.axes["n"]:
            if n >= length:
                candidates.append(_usable_recurrence(self.case(n=n, basis=basis)))
        return max(candidates, key=np.size)


def _traits_of_problem(case: Case, aliases: Mapping[str, str]) -> list[object]:
    """What identifies a user's data, or their functions for the nodes and the values."""
    functions = [function for function in (case.own_nodes, case.own_rhs) if function]
    traits: list[object] = []
    if case.data:
        traits.append(case.data)
    else:
        traits += [aliases.get(function.digest, function.digest) for function in functions]

    if functions:
        with suppress(ValueError):  # its rows will give the reason
            traits.append([part.tolist() for part in problem(case)])
    return traits


def _read(data: Any, domain: Any) -> tuple[Points, dict[str, Data]]:
    """Load a user's data, as one right-hand side for each column of values."""
    if isinstance(data, str | os.PathLike):
        points = read_points(os.fspath(data))
    elif isinstance(data, Points):
        points = data
    else:
        points, domain = from_arrays(data, domain)

    ends = None if domain is None else as_list(domain)
    interval = domain_for(points, ends)
    count = len(points.x)
    if not 2 <= count <= MAX_N + 1:
        raise ValueError(f"the comparison takes 2 to {MAX_N + 1} points, not {count}")

    columns = {}
    for name, values in points.columns.items():
        if len(values) != count:
            raise ValueError(f"the lengths differ: {count} nodes, but {len(values)} values")
        ascending = sorted(zip(points.x, values, strict=True))
        x, f = zip(*ascending, strict=True)
        columns[name] = Data(x, f, interval)
    return points, columns


def _usable_recurrence(case: Case) -> list[list[float]]:
    """The recurrence of a user's basis in floats: n + 1 steps of it, or fewer if that fails.

    It tries n + 1 steps, then n, and then halves their number.
    """
    count = case.n + 1
    while count:
        with suppress(ValueError):
            return case.float_recurrence(count)
        count = case.n if count > case.n else count // 2
    return []


def _is_own(value: object, axis: str) -> bool:
    """Whether a value on an axis is the user's own function or basis, not a built-in name."""
    if axis not in _TAKEN:  # the axis takes no code
        return False
    if axis != "basis":
        return is_code(value)
    if not isinstance(value, str):
        return True

    # A colon does not prove an address, since the parameters of a named basis also follow colons.
    family = value.strip().lower().partition(":")[0]
    last_part = value.rpartition(":")[2]
    is_address = is_code(value) and (last_part.isidentifier() or last_part.endswith(".py"))
    return is_address and family not in _TAKEN["basis"]
