"""Both sides of the limits, refusals and remarks of sweeps, answers, merged files and fits."""

import io
import math
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import interp
from interp.experiments import plot, sweep
from interp.experiments.scoring.rows import Row
from interp.experiments.studies.result_files import merged, read

SMALL = {"nodes": "A3", "rhs": "F3", "n": 3, "methods": "bph"}
ROW = Row("A1", "F1", 5, "bph", 1.0, 1.0, seconds=1.0)


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"export": "p.csv", "out": "s.csv"}, "solves nothing"),
        ({"export": "p.csv", "answers": "a.csv"}, "solves nothing"),
        ({"overwrite": True}, "no file to overwrite"),
        ({"methods": []}, "no method to run"),
        ({"jobs": 0}, "1 to 256"),
        ({"jobs": 257}, "1 to 256"),
        ({"trials": -1}, "trials"),
        ({"domain": "auto"}, "needs data"),
        ({"rhs": []}, "rhs is empty"),
        ({"n": range(1, 102), "trials": 9901, "export": "p.csv"}, "has 1000001 rows"),
        ({"n": [1, 2], "remove": [0, 1], "trials": 125_001, "answers": "a"}, "has 1000008 rows"),
    ],
)
def test_sweeps_that_are_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        sweep(**SMALL | arguments)


@pytest.mark.slow
def test_data_have_from_two_points_to_one_more_than_the_largest_degree(refusal):
    largest_n = int(re.search(r"1 to (\d+)", refusal("sweep", "-n", 0))[1])
    for count in (1, 2, largest_n + 1, largest_n + 2):
        x = np.arange(count, dtype=float)
        cause = "no method to run" if 2 <= count <= largest_n + 1 else f"points, not {count}"
        with pytest.raises(ValueError, match=cause):
            sweep(data=(x, x), domain=(0, count), methods=[])


@pytest.mark.parametrize("axis", ["n", "precision", "reference", "remove"])
def test_only_some_settings_take_a_function(axis):
    with pytest.raises((ValueError, TypeError), match=r"not .?own\.py:f|unknown \w+ .own\.py:f"):
        sweep(**SMALL | {axis: "own.py:f"})


@pytest.mark.parametrize("basis", ["jacobi:a:b", " Gegenbauer:half"])
def test_a_named_basis_with_bad_parameters_is_not_taken_for_an_address(basis):
    with pytest.raises(ValueError, match="write the basis"):
        sweep(**SMALL, basis=basis)


@pytest.mark.parametrize(("steps", "n"), [(5, 4), (4, 4), (4, [3, 8]), (7, [6, 9]), (5, [4, 6])])
def test_a_change_in_the_last_step_of_a_short_recurrence_is_not_resumed(steps, n):
    def run(last):
        basis = interp.Basis.from_recurrence([1] * (steps - 1) + [last], [0] * steps, [0] * steps)
        return sweep(**SMALL | {"n": n}, basis=basis, out="s.csv")

    assert run(1).equals(run(1))
    with pytest.raises(ValueError, match="other settings"):
        run(2)


@pytest.mark.parametrize(
    ("n", "tag", "is_warned"),
    [
        ([6, 9], "s5f5fb78ca99d", True),
        ([3, 9], "s09d87e8b19a9", False),
        (7, "s36dc46c7acc3", False),
    ],
)
def test_a_stored_sweep_with_a_short_recurrence_is_resumed(capsys, n, tag, is_warned):
    basis = interp.Basis.from_recurrence([1] * 5 + [1.1, 1], [0] * 7, [0] * 7)
    arguments = SMALL | {"n": n, "basis": basis, "out": "s.csv"}
    sweep(**arguments)
    stored = re.sub(rb",s[0-9a-f]{12}", f",{tag}".encode(), Path("s.csv").read_bytes())
    Path("s.csv").write_bytes(stored)
    sweep(**arguments)
    assert Path("s.csv").read_bytes() == stored
    assert ("start of your recurrence" in capsys.readouterr().err) == is_warned


@pytest.mark.parametrize(
    ("settings", "tag"),
    [
        ({"basis": "legendre"}, "sa5fb84d1ce3d"),
        ({"remove": 1, "methods": "del"}, "s6fbc99c27746"),
        ({"transposed": True, "trials": 1}, "sf772fc64a9c0"),
    ],
)
def test_tags_are_those_of_stored_sweeps(settings, tag):
    sweep(**SMALL | settings, out="s.csv")
    assert pd.read_csv("s.csv")["sweep"][0] == tag


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda line: ",extra,".join(line.rsplit(",", 1)), "line 2, is damaged"),
        (lambda line: f"{line}\n{line}", "added at line 3"),
        (lambda line: line.replace("bph", "ge"), "moved or added at line 2"),
    ],
)
def test_an_edited_line_of_a_sweep_is_named(edit, cause):
    sweep(**SMALL, out="s.csv")
    header, line = Path("s.csv").read_text().splitlines()
    Path("s.csv").write_bytes(f"{header}\n{edit(line)}\n".encode())
    with pytest.raises(ValueError, match=cause):
        sweep(**SMALL, out="s.csv")


