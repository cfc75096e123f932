"""From a sweep's row to its case: `case --trial`, and the names of a user's functions."""

import csv
import io
import json
import re
from pathlib import Path

import pytest

CODE = """
from interp.listings import bph, direct, downdate

def nodes(n):
    return [(i / n) ** 2 for i in range(n + 1)]
"""


@pytest.fixture(autouse=True)
def files(cli):
    Path("k=1").mkdir()
    for name in ("v.py", "a=v.py", "a,b.py", "k=1/w.py"):
        Path(name).write_text(CODE)
    Path("d.csv").write_text("x,y\n0.1,1\n0.3,4\n0.4,2\n0.7,3\n0.9,8\n")


def scores(text, trial):
    rows = [row for row in csv.DictReader(io.StringIO(text)) if row["trial"] == trial]
    return [(row["method"], row["err"], row["res"]) for row in rows]


@pytest.mark.parametrize(
    ("nodes", "rhs", "options"),
    [
        ("A4", "F1", "-n 10"),
        ("A3", "random", "-n 10 --ordering random --precision float32"),
        ("A3", "F3", "-n 10 --transposed"),
        ("v.py:nodes", "F3", "-n 10 --solver mine=v.py:direct"),
        ("", "", "--data d.csv"),
    ],
)
def test_a_trial_is_the_sweeps_row(cli, nodes, rhs, options):
    shared = [*options.split(), "--seed", 5]
    problem = ["--nodes", nodes, "--rhs", rhs] if nodes else []
    cli("sweep", *problem, *shared, "--trials", 3, "--out", "s.csv")
    stored = Path("s.csv").read_text()

    rerun = cli("case", *problem[1::2], *shared, "--trial", 2, "--format", "csv").stdout
    assert scores(rerun, "2") == scores(stored, "2")
    assert scores(rerun, "2") not in ([], scores(stored, "3"))


def test_a_trial_is_named_and_has_no_published_values(cli):
    text = cli("case", "A3/F1", "--trial", 7, "--seed", 2).stdout
    assert text.splitlines()[0].endswith("trial 7, seed 2)")
    assert "published" not in text
    assert cli("case", "A3/F1", "--trial", 0).stdout == cli("case", "A3/F1").stdout


@pytest.mark.parametrize("trial", ["-1", "1.5", "x", str(2**32)])
def test_a_bad_trial_is_refused(cli, trial):
    assert "trial" in cli("case", "A3/F1", "--trial", trial, status=2).stderr


@pytest.mark.parametrize("trials", [1, 3])
def test_the_ranking_says_how_to_rerun_its_worst_case(cli, trials):
    words = "sweep --nodes A3 --rhs F1 -n 5 --seed 4 --format ranking".split()
    text = cli(*words, "--trials", trials).stdout
    assert "--trial K --seed 4" in text
    assert re.search(r"A3/F1, n = 5, trial \d", text)
    assert "--trial" not in cli(*words).stdout


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "names"),
    [
        ("--solver closed=v.py:direct,v.py:direct", ["closed", "direct-2"]),
        ("--solver v.py:direct,direct-2=v.py:bph", ["direct-3", "direct-2"]),
        ("--solver p=interp.listings:bph --downdate q=v.py:downdate", ["p", "q"]),
        ("--solver a=v.py:bph,k=1/w.py:direct", ["bph-2", "direct-2"]),
        ("--solver p=k=1/w.py:bph,q=a,b.py:bph,BP/H2=v.py:bph", ["p", "q", "BP/H2"]),
    ],
)
@pytest.mark.parametrize("command", ["case A3 F1", "sweep --nodes A3 --rhs F1"])
def test_names_mix_with_addresses(cli, command, options, names):
    result = cli(*f"{command} -n 5 --method none --format json {options}".split())
    assert [record["method"] for record in json.loads(result.stdout)] == names


@pytest.mark.parametrize(
    ("solver", "message"),
    [
        ("p=v.py:bph,P=v.py:direct", "that of another method"),
        ("ge=v.py:bph", "that of another method"),
        ("=v.py:bph", "a method's name"),
        ("p=", "file.py:function"),
        ("gone/k=2/w.py:bph", "k=2/w.py"),
    ],
)
def test_a_bad_name_or_path_is_refused(cli, solver, message):
    assert message in cli("case", "A3/F1", "--solver", solver, status=2).stderr


@pytest.mark.slow
def test_a_record_keeps_the_name_and_drops_the_folders(cli):
    solver = f"closed={Path('v.py').resolve()}:direct"
    cli("sweep", "--nodes", "A3", "--rhs", "F1", "-n", 5, "--solver", solver, "--out", "s.csv")
    record = Path("s.provenance.json").read_text()
    assert "closed=.../v.py:direct" in record
    assert str(Path.cwd()) not in record
