"""Exact numbers on each rung, and from one rung to another, against fractions."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from interp._numbers.rationals import to_fraction
from interp._numbers.rungs import FOUR_WORDS, TWO_WORDS, mpmath_rung

RUNGS = {"two words": TWO_WORDS, "four words": FOUR_WORDS, "mpmath": mpmath_rung(300)}
INEXACT = [Fraction(1, 3), Fraction(-(10**40), 7), Fraction(3**400, 2**630), 3**300]
EXACT = [0, 1, -3, Fraction(5, 8), Fraction(1, 2**200), 2**60]


def values_and_drifts(tracked):
    """The numbers' values and drifts, as two lists of fractions."""
    numbers = [[to_fraction(part, "a part") for part in number] for number in tracked.parts.T]
    return [sum(number[:-1]) for number in numbers], [number[-1] for number in numbers]


@pytest.mark.parametrize("name", RUNGS)
def test_a_number_that_one_word_holds_has_no_drift(name):
    values, drifts = values_and_drifts(RUNGS[name].track(np.array(EXACT, object)))
    assert values == EXACT
    assert not any(drifts)


@pytest.mark.parametrize("name", RUNGS)
def test_a_rounded_number_has_a_drift_of_the_rungs_size(name):
    rung = RUNGS[name]
    values, drifts = values_and_drifts(rung.track(np.array(INEXACT, object)))
    for exact, value, drift in zip(INEXACT, values, drifts, strict=True):
        roundoff = abs(exact) / Fraction(2**rung.bits)
        assert abs(value - exact) <= roundoff
        assert roundoff / 2**20 < abs(drift) < 4 * roundoff


@pytest.mark.parametrize(("source", "target"), list(product(RUNGS, repeat=2)))
def test_a_change_of_rung_keeps_the_value_and_the_drift(source, target):
    tracked = RUNGS[source].track(np.array(INEXACT, object))
    old_values, old_drifts = values_and_drifts(tracked)
    values, drifts = values_and_drifts(RUNGS[target].adopt(tracked))
    for i, exact in enumerate(INEXACT):
        roundoff = abs(exact) / Fraction(2 ** RUNGS[target].bits)
        assert abs(values[i] - old_values[i]) <= roundoff
        assert abs(drifts[i] - old_drifts[i]) <= 4 * roundoff + abs(old_drifts[i]) / 2**20
