"""The quick routes for many columns of floats, which solve and screen them in one pass.

`by_direct` and `Inverse.apply` return the coefficients, and a mask of the columns that are sure
to need no warning. The others are solved again, with more precision and all the diagnostics.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import DTypeLike

from ..._algorithms import columns
from ..._algorithms.arrays import Array, Scalar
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
SMALLEST, LARGEST = 1e-25, 1e25  # limits on ‖f‖₁, well inside even float32's range
INVERSE_UP_TO = 2500  # nodes; past that, the bound on the products' error is too large

# The inverse carries a drift: a sample of its error. That is no bound, so it gets a safety factor.
_MARGIN = 64
_ROUNDOFF = 2.0**-53  # of float64, in which the inverse is applied
# The products may be off by a quarter of an ulp: setting small coefficients to zero may double
# their error, and the final rounding takes the other half.
_QUARTER_ULP = 2.0**-54

# A batch of columns is small enough to stay in the cache, yet wide enough for a quick product.
_BATCH_ENTRIES = 2**16
_LEAST_BATCH = 512  # columns
_BATCH_MULTIPLE = 32  # columns


def are_many(nodes: Nodes, f: Given) -> bool:
    """Whether there are enough columns, and the values and the result are floats."""
    count = len(nodes.x)
    if f.array.size < LEAST_COLUMNS * count or count <= 1:
        return False
    if len(f.array) != count:  # the general route reports the mismatch
        return False
    return nodes.arithmetic is not MULTI and not f.array.dtype.hasobject


def solve(
    nodes: Nodes,
    spread: Spread,
    f: Given,
    quick: Callable[[Array], tuple[Array, Array]],
    general: Callable[[Given], Array],
    second_try: Callable[[Given], Array],
) -> Array:
    """The coefficients for all columns, by the quick route as far as it can vouch for them.

    `second_try` takes the columns that are left. If the quick route does not apply at all,
    `general` takes the whole problem.
    """
    bits = coarsest(f.bits)
    # The quick routes do not measure how much the nodes amplify the rounding in the values.
    if not spread.is_harmless(min(bits, nodes.arithmetic.bits)):
        return general(f)

    # Seen as real numbers, a complex column is two columns side by side.
    real_dtype = nodes.arithmetic.dtype
    dtype = np.result_type(real_dtype, np.complex64) if f.is_complex else real_dtype
    table = f.array.reshape(len(nodes.x), -1)
    contiguous = np.require(table, dtype, ["C_CONTIGUOUS", "ALIGNED", "ENSUREARRAY"])
    real_c, is_sound = quick(contiguous.view(real_dtype))
    c = real_c.view(dtype)

    if not is_sound.all():
        # A complex column is sound only if both its real and its imaginary part are.
        is_doubtful = ~is_sound.reshape(c.shape[1], -1).all(axis=1)
        doubtful = f._replace(array=table[:, is_doubtful], bits=bits)
        if not np.isfinite(doubtful.array).all():
            return general(f)  # which raises, and names the entry by its index among all columns
        c[:, is_doubtful] = second_try(doubtful)
    return c.reshape(f.array.shape)


def by_direct(
    nodes: Nodes, order: Array, arrays: tuple[Array, Array], f: Array
) -> tuple[Array, Array]:
    """Solve by DIRECT, and screen each column's growth and its residual at three nodes.

    These are the two outermost nodes and the one that is taken last, as in the spot check.
    """
    count = len(order)
    triangles, denominators = arrays
    picks = np.array((nodes.ascending[0], nodes.ascending[-1], order[-1]))
    at_picks = basis_columns(nodes.t[picks], count, nodes.recurrence())
    weights = _screening_weights(at_picks, nodes.arithmetic.eps, f.dtype)

    c = np.empty_like(f)
    scores = np.empty_like(f[0])  # positive where the growth or the residual may be too large
    all_columns = range(f.shape[1])

    def solve_share(among: slice) -> None:
        for batch in _batches(all_columns[among], count):
            its_f = f[:, batch]
            its_c = c[:, batch]
            columns.direct_columns(its_f, order, triangles, denominators, its_c)
            scores[batch] = columns.screen_columns(its_f, its_c, picks, at_picks, weights)

    share(solve_share, f, steps=count**2)
    is_sound = (scores <= 0) & (scores > -math.inf)  # an infinite or NaN score is an overflow
    return c, is_sound


@np.errstate(over="ignore")
def _screening_weights(at_picks: Array, eps: Scalar, dtype: DTypeLike) -> Array:
    """The weights of each |c_k|, and lastly of the residuals, for `screen_columns`.

    The thresholds are those of the diagnostics, with the smaller Σ|f|/2n in place of max|f|.
    """
    count = len(at_picks)
    of_coefficients = abs(at_picks).max(axis=1) / diagnostics.growth_limit(eps)
    of_residuals = 1 / diagnostics.a_quarter_of_the_digits(eps)
    weights = 2 * count * np.append(of_coefficients, of_residuals)
    return np.asarray(weights, dtype)


class Inverse:
    """A matrix in two words that takes values to coefficients: P⁻¹, or a fit's pseudo-inverse.

    Its rows, and each column f, are split into short heads and their tails, as in `columns.py`.
    The product of the heads is then exact, and the other products are small.

    `reach` is such that a column's growth is at most ‖c‖·reach/‖f‖. `lost` is a relative error of
    the matrix that its drift does not show.
    """

    @np.errstate(all="ignore")
    def __init__(
        self, matrix: Tracked, reach: float, arithmetic: Arithmetic, lost: float = 0
    ) -> None:
        self._reach = reach
        self._arithmetic = arithmetic

        high, low, drift = matrix.parts
        length, count = high.shape  # the numbers of coefficients and of values
        split = np.empty((2 * count, length))
        columns.split_columns(high.T, split)
        self._heads = split[:count].T
        tails = split[count:].T + low
        # Times f's heads above its tails, this gives the small products.
        self._rest = np.hstack((tails, high))

        # The error in c_k is at most per_norm[k]·‖f‖₂ + per_step[k]·(f's grid step). Higham's γ
        # bounds the rounding of a dot product, in whatever order BLAS takes the sums. The
        # product with `_rest` has 2·count terms.
        gamma = (2 * count + 4) * _ROUNDOFF
        norms = _row_norms(high)
        matrix_errors = _MARGIN * (_row_norms(drift) + lost * norms)
        per_norm = gamma * _row_norms(tails) + matrix_errors
        per_step = gamma * norms * math.sqrt(count) / 2  # no tail of f exceeds half a step
        self._errors = np.array((per_norm, per_step))

    @classmethod
    @np.errstate(all="ignore")
    def of_nodes(cls, nodes: Nodes) -> "Inverse":
        """P⁻¹, in O(n²)."""
        count = len(nodes.x)
        t = nodes.tracked(np.arange(count), TWO_WORDS)
        recurrence = nodes.form.basis.tracked(count, TWO_WORDS)
        eta = node_polynomial(t[pivot_in_double(nodes)], recurrence)  # ∏(t − t_i), in the basis

        # By Cauchy and Schwarz, Σ|c_k·p_k| ≤ ‖c‖·‖p‖; and max|f| ≥ ‖f‖/√count.
        basis_sizes = term_sizes(t.first, count, recurrence.first)  # first words suffice here
        basis_norm = np.hypot.reduce(basis_sizes)  # the 2-norm, with no square that could overflow
        reach = basis_norm * math.sqrt(count)
        return cls(columns.inverse(t, eta, recurrence), reach, nodes.arithmetic)

    @np.errstate(all="ignore")
    def apply(self, f: Array) -> tuple[Array, Array]:
        """The coefficients for each column of f, and which of them are sure to be accurate."""
        f = f.astype(float, copy=False)
        length, count = self._heads.shape
        column_count = f.shape[1]
        c = np.empty((length, column_count))
        f_sizes = np.empty((3, column_count))  # each column's ‖f‖₂, grid step and ‖f‖₁
        c_squares = np.empty(column_count)

        # All batches use one workspace, since fresh memory is slow.
        batches = _batches(range(column_count), count)
        workspace = np.empty((2 * (count + length), batches[0].stop))
        for batch in batches:
            space = workspace[:, : batch.stop - batch.start]
            split = space[: 2 * count]  # f's heads above its tails
            exact = space[2 * count : -length]  # the product of the heads
            small = space[-length:]  # the sum of the products that involve a tail

            sizes = columns.split_columns(f[:, batch], split)
            np.matmul(self._heads, split[:count], out=exact)
            np.matmul(self._rest, split, out=small)
            c_squares[batch] = columns.join_columns(exact, small, self._errors, sizes, c[:, batch])
            f_sizes[:, batch] = sizes

        is_sound = self._vouches_for(f_sizes, np.sqrt(c_squares))
        return c.astype(self._arithmetic.dtype, copy=False), is_sound

    def _vouches_for(self, f_sizes: Array, c_norms: Array) -> Array:
        """Which columns are accurate, far from underflow and overflow, and of harmless growth."""
        f_norms, f_steps, f_sums = f_sizes
        per_norm, per_step = np.hypot.reduce(self._errors, axis=1)  # 2-norms over the coefficients
        is_accurate = per_norm * f_norms + per_step * f_steps <= _QUARTER_ULP * c_norms

        is_in_range = (f_sums == 0) | ((f_sums > SMALLEST) & (f_sums < LARGEST))

        allowed_growth = diagnostics.growth_limit(self._arithmetic.eps) / 2
        grows_little = c_norms * self._reach <= allowed_growth * f_norms
        return np.asarray(is_accurate & is_in_range & grows_little)


def _row_norms(matrix: Array) -> Array:
    """The 2-norm of each row. `einsum` sums the squares without storing them."""
    squares: Array = np.einsum("ij,ij->i", matrix, matrix)
    return np.sqrt(squares)


def _batches(among: range, count: int) -> list[slice]:
    """Slices that cover a range of columns, each of which has `count` entries."""
    in_cache = _BATCH_ENTRIES // count
    size = max(_LEAST_BATCH, in_cache - in_cache % _BATCH_MULTIPLE)
    return [slice(start, min(start + size, among.stop)) for start in among[::size]]
