"""Writes files so that none is ever left half-written, and no input of the run is lost."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from ..running import input_files


def refuse_inputs(paths: Iterable[Path]) -> None:
    """Raise if any of these paths leads to a file that this run has read."""
    for path in paths:
        for file in input_files.noted():
            if file.is_at(path):
                name = "standard input" if file.name == input_files.STDIN else file.name
                raise ValueError(
                    f"cannot write {path}: that would replace an input of this run ({name}); "
                    "choose another name for the output"
                )


@contextmanager
def writing(path: Path) -> Iterator[Path]:
    """Create a file's folder and yield its resolved path. An OSError gets a plain message."""
    refuse_inputs([path])
    try:
        target = path.resolve()
        if target.exists() and not target.is_file():
            raise OSError(0, "it is not a regular file")
        target.parent.mkdir(parents=True, exist_ok=True)
        yield target
    except OSError as error:
        in_the_way = isinstance(error, FileExistsError | NotADirectoryError)
        reason = "a file stands where a folder is needed" if in_the_way else error.strerror
        raise OSError(f"cannot write {path}: {reason}") from None


def write_files(contents: Mapping[Path, str | bytes]) -> None:
    """Write each file under a temporary name, and rename them only once all are complete."""
    refuse_inputs(contents)  # before any folder is made
    drafts: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            with writing(path) as target:
                draft = target.with_name(f".{target.name}.{os.getpid()}.tmp")
                with draft.open("wb") as stream:
                    drafts[target] = draft
                    if target.exists():  # before the content, which may be private
                        draft.chmod(target.stat().st_mode)
                    stream.write(content.encode() if isinstance(content, str) else content)
        for target, draft in drafts.items():
            with writing(target):
                draft.replace(target)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
