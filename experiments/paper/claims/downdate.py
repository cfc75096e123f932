"""Claims about removing a node."""

from ...output.numbers import printed
from ...scoring.experiment import Experiment, run_cases
from ...scoring.methods import METHODS
from .evidence import Evidence, cases
from .verdicts import Claim, span, tally

_SMALL = 100


def error_is_small(_: Evidence) -> Claim:
    variants = {"with refinement": "del", "without refinement": "del-plain"}
    every = [case._replace(removed=j) for case in cases() for j in range(case.n + 1)]
    # Removing F2's only nonzero value leaves the zero polynomial, which has no relative error.
    every = [case for case in every if (case.rhs, case.removed) != ("F2", 0)]
    findings = []
    for which, among in (("the largest node", cases()), ("each node in turn", every)):
        rows = run_cases(among, [METHODS[name] for name in variants.values()])
        for how, name in variants.items():
            errors = [row.err for row in rows if row.method == name]
            what = f"removing {which} {how}, ERR is below {_SMALL}"
            aside = f"at most {printed(max(errors))}"
            findings.append(tally(what, (error < _SMALL for error in errors), aside))
    return Claim("The downdate's error is small.", findings)


def residual_comes_from_cancellation(_: Evidence) -> Claim:
    ratios = {}
    for case in cases():
        experiment = Experiment(case)
        residual = experiment.row(METHODS["del"]).res
        if residual > 20:
            best = experiment.answers.deleted
            ratios[case] = experiment.measure(best, is_downdate=True)[1] / residual
    example = [ratio for case, ratio in ratios.items() if (case.nodes, case.rhs) == ("A2", "F2")]
    findings = [
        tally(
            f"where {where}RES is above 20, the exact coefficients leave under half as much",
            (ratio < 0.5 for ratio in some),
            f"they leave {span(some)} times as much",
        )
        for where, some in (("", list(ratios.values())), ("A2/F2's ", example))
    ]
    return Claim(
        "The downdate's larger residuals, as on A2/F2, come from its last subtraction.", findings
    )
