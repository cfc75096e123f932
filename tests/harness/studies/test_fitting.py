import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import interp
from interp.experiments.studies.fitting import student
from truth import chebyshev_nodes, runge

CLEAN = "x,y\n-1,2.5\n0,3\n0.75,4\n"


@pytest.mark.slow
def test_fit_prints_the_librarys_bits_in_every_format(cli):
    x = 4 + 3 * chebyshev_nodes(12)
    pd.DataFrame({"t": x, "a": np.sin(x), "b": runge(x)}).to_csv("d.csv", index=False)
    f = np.column_stack((np.sin(x), runge(x)))
    expected = interp.solve(x, f, basis="legendre", method="direct", domain=(1, 7)).tolist()
    words = "fit", "d.csv", "--basis", "legendre", "--method", "direct"
    for form, gap in (("csv", ","), ("table", None)):
        result = cli(*words, "--domain", "auto", "--format", form)
        header, *lines = (line.split(gap) for line in result.stdout.splitlines())
        assert header == ["k", "a", "b"]
        assert [list(map(float, line[1:])) for line in lines] == expected
        assert "domain [1.0, 7.0]" in result.stderr
        assert float(result.stderr.split("residual of a: ")[1].split(",")[0]) < 1e-14
    content = json.loads(
        cli(*words, "--domain", 1, 7, "--format", "json", "--plot", "p.svg").stdout
    )
    assert content["coefficients"]["b"] == [row[1] for row in expected]
    assert "<svg" in Path("p.svg").read_text()


@pytest.mark.parametrize(
    ("name", "method"), [("default", "compensated"), ("DEFAULT", "compensated"), ("BP/H", "bph")]
)
def test_fit_knows_a_method_by_the_names_that_case_does(cli, name, method):
    by_name, by_method = (cli("fit", "-", "--method", word, stdin=CLEAN) for word in (name, method))
    assert by_name.stdout == by_method.stdout
    assert f"method {method}," in by_name.stderr


def test_fit_reads_standard_input_and_passes_on_the_warning(cli):
    text = "".join(f"{2000 + i},{i % 3}\n" for i in range(9))
    assert "--domain auto" in cli("fit", "-", stdin=text).stderr.split("warning: ")[1]
    assert "warning" not in cli("fit", "--domain=auto", "-", stdin=text).stderr


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--domain 1 1", "empty"),
        ("--domain 0 nan", "finite"),
        ("--weights y", "needs --degree"),
        ("--degree 1 --method ge", "no --method"),
        ("-y 7", "no column '7'"),
        ("--plot p.gif", "must end in"),
        ("--encoding klingon", "unknown encoding"),
    ],
)
def test_fit_refusals(refusal, words, cause):
    assert cause in refusal("fit", "-", *words.split(), stdin=CLEAN)


def test_own_points_go_through_the_same_comparison(cli):
    text = "".join(f"{10 + i},{(-1) ** i}\n" for i in reversed(range(17)))
    options = "--format", "json", "--method", "ge,bph,incr,direct,del"
    own = json.loads(cli("case", "--data", "-", "--domain", "auto", *options, stdin=text).stdout)
    named = json.loads(cli("case", "A3/F1", "-n", 16, *options).stdout)
    keys = "method", "err", "res", "condition"
    assert [[r[k] for k in keys] for r in own] == [[r[k] for k in keys] for r in named]


def test_all_zero_values_have_no_relative_error(cli):
    assert "all zero" in cli("case", "--data", "-", stdin="0,0\n1,0\n").stdout


def test_a_swing_is_reported_and_least_squares_cures_it(cli):
    x = np.arange(1790, 1980, 10)
    f = (x - 1780.0) ** 2 / 180 + np.random.default_rng(0).standard_normal(19)
    text = pd.DataFrame({"year": x, "f": f}).to_csv(index=False)
    remarks = cli("fit", "-", "--domain", "auto", stdin=text).stderr
    values = np.polynomial.Chebyshev.fit(x, f, 18)(np.linspace(1790, 1970, 200001))
    found = re.search(r"between the nodes: (\S+) to (\S+);", remarks).groups()
    assert list(map(float, found)) == pytest.approx([values.min(), values.max()], 1e-5)
    assert "--degree" in remarks.split("warning: ")[1]
    result = cli("fit", "-", "--degree", 2, "--format", "json", "--plot", "p.png", stdin=text)
    assert "warning" not in result.stderr
    expected = np.polynomial.Chebyshev.fit(x, f, 2).coef
    assert json.loads(result.stdout)["coefficients"]["f"] == pytest.approx(expected, 1e-12)


def test_weights_and_repeated_nodes(cli, refusal):
    text = "x,w,y\n0,1,0\n0,3,10\n1,1,5\n"
    assert "--degree" in refusal("fit", "-", stdin=text)
    result = cli("fit", "-", "--degree", 1, "--weights", "w", "--format", "json", stdin=text)
    assert json.loads(result.stdout)["coefficients"] == {"y": pytest.approx([7, -2])}
    assert "rank-deficient" in cli("fit", "-", "--degree", 2, stdin=text).stderr


