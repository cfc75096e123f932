"""The benchmark does the work that its labels say, and has the manual's rows. No clock is read."""

import itertools
import math
import re
import runpy
import signal
import subprocess
import sys
import time
from unittest.mock import Mock

import numpy as np
import pytest
from numpy.polynomial import Chebyshev, chebyshev

import interp
from interp.experiments.studies.bench import SIZES, peers, start_up, tables, timing

OPTIONAL_PEERS = ("dmsuite", "findiff")


def cells_of(table):
    """The cells of a printed table, without its header and its closing remarks."""
    lines = [re.split(r" {2,}", line.strip()) for line in table.splitlines()[1:]]
    return [cells for cells in lines if len(cells) > 3]


def numbers_in(text):
    return [int(digits.replace(",", "")) for digits in re.findall(r"\b\d+(?:,\d{3})*\b", text)]


def target_in(cell):
    return cell.partition("×")[0] if "×" in cell else ""


@pytest.fixture
def manual(root):
    """Gives the rows of the table in the manual whose header starts with some text."""
    page = (root / "docs/performance.md").read_text("utf-8").replace("`", "")

    def rows(header):
        lines = page[page.index(f"| {header}") :].partition("\n\n")[0].splitlines()[2:]
        return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]

    return rows


@pytest.fixture
def timed_calls(monkeypatch):
    """The calls that would be timed, row by row. Ours take a second, and every peer takes two."""
    rows = []

    def best_times(calls, seconds):
        rows.append(calls)
        return {name: 2.0 if name in ("theirs", "LAPACK") else 1.0 for name in calls}

    monkeypatch.setattr(tables, "best_times", best_times)
    return rows


@pytest.fixture
def ticks(monkeypatch):
    """A clock that advances by one second whenever it is read."""
    monkeypatch.setattr(time, "perf_counter", itertools.count(100).__next__)


@pytest.mark.slow
def test_the_steady_rows_have_the_sizes_and_targets_of_the_manual(manual, timed_calls, monkeypatch):
    monkeypatch.setattr(tables, "Solutions", Mock())
    printed = cells_of(tables.race_table(max(SIZES), 0))
    documented = [
        (f"{name} {n}".lower(), target)
        for names, n, _, peer, _, target in manual("Call | n")
        for name in names.split("; ")
        if peer not in OPTIONAL_PEERS
    ]
    for label, peer, *_, last in printed:
        if peer not in OPTIONAL_PEERS:
            first_word = re.split("[ ,]", label)[0]
            matches = [
                (text, target)
                for text, target in documented
                if first_word in text
                and set(numbers_in(label)) <= set(numbers_in(text))
                and target == target_in(last)
            ]
            assert matches, label
            documented.remove(matches[0])
    assert documented == []
    assert [call.kwargs["fast"] for call in tables.Solutions.call_args_list] == [True, False]


@pytest.mark.slow
def test_ours_and_the_peer_do_the_job_that_the_label_names(timed_calls, monkeypatch):
    printed = cells_of(tables.race_table(20, 0))
    assert not any(target_in(cells[-1]) for cells in printed)  # targets are for the full sizes
    removals = Mock(side_effect=interp.Interpolant.remove)
    monkeypatch.setattr(interp.Interpolant, "remove", lambda p, node: removals(p, node))

    for (label, peer, _, _, ratio, *_), calls in zip(printed[:-1], timed_calls, strict=True):
        if peer in OPTIONAL_PEERS:
            continue
        removals.reset_mock()
        results = [call() for call in calls.values()]
        ours, theirs = (getattr(result, "coef", result) for result in results)
        sizes = numbers_in(label)
        if label.startswith("remove"):
            assert float(ratio) == 2 * removals.call_count
            assert theirs.shape == (sizes[0] + 1,)
            continue
        assert float(ratio) == 2
        if label.startswith("fit"):
            degree, points, *columns = sizes
            assert (ours.shape, results[0].dof) == ((degree + 1, *columns), points - degree - 1)
            if degree >= 10:  # which follows the curve, and leaves the noise that a fit must handle
                assert np.sqrt(results[0].rss / results[0].dof) == pytest.approx(0.1, rel=0.2)
                assert results[0].domain == pytest.approx((0, 10), abs=0.1)
            if columns:  # chebfit has no domain, and gets the nodes mapped from [0, 10]
                ours = results[0](5 + 5 * np.array([-0.5, 0.5]))
                theirs = chebyshev.chebval([-0.5, 0.5], theirs).T
        elif label.startswith("p(x)"):
            assert ours.shape == (sizes[1],) == (100 * sizes[0],)
        elif peer == "SciPy":
            assert ours.shape == (sizes[1], sizes[0])
        else:
            change = {"deriv": -1, "integ": 1}.get(label.partition(",")[0], 0)
            assert ours.shape == (sizes[0] + 1 + change, *sizes[1:]), label
        if peer == "scipy.fft.dct":  # which leaves out the scaling
            theirs = theirs / sizes[0] / [2, *[1] * (sizes[0] - 1), 2]
        if "_weights" not in label:  # their peer solves the same system for other moments
            assert abs(ours - theirs).max() < 1e-9 * abs(theirs).max(), label


