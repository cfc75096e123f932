import mpmath
import numpy as np
import pytest

from interp.experiments.paper.cells import paper_cases, paper_methods
from interp.experiments.problems.cases import Case
from interp.experiments.scoring.condition import condition_number
from interp.experiments.scoring.experiment import Experiment, run_cases
from interp.experiments.scoring.methods import METHODS
from truth import chebyshev_matrix, exact_problem, to_mpf


def test_compensated_is_exact_to_rounding_on_all_48_problems():
    for case in paper_cases():
        experiment = Experiment(case._replace(reference="rounded"))
        assert experiment.row(METHODS["compensated"]).err <= 1, case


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
