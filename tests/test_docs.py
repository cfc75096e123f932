"""The examples in the docs and the docstrings run, and print what they show."""

import doctest
import inspect
import re
import runpy
import shlex
import shutil
import sys
from pathlib import Path

import mpmath
import pytest

import interp.experiments

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
FINDINGS = ROOT / "results/README.md"
SESSIONS = [
    pytest.param(block, id=f"{page.name}:{i}")
    for page in PAGES
    for i, block in enumerate(re.findall(r"```console\n(.*?)```", page.read_text("utf-8"), re.S))
]


@pytest.mark.parametrize(
    "page", [p for p in [*PAGES, FINDINGS] if ">>>" in p.read_text("utf-8")], ids=str
)
def test_python_examples(page):
    text = page.read_text("utf-8").replace("```", "\n")
    test = doctest.DocTestParser().get_doctest(text, {}, page.name, None, 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test).failed == 0


@pytest.mark.slow
def test_docstrings():
    names = {name: sys.modules[name] for name in list(sys.modules) if name.startswith("interp.")}
    assert interp.experiments.sweep.__module__ in names
    results = [doctest.testmod(module) for module in names.values()]
    assert sum(result.attempted for result in results) > 15
    assert sum(result.failed for result in results) == 0


@pytest.mark.slow
@pytest.mark.parametrize("session", SESSIONS)
def test_commands(cli, session):
    """Every command must succeed. Where a page shows its output, that must be the output too.

    A line of three dots stands for lines that are left out.
    """
    shutil.copytree(ROOT / "examples", "examples")
    commands = re.findall(r"^\$ interp (.*)\n((?:[^$].*\n|\n)*?)(?=\$ |\Z)", session, re.M)
    assert len(commands) == session.count("$ interp ") > 0
    for command, shown in commands:
        printed = cli(*shlex.split(command)).stdout
        if shown:
            assert re.fullmatch("(?s:.*)".join(map(re.escape, shown.split("...\n"))), printed), (
                printed
            )


@pytest.mark.parametrize("page", [*PAGES, FINDINGS], ids=str)
def test_links(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_integrating_past_a_nan(capsys):
    runpy.run_path(ROOT / "examples/integrate_past_nan.py", run_name="__main__")
    assert float(capsys.readouterr().out) == pytest.approx(2 * float(mpmath.si(1)), abs=1e-14)


def test_the_signatures_are_those_of_the_functions():
    page = (ROOT / "docs/library.md").read_text("utf-8")
    for name in set(interp.__all__) - {"Fit", "Plan"}:  # which only functions make
        thing = getattr(interp, name)
        if inspect.isfunction(thing) or name in ("Basis", "Interpolant", "Series"):
            bare = [
                p.replace(annotation=p.empty) for p in inspect.signature(thing).parameters.values()
            ]
            assert f"`{name}{inspect.Signature(bare)}`".replace("'", '"') in page
