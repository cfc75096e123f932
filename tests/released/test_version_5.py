"""The files in v5/ were written by commit cfae418. They open whole, and go on working."""

import io
import json
import pickle
import shutil
from functools import partial
from pathlib import Path

import pandas as pd
import pytest

import interp
from hard_problems import BASES
from interp.experiments import sweep
from truth import EPS, exact_fit, exact_solve, relative_error

FOLDER = Path(__file__).parent / "v5"
SOLVER = FOLDER / "solver.py"
POINTS = {-1: 3, -0.75: -1, -0.25: 4, 0.5: 1, 1: -5}
UPDATED = {-1: 3, -0.25: 4, 0.25: 2, 0.5: 1, 1: -5}  # after add(0.25, 2) and remove(-0.75)
YEARS = list(range(2000, 2011))
COUNTS = [k * k % 7 for k in range(11)]
TRANSPOSED = "sweep --nodes A3 --rhs F3,random --trials 2 --seed 3 --transposed".split()


def stored(name):
    return (FOLDER / name).read_bytes()


def without_last_line(name):
    return b"".join(stored(name).splitlines(keepends=True)[:-1])


def test_interpolants():
    for p, points in zip(
        pickle.loads(stored("interpolants.pickle")), (POINTS, UPDATED), strict=True
    ):
        assert relative_error(p.coef, exact_solve(points, points.values())) <= EPS
        p.add(0, 6)
        enlarged = points | {0: 6}
        assert relative_error(p.coef, exact_solve(enlarged, enlarged.values())) <= EPS


def test_fits():
    """The second was pickled after its rss, covariance and standard_error had been used."""
    c, rss, inverse = exact_fit(YEARS, COUNTS, 3, None, BASES["monomial"])
    for p in pickle.loads(stored("fits.pickle")):
        assert relative_error(p.coef, c) <= EPS
        assert relative_error([p.rss], [rss]) <= EPS
        assert relative_error(p.covariance().flat, (inverse * rss / 8).flat) <= 8 * EPS


@pytest.mark.slow
def test_a_transposed_sweep_resumes_and_its_record_grows(cli):
    Path("s.csv").write_bytes(without_last_line("transposed.csv"))
    shutil.copy(FOLDER / "transposed.provenance.json", "s.provenance.json")
    options = "-n 4,6 --metric backward --format csv --out s.csv".split()

    result = cli(*TRANSPOSED, *options, "--solver", f"{SOLVER}:zero")

    assert "reused 23 of 24 rows" in result.stderr
    assert Path("s.csv").read_bytes() == stored("transposed.csv")
    assert result.stdout == stored("transposed-summary.csv").decode()
    first, second = json.loads(Path("s.provenance.json").read_bytes())["runs"]
    assert [first] == json.loads(stored("transposed.provenance.json"))["runs"]
    assert second["rows_reused"] == 23


def test_transposed_problems_keep_their_numbers_and_answers_are_scored(cli):
    answers = "--answers", FOLDER / "answers.csv"
    cli(*TRANSPOSED, "-n", 4, "--export", "problems.csv")
    cli(*TRANSPOSED, "-n", 4, "--method", "bph", *answers, "--out", "answered.csv")
    for name in ("problems.csv", "answered.csv"):
        assert Path(name).read_bytes() == stored(name)


def test_the_record_tells_a_downdate_from_a_solver(cli):
    shutil.copy(FOLDER / "downdates.csv", "s.csv")
    shutil.copy(FOLDER / "downdates.provenance.json", "s.provenance.json")
    result = cli(*"plot s.csv --profile --method bph,zero,truncate --out s.png".split())
    assert "leaves out truncate, which is alone among the downdates" in result.stderr


@pytest.mark.slow
def test_of_the_failed_rows_only_the_killed_one_is_computed_again(cli):
    shutil.copy(FOLDER / "failures.csv", "s.csv")
    words = "sweep --nodes A3 --rhs F1 -n 2:6 --method none --timeout 2 --out s.csv".split()
    result = cli(*words, "--solver", f"{SOLVER}:fragile")
    assert "reused 4 of 5 rows" in result.stderr
    assert Path("s.csv").read_bytes() == stored("failures.csv")


def test_trials_whose_nodes_collided_stay_out_of_the_summary(cli):
    shutil.copy(FOLDER / "collisions.csv", "s.csv")
    words = "sweep --nodes A1 --rhs F1 -n 10,30 --method bph --precision 8 --trials 3".split()
    result = cli(*words, "--format", "csv", "--out", "s.csv")
    assert "reused 6 of 6 rows" in result.stderr
    assert result.stdout == stored("collisions-summary.csv").decode()


def explain(cli, form):
    words = "case A3 F3 -n 5 --method none --explain --format".split()
    return cli(*words, form, "--solver", f"{SOLVER}:halves").stdout


@pytest.mark.slow
def test_a_profile_in_csv_keeps_its_columns_and_their_places(cli):
    old = pd.read_csv(FOLDER / "profile.csv")
    new = pd.read_csv(io.StringIO(explain(cli, "csv")))
    pd.testing.assert_frame_equal(new.iloc[:, : old.shape[1]], old, rtol=1e-12)


@pytest.mark.slow
def test_a_profile_in_json_keeps_its_keys_and_their_places(cli):
    (old,) = json.loads(stored("profile.json"))
    (new,) = json.loads(explain(cli, "json"))
    assert list(new)[: len(old)] == list(old)
    for old_line, new_line in zip(old["lines"], new["lines"], strict=True):
        assert list(new_line)[: len(old_line)] == list(old_line)
        assert {key: new_line[key] for key in old_line} == old_line


def test_a_sweep_of_functions_without_source_resumes_with_a_warning(cli, capsys):
    Path("s.csv").write_bytes(without_last_line("sourceless.csv"))
    sweep(
        nodes=eval("lambda n: range(n + 1)"),
        rhs="F1",
        n=[2, 3],
        methods="none",
        solvers={"by LU": partial(interp.solve, method="bph"), "typed": eval("lambda x, f: 0 * f")},
        ordering=eval("lambda x: range(len(x))"),
        out="s.csv",
    )
    messages = capsys.readouterr().err
    assert "by its name alone" in messages
    assert "reused 3 of 4 rows" in messages
    assert Path("s.csv").read_bytes() == stored("sourceless.csv")
