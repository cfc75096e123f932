"""A user's own ordering or basis works wherever a built-in one does."""

from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import interp
from interp.experiments import sweep

GRID = {"nodes": ["A1", "A4"], "rhs": "F3", "n": [5, 9]}
OWN = """
from fractions import Fraction
import interp
legendre = interp.Basis.from_recurrence(
    lambda k: Fraction(k + 1, 2 * k + 1), 0, lambda k: Fraction(k, 2 * k + 1)
)
broken = interp.Basis.from_recurrence(lambda k: [1, 1, 1][k], 0, 0)
def upward(x): return sorted(range(len(x)), key=x.__getitem__)
"""


@pytest.mark.slow
@pytest.mark.parametrize("jobs", [1, 2])
def test_they_score_as_their_named_twins(cli, root, jobs):
    Path("own.py").write_text(OWN)
    words = f"sweep --nodes A1,A4 --rhs F3 -n 5,9 -j {jobs} --solver".split()
    words.append(f"{root}/examples/my_solver.py:qr")
    cli(*words, "--basis", "own.py:legendre", "--ordering", "own.py:upward", "--out", "own.csv")
    cli(*words, "--basis", "legendre", "--ordering", "ascending", "--out", "named.csv")
    own, named = pd.read_csv("own.csv"), pd.read_csv("named.csv")
    assert own[["err", "res"]].equals(named[["err", "res"]])
    assert (set(own["basis"]), set(own["ordering"])) == ({"legendre-2"}, {"upward"})


@pytest.mark.slow
def test_one_case(cli, refusal):
    Path("own.py").write_text(OWN)
    own = cli(
        "case", "A3", "F1", "--basis", "own.py:legendre", "--ordering", "own.py:upward"
    ).stdout
    named = cli("case", "A3", "F1", "--basis", "legendre", "--ordering", "ascending").stdout
    assert own.splitlines()[1:] == named.splitlines()[1:]
    assert "has no Basis 'upward'" in refusal("case", "A3", "F1", "--basis", "own.py:upward")
    assert "basis broken failed with IndexError" in refusal(
        "case", "A3", "F1", "--basis", "own.py:broken"
    )
    assert "jacobi:A:B" in refusal("case", "A3", "F1", "--basis", "jacobi:a:b")


def test_objects_from_python_and_at_a_size_for_by_words():
    monomial, shifted = (
        interp.Basis.from_recurrence(1, 0, 0),
        interp.Basis.from_recurrence(1, Fraction(1, 2), 0),
    )
    results = sweep(
        nodes="A1",
        rhs="F3",
        n=[6, 210],
        methods="bph",
        basis=[shifted, monomial, interp.Basis("monomial")],
    )
    errors = dict(list(results.groupby("basis")["err"]))
    assert errors["custom"].tolist() != errors["custom-2"].tolist() == errors["monomial"].tolist()


def test_a_recurrence_that_ends_fails_its_cells_only(tmp_path):
    short = interp.Basis.from_recurrence(lambda k: ([1] * 7)[k], 0, 0)
    results = sweep(**GRID, methods="ge", basis=short, out=tmp_path / "s.csv")
    assert results["note"].str.contains("IndexError").tolist() == [False, True] * 2


@pytest.mark.parametrize(
    ("ordering", "cause"),
    [
        (lambda x: x, "type float"),
        (lambda x: None, "NoneType"),
        (lambda x: np.arange(len(x) - 1), "shape"),
        (lambda x: np.arange(len(x)) + 1, "lacks 0"),
        (lambda x: np.arange(len(x)) - 1, "lacks 5"),
        (lambda x: [0] * len(x), "lacks 1"),
        (lambda x: x > 0, "type bool"),
    ],
)
def test_anything_but_a_permutation_is_an_error(ordering, cause):
    with pytest.raises(ValueError, match=f"{cause}.*not a permutation of the integers 0 to 5"):
        sweep(**GRID, ordering=ordering)


@pytest.mark.parametrize(
    ("axis", "make"),
    [
        ("basis", lambda a: interp.Basis.from_recurrence(lambda k: a if k == 8 else 1, 0, 0)),
        ("ordering", lambda a: lambda x: np.roll(np.arange(len(x)), a)),
    ],
)
def test_a_changed_one_does_not_resume(axis, make, tmp_path):
    options = GRID | {"methods": "bph", "out": tmp_path / "s.csv"}
    assert sweep(**options, **{axis: make(1)}).equals(sweep(**options, **{axis: make(1)}))
    with pytest.raises(ValueError, match="other settings"):
        sweep(**options, **{axis: make(2)})
