import pickle
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pandas as pd
import pytest
import scipy.linalg
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial import chebyshev as cheb
from numpy.testing import assert_allclose, assert_array_equal

import interp
from truth import EPS, SKEWED, chebyshev_nodes, exact_solve, relative_error, runge, to_mpf

every_method = pytest.mark.parametrize("method", interp.METHODS)
skewed = interp.Basis.from_recurrence(*SKEWED)
X = [Fraction(k, 16) for k in (-15, 3, 16, -9, -2, 11, 7, -13, 14, -6, 0)]
F = [Fraction(k, 8) for k in (3, -5, 8, 1, 0, -7, 2, 6, -4, 5, -1)]


@every_method
@pytest.mark.parametrize("count", [1, 2, 3, 4, 11])
def test_floats_against_fractions(method, count):
    c = interp.solve(X[:count], F[:count], basis=skewed, method=method)
    assert relative_error(c, exact_solve(X[:count], F[:count], SKEWED)) < 1e-13


@every_method
def test_mpmath_numbers_against_fractions(method):
    with mpmath.workdps(60):
        c = interp.solve(list(map(to_mpf, X)), F, basis=skewed, method=method)
    assert isinstance(c[0], mpmath.mpf)
    assert relative_error(c, exact_solve(X, F, SKEWED)) < 1e-56


@pytest.mark.parametrize("refine", [True, False])
@pytest.mark.parametrize("j", [0, 2, 10])
@pytest.mark.parametrize(("convert", "bound"), [(float, 1e-12), (to_mpf, 1e-55)])
def test_downdate_against_fractions(refine, j, convert, bound):
    with mpmath.workdps(60):
        x, c = list(map(convert, X)), list(map(convert, exact_solve(X, F, SKEWED)))
        eta = interp.node_polynomial(x, basis=skewed)
        lower = interp.downdate(c, eta, x[j], basis=skewed, refine=refine)
    assert (
        relative_error(lower, exact_solve(X[:j] + X[j + 1 :], F[:j] + F[j + 1 :], SKEWED)) < bound
    )


@given(st.dictionaries(st.integers(-64, 64), st.integers(-99, 99), min_size=1, max_size=12))
@pytest.mark.filterwarnings("ignore::interp.ConditioningWarning")
def test_default_is_exact_to_rounding_in_any_basis_and_domain(points):
    x, f = list(points), list(points.values())
    exact = exact_solve([Fraction(2 * node + 3, 137) for node in x], f, SKEWED)
    assert relative_error(interp.solve(x, f, basis=skewed, domain=(-70, 67)), exact) <= EPS


def test_ge_with_every_shape_of_its_blocks():
    for n in range(1, 70):
        x, c = chebyshev_nodes(n), np.random.default_rng(n).standard_normal(n + 1)
        assert_allclose(interp.solve(x, cheb.chebval(x, c), method="ge"), c, rtol=0, atol=1e-12)


