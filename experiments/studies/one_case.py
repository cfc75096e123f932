"""One case in depth: its rows, its condition number, its vectors and its profiles by line."""

import math
import warnings
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any

import mpmath
import numpy as np

import interp
from interp._for_harness import RealVector, read_real

from ..exact.condition import condition_number
from ..output.case import CaseReport
from ..output.profiles import profile_warnings
from ..problems.cases import Case
from ..problems.precision import Array
from ..running.interrupts import listening
from ..running.progress import Stage
from ..running.user_code import Code, Loader, is_code
from ..running.workers import Place
from ..scoring.experiment import Experiment
from ..scoring.measures import Measure, inherited
from ..scoring.methods import Method, heading, method_named
from ..scoring.own import chosen_measures, chosen_methods
from ..scoring.profiles import Share, profile
from ..scoring.rows import Published, as_frame
from ..scoring.tasks import Task, solving
from .grid import Grid

if TYPE_CHECKING:
    from pandas import DataFrame


def case_reports(
    published: Published,
    *,
    methods: Iterable[str] | None,
    solvers: Sequence[Code],
    downdates: Sequence[Code],
    metrics: Iterable[Code],
    timeout: float,
    coefficients: bool,
    explain: bool,
    **problems: Any,
) -> list[CaseReport]:
    """Run a case for each column of data and each node to remove. `problems` go to `Grid`."""
    with Place(timeout=timeout).entered():
        loader = Loader()
        grid = Grid(loader, **problems)
        chosen = chosen_methods(loader, grid.task, grid.methods(methods), solvers, downdates)
        if not chosen:
            raise ValueError("there is no method to run")
        measures = chosen_measures(loader, metrics)

        # The cases share their nodes, so they are all in the first batch.
        cases = next(grid.batches())
        return [
            _report(
                case, chosen, measures, published, with_vectors=coefficients, with_profiles=explain
            )
            for case in cases
        ]


def _report(
    case: Case,
    methods: Sequence[Method],
    measures: Sequence[Measure],
    published: Published,
    *,
    with_vectors: bool,
    with_profiles: bool,
) -> CaseReport:
    """Run the methods on one case, and gather all that is printed about it."""
    experiment = Experiment(case)
    try:
        _ = experiment.problem
    except ValueError as error:
        raise ValueError(f"{case} cannot be posed at precision {case.precision}: {error}") from None

    condition = condition_number(case)
    with Stage(case):
        rows = [experiment.row(method, measures) for method in methods]

    inherited_error = math.nan
    with suppress(ValueError), Stage("rounded inputs"):
        inherited_error = inherited(case)

    vectors = {}
    if with_vectors:
        vectors = _vectors(experiment, methods)
    profiles = {}
    if with_profiles:
        profiles = {method.name: profile(experiment, method) for method in methods}
    return CaseReport(case, rows, condition, inherited_error, vectors, published, profiles)


