"""The quick routes for many columns of floats, which solve and screen them in one pass.

`by_direct` and `Inverse.apply` return the coefficients, and a mask of the columns that are sure
to need no warning. The others take the general route, with more precision and all diagnostics.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from ..._algorithms import columns
from ..._algorithms.arrays import Array
from ..._algorithms.estimates import term_sizes
from ..._algorithms.recurrence import basis_columns, node_polynomial
from ..._algorithms.threads import share
from ..._algorithms.words import Tracked
from ..._numbers.arithmetic import MULTI, Arithmetic
from ..._numbers.inputs import Given
from ..._numbers.precision import coarsest
from ..._numbers.rungs import TWO_WORDS
from .. import diagnostics
from ..nodes import Nodes, pivot_in_double
from .inspection import Spread

LEAST_COLUMNS = 32  # fewer take the general route
# A safety factor on the inverse's drift, which is a sample of its error and not a bound.
_MARGIN = 64
SMALLEST, LARGEST = 1e-25, 1e25  # limits on ‖f‖₁, well inside even float32's range
INVERSE_UP_TO = 2500  # nodes; past that, the bound on the products' error is too large


def are_many(nodes: Nodes, f: Given) -> bool:
    """Whether there are enough columns, and the values and the result are floats."""
    array, count = f.array, len(nodes.x)
    is_enough = array.size >= LEAST_COLUMNS * count and 1 < count == len(array)
    return is_enough and nodes.arithmetic is not MULTI and not array.dtype.hasobject


def solve(
    nodes: Nodes,
    spread: Spread,
    f: Given,
    quick: Callable[[Array], tuple[Array, Array]],
    general: Callable[[Given], Array],
    second_try: Callable[[Given], Array],
) -> Array:
    """The coefficients for all columns, by the quick route as far as it can vouch for them."""
    if not spread.is_harmless(min(coarsest(f.bits), nodes.arithmetic.bits)):
        return general(f)
    real, table = nodes.arithmetic.dtype, f.array.reshape(len(nodes.x), -1)
    kind = np.result_type(real, np.complex64) if f.is_complex else real
    c, is_sound = quick(np.require(table, kind, ["C", "A", "E"]).view(real))
    c = c.view(kind)
    if not is_sound.all():
        doubtful = ~is_sound.reshape(c.shape[1], -1).all(axis=1)
        rest = f._replace(array=table[:, doubtful], bits=coarsest(f.bits))
        if not np.isfinite(rest.array).all():  # raise with the index among all columns
            return general(f)
        c[:, doubtful] = second_try(rest)
    return c.reshape(f.array.shape)


def by_direct(
    nodes: Nodes, order: Array, arrays: tuple[Array, Array], f: Array
) -> tuple[Array, Array]:
    """Solve by DIRECT, and screen each column's growth and its residual at three nodes.

    The thresholds are those of the diagnostics, with the smaller Σ|f|/2n in place of max|f|.
    """
    count, eps = len(order), nodes.arithmetic.eps
    picks = np.array((nodes.ascending[0], nodes.ascending[-1], order[-1]))
    at_picks = basis_columns(nodes.t[picks], count, nodes.recurrence())
    with np.errstate(over="ignore"):
        per_coefficient = abs(at_picks).max(axis=1) / diagnostics.growth_limit(eps)
        weights = (
            2 * count * np.append(per_coefficient, 1 / diagnostics.a_quarter_of_the_digits(eps))
        )
        weights = weights.astype(f.dtype)
    c, scores = np.empty_like(f), np.empty_like(f[0])

    def solve_some(among: slice) -> None:
        for some in _batches(range(f.shape[1])[among], count):
            columns.direct_columns(f[:, some], order, *arrays, c[:, some])
            scores[some] = columns.screen_columns(f[:, some], c[:, some], picks, at_picks, weights)

    share(solve_some, f, count**2)
    return c, (scores <= 0) & (scores > -math.inf)


class Inverse:
    """A matrix in two words that takes values to coefficients: P⁻¹, or a fit's pseudo-inverse.

    `reach` is such that a column's growth is at most ‖c‖·reach/‖f‖. `lost` is a relative error of
    the matrix that its drift does not show.
    """

    @np.errstate(all="ignore")
    def __init__(
        self, matrix: Tracked, reach: float, arithmetic: Arithmetic, lost: float = 0
    ) -> None:
        (high, low, drift), count = matrix.parts, matrix.shape[1]
        split = np.empty((2 * count, len(high)))
        columns.split_columns(high.T, split)
        self._heads, tails = split[:count].T, split[count:].T + low
        # Times f's heads above its tails, this gives the small products.
        self._rest = np.hstack((tails, high))
        # The error in c_k is at most errors[0, k]·‖f‖₂ + errors[1, k]·(f's grid step), in whatever
        # order BLAS takes the sums.
        gamma, norms = (2 * count + 4) * 2.0**-53, _row_norms(high)
        per_norm = gamma * _row_norms(tails) + _MARGIN * (_row_norms(drift) + lost * norms)
        self._errors = np.array((per_norm, gamma * norms * math.sqrt(count) / 2))
        self._reach, self._arithmetic = reach, arithmetic

    @classmethod
    @np.errstate(all="ignore")
    def of_nodes(cls, nodes: Nodes) -> "Inverse":
        """P⁻¹, in O(n²)."""
        count = len(nodes.x)
        t = nodes.tracked(np.arange(count), TWO_WORDS)
        recurrence = nodes.form.basis.tracked(count, TWO_WORDS)
        eta = node_polynomial(t[pivot_in_double(nodes)], recurrence)
        # By Cauchy and Schwarz, and since max|f| ≥ ‖f‖/√count.
        reach = np.hypot.reduce(term_sizes(t.first, count, recurrence.first)) * math.sqrt(count)
        return cls(columns.inverse(t, eta, recurrence), reach, nodes.arithmetic)

    @np.errstate(all="ignore")
    def apply(self, f: Array) -> tuple[Array, Array]:
        """The coefficients for each column of f, and which of them are sure to be accurate."""
        (length, count), f = self._heads.shape, f.astype(float, copy=False)
        c, sizes = np.empty((length, f.shape[1])), np.empty((4, f.shape[1]))
        batches = list(_batches(range(f.shape[1]), count))
        workspace = np.empty((2 * (count + length), batches[0].stop))  # fresh memory is slow
        for some in batches:
            own = workspace[:, : some.stop - some.start]
            split, exact, small = own[: 2 * count], own[2 * count : -length], own[-length:]
            sizes[:3, some] = its_sizes = columns.split_columns(f[:, some], split)
            np.matmul(self._heads, split[:count], exact)
            np.matmul(self._rest, split, small)
            sizes[3, some] = columns.join_columns(exact, small, self._errors, its_sizes, c[:, some])

        (norms, steps, sums), size = sizes[:3], np.sqrt(sizes[3])
        per_norm, per_step = np.hypot.reduce(self._errors, axis=1)
        # A quarter of an ulp: setting small coefficients to zero may double the error, and the
        # final rounding takes the other half.
        is_sound = per_norm * norms + per_step * steps <= 2.0**-54 * size
        is_sound &= (sums == 0) | ((sums > SMALLEST) & (sums < LARGEST))
        is_sound &= size * self._reach <= diagnostics.growth_limit(self._arithmetic.eps) / 2 * norms
        return c.astype(self._arithmetic.dtype, copy=False), is_sound


def _row_norms(v: Array) -> Array:
    return np.sqrt(np.einsum("ij,ij->i", v, v))  # type: ignore[no-any-return]


def _batches(among: range, count: int) -> Iterator[slice]:
    """Slices of columns: few enough to stay in the cache, yet enough for a quick matrix product."""
    size = max(512, 2**16 // count // 32 * 32)
    return (slice(start, min(start + size, among.stop)) for start in among[::size])
