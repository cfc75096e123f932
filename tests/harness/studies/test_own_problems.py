"""Nodes, values, solvers, downdates and data of the user's own."""

import itertools
import json
import math
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import interp
from interp.experiments import sweep
from truth import EPS, exact_solve, relative_error

OWN = """
import mpmath, interp
mpmath.mp.dps = 5
def even(n): return [-1 + mpmath.mpf(2 * i) / n for i in range(n, -1, -1)]
def runge(x): return 1 / (1 + 25 * (x * x))
def down(coef, eta, node, basis): return interp.downdate(coef, eta, node, basis=basis)
def solve(x, f, *, basis): return interp.solve(x, f, basis=basis, method="bph", ordering="given")
def blind(x, f): return f
"""


@pytest.fixture(autouse=True)
def own_file(cli):
    Path("own.py").write_text(OWN)


def scores(frame):
    return frame[["err", "res"]].to_numpy().tolist()


def records(cli, *words):
    return json.loads(cli("case", *words, "--format", "json").stdout)


@pytest.mark.slow
def test_own_copies_of_a3_f3_bph_and_del_give_their_bits(cli):
    words = "--method", "bph,del", "--solver", "own.py:solve", "--downdate", "own.py:down"
    ours = records(cli, "own.py:even", "own.py:runge", "--basis", "legendre", *words)
    theirs = records(cli, "A3/F3", "--basis", "legendre", *words[:2])
    assert [(r["err"], r["res"]) for r in ours] == [(r["err"], r["res"]) for r in theirs] * 2
    assert [ours[-1][name] for name in ("nodes", "rhs", "method")] == ["even", "runge", "down"]
    assert mpmath.mp.prec == 53


@pytest.mark.slow
def test_a_solver_that_is_not_told_the_basis_is_pointed_out(cli):
    for command in (["case", "A1/F1"], ["sweep", "-n", 3]):
        words = *command, "--solver", "own.py:blind"
        assert "not passed" in cli(*words, "--basis", "legendre").stderr
        assert "not passed" not in cli(*words).stderr


@pytest.mark.parametrize("n", [12, 201])
def test_floats_are_exact(n):
    def nodes(n):
        return [float(mpmath.cos(mpmath.pi * i / n)) for i in range(n + 1)]

    frame = sweep(nodes=nodes, rhs=math.exp, n=n, methods="bph", reference=["exact", "rounded"])
    assert scores(frame)[0] == scores(frame)[1]


def test_fractions_against_an_exact_solve():
    x = [Fraction(k * k, 49) for k in range(8)]
    c = interp.solve(list(map(float, x)), [1 / (2 + float(t)) for t in x], method="bph")
    exact = list(map(float, exact_solve(x, [1 / (2 + t) for t in x])))
    frame = sweep(nodes=lambda n: x, rhs=lambda t: 1 / (2 + t), n=7, methods="bph")
    assert frame["err"][0] == pytest.approx(relative_error(c, exact) / EPS, 1e-9)


def test_a_formula_that_cancels_gets_the_digits_that_it_needs():
    def cancelling(x):
        return mpmath.exp(x) if mpmath.mp.prec == 53 else (mpmath.exp(x) + 10**75) - 10**75

    grid = {"nodes": "A2", "n": 201, "methods": "bph"}
    expected = pytest.approx(scores(sweep(rhs=mpmath.exp, **grid))[0], 1e-9)
    assert scores(sweep(rhs=cancelling, **grid))[0] == expected


def test_a_changed_function_is_not_served_from_a_cache():
    power = [1]

    def f(x):
        return x ** power[0] + 2

    first = sweep(nodes="A3", rhs=f, n=6)
    power[0] = 3
    assert scores(first) != scores(sweep(nodes="A3", rhs=f, n=6))


def test_a_sweep_does_not_resume_with_another_closure():
    def runge(a):
        return lambda x: 1 / (1 + a * x * x)

    for _ in range(2):
        sweep(nodes="A3", rhs=runge(1), n=6, out="s.csv")
    with pytest.raises(ValueError, match="another solver or function"):
        sweep(nodes="A3", rhs=runge(25), n=6, out="s.csv")


