"""Values and coefficients as the real rows that the algorithms take, and back."""

import math
from typing import NamedTuple

import numpy as np

from .._algorithms.arrays import Array
from .arithmetic import Arithmetic
from .inputs import Bits, Given
from .lazy import mpmath


class Layout(NamedTuple):
    """How rows make up the caller's columns. A complex column takes two rows."""

    columns: tuple[int, ...]  # the shape of one node's value
    is_complex: bool

    @classmethod
    def of(cls, values: Given, count: int) -> "Layout":
        """Check that there is one value, or one array of them, for each of `count` nodes."""
        shape = values.array.shape
        if shape == (count,) and not values.is_complex:
            return REAL_VECTOR
        if not shape or 0 in shape[1:]:
            raise ValueError(
                f"{values.name} must be a vector or have one column per right-hand side, "
                f"but its shape is {shape}"
            )
        if shape[0] != count:
            raise ValueError(f"the lengths differ: {count} nodes, but {shape[0]} in {values.name}")
        return cls(shape[1:], values.is_complex)

    @property
    def width(self) -> int:
        """The rows that one column takes."""
        return 1 + self.is_complex

    def pack(self, flat: Array) -> Array:
        """The rows, from what `Given.rounded` or `Given.exact` gives."""
        if self is REAL_VECTOR:  # the general case would slow a small solve
            return flat[None]
        return np.ascontiguousarray(flat.reshape(-1, math.prod(self.columns) * self.width).T)

    def unpack(self, rows: Array) -> Array:
        """Rows as a fresh array in the caller's shape, with the node or degree as first axis."""
        if self.is_complex and rows.dtype.hasobject:  # a sum would round to the current precision
            join = np.frompyfunc(lambda a, b: mpmath.mp.make_mpc((a._mpf_, b._mpf_)), 2, 1)
            rows = join(rows[0::2], rows[1::2])
        elif self.is_complex:
            rows = rows[0::2] + 1j * rows[1::2]
        return rows.T.copy().reshape(-1, *self.columns) if self.columns else rows[0].copy()


REAL_VECTOR = Layout((), False)


class Values(NamedTuple):
    """The right-hand sides as rows."""

    rounded: Array
    exact: Array
    layout: Layout
    bits: Bits  # the values' precision: one for all, or for each node its least over the columns

    @classmethod
    def of(cls, values: Given, arithmetic: Arithmetic, count: int) -> "Values":
        """Check the values at `count` nodes."""
        layout, flat, bits = Layout.of(values, count), values.rounded(arithmetic), values.bits
        rows, exact = layout.pack(flat), values.exact(arithmetic, flat)
        if isinstance(bits, np.ndarray):
            bits = bits.reshape(count, -1).min(axis=1)
        return cls(rows, rows if exact is flat else layout.pack(exact), layout, bits)

    def of_columns(self, mask: Array | None) -> "Values":
        """The right-hand sides in a mask; or all of them, if there is no mask."""
        if mask is None:
            return self
        rows = mask.repeat(self.layout.width)
        return self._replace(rounded=self.rounded[rows], exact=self.exact[rows])

    def of_rows(self, exact: Array, arithmetic: Arithmetic) -> "Values":
        """Some of these right-hand sides, given as their exact rows."""
        if exact is self.exact:
            return self
        return self._replace(rounded=arithmetic.cast(exact), exact=exact)
