"""A function that crashes, exits or hangs fails only its own cell; doubtful results get a note."""

import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from interp.experiments import sweep

BAD = """
import ctypes, os, subprocess, sys
def solve(x, f):
    if len(x) == 3: ctypes.string_at(0)
    if len(x) == 4: os._exit(0)
    if len(x) == 5:
        child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(999)"])
        open("pid", "w").write(str(child.pid))
        sum(range(10**12))  # never releases the GIL
    os.write(1, b"noise from C\\n")
    return f
"""
ONE = {"nodes": "A1", "rhs": "F1", "methods": []}


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", pid], capture_output=True, text=True).stdout
    return state.strip()[:1] not in ("", "Z")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="names signals")
@pytest.mark.parametrize("jobs", ["1", "2"])
def test_each_fault_costs_its_own_cell(tmp_path, jobs):
    (tmp_path / "bad.py").write_text(BAD)
    words = "sweep --nodes A1 --rhs F1 -n 1:5 --method ge --solver bad.py:solve --out s.csv"
    command = [Path(sys.executable).with_name("interp"), *words.split(), "--timeout=1", "-j", jobs]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=600)
    notes = pd.read_csv(tmp_path / "s.csv")["note"].fillna("").tolist()
    assert (done.returncode, notes[::2]) == (0, [""] * 5)
    assert notes[1::2] == [
        "",
        "crashed its process with SIGSEGV",
        "ended its process, with the exit status 0",
        "timed out after 1 s",
        "",
    ]
    assert ("noise" in done.stderr, "noise" in done.stdout) == (True, False)
    assert 'File "' not in done.stderr
    assert not is_running((tmp_path / "pid").read_text())


def test_the_command_line_survives_a_crash_without_any_option(cli):
    Path("bad.py").write_text(BAD)
    assert "exit status 0" in cli("case", "A1", "F1", "-n", 3, "--solver", "bad.py:solve").stdout


@pytest.mark.slow
@pytest.mark.parametrize("role", ["nodes", "rhs", "ordering", "downdates"])
def test_any_function_may_hang(role, tmp_path):
    def hang(*_):
        with (tmp_path / "calls").open("a") as log:
            log.write(".")
        time.sleep(99)

    methods = [] if role == "downdates" else ["ge", "bph", "del"]
    notes = sweep(**ONE | {role: hang, "methods": methods}, n=2, timeout=0.2)["note"]
    assert notes.str.endswith("timed out after 0.2 s").all()
    # An ordering is also tried once before the sweep starts.
    assert len((tmp_path / "calls").read_text()) == 1 + (role == "ordering")


@pytest.mark.slow
def test_the_timeout_is_for_one_call():
    def slow(x):
        time.sleep(0.1)
        return 1

    assert sweep(nodes="A1", rhs=slow, n=24, methods="ge", timeout=2)["note"].tolist() == [""]


@pytest.mark.slow
def test_python_keeps_a_solver_in_its_own_process_unless_asked():
    def where(x, f):
        raise RuntimeError(os.getpid())

    here, there = (sweep(**ONE, n=2, solvers=where, timeout=t)["note"][0] for t in (None, 60))
    assert here == f"raised RuntimeError: {os.getpid()}" != there


@pytest.mark.parametrize("timeout", ["0", "-1", "nan"])
def test_a_bad_timeout(refusal, timeout):
    assert "positive number" in refusal("sweep", "--timeout", timeout)


def test_a_wider_result_is_noted():
    solvers = [
        lambda x, f: f,
        lambda x, f: f.astype(float),
        lambda x, f: [0.1] * 3,
        lambda x, f: f.astype(np.longdouble) / 3,
    ]
    notes = sweep(**ONE | {"methods": "lapack"}, n=2, solvers=solvers, precision="float32")["note"]
    assert list(map(bool, notes)) == [True, False, True, True, True]
    assert "returned float64" in notes[2]
    assert set(sweep(**ONE, n=2, solvers=solvers)["note"]) == {""}


@pytest.mark.slow
def test_a_blas_that_the_solver_imports_gets_one_thread():
    program = """
from interp.experiments import sweep
def threads(x, f):
    import scipy.linalg, threadpoolctl
    return f * max((pool["num_threads"] for pool in threadpoolctl.threadpool_info()), default=1)
print(*sweep(nodes="A1", rhs="F1", n=2, methods=[], solvers=[threads, lambda x, f: f])["err"])
"""
    environment = {k: v for k, v in os.environ.items() if not k.endswith("_THREADS")}
    limited, plain = subprocess.check_output(
        [sys.executable, "-c", program], env=environment
    ).split()
    assert limited == plain


def test_the_time_is_the_least_of_the_solvers_own(capsys, tmp_path, monkeypatch):
    clock, costs = [0.0], iter([100, 7, 3, 5] * 2)

    def solve(x, f):
        assert f.any()
        f[:], clock[0] = 0, clock[0] + next(costs)
        return x

    monkeypatch.setattr("interp.experiments.running.user_code.time", Clock(clock))
    monkeypatch.setattr("interp.experiments.scoring.timing.time", Clock(clock))
    options = ONE | {"n": 2, "solvers": [solve, abs], "out": tmp_path / "s.csv"}
    for _ in range(2):  # the second time, from the file
        assert sweep(**options, time=True)["seconds"].tolist() == pytest.approx(
            [3, np.nan], nan_ok=True
        )
    assert "unreliable" not in capsys.readouterr().err
    with pytest.raises(ValueError, match="other settings"):
        sweep(**options)


class Clock:
    def __init__(self, now):
        self.perf_counter = lambda: now[0]


@pytest.mark.slow
def test_timing_changes_no_error_and_warns_of_jobs(cli):
    words = ["sweep", "--nodes=A3", "--rhs=F3", "-n4", "--method=bph,del,lapack", "--out"]
    cli(*words, "plain.csv")
    done = cli(*words, "timed.csv", "--time", "--jobs", 2)
    plain, timed = pd.read_csv("plain.csv"), pd.read_csv("timed.csv")
    assert ("unreliable" in done.stderr, "seconds" in done.stdout) == (True, True)
    assert (timed.pop("seconds") > 0).all()
    pd.testing.assert_frame_equal(plain, timed)


@pytest.mark.slow
def test_jobs_with_a_users_function_end_quietly(root):
    solver = f"{root / 'examples/my_solver.py'}:qr"
    words = ["sweep", "--nodes=A1", "-n3,4", "--method=ge", "--solver", solver, "--jobs=2"]
    program = "from interp.experiments.cli import main; main()"
    done = subprocess.run([sys.executable, "-c", program, *words], capture_output=True, text=True)
    assert (done.returncode, "leaked" in done.stderr) == (0, False)
