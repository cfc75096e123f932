"""The files in v4/ were written by commit da52ebd. They open whole, and go on working."""

import pickle
import shutil
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import interp
from hard_problems import BASES
from truth import CHEBYSHEV, EPS, SKEWED, exact_fit, exact_solve, relative_error

FOLDER = Path(__file__).parent / "v4"
SOLVER = FOLDER / "solver.py"
POINTS = {-1: 3, -0.75: -1, -0.25: 4, 0.5: 1, 1: -5}
UPDATED = {-1: 3, -0.25: 4, 0.25: 2, 0.5: 1, 1: -5}  # after add(0.25, 2) and remove(-0.75)
X, Y = list(POINTS), list(POINTS.values())
DAYS = np.array([0, 31, 60, 366])
DATES = np.datetime64("2020-01-01") + DAYS
YEARS = list(range(2000, 2011))
COUNTS = [k * k % 7 for k in range(11)]


def load(name):
    return pickle.loads((FOLDER / f"{name}.pickle").read_bytes())


def stored(name):
    return (FOLDER / name).read_bytes()


def test_bases():
    legendre, jacobi, own = load("bases")
    assert jacobi == interp.Basis.jacobi(Fraction(1, 3), 2)
    for basis, recurrence in ((legendre, BASES["legendre"]), (own, SKEWED)):
        assert relative_error(interp.solve(X, Y, basis=basis), exact_solve(X, Y, recurrence)) <= EPS


def test_series_and_a_domain():
    legendre, single, times = load("series")
    assert (legendre(Fraction(1, 3)), legendre(Fraction(1, 6))) == (4 + 2j, -0.5)
    assert (single.coef.dtype, single(0.5).tolist()) == (np.float32, [2.5, 4])
    assert_allclose(times(DATES), DAYS, atol=1e-13)
    assert interp.Series([0, 1], domain=load("domain"))(Fraction(1, 6)) == 0


def test_plans():
    own, single, times = load("plans")
    assert relative_error(own.solve(Y), exact_solve(X, Y, SKEWED)) < 1e-14
    c = single.solve(np.float32(Y))
    assert c.dtype == np.float32
    assert relative_error(c, exact_solve(X, Y)) < 1e-6
    assert_allclose(times.solve(DAYS), [183, 183, 0, 0], atol=1e-11)


def check_before_and_after_updates(pair, factor, eps, recurrence=CHEBYSHEV):
    def check(p, points):
        exact = [factor * c for c in exact_solve(points, points.values(), recurrence)]
        assert sorted(p.nodes) == sorted(points)
        assert relative_error(p.values, [factor * points[float(x)] for x in p.nodes]) <= eps
        assert relative_error(p.coef, exact) <= 10 * len(points) ** 2 * eps

    for p, points in zip(pair, (POINTS, UPDATED), strict=True):
        check(p, points)
        p.add(0, 6 * factor)
        p.remove(0.5)
        check(p, {x: f for x, f in points.items() if x != 0.5} | {0: 6})


@pytest.mark.parametrize(
    ("name", "dtype", "factor", "recurrence"),
    [
        ("double", np.float64, 1, CHEBYSHEV),
        ("single", np.float32, 1, CHEBYSHEV),
        ("complex", np.complex128, 1 + 2j, CHEBYSHEV),
        ("own_basis", np.float64, 1, SKEWED),
    ],
)
def test_interpolants(name, dtype, factor, recurrence):
    pair = load(name)
    check_before_and_after_updates(pair, factor, np.finfo(dtype).eps, recurrence)
    assert [p.coef.dtype for p in pair] == [dtype, dtype]


def test_interpolants_of_times():
    for p, days in zip(load("times"), (DAYS, [0, 60, 200, 366]), strict=True):
        assert np.array_equal(np.sort(p.nodes), DATES[0] + days)
        assert_allclose(p(DATES), DAYS**2, atol=1e-9)
        p.add(DATES[0] + 100, 100**2)
        p.remove(DATES[2])
        assert_allclose(p(DATES), DAYS**2, atol=1e-9)


def test_mpmath_numbers_keep_their_digits():
    pytest.importorskip("mpmath", "1.4")  # which pickled them; 1.3 cannot read its numbers
    thirds = [Fraction(y, 3) for y in Y]
    c, rss, inverse = exact_fit(X, thirds, 3)
    with mpmath.workdps(40):
        *pair, series, fit = load("mpmath")
        check_before_and_after_updates(pair, Fraction(1, 3), 1e-40)
        assert relative_error([series(1)], [sum(thirds)]) < 1e-39
        assert max(relative_error(fit.coef, c), relative_error([fit.rss], [rss])) < 1e-39
        assert relative_error(fit.covariance().flat, (inverse * rss / 2).flat) < 1e-39


