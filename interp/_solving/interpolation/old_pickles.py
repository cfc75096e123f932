"""The state of an `Interpolant` that an earlier release pickled."""

import math

import numpy as np

from ..._algorithms.arrays import Array
from ..._numbers.arithmetic import DOUBLE, MULTI
from ..._numbers.inputs import read
from ..._numbers.precision import EXACT
from ..._numbers.values import Values
from .updates import Data, Setting, State, as_data, build

_PROMISED_ERROR = 10  # in units of (n + 1)²·ε, as `Interpolant`'s docstring says


def from_format_2(setting: Setting, rows: Array, saved_data: Data) -> State:
    """The state from a format 2 pickle, which says if values are floats, and not their bits."""
    data: Data = {}
    for node, (values, are_floats) in saved_data.items():
        bits = setting.arithmetic.bits if are_floats else EXACT
        data[node] = (values, bits)
    return State(setting, data, rows)


def from_format_1(setting: Setting, rows: Array, x: Array, f: Array) -> State:
    """The state from a format 1 pickle, whose updates had no bound on their error.

    Its coefficients are kept if they are as accurate as `Interpolant` promises, and else rebuilt.
    """
    arithmetic = setting.arithmetic
    count = rows.shape[1]
    values = Values.of(read(f, "values"), arithmetic, count)
    nodes = read(x, "nodes").exact(arithmetic)
    saved = State(setting, as_data(nodes, values), rows)
    if count == 0:
        return saved
    if arithmetic is MULTI:  # the pickle does not record the precision to judge it by
        return saved

    rebuilt = build(setting, saved.data)
    errors = _column_norms(DOUBLE.cast(rows) - rebuilt.rows(), setting.layout.width)
    sizes = _column_norms(rebuilt.rows(), setting.layout.width)
    tolerance = _PROMISED_ERROR * count**2 * arithmetic.eps
    if (errors <= tolerance * sizes).all():
        return saved
    return rebuilt


def _column_norms(rows: Array, width: int) -> Array:
    """The 2-norm of each column's coefficients, which take `width` rows: two, if it is complex."""
    columns = rows.reshape(-1, rows.shape[1] * width)
    # Unlike a sum of squares, hypot neither overflows nor underflows on the way.
    return np.array([math.hypot(*column) for column in columns])