def test_the_methods_have_the_sizes_and_targets_of_the_manual(manual, timed_calls, root):
    printed = cells_of(tables.solve_tables(SIZES, 0))
    header = "| n = " + " | ".join(map(str, SIZES)) + " |"
    assert header in (root / "docs/performance.md").read_text("utf-8")
    documented = {}
    for name, *times, _, targets in manual("One column"):
        numbers = numbers_in(targets)
        goals = dict(zip(numbers[1::2], map(str, numbers[::2]), strict=True))
        for n in itertools.compress(SIZES, times):
            documented[re.match(r"\w+", name)[0], n] = goals.get(n, "")
    assert {(name, int(n)): target_in(last) for name, n, *_, last in printed} == documented
    assert {cells[3] for cells in printed if cells[0] != "LAPACK"} == {"2.00"}


def test_every_method_solves_the_same_problem(timed_calls):
    tables.solve_tables([12], 0)
    first, *others = (call() for call in timed_calls[0].values())
    assert first.shape == (13,)
    np.testing.assert_allclose(others, [first] * 5, atol=1e-12)


def test_the_nodes_are_within_a_tenth_of_a_gap_of_chebyshevs():
    moves = np.arccos(-peers.problem(200)[0]) * 200 / np.pi - np.arange(201)
    assert moves[[0, -1]] == pytest.approx([0, 0])
    assert (moves.min(), moves.max()) == pytest.approx((-0.1, 0.1), abs=0.01)


def test_the_scripts_have_the_sizes_and_targets_of_the_manual(manual):
    assert [
        (numbers_in(script.name), script.peer, script.target)
        for script in start_up.scripts(max(SIZES))
    ] == [
        (numbers_in(name), peer, float(target))
        for name, _, peer, _, target in manual("From the first call")
    ]


@pytest.mark.parametrize(("largest", "count"), [(29, 0), (30, 1), (100, 2), (299, 3), (300, 5)])
def test_scripts_past_the_largest_degree_are_left_out(largest, count):
    assert len(list(start_up.scripts(largest))) == count