@pytest.mark.parametrize(
    ("name", "weights"),
    [("fit", None), ("used_fit", None), ("weighted_fit", [1 + year % 3 for year in YEARS])],
)
def test_fits(name, weights):
    """The second was pickled after its rss, covariance and standard_error had been used."""
    p = load(name)
    c, rss, inverse = exact_fit(YEARS, COUNTS, 3, weights, BASES["monomial"])
    assert max(relative_error(p.coef, c), relative_error([p.rss], [rss])) <= EPS
    assert p.dof == 8
    assert_allclose(p.covariance(absolute_sigma=True), inverse.astype(float), rtol=4 * EPS)
    g = np.array([2005**k for k in range(3)])
    assert_allclose(p.standard_error(2005) ** 2, float(g @ inverse @ g * rss / 8), rtol=8 * EPS)


def test_a_fit_of_many_columns():
    p, factors = load("columns_fit"), np.array([[1, 2], [-4, 8j]])
    c, rss, inverse = exact_fit(YEARS, COUNTS, 3, None, BASES["monomial"])
    sums = float(rss) * abs(factors) ** 2
    assert_allclose(p.coef, np.multiply.outer(c.astype(float), factors), rtol=4 * EPS)
    assert_allclose(p.rss, sums, rtol=2 * EPS)
    assert_allclose(p.covariance(), np.multiply.outer(inverse.astype(float), sums / 8), 8 * EPS)


@pytest.mark.parametrize(
    ("name", "dtype", "t", "degree", "end"),
    [
        ("single_fit", np.float32, X, 2, 1),
        ("times_fit", np.float64, [Fraction(day, 183) - 1 for day in DAYS.tolist()], 1, DATES[-1]),
    ],
)
def test_fits_in_float32_and_of_times(name, dtype, t, degree, end):
    p, eps = load(name), np.finfo(dtype).eps
    c, rss, inverse = exact_fit(t, Y[: len(t)], degree + 1)
    assert (p.coef.dtype, p.dof) == (dtype, 2)
    assert max(relative_error(p.coef, c), relative_error([p.rss], [rss])) <= eps
    assert relative_error([p.standard_error(end) ** 2], [inverse.sum() * rss / 2]) <= 8 * eps


@pytest.mark.slow
@pytest.mark.parametrize(("name", "reused"), [("half-sweep.csv", 23), ("sweep.csv", 48)])
def test_a_sweep_with_measures_places_and_random_values_resumes(cli, name, reused):
    shutil.copy(FOLDER / name, "s.csv")
    words = "sweep --nodes A3 --rhs F3,random -n 4,6 --trials 2 --seed 3 --remove 0,2 --format csv"
    words += " --method bph,del --metric err_inf,err_componentwise,backward,condition,inherited"
    own = "--metric", f"{SOLVER}:largest", "--solver", f"{SOLVER}:zero"
    result = cli(*words.split(), *own, "--out", "s.csv")
    assert f"reused {reused} of 48 rows" in result.stderr
    assert Path("s.csv").read_bytes() == stored("sweep.csv")
    assert result.stdout == stored("summary.csv").decode()


@pytest.mark.slow
def test_the_measures_are_drawn_and_checked(cli):
    old = FOLDER / "sweep.csv"
    cli("plot", old, "--metric", "largest", "--out", "s.png")
    assert Path("s.png").read_bytes().startswith(b"\x89PNG")
    assert "0 of the 48 rows" in cli("check", "--results", old, "--against", old).output
    for measure in ("backward", "largest"):
        rows = pd.read_csv(old)
        rows.loc[0, measure] = 1000
        rows.to_csv("s.csv", index=False)
        result = cli("check", "--results", "s.csv", "--against", old, status=1)
        assert "1 of the 48 rows" in result.output


def resume(cli, solver, *options):
    words = "sweep --nodes A3 --rhs F1 -n 2:4 --method none --out s.csv --solver"
    return cli(*words.split(), f"{SOLVER}:{solver}", *options).stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "options"),
    [("timed-out.csv", ("slow", "--timeout", 0.5)), ("crashed.csv", ("crash",))],
)
def test_a_sweep_resumes_after_a_failed_row_and_keeps_it(cli, name, options):
    Path("s.csv").write_bytes(b"".join(stored(name).splitlines(keepends=True)[:-1]))
    assert "reused 2 of 3 rows" in resume(cli, *options)
    assert Path("s.csv").read_bytes() == stored(name)


@pytest.mark.slow
def test_a_row_that_timed_out_is_computed_again_under_a_longer_timeout(cli):
    shutil.copy(FOLDER / "timed-out.csv", "s.csv")
    assert "reused 2 of 3 rows" in resume(cli, "slow", "--timeout", 60)
    new, old = Path("s.csv").read_bytes().splitlines(), stored("timed-out.csv").splitlines()
    assert new[:2] + new[3:] == old[:2] + old[3:]
    row = pd.read_csv("s.csv", keep_default_na=False).iloc[1]
    assert (row["n"], row["err"], row["note"]) == (3, 1 / EPS, "")  # the solver returns zeros


def test_exported_problems_keep_their_numbers_and_answers_are_scored(cli):
    words = "sweep --nodes A3 --rhs F3,random -n 4 --trials 2 --seed 3".split()
    cli(*words, "--export", "problems.csv")
    cli(*words, "--method", "bph", "--answers", FOLDER / "answers.csv", "--out", "answered.csv")
    for name in ("problems.csv", "answered.csv"):
        assert Path(name).read_bytes() == stored(name)
