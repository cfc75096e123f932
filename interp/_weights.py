"""Finite-difference and quadrature weights on any nodes."""

import math
from typing import SupportsIndex

import numpy as np

from ._algorithms.arrays import Array
from ._numbers.arithmetic import Arithmetic
from ._numbers.inputs import Given, read_count, read_nodes, read_real
from ._numbers.intervals import AUTO, read_domain
from ._numbers.rationals import Exact
from ._solving.weights.derivatives import for_derivative
from ._solving.weights.integrals import for_integral
from ._types import Point, PointArray, PointVector


def derivative_weights(x: PointArray, at: Point | PointArray, m: SupportsIndex = 1) -> Array:
    """Find the w for which `w @ f` is the m-th derivative, at a point, of the interpolant of f.

    Each weight is right to a unit of roundoff, however small it is. But one whose own terms cancel
    may be off by 2^−80 times the sum of their sizes. In floats, a stencil takes O(n²), and each
    of its rows O(n·m).

    Parameters
    ----------
    x : array_like, shape (..., n + 1)
        Distinct real numbers, dates or durations, in any order. Times count in seconds. Further
        axes hold further stencils, which broadcast against `at`.
    at : number or array_like
        Finite points of the same kind. With a vector x itself, the result is the differentiation
        matrix.
    m : int
        The order of the derivative; 0 interpolates.

    Returns
    -------
    ndarray, shape (..., n + 1)
        A row for each point, in the arithmetic that `solve` would choose.

    Raises
    ------
    ValueError, TypeError, BreakdownError
        As `solve` does.

    Warns
    -----
    ConditioningWarning
        If the weights underflow, or mpmath's time limit was too short.

    Examples
    --------
    >>> derivative_weights([-1, 0, 1], 0, 2)
    array([ 1., -2.,  1.])
    """
    given_x = read_real(x, "x", times=True)
    order = read_count(m, "the order m")
    has_no_nodes = given_x.array.ndim == 0 or given_x.array.shape[-1] == 0
    if has_no_nodes:
        read_nodes(x)  # raises, and says what is wrong with the shape
    given_at = _read_points(at, "at", given_x)

    arithmetic = given_x.arithmetic.joined(given_at.arithmetic)
    nodes = given_x.counted(arithmetic)
    points = given_at.counted(arithmetic.wide)

    # Each row of weights belongs to one stencil and one point.
    node_count = given_x.array.shape[-1]
    stencils = nodes._replace(counts=nodes.counts.reshape(-1, node_count))
    if given_x.array.ndim == 1:
        stencil_of_row = np.zeros(given_at.array.shape, np.intp)
    else:
        shaped_points = points.counts.reshape(given_at.array.shape)
        stencil_of_row, point_of_row = _broadcast(given_x.array.shape[:-1], shaped_points)
        points = points._replace(counts=point_of_row.ravel())

    rows = for_derivative(
        stencils, stencil_of_row.ravel(), points, order, arithmetic, given_x.clock
    )
    return rows.reshape(*stencil_of_row.shape, node_count)


def _broadcast(stencils_shape: tuple[int, ...], points: Array) -> tuple[Array, Array]:
    """Pair stencils with points: the stencils' flat indices and the points, in one shape."""
    indices = np.arange(math.prod(stencils_shape)).reshape(stencils_shape)
    try:
        paired_indices, paired_points = np.broadcast_arrays(indices, points)
    except ValueError:
        raise ValueError(
            f"x holds stencils in the shape {stencils_shape}, which does not broadcast "
            f"against the shape {points.shape} of at"
        ) from None
    return paired_indices, paired_points


def integral_weights(x: PointVector, a: Point | None = None, b: Point | None = None) -> Array:
    """Find the w for which `w @ f` is the integral from a to b of the interpolant of f.

    It takes O(n²) time. Each weight is right to a unit of roundoff, however small it is.

    Parameters
    ----------
    x : array_like, shape (n + 1,)
        Distinct real numbers, dates or durations, in any order. Times count in seconds.
    a, b : number, optional
        By default, the least node and the greatest.

    Returns
    -------
    ndarray, shape (n + 1,)
        In the arithmetic that `solve` would choose.

    Raises
    ------
    ValueError, TypeError, BreakdownError
        As `solve` does.

    Warns
    -----
    ConditioningWarning
        If the weights underflow, or mpmath's time limit was too short.

    Examples
    --------
    >>> integral_weights([0, 3, 6])  # Simpson's rule
    array([1., 4., 1.])
    """
    given_x = read_nodes(x)
    span = read_domain(AUTO, given_x)
    arithmetic = given_x.arithmetic
    nodes = given_x.exact(arithmetic)

    # `tolist` turns NumPy's numbers into Python's, which compare exactly with fractions.
    extremes = np.array([nodes.min(), nodes.max()], nodes.dtype)
    start, end = extremes.tolist()
    if a is not None:
        start, arithmetic = _read_limit(a, "a", given_x, arithmetic)
    if b is not None:
        end, arithmetic = _read_limit(b, "b", given_x, arithmetic)

    rows = for_integral(nodes, start, end, arithmetic, span)
    weights: Array = rows[0]  # there is one row, for the one interval
    return weights


def _read_limit(
    value: Point, name: str, nodes: Given, arithmetic: Arithmetic
) -> tuple[Exact, Arithmetic]:
    """A limit of integration, exactly; and `arithmetic`, widened if the limit calls for that."""
    given = _read_points(value, name, nodes)
    if given.array.ndim != 0:
        raise ValueError(f"{name} must be one number")
    arithmetic = arithmetic.joined(given.arithmetic)
    return given.exact(arithmetic.wide).item(), arithmetic


def _read_points(value: object, name: str, nodes: Given) -> Given:
    """Read points of the nodes' kind: numbers, dates or durations."""
    points = read_real(value, name, times=True)
    if points.clock != nodes.clock:
        span = read_domain(AUTO, nodes)
        span.admit(points)  # raises, naming both kinds, unless there are no points
    if points.is_weak:  # as in NumPy, a lone Python number widens no arithmetic
        return points._replace(arithmetic=nodes.arithmetic)
    return points
