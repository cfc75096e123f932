import math
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from interp.experiments.output.tables import table_files
from interp.experiments.output.view import View
from interp.experiments.scoring.methods import DEFAULT_METHODS
from interp.experiments.scoring.notes import Kind, Remark
from interp.experiments.scoring.rows import Row

ROW = Row("A3", "F3", 5, "ge", 1.0, 2.0)


def test_the_papers_rows_give_the_papers_tables_with_marks(cli, root):
    cli("tables", "--results", root / "results/results.csv", "--out", "mine")
    made = {path.name: path.read_text() for path in Path("mine/tables").iterdir()}
    marks = re.compile(r"\^\\ddagger| \$\\ddagger\$ marks a result with no correct digit\.")
    assert marks.search(made["a4_f1.tex"])
    made = {name: marks.sub("", text) for name, text in made.items()}
    assert made == {path.name: path.read_text() for path in (root / "results/tables").iterdir()}


def test_medians_settings_and_gaps():
    errors = {"ge": [1.0, 50.0, 3.0], "qr": [2.0, math.nan, 7.0], "bad": [math.nan, math.nan, 1.0]}
    rows = [
        ROW._replace(method=method, err=err, trial=i + 1, basis="legendre", seed=4)
        for method, values in errors.items()
        for i, err in enumerate(values)
    ]
    files = table_files([*(row._replace(n=9) for row in rows[:3]), *rows])
    assert files["tables/a3_f3.csv"].splitlines() == [
        "n,ge_err,ge_res,qr_err,qr_res,qr_failures,bad_err,bad_res,bad_failures",
        "5,3.00,2.00,7.00,2.00,1,-,2.00,2",
        "9,3.00,2.00,,,,,,",
    ]
    assert "A3/F3, basis legendre, medians of 3 perturbed trials, seed 4," in files["tables.tex"]


@pytest.mark.parametrize(("bold", "value"), [("largest", "3.00"), ("smallest", "1.00")])
def test_bold(bold, value):
    errors = {"ge": 2.0, "bph": 3.0, "qr": 1.0, "del": 9.0, "del-plain": 0.0}
    rows = [ROW._replace(method=m, err=v, res=v) for m, v in errors.items()]
    text = table_files(rows, bold=bold)["tables/a3_f3.tex"]
    assert re.findall(r"mathbf\{(.*?)\}", text) == [value] * 2
    assert f"{bold} values in bold" in text


def test_each_setting_and_each_name_gets_a_file_inside_the_folder():
    rows = [ROW, ROW._replace(ordering="lu"), ROW._replace(rhs="f3"), ROW._replace(rhs="../x y")]
    assert [name for name in table_files(rows) if name.endswith(".csv")] == [
        f"tables/a3_{stem}.csv" for stem in ("f3_pivot", "f3_lu", "f3_pivot_3", "x_y_pivot")
    ]


def test_refusals(refusal):
    assert "needs --out" in refusal("tables", "--results", "s.csv")
    assert "needs --results" in refusal("tables", "--bold", "smallest")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_eight_methods_fit_an_article(tmp_path):
    methods = *DEFAULT_METHODS, "compensated", "q&r", "a_rather_long_name_" * 2
    rows = [Row("A1", "F1", n, m, 4.5e15, 4.5e15) for n in range(90, 130) for m in methods]
    body = table_files(rows)["tables/a1_f1.tex"]
    text = rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}"
    log = subprocess.run(
        ["pdflatex", "-halt-on-error"], input=text.encode(), cwd=tmp_path, capture_output=True
    )
    assert log.returncode == 0
    assert not re.search(b"Overfull|too large", log.stdout)


def test_a_cell_with_failed_trials_is_marked_and_never_the_best():
    rows = [
        ROW._replace(method=m, err=v, trial=t + 1)
        for m, v in (("ge", 5.0), ("qr", 1.0))
        for t in range(40)
    ]
    rows[-6:] = [
        row._replace(err=math.nan, res=math.nan, remarks=(Remark(Kind.ERROR, "why"),))
        for row in rows[-6:]
    ]
    rows[0] = rows[0]._replace(remarks=(Remark(Kind.CAVEAT, "it worked in a wider precision"),))
    text = table_files(rows, bold="smallest")["tables/a3_f3.tex"]
    assert r"$\mathbf{5.00}$ & $\mathbf{2.00}$ & $1.00^\dagger$ & $2.00^\dagger$" in text
    assert "qr failed 6 of 40 trials at n = 5. GE: it worked in a wider precision." in text


