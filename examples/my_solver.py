"""A solver of your own, for `interp case A3 F1 --solver examples/my_solver.py:qr`."""

import numpy as np
from numpy.typing import NDArray

import interp

Vector = NDArray[np.floating]


def qr(x: Vector, f: Vector, basis: str = "chebyshev") -> Vector:
    """The len(x) coefficients, from degree 0 up, by a QR factorisation."""
    matrix = interp.vandermonde(x, basis=basis)
    q, r = np.linalg.qr(matrix)
    return np.linalg.solve(r, q.T @ f)
