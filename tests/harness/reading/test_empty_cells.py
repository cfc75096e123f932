"""An empty cell keeps the cells after it in their columns."""

import numpy as np
import pandas as pd
import pytest

from interp.experiments.reading.answers import read_answers

PROBES = "t\tprobe 1\tprobe 2\n0\t1\t\n1\t\t100\n2\t3\t\n3\t\t300\n"


def test_two_probes_that_take_turns_give_two_lines(cli):
    command = "fit - --degree 1 --domain -1 1 --basis monomial --format csv".split()
    header, *rows = cli(*command, stdin=PROBES).stdout.splitlines()
    assert header == "k,probe 1,probe 2"
    np.testing.assert_allclose(
        np.loadtxt(rows, delimiter=","), [[0, 1, 0], [1, 1, 100]], atol=1e-12
    )


def frames_with_gaps():
    """Six times and three probes, from no gap to mostly gaps. Every probe has some value."""
    random = np.random.default_rng(0)
    for count in (0, 1, 1, 1, 4, 4, 8, 8, 8, 12, 12, 12):
        values = random.integers(1, 400, (6, 3)) / 4
        values.flat[random.choice(values.size, count, replace=False)] = np.nan
        frame = pd.DataFrame(values, columns=["probe 1", "probe 2", "probe 3"])
        if frame.count().all():
            yield frame.set_index(pd.Index(2 + 1.5 * np.arange(6), name="t")).reset_index()


def assert_holds(points, frame, names):
    expected = frame.dropna(subset=names, how="all")
    assert points.x == list(expected["t"])
    np.testing.assert_array_equal(list(points.columns.values()), expected[names].T)


@pytest.mark.slow
@pytest.mark.parametrize("decimal", ".,")
@pytest.mark.parametrize("index", [False, True])
@pytest.mark.parametrize("labels", [None, [f"run {i}" for i in range(6)], [None, "run 1"] * 3])
def test_gaps_as_pandas_writes_them(read, labels, index, decimal):
    for frame in frames_with_gaps():
        probes = list(frame.columns[1:])
        if labels:
            frame.insert(0, "run", labels)
        text = frame.to_csv(sep="\t", index=index, decimal=decimal)
        points = read(text, keeps_gaps=True)
        assert list(points.columns) == probes
        assert_holds(points, frame, probes)
        for probe in probes:
            assert_holds(read(text, x_column="t", y_columns=[probe]), frame, [probe])


@pytest.mark.parametrize("header", ["", "# t\tprobe 1\tprobe 2\tprobe 3\n"])
def test_gaps_under_no_header_or_a_commented_one(read, header):
    for frame in frames_with_gaps():
        text = header + frame.to_csv(sep="\t", index=False, header=False)
        assert_holds(read(text, keeps_gaps=True), frame, list(frame.columns[1:]))
        assert_holds(read(text, y_columns=["3"]), frame, ["probe 2"])


def test_an_empty_first_cell_is_a_missing_node(read):
    with pytest.raises(ValueError, match=r"line 3, column 1 \(t\): the value is missing"):
        read("t\tprobe 1\tprobe 2\n0\t1\t2\n\t3\t4\n2\t5\t6\n")


@pytest.mark.parametrize("node", ["", "about 0"])
def test_a_first_row_with_a_gap_and_no_node_is_not_the_header(read, node):
    with pytest.raises(ValueError, match=r"line 2, column 1 \(t\)"):
        read(PROBES.replace("\n0", f"\n{node}") + "4\t\t400\n", y_columns=["2"])


def test_tabs_keep_an_empty_cell_even_if_no_row_has_two_bare_numbers(read):
    with pytest.raises(ValueError, match="'0 s' is not a number"):
        read("0 s\t1\t\n1 s\t\t100\n2 s\t3\t\n")


@pytest.mark.parametrize(
    "text",
    [
        "\t0 5\n\t1 6\n\t2 7\n",
        "0 5\t\n1 6\t\n2 7\t\n",
        "0,\t\t5\n1,\t\t6\n2,\t\t7\n",
        "0 5\t\tcold\n1 6\t\twarm\n2 7\t\thot\n",
        "A 0\t5\nB 1\t6\nC 2\t7\n",
        "Run\t\t12\nx,y\n0,5\n1,6\n2,7\n",
    ],
)
def test_tabs_that_only_pad_are_no_delimiter(read, text):
    points = read(text)
    assert (points.x, *points.columns.values()) == ([0, 1, 2], [5, 6, 7])


@pytest.mark.parametrize("delimiter", "\t,;")
def test_an_empty_cell_among_answers_moves_no_other(tmp_path, delimiter):
    problem = 203509379538619
    frame = pd.DataFrame({"problem": problem, "c": [0.5, None, 2.5], "k": [0, 1, None]})
    frame.to_csv(tmp_path / "a", sep=delimiter, index=False)
    assert read_answers(str(tmp_path / "a")) == {problem: ["0.5", "2.5"]}
