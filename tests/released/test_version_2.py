"""The files in v2/ were written by commit c4c8747. They open whole, and go on working."""

import json
import pickle
import shutil
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import interp

FOLDER = Path(__file__).parent / "v2"
X = 2 - 2 * np.cos(np.arange(9) * np.pi / 8)
DAYS = np.array([0, 31, 60, 366])
DATES = np.datetime64("2020-01-01") + DAYS


def load(name):
    return pickle.loads((FOLDER / f"{name}.pickle").read_bytes())


def test_bases_series_plans_and_errors():
    named, own = load("bases")
    assert named == interp.Basis.jacobi(Fraction(1, 3), 2)
    assert interp.solve([0, 1], [0, 3], basis=own).tolist() == [1, 3]
    assert load("series")(Fraction(1, 3)) == 4 + 2j
    assert interp.Series([0, 1], domain=load("domain"))(Fraction(1, 6)) == 0
    assert load("fit")(3) == pytest.approx(7)
    numbers, times = load("plans")
    assert_allclose(numbers.solve(X), [2, 2] + [0] * 7, atol=1e-13)
    assert_allclose(times.solve(DAYS), [183, 183, 0, 0], atol=1e-11)
    assert list(map(type, load("errors"))) == [interp.BreakdownError, interp.ConditioningWarning]


def test_interpolants():
    p = load("interpolant")
    p.remove(Fraction(1, 3))
    assert (p.nodes.tolist(), p(0.5)) == (np.delete(X, 3).tolist(), pytest.approx(0.125, 1e-13))
    times, empty, single = load("times"), load("empty"), load("single")
    times.remove(DATES[1])
    empty.add([0, 1], [1, 3])
    single.remove(0)
    assert (times(DATES[1]), empty(2)) == (pytest.approx(31), 5)
    assert (single.coef.dtype, single(0).tolist()) == (np.complex64, [1, 2j])


def test_mpmath_numbers_keep_their_digits():
    pytest.importorskip("mpmath", "1.4")  # which pickled them; 1.3 cannot read its numbers
    with mpmath.workdps(40):
        p = load("mpmath")
        assert abs(p(1) * 3 - 1) < 1e-39
        p.remove(0)
        assert abs(p(0) * 3 - 1) < 1e-39


@pytest.mark.slow
def test_a_half_finished_sweep_resumes_and_plots(cli):
    shutil.copy(FOLDER / "half-sweep.csv", "s.csv")
    words = "sweep --nodes A1,A4 --rhs F3 -n 5,12 --trials 2 --seed 3 --remove 2 --method bph,del"
    words += " --format csv --out s.csv --solver"
    summary = cli(*words.split(), f"{FOLDER / 'solver.py'}:zero").stdout
    assert_frame_equal(pd.read_csv("s.csv"), pd.read_csv(FOLDER / "sweep.csv"), rtol=1e-9)
    assert summary == (FOLDER / "summary.csv").read_text("utf-8")
    cli("plot", FOLDER / "sweep.csv", "--out", "s.png")
    assert Path("s.png").read_bytes().startswith(b"\x89PNG")


def test_fit_writes_the_same_json(cli, root):
    written = cli("fit", root / "examples/cooling.csv", "--domain", "auto", "--format", "json")
    assert json.loads(written.stdout) == json.loads((FOLDER / "fit.json").read_bytes())
