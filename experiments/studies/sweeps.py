"""Sweeps: any grid of cases and methods, over any number of perturbed trials."""

import hashlib
import json
import os
from collections.abc import Generator, Iterable, Mapping, Sequence
from contextlib import closing
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, TypeVar

import interp
from interp._for_harness import blas

from ..output import remarks
from ..output.files import refuse_inputs, write_files
from ..output.text import as_csv
from ..problems.cases import DEFAULTS, PLAIN_SETTINGS, Case, whole_number
from ..running import input_files
from ..running.progress import Stage, say, showing_progress
from ..running.user_code import Code, Loader
from ..running.workers import Place
from ..scoring.experiment import run_cases
from ..scoring.input_rounding import dominated_by_inputs
from ..scoring.measures import ALWAYS, Measure
from ..scoring.methods import Method
from ..scoring.own import chosen_measures, chosen_methods, taken
from ..scoring.rows import (
    CASE_COLUMNS,
    MAX_ROWS,
    OWN_DOWNDATE,
    Row,
    as_frame,
    columns_for,
    to_table,
)
from . import provenance, record_files
from .exchange import answering, exported
from .grid import Grid, as_list
from .sweep_file import SweepFile, holds_sweep

if TYPE_CHECKING:
    from pandas import DataFrame

Item = TypeVar("Item")
File: TypeAlias = str | os.PathLike[str]
Some: TypeAlias = Item | Iterable[Item]


