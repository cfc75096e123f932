"""Raising the precision until two runs agree."""

import mpmath
import pytest

import interp
from interp.experiments.exact.settling import confirmed, distance


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        ([3, 5], [3, 4], 0.2),
        ([3, 4], [0, 2], 13**0.5 / 2),
        ([0, 0], [0, 0], 0),
        ([0, 1], [0, 0], mpmath.inf),
    ],
)
def test_the_distance_is_relative_to_the_second_vector(a, b, expected):
    assert float(distance(a, b)) == pytest.approx(float(expected))


def third_after_losing(digits):
    """1/3, with an error that is 10^digits times the current precision's."""
    return mpmath.mpf(1) / 3 + mpmath.mpf(10) ** (digits - mpmath.mp.dps)


@pytest.mark.parametrize("lost", [0, 15, 25, 45, 70, 300])
def test_every_vector_has_the_digits_that_were_asked_for(lost):
    _, (third,) = confirmed(lambda: [[mpmath.mpf(1)], [third_after_losing(lost)]], 30, "it")
    with mpmath.workdps(100):
        assert abs(3 * third - 1) < 1e-30


def test_a_term_that_a_few_more_digits_would_miss_twice_is_found():
    def compute():
        large = mpmath.mpf(10) ** 45
        return [[1 + ((large + 1) - large)]]

    assert confirmed(compute, 10, "it") == [[2]]


def test_noise_becomes_zero_but_a_small_entry_stays():
    small = mpmath.ldexp(-1, -900)
    (found,) = confirmed(lambda: [[mpmath.mpf(1), +mpmath.eps, small]], 10, "it")
    assert found == [1, 0, small]


def test_a_breakdown_is_tried_again_with_more_digits():
    def compute():
        if mpmath.mp.dps < 500:
            raise interp.BreakdownError("two nodes coincide")
        return [[mpmath.mpf(7)]]

    assert confirmed(compute, 10, "it", most=1500) == [[7]]
    with pytest.raises(ValueError, match="it does not settle within 400 digits"):
        confirmed(compute, 10, "it", most=400)


def test_a_hopeless_computation_is_given_up_after_few_runs():
    precisions = []

    def compute():
        precisions.append(mpmath.mp.dps)
        return [[mpmath.mpf(-1) ** len(precisions)]]

    with pytest.raises(ValueError, match="the sign does not settle within 5000 digits"):
        confirmed(compute, 10, "the sign", most=5000)
    assert len(precisions) < 12
    assert 2500 <= max(precisions) <= 5000
