import csv
import io
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from progress_lines import without_progress

from interp.experiments.cli import main

INTERP = Path(sys.executable).with_name("interp")


def records(cli, *words):
    return json.loads(cli("case", *words, "--format", "json").stdout)


def test_spellings_of_a_case(cli):
    expected = cli("case", "A3", "F1", "-n", 20, "--method", "bph").stdout
    assert cli("case", "a3/f1", "--method", "BP/H").stdout == expected
    assert expected.splitlines()[-1].split() == ["BP/H", "2.01e1", "2.01e1", "7.19e1", "7.19e1"]


@pytest.mark.parametrize(
    "other", ["-n 21", "--basis legendre", "--ordering lu", "--precision 64", "--reference rounded"]
)
def test_published_values_stand_beside_the_papers_experiment_only(cli, other):
    assert {r["published_err"] for r in records(cli, "A3/F1", *other.split())} == {None}


def test_a_breakdown_is_a_dash_a_nan_or_a_null(cli):
    words = "case", "A4", "F1", "-n", 30, "--method", "incr,bph"
    result = cli(*words)
    assert result.stderr == ""
    assert "INCR - - - -" in " ".join(result.stdout.split())
    assert "A4,F1,30,incr,nan,nan," in cli(*words, "--format", "csv").stdout
    assert [r["err"] is None for r in records(cli, *words[1:])] == [True, False]


def test_coefficients(cli):
    text = cli("case", "A3/F3", "-n", 4, "--coefficients", "--format", "csv").stdout
    table = list(csv.DictReader(io.StringIO(text)))
    x = np.array([float(row["node"]) for row in table])
    assert x.tolist() == [-1, 1, 0, 0.5, -0.5]  # the first swap decides the last tie
    expected = np.polynomial.chebyshev.chebfit(x, 1 / (1 + 25 * x * x), 4)
    for name in ("reference", "direct"):
        np.testing.assert_allclose([float(row[name]) for row in table], expected, atol=1e-14)
    assert table[-1]["del"] == ""


def test_every_method_at_the_smallest_n(cli):
    names = "ge,bph,incr,direct,del,del-plain,compensated,lapack,chebfit"
    rows = records(cli, "A2/F3", "-n", 1, "--method", names)
    assert [row["method"] for row in rows if row["err"] < 10] == names.split(",")


@pytest.mark.slow
def test_methods_that_do_not_apply_say_why(cli):
    assert "float32" in records(cli, "A1/F1", "--precision", 80, "--method", "lapack")[0]["note"]
    assert "basis" in records(cli, "A1/F1", "--basis", "legendre", "--method", "chebfit")[0]["note"]
    assert "overflow" in records(cli, "A4/F1", "-n", 60, "--precision", "float32")[0]["note"]


@pytest.mark.slow
def test_the_example_solver(cli, root):
    last = records(cli, "A1/F3", "--solver", f"{root}/examples/my_solver.py:qr")[-1]
    assert (last["method"], last["err"] < 100) == ("qr", True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("raise RuntimeError('no\\nluck')", "raised RuntimeError: no luck"),
        ("raise SystemExit(3)", "raised SystemExit: 3"),
        ("return f[1:]", "returned the shape (5,), not (6,)"),
        ("return f * 1j", "not real numbers"),
        ("return ['1'] * 6", "not real numbers"),
        ("print('noise'); x[:] = 0; return f / 0", "not finite"),
    ],
)
def test_a_bad_solver_fails_its_own_cell_only(cli, body, reason):
    Path("mine.py").write_text(f"def ge(x, f):\n    {body}\n")
    words = "A1/F1", "-n", 5, "--solver", "mine.py:ge", "--solver", "numpy:add"
    *builtin, bad, next_one = records(cli, *words)
    assert (bad["method"], bad["err"], reason in bad["note"]) == ("ge-2", None, True)
    assert [*builtin, next_one] == records(cli, *words[:3], *words[5:])


@pytest.mark.slow
def test_showing_coefficients_does_not_solve_again(cli):
    Path("mine.py").write_text("def solve(x, f):\n    print('called', flush=True)\n    return f\n")
    result = cli("case", "A1/F1", "--solver", "mine.py:solve", "--coefficients")
    assert result.stderr.count("called") == 1


@pytest.mark.slow
def test_a_solvers_name_stays_plain_text(cli):
    Path("odd.py").write_text("globals()['=a_b&$'] = lambda x, f: f\n")
    words = "case", "A1/F1", "--solver", "odd.py:=a_b&$", "--format"
    assert ",'=a_b&$," in cli(*words, "csv").stdout
    assert r"{=a\_b\&\$}" in cli(*words, "latex").stdout


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("case A5 F1", "unknown node family 'A5'"),
        ("case A1 F9", "unknown right-hand side"),
        ("case A1", "name the nodes"),
        ("case A1 F1 -n 0", "from 1 to 20000"),
        ("case A1 F1 -n 20001", "from 1 to 20000"),
        ("case A1 F1 -n two", "not a valid integer"),
        ("case A1 F1 --method qr", "unknown method"),
        ("case A1 F1 --precision 3", "unknown precision"),
        ("case A1 F1 --precision 8 -n 90", "cannot be posed"),
        ("case A1 F1 --basis jacobi:1", "jacobi:A:B"),
        ("case A1 F1 --domain auto", "need --data"),
        ("case A1 F1 --solver absent.py:f", "cannot load"),
        ("case A1 F1 --solver math:absent", "has no function"),
        ("case A1 F1 --solver math", "file.py:function"),
        ("case A1 F1 --remove 21", "no node 21"),
        ("sweep -n 5 --remove 6", "no node 6"),
        ("check --factor 3", "needs --against"),
        ("check --results absent.csv", "cannot read absent.csv"),
        ("sweep -n 9:5 --out s.csv", "is empty"),
        ("sweep -n 1:99999999999 --out s.csv", "from 1 to 20000"),
        ("sweep --trials 99999 --out s.csv", "limit"),
        ("sweep --jobs 0 --out s.csv", "jobs must be"),
        ("nonsense", "No such command"),
    ],
)
def test_bad_usage(refusal, words, cause):
    assert cause in refusal(*words.split())
    assert not list(Path().iterdir())


@pytest.mark.parametrize("name", main.commands)
def test_each_help_page_has_an_example(cli, name):
    assert f"interp {name}" in cli(name, "--help").stdout.split("Example:")[1]


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_ctrl_c_ends_quietly(tmp_path):
    solver = tmp_path / "slow.py"
    solver.write_text("import time\ndef f(x, y):\n    print('in', flush=True); time.sleep(999)\n")
    with subprocess.Popen(
        [INTERP, "case", "A1/F1", "--solver", f"{solver}:f"],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        messages = filter(without_progress, process.stderr)
        assert next(messages) == b"in\n"
        process.send_signal(signal.SIGINT)
        assert (b"".join(messages).strip(), process.wait()) == (b"", 130)


def test_a_file_that_ends_too_soon_is_not_taken_for_ctrl_c(refusal, monkeypatch):
    def truncated(*_, **__):
        raise EOFError("Ran out of input")

    monkeypatch.setattr("interp.solve", truncated)
    assert "ended too soon" in refusal("case", "A1/F1")
