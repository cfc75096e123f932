"""A least-squares problem, and its projection on the polynomials q_k that are orthogonal on it.

The projection is the one part of a fit that takes O(m·n), for m points. The coefficients in any
basis follow from it (`coefficients.py`), and so do their errors (`errors.py`). It runs on a
rung: an extended precision in which each number carries a drift, a sample of its error.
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
from ..ladder.climbing import Job
from ..ladder.exact_zeros import are_like_zero, zero_fits, zero_residuals
from ..nodes import Form

LITTLE_LOSS = 2.0**-60  # in two words, a recurrence that has lost less is still orthogonal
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


class LeastSquares:
    """Exact nodes, positive weights and rows of values. A complex column takes `width` = 2 rows."""

    def __init__(self, nodes: Counted, w: Array, f: Array, width: int, count: int) -> None:
        self.nodes, self.w, self.f, self.width = nodes, w, f, width
        self.x, distinct = nodes.x, _distinct(nodes.x, count + 1)
        self.rank, self.interpolates = min(distinct, count), distinct <= count
        # The q_k take t = (x − centre)/radius, with a power of two as the radius. Floats are
        # shifted only if they lie within a factor of 2, when that is both needed and exact.
        span = a, b, _ = Domain.spanning(self.x)
        centre, radius = span.centre_and_radius()
        if self.x.dtype.hasobject:
            radius = Fraction(2) ** (
                radius.numerator.bit_length() - radius.denominator.bit_length()
            )
        else:
            centre = Fraction(float(centre) if 0 < b / 2 <= a or b <= a / 2 < 0 else 0)
            radius = 1 / Fraction(range_factor(float(radius) or 5e-324))
        self._centre, self._radius = centre, radius
        # `ends` are the outermost nodes, and `frame` is the interval that t maps to [−1, 1].
        self.ends = nodes.points([a, b] if distinct > 1 else self.x[:1].tolist())
        self.frame = Domain._make([*nodes.points([centre - radius, centre + radius]), ""])
        self._projections: dict[tuple[Rung, bool], Projection] = {}

    def with_values(self, f: Array) -> "LeastSquares":
        """The problem on the same nodes and weights, for other rows of values."""
        if f is self.f:
            return self
        other = copy(self)
        other.f, other._projections = f, {}
        return other

    def with_columns(self, mask: Array) -> "LeastSquares":
        """The problem for some of its columns."""
        return self if mask.all() else self.with_values(self.f[mask.repeat(self.width)])

    def projected(self, rung: Rung, with_residuals: bool = False) -> Projection:
        """The projection on a rung. It is kept, since several results need it."""
        key = rung, with_residuals
        if key not in self._projections:
            self._projections[key] = self._project(*key)
        return self._projections[key]

    def expanded(self, d: Tracked, found: Projection, form: Form, rung: Rung) -> Tracked:
        """Rows of coefficients of the q_k, as coefficients in the caller's basis and domain."""
        line = self.line(*form.domain.centre_and_radius(), rung)
        return substitute(d, line, found.recurrence, form.basis.tracked(self.rank - 1, rung))

    def line(self, origin: Fraction, step: Fraction, rung: Rung) -> Tracked:
        """The slope and the offset of the map from y to t, for the points origin + step·y."""
        centre, radius = self.frame.centre_and_radius()
        return rung.from_ratios([(v / radius).as_integer_ratio() for v in (step, origin - centre)])

    def job(self, arithmetic: Arithmetic, count: int, steps: int = 0, points: int = 0) -> Job:
        """The goal and the cost of a result with rows of `count` numbers, to choose its rung.

        Beside the projection, an attempt may evaluate the q_k at `points`, or take more `steps`.
        """
        size = math.isqrt((len(self.x) + points) * self.rank)
        passes = _PASSES + len(self.f) + steps / size**2
        return Job.of(arithmetic, (1, count))._replace(size=size, passes=passes)

    def means(self) -> tuple[Array, Array]:
        """The distinct nodes, exact, and each row's weighted mean of the values at each of them."""
        groups: dict[Exact, list[int]] = {}
        for i, node in enumerate(self.x.tolist()):
            groups.setdefault(node, []).append(i)
        x = exact_array(self.nodes.points(list(groups)))
        if len(groups) == len(self.x):
            return x, self.f
        squares, f = _fractions(self.w) ** 2, _fractions(self.f)
        return x, np.array([f[:, i] @ squares[i] / squares[i].sum() for i in groups.values()]).T

    @as_in_the_core()
    def _project(self, rung: Rung, with_residuals: bool) -> Projection:
        t, w, f = self._data(rung)
        unit = 1.0 if rung.arithmetic is MULTI else range_factor(_first(w).max())
        if unit != 1:
            scale(w := w.copy(), unit)
        one = rung.track(np.ones(()))
        d, recurrence, norms, residuals = forsythe(one, t, w, f, self.rank, with_residuals)
        lost = (abs(norms.drift) / norms.first).max()
        for squares in (norms, residuals) if unit != 1 else ():
            scale(squares, 1 / unit)
            scale(squares, 1 / unit)
            squares[:] = squares.rounded()  # so that the drift covers any underflow
        # The drift stands in for values that underflow.
        parts = (f.first, f.drift) if isinstance(f, Tracked) else (f,)
        sizes = np.sum([np.maximum(v.max(axis=1), -v.min(axis=1)) for v in parts], axis=0)
        is_zero = np.array(are_like_zero(d).all(axis=1))
        fits_exactly = are_like_zero(residuals) & with_residuals
        if is_zero.any():
            is_zero[is_zero] = zero_fits(self.x, self.w, self.f[is_zero], self.rank)
            sizes[is_zero] *= 0
        if fits_exactly.any():
            fits_exactly[fits_exactly] = zero_residuals(self.x, self.f[fits_exactly], self.rank)
            residuals[fits_exactly] = one - one
        return Projection(d, recurrence, norms, residuals, sizes, fits_exactly, lost)

    def in_floats(self, form: Form) -> tuple[Array, Array, Array]:
        """The nodes mapped to a basis's interval, the weights and the values; all rounded."""
        t, w, f = map(_first, self._data(TWO_WORDS))
        slope, offset = self.line(*form.domain.centre_and_radius(), TWO_WORDS).first
        return (t - offset) / slope, w, f

    def _data(self, rung: Rung) -> tuple[Array | Tracked, ...]:
        """The scaled nodes t, w and f: as floats if possible, to save memory, or else tracked."""
        x, w, f = self.x, self.w, self.f
        if not x.dtype.hasobject:
            shifted, radius = x - float(self._centre) if self._centre else x, float(self._radius)
            t = shifted if radius == 1 else shifted / radius
            if radius <= 1 or (t * radius == shifted).all():  # no t has underflowed
                are_floats = not (
                    w.dtype.hasobject or f.dtype.hasobject or rung.arithmetic is MULTI
                )
                return (t, w, f) if are_floats else tuple(map(rung.track, (t, w, f)))
        elif as_int64(x) is not None:
            scale(doubled := rung.track(2 * x - int(2 * self._centre)), 0.5 / float(self._radius))
            return doubled, rung.track(w), rung.track(f)
        frame = Domain(self._centre - self._radius, self._centre + self._radius)
        return rung.from_ratios(frame.mapped(x.tolist())), rung.track(w), rung.track(f)


def _first(v: Array | Tracked) -> Array:
    return v.first if isinstance(v, Tracked) else v


def _fractions(v: Array) -> Array:
    return np.asarray(np.frompyfunc(Fraction, 1, 1)(v))


def _distinct(x: Array, most: int) -> int:
    """The number of distinct nodes, counted up to `most`. A small sample usually settles it."""
    for nodes in (x[:: len(x) // (4 * most) + 1], x):
        found = len(set(nodes.tolist()))
        if found >= most:
            break
    return min(found, most)
