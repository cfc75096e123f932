"""One hard column costs, and spoils, only itself, whichever call it is part of."""

import math
import warnings
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import interp
from interp._numbers.arithmetic import DOUBLE
from interp._solving.interpolation import routes
from interp._solving.ladder import climbing
from interp._solving.ladder.attempts import of_entries, rows_of
from interp._solving.ladder.confirming import climb_confirmed
from interp._solving.ladder.jobs import Job
from truth import EPS, chebyshev_nodes

RNG = np.random.default_rng(0)
X = np.linspace(-1, 1, 251)
F = np.column_stack((RNG.standard_normal((251, 5)), X))
LINE = [0, 1] + [0] * 249


def messages_of(call):
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = call()
    return result, [str(warning.message) for warning in caught]


@pytest.fixture
def attempts(monkeypatch):
    """The bits and the number of columns of each attempt."""
    seen, tried = [], climbing._tried

    def noted(compute, rung, columns):
        attempt = tried(compute, rung, columns)
        seen.append((rung.bits, len(attempt.shortfalls)))
        return attempt

    monkeypatch.setattr(climbing, "_tried", noted)
    return seen


@pytest.mark.slow
@pytest.mark.parametrize(
    "solve",
    [
        interp.solve,
        lambda x, f: interp.Interpolant(x, f).coef,
        lambda x, f: interp.from_derivatives(x, f[:, None]).coef,
        lambda x, f: interp.fit(x, f, 250).coef,
    ],
    ids=["solve", "Interpolant", "from_derivatives", "fit"],
)
def test_a_line_beside_random_columns_is_exact(solve):
    c, messages = messages_of(lambda: solve(X, F))
    assert c[:, 5].tolist() == LINE
    assert "not reached" not in str(messages)


def hard_transposed():
    x = np.arange(9) / 8
    moments = RNG.standard_normal((9, 6)).astype(object)
    moments[:, 5] = [Fraction(1, 2) ** k + Fraction(k == 8, 10**70) for k in range(9)]
    return lambda j: interp.solve(x, moments[:, j], basis="monomial", transposed=True)


def hard_fit(result):
    x = np.arange(8.0)
    f = np.column_stack((RNG.standard_normal((8, 5)), x))
    f[0, 5] = 1e-70
    return lambda j: result(interp.fit(x, f[:, j], 2, basis="monomial", domain=(-1, 1)))


def hard_convert():
    c = RNG.standard_normal((3, 6))
    c[:, 5] = [1, 1e-70, 1]  # 2x² + 1e-70·x, whose terms at the ends of a tiny domain cancel
    tiny = (-1e-60, 1e-60)
    return lambda j: interp.Series(c[:, j]).convert(domain=tiny).coef


def hard_calculus():
    """In the powers of x − 1/3, the last column's integral from 1e40 has no constant term."""
    basis = interp.Basis.from_recurrence(1, Fraction(-1, 3), 0)
    c = RNG.standard_normal((3, 6))
    c[:, 5] = [1e30, -2, 0]
    return lambda j: (
        interp.Series(c[:, j], basis=basis).integ(lbnd=Fraction(1e30) + Fraction(1, 3)).coef
    )


@pytest.mark.filterwarnings("ignore::interp.ConditioningWarning")
@pytest.mark.parametrize(
    "problem",
    [
        hard_transposed,
        lambda: hard_fit(lambda p: p.rss),
        lambda: hard_fit(lambda p: p.standard_error(1)),
        lambda: hard_fit(lambda p: p.covariance()),
        hard_convert,
        hard_calculus,
    ],
    ids=["transposed", "rss", "standard_error", "covariance", "convert", "calculus"],
)
def test_only_the_hard_column_goes_past_two_words(attempts, problem):
    call = problem()
    together = call(slice(None))
    assert {columns for bits, columns in attempts if bits > 103} == {1}
    for j in range(6):
        alone = np.array(call(j), float)
        assert abs(together[..., j] - alone).max() <= 2 * EPS * abs(alone).max()


def climbed(losses, climb=climbing.climb, seconds=math.inf):
    """The answer and the attempts, for columns that lose these numbers of bits on every rung."""
    tried = []

    def compute(rung, columns):
        chosen = rows_of(np.arange(len(losses)), columns)
        tried.append((rung.bits, chosen.tolist()))
        value = rung.track(chosen[:, None] + 1.0)
        value.drift[:, 0] = [rung.power(losses[j] - rung.bits) for j in chosen]
        return of_entries(rung, value, abs(value.first))

    return climb(compute, Job.of(DOUBLE, (len(losses), 1), 1, seconds)), tried


