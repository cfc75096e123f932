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
from typing import Any, TypeAlias

import mpmath
import numpy as np

import interp
from interp._for_harness import to_fraction

from ..running.containing import contained
from ..running.guard import ChildEnded, blamed_on, guarded
from ..running.user_code import UserFunction
from .precision import Array, Number

FIRST_BITS = 276  # the four-word references use this precision too, and so reuse the first call
_DIGITS_IN_ERRORS = 17  # an error names a node with enough digits to identify a float64
_USE_MPMATH = "; x is an mpmath number, so use mpmath's functions or float(x)"
_SEED_IT = "gives other numbers at each call; give its random numbers a seed"

# A user's number once it is checked: an exact fraction, or an mpmath number.
Checked: TypeAlias = "Fraction | Number"


class NoPermutation(ValueError):
    """A user's ordering returned something other than a permutation of the nodes' indices."""


def own_nodes(function: UserFunction, n: int) -> list[Number]:
    """The user's n + 1 nodes, ascending, at mpmath's current precision."""
    nodes = _nodes(function, n, FIRST_BITS)
    if any(is_inexact(node) for node in nodes):
        nodes = _nodes(function, n, mpmath.mp.prec)
    return sorted(to_mpf(node) for node in nodes)


@lru_cache(maxsize=16)
def _nodes(function: UserFunction, n: int, bits: int) -> list[Checked]:
    """The nodes that the user's function returns when mpmath's precision is `bits`."""
    try:
        with mpmath.workprec(bits):
            nodes = guarded(_called_for_nodes, function, n)
            _check_nodes(nodes, function, n)
    except ValueError as error:
        raise blamed_on(f"{function.name}({n})", error) from None
    return nodes


def _check_nodes(nodes: list[Checked], function: UserFunction, n: int) -> None:
    """Refuse nodes that are not n + 1 distinct numbers, or that change from call to call."""
    if len(nodes) != n + 1:
        raise ValueError(f"returned {len(nodes)} nodes, not {n + 1}")

    # Exact nodes are kept and never asked for again, so a second call has to confirm them here.
    are_exact = not any(is_inexact(node) for node in nodes)
    if are_exact:
        again = guarded(_called_for_nodes, function, n)
        if again != nodes:
            raise ValueError(_SEED_IT)

    ascending = sorted(to_mpf(node) for node in nodes)
    for left, right in pairwise(ascending):
        if left == right:
            raise ValueError(f"returned the node {mpmath.nstr(left, _DIGITS_IN_ERRORS)} twice")


def _called_for_nodes(function: UserFunction, n: int) -> list[Checked]:
    result = function(n)
    is_text = isinstance(result, str | bytes)
    # An mpmath matrix is known by its attribute `rows`.
    if is_text or not (np.iterable(result) or hasattr(result, "rows")):
        raise ValueError(f"returned {type(result).__name__}, not a list of nodes")
    return [_checked(node) for node in result]


def first_values(function: UserFunction, x: Sequence[Number]) -> list[Checked]:
    """`own_values`, with the first node repeated to catch unseeded random numbers."""
    *values, again = own_values(function, [*x, x[0]])
    if again != values[0]:
        raise ValueError(f"{function.name} {_SEED_IT}")
    return values


def own_values(function: UserFunction, x: Sequence[Number]) -> list[Checked]:
    """The user's function at each node, as an mpmath number or an exact fraction."""
    if not x:
        return []
    try:
        return guarded(_called_for_values, function, x)
    except ChildEnded as error:  # a crash does not say at which node
        raise blamed_on(function.name, error) from None


def _called_for_values(function: UserFunction, x: Sequence[Number]) -> list[Checked]:
    values = []
    for node in x:
        try:
            values.append(_checked(function(node)))
        except ValueError as error:
            hint = _USE_MPMATH if _needs_a_float(function, node, error) else ""
            call = f"{function.name}({mpmath.nstr(node, _DIGITS_IN_ERRORS)})"
            raise ValueError(f"{call} {error}{hint}") from None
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


