"""Claims about how accurate the methods are, alone or compared case by case."""

import math
from statistics import median

from ...output.text import spoken, times
from ...problems.cases import Case
from ...scoring.measures import ALWAYS as ERR_AND_RES
from ...scoring.methods import heading
from .evidence import CHEBYSHEV_NODES, FAST_METHODS, Evidence, cases
from .verdicts import HOLDS, USUALLY, Claim, Finding, ratio, tally, within

_SMALL = 100  # the largest ERR of a downdate that counts as small
_ABOUT = 30  # a ratio of up to this, rounded to a power of ten, is at most one order of magnitude
_FAR_WORSE = 100  # a larger ratio of DIRECT's ERR to another method's is worth a remark


def _ratios(
    evidence: Evidence, method: str, other: str, metric: str, among: list[Case]
) -> list[float]:
    """For each case: the ERR or RES of `method`, divided by that of `other`."""
    ratios = []
    for case in among:
        score = evidence.score(case, method, metric)
        other_score = evidence.score(case, other, metric)
        ratios.append(ratio(score, other_score))
    return ratios


def _median_ratio(ratios: list[float]) -> str:
    """The median over all the cases, as text. A failure of the loser is an infinite ratio."""
    # Two failures, or two errors of 0, have the ratio NaN. They are a tie.
    with_ties = [1 if math.isnan(value) else value for value in ratios]
    middle = median(with_ties)
    if middle == math.inf:
        return "median ratio infinite"
    return f"median ratio {spoken(middle)}"


def _beats(
    evidence: Evidence, winner: str, loser: str, metric: str, among: list[Case], factor: int = 1
) -> Finding:
    """The finding that the loser's ERR or RES is more than `factor` times the winner's."""
    leads = _ratios(evidence, loser, winner, metric, among)

    subject = f"{heading(winner)}'s {metric.upper()}"
    comparison = f"below {heading(loser)}'s"
    if factor != 1:
        comparison = f"over {factor} times {comparison}"
    return tally(
        f"{subject} is {comparison}",
        [lead > factor for lead in leads],
        aside=_median_ratio(leads),
        otherwise=f"{subject} is not {comparison}",
    )


def _usually_beats(evidence: Evidence, winner: str, loser: str, among: list[Case]) -> list[Finding]:
    """The findings that the winner has the smaller ERR, and the smaller RES, in most cases."""
    findings = [_beats(evidence, winner, loser, metric, among) for metric in ERR_AND_RES]
    return [finding._replace(needs=USUALLY) for finding in findings]


def fft_is_reliable(evidence: Evidence) -> Claim:
    errors = [evidence.score(case, "fft") for case in cases(*CHEBYSHEV_NODES)]
    # The finding gives no range, since the last bits are NumPy's and differ from build to build.
    finding = tally("its ERR is below 1000", [error < 1000 for error in errors])
    return Claim(
        "On A1 and A2 a fast Fourier transform gives the coefficients reliably.",
        findings=[finding],
        notes=[
            "The transform assumes exact Chebyshev nodes, so perturbing the nodes adds to its ERR."
        ],
    )


def ge_is_accurate_on_chebyshev_nodes(evidence: Evidence) -> Claim:
    errors = [evidence.score(case, "ge") for case in cases(*CHEBYSHEV_NODES)]
    return Claim(
        "GE's errors are very small on A1 and A2.",
        findings=[within("ERR is at most 100", errors, high=100)],
    )


def bph_leaves_slightly_larger_residuals(evidence: Evidence) -> Claim:
    among = cases(*CHEBYSHEV_NODES)
    slightly = 10

    findings = []
    for method in ("incr", "direct"):
        findings.append(_beats(evidence, winner=method, loser="bph", metric="res", among=among))
        ratios = _ratios(evidence, "bph", method, "res", among)
        what = f"BP/H's RES is at most {slightly} times {heading(method)}'s"
        findings.append(within(what, ratios, high=slightly))

    worst = max(_ratios(evidence, "bph", "direct", "res", among))
    remark = ""
    if worst > slightly:
        remark = f"They are larger, but not slightly: up to {times(worst)} DIRECT's."
    return Claim(
        "On A1 and A2, BP/H leaves slightly larger residuals than INCR and DIRECT.",
        findings=findings,
        remark=remark,
    )


