"""A polynomial given by its coefficients, and the operations that coefficients are wanted for."""

import math
from collections.abc import Callable
from typing import Any, Self, SupportsIndex

import numpy as np

from ._algorithms.arrays import Array, Scalar
from ._bases.families import FAMILIES
from ._bases.names import form_of
from ._bases.recurrence import evaluate
from ._basis import Basis, recurrence_of
from ._numbers.arithmetic import MULTI, Arithmetic, arithmetic_of, in_range
from ._numbers.inputs import Given, read, read_count, read_real
from ._numbers.intervals import Domain, read_domain
from ._numbers.lazy import mpmath
from ._numbers.rationals import to_fraction
from ._numbers.values import Layout
from ._solving.nodes import Form
from ._solving.series.calculus import antiderivative, derivative
from ._solving.series.conversion import convert, expand
from ._types import DomainLike, DomainOrAuto, NumberArray, NumpyPolynomial, Point, PointArray


class Series:
    """The polynomial Σ coef[k]·p_k(t), where t is x mapped from `domain` to [−1, 1].

    Parameters
    ----------
    coef : array_like, shape (n + 1, ...)
        From degree 0 up. Further axes hold further polynomials.
    basis : str or Basis
        The polynomials p_k.
    domain : (a, b), optional
        Two numbers, dates or durations; by default [−1, 1].

    Raises
    ------
    ValueError, TypeError
        For bad input, such as an empty domain or a coefficient that is not finite.

    Examples
    --------
    >>> s = Series([0, 0, 1], basis="monomial")
    >>> s([1, 2, 3]), s.deriv().coef
    (array([1., 4., 9.]), array([0., 2.]))
    """

    def __init__(
        self, coef: NumberArray, *, basis: str | Basis = "chebyshev", domain: DomainLike = None
    ) -> None:
        self._set(read(coef, "coef"), basis, domain)
        if not self._c.size:
            raise ValueError("there is no data: coef is empty")

    def _set(self, coef: Given, basis: str | Basis, domain: DomainLike) -> None:
        self._form = Form(recurrence_of(basis), read_domain(domain))
        self._layout = Layout.of(coef, len(np.atleast_1d(coef.array)))
        self._c = self._layout.pack(coef.rounded(coef.arithmetic))

    @classmethod
    def _of(cls, rows: Array, layout: Layout, form: Form) -> Self:
        series = cls.__new__(cls)
        series._c = in_range(rows, "the coefficients are out of range")
        series._layout, series._form = layout, form
        return series

    @property
    def coef(self) -> Array:
        """A copy of the coefficients, from degree 0 up along the first axis."""
        return self._layout.unpack(self._c)

    @property
    def basis(self) -> Basis:
        """The basis of the coefficients."""
        return Basis._of(self._form.basis)

    @property
    def domain(self) -> tuple[Scalar, Scalar]:
        """The interval that is mapped to [−1, 1]."""
        return self._form.domain.for_callers()

    def __call__(self, x: Point | PointArray) -> Scalar:
        """Evaluate the polynomial, by Clenshaw's recurrence in at least float64.

        Parameters
        ----------
        x : number or array_like
            Real points; or times, if the domain is one of times. NaN or NaT gives NaN.

        Returns
        -------
        number or ndarray
            With the axes of `x` first, and then any further axes of `coef`.

        Raises
        ------
        ValueError, TypeError
            For bad input, such as an infinite point.
        BreakdownError
            If a value overflows.

        Examples
        --------
        >>> Series([1, 2], domain=(0, 10))([0, 5])
        array([-1.,  1.])
        """

        def values(points: Given, wide: Arithmetic) -> Array:
            t = self._form.domain.place(points, wide)
            return evaluate(t, wide.cast(self._rows()), self._form.basis)

        return self._at(x, values, self._layout)

    def _at(
        self, x: Point | PointArray, find: Callable[[Given, Arithmetic], Array], layout: Layout
    ) -> Scalar:
        """Evaluate `find` at the points x, and shape its rows for the caller. NaN gives NaN."""
        arithmetic = self._arithmetic_at(points := read_real(x, "x", times=True))
        known, gaps = points.without_gaps(wide := arithmetic.wide)
        rows = find(known, wide)
        rows = in_range(
            rows if wide is arithmetic else arithmetic.cast(rows), "the evaluation failed"
        )
        if gaps is not None:
            found, rows = rows, arithmetic.cast(np.full((len(rows), gaps.size), np.nan))
            rows[:, ~gaps] = found
        return layout.unpack(rows).reshape(points.array.shape + layout.columns)[()]

    def _arithmetic_at(self, points: Given) -> Arithmetic:
        """The arithmetic in which the caller gets values at these points."""
        ours = arithmetic_of(self._rows())
        return ours if points.is_weak else ours.joined(points.arithmetic)

    def deriv(self, m: SupportsIndex = 1) -> "Series":
        """Differentiate with respect to x, in O(m·n); O(m·n²) in a caller's own basis.

        Parameters
        ----------
        m : int
            How many times.

        Returns
        -------
        Series
            With m coefficients fewer, but at least one. Times count in seconds.

        Raises
        ------
        BreakdownError
            If a coefficient overflows.

        Warns
        -----
        ConditioningWarning
            If the coefficients underflow, or mpmath's time limit was too short.

        Examples
        --------
        >>> Series([0, 0, 0, 1], basis="monomial").deriv(2).coef
        array([0., 6.])
        """
        count = read_count(m, "the order m")
        return self._like(derivative(self._rows(), self._layout.width, self._form, count))

    def integ(self, m: SupportsIndex = 1, *, lbnd: Point | None = None) -> "Series":
        """Find an antiderivative with respect to x, at the cost of `deriv`.

        Parameters
        ----------
        m : int
            How many times to integrate.
        lbnd : number, optional
            Where each antiderivative vanishes; by default mid-domain, as in NumPy.

        Returns
        -------
        Series
            With m coefficients more. Times count in seconds.

        Raises
        ------
        BreakdownError
            If a coefficient overflows.

        Warns
        -----
        ConditioningWarning
            If the coefficients underflow, or mpmath's time limit was too short.

        Examples
        --------
        >>> Series([0, 2], basis="monomial").integ(lbnd=1).coef
        array([-1.,  0.,  1.])
        """
        c, count = self._rows(), read_count(m, "the order m")
        root = None if lbnd is None else self._point(lbnd, "lbnd", "lbnd must")
        return self._like(antiderivative(c, self._layout.width, self._form, count, root))

    def integral(self, a: Point | None = None, b: Point | None = None) -> Scalar:
        """Integrate from a to b, in O(n²).

        Parameters
        ----------
        a, b : number, optional
            By default, the ends of the domain.

        Returns
        -------
        number or ndarray
            One for each polynomial. Times count in seconds.

        Raises
        ------
        BreakdownError
            If the result overflows.

        Warns
        -----
        ConditioningWarning
            If the result is not to be trusted.

        Examples
        --------
        >>> print(Series([0, 2], basis="monomial").integral(0, 3))
        9.0
        """
        c, length = self._on_interval(a, b)
        with np.errstate(all="ignore"):
            return self._layout.unpack(in_range(c[:, :1] * length, "the integral failed"))[0]

    def norm(self, a: Point | None = None, b: Point | None = None) -> Scalar:
        """Find the L2 norm √∫|p(x)|²dx between a and b, in O(n²).

        Parameters
        ----------
        a, b : number, optional
            By default, the ends of the domain.

        Returns
        -------
        number or ndarray
            One for each polynomial.

        Raises
        ------
        BreakdownError
            If the result overflows.

        Warns
        -----
        ConditioningWarning
            If the result is not to be trusted.

        Examples
        --------
        >>> print(Series([3]).norm(0, 4))
        6.0
        """
        (c, length), shape = self._on_interval(a, b), self._layout.columns
        columns, arithmetic = c.reshape(math.prod(shape), -1), arithmetic_of(c)
        if arithmetic is MULTI:
            norms = np.array([mpmath.norm(list(v)) * mpmath.sqrt(abs(length)) for v in columns])
        else:
            norms = np.array([math.hypot(*v) * math.sqrt(abs(length)) for v in columns])
        return in_range(arithmetic.cast(norms), "the norm failed").reshape(shape)[()]

    def convert(self, *, domain: DomainOrAuto = None, basis: str | Basis | None = None) -> "Series":
        """Write the same polynomial on another domain or in another basis, in O(n²).

        Parameters
        ----------
        domain : (a, b) or "auto", optional
            "auto" is the span of an `Interpolant`'s nodes. By default the domain stays.
        basis : str or Basis, optional
            By default the basis stays.

        Returns
        -------
        Series
            Its coefficients are right to a unit of roundoff, in norm.

        Raises
        ------
        BreakdownError
            If a coefficient overflows.

        Warns
        -----
        ConditioningWarning
            If the new form cannot hold the polynomial's values on the old domain.

        Examples
        --------
        >>> Series([0, 0, 1]).convert(basis="monomial").coef  # T_2 = 2x² − 1
        array([-1.,  0.,  2.])
        """
        old, new_basis = self._form, self.basis if basis is None else basis
        new = Form(recurrence_of(new_basis), old.domain if domain is None else self._read(domain))
        if new.domain.clock != old.domain.clock:
            kinds = f"a domain of {old.domain.kind} and one of {new.domain.kind}"
            raise TypeError(f"{kinds} cannot be converted to each other")
        is_same = Basis._of(new.basis) == self.basis and new.domain == old.domain
        c = self._rows() if is_same else convert(self._rows(), self._layout.width, old, new)
        return Series._of(c, self._layout, new)

    def to_numpy(self) -> NumpyPolynomial:
        """Give the same polynomial to NumPy, for its roots or for arithmetic.

        Returns
        -------
        One of `numpy.polynomial`'s six classes
            With the window [−1, 1]. Times become seconds, since 1970 for dates.

        Raises
        ------
        ValueError
            If NumPy has no class for the basis, or there are several polynomials.

        Examples
        --------
        >>> Series([0, 1], domain=(0, 4)).to_numpy().roots()
        array([2.])
        """
        basis, (a, b, _) = self._form
        name = FAMILIES[basis.name].numpy_class if basis.name in FAMILIES else None
        if name is None:
            raise ValueError(
                f"NumPy has no class for the {basis.name} basis; "
                "call convert(basis='chebyshev') first"
            )
        if self._layout.columns:
            raise ValueError("NumPy's polynomial classes hold one column of coefficients only")
        # NumPy would round an exact domain, and so mean another polynomial.
        domain = arithmetic_of(self._rows()).wide.cast(np.array((a, b), object)).tolist()
        if domain[0] == domain[1]:
            raise ValueError("NumPy's classes cannot tell the ends of this domain apart")
        in_seconds = Series._of(self._c, self._layout, Form(basis, Domain(a, b)))
        coef = in_seconds.convert(domain=domain).coef
        polynomial: NumpyPolynomial = getattr(np.polynomial, name)(coef, domain, (-1, 1))
        return polynomial

    @staticmethod
    def from_numpy(polynomial: NumpyPolynomial) -> "Series":
        """Take a polynomial from NumPy.

        Parameters
        ----------
        polynomial : one of `numpy.polynomial`'s six classes
            With any domain and window.

        Returns
        -------
        Series
            Its domain is the interval that NumPy maps to [−1, 1].

        Raises
        ------
        TypeError
            For any other class, such as `numpy.poly1d`.

        Examples
        --------
        >>> Series.from_numpy(np.polynomial.Laguerre([1, 2], domain=(0, 4), window=(0, 1)))
        Series([1., 2.], basis='laguerre', domain=(-4.0, 4.0))
        """
        basis, a, b = form_of(polynomial)
        series = Series(polynomial.coef, basis=basis, domain=(min(a, b), max(a, b)))
        if a < b:
            return series
        mirrored = series._form._replace(domain=Domain(a, b))
        return series._like(convert(series._c, series._layout.width, mirrored, series._form))

    def __repr__(self) -> str:
        coef = np.array2string(self.coef, separator=", ", threshold=8, prefix="Series(")
        basis, domain = self._form
        text = f"{domain}, time in seconds" if domain.clock else domain[:2]
        return f"Series({coef}, basis={basis.name!r}, domain={text})"

    def __getstate__(self) -> dict[str, object]:
        # Public attributes only, so that stored pickles outlive the internals.
        return {"coef": self.coef, "basis": self.basis, "domain": self._form.domain.for_pickles()}

    def __setstate__(self, saved: dict[str, Any]) -> None:
        self._set(read(saved["coef"], "coef"), saved["basis"], saved["domain"])

    def _read(self, domain: DomainOrAuto) -> Domain:
        return read_domain(domain)

    def _rows(self) -> Array:
        if self._c.shape[1] == 0:
            raise ValueError("there is no data: the interpolant has no nodes")
        return self._c

    def _like(self, rows: Array) -> "Series":
        return Series._of(rows, self._layout, self._form)

    def _point(self, value: Point, name: str, subject: str) -> Array:
        point = self._form.domain.admit(read_real(value, name, times=True))
        if point.array.ndim != 0:
            raise ValueError(f"{subject} be one number")
        return point.exact(arithmetic_of(self._c).wide)

    def _on_interval(self, a: Point | None, b: Point | None) -> tuple[Array, Scalar]:
        """The orthonormal Legendre coefficients on [a, b], whose first is the mean; and b − a."""
        c, domain = self._rows(), self._form.domain
        low, high = (
            to_fraction(
                default if end is None else self._point(end, name, "a and b must each")[0], name
            )
            for end, default, name in ((a, domain.a, "a"), (b, domain.b, "b"))
        )
        interval, length = Domain(low, high), high - low
        new = Form(recurrence_of("legendre-orthonormal"), interval)
        c = expand(c, self._layout.width, self._form, new, interval) if length else c - c
        return c, arithmetic_of(c).wide.nearest([length.as_integer_ratio()]).item()
