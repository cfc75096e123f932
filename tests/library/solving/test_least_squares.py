"""The promises of `fit`, against exact fractions."""

import math
import pickle
import warnings
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy.optimize import curve_fit

import interp
from hard_problems import BASES, Problem, fit_errors
from interp._numbers.arithmetic import arithmetic_of
from interp._numbers.rungs import FOUR_WORDS, TWO_WORDS, Rung
from interp._solving.ladder import confirming
from interp._solving.ladder.exact_zeros import zero_fits
from interp._solving.least_squares.coefficients import coefficients
from truth import EPS, exact_fit, exact_lagrange, relative_error

POWERS = {"basis": "monomial", "domain": (-1, 1)}


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def in_powers(x, f, degree, w=None):
    return exact_fit(x, f, degree + 1, w, BASES["monomial"])


@pytest.mark.parametrize("seed", range(40))
def test_hard_problems(seed):
    assert max(fit_errors(Problem.draw(seed, range(4, 16)), seed, 8)) <= 1


@pytest.mark.parametrize(
    ("x", "degree", "options"), [(np.linspace(0, 1, 101), 75, {}), (range(2000, 2021), 4, POWERS)]
)
def test_a_large_residual_costs_no_digit(x, degree, options):
    p = interp.fit(np.repeat(x, 2), [0.0, 2.0] * len(x), degree, **options)
    assert (p.coef.tolist(), p.rss) == ([1] + [0] * degree, 2 * len(x))


@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_lost_orthogonality_is_seen_after_the_recurrence_has_settled_again(kind):
    x, f = kind([*range(-4, 3), 1e24]), kind([1, -1] * 4)
    with warnings.catch_warnings(action="ignore"):
        p = interp.fit(x, f, 3, **POWERS)
    c, rss, _ = in_powers(x.tolist(), f.tolist(), 3)
    assert max(relative_error(p.coef, c), relative_error([p.rss], [rss])) <= np.finfo(kind).eps


@pytest.mark.parametrize(
    ("x", "f", "degree", "w", "options"),
    [
        ([2 / 3, 0, -1, 4 / 3, 2.0**94], [3, -1, 3, -2, 0], 3, None, {}),
        ([-2, 3, -3, 2], [2, 3, 3, 2], 3, 2.0 ** np.array([-27, -27, -52, -400]), {}),
        ([2, -3, 1, 2.0**120], [1] * 4, 2, [1, 1, 1e-10, 1e-100], {}),
        ([-3, 2, 0, -1, 2.0**70], [1] * 5, 3, [1e-10, 1, 1e-20, 1, 1e-20], {}),
        ([1, 3, 1e22], [1, 3, 1e22], 2, [1, 1e-60, 1], POWERS),
        ([0, 3, 1, 1e24], [1] * 4, 3, [1e-10, 1e-30, 1e-100, 1e-100], POWERS),
        ([0, 1, -1, 2.0**70], [0, 1, 1, 2.0**70], 3, [1e-20, 1, 1e-100, 1], POWERS),
        ([-1, -2, -3, 2, 1e18], [1, 2, 3, 2, 1e18], 2, [1e-10, 1e-100, 1e-30, 1e-20, 1e-60], {}),
    ],
)
def test_nodes_and_weights_over_many_decades(x, f, degree, w, options):
    with warnings.catch_warnings(action="ignore"):
        p = interp.fit(x, f, degree, weights=w, **options)
    a, b = map(Fraction, p.domain)
    t = [(2 * Fraction(node) - a - b) / (b - a) for node in x]
    c, _, inverse = exact_fit(t, f, degree + 1, w, BASES[p.basis.name])
    assert relative_error(p.coef, c) <= EPS
    assert max(map(relative_error, p.covariance(True), inverse)) <= EPS


def test_a_recurrence_with_one_bad_step_is_not_accepted():
    p = interp.fit([0, 1, 2], [1, 0, 5], 1)
    known = p._problem._projections
    known[TWO_WORDS, False] = known[TWO_WORDS, False]._replace(lost=1e-9)
    assert (
        coefficients(
            p._problem, p._form, p._problem.job(arithmetic_of(p.coef), len(p.coef))
        ).attempt.rung
        is FOUR_WORDS
    )


