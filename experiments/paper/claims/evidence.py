"""The trials that the rankings rest on."""

from functools import cached_property
from typing import Any

import mpmath

from ...problems.cases import DEFAULTS, REFERENCES, Case
from ...scoring.experiment import Experiment
from ...scoring.rows import METRICS
from ...scoring.statistics import summarise
from ...studies.sweeps import sweep
from ..cells import paper_cases, paper_methods
from .verdicts import RULE

DEFAULT_TRIALS = 25
CHEBYSHEV_NODES = ("A1", "A2")


class Evidence:
    """The paper's cases over perturbed trials. `options` go to `sweep`."""

    def __init__(self, trials: int = DEFAULT_TRIALS, **options: Any) -> None:
        self.trials, self._options = trials, options

    @property
    def method(self) -> str:
        """How the verdicts come about."""
        return f"Methods are compared by their medians over {self.trials} perturbed trials. {RULE}"

    def median(self, case: Case, method: str, metric: str = "err") -> float:
        """The median over the trials; infinite if most of them fail."""
        key = case.nodes, case.rhs, case.n, case.ordering, case.reference, method
        return self._medians[metric][key]

    @cached_property
    def _medians(self) -> dict[str, dict[Any, float]]:
        """For both references, and with the ordering on and off."""
        results = sweep(
            methods=[*paper_methods(), "compensated"],
            ordering=[DEFAULTS["ordering"], "ascending"],
            reference=REFERENCES,
            trials=self.trials,
            **self._options,
        )
        table = summarise(results).set_index(
            ["nodes", "rhs", "n", "ordering", "reference", "method"]
        )
        return {metric: table[f"{metric}_median"].to_dict() for metric in METRICS}


def exact_norm(experiment: Experiment) -> float:
    """‖c*‖."""
    return float(mpmath.norm(experiment.answers.coef.tolist()))


def cases(*nodes: str, rhs: tuple[str, ...] = (), least_n: int = 0, **settings: Any) -> list[Case]:
    """Some of the paper's cases; all of them along an axis that is left out."""
    return [
        case._replace(**settings)
        for case in paper_cases()
        if case.nodes in (nodes or [case.nodes])
        and case.rhs in (rhs or [case.rhs])
        and case.n >= least_n
    ]
