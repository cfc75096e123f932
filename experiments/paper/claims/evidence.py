"""The measurements that the claims are tested on, each computed once.

`Sample` runs the trials, also in some rival orders of the nodes. Claims get all their numbers from
`Evidence`, so that the test suite can replace it with planted data. "Own ERR" is the error against
the exact answer to the inputs as they were rounded.
"""

import math
from functools import cache, cached_property, partial
from typing import NamedTuple

import mpmath
import numpy as np
from numpy.polynomial.chebyshev import chebval

import interp

from ...exact.condition import condition_number
from ...problems.cases import REFERENCES, Case, Data
from ...problems.inputs import PERTURBATION
from ...problems.precision import Array
from ...running.progress import Stage
from ...scoring.experiment import Experiment, run_cases
from ...scoring.methods import METHODS
from ...scoring.rows import NO_DIGIT, Row, from_frame
from ...scoring.statistics import Trials, grouped, quantiles
from ...scoring.target import norm
from ...scoring.tasks import DOWNDATING
from ...studies.sweeps import sweep
from ..cells import paper_cases, paper_methods
from . import interventions

DEFAULT_TRIALS = 25
CHEBYSHEV_NODES = ("A1", "A2")
FAST_METHODS = ("bph", "incr", "direct")
POOR_ORDERS = ("ascending", "random")
Steps = tuple[str, ...]  # names of an algorithm's steps, from `interventions.STEPS`


def cases(*nodes: str, rhs: tuple[str, ...] = (), least_n: int = 0) -> list[Case]:
    """The paper's cases with these nodes and right-hand sides (by default all), and n ≥ least_n."""
    return [
        case
        for case in paper_cases()
        if case.nodes in (nodes or [case.nodes])
        and case.rhs in (rhs or [case.rhs])
        and case.n >= least_n
    ]


class Reading(NamedTuple):
    """One way to measure a method on a case: against which reference, and over trials or not."""

    name: str
    reference: str
    over_trials: bool
    words: str = ""  # how the report starts a sentence on this reading's verdict


READINGS = (
    Reading("exact data", "exact", True),
    Reading("rounded data", "rounded", True, "Judged by own ERR,"),
    Reading("unperturbed run", "exact", False, "In the paper's single run"),
)


def _leja_with_last(x: Array, place: int) -> Array:
    """Leja's order, with one of the ascending nodes moved to the end."""
    order = interp.order(x)
    return np.append(order[order != place], place)


def leftmost_last(x: Array) -> Array:
    return _leja_with_last(x, 0)


def rightmost_last(x: Array) -> Array:
    return _leja_with_last(x, len(x) - 1)


def mirrored(x: Array) -> Array:
    """Leja's order from the other end."""
    return len(x) - 1 - interp.order(-x[::-1])


# Variants of the paper's pivoting (Leja) order, to test the claim that it is optimal.
RIVALS = (leftmost_last, rightmost_last, mirrored)


