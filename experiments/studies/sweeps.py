"""Sweeps: any grid of cases and methods, over any number of perturbed trials."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import interp

from ..output import remarks
from ..output.files import write_files
from ..output.text import as_csv
from ..problems.cases import DEFAULTS, PLAIN_SETTINGS, Case, whole_number
from ..running import input_files
from ..running.progress import Stage, say, showing_progress
from ..running.user_code import Code, Loader
from ..running.workers import Place
from ..scoring.input_rounding import dominated_by_inputs
from ..scoring.own import Functions, chosen_measures, chosen_methods, taken
from ..scoring.rows import (
    CASE_COLUMNS,
    MAX_ROWS,
    OWN_DOWNDATE,
    Row,
    as_frame,
    to_table,
)
from . import provenance
from .exchange import answering, exported
from .grid import Grid, as_list
from .sweep_file import SweepFile, holds_sweep
from .sweep_work import Arriving, Work, stored, tag_of

if TYPE_CHECKING:
    from pandas import DataFrame

Item = TypeVar("Item")
File: TypeAlias = str | os.PathLike[str]
Some: TypeAlias = Item | Iterable[Item]  # one value, or several

_MAX_JOBS = 256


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
    place = Place(whole_number(jobs, "jobs", 1, _MAX_JOBS), scheduler, timeout)
    answer_files = as_list(answers)
    _check_files(export, answer_files, out, overwrite=overwrite)

    axes: dict[str, object] = {"nodes": nodes, "rhs": rhs, "n": n, "removed": remove}
    axes["seed"] = [seed]  # a list of seeds is refused, as one bad value
    for name in PLAIN_SETTINGS:
        axes[name] = arguments[name]

    with input_files.tracked(), place.entered(), showing_progress("sweep", progress):
        # Load the user's code, and check all that was asked for before anything is computed.
        loader = Loader()
        grid = Grid(loader, data, domain, trials, transposed, **axes)
        chosen = chosen_methods(
            loader, grid.task, grid.methods(methods), _functions(solvers), _functions(downdates)
        )
        measures = chosen_measures(loader, as_list(metrics))
        answer_files = list(dict.fromkeys(os.fspath(file) for file in answer_files))
        rows_per_case = 1 if export else len(chosen) + len(answer_files)
        total = grid.size * rows_per_case
        _check_total(total)

        batches = list(grid.batches())
        cases = [case for batch in batches for case in batch]
        orders = grid.first_orders()
        _warn_if_crowded(grid)
        if export:
            return _export(cases, Path(export))

        # A file of answers is one more method, which looks up each case's coefficients.
        for source in answer_files:
            chosen.append(answering(source, cases, taken(chosen)))
        if time and place.is_shared:
            say("timings are unreliable with several jobs, which compete for caches and cores")

        work = Work(batches, chosen, measures, is_timed=bool(time))
        if out is None:
            arriving = work.rows_after(place, done=0)
        else:
            tag = tag_of(grid, orders, work)
            former_tag = partial(tag_of, grid, orders, work, former=loader.former_digests)
            file = SweepFile(Path(out), work.columns, tag, former_tag)
            arriving = stored(file, work, place, call, overwrite=overwrite)
        rows = _collected(arriving, total)
        warnings = _on_input_rounding(rows, grid)

    for line in warnings:
        say(line)
    return _as_results(rows, work)


def _check_files(
    export: File | None, answers: Sequence[File], out: File | None, *, overwrite: bool
) -> None:
    """Refuse arguments about files that contradict each other, or that would lose results."""
    if export and (answers or out is not None):
        raise ValueError("an export solves nothing, so it takes no answers and writes no results")
    if export and holds_sweep(Path(export)):
        raise ValueError(f"{export} holds the rows of a sweep; choose another name for the export")
    if overwrite and out is None:
        raise ValueError("there is no file to overwrite; name it with --out")


def _functions(given: Some[Code] | Mapping[str, Code]) -> Functions:
    """A user's functions as a list, unless a mapping gives them names."""
    return given if isinstance(given, Mapping) else as_list(given)


def _check_total(total: int) -> None:
    """Refuse a sweep with no rows, or with too many."""
    if total == 0:
        raise ValueError("there is no method to run")
    if total > MAX_ROWS:
        raise ValueError(f"this sweep has {total} rows, and the limit is {MAX_ROWS}; split it up")


def _warn_if_crowded(grid: Grid) -> None:
    case = grid.crowded()
    if case is not None:
        say(
            f"interp: warning: at precision {case.precision}, trials move the nodes by a good "
            f"part of their spacing, and so change the problem ({case.nodes}, n = {case.n})"
        )


def _export(cases: list[Case], path: Path) -> "DataFrame":
    """Write the cases' nodes and values for another program, and return them."""
    table = [("problem", "x", "f"), *exported(cases)]
    write_files({path: as_csv(table)})
    return as_frame(table)


def _collected(arriving: Arriving, total: int) -> list[Row]:
    """All the rows, with the progress shown as they arrive."""
    rows: list[Row] = []
    with closing(arriving), Stage("rows", total) as stage:
        for new_rows in arriving:
            rows += new_rows
            stage.done = len(rows)
    return rows


def _on_input_rounding(rows: list[Row], grid: Grid) -> list[str]:
    """A remark, if rounding the trials' nodes explains most of ERR."""
    # A sweep with the rounded reference already shows the solvers' own errors.
    if "rounded" in grid.axes["reference"]:
        return []

    def full_case(row: Row) -> Case:
        """The row's case, with the user's functions or data that the row only names."""
        return grid.case(**{name: row.cell(name) for name in CASE_COLUMNS})

    return remarks.input_rounding(dominated_by_inputs(rows, full_case))


def _as_results(rows: list[Row], work: Work) -> "DataFrame":
    results = as_frame(to_table(rows, work.columns))
    if work.own_downdates:
        # The task goes in a column, since pandas.concat drops a frame's attributes.
        results[OWN_DOWNDATE] = results["method"].isin(work.own_downdates)
    results.attrs["downdates"] = work.own_downdates  # released programs may read this
    return results
