"""An update is kept if it is as good as a new solve, and only then."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest

import interp
from interp import ConditioningWarning, Interpolant
from interp._solving.interpolation import updates
from truth import EPS, exact_lagrange, relative_error

pytestmark = pytest.mark.filterwarnings("ignore::interp.ConditioningWarning")


def error_after_an_outlier(node, value):
    p = Interpolant([0.3], [1 / 3])
    p.add(node, value)
    p.remove(node)
    return abs(3 * p.coef[0] - 1)


def test_a_drift_that_is_small_by_chance():
    """Found by bisection: at this node the drifts of the two updates agree to six digits."""
    assert max(error_after_an_outlier(-0.81477, -(10.0**k)) for k in range(16, 24)) <= 10 * EPS


def test_each_update_draws_other_noise():
    """If an add and a remove drew the same noise, their drifts could cancel in full."""
    node = -0.4281317993204725
    assert max(error_after_an_outlier(node, -(10.0**k)) for k in range(16, 24)) <= 10 * EPS


@pytest.fixture
def builds(monkeypatch):
    calls, build = [], updates.default
    monkeypatch.setattr(updates, "default", lambda *args: calls.append(1) or build(*args))
    return calls


@pytest.mark.parametrize("domain", [(-1, 1), (-1.1, 1.3)])
@pytest.mark.parametrize("kind", [float, np.float32, mpmath.mpf, lambda v: Fraction(v) / 3])
def test_easy_updates_are_accurate_and_need_no_rebuild(builds, kind, domain):
    with mpmath.workdps(30):
        x = [kind(t) for t in (-1, 0.875, 0.125, -0.5, 0.5)]
        f = [[kind(v), kind(0)] for v in (3, 1, 4, 1, 5)]
        p = Interpolant(x[:4], f[:4], domain=domain)
        p.add(x[4], f[4])
        p.remove(x[0])
        p.remove(x[1])
        assert len(builds) == 1
        fresh = interp.solve(x[2:], f[2:], domain=domain)
        eps = mpmath.eps if kind is mpmath.mpf else np.finfo(fresh.dtype).eps
        assert relative_error(p.coef.ravel(), fresh.ravel()) <= 90 * eps


def test_an_update_after_the_precision_was_raised():
    with mpmath.workdps(20):
        p = Interpolant([mpmath.mpf(0), 1], [1, 2])
        p.add(3, 7)
    with mpmath.workdps(90):
        p.add(7, 1)
        assert relative_error(p.coef, exact_lagrange([0, 1, 3, 7], [1, 2, 7, 1])) < 1e-88


@pytest.mark.parametrize("is_complex", [False, True])
def test_one_float32_column_that_underflows_in_an_update(is_complex):
    f = np.array([[1, 0], [2, 0], [4, 1e-42]], "c8" if is_complex else "f4")
    p = Interpolant(np.float32([-1, 0.7]), f[:2])
    with pytest.warns(ConditioningWarning, match="underflow"):
        p.add(np.float32(0), f[2])


@pytest.mark.parametrize("kind", [float, mpmath.mpf])
@pytest.mark.parametrize("gap", [Fraction(1, 10**20), Fraction(1, 10**80)])
def test_nodes_that_the_rung_can_hardly_tell_apart(kind, gap):
    x = [Fraction(1, 2), -1, Fraction(1, 2) + gap]
    for start in (2, 3):
        p = Interpolant(x[:start], [kind(1), 2, 1][:start])
        p.add(x[start:], [1][start - 2 :])
        assert relative_error(p.coef, exact_lagrange(x, [1, 2, 1])) <= 90 * EPS
        p.remove(x[2])
        assert relative_error(p.coef, exact_lagrange(x[:2], [1, 2])) <= 40 * EPS


@pytest.mark.parametrize("first", [float, Fraction])
def test_one_rounded_value_among_exact_ones_is_remembered(first):
    """The float is there from the start, or comes later; the last value is always exact."""
    p = Interpolant([-1, 0], [1, first(1)])
    if first is Fraction:
        p.add(0.5, 1.0)
    with pytest.warns(ConditioningWarning, match="amplify"):
        p.add(1e-9 + 0.5 * (first is Fraction), 1)


def test_nodes_that_come_near_to_amplifying_need_no_rebuild(builds):
    p = Interpolant([-1, 0, 1], [1.0, 1.0, 1.0])
    p.add(1e-7, 1.0)
    assert (p.coef.tolist(), len(builds)) == ([1, 0, 0, 0], 1)


@pytest.mark.parametrize(
    ("dtype", "value"), [("f8", 1e100), ("f4", 1e-20), ("f4", 1e30), ("c8", 1 + 1e-35j)]
)
def test_values_well_within_their_range_need_no_rebuild(builds, dtype, value):
    f = np.array([value, 2 * value, 4 * value], dtype)
    p = Interpolant(np.float32([-1, 1]), f[:2])
    p.add(np.float32(0), f[2])
    assert (p.coef[1], len(builds)) == (f[0] / 2, 1)


def test_removing_the_last_node():
    p = Interpolant([0.5], [mpmath.mpf(1)])
    p.remove(0.5)
    assert len(p) == p.coef.size == 0


def test_removing_one_of_two_nodes_that_look_equal():
    twin = Fraction(0.41) + Fraction(1, 10**80)
    p = Interpolant([twin, 0.410000001, 0.41], [0, 0, 1], domain=(0.1, 0.7))
    p.remove([0.410000001, twin])
    assert p.coef.tolist() == [1]


def test_a_node_at_the_centre_is_found_again():
    """The mapping cancels there, so its two forms differ in the first word."""
    p = Interpolant([-3, -1.95, -0.9], [0, 0, 0], domain=(-3, -0.9))
    p.remove(-1.95)
    assert p._state.source.points[0].tolist() == [-1, 1]
