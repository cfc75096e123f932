"""A user's function gives the same numbers in any process, and never prints among the results."""

import json
import math
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import mpmath
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import interp
from interp.experiments import sweep
from interp.experiments.running.pickling import packed

INTERP = Path(sys.executable).with_name("interp")
ONE = {"nodes": "A1", "rhs": "F1", "methods": "ge"}
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals")


def interp_with(source, *words):
    Path("own.py").write_text(source)
    return subprocess.run([INTERP, *map(str, words)], capture_output=True, text=True)


def test_mpmaths_objects_are_pickled_with_every_digit():
    other = mpmath.mp.clone()
    other.prec = 200
    with mpmath.workdps(100):
        numbers = [mpmath.mpf(1) / 3, mpmath.mpc(1, 2) / 7, mpmath.matrix([1, 2]) / 3, -mpmath.inf]
    things = [mpmath, mpmath.exp, mpmath.besselj, mpmath.pi, mpmath.mpf, mpmath.mp, mpmath.fp]
    *copies, third = pickle.loads(packed([*numbers, *things, other.mpf(1) / 3]))
    assert copies == [*numbers, *things]
    assert (third * 5)._mpf_ == (other.mpf(1) / 3 * 5)._mpf_


@pytest.mark.slow
@pytest.mark.parametrize("place", [{"jobs": 2}, {"timeout": 60}])
def test_the_numbers_are_the_same(place, cli):
    Path("own.py").write_text("from mpmath import mpf\nC = mpf(1) / 7\nf = lambda x: C + x**9\n")
    with mpmath.workdps(100):
        third = mpmath.mpf(1) / 3
    grid = {
        "nodes": "A3",
        "n": 10,
        "precision": 100,
        "methods": "bph",
        "rhs": [lambda x: third * x * x + x**7, lambda x: mpmath.exp(x), mpmath.cos, "own.py:f"],
        "basis": ["chebyshev", interp.Basis.from_recurrence(lambda k: third + k, third, 1)],
        "solvers": lambda x, f: f * third,
        "metrics": lambda c, exact, x, f: (third * 3 - 1) * 10**90 + c[0],
    }
    here = sweep(**grid)
    assert_frame_equal(sweep(**grid, **place), here, check_exact=True)
    assert (here["err"][0].round(2), here["err"].isna().sum()) == (1.95, 0)


def test_what_cannot_be_sent_is_an_error():
    lock = threading.Lock()
    with pytest.raises(OSError, match="cannot be sent to another process"):
        sweep(**ONE, n=2, solvers=lambda x, f: lock and f, jobs=2)


@pytest.mark.slow
@pytest.mark.parametrize("words", ["case A1 F1", "sweep --nodes A1 --rhs F1 -n 2,3 -j 2"])
def test_a_banner_stays_out_of_the_results(cli, words):
    source = """import ctypes, os, interp
os.write(1, b"banner\\n")
with open("loaded_by", "a") as log: print(os.getsid(0), file=log)
def term(k): return os.write(1, b"term\\n") * 0 + 1
def solve(x, f): ctypes.CDLL(None).printf(b"buffered\\n"); return f
basis = interp.Basis.from_recurrence(term, 0, 0)
"""
    more = "--solver own.py:solve --basis own.py:basis --format json"
    done = interp_with(source, *words.split(), *more.split())
    assert len(json.loads(done.stdout)) >= 6
    assert {"banner", "term", "buffered"} <= set(done.stderr.split())
    assert str(os.getsid(0)) not in Path("loaded_by").read_text().split()


@pytest.mark.slow
def test_a_file_that_crashes_as_it_loads(refusal):
    Path("own.py").write_text("import os; os._exit(3)")
    assert "own.py: it ended its process" in refusal("case", "A1", "F1", "--solver", "own.py:f")


