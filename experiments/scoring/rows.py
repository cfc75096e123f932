"""The tidy result: one row per case and method.

Rows become a DataFrame for statistics and figures only: importing pandas would take half of the
second that `interp case` has.
"""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from ..problems.cases import DEFAULTS, Case

if TYPE_CHECKING:
    from pandas import DataFrame


class Row(NamedTuple):
    """The fields are the columns of a results file. A failure has NaN, and its reason in `note`."""

    nodes: str
    rhs: str
    n: int
    method: str
    err: float
    res: float
    basis: str = DEFAULTS["basis"]
    ordering: str = DEFAULTS["ordering"]
    precision: str = DEFAULTS["precision"]
    reference: str = DEFAULTS["reference"]
    trial: int = DEFAULTS["trial"]
    seed: int = DEFAULTS["seed"]
    note: str = ""

    @classmethod
    def of(cls, case: Case, method: str, err: float, res: float, note: str = "") -> "Row":
        """The row for a result on a case."""
        fields = {name: getattr(case, name) for name in CASE_COLUMNS}
        return cls(method=method, err=err, res=res, note=note, **fields)

    @property
    def case(self) -> Case:
        """The case that the row belongs to."""
        return Case(**{name: getattr(self, name) for name in CASE_COLUMNS})


# Gives a row's ERR or RES as some publication prints it, if it has that experiment.
Published: TypeAlias = Callable[[Row, str], str | None]

MAX_ROWS = 1_000_000
METRICS = ("err", "res")
CASE_COLUMNS = tuple(name for name in Row._fields if name in Case._fields)
# The columns that tell apart experiments on one problem, trials aside.
SETTINGS = tuple(
    name for name in CASE_COLUMNS if name in DEFAULTS and name not in ("trial", "seed")
)


def to_frame(rows: Iterable[Row]) -> "DataFrame":
    """The rows as a DataFrame."""
    import pandas as pd

    return pd.DataFrame(list(rows), columns=Row._fields)
