"""`plot` from Python and the command: profiles, choices of problems, labels and crowded pages."""

import io
import math
import re
import subprocess
import sys
from pathlib import Path

import matplotlib
import pandas as pd
import pytest

from interp.experiments import plot, summarise, sweep
from interp.experiments.output.figures.style import rendered, style_of
from interp.experiments.output.text import as_csv
from interp.experiments.scoring.methods import METHODS
from interp.experiments.scoring.rows import Row, as_frame, to_table

ROW = Row("A1", "F1", 5, "ge", 1.0, 1.0)


def frame(rows):
    return as_frame(to_table(rows))


def errors(method, values, **more):
    return [ROW._replace(method=method, n=n, err=v, **more) for n, v in enumerate(values, start=1)]


def legend_of(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def titles(figure):
    return [panel.get_title().replace("\n", " ") for panel in figure.axes]


def share(line, tau):
    return [y for x, y in line.get_xydata() if x <= tau][-1]


def test_a_ceiling_for_each_precision_that_reaches_it():
    rows = errors("ge", [1, 100], precision="8") + errors("ge", [1, 1e7], precision="float32")
    results = frame(rows + errors("ge", [1, 1e7]))
    figure = plot(results, compare="precision")
    assert [line.get_ydata()[0] for line in figure.axes[0].lines[3:]] == [2**7, 2**23]
    assert [text.get_text() for text in figure.axes[0].texts] == ["8 bits", "float32"]
    assert legend_of(figure)[-1] == "1/u: no correct digit"
    assert legend_of(plot(frame(errors("ge", [1, 1e7])))) == ["GE"]


def test_a_profile_has_the_shares_and_a_failure_never_reaches_one(capsys):
    rows = errors("ge", [0.1, 2, 40, 5, 1]) + errors("mine", [1, 8, 4, math.nan])
    figure = plot(frame(rows + errors("del", [1])), profile=True)
    ge, mine = figure.axes[0].lines
    assert [share(ge, tau) for tau in (1, 9.9, 10.1)] == [0.75, 0.75, 1]
    assert [share(mine, tau) for tau in (1, 3.9, 4.1, math.inf)] == [0.5, 0.5, 0.75, 0.75]
    assert (ge.get_drawstyle(), figure.axes[0].get_xscale()) == ("steps-post", "log")
    assert legend_of(figure) == ["GE", "mine"]
    notes = capsys.readouterr().err
    assert "DEL, which is alone" in notes
    assert "1 problem that only some" in notes


@pytest.mark.slow
def test_tasks_and_systems_have_panels_of_their_own():
    usual = frame([ROW._replace(method=m) for m in ("ge", "bph", "del", "del-plain")])
    transposed = frame(
        [ROW._replace(method=m, optional={"system": "transposed"}) for m in ("ge", "bph")]
    )
    both = pd.concat([usual, transposed])
    tasks = ("solvers", "downdates", "solvers of the transposed system")
    assert titles(plot(both, profile=True)) == [f"ERR of {t}, on 1 problem" for t in tasks]
    assert titles(plot(both)) == ["A1/F1, system interpolation", "A1/F1, system transposed"]
    assert "transposed" in plot(transposed).get_suptitle()
    assert "published" not in legend_of(plot(transposed))


@pytest.mark.parametrize(
    "kind", [{"metrics": "time"}, {"work_precision": True}, {"metrics": "time", "profile": True}]
)
def test_times_beside_a_users_say_that_ours_are_compiled(kind, monkeypatch):
    monkeypatch.setattr("interp._algorithms.switch.absence", "")
    results = frame([ROW._replace(method=m, seconds=1e-3) for m in ("ge", "bph", "mine")])
    assert "C++" in plot(results, **kind).get_suptitle()
    assert "C++" not in plot(results, methods=["ge", "bph"], **kind).get_suptitle()
    assert "C++" not in plot(results).get_suptitle()


def test_the_command_chooses_problems(cli, refusal):
    cli("sweep", "--nodes", "A1,A2", "--rhs", "F1,F2", "-n", "3,5", "--out", "s.csv")
    choice = ("--nodes", "a2", "--rhs", "F1", "-n", "4:9")
    cli("tables", "--results", "s.csv", "--out", "t", *choice)
    assert [path.name for path in Path("t/tables").glob("*.csv")] == ["a2_f1.csv"]
    cli("plot", "s.csv", "--profile", "--out", "s.svg", *choice)
    assert "on 1 problem " in Path("s.svg").read_text()
    assert "choose from A1, A2" in refusal("plot", "s.csv", "--nodes", "A3")
    assert "choose from 3, 5" in refusal("tables", "--results", "s.csv", "--out", "t", "-n", 4)
    assert "nothing to compare" in refusal("plot", "s.csv", "--profile", "--method", "ge,del")
    assert "pools all problems" in refusal("plot", "s.csv", "--profile", "--across", "rhs")


def test_labels_are_mathematics_only_on_request(cli, refusal):
    results, labels = frame([ROW._replace(method=m) for m in ("a", "$b$")]), {"a": r"$\ell$-DCT"}
    assert legend_of(plot(results, labels=labels)) == [r"\$\ell\$-DCT", r"\$b\$"]
    assert legend_of(plot(results, labels=labels, math_labels=True)) == [r"$\ell$-DCT", r"\$b\$"]
    Path("s.csv").write_text(as_csv(to_table([ROW])))
    command = ("plot", "s.csv", "--math-labels", "--label")
    assert r"cannot set the label $\nosuch$" in refusal(*command, r"ge=$\nosuch$")
    assert "does not close" in refusal(*command, "ge=$x")


def crowded(methods, failing):
    names = [*METHODS, *"abcdefghijklmnop"][:methods]
    values = ([2, 30, math.nan if i < failing else 50] for i in range(methods))
    return frame([row for name, v in zip(names, values, strict=True) for row in errors(name, v)])


def assert_fits(figure):
    rendered(figure, "png", figure.dpi)
    (panel,) = figure.axes
    box = panel.get_tightbbox()
    assert figure.legends[0].get_window_extent().y1 <= box.y0
    assert box.y1 <= min([figure.bbox.y1, *(text.get_window_extent().y0 for text in figure.texts)])
    assert panel.bbox.height > 0.55 * figure.dpi


@pytest.mark.parametrize("title", [None, ""])
def test_seven_methods_with_two_failures_fit_one_column(title):
    assert_fits(plot(crowded(7, 2), size=(3.4, 2.8), title=title))


@pytest.mark.slow
@pytest.mark.filterwarnings("error", "ignore::DeprecationWarning")  # from an old matplotlib
@pytest.mark.parametrize("count", [12, 16, 24])
def test_a_crowded_figure_grows_or_names_a_size_that_works(count):
    results = crowded(count, count)
    assert_fits(plot(results))
    with pytest.raises(ValueError, match=r"at least 3\.4 by") as refused:
        plot(results, size=(3.4, 2.8))
    height = float(re.search(r"([\d.]+) inches", str(refused.value))[1])
    assert_fits(plot(results, size=(3.4, height)))


def test_a_users_methods_differ_in_colour():
    names = [f"solver{i}" for i in range(24)]
    assert len({style_of(name)["color"] for name in names}) < len(names)
    (panel,) = plot(frame([ROW._replace(method=name) for name in names])).axes
    assert len({line.get_color() for line in panel.lines}) == len(names)


def test_a_figure_ignores_the_settings_of_a_notebook():
    def saved():
        figure, stream = plot(frame(errors("mine", [1, 50])), size=(3.4, 2.8)), io.BytesIO()
        figure.savefig(stream, format="png")
        return stream.getvalue(), figure._repr_png_()

    usual = saved()
    with matplotlib.rc_context({"font.size": 20, "font.family": "serif", "savefig.bbox": "tight"}):
        assert saved() == usual


def test_python_takes_one_value_or_several_and_refuses_the_rest():
    results = sweep(nodes=["A1", "A2"], rhs="F1", n=[5, 10], methods=["ge", "bph"])
    figure = plot(results, metrics=["err", "res"], methods="bph", nodes="A2", n=5, published=False)
    assert (titles(figure), legend_of(figure)) == (["A2/F1"] * 2, ["BP/H"])
    assert figure.axes[0].lines[0].get_xdata().tolist() == [5]
    for bad, text in ((summarise(results), "lacks err"), (results[:0], "no rows"), (3, "must be")):
        with pytest.raises((ValueError, TypeError), match=text):
            plot(bad)
    for options in ({"compare": "n"}, {"across": "x"}, {"size": 3}):
        with pytest.raises(ValueError, match=r"unknown setting|a width and a height"):
            plot(results, **options)


@pytest.mark.slow
def test_importing_the_harness_loads_neither_matplotlib_nor_pandas():
    code = "import sys, interp.experiments; print({'matplotlib', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


@pytest.mark.parametrize("options", [{}, {"size": (3.4, 2.8)}, {"profile": True}])
def test_a_users_marker_stands_out_from_its_line(options):
    _, mine = plot(frame(errors("ge", [1]) + errors("mine", [2])), **options).axes[0].lines
    assert mine.get_markerfacecolor() == "white"
    assert mine.get_markersize() > 4 * mine.get_linewidth()
    assert mine.get_markersize() > 6 * mine.get_markeredgewidth()


def test_the_variants_of_a_users_method_differ_in_fill():
    results = frame(errors("mine", [1]) + errors("mine", [2], precision="float32"))
    lines = plot(results, compare="precision").axes[0].lines
    assert [line.get_markerfacecolor() for line in lines] == [lines[0].get_color(), "none"]


def test_the_legend_explains_bars_and_shifts_only_where_there_are_some():
    bars, shifts = "5–95% of trials", "shifted sideways"
    first = errors("ge", [1], seconds=1.0) + errors("mine", [2], seconds=2.0)
    results = frame(first + [row._replace(trial=1, err=5.0) for row in first])
    assert legend_of(plot(results, size=(3.4, 2.8), title="")) == ["GE", "mine", bars, shifts]
    assert legend_of(plot(results, methods="ge")) == ["GE", bars]
    assert legend_of(plot(results, work_precision=True)) == ["GE", "mine", bars]
    assert legend_of(plot(frame(first))) == ["GE", "mine"]


@pytest.mark.parametrize(
    ("precisions", "ceiling"),
    [(["float64"], 2**52), (["float32"], 2**23), (["float32", "100"], 2**99)],
)
def test_a_profile_stops_at_one_over_the_finest_u(precisions, ceiling):
    rows = []
    for precision in precisions:
        rows += errors("ge", [1, 1], precision=precision)
        rows += errors("mine", [10, 1e40], precision=precision)
    figure = plot(frame(rows), profile=True)
    (panel,) = figure.axes
    assert panel.get_xlim()[1] == ceiling
    assert [tuple(line.get_xydata()[-1]) for line in panel.lines] == [(ceiling, 1), (ceiling, 0.5)]
    assert titles(figure)[0].endswith("τ≤1/u")


@pytest.mark.parametrize(("metric", "precision"), [("time", "float64"), ("err", "2000")])
def test_a_profile_is_whole_where_one_over_u_is_no_limit(metric, precision):
    rows = errors("ge", [1e10], seconds=1.0, precision=precision)
    rows += errors("mine", [1e10], seconds=1e40, precision=precision)
    figure = plot(frame(rows), profile=True, metrics=metric)
    assert [line.get_ydata()[-1] for line in figure.axes[0].lines] == [1, 1]
    assert "1/u" not in titles(figure)[0]


def test_a_profile_says_which_measure_counts_as_one_at_least():
    results = frame(errors("ge", [1], seconds=1.0) + errors("bph", [2], seconds=2.0))
    figure = plot(results, profile=True, metrics=["err", "time"])
    assert "values of ERR < 1 count as 1" in figure.texts[0].get_text()