def sweep(
    *,
    nodes: Some[Code] | None = None,
    rhs: Some[Code] | None = None,
    n: Some[int] | None = None,
    methods: Some[str] | None = None,
    solvers: Some[Code] | Mapping[str, Code] = (),
    downdates: Some[Code] | Mapping[str, Code] = (),
    metrics: Some[Code] = (),
    remove: Some[int] = DEFAULTS["removed"],
    data: Any = None,
    domain: Any = None,
    basis: Some[str | interp.Basis] = DEFAULTS["basis"],
    ordering: Some[Code] = DEFAULTS["ordering"],
    precision: Some[str | int] = DEFAULTS["precision"],
    reference: Some[str] = DEFAULTS["reference"],
    transposed: bool = False,
    trials: int = 0,
    seed: int = DEFAULTS["seed"],
    time: bool = False,
    timeout: float | None = None,
    export: File | None = None,
    answers: Some[File] = (),
    jobs: int = 1,
    scheduler: str | None = None,
    out: File | None = None,
    overwrite: bool = False,
    progress: bool = False,
) -> "DataFrame":
    """Measure the errors for every combination of the arguments, each one value or several.

    What is left out is as in the paper. A function may also be given as `"file.py:function"`.

    Parameters
    ----------
    nodes, rhs : name or function
        `function(n)` gives n + 1 nodes, and `function(x)` one value.
    n, precision, reference, methods : int or name
        As on the command line.
    solvers, downdates : function, or dict of functions by name
        More methods: `function(x, f)` and `function(coef, eta, node)`.
    metrics : name or function
        More measures, each a column: `function(c, exact, x, f)` gives a number.
    remove : int
        The ascending place of the node that downdates take out.
    data, domain : file or (x, f); (a, b) or "auto"
        These points take the place of `nodes`, `rhs` and `n`.
    basis : name or interp.Basis
    ordering : name or function
        `function(x)` gets the ascending nodes, and gives a permutation.
    transposed : bool
        Solve Pᵀw = f instead. A solver is then `function(x, moments)`, and gives the weights; a
        right-hand side is `function(k)`, and gives the moment of degree k.
    trials, seed : int
        How often to perturb the nodes; with 0 they are left as they are.
    time : bool
        Add the column `seconds`: the least time of the solver's call alone.
    timeout : float, optional
        The seconds that one call of your functions may take. With this, `jobs` or `scheduler`,
        they run in a process of their own, and a crash costs one cell.
    export : file, optional
        Write the problems there, for a solver in another language, and solve nothing.
    answers : file
        That solver's lines `problem,c`, as a method named after the file.
    jobs, scheduler : int; address
        Local processes, or a dask cluster. The errors do not depend on either.
    out : file, optional
        A CSV file to write as results arrive, and to resume from. Beside `a.csv`, the file
        `a.provenance.json` records each run. Neither may be one of the sweep's inputs.
    overwrite : bool
        Replace what `out` holds once there is a new row, instead of resuming from it.
    progress : bool
        Whether to show it on standard error.

    Returns
    -------
    DataFrame
        A row for each case, trial and method. With `export`, the lines `problem, x, f`.
        With `downdates`, a last column `is_own_downdate` tells their rows from a solver's.

    Raises
    ------
    ValueError, TypeError, OSError
        For bad arguments or files. A method that fails gets NaN, and the reason in `note`.

    Examples
    --------
    >>> sweep(nodes="A3", rhs="F1", n=[5, 10], methods="bph").round(2)[["n", "err", "res"]]
        n    err    res
    0   5   6.12  10.11
    1  10  11.83  20.01
    """
    arguments = dict(locals())
    call = provenance.call_of(sweep, arguments)
    place, files = Place(whole_number(jobs, "jobs", 1, 256), scheduler, timeout), as_list(answers)
    if export and (files or out is not None):
        raise ValueError("an export solves nothing, so it takes no answers and writes no results")
    if export and holds_sweep(Path(export)):
        raise ValueError(f"{export} holds the rows of a sweep; choose another name for the export")
    if overwrite and out is None:
        raise ValueError("there is no file to overwrite; name it with --out")
    axes: dict[str, object] = {"nodes": nodes, "rhs": rhs, "n": n, "removed": remove}
    axes |= {name: arguments[name] for name in PLAIN_SETTINGS}
    with input_files.tracked(), place.entered(), showing_progress("sweep", progress):
        grid = Grid(loader := Loader(), data, domain, trials, transposed, seed=[seed], **axes)
        own = (
            some if isinstance(some, Mapping) else as_list(some) for some in (solvers, downdates)
        )
        chosen = chosen_methods(loader, grid.task, grid.methods(methods), *own)
        more = chosen_measures(loader, as_list(metrics))
        files = list(dict.fromkeys(map(os.fspath, files)))
        if not (total := grid.size * (1 if export else len(chosen) + len(files))):
            raise ValueError("there is no method to run")
        if total > MAX_ROWS:
            raise ValueError(
                f"this sweep has {total} rows, and the limit is {MAX_ROWS}; split it up"
            )
        batches, orders = list(grid.batches()), grid.first_orders()
        cases = [case for batch in batches for case in batch]
        if case := grid.crowded():
            say(
                f"interp: warning: at precision {case.precision}, trials move the nodes by a good "
                f"part of their spacing, and so change the problem ({case.nodes}, n = {case.n})"
            )
        if export:
            table = [("problem", "x", "f"), *exported(cases)]
            write_files({Path(export): as_csv(table)})
            return as_frame(table)
        for source in files:
            chosen.append(answering(source, cases, taken(chosen)))
        if time and place.is_shared:
            say("timings are unreliable with several jobs, which compete for caches and cores")
        work = _Work(batches, chosen, more, bool(time))
        header = columns_for(cases, work.is_timed, (measure.name for measure in more))
        if out is None:
            arriving = work.rest(place, 0)
        else:
            tag = _tag(grid, orders, work, None)
            former_tag = partial(_tag, grid, orders, work, loader.former_digests)
            file = SweepFile(Path(out), header, tag, former_tag)
            arriving = _stored(file, work, place, call, overwrite)
        rows: list[Row] = []
        with closing(arriving), Stage("rows", total) as stage:
            for new in arriving:
                rows += new
                stage.done = len(rows)
        # A sweep with the rounded reference already shows the solvers' own errors.
        asked = [] if "rounded" in grid.axes["reference"] else rows
        found = dominated_by_inputs(
            asked, lambda row: grid.case(**{k: row.cell(k) for k in CASE_COLUMNS})
        )
    for line in remarks.input_rounding(found):
        say(line)
    results = as_frame(to_table(rows, header))
    if work.own_downdates:
        # The task goes in a column, since pandas.concat drops a frame's attributes.
        results[OWN_DOWNDATE] = results["method"].isin(work.own_downdates)
    results.attrs["downdates"] = work.own_downdates
    return results


