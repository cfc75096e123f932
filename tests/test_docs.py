"""The examples in the docs and the docstrings run, and print what they show."""

import doctest
import inspect
import re
import runpy
import shlex
import shutil
import sys
from itertools import pairwise
from pathlib import Path

import mpmath
import pytest

import interp.experiments

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
FINDINGS = sorted(ROOT.glob("results/*.md"))
TUTORIAL = ROOT / "docs/tutorial.md"
TUTORIAL_FILES = ROOT / "examples/tutorial"


def blocks_of(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.S)


def commands_of(session):
    """Each command of a console block, with the output that is shown for it."""
    before_first, *entries = re.split(r"^\$ ", session, flags=re.M)
    assert before_first == ""
    return [tuple(entry.split("\n", 1)) for entry in entries]


def arguments_of(command):
    program, *arguments = shlex.split(command)
    assert program == "interp"
    return arguments


# The tutorial's blocks build on each other, so one test runs them all.
SESSIONS = [
    pytest.param(block, id=f"{page.name}:{i}")
    for page in PAGES
    if page != TUTORIAL
    for i, block in enumerate(blocks_of(page, "console"))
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
    for command, shown in commands_of(session):
        printed = cli(*arguments_of(command)).stdout
        if shown:
            pattern = ".*".join(map(re.escape, shown.split("...\n")))
            assert re.fullmatch(pattern, printed, re.S), printed


@pytest.mark.slow
def test_the_tutorial_shows_all_that_its_commands_print(cli):
    """That includes standard error. A command must succeed, unless its exit status is shown."""
    shutil.copytree(TUTORIAL_FILES, ".", dirs_exist_ok=True)
    commands = commands_of("".join(blocks_of(TUTORIAL, "console")))
    for (command, shown), (next_command, next_shown) in pairwise([*commands, ("", "")]):
        if command == "echo $?":
            continue
        status = int(next_shown) if next_command == "echo $?" else 0
        assert cli(*arguments_of(command), status=status).output == shown


def test_the_tutorial_shows_the_sources_that_it_runs():
    before = (TUTORIAL_FILES / "lagrange.py").read_text("utf-8")
    after = (TUTORIAL_FILES / "mended.py").read_text("utf-8")
    assert before in blocks_of(TUTORIAL, "python")

    (diff,) = blocks_of(TUTORIAL, "diff")
    removed, added = (line[1:] for line in diff.splitlines())
    assert removed in before
    assert before.replace(removed, added) == after


def test_the_tutorial_mends_the_starred_line_of_the_worst_case():
    sessions = "".join(blocks_of(TUTORIAL, "console"))
    worst = re.search(r"^before .* (A\d)/(F\d), n = (\d+), trial (\d+)$", sessions, re.M)
    rerun = re.search(r"interp case (A\d) (F\d) -n (\d+) --trial (\d+) .* --explain", sessions)
    assert rerun.groups() == worst.groups()

    (starred,) = re.findall(r"^\* .*", sessions, re.M)
    (diff,) = blocks_of(TUTORIAL, "diff")
    removed = diff.splitlines()[0].lstrip("- ")
    assert starred.endswith(removed)


def test_the_figures_in_the_tutorials_prose_are_from_its_output():
    sessions = "".join(blocks_of(TUTORIAL, "console"))
    figures = set(re.findall(r"\d\.\d\de\d+", prose_of(TUTORIAL)))
    assert figures
    assert figures <= set(re.findall(r"\d\.\d\de\d+", sessions))


@pytest.mark.parametrize("page", [*PAGES, ROOT / "interp/listings.py"], ids=str)
def test_no_file_for_a_solver_is_named_like_one_of_pythons_modules(page):
    """Such a file in the working folder would be imported in place of that module."""
    names = re.findall(r"(\w+)\.py:\w", page.read_text("utf-8"))
    assert set(names) & sys.stdlib_module_names == set()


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
