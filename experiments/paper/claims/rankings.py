"""Claims that compare methods. Each compares medians over the trials, case by case."""

import math
from statistics import median

from ...output.numbers import printed
from ...problems.cases import Case
from ...scoring.condition import condition_number
from ...scoring.methods import heading
from ...scoring.rows import METRICS
from .evidence import CHEBYSHEV_NODES, Evidence, cases
from .verdicts import Claim, Finding, span, tally

_FAST_METHODS = ("bph", "incr", "direct")


def _beats(
    evidence: Evidence, winner: str, loser: str, metric: str, among: list[Case], factor: int = 1
) -> Finding:
    pairs = [[evidence.median(case, name, metric) for name in (winner, loser)] for case in among]
    typical = median(theirs / ours for ours, theirs in pairs if ours)
    how = "below" if factor == 1 else f"over {factor} times below"
    return tally(
        f"{heading(winner)}'s {metric.upper()} is {how} {heading(loser)}'s",
        (factor * ours < theirs for ours, theirs in pairs),
        f"median ratio {printed(typical)}",
    )


def pivot_order_helps(evidence: Evidence) -> Claim:
    findings = []
    for method in _FAST_METHODS:
        pairs = [
            [evidence.median(c, method, "res") for c in (case, case._replace(ordering="ascending"))]
            for case in cases(least_n=20)
        ]
        gain = max(theirs / ours for ours, theirs in pairs if ours and math.isfinite(theirs))
        findings.append(
            tally(
                f"for n ≥ 20, {heading(method)}'s RES is at most twice that in ascending order",
                (ours <= 2 * theirs for ours, theirs in pairs),
                f"ascending order is up to {printed(gain)} times worse",
            )
        )
    return Claim("The pivoting order avoids the instability of a poor order.", findings)


def ge_is_accurate_on_chebyshev_nodes(evidence: Evidence) -> Claim:
    errors = [evidence.median(case, "ge") for case in cases(*CHEBYSHEV_NODES)]
    aside = f"at most {printed(max(errors))}"
    return Claim(
        "GE's errors are very small on A1 and A2.",
        [tally("ERR is below 100", (error < 100 for error in errors), aside)],
    )


def bph_leaves_larger_residuals(evidence: Evidence) -> Claim:
    among = cases(*CHEBYSHEV_NODES)
    return Claim(
        "On A1 and A2, BP/H leaves larger residuals than INCR and DIRECT.",
        [_beats(evidence, method, "bph", "res", among) for method in ("incr", "direct")],
    )


def errors_share_a_magnitude(evidence: Evidence) -> Claim:
    errors = [[evidence.median(case, m) for m in _FAST_METHODS] for case in cases(*CHEBYSHEV_NODES)]
    return Claim(
        "On A1 and A2 the errors of BP/H, INCR and DIRECT usually have the same magnitude.",
        [tally("they are within a factor of 10", (max(e) <= 10 * min(e) for e in errors))],
    )


def ge_follows_the_condition(evidence: Evidence) -> Claim:
    among = cases("A3", least_n=30)
    ratios = [float(condition_number(case).value) / evidence.median(case, "ge") for case in among]
    aside = f"the condition number is {span(ratios)} times ERR"
    return Claim(
        "On A3 with n = 30, GE's error is about as large as the condition number.",
        [
            tally("they are within a factor of 10", (0.1 <= r <= 10 for r in ratios), aside),
            tally("they are within a factor of 100", (0.01 <= r <= 100 for r in ratios)),
        ],
    )


def bph_and_direct_beat_ge_on_a3(evidence: Evidence) -> Claim:
    return Claim(
        "On A3, BP/H and DIRECT generally have smaller errors and residuals than GE.",
        [_beats(evidence, m, "ge", k, cases("A3")) for m in ("bph", "direct") for k in METRICS],
    )


def bph_wins_on_a4(evidence: Evidence) -> Claim:
    among = cases("A4", rhs=("F1", "F2"))
    return Claim(
        "On A4 with F1 and F2, BP/H is far more accurate than INCR and DIRECT.",
        [_beats(evidence, "bph", method, "err", among, 10) for method in ("incr", "direct")],
    )


def incr_does_not_improve_on_bph(evidence: Evidence) -> Claim:
    outcomes = (evidence.median(c, "bph") <= 10 * evidence.median(c, "incr") for c in cases())
    return Claim(
        "Downdating aside, INCR is no substantial improvement on BP/H.",
        [tally("BP/H's ERR is at most 10 times INCR's", outcomes)],
    )


def direct_is_most_stable(evidence: Evidence) -> Claim:
    # Rounding the inputs gives all methods the same floor, which would hide their differences.
    among = cases(reference="rounded")
    return Claim(
        "DIRECT is somewhat more stable than the other methods (tested on the data as rounded).",
        [_beats(evidence, "direct", m, k, among) for m in ("ge", "bph", "incr") for k in METRICS],
    )
