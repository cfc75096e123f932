"""Claims about the order in which the nodes are taken."""

import math

from ...output.text import spoken, times
from ...problems.cases import Case
from ...scoring.measures import ALWAYS as ERR_AND_RES
from ...scoring.methods import heading
from .evidence import FAST_METHODS, POOR_ORDERS, RIVALS, Evidence, cases
from .verdicts import Claim, Finding, ratio, span, tally, within

_UNSTABLE = 1e4  # an order with a larger RES counts as unstable
_FAR_BETTER = 100  # the factor by which one order counts as far better than another
_HALVED = 2  # an order must gain more than this factor to count as better
_OTHER_ORDERS = [*POOR_ORDERS] + [rival.__name__ for rival in RIVALS]
_IN_WORDS = {
    "ascending": "in ascending order",
    "random": "in a random order",
    "leftmost_last": "if the leftmost node is moved to the end",
    "rightmost_last": "if the rightmost node is moved to the end",
    "mirrored": "if the order starts from the rightmost node",
}

_Gains = dict[str, dict[Case, float]]  # the values of `_gain`, by order and then by case


def _gain(evidence: Evidence, case: Case, order: str, method: str, metric: str) -> float:
    """ERR or RES in the pivoting order, divided by that in `order`. Values below 1 count as 1."""
    pivoted = evidence.score(case, method, metric)
    reordered = evidence.score(case._replace(ordering=order), method, metric)
    return ratio(max(pivoted, 1), max(reordered, 1))


def pivot_order_helps(evidence: Evidence) -> Claim:
    return Claim(
        "The pivoting order avoids the instability of a poor order, for BP/H, INCR and DIRECT.",
        findings=[_pivoting_cures_instability(evidence, method) for method in FAST_METHODS],
        notes=[
            "We take the cases in which ascending order fails or gives a RES above "
            f"{_UNSTABLE:,.0f}.",
            "We leave out those in which the pivoting order fails too, as the paper reports.",
        ],
        remark=_remark_where_pivoting_harms(evidence),
    )


def _pivoting_cures_instability(evidence: Evidence, method: str) -> Finding:
    improvements = []
    for case in cases():
        ascending = evidence.score(case._replace(ordering="ascending"), method, "res")
        pivoted = evidence.score(case, method, "res")
        if ascending > _UNSTABLE and pivoted < math.inf:
            improvements.append(ratio(ascending, pivoted))

    what = f"pivoting divides {heading(method)}'s RES by {_FAR_BETTER} or more"
    return within(what, improvements, low=_FAR_BETTER)


def _remark_where_pivoting_harms(evidence: Evidence) -> str:
    """A sentence for each set of nodes and method on which ascending order is far better."""
    gains_by_subject: dict[str, list[float]] = {}
    for case in cases():
        for method in FAST_METHODS:
            gain = _gain(evidence, case, "ascending", method, "err")
            if _FAR_BETTER <= gain < math.inf:
                subject = f"on {case.nodes} with n = {case.n}, {heading(method)}'s ERR"
                gains_by_subject.setdefault(subject, []).append(gain)

    sentences = [
        f"But {subject} is {span(gains)} times larger in the pivoting order than in ascending "
        "order."
        for subject, gains in gains_by_subject.items()
    ]
    return " ".join(sentences)


def pivot_order_is_optimal(evidence: Evidence) -> Claim:
    gains = {metric: _gains_for_bph(evidence, metric) for metric in ERR_AND_RES}
    return Claim(
        "The pivoting order is optimal for BP/H.",
        findings=[_no_order_halves(metric, gains[metric]) for metric in ERR_AND_RES],
        notes=[
            'We read "optimal" as within a factor of 2 of the best order. We tried five others: '
            "ascending, random, and the "
            "pivoting order with its leftmost or its rightmost node moved to the end, or started "
            "from the other end (mirrored). F2 is zero except at the leftmost node, which an order "
            "can exploit. The paper's source (Higham, SIAM J. Matrix Anal. Appl. 11, 1990) offers "
            "the order in its abstract as a remedy for instability, not as optimal.",
            _note_on_residuals(gains["res"]),
        ],
        table=_table_of_halvings(gains),
        remark=_remark_on_ascending_order(evidence, gains["err"]["ascending"]),
    )


def _gains_for_bph(evidence: Evidence, metric: str) -> _Gains:
    gains = {}
    for order in _OTHER_ORDERS:
        gains[order] = {case: _gain(evidence, case, order, "bph", metric) for case in cases()}
    return gains


def _halved_cases(gain_by_case: dict[Case, float]) -> list[Case]:
    return [case for case, gain in gain_by_case.items() if gain > _HALVED]


def _no_order_halves(metric: str, gains: _Gains) -> Finding:
    outcomes = []
    for case in cases():
        is_unbeaten = all(gains[order][case] <= _HALVED for order in _OTHER_ORDERS)
        outcomes.append(is_unbeaten)
    what = f"no other order gives less than half the {metric.upper()}"
    return tally(what, outcomes)


def _table_of_halvings(gains_by_metric: dict[str, _Gains]) -> list[list[str]]:
    order_names = [order.replace("_", " ") for order in _OTHER_ORDERS]
    table = [["Cases in which this order halves", *order_names]]
    for metric, gains in gains_by_metric.items():
        counts = [str(len(_halved_cases(gains[order]))) for order in _OTHER_ORDERS]
        table.append([metric.upper(), *counts])
    return table


def _note_on_residuals(gains: _Gains) -> str:
    """Where another order gains most in RES, and with which right-hand sides any halves it."""
    halvings = []
    right_hand_sides = set()
    for order, gain_by_case in gains.items():
        for case in _halved_cases(gain_by_case):
            halvings.append((gain_by_case[case], order, str(case)))
            right_hand_sides.add(case.rhs)
    if not halvings:
        return "No other order halved RES."

    gain, best_order, best_case = max(halvings)
    rhs_names = " and ".join(sorted(right_hand_sides))
    return (
        f"RES gains most on {best_case}, where it is {times(gain)} smaller "
        f"{_IN_WORDS[best_order]}. Only with {rhs_names} did another order cut RES by more than "
        "half."
    )


def _remark_on_ascending_order(evidence: Evidence, gain_by_case: dict[Case, float]) -> str:
    """The case in which ascending order gains most in ERR, if it halves ERR anywhere."""
    halved = _halved_cases(gain_by_case)
    if not halved:
        return ""

    best_case = max(halved, key=lambda case: gain_by_case[case])
    pivoted = spoken(evidence.score(best_case, "bph"))
    ascending = spoken(evidence.score(best_case._replace(ordering="ascending"), "bph"))
    return f"On {best_case}, plain ascending order gives an ERR of {ascending} against {pivoted}."
