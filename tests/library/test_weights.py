"""The transposed system, and difference and quadrature weights, against exact fractions."""

import math
import tracemalloc
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from scipy.integrate import newton_cotes
from scipy.special import roots_hermite, roots_laguerre

import interp
from hard_problems import BASES, Problem
from interp import derivative_weights, integral_weights
from interp._numbers.inputs import Counted
from interp._numbers.rationals import to_fraction
from interp._solving.ladder import climbing
from interp._solving.weights import derivatives, moments
from interp._solving.weights.stencils import float_batches
from truth import EPS, basis_row, chebyshev_nodes, exact_linear, relative_error


def exact_weights(x, of_power):
    """Apply a functional, given on the powers, to each Lagrange polynomial."""
    moments, x, found = [of_power(k) for k in range(len(x))], list(map(Fraction, x)), []
    for node in x:
        p = np.array([Fraction(1)])
        for other in (t for t in x if t != node):
            p = (np.append(0, p) - np.append(p, 0) * other) / (node - other)
        found.append(p @ moments)
    return found


def exact_derivative(x, at, m):
    return exact_weights(x, lambda k: math.perm(k, m) * Fraction(at) ** max(k - m, 0))


def exact_integral(x, a, b):
    return exact_weights(x, lambda k: (Fraction(b) ** (k + 1) - Fraction(a) ** (k + 1)) / (k + 1))


def assert_each_right(w, exact, eps=EPS):
    for found, truth in zip(w, exact, strict=True):
        assert abs(to_fraction(found, "w") - truth) <= abs(truth) * Fraction(float(eps))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(24))
def test_hard_problems(seed):
    problem = Problem.draw(seed, range(4, 22))
    x, (a, b), m = problem.x, problem.domain, seed % 4
    at = [x[1], (x[2] + x[3]) / 2, Fraction(-7, 3)][seed % 3]
    assert_each_right(derivative_weights(x, at, m), exact_derivative(x, at, m))
    assert_each_right(integral_weights(x, b, at), exact_integral(x, b, at))
    t = [
        (2 * Fraction(node) - Fraction(a) - Fraction(b)) / (Fraction(b) - Fraction(a)) for node in x
    ]
    matrix = [basis_row(node, len(x), BASES[problem.basis]) for node in t]
    exact = exact_linear(list(zip(*matrix, strict=True)), problem.f)
    w = interp.solve(x, problem.f, transposed=True, **problem.options)
    assert_each_right(w, exact)


@pytest.mark.parametrize("x", [[*range(24), 1e15], [0, 1, 2, 3, 4, 1e100, -1e100]])
@pytest.mark.filterwarnings("ignore:the weights underflow")
def test_a_moment_that_underflows(x):
    m = len(x) - 1
    products = (math.prod(Fraction(a) - Fraction(b) for b in x if b != a) for a in x)
    exact = [math.factorial(m) / product for product in products]
    assert relative_error(derivative_weights(x, 0, m), exact) <= EPS


def test_central_differences_and_their_zeros():
    x = np.arange(-15, 16)
    assert derivative_weights(x, 0, 2)[15] == float(
        -2 * sum(Fraction(1, k * k) for k in range(1, 16))
    )
    assert derivative_weights(x, 0)[15] == 0
    assert derivative_weights(x, x, 0).tolist() == np.eye(31).tolist()
    assert derivative_weights(x, [[1, 2]], 31).tolist() == [[[0] * 31] * 2]
    assert derivative_weights(x, 5, 30).tolist() == [
        (-1) ** k * math.comb(30, k) for k in range(31)
    ]


@pytest.mark.parametrize("n", [1, 2, 5, 8, 14])
def test_newton_cotes(n):
    assert relative_error(integral_weights(range(n + 1)), newton_cotes(n, 1)[0]) <= 2 * EPS


def test_adams_and_the_degenerate_cases():
    assert (integral_weights([0, -1, -2, -3], 0, 1) * 24).round(13).tolist() == [55, -59, 37, -9]
    assert (integral_weights([3]).tolist(), integral_weights([3], 1, 5).tolist()) == ([0], [4])
    assert integral_weights([0, 1], 2, 2).tolist() == [0, 0]
    assert derivative_weights([0, 1], []).shape == (0, 2)


