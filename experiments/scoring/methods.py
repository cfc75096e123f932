"""The table of methods that the harness compares, and the adapters that run each on a case.

Beside the library's solvers and downdates are three baselines from NumPy: LAPACK's dense solver,
`chebfit`, and a cosine transform by FFT, which is written here.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

import interp
from interp import listings
from interp._for_harness import DIRECT_MAX_DEGREE, GE_MAX_DEGREE

from ..problems.cases import MAX_N, Case
from ..problems.names import pick
from ..problems.precision import Array
from ..running.user_code import UserFunction
from .rows import Row
from .tasks import DOWNDATING, SOLVING, WEIGHING, Task
from .timing import Outcome, clocked, on_one_thread, timed

_TOLERANCE = 16  # the FFT takes nodes within this many ε of Chebyshev's; a trial's are within 8
# What `--explain` traces: a user's function, or the listing that rounds as a built-in method does.
Source: TypeAlias = UserFunction | Callable[..., Array]


class Method(NamedTuple):
    """A solver or a downdate, built in or a user's, as the harness runs it."""

    name: str
    solve: Callable[[Case, Sequence[Array], bool], Outcome]  # (case, task's inputs, is_timed)
    task: Task = SOLVING
    max_n: int = MAX_N
    knows_basis: bool = True  # False for a user's function that has no parameter `basis`
    digest: str | None = None  # a hash of a user's source, or of their file of answers
    source: Source | None = None  # what `--explain` traces

    @property
    def is_own_downdate(self) -> bool:
        """Whether this is a user's downdate, which its name does not tell from a solver."""
        is_own = bool(self.digest)  # a built-in method has no digest
        return is_own and self.task.removes > 0

    def check_size(self, case: Case) -> None:
        """Refuse a case past the method's limit."""
        if case.n > self.max_n:
            raise ValueError(f"it needs O(n²) memory, so its limit is n = {self.max_n}")


def _library(method: str, case: Case, inputs: Sequence[Array], is_timed: bool) -> Outcome:
    """Run one of the library's solvers. The nodes are already in the case's order."""
    x, f = inputs
    solve = partial(
        interp.solve,
        x,
        f,
        basis=case.polynomials,
        method=method,
        ordering="given",
        transposed=case.is_transposed,
    )
    return _outcome(solve, is_timed)


def _downdate(case: Case, inputs: Sequence[Array], is_timed: bool, *, refine: bool) -> Outcome:
    """Run the library's downdate."""
    coef, eta, node = inputs
    downdate = partial(interp.downdate, coef, eta, node, basis=case.polynomials, refine=refine)
    return _outcome(downdate, is_timed)


def _fft(case: Case, inputs: Sequence[Array], is_timed: bool) -> Outcome:
    if case.basis != "chebyshev":
        raise ValueError("the FFT has the Chebyshev basis only")
    x, f = inputs
    return _outcome(partial(cosine_transform, x, f), is_timed)


def cosine_transform(x: Array, f: Array) -> Array:
    """Chebyshev coefficients by a DCT: type I on the extrema of T_n, II on the roots of T_{n+1}."""
    if x.dtype == object:
        raise ValueError("NumPy's FFT takes float32 and float64 only")

    # A DCT takes the values in the order of rising angles, which is that of falling nodes.
    descending = np.argsort(x)[::-1]
    x, f = x[descending], f[descending]

    n = len(x) - 1
    k = np.arange(n + 1)
    extrema = np.cos(np.pi * (k / n))
    roots = np.cos(np.pi * ((k + 0.5) / (n + 1)))
    distance_to_extrema = abs(x - extrema).max()
    distance_to_roots = abs(x - roots).max()
    if min(distance_to_extrema, distance_to_roots) > _TOLERANCE * np.finfo(x.dtype).eps:
        raise ValueError("the FFT needs Chebyshev nodes, as in A1 and A2")

    # Each DCT is the FFT of the values followed by their mirror image.
    if distance_to_extrema < distance_to_roots:
        # The mirrors stand on the first and the last value, so those are not repeated.
        mirrored = np.concatenate((f, f[-2:0:-1]))
        c = np.fft.rfft(mirrored).real / n
        c[-1] /= 2
    else:
        # The mirrors stand half a step outside the values, which shifts the phase of each term.
        mirrored = np.concatenate((f, f[::-1]))
        phases = np.exp(-0.5j * np.pi * k / (n + 1))
        spectrum = np.fft.rfft(mirrored)[: n + 1]
        c = (spectrum * phases).real / (n + 1)
    c[0] /= 2
    return np.asarray(c, x.dtype)


