"""A least-squares problem, and its projection on the polynomials q_k that are orthogonal on it.

The projection is the one part of a fit that takes O(m·n), for m points. The coefficients in any
basis follow from it (`coefficients.py`), and so do their errors (`errors.py`). It runs on a
rung: an extended precision in which each number carries a drift, a sample of its error.

Such a number is called tracked, and its `.first` is its value to working precision.
"""

import math
from copy import copy
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..._algorithms.arrays import Array, Scalar
from ..._algorithms.series.clenshaw import substitute
from ..._algorithms.series.forsythe import forsythe
from ..._algorithms.switch import as_in_the_core
from ..._algorithms.vectors import range_factor, scale
from ..._algorithms.words import Tracked
from ..._numbers.arithmetic import MULTI, Arithmetic
from ..._numbers.inputs import Counted
from ..._numbers.intervals import Domain
from ..._numbers.rationals import Exact, as_int64, exact_array
from ..._numbers.rungs import TWO_WORDS, Rung
from ..ladder.attempts import ALL, Columns
from ..ladder.exact_zeros import are_like_zero, zero_fits, zero_residuals
from ..ladder.jobs import Job
from ..nodes import Form

LITTLE_LOSS = 2.0**-60  # in two words, a recurrence that has lost less is still orthogonal
_SAMPLE_FACTOR = 4  # a sample has up to this many times the distinct nodes that are sought
_PASSES = 3  # generating the q_k costs as much as projecting this many right-hand sides


class Projection(NamedTuple):
    """What `forsythe` finds on one rung, as tracked numbers. It serves every basis and domain."""

    d: Tracked  # the coefficients of the q_k, for each row of values
    recurrence: Tracked  # of the q_k
    norms: Tracked  # ‖w·q_k‖²
    residuals: Tracked  # each row's ‖w·(f − p)‖², if that was asked for
    sizes: Array  # each row's max|f|, or 0 if its coefficients are exactly 0
    fits_exactly: Array  # which rows are known to have no residual
    # The worst relative drift of any step of the recurrence. Once orthogonality is lost, the
    # recurrence settles on the polynomials of other nodes, and the drift, which is of first order,
    # shrinks again. So this counts towards the error of every result.
    lost: Scalar

    def of_rows(self, rows: Array) -> "Projection":
        """The projection of the rows of values in a mask."""
        return self._replace(
            d=self.d[rows].copy(),
            residuals=self.residuals[rows].copy(),
            sizes=self.sizes[rows],
            fits_exactly=self.fits_exactly[rows],
        )


