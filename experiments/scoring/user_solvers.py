"""Turns a user's `function(x, f) -> coefficients` into a method."""

import hashlib
import importlib
import inspect
import sys
import types
from collections.abc import Callable, Iterable
from contextlib import redirect_stdout
from functools import cache, partial
from numbers import Real
from pathlib import Path
from typing import Any, TypeAlias

import mpmath
import numpy as np

from ..problems.cases import Case
from ..problems.inputs import Problem
from ..problems.precision import Array
from ..problems.references import Reference
from .methods import DEFAULT_METHODS, METHODS, Method, heading, method_named

# A function, or its address: path/to/file.py:function or module:function.
Solver: TypeAlias = str | Callable[[Array, Array], Any]


def chosen_methods(
    names: Iterable[str] | None, solvers: Iterable[Solver], also: Iterable[str] = ()
) -> list[Method]:
    """The named methods (by default the paper's, and `also`), then each solver under a new name."""
    names = [*DEFAULT_METHODS, *also] if names is None else names
    methods = list(dict.fromkeys(map(method_named, names)))
    taken = {*METHODS, *(heading(name).lower() for name in METHODS)}
    for solver in map(_absolute, solvers):
        function = _function(solver)
        stem = solver.rpartition(":")[2] if isinstance(solver, str) else _name_of(function)
        name, copy = stem, 1
        while name.lower() in taken:
            copy += 1
            name = f"{stem}-{copy}"
        taken.add(name.lower())
        methods.append(Method(name, partial(_call, solver)))
    return methods


def source_digest(solver: Solver) -> str:
    """Changes when the solver's file is edited, so that a sweep does not mix two versions."""
    function = _function(_absolute(solver))
    try:
        source = inspect.getmodule(function) if isinstance(solver, str) else function
        text = inspect.getsource(source or function)
    except (OSError, TypeError):  # compiled, or typed at a prompt
        text = _name_of(function)
    return hashlib.sha256(text.encode()).hexdigest()


def _name_of(function: Any) -> str:
    return " ".join(str(getattr(function, "__name__", "solver")).split())


def _absolute(solver: Solver) -> Solver:
    """The address in a form that holds in another working directory."""
    if not isinstance(solver, str):
        return solver
    place, _, name = solver.rpartition(":")
    if not (place and name):
        raise ValueError(f"write the solver {solver!r} as file.py:function or module:function")
    return f"{Path(place).resolve()}:{name}" if place.endswith(".py") else solver


def _function(solver: Solver) -> Callable[[Array, Array], Any]:
    if callable(solver):
        return solver
    if not isinstance(solver, str):
        raise TypeError(f"a solver is a function or its address, not {type(solver).__name__}")
    place, _, name = solver.rpartition(":")
    try:
        with redirect_stdout(sys.stderr):
            module = _import(place, Path(place).read_bytes() if place.endswith(".py") else b"")
    except (Exception, SystemExit) as error:
        raise ValueError(f"cannot load {place}: {type(error).__name__}: {error}") from None
    function: Callable[[Array, Array], Any] | None = getattr(module, name, None)
    if not callable(function):
        raise ValueError(f"{place} has no function {name!r}")
    return function


@cache
def _import(place: str, source: bytes) -> Any:
    """The module, loaded once for each version of its file. Its neighbours can be imported."""
    folder = str(Path(place).parent if place.endswith(".py") else Path.cwd())
    if folder not in sys.path:
        sys.path.append(folder)
    if not place.endswith(".py"):
        return importlib.import_module(place)
    module = types.ModuleType("interp_solver_" + hashlib.sha256(place.encode()).hexdigest()[:12])
    module.__file__ = place
    sys.modules[module.__name__] = module
    exec(compile(source, place, "exec"), vars(module))
    return module


def _call(solver: Solver, case: Case, problem: Problem, _: Reference) -> Array:
    function = _function(solver)
    try:
        with redirect_stdout(sys.stderr), mpmath.workprec(case.working.bits):
            result = np.asarray(function(problem.x.copy(), problem.f.copy()))
    except (Exception, SystemExit) as error:
        raise ValueError(f"raised {type(error).__name__}: {error}") from None
    if result.shape != problem.x.shape:
        raise ValueError(f"returned the shape {result.shape}, not {problem.x.shape}")
    entries = result.tolist()
    if not all(isinstance(entry, Real) for entry in entries):
        raise ValueError("returned entries that are not real numbers")
    return case.working.rounded(map(mpmath.mpmathify, entries))
