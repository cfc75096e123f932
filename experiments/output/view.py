"""What a table or a figure shows of some rows: which measures, and which methods side by side."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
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
        label_of = _checked_labels(labels, present, math_labels)
        columns = _measure_columns(measures, rows)
        chosen_methods = [_method_among(name, present) for name in methods or ()]
        compared_setting = pick(compare, COMPARABLE, "setting") if compare else None
        return cls(
            measures=columns,
            methods=list(dict.fromkeys(chosen_methods)),
            labels=label_of,
            compare=compared_setting,
            math_labels=math_labels,
        )

    def name(self, method: str) -> str:
        """A method's label, or else its heading."""
        return self.labels.get(method, heading(method))

    def series_of(self, row: Row) -> DataSeries:
        """The series that a row belongs to."""
        distinctions = []
        if self.compare:
            distinctions.append(row.cell(self.compare))
        if row.source:
            distinctions.append(row.source)
        variant = ", ".join(distinctions)

        label = self.name(row.method)
        if variant:
            label += f" ({variant})"
        return DataSeries(row.method, variant, label)

    def chosen(self, rows: Iterable[Row]) -> list[Row]:
        """The rows of the methods to show."""
        if not self.methods:
            return list(rows)
        return [row for row in rows if row.method in self.methods]

    def all_series(self, cells: Iterable[Trials], most: int) -> list[DataSeries]:
        """The series to show, in the order of the methods. More than `most` is an error."""
        distinct = dict.fromkeys(self.series_of(trials.first) for trials in cells)
        if len(distinct) > most:
            raise ValueError(
                f"{len(distinct)} methods would stand side by side, and the limit is {most}; "
                "choose some with --method"
            )

        # Where the user has chosen no order, the methods come as they first appear in the rows.
        order = [*self.methods, *(series.method for series in distinct)]
        return sorted(distinct, key=lambda series: order.index(series.method))

    def cells(self, rows: Iterable[Row]) -> list[Trials]:
        """The trials of each case and method to show."""
        return grouped(self.chosen(rows))

    def varying(self, cells: Sequence[Trials]) -> list[str]:
        """The settings that need panels or tables of their own."""
        settings = []
        for name in SETTINGS:
            values = {trials.first.cell(name) for trials in cells}
            if len(values) > 1 and name != self.compare:
                settings.append(name)
        return settings


def _method_among(name: str, present: Sequence[str]) -> str:
    """The method in `present` that a user means by a name, or by a heading."""
    # BP/H is the one heading that differs from its method's name by more than letter case.
    is_bph_heading = str(name).strip().upper() == heading("bph")
    if is_bph_heading and name not in present:
        name = "bph"
    return pick(name, present, "method")


def _checked_labels(
    labels: Mapping[str, str] | Iterable[str], present: Sequence[str], math_labels: bool
) -> dict[str, str]:
    """A user's labels by method, from a mapping or from texts of the form NAME=TEXT."""
    if isinstance(labels, Mapping):
        pairs = [(name, str(text)) for name, text in labels.items()]
    else:
        pairs = []
        for label in labels:
            name, _, text = str(label).partition("=")
            pairs.append((name, text))

    for _, text in pairs:
        if not text.strip():
            raise ValueError("write a label as NAME=TEXT")
        if math_labels:
            formulas_in(text)  # this refuses an unpaired $

    labelled = [(_method_among(name, present), text) for name, text in pairs]
    label_counts = Counter(method for method, _ in labelled)
    for method, count in label_counts.items():
        if count > 1:
            say(f"interp: warning: {method} takes one label, so only the last counts")
    return dict(labelled)


def _measure_columns(measures: Iterable[str], rows: Sequence[Row]) -> list[str]:
    """The columns that hold the measures which a user has named, each only once."""
    choices = [*measures_in(rows), "time"]
    names = [pick(name, choices, "measure") for name in measures]
    columns = ["seconds" if name == "time" else name for name in names]
    return list(dict.fromkeys(columns))


class Problems(NamedTuple):
    """The node families, right-hand sides and sizes to show. An empty choice means all."""

    nodes: Sequence[str] = ()
    rhs: Sequence[str] = ()
    n: Sequence[int] = ()

    def chosen(self, rows: list[Row]) -> list[Row]:
        """The rows of these problems. A choice that matches none is an error."""
        rows = _with_names(rows, "nodes", self.nodes, kind="node family")
        rows = _with_names(rows, "rhs", self.rhs, kind="right-hand side")

        present = {row.n for row in rows}
        wanted = present.intersection(self.n) if self.n else present
        if not wanted:
            choices = ", ".join(str(n) for n in sorted(present))
            raise ValueError(f"no result has such an n; choose from {choices}")
        return [row for row in rows if row.n in wanted]


def _with_names(rows: list[Row], column: str, names: Sequence[str], kind: str) -> list[Row]:
    """The rows that have one of the names in a column; all of them if there are no names."""
    if not names:
        return rows
    present = dict.fromkeys(row.cell(column) for row in rows)
    wanted = {pick(name, present, kind) for name in names}
    return [row for row in rows if row.cell(column) in wanted]


def unusual(row: Row, but: Collection[str | None] = ()) -> list[str]:
    """A row's settings that are not the paper's, in words. Those named in `but` are left out."""
    phrases = []
    for name in SETTINGS:
        value = row.cell(name)
        if value != DEFAULTS[name] and name not in but:
            phrases.append(f"{name} {value}")
    return phrases
