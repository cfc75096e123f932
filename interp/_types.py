"""The types of the public arguments."""

import datetime
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Literal, Protocol, TypeAlias, TypeVar

from ._algorithms.arrays import Array

if TYPE_CHECKING:
    from numpy.polynomial import Chebyshev, Hermite, HermiteE, Laguerre, Legendre, Polynomial

Item = TypeVar("Item", covariant=True)


class ArrayLike(Protocol):
    """NumPy's arrays and numbers, and the containers of pandas, xarray and others."""

    def __array__(self) -> Array: ...


class Items(Protocol[Item]):
    """A sequence. A string does not match, because its `__contains__` takes only strings."""

    def __contains__(self, item: object, /) -> bool: ...
    def __getitem__(self, index: int, /) -> Item: ...


# mpmath has no annotations, so a type checker lets its numbers pass everywhere.
Real: TypeAlias = float | Fraction | Decimal | ArrayLike
Point: TypeAlias = Real | datetime.date | datetime.timedelta
RealVector: TypeAlias = ArrayLike | Items[Real]
PointVector: TypeAlias = ArrayLike | Items[Point]
PointArray: TypeAlias = ArrayLike | Items["Point | PointArray"]
NumberArray: TypeAlias = ArrayLike | Items["Real | complex | NumberArray"]
DomainLike: TypeAlias = PointVector | None
DomainOrAuto: TypeAlias = DomainLike | Literal["auto"]
NumpyPolynomial: TypeAlias = "Polynomial | Chebyshev | Legendre | Laguerre | Hermite | HermiteE"
