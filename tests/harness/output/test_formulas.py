"""A label's formula is set as it was written, or refused before any file is written."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

from interp.experiments.output.formulas import check_for_latex, formulas_in

VALID = [
    r"$\ell_{1, 2}$-DCT at 50% & #1 {",
    r"$50\%$ for \$5",
    r"$x_1^2 + y''_1 + z'^2 + {x^2}^3 + x^2 y^3 + x_\mathrm{a} + x^\frac12 + x^\%$",
    r"$\sqrt[3]{x} \sqrt [3] x \le \hat\alpha \ne \frac\pi 2$",
    r"$\left\{ a \middle| b \right. \bigl( \sum\limits_i \max_j$",
    r"$\mbox{caf\'e é $x_1$} \textrm{\bf a} {\rm b}$",
    r"${a \over b} \hspace{1em} \mkern-2mu \, \ ~ [0, 1)$",
    r"$\mathbb{R} \lesssim \text{a} \operatorname*{arg}\limits_x \lVert x \rVert$",
    r"$\begin{smallmatrix} a & b \\ c & d \end{smallmatrix}$",
]
BROKEN = {
    r"$\foo{$": "{ is not closed by }",
    r"$\mbox{a$ and $b$": "{ is not closed by }",
    "$a}$": "} has no {",
    "$}{$": "} has no {",
    "$50%$": r"write \% for %",
    "$#1$": r"write \# for #",
    "$a&b$": r"write \& for &",
    "$x^1^2$": "double superscript",
    "$x^{a^b}^2$": "double superscript",
    "$x_1^2 _3$": "double subscript",
    "$x^$": "^ lacks its argument",
    "$x^1_$": "_ lacks its argument",
    "$x_^2$": "_ lacks its argument",
    r"$\left( x$": r"\left is not closed by \right",
    r"$x \right)$": r"\right has no \left",
    r"$\begin{array}{c} a$": r"\begin is not closed by \end",
    "$$x$$": "does not close",
}
needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")


@pytest.fixture
def tables(cli):
    """The command that writes tables, up to the text of a label."""
    cli("sweep", "--nodes", "A1", "--rhs", "F1", "-n", 3, "--method", "ge", "--out", "s.csv")
    return "tables", "--results", "s.csv", "--out", "t", "--math-labels", "--label"


def assert_compiles(path):
    command = ["pdflatex", "-halt-on-error", "-draftmode", path.name]
    run = subprocess.run(command, cwd=path.parent, stdin=subprocess.DEVNULL, capture_output=True)
    assert run.returncode == 0, run.stdout[-500:]


@pytest.mark.parametrize(("label", "cause"), BROKEN.items(), ids=range(len(BROKEN)))
def test_a_broken_formula_is_refused_with_its_cause(label, cause):
    with pytest.raises(ValueError, match=re.escape(cause)):
        check_for_latex(label)


@pytest.mark.parametrize("label", VALID)
def test_a_valid_formula_is_kept(label):
    check_for_latex(label)
    assert formulas_in(label)[0] == re.match(r"\$.*?\$", label)[0]


@pytest.mark.parametrize("label", [r"$\foo{$", "$50%$", "$x^1^2$", "$$", r"$a\\$$"])
def test_nothing_is_written_for_a_broken_label(tables, refusal, label):
    assert label in refusal(*tables, f"ge={label}")
    assert not Path("t").exists()
    plot = "plot", "s.csv", "--out", "p.svg", "--math-labels", "--label"
    assert label in refusal(*plot, f"ge={label}")
    assert not Path("p.svg").exists()


@pytest.mark.parametrize("label", [r"$\mymacro$", r"$\frac{1}$", "$α$"])
def test_a_doubtful_formula_is_written_with_a_warning(tables, cli, label):
    assert "LaTeX may stop at it" in cli(*tables, f"ge={label}").stderr
    assert label in Path("t/tables/a1_f1.tex").read_text("utf-8")


@pytest.mark.parametrize(
    ("label", "packages"), [("$x^2$", []), (r"$\mathbb{R}$", ["amsmath", "amssymb"])]
)
def test_the_document_loads_packages_only_for_commands(tables, cli, label, packages):
    assert "warning" not in cli(*tables, f"ge={label}").stderr
    assert re.findall(r"usepackage\{(.*)\}", Path("t/tables.tex").read_text()) == packages


@needs_latex
def test_valid_labels_compile(tables, cli):
    cli(*tables, "ge=" + " ".join(VALID))
    assert_compiles(Path("t/tables.tex"))