def is_inexact(number: object) -> bool:
    """Whether this is an mpmath number, whose value may depend on the precision of the call."""
    return hasattr(number, "_mpf_")


def to_mpf(number: Checked) -> Number:
    """An mpmath number or a fraction, rounded to mpmath's current precision."""
    if is_inexact(number):
        return +number  # in mpmath, a unary plus rounds
    return mpmath.fdiv(number.numerator, number.denominator)


def _checked(number: Any) -> Checked:
    """Check that a result is a finite real. Keep an mpmath number; make any other a fraction."""
    if isinstance(number, np.ndarray | np.bool_) and number.ndim == 0:
        number = number.item()
    if not isinstance(number, Real | Decimal) and not is_inexact(number):
        raise ValueError(f"returned {type(number).__name__}, not a real number")

    # `math.isfinite` would convert to a float, which a large finite number may overflow.
    is_nan = number != number
    if is_nan or abs(number) == math.inf:
        raise ValueError(f"returned {number}, which is not finite")

    if is_inexact(number):
        return mpmath.mpf(number)
    return to_fraction(number, "a number")


def own_order(function: UserFunction, x: Array) -> Array:
    """The permutation that a user's ordering gives for the ascending nodes `x`."""
    try:
        return guarded(_called_for_order, function, x.copy())
    except NoPermutation as error:
        raise NoPermutation(f"the ordering {function.name} {error}") from None
    except ValueError as error:
        raise blamed_on(f"the ordering {function.name}", error) from None


def _called_for_order(function: UserFunction, x: Array) -> Array:
    result = function(x)
    count = len(x)
    order = np.array(result, object)

    def refusal(what: str) -> NoPermutation:
        return NoPermutation(f"returned {what}, not a permutation of the integers 0 to {count - 1}")

    if order.ndim == 0:
        raise refusal(type(result).__name__)
    if order.shape != (count,):
        raise refusal(f"the shape {order.shape}")

    wrong_types = {type(i).__name__ for i in order if not np.issubdtype(type(i), np.integer)}
    if wrong_types:
        raise refusal(f"entries of the type {min(wrong_types)}")

    missing = set(range(count)) - set(order)
    if missing:
        raise refusal(f"a list that lacks {min(missing)}")
    return order.astype(int)


@lru_cache(maxsize=16)
def own_basis(entry: UserFunction) -> interp.Basis:
    """A copy of a user's basis whose functions for the recurrence are called through `guarded`.

    The basis is taken apart as for pickling, into a constructor and its arguments. It is then put
    together again, with a guarded stand-in for each argument that is a function.
    """
    # Failures are kept, so that a function which hangs is waited for only once.
    failures: dict[tuple[int, int], ValueError] = {}

    def coefficient(position: int, k: int) -> Fraction:
        """Term k of the function that is the constructor's argument at `position`."""
        if (position, k) in failures:
            raise failures[position, k]
        try:
            return guarded(_called_for_coefficient, entry, position, k)
        except ValueError as error:
            failures[position, k] = blamed_on(f"term {k} of the basis {entry.name}", error)
        raise failures[position, k]

    constructor, arguments = guarded(_without_functions, entry)
    for position, argument in enumerate(arguments):
        if argument is ...:
            arguments[position] = partial(coefficient, position)
    return constructor(*arguments)


def _without_functions(entry: UserFunction) -> tuple[Callable[..., interp.Basis], list[object]]:
    """The basis's constructor and its arguments, with `...` in place of each function."""
    constructor, arguments = entry.target.__reduce__()
    return constructor, [... if callable(argument) else argument for argument in arguments]


def _called_for_coefficient(entry: UserFunction, position: int, k: int) -> Fraction:
    _, arguments = entry.target.__reduce__()
    function = arguments[position]
    with contained("failed with"):
        return to_fraction(function(k), "it")
