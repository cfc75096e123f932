"""The claim about cost. Operations are counted, so the verdict is the same on every machine."""

from collections.abc import Callable
from contextlib import ExitStack
from typing import Any
from unittest.mock import patch

import mpmath
import numpy as np

import interp

from ...problems.cases import Case
from ...scoring.experiment import Experiment
from ...scoring.methods import heading
from .evidence import Evidence
from .verdicts import Claim, Finding

_N, _COLUMNS = 30, 10


def count_operations(work: Callable[[], Any]) -> int:
    """The additions, subtractions, multiplications and divisions of mpmath numbers in `work`."""
    count = 0

    def counting(operation: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
        def counted(a: Any, b: Any) -> Any:
            nonlocal count
            count += 1
            return operation(a, b)

        return counted

    with ExitStack() as stack:
        for name in ("__add__", "__sub__", "__mul__", "__truediv__"):
            stack.enter_context(patch.object(mpmath.mpf, name, counting(getattr(mpmath.mpf, name))))
        work()
    return count


def direct_pays_off(_: Evidence) -> Claim:
    x, f, _order = Experiment(Case("A1", "F3", _N, precision="53")).problem

    def cost(method: str, columns: int) -> int:
        values = np.column_stack([f] * columns)
        return count_operations(lambda: interp.solve(x, values, method=method, ordering="given"))

    ours = cost("direct", _COLUMNS)
    rivals = {heading(name): cost(name, _COLUMNS) for name in ("ge", "bph")}
    rivals["INCR run once for each, as in the paper"] = _COLUMNS * cost("incr", 1)
    rivals["INCR that shares η among them"] = cost("incr", _COLUMNS)
    return Claim(
        f"DIRECT is the most efficient for several right-hand sides ({_COLUMNS}, with n = {_N}).",
        [
            Finding(f"it takes {ours / theirs:.2f} times the operations of {name}", ours < theirs)
            for name, theirs in rivals.items()
        ],
    )
