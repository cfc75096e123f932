"""The measures, checked in fractions and in every output; random values; the inherited ERR."""

import json
import random
import re
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from interp.experiments import summarise, sweep
from interp.experiments.problems.cases import Case
from interp.experiments.scoring.experiment import Experiment
from interp.experiments.scoring.methods import METHODS
from truth import EPS, basis_row, exact_problem, exact_solve

ALL = ["err_inf", "err_componentwise", "backward", "condition", "inherited"]
OWN = """
def lead(c, exact, x, f): return float(abs(c[0] - exact[0]) + len(x) * 1e-30) * SCALE
def bad(c, exact, x, f): return 1 / (len(c) - 6)
SCALE = 1
"""
fractions = np.vectorize(Fraction, [object])


@pytest.mark.parametrize("method", ["bph", "del", "compensated"])
def test_against_fractions(method):
    case, count = Case("A3", "F3", 24, ordering="ascending"), 25 - (method == "del")
    row = sweep(nodes="A3", rhs="F3", n=24, ordering="ascending", methods=method, metrics=ALL).iloc[
        0
    ]
    exact = fractions(np.array(exact_solve(*(v[:count] for v in exact_problem(case))), float))
    c = fractions(Experiment(case).coefficients(METHODS[method]))
    x, f = (fractions(v[:count]) for v in Experiment(case).problem[:2])
    matrix, error = np.array([basis_row(t, count) for t in x]), abs(c - exact)
    assert (exact == 0).sum() == (0 if method == "del" else 12)
    assert row["err_inf"] == pytest.approx(error.max() / abs(exact).max() / EPS, 1e-12)
    shares = error[exact != 0] / abs(exact[exact != 0])
    assert row["err_componentwise"] == pytest.approx(shares.max() / EPS, 1e-12)
    scale = abs(matrix).sum(axis=1).max() * abs(c).max() + abs(f).max()
    assert row["backward"] == pytest.approx(abs(f - matrix @ c).max() / scale / EPS, 1e-9)


def test_the_condition_and_the_inherited_error_are_those_of_case_also_after_a_failure(cli):
    (shown,) = json.loads(cli(*"case A4 F3 -n 30 --method incr --format json".split()).stdout)
    row = sweep(nodes="A4", rhs="F3", n=30, methods="incr", metrics=ALL).iloc[0]
    assert (row["condition"], row["inherited"]) == (shown["condition"], shown["rounding_err"])
    assert row[["err", "backward"]].isna().all()


@pytest.mark.parametrize(("basis", "kind"), [("hermite", "lower bound"), ("chebyshev", "estimate")])
def test_a_condition_number_that_is_not_computed_says_so(basis, kind):
    rows = sweep(nodes="A3", rhs="F1", n=[5, 151], basis=basis, methods="ge", metrics="condition")
    assert rows["note"].tolist() == ["", f"the measure condition: {kind} only"]


def test_mpmath_at_the_same_bits_gives_the_same_measures():
    frame = sweep(nodes="A2", rhs="F3", n=9, methods="ge", metrics=ALL, precision=["float32", 24])
    np.testing.assert_allclose(*frame[ALL].to_numpy(), rtol=1e-6)


@pytest.mark.slow
def test_every_measure_reaches_every_command(cli, refusal):
    Path("own.py").write_text(OWN)
    words = (
        "sweep --nodes A3 --rhs F3 -n 5,8 --method bph,ge --trials 2 --reference rounded".split()
    )
    words += "--metric", "ERR_inf,own.py:lead", "--metric", "own.py:bad", "--out"
    done = cli(*words, "old.csv")
    assert "err_inf 50%" in done.stdout
    assert "the measure bad: raised ZeroDivisionError" in done.stderr
    old = pd.read_csv("old.csv")
    assert (old["bad"].isna().tolist(), old["err"].isna().sum()) == ([True] * 4 + [False] * 4, 0)
    assert summarise(old)["lead_median"][0] == old["lead"][[0, 2]].mean()
    Path("new.csv").write_bytes(Path("old.csv").read_bytes()[:500])
    cli(*words, "new.csv")
    assert Path("new.csv").read_bytes() == Path("old.csv").read_bytes()

    cli("plot", "old.csv", "--metric", "lead,bad")
    cli("tables", "--results", "old.csv", "--metric", "err_inf,lead", "--out", "t")
    table = pd.read_csv("t/tables/a3_f3.csv")
    assert list(table) == ["n", "bph_err_inf", "bph_lead", "ge_err_inf", "ge_lead"]
    assert table["bph_lead"][0] == pytest.approx(summarise(old)["lead_median"][0], 1e-2, 0)
    assert "choose from err, res, err_inf" in refusal("plot", "old.csv", "--metric", "backward")

    Path("own.py").write_text(OWN.replace("= 1", "= 3"))
    assert "another solver or function" in refusal(*words, "new.csv")
    cli(*words, "worse.csv")
    assert (
        "lead from"
        in cli("check", "--results", "worse.csv", "--against", "old.csv", status=1).stdout
    )
    cli(*words[:-5], "--out", "plain.csv")
    assert "not compared" in cli("check", "--results", "plain.csv", "--against", "old.csv").stderr


