"""The figures. They use matplotlib's objects directly, so no display or backend is needed."""

import os
import sys
from contextlib import suppress

# On import, matplotlib refuses a backend that it cannot find, such as one a notebook has set.
if "matplotlib" not in sys.modules and (_backend := os.environ.pop("MPLBACKEND", None)):
    try:
        import matplotlib

        with suppress(Exception):
            matplotlib.rcParams["backend"] = _backend
    finally:
        os.environ["MPLBACKEND"] = _backend