@pytest.mark.parametrize("scale", [1e-100, 1, 1e100])
def test_large_problems_at_any_scale_need_no_mpmath_and_little_memory(scale):
    t = chebyshev_nodes(1500)
    tracemalloc.start()
    with interp.time_limit(0):
        w, d = integral_weights(t * scale), derivative_weights(t * scale, 0.3 * scale)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (w @ np.exp(t) / scale, d @ np.exp(t) * scale) == pytest.approx(
        (2 * math.sinh(1), math.exp(0.3)), 1e-11
    )
    assert peak < 4e6


def test_times_and_other_arithmetics():
    start, step = np.datetime64("2024-01-01T00:00:00.000000001"), np.timedelta64(100, "ms")
    x = start + np.arange(3) * step
    assert derivative_weights(x, x[1]).tolist() == [-5, 0, 5]
    assert integral_weights(x, b=x[1]).tolist() == [float(Fraction(k, 120)) for k in (5, 8, -1)]
    single = np.float32([0, 1, 3])
    assert (
        derivative_weights(single, 0.1).dtype == integral_weights(single, 0.1).dtype == np.float32
    )
    with mpmath.workdps(50):
        nodes = list(map(mpmath.mpf, (0, 1, 3, 7)))
        assert (
            relative_error(derivative_weights(nodes, 0.1), exact_derivative([0, 1, 3, 7], 0.1, 1))
            <= mpmath.eps
        )
        assert (
            relative_error(integral_weights(nodes), exact_integral([0, 1, 3, 7], 0, 7))
            <= mpmath.eps
        )