def test_orderings_side_by_side(cli):
    cli(*"sweep --nodes A1 --rhs F3 -n 5 --ordering pivot,lu --out s.csv".split())
    words = "tables --results s.csv --out t --compare ordering"
    words += " --method direct,bph --label bph=Mine"
    cli(*words.split())
    header = Path("t/tables/a1_f3.csv").read_text().splitlines()[0]
    names = (
        f"{m}_{o}_{k}" for m in ("direct", "bph") for o in ("pivot", "lu") for k in ("err", "res")
    )
    assert header == ",".join(["n", *names])
    assert "Mine (lu)" in Path("t/tables/a1_f3.tex").read_text()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("count", [2, 4, 7])
def test_odd_names_in_a_two_column_article(tmp_path, count):
    methods = ["T_°C", "[a]*", "Björck-θ_λ²", "direct", "ge", "µ→", "compensated"][:count]
    rows = [
        Row("A1", rhs, 30, m, 4.5e15, 4.5e15, remarks=(Remark(Kind.CAVEAT, m),))
        for rhs in methods[:2]
        for m in methods
    ]
    body = "".join(
        text for name, text in table_files(rows).items() if re.match(r"tables/.*tex", name)
    )
    assert len(set(re.findall(r"label\{.*\}", body))) == 2
    text = rf"\documentclass[twocolumn]{{article}}\begin{{document}}{body}\end{{document}}"
    log = subprocess.run(
        ["pdflatex", "-halt-on-error"], input=text.encode(), cwd=tmp_path, capture_output=True
    )
    assert (log.returncode, re.search(b"Overfull|too large", log.stdout)) == (0, None)


def test_a_measure_that_fails_is_not_blamed_on_the_solver():
    values = enumerate([0.0, math.nan, -3.0], start=1)
    rows = [ROW._replace(method="compensated", trial=t, more={"m": v}) for t, v in values]
    text = table_files(rows, View(["m"]))["tables/a3_f3.tex"]
    assert "the measure m for COMPENSATED failed 1 of 3 trials" in text
    assert ("{COMPENSATED}" in text, r"$0.00^\dagger$" in text) == (True, True)


@pytest.mark.parametrize("shown", [["err"], ["a"], ["b"], ["a", "b"]])
def test_a_caption_has_the_notes_of_its_own_measures_only(shown):
    notes = {"a": "the measure a: one; two", "b": "the measure b: three"}
    for own in ([], ["it was wider"]):
        note = "; ".join([*own, *notes.values()])
        row = Row.of(ROW.case, "ge", {**ROW.measures, "a": 1.0, "b": 2.0, "note": note})
        kept = "; ".join([*own, *filter(None, map(notes.get, shown))])
        text = table_files([row], View(shown))["tables/a3_f3.tex"]
        assert (f"in bold. GE: {kept}.}}" if kept else "in bold.}") in text


def test_a_caption_says_what_its_cells_hide():
    seeds = [ROW._replace(ordering="random", seed=k, err=2.0 * k) for k in (1, 2)]
    text = table_files(seeds)["tables/a3_f3.tex"]
    assert ("3.00" in text, "medians of 2 runs, seed 1 and 2" in text) == (True, True)
    precisions = [ROW, ROW._replace(precision="float32")]
    assert "its own roundoff" in table_files(precisions, View(compare="precision"))["tables.tex"]
    assert "its own roundoff" not in table_files(precisions)["tables.tex"]


def test_a_second_label_is_not_dropped_silently(capsys):
    assert View.of([ROW], ["err"], labels=["ge=a"]).labels == {"ge": "a"}
    assert not capsys.readouterr().err
    assert View.of([ROW], ["err"], labels=["ge=a", "GE=b"]).labels == {"ge": "b"}
    assert "only the last counts" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("measures", "title", "remark"),
    [
        (["err", "res"], "Errors in units of roundoff, as in", "Each precision is in units"),
        (["err", "seconds"], "ERR in units of roundoff, as in", "For ERR, each precision is in"),
        (["seconds"], "Tables in the style of", ""),
    ],
)
def test_only_measures_in_units_of_roundoff_are_said_to_be(measures, title, remark):
    rows = [ROW._replace(seconds=1.0, precision=name) for name in ("float32", "float64")]
    text = table_files(rows, View(measures, compare="precision"))["tables.tex"]
    assert title in text
    assert remark in text
    assert ("roundoff" in text) == bool(remark)
