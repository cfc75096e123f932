"""A sweep's work: computing its rows a batch at a time, and storing or resuming them."""

import hashlib
import json
from collections.abc import Generator, Mapping, Sequence
from functools import partial
from typing import NamedTuple, TypeAlias

from interp._for_harness import blas

from ..output.files import refuse_inputs, write_files
from ..problems.cases import Case
from ..running.progress import say
from ..running.workers import Place
from ..scoring.experiment import run_cases
from ..scoring.measures import ALWAYS, Measure
from ..scoring.methods import Method
from ..scoring.rows import Row, columns_for
from . import provenance, record_files
from .grid import Grid
from .sweep_file import SweepFile

Arriving: TypeAlias = Generator[list[Row], None, None]  # a sweep's rows in order, some at a time

_TAG_DIGITS = 12  # the hexadecimal digits of the hash that a tag keeps


class Work(NamedTuple):
    """Each method on each case. The rows go by case, and within a case by method."""

    batches: list[list[Case]]
    methods: list[Method]
    measures: list[Measure]  # beyond ERR and RES
    is_timed: bool

    @property
    def cases(self) -> list[Case]:
        """The cases of all the batches."""
        return [case for batch in self.batches for case in batch]

    @property
    def columns(self) -> list[str]:
        """The columns of the rows."""
        return columns_for(self.cases, self.is_timed, [measure.name for measure in self.measures])

    @property
    def own_downdates(self) -> list[str]:
        """The names of the user's downdates, which a sweep's file cannot tell from solvers."""
        return [method.name for method in self.methods if method.is_own_downdate]

    def blank_rows(self) -> Generator[Row, None, None]:
        """The rows that the sweep will have, with zeros in place of their results."""
        zeros = dict.fromkeys(ALWAYS, 0)
        for case in self.cases:
            for method in self.methods:
                yield Row.of(case, method.name, zeros)

    def rows_after(self, place: Place, done: int) -> Arriving:
        """Compute the rows after the first `done`, a batch at a time."""
        rows_per_batch = len(self.batches[0]) * len(self.methods)
        batches_done, done_in_batch = divmod(done, rows_per_batch)

        # A batch that was begun is computed whole, and its rows that are done are dropped.
        calls = (self._call(batch, self.methods) for batch in self.batches[batches_done:])
        for rows in place.results(calls):
            yield rows[done_in_batch:]
            done_in_batch = 0

    def rows_at(self, place: Place, indices: Sequence[int]) -> list[Row]:
        """Compute the rows with these ascending indices, with one call for each case."""
        methods_by_case: dict[int, list[Method]] = {}
        for index in indices:
            case_index, method_index = divmod(index, len(self.methods))
            methods_by_case.setdefault(case_index, []).append(self.methods[method_index])

        cases = self.cases
        calls = (self._call([cases[k]], methods) for k, methods in methods_by_case.items())
        return [row for rows in place.results(calls) for row in rows]

    def _call(self, cases: list[Case], methods: list[Method]) -> partial[list[Row]]:
        """A call that computes some rows. It carries no other cases, as it may go to a worker."""
        return partial(_run, cases, methods, measures=self.measures, is_timed=self.is_timed)


def _run(
    cases: list[Case], methods: list[Method], *, measures: list[Measure], is_timed: bool
) -> list[Row]:
    """Run one batch, with BLAS on one thread so that workers do not compete for cores."""
    with blas().limit(limits=1):
        return run_cases(cases, methods, measures, is_timed)


def stored(file: SweepFile, work: Work, place: Place, call: str, *, overwrite: bool) -> Arriving:
    """Yield all the sweep's rows, some at a time, as soon as they are in its file.

    `call` is the call of `sweep` as text, for the record that is kept beside the file.
    """
    refuse_inputs([file.path, record_files.beside(file.path)])
    with file:
        if overwrite:
            # The old rows and their record stay until there are new ones, as the run may not start.
            records = provenance.sweep_records(
                file.path, call, reused=0, own_downdates=work.own_downdates
            )
            remaining = work.rows_after(place, done=0)
            first_rows = next(remaining)
            file.replace(first_rows, records)
        else:
            first_rows = _resumed(file, work, place, call)
            remaining = work.rows_after(place, len(first_rows))
        yield first_rows

        for rows in remaining:
            file.append(rows)
            yield rows


def _resumed(file: SweepFile, work: Work, place: Place, call: str) -> list[Row]:
    """The rows already in a file. Any that were killed, or had less time, are computed again."""
    rows, to_redo = file.resume(work.blank_rows())
    reused = len(rows) - len(to_redo)
    records = provenance.sweep_records(file.path, call, reused, work.own_downdates)

    if rows:
        total = len(work.cases) * len(work.methods)
        report = f"reused {reused} of {total} rows from {file.path}"
        if to_redo:
            report += f", and trying {len(to_redo)} again"
        say(f"{report}; --overwrite computes them again")

    for index, row in zip(to_redo, work.rows_at(place, to_redo), strict=True):
        rows[index] = row
    if to_redo:
        file.replace(rows, records)
    else:
        write_files(records)
    return rows


def tag_of(
    grid: Grid,
    orders: Mapping[str, list[int] | None],
    work: Work,
    former: Mapping[str, str] | None = None,
) -> str:
    """A hash of the settings, by which a sweep recognises a file that it may resume.

    `orders` are the grid's `first_orders`. Given `former`, the digests that functions had in
    release 1.0.0, the tag is that release's. Stored sweeps fix what is hashed, and its order.
    """
    aliases = former or {}
    entries: Sequence[Method | Measure] = [*work.methods, *work.measures]
    names = [entry.name for entry in entries]
    digests = [aliases.get(entry.digest, entry.digest) for entry in entries if entry.digest]
    digests += grid.digests(orders, former)

    hashed: list[object] = [grid.tagged_axes(), names, digests]
    if not grid.is_at_default("removed"):
        hashed += grid.axes["removed"]
    passes_basis = any(method.digest and method.knows_basis for method in work.methods)
    if passes_basis and not grid.is_at_default("basis"):
        hashed.append("basis passed")  # early releases did not pass it to a user's solver

    digits = hashlib.sha256(json.dumps(hashed).encode()).hexdigest()
    # The letter keeps a spreadsheet from reading the tag as a number.
    return "s" + digits[:_TAG_DIGITS]
