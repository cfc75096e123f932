"""Results as rows, one per case and method, and their conversion to tables and DataFrames."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from ..problems.cases import DEFAULTS, Case
from .measures import ALWAYS
from .notes import Kind, Remark, as_note, parse_note

if TYPE_CHECKING:
    from pandas import DataFrame  # which takes longer to import than a case takes to run


class Row(NamedTuple):
    """One line of a results file. A failure has NaN, and its reason in `remarks`."""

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
    remarks: tuple[Remark, ...] = ()  # the column `note` is made from these
    removed: int = DEFAULTS["removed"]
    seconds: float = math.nan  # of the solver's call, if it was timed
    system: str = DEFAULTS["system"]
    more: Mapping[str, float] = {}  # the other measures, each a column of its own
    source: str = ""  # the row's file, if several files disagree on its method; not a column
    is_own_downdate: bool = False  # a column of a DataFrame, but not of a sweep's file

    @classmethod
    def of(cls, case: Case, method: str, values: Mapping[str, float]) -> "Row":
        """The row for a result on a case."""
        return cls.from_cells(
            {k: getattr(case, k) for k in CASE_COLUMNS} | {"method": method, **values}
        )

    @classmethod
    def from_cells(cls, cells: Mapping[str, Any]) -> "Row":
        """A row from its values by column name. Settings that are absent are the paper's."""
        fields = {name: value for name, value in cells.items() if name in COLUMN_TYPES}
        more = {name: value for name, value in cells.items() if name not in COLUMN_TYPES}
        note = fields.pop("note", "")
        row = cls(**fields, more=more)
        if not note:
            return row
        return row._replace(remarks=parse_note(note, more, has_failed=row.has_failed))

    def cell(self, column: str) -> Any:
        """The value in a column; NaN for a measure that this row lacks."""
        return getattr(self, column) if column in COLUMN_TYPES else self.more.get(column, math.nan)

    @property
    def measures(self) -> dict[str, float]:
        """The values of all this row's measures, by name."""
        return {name: self.cell(name) for name in (*ALWAYS, *self.more)}

    @property
    def has_failed(self) -> bool:
        """Whether the method gave no result."""
        return math.isnan(self.err + self.res)

    @property
    def note(self) -> str:
        """The remarks as one line of text."""
        return as_note(self.remarks)

    @property
    def failure(self) -> Remark | None:
        """Why the method gave no result, if that is so and the row has the reason."""
        for remark in self.remarks:
            if not remark.measure and remark.kind is not Kind.CAVEAT:
                return remark
        return None

    @property
    def has_collision(self) -> bool:
        """Whether the method never ran, since rounding made two of the case's nodes equal."""
        return self.failure is not None and self.failure.kind is Kind.COLLISION

    @property
    def has_no_digit(self) -> bool:
        """Whether the method gave a result, but not one correct digit of it."""
        return bool(self.err * self.case.working.u > NO_DIGIT)

    @property
    def is_drawn(self) -> bool:
        """Whether the case uses random numbers, so that its seed matters."""
        return bool(self.trial) or "random" in (self.ordering, self.rhs)

    @property
    def key(self) -> tuple[Case, str]:
        """The case and the method, normalised so that rows of one experiment have equal keys."""
        removed = self.removed % (self.n + 1) if self.removed <= self.n else self.removed
        seed = self.seed if self.is_drawn else 0
        return self.case._replace(seed=seed, removed=removed), self.method

    @property
    def case(self) -> Case:
        """The case that the row belongs to."""
        return Case(**{name: getattr(self, name) for name in CASE_COLUMNS})


# Gives a row's measure as some publication prints it, if it has that experiment.
Published: TypeAlias = Callable[[Row, str], str | None]