@pytest.mark.slow
@pytest.mark.parametrize(("repeats", "columns"), [(2200, 1), (5, 400), (12_000, 1)])
def test_a_doubtful_result_is_confirmed_or_else_it_warns(repeats, columns):
    x, w = [3, 4, 0, -2] + [1e19] * repeats, [1, 1, 1e-10] + [1e-20] * (repeats + 1)
    with warnings.catch_warnings(record=True, action="always") as caught, interp.time_limit(0):
        c = interp.fit(x, np.ones((len(x), columns)), 3, weights=w).coef
    said = " ".join(str(each.message) for each in caught)
    assert ("accuracy was not reached" in said) == (repeats > 10_000)
    assert said or c.T.tolist() == [[1, 0, 0, 0]] * columns


@pytest.mark.parametrize("repeats", [1, 3])
def test_as_many_coefficients_as_nodes_need_no_orthogonal_polynomials(repeats):
    x, rng = np.linspace(-1, 1, 60), np.random.default_rng(0)
    f, w = rng.integers(-9, 9, (repeats, 60)), np.arange(1, repeats + 1)
    with warnings.catch_warnings(action="ignore"):
        p = interp.fit(np.tile(x, repeats), f.ravel(), 59, weights=np.repeat(w, 60))
    means = [Fraction(int(total), int(w @ w)) for total in w**2 @ f]
    assert relative_error(p.coef, exact_lagrange(x, means)) <= EPS
    assert (repeats > 1 or p.rss == 0, p._problem._projections) == (True, {})


@pytest.mark.parametrize("unit", ["ms", "ns"])
def test_times_are_counted_in_ticks(unit):
    ticks = np.array([0, 1, 3, 4, 9, 10]) * 100 + 7
    start = np.datetime64("2024-01-01", unit)
    p = interp.fit(start + ticks.astype(f"m8[{unit}]"), [3, 1, 4, 1, 5, 9], 2)
    plain = interp.fit(ticks, [3, 1, 4, 1, 5, 9], 2)
    assert p._problem.x.dtype == float
    for q in (p, pickle.loads(pickle.dumps(p))):
        assert (q.coef.tolist(), q.covariance().tolist()) == (
            plain.coef.tolist(),
            plain.covariance().tolist(),
        )
        at = start + np.array([50, "NaT", 2000], f"m8[{unit}]")
        np.testing.assert_allclose(
            q.standard_error(at), plain.standard_error([50, np.nan, 2000]), 2 * EPS
        )


