"""A sweep's CSV file, which is also its checkpoint. A row is appended as soon as it is known."""

import csv
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

from ..output.files import write_files, writing
from ..output.text import as_csv
from ..reading.results import parse_row
from ..running.progress import say
from ..scoring.rows import CASE_COLUMNS, Row, to_table

_REMEDY = "choose another file, or start afresh with --overwrite"


def holds_sweep(path: Path) -> bool:
    """Whether there is a sweep's file at this path."""
    if not path.is_file():
        return False
    with writing(path) as target, target.open("rb") as stream:
        return _has_sweep_header(stream.readline())


def _has_sweep_header(content: bytes) -> bool:
    return content.partition(b"\n")[0].endswith(b",sweep")


class SweepFile:
    """A sweep's file, new or resumed, and locked. Another sweep's file is left untouched."""

    def __init__(
        self, path: Path, columns: Sequence[str], tag: str, former_tag: Callable[[], str]
    ) -> None:
        self.path, self._columns, self._tag = path, columns, tag
        self._former_tag = former_tag  # gives the tag that release 1.0.0 wrote for this sweep
        # The last column holds the tag, a hash of the settings. On every row, it survives any copy.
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
        """The stored rows, and the indices of those to redo: killed, or now given more time."""
        self._stream.seek(0)
        content, header = self._stream.read(), self._header
        if header.startswith(content):
            self._write(header[len(content) :])
            return [], []
        if not content.startswith(header):
            is_sweep = _has_sweep_header(content)
            fault = "was made with other settings" if is_sweep else "is not as a sweep wrote it"
            raise ValueError(f"{self.path} exists and {fault}; {_REMEDY}")
        complete = content.rindex(b"\n") + 1  # a kill may have torn the last line
        lines = content[len(header) : complete].decode(errors="replace").split("\n")[:-1]
        tagged = [self._parsed(number, line) for number, line in enumerate(lines, start=2)]
        rows = [row for row, _ in tagged]
        again = [i for i, row in enumerate(rows) if any(r.is_worth_retrying for r in row.remarks)]
        # The tag hashes some inputs, so after a failure to make them it may differ, and then every
        # row is redone.
        failures = [rows[i].failure for i in again]
        had_no_inputs = any(failure and failure.is_of_inputs for failure in failures)
        is_ours = self._recognises({tag for _, tag in tagged})
        self._compare(rows, planned, is_ours or had_no_inputs)
        self._stream.truncate(complete)
        return rows, again if is_ours else list(range(len(rows)))

    def append(self, rows: Sequence[Row]) -> None:
        """Write rows at the end of the file."""
        self._write(self._lines(rows))

    def replace(self, rows: Sequence[Row], records: Mapping[Path, str | bytes]) -> None:
        """Replace all the file's rows and their records, or none if any cannot be written."""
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
        lines = ((*line, self._tag) for line in to_table(rows, self._columns)[1:])
        return as_csv(lines).encode(errors="replace")

    def _write(self, data: bytes) -> None:
        with writing(self.path):
            while data:
                data = data[self._stream.write(data) :]

    def _parsed(self, number: int, line: str) -> tuple[Row, str]:
        try:
            *cells, tag = next(csv.reader([line]))
            return parse_row(dict(zip(self._columns, cells, strict=True))), tag
        except (ValueError, csv.Error):
            fault = f"{self.path}, line {number}, is damaged"
            raise ValueError(f"{fault}; {_REMEDY}") from None

    def _compare(self, rows: Sequence[Row], planned: Iterable[Row], is_ours: bool) -> None:
        """Raise unless the stored rows are this sweep's, and are the first of those planned."""
        plan, difference = iter(planned), ""
        for number, row in enumerate(rows, start=2):
            expected = next(plan, row)
            names = [k for k in (*CASE_COLUMNS, "method") if row.cell(k) != expected.cell(k)]
            if is_ours and (names or expected is row):
                raise ValueError(f"{self.path} has rows missing, moved or added at line {number}")
            if names:
                found, wanted = (each.cell(names[0]) for each in (row, expected))
                difference = f"; line {number} has {names[0]} {found}, not {wanted}"
                break
        if not is_ours:
            raise ValueError(
                f"{self.path} was made with other settings, other data or another solver or "
                f"function{difference}; repeat the original command, or {_REMEDY}"
            )
