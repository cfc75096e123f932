from fractions import Fraction

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad

import interp
from interp import Series
from interp._bases.recurrence import Recurrence
from truth import EPS, SKEWED, chebyshev_nodes, relative_error

COEF = np.random.default_rng(0).standard_normal(13) / np.arange(1, 14) ** 3
POINTS = np.linspace(1.5, 5.5, 300)


@pytest.mark.parametrize(
    "basis", ["chebyshev", "legendre", "hermite", "hermite-e", "laguerre", "monomial"]
)
def test_against_numpy(basis):
    ours = Series(COEF, basis=basis, domain=(2, 5))
    theirs = ours.to_numpy()
    pairs = [
        (ours(POINTS), theirs(POINTS)),
        (ours.deriv(2).coef, theirs.deriv(2).coef),
        (ours.integ().coef, theirs.integ().coef),
        (ours.integ(2, lbnd=3).coef, theirs.integ(2, lbnd=3).coef),
        (ours.integral(), theirs.integ(lbnd=2)(5)),
        (ours.integral(4, 2.5), theirs.integ(lbnd=4)(2.5)),
        (ours.convert(domain=(3, 7)).coef, theirs.convert(domain=(3, 7), window=(-1, 1)).coef),
        (ours.convert(basis="monomial")(POINTS), theirs(POINTS)),
        (ours.norm(), quad(lambda t: theirs(t) ** 2, 2, 5)[0] ** 0.5),
    ]
    for mine, expected in pairs:
        assert_allclose(mine, expected, rtol=0, atol=1e-12 * np.max(np.abs(expected)))


@pytest.mark.slow
def test_own_recurrence_in_mpmath():
    with mpmath.workdps(40):
        basis = interp.Basis.from_recurrence(*SKEWED)
        p, t = Series(list(map(mpmath.mpf, COEF[:6])), basis=basis, domain=(0, 3)), mpmath.mpf(0.7)
        assert abs(p.deriv()(t) - mpmath.diff(p, t)) < 1e-35
        assert abs(p.integ(lbnd=2)(t) - mpmath.quad(p, [2, t])) < 1e-35
        assert abs(p.integral() - mpmath.quad(p, [0, 3])) < 1e-35
        assert abs(p.norm() ** 2 - mpmath.quad(lambda s: p(s) ** 2, [0, 3])) < 1e-35


def test_complex_columns():
    x = chebyshev_nodes(20)
    p = interp.Interpolant(x, np.column_stack((np.exp(1j * x), x)))
    assert p(np.zeros((4, 3))).shape == (4, 3, 2)
    assert_allclose(p.deriv()(0.5), [1j * np.exp(0.5j), 1])
    assert_allclose(p.integral(), [2 * np.sin(1), 0], atol=1e-15)
    assert_allclose(p.norm(), np.sqrt([2, 2 / 3]))


def test_high_degree():
    x = chebyshev_nodes(1500)
    p = interp.Interpolant(x, np.sin(300 * x) + 1)
    assert_allclose(p.integ(lbnd=0)(0.3), (1 - np.cos(90)) / 300 + 0.3, atol=1e-13)
    assert_allclose(p.deriv()(0.3), 300 * np.cos(90), atol=1e-9)
    assert_allclose(p.norm() ** 2, 3 - np.sin(600) / 600, atol=1e-12)


def test_constants_and_empty_intervals():
    constant = Series([3])
    assert (constant(7), constant.deriv(2).coef.tolist()) == (3, [0])
    assert (constant.integral(0, 2), constant.integral(1, 1), constant.norm(0, 4)) == (6, 0, 6)
    assert constant([]).shape == (0,)


def test_no_numpy_class():
    with pytest.raises(ValueError, match="NumPy has no class"):
        Series(COEF, basis="chebyshev2").to_numpy()


@pytest.mark.parametrize(
    "name",
    [
        *(name for name in interp.Basis.names() if ":" not in name),
        *(
            "gegenbauer:-0.25",
            "gegenbauer:0.5",
            "jacobi:-0.5:-0.5",
            "jacobi:0.5:-0.5",
            "jacobi:3:1/3",
        ),
    ],
)
def test_calculus_in_linear_time_agrees_with_the_general_route(name):
    general = interp.Basis._of(Recurrence(interp.Basis(name)._recurrence.step))
    with mpmath.workdps(60):
        for count in (1, 2, 3, 12):
            c = [mpmath.mpf(k * k - 7) for k in range(count)]
            ours, theirs = (interp.Series(c, basis=b, domain=(1, 4)) for b in (name, general))
            for call in (lambda s: s.deriv(), lambda s: s.deriv(2), lambda s: s.integ(2, lbnd=2)):
                assert mpmath.norm(call(ours).coef - call(theirs).coef) < 1e-45


GEGENBAUER = (
    lambda k: Fraction(k + 1, 2 * (k + 8)),
    0,
    lambda k: Fraction(k + 15, 2 * (k + 8)),
)


