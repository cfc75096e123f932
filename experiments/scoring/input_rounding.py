"""Finds the problems on which rounding the inputs, and not the solver, explains most of ERR.

A trial's perturbed nodes are rounded before a solver gets them, so even an exact solver would have
an ERR: the *inherited* one. Where a solver's ERR is close to it, the trials say little about the
solver.
"""

import math
from collections.abc import Callable, Iterable
from functools import lru_cache
from statistics import median
from typing import TypeAlias

from ..exact import by_words
from ..problems.cases import Case
from ..problems.families import NODE_FAMILIES, RIGHT_HAND_SIDES
from .measures import inherited
from .methods import task_of
from .rows import Row
from .statistics import Trials, grouped
from .tasks import DOWNDATING

_SAMPLE = 3  # the trials examined at each n; each costs two more references
_SIZES = 4  # the most values of n examined for one problem, spread over its range
_EXAMINED_UP_TO = 2000  # the largest n that is examined, since references take O(n²)
_TRANSPOSED_UP_TO = 60  # the same for the transposed system, whose references need mpmath
_NEGLIGIBLE = 4  # an inherited ERR up to this is too small to hide a solver's own error
_FACTOR = 2  # a solver's ERR within this factor of the inherited ERR counts as explained by it

# The results on one problem: at each n, the trials of each solver.
_TrialsByN: TypeAlias = dict[int, list[Trials]]


def _built_in_case(row: Row) -> Case:
    if row.nodes not in NODE_FAMILIES or row.rhs not in RIGHT_HAND_SIDES:
        raise ValueError("a file does not hold a user's functions")
    return row.case


def dominated_by_inputs(
    rows: Iterable[Row], case_of: Callable[[Row], Case] = _built_in_case
) -> list[Trials]:
    """For each problem where the inherited ERR dominates, one solver's trials that show it."""
    witnesses = []
    for trials_by_n in _by_problem(rows).values():
        witness = _first_explained(trials_by_n, case_of)
        if witness is not None:
            witnesses.append(witness)
    return witnesses


def _by_problem(rows: Iterable[Row]) -> dict[Case, _TrialsByN]:
    """Sort the trials that can be examined by their problem, and then by n."""
    # Against the reference "rounded", which solves for the rounded inputs, nothing is inherited.
    # Trial 0 has the nodes unperturbed.
    perturbed = [row for row in rows if row.trial != 0 and row.reference == "exact"]

    problems: dict[Case, _TrialsByN] = {}
    for trials in grouped(perturbed):
        row = trials.first
        if row.n > _EXAMINED_UP_TO or task_of(row) is DOWNDATING:
            continue
        # A problem is a case without the fields that are blanked here.
        problem = row.case.unordered._replace(n=0, trial=0, removed=0)
        trials_by_n = problems.setdefault(problem, {})
        trials_by_n.setdefault(row.n, []).append(trials)
    return problems


def _first_explained(trials_by_n: _TrialsByN, case_of: Callable[[Row], Case]) -> Trials | None:
    """The first solver's trials, at a few rising n, whose ERR is close to the inherited one."""
    sizes = sorted(trials_by_n)
    stride = math.ceil(len(sizes) / _SIZES)

    for n in sizes[::stride]:
        solvers = trials_by_n[n]
        # In a given trial all solvers get the same inputs, so the first one's rows serve for all.
        sample = solvers[0].rows[:_SAMPLE]
        try:
            inherited_by_trial = {row.trial: _inherited(row, case_of) for row in sample}
        except ValueError:  # the references for this n are too slow, or cannot be had
            continue

        for trials in solvers:
            if _is_explained(trials, inherited_by_trial):
                return trials
    return None


def _inherited(row: Row, case_of: Callable[[Row], Case]) -> float:
    """A row's inherited ERR: as the sweep measured it, or else computed now."""
    if "inherited" in row.more:
        return row.more["inherited"]
    return _inherited_if_quick(case_of(row))


@lru_cache(maxsize=1024)  # the captions and then the terminal ask about the same trials
def _inherited_if_quick(case: Case) -> float:
    """The inherited ERR. Raise `ValueError` if its reference might be slow to compute."""
    if _may_be_slow(case):
        raise ValueError("mpmath might take minutes")
    return inherited(case)


def _may_be_slow(case: Case) -> bool:
    """Whether a case's reference needs mpmath, other than for a small transposed system."""
    if case.is_transposed:
        return case.n > _TRANSPOSED_UP_TO
    return by_words.coefficients(case) is None


def _is_explained(trials: Trials, inherited_by_trial: dict[int, float]) -> bool:
    """Whether a solver's ERR is near the inherited one, which is known for a few trials."""
    ratios = []
    for row in trials.rows:
        inherited_err = inherited_by_trial.get(row.trial, 0)
        if inherited_err > _NEGLIGIBLE and not row.has_failed:
            ratios.append(row.err / inherited_err)

    has_majority = len(ratios) > len(inherited_by_trial) / 2
    if not has_majority:
        return False
    return 1 / _FACTOR < median(ratios) < _FACTOR
