"""No option is silently ignored, and input past a limit is refused before any work is done."""

import json
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from interp.experiments.cli import main
from interp.experiments.cli.options import READING
from interp.experiments.scoring.rows import Row

HEADER = "nodes,rhs,n,method,err,res\n"


@pytest.mark.slow
def test_a_repeated_option_keeps_the_last_and_says_so(cli):
    words = "sweep", "-n", 2, "--rhs", "random", "--seed"
    done = cli(*words, 1, "--seed=2")
    assert done.stdout == cli(*words, 2).stdout != cli(*words, 1).stdout
    assert "--seed takes one value" in done.stderr
    assert "-n takes one value" in cli("case", "A1/F1", "-n", 2, "-n3").stderr
    assert cli("sweep", "-n", 2, "-n", 3, "--time", "--time").stderr == ""


def test_several_nodes_to_remove(cli):
    words = "--method", "del", "-n", 4, "--format", "json", "--remove"
    for command in (["case", "A3/F3"], ["sweep", "--nodes", "A3", "--rhs", "F3"]):
        each = [json.loads(cli(*command, *words, i).stdout)[0] for i in (0, 1, 2)]
        assert json.loads(cli(*command, *words, "0,1", "--remove", 2).stdout) == each
    vectors = cli("case", "A3/F3", "--remove", "-1,2", "--coefficients", "--format", "csv").stdout
    assert vectors.startswith("rhs,removed,k,")


@pytest.mark.slow
def test_several_files_of_results(cli):
    for name, nodes in (("a.csv", "A1,A2"), ("b,c.csv", "A3,A4")):
        cli("sweep", "--nodes", nodes, "--out", name)
    cli("check", "--results", "a.csv", status=1)
    cli("check", "--results", "a.csv", "--results", "b,c.csv")
    cli("tables", "--results", "b,c.csv,a.csv", "--out", "t")
    assert len(list(Path("t/tables").iterdir())) == 24


@pytest.mark.slow
def test_functions_in_a_list(cli):
    Path("a,b.py").write_text("f = g = lambda x, f: f\n")
    cli("sweep", "-n", 2, "--method", "none", "--solver", "a,b.py:f,a,b.py:g", "--out", "s.csv")
    assert pd.read_csv("s.csv")["method"].unique().tolist() == ["f", "g"]


@pytest.mark.parametrize("command", ["case", "sweep", "fit"])
def test_the_help_has_every_option_but_leaves_those_for_data_files_to_fit(cli, command):
    text, of_fit = (" ".join(cli(name, "--help").stdout.split()) for name in (command, "fit"))
    assert "--delimiter" in of_fit.split("Reading a data file:")[1]
    assert command == "fit" or ("--delimiter" not in text and "interp fit --help" in text)
    for option in main.commands[command].params[command != "sweep" :]:
        assert option.opts[0] in (of_fit if option.name in READING else text)


def rows(count, line):
    return HEADER + "".join(line.format(i + 1) + "\n" for i in range(count))


@pytest.mark.parametrize(
    ("words", "content", "cause"),
    [
        ("plot in", lambda: rows(1, "A1,F1,1e20,ge,1,1"), "column n: '1e20' is past the limit"),
        ("plot in", lambda: rows(25, "A1,F1,5,m{},1,1"), "the limit is 24"),
        ("plot in", lambda: rows(121, "A{},F1,5,ge,1,1"), "the limit is 120"),
        ("check --results in", lambda: HEADER + "A1,F1,5,ge,1,1\n" * 1_002_000, "1000000 lines"),
        ("check --results in", lambda: HEADER[:-1] + ",m" * 200 + "\nA1", "200 columns"),
        ("tables --results in --out t", lambda: rows(501, "A{},F1,5,ge,1,1"), "the limit is 500"),
        ("tables --results in --out t", lambda: rows(101, "A1,F1,5,m{},1,1"), "the limit is 100"),
        ("sweep --answers in", lambda: "1,2\n" * 502_000, "500000 lines"),
        ("sweep --answers in", lambda: "1" * (33 * 2**20), "32 MB"),
        ("fit in", lambda: ("1," * 102_000 + "\n") * 2, "100000 points"),
        ("fit in", lambda: ("1 " * 102_000 + "\n") * 2, "100000 points"),
    ],
)
def test_limits(refusal, words, content, cause):
    Path("in").write_text(content())
    assert cause in refusal(*words.split())
    assert os.listdir() == ["in"]


def test_a_wide_array(refusal):
    np.save("a.npy", np.ones((2, 102_000)))
    assert "past the limit" in refusal("fit", "a.npy")


@pytest.mark.skipif(os.name != "posix", reason="needs modes")
def test_a_file_keeps_its_mode(cli):
    Path("p.csv").touch(0o600)
    cli("sweep", "-n", 1, "--export", "p.csv")
    assert Path("p.csv").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("drawn", [{"ordering": "random"}, {"rhs": "random"}, {"trial": 1}])
def test_the_seed_tells_rows_apart_where_something_is_drawn(drawn):
    row = Row("A1", "F1", 5, "ge", 1, 1)
    assert row.key == row._replace(seed=1).key
    assert row._replace(**drawn).key != row._replace(seed=1, **drawn).key


def test_the_main_help_cuts_no_summary_short():
    text = CliRunner().invoke(main, ["--help"], terminal_width=50).stdout
    assert "..." not in text.split("Commands:")[1]
    assert "use `interp fit`" in " ".join(text.split())
