"""A case's exact solutions are correctly rounded, by either route, also on awkward data."""

import json
from fractions import Fraction

import mpmath
import pytest

from interp.experiments.exact import by_mpmath, by_words
from interp.experiments.exact.solutions import Solutions
from interp.experiments.problems.cases import Case, Data
from truth import basis_row, exact_linear, exact_problem, exact_solve

either_route = pytest.mark.parametrize("fast", [True, False], ids=["words", "mpmath"])
X = (Fraction(-6, 7), Fraction(-1, 3), Fraction(1, 5), Fraction(9, 11))
F = (Fraction(1, 3), Fraction(-2, 7), 5, Fraction(1, 9))


def case_of(x, f, **settings):
    return Case("data", "data", len(x) - 1, data=Data(tuple(x), tuple(f), (-1, 1)), **settings)


def nearest(numbers, case):
    return case.working.nearest(map(Fraction, numbers)).tolist()


@either_route
@pytest.mark.parametrize("precision", ["float32", "float64", "11", "130", "190", "700"])
@pytest.mark.parametrize("removed", [-1, 0, 1])
def test_every_solution_is_correctly_rounded(fast, precision, removed):
    case = case_of(X, F, precision=precision, removed=removed)
    solutions = Solutions(case, fast=fast)
    assert solutions.coef.tolist() == nearest(exact_solve(X, F), case)

    x, f = list(X), list(F)
    del x[removed], f[removed]
    assert solutions.deleted.tolist() == nearest(exact_solve(x, f), case)

    # The node polynomial is a multiple of T_4 less its interpolant. Here no entry exceeds 1.
    lower = exact_solve(X, [basis_row(node, 5)[-1] for node in X])
    eta = [-c for c in lower] + [Fraction(1)]
    while max(map(abs, eta)) >= 1:
        eta = [c / 2 for c in eta]
    assert solutions.eta.tolist() == nearest(eta, case)


@either_route
@pytest.mark.parametrize("exponent", [-1500, -1000, -700, 0, 700, 1010, 1500])
def test_values_of_any_size(fast, exponent):
    f = [value * Fraction(2) ** exponent for value in F]
    case = case_of(X, f, precision="60")
    assert Solutions(case, fast=fast).coef.tolist() == nearest(exact_solve(X, f), case)


@either_route
@pytest.mark.parametrize("gap", [Fraction(1, 10**12), Fraction(1, 10**25), Fraction(1, 10**90)])
def test_nodes_that_nearly_coincide(fast, gap):
    x = (X[0], X[1], X[1] + gap, X[3])
    f = [node**3 + node / 3 + Fraction(1, 7) + node**2 for node in x]
    case = case_of(x, f, precision="400" if gap < 1e-60 else "float64")
    assert Solutions(case, fast=fast).coef.tolist() == nearest(exact_solve(x, f), case)


@either_route
def test_exact_zeros_are_zero(fast):
    line = case_of(X, [3 * node for node in X])
    assert Solutions(line, fast=fast).coef.tolist() == [0, 3, 0, 0]
    spike = case_of(X, (0, 1, 0, 0), removed=1)
    assert Solutions(spike, fast=fast).deleted.tolist() == [0, 0, 0]
    nothing = case_of(X, (0, 0, 0, 0))
    assert Solutions(nothing, fast=fast).coef.tolist() == [0, 0, 0, 0]


@pytest.mark.parametrize("precision", ["float32", "float64", "30"])
@pytest.mark.parametrize("side", [-1, 1])
def test_four_words_leave_a_near_tie_to_mpmath_but_decide_a_clear_one(precision, side):
    """Only the last coefficient is near a tie."""
    bits = Case("A1", "F1", 1, precision=precision).working.bits
    tie = 1 + Fraction(1, 2**bits)

    def line_with(slope):
        return case_of((-1, 1), (3 - slope, 3 + slope), precision=precision)

    close = line_with(tie + Fraction(side, 2 ** (bits + 60)))
    assert by_words.coefficients(close) is None
    slope = tie + Fraction(side, 2 ** (bits + 22))
    clear = line_with(slope)
    assert by_words.coefficients(clear).tolist() == nearest([3, slope], clear)


def test_four_words_serve_ordinary_cases():
    for case in (case_of(X, F), case_of(X, F, precision="120"), Case("A3", "F1", 8)):
        for solution in (by_words.coefficients, by_words.deleted, by_words.node_polynomial):
            assert solution(case) is not None, (case, solution)


def test_the_weights_of_the_transposed_system_belong_to_the_ascending_nodes():
    case = case_of(X, F, system="transposed")
    transposed = zip(*(basis_row(node, 4) for node in X), strict=True)
    assert Solutions(case).coef.tolist() == nearest(exact_linear(list(transposed), F), case)


@pytest.mark.parametrize("system", ["interpolation", "transposed"])
def test_mpmath_serves_up_to_its_limit(monkeypatch, system):
    monkeypatch.setattr(by_mpmath, "MAX_N_IN_MPMATH", 3)
    assert len(Solutions(Case("A3", "F1", 3, system=system), fast=False).coef) == 4
    with pytest.raises(ValueError, match="the limit for mpmath is n = 3"):
        len(Solutions(Case("A3", "F1", 4, system=system), fast=False).coef)


def test_only_the_papers_own_cases_are_stored():
    case = Case("A3", "F3", 10)
    assert by_mpmath.is_stored(case)
    for change in ({"trial": 1}, {"n": 11}, {"basis": "legendre"}, {"removed": 0}):
        assert not by_mpmath.is_stored(case._replace(**change)), change


@pytest.mark.parametrize("n", [10, 11], ids=["stored", "computed"])
def test_a_reference_has_fifty_digits_and_some_to_spare(n):
    case = Case("A4", "F3", n)
    exact = exact_solve(*exact_problem(case))
    with mpmath.workdps(120):
        for found, c in zip(by_mpmath.reference_for(case).coef, exact, strict=True):
            assert abs(found * c.denominator / c.numerator - 1) < 1e-53


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ([], "not a file that"),
        ({"format": 1}, "not a file that"),
        ({"format": 1, "cases": "text"}, "not a file that"),
        ({"format": 2, "cases": {}}, "have format 2; this version reads 1"),
    ],
)
def test_a_foreign_file_of_references_is_refused(content, cause):
    with pytest.raises(ValueError, match=cause):
        by_mpmath.load(json.dumps(content))
