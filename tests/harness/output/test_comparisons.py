"""Tables, summaries and checks must not lead a reader to a wrong conclusion."""

import math
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from interp._for_harness import switch
from interp.experiments.output import remarks
from interp.experiments.output.summaries import SUMMARY_FORMATS
from interp.experiments.output.tables import table_files
from interp.experiments.output.text import printed
from interp.experiments.output.view import View
from interp.experiments.reading.results import read_results
from interp.experiments.scoring.methods import heading
from interp.experiments.scoring.notes import Kind, Remark
from interp.experiments.scoring.rows import Row

ROW = Row("A3", "F3", 5, "ge", 1.0, 2.0)
SEVEN = "ge", "bph", "incr", "direct", "del", "compensated", "lapack"
NO_DIGIT = r"$\ddagger$ marks a result with no correct digit"


def table(rows, view=None, bold="smallest"):
    return table_files(rows, view or View(), bold)["tables/a3_f3.tex"]


def bold_in(text):
    return re.findall(r"mathbf\{([\d.]+)", text)


def test_no_correct_digit_is_marked_and_never_the_best():
    rows = [ROW._replace(err=4.5e15, res=0.0), ROW._replace(method="bph", err=7.0, res=9.0)]
    text = table(rows)
    assert (
        r"$4.50\mbox{e}15^\ddagger$ & $0.00^\ddagger$ & $\mathbf{7.00}$ & $\mathbf{9.00}$" in text
    )
    assert NO_DIGIT in text
    assert bold_in(table(rows, bold="largest")) == ["4.50", "9.00"]
    assert bold_in(table(rows[:1])) == []
    assert "ddagger" not in table(rows[1:])
    failing = [rows[0], rows[0], ROW._replace(err=math.nan, res=math.nan)]
    assert r"$0.00^\dagger{}^\ddagger$" in table(failing)


@pytest.mark.parametrize("command", ["case A4 F1", "sweep --nodes A4 --rhs F1"])
def test_commands_say_which_results_have_no_digit(cli, command):
    words = f"{command} -n 30 --method ge --format".split()
    assert cli(*words, "table").stderr == "GE has no correct digit on A4/F1, n = 30\n"
    text = cli(*words, "latex").stdout
    assert (NO_DIGIT in text, text.count(r"^\ddagger")) == (True, 2)


@pytest.mark.parametrize("low", [128.0, 3.0, 0.0])
def test_precisions_are_ranked_by_the_relative_error(low):
    rows = [ROW._replace(precision="8", err=low), ROW._replace(err=5e8)]
    text = table(rows, View(["err"], compare="precision"))
    assert bold_in(text) == ["5.00"]
    assert "bold ranks by the relative error" in text


def test_a_race_against_the_core_is_declared(monkeypatch):
    monkeypatch.setattr(switch, "absence", "")
    rows = [ROW._replace(method=name, seconds=0.1) for name in ("direct", "mine", "lapack")]
    (note,) = remarks.notes(rows)
    assert re.search(r"compiled in C\+\+.*--solver interp.listings:direct", note)
    for text in table(rows, View(["seconds"])), SUMMARY_FORMATS["latex"](rows, ["seconds"]):
        assert ("compiled in C++" in text, "listings" in text) == (True, False)
    assert "C++" not in table(rows)
    for fair in rows[::2], rows[1:], [row._replace(precision="100") for row in rows]:
        assert remarks.notes(fair) == []
    monkeypatch.setattr(switch, "absence", "the core was not built")
    assert remarks.notes(rows) == []


def test_advice_on_options_stays_on_the_terminal(cli):
    cli(*"sweep --nodes A3 --rhs F1 -n 30 --method compensated --trials 3 --out s.csv".split())
    assert "--reference rounded" in cli("tables", "--results", "s.csv", "--out", "t").stderr
    text = Path("t/tables/a3_f1.tex").read_text()
    assert ("rounding the trials' nodes" in text, "-reference" in text) == (True, False)


def test_the_ranking_agrees_with_pandas(cli):
    words = "sweep --nodes A1,A4 --rhs F1,F3 -n 5,30 --ordering pivot,ascending --trials 2"
    words += " --method ge,del,bph,incr,fft,del-plain --out s.csv --format ranking"
    _, *blocks = cli(*words.split()).stdout.split("\n\n")
    frame = pd.read_csv("s.csv")
    frame["is_downdate"] = frame.method.str.startswith("del")
    size = frame.err.clip(lower=1)
    problem = [frame[k] for k in ("nodes", "rhs", "n", "ordering", "trial", "is_downdate")]
    frame["ratio"] = size / size.groupby(problem).transform("min")
    assert frame.ratio.isna().any()
    for block, (_, part) in zip(blocks, frame.groupby("is_downdate"), strict=True):
        expected = []
        for name, its in part.groupby("method", sort=False):
            ratio, worst = its.ratio, its.loc[its.ratio.idxmax()]
            counts = len(its), ratio.isna().sum(), (ratio == 1).sum()
            values = ratio.fillna(np.inf).median(), worst.ratio
            case = f"{worst.nodes}/{worst.rhs}, n = {worst.n}, ordering {worst.ordering}"
            cells = *map(str, counts), *map(printed, values), f"{case}, trial {worst.trial}"
            expected.append([heading(name), *cells])
        assert [re.split("  +", line) for line in block.splitlines()[1:]] == expected


