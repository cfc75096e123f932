"""Fits of many columns: each is right, and none costs the others anything."""

import warnings
from fractions import Fraction

import numpy as np
import pytest

import interp
from interp._solving.ladder import climbing
from interp._solving.least_squares import projection, routes
from truth import EPS, exact_fit, relative_error

RNG = np.random.default_rng(0)
X = np.linspace(-1, 1, 10)
SOME = [0, 1, 2, 17, 38, 39]


def assert_right(p, x, f, w=None, columns=SOME, eps=EPS):
    for j in columns:
        c = exact_fit(np.array(x, float), f[:, j].tolist(), len(p.coef), w)[0]
        assert relative_error(p.coef[:, j], c) <= eps


@pytest.fixture
def on_the_ladder(monkeypatch):
    """The rung and the count of rows of each projection, but for that of the unit vectors."""
    seen, project = [], projection.LeastSquares._project

    def noted(problem, rung, with_residuals):
        if not np.array_equal(problem.f, np.eye(len(problem.x))):
            seen.append((rung.bits, len(problem.f)))
        return project(problem, rung, with_residuals)

    monkeypatch.setattr(projection.LeastSquares, "_project", noted)
    return seen


@pytest.mark.parametrize("w", [None, RNG.uniform(0.5, 2, 10), np.arange(10.0)], ids=str)
@pytest.mark.parametrize("x", [X, np.repeat([-1, 0.25, 1], [3, 3, 4])], ids=["distinct", "repeats"])
def test_ordinary_columns_need_only_the_pseudo_inverse(on_the_ladder, x, w):
    f = RNG.standard_normal((10, 40))
    f[:, 0], f[:, 1], f[:, 2] = 0, np.eye(10)[4], x
    f[:, 17] *= 1e-300
    f[:, 38] *= 1e300
    p = interp.fit(x, f, 2, weights=w, domain=(-1, 1))
    assert on_the_ladder == []
    assert p.coef[:, 2].tolist() == [0, 1, 0]
    assert_right(p, x, f, w)


def test_float32_and_complex_columns(on_the_ladder):
    f = RNG.standard_normal((10, 40)).astype("f") * np.float32(1e-30)
    p = interp.fit(X.astype("f"), f * np.complex64(1 + 2j), 2)
    assert (p.coef.dtype, on_the_ladder) == (np.complex64, [])
    assert_right(interp.Series(p.coef.imag / 2), X.astype("f"), f, eps=2.0**-23)


@pytest.mark.parametrize("columns", [5, 200])
def test_a_pulse_whose_tails_underflow_needs_no_mpmath(monkeypatch, columns):
    monkeypatch.setattr(climbing, "mpmath_rung", None)
    f = np.exp(-((np.linspace(0, 27, columns) + X[:, None] / 9) ** 2))
    with pytest.warns(interp.ConditioningWarning, match="coefficients underflow"):
        p = interp.fit(X, f, 2)
    assert_right(p, X, f, columns=[0, columns // 2, columns * 3 // 4])


def test_a_column_is_not_scaled_if_that_would_lose_an_entry():
    assert interp.fit([0, 1, 2, 3], [1e300, -1e300, 1e-290, 0], 0).coef.tolist() == [1e-290 / 4]


@pytest.mark.parametrize("columns", [4, 40])
def test_a_hard_column_goes_to_mpmath_alone(on_the_ladder, columns):
    x, f = [-1, -1, 0, 1, 1], RNG.standard_normal((5, columns))
    f[:, 1], f[:, 2] = [1, -1, 1e-80, 1, -1], [1, -1, 0, 2, -2]
    assert_right(interp.fit(x, f, 1), x, f, columns=range(4))
    assert {rows for bits, rows in on_the_ladder if bits > 103} == {1}


@pytest.mark.parametrize("unit", [1 + 0j, 1j])
def test_a_complex_column_is_hard_if_either_part_is(unit):
    """The pseudo-inverse vouches for the part that is 0, and loses the other to cancellation."""
    x, f = [-1, -1, 0, 1, 1], np.ones((5, 40))
    f[:, 1] = [1, -1, 1e-80, 1, -1]
    c = interp.fit(x, f * unit, 1).coef / unit
    assert not c.imag.any()
    assert_right(interp.Series(c.real), x, f)


def test_a_hard_column_of_solve_goes_on_alone(monkeypatch):
    seen = []
    monkeypatch.setattr(climbing, "forecast", lambda size, bits: seen.append(bits) or 1)
    monkeypatch.setattr(climbing, "allowance", lambda _: 1.5)  # for one column only
    x = [Fraction(k, 10**20) for k in range(5)]
    f = [[(-1) ** k, 1 + t, k**4] for k, t in enumerate(x)]
    with warnings.catch_warnings(record=True, action="always") as caught:
        c = interp.solve(x, f, basis="monomial")
    assert (c[:, 1].tolist(), len(seen)) == ([1, 1, 0, 0, 0], 1)
    assert "not reached" not in str([str(w.message) for w in caught])


def test_many_columns_get_the_warnings_that_one_would():
    x, f = np.arange(2000.0, 2012), RNG.standard_normal((12, 40))
    with pytest.warns(interp.ConditioningWarning, match="do not reproduce"):
        interp.fit(x, f, 5, domain=(-1, 1))
    x = np.linspace(-1, 1, 60)
    with pytest.warns(interp.ConditioningWarning, match="amplify"):
        interp.fit(x, np.tile(np.exp(x)[:, None], 40), 52)


@pytest.mark.slow
@pytest.mark.parametrize(("points", "degree"), [(1000, 400), (300, 200)])
def test_a_fit_that_gives_up_has_a_small_residual(monkeypatch, points, degree):
    monkeypatch.setattr(routes, "_ROWS_AT_A_TIME", 170)
    x = np.linspace(-1, 1, points)
    with pytest.warns(interp.ConditioningWarning, match="not reached.* of any size"):
        p = interp.fit(x, np.sin(5 * x), degree)
    assert abs(p(x) - np.sin(5 * x)).max() < 1e-12


@pytest.mark.parametrize(("kind", "tiny"), [(float, 1e-45), (float, 1e-140), (np.float32, 1e-19)])
def test_the_errors_of_a_tiny_residual(kind, tiny):
    x, f = np.array([[0, 1, 2, 3], [tiny, 1, 2, 3]], kind)
    p, eps = interp.fit(x, f, 1), 4 * float(np.finfo(kind).eps)
    assert p.standard_error(0) == pytest.approx(0.105**0.5 * tiny, eps, abs=0)
    with warnings.catch_warnings(action="ignore"):  # these are near the end of float32's range
        assert p.rss == pytest.approx(0.3 * tiny**2, 8 * eps, abs=0)
        assert p.covariance()[0, 0] == pytest.approx(0.0375 * tiny**2, 30 * eps, abs=0)


def test_data_on_a_polynomial_have_no_residual_and_need_no_mpmath(monkeypatch):
    monkeypatch.setattr(climbing, "mpmath_rung", None)
    x = np.repeat(np.arange(50.0), 2)
    p = interp.fit(x, np.column_stack((3 * x**2 - x, x + np.arange(100) % 2)), 2)
    assert (p.rss.tolist(), p.standard_error(1)[0]) == ([0, 25], 0)


def test_standard_errors_do_not_depend_on_the_weights_scale():
    f = np.array([1, 3, 2, 5]) * 2.0**660
    plain, heavy = (interp.fit(range(4), f, 1, weights=[w] * 4) for w in (1, 2.0**660))
    assert heavy.standard_error(1) == pytest.approx(plain.standard_error(1), 4 * EPS)
