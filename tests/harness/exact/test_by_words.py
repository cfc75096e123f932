"""References from four-word arithmetic, checked against those from mpmath."""

import random

import mpmath
import pytest

from interp.experiments.exact import by_mpmath, by_words
from interp.experiments.exact.solutions import Solutions
from interp.experiments.problems.cases import Case
from interp.experiments.scoring.experiment import Experiment
from interp.experiments.scoring.methods import METHODS

COLUMNS = [METHODS[name] for name in ("bph", "direct", "del", "compensated")]


def scores(case, fast):
    experiment = Experiment(case)
    experiment.solutions = Solutions(case, fast=fast)
    return [value for row in map(experiment.row, COLUMNS) for value in (row.err, row.res)]


def drawn(seed):
    choose = random.Random(seed).choice
    n = choose([1, 2, 3, 4, 8, 13, 24, 45])
    return Case(
        choose(["A1", "A2", "A3", "A4"]),
        choose(["F1", "F2", "F3"]),
        n,
        basis=choose(["chebyshev", "chebyshev", "legendre", "monomial", "laguerre"]),
        precision=choose(["float64", "float64", "float32", "20", "100"]),
        reference=choose(["exact", "rounded"]),
        trial=choose([0, 1]),
        removed=choose([-1, 0, n // 2]),
    )


@pytest.mark.slow
@pytest.mark.parametrize("first", range(0, 200, 50))
def test_both_routes_give_the_same_scores(first):
    cases = list(map(drawn, range(first, first + 50)))
    assert sum(by_words.coefficients(case) is not None for case in cases) > 35
    for case in cases:
        expected = pytest.approx(scores(case, False), rel=1e-9, abs=1e-9, nan_ok=True)
        assert scores(case, True) == expected, case


@pytest.mark.slow
def test_a_larger_case_needs_no_mpmath(monkeypatch):
    case = Case("A2", "F3", 210, trial=1)
    expected = scores(case, False)
    monkeypatch.setattr("interp.experiments.exact.solutions.reference_for", None)
    assert scores(case, True) == pytest.approx(expected, rel=1e-9, abs=1e-9)


@pytest.mark.slow
def test_a_problem_that_needs_more_digits_goes_to_mpmath(monkeypatch):
    case = Case("A4", "F3", 110)
    assert by_words.coefficients(case) is None
    assert scores(case, True) == pytest.approx(scores(case, False), nan_ok=True)
    monkeypatch.setattr(by_mpmath, "MAX_N_IN_MPMATH", 100)
    assert "limit for mpmath" in Experiment(case._replace(n=111)).row(COLUMNS[0]).note


@pytest.mark.slow
def test_an_accepted_reference_is_right_to_nine_digits_below_u():
    cases = [Case("A4", "F3", n) for n in range(60, 111, 4)]
    accepted = [case for case in cases if by_words.coefficients(case) is not None]
    assert 0 < len(accepted) < len(cases)
    for case in accepted:
        # Rounding would mostly hide the error, so the four words themselves are compared.
        words = by_words._solved(case)[0].parts[:-1, 0].T.tolist()
        exact = by_mpmath.compute_reference(case).coef
        with mpmath.workdps(60):
            errors = [mpmath.fsum(w) - c for w, c in zip(words, exact, strict=True)]
            assert mpmath.norm(errors) < 1e-9 * case.working.u * mpmath.norm(exact), case
