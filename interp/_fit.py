"""Least-squares polynomials, with their residual and covariance."""

from functools import partial
from typing import Any, SupportsIndex

import numpy as np

from ._algorithms.arrays import Array, Scalar
from ._basis import Basis, recurrence_of
from ._numbers.arithmetic import Arithmetic, arithmetic_of, in_range
from ._numbers.inputs import (
    Counted,
    Given,
    coarsest,
    read,
    read_count,
    read_nodes,
    read_real,
)
from ._numbers.intervals import read_domain
from ._numbers.values import Values
from ._series import Series
from ._solving import diagnostics
from ._solving.ladder.climbing import Answer
from ._solving.least_squares import errors as fit_errors
from ._solving.least_squares.projection import LeastSquares
from ._solving.least_squares.routes import fitted
from ._solving.nodes import Form
from ._solving.series.conversion import padded
from ._types import DomainOrAuto, NumberArray, Point, PointArray, PointVector, RealVector

_MOST_ENTRIES = 10**8  # limits points × coefficients, when coefficients outnumber points


class Fit(Series):
    """What `fit` returns: a `Series` that also knows its errors, for which it keeps the data.

    Only `fit` makes one.

    Examples
    --------
    >>> p = fit([-1, -1, 1, 1], [0, 2, 3, 5], 1)
    >>> print(isinstance(p, Fit), p.rss, p.dof)
    True 4.0 2
    """

    _problem: LeastSquares

    def __init__(self) -> None:
        raise TypeError("a Fit needs its data: call interp.fit, or make a Series of coefficients")

    @property
    def dof(self) -> int:
        """The points with a positive weight, less the coefficients that they determine."""
        return len(self._problem.x) - self._problem.rank

    @property
    def rss(self) -> Scalar:
        """The least Σ|w_i·(p(x_i) − f_i)|², for each column."""
        arithmetic, shape = arithmetic_of(self._c), self._layout.columns
        if not self.dof:
            return arithmetic.cast(np.zeros(shape))[()]
        check = partial(self._checked, "sums of squares")
        return fit_errors.rss(self._problem, arithmetic, check).reshape(shape)[()]

    def covariance(self, absolute_sigma: bool = False) -> Array:
        """Find the covariance of the coefficients, in O(n³).

        Parameters
        ----------
        absolute_sigma : bool
            True if the weights are the true 1/σ_i. Otherwise only their ratios count, and the
            result is scaled by rss/dof, as in SciPy's `curve_fit`.

        Returns
        -------
        ndarray, shape (n + 1, n + 1, ...)
            Any further axes are those of the columns. Each variance, and each row in norm, is
            right to a unit of roundoff.

        Raises
        ------
        ValueError
            If the fit is rank-deficient, or the scaling has no degree of freedom left.
        BreakdownError
            If an entry overflows.

        Warns
        -----
        ConditioningWarning
            If entries underflow, or mpmath's time limit was too short.

        Examples
        --------
        >>> p = fit([-1, -1, 1, 1], [0, 2, 3, 5], 1)
        >>> print(p.rss, p.dof, np.sqrt(p.covariance().diagonal()))
        4.0 2 [0.70710678 0.70710678]
        """
        problem, arithmetic, count = self._problem, arithmetic_of(self._c), self._c.shape[1]
        has_error = self._columns_with_errors(absolute_sigma)
        result = arithmetic.cast(np.zeros((len(has_error), count, count)))
        if has_error.any():
            problem, check = problem.with_columns(has_error), partial(self._checked, "covariances")
            dof = 0 if absolute_sigma else self.dof
            rows = fit_errors.covariance(problem, self._form, arithmetic, dof, check)
            result[has_error] = np.where(np.tri(count, dtype=bool), rows.swapaxes(1, 2), rows)
        return np.moveaxis(result, 0, -1).reshape(count, count, *self._layout.columns)

    def standard_error(self, x: Point | PointArray, absolute_sigma: bool = False) -> Scalar:
        """Find the standard error of the fitted value, in O(n) for each point.

        Parameters
        ----------
        x : number or array_like
            As for a call of the polynomial.
        absolute_sigma : bool
            As for `covariance`.

        Returns
        -------
        number or ndarray
            In the shape of the values there. Each is right to a few units of roundoff.

        Raises
        ------
        ValueError, TypeError, BreakdownError
            As `covariance` and a call of the polynomial do.

        Warns
        -----
        ConditioningWarning
            If the errors underflow, or mpmath's time limit was too short.

        Examples
        --------
        >>> fit([-1, -1, 1, 1], [0, 2, 3, 5], 1).standard_error([-1, 1])
        array([1., 1.])
        """
        problem, has_error = self._problem, self._columns_with_errors(absolute_sigma)
        check = partial(self._checked, "standard errors")

        def errors(points: Given, wide: Arithmetic) -> Array:
            at = self._form.domain.admit(points).counted(wide)
            rows = wide.cast(np.zeros((len(has_error), len(at.x))))
            if rows[has_error].size:
                found = check(fit_errors.deviations(problem, at, wide, not absolute_sigma)).T
                if not absolute_sigma:
                    scatter = fit_errors.scatter(
                        problem.with_columns(has_error), self.dof, wide, check
                    )
                    with np.errstate(over="ignore"):
                        found = found * scatter
                rows[has_error] = found
                if found.min() < self._arithmetic_at(points).least_size(1):
                    diagnostics.warn_of_underflow("standard errors")
            return rows

        return self._at(x, errors, self._layout._replace(is_complex=False))

    def __getstate__(self) -> dict[str, object]:
        problem = self._problem
        data = {"x": problem.x, "weights": problem.w, "rows": problem.f}
        return super().__getstate__() | data | {"ticks": problem.nodes[1:]}

    def __setstate__(self, saved: dict[str, Any]) -> None:
        super().__setstate__(saved)
        data = Counted(saved["x"], *saved.get("ticks", ())), saved["weights"], saved["rows"]
        self._problem = LeastSquares(*data, self._layout.width, self._c.shape[1])

    def _columns_with_errors(self, absolute_sigma: bool) -> Array:
        """A mask of the columns whose covariance is not 0. Raises if the fit has no covariance."""
        problem, count = self._problem, self._c.shape[1]
        if problem.rank < count:
            raise ValueError(
                f"the fit is rank-deficient, so it has no covariance: {problem.rank} distinct "
                f"nodes cannot determine {count} coefficients"
            )
        if absolute_sigma:
            return np.full(len(self._c) // problem.width, True)
        if not self.dof:
            raise ValueError(
                "no degree of freedom is left to estimate the errors from: use a lower degree, or "
                "weights that are the true 1/σ, with absolute_sigma=True"
            )
        return fit_errors.scatters(problem, arithmetic_of(self._c))

    def _checked(self, subject: str, answer: Answer) -> Array:
        """The answer's rows, after raising on overflow and warning of any loss of accuracy."""
        rows = in_range(answer.rows, f"the {subject} are out of range")
        eps = arithmetic_of(rows).eps
        diagnostics.warn_of(
            diagnostics.Report(self._form, eps, answer, is_fit=True, subject=subject)
        )
        return rows


def fit(
    x: PointVector,
    f: NumberArray,
    degree: SupportsIndex,
    *,
    basis: str | Basis = "chebyshev",
    domain: DomainOrAuto = "auto",
    weights: RealVector | None = None,
) -> Fit:
    """Find the polynomial p of some degree with the least Σ|w_i·(p(x_i) − f_i)|².

    For m points this takes O(m·n) time and O(m) memory, by Forsythe's orthogonal polynomials.

    Parameters
    ----------
    x, f, basis
        As for `solve`, but nodes may repeat.
    degree : int
        The degree n of p.
    domain : (a, b), "auto" or None
        As for `solve`, but the default is the nodes' span.
    weights : array_like, optional
        The w_i. As in NumPy, a weight is 1/σ_i, not 1/σ_i².

    Returns
    -------
    Fit
        A `Series` whose coefficients are right to a unit of roundoff, in norm. It also has `rss`,
        `dof`, `covariance` and `standard_error`.

    Raises
    ------
    ValueError, TypeError, BreakdownError
        As `solve` does; also for a negative weight.

    Warns
    -----
    ConditioningWarning
        If the nodes do not determine the coefficients, or the result is not to be trusted.

    Examples
    --------
    >>> fit([0, 1, 1, 2], [0, 0, 2, 2], 1, basis="monomial", domain=(-1, 1))(3)
    np.float64(3.0)
    """
    points, given, length = read_nodes(x), read(f, "f"), read_count(degree, "the degree") + 1
    arithmetic, count = points.arithmetic.joined(given.arithmetic), len(points.array)
    if length > count and count * length > _MOST_ENTRIES:
        raise ValueError(
            f"the limit on the degree is {max(_MOST_ENTRIES // count, count) - 1} here"
        )
    values, nodes = Values.of(given, arithmetic, count), points.counted(arithmetic)
    form = Form(recurrence_of(basis), read_domain(domain, points))
    w = _weights(weights, count)
    rows, layout, bits = values.exact, values.layout, coarsest(values.bits)
    form.basis.require(length - 1)
    if not w.all():
        nodes, rows, w = nodes._replace(x=nodes.x[w > 0]), rows[:, w > 0], w[w > 0]
    problem = LeastSquares(nodes, w, rows, layout.width, length)
    diagnostics.warn_of_rank(length, problem.rank)
    result = Fit._of(padded(fitted(problem, form, arithmetic, bits), length), layout, form)
    result._problem = problem
    return result


def _weights(weights: RealVector | None, count: int) -> Array:
    if weights is None:
        return np.ones(count)
    numbers = read_real(weights, "weights")
    if numbers.array.shape != (count,):
        raise ValueError(f"{count} nodes need {count} weights, not the shape {numbers.array.shape}")
    w = numbers.exact(numbers.arithmetic.wide)
    if w.min() < 0 or w.max() == 0:
        raise ValueError("the weights must not be negative, nor all zero")
    return w
