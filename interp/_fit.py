"""Least-squares polynomials, with their residual and covariance."""

from functools import partial
from typing import Any, SupportsIndex

import numpy as np

from ._algorithms.arrays import Array, Scalar
from ._basis import Basis, recurrence_of
from ._numbers.arithmetic import Arithmetic, arithmetic_of, require_finite
from ._numbers.inputs import Counted, Given, read, read_count, read_nodes, read_real
from ._numbers.intervals import read_domain
from ._numbers.precision import coarsest
from ._numbers.values import Values
from ._series import Series
from ._solving import diagnostics
from ._solving.ladder.answers import Answer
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
        arithmetic = arithmetic_of(self._c)
        shape = self._layout.columns
        if self.dof == 0:  # the polynomial passes through every point
            sums = arithmetic.cast(np.zeros(shape))
        else:
            check = partial(self._checked, "sums of squares")
            sums = fit_errors.rss(self._problem, arithmetic, check)
        return sums.reshape(shape)[()]  # an array with no axes becomes a number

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
        arithmetic = arithmetic_of(self._c)
        count = self._c.shape[1]
        has_error = self._columns_with_errors(absolute_sigma)
        matrices = arithmetic.cast(np.zeros((len(has_error), count, count)))

        if has_error.any():
            problem = self._problem.with_columns(has_error)
            check = partial(self._checked, "covariances")
            dof = 0 if absolute_sigma else self.dof  # 0 asks for no scaling by rss/dof
            computed = fit_errors.covariance(problem, self._form, arithmetic, dof, check)
            # Mirror the upper triangle, so that each matrix is exactly symmetric.
            is_lower = np.tri(count, dtype=bool)
            matrices[has_error] = np.where(is_lower, computed.swapaxes(1, 2), computed)

        return np.moveaxis(matrices, 0, -1).reshape(count, count, *self._layout.columns)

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
        has_error = self._columns_with_errors(absolute_sigma)

        def errors_at(points: Given, wide: Arithmetic) -> Array:
            at = self._form.domain.admit(points).counted(wide)
            point_count = len(at.counts)
            rows = wide.cast(np.zeros((len(has_error), point_count)))
            if point_count == 0 or not has_error.any():
                return rows

            errors = self._standard_errors(at, has_error, wide, is_relative=not absolute_sigma)
            rows[has_error] = errors
            if errors.min() < self._arithmetic_at(points).least_size(count=1):
                diagnostics.warn_of_underflow("standard errors")
            return rows

        # The standard error of a complex value is one real number.
        real_layout = self._layout._replace(is_complex=False)
        return self._at(x, errors_at, real_layout)

    def _standard_errors(
        self, at: Counted, has_error: Array, arithmetic: Arithmetic, *, is_relative: bool
    ) -> Array:
        """The standard errors at some points, with a row for each column that `has_error`.

        If the weights are absolute, the errors do not depend on the values, and one row serves all.
        """
        check = partial(self._checked, "standard errors")
        deviations = check(fit_errors.deviations(self._problem, at, arithmetic, is_relative)).T
        if not is_relative:
            return deviations

        # Relative weights leave the size of the noise open, so the residuals estimate it.
        problem = self._problem.with_columns(has_error)
        scatter = fit_errors.scatter(problem, self.dof, arithmetic, check)
        with np.errstate(over="ignore"):  # `Series._at` reports an overflow
            errors: Array = deviations * scatter
        return errors

    def __getstate__(self) -> dict[str, object]:
        problem = self._problem
        return super().__getstate__() | {
            "x": problem.x,
            "weights": problem.w,
            "rows": problem.f,
            "ticks": (problem.nodes.origin, problem.nodes.step),
        }

    def __setstate__(self, saved: dict[str, Any]) -> None:
        super().__setstate__(saved)
        # Older pickles have no origin and step: their x holds the nodes themselves.
        origin_and_step = saved.get("ticks", ())
        nodes = Counted(saved["x"], *origin_and_step)
        count = self._c.shape[1]
        self._problem = LeastSquares(
            nodes, saved["weights"], saved["rows"], self._layout.width, count
        )

    def _columns_with_errors(self, absolute_sigma: bool) -> Array:
        """A mask of the columns whose covariance is not 0. Raises if the fit has no covariance."""
        problem = self._problem
        count = self._c.shape[1]
        if problem.rank < count:
            raise ValueError(
                f"the fit is rank-deficient, so it has no covariance: {problem.rank} distinct "
                f"nodes cannot determine {count} coefficients"
            )

        if absolute_sigma:
            column_count = len(self._c) // problem.width
            return np.full(column_count, True)

        # The errors are estimated from the residuals, so a column that is fitted exactly has none.
        if self.dof == 0:
            raise ValueError(
                "no degree of freedom is left to estimate the errors from: use a lower degree, or "
                "weights that are the true 1/σ, with absolute_sigma=True"
            )
        return fit_errors.have_residuals(problem, arithmetic_of(self._c))

    def _checked(self, subject: str, answer: Answer) -> Array:
        """The answer's rows, after raising on overflow and warning of any loss of accuracy."""
        rows = require_finite(answer.rows, f"the {subject} are out of range")
        eps = arithmetic_of(rows).eps
        for _, alike in answer.by_fault():
            report = diagnostics.Report(self._form, eps, alike, is_fit=True, subject=subject)
            diagnostics.warn_of(report)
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
    given_x = read_nodes(x)
    given_f = read(f, "f")
    coef_count = read_count(degree, "the degree") + 1
    point_count = len(given_x.array)
    _refuse_huge_degree(coef_count, point_count)

    arithmetic = given_x.arithmetic.joined(given_f.arithmetic)
    values = Values.of(given_f, arithmetic, point_count)
    nodes = given_x.counted(arithmetic)
    form = Form(recurrence_of(basis), read_domain(domain, given_x))
    w = _read_weights(weights, point_count)
    form.basis.require(coef_count - 1)

    # A point of weight 0 counts neither for the rank nor for the degrees of freedom.
    rows = values.exact
    if not w.all():
        has_weight = w > 0
        nodes = nodes._replace(counts=nodes.counts[has_weight])
        rows = rows[:, has_weight]
        w = w[has_weight]

    problem = LeastSquares(nodes, w, rows, values.layout.width, coef_count)
    diagnostics.warn_of_rank(coef_count, problem.rank)
    c = fitted(problem, form, arithmetic, coarsest(values.bits))

    # If the fit is rank-deficient, the coefficients that the nodes cannot determine are 0.
    result = Fit._of(padded(c, coef_count), values.layout, form)
    result._problem = problem
    return result


def _refuse_huge_degree(coef_count: int, point_count: int) -> None:
    """Raise if the coefficients outnumber the points, and their product is too large."""
    most_coefficients = max(point_count, _MOST_ENTRIES // point_count)
    if coef_count > most_coefficients:
        raise ValueError(f"the limit on the degree is {most_coefficients - 1} here")


def _read_weights(weights: RealVector | None, count: int) -> Array:
    """The exact weights of `count` points."""
    if weights is None:
        return np.ones(count)

    given = read_real(weights, "weights")
    if given.array.shape != (count,):
        raise ValueError(f"{count} nodes need {count} weights, not the shape {given.array.shape}")
    w = given.exact(given.arithmetic.wide)
    if w.min() < 0 or w.max() == 0:
        raise ValueError("the weights must not be negative, nor all zero")
    return w
