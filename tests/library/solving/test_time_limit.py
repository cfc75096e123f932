"""The warning about time has a way out."""

import math
import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import interp
from interp._solving.ladder import timing

X = np.arange(290)


@pytest.mark.slow
def test_the_limit_that_the_warning_names_is_enough():
    with pytest.warns(interp.ConditioningWarning, match="accuracy was not reached") as caught:
        interp.solve(X, 2 * X + 1, domain="auto")
    (seconds,) = re.findall(r"interp.time_limit\((\d+)\)", str(caught[0].message))
    assert "digits" not in str(caught[0].message)
    with interp.time_limit(int(seconds)):
        assert interp.solve(X, 2 * X + 1, domain="auto").tolist() == [290, 289] + [0] * 288


def test_the_limit_is_for_one_block_and_one_thread():
    with interp.time_limit(math.inf), ThreadPoolExecutor(1) as pool:
        assert (timing.allowance(202), pool.submit(timing.allowance, 202).result()) == (
            math.inf,
            2.5,
        )
    assert timing.allowance(202) == 2.5


def test_there_is_no_limit_up_to_200_and_columns_share_the_one_past_it(monkeypatch):
    x = np.geomspace(1e-6, 1, 40)
    f = [[t] for t in x]
    with interp.time_limit(0):
        assert timing.allowance(201) == math.inf
        assert timing.allowance(202) == 0
    monkeypatch.setattr(timing, "ALWAYS_UP_TO", 20)
    with pytest.warns(interp.ConditioningWarning) as caught, interp.time_limit(0.15):
        one, _ = interp.solve(x, f), interp.solve(x, np.tile(f, 4))
    assert one[:3, 0].tolist() == [0, 1, 0]
    assert ["not reached" in str(w.message) for w in caught] == [False, True]


def test_an_overflow_that_time_may_cure_says_so():
    x = np.arange(1500)
    with pytest.raises(interp.BreakdownError, match="time_limit"):
        interp.solve(x, 2 * x + 1, domain="auto")


@pytest.mark.parametrize("seconds", [-1, math.nan, "3", None])
def test_a_bad_limit(seconds):
    with pytest.raises((TypeError, ValueError), match="time limit"), interp.time_limit(seconds):
        pass
