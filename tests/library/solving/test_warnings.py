"""A warning is true, and so is each remedy in it."""

import re
import warnings
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy import special

import interp
from hard_problems import NODES, Problem
from interp import ConditioningWarning, Interpolant, Series
from truth import EPS, chebyshev_nodes


def said(call, *arguments, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        call(*arguments, **options)
    assert {(w.category, w.filename) for w in caught} <= {(ConditioningWarning, __file__)}
    return " ".join(str(w.message) for w in caught)


def planned(x, f, **options):
    return interp.factor(x, **options).solve(f)


@pytest.mark.parametrize("entry", [interp.solve, Interpolant, planned])
def test_amplified_rounding(entry):
    x = np.linspace(0, 6, 80)
    assert "amplify" in said(entry, x, np.cos(x), domain=(0, 6))
    assert "amplify" not in said(entry, x, [Fraction(t) for t in x], domain=(0, 6))
    for quiet in (np.linspace(-1, 1, 31), chebyshev_nodes(2000), special.roots_legendre(300)[0]):
        assert said(entry, quiet, np.cos(quiet)) == ""


def test_an_update_that_amplifies_rounding():
    x = chebyshev_nodes(60)
    p = Interpolant(x, np.cos(x))
    assert said(p.remove, x[30]) == ""
    assert "amplify" in said(p.remove, x[50:58])


@pytest.mark.parametrize("family", NODES)
def test_the_amplification_against_the_lebesgue_function(family):
    for n in range(4, 50, 3):
        x = np.sort(NODES[family](n, np.random.default_rng(n)))
        f = 2 + np.cos(3 * x)
        shares = np.linspace(0.02, 0.98, 25)
        offsets = (x[:-1, None] - x) + (np.diff(x) * shares[:, None])[..., None]
        gaps = x[:, None] - x + np.eye(n + 1)
        sizes = abs(offsets.prod(axis=2, keepdims=True) / offsets / gaps.prod(axis=1))
        excess = (sizes @ f).max() / f.max() * EPS**0.5 / 2
        if not 0.8 < excess < 1.25:
            assert ("amplify" in said(interp.solve, x, f)) == (excess > 1), n


@pytest.mark.slow
def test_each_remedy_works():
    offered = 0
    for seed in range(90):
        problem = Problem.draw(seed, range(10, 26))
        x, f = problem.x, problem.f
        text = said(interp.solve, x, f, **problem.options)
        for remedy in text.partition("Remedy: ")[2].split("; or "):
            change = {"domain": (min(x), max(x))} if "set the domain" in remedy else {}
            change |= {"basis": "chebyshev"} if "Chebyshev basis" in remedy else {}
            if change:
                offered += 1
                p = Series(solved(x, f, **problem.options | change), **problem.options | change)
                assert abs(p(x) - np.array(f, float)).max() < 1e-6 * float(max(map(abs, f))), seed
    assert offered > 10


def solved(*arguments, **options):
    with warnings.catch_warnings(action="ignore"):
        return interp.solve(*arguments, **options)


def test_gauss_laguerre_nodes_keep_their_domain():
    x = special.roots_laguerre(40)[0]
    text = said(interp.solve, x, np.sin(x), basis="laguerre")
    assert "do not reproduce" in text
    assert "covers the nodes; or" not in text


def test_a_method_that_fails_is_not_taken_for_the_problem():
    x = np.arange(51.0)
    text = said(planned, x, 3 * x * x + 1, basis="laguerre")
    assert text.startswith("these coefficients")
    assert "Remedy: use solve's default method;" in text
    assert said(interp.solve, x, [3 * k * k + 1 for k in range(51)], basis="laguerre") == ""


@pytest.mark.parametrize("entry", [interp.solve, Interpolant, planned])
def test_a_tiny_noisy_imaginary_part(entry):
    x = np.arange(16) / 16
    noise = 1e-17 * np.random.default_rng(0).standard_normal(16)
    assert "do not reproduce" in said(entry, x, noise)
    assert said(entry, x, 1 + x + 1j * noise) == ""


def test_a_conversion_that_loses_the_values():
    p = Series([0] * 23 + [1], domain=(0, 1))
    assert "cannot hold" in said(p.convert, basis="monomial", domain=(-1, 1))
    assert "cannot hold" in said(Series([1, 1, 1], domain=(0, 1e200)).convert, domain=(-1, 1))
    assert said(p.convert, basis="legendre") + said(p.convert, domain=(0.01, 0.99)) == ""


@pytest.mark.parametrize(
    "call",
    [
        lambda: interp.solve(np.arange(10) * 1e100, np.eye(10)[5] * 2.0**-900),
        lambda: interp.solve([0, 1], [Fraction(1, 10**400), Fraction(2, 10**400)]),
        lambda: interp.solve(np.float32([0, 3]), np.float32([0, 1e-42])),
        lambda: interp.Series([0, 2.0**-1000]).convert(basis="hermite", domain=(-1e-9, 1e-9)),
    ],
)
def test_underflow_is_not_silent(call):
    with pytest.raises(interp.ConditioningWarning, match="underflow"):
        call()


def test_one_float_does_not_put_the_integers_in_doubt():
    values = [0.0, *(k * k for k in range(1, 61))]
    assert interp.Interpolant(range(61), values, domain=(0, 60))(0.5) == pytest.approx(0.25)
    assert interp.solve(range(61), values, domain=(0, 60))[:3].tolist() == [1350, 1800, 450]


def test_the_digits_that_are_named_are_enough():
    x, f = range(2000, 2012), [k % 3 for k in range(12)]
    (digits,) = re.findall(r"with (\d+) digits", said(interp.solve, x, f))
    for change, is_enough in ((0, True), (-4, False)):
        with mpmath.workdps(int(digits) + change):
            assert (said(interp.solve, list(map(mpmath.mpf, x)), f) == "") == is_enough


def test_a_remedy_names_the_ordering_that_it_was_tried_with():
    x = chebyshev_nodes(600)
    text = said(interp.solve, x, np.cos(x), ordering="ascending")
    assert "Remedy: use solve's default method and ordering;" in text


def test_a_domain_that_would_be_shown_rounded_is_named_auto():
    x, f = [Fraction(1, 3) + Fraction(i, 10**22) for i in range(4)], [1, 5, 2, 7]
    assert 'set the domain to "auto"' in said(interp.solve, x, f)
    assert said(interp.solve, x, f, domain="auto") == ""
