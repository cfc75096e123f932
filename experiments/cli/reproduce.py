"""The commands that reproduce the paper: tables, case, check and reference."""

from pathlib import Path
from typing import Any

import click

from ..output.files import write_files
from ..output.text import aligned
from ..paper import reference_file
from ..paper.cells import paper_cases, published_value
from ..paper.gate import compare, failures, summary_table
from ..paper.tables import paper_rows, table_files
from ..problems.cases import MAX_N, Case, checked
from ..problems.families import NODE_FAMILIES, RIGHT_HAND_SIDES
from ..problems.stored import FILE_NAME
from ..reading.results import read_results
from ..scoring.rows import SETTINGS
from ..scoring.user_solvers import chosen_methods
from ..studies.one_case import CASE_FORMATS, case_reports, data_cases
from .options import PATH, choice, example, experiment_options, results_folder
from .own_data import DomainCommand, read, reading_options

_CHECK_FAILED = 1
_DEFAULT_N = 20


@click.command(epilog=example("interp tables --out results"))
@results_folder
def tables(out: Path) -> None:
    """Recompute the paper's twelve tables, as CSV and LaTeX."""
    rows = paper_rows()
    write_files({out / name: text for name, text in table_files(rows).items()})
    click.echo(f"wrote results.csv, comparison.csv, tables.tex and tables/ in {out}", err=True)
    click.echo(aligned(summary_table(compare(rows))), nl=False)


@click.command(
    cls=DomainCommand,
    help=f"""Run one case, beside the published values if it has any.

    NODES is one of {", ".join(NODE_FAMILIES)}, and RHS one of {", ".join(RIGHT_HAND_SIDES)}.
    With --data, the case is a file's points, and the options from --domain on apply.""",
    epilog=example(
        "interp case A3 F1 -n 20",
        "interp case a4/f3 -n 30 --reference rounded --method bph,compensated,lapack",
        "interp case --data examples/cooling.csv --domain auto",
    ),
)
@click.argument("names", nargs=-1, metavar="[NODES RHS]")
@click.option("-n", "n", type=int, help=f"The degree, 1 to {MAX_N}.  [default: {_DEFAULT_N}]")
@experiment_options(several=False)
@choice("--format", "form", CASE_FORMATS, "CSV and JSON are in full precision.")
@click.option("--coefficients", is_flag=True, help="Show the ordered nodes and all coefficients.")
@click.option("--data", metavar="FILE", help="Compare the methods on these points; - is stdin.")
@reading_options
def case(
    names: tuple[str, ...],
    n: int | None,
    methods: list[str] | None,
    solvers: tuple[str, ...],
    form: str,
    coefficients: bool,
    data: str | None,
    **options: Any,
) -> None:
    settings = checked(**{name: options.pop(name) for name in (*SETTINGS, "seed")})
    if data is None:
        words = [word for name in names for word in name.split("/")]
        if len(words) != 2:
            raise ValueError("name the nodes and the right-hand side, as in A3 F1, or give --data")
        if any(options.values()):
            raise ValueError("--domain and the options for reading a file need --data")
        problem = checked(nodes=words[0], rhs=words[1], n=_DEFAULT_N if n is None else n)
        columns, cases = chosen_methods(methods, solvers), [Case(**problem, **settings)]
    else:
        if names or n is not None:
            raise ValueError("--data takes the place of NODES, RHS and -n")
        # The choice here is which solver to trust, so the library's default belongs in it.
        columns = chosen_methods(methods, solvers, also=["compensated"])
        points, (a, b) = read(data, **options)
        cases = data_cases(points, (a, b), **settings)
        click.echo(f"{points.account}\ndomain [{a}, {b}]", err=True)
    reports = case_reports(cases, columns, coefficients, published_value)
    click.echo(CASE_FORMATS[form](reports), nl=False)


@click.command(epilog=example("interp check", "interp check --results results/results.csv"))
@click.option("--results", metavar="FILE", help="Judge this file instead of recomputing.")
@click.pass_context
def check(context: click.Context, results: str | None) -> None:
    """Fail unless all 480 cells have the paper's digits."""
    comparisons = compare(paper_rows() if results is None else read_results(results))
    faults = failures(comparisons)
    click.echo("".join(f"FAIL {fault}\n" for fault in faults), nl=False)
    click.echo(aligned(summary_table(comparisons)), nl=False)
    context.exit(_CHECK_FAILED if faults else 0)


@click.command(epilog=example("interp reference --verify"))
@click.option("--verify", is_flag=True, help="Recompute and compare, and write nothing.")
@click.option(
    "--file",
    type=PATH,
    help=f"[default: write reference/{FILE_NAME}; verify the installed copy]",
)
@click.pass_context
def reference(context: click.Context, verify: bool, file: Path | None) -> None:
    """Write or verify the 50-digit coefficients of the paper's cases."""
    if not verify:
        file = file or Path("reference", FILE_NAME)
        write_files({file: reference_file.references_text()})
        click.echo(f"wrote {file}", err=True)
        return
    faults = reference_file.verify(None if file is None else file.read_text(encoding="utf-8"))
    for fault in faults:
        click.echo(f"FAIL {fault}")
    if faults:
        context.exit(_CHECK_FAILED)
    click.echo(f"all {len(paper_cases())} references are confirmed")


COMMANDS = (tables, case, check, reference)
