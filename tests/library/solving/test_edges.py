"""Each route at the edges of what it takes: the range of floats, a short recurrence, zeros."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
from warning_text import outcome, said

import interp
from interp import Series
from truth import EPS, SKEWED, exact_fit, exact_solve, relative_error

X = np.array([-1, 0.25, 1])


def after_an_update(x, f):
    p = interp.Interpolant(x[:-1], 0 * f[:-1])
    p.add(x[-1], f[-1])
    return p.coef


ROUTES = {
    "solve": interp.solve,
    "update": after_an_update,
    "fit": lambda x, f: interp.fit(x, f, 1, domain=(-1, 1)).coef,
    "fit through all": lambda x, f: interp.fit(x, f, 2, domain=(-1, 1)).coef,
    "derivatives": lambda x, f: interp.from_derivatives(x, f[:, None]).coef,
    "transposed": lambda x, f: interp.solve(x, f, transposed=True),
}


@pytest.mark.parametrize("route", ROUTES.values(), ids=ROUTES)
@pytest.mark.parametrize("dtype", ["f8", "f4", "c16"])
@pytest.mark.parametrize("columns", [3, 40])
def test_one_column_that_underflows_is_warned_of_and_a_small_one_is_not(route, dtype, columns):
    info = np.finfo(dtype)
    x = X.astype(info.dtype)
    f = np.zeros((3, columns), dtype)
    f[-1, 1:] = 1j if dtype == "c16" else -1
    plain = route(x, f)

    f[:, -1] *= 64 * info.tiny
    c, text = outcome(route, x, f)
    assert text == ""
    assert abs(c[:, -1] / (64 * info.tiny) - plain[:, -1]).max() <= 2 * info.eps
    assert c[:, :-1].tolist() == plain[:, :-1].tolist()

    f[:, -1] /= 256
    assert "underflow" in said(route, x, f)


@pytest.mark.parametrize("route", ROUTES.values(), ids=ROUTES)
@pytest.mark.parametrize("dtype", ["f8", "f4"])
@pytest.mark.parametrize("columns", [2, 40])
def test_one_huge_column_is_right_until_it_overflows(route, dtype, columns):
    info = np.finfo(dtype)
    x = (X / 16).astype(dtype)
    f = np.zeros((3, columns), dtype)
    f[-1] = -1
    plain = route(x, f)
    scale = 2.0 ** (info.maxexp - 12)
    f[:, -1] *= scale
    assert abs(route(x, f)[:, -1] / scale - plain[:, -1]).max() <= info.eps * abs(plain).max()

    f[:, -1] *= 2**11
    with pytest.raises(interp.BreakdownError, match=r"out of range|broke down"):
        route(x, f)


@pytest.mark.parametrize("m", [1, 2])
@pytest.mark.parametrize("dtype", ["f8", "f4"])
@pytest.mark.parametrize(("operation", "radius"), [("deriv", 2**20), ("integ", 2.0**-20)])
def test_calculus_warns_when_the_domain_makes_it_underflow(m, dtype, operation, radius):
    c = np.array([1, 0.7, 0.3], dtype)
    borderline = float(np.finfo(dtype).tiny) * 2.0 ** (20 * m)
    for factor, underflows in ((2.0**8, False), (2.0**-8, True)):
        p = Series(c * np.array(borderline * factor, dtype), domain=(-radius, radius))
        assert ("underflow" in said(getattr(p, operation), m)) == underflows


@pytest.mark.parametrize(
    "domain",
    [(-1e308, 1e308), (0.0, 1e-301), (0.0, 1.5e-323), (0.0, 5e-324), (0, Fraction(1, 10**320))],
)
def test_calculus_on_a_domain_at_the_ends_of_the_range(domain):
    radius = (Fraction(domain[1]) - Fraction(domain[0])) / 2
    like_radius, unlike_radius = (1e300, 1e-300) if radius > 1 else (1e-300, 1e300)
    slope = Series([0, like_radius], domain=domain).deriv().coef
    assert relative_error(slope, [Fraction(like_radius) / radius]) <= EPS
    line = Series([unlike_radius], domain=domain).integ().coef
    assert relative_error(line, [0, Fraction(unlike_radius) * radius]) <= EPS


@pytest.mark.parametrize("route", ROUTES.values(), ids=ROUTES)
@pytest.mark.parametrize("shape", [(3,), (3, 2), (3, 40)])
def test_values_that_are_all_zero(route, shape):
    assert not route(X, np.zeros(shape)).any()


def test_a_column_of_zeros_in_calculus_and_conversion():
    p = Series([[0, 1], [0, 2], [0, 3]], basis=basis_up_to(9))
    for q in (p.deriv(), p.deriv(2), p.integ(2), p.convert(basis="legendre")):
        assert q.coef.any(axis=0).tolist() == [False, True]


@pytest.mark.parametrize("lbnd", [-1.5, 1.5])
def test_a_constant_of_integration_that_cancels_just_outside_the_domain(lbnd):
    """The antiderivative is (x − lbnd)·T_40, but for rounding, and its terms are huge at lbnd."""
    chebyshev = np.polynomial.chebyshev
    antiderivative = chebyshev.chebmul([-lbnd, 1], [0] * 40 + [1 / 3])
    c = chebyshev.chebder(antiderivative)
    exact = chebyshev.chebint(np.array(list(map(Fraction, c))))
    exact[0] -= chebyshev.chebval(Fraction(lbnd), exact)
    assert relative_error(Series(c).integ(lbnd=lbnd).coef, exact) <= 4 * EPS


def basis_up_to(degree):
    return interp.Basis.from_recurrence(*([term(k) for k in range(degree)] for term in SKEWED))


FOUR = np.array([-1, -0.25, 0.5, 1])
CUBICS = {
    "solve": lambda basis: interp.solve(FOUR, FOUR**3, basis=basis),
    "ge": lambda basis: interp.solve(FOUR, FOUR**3, basis=basis, method="ge"),
    "bph": lambda basis: interp.solve(FOUR, FOUR**3, basis=basis, method="bph"),
    "lu": lambda basis: interp.solve(FOUR, FOUR**3, basis=basis, ordering="lu"),
    "fit": lambda basis: interp.fit([*FOUR, 0], [*FOUR**3, 0], 3, basis=basis).coef,
    "fit of many": lambda basis: interp.fit(
        [*FOUR, 0], np.tile(np.append(FOUR**3, 0)[:, None], 40), 3, basis=basis
    ).coef[:, 0],
    "derivatives": lambda basis: (
        interp.from_derivatives([-1, 1], [[-1.0, 3], [1, 3]], basis=basis).coef
    ),
    "convert": lambda basis: Series([0, 0, 0, 1], basis="monomial").convert(basis=basis).coef,
    "integ": lambda basis: (
        Series(exact_solve(FOUR[:3], 3 * FOUR[:3] ** 2, SKEWED), basis=basis).integ().coef
    ),
}


@pytest.mark.parametrize("cubic", CUBICS.values(), ids=CUBICS)
def test_a_cubic_needs_three_steps_of_the_recurrence_and_no_more(cubic):
    assert relative_error(cubic(basis_up_to(3)), exact_solve(FOUR, FOUR**3, SKEWED)) < 20 * EPS
    with pytest.raises(ValueError, match="recurrence"):
        cubic(basis_up_to(2))


def test_a_derivative_and_weights_need_no_more_of_the_recurrence_than_the_polynomial():
    basis, c = basis_up_to(3), np.array(exact_solve(FOUR, FOUR**3, SKEWED), float)
    assert Series(c, basis=basis).deriv()(0.5) == pytest.approx(0.75)
    moments = interp.vandermonde(FOUR, basis=basis)[2]
    assert interp.solve(FOUR, moments, basis=basis, transposed=True) == pytest.approx([0, 0, 1, 0])


def test_an_interpolant_needs_one_more_step_for_its_updates():
    p = interp.Interpolant(FOUR[:3], FOUR[:3] ** 3, basis=basis_up_to(4))
    p.add(1, 1)
    assert p(0.75) == pytest.approx(0.75**3)
    p.remove(-1)
    assert p(FOUR[1:]) == pytest.approx(FOUR[1:] ** 3)


def test_a_removal_after_the_basis_has_served_many_other_precisions():
    """The basis has then dropped the table of its recurrence that the last update used."""
    basis = basis_up_to(9)
    p = interp.Interpolant(FOUR[:3], FOUR[:3] ** 2, basis=basis)
    p.add(1, 1)
    for bits in range(60, 160):
        with mpmath.workprec(bits):
            Series([mpmath.mpf(1), 1], basis=basis)(0)
    p.remove(-1)
    assert relative_error(p.coef, exact_solve(FOUR[1:], FOUR[1:] ** 2, SKEWED)) <= 90 * EPS


@pytest.mark.parametrize(
    ("options", "limit"),
    [
        ({"method": "ge"}, 5000),
        ({"method": "ge", "transposed": True}, 5000),
        ({"method": "direct"}, 10000),
    ],
)
def test_the_highest_degree_of_a_method_that_holds_a_matrix(options, limit):
    """Two of the nodes coincide when rounded, which stops a solve that the limit lets through."""
    x = [*range(limit - 1), 2**60, 2**60 + 1]
    with pytest.raises(ValueError, match=f"{2**60} and {2**60 + 1} coincide"):
        interp.solve(x, np.zeros(limit + 1), **options)
    with pytest.raises(ValueError, match=f"limit is n = {limit}, and here n = {limit + 1};"):
        interp.solve([-1, *x], np.zeros(limit + 2), **options)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    "x",
    [
        [0.1, 0.7, 1.3, 3.1],
        [1.1, 1.7, 2.3, 3.9],
        1e15 + np.array([0, 1, 3, 7]),
        [1e-320, 1, 9, 3e9],
    ],
    ids=["wide", "a factor of four", "narrow", "over the whole range"],
)
def test_a_fit_does_not_round_its_nodes_to_centre_them(sign, x):
    """The values are the nodes, so any rounding of those would leave a residual."""
    x = sign * np.array(x)
    p, _ = outcome(interp.fit, x, x, 2, basis="monomial", domain=(-1, 1))
    assert relative_error(p.coef, [0, 1, 0]) < 1e-20
    f = x.copy()
    f[1] = np.nextafter(f[1], 0)
    assert relative_error([interp.fit(x, f, 1).rss], [exact_fit(x, f, 2)[1]]) <= EPS


@pytest.mark.parametrize("exponent", [-1074, -1030, -1, 0, 1021])
def test_values_of_any_exponent_can_lie_exactly_on_a_line(exponent):
    p, _ = outcome(interp.fit, [0, 1, 3, 7], np.ldexp([0.0, 1, 3, 7], exponent), 1)
    assert outcome(lambda: p.rss) == (0, "")


@pytest.mark.parametrize("kind", [float, Fraction, mpmath.mpf])
def test_each_complex_column_has_the_errors_of_its_two_parts_together(kind):
    x = [kind(t) for t in (-1, -0.5, 0.25, 0.75, 1)]
    line, zigzag = np.array([-4.0, -2, 1, 3, 4]), np.array([1.0, -2, 3, 0, 5])
    parts = [(line, zigzag), (zigzag, line), (zigzag, 2 * zigzag), (line, line)]
    f = np.column_stack([real + 1j * imaginary for real, imaginary in parts])
    p = interp.fit(x, f, 1, weights=[3] * 5)
    _, rss, inverse = exact_fit(list(map(float, x)), zigzag, 2, [3] * 5)
    expected = float(rss) * np.array([1, 1, 5, 0])
    variances = expected / 3 * float(inverse[0, 0])
    assert np.array(p.rss, float) == pytest.approx(expected, rel=4 * EPS, abs=0)
    assert np.array(p.standard_error(0), float) == pytest.approx(variances**0.5, 4 * EPS, abs=0)


@pytest.mark.parametrize("columns", [1, 40])
@pytest.mark.parametrize("kind", [Fraction, mpmath.mpf])
def test_many_columns_of_exact_or_long_numbers_are_not_rounded_to_floats(columns, kind):
    with mpmath.workdps(50):
        tiny = kind(1) / 2**80
        f = [[1 - tiny] * columns, [kind(-1)] * columns]
        assert set(interp.solve([1, -1], f)[0]) == {-tiny / 2}
        assert set(interp.fit([1, -1], f, 0).coef[0]) == {-tiny / 2}
        x = [mpmath.mpf(-3), 0, 3]
        floats = np.ones((3, columns)) * [[0], [0], [1]]
        assert set(interp.fit(x, floats, 0).coef[0]) == {mpmath.mpf(1) / 3}
        assert set(interp.solve(x, floats, basis="monomial")[1]) == {mpmath.mpf(1) / 6}


@pytest.mark.parametrize("route", ROUTES.values(), ids=ROUTES)
@pytest.mark.parametrize("columns", [4, 32])
def test_easy_and_hard_columns_keep_their_places_and_their_two_parts(route, columns):
    """The nodes are so close that data on a line cancel far more than others do."""
    x = np.array([1, 2, 4]) * 2.0**-70
    rough, line = np.array([3.0, -1, 2]), x / 3
    kinds = [rough + 1j * line, rough * (1 + 2j), line + 1j * rough, 1j * line]
    together, _ = outcome(route, x, np.column_stack(kinds * (columns // 4)))
    for computed, f in zip(together.T[-4:], kinds, strict=True):
        real, imaginary = (outcome(route, x, part)[0] for part in (f.real, f.imag))
        assert relative_error(computed, real + 1j * imaginary) <= 2 * EPS


@pytest.mark.parametrize("zeros", [(0, 0), (3, 0), (1, 2)])
@pytest.mark.parametrize("m", [1, 2, 3, 4])
def test_trailing_zeros_change_only_the_length(zeros, m):
    """Each column ends in its own number of zeros, and the basis has no rule for calculus."""
    c = np.array([[3.0, 2], [1, 7], [4, 1], [1, 8]])
    for column, count in zip(c.T, zeros, strict=True):
        column[4 - count :] = 0
    powers = interp.Basis.from_recurrence(1, 0, 0)
    p = Series(np.vstack((c, [0, 0])), basis=powers)
    polynomial = np.polynomial.polynomial
    assert p.deriv(m).coef == pytest.approx(polynomial.polyder(p.coef, m))
    assert p.integ(m, lbnd=2).coef == pytest.approx(polynomial.polyint(p.coef, m, lbnd=2))
    assert p.convert(basis="monomial").coef.tolist() == p.coef.tolist()


@pytest.mark.parametrize("count", [2, 3, 5])
def test_a_residual_is_not_taken_for_zero_beside_a_column_that_has_none(count):
    x = np.array([Fraction(k, 3) for k in (0, 0, 1, 2, 2, 4, 5, 7, 8)])
    on_polynomial = (x + 1) ** (count - 1)
    tiny = Fraction(1, 10**60)
    f = np.column_stack((on_polynomial, on_polynomial + tiny * x**count, on_polynomial))
    f[1, 2] += tiny
    for computed, column in zip(interp.fit(x, f, count - 1).rss, f.T, strict=True):
        assert relative_error([computed], [exact_fit(x, column, count)[1]]) <= EPS


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_a_fit_is_not_taken_for_zero_if_only_its_highest_term_is_left(degree):
    """Fifth differences annihilate these degrees, and lower differences all but the highest."""
    x, tiny = np.arange(6), Fraction(1, 10**60)
    fifth = np.diff(np.eye(6, dtype=int), 5, axis=0)[0].astype(object)
    lower = np.diff(np.eye(6, dtype=int), degree, axis=0)[0].astype(object)
    f = np.column_stack((fifth, fifth + tiny * lower))
    c = interp.fit(x, f, degree, domain=(-1, 1)).coef
    assert not c[:, 0].any()
    assert relative_error(c[:, 1], exact_fit(x.tolist(), f[:, 1], degree + 1)[0]) <= EPS


def test_weights_that_are_zero_are_recognised_without_mpmath():
    """Each column holds the moments of one node, so every other weight is exactly zero."""
    x = [Fraction(k, 7) for k in range(-5, 7)]
    moments = [[node**k for node in x] for k in range(12)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("interp._solving.ladder.climbing.mpmath_rung", None)
        w = interp.solve(x, moments, basis="monomial", transposed=True)
    assert w.tolist() == np.eye(12).tolist()


def test_a_point_between_the_nodes_of_a_stencil_far_from_the_origin():
    starts = [0, 2**70]
    stencils = [[start + k for k in range(3)] for start in starts]
    points = [start + Fraction(1, 4) for start in starts]
    assert interp.derivative_weights(stencils, points).tolist() == [[-1.25, 1.5, -0.25]] * 2
