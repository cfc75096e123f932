"""Turns a user's solvers and downdates into methods."""

from collections.abc import Iterable
from functools import partial
from numbers import Real
from typing import Any

import mpmath
import numpy as np

from ..problems.answers import Answers
from ..problems.cases import Case
from ..problems.inputs import Problem
from ..problems.precision import Array
from ..problems.user_code import Code, Loader, UserFunction
from .methods import DEFAULT_METHODS, METHODS, Method, downdate_inputs, heading, method_named


def chosen_methods(
    loader: Loader,
    names: Iterable[str] | None,
    solvers: Iterable[Code],
    downdates: Iterable[Code],
    also: Iterable[str] = (),
) -> list[Method]:
    """The named methods (by default the paper's, and `also`), then each function of the user's."""
    names = [*DEFAULT_METHODS, *also] if names is None else names
    methods = list(dict.fromkeys(map(method_named, names)))
    # Stored sweeps may have a user's solver called "fft", so that name is taken only if it is run.
    reserved = [*(name for name in METHODS if name != "fft"), heading("bph")]
    for codes, call in ((solvers, _solve), (downdates, _downdate)):
        methods += [
            Method(
                function.name,
                partial(call, function),
                is_downdate=call is _downdate,
                knows_basis=function.takes_basis,
                digest=function.digest,
            )
            for function in loader.load_all(codes, [*reserved, *(m.name for m in methods)])
        ]
    return methods


def _solve(function: UserFunction, case: Case, problem: Problem, _: Answers) -> Array:
    result = function(problem.x.copy(), problem.f.copy(), basis=case.basis)
    return _coefficients(result, case.n + 1, case)


def _downdate(function: UserFunction, case: Case, problem: Problem, answers: Answers) -> Array:
    coef, eta, node = downdate_inputs(case, problem, answers)
    return _coefficients(function(coef.copy(), eta.copy(), node, basis=case.basis), case.n, case)


def _coefficients(result: Any, count: int, case: Case) -> Array:
    result = np.asarray(result)
    if result.shape != (count,):
        raise ValueError(f"returned the shape {result.shape}, not {(count,)}")
    entries = result.tolist()
    if not all(isinstance(entry, Real) for entry in entries):
        raise ValueError("returned entries that are not real numbers")
    return case.working.rounded(map(mpmath.mpmathify, entries))
