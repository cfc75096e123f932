"""The library's private parts that the harness, `interp.experiments`, may use.

The imports below are that list. It may change freely, since the two are released together.
"""

from collections.abc import Sequence

import numpy as np

from ._algorithms import mpfr_switch, recurrence, switch, vectors
from ._algorithms.lebesgue import barycentric_weights
from ._algorithms.mpfr_switch import on_mpfr
from ._algorithms.paper import bph, downdate, incr
from ._algorithms.threads import blas
from ._algorithms.words import Tracked
from ._basis import Basis, recurrence_of
from ._numbers.inputs import read_real
from ._numbers.intervals import AUTO, WINDOW, Domain
from ._numbers.rationals import LARGEST_WHOLE, Exact, to_exact, to_fraction
from ._numbers.rungs import FOUR_WORDS, TWO_WORDS, Rung, mpmath_rung
from ._numbers.times import DATES, from_seconds
from ._solving.nodes import DIRECT_MAX_DEGREE, GE_MAX_DEGREE
from ._steps import _read_nodes
from ._types import RealVector


def tracked_recurrence(basis: str | Basis, count: int, rung: Rung) -> Tracked:
    """α_k, β_k and γ_k in the extended precision `rung`, for at least k < count."""
    return recurrence_of(basis).tracked(count, rung)


def recurrence_for_nodes(x: RealVector, basis: str | Basis) -> np.ndarray:
    """α_k, β_k and γ_k as `vandermonde` takes them for these nodes, in their arithmetic."""
    return _read_nodes(x, basis).recurrence()


def span(x: Sequence[Exact]) -> tuple[Exact, Exact]:
    """The domain that "auto" stands for."""
    domain = Domain.spanning(np.array(x, object))
    return domain.a, domain.b


def written(x: Exact, is_time: bool = False) -> str:
    """A number, or a time in seconds since 1970, as the library's messages give it."""
    clock = DATES if is_time else ""
    return Domain(x, x, clock).written(x)
