"""The public names have full docstrings, and types that pass the docs and stop mistakes."""

import doctest
import inspect
import re
import subprocess
import sys

import pytest

import interp

CALLABLES = [getattr(interp, name) for name in interp.__all__ if not name.isupper()]
CALLABLES.remove(interp.listings)
CALLABLES += [getattr(interp.listings, name) for name in interp.listings.__all__]
CALLABLES += [
    member
    for kind in filter(inspect.isclass, CALLABLES)
    for name, member in inspect.getmembers(kind, inspect.isroutine)
    if name in vars(kind) and (name == "__call__" or not name.startswith("_"))
]
MISTAKES = """\
interp.solve(None, [1])
interp.solve([0, 1], "12")
interp.solve(["0", "1"], [1, 2])
interp.solve([0, 1j], [1, 2])
interp.solve([0, 1], {0: 1, 1: 2}.values())
interp.solve([0, 1], [1, 2], basis=3)
interp.solve([0, 1], [1, 2], domain=3)
interp.solve([0, 1], [1, 2], domain="span")
interp.Series([1, 2], domain="auto")
interp.Series([1, 2])(None)
interp.Series([1, 2]).deriv(0.5)
interp.Interpolant().add(0, None)
interp.fit([0, 1], [1, 2], 1.0)
interp.Basis.jacobi("1", 2)
"""
SOUND = """
from interp.listings import bph, direct, ge, incr, recurrence
import datetime, decimal, fractions, numpy as np, pandas as pd
interp.solve(range(3), (1, 2j, decimal.Decimal(3)), domain=[0, fractions.Fraction(1, 3)])
interp.solve(pd.Series([0, 1]), pd.DataFrame([[1], [2]]), domain=np.array([0, 1]))
interp.solve([datetime.date.min, datetime.date.max], [[[1.5]], [np.ones(1)]])
interp.fit([0, 1], [1, 2], np.int64(1), weights=np.ones(2))([[0.5]])
"""


@pytest.mark.parametrize("thing", CALLABLES, ids=lambda thing: thing.__qualname__)
def test_docstrings_have_their_sections(thing):
    text = inspect.getdoc(thing)
    assert ">>>" in text.partition("Examples\n--------\n")[2]
    if inspect.isclass(thing) and issubclass(thing, Exception):
        return
    signature, listed = inspect.signature(thing), text.partition("Parameters\n----------\n")[2]
    for name in set(signature.parameters) - {"self"}:
        assert re.search(rf"^(\w+, )*{name}\b", listed, re.M), name
    if inspect.isroutine(thing) and signature.return_annotation is not None:
        assert "Returns\n-------\n" in text


@pytest.mark.slow
def test_the_types_pass_the_docs_and_stop_mistakes(root, tmp_path):
    pytest.importorskip("mypy")
    pages = [(root / name).read_text("utf-8") for name in ("README.md", "docs/library.md")]
    texts = [page.replace("```", "") for page in pages] + list(map(inspect.getdoc, CALLABLES))
    program = f"import interp\n{MISTAKES}from interp import *\n{SOUND}"
    for i, text in enumerate(texts):
        source = "".join(example.source for example in doctest.DocTestParser().get_examples(text))
        program += f"def example_{i}() -> None:\n" + re.sub("(?m)^(?=.)", "    ", source)
    (tmp_path / "use.py").write_text(program, "utf-8")
    options = "--allow-redefinition", "--follow-imports=silent", f"--cache-dir={tmp_path}"
    command = [sys.executable, "-m", "mypy", *options, tmp_path / "use.py"]
    found = subprocess.run(command, cwd=root, capture_output=True, encoding="utf-8").stdout
    lines = set(map(int, re.findall(r"use.py:(\d+): error", found)))
    assert lines == set(range(2, 2 + MISTAKES.count("\n"))), found
