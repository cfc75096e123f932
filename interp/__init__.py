"""Coefficients of polynomial interpolants in bases with a three-term recurrence.

The algorithms are those of P. Gonnet, "Efficient Construction, Update and Downdate of the
Coefficients of Interpolants Based on Polynomials Satisfying a Three-Term Recurrence Relation",
arXiv:1003.4628.
"""

from . import listings
from ._algorithms.switch import interpreted
from ._basis import Basis
from ._derivatives import from_derivatives
from ._errors import BreakdownError, ConditioningWarning
from ._fit import Fit, fit
from ._interpolant import Interpolant
from ._series import Series
from ._solve import Plan, factor, solve
from ._solving import nodes as _orderings
from ._solving.interpolation import methods as _methods
from ._solving.ladder.timing import time_limit
from ._steps import downdate, node_polynomial, order, vandermonde
from ._weights import derivative_weights, integral_weights

__version__ = "1.0.0"

METHODS: tuple[str, ...] = tuple(_methods.METHODS)
ORDERINGS: tuple[str, ...] = tuple(_orderings.ORDERINGS)

__all__ = [
    "METHODS",
    "ORDERINGS",
    "Basis",
    "BreakdownError",
    "ConditioningWarning",
    "Fit",
    "Interpolant",
    "Plan",
    "Series",
    "derivative_weights",
    "downdate",
    "factor",
    "fit",
    "from_derivatives",
    "integral_weights",
    "interpreted",
    "listings",
    "node_polynomial",
    "order",
    "solve",
    "time_limit",
    "vandermonde",
]
