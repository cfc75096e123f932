"""Merges files of results, and makes tables, a figure, or a comparison with a baseline."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeAlias, cast

from ..output import remarks
from ..output.files import write_files
from ..output.tables import SweepTable, table_files
from ..output.view import Problems, View
from ..problems.cases import Case
from ..reading.results import read_results
from ..running.progress import say
from ..scoring.input_rounding import dominated_by_inputs
from ..scoring.measures import ALWAYS
from ..scoring.methods import heading
from ..scoring.regressions import regressions
from ..scoring.rows import REQUIRED, Row, from_frame, measures_in, with_downdates
from . import provenance, record_files
from .grid import as_list
from .sweeps import File, Some

if TYPE_CHECKING:
    from pandas import DataFrame

Results: TypeAlias = "DataFrame | Some[File]"

# Rows of two files agree if they match to this many places after the leading digit. A spreadsheet
# may have cut the rest of a measure, and a time is stored with no more.
_PLACES_OF_MEASURES = 8
_PLACES_OF_SECONDS = 3


def read(results: Results, is_timed: bool = False) -> list[Row]:
    """The rows of a DataFrame, or of files, merged. `is_timed` keeps only methods with times."""
    if hasattr(results, "columns"):  # isinstance would have to import pandas
        files = {"the DataFrame": _frame_rows(cast("DataFrame", results))}
    else:
        files = {name: _file_rows(name) for name in _file_names(results)}

    if is_timed:
        files = {source: _timed(source, rows) for source, rows in files.items()}
    return merged(files, is_timed=is_timed)


def _file_names(results: Results) -> list[str]:
    """The names of the files that a user gave, each once."""
    sources = as_list(results)
    are_paths = all(isinstance(source, str | os.PathLike) for source in sources)
    if not sources or not are_paths:
        raise TypeError("the results must be one DataFrame from sweep(), or names of files")
    return list(dict.fromkeys(os.fspath(source) for source in sources))


def _file_rows(name: str) -> list[Row]:
    """The rows of a file. The record beside it says which methods are a user's downdates."""
    rows = read_results(name)
    downdates = provenance.own_downdates(Path(name))
    return with_downdates(rows, downdates)


def _frame_rows(frame: "DataFrame") -> list[Row]:
    """The rows of a user's DataFrame, once it is seen to be a sweep's results."""
    lacking = [name for name in REQUIRED if name not in frame]
    if lacking:
        raise ValueError(f"the DataFrame lacks {', '.join(lacking)}; give what sweep() returns")
    if frame.empty:
        raise ValueError("the DataFrame has no rows")
    return from_frame(frame)


def merged(files: Mapping[str, Sequence[Row]], is_timed: bool = False) -> list[Row]:
    """Merge files, keeping a shared row once. If they disagree on a method, each keeps its own."""
    if len(files) == 1:
        (only_rows,) = files.values()
        return list(only_rows)

    first_seen, disputed_methods = _compare_files(files, is_timed)
    labels = _labels_of(list(files))

    result = []
    for source, rows in files.items():
        for row in rows:
            first = first_seen[row.key]
            if row.method in disputed_methods:
                result.append(row._replace(source=labels[source]))
            elif first.source == source:
                result.append(row._replace(more={**first.row.more, **row.more}))
    return result


class _FirstSeen(NamedTuple):
    """The first file to have some case and method, and its row with all the files' measures."""

    source: str
    row: Row


def _compare_files(
    files: Mapping[str, Sequence[Row]], is_timed: bool
) -> tuple[dict[tuple[Case, str], _FirstSeen], set[str]]:
    """Where each case and method is first seen, and the methods on which two files disagree."""
    first_seen: dict[tuple[Case, str], _FirstSeen] = {}
    disputed_methods = set()
    for source, rows in files.items():
        for row in rows:
            first = first_seen.setdefault(row.key, _FirstSeen(source, row))
            if first.source == source:
                continue

            if not _agree(row, first.row, is_timed):
                disputed_methods.add(row.method)
            # A later file adds the measures that the earlier ones lack.
            completed = first.row._replace(more={**row.more, **first.row.more})
            first_seen[row.key] = _FirstSeen(first.source, completed)
    return first_seen, disputed_methods


def _labels_of(sources: Sequence[str]) -> dict[str, str]:
    """A label for each file: its stem, or its whole name if any two stems are the same."""
    stems = {source: Path(source).stem for source in sources}
    if len(set(stems.values())) == len(sources):
        return stems
    return {source: source for source in sources}


def _agree(a: Row, b: Row, is_timed: bool) -> bool:
    """Whether two rows match in the leading digits of each measure that they share."""
    shared_measures = a.measures.keys() & b.measures.keys()
    places_by_column = dict.fromkeys(shared_measures, _PLACES_OF_MEASURES)
    if is_timed:
        places_by_column["seconds"] = _PLACES_OF_SECONDS

    # The numbers are compared as text, in which two failures (NaN) are equal.
    return all(
        f"{a.cell(column):.{places}e}" == f"{b.cell(column):.{places}e}"
        for column, places in places_by_column.items()
    )


def _timed(source: str, rows: Sequence[Row]) -> list[Row]:
    """A file's rows of the methods that have times. The user is told of any other method."""
    timed = {row.method for row in rows if row.is_timed}
    if not timed:
        raise ValueError(f"{source} has no times: run its sweep with --time")

    untimed = dict.fromkeys(row.method for row in rows if row.method not in timed)
    if untimed:
        names = ", ".join(heading(method) for method in untimed)
        say(f"{source} has no times for {names}")
    return [row for row in rows if row.method in timed]


def viewed(
    results: Results,
    problems: Problems,
    metrics: Sequence[str],
    methods: Sequence[str],
    labels: Mapping[str, str] | Sequence[str],
    compare: str | None,
    math_labels: bool,
    against_time: bool = False,
) -> tuple[list[Row], View]:
    """The rows that a user has chosen from some results, and the view of them."""
    needs_times = against_time or any(metric.lower() == "time" for metric in metrics)
    rows = read(results, is_timed=needs_times)
    view = View.of(rows, metrics or ALWAYS, methods, labels, compare, math_labels)
    return problems.chosen(view.chosen(rows)), view


def write_tables(
    rows: Sequence[Row], view: View, out: Path, bold: str, typeset: Callable[[SweepTable], str]
) -> None:
    """Write results as tables, each set in LaTeX by `typeset`."""
    write_folder(out, table_files(rows, view, bold, typeset))
    say_remarks(rows)


def write_folder(out: Path, files: Mapping[str, str]) -> None:
    """Write files in a folder, with the record of this run."""
    texts = {out / name: text for name, text in files.items()}
    texts[out / record_files.FILE_NAME] = provenance.as_text([provenance.this_run()])
    write_files(texts)


def say_remarks(rows: Sequence[Row]) -> None:
    """Print why rows failed, and what qualifies the others, on standard error."""
    lines = remarks.notes(rows)
    lines += remarks.input_rounding(dominated_by_inputs(rows))
    for line in lines:
        say(line)


def against(sources: Iterable[str], baseline: str, factor: float) -> tuple[list[str], str]:
    """A line for each row that has become worse than in a baseline, and a summary."""
    new = read(sources)
    old = read_results(baseline)

    new_measures = measures_in(new)
    lacking = [name for name in measures_in(old) if name not in new_measures]
    if lacking:
        say(f"only {baseline} has {', '.join(lacking)}, so that was not compared")

    faults = [remarks.regression(fault) for fault in regressions(new, old, factor)]
    summary = f"{len(faults)} of the {len(old)} rows of {baseline} fail\n"
    return faults, summary