def test_each_column_leaves_on_its_own_rung_and_no_rung_is_repeated():
    answer, tried = climbed([700, 0, 150, 60])
    assert [columns for _, columns in tried[:4]] == [[0, 1, 2, 3], [0, 2, 3], [2], [0]]
    assert [bits for bits, _ in tried] == sorted({bits for bits, _ in tried})
    assert (answer.rows.tolist(), answer.is_accurate) == ([[1], [2], [3], [4]], True)


def test_a_column_that_runs_out_of_time_leaves_the_others_accurate(monkeypatch):
    monkeypatch.setattr(climbing, "forecast", lambda size, bits: 1)
    answer, _ = climbed([700, 0, 150], seconds=1)
    faults = {alike.is_accurate: columns.tolist() for columns, alike in answer.by_fault()}
    assert faults == {True: [False, True, True], False: [True, False, False]}


def test_out_of_time_each_column_keeps_its_own_best_attempt():
    def compute(rung, columns):
        is_first = rung.bits == 103
        value = rung.track(np.full((2, 1), 1.0 if is_first else 2.0))
        value.drift[:, 0] = [1e-12, 1e-6] if is_first else [1e-6, 1e-12]
        return of_entries(rung, value, abs(value.first))

    answer = climbing.climb(compute, Job.of(DOUBLE, (2, 1), 1, seconds=0))
    assert (answer.rows.tolist(), answer.error) == ([[1], [2]], 1e-12)


def test_only_the_column_that_lost_all_digits_needs_confirming():
    _, tried = climbed([60, 110, 0], climb_confirmed)
    assert [columns for _, columns in tried] == [[0, 1, 2], [0, 1], [1]]


@pytest.mark.parametrize("solve", [interp.solve, lambda x, f: interp.Interpolant(x, f).coef])
def test_no_columns_fault_hides_anothers(solve):
    f = np.column_stack((F[:, 0], X))
    with interp.time_limit(0):
        _, messages = messages_of(lambda: solve(X, f))
    assert ["do not reproduce" in text for text in messages] == [True, False]
    assert ["not reached" in text for text in messages] == [False, True]


@pytest.mark.filterwarnings("ignore::interp.ConditioningWarning")
def test_columns_from_different_rungs_can_be_updated():
    x = np.linspace(-1, 1, 61)
    f = np.column_stack((RNG.standard_normal(61), x))
    p = interp.Interpolant(x, f)
    p.add(0.01, [1, 0.01])
    expected = interp.solve([*x, 0.01], [*f, [1, 0.01]])
    assert (abs(p.coef - expected).max(axis=0) <= 1e-11 * abs(expected).max(axis=0)).all()


def test_one_column_of_mpmath_numbers_out_of_the_words_range_goes_alone(attempts):
    with mpmath.workdps(20):
        tiny = mpmath.mpf("1e-400")
        c = interp.solve(chebyshev_nodes(64), [[mpmath.mpf(2), tiny]] * 65)
    assert c[0].tolist() == [2, tiny]
    assert [columns for _, columns in attempts] == [2, 1]


@pytest.mark.parametrize(("kind", "scale"), [(float, 100), (float, 900), (np.float32, 100)])
@pytest.mark.parametrize("unit", [1, 1 + 2j])
def test_tiny_and_huge_columns_keep_the_quick_route(monkeypatch, kind, scale, unit):
    x = chebyshev_nodes(20).astype(kind)
    f = RNG.standard_normal((21, 40)).astype(kind) * unit
    scales = (2.0 ** (scale * RNG.integers(-1, 2, 40))).astype(kind)
    expected = interp.solve(x, f)
    monkeypatch.setattr(routes, "inspect", None)
    c = interp.solve(x, f * scales)
    assert c.dtype == expected.dtype
    assert abs(c / scales - expected).max() <= 2 * np.finfo(kind).eps


def test_rescaled_columns_still_report_underflow_and_overflow():
    x, f = chebyshev_nodes(20), RNG.standard_normal((21, 40))
    with pytest.warns(interp.ConditioningWarning, match="underflow"):
        interp.solve(x, f * 1e-315)
    with pytest.raises(interp.BreakdownError, match="broke down"):
        interp.solve([-1e-3, 1e-3], np.tile([[-1e307], [1e307]], 40))