def notes_on(*answers, precision="float64"):
    """The note on each answer, which is a list of coefficients as text. No two are equally long."""
    grid = SMALL | {"n": [len(c) - 1 for c in answers], "precision": precision, "methods": []}
    numbers = sweep(**grid, export="p.csv")["problem"]
    cells = [cell for c in answers for cell in c]
    Path("a.csv").write_text("".join(map("{},{}\n".format, numbers, cells)))
    return sweep(**grid, answers="a.csv")["note"].tolist()


def third(digits):
    return "0." + "3" * digits


@pytest.mark.parametrize(
    ("precision", "answer", "advice"),
    [
        ("float64", [third(17)] * 30, None),
        ("float64", [third(16)] * 29, None),
        ("float64", [third(16)] * 30, 17),
        ("float64", [third(15)] * 2, 17),
        ("float64", ["0.5", "1.03125"], None),
        ("float64", ["0.5", "1.015625"], 17),
        ("float64", ["0.5", "0.1"], 17),
        ("float32", [third(6)] * 2, 8),
        ("float32", [third(7)] * 2, None),
        (25, [third(6)] * 2, 8),
        (26, [third(6)] * 2, 9),
    ],
)
def test_answers_one_digit_short_are_noted_only_if_they_are_many(precision, answer, advice):
    (note,) = notes_on(answer, precision=precision)
    assert note.endswith(f"write {advice} or more") if advice else note == ""


@pytest.mark.parametrize(("digits", "is_noted"), [(14, True), (15, False)])
def test_one_answer_is_noted_if_it_is_three_digits_shorter_than_the_rest(digits, is_noted):
    notes = notes_on([third(digits)] * 2, [third(17)] * 3)
    assert list(map(bool, notes)) == [is_noted, False]


@pytest.mark.parametrize(
    ("cell", "is_noted"),
    [
        ("1.00000000", False),
        ("1.00000003", True),
        ("1.0000001", False),
        ("1024.00003", True),
        ("1.0000000000000051", False),
        ("1.0000000000000501", True),
    ],
)
def test_an_answer_is_wider_than_float32_if_its_rounding_cannot_explain_it(cell, is_noted):
    assert ("not float32" in notes_on([cell, "1"], precision="float32")[0]) == is_noted


def test_a_long_cell_that_is_no_number_is_cut_short():
    assert f" '{'x' * 40}'," in notes_on(["1", "x" * 99])[0]


@pytest.mark.parametrize("setting", [{"basis": ["monomial", "legendre"]}, {"precision": [24, 30]}])
def test_an_export_says_what_its_file_cannot_tell_apart(capsys, setting):
    sweep(**SMALL, export="p.csv")
    assert "does not say" not in capsys.readouterr().err
    sweep(**SMALL | setting, export="p.csv")
    assert f"does not say which {next(iter(setting))}" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("change", "is_timed", "count"),
    [
        ({"err": 1 + 2e-9}, False, 1),
        ({"err": 1 + 2e-8}, False, 2),
        ({"seconds": 1.0002}, True, 1),
        ({"seconds": 1.002}, True, 2),
        ({"seconds": 2.0}, False, 1),
    ],
)
def test_files_agree_if_their_leading_digits_do(change, is_timed, count):
    assert len(merged({"a.csv": [ROW], "b.csv": [ROW._replace(**change)]}, is_timed)) == count


def test_a_time_of_zero_is_a_time():
    frame = pd.DataFrame([ROW._replace(seconds=0.0), ROW._replace(method="ge", seconds=math.nan)])
    assert [row.method for row in read(frame, is_timed=True)] == ["bph"]


@pytest.mark.parametrize("choice", [{"work_precision": True}, {"metrics": "Time"}])
def test_a_figure_of_times_needs_times(choice):
    with pytest.raises(ValueError, match="run its sweep with --time"):
        plot(sweep(**SMALL), **choice)


@pytest.mark.parametrize("results", [[], ["a.csv", 3]])
def test_results_are_a_frame_or_names_of_files(results):
    with pytest.raises(TypeError, match="names of files"):
        plot(results)


def remarks_on(cli, x, columns, *words):
    text = pd.DataFrame({"x": x, **columns}).to_csv(index=False)
    return cli("fit", "-", *words, stdin=text).stderr


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("middle", "swings"), [(-0.71, True), (-0.7, False)])
def test_a_swing_is_further_from_the_data_than_their_range(cli, sign, middle, swings):
    # The parabola through these points peaks at 1/(1 − middle²), which is 2 at middle = −1/√2.
    remarks = remarks_on(cli, [-1, middle, 1], {"y": [5, 5 + sign, 5]})
    assert ("swings" in remarks) == swings