def explain(
    solver: Code, x: RealVector, f: RealVector, basis: str | interp.Basis = "chebyshev"
) -> "DataFrame":
    """Find which source line of a solver loses the digits.

    Parameters
    ----------
    solver : callable or str
        `function(x, f)` written in Python, its address "file.py:function", or the name of one of
        the paper's methods. "del" removes the largest node.
    x, f : array_like, shape (n + 1,)
        The nodes and values. The solver gets them in this order (see `interp.order`), and in
        their own arithmetic: float32, float64, or mpmath's at its current precision.
    basis : str or Basis
        The basis of the coefficients. A solver with a parameter `basis` gets it.

    Returns
    -------
    DataFrame
        A row for each `line` that does arithmetic, with its `source` and its count of
        `operations`. `alone` is ERR with only that line's rounding errors, and `without` is ERR
        with all the others, both against the exact answer for x and f. Those two describe one run.
        `typical` is the root mean square of `alone` over eight trials (fewer for a long run), with
        the nodes moved by a few u, and `share` is its square as a part of the sum of those squares.
        The last row has no line number: it is for constants, and whatever else was not traced.
        If its `typical` is huge, the solver is wrong even in exact arithmetic.

    Raises
    ------
    ValueError, TypeError
        For bad input, or if the solver breaks down or cannot be traced. The message names the line.

    Warns
    -----
    UserWarning
        If the solver's ERR on traced numbers is not that on plain ones, if it keeps results between
        calls or its result varies, if it seems meant for another basis, or if fewer than eight
        trials were finished.

    Examples
    --------
    >>> x = np.arange(31) / 30
    >>> x = x[interp.order(x)]
    >>> lines = explain("bph", x, 1 / (1 + 25 * x**2))
    >>> lines.source[lines.share.idxmax()]
    'a[k:] = (a[k:] - a[k - 1 : -1]) / (x[k:] - x[:-k])  # divided differences'
    """
    loader = Loader()
    grid = _grid_of_points(loader, x, f, basis)
    interp.order(x, ordering="given")  # called only because it refuses repeated nodes

    if isinstance(solver, str) and not is_code(solver):
        method = method_named(solver)
    else:
        (method,) = chosen_methods(loader, grid.task, names=[], solvers=[solver], downdates=[])

    cases = next(grid.batches())
    with listening():  # or Ctrl-C would pass for an error of the solver
        by_line = profile(Experiment(cases[0]), method)
    if by_line.failure:
        raise ValueError(f"{heading(method.name)} has no profile: {by_line.failure}")
    for warning in profile_warnings(by_line):
        warnings.warn(warning, stacklevel=2)

    frame = as_frame([Share._fields, *by_line.shares])
    # The last row has no line number, and pandas' Int64 is an integer that may be missing.
    return frame.astype({"line": "Int64"})


def _grid_of_points(
    loader: Loader, x: RealVector, f: RealVector, basis: str | interp.Basis
) -> Grid:
    """A grid whose case gives a solver these points, in their order and their own arithmetic."""
    nodes = read_real(x, "x")
    values = read_real(f, "f")
    arithmetic = nodes.arithmetic.joined(values.arithmetic)
    is_mpmath = arithmetic.dtype.hasobject
    precision = arithmetic.bits if is_mpmath else arithmetic.dtype.name

    # A case sorts its nodes. Their ranks are the permutation that puts them back as they came.
    ascending_order = np.argsort(nodes.exact(arithmetic.wide))
    ranks = np.argsort(ascending_order)
    return Grid(
        loader,
        data=(x, f),
        domain=None,
        basis=[basis],
        ordering=lambda _: ranks,
        precision=precision,
        reference="rounded",
        trials=0,
        transposed=False,
        nodes=None,
        rhs=None,
        n=None,
        seed=None,
        removed=None,
    )


def _vectors(experiment: Experiment, methods: Sequence[Method]) -> dict[str, list[float | str]]:
    """The columns of `--coefficients`: the inputs, the exact answers, and each method's answer."""
    case = experiment.case
    problem = experiment.problem
    name_of_f = "moment" if case.is_transposed else "value"
    columns = {"node": _printable(problem.x, case), name_of_f: _printable(problem.f, case)}

    tasks = [solving(case), *(method.task for method in methods)]
    for task in dict.fromkeys(tasks):
        exact = partial(task.exact, problem, experiment.solutions)
        columns[task.exact_name] = _answer_column(exact, case, task)

    for method in methods:
        name = method.name
        if name in columns:
            # A user's solver may be called "node" or "reference".
            name = f"{name} (solver)"
        coefficients = partial(experiment.coefficients, method)
        columns[name] = _answer_column(coefficients, case, method.task)
    return columns


def _answer_column(compute: Callable[[], Array], case: Case, task: Task) -> list[float | str]:
    """An answer to a task as a column, which is all NaN if computing it fails."""
    try:
        return _printable(compute(), case)
    except ValueError:
        return [math.nan] * (case.n + 1 - task.removes)


def _printable(numbers: Array, case: Case) -> list[float | str]:
    """Floats as they are, and mpmath's numbers as text with all their digits."""
    digits = mpmath.libmp.repr_dps(case.working.bits)
    column: list[float | str] = []
    for number in numbers.tolist():
        if isinstance(number, float):
            column.append(number)
        else:
            column.append(mpmath.nstr(number, digits))
    return column