def test_the_variable_is_stated_with_the_way_back_to_x(cli):
    words, text = ("fit", "-", "--basis", "monomial", "--domain"), "0,1\n2,5\n4,17\n"
    assert "t = (x - 2)/2; --domain -1 1" in cli(*words, "auto", stdin=text).stderr
    assert cli(*words, -1, 1, stdin=text).stdout.split()[3::2] == ["1.0", "0.0", "1.0"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("nodes", "variable"),
    [
        ("2024-02-28 2024-02-29 2024-03-02", "(x - 2024-02-29T12:00:00)/(1.5 days)"),
        (
            "1700000000000000001 1700000000000000003 1700000000000000007",
            "(x - 1700000000000000004)/3",
        ),
        ("1/7 2/7 4/7", "(x - (5/14))/(3/14)"),
    ],
)
def test_exact_nodes_give_the_bits_of_small_integers(cli, nodes, variable):
    words = "-", "--domain", "auto", "--format", "json"
    text, clean = ("".join(map("{},{}\n".format, x.split(), (3, 1, 4))) for x in (nodes, "0 1 3"))
    ours, theirs = (
        json.loads(cli("fit", *words, "--plot", "p.png", stdin=t).stdout) for t in (text, clean)
    )
    assert (ours["coefficients"], ours["variable"]) == (theirs["coefficients"], f"t = {variable}")
    for command in ("case", "sweep"):
        assert (
            cli(command, "--data", *words, stdin=text).stdout
            == cli(command, "--data", *words, stdin=clean).stdout
        )


def fitted(cli, text, *words):
    result = cli("fit", "-", "--format", "json", *words, stdin=text)
    return json.loads(result.stdout), result.stderr


def test_the_way_back_to_x_names_the_basis(cli):
    hint = "--domain -1 1 --basis monomial"
    assert hint in fitted(cli, CLEAN, "--degree", 1)[1]
    assert hint in fitted(cli, CLEAN)[1]
    assert hint not in fitted(cli, CLEAN, *hint.split())[1]


def test_error_bars(cli, refusal):
    text = "x,y,sigma\n-1,0,2\n-1,2,2\n1,3,2\n1,5,2\n"
    content, remarks = fitted(cli, text, "--degree", 1, "--errors", "-y", "y")
    assert content["standard_errors"] == {"y": [0.5**0.5] * 2}
    assert "standard deviation of y: 1.41421, with 2 degrees" in remarks
    words = "fit", "-", "--degree", 1, "--sigma", "sigma", "--format", "csv"
    assert cli(*words, "--errors", stdin=text).stdout == "k,y,y_stderr\n0,2.5,1.0\n1,1.5,1.0\n"
    assert cli(*words, stdin=text).stdout == "k,y\n0,2.5\n1,1.5\n"
    assert "line 3, column 3 (sigma): sigma must" in refusal(
        *words, stdin=text.replace("2,2", "2,0")
    )
    assert "not both" in refusal(*words, "--weights", 3, stdin=text)
    assert "--errors needs --degree" in refusal("fit", "-", "--errors", stdin=CLEAN)
    assert "no degree of freedom" in refusal("fit", "-", "--errors", "--degree", 2, stdin=CLEAN)


@pytest.mark.parametrize(
    ("name", "is_doubtful"),
    [
        *((n, True) for n in ("sigma", "y_err", "Std Dev", "SD (mm)", "dy")),
        *((n, False) for n in ("w", "1/sigma", "mass")),
    ],
)
def test_weights_that_may_be_sigma(cli, name, is_doubtful):
    remarks = fitted(cli, f"x,y,{name}\n0,0,1\n1,3,2\n", "--degree", 0, "--weights", name)[1]
    assert ("--sigma takes" in remarks) == is_doubtful


@pytest.mark.parametrize("gap", ["", "NA", "NaN", "n/a", "#DIV/0!"])
@pytest.mark.parametrize("words", ["--degree 1 --errors --plot p.png", ""])
def test_a_gap_costs_its_own_column_one_point(cli, gap, words):
    words = *words.split()[: None if gap == "NA" else 3], "--domain", 0, 4
    both, remarks = fitted(cli, f"x,a,b\n0,{gap},2\n1,3,7\n2,1,{gap}\n3,4,1\n4,1,8\n", *words)
    assert "1 point with no value in column 2 (a): line 2" in remarks
    for name, text in (("a", "1,3\n2,1\n3,4\n4,1\n"), ("b", "0,2\n1,7\n3,1\n4,8\n")):
        alone = fitted(cli, text, *words)[0]
        for key in {"coefficients", "standard_errors"} & set(alone):
            assert both[key][name] == alone[key]["f"]


def test_an_interpolant_with_gaps_is_padded_and_a_comparison_takes_whole_rows(cli):
    text = "x,a,b\n-1,1,1\n0,,0\n1,3,1\n"
    assert fitted(cli, text)[0]["coefficients"] == {"a": [2, 1, 0], "b": [0.5, 0, 0.5]}
    result = cli("case", "--data", "-", stdin=text)
    assert ("for all columns: line 3" in result.stderr, result.stdout.count("n = 1 ")) == (True, 2)


@pytest.mark.parametrize("sigma", [[], ["--sigma", "s"]])
def test_the_band_is_drawn_at_95_percent(cli, monkeypatch, sigma):
    drawn = []
    monkeypatch.setattr(
        "interp.experiments.output.figures.style.save", lambda f, _: drawn.append(f)
    )
    Path("d.csv").write_text("x,y,s\n0,0,1\n0,2,1\n2,3,1\n2,5,1\n")
    cli("fit", "d.csv", "-y", "y", "--degree", 1, "--errors", "--plot", "d.png", *sigma)
    x, y = drawn[0].axes[0].collections[0].get_paths()[0].vertices.T
    half = stats.norm.ppf(0.975) * 0.5**0.5 if sigma else stats.t.ppf(0.975, 2)
    assert (y[x == 0].min(), y[x == 2].max()) == pytest.approx((1 - half, 4 + half))


@pytest.mark.parametrize("dof", [1, 2, 7, 100, 100_000])
def test_students_quantile(dof):
    assert student(dof) == pytest.approx(stats.t.ppf(0.975, dof), 1e-6)
