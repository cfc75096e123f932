"""Sweeps in a user's paper and CI: summaries, several files in one plot, `check --against`."""

import io
import json
import math
import shutil
import subprocess
import time
from pathlib import Path

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from interp.experiments import summarise, sweep
from interp.experiments.output.text import as_csv
from interp.experiments.output.view import View
from interp.experiments.running import progress
from interp.experiments.scoring.notes import Kind, Remark
from interp.experiments.scoring.rows import Row, to_table
from interp.experiments.studies.result_files import merged

ROW = Row("A1", "F1", 5, "bph", 10.0, 0.01)


def write(name, *rows):
    Path(name).write_text(as_csv(to_table(rows)))
    return name


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ({}, {"err": 20.0, "res": 2.0}, None),
        ({}, {"seed": 4}, None),
        ({"err": math.nan}, {"err": math.nan}, None),
        ({"err": math.nan}, {"err": 1e99}, None),
        ({}, {"err": 20.1}, "worse, ERR from 1.00e1 to 2.01e1"),
        ({}, {"res": 2.1}, "worse, RES from 0.01 to 2.10"),
        ({}, {"err": math.nan, "remarks": (Remark(Kind.ERROR, "why"),)}, "newly failed (why)"),
        ({}, {"basis": "legendre"}, "missing"),
        ({}, {"optional": {"removed": 2}}, "missing"),
        ({"trial": 2}, {"trial": 1}, "trial 2, BP/H: missing"),
    ],
)
def test_against_a_baseline(cli, old, new, fault):
    files = write("new.csv", ROW._replace(**new)), write("old.csv", ROW._replace(**old))
    result = cli("check", "--results", files[0], "--against", files[1], status=int(bool(fault)))
    assert (fault or "0 of the 1 rows") in result.stdout


def test_the_factor_and_repeated_rows(cli, refusal):
    words = "check", "--results", write("new.csv", ROW, ROW._replace(err=25.0), ROW)
    words += "--against", write("old.csv", ROW)
    cli(*words, status=1)
    cli(*words, "--factor", 3)
    assert "at least 1" in refusal(*words, "--factor", "nan")


def test_summaries_hold_what_python_gives(cli):
    words = "sweep", "--nodes", "A4", "--rhs", "F1", "-n", 30, "--trials", 3, "--format"
    expected = summarise(sweep(nodes="A4", rhs="F1", n=30, trials=3))
    assert_frame_equal(
        pd.read_csv(io.StringIO(cli(*words, "csv").stdout)), expected, check_dtype=False
    )
    medians = [line["err_median"] for line in json.loads(cli(*words, "json").stdout)]
    assert medians == [None if v == math.inf else v for v in expected["err_median"]]


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_and_fits_an_article(cli):
    name = "a_very_long_name_" * 5
    Path("own.py").write_text(f"def {name}(x, f): return f * 1e200\n")
    words = "--solver", f"own.py:{name}", "--format", "latex"
    parts = (
        cli("case", "A4/F3", "-n", 30, *words),
        cli("sweep", "-n", "1:12", "--trials", 2, *words),
    )
    body = "".join(part.stdout for part in parts)
    Path("a.tex").write_text(rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}")
    log = subprocess.run(["pdflatex", "-halt-on-error", "a.tex"], capture_output=True, check=True)
    assert b"Overfull" not in log.stdout
    assert b"too large" not in log.stdout


@pytest.mark.slow
def test_several_files_in_one_plot(cli):
    other, worse = ROW._replace(method="ge"), ROW._replace(err=99.0)
    assert merged({"a.csv": [ROW], "b.csv": [ROW, other]}) == [ROW, other]
    rows = merged({"a.csv": [ROW, other], "b.csv": [worse, other]})
    assert [View().series_of(row).label for row in rows] == ["BP/H (a)", "GE", "BP/H (b)"]
    cli("plot", write("a.csv", ROW), write("b.csv", worse, other._replace(optional={"removed": 1})))
    assert Path("a.png").exists()


def test_progress_names_the_stage_once_it_is_slow(capsys, monkeypatch):
    with progress.showing_progress("quick"):
        pass
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0.2)
    text, deadline = "", time.monotonic() + 60
    with (
        progress.showing_progress("sweep"),
        progress.Stage("rows", 9, 2),
        progress.Stage("reference"),
    ):
        while "reference" not in text and time.monotonic() < deadline:
            time.sleep(0.05)
            text += capsys.readouterr().err
    assert "sweep: rows 2/9: reference" in text
