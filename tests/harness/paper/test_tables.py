import csv
import math
import os
import re
import subprocess
import sys
from fractions import Fraction
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from progress_lines import without_progress

import interp
from interp._algorithms.paper import direct, ge, incr
from interp.experiments.exact import by_mpmath
from interp.experiments.output.text import printed
from interp.experiments.paper.cells import paper_cases, paper_methods
from interp.experiments.paper.gate import compare
from interp.experiments.paper.tables import paper_files, paper_rows
from interp.experiments.problems.cases import DEFAULT_SIZES
from interp.experiments.problems.families import DEFAULT_RHS, NODE_FAMILIES
from interp.experiments.problems.packaged import packaged_rows
from interp.experiments.scoring import methods


@pytest.fixture(scope="module")
def rows():
    return paper_rows()


def test_committed_tables_are_fresh(rows, root):
    for name, text in paper_files(rows, compare(rows)).items():
        assert (root / "results" / name).read_bytes() == text.encode(), f"run make tables: {name}"


@pytest.mark.parametrize(
    ("options", "is_like_the_paper"),
    [
        ([], True),
        (["--bold", "smallest"], False),
        (["--metric", "err"], False),
        (["--method", "bph,ge,incr,direct,del"], False),
        (["--compare", "basis"], False),
    ],
)
def test_a_sweep_with_the_papers_columns_gets_its_layout(
    options, is_like_the_paper, cli, root, tmp_path
):
    results = root / "results/results.csv"
    cli("tables", "--results", results, "--nodes", "A1", "--out", tmp_path, *options)
    text = (tmp_path / "tables/a1_f1.tex").read_text()
    assert (text == (root / "results/tables/a1_f1.tex").read_text()) == is_like_the_paper
    assert ("tabcolsep" not in text) == is_like_the_paper


def test_latex_has_the_papers_digits_and_bold(rows):
    files, expected = paper_files(rows, compare(rows)), {}
    for cell in packaged_rows("published.csv"):
        text = cell["printed"].replace("e", r"\mbox{e}")
        key = cell["nodes"], cell["rhs"], int(cell["n"])
        expected.setdefault(key, []).append(rf"\mathbf{{{text}}}" if cell["bold"] == "1" else text)
    assert len(expected) == 48
    for nodes, rhs, n in expected:
        line = " & ".join(f"${cell}$" for cell in [n, *expected[nodes, rhs, n]])
        assert line in files[f"tables/{nodes}_{rhs}.tex".lower()]
        assert line in files["tables.tex"]


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, "0.00"),
        (0.047, "0.05"),
        (0.557, "0.55"),
        (0.5596, "0.56"),
        (0.9996, "1.00"),
        (9.996, "1.00e1"),
        (27.94, "2.79e1"),
        (4.503e15, "4.50e15"),
        (math.inf, "-"),
        (math.nan, "-"),
    ],
)
def test_number_format(value, text):
    assert printed(value) == text


@pytest.mark.slow
@pytest.mark.parametrize("threads", ["1", "2"])
def test_output_is_the_same_in_any_process(threads, tmp_path, root):
    environment = os.environ | {"OPENBLAS_NUM_THREADS": threads, "PYTHONHASHSEED": threads}
    command = [Path(sys.executable).with_name("interp"), "tables"]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, check=True)
    assert without_progress(done.stderr).count(b"\n") == 1
    written = (tmp_path / "results/results.csv").read_bytes()
    assert written == (root / "results/results.csv").read_bytes()


def test_the_gate_passes(cli):
    assert "FAIL" not in cli("check").stdout


def failing_methods(cli):
    return set(re.findall(r"^FAIL .*n = \d+, (\S+)", cli("check", status=1).stdout, re.M))


def test_the_gate_sees_no_reordering(cli, monkeypatch):
    monkeypatch.setattr(interp, "order", lambda x, **_: x.argsort())
    assert failing_methods(cli) >= {"BP/H", "INCR", "DIRECT"}


