"""Takes each column of a fit by the cheapest route that can vouch for it.

Many columns share one accurate pseudo-inverse. Those for which its error bound is too large, and
all of a fit with few columns, go up the ladder of precisions. If that runs out of time, the result
is replaced by one from a QR factorisation, wherever that has the smaller residual.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from ..._algorithms.arrays import Array
from ..._algorithms.recurrence import basis_columns
from ..._bases.recurrence import evaluate
from ..._numbers.arithmetic import DOUBLE, MULTI, Arithmetic, in_range
from ..._numbers.inputs import EXACT
from ..._numbers.values import Layout, Values
from .. import diagnostics
from ..interpolation.inspection import inspect
from ..interpolation.many_columns import INVERSE_UP_TO, LARGEST, LEAST_COLUMNS, SMALLEST, Inverse
from ..interpolation.methods import default
from ..ladder.climbing import Answer, Job, apart
from ..nodes import Form, Nodes, pivot
from . import coefficients as least_squares
from .projection import LeastSquares

Route = Callable[[Array], Array]  # from rows of exact values to rows of coefficients

_ROWS_AT_A_TIME = 4096  # of the matrix that the QR factorisation takes, which is never held whole


def fitted(problem: LeastSquares, form: Form, arithmetic: Arithmetic, bits: float) -> Array:
    """Rows of `problem.rank` coefficients, after any warning. The values were rounded to `bits`."""
    f, width, count, inverse = problem.f, problem.width, len(problem.x), None
    are_floats = arithmetic is not MULTI and not f.dtype.hasobject
    # The pseudo-inverse costs as much as a fit with one column for each point.
    if are_floats and count <= INVERSE_UP_TO and len(f) >= max(LEAST_COLUMNS, count / 2):
        inverse = least_squares.pseudo_inverse(problem, form, arithmetic, bits)
    # A fit that passes through every distinct node's mean is found by interpolation, which needs
    # double-double where Forsythe's recurrence may need hundreds of digits. With many repeats,
    # though, the exact means would take longer.
    by_means = problem.interpolates and count <= problem.rank**2 and not inverse
    general = _interpolated if by_means else _projected
    route: Route = partial(
        apart, lambda rows: general(problem.with_values(rows), form, arithmetic, bits)
    )
    if inverse:
        route = partial(_screened, inverse, route, width)
    if are_floats:
        route = partial(_rescaled, route, width, arithmetic)
    # Only the columns that fail the screen are worth a search for extreme sizes.
    return _screened(inverse, route, width, f) if inverse else route(f)


def _screened(inverse: Inverse, route: Route, width: int, f: Array) -> Array:
    """The pseudo-inverse's coefficients where it vouches for them, and the route's elsewhere."""
    c, is_sound = inverse.apply(f.T)
    if not is_sound.all():
        doubtful = ~is_sound.reshape(-1, width).all(axis=1).repeat(width)
        c.T[doubtful] = route(f[doubtful])
    return c.T


@np.errstate(over="ignore", under="ignore")
def _rescaled(route: Route, width: int, arithmetic: Arithmetic, f: Array) -> Array:
    """The route's coefficients, found with any tiny or huge column scaled by a power of two."""
    sizes = np.maximum(f.max(axis=1), -f.min(axis=1)).reshape(-1, width).max(axis=1)
    shifts = np.where((sizes > SMALLEST) & (sizes < LARGEST / f.shape[1]), 0, np.frexp(sizes)[1])
    if not shifts.any():
        return route(f)
    shifts = shifts.repeat(width)[:, None]
    is_exact = (np.ldexp(np.ldexp(f, -shifts), shifts) == f).reshape(len(sizes), -1).all(axis=1)
    shifts[~is_exact.repeat(width)] = 0  # as an entry of that column would underflow
    scaled = route(np.ldexp(f, -shifts)).astype(float)
    c = arithmetic.cast(np.ldexp(scaled, shifts))
    before, after = (abs(v).reshape(len(sizes), -1).max(axis=1) for v in (scaled, c))
    if ((before != after) & (after < arithmetic.least_size(c.shape[1]))).any():
        diagnostics.warn_of_underflow("coefficients")
    return c


def _projected(problem: LeastSquares, form: Form, arithmetic: Arithmetic, bits: float) -> Array:
    job = problem.job(arithmetic, problem.rank)._replace(has_fallback=True)
    answer = _usable(
        least_squares.coefficients(problem, form, job, splits=True), problem, form, job
    )
    least_squares.inspect(problem, form, arithmetic, answer, bits)
    return answer.rows


def _interpolated(problem: LeastSquares, form: Form, arithmetic: Arithmetic, bits: float) -> Array:
    x, f = problem.means()
    scatters = len(x) < len(problem.x) and any(len(set(r)) > len(x) for r in problem.f.tolist())
    nodes, layout = Nodes.of(x, arithmetic, form), Layout((), problem.width == 2)
    means = Values(arithmetic.cast(f), f, layout, EXACT if scatters else bits)
    job = Job.of(arithmetic, f.shape)._replace(has_fallback=True)
    solution = default(nodes, pivot, means, job, splits=True)
    assert solution.answer
    answer = _usable(solution.answer, problem, form, job)
    inspect(nodes, means, solution._replace(c=answer.rows, answer=answer))
    return answer.rows


@np.errstate(all="ignore")
def _usable(answer: Answer, problem: LeastSquares, form: Form, job: Job) -> Answer:
    """The answer, with QR's coefficients in each row that is inaccurate and has more residual."""
    if not answer.is_accurate:
        t, w, f = problem.in_floats(form)
        eps = max(DOUBLE.eps, float(job.arithmetic.eps))
        both = answer.rows, job.arithmetic.cast(_by_qr(t, w / w.max(), f, problem.rank, form, eps))
        errors = ((evaluate(t, DOUBLE.cast(c), form.basis) - f) * (w / w.max()) for c in both)
        ours, theirs = (np.hypot.reduce(each, axis=1) for each in errors)
        if (is_worse := ~(ours <= theirs * (1 + 2**-20)) & (theirs < math.inf)).any():
            rows, attempt = np.where(is_worse[:, None], *both[::-1]), answer.attempt
            answer = answer._replace(rows=rows, attempt=attempt._replace(error=math.inf))
    in_range(answer.rows, "the coefficients are out of range")
    return answer


def _by_qr(t: Array, w: Array, f: Array, count: int, form: Form, eps: float) -> Array:
    """Coefficients whose residual stays small when they are rounded to a roundoff of `eps`."""
    r, b, recurrence = (
        np.empty((0, count)),
        np.empty((0, len(f))),
        form.basis.rows(count - 1, DOUBLE),
    )
    for start in range(0, len(t), _ROWS_AT_A_TIME):
        some = slice(start, start + _ROWS_AT_A_TIME)
        q, r = np.linalg.qr(np.vstack((r, (basis_columns(t[some], count, recurrence) * w[some]).T)))
        b = q.T @ np.vstack((b, (f[:, some] * w[some]).T))
    norms = np.hypot.reduce(r, axis=0)
    if not (np.isfinite(r / norms).all() and np.isfinite(b).all()):
        return np.full((len(f), count), math.nan)
    return np.asarray(np.linalg.lstsq(r / norms, b, len(t) * eps)[0].T / norms)
