from pathlib import Path

import pytest

from interp.experiments import summarise, sweep
from interp.experiments.output.figures.growth import growth
from interp.experiments.output.figures.style import styles
from interp.experiments.paper.agreement import agreement
from interp.experiments.paper.cells import published_value
from interp.experiments.paper.gate import compare
from interp.experiments.reading.results import read_results
from interp.experiments.scoring.methods import METHODS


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
    drawn = [line.get_xydata() for line in figure.axes[0].lines if line.get_linestyle() == "None"]
    assert sum(int((points > 0).all(axis=1).sum()) for points in drawn) == 474
    assert figure.axes[0].texts[0].get_text() == "Not drawn: 6 cells that fail in both"


def test_failures_and_published_values_are_drawn():
    summary = summarise(sweep(nodes="A4", rhs="F1", n=[20, 30], methods="incr"))
    (panel,) = growth(summary, "err", published_value).axes
    (strip,) = panel.child_axes
    assert [line.get_xdata()[0] for line in strip.lines if line.get_marker() == "x"] == [30]
    assert any(5.08e14 in line.get_ydata() for line in panel.lines if line.get_marker() == "o")


def test_a_small_residual_without_a_correct_digit_is_not_drawn_as_a_value():
    summary = summarise(sweep(nodes="A4", rhs="F1", n=[10, 30], methods="ge"))
    (panel,) = growth(summary, "res", published_value).axes
    assert {x for line in panel.lines for x, y in line.get_xydata() if y > 0} == {10}
    assert [line.get_xdata()[0] for line in panel.child_axes[0].lines] == [30]


def test_every_varying_setting_gets_its_own_panels():
    frame = sweep(
        nodes="A1", rhs=["F1", "F2"], n=3, basis=["legendre", "monomial"], precision=[30, 40]
    )
    titles = {panel.get_title() for panel in growth(summarise(frame), "res", published_value).axes}
    assert len(titles) == 8


def test_a_method_keeps_its_colour():
    assert styles(["mine", "del"])["del"] == styles([])["del"]
    assert len({style["color"] for style in styles(["mine"]).values()}) == len(METHODS) + 1
