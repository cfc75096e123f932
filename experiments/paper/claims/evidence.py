"""The measurements that the claims are tested on, each computed once.

`Sample` runs the trials, also in some rival orders of the nodes. Claims get all their numbers from
`Evidence`, so that the test suite can replace it with planted data. "Own ERR" is the error against
the exact answer to the inputs as they were rounded.
"""

import math
from functools import cache, cached_property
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
from .minimum_norm import minimum_norm_solution

DEFAULT_TRIALS = 25
CHEBYSHEV_NODES = ("A1", "A2")
FAST_METHODS = ("bph", "incr", "direct")
POOR_ORDERS = ("ascending", "random")
_DIGITS_OF_INVERSE = 50  # the precision in which a numerically singular matrix is inverted

Steps = tuple[str, ...]  # names of an algorithm's steps, from `interventions.STEPS`


def cases(*nodes: str, rhs: tuple[str, ...] = (), least_n: int = 0) -> list[Case]:
    """The paper's cases with these nodes and right-hand sides (by default all), and n ≥ least_n."""
    chosen = [case for case in paper_cases() if case.n >= least_n]
    if nodes:
        chosen = [case for case in chosen if case.nodes in nodes]
    if rhs:
        chosen = [case for case in chosen if case.rhs in rhs]
    return chosen


class Reading(NamedTuple):
    """One way to measure a method on a case: against which reference, and over trials or not."""

    name: str
    reference: str
    over_trials: bool
    opening: str = ""  # how the report starts a sentence on this reading's verdict


