"""A sweep's CSV file, which is also its checkpoint. Rows are only ever appended."""

import csv
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from ..output.files import writing
from ..output.text import as_csv
from ..reading.results import parse_row
from ..scoring.rows import CASE_COLUMNS, Row


class SweepFile:
    """An open file, and the finished rows that it already held."""

    def __init__(self, stream: BinaryIO, width: int, tag: str, finished: list[Row]) -> None:
        self._stream, self._width, self._tag, self.finished = stream, width, tag, finished

    def append(self, rows: Sequence[Row]) -> None:
        """Add rows in one write."""
        lines = ((*row[: self._width], self._tag) for row in rows)
        self._stream.write(as_csv(lines).encode(errors="replace"))
        self._stream.flush()


@contextmanager
def open_sweep(
    path: Path, columns: Sequence[str], tag: str, planned: Iterable[Row]
) -> Iterator[SweepFile]:
    """Start a file or take it up again. One that is not this sweep's is left untouched."""
    # The last column identifies the settings. It is on every row, so it survives any copy.
    header = as_csv([(*columns, "sweep")]).encode()
    with writing(path) as target:
        stream = target.open("a+b")
    with stream:
        _lock(stream, path)
        stream.seek(0)
        content = stream.read()
        if header.startswith(content):
            stream.write(header[len(content) :])
            stream.flush()
            content = header
        if not content.startswith(header):
            is_sweep = content.partition(b"\n")[0].endswith(b",sweep")
            fault = "was made with other settings" if is_sweep else "is not as a sweep wrote it"
            raise ValueError(f"{path} exists and {fault}; choose another file")
        complete = content.rindex(b"\n") + 1  # a kill may have torn the last line
        lines = content[len(header) : complete].decode(errors="replace").split("\n")[:-1]
        finished = _finished(lines, path, columns, tag, planned)
        stream.truncate(complete)
        yield SweepFile(stream, len(columns), tag, finished)


def _lock(stream: BinaryIO, path: Path) -> None:
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise OSError(f"another sweep is writing {path}") from None
        except OSError:
            pass  # some network file systems have no locks


def _finished(
    lines: list[str], path: Path, columns: Sequence[str], tag: str, planned: Iterable[Row]
) -> list[Row]:
    rows, plan = [], iter(planned)
    for number, line in enumerate(lines, start=2):
        try:
            *cells, its_tag = next(csv.reader([line]))
            row = parse_row(dict(zip(columns, cells, strict=True)))
        except (ValueError, csv.Error):
            raise ValueError(f"{path}, line {number}, is damaged; choose another file") from None
        expected = next(plan, row)
        differences = [
            f"; line {number} has {name} {getattr(row, name)}, not {getattr(expected, name)}"
            for name in (*CASE_COLUMNS, "method")
            if getattr(row, name) != getattr(expected, name)
        ]
        if its_tag != tag:
            raise ValueError(
                f"{path} was made with other settings, other data or another solver or function"
                f"{''.join(differences[:1])}; "
                "repeat the original command or choose another file"
            )
        if differences or expected is row:
            raise ValueError(f"{path} has rows missing, moved or added at line {number}")
        rows.append(row)
    return rows
