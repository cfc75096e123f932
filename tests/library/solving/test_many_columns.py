"""The quick routes for many columns keep DIRECT's bits, the default's accuracy and the warnings."""

from fractions import Fraction

import numpy as np
import pytest

import interp
from hard_problems import BASES, DATA, Problem
from interp._solving.interpolation import routes
from truth import EPS, chebyshev_nodes, exact_lagrange, relative_error

RNG = np.random.default_rng(0)


def by_columns(x, f, **options):
    return np.column_stack([interp.solve(x, column, **options) for column in f.T])


@pytest.mark.parametrize("dtype", ["f8", "f4", "c16", "i8", ">f8"])
@pytest.mark.parametrize("n", [1, 2, 7, 8, 15, 30, 141])
def test_a_plan_keeps_the_bits_of_direct(n, dtype):
    x = chebyshev_nodes(n).astype("f4" if dtype == "f4" else "f8")
    f = RNG.standard_normal((n + 1, 139)) * 9
    f = (f + 1j * f[::-1] if dtype == "c16" else f).astype(dtype)
    f[:, 0], f[:, 1] = 0, -0.0
    expected = by_columns(x, f, method="direct", basis="legendre")
    for values in (f, np.asfortranarray(f)):
        c = interp.factor(x, basis="legendre").solve(values)
        assert c.dtype == expected.dtype
        assert c.tolist() == expected.tolist()
    assert interp.solve(x, f, method="direct", basis="legendre").tolist() == expected.tolist()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::interp.ConditioningWarning")
@pytest.mark.parametrize("seed", range(24))
def test_every_column_is_within_an_ulp(seed):
    problem, rng = Problem.draw(seed, [4, 9, 14, 20]), np.random.default_rng(seed)
    if seed % 2:
        problem = problem._replace(x=chebyshev_nodes(len(problem.x) - 1).tolist(), domain=(-1, 1))
    x = np.array(problem.x)
    columns = [np.array(data(x, rng), float) for data in DATA.values()]
    columns += [columns[4] * 1e-200, columns[6] * 1e40, np.logspace(-30, 0, len(x))]
    c = interp.solve(x, np.column_stack(columns * 4), **problem.options)
    for computed, f in zip(c.T, columns, strict=False):
        assert relative_error(computed, problem._replace(f=f.tolist()).exact()) <= EPS


@pytest.mark.slow
def test_well_posed_columns_need_no_other_route(monkeypatch):
    x = chebyshev_nodes(60)
    f = np.column_stack((x, 0 * x, np.exp(x), np.eye(61), RNG.standard_normal((61, 30))))
    monkeypatch.setattr(routes, "inspect", None)
    c = interp.solve(x, f)
    interp.factor(x).solve(f)
    assert c[:, :2].T.tolist() == [[0, 1] + [0] * 59, [0] * 61]
    for k in (2, 3, 40, 70):
        exact = exact_lagrange(list(map(Fraction, x)), f[:, k].tolist(), BASES["chebyshev"])
        assert relative_error(c[:, k], exact) <= EPS


@pytest.mark.parametrize("method", ["compensated", "direct"])
def test_one_bad_column_is_noticed(method):
    x = chebyshev_nodes(40)
    f = np.ones((41, 70))
    interp.solve(x, f, basis="monomial", method=method)
    f[::2, 69] = -1
    with pytest.raises(interp.ConditioningWarning, match="do not reproduce"):
        interp.solve(x, f, basis="monomial", method=method)
    f[3, 66] = np.nan
    with pytest.raises(ValueError, match=r"f\[3, 66\] is nan"):
        interp.solve(x, f, method=method)
    with pytest.raises(interp.ConditioningWarning, match="amplify"):
        interp.solve(np.linspace(-1, 1, 41), np.ones((41, 70)), method=method)
