"""Merges files of results, and makes tables, a figure, or a comparison with a baseline."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, cast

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


def read(results: Results, is_timed: bool = False) -> list[Row]:
    """The rows of a DataFrame, or of files, merged. `is_timed` keeps only methods with times."""
    if hasattr(results, "columns"):  # isinstance would have to import pandas
        files = {"the DataFrame": _frame_rows(cast("DataFrame", results))}
    else:
        sources = as_list(results)
        if not sources or not all(isinstance(each, str | os.PathLike) for each in sources):
            raise TypeError("the results must be one DataFrame from sweep(), or names of files")
        files = {name: _file_rows(name) for name in dict.fromkeys(map(os.fspath, sources))}
    return merged({k: _timed(k, v) if is_timed else v for k, v in files.items()}, is_timed)


def _file_rows(name: str) -> list[Row]:
    return with_downdates(read_results(name), provenance.own_downdates(Path(name)))


def _frame_rows(frame: "DataFrame") -> list[Row]:
    if lacking := [name for name in REQUIRED if name not in frame]:
        raise ValueError(f"the DataFrame lacks {', '.join(lacking)}; give what sweep() returns")
    if frame.empty:
        raise ValueError("the DataFrame has no rows")
    return from_frame(frame)


def merged(files: Mapping[str, Sequence[Row]], is_timed: bool = False) -> list[Row]:
    """Merge files, keeping a shared row once. If they disagree on a method, each keeps its own."""
    if len(files) == 1:
        return list(*files.values())
    seen: dict[tuple[Case, str], tuple[str, Row]] = {}
    disputed = set()
    for source, rows in files.items():
        for row in rows:
            first, kept = seen.setdefault(row.key, (source, row))
            if first != source:
                seen[row.key] = first, kept._replace(more={**row.more, **kept.more})
                if not _agree(row, kept, is_timed):
                    disputed.add(row.method)
    are_names_enough = len({Path(source).stem for source in files}) == len(files)
    result = []
    for source, rows in files.items():
        for row in rows:
            first, kept = seen[row.key]
            if row.method in disputed:
                result.append(
                    row._replace(source=Path(source).stem if are_names_enough else source)
                )
            elif first == source:
                result.append(row._replace(more={**kept.more, **row.more}))
    return result


def _agree(a: Row, b: Row, is_timed: bool) -> bool:
    """Whether two rows match in their leading digits; a spreadsheet may have cut the rest."""
    digits = dict.fromkeys(a.measures.keys() & b.measures, 8) | ({"seconds": 3} if is_timed else {})
    return all(f"{a.cell(name):.{k}e}" == f"{b.cell(name):.{k}e}" for name, k in digits.items())


def _timed(source: str, rows: Sequence[Row]) -> list[Row]:
    methods = {row.method for row in rows if row.seconds >= 0}
    if not methods:
        raise ValueError(f"{source} has no times: run its sweep with --time")
    if others := dict.fromkeys(row.method for row in rows if row.method not in methods):
        say(f"{source} has no times for {', '.join(map(heading, others))}")
    return [row for row in rows if row.method in methods]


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
    rows = read(results, against_time or "time" in map(str.lower, metrics))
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
    record = {record_files.FILE_NAME: provenance.as_text([provenance.this_run()])}
    write_files({out / name: text for name, text in {**files, **record}.items()})


def say_remarks(rows: Sequence[Row]) -> None:
    """Print why rows failed, and what qualifies the others, on standard error."""
    for line in [*remarks.notes(rows), *remarks.input_rounding(dominated_by_inputs(rows))]:
        say(line)


def against(sources: Iterable[str], baseline: str, factor: float) -> tuple[list[str], str]:
    """What has become worse than in a baseline, and a summary."""
    new, old = read(sources), read_results(baseline)
    if lacking := [name for name in measures_in(old) if name not in measures_in(new)]:
        say(f"only {baseline} has {', '.join(lacking)}, so that was not compared")
    faults = list(map(remarks.regression, regressions(new, old, factor)))
    return faults, f"{len(faults)} of the {len(old)} rows of {baseline} fail\n"
