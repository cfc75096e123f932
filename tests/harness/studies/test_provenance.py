"""The record of a run, and starting a sweep afresh."""

import getpass
import json
import platform
import subprocess
import sys
from datetime import UTC, datetime, timedelta
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

import interp
from interp.experiments import sweep
from interp.experiments.running import source
from interp.experiments.running.source import DIGEST
from interp.experiments.studies import provenance, result_files

SWEEP = ("sweep", "--nodes", "A3", "--rhs", "F1", "-n", 5, "--method", "ge")


def runs(path="a.provenance.json"):
    return json.loads(Path(path).read_text())["runs"]


def test_a_sweep_records_what_made_it_and_a_resumed_one_adds_to_that(cli):
    cli(*SWEEP, "--out", "a.csv")
    (first,) = runs()
    assert first["command"] == "interp sweep --nodes A3 --rhs F1 -n 5 --method ge --out a.csv"
    assert (first["version"], first["source_digest"]) == (interp.__version__, DIGEST)
    assert first["numpy"] == np.__version__
    assert platform.python_version() in first["python"]
    assert datetime.now(UTC) - datetime.fromisoformat(first["time"]) < timedelta(hours=1)
    with interp.interpreted():
        cli(*SWEEP, "--out", "a.csv")
    assert runs()[0] == first
    assert (runs()[1]["rows_reused"], runs()[1]["core"]) == (1, False)
    assert (first["mpfr"], runs()[1]["mpfr"]) == (find_spec("gmpy2") is not None, False)
    Path("a.csv").unlink()
    cli(*SWEEP, "--out", "a.csv")
    assert len(runs()) == 1


def test_the_tables_record_what_made_them(cli):
    cli("tables", "--out", "paper")
    assert [run["command"] for run in runs("paper/provenance.json")] == [
        "interp tables --out paper"
    ]


def test_a_record_names_no_user_and_no_host(cli, tmp_path):
    cli(*SWEEP, f"--out={tmp_path / 'a.csv'}")
    sweep(nodes="A3", n=[5], methods="ge", solvers={"mine": interp.solve}, out=tmp_path / "b.csv")
    assert runs()[0]["command"].endswith(" --out=.../a.csv")
    assert runs("b.provenance.json")[0]["command"] == (
        "sweep(nodes='A3', n=[5], methods='ge', solvers={'mine': solve}, out='.../b.csv')"
    )
    for name in "ab":
        words = Path(f"{name}.provenance.json").read_text().replace("/", " ").split()
        assert not {getpass.getuser(), platform.node()} & set(words)


@pytest.mark.parametrize(
    ("words", "public"),
    [
        (["--scheduler", "tcp://mine:8786"], "--scheduler '(address)'"),
        (["--scheduler=mine:8786"], "--scheduler '(address)'"),
        (["/home/ann/u.py:f,lib/u.py:g,~ann/v.py:h"], ".../u.py:f,lib/u.py:g,.../v.py:h"),
        (["C:\\Users\\ann\\a.csv", "../../ann/a.csv"], ".../a.csv .../a.csv"),
        (["/home/Lee, Ann/a.csv", "./../ann/a.csv"], ".../a.csv .../a.csv"),
        (["a.csv, /home/ann/b.csv,  ../ann/c.csv"], "'a.csv, .../b.csv,  .../c.csv'"),
        (["/home/ann/u.py:f , ~ann/v.py:g, lib/w.py:h"], "'.../u.py:f , .../v.py:g, lib/w.py:h'"),
        ([" /home/ann/a.csv", "A1, C:\\ann\\u.py:f"], "' .../a.csv' 'A1, .../u.py:f'"),
        ([f"a.csv, {Path.home()}"], "'a.csv, ~'"),
        (["--out", str(Path.home())], "--out '~'"),
        (["A3/F1", "jacobi:1/2:1"], "A3/F1 jacobi:1/2:1"),
    ],
)
def test_addresses_and_folders_are_left_out(words, public):
    assert provenance._command(words) == public
    assert "mine" not in provenance.call_of(lambda scheduler=None: 0, {"scheduler": "mine:8786"})


def test_a_damaged_record_is_not_replaced_on_resuming(cli, refusal):
    cli(*SWEEP, "--out", "a.csv")
    Path("a.provenance.json").write_text("{")
    assert "a.provenance.json is damaged" in refusal(*SWEEP, "--out", "a.csv")


def test_overwrite_starts_afresh_but_only_once_the_command_is_sound(cli, refusal):
    cli(*SWEEP, "--out", "a.csv", "--trials", 2)
    cli(*SWEEP, "--out", "b.csv")
    old = Path("a.csv").read_bytes()
    assert "--overwrite" in refusal(*SWEEP, "--out", "a.csv")
    refusal(*SWEEP, "--out", "a.csv", "--overwrite", "--basis", "none")
    assert Path("a.csv").read_bytes() == old
    assert "reused" not in cli(*SWEEP, "--out", "a.csv", "--overwrite").stderr
    assert Path("a.csv").read_bytes() == Path("b.csv").read_bytes()
    assert len(runs()) == 1
    assert "--out" in refusal(*SWEEP, "--overwrite")


def test_the_citation_has_the_version(root):
    assert f"\nversion: {interp.__version__}\n" in (root / "CITATION.cff").read_text("utf-8")


@pytest.mark.slow
def test_the_record_keeps_a_users_downdate_from_being_ranked_against_solvers(cli):
    cli(*SWEEP, "--downdate", "interp.listings:downdate", "--out", "a.csv")
    assert [row.is_own_downdate for row in result_files.read("a.csv")] == [False, True]


@pytest.mark.slow
def test_starting_the_command_hashes_no_source():
    code = "import sys, interp.experiments.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert provenance.__name__ in loaded
    assert source.__name__ not in loaded
