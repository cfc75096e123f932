"""The commands that go beyond the tables: sweep, claims, report and bench."""

from pathlib import Path
from typing import Any

import click

from ..output import remarks
from ..output.files import write_files
from ..output.summaries import SUMMARY_FORMATS
from ..paper.claims.evidence import DEFAULT_TRIALS, Sample
from ..problems.families import NODE_FAMILIES, RIGHT_HAND_SIDES
from ..running.progress import showing_progress
from ..scoring.rows import from_frame
from ..studies import bench as benchmark
from ..studies import sweeps
from . import options
from .options import PATH, Command, choice, example, list_of
from .own_data import reading_options, with_data
from .streams import emit

_OR_OWN = ", or file.py:function.  [default: the paper's]"
_KILLED_BY_SIGNAL = 128  # a shell reports a process that a signal ended as this plus the signal


@click.command(
    cls=Command,
    epilog=example("interp sweep --nodes A1,A3 --rhs F3 -n 10:40:10 --trials 20 --out sweep.csv"),
)
@list_of("--nodes", "nodes", "NAMES", f"Any of {', '.join(NODE_FAMILIES)}{_OR_OWN}")
@list_of("--rhs", "rhs", "NAMES", f"Any of {', '.join(RIGHT_HAND_SIDES)}{_OR_OWN}")
@list_of("-n", "n", "SIZES", "Such as 5,10 or FIRST:LAST[:STEP].  [default: the paper's]")
@options.experiment_options(several=True)
@click.option("--trials", default=0, help="Perturb the nodes this many times.  [default: none]")
@click.option("--time", is_flag=True, help="Add the seconds that each solver's call takes.")
@click.option("--export", type=PATH, help="Write the problems as problem,x,f, and solve nothing.")
@list_of("--answers", "answers", "FILES", "Score the lines problem,c of any other program.")
@options.jobs
@click.option("--scheduler", metavar="ADDRESS", help="Run on this dask.distributed cluster.")
@click.option("--out", type=PATH, help="The CSV file of all rows, to write or resume.")
@click.option("--overwrite", is_flag=True, help="Start afresh, instead of resuming from --out.")
@choice("--format", "form", SUMMARY_FORMATS, "The form of the summary.")
@click.option(
    "--data", metavar="FILE", help=f"These points, for --nodes, --rhs and -n; {options.DATA_HELP}"
)
@reading_options
def sweep(n: list[str], form: str, **given: Any) -> None:
    """Run every combination of the options, and print a summary.

    Options may be repeated or take lists with commas. Repeat the command to resume.
    """
    given = options.for_experiments(with_data(given))
    with showing_progress("sweep"):
        sizes = options.sizes(n) or None  # None asks for the paper's
        results = sweeps.sweep(n=sizes, **given)
        if given["export"]:
            count = results["problem"].nunique()
            click.echo(f"wrote {count} problems to {given['export']}", err=True)
            return

        rows = from_frame(results)
        header = list(results.columns)
        text = SUMMARY_FORMATS[form](rows, header)

    emit(text, form)
    for note in remarks.notes(rows):
        click.echo(note, err=True)


@click.command(cls=Command, epilog=example("interp claims --trials 10"))
@click.option(
    "--trials",
    type=click.IntRange(min=3),
    default=DEFAULT_TRIALS,
    show_default=True,
    help="The perturbed trials that rankings rest on.",
)
@options.seed
@options.jobs
@choice("--format", "form", ("text", "json"), "The form of the output.")
def claims(form: str, **given: Any) -> None:
    """Test the statements in the paper's text by computation."""
    from ..paper.claims import wording
    from ..paper.claims.catalogue import judge_claims

    with showing_progress("claims"):
        sample = Sample(**given)
        judged = judge_claims(sample)

    if form == "json":
        text = wording.as_records(judged)
    else:
        text = wording.as_text(judged, sample)
    click.echo(text, nl=False)


@click.command(cls=Command, epilog=example("interp report --jobs 2"))
@click.option("--out", type=PATH, default="results", show_default=True, help="The folder to write.")
@options.jobs
def report(out: Path, jobs: int) -> None:
    """Write the findings as a page with figures."""
    from ..paper.report import report_files

    with showing_progress("report"):
        files = report_files(jobs=jobs)
        write_files({out / name: content for name, content in files.items()})
    click.echo(f"wrote README.md, claims.md and figures/ in {out}", err=True)


@click.command(cls=Command, epilog=example("interp bench -n 30 -n 1000"))
@click.option(
    "-n",
    "sizes",
    type=click.IntRange(1, 10_000),
    multiple=True,
    default=benchmark.SIZES,
    show_default=True,
    help="The degrees to time.",
)
@click.option(
    "--seconds",
    type=click.FloatRange(0, 60),
    default=1.0,
    show_default=True,
    help="The time to spend on each call.",
)
@click.pass_context
def bench(context: click.Context, sizes: tuple[int, ...], seconds: float) -> None:
    """Time the library beside NumPy and SciPy."""
    status = benchmark.run_unrestricted(sorted(set(sizes)), seconds)
    if status < 0:
        # Python gives minus the number of the signal that ended the benchmark's process.
        signal_number = -status
        status = _KILLED_BY_SIGNAL + signal_number
    context.exit(status)


COMMANDS = (sweep, claims, report, bench)
