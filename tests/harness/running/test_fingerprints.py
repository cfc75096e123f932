"""A sweep resumes with a function that has no source, unless that function has changed."""

import hashlib
import inspect
import math
import os
import subprocess
import sys
from pathlib import Path

import mpmath
import numpy as np
import pytest

from interp.experiments import sweep
from interp.experiments.running.user_code import Loader

ONE = {"nodes": "A1", "rhs": "F1", "n": 2, "methods": "none", "out": "s.csv"}
IMPORTS = """import abc, dataclasses, enum, functools, mpmath, threading, interp, numpy as np
from fractions import Fraction
from scipy.linalg import solve as lapack
"""
SOLVE = "\ndef solve(x, f): return f * "

# Each program defines `solve`, and is redefined by putting another digit for the $.
PROGRAMS = {
    "body": SOLVE + "$",
    "lambda": "solve = lambda x, f: f / $",
    "operator": "solve = eval('lambda x, f: f ' + '..+-'[$] + ' x')",
    "attribute": "solve = eval('lambda x, f: np.' + ['sin', 'cos'][$ - 2] + '(f)')",
    "helper": "def helper(): return $" + SOLVE + "helper()",
    "recursion": "def helper(k): return helper(k - 1) if k else $" + SOLVE + "helper(1)",
    "cached helper": "@functools.cache\ndef helper(): return $" + SOLVE + "helper()",
    "constant": "K = $" + SOLVE + "K",
    "long integer": "K = $ ** 20000" + SOLVE + "(K % 7)",
    "inner code": "K = $" + SOLVE + "[K for _ in x]",
    "array": "K = np.ones(5000); K[2500] = $" + SOLVE + "K.sum()",
    "long doubles": "K = np.ones(3, np.clongdouble) / $" + SOLVE + "K.real",
    "mpmath": "K = mpmath.fadd(1, $e-40, exact=True); exp = mpmath.exp" + SOLVE + "exp(K)",
    "fraction": "K = {'k': [Fraction(1, $)]}" + SOLVE + "K['k'][0]",
    "set": "K = {'a', 'b', 'c', 'd', '$'}" + SOLVE + "('2' in K and 'a' in {'a', 'e', 'i'})",
    "generator": "K = np.random.default_rng($)" + SOLVE + "K.random()",
    "basis": "K = interp.Basis.from_recurrence(lambda k: $, 0, 0)" + SOLVE + "bool(K)",
    "library": "lock = threading.Lock()" + SOLVE + "lapack([[$]], [lock.locked()])",
    "enum": "class K(enum.Enum): A = $" + SOLVE + "K.A.value",
    "default": "def solve(x, f, k=$): return f * k",
    "keyword": "def solve(x, f, *, k=$): return f * k",
    "closure": "solve = (lambda k: lambda x, f: f * k)($)",
    "function's attribute": SOLVE + "solve.k\nsolve.k = $",
    "wrapper": "@functools.wraps(interp.solve)" + SOLVE + "$",
    "partial": "solve = functools.partial(lambda k, x, f: f * k, $)",
    "imported partial": "solve = functools.partial(np.polyfit, deg=$)",
    "object": "class S:\n def __call__(s, x, f): return f * s.k\nsolve = S(); solve.k = $",
    "base class": "class B(abc.ABC):\n def __call__(s, x, f): return f * $\n"
    "class S(B): pass\nsolve = S()",
    "dataclass": "@dataclasses.dataclass\nclass S:\n k: int\n"
    " def run(s, x, f): return f * s.k\nsolve = S($).run",
    "property": "class S:\n k = property(lambda s: $)" + SOLVE + "S().k",
    "static method": "class S:\n k = staticmethod(lambda: $)" + SOLVE + "S.k()",
}


def typed(program):
    namespace = {}
    exec(IMPORTS + program, namespace)
    return namespace["solve"]


def digest(function):
    return Loader().load(function, [], "solver").digest


@pytest.mark.slow
@pytest.mark.parametrize("program", PROGRAMS.values(), ids=PROGRAMS)
def test_the_digest_changes_only_with_the_definition(program):
    first = program.replace("$", "2")
    moved = "unrelated = real = 1\n\n" + first
    assert digest(typed(first)) == digest(typed(moved))
    assert digest(typed(first)) != digest(typed(program.replace("$", "3")))


@pytest.mark.slow
def test_every_process_gets_the_same_digests():
    script = "from interp.experiments.running.user_code import Loader\n" + IMPORTS
    for program in PROGRAMS.values():
        script += program.replace("$", "2") + "\nprint(Loader().load(solve, [], '').digest)\n"

    def digests(seed):
        environment = os.environ | {"PYTHONHASHSEED": seed}
        command = [sys.executable, "-"]
        return subprocess.check_output(command, input=script, text=True, env=environment).split()

    first = digests("1")
    assert len(set(first)) == len(PROGRAMS)
    assert digests("2") == first


def test_a_sweep_resumes_after_side_effects_but_not_after_a_redefinition(cli):
    solve = typed("calls = []; K = [2]\ndef solve(x, f):\n calls.append(1); return f * K[0]")
    for _ in range(3):
        sweep(**ONE, solvers=solve)
    assert solve.__globals__["calls"] == [1]

    solve.__globals__["K"][0] = 3
    with pytest.raises(ValueError, match="another solver"):
        sweep(**ONE, solvers=solve)


def test_what_is_too_deep_to_compare_never_passes_for_unchanged():
    solve = typed("K = []\nfor _ in range(5000): K = [K]" + SOLVE + "len(K)")
    assert digest(solve) != digest(solve)


@pytest.mark.slow
@pytest.mark.parametrize("edited", ["own.py", "inner_of_own.py"])
def test_an_edit_to_a_partial_in_a_file_is_noticed(cli, monkeypatch, edited):
    monkeypatch.setattr(sys, "path", sys.path.copy())
    Path("inner_of_own.py").write_text("def scaled(k, x, f): return f * k\n")
    Path("own.py").write_text(
        "import functools, inner_of_own\nsolve = functools.partial(inner_of_own.scaled, 2)\n"
    )
    words = "sweep", "-n2", "--method=none", "--solver=own.py:solve", "--out=s.csv"
    cli(*words)
    assert "reused" in cli(*words).stderr
    Path(edited).write_text(Path(edited).read_text() + "# edited\n")
    assert "another solver" in cli(*words, status=2).stderr


@pytest.mark.parametrize(
    ("function", "text"),
    [
        (typed, inspect.getsource(typed)),
        (np.polyfit, inspect.getsource(np.polyfit)),
        (np.sin, "sin"),
        (math.exp, "exp"),
        (float, "float"),
        (mpmath.mpf, "mpf"),
    ],
    ids=lambda each: getattr(each, "__name__", "text"),
)
def test_other_functions_have_the_digests_that_sweeps_have_stored(function, text):
    assert digest(function) == hashlib.sha256(text.encode()).hexdigest()
