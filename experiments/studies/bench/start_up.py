"""Times short scripts in new processes, so that the costs of a first call are included."""

import subprocess
import sys
import time
from collections.abc import Iterator
from statistics import median
from typing import NamedTuple

_RUNS = 9  # each script is run this many times, and the median counts

# Every script starts with these lines, which make random values on nodes near Chebyshev's.
_NODES = """import numpy as np
rng = np.random.default_rng(0)
x = -np.cos((np.arange({n} + 1) + rng.uniform(-0.1, 0.1, {n} + 1) + 0.5) * np.pi / ({n} + 1))
f = rng.standard_normal({n} + 1)"""
# The script prints the seconds that its work takes.
_CLOCKED = """import time
t = time.perf_counter()
{work}
print(time.perf_counter() - t)"""

_OUR_IMPORT = "import interp"
_NUMPY_IMPORT = "from numpy.polynomial import chebyshev"
_SOLVE = "interp.solve(x, f)"
_LAPACK = "np.linalg.solve(chebyshev.chebvander(x, len(x) - 1), f)"
_REPLACE = """p = interp.Interpolant(x, f)
for i in rng.integers(len(x), size=200): p.remove(x[i]); p.add(x[i], f[i])"""


class Script(NamedTuple):
    """Our way and NumPy's to do one job on n + 1 points."""

    name: str
    n: int
    ours: str
    theirs: str
    target: float
    peer: str = "LAPACK"
    is_whole: bool = False  # whether Python's start and the imports count

    def times(self, runs: int = _RUNS) -> tuple[float, float]:
        """The median seconds of our script and of NumPy's, which are run in turn."""
        ours = []
        theirs = []
        for _ in range(runs):
            ours.append(self._seconds(_OUR_IMPORT, self.ours))
            theirs.append(self._seconds(_NUMPY_IMPORT, self.theirs))
        return median(ours), median(theirs)

    def _seconds(self, imports: str, work: str) -> float:
        """Run one script in a new process, and return the time that counts."""
        program = "\n".join([_NODES.format(n=self.n), imports, _CLOCKED.format(work=work)])

        start = time.perf_counter()
        printed = subprocess.check_output([sys.executable, "-P", "-c", program])
        if self.is_whole:
            return time.perf_counter() - start
        return float(printed)


def scripts(largest: int) -> Iterator[Script]:
    """The scripts to time. A small `largest` degree leaves out the slow ones."""
    repeated_solves = [
        _repeated_solve(n=30, calls=1000, target=1.5),
        _repeated_solve(n=200, calls=30, target=4),
        _repeated_solve(n=1000, calls=1, target=5),
    ]
    for script in repeated_solves:
        if script.n <= largest:
            yield script

    if largest >= 300:
        yield Script(
            name="remove, then add, n = 300, 200 times",
            n=300,
            ours=_REPLACE,
            theirs=f"for _ in range(200): {_LAPACK}",
            target=10,
        )
        yield Script(
            name="fit, degree 20, 200000 points",
            n=199_999,
            ours="interp.fit(x, f, 20)",
            theirs="chebyshev.Chebyshev.fit(x, f, 20)",
            target=2,
            peer="Chebyshev.fit",
        )

    for script in [_whole_script(n=100, target=0.75), _whole_script(n=4000, target=3)]:
        if script.n <= largest:
            yield script


def _repeated_solve(n: int, calls: int, target: float) -> Script:
    how_often = "one call" if calls == 1 else f"{calls} calls"
    return Script(
        name=f"solve, n = {n}, {how_often}",
        n=n,
        ours=f"for _ in range({calls}): {_SOLVE}",
        theirs=f"for _ in range({calls}): {_LAPACK}",
        target=target,
    )


def _whole_script(n: int, target: float) -> Script:
    return Script(
        name=f"a whole script with one solve, n = {n}",
        n=n,
        ours=_SOLVE,
        theirs=_LAPACK,
        target=target,
        is_whole=True,
    )
