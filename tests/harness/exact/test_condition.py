"""Condition numbers by each route, against an SVD in mpmath."""

import mpmath
import numpy as np
import pytest

import interp
from interp.experiments.exact.condition import Condition, condition_number
from interp.experiments.exact.condition_estimate import estimate
from interp.experiments.problems.cases import Case, Data
from truth import exact_problem, to_mpf


def matrix_of(x, basis):
    polynomials = [interp.Series(unit, basis=basis) for unit in np.eye(len(x)) * mpmath.mpf(1)]
    return mpmath.matrix([[p(to_mpf(node)) for p in polynomials] for node in x])


def by_svd(x, basis, digits=60):
    with mpmath.workdps(digits):
        values = mpmath.svd_r(matrix_of(x, basis), compute_uv=False)
        return max(values) / min(values)


@pytest.mark.parametrize(
    ("n", "basis"),
    [(1, "chebyshev"), (6, "legendre"), (9, "chebyshev"), (10, "monomial"), (7, "laguerre")],
)
def test_a_computed_condition_number_has_its_six_digits(n, basis):
    case = Case("A4", "F1", n, basis=basis)
    value, kind = condition_number(case)
    assert kind == "computed"
    assert float(value / by_svd(exact_problem(case)[0], basis)) == pytest.approx(1, abs=1e-7)


def test_nodes_that_only_a_high_precision_tells_apart_have_a_condition_number():
    x = (0, 10**30, 10**30 + 1)
    case = Case("data", "data", 2, precision="200", data=Data(x, (1, 2, 3), (-(2**100), 2**100)))
    truth = by_svd([mpmath.ldexp(mpmath.mpf(v, prec=200), -100) for v in x], "chebyshev")
    assert float(condition_number(case).value / truth) == pytest.approx(1, abs=1e-7)


@pytest.mark.parametrize(
    "basis",
    [
        "chebyshev",
        "legendre",
        "laguerre",
        "jacobi:2:0.5",
        interp.Basis.from_recurrence(1e-30, 0.25, 1e-31),
        interp.Basis.from_recurrence(lambda k: 1e-40 if k < 4 else 1e20, 0, 0),
    ],
    ids=["chebyshev", "legendre", "laguerre", "jacobi", "growing", "growing, then shrinking"],
)
def test_the_estimate_of_a_tiny_matrix_is_exact(basis):
    """A few Krylov steps span the whole space."""
    x = [-0.9, -0.7, 0.1, 0.2, 1.5]
    value, is_bound = estimate(np.array(x), basis)
    assert not is_bound
    assert float(value / by_svd(x, basis, 220)) == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize(
    "alpha", [0.25, 4, 1e-45, 1e45, lambda k: 1e-45 if k < 4 else 1e45], ids=range(5)
)
def test_the_lower_bound_is_the_norm_over_the_shortest_column(alpha):
    """With a node repeated there is no inverse. The columns may leave the range of floats."""
    x = [-1, -0.75, -0.5, 0, 0.25, 0.5, 0.5, 0.75, 1]
    basis = interp.Basis.from_recurrence(alpha, 0, 0)
    value, is_bound = estimate(np.array(x), basis)
    with mpmath.workdps(30):
        matrix = matrix_of(x, basis)
        norm = max(mpmath.svd_r(matrix, compute_uv=False))
        shortest = min(mpmath.norm(matrix.column(k)) for k in range(len(x)))
    assert is_bound
    assert float(value * shortest / norm) == pytest.approx(1, abs=1e-4)


def test_a_column_of_zeros_leaves_a_finite_bound():
    """Nodes that round together may all be roots of one polynomial: here the rows are 1, 0, −1."""
    value, is_bound = estimate(np.zeros(3), "chebyshev")
    assert is_bound
    assert 1 <= value < mpmath.inf


@pytest.mark.parametrize(("count", "is_stable"), [(50, True), (120, False)])
def test_an_unstable_division_gives_only_a_bound(count, is_stable):
    _, is_bound = estimate(np.linspace(-1, 1, count), "hermite")
    assert is_bound != is_stable


@pytest.mark.parametrize(
    ("value", "text"),
    [("1.5", "1.5"), ("12.3456789", "1.23457e1"), ("123.5", "1.235e2"), ("2e400", "2.0e400")],
)
def test_a_condition_number_from_ten_on_is_written_with_an_exponent(value, text):
    assert Condition(mpmath.mpf(value)).text() == text
