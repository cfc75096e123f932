"""The minimum-norm solution, which the paper says Matlab returns for a singular matrix.

LAPACK's smallest singular values differ from build to build, so the SVD here is mpmath's.
"""

from functools import cache

import mpmath
import numpy as np

import interp

from ...problems.precision import Array

_DIGITS = 50  # enough to resolve singular values far below the rounding of the matrix


def minimum_norm_solution(x: Array, f: Array) -> Array:
    """The Chebyshev coefficients of least norm among those of least residual, in binary64.

    Singular values up to (n + 1)u times the largest count as 0, as in `np.linalg.lstsq`.
    """
    left, singular_values, right = _svd(tuple(x.tolist()))
    with mpmath.workdps(_DIGITS):
        cutoff = len(x) * float(np.finfo(float).eps) * max(singular_values)
        components = left.T * mpmath.matrix(f.tolist())
        for k, singular_value in enumerate(singular_values):
            if singular_value > cutoff:
                components[k] /= singular_value
            else:
                components[k] = 0
        c = right.T * components
    return np.array([float(entry) for entry in c])


@cache
def _svd(x: tuple[float, ...]) -> tuple[mpmath.matrix, mpmath.matrix, mpmath.matrix]:
    """U, the singular values and Vᵀ of the matrix in binary64. All right-hand sides share them."""
    matrix = interp.vandermonde(np.array(x))
    with mpmath.workdps(_DIGITS):
        left, singular_values, right = mpmath.svd_r(mpmath.matrix(matrix.tolist()))
    return left, singular_values, right
