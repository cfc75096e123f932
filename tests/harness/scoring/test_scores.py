import mpmath
import numpy as np
import pytest

from interp.experiments.exact.condition import condition_number
from interp.experiments.exact.condition_estimate import estimate
from interp.experiments.paper.cells import paper_cases, paper_methods
from interp.experiments.problems.cases import Case
from interp.experiments.problems.inputs import true_nodes
from interp.experiments.scoring import target
from interp.experiments.scoring.experiment import Experiment, run_cases
from interp.experiments.scoring.measures import inherited
from interp.experiments.scoring.methods import METHODS
from truth import EPS, chebyshev_matrix, exact_problem, exact_solve, relative_error, to_mpf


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
        assert abs(condition_number(case).value * min(values) / max(values) - 1) < 1e-7


@pytest.mark.slow
@pytest.mark.parametrize("basis", ["chebyshev", "legendre", "monomial", "laguerre", "hermite"])
@pytest.mark.parametrize("nodes", ["A1", "A3", "A4"])
def test_the_estimate_is_near_the_condition_number_or_says_that_it_is_a_bound(nodes, basis):
    case = Case(nodes, "F1", 36, basis=basis)
    value, is_bound = estimate(np.array(true_nodes(case), float), basis)
    assert (0 if is_bound else 0.9) < value / condition_number(case).value < 1.001
    assert not is_bound or basis == "hermite"


def test_a_large_cases_condition_number_is_estimated():
    assert condition_number(Case("A2", "F1", 1001)) == (pytest.approx(2**0.5, 1e-3), "estimate")


def test_the_residual_has_the_same_bits_without_the_matrix(monkeypatch):
    cases, methods = [Case("A3", "F3", 25, basis="legendre")], [METHODS["bph"], METHODS["del"]]
    expected = run_cases(cases, methods)
    monkeypatch.setattr(target, "_MATRIX_UP_TO", 0)
    assert run_cases(cases, methods) == expected


@pytest.mark.slow
@pytest.mark.parametrize("rhs", ["F1", "F3"])
def test_the_error_from_rounding_the_inputs_against_fractions(rhs):
    experiment = Experiment(Case("A4", rhs, 20))
    x, f, _ = experiment.problem
    exact, received = (
        list(map(float, exact_solve(*data)))
        for data in (exact_problem(experiment.case), (x.tolist(), f.tolist()))
    )
    assert inherited(experiment.case) == pytest.approx(relative_error(received, exact) / EPS, 1e-9)


@pytest.mark.parametrize("precision", ["float64", "float32"])
def test_the_fft_runs_on_chebyshev_nodes_alone(precision):
    def row(nodes, n=21, **more):
        return Experiment(Case(nodes, "F3", n, precision=precision, **more)).row(METHODS["fft"])

    for trial, bound in ((0, 9), (1, 50)):  # the transform ignores that a trial moves the nodes
        assert all(row(a, n, trial=trial).err < bound for a in ("A1", "A2") for n in (1, 8, 21))
    assert "needs Chebyshev nodes" in row("A3").note
    assert "basis" in row("A1", basis="legendre").note


@pytest.mark.slow
def test_past_its_limit_a_method_fails_and_the_rest_go_on():
    methods = [METHODS[name] for name in ("ge", "chebfit", "fft")]
    ge, chebfit, fft = run_cases([Case("A1", "F2", 5001)], methods)
    assert ("limit is n = 5000" in ge.note, chebfit.has_failed, fft.err < 1e4) == (True,) * 3
