"""The commands that reproduce the paper: case, check and reference."""

import re
from pathlib import Path
from typing import Any

import click

from ..exact.by_mpmath import FILE_NAME
from ..output import remarks
from ..output.case import CASE_FORMATS, profile_note
from ..output.files import write_files
from ..output.text import aligned
from ..paper import gate
from ..paper.cells import paper_cases, paper_rows, published_value
from ..paper.gate import compare, verdict_counts
from ..problems.cases import MAX_N
from ..problems.families import NODE_FAMILIES, RIGHT_HAND_SIDES
from ..running.progress import showing_progress
from ..scoring.methods import heading
from ..scoring.regressions import DEFAULT_FACTOR
from ..studies import result_files as files
from ..studies.one_case import case_reports
from .options import (
    DATA_HELP,
    PATH,
    Command,
    choice,
    example,
    experiment_options,
    for_experiments,
    list_of,
)
from .own_data import reading_options, with_data
from .streams import emit

_CHECK_FAILED = 1
_DEFAULT_N = 20


@click.command(
    cls=Command,
    help=f"""Run one case, beside the published values if it has any.

    NODES is one of {", ".join(NODE_FAMILIES)}, and RHS one of {", ".join(RIGHT_HAND_SIDES)}.
    Either may be file.py:function: function(n) gives n + 1 nodes, and function(x) one value.
    With --data, the case is a file's points.""",
    epilog=example(
        "interp case A3 F1 -n 20",
        "interp case A4 F3 -n 30 --method bph --explain",
        "interp case a4/f3 -n 30 --reference rounded --method bph,compensated,lapack",
        "interp case examples/my_problem.py:gauss_legendre F3 --basis legendre",
        "interp case --data examples/cooling.csv --domain auto",
    ),
)
@click.argument("names", nargs=-1, metavar="[NODES RHS]")
@click.option("-n", "n", type=int, help=f"The degree, 1 to {MAX_N}.  [default: {_DEFAULT_N}]")
@experiment_options(several=False)
@choice("--format", "form", CASE_FORMATS, "CSV and JSON are in full precision.")
@click.option("--coefficients", is_flag=True, help="Show the ordered nodes and all coefficients.")
@click.option(
    "--explain", is_flag=True, help="Show which source line of a method loses the digits."
)
@click.option("--data", metavar="FILE", help=f"Compare the methods on these points; {DATA_HELP}")
@reading_options
def case(names: tuple[str, ...], n: int | None, form: str, **given: Any) -> None:
    if given["data"] is None:
        (nodes, rhs), n = _nodes_and_rhs(names), _DEFAULT_N if n is None else n
        given |= {"nodes": nodes, "rhs": rhs}
    elif names or n is not None:
        raise ValueError("--data takes the place of NODES, RHS and -n")
    extras = [f"--{name}" for name in ("coefficients", "explain") if given[name]]
    if len(extras) > {"latex": 0, "csv": 1}.get(form, len(extras)):
        raise ValueError(f"the {form} form has no place for {' with '.join(extras)}; take json")
    given = {"nodes": None, "rhs": None} | for_experiments(with_data(given))
    with showing_progress("case"):
        reports = case_reports(published_value, n=n, removed=given.pop("remove"), **given)
    emit(CASE_FORMATS[form](reports), form)
    for remark in remarks.qualifications((row for r in reports for row in r.rows), most=100):
        click.echo(remark, err=True)
    if form == "csv":  # the other formats include the profiles' notes
        notes = ((heading(m), profile_note(p)) for r in reports for m, p in r.profiles.items())
        for name, remark in dict.fromkeys(note for note in notes if note[1]):
            click.echo(f"the profile of {name}: {remark}", err=True)


def _nodes_and_rhs(names: tuple[str, ...]) -> tuple[str, ...]:
    """The two names in "A3 F1" or "A3/F1". Either may be file.py:function, with slashes."""
    joined = re.fullmatch(r"(\w+(?=/\w+$)|A\d|.+?:\w+)/(.+)", names[0], re.I) if names else None
    words = joined.groups() if joined and len(names) == 1 else names
    if len(words) != 2:
        raise ValueError("name the nodes and the right-hand side, as in A3 F1, or give --data")
    return words


@click.command(
    cls=Command,
    epilog=example("interp check", "interp check --results new.csv --against old.csv --factor 3"),
)
@list_of("--results", "results", "FILES", "Judge these files instead of recomputing.")
@click.option("--against", metavar="FILE", help="A baseline for --results, in the paper's place.")
@click.option(
    "--factor", type=float, help=f"How much worse a row may get.  [default: {DEFAULT_FACTOR:g}]"
)
@click.pass_context
def check(
    context: click.Context, results: list[str], against: str | None, factor: float | None
) -> None:
    """Fail unless all 480 cells have the paper's digits.

    With --against, fail if a row of that file got worse, newly failed or is missing.
    """
    if (against is None and factor is not None) or (against is not None and not results):
        raise ValueError("--factor needs --against, and --against needs --results")
    with showing_progress("check"):
        if against is None:
            comparisons = compare(rows := files.read(results) if results else paper_rows())
            faults = gate.explained_failures(comparisons, rows)
            summary = aligned(verdict_counts(comparisons))
        else:
            faults, summary = files.against(
                results, against, DEFAULT_FACTOR if factor is None else factor
            )
    click.echo("".join(f"FAIL {fault}\n" for fault in faults) + summary, nl=False)
    context.exit(_CHECK_FAILED if faults else 0)


@click.command(cls=Command, epilog=example("interp reference --verify"))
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
        with showing_progress("references"):
            write_files({file: gate.references_text()})
        click.echo(f"wrote {file}", err=True)
        return
    with showing_progress("references"):
        faults = gate.verify(None if file is None else file.read_text(encoding="utf-8"))
    for fault in faults:
        click.echo(f"FAIL {fault}")
    if faults:
        context.exit(_CHECK_FAILED)
    click.echo(f"all {len(paper_cases())} references are confirmed")


COMMANDS = (case, check, reference)
