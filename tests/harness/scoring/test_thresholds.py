"""Both sides of the thresholds by which results are judged, ranked and remarked on."""

import math
import time

import mpmath
import numpy as np
import pandas as pd
import pytest

import interp
from interp.experiments import summarise, sweep
from interp.experiments.output.remarks import units
from interp.experiments.output.text import in_column
from interp.experiments.output.view import View
from interp.experiments.scoring.input_rounding import dominated_by_inputs
from interp.experiments.scoring.methods import cosine_transform
from interp.experiments.scoring.notes import Kind, Remark
from interp.experiments.scoring.ranking import ratios
from interp.experiments.scoring.regressions import regressions
from interp.experiments.scoring.rows import Row, to_table
from interp.experiments.scoring.statistics import Trials
from interp.experiments.scoring.timing import timed
from truth import EPS

ROW = Row("A1", "F1", 5, "bph", 10.0, 1.0)
SMALL = {"nodes": "A3", "rhs": "F3", "n": 3}


def trials(errs, inherited, **settings):
    """A solver's trials, each with its ERR and the ERR that it inherits."""
    pairs = enumerate(np.broadcast(errs, inherited), start=1)
    return [
        ROW._replace(trial=k, err=err, more={"inherited": given}, **settings)
        for k, (err, given) in pairs
    ]


@pytest.mark.parametrize(
    ("errs", "inherited", "is_dominated"),
    [
        ([199], 100, True),
        ([200], 100, False),
        ([51], 100, True),
        ([50], 100, False),
        ([4], 4, False),
        ([4.1], 4.1, True),
        ([9, 9, math.nan], 9, True),
        ([9, math.nan, math.nan], 9, False),
        ([9, math.nan], 9, False),
        ([9, 9, 9], [1, 1, 9], False),
        ([9, 9, 9, 9, 9, 9], [1, 9, 9, 1, 1, 1], True),
        ([9, 9, 900], 9, True),
    ],
)
def test_rounded_inputs_are_blamed_if_they_explain_most_trials(errs, inherited, is_dominated):
    assert bool(dominated_by_inputs(trials(errs, inherited))) == is_dominated


@pytest.mark.parametrize(
    ("settings", "is_examined"),
    [
        ({"n": 2000}, True),
        ({"n": 2001}, False),
        ({"method": "del"}, False),
        ({"reference": "rounded"}, False),
    ],
)
def test_which_trials_are_examined_for_rounded_inputs(settings, is_examined):
    assert bool(dominated_by_inputs(trials([9], 9, **settings))) == is_examined


@pytest.mark.parametrize(("dominated", "found"), [({2}, []), ({3, 5}, [3]), ({7}, [7])])
def test_four_sizes_are_examined_and_the_first_that_shows_it_is_named(dominated, found):
    rows = [row for n in range(1, 9) for row in trials([9], 9 if n in dominated else 1, n=n)]
    rows += [row._replace(method="ge") for row in rows]
    named = [(each.first.n, each.first.method) for each in dominated_by_inputs(rows)]
    assert named == [(n, "bph") for n in found]


@pytest.mark.parametrize("own", [{"nodes": "mine"}, {"rhs": "mine"}])
def test_a_users_problem_in_a_file_is_not_examined(own):
    assert dominated_by_inputs([ROW._replace(trial=1, **own)]) == []


@pytest.mark.parametrize(
    ("share", "has_no_digit"), [(0.09, False), (0.1, False), (0.11, True), (math.nan, False)]
)
def test_a_relative_error_over_a_tenth_leaves_no_digit(share, has_no_digit):
    row = ROW._replace(err=share / EPS)
    assert (row.has_no_digit, Trials([row]).has_no_digit) == (has_no_digit, has_no_digit)


@pytest.mark.parametrize("measure", ["err", "res"])
def test_a_row_fails_with_either_measure(measure):
    row = ROW._replace(**{measure: math.nan})
    assert row.has_failed
    assert summarise(pd.DataFrame([row, ROW]))["failures"].tolist() == [1]


@pytest.mark.parametrize(
    ("first", "second", "is_same"), [(-1, 5, True), (-6, 0, True), (0, 5, False), (0, 6, False)]
)
def test_a_removed_node_may_be_counted_from_either_end(first, second, is_same):
    one, other = (ROW._replace(optional={"removed": place}) for place in (first, second))
    assert (one.key == other.key) == is_same


@pytest.mark.parametrize(("seconds", "is_timed"), [(0.0, True), (0.5, True), (math.nan, False)])
def test_a_table_has_times_if_any_row_has_one(seconds, is_timed):
    assert ("seconds" in to_table([ROW, ROW._replace(seconds=seconds)])[0]) == is_timed


@pytest.mark.parametrize(
    ("measure", "values", "expected"),
    [
        ("err", [0.25, 1, 3, math.nan], [1, 1, 3, math.inf]),
        ("err", [math.nan, math.nan], [math.inf, math.inf]),
        ("own", [0.25, -0.5], [1, 2]),
        ("own", [0, 0, 1e-300], [1, 1, math.inf]),
    ],
)
def test_ratios_to_the_best_method(measure, values, expected):
    rows = [
        Row.of(ROW.case, f"m{k}", {"err": 1, "res": 1, measure: value})
        for k, value in enumerate(values)
    ]
    found = ratios(rows, measure, lambda row: row.method)
    assert [ratio.value for (ratio,) in found.values()] == expected


def test_a_factor_of_one_allows_nothing_to_get_worse():
    assert not list(regressions([ROW], [ROW], 1))
    assert list(regressions([ROW._replace(err=10.5)], [ROW], 1))
    for factor in (0.99, math.inf):
        with pytest.raises(ValueError, match="at least 1"):
            list(regressions([ROW], [ROW], factor))


