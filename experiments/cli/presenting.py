"""The commands that present results: tables and plot."""

from pathlib import Path
from typing import Any

import click

from .. import plot as draw
from ..output.tables import BOLD
from ..output.text import aligned
from ..output.view import ACROSS, COMPARABLE, Problems
from ..paper import gate
from ..paper.cells import paper_rows
from ..paper.gate import compare, verdict_counts
from ..running.progress import showing_progress
from ..studies import result_files
from .options import PATH, Command, choice, example, list_of, sizes, together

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


@click.command(
    cls=Command,
    epilog=example("interp tables --out results", "interp tables --results sweep.csv --out paper"),
)
@click.option("--out", type=PATH, help="The folder to write.  [default: results]")
@list_of("--results", "results", "FILES", "Tabulate these sweeps. The next options need it.")
@view_options
@choice("--bold", "bold", BOLD, "A row's values to set in bold.")
def tables(out: Path | None, results: list[str], bold: str, **view: Any) -> None:
    """Recompute the paper's twelve tables, as CSV and LaTeX."""
    if results:
        if out is None:
            raise ValueError("--results needs --out, or it would replace the paper's tables")
        with showing_progress("tables"):
            problems = Problems(view.pop("nodes"), view.pop("rhs"), sizes(view.pop("n")))
            result_files.write_tables(*result_files.viewed(results, problems, **view), out, bold)
        return click.echo(f"wrote tables.tex and tables/ in {out}", err=True)
    if bold != "largest" or any(view.values()):
        raise ValueError(
            "each of --metric, --method, --label, --math-labels, --compare, --nodes, --rhs, -n "
            "and --bold needs --results"
        )
    out, rows = out or Path("results"), paper_rows()
    result_files.write_folder(out, gate.result_files(rows))
    click.echo(f"wrote results.csv, comparison.csv, tables.tex and tables/ in {out}", err=True)
    click.echo(aligned(verdict_counts(compare(rows))), nl=False)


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
    out = out or Path("plot" if files[0] == "-" else files[0]).with_suffix(".png")
    with showing_progress("plot"):
        from ..output.figures.style import Page, figure_format, save
        from ..paper.agreement import agreement as draw_agreement

        figure_format(out)  # refuses a bad name before the work of drawing
        if agreement:
            figure = draw_agreement(compare(result_files.read(files)), Page.checked(size, title))
        else:
            view["n"] = sizes(view["n"])
            figure = draw(files, published=not no_published, size=size, title=title, **view)
        save(figure, out, 300 if size else 200)
    click.echo(f"wrote {out}", err=True)
