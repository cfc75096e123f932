"""Problems go out to another program, and its answers come back as a method."""

import warnings
from pathlib import Path

import mpmath
import numpy as np
import pandas as pd
import pytest

import interp
from interp.experiments import sweep
from interp.experiments.reading.answers import read_answers, to_decimal

GRID = {"nodes": ["A1", "A4"], "rhs": "F3", "n": [3, 20], "trials": 2}


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def answered(form="{},{!r}", precision="float64", **more):
    """The lines that a program would write which reads the export, and solves by BP/H."""
    sweep(**GRID | more, precision=precision, export="problems.csv")
    convert = mpmath.mpf if precision == 100 else getattr(np, precision)
    lines = []
    with mpmath.workprec(100), warnings.catch_warnings(action="ignore"):
        for number, rows in pd.read_csv("problems.csv", dtype=str).groupby("problem", sort=False):
            x, f = (np.array(list(map(convert, rows[name]))) for name in "xf")
            c = interp.solve(x, f, method="bph", ordering="given").tolist()
            lines += [
                form.format(float(number), mpmath.nstr(v, 33) if precision == 100 else v) for v in c
            ]
    return lines


def scored(lines, **more):
    Path("mine.csv").write_text("\n".join(lines), "utf-8")
    results = sweep(**GRID | more, methods="bph", answers="mine.csv")
    return (results[results["method"] == name].reset_index() for name in ("bph", "mine"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("form", "options"),
    [
        ("{:.0f},{!r}", {}),
        ("  {:.16E}\t{:.17g}\r", {"jobs": 2}),
        ('"{:.0f}";"{:.9g}"', {"precision": "float32"}),
        ("{:.0f},{}", {"precision": 100}),
    ],
)
def test_the_same_solver_gets_the_same_scores(form, options):
    lines = answered(form, options.get("precision", "float64"))
    ours, theirs = scored(["\ufeffproblem,c", *lines], **options)
    assert theirs[["err", "res", "note"]].equals(ours[["err", "res", "note"]])


def test_fortrans_numbers():
    assert [float(to_decimal(v)) for v in ("1.5D-3", "-.25-101", "2.")] == [1.5e-3, -0.25e-101, 2]


def test_a_problems_number_follows_its_inputs_and_its_basis():
    def numbers(**options):
        return set(
            sweep(**{"nodes": "A3", "rhs": "F2", "n": 4} | options, export="p.csv")["problem"]
        )

    own = interp.Basis.from_recurrence(1, 0, 0.5)
    changes = (
        {"basis": "legendre"},
        {"basis": own},
        {"ordering": "ascending"},
        {"rhs": "F1"},
        {"precision": "float32"},
    )
    found = [numbers(**change).pop() for change in ({}, *changes)]
    assert len(set(found)) == 6
    assert all(float(f"{number:.15g}") == number for number in found)
    assert numbers(reference=["exact", "rounded"], solvers=lambda x, f: 1 / 0) == {found[0]}
    assert Path("p.csv").read_text().count("\n") == 6


def test_a_bad_answer_fails_its_own_cell():
    lines = answered(trials=0)
    number = lines[26].partition(",")[0]
    lines = [*lines[4:24], lines[25], f"{number},NaN", *lines[27:]]
    assert list(scored(lines, trials=0))[1]["note"].tolist() == [
        "the file has no answer to this problem",
        "the answer has 20 coefficients, not 21",
        "the answer has 'NaN', not a finite number",
        "",
    ]


@pytest.mark.parametrize(("digits", "is_noted"), [(6, True), (15, True), (16, True), (17, False)])
def test_too_few_digits_are_noted(digits, is_noted):
    notes = list(scored(answered(f"{{}},{{:.{digits}g}}")))[1]["note"]
    assert set(notes.str.contains(f"at most {digits} digits")) == {is_noted}


def test_fixed_point_answers_are_noted_where_they_are_short():
    grid = {"nodes": ["A1", "A4"], "rhs": "F3", "n": 20, "trials": 0}
    notes = list(scored(answered("{},{:.12f}", **grid), **grid))[1]["note"]
    assert list(map(bool, notes)) == [True, False]


@pytest.mark.parametrize(("third", "is_noted"), [(1 / 3, True), (float(np.float32(1 / 3)), False)])
@pytest.mark.parametrize("digits", [10, 17])
def test_answers_in_a_higher_precision_are_noted(third, is_noted, digits):
    grid = {"nodes": "A3", "rhs": "F3", "n": 2, "precision": "float32"}
    numbers = sweep(**grid, export="p.csv")["problem"]
    Path("a.csv").write_text("".join(f"{number},{third:.{digits}g}\n" for number in numbers))
    assert ("float32" in sweep(**grid, methods=[], answers="a.csv")["note"][0]) == is_noted


def test_short_exact_answers_are_not_noted():
    grid = {"nodes": "A3", "rhs": "F1", "n": 2, "trials": 0}
    assert list(scored(answered(**grid), **grid))[1]["note"].tolist() == [""]


def test_files_that_are_no_answers(cli, refusal):
    assert "wrote 12 problems" in cli("sweep", "-n", 3, "--export", "p.csv").stderr
    assert "not their answers" in refusal("sweep", "-n", 3, "--answers", "p.csv")
    assert "solves nothing" in refusal("sweep", "--export", "q.csv", "--out", "s.csv")
    for text, cause in (
        ("1.23457e+14,1\n", "none of these"),
        ("", "none of these"),
        ("1,2,3", "line 1"),
    ):
        Path("a.csv").write_text(text)
        assert cause in refusal("sweep", "-n", 3, "--answers", "a.csv", "--out", "s.csv")
    assert not Path("s.csv").exists()


def test_several_files_and_a_changed_one():
    for name in ("ge.csv", "b.txt"):
        Path(name).write_text("\n".join(answered()))
    options = GRID | {"methods": "ge", "answers": [Path("ge.csv"), "b.txt"], "out": "s.csv"}
    assert sweep(**options)["method"][:3].tolist() == ["ge", "ge-2", "b"]
    Path("b.txt").write_text("\n".join(answered()[1:]))
    with pytest.raises(ValueError, match="another solver"):
        sweep(**options)


@pytest.mark.parametrize(
    ("header", "line"),
    [
        (",problem,c", "{i},{p},{c}"),
        (",0,1", "{i},{p},{c}"),
        ("0,1", "{p},{c}"),
        ('"","problem","c"', '"{i}",{p},{c}'),
        ('"problem" "c"', '"{i}" {p} {c}'),
        ('"";"V1";"V2"', '"{i}";{p};{comma}'),
        ("", "{i}\t{p}\t{c}"),
        ("c,problem", "{c},{p}"),
        ("", "{c},{p}"),
        (",c,problem", "{i},{c},{p}"),
        ("problem,x,f,c", "{p},0.5,1,{c}"),
        ("Answers of 3 May 2020\nProblem,C", '{p},"{comma}"'),
        ("| problem | c |\n|---|---|", "| {p} | {c} |"),
    ],
)
def test_answers_as_programs_write_them(header, line):
    answers = {203509379538619: ["0.25", "-1.5e-07", "123456789012345"], 189427915762866: ["3"]}
    pairs = enumerate((p, c) for p, cells in answers.items() for c in cells)
    lines = (line.format(i=i, p=p, c=c, comma=c.replace(".", ",")) for i, (p, c) in pairs)
    Path("a.csv").write_text("\n".join([header, *lines, "END"]))
    assert read_answers("a.csv") == answers


@pytest.mark.parametrize("damaged", ["2035O9379538619,0.5", "20350937953861,0.5", "x,0.5", "oops"])
@pytest.mark.parametrize("place", [0, 1])
def test_a_damaged_line_of_answers_is_named(damaged, place):
    lines = ["203509379538619,1"] * 3
    lines.insert(place or damaged == "oops", damaged)
    Path("a.csv").write_text("\n".join(lines))
    with pytest.raises(ValueError, match=f"line {lines.index(damaged) + 1} is not of the form"):
        read_answers("a.csv")


def test_answers_out_of_order_are_refused():
    rows = "".join(f"{k},123456789012345,{k}.5\n" for k in (0, 1, 10, 2))
    Path("a.csv").write_text("k,problem,c\n" + rows)
    with pytest.raises(ValueError, match="line 5: the index goes down"):
        read_answers("a.csv")