def test_a_measure_gets_copies_and_a_free_name():
    def err(c, exact, x, f):
        c[:] = exact[:] = 0
        return -1

    plain, frame = (
        sweep(nodes="A1", rhs="F3", n=4, metrics=m) for m in ([], [err, lambda *_: "1"])
    )
    assert frame[["err", "res"]].equals(plain[["err", "res"]])
    assert (set(frame["err-2"]), "not a real number" in frame["note"][0]) == ({-1}, True)


def differences_from_higham(cli, root, examples):
    """Ours and the book's, where they differ in Table 22.3 of Accuracy and Stability (2002)."""
    page = (root / "docs/reproduction.md").read_text("utf-8")
    command = re.search(r"\$ interp (sweep .*higham.*)", page)[1]
    cli(*command.replace("examples", str(examples)).split())
    frame = pd.read_csv("higham.csv")
    found = [
        float(f"{value * EPS:.1e}") for name in ("err_inf", "backward") for value in frame[name]
    ]
    published = [2.5e-12, 6.3e-7, 4.7e-2, 1.8e3, 6.0e-13, 1.1e-7, 5.3e-3, 8.3e-2]
    return [pair for pair in zip(found, published, strict=True) if pair[0] != pair[1]]


@pytest.mark.slow
def test_highams_table(cli, root):
    assert differences_from_higham(cli, root, root / "examples") == [(5.9e-13, 6.0e-13)]


@pytest.mark.slow
def test_highams_table_needs_the_brackets_of_the_angles(cli, root, tmp_path):
    source = (root / "examples/higham.py").read_text("utf-8")
    rebracketed = source.replace("i * (math.pi / n)", "(i * math.pi) / n")
    (tmp_path / "higham.py").write_text(rebracketed, "utf-8")
    assert len(differences_from_higham(cli, root, tmp_path)) == 7


def test_random_values():
    def values(**more):
        problem = Experiment(Case("A3", "random", 200, ordering="ascending", **more)).problem
        return problem.f.tolist()

    stream = random.Random("values/0/A3/200/0")  # which Python keeps the same everywhere
    assert values() == values(basis="legendre") == [2 * stream.random() - 1 for _ in range(201)]
    assert len({tuple(each) for each in (values(), values(trial=1), values(seed=1))}) == 3
    frame = sweep(
        nodes="A1", rhs="random", n=9, methods="compensated", trials=3, reference="rounded"
    )
    assert frame["err"].max() <= 1
    assert set(sweep(n=1, methods="ge")["rhs"]) == {"F1", "F2", "F3"}


@pytest.mark.parametrize(
    ("words", "is_said"),
    [
        ("--method direct --trials 5", True),
        ("--method direct --trials 5 --reference rounded", False),
        ("--method direct", False),
        ("--method bph --trials 5 --ordering ascending", False),
        ("--method fft,del --trials 5 --rhs F3", False),
    ],
)
def test_trials_dominated_by_the_rounding_of_their_inputs(cli, words, is_said):
    words += "" if "--rhs" in words else " --rhs F2"
    said = cli("sweep", "--nodes", "A2", "-n", 30, "--out", "s.csv", *words.split()).stderr
    cli("tables", "--results", "s.csv", "--out", "t")
    texts = said, Path("t/tables.tex").read_text()
    assert ["rounding the trials' nodes" in text for text in texts] == [is_said] * 2
