"""A row knows the kind of its failure and its task, also after a file or `pandas.concat`."""

import os
import signal
import time
from functools import partial

import numpy as np
import pandas as pd
import pytest

import interp
from interp.experiments import plot, sweep
from interp.experiments.problems.inputs import COLLISION, Collision
from interp.experiments.running.guard import ChildEnded, Killed, TimedOut, blamed_on
from interp.experiments.scoring.notes import Kind, as_note, failure_from, parse_note
from interp.experiments.studies import result_files, sweep_work

small_sweep = partial(sweep, nodes="A1", rhs="F1", n=3, methods="none")
OUR_WORDS = [
    "licence check timed out after 5 s",
    "timed out after 5 s",
    "crashed its process with SIGKILL",
    COLLISION,
    "no; the measure score: timed out after 5 s",
]


@pytest.mark.parametrize("subject", ["", "f(3)", "term 5 of the basis my basis"])
@pytest.mark.parametrize("measure", ["", "score"])
@pytest.mark.parametrize(
    ("error", "kind"),
    [
        *((TimedOut(seconds), Kind.TIMEOUT) for seconds in (0.5, 30, 1e-7, 2.5e6)),
        (Killed("crashed its process with SIGTERM"), Kind.KILL),
        (ChildEnded("crashed its process with SIGSEGV"), Kind.ERROR),
    ],
)
def test_a_failure_is_read_back_from_its_note(error, kind, measure, subject):
    failure = failure_from(blamed_on(subject, error) if subject else error, measure)
    assert failure.kind is kind
    assert failure.is_of_inputs == (bool(subject) and kind is not Kind.ERROR)
    assert parse_note(as_note([failure]), {"score": np.nan}, has_failed=not measure) == (failure,)


def test_a_collision_is_read_back_from_its_note():
    failure = failure_from(Collision(COLLISION))
    assert failure.kind is Kind.COLLISION
    assert parse_note(as_note([failure]), {}, has_failed=True) == (failure,)


@pytest.mark.parametrize("role", ["solvers", "metrics", "rhs", "nodes", "ordering"])
@pytest.mark.parametrize("words", OUR_WORDS)
def test_the_text_of_an_exception_is_never_taken_for_ours(words, role, tmp_path, capsys):
    def score(*_):
        raise RuntimeError(words)

    path = tmp_path / "s.csv"
    arguments = {"methods": "ge", "metrics": score, role: score}
    frame = small_sweep(out=path, **arguments)
    assert words in frame.note.iloc[-1]
    for results in (frame, path, pd.read_csv(path)):
        kinds = {remark.kind for row in result_files.read(results) for remark in row.remarks}
        assert kinds <= {Kind.ERROR, Kind.CAVEAT}

    assert small_sweep(out=path, **arguments).equals(frame)
    said = capsys.readouterr().err
    assert f"reused {len(frame)} of {len(frame)} rows" in said


def hang(*_):
    time.sleep(60)


def die(*_):
    os.kill(os.getpid(), signal.SIGTERM)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "kind"),
    [
        ({"solvers": die}, Kind.KILL),
        ({"nodes": die}, Kind.KILL),
        ({"rhs": hang}, Kind.TIMEOUT),
        ({"ordering": die}, Kind.KILL),
    ],
)
def test_a_computed_row_has_the_failure_that_its_note_gives(arguments, kind, monkeypatch):
    computed = []
    run_cases = sweep_work.run_cases

    def recorded(*given):
        computed.extend(rows := run_cases(*given))
        return rows

    monkeypatch.setattr(sweep_work, "run_cases", recorded)
    frame = small_sweep(methods="ge", timeout=0.5, **arguments)
    failure = computed[-1].failure
    assert (failure.kind, failure.is_of_inputs) == (kind, "solvers" not in arguments)
    assert result_files.read(frame)[-1].failure == failure


def test_only_a_function_that_needs_a_float_is_told_so():
    def by_numpy(x):
        return np.sin(x)

    def unlicensed(x):
        raise RuntimeError("no licence for mpfr")

    def mistyped(x):
        return x + "mpf"

    notes = small_sweep(methods="ge", rhs=[by_numpy, unlicensed, mistyped]).note
    assert notes.str.endswith("or float(x)").tolist() == [True, False, False]


def test_a_downdate_stays_one_after_concat(tmp_path, capsys):
    downdates = small_sweep(downdates={"mine": lambda *given: interp.downdate(*given)})
    both = pd.concat([small_sweep(methods=["ge", "bph"]), downdates])
    both.to_csv(path := tmp_path / "both.csv", index=False)
    for results in (both, path, pd.read_csv(path)):
        assert [row.is_own_downdate for row in result_files.read(results)] == [False, False, True]

    figure = plot(both, profile=True)
    assert [text.get_text() for text in figure.legends[0].get_texts()] == ["GE", "BP/H"]
    assert "mine, which is alone among the downdates" in capsys.readouterr().err


def test_blaming_leaves_the_error_as_it_was_even_with_dask_imported():
    pytest.importorskip("distributed")  # which changes how Python copies exceptions
    error = TimedOut(5)
    assert str(blamed_on("f(3)", error)) == "f(3) timed out after 5 s"
    assert str(error) == "timed out after 5 s"
