"""`interp.listings.recurrence`, the only part of the listings that needs the library's insides.

It stands apart so that a user's copy of `listings.py` depends on no private module.
"""

import numpy as np

from ._algorithms.arrays import Array
from ._basis import Basis, recurrence_of


def recurrence(basis: str | Basis, count: int, like: Array) -> Array:
    """The coefficients of a basis's recurrence, for the listings and for solvers of your own.

    Misprint: for Legendre's polynomials, the paper's equation (3) gives the α and γ of k − 1.

    Parameters
    ----------
    basis : str or Basis
        The polynomials p_k.
    count : int
        How many k there are. Polynomials up to degree n need n.
    like : ndarray
        The coefficients are rounded to the type of its numbers.

    Returns
    -------
    ndarray, shape (3, count)
        The rows α, β and γ.

    Examples
    --------
    >>> recurrence("chebyshev", 2, np.zeros(1))[0]
    array([1. , 0.5])
    """
    return recurrence_of(basis).like(np.asarray(like), count)
