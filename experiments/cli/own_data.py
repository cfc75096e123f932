"""`interp fit`, and the options for reading a user's file."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

import interp
from interp._for_harness import AUTO

from ..output.fits import FIT_FORMATS
from ..reading.cells import DECIMAL_MARKS, DELIMITERS
from ..reading.dates import DATE_ORDERS
from ..reading.domains import Interval, described, domain_for
from ..reading.orientation import LAYOUTS
from ..reading.points import Points, read_points
from ..running.progress import showing_progress
from ..scoring.methods import method_named
from ..studies import fitting
from .options import PATH, READING, Command, choice, example, setting, together
from .streams import emit

# The library's methods, and the other names that `interp case` has for two of them.
_METHOD_NAMES = (*interp.METHODS, "default", "bp/h")

reading_options = together(
    click.option(
        "--domain",
        nargs=2,
        metavar=f"A B|{AUTO}",
        help=f"The interval to map to [-1, 1]; {AUTO} spans the nodes."
        f"  [default: -1 1; {AUTO} for dates, or with --degree]",
    ),
    click.option(
        "--x-column",
        "-x",
        metavar="COLUMN",
        help="The nodes, by name or by number from 1.  [default: x, or the first with data]",
    ),
    click.option(
        "--y-column",
        "-y",
        "y_columns",
        multiple=True,
        metavar="COLUMNS",
        help="The values.  [default: all other columns with data]",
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
    choice(
        "--layout",
        "layout",
        LAYOUTS,
        "Which way the points run. Detected if left out.",
        default=None,
    ),
    click.option(
        "--sheet",
        metavar="NAME",
        help="A workbook's sheet, by name or number.  [default: the first visible]",
    ),
    choice(
        "--date-order", "date_order", DATE_ORDERS, "For dates such as 01/02/2024.", default=None
    ),
)


def _read(source: str, domain: Sequence[str] | None, **reading: Any) -> tuple[Points, Interval]:
    """A file's points and their domain, from the values of `reading_options`."""
    points = read_points(source, **reading)
    return points, domain_for(points, domain)


def with_data(options: dict[str, Any]) -> dict[str, Any]:
    """Replace the options for reading a file by the points and the domain of any `--data`."""
    reading = {name: options.pop(name) for name in READING}
    if options["data"] is None:
        if any(reading.values()):
            raise ValueError("--domain and the options for reading a file need --data")
        return options | {"domain": None}

    points, domain = _read(options["data"], **reading)
    click.echo(f"{points.account}\ndomain {described(domain, points)}", err=True)
    return options | {"data": points, "domain": domain}


@click.command(
    cls=Command,
    epilog=example(
        "interp fit examples/cooling.csv --domain auto",
        "interp fit examples/cooling.csv --degree 3 --errors",
    ),
)
@click.argument("file")
@setting("basis")
@click.option("--degree", type=click.IntRange(min=0), metavar="D", help="Fit by least squares.")
@click.option("--weights", metavar="COLUMN", help="For --degree: each point's 1/sigma.")
@click.option("--sigma", metavar="COLUMN", help="For --degree: each point's standard deviation.")
@click.option(
    "--errors", is_flag=True, help="For --degree: add standard errors, and --plot's band."
)
@choice("--method", "method", _METHOD_NAMES, "The solver.  [default: compensated]", default=None)
@choice("--format", "form", FIT_FORMATS, "All are in full precision.")
@click.option("--plot", type=PATH, help="Also draw the fit to a PNG, SVG or PDF file.")
@reading_options
def fit(
    file: str,
    basis: str,
    degree: int | None,
    errors: bool,
    method: str | None,
    form: str,
    plot: Path | None,
    **reading: Any,
) -> None:
    """Interpolate FILE's points, or fit them by least squares.

    FILE is text, .xlsx or .npy, with a column of nodes and one or more of values; - is standard
    input. The variable, the residual, the range and any warning go to standard error.
    """
    _check_options(degree, method, reading["weights"], reading["sigma"], errors=errors)
    solver = method_named(method or "default").name
    if degree is None:
        reading["on_repeat"] = "; --degree D fits such data by least squares"
    else:
        # Least squares allows repeated nodes, and its default domain is their span.
        reading["on_repeat"] = None
        reading["domain"] = reading["domain"] or [AUTO]

    with showing_progress("fit"):
        points, domain = _read(file, keeps_gaps=True, **reading)
        result = fitting.fit(points, basis, solver, domain, degree, errors)
        if plot is not None:
            # These imports load Matplotlib, which a fit without a plot does not need.
            from ..output.figures.fitted import fitted
            from ..output.figures.style import save

            save(fitted(result), plot)

    emit(FIT_FORMATS[form](result), form)
    click.echo("\n".join([points.account, *result.remarks]), err=True)


def _check_options(
    degree: int | None, method: str | None, weights: str | None, sigma: str | None, *, errors: bool
) -> None:
    """Refuse options of `fit` that do not go together."""
    if weights is not None and sigma is not None:
        raise ValueError("give --weights or --sigma, not both")

    if degree is not None:
        if method is not None:
            raise ValueError("--degree has a solver of its own, so it takes no --method")
        return

    for_least_squares = {
        "--weights": weights is not None,
        "--sigma": sigma is not None,
        "--errors": errors,
    }
    for flag, is_given in for_least_squares.items():
        if is_given:
            raise ValueError(f"{flag} needs --degree, since an interpolant meets every point")
