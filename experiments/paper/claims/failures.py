"""Claims about where methods lose accuracy, and why."""

import math
import warnings

import interp

from ...output.numbers import printed
from ...problems.cases import Case
from ...scoring.experiment import Experiment
from ...scoring.methods import METHODS
from ...scoring.metrics import norm
from .evidence import Evidence, cases, exact_norm
from .verdicts import Claim, Finding, span, tally


def _incr_history(experiment: Experiment) -> list[float]:
    """‖c‖ after each of INCR's steps, up to its breakdown if it has one."""
    x, f, _ = experiment.problem
    norms = []
    with interp.interpreted(), warnings.catch_warnings(action="ignore"):
        for k in range(1, len(x) + 1):
            try:
                c = interp.solve(x[:k], f[:k], method="incr", ordering="given")
            except interp.BreakdownError:
                break
            norms.append(float(norm(c)))
    return norms


def _loses_every_digit(evidence: Evidence, method: str) -> Finding:
    errors = [evidence.median(c, method) * float(c.working.u) for c in cases("A4", least_n=30)]
    return tally("for n = 30 no digit of the result is right", (error > 0.1 for error in errors))


def incr_cancels_on_a3(_: Evidence) -> Claim:
    experiments = [Experiment(case) for case in cases("A3", least_n=20)]
    peaks = [max(_incr_history(each)) for each in experiments]
    # "The result" may mean the final coefficients, or the value that they are summed to.
    results = {
        "the values": [float(max(abs(each.problem.f))) for each in experiments],
        "the final coefficients": list(map(exact_norm, experiments)),
    }
    findings = []
    for name, sizes in results.items():
        ratios = [peak / size for peak, size in zip(peaks, sizes, strict=True)]
        what = f"for n ≥ 20, they reach 100 times {name}"
        findings.append(tally(what, (ratio >= 100 for ratio in ratios), f"{span(ratios)} times"))
    return Claim(
        "INCR errs on A3 because its intermediate coefficients are orders larger than the result.",
        findings,
    )


def ge_fails_on_a4(evidence: Evidence) -> Claim:
    return Claim("GE fails completely on A4.", [_loses_every_digit(evidence, "ge")])


def ge_residual_is_minimum_norm(_: Evidence) -> Claim:
    experiments = [Experiment(case) for case in cases("A4", least_n=30)]
    residuals = [each.row(METHODS["ge"]).res for each in experiments]
    norms = [exact_norm(each) for each in experiments]
    aside = f"it gives {span(residuals)}, as RES is divided by ‖c*‖, which is {span(norms)}"
    return Claim(
        "GE's RES of 0.00 on A4 with n = 30 is due to a minimum-norm solution.",
        [tally("plain LU gives a larger RES", (printed(r) != "0.00" for r in residuals), aside)],
    )


def bph_truncates_on_f3(evidence: Evidence) -> Claim:
    among = cases("A4", rhs=("F3",))
    errors = [evidence.median(case, "bph") for case in among]
    others = [evidence.median(case._replace(rhs="F1"), "bph") for case in among]
    gains = [evidence.median(c, "bph") / evidence.median(c, "compensated") for c in among]
    return Claim(
        "On A4, BP/H errs more with F3, because the Newton coefficients are computed inexactly.",
        [
            tally("ERR is larger than with F1", map(float.__gt__, errors, others)),
            tally(
                "computing them in twice the precision at least halves ERR",
                (gain >= 2 for gain in gains),
                f"it divides ERR by {span(gains)}; what is left comes from rounding the inputs",
            ),
        ],
    )


def incr_overflows_on_a4(evidence: Evidence) -> Claim:
    experiments = [Experiment(case) for case in cases("A4", least_n=30)]
    sizes = [exact_norm(each) / float(max(abs(each.problem.f))) for each in experiments]
    histories = [_incr_history(each) for each in experiments]
    # At 53 bits mpmath rounds as binary64 does, but it cannot overflow.
    unbounded = [Experiment(each.case._replace(precision="53")) for each in experiments]
    cured = [math.isfinite(each.row(METHODS["incr"]).err) for each in unbounded]
    steps = ", ".join(sorted({str(len(history)) for history in histories}))
    aside = (
        f"what it cannot cure is a division by a π that has cancelled to 0; INCR stops at "
        f"k = {steps}, and until then ‖c‖ is at most {printed(max(map(max, histories)))}"
    )
    return Claim(
        "INCR fails on A4 by overflow, as the coefficients are over 1e10 times the values.",
        [
            _loses_every_digit(evidence, "incr"),
            tally("the coefficients are that large", (s > 1e10 for s in sizes), span(sizes)),
            tally("an unlimited exponent range cures the breakdown", cured, aside),
        ],
    )


def direct_is_swamped_on_a4(evidence: Evidence) -> Claim:
    among = cases("A4", least_n=30, reference="rounded")
    errors = [evidence.median(case, "direct") for case in among]
    ratios = [_largest_subtraction(case) for case in among]
    return Claim(
        "DIRECT suffers on A4, because it subtracts far larger numbers from the values.",
        [
            tally("for n = 30 its own ERR is above 1e6", (e > 1e6 for e in errors), span(errors)),
            tally("a c_k·p_k is 1e6 times the values", (r > 1e6 for r in ratios), span(ratios)),
        ],
    )


def _largest_subtraction(case: Case) -> float:
    experiment = Experiment(case)
    x, f, _ = experiment.problem
    with interp.interpreted():
        terms = interp.vandermonde(x) * experiment.answers.coef
    return float(abs(terms).max() / abs(f).max())
