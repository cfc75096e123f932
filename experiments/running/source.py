"""A digest of our code and data, which tells apart versions that have the same release number."""

import hashlib
from importlib import resources
from pathlib import Path

import interp

_SUFFIXES = (".py", ".csv", ".json")  # of the files that are hashed


def _digest() -> str:
    library = Path(interp.__file__).parent
    harness = Path(__file__).parents[1]
    code = {*library.rglob("*.py"), *harness.rglob("*.py")}
    code -= set(harness.glob("launcher/*"))  # A wheel installs the launcher outside the package.
    data = resources.files("interp.reference").iterdir()

    # The set drops duplicates: a wheel puts the harness inside the library, so both list its files.
    file_digests = set()
    for file in (*code, *data):
        if file.name.endswith(_SUFFIXES):
            content = file.read_bytes().replace(b"\r\n", b"\n")
            file_digests.add(hashlib.sha256(content).digest())
    return hashlib.sha256(b"".join(sorted(file_digests))).hexdigest()


DIGEST = _digest()  # once, when it is first needed, so that later edits do not change it
