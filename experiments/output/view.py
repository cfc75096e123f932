"""What a table or a figure shows of some rows: which measures, and which methods side by side."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ..problems.cases import DEFAULTS
from ..problems.names import pick
from ..running.progress import say
from ..scoring.measures import ALWAYS
from ..scoring.methods import heading
from ..scoring.rows import SETTINGS, Row, measures_in
from ..scoring.statistics import Trials, grouped
from .formulas import formulas_in

COMPARABLE = ("ordering", "basis", "precision", "reference")
ACROSS = ("rhs", *SETTINGS)  # what can vary across a row of panels


class DataSeries(NamedTuple):
    """One curve of a figure, or one group of columns in a table: a method and its variant."""

    method: str
    variant: str  # the value of the setting that is compared, or the source file, or ""
    label: str


class View(NamedTuple):
    """The measures and methods to show, their labels, and a setting to compare side by side."""

    measures: Sequence[str] = ALWAYS
    methods: Sequence[str] = ()
    labels: Mapping[str, str] = {}
    compare: str | None = None
    math_labels: bool = False  # whether $...$ in a label is mathematics

    @classmethod
    def of(
        cls,
        rows: Sequence[Row],
        measures: Iterable[str],
        methods: Iterable[str] | None = None,
        labels: Mapping[str, str] | Iterable[str] = (),
        compare: str | None = None,
        math_labels: bool = False,
    ) -> "View":
        """A view from a user's options, checked against the rows. Listed labels are NAME=TEXT."""
        present = list(dict.fromkeys(row.method for row in rows))

        def method(name: str) -> str:
            is_bph = str(name).strip().upper() == heading("bph") and name not in present
            return pick("bph" if is_bph else name, present, "method")

        if isinstance(labels, Mapping):
            pairs = [(name, str(text)) for name, text in labels.items()]
        else:
            pairs = [str(label).partition("=")[::2] for label in labels]
        for _, text in pairs:
            if not text.strip():
                raise ValueError("write a label as NAME=TEXT")
            if math_labels:
                formulas_in(text)  # which refuses an unpaired $
        names = Counter(method(name) for name, _ in pairs)
        for name in (name for name, count in names.items() if count > 1):
            say(f"interp: warning: {name} takes one label, so only the last counts")
        columns = [pick(name, [*measures_in(rows), "time"], "measure") for name in measures]
        return cls(
            list(dict.fromkeys("seconds" if name == "time" else name for name in columns)),
            list(dict.fromkeys(map(method, methods or ()))),
            {method(name): text for name, text in pairs},
            pick(compare, COMPARABLE, "setting") if compare else None,
            math_labels,
        )

    def name(self, method: str) -> str:
        """A method's label, or else its heading."""
        return self.labels.get(method, heading(method))

    def series_of(self, row: Row) -> DataSeries:
        """The series that a row belongs to."""
        variant = ", ".join(filter(None, (self.compare and row.cell(self.compare), row.source)))
        name = self.name(row.method)
        return DataSeries(row.method, variant, f"{name} ({variant})" if variant else name)

    def chosen(self, rows: Iterable[Row]) -> list[Row]:
        """The rows of the methods to show."""
        return [row for row in rows if not self.methods or row.method in self.methods]

    def all_series(self, cells: Iterable[Trials], most: int) -> list[DataSeries]:
        """The series to show, in the order of the methods. More than `most` is an error."""
        found = dict.fromkeys(self.series_of(trials.first) for trials in cells)
        if len(found) > most:
            raise ValueError(
                f"{len(found)} methods would stand side by side, and the limit is {most}; "
                "choose some with --method"
            )
        order = [*self.methods, *(each.method for each in found)]
        return sorted(found, key=lambda each: order.index(each.method))

    def cells(self, rows: Iterable[Row]) -> list[Trials]:
        """The trials of each case and method to show."""
        return grouped(self.chosen(rows))

    def varying(self, cells: Sequence[Trials]) -> list[str]:
        """The settings that need panels or tables of their own."""
        names = (name for name in SETTINGS if name != self.compare)
        return [name for name in names if len({trials.first.cell(name) for trials in cells}) > 1]


class Problems(NamedTuple):
    """The node families, right-hand sides and sizes to show. An empty choice means all."""

    nodes: Sequence[str] = ()
    rhs: Sequence[str] = ()
    n: Sequence[int] = ()

    def chosen(self, rows: list[Row]) -> list[Row]:
        """The rows of these problems. A choice that matches none is an error."""
        for column, what in (("nodes", "node family"), ("rhs", "right-hand side")):
            present = dict.fromkeys(row.cell(column) for row in rows)
            if names := {pick(name, present, what) for name in getattr(self, column)}:
                rows = [row for row in rows if row.cell(column) in names]
        sizes = {row.n for row in rows}
        if not (wanted := sizes.intersection(self.n or sizes)):
            raise ValueError(f"no result has such an n; choose from {str(sorted(sizes))[1:-1]}")
        return [row for row in rows if row.n in wanted]


def unusual(row: Row, but: Iterable[str | None] = ()) -> list[str]:
    """A row's settings that are not the paper's, in words."""
    names = (name for name in SETTINGS if name not in but)
    return [f"{name} {row.cell(name)}" for name in names if row.cell(name) != DEFAULTS[name]]
