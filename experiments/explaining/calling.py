"""Calls a function on traced numbers, with stand-ins for whatever would lose them."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import partial

import numpy as np

from ..problems.precision import Array
from .swapping import stand_ins_in_place
from .tape import Tape
from .traced import RUNNING, Traced, traced_type
from .traced_arrays import TracedScalar, traced_array


def traced_call(
    function: Callable[..., object], inputs: Sequence[Array], tape: Tape
) -> tuple[Array, type[Traced]]:
    """Return the function's result as an array, and the class of the numbers of `tape`."""
    surroundings: AbstractContextManager[None]
    if _is_listing(function):
        # The listings take any type of number, and are traced faster without stand-ins.
        number_type = traced_type(tape)
        surroundings = nullcontext()
    else:
        number_type = traced_type(tape, base=TracedScalar)
        surroundings = stand_ins_in_place(function)

    token = RUNNING.set(number_type)
    try:
        arguments = [_traced_input(array, number_type) for array in inputs]
        with surroundings:
            returned = function(*arguments)
            if isinstance(returned, Iterator):
                returned = list(returned)
            return np.array(returned), number_type
    finally:
        RUNNING.reset(token)


def _is_listing(function: Callable[..., object]) -> bool:
    if isinstance(function, partial):
        function = function.func
    return getattr(function, "__module__", None) == "interp.listings"


def _traced_input(array: Array, number_type: type[Traced]) -> Traced | Array:
    """Put an input, which is a number or a vector, on the tape."""
    if np.ndim(array) == 0:
        return number_type.input(array)

    entries = np.array([number_type.input(entry) for entry in array], object)
    if issubclass(number_type, TracedScalar):
        return traced_array(entries, np.asarray(array).dtype)
    return entries
