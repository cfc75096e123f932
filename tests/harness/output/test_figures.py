from pathlib import Path

import numpy as np
import pytest
from matplotlib.image import imread
from matplotlib.text import Text

from interp.experiments import sweep
from interp.experiments.output.figures import curves as drawing
from interp.experiments.output.figures.page import Page
from interp.experiments.output.figures.style import rendered, style_of, styles
from interp.experiments.output.text import as_csv
from interp.experiments.output.view import DataSeries, View
from interp.experiments.paper.agreement import agreement
from interp.experiments.paper.cells import published_value
from interp.experiments.paper.gate import compare
from interp.experiments.reading.results import read_results
from interp.experiments.scoring.methods import DEFAULT_METHODS, METHODS
from interp.experiments.scoring.notes import Kind, Remark
from interp.experiments.scoring.rows import Row, from_frame, to_table
from interp.experiments.studies.result_files import merged


def drawn(rows, measure, view=None, **options):
    view = view or View()
    return drawing.curves(rows, view._replace(measures=[measure]), published_value, **options)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_formats(cli, kind, start):
    cli("sweep", "--nodes", "A4", "--rhs", "F1", "-n", 30, "--trials", 2, "--out", "s.csv")
    cli("plot", "s.csv", "--out", f"s.{kind}")
    assert Path(f"s.{kind}").read_bytes().startswith(start)


def test_refusals(cli, refusal):
    cli("sweep", "-n", 2, "--out", "s.csv")
    assert "must end in .png" in refusal("plot", "s.csv", "--out", "s.csv")
    assert "each of the paper's cells" in refusal("plot", "s.csv", "--agreement")


def test_agreement_draws_the_numbers_and_counts_the_failures(root):
    figure = agreement(compare(read_results(str(root / "results/results.csv"))))
    lines = [line.get_xydata() for line in figure.axes[0].lines if line.get_linestyle() == "None"]
    assert sum(int((points > 0).all(axis=1).sum()) for points in lines) == 474
    assert figure.axes[0].texts[0].get_text() == "Not drawn: 6 cells that fail in both"


@pytest.mark.slow
def test_failures_and_published_values_are_drawn():
    rows = from_frame(sweep(nodes="A4", rhs="F1", n=[20, 30], methods="incr"))
    (panel,) = drawn(rows, "err").axes
    (strip,) = panel.child_axes
    assert [line.get_xdata()[0] for line in strip.lines if line.get_marker() == "x"] == [30]
    assert any(5.08e14 in line.get_ydata() for line in panel.lines if line.get_marker() == "o")


def test_a_small_residual_without_a_correct_digit_is_not_drawn_as_a_value():
    rows = from_frame(sweep(nodes="A4", rhs="F1", n=[10, 30], methods="ge"))
    (panel,) = drawn(rows, "res").axes
    assert {x for line in panel.lines for x, y in line.get_xydata() if y > 0} == {10}
    assert [line.get_xdata()[0] for line in panel.child_axes[0].lines if line.get_clip_on()] == [30]


@pytest.mark.slow
def test_every_varying_setting_gets_its_own_panels():
    frame = sweep(
        nodes="A1", rhs=["F1", "F2"], n=3, basis=["legendre", "monomial"], precision=[30, 40]
    )
    titles = {panel.get_title() for panel in drawn(from_frame(frame), "res").axes}
    assert len(titles) == 8


def test_a_large_residual_without_a_correct_digit_is_not_drawn_either():
    rows = from_frame(sweep(nodes="A1", rhs="F3", n=[10, 90], methods="bph", ordering="ascending"))
    assert rows[1].res > 1e16
    (panel,) = drawn(rows, "res").axes
    assert {x for line in panel.lines for x, y in line.get_xydata() if y > 0} == {10}


def test_methods_are_told_apart_with_colour_and_without():
    names = [*METHODS, "qr", "svd"]
    looks = dict(
        zip(names, styles([DataSeries(name, "", name) for name in names]).values(), strict=True)
    )
    for trait in ("color", "marker"):
        assert len({style[trait] for style in looks.values()}) == len(names)
    assert len({looks[name]["linestyle"] for name in DEFAULT_METHODS}) == 5
    assert looks["qr"]["linestyle"] != looks["svd"]["linestyle"]
    assert looks["qr"]["linewidth"] > 1.5 * looks["ge"]["linewidth"]


@pytest.mark.parametrize("method", ["del", "mine"])
def test_a_method_keeps_its_colour_and_marker(method):
    for others, view in (([], View()), (["ge", "qr"], View(labels={method: "x"}, compare="basis"))):
        rows = [Row("A1", "F1", 7, name, 1.0, 1.0) for name in (*others, method)]
        line = drawn(rows, "err", view).axes[0].lines[-1]
        assert (line.get_color(), line.get_marker()) == (
            style_of(method)["color"],
            style_of(method)["marker"],
        )


