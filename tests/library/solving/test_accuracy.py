"""The default method, the updates and the conversions answer for their error."""

from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pandas as pd
import pytest

import interp
from hard_problems import BASES, Problem, solve_error, update_error
from interp import ConditioningWarning, Interpolant, Series
from interp._numbers.rungs import FOUR_WORDS, TWO_WORDS
from interp._solving.nodes import Nodes
from truth import EPS, basis_row, chebyshev_nodes, exact_lagrange, exact_solve, relative_error

pytestmark = pytest.mark.filterwarnings("ignore::interp.ConditioningWarning")
T = 17 * 10**17


@pytest.fixture
def rungs(monkeypatch):
    tried, track = [], Nodes.tracked
    monkeypatch.setattr(Nodes, "tracked", lambda *a: tried.append(a[-1]) or track(*a))
    return tried


def test_the_two_exact_routes_agree():
    x, f = [Fraction(k * k, 50) for k in range(9)], [3, 1, 4, 1, 5, 9, 2, 6, 5]
    own = BASES["own"]
    assert relative_error(exact_lagrange(x, f, own), exact_solve(x, f, own)) < 1e-110


@pytest.mark.slow
@pytest.mark.parametrize("batch", range(4))
def test_err_is_at_most_one(batch):
    for seed in range(30 * batch, 30 * batch + 30):
        assert (solve_error(Problem.draw(seed, range(4, 40))) or 0) <= 1, seed


@pytest.mark.slow
@pytest.mark.parametrize("batch", range(2))
def test_updates_keep_their_bound(batch):
    for seed in range(12 * batch, 12 * batch + 12):
        assert update_error(Problem.draw(seed, range(5, 22)), seed, 20) <= 1, seed


@pytest.mark.parametrize(
    "x", [np.linspace(-1, 1, 131), np.geomspace(1e-3, 1, 26), np.geomspace(1e-2, 1, 201)]
)
def test_a_line_is_a_line(x):
    assert interp.solve(x, x).tolist() == [0, 1] + [0] * (len(x) - 2)


def test_noise_in_high_coefficients_does_not_swamp_the_values():
    x = 20 * chebyshev_nodes(60)
    assert Interpolant(x, x, basis="hermite")(19.5) == 19.5


@pytest.mark.parametrize("scale", [1e-305, 1e300])
def test_values_at_the_ends_of_the_range(scale):
    x = np.linspace(0, 1, 25)
    f = scale * x * x
    assert relative_error(interp.solve(x, f), exact_lagrange(x, f)) <= EPS


@pytest.mark.parametrize(("count", "digits"), [(20, 40), (70, 25), (70, 60)])
def test_mpmath_numbers_climb_too(count, digits):
    x = np.arange(count) / 64
    with mpmath.workdps(digits):
        f = [mpmath.mpf(t) ** 2 for t in x]
        c = interp.solve(x, f)
        assert type(c[0]) is mpmath.mpf
        assert relative_error(c, [0.5, 0, 0.5] + [0] * (count - 3)) <= mpmath.eps


@pytest.mark.parametrize("n", [5, 200, 3000])
@pytest.mark.parametrize("basis", ["chebyshev", "legendre"])
def test_well_posed_problems_stay_on_the_first_rung(rungs, n, basis):
    x = 5 + 3 * chebyshev_nodes(n)
    f = np.column_stack((x, 0 * x, 0 * x + 1, np.sin(x), (-1.0) ** np.arange(n + 1)))
    interp.solve(x, f, basis=basis, domain=(2, 8))
    assert rungs == [TWO_WORDS]


def test_past_its_time_the_ladder_says_so(rungs):
    x = np.linspace(-1, 1, 601)
    with pytest.warns(ConditioningWarning, match="accuracy was not reached"):
        interp.solve(x, x)
    assert rungs == [TWO_WORDS, FOUR_WORDS]


def test_filling_a_gap():
    x = np.delete(np.arange(71.0), 29)
    p = Interpolant(x, x**2, domain=(0, 70))
    p.add(29, 841)
    assert abs(p(0.5) - 0.25) < 1e-12


@pytest.mark.slow
@pytest.mark.parametrize("old", BASES)
@pytest.mark.parametrize("new", ["chebyshev", "hermite", "own"])
def test_conversions_against_fractions(old, new):
    old_form, new_form = (
        Problem(b, "", [], [], d).options for b, d in ((old, (0, 1)), (new, (0.1, 3)))
    )
    # The interpolant of the old form's exact values, at integers in the new form's variable.
    t = range(-20, 21)
    x = [(Fraction(0.1) * (1 - s) + 3 * (1 + s)) / 2 for s in t]
    exact_terms = [lambda k, term=term: Fraction(term(k)) for term in BASES[old]]
    f = [sum(basis_row(2 * point - 1, 41, exact_terms)) for point in x]
    converted = Series(np.ones(41), **old_form).convert(**new_form)
    assert relative_error(converted.coef, exact_lagrange(t, f, BASES[new])) <= EPS