@pytest.mark.slow
def test_a_module_that_crashes_is_named_although_its_name_is_a_word_of_the_message(refusal):
    Path("status.py").write_text("import os; os._exit(3)")
    assert "cannot load status: it ended" in refusal("case", "A1", "F1", "--solver", "status:f")


@pytest.mark.slow
def test_a_child_that_grows_stays_the_same_child():
    kept = []

    def solve(x, f):
        kept.append(b"x" * (4 * 10**8 if len(x) == 3 else 1))
        time.sleep(1.1 if len(x) == 3 else 0)
        raise RuntimeError(os.getpid(), len(kept))

    notes = sweep(**ONE | {"methods": "none"}, n=[1, 2, 3], solvers=solve, timeout=60)["note"]
    assert [note.replace(", 1)", ", 3)").replace(", 2)", ", 3)") for note in notes] == [
        notes[2]
    ] * 3


@pytest.mark.slow
@posix
def test_a_crash_shows_although_a_forked_copy_lives_on():
    def solve(x, f):
        os._exit(7) if os.fork() else time.sleep(999)

    assert "exit status 7" in sweep(**ONE, n=2, solvers=solve, timeout=999)["note"][1]


@pytest.mark.parametrize("timeout", [None, 60])
@pytest.mark.parametrize("error", [KeyboardInterrupt, GeneratorExit, BaseException])
def test_any_exception_costs_one_cell(error, timeout):
    def solve(x, f):
        raise error

    notes = sweep(**ONE, n=2, solvers=solve, timeout=timeout)["note"]
    assert notes.tolist() == ["", f"raised {error.__name__}: "[:-1]]


@posix
def test_a_real_ctrl_c_ends_a_sweep_in_this_process(request):
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, usual))
    with pytest.raises(KeyboardInterrupt):
        sweep(**ONE, n=2, solvers=lambda x, f: signal.raise_signal(signal.SIGINT))


@pytest.mark.slow
@posix
def test_ctrl_c_during_the_imports(cli):
    Path("click.py").write_text("import signal; signal.raise_signal(signal.SIGINT)")
    done = subprocess.run(
        [INTERP, "--help"],
        capture_output=True,
        env=os.environ | {"PYTHONPATH": "."},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert (done.returncode, done.stderr) == (130, b"")


@pytest.mark.slow
def test_a_basis_whose_recurrence_hangs():
    basis = interp.Basis.from_recurrence(lambda k: 1 if k < 5 else time.sleep(999), 0, 0)
    notes = sweep(**ONE, n=[3, 8, 9], basis=basis, timeout=1)["note"]
    assert notes.tolist() == ["", *["term 5 of the basis custom timed out after 1 s"] * 2]


@pytest.mark.slow
@pytest.mark.parametrize("role", ["solvers", "rhs", "metrics"])
def test_rows_that_timed_out_get_the_longer_time(role, cli, capsys):
    def slow(*arguments):
        with open("calls", "a") as log:
            log.write(".")
        if Path("busy").exists() and (role == "rhs" or len(arguments[0]) == 4):
            time.sleep(999)
        return arguments[1] if role == "solvers" else 1

    def run(timeout, out="s.csv"):
        Path("calls").write_text("")
        sweep(**ONE | {role: slow}, n=[3, 4], timeout=timeout, out=out)
        return len(Path("calls").read_text())

    Path("busy").touch()
    run(1)
    Path("busy").unlink()
    if role != "rhs":
        assert run(1) == 0
        assert pd.read_csv("s.csv")["note"].str.contains("timed out").sum() == 1
    assert run(math.inf) == 1 or role == "rhs"
    run(None, "fresh.csv")
    assert Path("s.csv").read_bytes() == Path("fresh.csv").read_bytes()


@pytest.mark.slow
def test_the_source_is_hashed_only_for_a_cluster():
    program = "import sys, interp.experiments.cli; print(*sys.modules)"
    assert b"running.cluster" not in subprocess.check_output([sys.executable, "-c", program])
