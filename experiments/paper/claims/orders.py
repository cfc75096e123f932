"""Claims about the order in which the nodes are taken."""

import math

from ...scoring.methods import heading
from ...scoring.rows import METRICS
from .evidence import OTHER_ORDERS, Evidence, cases
from .verdicts import HOLDS, Claim, ratio, span, tally, within

_UNSTABLE, _GAIN = 1e4, 100


def pivot_order_helps(evidence: Evidence) -> Claim:
    findings, unsaved = [], set()
    for method in ("bph", "incr", "direct"):
        pairs = [
            [evidence.score(c, method, "res") for c in (case._replace(ordering="ascending"), case)]
            for case in cases()
        ]
        gains = [ratio(poor, ours) for poor, ours in pairs if poor > _UNSTABLE]
        lost = (c for c, pair in zip(cases(), pairs, strict=True) if min(pair) == math.inf)
        unsaved |= {f"{heading(method)} on {case.nodes}" for case in lost}
        what = f"where ascending order gives {heading(method)} a RES above 1e4, or fails"
        findings.append(within(f"{what}, pivoting divides RES by {_GAIN} or more", gains, _GAIN))
    return Claim(
        "The pivoting order avoids the instability of a poor order, for BP/H, INCR and DIRECT.",
        findings,
        ["A case in which both orders fail counts against the claim."],
        gist=f"Neither order saves {', '.join(sorted(unsaved))}." * bool(unsaved),
    )


def pivot_order_is_optimal(evidence: Evidence) -> Claim:
    findings, beaten = [], {}
    for metric in METRICS:
        losses = {
            (case, other): ratio(
                *(
                    max(evidence.score(c, "bph", metric), 1)
                    for c in (case, case._replace(ordering=other))
                )
            )
            for case in cases()
            for other in OTHER_ORDERS
        }
        outcomes = (all(losses[case, other] <= 2 for other in OTHER_ORDERS) for case in cases())
        what = f"in every case, neither ascending nor random order halves {metric.upper()}"
        findings.append(tally(what, outcomes, needs_all=True))
        if metric == "err":
            beaten = {key: loss for key, loss in losses.items() if not loss <= 2}
    groups: dict[str, list[float]] = {}
    for (case, other), loss in beaten.items():
        groups.setdefault(f"On {case.nodes}/{case.rhs}, {other} order", []).append(loss)
    examples = [f"{name} gives {span(losses)} times less ERR." for name, losses in groups.items()]
    return Claim(
        "The pivoting order is optimal for BP/H.",
        findings,
        [
            "Every case must agree, since one better order refutes it for that measure. "
            "Values below 1 count as 1."
        ],
        gist=" ".join(["It is so for RES."] * (findings[1].verdict == HOLDS) + examples[-1:]),
    )
