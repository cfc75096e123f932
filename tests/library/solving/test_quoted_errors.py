"""Each route quotes the error that a direct computation finds, and warns only past its limit."""

import numpy as np
import pytest
from numpy.polynomial import chebyshev, polynomial
from warning_text import error_in, outcome, said

import interp
from truth import EPS, chebyshev_nodes, exact_fit

HALF_THE_DIGITS = EPS**0.5
TWO_DIGITS = 0.06  # a warning rounds its figure


def lagrange_values(x, points):
    """Row r holds each of Lagrange's polynomials at points[r], which must not be a node."""
    offsets = points[:, None] - x
    gaps = x[:, None] - x + np.eye(len(x))
    return offsets.prod(axis=1, keepdims=True) / offsets / gaps.prod(axis=1)


def between(x, shares):
    x = np.sort(x)
    return (x[:-1, None] + np.diff(x)[:, None] * shares).ravel()


def worst_amplified(x, f):
    """The most that half an ulp in each value can move the interpolant, over max|f|."""
    sizes = abs(lagrange_values(x, between(x, np.linspace(0.01, 0.99, 99))))
    return EPS / 2 * (sizes @ abs(f)).max() / abs(f).max()


def by_update(x, f):
    with_all_but_one, _ = outcome(interp.Interpolant, x[:-1], f[:-1])
    with_all_but_one.add(x[-1], f[-1])


def by_plan(x, f, **options):
    return interp.factor(x, **options).solve(f)


def by_derivatives(x, f, **options):
    return interp.from_derivatives(x, f[:, None], **options).coef


def by_fit(x, f, domain=(-1, 1), **options):
    return interp.fit(x, f, len(x) - 1, domain=domain, **options).coef


UNEVEN = {
    "equidistant": np.linspace(-1, 1, 45),
    "a close pair": np.array([0.3, -1, 1, -0.4, 0.3 + 1e-11]),
    "a pair at an end": np.array([0.3, -1, 1, -0.4, -1 + 1e-11]),
    "a hole": np.delete(chebyshev_nodes(70), range(20, 36)),
}


@pytest.mark.parametrize("route", [interp.solve, by_plan, by_update, by_fit])
@pytest.mark.parametrize("x", UNEVEN.values(), ids=UNEVEN)
def test_the_amplification_is_the_lebesgue_function_weighted_by_the_values(route, x):
    f = -700 * np.exp(2 * x)
    quoted = error_in(said(route, x, f), "amplify")
    assert quoted == pytest.approx(worst_amplified(x, f), rel=0.1)


@pytest.mark.parametrize("route", [interp.solve, by_plan, by_update, by_derivatives])
@pytest.mark.parametrize("unit", [1, 1j])
def test_the_column_that_is_amplified_most_counts_however_small_it_is(route, unit):
    x = np.linspace(-1, 1, 45)
    worst, mild = np.exp(x), np.exp(9 * x)
    columns = np.column_stack((0 * x, 1e9 * mild, 1e-9 * worst * unit))
    alone = error_in(said(route, x, worst), "amplify")
    assert error_in(said(route, x, columns), "amplify") == alone


@pytest.mark.parametrize("route", [interp.solve, by_plan, by_update, by_fit])
@pytest.mark.parametrize("columns", [1, 40])
@pytest.mark.parametrize("excess", [0.8, 1.25])
def test_amplification_is_warned_of_from_half_the_digits_on(route, columns, excess):
    def nodes(gap):
        return np.array([-1, 1, 0.25, 0.25 + gap])

    # The amplification is inversely proportional to the gap.
    gap = 1e-9 * worst_amplified(nodes(1e-9), np.ones(4)) / HALF_THE_DIGITS / excess
    assert ("amplify" in said(route, nodes(gap), np.ones((4, columns)))) == (excess > 1)


@pytest.mark.parametrize("seed", range(3))
def test_from_derivatives_quotes_alternating_errors_midway_between_the_nodes(seed):
    x = np.random.default_rng(seed).permutation(np.linspace(2, 5, 45))
    f = 300 * np.exp(x)
    alternating = (-1.0) ** x.argsort().argsort() * f / f.max()
    expected = EPS / 2 * abs(lagrange_values(x, between(x, 0.5)) @ alternating).max()
    quoted = error_in(said(by_derivatives, x, f, domain=(1.9, 5.2)), "amplify")
    assert quoted == pytest.approx(expected, rel=TWO_DIGITS)


