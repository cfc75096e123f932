"""Polynomial bases that satisfy a three-term recurrence."""

from collections.abc import Callable
from typing import TypeAlias

from ._bases.names import NAMES, named, written
from ._bases.recurrence import CUSTOM, Recurrence, UserRecurrence
from ._numbers.portable import Portable
from ._numbers.rationals import to_fraction
from ._types import Real, RealVector

Coefficients: TypeAlias = Real | RealVector | Callable[[int], Real]


class Basis(Portable):
    """Polynomials with α_k·p_{k+1}(x) = (x + β_k)·p_k(x) − γ_k·p_{k−1}(x), p_0 = 1, p_{−1} = 0.

    Wherever a basis is expected, its name will do.

    Parameters
    ----------
    name : str
        One of `Basis.names()`, in any letter case. Parameters follow the name after colons.

    Raises
    ------
    ValueError
        If the name is unknown, or its parameters are missing or out of range.

    Examples
    --------
    >>> Basis("Legendre"), Basis("jacobi:1/2:2")
    (Basis('legendre'), Basis('jacobi:0.5:2'))
    """

    _recurrence: Recurrence

    def __init__(self, name: str) -> None:
        self._recurrence = recurrence_of(name)

    @property
    def name(self) -> str:
        """The name, with any parameters; "custom" for a caller's own recurrence."""
        return self._recurrence.name

    @staticmethod
    def names() -> tuple[str, ...]:
        """List the named bases.

        Returns
        -------
        tuple of str
            The names, with placeholders for their parameters.

        Examples
        --------
        >>> "jacobi:A:B" in Basis.names()
        True
        """
        return NAMES

    @classmethod
    def gegenbauer(cls, lam: Real) -> "Basis":
        """The Gegenbauer polynomials C_k^(λ).

        Parameters
        ----------
        lam : real number
            λ, which counts as exact.

        Returns
        -------
        Basis
            In SciPy's normalisation.

        Raises
        ------
        ValueError
            Unless λ > −1/2 and λ ≠ 0.

        Examples
        --------
        >>> Basis.gegenbauer(1.5)
        Basis('gegenbauer:1.5')
        """
        exact_lam = to_fraction(lam, "lam")
        return cls(f"gegenbauer:{written(exact_lam)}")

    @classmethod
    def jacobi(cls, a: Real, b: Real) -> "Basis":
        """The Jacobi polynomials P_k^(a, b).

        Parameters
        ----------
        a, b : real number
            The exponents in the weight (1 − x)^a·(1 + x)^b, which count as exact.

        Returns
        -------
        Basis
            In SciPy's normalisation.

        Raises
        ------
        ValueError
            Unless a > −1 and b > −1.

        Examples
        --------
        >>> Basis.jacobi(0.5, 2)
        Basis('jacobi:0.5:2')
        """
        exact_a = to_fraction(a, "a")
        exact_b = to_fraction(b, "b")
        return cls(f"jacobi:{written(exact_a)}:{written(exact_b)}")

    @classmethod
    def from_recurrence(
        cls, alpha: Coefficients, beta: Coefficients, gamma: Coefficients
    ) -> "Basis":
        """A basis of your own.

        Parameters
        ----------
        alpha, beta, gamma : sequence, real number or callable
            The coefficients for k = 0, 1, …: listed, constant, or a function of k. They count as
            exact, so give fractions or mpmath numbers where floats would round. A function is
            called at the caller's mpmath precision. γ_0 is never read. Degree n takes n of each,
            and an `Interpolant` one more.

        Returns
        -------
        Basis
            With the name "custom".

        Raises
        ------
        ValueError
            If a coefficient is not finite, or an α_k is 0. A function is checked when it is called.

        Examples
        --------
        >>> import interp
        >>> shifted = Basis.from_recurrence(1, -2, 0)  # powers of (x − 2)
        >>> interp.solve([1, 2, 3], [1, 0, 1], basis=shifted)
        array([0., 0., 1.])
        """
        step = UserRecurrence(alpha, beta, gamma)
        if step.length is not None:
            # Reading a step checks it, so a recurrence with an end is checked in full now.
            for k in range(step.length):
                step(k)
        return cls._of(Recurrence(step))

    @classmethod
    def _of(cls, recurrence: Recurrence) -> "Basis":
        """Wrap a recurrence, bypassing the constructor, which takes only a name."""
        basis = cls.__new__(cls)
        basis._recurrence = recurrence
        return basis

    def __repr__(self) -> str:
        if self.name == CUSTOM:
            return "<custom Basis>"
        return f"Basis({self.name!r})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Basis) or self.name != other.name:
            return False
        if self.name == CUSTOM:  # all callers' own recurrences share this name
            return self._recurrence is other._recurrence
        return True

    def __hash__(self) -> int:
        return hash(self.name)

    def __reduce__(self) -> tuple[Callable[..., "Basis"], tuple[object, ...]]:
        step = self._recurrence.step
        if isinstance(step, UserRecurrence):
            return Basis.from_recurrence, tuple(step.sources)
        return Basis, (self.name,)


def recurrence_of(basis: str | Basis) -> Recurrence:
    """The recurrence of a `basis` argument, which must be a name or a `Basis`."""
    if isinstance(basis, str):
        return named(basis)
    if not isinstance(basis, Basis):
        raise TypeError(f"a basis is a name or a Basis, not {type(basis).__name__}")
    return basis._recurrence