class _Work(NamedTuple):
    """Each method on each case, in the order of the rows."""

    batches: list[list[Case]]
    methods: list[Method]
    more: list[Measure]
    is_timed: bool

    @property
    def own_downdates(self) -> list[str]:
        """The names of the user's downdates, which the rows alone cannot tell from solvers."""
        return [method.name for method in self.methods if method.is_own_downdate]

    def rest(self, place: Place, done: int) -> Generator[list[Row], None, None]:
        """Compute the rows after the first `done`, a batch at a time."""
        first, begun = divmod(done, len(self.batches[0]) * len(self.methods))
        calls = (partial(_run, batch, *self[1:]) for batch in self.batches[first:])
        for rows in place.results(calls):
            yield rows[begun:]
            begun = 0


def _run(
    cases: list[Case], methods: list[Method], more: list[Measure], is_timed: bool
) -> list[Row]:
    """Run one batch, with BLAS on one thread so that workers do not compete for cores."""
    with blas().limit(limits=1):
        return run_cases(cases, methods, more, is_timed)


def _stored(
    file: SweepFile, work: _Work, place: Place, call: str, overwrite: bool
) -> Generator[list[Row], None, None]:
    """Yield all the sweep's rows, some at a time, as soon as they are in its file."""
    refuse_inputs([file.path, record_files.beside(file.path)])
    with file:
        if overwrite:
            # The old rows and their record stay until there are new ones, as the run may not start.
            records = provenance.sweep_records(file.path, call, 0, work.own_downdates)
            remaining = work.rest(place, 0)
            first = next(remaining)
            file.replace(first, records)
        else:
            first = _resumed(file, work, place, call)
            remaining = work.rest(place, len(first))
        yield first
        for rows in remaining:
            file.append(rows)
            yield rows


def _resumed(file: SweepFile, work: _Work, place: Place, call: str) -> list[Row]:
    """The rows already in a file. Any that were killed, or had less time, are computed again."""
    cases, methods = [case for batch in work.batches for case in batch], work.methods
    blank = dict.fromkeys(ALWAYS, 0)
    rows, again = file.resume(Row.of(case, m.name, blank) for case in cases for m in methods)
    reused = len(rows) - len(again)
    records = provenance.sweep_records(file.path, call, reused, work.own_downdates)
    if rows:
        rest = f", and trying {len(again)} again" if again else ""
        share = f"{reused} of {len(cases) * len(methods)} rows"
        say(f"reused {share} from {file.path}{rest}; --overwrite computes them again")
    calls = (
        partial(_run, [cases[k]], [methods[i % len(methods)] for i in some], *work[2:])
        for k, some in groupby(again, lambda i: i // len(methods))
    )
    for i, row in zip(again, (r for new in place.results(calls) for r in new), strict=True):
        rows[i] = row
    if again:
        file.replace(rows, records)
    else:
        write_files(records)
    return rows


def _tag(
    grid: Grid, orders: dict[str, list[int] | None], work: _Work, former: Mapping[str, str] | None
) -> str:
    """A hash of the settings, by which a sweep recognises a file that it may resume.

    A new setting must add nothing while at its default, or stored sweeps could not be resumed.
    Given `former`, the digests that functions had in release 1.0.0, the tag is that release's.
    """
    aliases = former or {}
    owned: Sequence[Method | Measure] = [*work.methods, *work.more]
    digests = [aliases.get(each.digest, each.digest) for each in owned if each.digest]
    digests += grid.digests(orders, former)
    settings: list[object] = [grid.tagged_axes(), [each.name for each in owned], digests]
    if grid.axes["removed"] != [DEFAULTS["removed"]]:
        settings += grid.axes["removed"]
    passes_basis = any(method.digest and method.knows_basis for method in work.methods)
    if passes_basis and grid.axes["basis"] != [DEFAULTS["basis"]]:
        settings.append("basis passed")  # early releases did not pass it to a user's solver
    # The letter keeps a spreadsheet from reading the tag as a number.
    return "s" + hashlib.sha256(json.dumps(settings).encode()).hexdigest()[:12]
