"""The problems that a user asks for: by name, as functions, or as data."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import product
from typing import Any, NamedTuple

import interp

from ..problems.cases import CHECKS, MAX_N, Case, Data
from ..problems.families import NODE_FAMILIES, RIGHT_HAND_SIDES
from ..problems.inputs import problem
from ..problems.user_code import Code, Loader, UserFunction, is_code

DATA = "data"  # in the place of a node family's name


class Posed(NamedTuple):
    """The names along each axis, and what stands behind those that are the user's own."""

    nodes: Mapping[str, UserFunction | None]
    rhs: Mapping[str, UserFunction | Data | None]
    n: list[int]

    @classmethod
    def named(
        cls, loader: Loader, nodes: Iterable[Code], rhs: Iterable[Code], n: Iterable[int]
    ) -> "Posed":
        """From names, addresses and functions."""
        return cls(
            _entries(loader, nodes, "nodes", [*NODE_FAMILIES, DATA]),
            _entries(loader, rhs, "rhs", RIGHT_HAND_SIDES),
            list(dict.fromkeys(map(CHECKS["n"], n))),
        )

    @classmethod
    def of_data(
        cls, x: Sequence[Any], columns: Mapping[str, Sequence[Any]], domain: tuple[Any, Any]
    ) -> "Posed":
        """One right-hand side for each column."""
        if not 2 <= len(x) <= MAX_N + 1:
            raise ValueError(f"the comparison takes 2 to {MAX_N + 1} points, not {len(x)}")
        rhs = {}
        for name, values in columns.items():
            if len(values) != len(x):
                raise ValueError(f"the lengths differ: {len(x)} nodes, but {len(values)} values")
            nodes, f = zip(*sorted(zip(x, values, strict=True)), strict=True)
            rhs[name] = Data(nodes, f, domain)
        return cls({DATA: None}, rhs, [len(x) - 1])

    def case(self, nodes: str, rhs: str, **fields: Any) -> Case:
        """The case at a place on the axes."""
        own = self.rhs[rhs]
        data, function = (own, None) if isinstance(own, Data) else (None, own)
        return Case(nodes, rhs, data=data, own_nodes=self.nodes[nodes], own_rhs=function, **fields)

    def digests(self) -> list[str]:
        """Change when the user's own entries do.

        A function's source misses its closure and its imports, so some of its results count too.
        """
        found: list[Any] = []
        for nodes, rhs in product(self.nodes, self.rhs):
            case = self.case(nodes, rhs, n=min(self.n))
            functions = list(filter(None, (case.own_nodes, case.own_rhs)))
            found += [case.data] if case.data else [function.digest for function in functions]
            if functions:
                with suppress(ValueError), interp.interpreted():  # its rows will give the reason
                    found.append(
                        [part.tolist() for part in problem(case._replace(ordering="ascending"))]
                    )
        return [hashlib.sha256(repr(each).encode()).hexdigest() for each in found]


def _entries(
    loader: Loader, given: Iterable[Code], axis: str, taken: Iterable[str]
) -> dict[str, UserFunction | None]:
    entries: dict[str, UserFunction | None] = {}
    for each in dict.fromkeys(given):
        if is_code(each):
            (function,) = loader.load_all([each], [*taken, *entries], axis)
            entries[function.name] = function
        else:
            entries[CHECKS[axis](each)] = None
    return entries