class Sample:
    """One set of perturbed trials, for the verdicts and the figures alike."""

    def __init__(self, trials: int = DEFAULT_TRIALS, seed: int = 0, jobs: int = 1) -> None:
        self.count, self.seed, self.jobs = trials, seed, jobs

    @property
    def method(self) -> str:
        """The report's paragraph that explains the three readings."""
        return (
            "A table cell is one draw of rounding errors, so we read each claim in three ways. "
            f"*Exact data*, which gives the verdict, takes the paper's ERR and RES, as medians of "
            f"{self.count} trials that move every node by up to {PERTURBATION}u. *Rounded data* "
            "takes own ERR in the same trials: the error against the exact answer to the inputs as "
            "they were rounded. *Unperturbed run* is the paper's single run, which gives the "
            "printed tables. In all three, the RES of an answer with no correct digit counts as a "
            "failure."
        )

    @cached_property
    def rows(self) -> list[Row]:
        """The trials, for both references and in each order."""
        return self._sweep(self.count)

    @cached_property
    def cells(self) -> dict[bool, dict[tuple[Case, str], Trials]]:
        """Each case and method's rows: under True the trials, under False the unperturbed run."""
        both = {True: grouped(self.rows), False: grouped(self._sweep(0))}
        return {
            is_perturbed: {
                (t.first.case._replace(trial=0, seed=0), t.first.method): t for t in cells
            }
            for is_perturbed, cells in both.items()
        }

    def own_errors(self, case: Case, method: str, variants: list[Steps]) -> list[list[float]]:
        """For each set of steps made exact: own ERR in the unperturbed run, then in each trial."""
        case = case._replace(reference="rounded", seed=self.seed)
        with Stage(f"exact steps in {method}"):
            runs = [
                _errors(case._replace(trial=t), method, *variants) for t in range(self.count + 1)
            ]
        return list(map(list, zip(*runs, strict=True)))

    @cached_property
    def removals(self) -> dict[tuple[str, str], list[float]]:
        """By method and reference: ERR after removing each node of each unperturbed case."""
        found: dict[tuple[str, str], list[float]] = {}
        for case in paper_cases():
            places = range(case.n + 1)
            batch = [case._replace(removed=j, reference=r) for r in REFERENCES for j in places]
            rows = run_cases(batch, [METHODS["del"], METHODS["del-plain"]])
            # Removing F2's only nonzero value leaves zero, which has no relative error.
            for row in (row for row in rows if (row.rhs, row.removed) != ("F2", 0)):
                found.setdefault((row.method, row.reference), []).append(row.err)
        return found

    def _sweep(self, trials: int) -> list[Row]:
        jobs = self.jobs if trials else 1
        run = partial(sweep, reference=REFERENCES, trials=trials, seed=self.seed, jobs=jobs)
        parts = (
            run(methods=[*paper_methods(), "fft"], ordering=["pivot", *POOR_ORDERS]),
            run(methods="bph", ordering=RIVALS),
        )
        return [row for part in parts for row in from_frame(part)]