def test_exact_values_beside_rounded_derivatives_are_not_amplified():
    x = [-1, 0, 1e-10]
    exact_at_the_pair = [[1.0, 0.5], [1], [1]]
    rounded_at_the_pair = [[1, 1], [1.0], [1.0]]
    assert said(interp.from_derivatives, x, exact_at_the_pair) == ""
    assert "amplify" in said(interp.from_derivatives, x, rounded_at_the_pair)


# A cubic through three clusters of nodes depends on the slopes within them.
CLUSTERS = np.array([2, 2 + 2.0**-36, 3.5, 3.5 + 2.0**-36, 6, 6 + 2.0**-36, 6])


@pytest.mark.parametrize("w", [np.ones(7), np.full(7, 1e-3), np.array([2.0, 3, 8, 4, 5, 6, 7])])
def test_a_fit_quotes_the_norm_of_its_orthonormal_polynomials(w):
    inverse = exact_fit((CLUSTERS - 4) / 2, np.ones(7), 4, w)[2].astype(float)
    rows = chebyshev.chebvander(np.linspace(-1, 1, 200), 3)
    norm = np.sqrt(((rows @ inverse) * rows).sum(axis=1).max() * (w @ w))
    largest = EPS / 2 * norm * np.median(w) / w.max()
    text = said(interp.fit, CLUSTERS, np.ones(7), 3, weights=w)
    # The fit samples the norm at a few points only.
    assert 0.85 * largest < error_in(text, "amplify") < 1.05 * largest


def scattered(size, residual):
    """Values at the clusters, with this relative root mean square about their fit."""
    deviation = residual * (7 / 2) ** 0.5
    return size * (1 + deviation * np.array([0, 0, 0, 0, 1, 0, -1]))


@pytest.mark.parametrize("weight", [1, 1000])
@pytest.mark.parametrize("size", [1, -1e-6])
@pytest.mark.parametrize("share", [0.8, 1.25])
def test_a_fit_is_silent_on_rounding_once_the_scatter_takes_half_the_digits(weight, size, share):
    f = scattered(size, share * HALF_THE_DIGITS)
    text = said(interp.fit, CLUSTERS, f, 3, weights=[weight] * 7)
    assert ("amplify" in text) == (share < 1)


def test_one_smooth_column_of_a_fit_is_amplified_but_a_column_of_zeros_is_not():
    noisy, smooth, zeros = scattered(1, 1e-3), scattered(1, 0), np.zeros(7)
    assert "amplify" in said(interp.fit, CLUSTERS, np.column_stack((noisy, smooth)), 3)
    assert "amplify" not in said(interp.fit, CLUSTERS, np.column_stack((noisy, zeros)), 3)
    assert said(interp.fit, CLUSTERS, zeros, 3) == ""


def rounding_error(c, x, f):
    """ε·Σ|c_k·x^k| at the node where that is largest, over max|f|."""
    return EPS * polynomial.polyval(abs(x).max(), abs(c)) / abs(f).max()


def by_overdetermined_fit(x, f, **options):
    x, f = np.append(x, (x[0] + x[1]) / 2), np.append(f, [(f[0] + f[1]) / 2], axis=0)
    return interp.fit(x, f, len(x) - 2, domain=(-1, 1), **options).coef


GROWTH_ROUTES = [interp.solve, by_derivatives, by_fit, by_overdetermined_fit]


@pytest.mark.parametrize("route", GROWTH_ROUTES)
@pytest.mark.parametrize("side", [1, -1])
def test_the_cost_of_rounding_the_coefficients_is_taken_at_the_farthest_node(route, side):
    x = side * (60 + np.array([3.0, 0, 9, 12, 15, 1, 6, 13, 2, 8]))
    f = 50 * np.cos(np.arange(10.0) ** 2)
    c, text = outcome(route, x, f, basis="monomial")
    assert error_in(text, "reproduce") == pytest.approx(rounding_error(c, x, f), rel=TWO_DIGITS)