def test_the_ranking_of_a_method_that_always_fails():
    text = SUMMARY_FORMATS["ranking"]([ROW._replace(err=math.nan)], [])
    assert text.splitlines()[-1].split() == ["GE", "1", "1", "0", "-", "-"]


@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        ("precision", "float32", "precision float32, not float64"),
        ("basis", "legendre", "basis legendre, not chebyshev"),
        ("ordering", "lu", "ordering lu, not pivot"),
        ("reference", "rounded", "reference rounded, not exact"),
        ("system", "transposed", "system transposed, not interpolation"),
        ("trial", 1, "trials with perturbed nodes"),
    ],
)
def test_check_names_the_setting_that_is_not_the_papers(cli, root, column, value, cause):
    frame = pd.read_csv(root / "results/results.csv", dtype=str, keep_default_na=False)
    other = frame.assign(**{column: value})
    other[:7].to_csv("few.csv", index=False)
    (line,) = re.findall("FAIL.*", cli("check", "--results", "few.csv", status=1).stdout)
    assert re.fullmatch(f"FAIL 480 cells are missing.*: they have {cause}", line)
    other[1:3].to_csv("two.csv", index=False)
    frame[3:].to_csv("rest.csv", index=False)
    text = cli("check", "--results", "two.csv,rest.csv", status=1).stdout
    assert (text.count("its row is missing"), "FAIL 4 cells are missing" in text) == (2, True)


def test_settings_are_read_in_any_letter_case_but_own_names_keep_theirs(cli, root):
    text = (root / "results/results.csv").read_text()
    usual = "chebyshev,pivot,float64,exact"
    assert usual in text
    Path("loud.csv").write_text(text.replace(usual, usual.upper()))
    assert "FAIL" not in cli("check", "--results", "loud.csv").stdout
    Path("own.csv").write_text(text.replace("chebyshev,pivot", "MyBasis,MyOrder"))
    assert read_results("own.csv")[0][6:8] == ("MyBasis", "MyOrder")


def test_seven_columns_are_one_block_and_more_fold_evenly():
    def blocks(methods):
        text = table([ROW._replace(method=m, err=3.2e12) for m in methods], View(["err"]))
        return [layout.count("c") for layout in re.findall(r"begin\{tabular\}(.*)", text)]

    assert blocks(SEVEN) == [7]
    assert blocks(f"m{i}" for i in range(19)) == [7, 6, 6]


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("option", ["onecolumn", "twocolumn"])
def test_tables_of_every_width_fit(tmp_path, option):
    methods = *SEVEN, "chebfit", "mine", "Newton with Leja points", "WWW", "bounded_sums"
    rows = [
        Row("A3", "F3", 100, m, 4.5e15, 4.5e15, remarks=(Remark(Kind.CAVEAT, "why"),))
        for m in methods
    ]
    rows += [row._replace(n=5, err=3.2e12) for row in rows]
    body = ""
    for count in range(1, len(methods) + 1):
        for measures in ["err"], ["err", "res"]:
            view = View(
                measures, methods[-count:], {"mine": r"$\ell_{1, 2}$-DCT"}, math_labels=True
            )
            body += table(rows, view, "largest") + table(
                rows, view._replace(methods=methods[:count])
            )
            body += r"\clearpage "
    (tmp_path / "a.tex").write_text(
        rf"\documentclass[{option}]{{article}}\begin{{document}}{body}\end{{document}}"
    )
    log = subprocess.run(["pdflatex", "-halt-on-error", "a"], cwd=tmp_path, capture_output=True)
    assert (log.returncode, re.findall(b"Overfull.*|too large", log.stdout)) == (0, [])


def test_only_the_formulas_of_labels_are_mathematics():
    rows = [ROW._replace(remarks=(Remark(Kind.CAVEAT, "costs $5_$"),)), ROW._replace(method="a$b$")]
    view = View(labels={"ge": r"$\ell_1 + x$_\$"})
    assert r"\ell" not in table(rows, view)
    text = table(rows, view._replace(math_labels=True))
    assert text.count(r"$\ell_1 + x$\_\$") == 2  # the heading and the caption
    assert (r"costs \$5\_\$" in text, r"a\$b\$" in text) == (True, True)
    with pytest.raises(ValueError, match="does not close"):
        table(rows, View(labels={"ge": "$a$ $b"}, math_labels=True))
