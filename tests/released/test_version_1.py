"""The files in v1/ were written by commit 61346e7. They open whole, and go on working."""

import gzip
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

FOLDER = Path(__file__).parent / "v1"
X = 2 - 2 * np.cos(np.arange(9) * np.pi / 8)


def load(name):
    return pickle.loads((FOLDER / f"{name}.pickle").read_bytes())


def test_bases_series_and_plans():
    assert load("basis") == interp.Basis.jacobi(0.5, 2)
    assert interp.solve([0, Fraction(1, 3)], [0, 1], basis=load("own_basis")).tolist() == [1, 3]
    series = load("series")
    assert (series.coef.tolist(), series.domain, series(1)) == ([1, 2j, 3], (0, 2), -5)
    assert_allclose(load("plan").solve(X), [2, 2] + [0] * 7, atol=1e-13)


def test_interpolants():
    p = load("interpolant")
    assert (p.nodes.tolist(), p.basis.name) == ([*np.delete(X, 3), 1], "legendre")
    p.remove(1)
    p.add(3, 27)
    assert p(0.5) == pytest.approx(0.125, 1e-13)
    empty, single = load("empty"), load("single")
    empty.add([0, 1], [1, 3])
    single.remove(0)
    assert (empty(2), single.coef.dtype, single(0).tolist()) == (5, np.float32, [1, 2])


def test_mpmath_numbers_keep_their_digits():
    pytest.importorskip("mpmath", "1.4")  # which pickled them; 1.3 cannot read its numbers
    with mpmath.workdps(40):
        p = load("mpmath")
        assert abs(p(1) * 3 - 1) < 1e-39
        p.remove(0)
        assert abs(p(0) * 3 - 1) < 1e-39


def test_coefficients_that_had_drifted_are_mended():
    assert load("drifted")(0.5) == pytest.approx(0.25, abs=1e-12)


@pytest.mark.slow
def test_results_and_references(cli):
    cli("check", "--results", FOLDER / "results.csv")
    Path("old.json").write_bytes(gzip.decompress((FOLDER / "coefficients.json.gz").read_bytes()))
    cli("reference", "--verify", "--file", "old.json")


@pytest.mark.slow
def test_a_half_finished_sweep_resumes_and_plots(cli):
    shutil.copy(FOLDER / "half-sweep.csv", "s.csv")
    words = "sweep --nodes A1,A4 --rhs F3 -n 5,12 --trials 2 --seed 3 --out s.csv --solver"
    cli(*words.split(), f"{FOLDER / 'solver.py'}:zero")
    assert_frame_equal(pd.read_csv("s.csv"), pd.read_csv(FOLDER / "sweep.csv"), rtol=1e-9)
    cli("plot", FOLDER / "sweep.csv", "--out", "s.png")
    assert Path("s.png").read_bytes().startswith(b"\x89PNG")
