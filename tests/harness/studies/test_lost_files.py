"""No run replaces its inputs, another sweep's record, or old rows for which it has no new ones."""

import hashlib
import json
import os
import shutil
import sys
from pathlib import Path

import pytest

from interp.experiments import sweep
from interp.experiments.running.workers import Place
from interp.experiments.studies import record_files, result_files

SWEEP = ("sweep", "--nodes", "A3", "--rhs", "F1", "-n", 5, "--method", "ge")
DATA = "x,y\n-1,1\n0,3\n1,2\n"
CODE = """import interp.listings
basis = interp.Basis.gegenbauer(1)
def solve(x, f): return interp.listings.direct(x, f)
def nodes(n): return [k / n for k in range(n + 1)]
def rhs(x): return x
def order(x): return list(range(len(x)))
def metric(c, exact, x, f): return 1
def downdate(coef, eta, node): return coef[:-1]
"""


@pytest.fixture(autouse=True)
def inputs(cli, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    Path("d.csv").write_text(DATA)
    Path("u.py").write_text(CODE)


def contents():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


def runs(path):
    return json.loads(Path(path).read_text())["runs"]


@pytest.fixture
def spares_inputs(cli):
    def run(*words):
        before = contents()
        message = cli(*words, status=2).stderr
        assert "would replace an input" in message
        assert "--overwrite" not in message
        assert contents() == before

    return run


@pytest.mark.parametrize("flags", [["--out"], ["--overwrite", "--out"], ["--export"]])
@pytest.mark.parametrize("name", ["d.csv", "absent/../d.csv", "soft.csv", "hard.csv", "here/d.csv"])
def test_data_are_spared_under_any_name(spares_inputs, flags, name):
    os.symlink("d.csv", "soft.csv")
    os.link("d.csv", "hard.csv")
    os.symlink(Path.cwd(), "here")
    spares_inputs("sweep", "--data", "d.csv", *flags, name)


@pytest.mark.slow
@pytest.mark.parametrize(
    "option",
    ["solver:solve", "nodes:nodes", "rhs:rhs", "ordering:order", "metric:metric", "basis:basis"],
)
def test_code_is_spared(spares_inputs, option):
    flag, name = option.split(":")
    spares_inputs(*SWEEP, f"--{flag}", f"u.py:{name}", "--out", "u.py", "--overwrite")


@pytest.mark.slow
@pytest.mark.parametrize("guard", [[], ["--timeout", 60]])
def test_imported_code_is_spared(spares_inputs, guard):
    main, helper = f"spared_main{len(guard)}", f"spared_helper{len(guard)}"
    Path(f"{helper}.py").write_text("one = 1\n")
    Path(f"{main}.py").write_text(f"import {helper}\n{CODE}")
    for name in (main, helper):
        spares_inputs(*SWEEP, *guard, "--solver", f"{main}:solve", "--export", f"{name}.py")


def test_answers_are_spared(cli, spares_inputs):
    problems = sweep(nodes="A3", rhs="F1", n=5, export="p.csv")
    Path("a.csv").write_text("".join(f"{number},1.5\n" for number in problems["problem"]))
    spares_inputs(*SWEEP, "--answers", "a.csv", "--out", "a.csv")
    spares_inputs(*SWEEP, "--answers", "a.csv", "--out", "a.csv", "--overwrite")


@pytest.mark.slow
def test_derived_outputs_spare_the_inputs(cli, spares_inputs):
    Path("b.provenance.json").write_text(DATA)
    spares_inputs("sweep", "--data", "b.provenance.json", "--out", "b.csv")
    cli(*SWEEP, "--out", "a.csv")
    Path("paper/tables").mkdir(parents=True)
    for name in ("paper/tables/a3_f1.csv", "paper/provenance.json"):
        shutil.copy("a.csv", name)
        spares_inputs("tables", "--results", name, "--out", "paper")
    shutil.copy("a.csv", "a.png")
    spares_inputs("plot", "a.png")
    os.symlink("d.csv", "d.svg")
    spares_inputs("fit", "d.csv", "--plot", "d.svg")


def test_a_call_from_python_spares_its_own_inputs_only(monkeypatch):
    with pytest.raises(ValueError, match=r"an input of this run \(d.csv\)"):
        sweep(data=Path("d.csv"), out="d.csv", overwrite=True)
    with open("d.csv") as stream:
        monkeypatch.setattr(sys, "stdin", stream)
        with pytest.raises(ValueError, match=r"an input of this run \(standard input\)"):
            sweep(data="-", export="d.csv")
    assert Path("d.csv").read_text() == DATA
    sweep(nodes="A3", n=5, methods="ge", out="d.csv", overwrite=True)
    assert Path("d.csv").read_text().startswith("nodes,")


def test_the_file_of_a_function_from_python_is_spared():
    Path("spared_script.py").write_text(CODE)
    sys.path.append(str(Path.cwd()))
    with pytest.raises(ValueError, match="an input of this run"):
        sweep(n=5, solvers=__import__("spared_script").solve, export="spared_script.py")


@pytest.mark.slow
def test_a_record_has_the_digest_of_each_input(cli):
    def entry(name, path):
        return {"name": name, "sha256": hashlib.sha256(Path(path).read_bytes()).hexdigest()}

    code = ("--solver", Path("u.py:solve").absolute(), "--metric", "u.py:metric")
    cli("sweep", "--data", "d.csv", *code, "--out", "a.csv")
    expected = [entry("d.csv", "d.csv"), entry(".../u.py", "u.py")]
    assert runs("a.provenance.json")[0]["files"] == expected
    cli("sweep", "--data", "-", "--out", "b.csv", stdin=Path("d.csv").read_bytes())
    assert runs("b.provenance.json")[0]["files"] == [entry("-", "d.csv")]
    cli("tables", "--results", "a.csv", "--out", "paper")
    expected = [entry(name, name) for name in ("a.csv", "a.provenance.json")]
    assert runs("paper/provenance.json")[0]["files"] == expected


def cannot_start(monkeypatch):
    def fail(place):
        raise OSError("no worker starts")

    monkeypatch.setattr(Place, "_started", fail)


def test_overwrite_keeps_rows_and_record_until_there_is_a_new_row(cli, refusal, monkeypatch):
    cli(*SWEEP, "--out", "a.csv")
    before = contents()
    cannot_start(monkeypatch)
    assert "no worker starts" in refusal(*SWEEP, "--out", "a.csv", "--overwrite", "--jobs", 2)
    assert contents() == before


def test_overwrite_keeps_the_rows_if_their_record_cannot_be_written(cli, refusal):
    Path("d.provenance.json").mkdir()
    assert "not a regular file" in refusal(*SWEEP, "--out", "d.csv", "--overwrite")
    assert Path("d.csv").read_text() == DATA


def killed_sweep(cli):
    """A sweep whose one row says that the solver was killed. Returns its command."""
    words = (*SWEEP[:-1], "none", "--solver", "u.py:solve", "--out", "a.csv")
    cli(*words)
    header, line = Path("a.csv").read_text().splitlines()
    cells = dict(zip(header.split(","), line.split(","), strict=True))
    cells |= {"err": "nan", "res": "nan", "note": "crashed its process with SIGKILL"}
    Path("a.csv").write_bytes(f"{header}\n{','.join(cells.values())}\n".encode())
    return words


@pytest.mark.slow
def test_rows_to_be_tried_again_keep_their_record_until_they_are(cli, monkeypatch):
    words = killed_sweep(cli)
    before = contents()
    cannot_start(monkeypatch)
    assert "trying 1 again" in cli(*words, "--jobs", 2, status=2).stderr
    assert contents() == before


@pytest.mark.slow
def test_a_solver_that_was_killed_and_then_edited_is_not_resumed(cli, refusal):
    words = killed_sweep(cli)
    Path("u.py").write_text(CODE.replace("direct(x, f)", "direct(x, 2 * f)"))
    before = contents()
    assert "another solver" in refusal(*words)
    assert contents() == before


def test_each_name_has_a_record_of_its_own(cli):
    names = ["run.n5", "run.f32", "run", "run.csv", "run.n5.csv", "run.csv.csv", "run.n5-.csv"]
    for name in names * 2:
        cli(*SWEEP, "--out", name)
    for name in names:
        commands = [run["command"] for run in runs(record_files.beside(Path(name)))]
        assert [command.split()[-1] for command in commands] == [name, name]


@pytest.fixture(params=["--out run.n5", "--out=./run.n5", "from Python"])
def older_record(cli, request):
    """The sweep run.n5, with its record under the older name. Returns the command to resume it."""
    words = (*SWEEP, "--downdate", "u.py:downdate")
    if request.param == "from Python":
        sweep(nodes="A3", rhs="F1", n=5, methods="ge", downdates="u.py:downdate", out="run.n5")
    else:
        cli(*words, *request.param.split())
    Path("run.n5-provenance.json").rename("run.provenance.json")
    return (*words, "--out", "run.n5")


@pytest.mark.slow
@pytest.mark.parametrize("neighbour", ["other.csv", "run.csv", "run.f32"])
def test_an_older_record_stays_with_its_sweep(cli, older_record, neighbour):
    (first,) = runs("run.provenance.json")
    cli(*SWEEP, "--out", neighbour)
    assert [row.is_own_downdate for row in result_files.read("run.n5")] == [False, True]
    cli(*older_record)
    assert runs("run.n5-provenance.json")[:-1] == [first]


@pytest.mark.slow
@pytest.mark.parametrize(("move", "count"), [(shutil.copy, 1), (shutil.move, 2)])
def test_an_older_record_follows_a_renamed_sweep_but_no_copy(cli, older_record, move, count):
    move("run.n5", "run.f32")
    cli(*older_record[:-1], "run.f32")
    assert len(runs("run.f32-provenance.json")) == count


@pytest.mark.slow
def test_an_older_record_does_not_replace_a_newer_one(cli, older_record):
    cli(*older_record)
    cli(*SWEEP, "--out", "run.csv")
    assert len(runs("run.n5-provenance.json")) == 2


def test_an_export_replaces_an_export_but_not_the_rows_of_a_sweep(cli):
    cli(*SWEEP, "--out", "rows.csv")
    cli(*SWEEP, "--export", "problems.csv")
    before = contents()
    assert "holds the rows of a sweep" in cli(*SWEEP, "--export", "rows.csv", status=2).stderr
    cli(*SWEEP, "--export", "problems.csv")
    assert contents() == before
