"""The figures. They use matplotlib's objects directly, so no display or backend is needed."""

import os
import sys
from contextlib import suppress


def _import_matplotlib() -> None:
    """Import matplotlib, even if MPLBACKEND names a backend that is not installed.

    A notebook sets that variable for the programs that it starts, and matplotlib's import fails
    if it cannot find the backend. So the variable is hidden during the import.
    """
    if "matplotlib" in sys.modules:
        return
    backend = os.environ.pop("MPLBACKEND", None)
    if not backend:
        return

    try:
        import matplotlib

        # The user's own plots should still get the backend, if it exists.
        with suppress(Exception):
            matplotlib.rcParams["backend"] = backend
    finally:
        os.environ["MPLBACKEND"] = backend


_import_matplotlib()
