"""Child processes on a machine with few open files, or no shell."""

import errno
import os
import re
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from interp.experiments import sweep
from interp.experiments.running import processes

pytestmark = pytest.mark.skipif(os.name != "posix", reason="is about POSIX systems")

SWEEP = "sweep --nodes A1 --rhs F1 -n 2 --method none --solver own.py:solve --out s.csv".split()
FEW_FILES = "import resource; resource.setrlimit(resource.RLIMIT_NOFILE, (20, 20))"
NO_SHELL = """import sys
def refuse(event, details):
    if event == "subprocess.Popen" and str(details[0]).endswith("sh"):
        raise FileNotFoundError(2, "No such file or directory", details[0])
sys.addaudithook(refuse)"""


def sweep_after(preamble, *words):
    Path("own.py").write_text("def solve(x, f): return f")
    program = f"{preamble}\nfrom interp.experiments.cli import main; main()"
    command = [sys.executable, "-c", program, *SWEEP, *words]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.slow
def test_a_solver_needs_no_shell(cli):
    done = sweep_after(NO_SHELL)
    assert done.returncode == 0, done.stderr


@pytest.mark.slow
def test_too_many_jobs_are_refused_with_a_number_that_works(cli):
    refused = sweep_after(FEW_FILES, "--jobs=70")
    assert refused.returncode == 2
    (jobs,) = re.findall(r"files open .* use --jobs (\d+), or raise .* ulimit -n", refused.stderr)
    assert int(jobs) > 1
    done = sweep_after(FEW_FILES, "--jobs", jobs)
    assert done.returncode == 0, done.stderr


@pytest.mark.slow
def test_a_start_that_fails_leaves_no_process(monkeypatch):
    tethered, pids = processes.tethered, []

    def refuse_the_second(pid):
        pids.append(pid)
        if len(pids) == 2:
            raise OSError(errno.EAGAIN, "no more processes")
        return tethered(pid)

    monkeypatch.setattr(processes, "tethered", refuse_the_second)
    with pytest.raises(OSError, match=r"only 1 of 3 jobs could start: .*no more processes"):
        sweep(n=2, jobs=3)
    assert not any(map(psutil.pid_exists, pids))
