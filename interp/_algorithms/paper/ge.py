"""GE: Gaussian elimination with partial pivoting, and the two triangular solves that follow it.

Its listing is `interp.listings.ge`. Matrices are stored by columns, so lu[j] is column j.

The triangular solves take a row of `b` for each system, and work in the blocked order that
reproduces Gonnet's (2010) tables. Unknowns are solved in blocks of 4, nested in blocks of 8 and 16,
counted in the direction of the solve. A finished block updates the rest of its enclosing block; one
of 16 updates all the remaining blocks. The last (n + 1) mod 4 unknowns are not blocked.
"""

import numpy as np

from ..arrays import Array
from ..mpfr_switch import on_mpfr
from ..recurrence import basis_columns
from ..switch import twinned
from ..vectors import full

_SMALLEST_BLOCK = 4
_LARGEST_BLOCK = 16


@twinned
@on_mpfr
def factorise(a: Array) -> Array:
    """Right-looking LU in place. Returns the row permutation."""
    order = np.arange(len(a))
    one = full(a, 1, value=1)

    for k in range(len(a)):
        pivot = k + int(np.argmax(abs(a[k, k:])))
        order[[k, pivot]] = order[[pivot, k]]
        a[:, [k, pivot]] = a[:, [pivot, k]]

        # The tables need a product with the pivot's reciprocal, which rounds unlike a division.
        multipliers = a[k, k + 1 :]
        if a[k, k] != 0:
            multipliers *= one / a[k, k]
        a[k + 1 :, k + 1 :] -= a[k + 1 :, k, None] * multipliers
    return order


@twinned
@on_mpfr
def lu_solve(lu: Array, f: Array) -> Array:
    """U⁻¹L⁻¹ times each row of `f`."""
    c = f.copy()
    forward(lu, c)
    backward(lu, c)
    return c


@on_mpfr
def ge(x: Array, f: Array, recurrence: Array) -> Array:
    """The interpolant's coefficients for each row of `f`, in O(n³)."""
    lu = basis_columns(x, len(x), recurrence)
    order = factorise(lu)
    return lu_solve(lu, f.take(order, axis=1))


def forward(lu: Array, b: Array) -> None:
    """b ← L⁻¹b, where L has a unit diagonal."""
    blocked = len(lu) - len(lu) % _SMALLEST_BLOCK
    for start in range(0, blocked, _SMALLEST_BLOCK):
        stop = start + _SMALLEST_BLOCK
        for k in range(start, stop):
            _subtract_column(lu, b, k, rows=slice(k + 1, stop))
        width, row_count = _finished_block(stop, blocked)
        columns = range(stop - width, stop)
        _subtract_block(lu, b, columns, rows=slice(stop, stop + row_count))

    # The rows that are not blocked take the columns one at a time.
    for k in range(len(lu)):
        _subtract_column(lu, b, k, rows=slice(max(blocked, k + 1), len(lu)))


def backward(lu: Array, b: Array) -> None:
    """b ← U⁻¹b."""
    blocked = len(lu) - len(lu) % _SMALLEST_BLOCK

    # The unknowns that are not blocked come first, and leave the other rows one at a time.
    _solve_upper_block(lu, b, blocked, len(lu))
    for k in range(blocked, len(lu)):
        _subtract_column(lu, b, k, rows=slice(0, blocked))

    for start in reversed(range(0, blocked, _SMALLEST_BLOCK)):
        _solve_upper_block(lu, b, start, start + _SMALLEST_BLOCK)
        width, row_count = _finished_block(blocked - start, blocked)
        columns = range(start, start + width)
        _subtract_block(lu, b, columns, rows=slice(start - row_count, start))


def _finished_block(solved: int, blocked: int) -> tuple[int, int]:
    """The width of the widest block that ends after `solved` unknowns, and the rows it updates."""
    unsolved = blocked - solved
    width = solved & -solved  # the largest power of two that divides `solved`
    if width >= _LARGEST_BLOCK:
        return _LARGEST_BLOCK, unsolved
    # A smaller block updates only the other half of the block that encloses it.
    return width, min(width, unsolved)


def _subtract_column(lu: Array, b: Array, k: int, rows: slice) -> None:
    """Eliminate the solved unknown k from `rows`."""
    b[:, rows] -= b[:, k, None] * lu[k, rows]


def _subtract_block(lu: Array, b: Array, columns: range, rows: slice) -> None:
    """Eliminate a block of solved unknowns from `rows`, summing even and odd columns apart."""
    products = [b[:, k, None] * lu[k, rows] for k in columns]
    even = sum(products[2::2], start=products[0])
    odd = sum(products[3::2], start=products[1])
    b[:, rows] -= even + odd


def _solve_upper_block(lu: Array, b: Array, start: int, stop: int) -> None:
    """Back-substitute within the diagonal block of U that spans start:stop."""
    for k in reversed(range(start, stop)):
        b[:, k] /= lu[k, k]
        _subtract_column(lu, b, k, rows=slice(start, k))
