"""Coefficients of the interpolant: in one call, or from a set-up that serves many."""

from ._algorithms.arrays import Array
from ._basis import Basis, recurrence_of
from ._numbers.arithmetic import Arithmetic
from ._numbers.inputs import read, read_choice, read_nodes
from ._numbers.intervals import read_domain
from ._numbers.portable import Portable
from ._numbers.times import from_seconds
from ._numbers.values import Values
from ._solving.interpolation.methods import DEFAULT, METHODS
from ._solving.interpolation.routes import SetUp, by_method
from ._solving.nodes import ORDERINGS, Form, Nodes
from ._solving.weights.moments import for_moments
from ._types import DomainOrAuto, NumberArray, PointVector


def solve(
    x: PointVector,
    f: NumberArray,
    *,
    basis: str | Basis = "chebyshev",
    method: str = DEFAULT,
    ordering: str = "pivot",
    domain: DomainOrAuto = None,
    transposed: bool = False,
) -> Array:
    """Find the coefficients c_0 … c_n for which Σ c_k·p_k(x_i) = f_i at n + 1 nodes.

    The default method takes the data as exact, and raises its precision until the coefficients
    are right to a unit of roundoff, in norm. Its estimate of their error is statistical, with a
    wide margin, and not a proof.

    Parameters
    ----------
    x : array_like, shape (n + 1,)
        Distinct real numbers, dates or durations, in any order.
    f : array_like, shape (n + 1, ...)
        Real or complex values. Further axes hold further right-hand sides.
    basis : str or Basis
        The polynomials p_k.
    method : str
        One of `METHODS`. All but the default are the paper's, and promise no accuracy.
    ordering : str
        One of `ORDERINGS`: the order in which the method takes the nodes.
    domain : (a, b) or "auto", optional
        The interval that is mapped to [−1, 1]; "auto" is the nodes' span. The default is
        [−1, 1] for numbers, and "auto" for times.
    transposed : bool
        Find instead the weights w, one for each node, with Σ w_i·p_k(x_i) = f[k]. By default
        each is right to a unit of roundoff, however small. The methods "incr" and "direct" cannot.

    Returns
    -------
    ndarray, in the shape of `f`
        From degree 0 up. It is float32 if `x` and `f` both are, holds mpmath numbers if either
        does, and is otherwise float64; complex if `f` is.

    Raises
    ------
    ValueError, TypeError
        For bad input, such as a repeated node or a value that is not finite.
    BreakdownError
        If the result overflows.

    Warns
    -----
    ConditioningWarning
        If the result is not to be trusted.

    Examples
    --------
    >>> solve([-1, 0, 1], [1, 0, 1])  # x² = (T_0 + T_2)/2
    array([0.5, 0. , 0.5])
    """
    read_choice(METHODS, method, "method")  # only to refuse an unknown name
    method = method.lower()
    arrange = read_choice(ORDERINGS, ordering, "ordering")
    given_x = read_nodes(x)
    given_f = read(f, "f")

    form = Form(recurrence_of(basis), read_domain(domain, given_x))
    arithmetic = given_x.arithmetic.joined(given_f.arithmetic)
    nodes = Nodes.of(given_x.exact(arithmetic), arithmetic, form)

    if transposed:
        moments = Values.of(given_f, arithmetic, len(nodes.x))
        weights = for_moments(nodes, moments, method, arrange)
        return moments.layout.unpack(weights)
    return by_method(nodes, given_f, method, arrange)


class Plan(Portable):
    """DIRECT's set-up for one set of nodes. `factor` makes one.

    Parameters
    ----------
    x, basis, domain
        As for `factor`.

    Examples
    --------
    >>> factor([-1, 0, 1])
    <Plan for 3 nodes, basis='chebyshev', domain=(-1.0, 1.0)>
    """

    def __init__(self, x: PointVector, basis: str | Basis, domain: DomainOrAuto) -> None:
        given_x = read_nodes(x)
        self._form = Form(recurrence_of(basis), read_domain(domain, given_x))
        # The plan keeps its own copy of the nodes, since the caller may change the array later.
        self._x = given_x._replace(array=given_x.array.copy())
        self._set_up = self._set_up_in(given_x.arithmetic)

    def _set_up_in(self, arithmetic: Arithmetic) -> SetUp:
        nodes = Nodes.of(self._x.exact(arithmetic), arithmetic, self._form)
        return SetUp.of(nodes)

    def solve(self, f: NumberArray) -> Array:
        """Find the coefficients for some values, in O(n²) per column.

        The set-up is done again when the arithmetic is not that of the last call.

        Parameters
        ----------
        f : array_like, shape (n + 1, ...)
            The values at the plan's nodes.

        Returns
        -------
        ndarray, in the shape of `f`
            With the bits of `solve(x, f, method="direct")`.

        Raises
        ------
        ValueError, TypeError, BreakdownError
            As `solve` does.

        Warns
        -----
        ConditioningWarning
            If the result fails a spot check, or the nodes amplify the rounding in `f`.

        Examples
        --------
        >>> factor([-1, 0, 1]).solve([[3, 1], [2, 2], [5, 7]])
        array([[3., 3.],
               [1., 3.],
               [1., 1.]])
        """
        given_f = read(f, "f")
        arithmetic = self._x.arithmetic.joined(given_f.arithmetic)

        # Work with a local name, since another thread may replace the plan's set-up meanwhile.
        set_up = self._set_up
        # The bits are compared too, because mpmath is one arithmetic at any precision.
        is_reusable = arithmetic is set_up.nodes.arithmetic and arithmetic.bits == set_up.bits
        if not is_reusable:
            set_up = self._set_up_in(arithmetic)
            self._set_up = set_up
        return set_up.apply(given_f)

    def __repr__(self) -> str:
        basis, domain = self._form
        return f"<Plan for {len(self._x.array)} nodes, basis={basis.name!r}, domain={domain}>"

    def __reduce__(self) -> tuple[type["Plan"], tuple[object, ...]]:
        # Pickle the O(n) nodes and not the O(n²) set-up, which loading computes again.
        basis, domain = self._form
        if domain.clock:
            x = from_seconds(self._set_up.nodes.x, domain.clock)
        else:
            x = self._x.array
        return Plan, (x, Basis._of(basis), domain.for_pickles())


def factor(
    x: PointVector, *, basis: str | Basis = "chebyshev", domain: DomainOrAuto = None
) -> Plan:
    """Do the part of DIRECT that depends on the nodes alone, for any number of later solves.

    Parameters
    ----------
    x, basis, domain
        As for `solve`.

    Returns
    -------
    Plan
        It holds 8n² bytes.

    Raises
    ------
    ValueError, TypeError
        For bad input, or past n = 10000.
    BreakdownError
        If the set-up overflows.

    Examples
    --------
    >>> plan = factor([-1, 0, 1])
    >>> plan.solve([3, 2, 5])
    array([3., 1., 1.])
    """
    return Plan(x, basis, domain)
