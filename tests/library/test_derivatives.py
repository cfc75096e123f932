"""Values and derivatives, against SciPy and against exact answers."""

import math
import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from numpy.polynomial.chebyshev import chebder, chebval
from numpy.testing import assert_allclose
from scipy.interpolate import KroghInterpolator

import interp
from truth import EPS, chebyshev_nodes, relative_error


@pytest.mark.parametrize("basis", ["chebyshev", "laguerre", "jacobi:1:2"])
@pytest.mark.parametrize("seed", range(4))
def test_against_krogh(basis, seed):
    rng = np.random.default_rng(seed)
    x, counts = rng.permutation([2.0, 3.0, 5.0])[: 1 + seed % 3], rng.integers(1, 4, 1 + seed % 3)
    lists = [rng.standard_normal((count, 2)) for count in counts]
    ours = interp.from_derivatives(x, lists, basis=basis, domain="auto")
    theirs, grid = (
        KroghInterpolator(np.repeat(x, counts), np.concatenate(lists)),
        np.linspace(2, 5, 9),
    )
    assert_allclose(ours(grid), theirs(grid), atol=1e-7)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("x", "most"),
    [(chebyshev_nodes(99), 3), (np.linspace(-1, 1, 100), 2), (np.geomspace(0.01, 1, 12), 9)],
)
def test_exact_data_of_a_known_polynomial(x, most):
    stream = random.Random(most)
    x = [Fraction(round(t * 2**20), 2**20) for t in x]
    counts = [stream.randint(1, most) for _ in x]
    c = np.array([Fraction(stream.randint(-9, 9)) for _ in range(sum(counts))])
    slopes = [chebder(c, k) for k in range(most)]
    lists = [[chebval(t, d) for d in slopes[:count]] for t, count in zip(x, counts, strict=True)]
    assert relative_error(interp.from_derivatives(x, lists).coef, c) <= EPS


def test_floats_at_100_chebyshev_nodes_raise_no_alarm():
    x = chebyshev_nodes(99)
    lists = np.column_stack((np.sin(9 * x), 9 * np.cos(9 * x)))
    p = interp.from_derivatives(x, lists)
    assert_allclose(p([0.123, -0.9]), np.sin([1.107, -8.1]), atol=1e-14)
    assert_allclose(p.deriv()(x), lists[:, 1], atol=1e-10)


def test_one_node_gives_taylors_polynomial_and_values_alone_give_solve():
    with mpmath.workdps(40):
        c = interp.from_derivatives([0], [[mpmath.mpf(1)] * 20], basis="monomial").coef
        assert relative_error(c, [Fraction(1, math.factorial(k)) for k in range(20)]) < 1e-40
    x, f = [0, 1, 3], [1j, 2, 5]
    assert interp.from_derivatives(x, f).coef.tolist() == interp.solve(x, f).tolist()
    assert interp.from_derivatives(np.float32([0]), np.float32([[1, 2]])).coef.dtype == np.float32


def test_warnings():
    x = np.linspace(0, 6, 40)
    with pytest.raises(interp.ConditioningWarning, match="amplify"):
        interp.from_derivatives(x, np.column_stack((np.sin(x), np.cos(x))), domain="auto")
    with pytest.raises(interp.ConditioningWarning, match="do not reproduce"):
        interp.from_derivatives(range(2000, 2005), [[k % 2, 0] for k in range(5)])


@pytest.mark.parametrize(
    ("x", "lists", "cause"),
    [
        ([0, 0], [[1], [1]], "repeated"),
        ([0, 1], [[1]], "lengths differ"),
        ([0, 1], [[1], []], r"derivatives\[1\] is empty"),
        ([0, 1], [[1], [1, np.inf]], r"derivatives\[1\]\[1\] is inf"),
        ([0], 3, "a list"),
        ([0], [["a"]], "text"),
    ],
)
def test_bad_input(x, lists, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        interp.from_derivatives(x, lists)


@pytest.mark.parametrize("place", range(12))
def test_a_close_pair_of_nodes_amplifies(place):
    x = chebyshev_nodes(11)
    x = np.append(x, x[place] + 1e-14)
    with pytest.raises(interp.ConditioningWarning, match="amplify"):
        interp.from_derivatives(x, np.exp(x)[:, None])
