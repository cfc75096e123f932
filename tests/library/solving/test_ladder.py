"""The ladder stops no sooner, and no later, than its estimate allows."""

import itertools
import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import interp
from interp._numbers.arithmetic import DOUBLE, MULTI, SINGLE
from interp._numbers.rungs import FOUR_WORDS, TWO_WORDS
from interp._solving.ladder import climbing, timing
from interp._solving.ladder.attempts import Attempt, of_coefficients, of_entries
from interp._solving.ladder.confirming import climb_confirmed
from interp._solving.ladder.jobs import Job, margin
from truth import EPS, chebyshev_nodes, exact_lagrange, relative_error

pytestmark = pytest.mark.filterwarnings("ignore::interp.ConditioningWarning")


@pytest.mark.parametrize("spacing", [515, 550])
def test_a_drift_that_is_small_by_chance(spacing):
    """Found by search: with no margin, two words pass with errors of 4.7 and 2.9 ε."""
    x = np.arange(1, 9) / spacing
    f = [1 + Fraction(t) for t in x]
    assert relative_error(interp.solve(x, f), exact_lagrange(x, f)) <= EPS


@pytest.mark.parametrize(("count", "far"), [(12, 1e5), (6, 1e39)])
def test_an_error_that_is_small_in_norm_but_not_at_a_far_node(count, far):
    x = np.append(np.arange(count) / 7, far)
    p = interp.Interpolant(x, [Fraction(t) / 3 for t in x])
    assert p(far) == pytest.approx(far / 3, rel=4 * EPS)


def test_the_margin_is_full_up_to_200_and_then_falls_like_one_over_n_squared():
    small, full, *large, huge = map(margin, (1, 201, 404, 808, 10**6))
    assert small == full > large[0] == large[1] + 2 > huge > 0


def scripted(rung, value, error, shortfall):
    """An attempt for one column, with a growth of 5."""
    return Attempt(rung, value, error, shortfall, 1, 5, np.array([shortfall], object), None)


def climbed(errors, arithmetic=DOUBLE, seconds=math.inf, values=(), climb=climbing.climb):
    """The answer and the rungs tried, if the attempts report these errors in turn.

    An error may be a pair of it and the shortfall. None is a breakdown.
    """
    tried, script = [], iter(errors)

    def compute(rung, columns):
        tried.append(rung)
        if (error := next(script)) is None:
            raise interp.BreakdownError
        value = rung.track(np.array([[values[len(tried) - 1] if values else 1]], object))
        return scripted(rung, value, *(error if isinstance(error, tuple) else [error] * 2))

    return climb(compute, Job.of(arithmetic, (1, 2), 1, seconds)), tried


def test_the_first_attempt_that_is_well_below_roundoff_is_the_last():
    assert climbed([EPS**1.5])[1] == [TWO_WORDS]
    assert climbed([EPS / 1000, 0])[1] == [TWO_WORDS, FOUR_WORDS]
    assert climbed([(0, EPS), 0])[1] == [TWO_WORDS, FOUR_WORDS]


@pytest.mark.parametrize("bits_lost", [140, 190, 260, 800])
def test_one_attempt_in_mpmath_is_enough_if_the_error_shows_what_is_missing(bits_lost):
    def compute(rung, columns):
        tried.append(rung.bits)
        error = mpmath.ldexp(1, bits_lost - rung.bits)
        return scripted(rung, rung.track(np.ones((1, 1))), error, error)

    tried = []
    assert climbing.climb(compute, Job.of(DOUBLE, (1, 1), 1)).is_accurate
    assert len(tried) == 3
    assert tried[-1] < 2 * (bits_lost + 53)


@pytest.mark.parametrize("error", [1, math.inf, None])
def test_the_precision_at_least_doubles_while_no_digit_is_right(error):
    bits = [rung.bits for rung in climbed([error] * 5 + [0])[1][1:]]
    assert all(high >= 2 * low for low, high in itertools.pairwise(bits))


def test_an_overflow_takes_a_longer_step_than_a_loss_of_all_digits():
    assert climbed([1, math.inf, 0])[1][-1].bits > climbed([1, 1, 0])[1][-1].bits


@pytest.mark.parametrize("sign", [1, -1])
def test_coefficients_far_above_the_data_ask_for_so_many_more_bits(sign):
    def shortfall(size, error):
        c, data = (TWO_WORDS.track(np.array([[v]])) for v in (sign * size, 1.0))
        c.drift[...] = size * error
        return of_coefficients(TWO_WORDS, c, data, 1, np.zeros(1), c[[0] * 3, :0]).shortfall

    assert [shortfall(2.0**600, 1), shortfall(2.0**600, 2**-20)] == [2.0**600, 2**-20]