def _lapack(case: Case, inputs: Sequence[Array], is_timed: bool) -> Outcome:
    """Form the matrix and solve by LAPACK. The time includes both."""
    x, f = inputs
    basis = case.polynomials

    def solve() -> Array:
        matrix = interp.vandermonde(x, basis=basis)
        if case.is_transposed:
            matrix = matrix.T
        return np.linalg.solve(matrix, f)

    return _by_numpy(solve, case, is_timed)


def _chebfit(case: Case, inputs: Sequence[Array], is_timed: bool) -> Outcome:
    if case.basis != "chebyshev":
        raise ValueError("chebfit has the Chebyshev basis only")
    x, f = inputs
    fit = partial(np.polynomial.chebyshev.chebfit, x, f, case.n)
    return _by_numpy(fit, case, is_timed)


def _by_numpy(call: Callable[[], Array], case: Case, is_timed: bool) -> Outcome:
    """Run one of NumPy's solvers, on one BLAS thread."""
    if not case.working.is_hardware:
        raise ValueError("NumPy's solvers take float32 and float64 only")

    outcome = on_one_thread(lambda: _outcome(call, is_timed))
    if case.precision == "float32":
        return outcome._replace(note="NumPy solves in float64, so it has an advantage")
    return outcome


def _outcome(call: Callable[[], Array], is_timed: bool) -> Outcome:
    """The coefficients that a call returns, and its time if that is asked for."""
    one_clocked_call = partial(clocked, call)
    c, seconds = timed(one_clocked_call, is_timed)
    return Outcome(c, seconds)


def _library_method(name: str) -> Method:
    """The entry for one of the library's solvers."""
    limits = {"ge": GE_MAX_DEGREE, "direct": DIRECT_MAX_DEGREE}
    return Method(
        name,
        solve=partial(_library, name),
        max_n=limits.get(name, MAX_N),
        source=getattr(listings, name, None),  # only the paper's methods have listings
    )


_BUILT_IN = [
    *(_library_method(name) for name in interp.METHODS),
    Method("del", partial(_downdate, refine=True), task=DOWNDATING, source=listings.downdate),
    Method(
        "del-plain",
        partial(_downdate, refine=False),
        task=DOWNDATING,
        source=partial(listings.downdate, refine=False),
    ),
    Method("lapack", _lapack, max_n=DIRECT_MAX_DEGREE),
    Method("chebfit", _chebfit, max_n=GE_MAX_DEGREE),
    Method("fft", _fft),
]
METHODS = {method.name: method for method in _BUILT_IN}
DEFAULT_METHODS = ("ge", "bph", "incr", "direct", "del")
# The built-in methods that also solve the transposed system. The listings do not.
_WEIGHING_METHODS = {
    name: METHODS[name]._replace(task=WEIGHING, source=None)
    for name in ("ge", "bph", "compensated", "lapack")
}
DEFAULT_WEIGHING_METHODS = ("ge", "bph")
_ALIASES = {"default": "compensated"}  # the method that `interp.solve` takes unless told otherwise


def method_named(name: str, task: Task = SOLVING) -> Method:
    """The method with this name or heading, in any letter case; for `WEIGHING`, its transpose."""
    spelling = str(name).replace("/", "")  # so that the heading BP/H names bph
    name = pick(spelling, [*METHODS, *_ALIASES], "method")
    name = _ALIASES.get(name, name)
    if task is not WEIGHING:
        return METHODS[name]

    if name not in _WEIGHING_METHODS:
        choices = ", ".join(_WEIGHING_METHODS)
        raise ValueError(f"{heading(name)} cannot solve the transposed system; take {choices}")
    return _WEIGHING_METHODS[name]


def task_of(row: Row) -> Task:
    """The task that a row's method was given."""
    if row.is_own_downdate:
        return DOWNDATING
    if row.case.is_transposed:
        return WEIGHING
    if row.method in METHODS:
        return METHODS[row.method].task
    return SOLVING


def heading(name: str) -> str:
    """A built-in method's name as the paper would print it. A user's name is left as it is."""
    if name == "bph":
        return "BP/H"
    if name in METHODS:
        return name.upper()
    return name
