"""Times whole public calls beside their peers, in one run. `python -m` runs this package.

`races.py` and `start_up.py` say what is timed, `timing.py` times it, and `tables.py` prints it.
"""

import os
import subprocess
import sys
from collections.abc import Sequence

SIZES = (30, 250, 1000, 4000)

# These environment variables can slow the imports or the peers' BLAS.
_HANDICAPS = (
    "PYTHONDONTWRITEBYTECODE",
    "OPENBLAS_CORETYPE",
    "OPENBLAS_L2_SIZE",
    "OPENBLAS_NUM_THREADS",
    "OMP_NUM_THREADS",
    "MKL_NUM_THREADS",
    "GOTO_NUM_THREADS",
    "NUMBA_NUM_THREADS",
)


def run_unrestricted(sizes: Sequence[int], seconds: float) -> int:
    """Benchmark in a new process, free of settings that would slow BLAS or the imports."""
    environment = {name: value for name, value in os.environ.items() if name not in _HANDICAPS}
    degrees = [str(n) for n in sizes]
    command = [sys.executable, "-P", "-m", __name__, str(seconds), *degrees]
    return subprocess.run(command, env=environment, check=False).returncode
