"""The commands that reproduce the paper: tables, case, check and reference."""

import re
from pathlib import Path
from typing import Any, Unpack

import click

from ..exact.by_mpmath import FILE_NAME
from ..output import remarks
from ..output.case import CASE_FORMATS, CaseReport
from ..output.files import write_files
from ..output.profiles import profile_note
from ..output.tables import BOLD
from ..output.text import aligned
from ..paper import gate, references
from ..paper.cells import paper_cases, published_value
from ..paper.tables import paper_files, paper_rows
from ..problems.cases import MAX_N
from ..problems.families import NODE_FAMILIES, RIGHT_HAND_SIDES
from ..running.progress import showing_progress
from ..scoring.methods import heading
from ..scoring.regressions import DEFAULT_FACTOR
from ..studies import result_files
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
from .presenting import ViewOptions, tabulate_results, view_options
from .streams import emit

_CHECK_FAILED = 1
_DEFAULT_N = 20
_MOST_REMARKS = 100  # about the rows of one case
# NODES/RHS as one argument. Either name may be file.py:function, whose path can have slashes too.
_NODES_SLASH_RHS = re.compile(
    r"""(
        \w+ (?=/\w+$)  # a plain name, if a plain name follows it
        | A\d          # a built-in node family
        | .+? :\w+     # file.py:function
    ) / (.+)""",
    re.IGNORECASE | re.VERBOSE,
)


@click.command(
    cls=Command,
    epilog=example("interp tables --out results", "interp tables --results sweep.csv --out paper"),
)
@click.option("--out", type=PATH, help="The folder to write.  [default: results]")
@list_of("--results", "results", "FILES", "Tabulate these sweeps. The next options need it.")
@view_options
@choice("--bold", "bold", BOLD, "A row's values to set in bold.")
def tables(out: Path | None, results: list[str], bold: str, **view: Unpack[ViewOptions]) -> None:
    """Recompute the paper's twelve tables, as CSV and LaTeX."""
    if results:
        tabulate_results(results, out, bold, view)
        return
    if bold != "largest" or any(view.values()):
        raise ValueError(
            "each of --metric, --method, --label, --math-labels, --compare, --nodes, --rhs, -n "
            "and --bold needs --results"
        )
    if out is None:
        out = Path("results")

    rows = paper_rows()
    comparisons = gate.compare(rows)
    result_files.write_folder(out, paper_files(rows, comparisons))

    click.echo(f"wrote results.csv, comparison.csv, tables.tex and tables/ in {out}", err=True)
    click.echo(aligned(gate.verdict_counts(comparisons)), nl=False)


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
@click.option(
    "--trial",
    default=0,
    metavar="K",
    help="Rerun this trial of a sweep, given the sweep's --seed.  [default: 0, unperturbed]",
)
@choice("--format", "form", CASE_FORMATS, "CSV and JSON are in full precision.")
@click.option("--coefficients", is_flag=True, help="Show the ordered nodes and all coefficients.")
@click.option(
    "--explain", is_flag=True, help="Show which source line of a method loses the digits."
)
@click.option("--data", metavar="FILE", help=f"Compare the methods on these points; {DATA_HELP}")
@reading_options
def case(names: tuple[str, ...], n: int | None, form: str, **given: Any) -> None:
    if given["data"] is None:
        given["nodes"], given["rhs"] = _nodes_and_rhs(names)
        if n is None:
            n = _DEFAULT_N
    elif names or n is not None:
        raise ValueError("--data takes the place of NODES, RHS and -n")

    extras = [f"--{name}" for name in ("coefficients", "explain") if given[name]]
    _check_room_for(extras, form)

    options = for_experiments(with_data(given))
    options.setdefault("nodes", None)
    options.setdefault("rhs", None)
    removed = options.pop("remove")
    with showing_progress("case"):
        reports = case_reports(published_value, n=n, removed=removed, **options)

    emit(CASE_FORMATS[form](reports), form)
    rows = [row for report in reports for row in report.rows]
    for remark in remarks.qualifications(rows, most=_MOST_REMARKS):
        click.echo(remark, err=True)
    if form == "csv":  # the other formats include the profiles' notes
        for note in _profile_notes(reports):
            click.echo(note, err=True)


def _nodes_and_rhs(names: tuple[str, ...]) -> tuple[str, str]:
    """The two names in "A3 F1" or "A3/F1"."""
    if len(names) == 2:
        return names[0], names[1]
    if len(names) == 1:
        match = _NODES_SLASH_RHS.fullmatch(names[0])
        if match:
            return match[1], match[2]
    raise ValueError("name the nodes and the right-hand side, as in A3 F1, or give --data")


def _check_room_for(extras: list[str], form: str) -> None:
    """Refuse options whose output the format cannot hold. CSV has room for one, LaTeX for none."""
    is_too_many = (form == "latex" and len(extras) > 0) or (form == "csv" and len(extras) > 1)
    if is_too_many:
        raise ValueError(f"the {form} form has no place for {' with '.join(extras)}; take json")


def _profile_notes(reports: list[CaseReport]) -> list[str]:
    """The notes on the profiles of `--explain`, each only once."""
    notes = []
    for report in reports:
        for method, profile in report.profiles.items():
            note = profile_note(profile)
            if note:
                notes.append(f"the profile of {heading(method)}: {note}")
    return list(dict.fromkeys(notes))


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
    factor_lacks_baseline = factor is not None and against is None
    baseline_lacks_results = against is not None and not results
    if factor_lacks_baseline or baseline_lacks_results:
        raise ValueError("--factor needs --against, and --against needs --results")
    if factor is None:
        factor = DEFAULT_FACTOR

    with showing_progress("check"):
        if against is None:
            faults, summary = _against_paper(results)
        else:
            faults, summary = result_files.against(results, against, factor)

    fault_lines = "".join(f"FAIL {fault}\n" for fault in faults)
    click.echo(fault_lines + summary, nl=False)
    context.exit(_CHECK_FAILED if faults else 0)


def _against_paper(files: list[str]) -> tuple[list[str], str]:
    """The failing cells of some files, or of a new run if there are none, and a summary."""
    rows = result_files.read(files) if files else paper_rows()
    comparisons = gate.compare(rows)
    faults = gate.explained_failures(comparisons, rows)
    return faults, aligned(gate.verdict_counts(comparisons))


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
        if file is None:
            file = Path("reference", FILE_NAME)
        with showing_progress("references"):
            write_files({file: references.file_text()})
        click.echo(f"wrote {file}", err=True)
        return

    with showing_progress("references"):
        text = None if file is None else file.read_text(encoding="utf-8")
        faults = references.verify(text)
    for fault in faults:
        click.echo(f"FAIL {fault}")
    if faults:
        context.exit(_CHECK_FAILED)
    click.echo(f"all {len(paper_cases())} references are confirmed")


COMMANDS = (tables, case, check, reference)
