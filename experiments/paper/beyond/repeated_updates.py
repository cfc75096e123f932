"""The error after many downdates in a row, and after many replacements of a node."""

import math
import random
import warnings
from collections.abc import Callable
from itertools import product
from statistics import median
from typing import NamedTuple

import mpmath
import numpy as np
from matplotlib.figure import Figure

import interp
from interp import listings
from interp._for_harness import downdate, incr, recurrence

from ...exact.solutions import Solutions
from ...output.figures.style import Style, style_at
from ...output.text import spoken
from ...problems.cases import Case, Data
from ...problems.inputs import problem
from ...problems.precision import Array
from ...scoring.target import norm
from .charts import Curve, chart

N = 32  # the degree of the largest rule in Gonnet's quadrature routine cquad
_U = 2.0**-52  # the unit of ERR

# The scenarios, and for each the numbers of changes after which ERR is measured.
SCATTERED = "scattered downdates"
ADJACENT = "adjacent downdates"
REPLACED = "replacements"
COUNTS = {
    SCATTERED: (1, 2, 4, 8, 16, 24),
    ADJACENT: (1, 2, 4, 8, 16, 24),
    REPLACED: (1, 3, 10, 30, 100, 300),
}

# The updaters that are compared.
BARE = "paper"
REFINED = "paper, refined"
INTERPOLANT = "Interpolant"
UPDATERS = (BARE, REFINED, INTERPOLANT)


def _runge(x: float, stream: random.Random) -> float:
    return 1 / (1 + 25 * x * x)


def _noise(x: float, stream: random.Random) -> float:
    return 2 * stream.random() - 1


# The kinds of values. Each gives the value at a node, and may draw on the trial's random numbers.
ValueAt = Callable[[float, random.Random], float]
VALUES: dict[str, ValueAt] = {"smooth": _runge, "rough": _noise}


class Change(NamedTuple):
    """A node to remove, and any point (x, f) to add in its place."""

    removed: float
    added: tuple[float, float] | None = None


class Bare:
    """The paper's INCR and DEL with no safeguard, started from the rounded exact c* and η*."""

    def __init__(self, exact: Solutions, refine: bool) -> None:
        self._c = exact.coef[np.newaxis]  # the algorithms take a row for each right-hand side
        self._eta = exact.eta  # the coefficients of the node polynomial
        self._refine = refine
        self._recurrence = listings.recurrence("chebyshev", N + 1, exact.coef)

    @property
    def coef(self) -> Array:
        """The coefficients."""
        return np.asarray(self._c[0])

    def remove(self, x: float) -> None:
        """Remove the node x by DEL."""
        self._c, self._eta = downdate.downdate(
            self._c, self._eta, x, self._refine, self._recurrence
        )

    def add(self, x: float, f: float) -> None:
        """Add the point (x, f) by one step of INCR."""
        self._c = incr.update(self._c, self._eta, x, np.array([f]), self._recurrence)
        self._eta = recurrence.with_root(self._eta, x, self._recurrence)


class Errors(NamedTuple):
    """ERR by (kind of values, scenario, updater): a row per trial, a column per update count."""

    errors: dict[tuple[str, str, str], Array]

    def trials(self, scenario: str, updater: str, count: int) -> list[float]:
        """ERR in each trial, for the kind of values with the larger median."""
        column = COUNTS[scenario].index(count)
        by_kind = [list(self.errors[kind, scenario, updater][:, column]) for kind in VALUES]
        return max(by_kind, key=median)

    def median(self, scenario: str, updater: str, count: int) -> float:
        """The median of `trials`."""
        return float(median(self.trials(scenario, updater, count)))

    def largest(self, updater: str) -> float:
        """An updater's largest ERR in any trial of any scenario."""
        return max(
            float(self.errors[kind, scenario, updater].max())
            for kind, scenario in product(VALUES, COUNTS)
        )

    def table(self) -> list[list[str]]:
        """A table of the median ERR after the fewest, a middling number and the most updates."""
        table = [["Median ERR", "Count", *UPDATERS]]
        for scenario, counts in COUNTS.items():
            for count in (counts[0], counts[3], counts[-1]):
                medians = [spoken(self.median(scenario, updater, count)) for updater in UPDATERS]
                table.append([scenario, str(count), *medians])
        return table


