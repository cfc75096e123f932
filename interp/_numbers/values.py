"""Values and coefficients as the real rows that the algorithms take, and back."""

import math
from typing import NamedTuple

import numpy as np

from .._algorithms.arrays import Array, Scalar
from .arithmetic import Arithmetic
from .inputs import Given
from .lazy import mpmath
from .precision import Bits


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

        columns = shape[1:]
        is_lone_number = shape == ()
        if is_lone_number or 0 in columns:
            raise ValueError(
                f"{values.name} must be a vector or have one column per right-hand side, "
                f"but its shape is {shape}"
            )
        if shape[0] != count:
            raise ValueError(f"the lengths differ: {count} nodes, but {shape[0]} in {values.name}")
        return cls(columns, values.is_complex)

    @property
    def width(self) -> int:
        """The rows that one column takes."""
        return 2 if self.is_complex else 1

    def pack(self, flat: Array) -> Array:
        """The rows, from what `Given.rounded` or `Given.exact` gives."""
        if self is REAL_VECTOR:  # the general case would slow a small solve
            return flat[None]
        row_count = math.prod(self.columns) * self.width
        by_node = flat.reshape(-1, row_count)
        return np.ascontiguousarray(by_node.T)

    def unpack(self, rows: Array) -> Array:
        """Rows as a fresh array in the caller's shape, with the node or degree as first axis."""
        if self.is_complex:
            rows = _as_complex(real=rows[0::2], imaginary=rows[1::2])
        if not self.columns:
            vector: Array = rows[0].copy()
            return vector
        return rows.T.copy().reshape(-1, *self.columns)


REAL_VECTOR = Layout(columns=(), is_complex=False)


def _as_complex(real: Array, imaginary: Array) -> Array:
    """Join real and imaginary parts, without rounding them."""
    if not real.dtype.hasobject:
        return real + 1j * imaginary

    # In mpmath, that sum would round to the current precision.
    def join(a: Scalar, b: Scalar) -> Scalar:
        return mpmath.mp.make_mpc((a._mpf_, b._mpf_))

    return np.asarray(np.frompyfunc(join, 2, 1)(real, imaginary))


class Values(NamedTuple):
    """The right-hand sides as rows."""

    rounded: Array
    exact: Array
    layout: Layout
    bits: Bits  # the values' precision: one for all, or for each node its least over the columns

    @classmethod
    def of(cls, values: Given, arithmetic: Arithmetic, count: int) -> "Values":
        """Check the values at `count` nodes."""
        layout = Layout.of(values, count)
        flat_rounded = values.rounded(arithmetic)
        rounded = layout.pack(flat_rounded)

        flat_exact = values.exact(arithmetic, flat_rounded)
        if flat_exact is flat_rounded:  # nothing was rounded, so one array serves as both
            exact = rounded
        else:
            exact = layout.pack(flat_exact)

        bits = values.bits
        if isinstance(bits, np.ndarray):
            bits = bits.reshape(count, -1).min(axis=1)
        return cls(rounded, exact, layout, bits)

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
