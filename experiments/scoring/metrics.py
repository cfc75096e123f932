"""ERR and RES. No BLAS and no libm, so that every machine gives the same bits."""

import math

import mpmath
import numpy as np

from ..problems.precision import Array, Number


def norm(v: Array) -> Number:
    """The 2-norm, as an mpmath number so that it cannot overflow."""
    if v.dtype == object:
        return mpmath.norm(list(v))
    entries = v.tolist()
    if not all(map(math.isfinite, entries)):
        return mpmath.nan
    shift = math.frexp(max(map(abs, entries)))[1]
    scaled = [math.ldexp(entry, -shift) for entry in entries]
    return mpmath.ldexp(math.sqrt(math.fsum(entry * entry for entry in scaled)), shift)


def err_and_res(c: Array, exact: Array, matrix: Array, f: Array, u: Number) -> tuple[float, float]:
    """‖c − c*‖/(u‖c*‖) and ‖f − Pc‖/(u‖c*‖); NaN where one is not finite."""
    # Accumulating fixes the order of each row's sum, from k = 0 upward.
    error, residual = c - exact, f - np.add.accumulate(matrix * c, axis=1)[:, -1]
    with mpmath.workprec(53):
        unit = u * norm(exact)
        if unit == 0:
            raise ValueError("the exact coefficients are all zero, so ERR and RES are undefined")
        err, res = float(norm(error) / unit), float(norm(residual) / unit)
    return (err if math.isfinite(err) else math.nan, res if math.isfinite(res) else math.nan)