def _exact(points: dict[float, float]) -> Solutions:
    """The exact solutions for some points, which are given as values by node."""
    x = tuple(sorted(points))
    f = tuple(points[node] for node in x)
    data = Data(x, f, domain=(-1.0, 1.0))
    return Solutions(Case("data", "f", n=len(x) - 1, data=data))


def _changes(
    scenario: str, x: list[float], value_at: ValueAt, stream: random.Random
) -> list[Change]:
    """All the changes of one trial, which starts from the ascending nodes x."""
    count = COUNTS[scenario][-1]
    if scenario == SCATTERED:
        shuffled = sorted(x, key=lambda _: stream.random())
        return [Change(removed=node) for node in shuffled[:count]]
    if scenario == ADJACENT:
        centre = (N + 1) * stream.random()
        nearest_first = sorted(range(N + 1), key=lambda i: abs(i - centre))
        return [Change(removed=x[i]) for i in nearest_first[:count]]
    return _replacements(count, x, value_at, stream)


def _replacements(
    count: int, x: list[float], value_at: ValueAt, stream: random.Random
) -> list[Change]:
    """Changes that each replace a random node by one nearby."""
    current = list(x)
    changes = []
    for _ in range(count):
        i = int((N + 1) * stream.random())

        # A new node stays within a quarter of a gap of its original, so all stay well spread.
        share_of_gap = (stream.random() - 0.5) / 2
        left, right = x[max(i - 1, 0)], x[min(i + 1, N)]
        gap = (right - left) / 2
        node = x[i] + share_of_gap * gap

        changes.append(Change(removed=current[i], added=(node, value_at(node, stream))))
        current[i] = node
    return changes


def _err(c: Array, exact: Array) -> float:
    """ERR, which is infinite after a breakdown."""
    error = norm(c - exact) / norm(exact) / _U
    if not mpmath.isfinite(error):
        return math.inf
    return float(error)


def _trial(kind: str, scenario: str, trial: int) -> dict[str, list[float]]:
    """Each updater's ERR in one trial, after each of the scenario's `COUNTS` of changes."""
    stream = random.Random(f"{kind}/{scenario}/{trial}")
    value_at = VALUES[kind]
    x = sorted(problem(Case("A1", "F1", N)).x.tolist())
    points = {node: value_at(node, stream) for node in x}

    start = _exact(points)
    updaters: dict[str, Bare | interp.Interpolant] = {
        BARE: Bare(start, refine=False),
        REFINED: Bare(start, refine=True),
        INTERPOLANT: interp.Interpolant(x, list(points.values())),
    }

    errors: dict[str, list[float]] = {name: [] for name in updaters}
    for count, change in enumerate(_changes(scenario, x, value_at, stream), start=1):
        del points[change.removed]
        for updater in updaters.values():
            updater.remove(change.removed)

        if change.added is not None:
            node, value = change.added
            points[node] = value
            for updater in updaters.values():
                updater.add(node, value)

        if count in COUNTS[scenario]:
            exact = _exact(points).coef
            for name, updater in updaters.items():
                errors[name].append(_err(updater.coef, exact))
    return errors


def measure(trials: int) -> Errors:
    """Run each scenario from the nodes A1, measuring ERR against the remaining points' exact c*."""
    errors = {}
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        for kind, scenario in product(VALUES, COUNTS):
            results = [_trial(kind, scenario, trial) for trial in range(trials)]
            for updater in UPDATERS:
                errors[kind, scenario, updater] = np.array([result[updater] for result in results])
    return Errors(errors)


def _curve(errors: Errors, scenario: str, updater: str, style: Style) -> Curve:
    by_count = {count: errors.trials(scenario, updater, count) for count in COUNTS[scenario]}
    return Curve(updater, by_count, style)


def figure(errors: Errors) -> Figure:
    """A panel for each scenario."""
    panels = {}
    for scenario in COUNTS:
        panels[scenario] = [
            _curve(errors, scenario, BARE, style_at(1)),
            _curve(errors, scenario, INTERPOLANT, style_at(0)),
        ]
    title = "Errors pile up over the paper's updates, but not in the library's Interpolant"
    return chart(title, panels, x_name="how many", y_name="ERR")