def test_repeated_rows_count_with_their_worst_value_and_their_note():
    slightly_worse = ROW._replace(err=10.5, remarks=(Remark(Kind.CAVEAT, "why"),))
    for rows in ([ROW, slightly_worse, ROW], [slightly_worse, ROW], [ROW, slightly_worse]):
        (found,) = regressions(rows, [ROW], 1)
        assert (found.new.err, found.new.note) == (10.5, "why")


@pytest.mark.parametrize("angles", [np.arange(8) / 7, (np.arange(8) + 0.5) / 8])
def test_the_fft_takes_nodes_within_sixteen_roundoffs_of_chebyshevs(angles):
    x, c = np.cos(np.pi * angles), np.arange(1.0, 9)
    f, move = np.polynomial.chebyshev.chebval(x, c), EPS * np.eye(8)[3]
    assert cosine_transform(x + 16 * move, f) == pytest.approx(c)
    with pytest.raises(ValueError, match="needs Chebyshev nodes"):
        cosine_transform(x + 17 * move, f)


@pytest.mark.parametrize(("cost", "count"), [(1, 3), (0.003, 7), (0, 200)])
def test_timing_keeps_the_first_result_and_the_best_later_time(monkeypatch, cost, count):
    calls = []
    monkeypatch.setattr(time, "perf_counter", lambda: 100 + cost * len(calls))

    def call():
        calls.append(len(calls))
        return calls[-1], {0: 0.1, 2: 1.23456}.get(calls[-1], 7)

    assert timed(call, True) == (0, 1.235)
    assert len(calls) == 1 + count


@pytest.mark.parametrize(
    ("precision", "convert", "kind"),
    [
        ("float32", np.float32, None),
        ("float32", np.float64, "float64"),
        ("float32", np.int64, None),
        ("float32", lambda c: [mpmath.mpf(1 + 2**-40, prec=53) for _ in c], "longer numbers"),
        (52, np.float64, "float64"),
        ("float64", np.float64, None),
    ],
)
def test_a_solver_that_returns_more_digits_than_it_got_is_noted(precision, convert, kind):
    rows = sweep(**SMALL, precision=precision, methods=[], solvers=lambda x, f: convert([1] * 4))
    expected = f"it returned {kind}, so it may have worked above the precision {precision}"
    assert rows["note"][0] == (expected if kind else "")


@pytest.mark.parametrize(
    ("result", "fault"),
    [
        (np.array(1.0), ""),
        (np.True_, ""),
        (np.ones(1), "not a real number"),
        (math.inf, "not finite"),
    ],
)
def test_a_measure_returns_one_finite_number(result, fault):
    row = sweep(**SMALL, methods="ge", metrics=lambda *_: result).iloc[0]
    assert fault in row["note"]
    assert (row.iloc[-1] == 1) == (not fault)


@pytest.mark.parametrize("name", [3, "", " a", "a\nb", "ge", "BP/H"])
def test_names_that_a_solver_cannot_have(name):
    with pytest.raises(ValueError, match="name"):
        sweep(**SMALL, methods=[], solvers={name: interp.solve})


def test_the_name_fft_is_free_unless_that_method_runs():
    assert sweep(**SMALL, methods=[], solvers={"fft": interp.solve})["method"][0] == "fft"
    with pytest.raises(ValueError, match="another method"):
        sweep(**SMALL, methods="fft", solvers={"fft": interp.solve})


@pytest.mark.parametrize(("n", "is_examined"), [(60, True), (61, False)])
def test_large_transposed_systems_are_not_examined(monkeypatch, n, is_examined):
    monkeypatch.setattr("interp.experiments.scoring.input_rounding.inherited", lambda _: ROW.err)
    row = ROW._replace(n=n, trial=1, seed=7, optional={"system": "transposed"})
    assert bool(dominated_by_inputs([row])) == is_examined


@pytest.mark.parametrize("transposed", [False, True])
def test_the_backward_error_is_free_of_rounding_at_any_precision(transposed):
    def backward(c, exact, x, f):
        with mpmath.workprec(600):
            matrix = interp.vandermonde(x)
            matrix = matrix.T if transposed else matrix
            scale = abs(matrix).sum(axis=1).max() * abs(c).max() + abs(f).max()
            return abs(f - matrix @ c).max() / scale * 2**199

    row = sweep(
        **SMALL | {"n": 33},
        precision=200,
        transposed=transposed,
        methods="bph",
        metrics=["backward", backward],
    ).iloc[0]
    assert row["backward"] == pytest.approx(row["backward-2"], rel=1e-12, abs=0)


@pytest.mark.parametrize(("measure", "ratio"), [("backward", 2**29), ("condition", 1), ("own", 1)])
def test_only_a_measure_in_units_of_u_is_scaled_between_precisions(measure, ratio):
    rows = [ROW._replace(precision=name, more={measure: 8.0}) for name in ("float32", "float64")]
    by_precision = ratios(rows, measure, lambda row: row.precision, compared="precision")
    assert by_precision["float32"][0].value == ratio
    assert by_precision["float64"][0].value == 1

    view = View.of(rows, [measure], (), (), "precision", False)
    assert bool(units(view)) == (measure == "backward")


@pytest.mark.parametrize(
    ("measure", "text", "is_worse"), [("backward", "0.00", False), ("own", "1.00e-03", True)]
)
def test_small_values_are_negligible_only_in_units_of_u(measure, text, is_worse):
    old = ROW._replace(more={measure: 1e-6})
    new = ROW._replace(more={measure: 1e-3})
    assert in_column(measure, 1e-3) == text
    assert bool(list(regressions([new], [old], factor=2))) == is_worse
