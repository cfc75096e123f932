"""A sweep's CSV file, which is also its checkpoint. A row is appended as soon as it is known."""

import csv
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from ..output.files import write_files, writing
from ..output.text import as_csv
from ..reading.results import parse_row
from ..running.progress import say
from ..scoring.rows import CASE_COLUMNS, Row, to_table

_REMEDY = "choose another file, or start afresh with --overwrite"
_FIRST_ROWS_LINE = 2  # the header is line 1


def holds_sweep(path: Path) -> bool:
    """Whether there is a sweep's file at this path."""
    if not path.is_file():
        return False
    with writing(path) as target, target.open("rb") as stream:
        return _has_sweep_header(stream.readline())


def _has_sweep_header(content: bytes) -> bool:
    first_line = content.partition(b"\n")[0]
    return first_line.endswith(b",sweep")


class _Stored(NamedTuple):
    """The rows that a sweep's file holds, and the tags that they carry."""

    rows: list[Row]
    tags: set[str]


class SweepFile:
    """A sweep's file, new or resumed, and locked. Another sweep's file is left untouched.

    The last column, `sweep`, holds the tag: a hash of the sweep's settings. It stands on every
    row, so that it survives any copy. `former_tag` gives the tag that release 1.0.0 wrote.
    """

    def __init__(
        self, path: Path, columns: Sequence[str], tag: str, former_tag: Callable[[], str]
    ) -> None:
        self.path = path
        self._columns = columns
        self._tag = tag
        self._former_tag = former_tag
        self._header = as_csv([(*columns, "sweep")]).encode()

    def __enter__(self) -> "SweepFile":
        import portalocker

        with writing(self.path) as target:
            self._stream = target.open("a+b", buffering=0)  # a buffer would fail again on closing
        try:
            portalocker.lock(self._stream, portalocker.LOCK_EX | portalocker.LOCK_NB)
        except portalocker.AlreadyLocked:
            self._stream.close()
            raise OSError(f"another sweep is writing {self.path}") from None
        except (portalocker.LockException, OSError):
            pass  # some network file systems have no locks
        return self

    def __exit__(self, *_: object) -> None:
        self._stream.close()

    def resume(self, planned: Iterable[Row]) -> tuple[list[Row], list[int]]:
        """The stored rows, and the indices of those to redo: killed, or now given more time.

        `planned` are the rows that this sweep will have; only their cases and methods matter.
        """
        self._stream.seek(0)
        content = self._stream.read()
        if self._header.startswith(content):  # the file is new, or has no more than its header
            self._write(self._header[len(content) :])
            return [], []
        self._check_header(content)

        # A kill may have torn the last line, so only complete lines count.
        end_of_rows = content.rindex(b"\n") + 1
        rows, tags = self._parsed(content[len(self._header) : end_of_rows])
        to_redo = [index for index, row in enumerate(rows) if _is_worth_retrying(row)]

        # The tag hashes some of the inputs that a user's functions give. If one of those was
        # killed or timed out, the same sweep may now have another tag, and every row is redone.
        if self._recognises(tags):
            self._check_order(rows, planned)
        elif any(_lacked_inputs(rows[index]) for index in to_redo):
            self._check_order(rows, planned)
            to_redo = list(range(len(rows)))
        else:
            raise ValueError(self._refusal(rows, planned))

        self._stream.truncate(end_of_rows)
        return rows, to_redo

    def append(self, rows: Sequence[Row]) -> None:
        """Write rows at the end of the file."""
        self._write(self._lines(rows))

    def replace(self, rows: Sequence[Row], records: Mapping[Path, str | bytes]) -> None:
        """Replace all the file's rows and their records, or none if any cannot be written."""
        # A new file takes this one's place, so that has to be opened and locked in its turn.
        self._stream.close()
        write_files({self.path: self._header + self._lines(rows), **records})
        self.__enter__()

    def _recognises(self, tags: set[str]) -> bool:
        """Whether the stored rows' tags are this sweep's. A file with its former tag keeps that."""
        if tags <= {self._tag}:
            return True
        if tags != {self._former_tag()}:
            return False

        (self._tag,) = tags
        say(
            f"interp: warning: {self.path} knows one of your functions by its name alone, or "
            "only the start of your recurrence, so a change to it may not be noticed"
        )
        return True

    def _lines(self, rows: Sequence[Row]) -> bytes:
        """The rows as the file has them, each with the tag."""
        _header, *lines = to_table(rows, self._columns)
        tagged = [(*line, self._tag) for line in lines]
        return as_csv(tagged).encode(errors="replace")

    def _write(self, data: bytes) -> None:
        with writing(self.path):
            while data:  # a stream with no buffer may write only a part
                written = self._stream.write(data)
                data = data[written:]

    def _check_header(self, content: bytes) -> None:
        """Raise unless the file starts with this sweep's header."""
        if content.startswith(self._header):
            return
        if _has_sweep_header(content):
            raise ValueError(f"{self.path} exists and was made with other settings; {_REMEDY}")
        raise ValueError(f"{self.path} exists and is not as a sweep wrote it; {_REMEDY}")

    def _parsed(self, body: bytes) -> _Stored:
        """What the complete lines below the header hold."""
        stored = _Stored(rows=[], tags=set())
        lines = body.decode(errors="replace").split("\n")[:-1]  # nothing follows the last newline
        for number, line in enumerate(lines, start=_FIRST_ROWS_LINE):
            try:
                *cells, tag = next(csv.reader([line]))
                row = parse_row(dict(zip(self._columns, cells, strict=True)))
            except (ValueError, csv.Error):
                raise ValueError(f"{self.path}, line {number}, is damaged; {_REMEDY}") from None
            stored.rows.append(row)
            stored.tags.add(tag)
        return stored

    def _check_order(self, rows: Sequence[Row], planned: Iterable[Row]) -> None:
        """Raise unless the stored rows are the first of those planned."""
        plan = iter(planned)
        for number, row in enumerate(rows, start=_FIRST_ROWS_LINE):
            expected = next(plan, None)
            if expected is None or _first_difference(row, expected):
                raise ValueError(f"{self.path} has rows missing, moved or added at line {number}")

    def _refusal(self, rows: Sequence[Row], planned: Iterable[Row]) -> str:
        """The message for another sweep's file, with the first difference that its rows show."""
        fault = "was made with other settings, other data or another solver or function"
        pairs = zip(rows, planned, strict=False)
        for number, (row, expected) in enumerate(pairs, start=_FIRST_ROWS_LINE):
            if column := _first_difference(row, expected):
                fault += f"; line {number} has {column} {row.cell(column)}"
                fault += f", not {expected.cell(column)}"
                break
        return f"{self.path} {fault}; repeat the original command, or {_REMEDY}"


def _is_worth_retrying(row: Row) -> bool:
    """Whether the row's method, or one of its measures, may not fail in this run as it did."""
    return any(remark.is_worth_retrying for remark in row.remarks)


def _lacked_inputs(row: Row) -> bool:
    """Whether a timeout or a kill kept a user's function from giving the row's inputs."""
    return row.failure is not None and row.failure.is_of_inputs


def _first_difference(row: Row, expected: Row) -> str | None:
    """The first column in which two rows name different cases or methods."""
    for column in (*CASE_COLUMNS, "method"):
        if row.cell(column) != expected.cell(column):
            return column
    return None
