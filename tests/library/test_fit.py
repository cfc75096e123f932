"""`fit` and `from_numpy` against NumPy. `solving/test_least_squares.py` has the exact truth."""

import numpy as np
import pytest
from numpy.polynomial import Chebyshev, Hermite, HermiteE, Laguerre, Legendre, Polynomial
from numpy.testing import assert_allclose

import interp
from interp._solving.least_squares.projection import LeastSquares

CLASSES = [Chebyshev, Legendre, Hermite, HermiteE, Laguerre, Polynomial]
NAMES = ["chebyshev", "legendre", "hermite", "hermite-e", "laguerre", "monomial"]
RNG = np.random.default_rng(0)
X, F, W = RNG.integers(3, 20, 40), RNG.standard_normal(40), RNG.uniform(0, 2, 40)


@pytest.mark.parametrize(("kind", "name"), list(zip(CLASSES, NAMES, strict=True)))
def test_against_numpy(kind, name):
    for f, w in ((F, None), (F + 1j * W, W)):
        ours, theirs = (
            interp.fit(X, f, 4, basis=name, weights=w),
            kind.fit(X, f, 4, w=w, window=(-1, 1)),
        )
        assert ours.domain == (X.min(), X.max())
        assert_allclose(ours.coef, theirs.coef, rtol=1e-9)


def test_columns_scales_types_and_zero_weights():
    expected = interp.fit(X, F, 3).coef
    both = interp.fit(X + 2**60, np.column_stack((F * 1e300, F * 1e-300)), 3, weights=[1e-200] * 40)
    assert_allclose(both.coef / [1e300, 1e-300], np.column_stack([expected] * 2), 1e-12)
    assert interp.fit(np.float32(X), np.float32(F), 3).coef.dtype == np.float32
    assert interp.fit([0, 1, 2], [1, 3, 1e9], 1, weights=[1, 1, 0])(0.5) == pytest.approx(2)
    assert interp.fit([5, 5], [1, 3], 0)(7) == pytest.approx(2)


@pytest.mark.parametrize(
    ("x", "degree", "options"),
    [
        ([0, 1, 1, 0], 2, {}),
        ([0, 1, 2], 2, {"weights": [1, 0, 1]}),
        ([3] * 50 + [4], 5, {"basis": "monomial", "domain": None}),
    ],
)
def test_rank_deficiency_warns(x, degree, options):
    with pytest.warns(interp.ConditioningWarning, match="rank-deficient"):
        p = interp.fit(x, x, degree, **options)
    assert (len(p.coef), p(x[0]), p(x[-1]), p.rss) == (degree + 1, x[0], x[-1], 0)
    assert p.dof == np.count_nonzero(options.get("weights", np.ones(len(x)))) - 2
    with pytest.raises(ValueError, match="rank-deficient"):
        p.covariance(absolute_sigma=True)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"degree": -1}, "negative"),
        ({"degree": 1.0}, "integer"),
        ({"degree": 10**9}, "limit"),
        ({"f": [1, np.nan]}, r"f\[1\] is nan"),
        ({"weights": [1]}, "2 weights"),
        ({"weights": [1, -1]}, "negative"),
        ({"weights": [0, 0]}, "all zero"),
        ({"domain": "span"}, "auto"),
    ],
)
def test_bad_input(change, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        interp.fit(**{"x": [0, 1], "f": [1, 2], "degree": 1} | change)


@pytest.mark.parametrize("kind", CLASSES)
@pytest.mark.parametrize(
    "frame", [{}, {"domain": (2, 7)}, {"domain": (7, 2)}, {"domain": (0.1, 3), "window": (5, -0.7)}]
)
def test_from_numpy(kind, frame):
    theirs, x = kind([1, -2, 0.5j, 3, 0.25], **frame), np.linspace(0, 5, 7)
    ours = interp.Series.from_numpy(theirs)
    for a, b in ((ours, theirs), (ours.deriv(), theirs.deriv()), (ours.to_numpy(), theirs)):
        assert_allclose(a(x), b(x), rtol=1e-11)


def test_from_numpy_refuses_the_rest():
    with pytest.raises(TypeError, match="poly1d"):
        interp.Series.from_numpy(np.poly1d([1, 2]))


@pytest.mark.parametrize(
    ("origin", "step"), [(2**60 + 1, 10**8), (-(2**63) + 1, 2**62), (2**70, 3)]
)
def test_large_integers_are_counted_in_steps(origin, step):
    k, f = [0, 1, 2, 3], [1, 4, 2, 8]
    x = [origin + step * each for each in k]
    p, q = interp.fit(x, f, 2), interp.fit(k, f, 2)
    assert p.coef.tolist() == q.coef.tolist()
    assert p.standard_error(x) == pytest.approx(q.standard_error(k), rel=1e-15)
    assert p._problem.x.dtype.hasobject == (origin > 2**63)


def test_only_fit_makes_a_fit():
    assert isinstance(interp.fit([0, 1], [1, 2], 0), interp.Fit)
    with pytest.raises(TypeError, match="needs its data"):
        interp.Fit()


def test_a_float32_fit_that_gives_up_is_as_good_as_numpys():
    x, f = np.float32([np.linspace(-1, 1, 300), np.random.default_rng(0).normal(size=300)])
    with interp.time_limit(0), pytest.warns(interp.ConditioningWarning):
        ours = interp.fit(x, f, 280).coef
    residual = Chebyshev(ours.astype(float))(x.astype(float)) - f
    assert np.linalg.norm(residual) < np.linalg.norm(f)


@pytest.mark.parametrize("unit", [1, 1j])
def test_the_errors_of_a_tiny_column_send_no_other_to_mpmath(monkeypatch, unit):
    x, f = np.arange(20.0), np.random.default_rng(0).normal(size=(20, 6)) * unit
    f[:, 4], scales = x, 2.0 ** np.array([0, -498, 0, 0, 0, 0])
    plain, p, in_mpmath = interp.fit(x, f, 2), interp.fit(x, f * scales, 2), set()
    project = LeastSquares._project

    def spy(self, rung, *more):
        if rung.arithmetic.dtype.hasobject:
            in_mpmath.add(len(self.f) // self.width)
        return project(self, rung, *more)

    monkeypatch.setattr(LeastSquares, "_project", spy)
    assert_allclose(p.rss, plain.rss * scales**2, rtol=1e-15)
    assert_allclose(p.standard_error(3), plain.standard_error(3) * scales, rtol=1e-15)
    assert_allclose(p.covariance()[1, 1], plain.covariance()[1, 1] * scales**2, rtol=1e-15)
    assert 1 <= max(in_mpmath) <= 2  # the tiny column, and perhaps the one that fits exactly


def test_a_standard_error_that_underflows_float32_is_warned_of():
    x = np.float32([0, 1, 2])
    p = interp.fit(x, x, 1, weights=[1e50] * 3)
    with pytest.warns(interp.ConditioningWarning, match="underflow"):
        p.standard_error(1, absolute_sigma=True)
    assert p.standard_error(np.float64([1]), True) == pytest.approx(
        [1e-50 / 3**0.5], abs=0, rel=1e-14
    )
