import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import interp
from truth import chebyshev_nodes, runge

CLEAN = "x,y\n-1,2.5\n0,3\n0.75,4\n"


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


def test_fit_reads_standard_input_and_passes_on_the_warning(cli):
    text = "".join(f"{2000 + i},{i % 3}\n" for i in range(9))
    assert "--domain auto" in cli("fit", "-", stdin=text).stderr.split("warning: ")[1]
    assert "warning" not in cli("fit", "--domain=auto", "-", stdin=text).stderr


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--domain 1 1", "empty"),
        ("--domain 0 nan", "finite"),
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
