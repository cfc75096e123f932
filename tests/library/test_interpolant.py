import contextlib
import copy
import itertools
import pickle
import sys
import warnings
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule
from numpy.polynomial.chebyshev import chebval
from numpy.testing import assert_allclose, assert_array_equal

import interp
from interp import ConditioningWarning, Interpolant
from interp._solving.interpolation import updates
from truth import SKEWED, chebyshev_nodes, exact_solve, lu_solve, relative_error, runge


def residual(p):
    return abs(chebval(p.nodes, p.coef) - p.values).max()


@pytest.fixture
def builds(monkeypatch):
    calls, build = [], updates.default
    monkeypatch.setattr(updates, "default", lambda *args: calls.append(1) or build(*args))
    return calls


@pytest.mark.filterwarnings("ignore::interp.ConditioningWarning")
@pytest.mark.parametrize("function", [runge, np.exp, np.sign])
def test_adding_in_ascending_order(function):
    p = Interpolant()
    for x in chebyshev_nodes(60):
        p.add(x, function(x))
    assert residual(p) < 1e-12


def test_a_sliding_window_warns_and_stays_as_good_as_a_new_solve():
    x = -1 + np.arange(209) / 4
    p = Interpolant(x[:9], np.sin(x[:9]))

    def slide():
        for old, new in zip(x, x[9:], strict=False):
            p.remove(old)
            p.add(new, np.sin(new))

    with pytest.warns(ConditioningWarning, match="set the domain to"):
        slide()
    assert relative_error(p.coef, exact_solve(p.nodes, p.values)) < 1e-15


@pytest.mark.slow
@pytest.mark.parametrize("rough", [False, True])
def test_random_replacements_seldom_rebuild(builds, rough):
    rng = np.random.default_rng(0)

    def point(j):
        x = -np.cos((j + 0.5 + rng.uniform(-0.3, 0.3)) * np.pi / 101)
        return x, rng.standard_normal() if rough else runge(x)

    x, f = np.array([point(j) for j in range(101)]).T
    p, worst = Interpolant(x, f), 0
    for step, j in enumerate(rng.integers(101, size=10_000)):
        p.remove(x[j])
        x[j], value = point(j)
        p.add(x[j], value)
        if step % 10 == 9:
            worst = max(worst, residual(p))
    assert worst < 1e-10
    # An O(n²) rebuild at most once in n updates is O(n) for each.
    assert len(builds) <= 20_000 / 101


def test_updates_in_another_basis_and_domain_need_no_rebuild(builds):
    p = Interpolant(
        [0, 4, 1], [1, 2, 3], basis=interp.Basis.from_recurrence(*SKEWED), domain=(0, 4)
    )
    p.add([3, 2], [-1, 2])
    p.remove(1)
    assert (p.nodes.tolist(), p.values.tolist(), len(builds)) == ([0, 4, 3, 2], [1, 2, -1, 2], 1)
    assert relative_error(p.coef, exact_solve(p.nodes / 2 - 1, p.values, SKEWED)) < 1e-14


def test_removing_an_outlier_leaves_no_trace():
    x = chebyshev_nodes(12)
    p = Interpolant(x, runge(x))
    p.add(0.1, 1e15)
    p.remove(0.1)
    assert residual(p) < 1e-14


def test_numbers_widen_and_plain_ones_do_not():
    p = Interpolant(np.float32([-1, 1]), np.float32([1, 1]))
    p.add(0.1, 0.5)
    assert p.coef.dtype == np.float32
    p.remove(0.1)
    p.add(np.float64(0), 1j)
    assert_allclose(p.coef, [0.5 + 0.5j, 0, 0.5 - 0.5j])
    with mpmath.workdps(40):
        third = mpmath.mpf(1) / 3
        p.add(third, 2)
        p.remove(-1)
        assert abs(p(third) - 2) < 1e-38


def test_columns_batches_and_emptying():
    x = chebyshev_nodes(30)
    p = Interpolant()
    p.add(x[0], [1, x[0]])
    p.add(x[1:], np.column_stack((np.ones(30), x[1:])))
    assert_allclose(p.coef, np.eye(31, 2), atol=1e-15)
    p.remove(x)
    assert (len(p), p.coef.shape) == (0, (0, 2))
    with pytest.raises(ValueError, match="no nodes"):
        p(0)


