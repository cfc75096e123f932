"""A solver of your own, for `interp case A3 F1 --solver examples/my_solver.py:qr`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

import interp


def qr(x: NDArray[Any], f: NDArray[Any], basis: str = "chebyshev") -> NDArray[Any]:
    """The len(x) coefficients, from degree 0 up, by a QR factorisation."""
    q, r = np.linalg.qr(interp.vandermonde(x, basis=basis))
    return np.linalg.solve(r, q.T @ f)