def test_the_gate_sees_a_sequential_dot_product(cli, monkeypatch):
    for module in (incr, direct):
        monkeypatch.setattr(module, "dot", lambda a, b, _=0: sum((a * b).T, np.float64(0)))
    with interp.interpreted():
        assert failing_methods(cli) == {"INCR", "DIRECT"}


def test_the_gate_sees_another_blocking_of_the_triangular_solves(cli, monkeypatch):
    monkeypatch.setattr(ge, "_LARGEST_BLOCK", 8)
    with interp.interpreted():
        assert failing_methods(cli) == {"GE"}


def test_the_gate_sees_a_wrong_gamma(cli, monkeypatch):
    wrong = interp.Basis.from_recurrence(
        lambda k: 0.5 if k else 1, 0, Fraction(1, 2) + Fraction(1, 10**15)
    )
    solve = interp.solve
    monkeypatch.setattr(interp, "solve", lambda *a, **k: solve(*a, **k | {"basis": wrong}))
    assert failing_methods(cli) == {"GE", "BP/H", "INCR", "DIRECT"}


def test_the_gate_sees_a_downdate_without_refinement(cli, monkeypatch):
    plain = methods.METHODS["del-plain"]._replace(name="del")
    monkeypatch.setitem(methods.METHODS, "del", plain)
    assert failing_methods(cli) == {"DEL"}


@pytest.mark.parametrize(
    ("start", "change", "message"),
    [
        ("A3,F1,20,bph", "20.2", "A3/F1, n = 20, BP/H ERR: ours 2.02e1, published 2.01e1"),
        ("A3,F1,20,bph", "nan", "published 2.01e1: an unexpected NaN"),
        ("A4,F1,30,incr", "1", "ours 1.00, published -"),
        ("A3,F2,20,ge", "3660", "GE ERR: ours 3.66e3, published 3.65e3"),
        ("A1,F1,5,ge", "0.5", "ours 0.50, published 0.00: the digits differ"),
        ("A2,F2,10,del", 0, "its row is missing"),
        ("A2,F2,10,del", 2, "its row is there 2 times"),
    ],
)
def test_the_gate_names_an_altered_cell(cli, root, start, change, message):
    with open("altered.csv", "w", newline="") as stream:
        for row in csv.reader((root / "results/results.csv").read_text().splitlines()):
            copies = 1
            if row[:4] == start.split(","):
                row[4], copies = (change, 1) if isinstance(change, str) else (row[4], change)
            csv.writer(stream).writerows([row] * copies)
    assert message in cli("check", "--results", "altered.csv", status=1).stdout


def test_a_failed_write_replaces_nothing(refusal):
    Path("out").mkdir()
    Path("out/results.csv").write_text("old")
    Path("out/tables").write_text("a file in the way")
    assert "cannot write" in refusal("tables", "--out", "out")
    assert Path("out/results.csv").read_text() == "old"
    assert sorted(os.listdir("out")) == ["results.csv", "tables"]


@pytest.mark.slow
def test_references_are_written_verified_and_found_wanting(cli, refusal):
    cli("reference")
    file = Path("reference", by_mpmath.FILE_NAME)
    cli("reference", "--verify", "--file", file)
    text = file.read_text()
    digit = re.search(r'"0\.\d{45}(\d)', text)
    file.write_text(text[: digit.start(1)] + str(9 - int(digit[1])) + text[digit.end(1) :])
    assert "is off by" in cli("reference", "--verify", "--file", file, status=1).stdout
    file.write_text("[]")
    assert "not a file that" in refusal("reference", "--verify", "--file", file)


def test_the_harness_defaults_to_the_papers_experiment():
    assert list(methods.DEFAULT_METHODS) == paper_methods()
    grid = product(NODE_FAMILIES, DEFAULT_RHS, DEFAULT_SIZES)
    assert [case[:3] for case in paper_cases()] == list(grid)
