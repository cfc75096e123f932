"""The benchmark's random problems, and the usual ways to solve them in NumPy and SciPy."""

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from ...problems.precision import Array


def problem(n: int, columns: int | None = None) -> tuple[Array, Array]:
    """Random values on Chebyshev nodes, moved by up to a tenth of a gap so that no FFT applies."""
    rng = np.random.default_rng(n)
    inner_moves = rng.uniform(-0.1, 0.1, n - 1)
    moves = np.pad(inner_moves, 1)  # the ends stay at ±1
    x = -np.cos((np.arange(n + 1) + moves) * np.pi / n)

    if columns is None:
        return x, rng.standard_normal(n + 1)
    return x, rng.standard_normal((n + 1, columns))


def lapack(x: Array, f: Array) -> Array:
    """Interpolate the usual way in NumPy: build the matrix, and solve by LU."""
    matrix = chebvander(x, len(x) - 1)
    return np.linalg.solve(matrix, f)


def lapack_transposed(x: Array, moments: Array) -> Array:
    """Find weights the usual way in NumPy: build the matrix, and solve with its transpose."""
    matrix = chebvander(x, len(x) - 1)
    return np.linalg.solve(matrix.T, moments)


def barycentric(x: Array, f: Array) -> Array:
    """The usual rival to `solve`: barycentric interpolation to Chebyshev points, then a DCT."""
    from scipy.fft import dct
    from scipy.interpolate import BarycentricInterpolator

    count = len(x)
    chebyshev_points = np.cos(np.pi * (np.arange(count) + 0.5) / count)
    values = BarycentricInterpolator(x, f)(chebyshev_points)

    coefficients: Array = dct(values)
    coefficients[0] /= 2
    return coefficients / count
