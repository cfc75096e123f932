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
        if isinstance(error, FileExistsError | NotADirectoryError):
            raise OSError(f"cannot write {path}: a file stands where a folder is needed") from None
        raise OSError(f"cannot write {path}: {error.strerror}") from None


def write_files(contents: Mapping[Path, str | bytes]) -> None:
    """Write each file under a temporary name, and rename them only once all are complete."""
    # All the paths are checked first, so that a refusal leaves no new folder behind.
    refuse_inputs(contents)

    drafts: dict[Path, Path] = {}  # the temporary file for each target
    try:
        for path, content in contents.items():
            data = content.encode() if isinstance(content, str) else content
            with writing(path) as target:
                draft = target.with_name(f".{target.name}.{os.getpid()}.tmp")
                with draft.open("wb") as stream:
                    drafts[target] = draft
                    # The content may be private, so the old file's permissions are set before it.
                    if target.exists():
                        draft.chmod(target.stat().st_mode)
                    stream.write(data)

        for target, draft in drafts.items():
            with writing(target):
                draft.replace(target)
    finally:
        # A draft is still there only if something failed before it was renamed.
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
