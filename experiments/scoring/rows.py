"""Results as rows, one per case and method, and their conversion to tables and DataFrames."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from ..problems.cases import ALL_SETTINGS, DEFAULTS, Case
from .measures import ALWAYS
from .notes import Kind, Remark, as_note, parse_note

if TYPE_CHECKING:
    from pandas import DataFrame  # which takes longer to import than a case takes to run

NO_DIGIT = 0.1  # a result with a larger relative error has no correct digit
MAX_ROWS = 1_000_000

# The settings that have a column only where they are not at their default.
OPTIONAL = tuple(name for name, setting in ALL_SETTINGS.items() if setting.is_optional)
# The settings that tell apart experiments on one problem. Trials and seeds only repeat one.
SETTINGS = tuple(name for name in ALL_SETTINGS if name not in ("trial", "seed"))
CASE_COLUMNS = ("nodes", "rhs", "n", *ALL_SETTINGS)

# The columns of a results file, before any further measures. Stored sweeps fix their order.
REQUIRED = ("nodes", "rhs", "n", "method", *ALWAYS)
COLUMNS = (
    *REQUIRED,
    *(name for name in ALL_SETTINGS if name not in OPTIONAL),
    "note",
    "removed",
    "seconds",
    *(name for name in OPTIONAL if name != "removed"),
)
OWN_DOWNDATE = "is_own_downdate"  # a column of a sweep's DataFrame, but not of its file
COLUMN_TYPES: dict[str, type] = {
    "nodes": str,
    "rhs": str,
    "n": int,
    "method": str,
    "err": float,
    "res": float,
    **{name: type(default) for name, default in DEFAULTS.items()},
    "note": str,
    "seconds": float,
    OWN_DOWNDATE: bool,
}

# The columns that are not measures; any other numeric one is. "time" is `plot`'s name for seconds.
NO_MEASURES = {*COLUMN_TYPES, "sweep", "time", "condition_kind", "rounding_err"}
NO_MEASURES |= {f"published_{name}" for name in ALWAYS}

# What NaN stands for in a DataFrame's columns that pandas may have padded or misread.
_WHEN_ABSENT = {name: DEFAULTS[name] for name in (*OPTIONAL, "precision")}
_WHEN_ABSENT |= {"note": "", OWN_DOWNDATE: False}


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
    optional: Mapping[str, str | int] = {}  # the `OPTIONAL` settings that are not at their default
    remarks: tuple[Remark, ...] = ()  # the column `note` is made from these
    seconds: float = math.nan  # of the solver's call, if it was timed
    more: Mapping[str, float] = {}  # the other measures, each a column of its own
    source: str = ""  # the row's file, if several files disagree on its method; not a column
    is_own_downdate: bool = False  # a built-in method's task follows from its name

    @classmethod
    def of(cls, case: Case, method: str, values: Mapping[str, float]) -> "Row":
        """The row for a method on a case, with the values of its measures."""
        case_cells = {name: getattr(case, name) for name in CASE_COLUMNS}
        return cls.from_cells({**case_cells, "method": method, **values})

    @classmethod
    def from_cells(cls, cells: Mapping[str, Any]) -> "Row":
        """A row from its values by column name. Settings that are absent are the paper's."""
        fields = {}
        optional = {}
        more = {}
        for name, value in cells.items():
            if name in OPTIONAL:
                if value != DEFAULTS[name]:
                    optional[name] = value
            elif name in COLUMN_TYPES:
                fields[name] = value
            else:
                more[name] = value

        note = fields.pop("note", "")
        row = cls(**fields, optional=optional, more=more)
        if not note:
            return row
        return row._replace(remarks=parse_note(note, more, has_failed=row.has_failed))

    def cell(self, column: str) -> Any:
        """The value in a column; NaN for a measure that this row lacks."""
        if column in OPTIONAL:
            return self.optional.get(column, DEFAULTS[column])
        if column in COLUMN_TYPES:
            return getattr(self, column)
        return self.more.get(column, math.nan)

    @property
    def case(self) -> Case:
        """The case that the row belongs to."""
        return Case(**{name: self.cell(name) for name in CASE_COLUMNS})

    @property
    def removed(self) -> int:
        """The place of the node that a downdate takes out."""
        return int(self.cell("removed"))

    @property
    def system(self) -> str:
        """The system that was solved: that of interpolation, or the transposed one."""
        return str(self.cell("system"))

    @property
    def measures(self) -> dict[str, float]:
        """The values of all this row's measures, by name."""
        return {name: self.cell(name) for name in (*ALWAYS, *self.more)}

    @property
    def note(self) -> str:
        """The remarks as one line of text."""
        return as_note(self.remarks)

    @property
    def is_timed(self) -> bool:
        """Whether the row has a time. Without one `seconds` is NaN, which fails the comparison."""
        return self.seconds >= 0

    @property
    def has_failed(self) -> bool:
        """Whether the method gave no result."""
        return math.isnan(self.err + self.res)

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
        relative_error = self.err * self.case.working.u
        return bool(relative_error > NO_DIGIT)

    @property
    def is_drawn(self) -> bool:
        """Whether the case uses random numbers, so that its seed matters."""
        return self.trial != 0 or "random" in (self.ordering, self.rhs)

    @property
    def key(self) -> tuple[Case, str]:
        """The case and the method, normalised so that rows of one experiment have equal keys."""
        case = self.case
        if not self.is_drawn:
            case = case._replace(seed=0)
        if case.removed < 0:  # a negative place counts from the end
            case = case._replace(removed=case.removed % (case.n + 1))
        return case, self.method