@pytest.mark.parametrize("span", [2**54 + 1, 2**62 + 3, 2**63 - 1])
def test_nanoseconds_over_years_need_no_fraction_for_each(span, monkeypatch):
    ticks = [0, 1, 2, 5, *(span * k // 7 for k in range(1, 8)), span - 1]
    f, to_words = [3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8], Rung.from_ratios

    def few(rung, ratios, *rest, **options):
        assert len(ratios) < len(ticks)
        return to_words(rung, ratios, *rest, **options)

    monkeypatch.setattr(Rung, "from_ratios", few)
    p = interp.fit(np.array(ticks, "m8[ns]"), f, 2)
    t = [Fraction(2 * tick - span, span) for tick in ticks]
    assert relative_error(p.coef, exact_fit(t, f, 3, None, BASES["chebyshev"])[0]) <= EPS


@pytest.mark.parametrize("rung", [TWO_WORDS, FOUR_WORDS])
def test_integers_reach_a_rung_as_fractions_do(rung):
    whole = [0, -1, 2**53 + 1, -(2**60) - 1025, 2**62 + 2**9, 2**63 - 1, -(2**63)]
    for numbers in (whole, [*whole, 2**63]):
        quick, slow = (np.array([*map(kind, numbers)], object) for kind in (int, Fraction))
        quick, slow = rung.track(quick), rung.track(slow)
        np.testing.assert_array_equal(quick.parts[:-1], slow.parts[:-1])
        np.testing.assert_allclose(abs(quick.drift), abs(slow.drift), rtol=1)


@pytest.mark.parametrize("seed", range(12))
def test_standard_errors_against_fractions(seed):
    problem, rng = Problem.draw(seed, range(6, 16)), np.random.default_rng(seed)
    x, w = problem.x, 10.0 ** rng.integers(-3, 3, len(problem.x))
    f, at = rng.standard_normal(len(x)), [x[0], x[3], (x[1] + x[2]) / 2, 1e3, Fraction(1, 3)]
    with warnings.catch_warnings(action="ignore"):
        p = interp.fit(x, f, 4, weights=w, **problem.options)
    _, rss, inverse = in_powers(x, f, 4, w)
    powers = [np.array([Fraction(t) ** k for k in range(5)]) for t in at]
    for is_absolute, scale in ((True, 1), (False, rss / p.dof)):
        for error, g in zip(p.standard_error(at, is_absolute), powers, strict=True):
            assert abs(Fraction(error) ** 2 / (g @ inverse @ g * scale) - 1) <= 4 * EPS


def test_standard_errors_take_what_the_polynomial_takes():
    x, f = [0, 0, 2, 2], np.array([[0, 1, 0], [2, 1, 2j], [3, 1, 3], [5, 1, 3 + 2j]])
    errors = interp.fit(x, f, 1).standard_error([[0], [2]])
    np.testing.assert_allclose(errors, [[[1.0, 0, 1]]] * 2, 2 * EPS, strict=True)
    assert interp.fit(x, f[:, 0].real * 1e-200, 1).standard_error(0) == pytest.approx(1e-200, abs=0)
    assert interp.fit(*np.float32([x, f[:, 0].real]), 1).standard_error(0.0).dtype == np.float32
    assert interp.fit(x, f, 1).standard_error([]).shape == (0, 3)
    with mpmath.workdps(40):
        error = interp.fit(x, [mpmath.mpf(v) for v in f[:, 0].real], 1).standard_error(1)
        assert abs(error**2 * 2 - 1) < 4 * mpmath.eps
    with pytest.raises(ValueError, match="no degree of freedom"):
        interp.fit([0, 1], [1, 2], 1).standard_error(0)


@pytest.mark.parametrize(
    ("far", "light", "is_confirmed"), [(9, 1, False), (1e12, 1, True), (9, 1e-16, True)]
)
def test_a_vanishing_residual_is_confirmed_where_nodes_or_weights_span_decades(
    far, light, is_confirmed, monkeypatch
):
    calls, climb = [], confirming.climb_confirmed
    monkeypatch.setattr(
        "interp._solving.least_squares.errors.climb_confirmed",
        lambda *a: calls.append(a) or climb(*a),
    )
    x = [0, 1, 2, 4, 5, far]
    with warnings.catch_warnings(action="ignore"):
        p = interp.fit(x, [Fraction(t) / 3 for t in x], 3, weights=[1] * 5 + [light])
    assert (p.rss, len(calls)) == (0, is_confirmed)


def test_decimals_as_fractions_give_every_digit_of_an_ill_conditioned_fit(rng):
    x = [Fraction(int(v), 10**6) for v in rng.integers(-9 * 10**6, -3 * 10**6, 60)]
    f = [
        Fraction(round(8500 + 700 * math.tanh(2 * (v + 6)) + 30 * math.sin(99 * v)), 10**4)
        for v in x
    ]
    p, (c, rss, inverse) = interp.fit(x, f, 10, **POWERS), in_powers(x, f, 10)
    assert p.coef.tolist() == list(map(float, c))
    assert p.covariance().tolist() == (inverse * rss / 49).astype(float).tolist()


@pytest.mark.slow
def test_many_blocks_and_the_same_bits_without_the_core(rng):
    x = rng.integers(-50, 50, 4700)
    f, w = rng.integers(-9, 9, (len(x), 2)), rng.integers(1, 4, len(x))
    results = []
    for is_interpreted in (False, True):
        with interp.interpreted(is_interpreted):
            p = interp.fit(x, f, 2, weights=w, **POWERS)
            tracked = [v.parts for v in p._problem.projected(FOUR_WORDS, True)[:4]]
            results.append(
                [np.asarray(v).tobytes() for v in (p.coef, p.rss, p.covariance(), *tracked)]
            )
    assert results[0] == results[1]
    c, rss, _ = in_powers(x.tolist(), f[:, 1].tolist(), 2, w.tolist())
    assert max(relative_error(p.coef[:, 1], c), relative_error([p.rss[1]], [rss])) <= EPS / 2


@pytest.mark.slow
def test_the_drift_of_long_sums_covers_their_error():
    """A single drift may be small by chance. If the sums are rounded only once, the median is 2."""
    ratios = []
    for value in np.arange(1, 101) / 103:
        f = np.full(40_000, value)
        d = interp.fit(f - f, f, 0, weights=f)._problem.projected(TWO_WORDS).d[0, 0].parts
        ratios.append(abs(Fraction(d[0]) + Fraction(d[1]) - Fraction(value)) / abs(d[2]))
    assert np.median(ratios) < 0.6


def test_coefficients_that_are_exactly_zero_or_nearly():
    tiny = Fraction(1, 10**90)
    f = [[1, 1 + tiny, 0, 1j], [-1, -1, 0, -1j]] * 2
    p = interp.fit([0, 0, 0.1, 0.1], f, 1)
    assert p.coef.tolist() == [[0, float(tiny / 2), 0, 0], [0] * 4]
    assert p.rss.tolist() == [4, 4, 0, 4]


@pytest.mark.parametrize("bits", [40, 70, 110])
def test_a_tiny_residual_has_all_its_digits(bits):
    x, f = [0, 0, 1, 1], [Fraction(1, 3), Fraction(1, 3) + Fraction(1, 2**bits), 1, 1]
    assert interp.fit(x, f, 1).rss == 2.0 ** (-2 * bits - 1)


def test_a_residual_that_two_words_cannot_see_and_nodes_that_are_subnormal():
    value = 1 + Fraction(1, 2**60)
    assert interp.fit([0, 0], [value, value + Fraction(1, 2**120)], 0).rss == 2.0**-241
    assert interp.fit([0, 5e-324], [1, 3], 1).coef.tolist() == [2, 1]


def test_an_exact_fit_of_many_points_has_no_error_and_needs_no_mpmath():
    x = np.arange(20_000.0)
    with interp.time_limit(0):
        p = interp.fit(x, np.column_stack((x * x, 0 * x, x * 2.0**-300)), 2)
        assert (p.rss.tolist(), p.covariance().any()) == ([0] * 3, False)


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_scales_need_no_mpmath(scale):
    x = np.linspace(1, 2, 5000)
    with interp.time_limit(0):
        p = interp.fit(x * scale, x, 30, weights=np.full(len(x), scale))
        narrow = interp.fit([*x * 1e-4, 1], [*x, 1], 0)
    assert (p.coef[:2].round(12).tolist(), narrow.coef.round(2)) == ([1.5, 0.5], 1.5)


def test_a_high_degree_stays_in_range():
    x = np.cos(np.arange(1501) * np.pi / 1500)
    with interp.time_limit(0):
        assert relative_error(interp.fit(x, x, 700).coef, [0, 1] + [0] * 699) <= EPS


def test_error_bars_are_scipys(rng):
    x, sigma = np.linspace(1, 5, 12), rng.uniform(0.5, 2, 12)
    f = x * x + sigma * rng.standard_normal(12)
    p = interp.fit(x, f, 2, weights=1 / sigma, **POWERS)
    for is_absolute in (False, True):
        _, expected = curve_fit(
            lambda x, a, b, c: a + b * x + c * x * x, x, f, sigma=sigma, absolute_sigma=is_absolute
        )
        assert p.covariance(is_absolute) == pytest.approx(expected, rel=1e-5)
    assert (p.dof, isinstance(p, interp.Series), type(p.deriv())) == (9, True, interp.Series)


def test_no_degree_of_freedom():
    p = interp.fit([-1, 1, 5], [1, 2, 3], 1, weights=[2, 2, 0], domain=None)
    assert (p.dof, p.rss, p.covariance(True).tolist()) == (0, 0, [[1 / 8, 0], [0, 1 / 8]])
    with pytest.raises(ValueError, match="no degree of freedom"):
        p.covariance()


def test_complex_columns_dates_and_pickles(rng):
    days = np.array([0, 1, 3, 4, 9])
    f = rng.integers(-9, 9, (5, 2, 3)) + 1j * rng.integers(-9, 9, (5, 2, 3))
    p = interp.fit(np.datetime64("2024-01-01T00:00:00.000000001") + days.astype("m8[D]"), f, 2)
    t, column = [Fraction(2 * int(day) - 9, 9) for day in days], f[:, 1, 2]
    (a, rss_a, inverse), (b, rss_b, _) = (exact_fit(t, v, 3) for v in (column.real, column.imag))
    f[:] = 0
    for q in (p, pickle.loads(pickle.dumps(p))):
        assert q.coef[:, 1, 2].tolist() == (a.astype(float) + 1j * b.astype(float)).tolist()
        assert (q.rss.shape, q.rss[1, 2]) == ((2, 3), float(rss_a + rss_b))
        assert (
            q.covariance()[..., 1, 2].tolist()
            == (inverse * (rss_a + rss_b) / 2).astype(float).tolist()
        )
        assert q.covariance(True).shape == (3, 3, 2, 3)


@pytest.mark.parametrize("bits", [24, 80, 300])
def test_other_arithmetics(bits):
    x, f = [0, 1, 2, 4, 7, 7], [3, 1, 4, 1, 5, 9]
    c, rss, inverse = in_powers(x, f, 3)
    with mpmath.workprec(bits):
        given = (np.float32(v) if bits == 24 else list(map(mpmath.mpf, v)) for v in (x, f))
        p = interp.fit(*given, 3, **POWERS)
        found = p.coef, np.ravel(p.rss), p.covariance()[3]
    assert {type(v[0]) for v in found} == {np.float32 if bits == 24 else mpmath.mpf}
    assert max(map(relative_error, found, (c, [rss], inverse[3] * rss / 2))) <= 2.0 ** (1 - bits)


YEARS, GRID = np.arange(2000, 2021, dtype="f"), np.linspace(0, 1, 60)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: interp.fit(YEARS, np.sin(YEARS), 4, **POWERS), r"reproduce.*domain to \(2000"),
        (lambda: interp.fit([0, 1e200, 2e200], [1, 2, 5], 2, **POWERS), "do not reproduce"),
        (lambda: interp.fit(GRID, np.exp(GRID), 55), "amplify"),
        (
            lambda: interp.fit(
                GRID, np.exp(GRID), 55, weights=np.where(GRID[30] == GRID, 1e-12, 1)
            ),
            "amplify",
        ),
        (
            lambda: interp.fit(
                range(21),
                [*np.arange(20) % 3, 1e15],
                8,
                weights=[1] * 20 + [1e-15],
                domain=(-2001, -1999),
            ),
            "reproduce",
        ),
        (lambda: interp.fit([0, 1], [0, 1e-320], 1), "coefficients underflow"),
        (lambda: interp.fit([0, 1], [0, Fraction(1, 10**400)], 1), "coefficients underflow"),
        (lambda: interp.fit([0, 1], [0, 1e-170], 0).rss, "sums of squares underflow"),
        (lambda: interp.fit([0, 1], [0, 1e-170], 0).covariance(), "covariances underflow"),
        (
            lambda: interp.fit([*range(9000), 1e30], [0, 1] * 4500 + [1], 12),
            "so many points.*time_limit",
        ),
    ],
)
def test_warnings(call, words):
    with pytest.warns(interp.ConditioningWarning, match=words):
        call()


