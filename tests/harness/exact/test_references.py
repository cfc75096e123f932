import mpmath
import numpy as np
import pytest

from interp.experiments.exact.by_mpmath import reference_for
from interp.experiments.paper.cells import paper_cases
from interp.experiments.problems.cases import Case
from interp.experiments.scoring.experiment import Experiment
from truth import (
    basis_row,
    exact_problem,
    exact_solve,
    lu_solve,
    relative_error,
    to_mpf,
)


@pytest.mark.slow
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


@pytest.mark.slow
def test_precision_rises_where_digits_are_lost():
    case = Case("A4", "F3", 150)
    x, f = exact_problem(case)
    # The last coefficient is the n-th divided difference over 2^(n−1).
    weights = [1 / np.prod([s - t for t in x if t != s]) for s in x]
    last = np.dot(weights, f) / 2**149
    assert relative_error(reference_for(case).coef[-1:], [last]) < 1e-50


def test_rounded_reference_solves_what_the_solver_received():
    experiment = Experiment(Case("A4", "F3", 12, precision="float32", reference="rounded", trial=3))
    x, f, _ = experiment.problem
    assert (
        relative_error(reference_for(experiment.case).coef, exact_solve(x.tolist(), f.tolist()))
        < 1e-50
    )
