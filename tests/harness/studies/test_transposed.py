"""The transposed system as a task, against exact fractions."""

from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import interp
from interp.experiments import summarise, sweep
from truth import exact_linear

EXAMPLE = Path(__file__).parents[3] / "examples" / "bjorck_pereyra.py"
U = Fraction(1, 2**52)
NODES = [Fraction(k, 8) for k in (-7, -4, -1, 2, 3, 8)]


def dense(x, moments):
    return np.linalg.solve(np.vander(x, increasing=True).T, moments)


def on_dyadic_nodes(**more):
    return sweep(
        nodes=lambda n: NODES,
        rhs=lambda k: 3 - k * k,
        n=5,
        basis="monomial",
        transposed=True,
        **more,
    )


@pytest.mark.parametrize("ordering", ["pivot", "ascending", "random"])
def test_the_measures_are_those_of_exact_arithmetic(ordering):
    seen = {}

    def spoiled(x, moments):
        seen.update(x=x, f=moments, w=dense(x, moments) * (1 + 1e-9 * np.arange(6)))
        return seen["w"]

    metrics = ["err_componentwise", "backward"]
    row = on_dyadic_nodes(methods="none", solvers=spoiled, ordering=ordering, metrics=metrics).iloc[
        0
    ]
    assert seen["f"].tolist() == [3 - k * k for k in range(6)]
    x, f, w = (np.array(list(map(Fraction, seen[name]))) for name in "xfw")
    matrix = np.array([x**k for k in range(6)])
    exact = np.array(exact_linear(matrix.tolist(), f.tolist()))
    norm, residual = np.linalg.norm(exact.astype(float)), f - matrix @ w
    scale = abs(matrix).sum(axis=1).max() * abs(w).max() + abs(f).max()
    expected = {
        "err": np.linalg.norm((w - exact).astype(float)) / norm,
        "res": np.linalg.norm(residual.astype(float)) / norm,
        "err_componentwise": abs(w / exact - 1).max(),
        "backward": abs(residual).max() / scale,
    }
    for name, value in expected.items():
        assert row[name] == pytest.approx(float(value / U), rel=1e-5), name


@pytest.mark.slow
@pytest.mark.parametrize("precision", ["float32", "float64", 100])
def test_a_right_solver_scores_well_and_one_for_the_other_system_does_not(precision):
    solvers = {
        "right": lambda x, f: interp.solve(x, f, transposed=True),
        "wrong": lambda x, f: interp.solve(x, f),
    }
    rows = sweep(
        nodes="A1",
        n=40,
        solvers=solvers,
        transposed=True,
        precision=precision,
        reference="rounded",
        metrics="backward",
    )
    assert list(rows.method[:4]) == ["ge", "bph", "right", "wrong"]
    assert set(rows.system) == set(summarise(rows).system) == {"transposed"}
    right, wrong = (rows[rows.method == name] for name in solvers)
    assert right.err.max() <= 1
    assert right.backward.max() <= 1
    assert wrong.err.min() > 1e5


def test_the_example_of_bjorck_and_pereyra():
    rows = sweep(
        nodes=f"{EXAMPLE}:nodes",
        rhs=f"{EXAMPLE}:moments",
        n=9,
        basis="monomial",
        ordering=[f"{EXAMPLE}:descending", "pivot"],
        metrics="err_componentwise",
        transposed=True,
    ).set_index(["ordering", "method"])["err_componentwise"]
    assert rows["descending", "bph"] == pytest.approx(6.0, abs=0.05)
    assert rows["pivot", "bph"] == pytest.approx(2.2e4, rel=0.02)
    assert rows["descending", "ge"] == pytest.approx(3.9e8, rel=0.02)


def test_exported_problems_are_not_those_of_the_other_system(tmp_path):
    given = {"nodes": "A3", "rhs": "F3", "n": 6, "ordering": "ascending", "basis": "monomial"}
    plain = sweep(**given, export=tmp_path / "plain.csv")
    lines = sweep(**given, export=tmp_path / "problems.csv", transposed=True)
    assert lines[["x", "f"]].equals(plain[["x", "f"]])
    answers = tmp_path / "mine.csv"
    pd.DataFrame({"problem": lines.problem, "c": dense(lines.x, lines.f)}).to_csv(
        answers, index=False
    )
    assert sweep(**given, methods="none", answers=answers, transposed=True).err[0] < 100
    with pytest.raises(ValueError, match="answers none of these"):
        sweep(**given, answers=answers)


def test_a_sweep_of_one_system_does_not_resume_that_of_the_other(tmp_path):
    given = {"nodes": "A3", "rhs": "F1", "n": 5, "methods": "ge", "out": tmp_path / "a.csv"}
    first = sweep(**given, transposed=True)
    assert sweep(**given, transposed=True).equals(first)
    with pytest.raises(ValueError, match="other settings"):
        sweep(**given)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"methods": "direct"}, "DIRECT cannot solve the transposed system; take ge, bph"),
        ({"methods": "del"}, "DEL cannot"),
        ({"downdates": dense}, "no downdate"),
        ({"remove": 0}, "no node is removed"),
    ],
)
def test_what_has_no_transpose_is_refused(given, message):
    with pytest.raises(ValueError, match=message):
        on_dyadic_nodes(**given)
