"""The files in v3/ were written by commit a41f4b0. They open whole, and go on working."""

import io
import json
import pickle
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

from hard_problems import BASES
from truth import EPS, exact_fit, relative_error

FOLDER = Path(__file__).parent / "v3"
YEARS = np.arange(2000, 2021)


def load(name):
    return pickle.loads((FOLDER / f"{name}.pickle").read_bytes())


def test_fits():
    p = load("fit")
    c, rss, inverse = exact_fit(
        YEARS.tolist(), ((YEARS - 2000) ** 2 % 7).tolist(), 4, None, BASES["monomial"]
    )
    assert max(relative_error(p.coef, c), relative_error([p.rss], [rss])) <= EPS
    assert_allclose(p.covariance(absolute_sigma=True), inverse.astype(float), rtol=4 * EPS)
    g = np.array([2010**k for k in range(4)])
    assert p.standard_error(2010) ** 2 == pytest.approx(g @ inverse @ g * rss / 17, 8 * EPS)
    for name in ("weighted_fit", "single_fit"):
        p = load(name)
        assert np.isfinite(p.covariance()).all()
    assert p.coef.dtype == np.float32


@pytest.mark.filterwarnings("ignore::interp.ConditioningWarning")
def test_an_interpolant_and_a_plan():
    p = load("interpolant")
    p.remove(p.nodes[0])
    assert_allclose(p(p.nodes), p.values, atol=1e-12)
    plan = load("plan")
    assert plan.solve(np.ones(len(plan._x.array)))[0] == pytest.approx(1)


def test_mpmath_numbers():
    pytest.importorskip("mpmath", "1.4")  # which pickled them; 1.3 cannot read its numbers
    p, fit = load("mpmath")
    assert abs(p(p.nodes[0]) - p.values[0]) < 1e-14
    assert fit.covariance().dtype == object


@pytest.mark.slow
def test_a_half_finished_timed_sweep_resumes_plots_and_checks(cli):
    shutil.copy(FOLDER / "half-sweep.csv", "s.csv")
    words = "sweep --nodes A1,A4 --rhs F3 -n 5,12 --trials 2 --seed 3 --method bph,del --time"
    words += " --format csv --out s.csv --solver"
    summary = cli(*words.split(), f"{FOLDER / 'solver.py'}:zero").stdout
    for new, old in (("s.csv", "sweep.csv"), (io.StringIO(summary), "summary.csv")):
        new, old = pd.read_csv(new), pd.read_csv(FOLDER / old)
        assert list(new) == list(old)
        assert_frame_equal(*(each.filter(regex="^(?!seconds)") for each in (new, old)))
    cli("plot", FOLDER / "sweep.csv", "--work-precision", "--out", "s.png")
    cli("check", "--results", "s.csv", "--against", FOLDER / "sweep.csv")


def test_exported_problems_keep_their_numbers_and_answers_are_scored(cli):
    words = "sweep --nodes A3 --rhs F3 -n 4,6".split()
    cli(*words, "--export", "problems.csv")
    cli(*words, "--method", "bph", "--answers", FOLDER / "answers.csv", "--out", "answered.csv")
    for name in ("problems.csv", "answered.csv"):
        assert Path(name).read_bytes() == (FOLDER / name).read_bytes()


def test_fit_writes_the_same_standard_errors(cli, root):
    words = "fit", root / "examples/cooling.csv", "--degree", 3, "--errors", "--format"
    assert cli(*words, "csv").stdout == (FOLDER / "fit.csv").read_text("utf-8")
    assert json.loads(cli(*words, "json").stdout) == json.loads((FOLDER / "fit.json").read_bytes())
