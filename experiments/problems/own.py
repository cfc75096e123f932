"""The parts of a case that a user can supply as code: nodes, values, an ordering and a basis.

The public functions call the user's code through `guarded`, and raise a `ValueError` that names it
if it fails. The `_called_for_*` functions run where that code does, perhaps in a child process.

Nodes and values are first asked for at `FIRST_BITS`. A float, an integer or a fraction counts as
exact, and is kept for every precision. An mpmath number is asked for again at each precision.
"""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache, partial
from itertools import pairwise
from numbers import Real
from typing import Any

import mpmath
import numpy as np

import interp
from interp._for_harness import to_fraction

from ..running.guard import ChildEnded, blamed_on, guarded
from ..running.user_code import UserFunction, contained
from .precision import Array, Number

FIRST_BITS = 276  # the four-word references use this precision too, and so reuse the first call
_USE_MPMATH = "; x is an mpmath number, so use mpmath's functions or float(x)"
_SEED_IT = "gives other numbers at each call; give its random numbers a seed"


class NoPermutation(ValueError):
    """A user's ordering returned something other than a permutation of the nodes' indices."""


def own_nodes(function: UserFunction, n: int) -> list[Number]:
    """The user's n + 1 nodes, ascending, at mpmath's current precision."""
    nodes = _nodes(function, n, FIRST_BITS)
    if any(map(is_inexact, nodes)):
        nodes = _nodes(function, n, mpmath.mp.prec)
    return sorted(map(to_mpf, nodes))


@lru_cache(maxsize=16)
def _nodes(function: UserFunction, n: int, bits: int) -> list[Any]:
    try:
        with mpmath.workprec(bits):
            nodes = guarded(_called_for_nodes, function, n)
            if len(nodes) != n + 1:
                raise ValueError(f"returned {len(nodes)} nodes, not {n + 1}")
            if not any(map(is_inexact, nodes)) and guarded(_called_for_nodes, function, n) != nodes:
                raise ValueError(_SEED_IT)
            for a, b in pairwise(sorted(map(to_mpf, nodes))):
                if a == b:
                    raise ValueError(f"returned the node {mpmath.nstr(a, 17)} twice")
    except ValueError as error:
        raise blamed_on(f"{function.name}({n})", error) from None
    return nodes


def _called_for_nodes(function: UserFunction, n: int) -> list[Any]:
    result = function(n)
    if isinstance(result, str | bytes) or not (np.iterable(result) or hasattr(result, "rows")):
        raise ValueError(f"returned {type(result).__name__}, not a list of nodes")
    return list(map(_checked, result))


def first_values(function: UserFunction, x: Sequence[Number]) -> list[Any]:
    """`own_values`, with the first node repeated to catch unseeded random numbers."""
    *values, again = own_values(function, [*x, x[0]])
    if again != values[0]:
        raise ValueError(f"{function.name} {_SEED_IT}")
    return values


def own_values(function: UserFunction, x: Sequence[Number]) -> list[Any]:
    """The user's function at each node, as an mpmath number or an exact fraction."""
    try:
        return guarded(_called_for_values, function, x) if x else []
    except ChildEnded as error:  # a crash does not say at which node
        raise blamed_on(function.name, error) from None


def _called_for_values(function: UserFunction, x: Sequence[Number]) -> list[Any]:
    values = []
    for node in x:
        try:
            values.append(_checked(function(node)))
        except ValueError as error:
            hint = _USE_MPMATH if _needs_a_float(function, node, error) else ""
            raise ValueError(f"{function.name}({mpmath.nstr(node, 17)}) {error}{hint}") from None
    return values


def _needs_a_float(function: UserFunction, node: Number, error: ValueError) -> bool:
    """Whether a function failed at a node because it cannot take an mpmath number."""
    users_exception = error.__context__
    if not isinstance(users_exception, TypeError | AttributeError):
        return False
    try:
        function(float(node))
    except ValueError:
        return False
    return True


def is_inexact(number: Any) -> bool:
    """Whether this is an mpmath number, whose value may depend on the precision of the call."""
    return hasattr(number, "_mpf_")


def to_mpf(number: Any) -> Number:
    """An mpmath number or a fraction, rounded to mpmath's current precision."""
    return +number if is_inexact(number) else mpmath.fdiv(number.numerator, number.denominator)


def _checked(number: Any) -> Any:
    """Check that a result is a finite real. Keep an mpmath number; make any other a fraction."""
    if isinstance(number, np.ndarray | np.bool_) and number.ndim == 0:
        number = number.item()
    if not isinstance(number, Real | Decimal) and not is_inexact(number):
        raise ValueError(f"returned {type(number).__name__}, not a real number")
    if number != number or abs(number) == math.inf:
        raise ValueError(f"returned {number}, which is not finite")
    return mpmath.mpf(number) if is_inexact(number) else to_fraction(number, "a number")


def own_order(function: UserFunction, x: Array) -> Array:
    """The permutation that a user's ordering gives for the ascending nodes `x`."""
    try:
        return guarded(_called_for_order, function, x.copy())
    except NoPermutation as error:
        raise NoPermutation(f"the ordering {function.name} {error}") from None
    except ValueError as error:
        raise blamed_on(f"the ordering {function.name}", error) from None


def _called_for_order(function: UserFunction, x: Array) -> Array:
    result, count = function(x), len(x)
    order = np.array(result, object)
    if order.shape != (count,):
        fault = f"the shape {order.shape}" if order.ndim else type(result).__name__
    elif kinds := {type(i).__name__ for i in order if not np.issubdtype(type(i), np.integer)}:
        fault = f"entries of the type {min(kinds)}"
    elif missing := set(range(count)) - set(order):
        fault = f"a list that lacks {min(missing)}"
    else:
        return order.astype(int)
    raise NoPermutation(f"returned {fault}, not a permutation of the integers 0 to {count - 1}")


@lru_cache(maxsize=16)
def own_basis(entry: UserFunction) -> interp.Basis:
    """A copy of a user's basis whose functions for the recurrence are called through `guarded`."""
    failures: dict[tuple[int, int], ValueError] = {}  # kept, so that a hang happens only once

    def coefficient(which: int, k: int) -> Fraction:
        if (which, k) not in failures:
            try:
                return guarded(_called_for_coefficient, entry, which, k)
            except ValueError as error:
                failures[which, k] = blamed_on(f"term {k} of the basis {entry.name}", error)
        raise failures[which, k]

    make, parts = guarded(_without_functions, entry)
    return make(*(partial(coefficient, i) if p is ... else p for i, p in enumerate(parts)))


def _without_functions(entry: UserFunction) -> tuple[Callable[..., interp.Basis], list[object]]:
    """The basis's constructor and its arguments, with `...` in place of each function."""
    make, parts = entry.target.__reduce__()
    return make, [... if callable(part) else part for part in parts]


def _called_for_coefficient(entry: UserFunction, which: int, k: int) -> Fraction:
    function = entry.target.__reduce__()[1][which]
    with contained("failed with"):
        return to_fraction(function(k), "it")