@pytest.mark.parametrize("method", ["compensated", "bph", "ge"])
@pytest.mark.parametrize("kind", [np.float32, float, mpmath.mpf])
def test_the_transposed_system(method, kind):
    x, w = [0.5, -1, 0.25, 1, -0.5], np.array([[3, 0], [1, 0], [-4, 0], [1, 0], [5, 0]])
    moments = np.array([basis_row(t, 5) for t in x], float).T @ w
    found = interp.solve(
        list(map(kind, x)), (moments * (1 + 2j)).astype("F"), method=method, transposed=True
    )
    np.testing.assert_allclose(
        found.astype(complex), w * (1 + 2j), 1e-5 if kind is np.float32 else 1e-13
    )


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (
            lambda: interp.solve([0, 1], [1, 2], method="incr", transposed=True),
            "no transposed form",
        ),
        (
            lambda: interp.solve([0, 1], [1, 2], method="DIRECT", transposed=True),
            "no transposed form",
        ),
        (lambda: derivative_weights([0, 0], 1, 5), "repeated"),
        (lambda: derivative_weights([0, 0], []), "repeated"),
        (lambda: derivative_weights([[0, 1], [2, 2]], 1), r"x\[0\] and x\[1\], in stencil 1"),
        (lambda: derivative_weights([[0, 1], [2, 3]], [1, 2, 3]), "does not broadcast"),
        (lambda: derivative_weights([[0, 1], [2, np.inf]], 1), r"x\[1, 1\] is inf"),
        (lambda: derivative_weights([], 1), "empty"),
        (lambda: derivative_weights(0, 1), "one-dimensional"),
        (lambda: derivative_weights([0, 1], [0, np.nan]), r"at\[1\] is nan"),
        (lambda: derivative_weights([0, 1], 0, -1), "negative"),
        (lambda: derivative_weights([0, 1], np.datetime64("2024")), "holds times"),
        (lambda: derivative_weights([0, 1e-200, 2e-200], 0, 2), "out of range"),
        (lambda: integral_weights([0, 1], [0, 1]), "one number"),
        (lambda: integral_weights([0, 1], 1j), "real"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        call()


def test_warnings():
    with pytest.raises(interp.ConditioningWarning, match="weights underflow"):
        derivative_weights([0, 1e200, 2e200], 0, 2)
    x, moments = chebyshev_nodes(90), np.cos(np.arange(91))
    with pytest.raises(interp.ConditioningWarning, match="these weights"):
        interp.solve(x, moments, method="bph", ordering="ascending", transposed=True)
    with pytest.raises(interp.ConditioningWarning, match="not reached"), interp.time_limit(0):
        interp.solve(chebyshev_nodes(300), np.ones(301), ordering="ascending", transposed=True)


@pytest.fixture
def no_ladder(monkeypatch):
    monkeypatch.setattr(moments, "climb", None)


def test_hermite_collocation_finds_the_oscillators_eigenvalues(no_ladder):
    x = roots_hermite(128)[0]
    first, second = (derivative_weights(x, x, m) for m in (1, 2))
    scales = np.exp(-(x**2) / 2)
    operator = (2 * x[:, None] * first - second + np.eye(128)) * scales[:, None] / scales
    assert np.sort(np.linalg.eigvals(operator).real) == pytest.approx(np.arange(1, 256, 2), 1e-11)


def test_the_smallest_gauss_laguerre_weights_count_for_the_highest_power():
    x = roots_laguerre(60)[0]
    w = interp.solve(x, np.eye(60)[0], basis="laguerre", transposed=True)
    assert w @ x**59 / math.factorial(59) == pytest.approx(1, 1e-13)


@pytest.mark.parametrize("m", range(4))
@pytest.mark.parametrize(
    ("x", "at"),
    [
        (4.0 ** -np.arange(12), 0),
        (4.0 ** -np.arange(12), 0.25),
        (np.array([-1, 0, 2, 4.5]), 1e-200),
        (np.arange(-3, 4) * 2.0**-300, 0),
        (np.arange(-3, 4) * 0.1, 0),
        ([Fraction(k, 7) for k in (-2, -1, 0, 1, 2, 4)], 0.5),
        ([10**30 + k for k in (0, 1, 3, 9)], 10**30 + 2),
        ([0, 2**-70, Fraction(1, 3), -Fraction(1, 3), -(2**-70)], 0),
    ],
)
def test_each_derivative_weight_is_right_however_small(x, at, m):
    x = np.array(x).tolist()
    assert_each_right(derivative_weights(x, at, m), exact_derivative(x, at, m))


@pytest.mark.parametrize("scale", [5e-324, 1e-200, 1e300])
def test_products_far_out_of_range(no_ladder, scale):
    x = [k * scale for k in (0, 1, 3, 4, 9, 11, 17)]
    assert_each_right(derivative_weights(x, x[1] + x[1], 0), exact_derivative(x, x[1] * 2, 0))


def test_differences_that_overflow_take_the_ladder():
    assert derivative_weights([-1.5e308, 1.5e308], 1.5e308, 0).tolist() == [0, 1]


@pytest.mark.slow
def test_a_row_whose_terms_all_cancel_is_still_right_in_norm():
    """The terms are 2^79 times the weights, so their floor would leave only 24 bits."""
    x, m = np.arange(-80, 81) * 0.1, 80
    with mpmath.workprec(400):
        exact = derivative_weights([mpmath.mpf(v) for v in x], mpmath.mpf(0), m)
    assert relative_error(derivative_weights(x, 0, m), exact) <= EPS


def test_stencils_broadcast_against_the_points(no_ladder):
    grid = np.cumsum(np.random.default_rng(0).uniform(0.1, 1, 77))
    stencils = sliding_window_view(grid, 7)
    w = derivative_weights(stencils, grid[3:-3], 2)
    assert w.tolist() == [derivative_weights(s, s[3], 2).tolist() for s in stencils]
    assert_each_right(w[40], exact_derivative(stencils[40], grid[43], 2))
    both = derivative_weights(stencils[:5, None], grid[:3])
    assert both.tolist() == [derivative_weights(s, grid[:3]).tolist() for s in stencils[:5]]
    assert derivative_weights(stencils[:0], 1).shape == (0, 7)
    days = np.datetime64("2024-01-01") + np.array([0, 1, 2, 4])
    slopes = derivative_weights(sliding_window_view(days, 3), days[1:3].astype("M8[ms]")) * 86400
    np.testing.assert_allclose(slopes, [[-1 / 2, 0, 1 / 2], [-2 / 3, 1 / 2, 1 / 6]], 2 * EPS)


def test_stencils_of_mpmath_numbers_keep_their_zeros():
    with mpmath.workdps(40):
        w = derivative_weights(np.array([[-1, 0, 1], [0, 1, 3]]) * mpmath.mpf(3), [0, 3])
        for row, x, at in zip(w, ([-3, 0, 3], [0, 3, 9]), (0, 3), strict=True):
            assert_each_right(row, exact_derivative(x, at, 1), mpmath.eps)


def test_exact_zeros_need_no_mpmath(monkeypatch):
    monkeypatch.setattr(climbing, "mpmath_rung", None)
    assert integral_weights([0, 3, 6, Fraction(1, 7)]).tolist() == [1, 4, 1, 0]
    moments = np.array([[0, 1, 0], [0, 0, 0], [3, 0.1 * 4, 0]]).T
    w = interp.solve([-0.1, 0, 0.1], moments, basis="monomial", transposed=True)
    assert w.T.tolist() == [[-5, 0, 5], [0, 0, 0], [-2, 3, 2]]
    x = chebyshev_nodes(300)
    assert interp.solve(x, np.ones(301), transposed=True).tolist() == [0] * 300 + [1]


@pytest.mark.parametrize("tiny", [1e-40, 1e-200, 1_700_000_009 * 2.0**-300])
def test_a_weight_that_is_nearly_zero_is_not_taken_for_zero(tiny):
    assert interp.solve([-1, 0, 1], [tiny, 1, 0], basis="monomial", transposed=True)[1] == tiny


def test_a_node_whose_denominator_is_one_of_the_primes():
    assert integral_weights([0, 3, 6, Fraction(1, 1_700_000_009)]).tolist() == [1, 4, 1, 0]


def test_a_zero_in_a_basis_with_irrational_coefficients():
    w = interp.solve([-1, 0, 1, 0.3], [3, 0, 0, 0], basis="legendre-orthonormal", transposed=True)
    assert w.tolist() == [0.5, 2, 0.5, 0]


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        (lambda: interp.solve([0, 1e200], [0, 1e-200], basis="monomial", transposed=True), [0, 0]),
        (lambda: integral_weights([0, 1e10], 0, 1e-300), [1e-300, 0]),
        (lambda: derivative_weights([0, 1e200], 1e-200, 0), [1, 0]),
        (lambda: derivative_weights(np.float32([0, 1e30]), 1e-30, 0), [1, 0]),
    ],
)
def test_any_weight_that_underflows_is_warned_of(call, expected):
    with pytest.warns(interp.ConditioningWarning, match="weights underflow"):
        assert call().tolist() == expected