def test_converting_to_the_same_form_changes_nothing():
    p = Series(np.ones(61), basis="hermite")
    twin = interp.Basis.from_recurrence(*BASES["hermite"])
    assert p.convert().coef.tolist() == p.convert(basis=twin).coef.tolist() == [1] * 61


def test_integers_that_floats_would_round():
    x = range(1, 17)
    for f in ([k**15 + 1 for k in x], np.array(x) ** 15 + 1, [2.0, *(k**15 + 1 for k in x[1:])]):
        assert interp.solve(x, f, basis="monomial").tolist() == [1] + [0] * 14 + [1]
    table = pd.DataFrame({"a": np.array(x) ** 15 + 1, "b": 0.5})
    assert interp.solve(x, table, basis="monomial")[0].tolist() == [1, 0.5]


@pytest.mark.parametrize("kind", [Fraction, Decimal])
def test_fractions_and_decimals(kind):
    x = [kind(k) / 10 for k in range(40)]
    c = interp.solve(x, [t * t for t in x], basis="monomial")
    assert (c.dtype, c.tolist()) == (np.float64, [0, 0, 1] + [0] * 37)


@pytest.mark.parametrize("wrap", [list, np.array])
def test_nanosecond_times(wrap):
    p = Interpolant(wrap([T, T + 3000]), [0, 3], domain=(T, T + 3000))
    assert (p(T + 1100), p(wrap([T + 1100])).tolist()) == (1.1, [1.1])
    p.add(T + 100, Fraction(1, 10))
    assert (p.coef.tolist(), p.nodes.dtype) == ([1.5, 1.5, 0], np.float64)
    assert (p.integral(T + 1, T + 3), p.integ(lbnd=T + 1)(T + 1)) == pytest.approx(
        (0.004, 0), abs=1e-12
    )
    assert Series(p.coef, domain=p.domain)(T + 1100) == 1.1
    assert p.to_numpy().coef.tolist() == [1.536, 1.536, 0]  # its domain ends at T + 3072
    with pytest.raises(ValueError, match=f"{T + 101} is not a node; the nearest is {T + 100}"):
        p.remove(T + 101)
    p.remove(T + 100)
    assert len(p) == 2
    for method in interp.METHODS:
        c = interp.solve(wrap([T, T + 100]), [1, 3], domain=(T, T + 100), method=method)
        assert c.tolist() == [2, 1]


def test_a_node_can_be_named_as_it_is_shown():
    p = Interpolant([0, Fraction(1, 3), 0.1], [1, 2, 3])
    with pytest.raises(ValueError, match="not a node"):
        p.remove(Fraction(1, 10))
    p.remove(p.nodes[1])
    assert p.nodes.tolist() == [0, 0.1]


def test_an_exact_domain_in_mpmath():
    with mpmath.workdps(40):
        one = Series([mpmath.mpf(1), 1], domain=(0, Fraction(1, 3)))
        results = one.integral() * 3, one.deriv()(0) / 6, one(Fraction(1, 6)), one.norm() * 1.5
        assert max(abs(result - 1) for result in results) < 1e-39


@pytest.mark.parametrize("middle", [0, 0.3])
def test_terms_that_vanish_at_both_ends(middle):
    top = pytest.approx(1 / (middle**2 - 1), 1e-15)
    assert interp.solve([-1, middle, 1], [0, 1, 0], basis="hermite-e").tolist() == [0, 0, top]
    p = interp.Interpolant([-1, 1], [0, 0], basis="hermite-e")
    p.add(middle, 1)
    assert p.coef.tolist() == [0, 0, top]
    converted = interp.Series([-1, 0, 1], basis="monomial").convert(basis="hermite-e")
    assert converted.coef.tolist() == [0, 0, 1]


def test_newtons_basis_on_its_own_nodes():
    x = [-1, 1, Fraction(1, 3), Fraction(-1, 7)]
    newton = interp.Basis.from_recurrence(1, [-t for t in x], 0)
    assert interp.solve(x, [0, 0, 8, 0], basis=newton).tolist() == [0, 0, -9, -18.9]


def test_zero_data_on_nodes_that_two_words_cannot_tell_apart():
    assert interp.solve([0, 1e-40, 1], [0, 0, 0], domain=(-0.3, 1.4)).tolist() == [0, 0, 0]


def test_an_update_that_overflows_float32_changes_nothing():
    p = interp.Interpolant(np.float32([0, 1]), np.float32([1e37, 1e37]))
    with pytest.raises(interp.BreakdownError):
        p.add(np.float32(0.01), np.float32(0))
    assert len(p) == 2


def test_a_fractional_domain_is_shown_as_floats_and_taken_back_exactly():
    series = interp.Series([0, 1], domain=(1, 1 + Fraction(1, 3 * 10**15)))
    assert np.isfinite(series.domain).all()
    assert interp.Series([0, 1], domain=series.domain)(1 + Fraction(1, 6 * 10**15)) == 0
