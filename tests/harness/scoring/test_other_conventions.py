"""A result in the monomial basis or in reverse is named as such, and no other result is."""

import numpy as np
import pytest
from numpy.polynomial import chebyshev, polynomial

import interp
from interp import listings
from interp.experiments import sweep

MONOMIAL = "in the monomial basis: run it with --basis monomial"
REVERSED = "problem in reverse order: return the coefficients from degree 0 up"
BOTH = "in the monomial basis and in reverse order: run it with --basis monomial, and return"


def rising(x, f):
    return np.linalg.solve(np.vander(x, increasing=True), f)


def falling(x, f):
    return np.linalg.solve(np.vander(x), f)


def polyfit(x, f):
    return np.polyfit(x, f, len(x) - 1)


def newton(x, f):
    return interp.solve(x, f, basis="monomial", method="bph", ordering="given")


def backwards(x, f):
    return np.linalg.solve(chebyshev.chebvander(x, len(x) - 1), f)[::-1]


def notes_without_digits(solver, **settings):
    results = sweep(methods="none", solvers=solver, **settings)
    u = 2.0**-23 if settings.get("precision") == "float32" else 2.0**-52
    notes = results.note[results.err * u > 0.1].tolist()
    assert notes
    return notes


@pytest.mark.parametrize(
    ("solver", "hint"),
    [
        (rising, MONOMIAL),
        (newton, MONOMIAL),
        (falling, BOTH),
        (polyfit, BOTH),
        (backwards, REVERSED),
    ],
)
def test_the_convention_is_named_however_ill_conditioned_the_problem(solver, hint):
    notes = notes_without_digits(solver, rhs=["F1", "F3"], n=[5, 30, 45])
    assert [note for note in notes if hint not in note] == []


@pytest.mark.parametrize("settings", [{"precision": "float32"}, {"precision": 80}])
def test_other_precisions(settings):
    results = sweep(nodes="A3", rhs="F3", n=8, methods="none", solvers=newton, **settings)
    assert MONOMIAL in results.note[0]


def test_only_the_order_is_named_once_the_basis_is_right():
    notes = notes_without_digits(falling, rhs="F3", n=[5, 30], basis="monomial")
    assert all(REVERSED in note for note in notes)


def test_a_small_forward_error_is_enough():
    def downdate(coef, eta, node):
        return interp.downdate(coef, eta, node, basis="monomial")

    results = sweep(nodes="A1", rhs="F1", n=6, methods="none", downdates=downdate)
    assert MONOMIAL in results.note[0]


def test_weights_for_monomial_moments():
    def weights(x, moments):
        return np.linalg.solve(polynomial.polyvander(x, len(x) - 1).T, moments)

    notes = notes_without_digits(weights, nodes="A3", rhs="F3", n=[6, 30], transposed=True)
    assert all(MONOMIAL in note for note in notes)


@pytest.mark.parametrize("basis", ["chebyshev", "monomial"])
@pytest.mark.parametrize("precision", ["float32", "float64"])
def test_an_unstable_or_wrong_solver_gets_no_hint(basis, precision):
    solvers = [listings.bph, listings.direct, listings.ge, lambda x, f: f, lambda x, f: 0 * f]
    notes = notes_without_digits(
        solvers, rhs="F3", n=[20, 50], basis=basis, precision=precision, ordering="ascending"
    )
    assert [note for note in notes if "fits" in note] == []


def test_answers_are_told_to_export_again(tmp_path):
    problem = {"nodes": "A3", "rhs": "F3", "n": 20, "methods": "none"}
    points = sweep(**problem, export=tmp_path / "problems.csv")
    lines = [f"{points.problem[0]},{c!r}\n" for c in rising(points.x, points.f).tolist()]
    (tmp_path / "theirs.csv").write_text("problem,c\n" + "".join(lines))
    results = sweep(**problem, answers=tmp_path / "theirs.csv")
    assert "export and score with --basis monomial" in results.note[0]


def test_a_result_that_overflows_in_monomials_gets_no_hint():
    (note,) = notes_without_digits(
        lambda x, f: f,
        nodes=lambda n: [5 * i for i in range(n + 1)],
        rhs="F1",
        basis="laguerre",
        n=20,
        precision="float32",
    )
    assert "fits" not in note
