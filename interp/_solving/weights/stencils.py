"""Puts exact stencils and points into floats, without rounding, for Lagrange's form.

Derivative weights do not change with the origin, and a change of unit multiplies them by a known
factor. So times, large integers and fractions can be counted in whole steps, which floats hold up
to 2^53. Each row of weights, a stencil with its point, is judged alone.

A `Counted` holds the exact points origin + step·count, for an array of counts.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..._algorithms.arrays import Array
from ..._numbers.inputs import Counted
from ..._numbers.rationals import LARGEST_WHOLE, Exact, to_ratio

_ALL_ROWS = slice(None)


class Batch(NamedTuple):
    """Some rows, in units of `step`. The r-th has the nodes stencils[which[r]], and points[r]."""

    rows: Array | slice
    stencils: Array
    which: Array
    points: Array
    step: Exact


def float_batches(x: Counted, which: Array, at: Counted) -> Iterator[Batch]:
    """The rows that floats can hold. Row r is for the point at[r] and the stencil x[which[r]]."""
    are_floats = not (x.counts.dtype.hasobject or at.counts.dtype.hasobject)
    if are_floats and x.origin == at.origin and x.step == at.step:
        yield Batch(_ALL_ROWS, x.counts, which, at.counts, x.step)
        return

    # Count in a step that divides both grids' steps, and the distance between their origins.
    whole_x = _in_whole_steps(x)
    whole_at = _in_whole_steps(at)
    lengths = whole_x.step, whole_at.step, at.origin - x.origin
    step = _common_step(lengths)
    x_step, at_step, offset = (int(length / step) for length in lengths)

    # Usually floats can hold all the counts at once.
    largest_node = int(abs(whole_x.counts).max(initial=1)) * x_step
    largest_point = int(abs(whole_at.counts).max(initial=1)) * at_step + abs(offset)
    if max(largest_node, largest_point) < LARGEST_WHOLE:
        stencils = whole_x.counts.astype(float) * x_step
        points = whole_at.counts.astype(float) * at_step + offset
        yield Batch(_ALL_ROWS, stencils, which, points, step)
        return

    # Otherwise each row is tried alone: counted from its first node, or else as it stands.
    stencils = _to_integers(whole_x.counts) * x_step
    points = _to_integers(whole_at.counts) * at_step + offset
    is_left = np.ones(len(which), bool)
    for batch in _from_first_nodes(stencils, which, points, step):
        is_left[batch.rows] = False
        yield batch
    if is_left.any():
        yield from _as_they_stand(is_left.nonzero()[0], x, which, at)


def _from_first_nodes(
    stencils: Array, which: Array, points: Array, step: Fraction
) -> Iterator[Batch]:
    """Count from each stencil's first node, since a long grid may still have short stencils.

    The nodes and the points are Python's integers, in units of `step`.
    """
    points = points - stencils[which, 0]
    stencils = stencils - stencils[:, :1]
    extents = np.maximum(abs(stencils).max(axis=1)[which], abs(points))

    # One finely placed entry makes the common step tiny, so a long row takes a unit of its own.
    is_long = extents >= LARGEST_WHOLE
    units = np.ones(len(which), object)
    if is_long.any():
        stencil_units = np.gcd.reduce(stencils, axis=1)
        units[is_long] = np.gcd(stencil_units[which[is_long]], points[is_long])

    rows_by_unit: dict[int, list[int]] = {}
    for row in np.flatnonzero(extents // units < LARGEST_WHOLE).tolist():
        rows_by_unit.setdefault(units[row], []).append(row)
    for unit, rows in rows_by_unit.items():
        used, which_used = np.unique(which[rows], return_inverse=True)
        its_stencils = (stencils[used] // unit).astype(float)
        its_points = (points[rows] // unit).astype(float)
        yield Batch(np.array(rows), its_stencils, which_used, its_points, step * unit)


def _as_they_stand(rows: Array, x: Counted, which: Array, at: Counted) -> Iterator[Batch]:
    """Those of `rows` that hold only floats, which need no common step. There may be none."""
    used, which_used = np.unique(which[rows], return_inverse=True)
    stencils = _floats_or_nan(x, used)
    points = _floats_or_nan(at, rows)
    is_stencil_held = np.all(np.isfinite(stencils), axis=1)
    is_held = np.take(is_stencil_held, which_used) & np.isfinite(points)
    if is_held.any():
        held, which_held = np.unique(which_used[is_held], return_inverse=True)
        yield Batch(rows[is_held], stencils[held], which_held, points[is_held], 1)


def _floats_or_nan(counted: Counted, indices: Array) -> Array:
    """The points at these indices, with NaN for each that is not exactly a float."""
    counts = counted.counts[indices]
    exact = counted.points(counts.ravel().tolist())
    floats = [point if isinstance(point, float) else math.nan for point in exact]
    return np.reshape(floats, counts.shape)


def _to_integers(counts: Array) -> Array:
    """Whole numbers as Python's integers, which cannot overflow."""
    return np.asarray(np.frompyfunc(int, 1, 1)(counts))


def _common_step(lengths: tuple[Fraction, ...]) -> Fraction:
    """The longest step of which each length is a whole multiple."""
    numerator = math.gcd(*(length.numerator for length in lengths))
    denominator = math.lcm(*(length.denominator for length in lengths))
    return Fraction(numerator, denominator)


def _in_whole_steps(points: Counted) -> Counted:
    """The same points, with a step so short that every count is whole."""
    counts = points.counts
    are_whole_floats = not counts.dtype.hasobject and np.all(counts % 1 == 0)
    if are_whole_floats:
        return points

    ratios = [to_ratio(count) for count in counts.ravel().tolist()]
    common_denominator = math.lcm(*{denominator for _, denominator in ratios})
    numerators = [
        numerator * (common_denominator // denominator) for numerator, denominator in ratios
    ]
    whole_counts = np.array(numerators, object).reshape(counts.shape)
    return Counted(whole_counts, points.origin, points.step / common_denominator)
