import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

HUNG = """import os, subprocess
def solve(x, f):
    program = subprocess.Popen(["sleep", "999"])
    with open("pids", "a") as log: print(os.getpid(), program.pid, file=log)
    sum(range(10**12))  # never releases the GIL
"""


def wait_until(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


class Hung:
    """A solver that starts a program, and then hangs."""

    def __init__(self):
        self._pids = Path("pids").resolve()
        self._pids.touch()
        Path("own.py").write_text(HUNG)

    @contextmanager
    def sweep(self, *words):
        """The process of a sweep, once it has called the solver."""
        command = "sweep --nodes A1 --rhs F1,F2 -n 2,3 --method none --solver own.py:solve"
        with subprocess.Popen(
            [Path(sys.executable).with_name("interp"), *command.split(), *words],
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as process:
            wait_until(self.running)
            yield process

    def running(self):
        found = []
        for pid in self._pids.read_text().split():
            with suppress(psutil.NoSuchProcess):
                if (process := psutil.Process(int(pid))).status() != psutil.STATUS_ZOMBIE:
                    found.append(process)
        return found

    def wait_for_its_end(self):
        wait_until(lambda: not self.running())


@pytest.fixture
def hung(cli):
    yield (solver := Hung())
    for process in solver.running():
        process.kill()
