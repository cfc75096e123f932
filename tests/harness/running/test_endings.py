"""However a run ends, no process is left behind, and no failure is kept that was not the code's."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from interp.experiments import sweep

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals and fork")

INTERP = Path(sys.executable).with_name("interp")
SWEEP = [INTERP, *"sweep --nodes A1 --rhs F1 --method none --solver own.py:solve".split()]
ONE = {"nodes": "A1", "rhs": "F1", "methods": "ge"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "jobs"), [("SIGKILL", 1), ("SIGKILL", 2), ("SIGTERM", 1), ("SIGINT", 1), ("SIGINT", 2)]
)
def test_a_hung_solver_and_its_programs_end_with_the_sweep(hung, name, jobs):
    with hung.sweep("--jobs", str(jobs)) as process:
        process.send_signal(signal.Signals[name])
    hung.wait_for_its_end()


@pytest.mark.slow
@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_broken_standard_error_fails_no_cell(cli, jobs):
    Path("own.py").write_text("""import os, subprocess
print("loading")
def solve(x, f):
    print("by Python")
    os.write(1, b"by C" * 10**5)
    subprocess.run(["echo", "by a program"], check=True)
    return f
""")
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*SWEEP, "-n2,3", "-j", jobs, "--out=s.csv"], stderr=writer)
    os.close(writer)
    assert (done.returncode, pd.read_csv("s.csv")["note"].isna().tolist()) == (0, [True, True])


@pytest.mark.slow
@pytest.mark.parametrize("place", [{"timeout": 60}, {"jobs": 2}])
def test_what_is_printed_reaches_a_notebook_even_before_a_crash(capsys, place):
    def solve(x, f):
        print("θ")
        os._exit(1)

    # The status of a timeout is 1 too, so only the clock tells this exit from one.
    assert sweep(**ONE, n=2, solvers=solve, **place)["note"][1].endswith("the exit status 1")
    assert "θ\n" in capsys.readouterr().err


@pytest.mark.slow
@pytest.mark.parametrize("timeout", [None, 60])
def test_a_forked_copy_ends_where_the_solver_does(cli, timeout):
    Path("own.py").write_text("""import os, sys
def solve(x, f):
    if pid := os.fork():
        raise RuntimeError(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))
    return [lambda: f, sys.exit, lambda: sys.exit(5), lambda: 1 / 0][len(x) - 2]()
""")
    program = f"""from interp.experiments import sweep
found = sweep(nodes="A1", rhs="F1", n=[1, 2, 3, 4], methods=[], solvers="own.py:solve",
    timeout={timeout})
print(*(note.split()[-1] for note in found["note"]))
"""
    assert subprocess.check_output([sys.executable, "-c", program], timeout=300) == b"0 0 5 1\n"


class Unspeakable(Exception):
    def __str__(self):
        raise SystemExit


@pytest.mark.parametrize("role", ["solvers", "downdates", "metrics", "nodes", "rhs", "ordering"])
@pytest.mark.parametrize(
    "error", [OSError("x" * 140_000), OSError("a\0b\ud800\x1b"), Unspeakable()]
)
def test_no_exception_spoils_the_file(cli, role, error):
    def fail(*_):
        raise error

    first, again = (sweep(**ONE | {role: fail}, n=2, out="s.csv")["note"].tolist() for _ in "12")
    assert first == again
    assert type(error).__name__ in first[-1]
    assert first[-1].isprintable()


def test_a_result_that_refuses_to_be_an_array_costs_one_cell():
    class Tensor:
        def __array__(self, *_, **__):
            raise RuntimeError("detach it")

    assert "detach it" in sweep(**ONE, n=2, solvers=lambda x, f: Tensor())["note"][1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("role", "name"),
    [
        ("solvers", "SIGKILL"),
        ("solvers", "SIGINT"),
        ("solvers", "SIGSEGV"),
        ("metrics", "SIGTERM"),
        ("rhs", "SIGKILL"),
    ],
)
def test_a_cell_that_was_killed_is_tried_again_but_not_one_that_crashed(cli, role, name):
    def victim(*arguments):
        if Path("danger").exists():
            signal.raise_signal(signal.Signals[name])
        return arguments[1] if role == "solvers" else 1

    def last_note():
        return sweep(**ONE | {role: victim}, n=2, timeout=60, out="s.csv")["note"].iloc[-1]

    Path("danger").touch()
    assert (note := last_note()).endswith(name)
    Path("danger").unlink()
    assert last_note() == (note if name == "SIGSEGV" else "")
