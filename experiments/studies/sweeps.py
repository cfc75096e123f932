"""Sweeps: any grid of cases and methods, over any number of perturbed trials."""

import hashlib
import json
import math
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from functools import partial
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from ..problems.cases import CHECKS, DEFAULT_SIZES, DEFAULTS, Case, whole_number
from ..problems.effort import is_light
from ..problems.families import NODE_FAMILIES, RIGHT_HAND_SIDES
from ..scoring.experiment import run_cases
from ..scoring.rows import MAX_ROWS, Row, to_frame
from ..scoring.user_solvers import Solver, chosen_methods, source_digest
from .sweep_file import open_sweep
from .workers import in_order

if TYPE_CHECKING:
    from pandas import DataFrame

Item = TypeVar("Item")
Some: TypeAlias = Item | Iterable[Item]

# One task fixes these, and so one set of nodes; its cases share work on their references.
_TASK_AXES = ("basis", "precision", "nodes", "n", "trial")
_CASE_AXES = ("reference", "rhs", "ordering", "seed")
_WHEN_LEFT_OUT = DEFAULTS | {"nodes": NODE_FAMILIES, "rhs": RIGHT_HAND_SIDES, "n": DEFAULT_SIZES}


def sweep(
    *,
    nodes: Some[str] | None = None,
    rhs: Some[str] | None = None,
    n: Some[int] | None = None,
    methods: Some[str] | None = None,
    solvers: Some[Solver] = (),
    basis: Some[str] = DEFAULTS["basis"],
    ordering: Some[str] = DEFAULTS["ordering"],
    precision: Some[str | int] = DEFAULTS["precision"],
    reference: Some[str] = DEFAULTS["reference"],
    trials: int = 0,
    seed: int = DEFAULTS["seed"],
    jobs: int = 1,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: bool = False,
) -> "DataFrame":
    """ERR and RES for every combination of the arguments, each one value or several.

    What is left out is as in the paper. `trials` perturbs the nodes that many times; with 0 they
    are left as they are. `out` is a CSV file to write as results arrive, and to resume from.
    The result does not depend on `jobs` or `scheduler`.

    >>> sweep(nodes="A3", rhs="F1", n=[5, 10], methods="bph").round(2)[["n", "err", "res"]]
        n    err    res
    0   5   6.12  10.11
    1  10  11.83  20.01
    """
    from tqdm import tqdm

    axes = _axes(nodes=nodes, rhs=rhs, n=n, basis=basis, ordering=ordering)
    axes |= _axes(precision=precision, reference=reference, seed=[seed])
    axes["trial"] = list(range(1, whole_number(trials, "trials", 0, MAX_ROWS) + 1)) or [0]
    solvers = _listed(solvers)
    columns = chosen_methods(None if methods is None else _listed(methods), solvers)
    if not columns:
        raise ValueError("there is no method to run")
    if whole_number(jobs, "jobs", 1, 256) > 1 and scheduler is not None:
        raise ValueError("give jobs or a scheduler, not both")
    total = math.prod(map(len, axes.values())) * len(columns)
    if total > MAX_ROWS:
        raise ValueError(f"this sweep has {total} rows, and the limit is {MAX_ROWS}; split it up")

    tasks = list(_tasks(axes))
    with ExitStack() as stack:
        rows: list[Row] = []
        if out is not None:
            settings = [axes, [m.name for m in columns], list(map(source_digest, solvers))]
            # The letter keeps a spreadsheet from reading the tag as a number.
            tag = "s" + hashlib.sha256(json.dumps(settings).encode()).hexdigest()[:12]
            planned = (Row.of(c, m.name, 0, 0) for task in tasks for c in task for m in columns)
            file = stack.enter_context(open_sweep(Path(out), tag, planned))
            rows += file.finished
        done, begun = divmod(len(rows), total // len(tasks))
        light = is_light(case.n for task in tasks[done:] for case in task)
        run = partial(run_cases, methods=columns, light=light)
        bar = tqdm(
            total=total,
            initial=len(rows),
            unit="row",
            disable=not progress,
            leave=False,
            mininterval=0.1 if sys.stderr.isatty() else 10,
        )
        stack.enter_context(bar)
        for new in stack.enter_context(closing(in_order(run, tasks[done:], jobs, scheduler))):
            new, begun = new[begun:], 0
            if out is not None:
                file.append(new)
            rows += new
            bar.update(len(new))
    return to_frame(rows)


def _listed(values: Any) -> list[Any]:
    return [values] if isinstance(values, str) or not isinstance(values, Iterable) else list(values)


def _axes(**given: Any) -> dict[str, list[Any]]:
    """Each axis checked, and without repeats."""
    axes = {}
    for name, values in given.items():
        values = _WHEN_LEFT_OUT[name] if values is None else values
        axes[name] = list(dict.fromkeys(map(CHECKS[name], _listed(values))))
        if not axes[name]:
            raise ValueError(f"{name} is empty")
    return axes


def _tasks(axes: dict[str, list[Any]]) -> Iterator[list[Case]]:
    for outer in product(*(axes[name] for name in _TASK_AXES)):
        yield [
            Case(**dict(zip(_TASK_AXES + _CASE_AXES, outer + inner, strict=True)))
            for inner in product(*(axes[name] for name in _CASE_AXES))
        ]