def test_short_stencils_on_a_long_grid_of_times_need_no_ladder(monkeypatch):
    ticks = np.sort(np.random.default_rng(0).integers(0, 2**55, 200))
    t = np.datetime64("2024-01-01", "ns") + ticks.astype("m8[ns]")
    monkeypatch.setattr(derivatives, "_on_ladder", None)
    w = derivative_weights(sliding_window_view(t, 3), t[1:-1])
    for row, (a, b) in zip(w, sliding_window_view(np.diff(ticks), 2).tolist(), strict=True):
        exact = [Fraction(-b, a * (a + b)), Fraction(b - a, a * b), Fraction(a, b * (a + b))]
        assert all(
            abs(Fraction(v) / (e * 10**9) - 1) <= EPS for v, e in zip(row, exact, strict=True)
        )


@pytest.fixture
def on_the_ladder(monkeypatch):
    """The rows of derivative weights that reach the ladder."""
    seen, fill_in = [], derivatives._on_ladder

    def noted(w, rows, *rest):
        seen.extend(rows.tolist())
        fill_in(w, rows, *rest)

    monkeypatch.setattr(derivatives, "_on_ladder", noted)
    return seen


def assert_rows_right(w, stencils, points, m):
    for row, stencil, point in zip(w, stencils, points, strict=True):
        assert_each_right(row, exact_derivative(stencil, point, m))


def windows(grid):
    return sliding_window_view(np.array(grid, object), 3)


TICKS = [10**9 * k + k * k for k in range(30)]  # no stencil has a common step longer than a tick
GAP = 110 * 86400 * 10**9 + 3  # in nanoseconds, a little over 2^53
# For each kind of number: an array of it from whole ticks, and the length of a tick.
KINDS = {
    "dates": (lambda ticks: np.array(ticks, "M8[ns]"), Fraction(1, 10**9)),
    "durations": (lambda ticks: np.array(ticks, "m8[ns]"), Fraction(1, 10**9)),
    "int64": (np.array, 1),
    "long integers": (lambda ticks: np.array(ticks, object) + 10**30, 1),
    "fractions": (lambda ticks: np.array(ticks, object) * Fraction(1, 7), Fraction(1, 7)),
}


