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
FINDINGS = sorted(ROOT.glob("results/*.md"))
SESSIONS = [
    pytest.param(block, id=f"{page.name}:{i}")
    for page in PAGES
    for i, block in enumerate(re.findall(r"```console\n(.*?)```", page.read_text("utf-8"), re.S))
]


@pytest.mark.parametrize(
    "page", [p for p in [*PAGES, *FINDINGS] if ">>>" in p.read_text("utf-8")], ids=str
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


def prose_of(page):
    """The page without its blocks of code, in which a # starts a comment and not a heading."""
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.S)


def anchors_of(page):
    """The anchors that GitHub makes of the page's headings."""
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)]+)", prose_of(page)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors_of(target)):
            broken.append(link)
    return broken


@pytest.mark.parametrize("page", [*PAGES, *FINDINGS], ids=str)
def test_links(page):
    assert broken_links(page) == []


def test_a_link_to_a_missing_file_or_heading_is_broken(tmp_path):
    (tmp_path / "other.md").write_text("## Is `x` worst?\n```sh\n# comment\n```\n")
    good = ["other.md", "other.md#is-x-worst", "#title"]
    bad = ["missing.md", "other.md#title", "other.md#comment", "#is-x-worst"]
    page = tmp_path / "page.md"
    page.write_text("# Title\n" + " ".join(f"[text]({link})" for link in good + bad))
    assert broken_links(page) == bad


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