@pytest.mark.slow
def test_calculus_in_an_own_basis_whose_recurrence_is_unstable():
    c = np.random.default_rng(0).standard_normal(2001)
    own = Series(c, basis=interp.Basis.from_recurrence(*GEGENBAUER), domain=(0, 3))
    with mpmath.workdps(40):
        named = Series(list(map(mpmath.mpf, c)), basis="gegenbauer:8", domain=(0, 3))
        for call in (lambda s: s.deriv(2), lambda s: s.integ(lbnd=1)):
            assert relative_error(call(own).coef, call(named).coef) <= EPS


def test_calculus_warns_when_it_runs_out_of_time():
    nearly = Series(
        np.ones(221), basis=interp.Basis.from_recurrence(1, 0, lambda k: k + (k == 219))
    )
    with pytest.raises(interp.ConditioningWarning, match="not reached"), interp.time_limit(0):
        nearly.deriv()


def test_a_constant_that_cancels_in_a_named_basis():
    # He_2k(0) = ±(2k − 1)!!, so the two terms at 0 are near ±7e19, and cancel.
    c = np.zeros(40)
    c[[37, 39]] = 1 / 3, 40 / 38 / 39 / 3
    exact = np.polynomial.hermite_e.hermeint([Fraction(v) for v in c])
    assert relative_error(Series(c, basis="hermite-e").integ().coef, exact) <= EPS


def test_calculus_does_not_underflow_in_silence():
    for call in (
        Series([1e-300] * 2, domain=(0, 1e100)).deriv,
        Series(np.float32([1e-30]), domain=(0, 1e-20)).integ,
    ):
        with pytest.raises(interp.ConditioningWarning, match="underflow"):
            call()


def test_calculus_on_zeros_and_constants_in_an_own_basis():
    p = Series([[0, 5, 1j], [0, 0, 2], [0, 0, 0]], basis=interp.Basis.from_recurrence(1, 0, 0))
    assert p.deriv().coef.tolist() == [[0, 0, 2], [0, 0, 0]]
    assert p.deriv(3).coef.tolist() == [[0, 0, 0]]
    assert p.deriv(0).coef.tolist() == p.integ(0).coef.tolist() == p.coef.tolist()
    assert p.integ(lbnd=1).coef.tolist() == [[0, -5, -1 - 1j], [0, 5, 1j], [0, 0, 1], [0, 0, 0]]


def test_float32_is_worked_in_float64_and_rounded_once():
    x = (3 + chebyshev_nodes(1000)).astype("f")
    c = np.random.default_rng(0).standard_normal(1001).astype("f")
    narrow, wide = Series(c, domain=(2, 4.001)), Series(c.astype(float), domain=(2, 4.001))
    for call in (lambda p: p(x), lambda p: p.deriv(2).coef, lambda p: p.integ(lbnd=2.1).coef):
        assert call(narrow).dtype == np.float32
        assert call(narrow).tolist() == call(wide).astype("f").tolist()
    with pytest.raises(interp.BreakdownError):
        Series(np.float32([0, 1e38]))(10)


def test_values_of_any_shape():
    x, field = chebyshev_nodes(4), np.arange(6.0).reshape(2, 3)
    p = interp.Interpolant(x[1:], np.multiply.outer(x[1:], field))
    p.add(x[0], x[0] * field)
    assert p.coef.shape == p.values.shape == p.convert(basis="hermite").coef.shape == (5, 2, 3)
    assert_allclose(p([[0.5], [2]]), np.multiply.outer([[0.5], [2]], field))
    assert_allclose([p.deriv()(0.3), p.integral(0, 2) / 2, p.norm(0, 3) / 3], [field] * 3)
    assert_allclose(interp.fit(x, np.multiply.outer(x, field), 1)(2), 2 * field)


HERMITE = interp.Basis.from_recurrence(0.5, 0, lambda k: k)


def test_trailing_zeros_raise_no_alarm():
    short, long = (interp.Series([1, 2, 3] + [0] * count) for count in (0, 298))
    assert (long.integral(0, 10), long.norm(0, 10)) == (short.integral(0, 10), short.norm(0, 10))
    assert long.convert(domain=(0, 10)).coef.tolist() == [233, 310, 75] + [0] * 298
    own = interp.Basis.from_recurrence(1, lambda k: -k - 1, lambda k: k)  # Charlier's
    for basis in (HERMITE, own):
        short, long = (interp.Series([1, 2, 3] + [0] * count, basis=basis) for count in (0, 500))
        assert long.integ(2).coef.tolist() == short.integ(2).coef.tolist() + [0] * 500
        assert long.deriv(3).coef.tolist() == [0] * 500


def test_a_derivative_whose_recurrence_cancels_exactly():
    assert interp.Series([1] * 301, basis=HERMITE).deriv().coef.tolist() == list(range(2, 601, 2))


@pytest.mark.parametrize(
    ("beta", "gamma"),
    [([0] * 4, [0, 1, 2, 3]), ([0, 0, 1, 0], [0, 1, 2, 3]), ([0] * 4, [0, 1, 3, 3])],
)
def test_a_recurrence_that_is_hermites_or_nearly(beta, gamma):
    p = interp.Series([1, 2, 3, 4], basis=interp.Basis.from_recurrence(1, beta, gamma))
    expected = p.convert(basis="monomial").deriv().coef
    assert p.deriv().convert(basis="monomial").coef.tolist() == expected.tolist()