class LeastSquares:
    """Exact nodes, positive weights and rows of values. A complex column takes `width` = 2 rows."""

    def __init__(self, nodes: Counted, w: Array, f: Array, width: int, count: int) -> None:
        self.nodes = nodes
        self.x = nodes.counts  # the nodes, in the steps of `nodes` from its origin
        self.w = w
        self.f = f
        self.width = width

        # Only as many coefficients are determined as there are distinct nodes.
        distinct = _count_distinct(self.x, count + 1)
        self.rank = min(distinct, count)
        self.interpolates = distinct <= count

        # The q_k take t = (x − centre)/radius. `frame` is the interval that t maps to [−1, 1].
        span = Domain.spanning(self.x)
        centre, radius = _centre_and_radius(span, are_floats=not self.x.dtype.hasobject)
        self._centre = centre
        self._radius = radius
        low, high = nodes.points([centre - radius, centre + radius])
        self.frame = Domain(low, high)

        # `ends` are the outermost nodes. The span of a lone node is wider than that node.
        if distinct > 1:
            self.ends = nodes.points([span.a, span.b])
        else:
            self.ends = nodes.points(self.x[:1].tolist())

        self._projections: dict[tuple[Rung, bool], Projection] = {}
        self._subproblems: dict[bytes, LeastSquares] = {}  # by the mask of their columns

    def with_values(self, f: Array) -> "LeastSquares":
        """The problem on the same nodes and weights, for other rows of values."""
        if f is self.f:
            return self
        other = copy(self)
        other.f = f
        other._projections = {}
        other._subproblems = {}
        return other

    def with_columns(self, mask: Columns) -> "LeastSquares":
        """The problem for some of its columns. It is kept, so that none is projected twice."""
        if mask is ALL or mask.all():
            return self

        mask_bytes = mask.tobytes()  # an array cannot be a key
        if mask_bytes not in self._subproblems:
            rows = mask.repeat(self.width)
            subproblem = self.with_values(self.f[rows])
            for key, projection in list(self._projections.items()):
                subproblem._projections[key] = projection.of_rows(rows)
            self._subproblems[mask_bytes] = subproblem
        return self._subproblems[mask_bytes]

    def projected(self, rung: Rung, with_residuals: bool = False) -> Projection:
        """The projection on a rung. It is kept, since several results need it."""
        key = rung, with_residuals
        if key not in self._projections:
            self._projections[key] = self._project(rung, with_residuals)
        return self._projections[key]

    def expanded(self, d: Tracked, projection: Projection, form: Form, rung: Rung) -> Tracked:
        """Rows of coefficients of the q_k, as coefficients in the caller's basis and domain."""
        centre, radius = form.domain.centre_and_radius()
        line = self.line(centre, radius, rung)
        target = form.basis.tracked(self.rank - 1, rung)
        return substitute(d, line, projection.recurrence, target)

    def line(self, origin: Fraction, step: Fraction, rung: Rung) -> Tracked:
        """The slope and the offset of the map from y to t, for the points origin + step·y."""
        centre, radius = self.frame.centre_and_radius()
        slope = step / radius
        offset = (origin - centre) / radius
        return rung.from_ratios([slope.as_integer_ratio(), offset.as_integer_ratio()])

    def job(self, arithmetic: Arithmetic, count: int, steps: int = 0, points: int = 0) -> Job:
        """The goal and the cost of a result with rows of `count` numbers, to choose its rung.

        Beside the projection, an attempt may evaluate the q_k at `points`, or take more `steps`.
        """
        # The ladder counts costs in passes of size² steps, as for interpolation on `size` nodes.
        steps_per_pass = (len(self.x) + points) * self.rank
        size = math.isqrt(steps_per_pass)
        shared_passes = _PASSES + steps / size**2
        job = Job.of(arithmetic, (len(self.f), count), self.width)
        return job._replace(size=size, shared_passes=shared_passes)

    def means(self) -> tuple[Array, Array]:
        """The distinct nodes, exact, and each row's weighted mean of the values at each of them."""
        indices_by_node: dict[Exact, list[int]] = {}
        for i, node in enumerate(self.x.tolist()):
            indices_by_node.setdefault(node, []).append(i)

        distinct_nodes = exact_array(self.nodes.points(list(indices_by_node)))
        if len(distinct_nodes) == len(self.x):
            return distinct_nodes, self.f

        # The mean that minimises Σ w²·(f − mean)² is weighted by w².
        squared_weights = _fractions(self.w) ** 2
        f = _fractions(self.f)
        means = []
        for indices in indices_by_node.values():
            shares = squared_weights[indices]
            means.append(f[:, indices] @ shares / shares.sum())
        return distinct_nodes, np.array(means).T

    def in_floats(self, form: Form) -> tuple[Array, Array, Array]:
        """The nodes mapped to a basis's interval, the weights and the values; all rounded."""
        t, w, f = map(_leading, self._data(TWO_WORDS))
        centre, radius = form.domain.centre_and_radius()
        slope, offset = self.line(centre, radius, TWO_WORDS).first
        return (t - offset) / slope, w, f

    @as_in_the_core()
    def _project(self, rung: Rung, with_residuals: bool) -> Projection:
        """Run Forsythe's recurrence on a rung, and settle which results are exactly zero."""
        t, w, f = self._data(rung)

        # The weights get squared, so in floats a power of two first brings extreme ones near 1.
        weight_scale = 1.0
        if rung.arithmetic is not MULTI:
            weight_scale = range_factor(_leading(w).max())
        if weight_scale != 1:
            w = w.copy()
            scale(w, weight_scale)

        one = rung.track(np.ones(()))
        d, recurrence, norms, residuals = forsythe(one, t, w, f, self.rank, with_residuals)
        lost = (abs(norms.drift) / norms.first).max()
        if weight_scale != 1:
            _unscale_squares(norms, weight_scale)
            _unscale_squares(residuals, weight_scale)

        # No precision can show that a number is zero, so each that may be gets an exact test.
        sizes = _row_sizes(f)
        is_zero = np.array(are_like_zero(d).all(axis=1))
        if is_zero.any():
            is_zero[is_zero] = zero_fits(self.x, self.w, self.f[is_zero], self.rank)
            sizes[is_zero] *= 0  # a product, unlike a plain 0, keeps the type of mpmath's numbers

        fits_exactly = are_like_zero(residuals) & with_residuals
        if fits_exactly.any():
            fits_exactly[fits_exactly] = zero_residuals(self.x, self.f[fits_exactly], self.rank)
            zero = one - one
            residuals[fits_exactly] = zero

        return Projection(d, recurrence, norms, residuals, sizes, fits_exactly, lost)

    def _data(self, rung: Rung) -> tuple[Array | Tracked, ...]:
        """The scaled nodes t, w and f: as floats if possible, to save memory, or else tracked."""
        t = self._t_in_floats()
        if t is None:
            return self._tracked_t(rung), rung.track(self.w), rung.track(self.f)

        has_objects = self.w.dtype.hasobject or self.f.dtype.hasobject
        if has_objects or rung.arithmetic is MULTI:
            return rung.track(t), rung.track(self.w), rung.track(self.f)
        return t, self.w, self.f

    def _t_in_floats(self) -> Array | None:
        """The scaled nodes, if floats hold them exactly."""
        if self.x.dtype.hasobject:
            return None

        shifted = self.x
        if self._centre != 0:
            shifted = self.x - float(self._centre)

        radius = float(self._radius)
        if radius == 1:
            return shifted

        # Dividing by a power of two is exact, unless the quotient underflows.
        t = shifted / radius
        if radius > 1 and not (t * radius == shifted).all():
            return None
        return t

    def _tracked_t(self, rung: Rung) -> Tracked:
        """The scaled nodes in a rung's precision, for nodes of any kind."""
        x = self.x
        if x.dtype.hasobject and as_int64(x) is not None:
            # Integers need no fractions, which are slow: twice their centre is an integer too.
            t = rung.track(2 * x - int(2 * self._centre))
            scale(t, 0.5 / float(self._radius))
            return t

        frame = Domain(self._centre - self._radius, self._centre + self._radius)
        return rung.from_ratios(frame.mapped(x.tolist()))