class Evidence:
    """The measurements under one reading."""

    def __init__(self, sample: Sample, reading: Reading) -> None:
        self._sample, self._reading = sample, reading

    def score(self, case: Case, method: str, metric: str = "err") -> float:
        """ERR or RES; infinite for a failure, and for the RES of an answer with no right digit."""
        is_worthless = (
            metric == "res" and self.raw_score(case, method, "err") * case.working.u > NO_DIGIT
        )
        return math.inf if is_worthless else self.raw_score(case, method, metric)

    def raw_score(self, case: Case, method: str, metric: str) -> float:
        """ERR or RES as the paper defines them."""
        _, reference, over_trials, _ = self._reading
        trials = self._sample.cells[over_trials][case._replace(reference=reference), method]
        return trials.median(metric)

    def breakdowns(self, case: Case, method: str) -> str:
        """In how many of the trials a method breaks down."""
        return f"{self._sample.cells[True][case, method].failures()} of {self._sample.count}"

    def with_exact(
        self, among: list[Case], method: str, variants: list[Steps]
    ) -> list[list[float]]:
        """For each set of steps in `variants`, and each case: own ERR with those steps exact."""
        runs = slice(1, None) if self._reading.over_trials else slice(1)
        by_case = [self._sample.own_errors(case, method, variants) for case in among]
        return [[quantiles(each[i][runs])[1] for each in by_case] for i in range(len(variants))]

    def removals(self, method: str) -> list[float]:
        """ERR after removing each node of each unperturbed case in turn."""
        return self._sample.removals[method, self._reading.reference]

    # What follows is about the unperturbed problems, and so the same under every reading.

    def condition(self, case: Case) -> float:
        """The matrix's condition number."""
        return _condition(case._replace(rhs="F1"))

    def condition_in_binary64(self, case: Case) -> float:
        """The condition number of the matrix once its entries are rounded to binary64."""
        return _condition_in_binary64(case)

    def exact_norm(self, case: Case) -> float:
        """The norm ‖c*‖ of the exact coefficients."""
        return float(norm(Experiment(case).solutions.coef))

    def computed_norm(self, case: Case, method: str) -> float:
        """The norm ‖c‖ of a method's coefficients."""
        return float(norm(Experiment(case).coefficients(METHODS[method])))

    def history(self, case: Case, method: str) -> list[float]:
        """The norms of the intermediate coefficients, up to any breakdown."""
        return [math.hypot(*c) for c in interventions.intermediate_coefficients(case, method)]

    def excess_over_g(self, case: Case) -> float:
        """The largest ratio of INCR's intermediate coefficients, in norm, to their value g."""
        history = interventions.intermediate_coefficients(case, "incr")
        x = Experiment(case).problem.x
        pairs = ((math.hypot(*c), chebval(t, c)) for c, t in zip(history, x[1:], strict=False))
        return max(size / abs(float(g)) for size, g in pairs if g)

    def in_papers_run(self, case: Case, method: str, *variants: Steps) -> list[float]:
        """ERR in the unperturbed run, for each set of steps made exact; NaN after a breakdown."""
        return _errors(case, method, *variants)

    def breaks_down(self, case: Case, method: str, exact: Steps) -> bool:
        """Whether the run's division by zero is still there when some steps are exact."""
        return _breaks_down(case, method, exact)

    def finishes_with_plain_sums(self, case: Case) -> bool:
        """Whether INCR avoids a breakdown if its dot products are summed from left to right."""
        return interventions.finishes_with_plain_sums(case)

    def relative_error(self, case: Case, method: str, bits: int) -> float:
        """‖c − c*‖/‖c*‖ in another precision, which has no limit on its range."""
        case = case._replace(precision=str(bits))
        return float(Experiment(case).row(METHODS[method]).err * case.working.u)

    def relative_error_on_span(self, case: Case, method: str) -> float:
        """‖c − c*‖/‖c*‖ for the same data, with the basis on the nodes' own span."""
        nodes, values, _ = Experiment(case).problem
        x, f = (tuple(v[nodes.argsort()].tolist()) for v in (nodes, values))
        mapped = Case("data", case.rhs, case.n, data=Data(x, f, (x[0], x[-1])))
        return float(Experiment(mapped).row(METHODS[method]).err * case.working.u)

    def cancellation(self, case: Case) -> float:
        """In a downdate's last subtraction: the larger operand's norm over the result's."""
        exact = Experiment(case).solutions
        c, result = exact.coef[:-1], exact.deleted
        return float(max(norm(c), norm(c - result)) / norm(result))

    def downdate_residuals(self, case: Case) -> tuple[float, float]:
        """RES of the exact coefficients after a downdate, rounded, and RES of DEL."""
        experiment = Experiment(case)
        best = experiment.measure("res", experiment.solutions.deleted, DOWNDATING)
        return best, experiment.row(METHODS["del"]).res

    def cost(self, method: str, n: int) -> interventions.Cost:
        """The operations of the method's listing."""
        return interventions.cost(method, n)


@cache
def _errors(case: Case, method: str, *variants: Steps) -> list[float]:
    return interventions.RecordedListing(case, method).errors(variants)


@cache
def _breaks_down(case: Case, method: str, exact: Steps) -> bool:
    return interventions.RecordedListing(case, method).breaks_down(exact)


@cache
def _condition(case: Case) -> float:
    return float(condition_number(case).value)


@cache
def _condition_in_binary64(case: Case) -> float:
    matrix = interp.vandermonde(Experiment(case).problem.x)
    with mpmath.workdps(50):  # LAPACK's SVD would differ from machine to machine
        inverse = np.array((mpmath.matrix(matrix.tolist()) ** -1).tolist(), float)
    return float(np.linalg.norm(matrix, 2) * np.linalg.norm(inverse, 2))
