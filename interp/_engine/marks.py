"""What a kernel's source needs: the types of its arguments, and the marks that it is a kernel."""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Scalar: TypeAlias = Any
Lanes: TypeAlias = Any  # eight numbers side by side
Function = TypeVar("Function", bound=Callable[..., Any])

KERNELS: list[Callable[..., Any]] = []
IN_PLACE: set[Callable[..., Any]] = set()
MICROSECONDS: dict[Callable[..., Any], Callable[..., float]] = {}


def kernel(function: Function) -> Function:
    """Mark a function as callable from compiled code. It stays plain Python."""
    KERNELS.append(function)
    return function


def in_place_kernel(function: Function) -> Function:
    """Mark a kernel that neither makes an array nor returns one, nor calls one that does."""
    IN_PLACE.add(function)
    return kernel(function)


def takes(microseconds: Callable[..., float]) -> Callable[[Function], Function]:
    """Forecast a kernel's time in Python from its arguments, if that is over 1 µs per entry."""

    def mark(function: Function) -> Function:
        MICROSECONDS[function] = microseconds
        return function

    return mark