def test_a_heavy_point_amplifies_nothing_and_an_overflow_is_an_error():
    assert interp.fit(GRID, GRID, 3, weights=[1e12] + [1] * 59)(0.5) == 0.5
    assert interp.fit([0, 1, 1], [1, 0, 2], 1, weights=[1e60, 1, 1]).rss == 2
    with pytest.raises(interp.BreakdownError, match="sums of squares"):
        _ = interp.fit([0, 1], [0, 1e170], 0).rss


def test_values_that_are_orthogonal_under_the_weights_or_under_their_squares():
    tiny = Fraction(1, 2**130)
    assert zero_fits(
        np.zeros(2), np.array([1.0, 2]), np.array([[4.0, -1], [1, -1]]), 1
    ).tolist() == [1, 0]
    assert interp.fit([0, 0], [4, -1], 0, weights=[1, 2]).coef.tolist() == [0]
    # Σ w·f is 0 here, and Σ w²·f is too small for two words to tell from it.
    c = interp.fit([0, 0], [1 + tiny, -1], 0, weights=[1, 1 + tiny]).coef
    assert c[0] == pytest.approx(-(2.0**-131), rel=EPS, abs=0)


def test_exact_data_with_decaying_weights_need_no_mpmath():
    x = np.arange(20_000.0)
    p = interp.fit(x, x, 3, weights=1 / (1 + x) ** 3)
    assert (p.rss, p.standard_error(5)) == (0, 0)
