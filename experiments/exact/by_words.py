"""Reference solutions in quad-double ("four words"), confirmed by the library's error estimate.

That estimate is the drift, a signed sample of its error that each number carries. A reference is
rounded to the working precision, or is None if its drift is too large or its rounding in doubt.

A vector's *parts* are an array of five rows: the four words, from the largest down, and the drift.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import mpmath
import numpy as np

import interp
from interp._for_harness import FOUR_WORDS, Tracked, bph, downdate, recurrence, tracked_recurrence

from ..problems.cases import Case
from ..problems.inputs import true_inputs, true_nodes
from ..problems.own import FIRST_BITS
from ..problems.precision import Array, Number, Precision
from .settling import GUARD_DIGITS, confirmed

# The drift must be this many bits below u. Nine digits of ERR take 30; the rest is a margin for a
# drift that is small by chance.
_SPARE_BITS = 60
_NOISE_AROUND_ZERO = 64  # an entry below this many times its drift counts as 0
_NEAR_OVERFLOW = 1e300  # a result with a part this large is left to mpmath

# Up to this n, a rounding that is nearly a tie is left to mpmath. For a larger n, either of the two
# neighbouring numbers is accepted.
_TIES_UP_TO = 200
_TIE_BITS = 40  # a rounding is nearly a tie if a change this many bits below u would alter it
# float32 is rounded by way of float64, which would lose a relative change much below 2^−50.
_FLOAT32_NUDGE_EXPONENT = -50

_INPUT_DIGITS = mpmath.libmp.prec_to_dps(FIRST_BITS)  # nodes and values are computed to so many
_MOST_INPUT_DIGITS = 2000  # a user's formula that has not settled by then is refused
_EXPONENT_RANGE = 1200  # binary exponents past this are 0 or infinite in any word


class _Nodes(NamedTuple):
    """All that the cases with the same matrix share."""

    ascending: Tracked
    order: Array
    alpha_beta_gamma: Tracked  # the coefficients of the basis's recurrence


class _Solved(NamedTuple):
    coef: Tracked  # a matrix with one row
    is_nonzero: Array  # for each ascending node, whether its value is not zero


def coefficients(case: Case) -> Array | None:
    """The exact coefficients c*, rounded."""
    return _rounded(coefficient_words(case), case)


def node_polynomial(case: Case) -> Array | None:
    """The exact coefficients η* of the node polynomial, scaled so that the largest is near 1."""
    eta = _eta(case.matrix_only)
    if eta is None:
        return None

    _, exponent = math.frexp(abs(eta.first).max())
    scaled = np.ldexp(eta.parts, -exponent)
    # With floats as nodes, ties are common in η, and four words hit them exactly, as mpmath does.
    return _rounded(scaled, case, exact_ties=True)


def deleted(case: Case) -> Array | None:
    """The exact coefficients without the node `case.removed`, rounded."""
    return _rounded(deleted_words(case), case)


def coefficient_words(case: Case) -> Array | None:
    """c*, unrounded and unconfirmed: four words and the drift."""
    solved = _solved(_system_of(case))
    if solved is None:
        return None
    return solved.coef[0].parts


def deleted_words(case: Case) -> Array | None:
    """c* without the node `case.removed`, unrounded and unconfirmed: four words and the drift."""
    solved = _solved(_system_of(case))
    nodes = _nodes(case.matrix_only)
    eta = _eta(case.matrix_only)
    if solved is None or nodes is None or eta is None:
        return None

    # If all the remaining values are zero, so is the answer. The downdate would give only noise.
    if not np.delete(solved.is_nonzero, case.removed).any():
        return np.zeros((len(eta.parts), case.n))

    removed_node = nodes.ascending[case.removed]
    refine = False
    shorter, _ = downdate.downdate(solved.coef, eta, removed_node, refine, nodes.alpha_beta_gamma)
    return shorter[0].parts


def _system_of(case: Case) -> Case:
    """The case under which c* is cached: neither the ordering nor the removed node affects it."""
    return case.unordered._replace(removed=-1)


@lru_cache(maxsize=4)
def _nodes(case: Case) -> _Nodes | None:
    """The nodes in four words; None if four words cannot serve this case."""
    if case.working.bits + _SPARE_BITS > FOUR_WORDS.bits:
        return None

    x = _in_words(_exact_input(case, lambda: true_nodes(case), name=case.nodes))
    if not np.isfinite(x.parts).all():
        return None
    # The order is found from the first words alone, so those must tell the nodes apart.
    if len(np.unique(x.first)) != case.n + 1:
        return None

    return _Nodes(
        ascending=x,
        order=interp.order(x.first),
        alpha_beta_gamma=tracked_recurrence(case.polynomials, case.n + 1, FOUR_WORDS),
    )


@lru_cache(maxsize=4)
def _eta(case: Case) -> Tracked | None:
    """The coefficients of the node polynomial."""
    nodes = _nodes(case)
    if nodes is None:
        return None
    return recurrence.node_polynomial(nodes.ascending[nodes.order], nodes.alpha_beta_gamma)


@lru_cache(maxsize=4)
def _solved(case: Case) -> _Solved | None:
    """Solve a case's system by BP/H in four words."""
    nodes = _nodes(case.matrix_only)
    if nodes is None:
        return None

    def true_values() -> list[Number]:
        _, values = true_inputs(case)
        return values

    values = _exact_input(case, true_values, name=case.rhs)
    is_nonzero = np.array([bool(value) for value in values])
    f = _in_words(values)[nodes.order][np.newaxis]  # BP/H takes a row for each right-hand side
    if not is_nonzero.any():
        # The coefficients are then exactly zero, like the values.
        return _Solved(coef=f, is_nonzero=is_nonzero)

    coef = bph.bph(nodes.ascending[nodes.order], f, nodes.alpha_beta_gamma)
    return _Solved(coef=coef, is_nonzero=is_nonzero)


