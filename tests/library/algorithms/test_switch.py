"""What a process loads, life without the core, and how long calls share the interpreter."""

import signal
import subprocess
import sys
import sysconfig
import threading

import numpy as np
import pytest

import interp
from interp._algorithms import switch

needs_core = pytest.mark.skipif(not switch.core, reason="the core was not built")
WORK = "interp.solve(np.cos(np.arange(41) / 13), np.arange(41) % 3).tobytes().hex()"
# No call on these would end within the tests' time limit. The terms are tabulated in advance.
LONG = """
import numpy as np, interp
x = np.cos(np.arange(2_000_000) * np.pi / 2_000_000)
table = np.zeros((3, 3, len(x)))
table[0, ::2] = 0.5
basis = interp.Basis("chebyshev")._recurrence
basis.rows, basis.tracked = lambda *_, **__: table[0], lambda _, rung: rung.kind(table)
"""


def python(program):
    return subprocess.run([sys.executable, "-P", "-c", program], capture_output=True, text=True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("program", "unwanted"),
    [
        (
            "import interp, interp._for_harness; x = [k / 32 for k in range(20)]; "
            "interp.solve(x, [k * k for k in range(20)])",  # which takes four words
            {"mpmath", "gmpy2", "pandas", "matplotlib", "click", "logging", "interp.experiments"},
        ),
        (
            "from interp.experiments.cli import main\n"
            "try: main(['case', 'A3', 'F1'])\nexcept SystemExit as e: assert not e.code",
            {"pandas", "matplotlib"},
        ),
    ],
)
def test_heavy_modules_stay_unloaded(program, unwanted):
    loaded = python(f"{program}\nimport sys; print(*sys.modules)").stdout.split()
    assert "interp" in loaded
    assert not unwanted & set(loaded)


@pytest.mark.slow
def test_without_the_core_the_bits_are_the_same_and_the_logger_says_so_once():
    done = python(f"""
import sys, warnings
sys.modules["interp._core.twins"] = None
import numpy as np, interp
warnings.simplefilter("error")
{WORK}
interp._algorithms.switch._NOTICEABLE = interp._algorithms.switch._seconds_lost
with interp.interpreted(): {WORK}
print("quiet so far", file=sys.stderr)
print(*{{{WORK} for _ in range(2)}})
try:
    with interp.interpreted(False): {WORK}
except RuntimeError as error: print(error)
from interp.experiments.cli import main
main(["--version"])
""")
    (result, error, version), (first, said) = done.stdout.splitlines(), done.stderr.splitlines()
    assert (result, first) == (eval(WORK), "quiet so far")
    assert "slower" in said
    assert all("core is missing" in text for text in (said, error))
    assert version.endswith("without the compiled core")


@needs_core
def test_interpreted_chooses_between_the_definitions_and_the_core(monkeypatch):
    names, in_numpy = set(), switch._in_numpy
    monkeypatch.setattr(switch, "_in_numpy", lambda *a: names.add(a[0].__name__) or in_numpy(*a))
    with interp.interpreted(), interp.interpreted(False):
        interp.solve([0, 1], [1, 2])
    interp.solve([0, 1], [1, 2])
    assert not names
    with interp.interpreted():
        interp.solve([0, 1], [1, 2])
    assert "bph" in names


@needs_core
def test_a_long_call_lets_other_threads_run():
    x, turns, is_over = np.linspace(-1, 1, 20_000), [], threading.Event()
    places, interval = np.arange(len(x)), sys.getswitchinterval()

    def count():
        while not is_over.wait(0.001):
            turns.append(1)

    sys.setswitchinterval(100)  # so that only the core gives the other thread a turn
    threading.Thread(target=count).start()
    try:
        switch.core.pivot_order(x, places)
        assert turns
    finally:
        is_over.set()
        sys.setswitchinterval(interval)


@pytest.mark.skipif(not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="this Python has a GIL")
def test_a_free_threaded_python_stays_so():
    assert python("import interp, sys; print(sys._is_gil_enabled())").stdout == "False\n"


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="sends a signal")
@pytest.mark.parametrize(
    "call",
    [
        *(f"interp.solve(x, x, method={m!r}, ordering='given')" for m in ("incr", "compensated")),
        "interp.order(x)",
        "interp.Series(x)(x)",
    ],
)
def test_ctrl_c_ends_a_long_call(call):
    done = python(f"""{LONG}
import os, resource, signal, threading
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))  # ends a call that ignores Ctrl-C, under any load
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits it ignored
threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
{call}""")
    assert (done.returncode, done.stderr.split()[-1]) == (-signal.SIGINT, "KeyboardInterrupt")


@pytest.mark.slow
def test_python_exits_cleanly_while_a_daemon_thread_is_in_the_core():
    done = python(f"""{LONG}
import threading, time
threading.Thread(target=lambda: [interp.order(x[:3000]) for _ in x], daemon=True).start()
time.sleep(0.2)""")
    assert (done.returncode, done.stderr) == (0, "")