@pytest.mark.parametrize(
    "duplicate",
    [copy.copy, copy.deepcopy, Interpolant.copy, lambda p: pickle.loads(pickle.dumps(p))],
)
def test_copies_are_equal_and_independent(duplicate):
    p = Interpolant([0, 1, 3], [1, 2j, 0], basis="jacobi:1:2", domain=(0, 3))
    p.add(2, 5)
    q = duplicate(p)
    q.remove(1)
    assert len(p) == 4
    p.remove(1)
    assert_array_equal(q.coef, p.coef)
    assert repr(q) == "<Interpolant: 3 nodes in [0.0, 3.0], basis='jacobi:1:2', domain=(0.0, 3.0)>"


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda p: p.add(1, 7), ValueError, "node 1.0 is repeated"),
        (lambda p: p.add([0.5, 0.5], [1, 2]), ValueError, "node 0.5 is repeated"),
        (lambda p: p.add(0.5, np.nan), ValueError, "not finite"),
        (lambda p: p.add(np.inf, 1), ValueError, "not finite"),
        (lambda p: p.add([0.5, 0.6], [1]), ValueError, "shape"),
        (lambda p: p.add(0.5, [1, 2]), ValueError, "shape"),
        (lambda p: p.add("0.5", 1), TypeError, "not text"),
        (lambda p: p.add([0.5, 0.6], [1, 1]), ValueError, "too short"),
        (lambda p: p.add(1e-300, 1e300), OverflowError, "overflow"),
        (lambda p: p.add(1e-12, 5), ConditioningWarning, "Remedy"),
        (lambda p: p.remove(0.9), ValueError, "0.9 is not a node; the nearest is 1.0"),
        (lambda p: p.remove([0, 0]), ValueError, "in x twice"),
    ],
)
def test_a_failed_call_changes_nothing(call, error, cause):
    basis = interp.Basis.from_recurrence([1, 0.5, 0.5, 0.5], 0, 0.5)
    p = Interpolant([-1, 0, 1], [3, 2, 5], basis=basis)
    before = pickle.dumps(p)
    with pytest.raises(error, match=cause):
        call(p)
    assert pickle.dumps(p) == before


def test_attributes_are_copies():
    p = Interpolant([-1, 1], [1, 3])
    for array in (p.coef, p.nodes, p.values):
        array[:] = 9
    assert (p.coef.tolist(), p.nodes.tolist(), p.values.tolist()) == ([2, 1], [-1, 1], [1, 3])


class AddAndRemove(RuleBasedStateMachine):
    grid = chebyshev_nodes(12).tolist()

    def __init__(self):
        super().__init__()
        self.p, self.points = Interpolant(), {}

    @rule(x=st.sampled_from(grid), f=st.integers(-1000, 1000))
    def add(self, x, f):
        if x in self.points:
            with pytest.raises(ValueError, match="repeated"):
                self.p.add(x, f)
        else:
            with warnings.catch_warnings(action="ignore", category=ConditioningWarning):
                self.p.add(x, f / 7)
            self.points[x] = f / 7

    @precondition(lambda self: self.points)
    @rule(data=st.data())
    def remove(self, data):
        x = data.draw(st.sampled_from(sorted(self.points)))
        with warnings.catch_warnings(action="ignore", category=ConditioningWarning):
            self.p.remove(x)
        del self.points[x]

    @invariant()
    def agrees_with_mpmath(self):
        assert dict(zip(self.p.nodes, self.p.values, strict=True)) == self.points
        if self.points:
            exact = lu_solve(list(self.points), self.points.values(), 40)
            condition = np.linalg.cond(interp.vandermonde(self.p.nodes))
            assert relative_error(self.p.coef, exact) < 1e-13 * condition


TestAddAndRemove = AddAndRemove.TestCase
TestAddAndRemove.settings = settings(max_examples=25, stateful_step_count=30)


@pytest.mark.parametrize("unit", [1, 1j])
@pytest.mark.parametrize("look", [lambda p: p.coef, lambda p: p(0.5), pickle.dumps, copy.copy])
def test_looking_changes_nothing(look, unit):
    with mpmath.workdps(50):
        third = unit * mpmath.mpf(1) / 3
        p = Interpolant([0, 1], [third, third])
        p.add(2, third)
    look(p)
    outside = p.coef
    with mpmath.workdps(50):
        assert abs(p.coef[0] - third) < 1e-49
        assert outside.tolist() == p.coef.tolist()


def test_an_interrupt_at_any_line_leaves_an_interpolant_whole():
    def interrupt(frame, event, _):
        if frame.f_code.co_filename == interp._interpolant.__file__:
            if event == "line" and not next(countdown):
                raise KeyboardInterrupt
            return interrupt

    sizes, tracer = set(), sys.gettrace()
    for line in range(20):
        p, countdown = interp.Interpolant([-1.0, 0, 1], [1.0, 0, 1]), itertools.count(-line)
        assert len(p.coef) == 3
        sys.settrace(interrupt)
        with contextlib.suppress(KeyboardInterrupt):
            p.add(0.5, 7.0)
        sys.settrace(tracer)
        sizes.add((len(p), len(p.coef)))
    assert sizes == {(3, 3), (4, 4)}


@pytest.mark.parametrize("twice", [[1, 1], [Fraction(1, 3), 0, 1 / 3]])
def test_removing_a_node_twice_names_the_repeat(twice):
    p = Interpolant([0, 1, Fraction(1, 3)], [1, 2, 3])
    with pytest.raises(ValueError, match="is repeated: it is in x twice"):
        p.remove(twice)
    assert len(p) == 3
