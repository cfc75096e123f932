"""Runs a kernel compiled (floats) or interpreted (mpmath numbers, or on request)."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._errors import BreakdownError

Array: TypeAlias = NDArray[Any]
Scalar: TypeAlias = Any
Function = TypeVar("Function", bound=Callable[..., Any])
Result = TypeVar("Result")

KERNELS: list[Callable[..., Any]] = []
IN_PLACE: set[Callable[..., Any]] = set()
_compiled: dict[Callable[..., Any], Callable[..., Any]] = {}
_interpreting = ContextVar("interpreting", default=False)


def kernel(function: Function) -> Function:
    """Mark a function as callable from compiled code. It stays plain Python."""
    KERNELS.append(function)
    return function


def in_place_kernel(function: Function) -> Function:
    """Mark a kernel that neither makes an array nor returns one, nor calls one that does."""
    IN_PLACE.add(function)
    return kernel(function)


@contextmanager
def interpreted(enabled: bool = True) -> Iterator[None]:
    """Run the solvers without numba inside the block. The results have the same bits.

    Loading numba takes about a second, far longer than a few small problems do.

    >>> import interp
    >>> with interp.interpreted():
    ...     interp.solve([-1, 1], [1, 3])
    array([2., 1.])
    """
    token = _interpreting.set(enabled)
    try:
        yield
    finally:
        _interpreting.reset(token)


def run(function: Callable[..., Result], first: Array, *rest: Any) -> Result:
    """Call a kernel in the way that suits the type of its first argument."""
    if first.dtype.hasobject or _interpreting.get():
        try:
            with np.errstate(all="ignore"):
                return function(first, *rest)
        except ZeroDivisionError:  # mpmath raises where floats give infinity
            raise BreakdownError("the method broke down on a division by zero") from None
    compiled = _compiled.get(function)
    if compiled is None:
        from .compiler import compile_kernel

        compiled = _compiled[function] = compile_kernel(function)
    result: Result = compiled(first, *rest)
    return result
