"""Turns a user's functions into methods and measures, beside those that are chosen by name.

The `_called_to_*` functions run where the user's code does, which may be a child process.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import partial
from numbers import Real
from typing import NamedTuple, TypeAlias

import mpmath
import numpy as np

from ..problems.cases import DEFAULTS, Case
from ..problems.names import pick
from ..problems.precision import FLOAT64_BITS, Array
from ..running.containing import contained
from ..running.guard import guarded
from ..running.user_code import Code, Loader, UserFunction, free_name, is_code
from .measures import ALWAYS, MEASURES, Measure
from .methods import METHODS, Method, heading, method_named
from .rows import NO_MEASURES
from .target import Target
from .tasks import DOWNDATING, WEIGHING, Task
from .timing import Outcome, on_one_thread, timed


class Named(NamedTuple):
    """A user's function with the name that they gave it, in a list where others may have none."""

    name: str
    code: Code


Functions: TypeAlias = Sequence[Code | Named] | Mapping[str, Code]  # a mapping gives each a name
NONE = "none"  # `--method none` runs no built-in method
_FLOAT64_BYTES = 8


def chosen_methods(
    loader: Loader, solving: Task, names: Iterable[str], solvers: Functions, downdates: Functions
) -> list[Method]:
    """The named methods, and then each function of the user's. The solvers' task is `solving`."""
    if solving is WEIGHING and downdates:
        raise ValueError("the transposed system has no downdate")

    built_in = [method_named(name, solving) for name in names if str(name).lower() != NONE]
    methods = list(dict.fromkeys(built_in))  # a method that is named twice runs once
    requests = [(name, code, solving) for name, code in _with_names(solvers)]
    requests += [(name, code, DOWNDATING) for name, code in _with_names(downdates)]
    given_names = [name for name, _, _ in requests if isinstance(name, str)]
    for name, code, task in requests:
        in_use = taken(methods)
        if name is None:
            # A function without a name must not take one that a later function was given.
            in_use += given_names
        methods.append(_own_method(loader, code, name, task, in_use))
    return methods


def _with_names(functions: Functions) -> list[tuple[str | None, Code]]:
    """Each function with the name that the user gave it, or with None."""
    if isinstance(functions, Mapping):
        return list(functions.items())
    return [entry if isinstance(entry, Named) else (None, entry) for entry in functions]


def _own_method(
    loader: Loader, code: Code, name: str | None, task: Task, in_use: list[str]
) -> Method:
    """A user's function as a method. If it is given no `name`, the loader finds a free one."""
    function = loader.load(code, in_use, "solver")
    if name is not None:
        function = replace(function, name=_checked_name(name, in_use))
    return Method(
        name=function.name,
        solve=partial(_solve, function, task.removes),
        task=task,
        knows_basis="basis" in function.keywords,
        digest=function.digest,
        source=function,
    )


def _checked_name(name: object, in_use: Iterable[str]) -> str:
    """The name that a user gave a method, if it can head a column and is still free."""
    if not isinstance(name, str) or not _is_trimmed_line(name):
        raise ValueError(f"a method's name is a line of text with no outer spaces, not {name!r}")
    if free_name(name, in_use) != name:
        raise ValueError(f"the name {name!r} is that of another method")
    return name


def _is_trimmed_line(text: str) -> bool:
    return text != "" and text.isprintable() and text == text.strip()


def chosen_measures(loader: Loader, wanted: Iterable[Code]) -> list[Measure]:
    """The measures wanted beyond ERR and RES: built in, or a user's `function(c, exact, x, f)`."""
    by_name: dict[str, Measure] = {}
    for request in dict.fromkeys(wanted):
        if is_code(request):
            # A measure's name heads its column, so it must differ from every other column's.
            in_use = [*NO_MEASURES, *MEASURES, *by_name]
            function = loader.load(request, in_use, "measure")
            measure = Measure(
                function.name, of_result=partial(_measure, function), digest=function.digest
            )
        else:
            measure = MEASURES[pick(str(request), MEASURES, "measure")]
        by_name[measure.name] = measure
    return [measure for measure in by_name.values() if measure.name not in ALWAYS]


