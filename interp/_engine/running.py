"""Runs a kernel compiled (floats) or interpreted (mpmath numbers, or on request)."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

import numpy as np

from .._errors import BreakdownError
from .marks import Array

Result = TypeVar("Result")

_compiled: dict[Callable[..., Any], Callable[..., Any]] = {}
_interpreting = ContextVar("interpreting", default=False)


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