def test_constant_data_do_not_swing(cli):
    assert "swings" not in remarks_on(cli, np.arange(7) / 7, {"y": -0.1}, "--degree", 3)


def test_each_columns_range_is_taken_between_the_nodes_alone(cli):
    x = np.array([0.2, 0.3, 0.45, 0.7, 0.9])
    columns = {"a": [3, -4, 1, 2, -1], "b": [0, 1, 4, 5, 9]}
    remarks = remarks_on(cli, x, columns, "--domain", -1, 1)
    for name, f in columns.items():
        values = np.polynomial.Chebyshev.fit(x, f, 4)(np.linspace(0.2, 0.9, 20001))
        found = re.search(rf"range of {name} between the nodes: (\S+) to (\S+);", remarks).groups()
        assert list(map(float, found)) == pytest.approx([values.min(), values.max()], 1e-5, 1e-9)
        assert re.search(rf"residual of {name}: \S+, in values up to {max(map(abs, f))}\n", remarks)


@pytest.mark.parametrize(
    ("nodes", "variable"),
    [
        ([-1, 1], "x"),
        ([0, 2], "x - 1"),
        ([-3, 3], "x/3"),
        ([-4, 0], "(x + 2)/2"),
        ([0.0, 0.5], "(x - 0.25)/0.25"),
        (["2024-01-01", "2024-01-02"], "(x - 2024-01-01T12:00:00)/(0.5 days)"),
        (["2024-01-01T00:00", "2024-01-01T12:00"], "(x - 2024-01-01T06:00:00)/(21600 seconds)"),
    ],
)
def test_the_variable_is_written_in_its_simplest_form(cli, nodes, variable):
    remarks = remarks_on(cli, nodes, {"y": [1, 2]}, "--domain", "auto")
    assert re.search("where t = ([^;\n]*)", remarks)[1] == variable


@pytest.mark.parametrize(("count", "is_listed"), [(50, True), (51, False)])
def test_a_record_gives_a_long_list_by_its_type(count, is_listed):
    sweep(**SMALL | {"n": [3] * count}, out="s.csv")
    assert ("n=<list>" not in Path("s.provenance.json").read_text()) == is_listed


@pytest.mark.parametrize(("has_scatter", "degree"), [(True, 1), (False, 2)])
def test_the_scatter_of_each_column_needs_a_degree_of_freedom(cli, has_scatter, degree):
    remarks = remarks_on(cli, [-1, 0, 1], {"a": [0, 3, 0], "b": [0, 6, 0]}, "--degree", degree)
    found = re.findall(r"deviation of \w: (\S+), with 1 degrees", remarks)
    assert found == (["2.44949", "4.89898"] if has_scatter else [])


def test_equal_nodes_allow_degree_zero_alone(cli, refusal):
    words = "fit", "-", "--domain", -1, 1, "--degree"
    cli(*words, 0, stdin="0,1\n0,3\n")
    assert "all nodes are equal" in refusal(*words, 1, stdin="0,1\n0,3\n")


@pytest.mark.parametrize("time", [True, False])
def test_one_job_gets_no_warning_about_timings(capsys, time):
    assert ("seconds" in sweep(**SMALL, time=time)) == time
    assert capsys.readouterr().err == ""


def test_a_failed_method_has_a_column_of_gaps_as_long_as_the_others(cli):
    words = "case A3 F3 -n 3 --method fft,del --coefficients --format csv".split()
    table = pd.read_csv(io.StringIO(cli(*words).stdout))
    assert (len(table), table["fft"].count(), table["del"].count()) == (4, 0, 3)


def test_errors_from_sigma_need_no_degree_of_freedom(cli):
    words = "fit - --degree 1 --sigma s --errors --basis monomial --domain -1 1 --format csv"
    result = cli(*words.split(), stdin="x,y,s\n0,1,3\n1,2,4\n")
    assert result.stdout == "k,y,y_stderr\n0,1.0,3.0\n1,1.0,5.0\n"


def test_a_reference_in_mpmath_is_refused_past_the_documented_degree():
    results = sweep(**SMALL | {"n": 2001}, transposed=True)
    assert "the limit for mpmath is n = 2000" in results["note"][0]


@pytest.mark.skipif(not Path("/proc/cpuinfo").exists(), reason="needs Linux")
def test_a_record_names_the_processor_once():
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    models = [line.partition(": ")[2] for line in lines if line.startswith("model name")]
    if not models:
        pytest.skip("this processor has no name")
    sweep(**SMALL, out="s.csv")
    assert Path("s.provenance.json").read_text().count(models[0]) == 1
