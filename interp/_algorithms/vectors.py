"""Vector operations for the algorithms: sums, rescaling, and searches for NaNs and repeats.

Sums have a fixed order and rescaling is by powers of two, so the C++ twins get the same bits.
`Numbers` are plain, or tracked: in extended precision, with a drift, a sample of their error.
A tracked number's `.first` is its value to working precision.
"""

import math
from typing import TypeVar

import numpy as np

from .arrays import Array, Scalar
from .mpfr_switch import on_mpfr
from .switch import twinned
from .words import Tracked

Numbers = TypeVar("Numbers", Array, Tracked)

# Vectors are rescaled outside this range: seldom, yet before the next step overflows float32.
_SMALLEST_UNSCALED = 2.0**-32
_LARGEST_UNSCALED = 2.0**32
# The largest exponents of a rescaling factor. Tracked numbers are made of float64, but plain ones
# may be float32, which must hold the factor too.
_LONGEST_TRACKED_SHIFT = 1000
_LONGEST_PLAIN_SHIFT = 120
# Steps between rescalings of tracked numbers. What overflows within so few needs mpmath anyway.
_RESCALE_EVERY = 8
_BLOCK = 512  # tracked numbers are added in this many running sums, so that the loop vectorises
_ROUND_EVERY = 4  # additions to a running sum between roundings, which are costly


def full(like: Numbers, shape: int | tuple[int, ...], value: int = 0) -> Numbers:
    """A new array filled with `value`, in the arithmetic of `like`."""
    if isinstance(like, Tracked):
        return like.of(np.full(shape, float(value)))
    if like.size == 0:
        return np.full(shape, value, like.dtype)
    # The dtype of mpmath's numbers is only `object`, so an entry must tell their type.
    number_type = type(like.flat[0])
    return np.full(shape, number_type(value), like.dtype)


def rounded(v: Numbers) -> Numbers:
    """End a step: add a rounding error to tracked numbers. Plain ones are rounded already."""
    if isinstance(v, Tracked):
        return v.rounded()
    return v


def total(v: Numbers) -> Numbers:
    """The sum along the last axis, in a fixed order."""
    if isinstance(v, Tracked):
        return _in_pairs(_running_sums(v))
    return _in_eights(v)


def dot(a: Numbers, b: Numbers) -> Numbers:
    """Σ a_i·b_i along the last axis."""
    return total(a * b)


def _in_eights(v: Array) -> Array:
    """Sum in eight running sums, as an unrolled SSE2 loop would, to match the paper's tables."""
    zero = 0
    if v.size > 0:
        zero = type(v.flat[0])(0)  # so that a sum of mpmath's numbers is one, even with no block

    # This adds the blocks in order, since NumPy sums pairwise only along a contiguous axis.
    block_count = v.shape[-1] // 8
    in_blocks = np.ascontiguousarray(v[..., : 8 * block_count])
    blocks = in_blocks.reshape(*v.shape[:-1], block_count, 8)
    sums = np.add.reduce(blocks, axis=-2, initial=zero).T  # transposed, so sums[i] is the i-th

    # Up to seven terms are left. They go to the first sums, in groups of four, two and one.
    rest = v[..., 8 * block_count :].T
    for group in (4, 2, 1):
        if len(rest) >= group:
            sums[:group] += rest[:group]
            rest = rest[group:]

    even = ((sums[0] + sums[2]) + sums[4]) + sums[6]
    odd = ((sums[1] + sums[3]) + sums[5]) + sums[7]
    result: Array = even + odd
    if v.ndim > 2:
        return result.T  # the other axes go back to their order
    return result


def _running_sums(v: Tracked) -> Tracked:
    """Up to `_BLOCK` sums along the last axis: entry i goes to sum i mod `_BLOCK`."""
    count = v.shape[-1]
    sums = full(v, v[..., :_BLOCK].shape, value=0)
    for start in range(0, count, _BLOCK):
        # The last block may be short, and then reaches only the first count − start sums.
        sums[..., : count - start] += v[..., start : start + _BLOCK]

        is_due = start % (_ROUND_EVERY * _BLOCK) == 0
        is_last = start + _BLOCK >= count
        if is_due or is_last:
            sums = rounded(sums)
    return sums


def _in_pairs(sums: Tracked) -> Tracked:
    """The total of the running sums, which are added pairwise, in place."""
    size = sums.shape[-1]
    while size > 1:
        pairs = size // 2
        kept = size - pairs  # if the size is odd, the middle sum has no partner
        sums[..., :pairs] = rounded(sums[..., :pairs] + sums[..., kept:size])
        size = kept
    return sums[..., 0]


@twinned
def add_multiple(c: Numbers, a: Numbers, v: Numbers) -> Numbers:
    """c[row] + a[row]·v, for each row."""
    result: Numbers = rounded(c + a[:, None] * v)
    return result


def largest(v: Array) -> Scalar:
    """max|v|, which is NaN if an entry is."""
    return abs(v).max()


def range_factor(size: Scalar, longest_shift: int = _LONGEST_TRACKED_SHIFT) -> float:
    """A power of two that brings `size` back towards 1, or 1 while it is in a safe range."""
    if _SMALLEST_UNSCALED < size < _LARGEST_UNSCALED:
        return 1.0
    if not 0 < size < math.inf:  # no factor helps a zero, an infinity or a NaN
        return 1.0

    _, exponent = math.frexp(size)
    shift = max(-longest_shift, min(-exponent, longest_shift))
    return 2.0**shift


def scale(v: Array | Tracked, factor: float) -> None:
    """Multiply by a power of two, in place."""
    if factor == 1:
        return
    if isinstance(v, Tracked):
        v.parts *= float(factor)
    else:
        v *= float(factor)


def rescale(v: Array | Tracked, step: int = 0) -> float:
    """Keep floats in range by a power of two, which changes no digit. Returns that factor.

    `step` counts the passes of the caller's loop: tracked numbers are not rescaled in every one.
    """
    if v.dtype.hasobject:  # mpmath's exponents have no limit
        return 1.0

    if isinstance(v, Tracked):
        if step % _RESCALE_EVERY != 0:
            return 1.0
        size = max(largest(v.first), largest(v.drift))
        factor = range_factor(size)
    else:
        factor = range_factor(largest(v), _LONGEST_PLAIN_SHIFT)
    scale(v, factor)
    return factor


@twinned
@on_mpfr
def first_not_finite(v: Array) -> int:
    """The first index of a NaN or an infinity, or −1."""
    is_finite = abs(v) < math.inf  # np.isfinite does not take mpmath's numbers
    return _first_true(~is_finite)


@twinned
def first_repeat(x: Array, ascending: Array) -> int:
    """The first i with x[ascending[i]] = x[ascending[i + 1]], or −1; `ascending` sorts x."""
    equals_next = x[ascending[:-1]] == x[ascending[1:]]
    return _first_true(equals_next)


def _first_true(mask: Array) -> int:
    if not mask.any():
        return -1
    return int(np.argmax(mask))