# Gives a row's measure as some publication prints it, if it has that experiment.
Published: TypeAlias = Callable[[Row, str], str | None]


def columns_for(cases: Sequence[Case], is_timed: bool, more: Iterable[str]) -> list[str]:
    """A file's columns. Optional ones appear only when used, so older releases can read it."""
    unused = set()
    for name in OPTIONAL:
        if all(getattr(case, name) == DEFAULTS[name] for case in cases):
            unused.add(name)
    if not is_timed:
        unused.add("seconds")

    used = [name for name in COLUMNS if name not in unused]
    return [*used, *more]


def measures_in(rows: Iterable[Row]) -> list[str]:
    """The names of the measures that any of the rows has."""
    further = dict.fromkeys(name for row in rows for name in row.more)
    return [*ALWAYS, *further]


def to_table(rows: Sequence[Row], header: Sequence[str] = ()) -> list[Sequence[Any]]:
    """A header and then the rows' cells. The default header has the columns that the rows use."""
    if not header:
        is_timed = any(row.is_timed for row in rows)
        more = [name for name in measures_in(rows) if name not in ALWAYS]
        header = columns_for([row.case for row in rows], is_timed, more)

    table: list[Sequence[Any]] = [header]
    for row in rows:
        table.append([row.cell(name) for name in header])
    return table


def as_frame(table: Sequence[Sequence[Any]]) -> "DataFrame":
    """A DataFrame from a table whose first line is the header."""
    import pandas as pd

    return pd.DataFrame(table[1:], columns=list(table[0]))


def from_frame(frame: "DataFrame") -> list[Row]:
    """The rows of a DataFrame of results."""
    standard = [name for name in COLUMN_TYPES if name in frame]
    measures = [name for name in frame.select_dtypes("number").columns if name not in NO_MEASURES]
    names = standard + measures
    columns = [_frame_column(frame, name) for name in names]

    rows = []
    for line in zip(*columns, strict=True):
        rows.append(Row.from_cells(dict(zip(names, line, strict=True))))
    if OWN_DOWNDATE in frame:
        return rows
    # A frame that was pickled by an earlier release names its downdates only in its attributes.
    return with_downdates(rows, frame.attrs.get("downdates", ()))


def _frame_column(frame: "DataFrame", name: str) -> list[object]:
    """The cells of one column, as Python's own numbers and strings."""
    column = frame[name]
    cell_type = COLUMN_TYPES.get(name, float)
    if cell_type is float:
        return list(column.to_numpy(float, na_value=math.nan).tolist())
    if name not in _WHEN_ABSENT:
        return list(column.tolist())

    # pandas.concat and read_csv leave NaN for what is absent, and then guess the column's type.
    cells = zip(column.tolist(), column.isna().tolist(), strict=True)
    return [_WHEN_ABSENT[name] if is_absent else cell_type(cell) for cell, is_absent in cells]


def with_downdates(rows: list[Row], names: Collection[str]) -> list[Row]:
    """The rows, with those of the named methods marked as a user's downdates."""
    return [row._replace(is_own_downdate=True) if row.method in names else row for row in rows]