def errors_share_a_magnitude(evidence: Evidence) -> Claim:
    spreads = []
    for case in cases(*CHEBYSHEV_NODES):
        errors = [evidence.score(case, method) for method in FAST_METHODS]
        spreads.append(ratio(max(errors), min(errors)))

    what = "the largest of the three is at most 10 times the smallest"
    return Claim(
        "On A1 and A2 the errors of BP/H, INCR and DIRECT usually have the same magnitude.",
        findings=[within(what, spreads, high=10, needs=USUALLY)],
        notes=[
            "In the paper's ERR, all three share the error that comes from rounding the inputs."
        ],
    )


def ge_follows_the_condition(evidence: Evidence) -> Claim:
    among = cases("A3", least_n=30)
    ratios = [ratio(evidence.condition(case), evidence.score(case, "ge")) for case in among]
    what = f"the two are within a factor of {_ABOUT}"
    return Claim(
        "On A3 with n = 30, GE's error has about the magnitude of the condition number.",
        findings=[within(what, ratios, low=1 / _ABOUT, high=_ABOUT)],
        notes=[
            "Brackets give the condition number over ERR. "
            f"Ratios up to {_ABOUT} round to at most one order of magnitude."
        ],
    )


def bph_and_direct_beat_ge_on_a3(evidence: Evidence) -> Claim:
    findings = []
    for method in ("bph", "direct"):
        findings += _usually_beats(evidence, winner=method, loser="ge", among=cases("A3"))

    weakest = min(findings, key=lambda finding: finding.agree)
    remark = ""
    if weakest.verdict != HOLDS:
        count = str(weakest.agree) if weakest.agree else "none"
        remark = f"{weakest.what} in {count} of the {weakest.total} cases."
    return Claim(
        "On A3, BP/H and DIRECT generally have smaller errors and residuals than GE.",
        findings=findings,
        remark=remark,
    )


def bph_wins_on_a4(evidence: Evidence) -> Claim:
    among = cases("A4", rhs=("F1", "F2"))
    findings = [
        _beats(evidence, winner="bph", loser=method, metric="err", among=among, factor=10)
        for method in ("incr", "direct")
    ]
    return Claim(
        "On A4 with F1 and F2, BP/H does significantly better than INCR and DIRECT.",
        findings=findings,
    )


def _usually_small(errors: list[float]) -> Finding:
    return within(f"ERR is at most {_SMALL}", errors, high=_SMALL, needs=USUALLY)


def downdate_error_is_small(evidence: Evidence) -> Claim:
    any_node = _usually_small(evidence.removals("del"))
    any_node_unrefined = _usually_small(evidence.removals("del-plain"))
    rightmost_node = _usually_small([evidence.score(case, "del") for case in cases()])
    return Claim(
        "The downdate's error is generally small.",
        findings=[rightmost_node],
        notes=[
            "The paper removes the rightmost node. If each unperturbed node is removed in turn, "
            f"ERR is at most {_SMALL} {any_node.result}; and without iterative refinement, "
            f"{any_node_unrefined.result}."
        ],
    )


def incr_does_not_improve_on_bph(evidence: Evidence) -> Claim:
    findings = []
    for metric in ERR_AND_RES:
        ratios = _ratios(evidence, "bph", "incr", metric, cases())
        what = f"BP/H's {metric.upper()} is at most 10 times INCR's"
        findings.append(within(what, ratios, high=10, needs=USUALLY))
    return Claim("Downdating aside, INCR is no substantial improvement on BP/H.", findings=findings)


def direct_is_most_stable(evidence: Evidence) -> Claim:
    others = ("ge", "bph", "incr")
    findings = []
    for other in others:
        findings += _usually_beats(evidence, winner="direct", loser=other, among=cases())
    return Claim(
        "DIRECT is slightly more stable than the other methods.",
        findings=findings,
        notes=["This sums up the paper, which itself finds BP/H far better on A4/F1 and A4/F2."],
        remark=_remark_on_directs_worst_case(evidence, others),
    )


def _remark_on_directs_worst_case(evidence: Evidence, others: tuple[str, ...]) -> str:
    """Where DIRECT's ERR is furthest above another method's, if it is far above it anywhere."""
    gaps = {}
    for other in others:
        ratios = _ratios(evidence, "direct", other, "err", cases())
        for case, gap in zip(cases(), ratios, strict=True):
            if _FAR_WORSE < gap < math.inf:
                gaps[case, other] = gap
    if not gaps:
        return ""

    case, winner = max(gaps, key=lambda key: gaps[key])
    gap = gaps[case, winner]
    return (
        f"It is usually a little better, but on {case}, "
        f"its ERR is {times(gap)} {heading(winner)}'s."
    )
