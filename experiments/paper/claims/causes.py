"""Tests a claim about a cause: do the blamed steps exactly, and see whether the error goes."""

import math
from typing import NamedTuple

from ...problems.cases import Case
from .evidence import Evidence, Steps
from .interventions import STEPS
from .verdicts import Finding, figure, ratio, span, within

METHOD = (
    "A claim about a cause is tested by doing the blamed step exactly, and counts as true where "
    "that at least halves the error. Rounding one step alone, with all others exact, shows what "
    "that step costs by itself; that is done for the paper's own run."
)


class Inquiry(NamedTuple):
    """What an intervention on the blamed steps found, and where the error comes from instead."""

    finding: Finding
    table: list[list[str]]
    culprits: str  # what the other steps do, in words
    rest: str  # what making the other steps exact gains


def inquire(
    evidence: Evidence, method: str, blamed: Steps, among: list[Case], metric: str = "err"
) -> Inquiry:
    """Run a method with its steps exact in several combinations."""
    steps, names = STEPS[method], " and ".join(blamed)
    others = tuple(step for step in steps if step not in blamed)
    variants: dict[str, Steps] = {"all rounded": (), f"{names} exact": blamed}
    alone = {names: others} | {s: tuple(t for t in steps if t != s) for s in others}
    variants |= {f"only {name} rounded": exact for name, exact in alone.items()}
    variants |= {f"{step} exact": (step,) for step in others}
    variants["all exact"] = steps
    distinct = list(dict.fromkeys(variants.values()))
    scores = {
        exact: [evidence.in_papers_run(case, method, exact, metric) for case in among]
        for exact in distinct
    }
    before, *after = evidence.with_exact(among, method, [(), blamed, others], metric)
    gains, other_gains = (list(map(ratio, before, each)) for each in after)
    table = [[f"{metric.upper()} in the paper's run", *map(str, among)]]
    labels = {exact: label for label, exact in reversed(variants.items())}
    table += [[labels[exact], *map(figure, scores[exact])] for exact in distinct]
    what = f"with {names} exact, {metric.upper()} falls by a factor of 2 or more"
    cures = [
        s
        for s in others
        if all(ratio(a, b) >= 2 for a, b in zip(scores[()], scores[s,], strict=True))
    ]
    ranked = sorted(alone, key=lambda name: -math.prod(scores[alone[name]]))
    rest = span(other_gains)
    culprits = (
        f"With {cures[0]} exact, it does fall."
        if cures
        else f"No one step cures it, as several cause it alone, most of all {ranked[0]} and "
        f"{ranked[1]}. With {', '.join(others)} all exact, {metric.upper()} falls "
        f"by a factor of {rest}."
    )
    finding = within(what, gains, 2)
    if finding.agree:
        culprits = f"It does in {finding.agree} of {finding.total} cases. {culprits}"
    return Inquiry(finding, table, culprits, rest)