def legend_of(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def test_settings_side_by_side_under_names_of_ones_own():
    rows = from_frame(sweep(nodes="A1", rhs="F3", n=[5, 10], ordering=["pivot", "ascending"]))
    view = View.of(rows, ["err"], ["direct", "BP/H"], ["bph=_mine"], "ordering")
    figure = drawn(rows, "err", view)
    names = [
        f"{name} ({order})" for name in ("DIRECT", "_mine") for order in ("pivot", "ascending")
    ]
    assert (len(figure.axes), legend_of(figure)) == (1, [*names, "published"])
    assert len({(line.get_color(), line.get_linestyle()) for line in figure.axes[0].lines}) == 4 + 2
    assert legend_of(drawing.curves(rows, view)) == names


@pytest.mark.parametrize("values", [(1e-19, 3e-12), (-2.0, 5.0)])
def test_a_users_measure_is_drawn_at_its_own_scale(values):
    rows = [Row("A1", "F1", n, "qr", 1, 1, more={"m": v}) for n, v in enumerate(values, start=1)]
    (panel,) = drawn(rows, "m").axes
    assert tuple(panel.lines[0].get_ydata()) == values
    assert panel.get_ylim()[0] < values[0] < values[1] < panel.get_ylim()[1]


def test_work_precision_points_are_marked_with_n():
    (panel,) = drawn(timed_rows(), "err", against_time=True).axes
    assert [text.get_text() for text in panel.texts] == ["7", "70"] * 2


@pytest.mark.slow
def test_work_precision_shows_failed_trials_and_plot_gives_the_notes(cli):
    rows = [
        Row("A1", "F1", n, "mine", 1.0, 1.0, trial=t, reference="rounded", seconds=1e-6 * n)
        for n in range(1, 21)
        for t in (1, 2, 3)
    ]
    assert "†" not in drawn(rows, "err", against_time=True).get_suptitle()
    rows[-1] = rows[-1]._replace(
        err=np.nan, res=np.nan, seconds=np.nan, remarks=(Remark(Kind.ERROR, "crashed"),)
    )
    figure = drawn(rows, "err", against_time=True)
    assert "† some trials failed" in figure.get_suptitle().replace("\n", " ")
    assert [text.get_text() for text in figure.axes[0].texts][-3:] == ["17", "19", "20†"]
    Path("t.csv").write_text(as_csv(to_table(rows)))
    assert "mine, 1 row: crashed" in cli("plot", "t.csv", "--work-precision").stderr


def timed_rows():
    return [
        Row("A1", "F1", n, method, n * k, 1.0, seconds=1e-6 * n / k)
        for n in (7, 70)
        for method, k in (("ge", 1), ("mine", 10))
    ]


def curves(figure):
    return [line.get_xydata().tolist() for line in figure.axes[0].lines if len(line.get_xdata())]


@pytest.mark.slow
def test_time_and_work_precision():
    rows = timed_rows()
    by_n = curves(drawn(rows, "seconds"))
    np.testing.assert_allclose(by_n, [[[7, 7e-6], [70, 7e-5]], [[7, 7e-7], [70, 7e-6]]])
    (panel,) = drawn(rows[:1], "seconds").axes
    assert {power % 1 for power in np.log10(panel.get_yticks()).round(9)} == {0}
    by_time = curves(drawn(rows, "err", against_time=True))
    np.testing.assert_allclose(by_time, [[[7e-6, 7], [7e-5, 70]], [[7e-7, 70], [7e-6, 700]]])


@pytest.mark.slow
def test_what_has_no_time_is_said(cli, refusal):
    rows = [*timed_rows(), Row("A1", "F1", 7, "octave", 1.0, 1.0)]
    Path("t.csv").write_text(as_csv(to_table(rows)))
    Path("u.csv").write_text(as_csv(to_table(rows[-1:])))
    assert "no times for octave" in cli("plot", "t.csv", "--work-precision").stderr
    assert "u.csv has no times: run its sweep with --time" in refusal(
        "plot", "u.csv", "--metric=time"
    )
    assert "give one of" in refusal("plot", "t.csv", "--metric=time", "--work-precision")
    slower = [row._replace(seconds=1.0) for row in rows[:1]]
    assert len(merged({"a": rows[:1], "b": slower}, is_timed=True)) == 2


@pytest.mark.slow
def test_one_column_of_a_journal(cli, refusal):
    rows = [Row("A1", "F1", n, m, n, 1.0) for n in (5, 10) for m in (*METHODS, "a_long_name" * 4)]
    page = Page((3.3, 3.3), "Mine, for $5")
    figure = drawn(rows, "err", page=page)
    rendered(figure, "pdf")
    assert figure.get_suptitle() == r"Mine, for \$5"
    assert min(text.get_fontsize() for text in figure.findobj(Text) if text.get_text()) >= 7
    assert figure.get_tightbbox().width <= 3.3
    Path("s.csv").write_text(
        as_csv(to_table([*rows, *(r._replace(nodes=a) for r in rows for a in "BC")]))
    )
    cli("plot", "s.csv", "--size", 3.5, 5, "--title", "")
    assert imread("s.png").shape[:2] == (1500, 1050)
    assert "3 by 1 panels need" in refusal("plot", "s.csv", "--size", 3.5, 2)
    assert "from 1.5 to 50" in refusal("plot", "s.csv", "--size", "nan", 2)
