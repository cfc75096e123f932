"""Presents stored results: the command `plot`, and the tables of `tables --results`."""

from pathlib import Path
from typing import Any, TypedDict

import click

from .. import plot as draw
from ..output.view import ACROSS, COMPARABLE, Problems
from ..paper import gate
from ..paper.layout import like_the_paper
from ..running.progress import showing_progress
from ..studies import result_files
from .options import PATH, Command, choice, example, list_of, sizes, together

_DOTS_PER_INCH = 200
_DOTS_PER_INCH_AT_GIVEN_SIZE = 300

view_options = together(
    list_of("--metric", "metrics", "NAMES", "Any measures that the files have, or time."),
    list_of("--method", "methods", "NAMES", "The methods to show, in this order.  [default: all]"),
    click.option("--label", "labels", multiple=True, metavar="NAME=TEXT", help="Rename a method."),
    click.option("--math-labels", is_flag=True, help="Set $...$ in a label as mathematics."),
    choice("--compare", "compare", COMPARABLE, "Set its values side by side.", default=None),
    list_of("--nodes", "nodes", "NAMES", "The node families to show.  [default: all]"),
    list_of("--rhs", "rhs", "NAMES", "The right-hand sides to show.  [default: all]"),
    list_of("-n", "n", "N|FIRST:LAST[:STEP]", "The sizes to show.  [default: all]"),
)


class ViewOptions(TypedDict):
    """The values of `view_options`, which choose what to show of some results."""

    metrics: list[str]
    methods: list[str]
    labels: tuple[str, ...]
    math_labels: bool
    compare: str | None
    nodes: list[str]
    rhs: list[str]
    n: list[str]


def tabulate_results(files: list[str], out: Path | None, bold: str, options: ViewOptions) -> None:
    """Write the tables of some stored sweeps in the folder `out`."""
    if out is None:
        raise ValueError("--results needs --out, or it would replace the paper's tables")

    with showing_progress("tables"):
        rows, view = result_files.viewed(
            files,
            Problems(options["nodes"], options["rhs"], sizes(options["n"])),
            metrics=options["metrics"],
            methods=options["methods"],
            labels=options["labels"],
            compare=options["compare"],
            math_labels=options["math_labels"],
        )
        result_files.write_tables(rows, view, out, bold, typeset=like_the_paper)
    click.echo(f"wrote tables.tex and tables/ in {out}", err=True)


@click.command(
    cls=Command, epilog=example("interp plot results/results.csv --metric res --out res.svg")
)
@click.argument("files", nargs=-1, required=True)
@click.option("--out", type=PATH, help="A PNG, SVG or PDF file.  [default: the first, as .png]")
@view_options
@choice("--across", "across", ACROSS, "What varies across a row.", default=None)
@click.option("--work-precision", is_flag=True, help="Draw against time, and not against n.")
@click.option("--profile", is_flag=True, help="Draw how often each is within a factor of the best.")
@click.option("--no-published", is_flag=True, help="Leave out the rings at the paper's values.")
@click.option("--agreement", is_flag=True, help="Draw the 480 cells against the paper's.")
@click.option("--size", type=(float, float), metavar="WIDTH HEIGHT", help="In inches.")
@click.option("--title", help="Your own title; an empty one is none.")
def plot(
    files: tuple[str, ...],
    out: Path | None,
    no_published: bool,
    agreement: bool,
    size: tuple[float, float] | None,
    title: str | None,
    **view: Any,
) -> None:
    """Draw sweeps or results files, by default as ERR against n.

    Where FILES disagree on a method, each gets a curve of its own.
    """
    if agreement and (view["work_precision"] or view["profile"]):
        raise ValueError("give one of --work-precision, --profile and --agreement")
    if agreement and (no_published or any(view.values())):
        click.echo("interp: warning: --agreement takes only --out, --size and --title", err=True)

    if out is None:
        first_name = "plot" if files[0] == "-" else files[0]
        out = Path(first_name).with_suffix(".png")

    with showing_progress("plot"):
        # These modules import matplotlib, which would slow the start of every other command.
        from ..output.figures.page import Page
        from ..output.figures.style import figure_format, save
        from ..paper.agreement import agreement as draw_agreement

        figure_format(out)  # refuses a bad name before the work of drawing
        if agreement:
            comparisons = gate.compare(result_files.read(files))
            figure = draw_agreement(comparisons, Page.checked(size, title))
        else:
            view["n"] = sizes(view["n"])
            figure = draw(files, published=not no_published, size=size, title=title, **view)

        resolution = _DOTS_PER_INCH_AT_GIVEN_SIZE if size else _DOTS_PER_INCH
        save(figure, out, resolution)
    click.echo(f"wrote {out}", err=True)
