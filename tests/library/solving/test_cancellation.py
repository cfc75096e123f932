"""Data that are built to cancel: the drift must show the loss, and the result be rounded well."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from numpy.polynomial import chebyshev, laguerre, legendre

import interp
from interp._algorithms.vectors import dot
from interp._numbers.rationals import to_fraction
from interp._numbers.rungs import FOUR_WORDS, TWO_WORDS, mpmath_rung
from truth import CHEBYSHEV, EPS, basis_row, exact_linear

pytestmark = pytest.mark.filterwarnings("ignore::interp.ConditioningWarning")

MONOMIAL = (lambda k: 1, lambda k: 0, lambda k: 0)
LAGUERRE = (lambda k: -k - 1, lambda k: -2 * k - 1, lambda k: -k)
LEGENDRE = (lambda k: Fraction(k + 1, 2 * k + 1), lambda k: 0, lambda k: Fraction(k, 2 * k + 1))
BASES = {
    "chebyshev": (CHEBYSHEV, chebyshev.chebvander),
    "laguerre": (LAGUERRE, laguerre.lagvander),
    "legendre": (LEGENDRE, legendre.legvander),
    "monomial": (MONOMIAL, np.polynomial.polynomial.polyvander),
}
RUNGS = {"two": TWO_WORDS, "four": FOUR_WORDS, "mpmath": mpmath_rung(256)}

fractions = np.frompyfunc(lambda v: to_fraction(v, "v"), 1, 1)


@pytest.fixture(params=["as installed", "in NumPy"])
def _either_form(request):
    if request.param == "as installed":
        yield
    else:
        with interp.interpreted():
            yield


def assert_each_is_close(computed, truth, eps=EPS):
    for value, exact in zip(fractions(computed), truth, strict=True):
        assert abs(value - exact) <= Fraction(eps) * abs(exact)


def exact_weights(x, moments, recurrence):
    rows = [basis_row(node, len(x), recurrence) for node in fractions(x)]
    return exact_linear(list(zip(*rows, strict=True)), fractions(moments))


def integral_of_lagrange_polynomial(x, j):
    """The quadrature weight of node j on [x_0, x_n], in integers and fractions."""
    scale = max(Fraction(node).denominator for node in x)
    nodes = [int(Fraction(node) * scale) for node in x]
    others = nodes[:j] + nodes[j + 1 :]
    powers = [1]
    for root in others:
        powers = [up - root * same for up, same in zip([0, *powers], [*powers, 0], strict=True)]
    integral = sum(
        Fraction(c * (nodes[-1] ** k - nodes[0] ** k), k) for k, c in enumerate(powers, start=1)
    )
    return integral / math.prod(nodes[j] - root for root in others) / scale


@pytest.mark.parametrize(("x", "j"), [(np.logspace(-2, 0, 44), 40), (np.linspace(0, 1, 143), 2)])
def test_a_weight_that_is_left_by_deep_cancellation(x, j):
    assert interp.integral_weights(x)[j] == float(integral_of_lagrange_polynomial(x, j))


def test_the_first_of_four_words_is_the_nearest_float():
    rng = np.random.default_rng(0)
    numbers = FOUR_WORDS.track(rng.uniform(1, 2, 200))
    # The second word cancels the first but for its last bit, and the third cancels most of that.
    numbers.parts[1] = EPS - numbers.first
    numbers.parts[2] = -EPS * (1 - 2.0 ** -rng.integers(1, 40, 200) * rng.uniform(0.5, 1, 200))
    numbers.parts[3] = EPS * 2.0 ** -rng.integers(1, 60, 200) * rng.uniform(-1, 1, 200)
    truth = fractions(numbers.parts[:-1]).sum(axis=0)
    normalised = numbers.normalised()
    assert (fractions(normalised.parts[:-1]).sum(axis=0) == truth).all()
    assert normalised.first.tolist() == list(map(float, truth))


@pytest.mark.usefixtures("_either_form")
@pytest.mark.parametrize("basis", BASES)
@pytest.mark.parametrize("count", [2, 3, 4, 10])
def test_the_rounded_moments_of_one_node(basis, count):
    """All weights but one are the effect of rounding the moments."""
    recurrence, vandermonde = BASES[basis]
    x = 0.1 * np.arange(1, count + 1)
    for moments in vandermonde(x, count - 1):
        weights = interp.solve(x, moments, basis=basis, transposed=True)
        assert_each_is_close(weights, exact_weights(x, moments, recurrence))


@pytest.mark.parametrize("digits", [30, 50, 100])
@pytest.mark.parametrize("node", range(4))
def test_the_rounded_moments_of_one_node_in_mpmath(digits, node):
    with mpmath.workdps(digits):
        x = np.array([mpmath.mpf(k) / 7 for k in range(1, 5)])
        moments = np.array([x[node] ** k for k in range(4)])
        weights = interp.solve(x, moments, basis="monomial", transposed=True)
        assert_each_is_close(weights, exact_weights(x, moments, MONOMIAL), float(mpmath.eps))


@pytest.mark.parametrize("digits", [50, 100])
def test_a_tangent_that_almost_passes_through_the_origin(digits):
    with mpmath.workdps(digits):
        x, slope = mpmath.mpf(10) ** digits / 7, mpmath.mpf(1) / 3
        line = interp.from_derivatives([x], [[x * slope, slope]], basis="monomial")
        exact_x, exact_value, exact_slope = fractions([x, x * slope, slope])
        truth = [exact_value - exact_x * exact_slope, exact_slope]
        error = abs(fractions(line.coef) - truth).max()
        assert error <= Fraction(float(mpmath.eps)) * max(map(abs, truth))


@pytest.mark.usefixtures("_either_form")
@pytest.mark.parametrize("gap", [1, 256, 512, 1024, 4096])
@pytest.mark.parametrize("first", [0, 512, 515])
def test_a_mean_of_values_that_cancel_at_any_distance(first, gap):
    count = first + 3 * gap
    f = np.zeros(count)
    f[first::gap] = 0.7, 1e-22, -0.7
    mean = interp.fit(np.arange(count), f, 0, weights=np.full(count, 1 / 0.3))
    assert_each_is_close(mean.coef, [Fraction(1e-22) / count])


@pytest.mark.parametrize("rung", RUNGS.values(), ids=RUNGS)
def test_the_noise_has_no_period(rung):
    noise = rung.track(np.ones(5000)).roundoff()
    assert len(set(noise)) == len(noise)


@pytest.mark.parametrize("rung", RUNGS.values(), ids=RUNGS)
def test_a_dot_product_shows_what_one_running_sum_has_lost(rung):
    a = np.zeros(2048)
    a[512::512] = 0.7, 1e-100, -0.7
    thirds = rung.track(np.full(2048, Fraction(1, 3))).rounded()
    assert abs(dot(rung.track(a), thirds).drift) > rung.power(-rung.bits - 10)


def graded_nodes(count):
    """Powers of ten between 1e-20 and 1e8."""
    return 10.0 ** (-3 * np.arange(count) % 29) * 1e-20


@pytest.mark.usefixtures("_either_form")
@pytest.mark.parametrize("basis", BASES)
@pytest.mark.parametrize("is_rounded", [False, True])
def test_the_moments_of_one_graded_node(basis, is_rounded):
    """Drifts of large intermediate results agree in every bit, and cancel in the small weights."""
    recurrence, _ = BASES[basis]
    x = graded_nodes(9)
    moments = np.array(basis_row(Fraction(x[4]), len(x), recurrence))
    if is_rounded:
        moments = moments.astype(float)
    weights = interp.solve(x, moments, basis=basis, transposed=True)
    assert_each_is_close(weights, exact_weights(x, moments, recurrence))


def test_interpolation_weights_on_graded_nodes_in_mpmath():
    x = fractions(graded_nodes(12))
    truth = [math.prod((Fraction(0.3) - b) / (a - b) for b in x if b != a) for a in x]
    with mpmath.workdps(50):
        weights = interp.derivative_weights([mpmath.mpf(float(node)) for node in x], 0.3, m=0)
        assert_each_is_close(weights, truth, to_fraction(+mpmath.eps, "eps"))
