"""Prepares mpmath's numbers for a pickle that opens without gmpy2.

Where gmpy2 is installed, mpmath keeps each mantissa in gmpy2's type of integer, and pickles it so.
"""

from typing import Self, SupportsIndex, cast

import numpy as np

from .._algorithms.arrays import Scalar

_COPY_PROTOCOL = 4  # the one that the module `copy` asks for


class Portable:
    """A base class for public objects that may hold mpmath's numbers."""

    __slots__ = ()

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[object, ...]:
        recipe: tuple[object, ...] = _for_pickles(super().__reduce_ex__(protocol))
        return recipe

    def __copy__(self) -> Self:
        # A shallow copy keeps the recipe's very numbers, so they must be fit to compute with.
        recipe: Scalar = super().__reduce_ex__(_COPY_PROTOCOL)
        constructor, arguments = recipe[:2]
        duplicate = constructor(*arguments)
        has_state = len(recipe) > 2
        if has_state:
            duplicate.__setstate__(recipe[2])
        return cast(Self, duplicate)


def _for_pickles(state: Scalar) -> Scalar:
    """An object's state, with Python's integers in all its mpmath numbers.

    Such numbers are only fit to be pickled. Loading gives them the integers that mpmath expects.
    """
    if type(state) is dict:
        return {name: _for_pickles(value) for name, value in state.items()}
    if type(state) is tuple or type(state) is list:
        return type(state)(_for_pickles(item) for item in state)
    if type(state) is np.ndarray and state.dtype.hasobject:
        entries = (_for_pickles(entry) for entry in state.flat)
        return np.fromiter(entries, object).reshape(state.shape)

    # Each of mpmath's contexts has types of its own, with these names.
    if type(state).__name__ == "mpf":
        return state.context.make_mpf(_as_integers(state._mpf_))
    if type(state).__name__ == "mpc" and hasattr(state, "_mpc_"):
        real, imaginary = state._mpc_
        return state.context.make_mpc((_as_integers(real), _as_integers(imaginary)))
    return state


def _as_integers(fields: tuple[int, ...]) -> tuple[int, ...]:
    """The sign, mantissa, exponent and length of a real number, as Python's integers."""
    return tuple(int(field) for field in fields)
