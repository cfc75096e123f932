"""Tests a claim about a cause: do the blamed steps exactly, and see whether the error goes."""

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
    culprits: str  # a sentence on the steps that cost most when each alone is rounded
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
    variants["all exact"] = steps
    distinct = list(dict.fromkeys(variants.values()))
    scores = {
        exact: [evidence.in_papers_run(case, method, exact, metric) for case in among]
        for exact in distinct
    }
    gains = map(ratio, *evidence.with_exact(among, method, [(), blamed], metric))
    table = [[f"{metric.upper()} in the paper's run", *map(str, among)]]
    labels = {exact: label for label, exact in reversed(variants.items())}
    table += [[labels[exact], *map(figure, scores[exact])] for exact in distinct]
    what = f"with {names} exact, {metric.upper()} falls by a factor of 2 or more"
    by_steps: dict[str, list[str]] = {}
    for i, case in enumerate(among):
        costs = {name: scores[exact][i] for name, exact in alone.items()}
        worst = " or ".join(name for name in costs if 2 * costs[name] >= max(costs.values()))
        by_steps.setdefault(worst, []).append(case.rhs)
    parts = [f"{worst} ({', '.join(rhs)})" for worst, rhs in by_steps.items()]
    culprits = f"Rounding one step alone costs most in {', and in '.join(parts)}."
    rest = span(map(ratio, scores[()], scores[others]))
    return Inquiry(within(what, gains, 2), table, culprits, rest)