@pytest.mark.parametrize("kind", KINDS)
def test_only_the_stencils_across_a_gap_take_the_ladder(on_the_ladder, kind):
    from_ticks, tick = KINDS[kind]
    ticks = TICKS[:10] + [t + GAP for t in TICKS[10:]]
    grid = from_ticks(ticks)
    w = derivative_weights(sliding_window_view(grid, 3), grid[1:-1])
    assert on_the_ladder == [8, 9]
    exact = [t * tick for t in ticks]
    assert_rows_right(w, windows(exact), exact[1:-1], 1)


@pytest.mark.parametrize("side", [-1, 1])
@pytest.mark.parametrize("kind", KINDS)
def test_only_a_point_far_from_its_stencil_takes_the_ladder(on_the_ladder, kind, side):
    """Floats would round the far point, and the weights go as the 11th power of its distance."""
    from_ticks, tick = KINDS[kind]
    nodes, points = range(12), [3, side * (2**53 + 1), 14]
    w = derivative_weights(from_ticks(nodes), from_ticks(points), 0)
    assert on_the_ladder == [1]
    assert_rows_right(w, [[t * tick for t in nodes]] * 3, [t * tick for t in points], 0)


@pytest.mark.parametrize(
    ("nodes", "point"),
    [([0, 1, 2**53 + 1], 1), ([0, 1, 2], 2**53 + 1), ([0, 1, 2], -(2**53) - 1)],
)
def test_a_lone_stencil_or_point_beyond_2_to_the_53_is_not_rounded(on_the_ladder, nodes, point):
    w = derivative_weights(np.array(nodes, "m8[s]"), np.timedelta64(point, "s"))
    assert on_the_ladder == [0]
    assert_each_right(w, exact_derivative(nodes, point, 1))


@pytest.mark.parametrize("m", [1, 2])
@pytest.mark.parametrize(
    "grid",
    [
        [Fraction(k * k, 7) for k in range(30)],
        [k * k * 10**20 for k in range(30)],
        [0.1 * 3.0**k for k in range(-15, 15)],
    ],
    ids=["fractions", "integers", "floats"],
)
def test_one_finely_placed_node_costs_only_its_own_stencils(on_the_ladder, grid, m):
    grid = [*grid[:10], Fraction(grid[10]) + Fraction(1, 3**50), *grid[11:]]
    w = derivative_weights(windows(grid), grid[1:-1], m)
    assert on_the_ladder == [8, 9, 10]
    assert_rows_right(w, windows(grid), grid[1:-1], m)


@pytest.mark.parametrize("x", [[0, 6, 18], [Fraction(k, 7) for k in (0, 1, 3)], [1e-9, 0.1, 7.3]])
def test_one_finely_placed_point_costs_only_its_own_row(on_the_ladder, x):
    points = [1, Fraction(1, 3**50), 0.5, 2]
    w = derivative_weights(x, points)
    assert on_the_ladder == [1]
    assert_rows_right(w, [x] * 4, points, 1)


def test_a_batch_of_floats_leaves_out_a_row_with_any_other_number():
    stencils = np.array([[1e-9, 7.3], [1e-9, Fraction(1, 3)]], object)
    points = np.array([0.5, Fraction(1, 3), 0.5], object)
    (batch,) = float_batches(Counted(stencils), np.array([0, 0, 1]), Counted(points))
    assert batch.rows.tolist() == [0]


def test_an_underflow_is_warned_of_whichever_stencil_has_it():
    stencils = np.array([[0, 10**200, 2 * 10**200], [0, 1, 2]], object)
    for each in (stencils, stencils[::-1]):
        with pytest.warns(interp.ConditioningWarning, match="weights underflow"):
            derivative_weights(each, 0, 2)


def test_a_repeated_node_beyond_a_gap_is_named_by_its_stencil():
    grid = np.array([0, 1, 2, GAP, GAP + 1, GAP + 3, GAP + 3], "M8[ns]")
    with pytest.raises(ValueError, match="in stencil 4"):
        derivative_weights(sliding_window_view(grid, 3), grid[1:-1])
