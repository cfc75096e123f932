from fractions import Fraction

import mpmath
import numpy as np
import pytest

from interp.experiments.paper.cells import paper_cases, paper_methods
from interp.experiments.problems.cases import Case
from interp.experiments.problems.stored import reference_for
from interp.experiments.scoring.condition import condition_number
from interp.experiments.scoring.experiment import Experiment, run_cases
from interp.experiments.scoring.methods import METHODS
from truth import basis_row, chebyshev_matrix, exact_solve, lu_solve, relative_error, runge, to_mpf


def exact_problem(case):
    """The paper's own formulas: fractions on A3 and A4, 110 digits on A1 and A2."""
    n = case.n
    with mpmath.workdps(110):
        x = {
            "A1": [-mpmath.cospi(mpmath.mpf(i) / n) for i in range(n + 1)],
            "A2": [-mpmath.cospi(mpmath.mpf(i + 0.5) / (n + 1)) for i in range(n + 1)],
            "A3": [Fraction(2 * i, n) - 1 for i in range(n + 1)],
            "A4": [Fraction(i, n) for i in range(n + 1)],
        }[case.nodes]
        f = {"F1": [(-1) ** i for i in range(n + 1)], "F2": [1] + [0] * n, "F3": [*map(runge, x)]}
    return x, f[case.rhs]


@pytest.mark.parametrize("case", paper_cases(), ids=str)
def test_stored_references_by_another_route(case):
    (x, f), reference = exact_problem(case), reference_for(case)
    solve = exact_solve if case.nodes in ("A3", "A4") else lu_solve
    assert relative_error(reference.coef, solve(x, f)) < 1e-50
    assert relative_error(reference.deleted, solve(x[:-1], f[:-1])) < 1e-50
    # The monic node polynomial is 2^−n·(T_{n+1} less its interpolant).
    with mpmath.workdps(110):
        top = [
            basis_row(t, case.n + 2)[-1] if solve is exact_solve else mpmath.chebyt(case.n + 1, t)
            for t in x
        ]
        eta = [to_mpf(c) / -(2**case.n) for c in [*solve(x, top), -1]]
    assert relative_error(reference.eta, eta) < 1e-50


def test_precision_rises_where_digits_are_lost():
    case = Case("A4", "F3", 150)
    x, f = exact_problem(case)
    # The last coefficient is the n-th divided difference over 2^(n−1).
    weights = [1 / np.prod([s - t for t in x if t != s]) for s in x]
    last = np.dot(weights, f) / 2**149
    assert relative_error(reference_for(case).coef[-1:], [last]) < 1e-50


def test_compensated_is_exact_to_rounding_on_all_48_problems():
    for case in paper_cases():
        experiment = Experiment(case._replace(reference="rounded"))
        assert experiment.row(METHODS["compensated"]).err <= 1, case


def test_rounded_reference_solves_what_the_solver_received():
    experiment = Experiment(Case("A4", "F3", 12, precision="float32", reference="rounded", trial=3))
    x, f, _ = experiment.problem
    assert relative_error(experiment.reference.coef, exact_solve(x.tolist(), f.tolist())) < 1e-50


@pytest.mark.parametrize(("hardware", "bits"), [("float64", "53"), ("float32", "24")])
def test_mpmath_at_the_same_bits_gives_the_same_results(hardware, bits):
    cases = [Case("A1", "F3", 20), Case("A3", "F2", 10, basis="legendre")]
    methods = [METHODS[name] for name in paper_methods()]
    ours, theirs = (
        [row[4:6] for row in run_cases([c._replace(precision=name) for c in cases], methods)]
        for name in (hardware, bits)
    )
    np.testing.assert_allclose(ours, theirs, rtol=1e-14)


def test_references_keep_up_with_a_high_precision():
    assert 1 < Experiment(Case("A2", "F3", 10, precision="600")).row(METHODS["bph"]).err < 100


@pytest.mark.parametrize("case", [Case("A2", "F1", 1), Case("A3", "F1", 9), Case("A4", "F1", 24)])
def test_condition_number_against_mpmaths_svd(case):
    with mpmath.workdps(60):
        matrix = chebyshev_matrix(list(map(to_mpf, exact_problem(case)[0])))
        values = mpmath.svd_r(matrix, compute_uv=False)
        assert abs(condition_number(case) * min(values) / max(values) - 1) < 1e-7
