"""The listings have the library's bits, and give the truth in exact arithmetic."""

import builtins
import runpy
import shutil
import warnings
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import interp
from interp import listings
from interp.experiments.paper.cells import paper_cases
from interp.experiments.problems.cases import Case
from interp.experiments.scoring.experiment import Experiment
from interp.experiments.scoring.methods import METHODS
from truth import SKEWED, exact_solve

SOLVERS = ["ge", "bph", "incr", "direct"]
OTHER_CASES = [
    Case(nodes, rhs, n, basis, ordering, precision, removed=n // 2)
    for nodes, rhs, n, basis, ordering, precision in [
        ("A2", "F3", 1, "legendre", "pivot", "float64"),
        ("A3", "random", 2, "laguerre", "ascending", "float32"),
        ("A1", "random", 37, "jacobi:0.3:2", "pivot", "float64"),
        ("A3", "F1", 14, "legendre-orthonormal", "lu", "float32"),
        ("A4", "F3", 18, "hermite", "random", "100"),
        ("A2", "random", 12, "gegenbauer:1/3", "pivot", "11"),
        ("A1", "F2", 9, "monomial", "pivot", "53"),
    ]
]


@pytest.mark.parametrize("name", [*SOLVERS, "del", "del-plain"])
def test_the_librarys_bits(name):
    method, failures = METHODS[name], []
    for case in [*paper_cases(), *OTHER_CASES]:
        experiment = Experiment(case)
        inputs = experiment.inputs(method.task)
        before = [np.copy(each) for each in inputs]
        with experiment.arithmetic():
            c = method.source(*inputs, basis=case.basis)
        assert all(map(np.array_equal, inputs, before))
        if all(map(mpmath.isfinite, c)):
            ours = experiment.coefficients(method)
            assert (c.dtype, c.tolist()) == (ours.dtype, ours.tolist()), case
        else:
            assert experiment.row(method).has_failed
            failures.append(case[:3:2])
    assert failures == [("A4", 30)] * 3 * (name == "incr")


@pytest.mark.parametrize("count", [1, 2, 3, 11])
@pytest.mark.parametrize("name", SOLVERS)
def test_fractions_give_the_exact_answer_from_just_enough_terms(name, count):
    x, f = list(range(count)), [Fraction(k * k % 5, 3) for k in range(count)]
    terms = ([term(k) for k in range(max(count - 1, 1))] for term in SKEWED)
    c = getattr(listings, name)(x, f, interp.Basis.from_recurrence(*terms))
    assert c.tolist() == exact_solve(x, f, SKEWED)
    assert set(map(type, c)) == {Fraction}


def test_a_downdate_in_fractions_is_exact():
    x, f = [Fraction(k, 3) for k in range(6)], [1, 5, 2, 0, 7, 3]
    eta = exact_solve([*x, 9], [0] * 6 + [1], SKEWED)
    c = listings.downdate(
        exact_solve(x, f, SKEWED), eta, x[2], interp.Basis.from_recurrence(*SKEWED)
    )
    assert c.tolist() == exact_solve(x[:2] + x[3:], f[:2] + f[3:], SKEWED)


@pytest.mark.parametrize("kind", [int, np.int8, complex, Decimal, mpmath.mpf, np.longdouble])
@pytest.mark.parametrize("name", SOLVERS)
def test_other_numbers(name, kind):
    c = getattr(listings, name)([-1, 1, 0], [kind(1), kind(2), kind(0)], "legendre")
    assert list(map(complex, c)) == pytest.approx([0.5, 0.5, 1], rel=1e-15)


def test_the_recurrence_is_the_callers_own_copy():
    listings.recurrence("chebyshev", 3, np.zeros(1))[:] = 7
    with warnings.catch_warnings(action="error"):
        assert interp.solve([-1, 0, 1], [3, 2, 5], method="bph").tolist() == [3, 1, 1]


@pytest.mark.slow
def test_the_module_and_a_copy_of_it_run_as_solvers(cli):
    shutil.copy(listings.__file__, "variant.py")
    words = "case A3 F3 --basis legendre --method direct --format csv --solver"
    lines = cli(*words.split(), "interp.listings:direct,variant.py:direct").stdout.splitlines()
    assert len(lines) == 4
    assert len({tuple(line.split(",")[4:]) for line in lines[1:]}) == 1


def test_a_copy_imports_only_supported_names(tmp_path):
    imported = set()

    def recording_import(module, scope, local_scope, names, level):
        if module.startswith("interp"):
            imported.add((module, *(names or ())))
        return builtins.__import__(module, scope, local_scope, names, level)

    path = shutil.copy(listings.__file__, tmp_path / "variant.py")
    scope = {"__builtins__": vars(builtins) | {"__import__": recording_import}}
    variant = runpy.run_path(str(path), scope)
    for name in SOLVERS:
        assert variant[name]([-1, 1, 0], [3, 5, 2]).tolist() == [3, 1, 1]
    assert imported == {("interp", "Basis"), ("interp.listings", "recurrence")}


@pytest.mark.parametrize("count", [4, 7, 8, 15, 16, 20, 33, 50])
def test_the_blocks_of_the_triangular_solves_leave_out_no_term(count):
    rng = np.random.default_rng(count)
    factors = rng.integers(1, 9, (count, count)).astype(object) * Fraction(1)
    c = rng.integers(1, 9, count).astype(object) * Fraction(1)
    lower = np.tril(factors, -1) + np.eye(count, dtype=int)
    assert listings.solve_lower(factors, lower @ c).tolist() == c.tolist()
    assert listings.solve_upper(factors, np.triu(factors) @ c).tolist() == c.tolist()
