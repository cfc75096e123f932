"""How ERR and RES grow on Chebyshev nodes."""

import math
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ...output.figures.style import style_of
from ...output.text import spoken
from ...problems.cases import Case
from ...problems.families import DEFAULT_RHS
from ...problems.precision import Array
from ...scoring.experiment import Experiment
from ...scoring.measures import res
from ...scoring.methods import METHODS
from ...scoring.target import Target
from ...scoring.tasks import Task
from ..claims.evidence import CHEBYSHEV_NODES
from .charts import Curve, chart, label

SIZES = (50, 100, 200, 400, 800, 1600, 3200)
GE_UP_TO = 1600  # GE takes O(n³) operations
SOLVERS = ("ge", "bph", "incr", "direct", "compensated")

ERR = "ERR"
OWN_ERR = "own ERR"  # against the exact answer to the inputs as they were rounded
TRUE_RES = "RES, with the exact matrix"
MEASURES = (ERR, OWN_ERR, TRUE_RES)


class Growth(NamedTuple):
    """By measure and method: the largest value among the problems, at each n that was run."""

    curves: dict[tuple[str, str], dict[int, float]]

    def exponent(self, measure: str, method: str) -> float:
        """The slope of a least-squares line through the logarithms, with values below 1 as 1."""
        curve = self.curves[measure, method]
        log_sizes = np.log(list(curve))
        log_values = [math.log(max(value, 1)) for value in curve.values()]
        slope, _ = np.polyfit(log_sizes, log_values, deg=1)
        # Adding 0.0 turns −0.0 into 0.0, which prints without a sign.
        return round(float(slope), 1) + 0.0

    def table(self) -> list[list[str]]:
        """The values at the largest n that every method has, and how fast own ERR grows."""
        n = min(max(curve.keys()) for curve in self.curves.values())
        methods = [*SOLVERS, "del"]

        table = [[f"n = {n}"] + [label(method) for method in methods]]
        for name in MEASURES:
            values = [spoken(self.curves[name, method][n]) for method in methods]
            table.append([name, *values])
        exponents = [str(self.exponent(OWN_ERR, method)) for method in methods]
        table.append([f"{OWN_ERR} grows like n^p, with p", *exponents])
        return table


def bound(value: float) -> str:
    """Text such as "below 100", for the FFT's ERR, whose digits depend on the processor."""
    if value <= 10:
        return "below 10"
    power_of_ten = 10 ** math.ceil(math.log10(value))
    return f"below {power_of_ten:,}"


def true_res(experiment: Experiment, c: Array, task: Task) -> float:
    """RES with the exact matrix for the rounded inputs, whose exact answer c* it needs.

    Since f − Pc = P(c* − c), and that difference is small, the rounded matrix serves for it.
    """
    # A downdate removes the rightmost node, and so has one coefficient and one node fewer.
    case = experiment.case
    rightmost = case.n
    words = task.words(case._replace(removed=rightmost))
    assert words is not None
    x = np.sort(experiment.problem.x)[: len(c)]

    # The exact answer c* is a sum of floats, its words. The leading two resolve c* − c.
    difference = (words[0] - c) + words[1]
    # Against values of zero, the residual of that difference is −P(c* − c).
    target = Target(case, exact=words[0], x=x, f=np.zeros_like(x))
    return res(target, difference)


def measure(sizes: Sequence[int] = SIZES) -> Growth:
    """Run the paper's unperturbed nodes at each size."""
    curves: dict[tuple[str, str], dict[int, float]] = {}
    for nodes, n, rhs in product(CHEBYSHEV_NODES, sizes, DEFAULT_RHS):
        for key, value in _scores(Case(nodes, rhs, n)).items():
            curve = curves.setdefault(key, {})
            # Unlike `max`, `np.maximum` keeps the NaN of a failure.
            curve[n] = float(np.maximum(curve.get(n, 0), value))
    return Growth(curves)


def _scores(case: Case) -> dict[tuple[str, str], float]:
    """The scores on one case, by measure and method."""
    against_exact = Experiment(case._replace(reference="exact"))
    against_rounded = Experiment(case._replace(reference="rounded"))

    scores = {(ERR, "fft"): against_exact.row(METHODS["fft"]).err}
    for name in (*SOLVERS, "del"):
        if name == "ge" and case.n > GE_UP_TO:
            continue
        method = METHODS[name]
        c = against_exact.coefficients(method)
        scores[ERR, name] = against_exact.measure("err", c, method.task)
        scores[TRUE_RES, name] = true_res(against_rounded, c, method.task)
        own_c = against_rounded.coefficients(method)
        scores[OWN_ERR, name] = against_rounded.measure("err", own_c, method.task)
    return scores


def figure(growth: Growth) -> Figure:
    """The figure of each solver's own ERR against n: its error, apart from rounding the inputs."""
    curves = [
        Curve(label(method), growth.curves[OWN_ERR, method], style_of(method)) for method in SOLVERS
    ]
    title = "Even on Chebyshev nodes, the error of the paper's methods grows with n"
    panel = "The worst of six problems, against the exact answer to the rounded inputs"
    return chart(
        title, {panel: curves}, x_name="degree n", y_name="relative error, in units of roundoff"
    )