def _centre_and_radius(span: Domain, *, are_floats: bool) -> tuple[Fraction, Fraction]:
    """A shift, and a power of two as the scale, that bring the nodes in `span` to a safe size."""
    centre, radius = span.centre_and_radius()
    if not are_floats:
        # This is log₂ of the radius, to within 1, even outside the range of floats.
        exponent = radius.numerator.bit_length() - radius.denominator.bit_length()
        return centre, Fraction(2) ** exponent

    # By Sterbenz's lemma, subtracting the centre is exact if the ends are within a factor of 2.
    # Other nodes are spread widely for their size, and need no shift.
    a, b = span.a, span.b
    if 0 < b / 2 <= a or b <= a / 2 < 0:
        shift = Fraction(float(centre))
    else:
        shift = Fraction(0)

    # Half the distance between two floats may round to 0.
    float_radius = max(float(radius), math.ulp(0.0))
    return shift, 1 / Fraction(range_factor(float_radius))


def _unscale_squares(squares: Tracked, weight_scale: float) -> None:
    """Undo, in place, the effect of scaled weights on weighted sums of squares."""
    # The square of the factor may be out of range, so the factor is applied twice.
    scale(squares, 1 / weight_scale)
    scale(squares, 1 / weight_scale)
    squares[:] = squares.rounded()  # so that the drift covers any underflow


def _row_sizes(f: Array | Tracked) -> Array:
    """Each row's max|f|."""
    if isinstance(f, Tracked):
        # The drift stands in for values that underflow.
        return np.asarray(_row_sizes(f.first) + _row_sizes(f.drift))
    # Unlike abs(f), this makes no copy of the values.
    return np.asarray(np.maximum(f.max(axis=1), -f.min(axis=1)))


def _leading(numbers: Array | Tracked) -> Array:
    """The leading words of tracked numbers, or plain numbers as they are."""
    if isinstance(numbers, Tracked):
        return numbers.first
    return numbers


def _fractions(numbers: Array) -> Array:
    return np.asarray(np.frompyfunc(Fraction, 1, 1)(numbers))


def _count_distinct(x: Array, most: int) -> int:
    """The number of distinct nodes, counted up to `most`. A small sample usually settles it."""
    stride = len(x) // (_SAMPLE_FACTOR * most) + 1
    sample = x[::stride]
    if len(set(sample.tolist())) >= most:
        return most
    return min(len(set(x.tolist())), most)