@pytest.mark.parametrize(
    "script", list(start_up.scripts(max(SIZES))), ids=lambda script: script.name
)
def test_a_script_does_the_work_that_its_label_names(script, monkeypatch, ticks):
    spy = Mock()
    for name in ("solve", "fit", "Interpolant"):
        monkeypatch.setattr(interp, name, getattr(spy, name))
    monkeypatch.setattr(chebyshev, "chebvander", spy.chebvander)
    monkeypatch.setattr(np.linalg, "solve", spy.lapack)
    monkeypatch.setattr(Chebyshev, "fit", spy.peer_fit)

    def in_this_process(command):
        printed = []
        exec(command[-1], {"print": printed.append})
        return str(printed[0])

    monkeypatch.setattr(subprocess, "check_output", in_this_process)
    # The clock is read twice around the work, and twice more around the whole process.
    assert script.times(runs=1) == ((3, 3) if "whole" in script.name else (1, 1))

    x = (spy.fit.call_args or spy.chebvander.call_args).args[0]
    moves = np.arccos(-x) * len(x) / np.pi - (np.arange(len(x)) + 0.5)
    assert (moves.min(), moves.max()) == pytest.approx((-0.1, 0.1), abs=0.02)

    first, second = [*numbers_in(script.name), 1][:2]
    if script.name.startswith("fit"):
        for x, f, degree in (spy.fit.call_args.args, spy.peer_fit.call_args.args):
            assert (degree, len(x), len(f)) == (first, second, second)
        return
    x, degree = spy.chebvander.call_args.args
    assert (len(x) - 1, degree, spy.lapack.call_count) == (first, first, second)
    ours = spy.Interpolant.return_value.remove if "remove" in script.name else spy.solve
    assert ours.call_count == second


@pytest.mark.slow
def test_a_script_runs_in_a_new_process():
    (script,) = start_up.scripts(30)
    assert min(script.times(runs=1)) > 0


def test_the_calls_take_three_turns_at_least_and_keep_their_best_times(monkeypatch):
    now, order = [100], []
    costs = {"a": iter([5, 2, 9]), "b": iter([3, 4, 6])}

    def call(name):
        order.append(name)
        now[0] += next(costs[name], 1)

    monkeypatch.setattr(time, "perf_counter", lambda: now[0])
    calls = {"a": lambda: call("a"), "b": lambda: call("b")}
    assert timing.best_times(calls, 0) == {"a": 2, "b": 3}
    assert "".join(order) == "ababab"

    order.clear()
    assert timing.best_times(calls, 8) == {"a": 1, "b": 1}
    assert "".join(order) == "aabb" * 4


def test_the_exponent_of_growth_leaves_out_small_degrees():
    assert timing.growth_exponent({99: 1, 100: 1e-4, 1000: 1e-2}) == pytest.approx(2)
    assert math.isnan(timing.growth_exponent({30: 1, 100: 2}))


def test_times_ratios_and_verdicts_as_text():
    times = map(tables.duration, [1, 0.75, 1e-3, 7.5e-4, 2e-6])
    assert list(times) == ["1.00 s", "750 ms", "1.00 ms", "750 µs", "2.00 µs"]
    assert list(map(tables.rounded, [math.nan, 99.4, 99.6, 1234.1])) == ["-", "99.4", "100", "1234"]
    verdicts = [tables.verdict(3, target) for target in (None, 3, 3.5)]
    assert verdicts == ["", "3× met", "3.5× MISSED"]


def test_the_command_runs_the_tables_in_a_process_with_all_its_threads(cli, monkeypatch, capsys):
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    monkeypatch.setattr(subprocess, "run", Mock(return_value=Mock(returncode=0)))
    cli("bench", "-n", 5, "-n", 9, "--seconds", 0.5)
    (command,), options = subprocess.run.call_args
    assert ("OMP_NUM_THREADS" in options["env"], "PATH" in options["env"]) == (False, True)
    assert not options["check"]  # the status is passed on, without a traceback

    for name in ("first_call_table", "solve_tables", "race_table"):
        monkeypatch.setattr(tables, name, lambda *given, name=name: f"{name}{given}")
    module, *arguments = command[command.index("-m") + 1 :]
    monkeypatch.setattr(sys, "argv", [module, *arguments])
    monkeypatch.setattr(signal, "signal", Mock())
    runpy.run_module(module, run_name="__main__")
    expected = "first_call_table(9,)\nsolve_tables([5, 9], 0.5)\nrace_table(9, 0.5)"
    assert capsys.readouterr().out.endswith(expected)


@pytest.mark.parametrize(("degree", "is_timed"), [(2000, True), (2001, False)])
def test_chebfit_is_left_out_where_it_is_too_slow(timed_calls, degree, is_timed):
    tables.solve_tables([degree], 0)
    assert ("chebfit" in timed_calls[0]) == is_timed
