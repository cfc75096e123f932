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
    knows_basis: bool = True
    digest: str | None = None  # a hash of a user's source, or of their file of answers
    source: Source | None = None  # what `--explain` traces

    @property
    def is_own_downdate(self) -> bool:
        """Whether this is a user's downdate, which its name does not tell from a solver."""
        return bool(self.task.removes and self.digest)

    def check_size(self, case: Case) -> None:
        """Refuse a case past the method's limit."""
        if case.n > self.max_n:
            raise ValueError(f"it needs O(n²) memory, so its limit is n = {self.max_n}")


def _library(method: str, case: Case, inputs: Sequence[Array], is_timed: bool) -> Outcome:
    solve = partial(interp.solve, basis=case.polynomials, method=method, ordering="given")
    return _outcome(partial(solve, *inputs, transposed=case.is_transposed), is_timed)


def _downdate(refine: bool, case: Case, inputs: Sequence[Array], is_timed: bool) -> Outcome:
    downdate = partial(interp.downdate, basis=case.polynomials, refine=refine)
    return _outcome(partial(downdate, *inputs), is_timed)


def _fft(case: Case, inputs: Sequence[Array], is_timed: bool) -> Outcome:
    if case.basis != "chebyshev":
        raise ValueError("the FFT has the Chebyshev basis only")
    return _outcome(partial(cosine_transform, *inputs), is_timed)


def cosine_transform(x: Array, f: Array) -> Array:
    """Chebyshev coefficients by a DCT: type I on the extrema of T_n, II on the roots of T_{n+1}."""
    if x.dtype == object:
        raise ValueError("NumPy's FFT takes float32 and float64 only")
    n, descending = len(x) - 1, np.argsort(x)[::-1]
    x, f, k = x[descending], f[descending], np.arange(n + 1)
    from_extrema, from_roots = (
        abs(x - np.cos(np.pi * angles)).max() for angles in (k / n, (k + 0.5) / (n + 1))
    )
    if min(from_extrema, from_roots) > _TOLERANCE * np.finfo(x.dtype).eps:
        raise ValueError("the FFT needs Chebyshev nodes, as in A1 and A2")
    if from_extrema < from_roots:
        c = np.fft.rfft(np.concatenate((f, f[-2:0:-1]))).real / n
        c[-1] /= 2
    else:
        turns = np.exp(-0.5j * np.pi * k / (n + 1))
        c = (np.fft.rfft(np.concatenate((f, f[::-1])))[: n + 1] * turns).real / (n + 1)
    c[0] /= 2
    return np.asarray(c, x.dtype)


def _lapack(case: Case, inputs: Sequence[Array], is_timed: bool) -> Outcome:
    (x, f), basis = inputs, case.polynomials

    def solve() -> Array:
        matrix = interp.vandermonde(x, basis=basis)
        return np.linalg.solve(matrix.T if case.is_transposed else matrix, f)

    return _by_numpy(solve, case, is_timed)


def _chebfit(case: Case, inputs: Sequence[Array], is_timed: bool) -> Outcome:
    if case.basis != "chebyshev":
        raise ValueError("chebfit has the Chebyshev basis only")
    x, f = inputs
    return _by_numpy(partial(np.polynomial.chebyshev.chebfit, x, f, case.n), case, is_timed)


def _by_numpy(call: Callable[[], Array], case: Case, is_timed: bool) -> Outcome:
    if not case.working.is_hardware:
        raise ValueError("NumPy's solvers take float32 and float64 only")
    note = "NumPy solves in float64, so it has an advantage" if case.precision == "float32" else ""
    return on_one_thread(partial(_outcome, call, is_timed))._replace(note=note)


def _outcome(call: Callable[[], Array], is_timed: bool) -> Outcome:
    return Outcome(*timed(partial(clocked, call), is_timed))


_LIMITS = {"ge": GE_MAX_DEGREE, "direct": DIRECT_MAX_DEGREE}
_PLAIN_DOWNDATE = partial(listings.downdate, refine=False)
METHODS = {
    method.name: method
    for method in (
        *(
            Method(
                name,
                partial(_library, name),
                max_n=_LIMITS.get(name, MAX_N),
                source=getattr(listings, name, None),
            )
            for name in interp.METHODS
        ),
        Method("del", partial(_downdate, True), DOWNDATING, source=listings.downdate),
        Method("del-plain", partial(_downdate, False), DOWNDATING, source=_PLAIN_DOWNDATE),
        Method("lapack", _lapack, max_n=DIRECT_MAX_DEGREE),
        Method("chebfit", _chebfit, max_n=GE_MAX_DEGREE),
        Method("fft", _fft),
    )
}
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
    name = pick(str(name).replace("/", ""), [*METHODS, *_ALIASES], "method")
    name, methods = _ALIASES.get(name, name), _WEIGHING_METHODS if task is WEIGHING else METHODS
    if name not in methods:
        choices = ", ".join(methods)
        raise ValueError(f"{heading(name)} cannot solve the transposed system; take {choices}")
    return methods[name]


def task_of(row: Row) -> Task:
    """The task that a row's method was given."""
    if row.is_own_downdate:
        return DOWNDATING
    if row.case.is_transposed:
        return WEIGHING
    return METHODS[row.method].task if row.method in METHODS else SOLVING


def heading(name: str) -> str:
    """A built-in method's name as the paper would print it. A user's name is left as it is."""
    return "BP/H" if name == "bph" else name.upper() if name in METHODS else name
