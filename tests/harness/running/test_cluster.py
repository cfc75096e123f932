"""Sweeps on a real scheduler with worker processes, all on this machine."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import cloudpickle
import pytest

import interp
from interp.experiments import sweep
from interp.experiments.running.cluster import VERSION, _checked

SWEEP = [Path(sys.executable).with_name("interp"), "sweep", "-n", "3,4", "--trials", "2"]


@pytest.fixture
def start(tmp_path):
    """Starts a scheduler or a worker, with the folder `package` first on its import path."""
    with ExitStack() as stack:

        def run(kind, *words, package=None, nanny=False):
            command = [sys.executable, "-P", "-m", f"distributed.cli.dask_{kind}", *words]
            command += [
                "--host",
                "127.0.0.1",
                "--no-dashboard",
                "--dashboard-address",
                "127.0.0.1:0",
            ]
            command += ["--nthreads", "2", "--no-nanny"][: 3 - nanny] * (kind == "worker")
            environment = os.environ | {"PYTHONPATH": str(package or tmp_path)}
            process = subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL)
            stack.enter_context(process)
            stack.callback(process.kill)
            run.processes.append(process)

        run.processes = []
        yield run


@pytest.fixture
def absent(tmp_path):
    (tmp_path / "absent").mkdir()
    (tmp_path / "absent/interp.py").write_text("raise ModuleNotFoundError('no module interp')")
    return tmp_path / "absent"


@pytest.fixture
def copied(tmp_path):
    package, skip = tmp_path / "copied/interp", shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(interp.__file__).parent, package, ignore=skip)
    for name in ("experiments", "reference"):
        source = Path(next(iter(sys.modules[f"interp.{name}"].__path__)))
        shutil.copytree(source, package / name, ignore=skip, dirs_exist_ok=True)
    return package.parent


def edit(folder, name):
    file = folder / "interp" / name
    file.write_bytes(file.read_bytes() + b"\n")


@pytest.fixture
def edited(copied):
    edit(copied, "_algorithms/paper/bph.py")
    return copied


@pytest.fixture
def newer(tmp_path):
    """A folder whose sitecustomize makes a worker's check find Python 3.99."""
    (tmp_path / "newer").mkdir()
    (tmp_path / "newer/sitecustomize.py").write_text(
        "import sys, distributed\n"
        "real = distributed.get_worker\n"
        "def get_worker():\n"
        "    if sys._getframe(1).f_code.co_name == 'checked':\n"
        "        sys._getframe(1).f_globals['sys'] = type('', (), {'version_info': (3, 99)})\n"
        "    return real()\n"
        "distributed.get_worker = get_worker\n"
    )
    return tmp_path / "newer"


@pytest.fixture
def address(start, absent, tmp_path):
    """The address of a new scheduler that cannot import this package."""
    file = tmp_path / "scheduler.json"
    start("scheduler", "--port", "0", "--scheduler-file", file, package=absent)
    for _ in range(3000):
        if file.exists() and file.read_text().endswith("}"):
            return json.loads(file.read_text())["address"]
        time.sleep(0.1)
    pytest.fail("the scheduler did not start")


def waiting(address, *words):
    """Start a sweep, and return its process once it reports that there are no workers."""
    pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    process = subprocess.Popen([*SWEEP, "--scheduler", address, *words], text=True, **pipes)
    assert any("has no workers" in line for line in process.stderr)
    return process


@pytest.mark.slow
def test_a_late_worker_gives_the_same_file_without_seeing_the_users_code(address, start, tmp_path):
    own = tmp_path / "own.py"
    own.write_text("def f(x):\n    return x**3 + 1\n")
    sweep(n=[3, 4], trials=2, rhs=f"{own}:f", out=tmp_path / "here.csv")
    with waiting(address, "--rhs", f"{own}:f", "--out", tmp_path / "there.csv") as process:
        own.unlink()
        start("worker", address)
        assert process.wait(600) == 0
    assert (tmp_path / "there.csv").read_bytes() == (tmp_path / "here.csv").read_bytes()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("absent", "lacks"),
        ("edited", "has another version of interp"),
        ("newer", "version of Python: 3.99"),
    ],
)
def test_a_bad_worker_is_refused_by_name(address, start, tmp_path, request, fault, cause):
    with waiting(address, "--out", tmp_path / "s.csv") as process:
        start("worker", address, "--name", "odd", package=request.getfixturevalue(fault))
        message = process.stderr.read().splitlines()[-1]
    assert process.returncode == 2
    assert message.startswith("interp: error: the worker odd at ")
    assert cause in message
    assert (tmp_path / "s.csv").read_text().count("\n") == 1
    with pytest.raises(OSError, match=f"the worker odd at .* {cause}"):  # a worker there already
        sweep(n=2, scheduler=address)


def test_the_check_travels_without_bytecode():
    assert b"CodeType" not in cloudpickle.dumps(_checked(b""))
    assert b"interp.experiments" not in cloudpickle.dumps(_checked(b"").func)


@pytest.mark.slow
def test_a_crash_on_a_worker_costs_one_cell(address, start):
    start("worker", address, nanny=True)
    solver = lambda x, f: os._exit(0) if len(x) == 3 else f  # noqa: E731
    notes = sweep(nodes="A1", rhs="F1", n=[2, 3], methods="ge", solvers=solver, scheduler=address)[
        "note"
    ]
    assert notes.tolist() == ["", "ended its process, with the exit status 0", "", ""]


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_a_hung_solver_frees_its_worker_when_the_sweep_ends(hung, address, start, name):
    start("worker", address)
    with hung.sweep("--scheduler", address) as process:
        process.send_signal(signal.Signals[name])
    hung.wait_for_its_end()
    assert len(sweep(nodes="A1", rhs="F1", n=2, methods="ge", scheduler=address)) == 1


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_a_hung_solver_ends_with_its_worker(hung, address, start):
    start("worker", address)
    with hung.sweep("--scheduler", address) as process:
        start.processes[1].kill()
        process.kill()
    hung.wait_for_its_end()


@pytest.mark.slow
def test_the_version_follows_the_code_and_the_data_but_not_their_place(copied):
    def version():
        code = "from interp.experiments.running.cluster import VERSION; print(VERSION)"
        return subprocess.check_output([sys.executable, "-c", code], cwd=copied, text=True).strip()

    versions = [version()]
    assert versions == [VERSION]
    for name in (
        "_algorithms/paper/bph.py",
        "experiments/scoring/target.py",
        "reference/fdlibm-cosines.csv",
    ):
        edit(copied, name)
        versions.append(version())
    assert len(set(versions)) == len(versions)


@pytest.mark.slow
def test_a_lost_scheduler_ends_the_sweep_in_one_line(address, start):
    with waiting(address) as process:
        start.processes[0].kill()
        lines = [line for line in process.stderr if not line.startswith("[")]
    assert (process.returncode, len(lines)) == (2, 1), lines


@pytest.mark.slow
def test_a_malformed_scheduler_address():
    with pytest.raises(OSError, match="cannot reach a dask scheduler"):
        sweep(n=2, scheduler="nonsense://here")