@pytest.mark.parametrize(
    ("value", "drift", "error"),
    [(4, -1, 0.25), (0, 0, 1), (1, 9, 1), (1, math.nan, math.inf), (math.inf, 1, math.inf)],
)
def test_the_error_of_entries(value, drift, error):
    numbers = TWO_WORDS.track(np.array([[value, 9.0]]))
    numbers.drift[0, 0] = drift
    assert of_entries(TWO_WORDS, numbers, abs(numbers.first), lost=1).error == error + 1


@pytest.mark.parametrize("size", [2**200, -(2**200)])
def test_out_of_time_an_overflow_is_put_in_doubt_unless_it_is_accurate(size):
    with pytest.raises(interp.BreakdownError, match="time_limit"):
        climbed([1, 1], SINGLE, 0, [size] * 2)
    assert climbed([(0, 1)] * 2, SINGLE, 0, [size] * 2)[0].is_accurate


@pytest.mark.parametrize(
    ("errors", "best", "is_accurate"),
    [
        ([1e-9, 1e-12], FOUR_WORDS, False),
        ([1e-12, 1e-9], TWO_WORDS, False),
        ([math.inf, 1e-9], FOUR_WORDS, False),
        ([(1e-40, 1), (1e-30, 1)], FOUR_WORDS, True),
    ],
)
def test_out_of_time_the_best_attempt_stands(errors, best, is_accurate):
    answer, _ = climbed(errors, seconds=0)
    assert (answer.attempt.rung, answer.is_accurate) == (best, is_accurate)
    assert answer.seconds_needed > 0


def test_the_time_of_all_attempts_adds_up():
    _, tried = climbed([1, 1, 1, 0])
    first, second = (climbing.forecast(2, rung.bits) for rung in tried[2:])
    assert climbed([1, 1, 1], seconds=first)[0].seconds_needed == first + second


def test_only_two_words_vouch_for_the_growth_and_only_of_float64():
    answer, _ = climbed([0])
    assert (answer.growth, answer.seconds_needed) == (5, 0)
    assert climbed([1, 0])[0].growth == climbed([0], SINGLE)[0].growth == math.inf
    assert climbed([(0, 1), 1], seconds=0)[0].growth == math.inf


@pytest.mark.parametrize("scale", ["-1", "1e-290", "1e-315", "1e-400", "1e400"])
def test_mpmath_numbers_leave_the_words_if_out_of_their_range_whatever_the_time(scale, monkeypatch):
    tried, rung = [], climbing.mpmath_rung
    monkeypatch.setattr(climbing, "mpmath_rung", lambda bits: tried.append(bits) or rung(bits))
    monkeypatch.setattr(timing, "ALWAYS_UP_TO", 20)
    with mpmath.workdps(20), interp.time_limit(0):
        value = mpmath.mpf(scale)
        assert interp.solve(chebyshev_nodes(64), [value] * 65).tolist() == [value] + [0] * 64
    assert bool(tried) == (value != -1)


def test_words_serve_mpmath_numbers_only_if_they_have_the_bits_and_there_are_many():
    def first_rung(count, digits):
        def compute(rung, columns):
            raise LookupError(rung)

        with mpmath.workdps(digits), pytest.raises(LookupError) as caught:
            climbing.climb(compute, Job.of(MULTI, (1, count), 1))
        return caught.value.args[0]

    assert (first_rung(100, 10), first_rung(100, 30)) == (TWO_WORDS, FOUR_WORDS)
    assert first_rung(30, 30).arithmetic is MULTI
    assert 333 + 20 < first_rung(100, 100).bits <= 512


@pytest.mark.parametrize("errors", [[1, 0], [None, 0], [1, (0, 1e-10)]])
def test_out_of_time_a_success_after_a_total_loss_is_not_accurate(errors):
    assert climbed(errors, seconds=0)[0].is_accurate
    answer, _ = climbed(errors, seconds=0, climb=climb_confirmed)
    assert (answer.is_accurate, answer.error) == (False, math.inf)


def test_a_confirmation_must_give_the_same_result():
    assert len(climbed([1, 0, 0], climb=climb_confirmed)[1]) == 3
    assert len(climbed([1, 0, 0, 0], climb=climb_confirmed, values=[1, 1, 5, 5])[1]) == 4


def test_a_confirmation_must_agree_in_both_parts_of_a_complex_column():
    imaginary_parts = iter([1, 1, 5, 5])

    def compute(rung, columns):
        value = rung.track(np.array([[1], [next(imaginary_parts)]], object))
        if rung is TWO_WORDS:
            value.drift[...] = 1
        return of_entries(rung, value, abs(value.first), width=2)

    answer = climb_confirmed(compute, Job.of(DOUBLE, (2, 1), 2))
    assert answer.rows.tolist() == [[1], [5]]
    assert next(imaginary_parts, None) is None
