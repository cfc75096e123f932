"""Lagrange's formula in the Chebyshev basis: the solver of docs/tutorial.md."""

import numpy as np
from numpy.polynomial.chebyshev import chebmulx, chebsub
from numpy.typing import NDArray

Vector = NDArray[np.floating]


def solve(x: Vector, f: Vector) -> Vector:
    """The Chebyshev coefficients of the polynomial with the values f at the nodes x."""
    # The slope of the node polynomial at each node.
    slopes = np.polyval(np.polyder(np.poly(x)), x)

    c = np.zeros(len(x))
    for i in range(len(x)):
        # Multiply t − x_j into a Chebyshev series, for every node but x_i.
        product: Vector = np.ones(1)
        for node in np.delete(x, i):
            product = chebsub(chebmulx(product), node * product)
        c += f[i] / slopes[i] * product
    return c
