"""A case's exact solutions, rounded to its working precision, by the quickest sound route."""

from collections.abc import Callable
from functools import cached_property, lru_cache

import mpmath

from ..problems.cases import Case
from ..problems.precision import Array
from ..running.progress import Stage
from . import by_words
from .by_mpmath import Reference, is_stored, reference_for, weights


class Solutions:
    """A case's exact solutions, each computed on first use. A failure raises `ValueError`.

    Unless they are stored, or `fast` is off, four-word arithmetic is tried before mpmath.
    """

    def __init__(self, case: Case, *, fast: bool = True) -> None:
        self._case = case
        self._tries_words = fast and not is_stored(case)

    @cached_property
    def coef(self) -> Array:
        """The exact c*: the interpolant's coefficients, or the ascending nodes' weights."""
        if self._case.is_transposed:
            with Stage("reference"):
                return self._case.working.rounded(weights(self._case))

        case = _with_default_removal(self._case)
        return self._computed(case, by_words.coefficients, lambda reference: reference.coef)

    @cached_property
    def deleted(self) -> Array:
        """The exact coefficients of the interpolant without the node `removed`."""
        case = self._case._replace(removed=self._case.removed_place)
        return self._computed(case, by_words.deleted, lambda reference: reference.deleted)

    @cached_property
    def eta(self) -> Array:
        """The node polynomial's η*, scaled by a power of two, since it shrinks like 2^−n."""
        case = _with_default_removal(self._case)
        return self._computed(case, by_words.node_polynomial, _scaled_eta)

    def _computed(
        self,
        case: Case,
        from_words: Callable[[Case], Array | None],
        from_reference: Callable[[Reference], list[mpmath.mpf]],
    ) -> Array:
        """One solution: in four words if they can confirm it, or else from the full reference."""
        with Stage("reference"):
            if self._tries_words:
                solution = from_words(case)
                if solution is not None:
                    return solution

            reference = reference_for(case)
            return case.working.rounded(from_reference(reference))


def _with_default_removal(case: Case) -> Case:
    """The case under which to cache a solution that does not depend on the node to remove."""
    return case._replace(removed=-1)


def _scaled_eta(reference: Reference) -> list[mpmath.mpf]:
    """η*, times the power of two that puts its largest entry in [1/2, 1)."""
    largest = max(abs(entry) for entry in reference.eta)
    _, exponent = mpmath.frexp(largest)
    return [mpmath.ldexp(entry, -exponent) for entry in reference.eta]


@lru_cache(maxsize=8)
def _shared(case: Case) -> Solutions:
    return Solutions(case)


def solutions_for(case: Case) -> Solutions:
    """A case's solutions, shared with the cases that differ from it only in their ordering."""
    return _shared(case.unordered)
