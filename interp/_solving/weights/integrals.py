"""Quadrature weights: the w for which w·f is the integral of the interpolant of f.

They solve the transposed system in the Chebyshev basis, whose integrals are known exactly.
"""

from fractions import Fraction

import numpy as np

from ..._algorithms.arrays import Array
from ..._bases.names import named
from ..._errors import BreakdownError
from ..._numbers.arithmetic import Arithmetic
from ..._numbers.intervals import WINDOW, Domain
from ..._numbers.rationals import Exact, exact_array, to_exact
from ..nodes import Form, Nodes
from .moments import check_weights, solve_on_ladder


def for_integral(x: Array, a: Exact, b: Exact, arithmetic: Arithmetic, span: Domain) -> Array:
    """One row of quadrature weights for [a, b], on exact nodes x that have the given `span`."""
    if a == b:
        domain = span  # all the moments are 0, so any domain serves
    else:
        domain = Domain(min(a, b), max(a, b), span.clock)  # the clock tells of dates or durations
    nodes = _chebyshev_nodes(x, arithmetic, domain, span)

    # In the Chebyshev basis on [a, b], moment k is (b − a)/(1 − k²) for even k, and 0 for odd k.
    # The ladder does the divisions, since exact fractions would be slow.
    k = np.arange(float(len(x)))
    is_odd = k % 2 == 1
    length = exact_array([to_exact(Fraction(b) - Fraction(a))])
    numerators = np.where(is_odd, 0, length)
    divisors = np.where(is_odd, 1, 1 - k * k)

    answer = solve_on_ladder(nodes, numerators[None], divisors=divisors)
    check_weights(nodes, answer)
    return answer.rows


def _chebyshev_nodes(x: Array, arithmetic: Arithmetic, domain: Domain, span: Domain) -> Nodes:
    """The nodes for the Chebyshev basis on `domain`, however far outside it they lie."""
    # The map to [−1, 1] is skipped only if `domain is WINDOW`, so an equal domain is not enough.
    if domain == WINDOW:
        domain = WINDOW
    form = Form(named("chebyshev"), domain)

    try:
        return Nodes.of(x, arithmetic, form)
    except BreakdownError:
        # The mapped nodes overflow floats. Their own span serves for checking and ordering them.
        # `words` would hold them mapped from that span, in double-double. Without it, the ladder
        # maps them exactly from the true domain.
        nodes_on_span = Nodes.of(x, arithmetic, form._replace(domain=span))
        return nodes_on_span._replace(form=form, words=None)
