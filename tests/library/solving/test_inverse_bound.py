"""The quick route for many columns vouches only for those that are within an ulp."""

from fractions import Fraction

import numpy as np
import pytest

import interp
from interp._solving.least_squares.projection import LeastSquares
from truth import EPS, relative_error


@pytest.mark.parametrize("exponent", range(20, 42, 3))
def test_a_small_value_that_decides_a_coefficient(exponent):
    """The basis is 1, x, x²/α, so c_2 = −α·f(0), which the products may lose beside f(±1).

    The inverse has no tail here: all of the bound comes from the grid on which f is split.
    """
    alpha, small = 2**exponent, 2.0 ** -np.arange(60, 100)
    f = np.array([np.full(40, -1.0), small, np.ones(40)])
    c = interp.solve([-1, 0, 1], f, basis=interp.Basis.from_recurrence([1, alpha, 1, 1], 0, 0))
    for computed, value in zip(c.T, map(Fraction, small), strict=True):
        assert relative_error(computed, [value, 1, -alpha * value]) <= EPS


def test_an_error_of_the_pseudo_inverse_that_its_drift_does_not_show(monkeypatch):
    """A projection may be off by its `lost`. Here it is, and the columns' means magnify that."""
    lost, project, spoiled = 2.0**-62, LeastSquares._project, []

    def with_hidden_error(problem, rung, with_residuals):
        found = project(problem, rung, with_residuals)
        if not np.array_equal(problem.f, np.eye(2)):
            return found
        high, low, _ = found.d.parts
        low[0] += lost * high[0]
        spoiled.append(rung)
        return found._replace(lost=lost)

    monkeypatch.setattr(LeastSquares, "_project", with_hidden_error)
    means = 2.0 ** -np.arange(1, 41)
    f = np.array([np.ones(40), 2 * means - 1])
    (c,) = interp.fit([-1, 1], f, 0).coef
    assert spoiled
    np.testing.assert_allclose(c, means, rtol=EPS)
