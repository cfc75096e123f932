"""A polynomial given by its coefficients, and the operations that coefficients are wanted for."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, Self, SupportsIndex

import numpy as np

from ._algorithms.arrays import Array, Scalar
from ._bases.families import FAMILIES
from ._bases.names import form_of
from ._bases.recurrence import evaluate
from ._basis import Basis, recurrence_of
from ._numbers.arithmetic import MULTI, Arithmetic, arithmetic_of, require_finite
from ._numbers.inputs import Given, read, read_count, read_real
from ._numbers.intervals import Domain, read_domain
from ._numbers.lazy import mpmath
from ._numbers.portable import Portable
from ._numbers.rationals import to_fraction
from ._numbers.values import Layout
from ._solving.nodes import Form
from ._solving.series.calculus import antiderivative, derivative
from ._solving.series.conversion import convert, expand
from ._types import DomainLike, DomainOrAuto, NumberArray, NumpyPolynomial, Point, PointArray


class Series(Portable):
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
        """Store the coefficients as `_c`: a real row for each polynomial, or two if complex."""
        self._form = Form(recurrence_of(basis), read_domain(domain))
        count = len(np.atleast_1d(coef.array))  # a lone number is left for `Layout` to refuse
        self._layout = Layout.of(coef, count)
        self._c = self._layout.pack(coef.rounded(coef.arithmetic))

    @classmethod
    def _of(cls, rows: Array, layout: Layout, form: Form) -> Self:
        """A series from rows of coefficients that the library computed. Raises on overflow."""
        series = cls.__new__(cls)
        series._c = require_finite(rows, "the coefficients are out of range")
        series._layout = layout
        series._form = form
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

        def values_at(points: Given, wide: Arithmetic) -> Array:
            t = self._form.domain.place(points, wide)
            return evaluate(t, wide.cast(self._rows()), self._form.basis)

        return self._at(x, values_at, self._layout)

    def _at(
        self, x: Point | PointArray, compute: Callable[[Given, Arithmetic], Array], layout: Layout
    ) -> Scalar:
        """Compute rows of numbers at the points x, and shape them for the caller. NaN gives NaN.

        `compute` gets the points that are not NaN, and an arithmetic of at least float64.
        """
        points = read_real(x, "x", times=True)
        arithmetic = self._arithmetic_at(points)
        wide = arithmetic.wide
        known_points, is_gap = points.without_gaps(wide)

        rows = compute(known_points, wide)
        if wide is not arithmetic:
            rows = arithmetic.cast(rows)
        rows = require_finite(rows, "the evaluation failed")

        if is_gap is not None:
            rows_with_gaps = arithmetic.cast(np.full((len(rows), is_gap.size), np.nan))
            rows_with_gaps[:, ~is_gap] = rows
            rows = rows_with_gaps

        result = layout.unpack(rows).reshape(points.array.shape + layout.columns)
        return result[()]  # an array with no axes becomes a number

    def _arithmetic_at(self, points: Given) -> Arithmetic:
        """The arithmetic in which the caller gets values at these points."""
        arithmetic = arithmetic_of(self._rows())
        if points.is_weak:  # as in NumPy, a lone Python number widens no arithmetic
            return arithmetic
        return arithmetic.joined(points.arithmetic)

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
        order = read_count(m, "the order m")
        rows = derivative(self._rows(), self._layout.width, self._form, order)
        return self._with_rows(rows)

    def integ(self, m: SupportsIndex = 1, *, lbnd: Point | None = None) -> "Series":
        """Find an antiderivative with respect to x, at the cost of `deriv`.

        Parameters
        ----------
        m : int
            How many times to integrate.
        lbnd : number, optional
            Where each antiderivative vanishes; by default mid-domain, as in NumPy. For numbers,
            `domain=None` means [−1, 1], whose middle is 0.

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
        c = self._rows()
        order = read_count(m, "the order m")
        vanishes_at = None
        if lbnd is not None:
            vanishes_at = self._read_point(lbnd, "lbnd", complaint="lbnd must be one number")

        rows = antiderivative(c, self._layout.width, self._form, order, vanishes_at)
        return self._with_rows(rows)

    def integral(self, a: Point | None = None, b: Point | None = None) -> Scalar:
        """Integrate from a to b, in O(n²).

        Parameters
        ----------
        a, b : number, optional
            By default, the ends of the domain. For numbers, `domain=None` means [−1, 1], wherever
            an `Interpolant`'s nodes lie; `domain="auto"` means their span.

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
        c, length = self._legendre_coefficients(a, b)
        means = c[:, :1]
        with np.errstate(all="ignore"):  # `require_finite` reports an overflow
            integrals = require_finite(means * length, "the integral failed")
            return self._layout.unpack(integrals)[0]

    def norm(self, a: Point | None = None, b: Point | None = None) -> Scalar:
        """Find the L2 norm √∫|p(x)|²dx between a and b, in O(n²).

        Parameters
        ----------
        a, b : number, optional
            By default, the ends of the domain. For numbers, `domain=None` means [−1, 1], wherever
            an `Interpolant`'s nodes lie; `domain="auto"` means their span.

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
        c, length = self._legendre_coefficients(a, b)
        arithmetic = arithmetic_of(c)
        shape = self._layout.columns
        # The real and the imaginary row of a complex polynomial join into one vector.
        vectors = c.reshape(math.prod(shape), -1)

        # By Parseval's identity, the mean of |p|² is the sum of the squares of the coefficients.
        if arithmetic is MULTI:
            norms = [mpmath.norm(list(vector)) * mpmath.sqrt(abs(length)) for vector in vectors]
        else:
            norms = [math.hypot(*vector) * math.sqrt(abs(length)) for vector in vectors]

        rounded = require_finite(arithmetic.cast(np.array(norms)), "the norm failed")
        return rounded.reshape(shape)[()]  # an array with no axes becomes a number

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
        old = self._form
        new = old
        if basis is not None:
            new = new._replace(basis=recurrence_of(basis))
        if domain is not None:
            new = new._replace(domain=self._read_domain(domain))

        if new.domain.clock != old.domain.clock:
            kinds = f"a domain of {old.domain.kind} and one of {new.domain.kind}"
            raise TypeError(f"{kinds} cannot be converted to each other")

        c = self._rows()
        # Two recurrences may be the same basis, which only `Basis` can tell.
        is_unchanged = Basis._of(new.basis) == self.basis and new.domain == old.domain
        if not is_unchanged:
            c = convert(c, self._layout.width, old, new)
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
        basis = self._form.basis
        family = FAMILIES.get(basis.name)
        if family is None or family.numpy_class is None:
            raise ValueError(
                f"NumPy has no class for the {basis.name} basis; "
                "call convert(basis='chebyshev') first"
            )
        if self._layout.columns:
            raise ValueError("NumPy's polynomial classes hold one column of coefficients only")

        # NumPy would round an exact domain, and so mean another polynomial. So round the domain
        # here, and convert the coefficients to the rounded one.
        exact_ends = self._form.domain.a, self._form.domain.b
        wide = arithmetic_of(self._rows()).wide
        ends = wide.cast(np.array(exact_ends, object)).tolist()
        if ends[0] == ends[1]:
            raise ValueError("NumPy's classes cannot tell the ends of this domain apart")

        numeric_domain = Domain(*exact_ends, clock="")  # times become plain numbers of seconds
        numeric_series = Series._of(self._c, self._layout, Form(basis, numeric_domain))
        coef = numeric_series.convert(domain=ends).coef

        numpy_class = getattr(np.polynomial, family.numpy_class)
        polynomial: NumpyPolynomial = numpy_class(coef, domain=ends, window=(-1, 1))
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

        # NumPy's map may reverse the direction, which a `Series` cannot do.
        mirrored = series._form._replace(domain=Domain(a, b))
        rows = convert(series._c, series._layout.width, mirrored, series._form)
        return series._with_rows(rows)

    def __repr__(self) -> str:
        coef = np.array2string(self.coef, separator=", ", threshold=8, prefix="Series(")
        basis, domain = self._form
        if domain.clock:
            domain_text = f"{domain}, time in seconds"
        else:
            domain_text = str((domain.a, domain.b))
        return f"Series({coef}, basis={basis.name!r}, domain={domain_text})"

    def __getstate__(self) -> dict[str, object]:
        # A pickle holds public attributes only, so that it outlives changes to the private ones.
        return {"coef": self.coef, "basis": self.basis, "domain": self._form.domain.for_pickles()}

    def __setstate__(self, saved: dict[str, Any]) -> None:
        self._set(read(saved["coef"], "coef"), saved["basis"], saved["domain"])

    def _read_domain(self, domain: DomainOrAuto) -> Domain:
        """Read the domain for `convert`. `Interpolant` overrides this, to allow "auto"."""
        return read_domain(domain)

    def _rows(self) -> Array:
        """The rows of coefficients. Raises if there are none, as in an empty `Interpolant`."""
        if self._c.shape[1] == 0:
            raise ValueError("there is no data: the interpolant has no nodes")
        return self._c

    def _with_rows(self, rows: Array) -> "Series":
        """A series with other coefficients, but the same basis, domain and columns."""
        return Series._of(rows, self._layout, self._form)

    def _read_point(self, value: Point, name: str, *, complaint: str) -> Array:
        """One exact point, as an array of one entry. Several raise with the `complaint`."""
        point = self._form.domain.admit(read_real(value, name, times=True))
        if point.array.ndim != 0:
            raise ValueError(complaint)
        return point.exact(arithmetic_of(self._c).wide)

    def _read_limit(self, value: Point | None, name: str, *, default: Scalar) -> Fraction:
        """A limit of integration, exactly."""
        if value is None:
            return to_fraction(default, name)
        point = self._read_point(value, name, complaint="a and b must each be one number")
        return to_fraction(point[0], name)

    def _legendre_coefficients(self, a: Point | None, b: Point | None) -> tuple[Array, Scalar]:
        """The rows of orthonormal Legendre coefficients on [a, b], and the length b − a.

        The first coefficient of each row is the polynomial's mean on that interval.
        """
        c = self._rows()
        start = self._read_limit(a, "a", default=self._form.domain.a)
        end = self._read_limit(b, "b", default=self._form.domain.b)
        length = end - start

        if length == 0:
            # No basis exists on an empty interval, but zeros give the right integral and norm.
            legendre_rows = c - c  # zeros of the type of c, which may be mpmath's
        else:
            interval = Domain(start, end)
            legendre = Form(recurrence_of("legendre-orthonormal"), interval)
            legendre_rows = expand(c, self._layout.width, self._form, legendre, interval)

        wide = arithmetic_of(legendre_rows).wide
        return legendre_rows, wide.nearest_to(length)