def _exact_input(case: Case, formula: Callable[[], list[Number]], name: str) -> list[Number]:
    """Evaluate the formula for a case's nodes or values in mpmath. `name` is for an error."""
    if not (case.own_nodes or case.own_rhs):
        with mpmath.workprec(FIRST_BITS):
            return formula()

    # A user's formula may lose digits, so it is repeated until two precisions agree.
    digits = _INPUT_DIGITS - GUARD_DIGITS
    (numbers,) = confirmed(lambda: [formula()], digits, name, most=_MOST_INPUT_DIGITS)
    return numbers


def _in_words(numbers: Sequence[Number]) -> Tracked:
    """Round mpmath's numbers to four words."""
    return FOUR_WORDS.from_ratios([_as_ratio(number) for number in numbers])


def _as_ratio(number: Number) -> tuple[int, int]:
    """An mpmath number as a numerator and a denominator."""
    is_negative, significand, exponent, significand_bits = number._mpf_
    numerator = int(significand)
    if is_negative:
        numerator = -numerator

    # Clipping the exponent changes no word, and keeps the integers from growing without limit.
    exponent = min(int(exponent), _EXPONENT_RANGE)
    exponent = max(exponent, -_EXPONENT_RANGE - significand_bits)
    if exponent > 0:
        return numerator << exponent, 1
    return numerator, 1 << -exponent


def _rounded(parts: Array | None, case: Case, *, exact_ties: bool = False) -> Array | None:
    """Round a vector's parts to the working precision; None if the result is in doubt."""
    if parts is None or not _is_accurate(parts, case.working):
        return None

    words, drift = parts[:-1], parts[-1]
    is_above_noise = abs(words[0]) > _NOISE_AROUND_ZERO * abs(drift)
    words = np.where(is_above_noise, words, 0)

    if case.n > _TIES_UP_TO:
        return _sums(words, case.working)
    return _sums_unless_tied(words, case.working, exact_ties=exact_ties)


def _is_accurate(parts: Array, working: Precision) -> bool:
    """Whether a vector is in range, and its drift is far enough below u. A NaN makes this false."""
    sizes = abs(parts)
    largest_entry = sizes[0].max()
    largest_drift = sizes[-1].max()
    allowed_drift = math.ldexp(largest_entry, -working.bits - _SPARE_BITS)
    return bool(largest_drift <= allowed_drift and sizes.max() < _NEAR_OVERFLOW)


def _sums_unless_tied(words: Array, working: Precision, *, exact_ties: bool) -> Array | None:
    """Each column's rounded sum; None if a nudge up and a nudge down round differently.

    With `exact_ties`, an entry that two words hold is taken as exact in float64, and is not nudged.
    """
    if working.name == "float32":
        nudge_exponent = _FLOAT32_NUDGE_EXPONENT
    else:
        nudge_exponent = -working.bits - _TIE_BITS
    nudge = np.ldexp(words[:1], nudge_exponent)

    if exact_ties and working.name == "float64":
        fits_two_words = words[2] == 0
        nudge = np.where(fits_two_words, 0, nudge)

    above = _sums(np.concatenate((words, nudge)), working)
    below = _sums(np.concatenate((words, -nudge)), working)
    if (above == below).all():
        return above
    return None


def _sums(words: Array, working: Precision) -> Array:
    """Each column's sum, correctly rounded."""
    columns = words.T.tolist()
    if not working.is_hardware:
        with mpmath.workprec(2 * FOUR_WORDS.bits):
            return working.rounded([mpmath.fsum(column) for column in columns])

    sums = np.array([math.fsum(column) for column in columns])
    with np.errstate(over="ignore"):
        return sums.astype(working.name)