@pytest.mark.slow
def test_default_at_degree_1000():
    rng = np.random.default_rng(1)
    x = -np.cos((np.arange(1001) + 0.5 + rng.uniform(-0.3, 0.3, 1001)) * np.pi / 1001)
    f = rng.standard_normal(1001)
    c = interp.solve(x, f)
    # The error is P⁻¹ times the residual. P is well conditioned, and integers give the residual.
    bits = 200

    def fixed(v):
        return np.array([int(Fraction(entry) * 2**bits) for entry in v], object)

    t, residual = fixed(x), fixed(f)
    before, current = t, fixed(np.ones(1001))
    for coefficient in fixed(c):
        residual = residual - (coefficient * current >> bits)
        before, current = current, (2 * t * current >> bits) - before
    error = np.linalg.solve(cheb.chebvander(x, 1000), (residual / 2**bits).astype(float))
    assert np.linalg.norm(error) <= EPS * np.linalg.norm(c)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "n"), [("direct", 5000), ("bph", 20000), ("incr", 20000), ("compensated", 20000)]
)
def test_large_degrees_stay_in_range(method, n):
    x = chebyshev_nodes(n)
    f = runge(x) + 1e-3 * np.random.default_rng(0).standard_normal(n + 1)
    expected = np.fft.rfft(np.concatenate((f[::-1], f[1:-1]))).real / n
    expected[[0, -1]] /= 2
    assert_allclose(interp.solve(x, f, method=method), expected, rtol=0, atol=1e-11)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_degree_20000_takes_little_memory():
    program = (
        "import interp, numpy as np\n"
        "x = np.cos(np.arange(20001) * np.pi / 20000)\n"
        "for method in ('bph', 'incr', 'compensated'): interp.solve(x, x**3, method=method)\n"
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    assert int(subprocess.check_output([sys.executable, "-c", program])) < 400_000


@every_method
@pytest.mark.parametrize("power", [-900, 900])
def test_scaling_the_values_changes_no_digit(method, power):
    x = chebyshev_nodes(150)
    scaled = interp.solve(x, np.ldexp(np.sign(x), power), method=method)
    assert_array_equal(np.ldexp(scaled, -power), interp.solve(x, np.sign(x), method=method))


@pytest.mark.parametrize("seed", range(5))
def test_orderings_are_lapacks(seed):
    x = np.sort(np.random.default_rng(seed).uniform(-1, 1, 14))
    permutation = scipy.linalg.lu(cheb.chebvander(x, 13))[0].argmax(axis=0)
    assert_array_equal(interp.order(x), permutation)
    assert_array_equal(interp.order(x, ordering="lu"), permutation)


def test_result_does_not_depend_on_the_order_of_the_input():
    x = chebyshev_nodes(40)
    shuffled = np.random.default_rng(0).permutation(x)
    assert_array_equal(*(interp.solve(t, runge(t), method="bph") for t in (x, shuffled)))


@pytest.mark.parametrize(
    "wrap",
    [
        list,
        tuple,
        np.array,
        lambda v: np.array(v, np.int8),
        lambda v: np.array(v, ">f8"),
        lambda v: np.repeat(np.array(v, float), 2)[::2],
        lambda v: pd.Series(v, index=[7, 3, 5]),
        lambda v: pd.Series(v, dtype="Int64"),
        lambda v: list(map(Decimal, v)),
    ],
)
def test_containers(wrap):
    c = interp.solve(wrap([-1, 0, 1]), wrap([3, 2, 5]))
    assert c.dtype == np.float64
    assert c.tolist() == [3, 1, 1]


@every_method
def test_complex_columns(method):
    rng = np.random.default_rng(0)
    x, c = chebyshev_nodes(9), rng.standard_normal((10, 19)) + 1j * rng.standard_normal((10, 19))
    f = cheb.chebval(x, c).T
    kept = x.copy(), f.copy()
    assert_allclose(interp.solve(x, f, method=method), c, atol=1e-13)
    assert_array_equal(x, kept[0])
    assert_array_equal(f, kept[1])


def test_complex_mpmath_values():
    with mpmath.workdps(40):
        third = mpmath.mpf(1) / 3
        assert interp.solve([-1, 1], [mpmath.mpc(0, third)] * 2).tolist() == [1j * third, 0]


@every_method
def test_float32_stays_float32(method):
    x = chebyshev_nodes(200).astype(np.float32)
    c = interp.solve(x, runge(x), method=method)
    assert c.dtype == np.float32
    assert_allclose(c, cheb.chebfit(x.astype(float), runge(x).astype(float), 200), atol=2e-6)


@every_method
def test_domain_is_numpys(method):
    x = 5 + 3 * chebyshev_nodes(8)
    expected = np.polynomial.Chebyshev.fit(x, np.log(x), 8, domain=(2, 8)).coef
    assert_allclose(interp.solve(x, np.log(x), method=method, domain=(2, 8)), expected, atol=1e-14)


def test_plan_has_the_bits_of_direct():
    x = 2 + chebyshev_nodes(37)
    f = np.random.default_rng(0).standard_normal((38, 40))
    options = {"basis": "legendre", "domain": (1, 3)}
    expected = interp.solve(x, f, method="direct", **options)
    plan = interp.factor(x, **options)
    x[:] = 0
    assert_array_equal(plan.solve(f), expected)
    assert_array_equal(pickle.loads(pickle.dumps(plan)).solve(f[:, 17]), expected[:, 17])


def test_plan_follows_the_precision_of_the_values():
    plan = interp.factor(np.array(X, np.float32))
    assert relative_error(plan.solve(F), exact_solve(X, F)) < 1e-13
    for digits in (30, 60):
        with mpmath.workdps(digits):
            c = plan.solve(list(map(to_mpf, F)))
        assert relative_error(c, exact_solve(X, F)) < 10.0 ** (3 - digits)
