"""A label's formula is set as it was written, or refused before any file is written."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

from interp.experiments.output import latex_commands
from interp.experiments.output.formulas import latex_formulas_in, packages_for

VALID = [
    r"$\ell_{1, 2}$-DCT at 50% & #1 {",
    r"$50\%$ for \$5",
    r"$x_1^2 + y''_1 + z'^2 + {x^2}^3 + x^2 y^3 + x_\mathrm{a} + x^\frac12 + x^\%$",
    r"$\sqrt[3]{x} \sqrt [3] x \le \hat\alpha \ne \frac\pi 2$",
    r"$\left\{ a \middle| b \right. \bigl( \sum\limits_i \max_j$",
    r"$\mbox{caf\'e é $x_1$} \textrm{\bf a} {\rm b}$",
    r"${a \over b} \hspace{1em} \mkern-2mu \, \ ~ [0, 1)$",
    r"$\mathbb{R} \lesssim \text{a} \operatorname*{arg}\limits_x \lVert \bm{x} \rVert$",
]
BROKEN = {
    r"$\foo{$": r"\foo is unknown",
    r"$\mathrm{a$": "{ is not closed by }",
    r"$\mbox{a$": "is not closed",
    "$a}$": "} has no {",
    "$}{$": "} has no {",
    "$50%$": r"write \% for %",
    "$#1$": r"write \# for #",
    "$a&b$": r"write \& for &",
    r"$a\\b$": r"\\ is unknown",
    "$x^1^2$": "double superscript",
    "$x_1^2 _3$": "double subscript",
    "$x^2'$": "double superscript",
    "$x' ^2$": "double superscript",
    r"$x^2\relax^3$": "double superscript",
    "$x^$": "^ lacks its argument",
    "$x_^2$": "_ lacks its argument",
    r"$\frac{1}$": r"\frac lacks its argument",
    r"$x^\sqrt2$": "needs braces",
    r"$x_\max$": "needs braces",
    r"$\hat\sqrt{x}$": "needs braces",
    r"$\hbox a$": "needs braces",
    r"$\mbox\textbf{a}$": "needs braces",
    r"$\sqrt[3$": "[ is not closed by ]",
    r"$\left( x$": r"\left is not closed by \right",
    r"$x \right)$": r"\right has no \left",
    r"$\left x \right)$": "must be followed by a delimiter",
    r"$a \middle| b$": "cannot stand there",
    r"$\big x$": "must be followed by a delimiter",
    r"$x\limits_1$": "must follow an operator",
    r"$a \over b \over c$": r"a second \over",
    r"$\mbox{a_1}$": "_ cannot stand in text",
    r"$\mbox{\alpha}$": "cannot stand there",
    r"$\'e$": "can only stand in text",
    r"$\hspace{1}$": r"\hspace is unknown",
    "$α$": "'α' cannot stand in a formula",
    "$a\n\nb$": "cannot stand in a formula",
    "$$x$$": "does not close",
    "$" + "{" * 2000 + "$": "nests too deeply",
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
        latex_formulas_in(label)


@pytest.mark.parametrize("label", VALID)
def test_a_valid_formula_is_kept(label):
    assert latex_formulas_in(label)[0] == re.match(r"\$.*?\$", label)[0]


@pytest.mark.parametrize("label", [r"$\foo{$", "$50%$", "$x^1^2$", "$$", r"$a\\$$"])
def test_nothing_is_written_for_a_broken_label(tables, refusal, label):
    assert label in refusal(*tables, f"ge={label}")
    assert not Path("t").exists()
    plot = "plot", "s.csv", "--out", "p.svg", "--math-labels", "--label"
    assert label in refusal(*plot, f"ge={label}")
    assert not Path("p.svg").exists()


@pytest.mark.parametrize(
    ("label", "packages"),
    [(r"$\ell$", []), (r"$\mathbb{R}$", ["amsmath,amssymb"]), (r"$\bm x$", ["bm"])],
)
def test_the_document_loads_only_the_packages_that_its_labels_need(tables, cli, label, packages):
    cli(*tables, f"ge={label}")
    assert re.findall(r"usepackage\{(.*)\}", Path("t/tables.tex").read_text()) == packages


@needs_latex
def test_valid_labels_compile(tables, cli):
    cli(*tables, "ge=" + " ".join(VALID))
    assert_compiles(Path("t/tables.tex"))


@needs_latex
@pytest.mark.parametrize("has_packages", [False, True])
def test_every_accepted_use_of_a_command_compiles(tmp_path, has_packages):
    groups = [group for group in vars(latex_commands).values() if isinstance(group, frozenset)]
    formulas = []
    for command in sorted(frozenset().union(*groups)):
        for use in "$a%s{b}{c}$", "$a^%s{b}{c}$", r"$\mbox{%s{b}}$", "$%s($", r"$\left%s\right.$":
            try:
                formulas += latex_formulas_in(use % command)
            except ValueError:
                continue
    if not has_packages:
        formulas = [formula for formula in formulas if not packages_for([formula])]
    assert len(formulas) > 500
    lines = [
        r"\documentclass{article}",
        *(rf"\usepackage{{{package}}}" for package in packages_for(formulas)),
        r"\begin{document}",
        *(formula + r"\par" for formula in formulas),
        r"\end{document}",
    ]
    (tmp_path / "a.tex").write_text("\n".join(lines))
    assert_compiles(tmp_path / "a.tex")
