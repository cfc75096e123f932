"""Finite-difference and quadrature weights on any nodes."""

import math
from typing import SupportsIndex

import numpy as np

from ._algorithms.arrays import Array
from ._numbers.inputs import Given, read_count, read_nodes, read_real
from ._numbers.intervals import AUTO, read_domain
from ._solving.weights.moments import for_derivative, for_integral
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
    nodes, order = read_real(x, "x", times=True), read_count(m, "the order m")
    *stencils, count = nodes.array.shape or (0,)
    if not count:
        read_nodes(x)  # which says what is wrong
    points = _read(at, "at", nodes)
    arithmetic, shape = nodes.arithmetic.joined(points.arithmetic), points.array.shape
    given, z = nodes.counted(arithmetic), points.counted(arithmetic.wide)
    which = np.zeros(len(z.x), np.intp)
    if stencils:
        try:
            each = np.broadcast_arrays(
                np.arange(math.prod(stencils)).reshape(stencils), z.x.reshape(shape)
            )
        except ValueError:
            raise ValueError(
                f"x holds stencils in the shape {tuple(stencils)}, which does not broadcast "
                f"against the shape {shape} of at"
            ) from None
        which, z, shape = each[0].ravel(), z._replace(x=each[1].ravel()), each[0].shape
    given = given._replace(x=given.x.reshape(-1, count))
    return for_derivative(given, which, z, order, arithmetic, nodes.clock).reshape(*shape, count)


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
    nodes = read_nodes(x)
    span, arithmetic = read_domain(AUTO, nodes), nodes.arithmetic
    exact = nodes.exact(arithmetic)
    ends = np.array([exact.min(), exact.max()], exact.dtype).tolist()
    for i, (name, given) in enumerate({"a": a, "b": b}.items()):
        if given is not None:
            if (end := _read(given, name, nodes)).array.ndim:
                raise ValueError(f"{name} must be one number")
            arithmetic = arithmetic.joined(end.arithmetic)
            (ends[i],) = end.exact(arithmetic.wide).tolist()
    return for_integral(exact, ends[0], ends[1], arithmetic, span)[0]  # type: ignore[no-any-return]


def _read(value: object, name: str, nodes: Given) -> Given:
    """Read points of the nodes' kind. As in NumPy, a lone Python number widens no arithmetic."""
    points = read_real(value, name, times=True)
    if points.clock != nodes.clock:
        read_domain(AUTO, nodes).admit(points)
    return points._replace(arithmetic=nodes.arithmetic) if points.is_weak else points