COUNTER = itertools.count()


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"nodes": lambda n: range(n)}, "returned 3 nodes, not 4"),
        ({"nodes": lambda n: [0, 1, 2, 1]}, "node 1.0 twice"),
        ({"nodes": lambda n: None}, "not a list"),
        ({"nodes": lambda n: np.arange(4) + next(COUNTER)}, "a seed"),
        ({"rhs": lambda x: next(COUNTER)}, "a seed"),
        ({"rhs": lambda x: math.nan}, "not finite"),
        ({"rhs": lambda x: mpmath.sqrt(x)}, "not a real number"),
        ({"rhs": np.exp}, "use mpmath's functions"),
        ({"rhs": lambda x: 1 / (x + 1)}, "raised ZeroDivisionError"),
    ],
)
def test_a_bad_function_fails_its_cells_with_the_reason(given, cause):
    frame = sweep(**{"nodes": "A3", "rhs": "F1", "n": 3} | given)
    assert frame["err"].isna().all()
    assert cause in frame["note"][0]


@pytest.mark.slow
def test_trials_workers_and_resuming(cli, refusal):
    words = "sweep --nodes own.py:even,A1 --rhs own.py:runge --downdate own.py:down -n 4,6"
    words = *words.split(), "--trials", 2, "--remove", 5, "--out"
    assert "no node 5" in cli(*words, "a.csv").stderr
    Path("b.csv").write_bytes(Path("a.csv").read_bytes()[:900])
    cli(*words, "b.csv", "--jobs", 2)
    assert Path("a.csv").read_bytes() == Path("b.csv").read_bytes()
    assert set(pd.read_csv("a.csv")["removed"]) == {5}
    Path("own.py").write_text(OWN.replace("25", "16"))
    assert "another solver or function" in refusal(*words, "a.csv")


@pytest.mark.slow
@pytest.mark.parametrize("jobs", [1, 2])
def test_an_edit_during_the_run_changes_nothing(jobs):
    edit = "open(__file__, 'w').write('def f(x, y): return y')"
    Path("edits.py").write_text(f"def f(x, y):\n    {edit}\n    return 0 * y\n")
    frame = sweep(n=[2, 3], methods=[], solvers="edits.py:f", jobs=jobs)
    assert set(frame["err"]) == {2.0**52}


def test_the_removed_node(cli):
    words = "A3/F3", "-n", 5, "--method", "del,bph"
    vectors = records(cli, *words, "--remove", 1, "--coefficients")[0]["vectors"]
    x = [Fraction(k, 5) for k in (-5, -1, 1, 3, 5)]
    exact = exact_solve(x, [1 / (1 + 25 * t * t) for t in x])
    assert vectors["reference-deleted"] == list(map(float, exact))
    for place, known in ((1, [False, True]), (5, [True, True])):
        rows = records(cli, *words, "--remove", place)
        assert [row["published_err"] is not None for row in rows] == known


def test_data_in_a_sweep(cli):
    Path("d.csv").write_text("x,f\n0,1\n3,2\n1,5\n7,0.1\n")
    words = "--data", "d.csv", "--domain", "auto"
    frame = sweep(data=([0, 3, 1, 7], [1, 2, 5, 0.1]), domain="auto")
    assert scores(frame) == [[row["err"], row["res"]] for row in records(cli, *words)]
    assert_frame_equal(frame, sweep(data="d.csv", domain=(0, 7)))
    cli("sweep", *words, "--trials", 3, "--method", "ge", "--out", "s.csv")
    assert pd.read_csv("s.csv")["err"].nunique() == 3
    Path("d.csv").write_text("x,f\n0,1\n3,2\n1,5\n7,0.2\n")
    again = cli("sweep", *words, "--trials", 3, "--method", "ge", "--out", "s.csv", status=2)
    assert "other data" in again.stderr


@pytest.mark.slow
def test_the_example_gives_gauss_legendre_nodes(cli, root):
    words = f"{root}/examples/my_problem.py:gauss_legendre/F3", "-n", 2, "--coefficients"
    vectors = records(cli, *words, "--precision", 300)[0]["vectors"]
    with mpmath.workprec(300):
        assert abs(max(map(mpmath.mpf, vectors["node"])) ** 2 * 5 - 3) < 2.0**-295


def test_times_as_data_are_on_their_span():
    days, f = np.array([0, 1, 3, 7]), [3, 1, 4, 1]
    dates = np.datetime64("2024-01-01", "ns") + days.astype("m8[D]")
    expected = sweep(data=(days, f), domain="auto")
    for x in (dates, pd.DatetimeIndex(dates, tz="UTC"), days.astype("m8[h]")):
        assert sweep(data=(x, f)).equals(expected)
    wider = sweep(data=(dates, f), domain=(dates[0], pd.Timestamp("2024-01-10")))
    assert wider.equals(sweep(data=(days, f), domain=(0, 9)))