def taken(methods: Iterable[Method]) -> list[str]:
    """The names that a user's next method cannot have."""
    # Stored sweeps may have a user's solver called "fft", so that name is taken only if it is run.
    reserved = [name for name in METHODS if name != "fft"]
    running = [method.name for method in methods]
    return [*reserved, heading("bph"), *running]


def for_child_process(case: Case) -> Case:
    """The case cut down to n, basis and precision, so that little is sent to a child process."""
    return Case(
        nodes="",
        rhs="",
        n=case.n,
        basis=case.basis,
        precision=case.precision,
        own_basis=case.own_basis,
    )


def _solve(
    function: UserFunction, removes: int, case: Case, inputs: Sequence[Array], is_timed: bool
) -> Outcome:
    """Run a user's solver, or their downdate, which `removes` a node."""
    count = case.n + 1 - removes
    return guarded(_called_to_solve, function, inputs, for_child_process(case), count, is_timed)


def _called_to_solve(
    function: UserFunction, inputs: Sequence[Array], case: Case, count: int, is_timed: bool
) -> Outcome:
    """Call the function, and round its `count` coefficients to the working precision."""

    def call() -> tuple[object, float]:
        # Each call gets copies, since the function may overwrite its arguments.
        copies = [copy(array) for array in inputs]
        return function.clocked(*copies, basis=case.polynomials)

    returned, seconds = on_one_thread(lambda: timed(call, is_timed))
    result = _real_vector(returned, count)
    entries = [mpmath.mpmathify(entry) for entry in result.tolist()]
    c = case.working.rounded(entries)

    notes = []
    if "basis" not in function.keywords and case.basis != DEFAULTS["basis"]:
        notes.append("the basis was not passed to it, as it has no parameter called basis")

    if case.working.bits < FLOAT64_BITS:
        has_wide_type = result.dtype.kind == "f" and result.dtype.itemsize >= _FLOAT64_BYTES
        was_rounded = c.tolist() != entries
        if has_wide_type or was_rounded:
            kind = "float64" if result.dtype == float else "longer numbers"
            notes.append(
                f"it returned {kind}, so it may have worked above the precision {case.precision}"
            )
    return Outcome(c, seconds, note="; ".join(notes))


def _real_vector(returned: object, count: int) -> Array:
    """What a user's function returned, as an array. It must hold `count` real numbers."""
    with contained("returned no array:"):
        result = np.asarray(returned)
    if result.shape != (count,):
        raise ValueError(f"returned the shape {result.shape}, not {(count,)}")
    if not all(isinstance(entry, Real) for entry in result.tolist()):
        raise ValueError("returned entries that are not real numbers")
    return result


def _measure(function: UserFunction, target: Target, c: Array) -> float:
    """The value of a user's measure for the coefficients `c`."""
    arrays = (c, target.exact, target.x, target.f)
    return guarded(_called_to_measure, function, arrays, for_child_process(target.case))


def _called_to_measure(function: UserFunction, arrays: Sequence[Array], case: Case) -> float:
    """Call the function, and check that it returns a finite real number."""

    def call() -> object:
        # The function gets copies, since it may overwrite its arguments.
        copies = [copy(array) for array in arrays]
        return function(*copies, basis=case.polynomials)

    result = on_one_thread(call)
    if isinstance(result, np.ndarray | np.bool_) and result.ndim == 0:
        result = result.item()
    if not isinstance(result, Real):
        raise ValueError(f"returned {type(result).__name__}, not a real number")

    value = float(mpmath.mpmathify(result))
    if not math.isfinite(value):
        raise ValueError(f"returned {value}, which is not finite")
    return value
