import io
import math
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import portalocker
import pytest
from pandas.testing import assert_frame_equal

import interp
from interp.experiments import summarise, sweep
from interp.experiments.cli.options import sizes
from interp.experiments.problems.cases import Case
from interp.experiments.scoring.experiment import Experiment

GRID = {
    "nodes": ["A1", "A4"],
    "rhs": "F3",
    "n": [4, 9],
    "methods": ["bph", "del", "lapack"],
    "ordering": ["pivot", "random"],
    "trials": 2,
    "seed": 5,
}


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    path = tmp_path_factory.mktemp("sweep") / "whole.csv"
    return sweep(**GRID, out=path), path.read_bytes()


def test_the_default_sweep_is_the_tables(root):
    tables = pd.read_csv(root / "results/results.csv", converters={"err": float, "res": float})
    keys = ["nodes", "rhs", "n", "method"]
    ours, theirs = (
        frame.set_index(keys).sort_index()[["err", "res"]] for frame in (sweep(), tables)
    )
    assert_frame_equal(ours, theirs, check_exact=True)


def test_sizes():
    assert sizes(["3", "5:7", "10:30:10", "40-41"]) == [3, 5, 6, 7, 10, 20, 30, 40, 41]


def test_trials_move_the_nodes_a_few_ulps_and_depend_on_the_seed():
    x0, x1, x2, x3 = (
        np.sort(Experiment(Case("A2", "F1", 29, trial=trial, seed=seed)).problem.x)
        for trial, seed in ((0, 0), (1, 0), (2, 0), (1, 1))
    )
    assert 1 <= abs((x1 - x0) / np.spacing(x0)).max() <= 8
    assert len({x.tobytes() for x in (x0, x1, x2, x3)}) == 4


def test_a_row_does_not_depend_on_the_rest_of_the_grid(whole):
    part = sweep(**GRID | {"nodes": "A4", "n": 9})
    assert_frame_equal(part, whole[0].tail(len(part)).reset_index(drop=True), check_exact=True)


@pytest.mark.slow
def test_processes_give_the_same_file(whole, tmp_path):
    sweep(**GRID, jobs=2, out=tmp_path / "s.csv")
    assert (tmp_path / "s.csv").read_bytes() == whole[1]


@pytest.mark.slow
def test_a_function_can_be_the_solver_in_other_processes():
    frame = sweep(n=2, methods=[], solvers=[lambda x, f: 0 * f], jobs=2)
    assert set(frame["err"]) == {2.0**52}


@pytest.mark.parametrize("kept", [0, 20, 200, 1500, -1, None])
def test_resuming_from_any_byte(whole, tmp_path, kept):
    path = tmp_path / "s.csv"
    path.write_bytes(whole[1][:kept])
    assert_frame_equal(sweep(**GRID, out=path), whole[0], check_exact=True)
    assert path.read_bytes() == whole[1]


@pytest.mark.slow
def test_a_killed_sweep_repeats_no_finished_row(tmp_path):
    (tmp_path / "mine.py").write_text(
        "import os\n"
        "def solve(x, f):\n"
        "    with open('calls', 'a') as log: print(len(x) - 1, file=log)\n"
        "    if len(x) == 4 and not os.path.exists('killed'):\n"
        "        open('killed', 'w').close(); os.kill(os.getppid(), 9); os._exit(9)\n"
        "    return f\n"
    )
    words = "sweep --nodes A1 --rhs F1 -n 1:5 --solver mine.py:solve --out s.csv"
    command = [Path(sys.executable).with_name("interp"), *words.split()]
    runs = [subprocess.run(command, cwd=tmp_path, capture_output=True) for _ in range(2)]
    assert [run.returncode for run in runs] == [-9, 0]
    assert b"reused 12 of 30 rows" in runs[1].stderr
    assert (tmp_path / "calls").read_text().split() == ["1", "2", "3", "3", "4", "5"]
    assert pd.read_csv(tmp_path / "s.csv")["n"].tolist() == np.repeat(range(1, 6), 6).tolist()

    with (tmp_path / "mine.py").open("a") as file:
        file.write("# edited\n")
    assert b"another solver" in subprocess.run(command, cwd=tmp_path, capture_output=True).stderr


@pytest.mark.parametrize(
    ("change", "edit", "cause"),
    [
        ({"seed": 6}, bytes, "other settings.*seed 5, not 6"),
        ({"trials": 3}, bytes, "other settings"),
        ({}, lambda data: b"my notes", "not as a sweep wrote it"),
        ({}, lambda data: data.replace(b"\nA4,F3,4", b"\nA4,F3,x"), "damaged"),
        ({}, lambda data: data + data.splitlines(True)[-1], "missing, moved or added"),
    ],
)
def test_another_file_is_refused_and_left_alone(whole, tmp_path, change, edit, cause):
    path = tmp_path / "s.csv"
    path.write_bytes(edit(whole[1]))
    with pytest.raises(ValueError, match=cause):
        sweep(**GRID | change, out=path)
    assert path.read_bytes() == edit(whole[1])


def test_two_sweeps_cannot_share_a_file(tmp_path):
    with (tmp_path / "s.csv").open("w") as other:
        portalocker.lock(other, portalocker.LOCK_EX)
        with pytest.raises(OSError, match="another sweep"):
            sweep(**GRID, out=tmp_path / "s.csv")


def test_summary_is_numpys_quantiles_with_failures_on_top():
    frame = sweep(nodes="A3", rhs="F1", n=5, methods="ge", trials=21)
    line = summarise(frame).iloc[0]
    expected = np.quantile(frame["res"], [0.05, 0.5, 0.95])
    np.testing.assert_allclose(line[["res_low", "res_median", "res_high"]].tolist(), expected)
    frame.loc[:4, "err"] = math.nan
    line = summarise(frame).iloc[0]
    assert (line["trials"], line["failures"], line["err_high"]) == (21, 5, math.inf)
    assert line["err_median"] == sorted(frame["err"].dropna())[10]


def test_a_dict_names_the_solvers():
    given = {"nodes": "A3", "rhs": "F1", "n": 5, "methods": "default"}
    rows = sweep(**given, solvers={"by GE": lambda x, f: interp.solve(x, f, method="ge")})
    assert list(rows.method) == ["compensated", "by GE"]
    for name, message in [("GE", "another method"), ("", "a line of text"), (1, "a line of text")]:
        with pytest.raises(ValueError, match=message):
            sweep(**given, solvers={name: interp.solve})


def test_a_broken_standard_error_fails_no_solver_in_the_callers_process(monkeypatch):
    def chatty(x, f):
        print("out", flush=True)
        print("error", file=sys.stderr)
        return interp.solve(x, f)

    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb", buffering=0) as broken:
        monkeypatch.setattr(sys, "stderr", io.TextIOWrapper(broken, write_through=True))
        rows = sweep(nodes="A3", rhs="F1", n=5, methods="none", solvers=chatty)
        monkeypatch.undo()
    assert list(rows.note) == [""]
