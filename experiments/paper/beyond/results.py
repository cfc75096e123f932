"""Runs the three studies for the report, and draws their figures."""

from typing import NamedTuple

from ...output.figures.style import rendered
from . import large_n, repeated_updates, sampling


class Studies(NamedTuple):
    """What each study measured, and the figures as PNG files, by name."""

    growth: large_n.Growth
    sampled: sampling.Errors
    updates: repeated_updates.Errors
    images: dict[str, bytes]


def run_studies(trials: int) -> Studies:
    """Run the studies, with so many trials of the repeated updates."""
    growth = large_n.measure()
    sampled = sampling.measure(large_n.SIZES)
    updates = repeated_updates.measure(trials)

    figures = {
        "large-n": large_n.figure(growth),
        "sampling": sampling.figure(sampled),
        "updates": repeated_updates.figure(updates),
    }
    images = {name: rendered(figure, "png") for name, figure in figures.items()}
    return Studies(growth, sampled, updates, images)