NO_DIGIT = 0.1  # a result with a larger relative error has no correct digit
MAX_ROWS = 1_000_000
COLUMNS = tuple("note" if name == "remarks" else name for name in Row._fields[:-3])
OWN_DOWNDATE = "is_own_downdate"
COLUMN_TYPES = {name: Row.__annotations__.get(name, str) for name in (*COLUMNS, OWN_DOWNDATE)}
REQUIRED = ("nodes", "rhs", "n", "method", *ALWAYS)
CASE_COLUMNS = tuple(name for name in COLUMNS if name in Case._fields)
# The columns that tell apart experiments on one problem, trials aside.
SETTINGS = tuple(name for name in CASE_COLUMNS if name in DEFAULTS.keys() - {"trial", "seed"})
OPTIONAL = ("removed", "system")  # settings that are written only where they are not the default
_WHEN_ABSENT = {name: DEFAULTS[name] for name in (*OPTIONAL, "precision")}
_WHEN_ABSENT |= {"note": "", OWN_DOWNDATE: False}
# The columns that are not measures; any other numeric one is. "time" is `plot`'s name for seconds.
NO_MEASURES = {*COLUMN_TYPES, "sweep", "time", "condition_kind", "rounding_err"}
NO_MEASURES |= {f"published_{name}" for name in ALWAYS}


def columns_for(
    among: Sequence[Row] | Sequence[Case], is_timed: bool, more: Iterable[str]
) -> list[str]:
    """A file's columns. Optional ones appear only when used, so older releases can read it."""
    wanted = {
        name: any(getattr(each, name) != DEFAULTS[name] for each in among) for name in OPTIONAL
    }
    wanted["seconds"] = is_timed
    return [*(name for name in COLUMNS if wanted.get(name, True)), *more]


def measures_in(rows: Iterable[Row]) -> list[str]:
    """The names of the measures that any of the rows has."""
    return [*ALWAYS, *dict.fromkeys(name for row in rows for name in row.more)]


def to_table(rows: Sequence[Row], header: Sequence[str] = ()) -> list[Sequence[Any]]:
    """A header and then the rows' cells. The default header has the columns that the rows use."""
    if not header:
        is_timed, more = any(row.seconds >= 0 for row in rows), measures_in(rows)[len(ALWAYS) :]
        header = columns_for(rows, is_timed, more)
    return [header, *(list(map(row.cell, header)) for row in rows)]


def as_frame(table: Sequence[Sequence[Any]]) -> "DataFrame":
    """A DataFrame from a table whose first line is the header."""
    import pandas as pd

    return pd.DataFrame(table[1:], columns=list(table[0]))


def from_frame(frame: "DataFrame") -> list[Row]:
    """The rows of a DataFrame of results."""
    names = [name for name in COLUMN_TYPES if name in frame]
    names += [name for name in frame.select_dtypes("number") if name not in NO_MEASURES]  # type: ignore[misc]
    columns = [_frame_column(frame, name) for name in names]
    lines = zip(*columns, strict=True)
    rows = [Row.from_cells(dict(zip(names, line, strict=True))) for line in lines]
    if OWN_DOWNDATE in frame:
        return rows
    # A frame that was pickled by an earlier release names its downdates only here.
    return with_downdates(rows, frame.attrs.get("downdates", ()))


def _frame_column(frame: "DataFrame", name: str) -> list[object]:
    """The cells of one column, as Python's own numbers and strings."""
    cell_type = COLUMN_TYPES.get(name, float)
    if cell_type is float:
        return list(frame[name].to_numpy(float, na_value=math.nan).tolist())
    if name not in _WHEN_ABSENT:
        return list(frame[name].tolist())

    # pandas.concat and read_csv leave NaN for what is absent, and then guess the column's type.
    cells = zip(frame[name].tolist(), frame[name].isna().tolist(), strict=True)
    return [_WHEN_ABSENT[name] if is_absent else cell_type(cell) for cell, is_absent in cells]


def with_downdates(rows: list[Row], names: Collection[str]) -> list[Row]:
    """The rows, with those of the named methods marked as a user's downdates."""
    return [row._replace(is_own_downdate=True) if row.method in names else row for row in rows]