@pytest.mark.parametrize("route", [*GROWTH_ROUTES, by_plan])
@pytest.mark.parametrize("columns", [1, 40])
@pytest.mark.parametrize("excess", [0.8, 1.25])
@pytest.mark.parametrize("size", [1e-3, 1e3j])
def test_rounding_the_coefficients_may_cost_half_the_digits(route, columns, excess, size):
    # The line from −1 to 1 over [a, a + 2] is x − a − 1, whose terms add up to 2a + 3.
    a = round(excess / HALF_THE_DIGITS / 2)
    f = np.ones((2, columns)) * size
    f[0, -1] = -size
    text = said(route, np.array([a, a + 2.0]), f, basis="monomial")
    assert ("do not reproduce" in text) == (excess > 1)


@pytest.mark.parametrize("size", [1, 1e-6])
def test_a_conversion_quotes_the_cost_of_rounding_on_the_old_domain(size):
    p = interp.Series([0] * 8 + [size], domain=(20, 24))
    q, text = outcome(p.convert, basis="monomial", domain=(-1, 1))
    expected = rounding_error(q.coef, np.array([20, 24]), np.array(size))
    assert error_in(text, "cannot hold") == pytest.approx(expected, rel=TWO_DIGITS)


def test_a_fit_discounts_the_value_at_a_light_point_by_its_weight():
    x = np.arange(300.0, 309)
    f = np.append(np.cos(np.arange(8.0) ** 2), 4000)
    w = np.array([3, 3, 3, 3, 3, 3, 3, 90, 3e-3])
    p, text = outcome(interp.fit, x, f, 5, weights=w, basis="monomial", domain=(-1, 1))
    expected = rounding_error(p.coef, x, np.array(4))
    assert error_in(text, "reproduce") == pytest.approx(expected, rel=TWO_DIGITS)


@pytest.mark.parametrize("columns", [1, 40])
@pytest.mark.parametrize(("light", "is_warned_of"), [(2.0**-30, True), (2.0**-24, False)])
def test_a_huge_value_at_a_light_point_hides_no_loss_at_the_others(columns, light, is_warned_of):
    """The coefficients are no larger than that value, but far larger than the rest."""
    f = np.tile([[1], [2], [2], [3], [1 / light]], columns)
    text = said(interp.fit, [0, 0, 0, 0, 1], f, 1, weights=[1, 1, 1, 1, light])
    assert ("do not reproduce" in text) == is_warned_of


@pytest.mark.parametrize("columns", [1, 40])
def test_an_unstable_method_is_warned_of_by_its_residual_at_the_last_node(columns):
    """In ascending order, BP/H loses digits steadily as the nodes grow in number."""
    verdicts = set()
    for n in range(44, 72, 3):
        x = chebyshev_nodes(n)
        f = np.tile(1e5 * np.cos(x)[:, None], columns)
        c, text = outcome(interp.solve, x, f, method="bph", ordering="ascending")
        residual = abs(chebyshev.chebval(x[[0, -1]], c[:, 0]) - f[[0, -1], 0]).max() / f.max()
        verdicts.add(bool(text))
        assert bool(text) == (residual > EPS**0.25)
        if text:
            assert error_in(text, "reproduce") == pytest.approx(residual, rel=TWO_DIGITS)
    assert verdicts == {False, True}


@pytest.mark.parametrize("gap", [1e-7, 1e-10])
@pytest.mark.parametrize("dtype", ["f8", "f4"])
def test_values_of_float32_are_amplified_by_their_own_roundoff(gap, dtype):
    x, f = np.array([-1, 1, 0, gap]), np.ones(4, dtype)
    eps = float(np.finfo(dtype).eps)
    expected = worst_amplified(x, np.ones(4)) * eps / EPS
    for values in (f, np.tile(f[:, None], 40)):
        text = said(interp.solve, x, values)
        assert bool(text) == (expected > eps**0.5)
        if text:
            assert error_in(text, "amplify") == pytest.approx(expected, rel=0.1)


@pytest.mark.parametrize("counts", [(2, 2, 1), (1, 3, 2), (3, 1, 1)])
def test_the_amplification_of_derivatives_does_not_depend_on_the_unit_of_x(counts):
    def quoted(unit):
        x = unit * np.array([0, 2.0**-30, 1])
        lists = [[3.0 / unit**k for k in range(count)] for count in counts]
        return error_in(said(interp.from_derivatives, x, lists, domain=(-unit, unit)), "amplify")

    assert quoted(1) == quoted(1024) == quoted(1 / 1024)