READINGS = (
    Reading("exact data", reference="exact", over_trials=True),
    Reading("rounded data", reference="rounded", over_trials=True, opening="Judged by own ERR,"),
    Reading(
        "unperturbed run", reference="exact", over_trials=False, opening="In the paper's single run"
    ),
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
    reflected = -x[::-1]  # ascending again, with node i at place n − i
    n = len(x) - 1
    return n - interp.order(reflected)


# Variants of the paper's pivoting (Leja) order, to test the claim that it is optimal.
RIVALS = (leftmost_last, rightmost_last, mirrored)


class Sample:
    """One set of perturbed trials, for the verdicts and the figures alike."""

    def __init__(self, trials: int = DEFAULT_TRIALS, seed: int = 0, jobs: int = 1) -> None:
        self.count = trials
        self.seed = seed
        self.jobs = jobs

    @property
    def explanation(self) -> str:
        """The report's paragraph that explains the three readings."""
        return (
            "A printed cell is one draw of rounding errors, so we read each claim in three ways. "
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
        return {
            True: _by_case_and_method(self.rows),
            False: _by_case_and_method(self._sweep(trials=0)),
        }

    def own_errors(self, case: Case, method: str, variants: list[Steps]) -> list[list[float]]:
        """For each set of steps made exact: own ERR in the unperturbed run, then in each trial."""
        case = case._replace(reference="rounded", seed=self.seed)
        with Stage(f"exact steps in {method}"):
            by_trial = [
                _errors(case._replace(trial=trial), method, *variants)
                for trial in range(self.count + 1)
            ]
        by_variant = zip(*by_trial, strict=True)
        return [list(errors) for errors in by_variant]

    @cached_property
    def removals(self) -> dict[tuple[str, str], list[float]]:
        """By method and reference: ERR after removing each node of each unperturbed case."""
        downdates = [METHODS["del"], METHODS["del-plain"]]
        errors: dict[tuple[str, str], list[float]] = {}
        for case in paper_cases():
            batch = [
                case._replace(removed=place, reference=reference)
                for reference in REFERENCES
                for place in range(case.n + 1)
            ]
            for row in run_cases(batch, downdates):
                # Removing F2's only nonzero value leaves zero, which has no relative error.
                if row.rhs == "F2" and row.removed == 0:
                    continue
                errors.setdefault((row.method, row.reference), []).append(row.err)
        return errors

    def _sweep(self, trials: int) -> list[Row]:
        """Run every method in the pivoting order and the poor ones, and BP/H in the rival ones."""
        jobs = self.jobs if trials else 1
        every_method = sweep(
            methods=[*paper_methods(), "fft"],
            ordering=["pivot", *POOR_ORDERS],
            reference=REFERENCES,
            trials=trials,
            seed=self.seed,
            jobs=jobs,
        )
        rivals = sweep(
            methods="bph",
            ordering=RIVALS,
            reference=REFERENCES,
            trials=trials,
            seed=self.seed,
            jobs=jobs,
        )
        return from_frame(every_method) + from_frame(rivals)


def _by_case_and_method(rows: list[Row]) -> dict[tuple[Case, str], Trials]:
    """The trials of each method on each case, filed under the unperturbed case."""
    cells = {}
    for trials in grouped(rows):
        unperturbed = trials.first.case._replace(trial=0, seed=0)
        cells[unperturbed, trials.first.method] = trials
    return cells


class Evidence:
    """The measurements under one reading."""

    def __init__(self, sample: Sample, reading: Reading) -> None:
        self._sample = sample
        self._reading = reading

    def score(self, case: Case, method: str, metric: str = "err") -> float:
        """ERR or RES; infinite for a failure, and for the RES of an answer with no right digit."""
        if metric == "res":
            # RES is divided by ‖c*‖, so it can be tiny for an answer that is nowhere near c*.
            relative_error = self.raw_score(case, method, "err") * case.working.u
            if relative_error > NO_DIGIT:
                return math.inf
        return self.raw_score(case, method, metric)

    def raw_score(self, case: Case, method: str, metric: str) -> float:
        """ERR or RES as the paper defines them."""
        cells = self._sample.cells[self._reading.over_trials]
        trials = cells[case._replace(reference=self._reading.reference), method]
        return trials.median(metric)

    def breakdowns(self, case: Case, method: str) -> str:
        """In how many of the trials a method breaks down."""
        trials = self._sample.cells[True][case, method]
        return f"{trials.failures()} of {self._sample.count}"

    def with_exact(
        self, among: list[Case], method: str, variants: list[Steps]
    ) -> list[list[float]]:
        """For each set of steps in `variants`, and each case: own ERR with those steps exact."""
        by_variant: list[list[float]] = [[] for _ in variants]
        for case in among:
            for place, errors in enumerate(self._sample.own_errors(case, method, variants)):
                unperturbed, *perturbed = errors
                runs = perturbed if self._reading.over_trials else [unperturbed]
                _, median, _ = quantiles(runs)
                by_variant[place].append(median)
        return by_variant

    def removals(self, method: str) -> list[float]:
        """ERR after removing each node of each unperturbed case in turn."""
        return self._sample.removals[method, self._reading.reference]

    # What follows is about the unperturbed problems, and so the same under every reading.

    def condition(self, case: Case) -> float:
        """The matrix's condition number."""
        # The matrix does not depend on the values, so all right-hand sides share one result.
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

    def minimum_norm_residual(self, case: Case) -> float:
        """RES of the minimum-norm solution."""
        experiment = Experiment(case)
        c = minimum_norm_solution(experiment.problem.x, experiment.problem.f)
        return experiment.measure("res", c)

    def history(self, case: Case, method: str) -> list[float]:
        """The norms of the intermediate coefficients, up to any breakdown."""
        return [math.hypot(*c) for c in interventions.intermediate_coefficients(case, method)]

    def excess_over_g(self, case: Case) -> float:
        """The largest ratio of INCR's intermediate coefficients, in norm, to their value g."""
        history = interventions.intermediate_coefficients(case, "incr")
        x = Experiment(case).problem.x
        ratios = []
        for c, next_node in zip(history, x[1:], strict=False):
            g = float(chebval(next_node, c))
            if g != 0:
                ratios.append(math.hypot(*c) / abs(g))
        return max(ratios)

    def in_papers_run(self, case: Case, method: str, *variants: Steps) -> list[float]:
        """ERR in the unperturbed run, for each set of steps made exact; NaN after a breakdown."""
        return _errors(case, method, *variants)

    def breaks_down(self, case: Case, method: str, exact_steps: Steps) -> bool:
        """Whether the run's division by zero is still there when some steps are exact."""
        return _breaks_down(case, method, exact_steps)

    def reaches_infinity(self, case: Case) -> bool:
        """Whether one of INCR's updates makes a coefficient infinite."""
        return interventions.reaches_infinity(case)

    def finishes_with_plain_sums(self, case: Case) -> bool:
        """Whether INCR avoids a breakdown if its dot products are summed from left to right."""
        return interventions.finishes_with_plain_sums(case)

    def relative_error(self, case: Case, method: str, bits: int) -> float:
        """‖c − c*‖/‖c*‖ in another precision, which has no limit on its range."""
        return _relative_error(case._replace(precision=str(bits)), method)

    def relative_error_on_span(self, case: Case, method: str) -> float:
        """‖c − c*‖/‖c*‖ for the same data, with the basis on the nodes' own span."""
        problem = Experiment(case).problem
        ascending = problem.x.argsort()
        x = tuple(problem.x[ascending].tolist())
        f = tuple(problem.f[ascending].tolist())
        data = Data(x, f, domain=(x[0], x[-1]))
        return _relative_error(Case("data", case.rhs, case.n, data=data), method)

    def cancellation(self, case: Case) -> float:
        """In a downdate's last subtraction: the larger operand's norm over the result's."""
        exact = Experiment(case).solutions
        minuend = exact.coef[:-1]
        result = exact.deleted
        subtrahend = minuend - result
        return float(max(norm(minuend), norm(subtrahend)) / norm(result))

    def downdate_residuals(self, case: Case) -> tuple[float, float]:
        """RES of the exact coefficients after a downdate, rounded, and RES of DEL."""
        experiment = Experiment(case)
        res_of_exact = experiment.measure("res", experiment.solutions.deleted, DOWNDATING)
        res_of_del = experiment.row(METHODS["del"]).res
        return res_of_exact, res_of_del

    def cost(self, method: str, n: int) -> interventions.Cost:
        """The operations of the method's listing."""
        return interventions.cost(method, n)


def _relative_error(case: Case, method: str) -> float:
    err = Experiment(case).row(METHODS[method]).err
    return float(err * case.working.u)


# Each claim is tested once for each reading, so the costly measurements are cached.


@cache
def _errors(case: Case, method: str, *variants: Steps) -> list[float]:
    return interventions.RecordedListing(case, method).errors(variants)


@cache
def _breaks_down(case: Case, method: str, exact_steps: Steps) -> bool:
    return interventions.RecordedListing(case, method).breaks_down(exact_steps)


@cache
def _condition(case: Case) -> float:
    return float(condition_number(case).value)


@cache
def _condition_in_binary64(case: Case) -> float:
    matrix = interp.vandermonde(Experiment(case).problem.x)
    # LAPACK would give the smallest singular value differently from machine to machine.
    with mpmath.workdps(_DIGITS_OF_INVERSE):
        precise_inverse = mpmath.matrix(matrix.tolist()) ** -1
        inverse = np.array(precise_inverse.tolist(), float)
    return float(np.linalg.norm(matrix, 2) * np.linalg.norm(inverse, 2))
