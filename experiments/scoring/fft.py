"""Chebyshev coefficients by the fast Fourier transform, which needs Chebyshev nodes."""

import numpy as np

from ..problems.precision import Array

_TOLERANCE = 16  # units of roundoff; a trial's nodes are within half of that


def cosine_transform(x: Array, f: Array) -> Array:
    """The transform of type I on the extrema of T_n, and of type II on the roots of T_{n+1}."""
    if x.dtype == object:
        raise ValueError("NumPy's FFT takes float32 and float64 only")
    n, descending = len(x) - 1, np.argsort(x)[::-1]
    x, f, k = x[descending], f[descending], np.arange(n + 1)
    from_extrema, from_roots = (
        abs(x - np.cos(np.pi * angles)).max() for angles in (k / n, (k + 0.5) / (n + 1))
    )
    if min(from_extrema, from_roots) > _TOLERANCE * np.finfo(x.dtype).eps:
        raise ValueError("the FFT needs Chebyshev nodes, as in A1 and A2")
    if from_extrema < from_roots:
        c = np.fft.rfft(np.concatenate((f, f[-2:0:-1]))).real / n
        c[-1] /= 2
    else:
        turns = np.exp(-0.5j * np.pi * k / (n + 1))
        c = (np.fft.rfft(np.concatenate((f, f[::-1])))[: n + 1] * turns).real / (n + 1)
    c[0] /= 2
    return np.asarray(c, x.dtype)
