"""`interp fit`, and the options for reading a user's file."""

from pathlib import Path
from typing import Any

import click

import interp

from ..output.files import write_files
from ..progress import shown
from ..reading.cells import DECIMAL_MARKS, DELIMITERS
from ..reading.points import Points, read_points
from ..studies import fitting
from .options import PATH, choice, example, setting, together

_READING = ("domain", "x_column", "y_columns", "delimiter", "decimal", "encoding", "skip_lines")
reading_options = together(
    click.option(
        "--domain",
        nargs=2,
        metavar=f"A B|{fitting.AUTO}",
        help=f"The interval to map to [-1, 1]; {fitting.AUTO} spans the nodes.  [default: -1 1]",
    ),
    click.option(
        "--x-column",
        "-x",
        metavar="COLUMN",
        help="The nodes, by name or by number from 1.  [default: the column x, or the first]",
    ),
    click.option(
        "--y-column",
        "-y",
        "y_columns",
        multiple=True,
        metavar="COLUMNS",
        help="The values.  [default: all other columns]",
    ),
    choice("--delimiter", "delimiter", DELIMITERS, "Detected if left out.", default=None),
    choice("--decimal", "decimal", DECIMAL_MARKS, "Detected if left out.", default=None),
    click.option("--encoding", metavar="NAME", help="Such as cp1251. Detected if left out."),
    click.option(
        "--skip-lines",
        type=click.IntRange(min=0),
        default=0,
        metavar="N",
        help="Ignore the first N lines.",
    ),
)


class DomainCommand(click.Command):
    """Lets `--domain` take one word as well as two, which click cannot express."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        words: list[str] = []
        for word in args:
            if word.startswith("--domain="):
                words.append("--domain")
                word = word.removeprefix("--domain=")
            is_auto = words[-1:] == ["--domain"] and word.lower() == fitting.AUTO
            words += [word] * (1 + is_auto)
        return super().parse_args(ctx, words)


def read(source: str, domain: Any, **reading: Any) -> tuple[Points, tuple[float, float]]:
    """A file's points and their domain, from the values of `reading_options`."""
    points = read_points(source, **reading)
    return points, fitting.domain_for(points.x, domain)


def data_option(source: str | None, options: dict[str, Any]) -> tuple[Points, Any] | None:
    """What `--data` gives, if it is there. The options for reading it leave `options`."""
    reading = {name: options.pop(name) for name in _READING}
    if source is None:
        if any(reading.values()):
            raise ValueError("--domain and the options for reading a file need --data")
        return None
    points, (a, b) = read(source, **reading)
    click.echo(f"{points.account}\ndomain [{a}, {b}]", err=True)
    return points, (a, b)


@click.command(cls=DomainCommand, epilog=example("interp fit examples/cooling.csv --domain auto"))
@click.argument("file")
@setting("basis")
@choice("--method", "method", interp.METHODS, "The solver.", default="compensated")
@choice("--format", "form", fitting.FIT_FORMATS, "All are in full precision.")
@click.option("--plot", type=PATH, help="Also draw the fit to a PNG, SVG or PDF file.")
@reading_options
def fit(file: str, basis: str, method: str, form: str, plot: Path | None, **reading: Any) -> None:
    """Print the coefficients that interpolate FILE's points.

    FILE is text with a column of nodes and one or more of values; - is standard input.
    The residual, the domain and any warning go to standard error.
    """
    with shown("fit"):
        points, domain = read(file, **reading)
        result = fitting.fit(points, basis, method, domain)
    if plot is not None:
        from ..output.figures.fitted import fitted
        from ..output.figures.style import figure_format, rendered

        kind = figure_format(plot)
        figure = fitted(result.series, points.x, points.columns, points.x_name)
        write_files({plot: rendered(figure, kind)})
    click.echo(fitting.FIT_FORMATS[form](result), nl=False)
    click.echo("\n".join([points.account, *result.remarks]), err=True)
