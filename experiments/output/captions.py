"""The caption of a sweep's table: what the table shows, and what a reader should beware of."""

from collections.abc import Mapping
from typing import TypeAlias

from ..problems.cases import DEFAULTS
from ..scoring.input_rounding import dominated_by_inputs
from ..scoring.rows import Row
from ..scoring.statistics import Trials
from . import latex, remarks
from .view import DataSeries, View, unusual

# The results in one table: for each degree n, the trials of each series.
TrialsByDegree: TypeAlias = Mapping[int, Mapping[DataSeries, Trials]]


def subject(lines: TrialsByDegree, view: View) -> list[str]:
    """Phrases that name a table's problem, and then any settings that are not the paper's."""
    rows = _all_rows(lines)
    first = rows[0]
    phrases = [f"Problem {first.nodes}/{first.rhs}", *unusual(first, but=[view.compare])]

    counts = [len(trials.rows) for line in lines.values() for trials in line.values()]
    fewest, most = min(counts), max(counts)
    count = f"{fewest} to {most}" if fewest < most else str(most)
    is_perturbed = any(row.trial for row in rows)
    if is_perturbed and most > 1:
        phrases.append(f"medians of {count} perturbed trials")
    elif is_perturbed:
        phrases.append("nodes perturbed")
    elif most > 1:
        phrases.append(f"medians of {count} runs")

    seeds = sorted({row.seed for row in rows if row.is_drawn})
    if any(seed != DEFAULTS["seed"] for seed in seeds):
        phrases.append("seed " + " and ".join(str(seed) for seed in seeds))
    return phrases


def meaning_of_bold(bold: str) -> str:
    """The phrase that says whether the largest or the smallest values are bold."""
    return f"{bold} values in bold"


def cautions(lines: TrialsByDegree, view: View) -> list[str]:
    """Sentences that explain a table's daggers, and whatever else could mislead its reader."""
    rows = _all_rows(lines)
    rows_with_relevant_notes = [remarks.only_about(view.measures, row) for row in rows]

    sentences = _partial_failures(lines, view)
    sentences += remarks.in_caption(rows_with_relevant_notes, view)
    sentences += remarks.input_rounding(dominated_by_inputs(rows), with_advice=False)
    if "seconds" in view.measures:
        sentences += remarks.unequal_times(rows)
    sentences += remarks.units(view)
    return sentences


def fails_in_part(trials: Trials, measure: str) -> bool:
    """Whether a measure has a value in some of the trials, but not in all."""
    return 0 < trials.failures(measure) < len(trials.rows)


def _partial_failures(lines: TrialsByDegree, view: View) -> list[str]:
    """A sentence for each method or measure that failed in only some trials, saying how often."""
    occasions: dict[str, list[str]] = {}
    for n, line in lines.items():
        for series, trials in line.items():
            for culprit, count in _failure_counts(series, trials, view).items():
                occasion = f"{count} of {len(trials.rows)} trials at n = {n}"
                occasions.setdefault(culprit, []).append(occasion)

    return [
        f"{latex.DAGGER} {culprit} failed {', '.join(its_occasions)}"
        for culprit, its_occasions in occasions.items()
    ]


def _failure_counts(series: DataSeries, trials: Trials, view: View) -> dict[str, int]:
    """The number of failed trials, by the name of what failed in only some of them."""
    counts = {}
    for measure in view.measures:
        if not fails_in_part(trials, measure):
            continue
        count = trials.failures(measure)
        # A measure has no value where the method failed, and is blamed only if it differs from it.
        if count == trials.failures():
            counts[series.label] = count
        else:
            counts[f"the measure {measure} for {series.label}"] = count
    return counts


def _all_rows(lines: TrialsByDegree) -> list[Row]:
    rows = []
    for line in lines.values():
        for trials in line.values():
            rows += trials.rows
    return rows
