"""Single steps of the algorithms, without `Interpolant`'s safeguards, for studying them."""

from ._algorithms import recurrence
from ._algorithms.arrays import Array
from ._algorithms.paper import downdate as paper_del
from ._basis import Basis, recurrence_of
from ._numbers.arithmetic import require_finite
from ._numbers.inputs import read, read_choice, read_nodes, read_real
from ._numbers.intervals import WINDOW
from ._numbers.values import Layout
from ._solving.nodes import DIRECT_MAX_DEGREE, ORDERINGS, Form, Nodes, pivot
from ._types import NumberArray, Real, RealVector


def _read_nodes(x: RealVector, basis: str | Basis) -> Nodes:
    """Distinct real nodes. The domain is [−1, 1], so that they are not mapped."""
    given_x = WINDOW.admit(read_nodes(x))
    form = Form(recurrence_of(basis), WINDOW)
    arithmetic = given_x.arithmetic
    return Nodes.of(given_x.exact(arithmetic), arithmetic, form)


def order(x: RealVector, *, ordering: str = "pivot", basis: str | Basis = "chebyshev") -> Array:
    """Find the order in which `solve` takes the nodes.

    Parameters
    ----------
    x : array_like, shape (n + 1,)
        Distinct real nodes.
    ordering : str
        One of `ORDERINGS`.
    basis : str or Basis
        Only the ordering "lu" depends on it.

    Returns
    -------
    ndarray of int
        A permutation: `x[result]` is in that order.

    Raises
    ------
    ValueError, TypeError
        For bad input, such as a repeated node.

    Examples
    --------
    >>> order([0.0, 0.5, 1.0, -1.0])
    array([3, 2, 0, 1])
    """
    arrange = read_choice(ORDERINGS, ordering, "ordering")
    return arrange(_read_nodes(x, basis))


def vandermonde(x: RealVector, *, basis: str | Basis = "chebyshev") -> Array:
    """Build the matrix P with P[i, k] = p_k(x_i), by the recurrence.

    Parameters
    ----------
    x : array_like, shape (n + 1,)
        Distinct real nodes.
    basis : str or Basis
        The polynomials p_k.

    Returns
    -------
    ndarray, shape (n + 1, n + 1)
        In the arithmetic of `x`.

    Raises
    ------
    ValueError, TypeError
        For bad input, or past n = 10000.
    BreakdownError
        If an entry overflows.

    Examples
    --------
    >>> vandermonde([0.5, 2])
    array([[1. , 0.5],
           [1. , 2. ]])
    """
    nodes = _read_nodes(x, basis)
    nodes.require_at_most(DIRECT_MAX_DEGREE, "vandermonde")
    columns = recurrence.basis_columns(nodes.t, len(nodes.t), nodes.recurrence())
    return require_finite(columns, "the matrix is out of range").T


def node_polynomial(x: RealVector, *, basis: str | Basis = "chebyshev") -> Array:
    """Expand ∏(t − x_i) in a basis.

    Parameters
    ----------
    x : array_like, shape (n + 1,)
        Distinct real nodes.
    basis : str or Basis
        The polynomials p_k.

    Returns
    -------
    ndarray, shape (n + 2,)
        The coefficients η. Floats are scaled by a power of two that keeps them in range.

    Raises
    ------
    ValueError, TypeError
        For bad input, such as a repeated node.
    BreakdownError
        If a coefficient overflows all the same.

    Examples
    --------
    >>> node_polynomial([-1, 1])  # t² − 1 = (T_2 − T_0)/2
    array([-0.5,  0. ,  0.5])
    """
    nodes = _read_nodes(x, basis)
    table = nodes.form.basis.rows(len(nodes.t), nodes.arithmetic)
    roots = nodes.t[pivot(nodes)]  # in the order in which `solve` takes them
    eta = recurrence.node_polynomial(roots, table)
    return require_finite(eta, "the node polynomial is out of range")


def downdate(
    coef: NumberArray,
    eta: RealVector,
    node: Real,
    *,
    basis: str | Basis = "chebyshev",
    refine: bool = True,
) -> Array:
    """Take one node out of an interpolant by the paper's DEL, in O(n).

    Parameters
    ----------
    coef : array_like, shape (n + 1, ...)
        The interpolant's coefficients.
    eta : array_like, shape (n + 2,)
        Any multiple of its node polynomial.
    node : real number
        The node to remove. It must be a root of `eta`, which is not checked.
    basis : str or Basis
        The basis of `coef` and `eta`.
    refine : bool
        Whether to add one step of iterative refinement to the division by (t − node).

    Returns
    -------
    ndarray, shape (n, ...)
        The coefficients on the other nodes.

    Raises
    ------
    ValueError, TypeError
        For bad input, such as lengths that do not match.
    BreakdownError
        If the result overflows.

    Examples
    --------
    >>> x = [-1, 0, 1]
    >>> downdate([0.5, 0, 0.5], node_polynomial(x), 0)  # x² at ±1 alone is the constant 1
    array([1., 0.])
    """
    given_coef = read(coef, "coef")
    given_eta = read_real(eta, "eta")
    given_node = read_real(node, "node")

    count = given_eta.array.size - 1  # of nodes, and so of coefficients
    lengths_match = given_eta.array.ndim == 1 and given_coef.array.shape[:1] == (count,)
    if not lengths_match or count < 1:
        raise ValueError("eta must be a vector with one entry more than coef, which has some")
    if given_node.array.ndim != 0:
        raise ValueError("node must be one number")

    arithmetic = given_coef.arithmetic.joined(given_eta.arithmetic)
    layout = Layout.of(given_coef, count)
    table = recurrence_of(basis).rows(count, arithmetic)
    c = layout.pack(given_coef.rounded(arithmetic))
    rounded_eta = given_eta.rounded(arithmetic)
    root = given_node.rounded(arithmetic)[0]

    new_c, _new_eta = paper_del.downdate(c, rounded_eta, root, bool(refine), table)
    return layout.unpack(require_finite(new_c, "the downdate broke down"))
