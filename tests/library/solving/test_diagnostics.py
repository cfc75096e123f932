"""The warnings' thresholds from both sides, and the sizes and the remedies that they name."""

import math
import re
import sys
import warnings
from dataclasses import replace
from types import SimpleNamespace

import mpmath
import numpy as np
import pytest
from warning_text import said

import interp
from interp import ConditioningWarning
from interp._numbers.precision import EXACT
from interp._solving import diagnostics
from interp._solving.diagnostics import Report, SpotCheck
from interp._solving.ladder.answers import Answer
from truth import EPS

FORM = SimpleNamespace(domain=(0, 1))
SOUND = Answer(None, None, is_accurate=True, underflows=False, growth=1, seconds_needed=0)
HALF, QUARTER = 2.0**-26, 2.0**-13  # of the digits, as relative errors


def verdict(*report, **more):
    return said(diagnostics.warn_of, Report(FORM, EPS, *report, **more))


def size_in(text):
    return float(re.search(r"of up to ([^\s.]+\.\d*(e\S\d+)?)", text)[1])


@pytest.mark.parametrize("check", [(QUARTER, 0), (0, 1 / HALF)])
def test_a_residual_may_cost_a_quarter_of_the_digits_and_growth_half(check):
    assert verdict(None, SpotCheck(*np.multiply(check, 0.9))) == ""
    text = verdict(None, SpotCheck(*np.multiply(check, 1.1)))
    assert size_in(text) == pytest.approx(1.1 * (check[0] or HALF), rel=0.05)


def test_only_a_mild_growth_saves_the_spot_check():
    """Nothing that saves it may be able to fail it, even in float32."""
    assert not diagnostics.needs_spot_check(SOUND)
    assert diagnostics.needs_spot_check(replace(SOUND, underflows=True))
    assert diagnostics.needs_spot_check(replace(SOUND, growth=diagnostics.growth_limit(2.0**-23)))


@pytest.mark.parametrize(("bits", "eps"), [(24, 2.0**-23), (53, EPS)])
def test_amplified_rounding_may_cost_half_the_digits(bits, eps):
    limit = 2 / eps**0.5
    assert diagnostics.amplified_error(bits, lambda mask: 0.9 * limit) == 0
    assert diagnostics.amplified_error(bits, lambda mask: 2 * limit) == pytest.approx(2 * eps**0.5)
    assert diagnostics.amplified_error(bits, lambda mask: math.nan) == math.inf


def test_the_worst_of_several_precisions_counts():
    bits = np.array([24, 53, EXACT])
    for gains, worst in (([2**14, 2**30, math.inf], 2**-10), ([2**14, 2**50, math.inf], 2**-3)):
        assert (
            diagnostics.amplified_error(bits, lambda mask, g=gains: max(np.array(g)[mask])) == worst
        )


def test_what_cannot_amplify_is_not_measured():
    assert not diagnostics.may_amplify(math.inf, EXACT)
    assert not diagnostics.may_amplify(10, 53)
    assert diagnostics.may_amplify(1 / HALF / 32, 53)  # another gap may be that much worse


@pytest.mark.parametrize("count", [1, 30, 1000])
def test_an_update_is_held_to_its_promise_less_the_margin(count):
    limit = count**2 * EPS / 2 ** diagnostics.margin(count)
    assert diagnostics.accepts_update(0.9 * limit, 0.9 / HALF, count, EPS)
    assert not diagnostics.accepts_update(1.1 * limit, 1, count, EPS)
    assert not diagnostics.accepts_update(0, 1.1 / HALF, count, EPS)


@pytest.mark.parametrize(
    ("rule", "are_enabled"),
    [
        ({"action": "ignore"}, False),
        ({"action": "ignore", "category": ConditioningWarning}, False),
        ({"action": "ignore", "category": DeprecationWarning}, True),
        ({"action": "ignore", "message": "another"}, True),
        ({"action": "ignore", "module": "another"}, True),
        ({"action": "ignore", "lineno": 1}, True),
        ({"action": "once"}, True),
    ],
)
def test_only_a_filter_that_is_sure_to_match_saves_the_inspection(rule, are_enabled, monkeypatch):
    with warnings.catch_warnings():
        warnings.resetwarnings()
        warnings.filterwarnings(**rule)
        assert diagnostics.are_enabled() == are_enabled
        with monkeypatch.context() as patch:
            flags = SimpleNamespace(context_aware_warnings=True)
            patch.setattr(diagnostics, "sys", SimpleNamespace(flags=flags))
            assert diagnostics.are_enabled()


def test_an_estimate_is_quoted_with_room_to_spare_unless_it_is_near_one():
    def late(error):
        return verdict(Answer(None, error, False, False, 1, 3))

    assert 1e-5 < size_in(late(1e-6)) < 2e-5
    assert "of up to" in late(0.003)
    assert "of any size" in late(0.005)


def test_the_blame_and_the_remedy_go_with_what_is_known():
    check = SpotCheck(1, 1e20)
    unknown, accurate = verdict(None, check), verdict(SOUND, check)
    assert ("even accurate" in unknown, "even accurate" in accurate) == (False, True)
    assert ("more digits" in unknown, "more digits" in accurate) == (True, False)
    assert "time_limit" not in accurate
    assert "time_limit(3)" in verdict(replace(SOUND, seconds_needed=3), check)
    for growth in (1, math.inf):  # neither says how many digits would do
        assert "more digits" in verdict(SOUND, SpotCheck(1, growth))


@pytest.mark.parametrize("growth", [1e8, 3e20, 9e99])
def test_the_digits_that_are_named_are_enough_and_not_many_more(growth):
    digits = int(re.search(r"(\d+) digits", verdict(SOUND, SpotCheck(0, growth)))[1])
    for fewer, fails in ((0, False), (4, True)):
        with mpmath.workdps(digits - fewer):
            assert SpotCheck(0, growth).fails(mpmath.eps) == fails


@pytest.mark.parametrize(
    ("was", "now", "is_blamed"), [(0, 1e-5, False), (1e-3, 8e-3, False), (1e-3, 3e-2, True)]
)
def test_a_conversion_is_blamed_only_for_what_it_made_much_worse(was, now, is_blamed):
    checks = [SpotCheck(was, 1), SpotCheck(now, 1)]
    assert bool(said(diagnostics.warn_of_conversion, FORM, FORM, checks, EPS)) == is_blamed


def test_the_rank_of_a_fit():
    assert said(diagnostics.warn_of_rank, 5, 5) == ""
    assert "at most 3" in said(diagnostics.warn_of_rank, 5, 4)


def test_the_warning_points_at_the_line_that_called():
    with pytest.warns(ConditioningWarning) as caught:
        _, line = interp.solve([0, 1e-12, 1], [0, 1, 0]), sys._getframe().f_lineno
    assert (caught[0].filename, caught[0].lineno) == (__file__, line)
