"""The table of methods that the harness compares."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple

import mpmath
import numpy as np

import interp

from ..problems.cases import Case
from ..problems.inputs import Problem
from ..problems.names import pick
from ..problems.precision import Array
from ..problems.references import Reference


class Method(NamedTuple):
    """A column of the comparison. A downdate is judged on the nodes that remain."""

    name: str
    solve: Callable[[Case, Problem, Reference], Array]
    is_downdate: bool = False


def _library(method: str, case: Case, problem: Problem, _: Reference) -> Array:
    return interp.solve(problem.x, problem.f, basis=case.basis, method=method, ordering="given")


def _downdate(refine: bool, case: Case, problem: Problem, reference: Reference) -> Array:
    # η* shrinks like 2^−n. A power of two keeps it in range and changes no digit of the result.
    shift = -mpmath.frexp(max(map(abs, reference.eta)))[1]
    eta = case.working.rounded(mpmath.ldexp(entry, shift) for entry in reference.eta)
    node = problem.x[problem.place_of(case.removed)]
    coef = case.working.rounded(reference.coef)
    return interp.downdate(coef, eta, node, basis=case.basis, refine=refine)


def _lapack(case: Case, problem: Problem, _: Reference) -> Array:
    with _one_blas_thread(problem):
        return np.linalg.solve(interp.vandermonde(problem.x, basis=case.basis), problem.f)


def _chebfit(case: Case, problem: Problem, _: Reference) -> Array:
    if case.basis != "chebyshev":
        raise ValueError("chebfit has the Chebyshev basis only")
    with _one_blas_thread(problem):
        return np.asarray(np.polynomial.chebyshev.chebfit(problem.x, problem.f, case.n))


def _one_blas_thread(problem: Problem) -> Any:
    """NumPy's last bits depend on the thread count, which differs from worker to worker."""
    if problem.x.dtype == object:
        raise ValueError("NumPy's solvers take float32 and float64 only")
    return _thread_pools().limit(limits=1, user_api="blas")


@cache
def _thread_pools() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


METHODS = {
    method.name: method
    for method in (
        *(Method(name, partial(_library, name)) for name in interp.METHODS),
        Method("del", partial(_downdate, True), is_downdate=True),
        Method("del-plain", partial(_downdate, False), is_downdate=True),
        Method("lapack", _lapack),
        Method("chebfit", _chebfit),
    )
}
DEFAULT_METHODS = ("ge", "bph", "incr", "direct", "del")


def method_named(name: str) -> Method:
    """The method with this name or heading, in any letter case."""
    return METHODS[pick(str(name).replace("/", ""), METHODS, "method")]


def heading(name: str) -> str:
    """A method's name as the paper would print it. A user's stays as it is."""
    return "BP/H" if name == "bph" else name.upper() if name in METHODS else name
