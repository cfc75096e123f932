"""Claims about where methods lose accuracy, and why."""

import math

from ...output.numbers import printed
from ...problems.cases import Case
from .causes import inquire
from .evidence import Evidence, cases
from .verdicts import DOES_NOT_HOLD, Claim, Finding, ratio, span, tally, within

_WIDE_BITS = 128


def _loses_every_digit(evidence: Evidence, method: str) -> Finding:
    errors = [evidence.score(c, method) * float(c.working.u) for c in cases("A4", least_n=30)]
    return tally("for n = 30 no digit of the result is right", (error > 0.1 for error in errors))


def _instead(finding: Finding, text: str) -> str:
    """Another cause is named only where the paper's is not one."""
    return text if finding.verdict == DOES_NOT_HOLD else ""


def incr_cancels_on_a3(evidence: Evidence) -> Claim:
    among = cases("A3", least_n=30)
    finding, table, culprits, _ = inquire(evidence, "incr", ("g", "update"), among)
    peaks = [max(evidence.history(case, "incr")) for case in among]
    over_final = [peak / evidence.exact_norm(case) for peak, case in zip(peaks, among, strict=True)]
    return Claim(
        "INCR errs on A3 by cancellation in evaluating g, whose intermediate coefficients are "
        "orders larger than the result.",
        [finding],
        [
            "g is the interpolant so far, at the new node; η is the node polynomial, and π its "
            "value there.",
            f"The intermediate coefficients reach {span(peaks)}, for values of at most 1, but only "
            f"{span(over_final)} times the final coefficients.",
        ],
        table,
        _instead(finding, culprits),
        is_about_a_cause=True,
    )


def ge_fails_on_a4(evidence: Evidence) -> Claim:
    errors = [evidence.relative_error(case, "ge", _WIDE_BITS) for case in cases("A4", least_n=30)]
    return Claim(
        "GE fails completely on A4, because the matrix is numerically singular.",
        [
            _loses_every_digit(evidence, "ge"),
            tally(
                f"with {_WIDE_BITS} bits, where it is not, six digits are right",
                (error < 1e-6 for error in errors),
            ),
        ],
    )


def ge_residual_is_minimum_norm(evidence: Evidence) -> Claim:
    among = cases("A4", least_n=30)
    residuals = [evidence.raw_score(case, "ge", "res") for case in among]
    shrunk = [evidence.exact_norm(case) / evidence.computed_norm(case, "ge") for case in among]
    finding = tally(
        "plain LU, which seeks no minimum norm, has a RES above 0.00",
        (printed(residual) != "0.00" for residual in residuals),
    )
    rescaled = span(residual * factor for residual, factor in zip(residuals, shrunk, strict=True))
    return Claim(
        "GE's small RES on A4 with n = 30 is due to Matlab's minimum-norm solution.",
        [finding],
        [
            f"‖c*‖ is {span(shrunk)} times the norm of GE's answer. Measured against that answer's "
            f"own norm, RES is about {rescaled}."
        ],
        gist=_instead(finding, "RES is divided by ‖c*‖, which is far larger than GE's answer."),
        is_about_a_cause=True,
    )


def bph_keeps_its_magnitude(evidence: Evidence) -> Claim:
    def spreads(method: str, among: list[Case]) -> list[float]:
        return [max(h) / min(h) for h in (evidence.history(case, method) for case in among)]

    good = cases("A4", rhs=("F1", "F2"))
    ours, with_f3 = spreads("bph", good), spreads("bph", cases("A4", rhs=("F3",)))
    (horner,) = evidence.with_exact(good, "bph", [("Newton coefficients",)])
    return Claim(
        "BP/H beats the new algorithms on A4 with F1 and F2, because its intermediate coefficients "
        "vary little in magnitude.",
        [
            within("their norm varies by a factor of at most 100", ours, high=100),
            within(
                "INCR's varies over 10 times as much", map(ratio, spreads("incr", good), ours), 10
            ),
            within(
                "rounding only Horner's scheme, where they arise, gives ERR ≤ 10", horner, high=10
            ),
        ],
        [f"That is no guarantee: with F3, where BP/H errs, they vary by {span(with_f3)}."],
        gist=f"They vary by a factor of up to {printed(max(ours))}." * (max(ours) > 100),
    )


def bph_truncates_on_f3(evidence: Evidence) -> Claim:
    among = cases("A4", rhs=("F3",))
    finding, table, _, _ = inquire(evidence, "bph", ("Newton coefficients",), among)
    more = [
        ratio(evidence.score(c, "bph"), evidence.score(c._replace(rhs="F1"), "bph")) for c in among
    ]
    return Claim(
        "On A4, BP/H errs more with F3, because the Newton coefficients are computed inexactly.",
        [within("ERR is at least twice that with F1", more, 2), finding],
        ["Against the exact data, what the exact step leaves comes from rounding the inputs."],
        table,
    )


def incr_fails_on_a4(evidence: Evidence) -> Claim:
    among = cases("A4", least_n=30)  # the largest value is 1
    sizes = [min(max(evidence.history(c, "incr")), evidence.exact_norm(c)) for c in among]
    only_g = [evidence.in_papers_run(c, "incr", ("η", "π", "p_k(x)")) for c in among]
    return Claim(
        "INCR fails completely on A4, since the intermediate and final coefficients are over 1e10 "
        "times the values, and g is too ill-conditioned to evaluate.",
        [
            _loses_every_digit(evidence, "incr"),
            within("both kinds of coefficient are that large", sizes, 1e10),
            tally(
                "with the basis on [0, 1], which shrinks them, six digits are right",
                (evidence.relative_error_on_span(case, "incr") < 1e-6 for case in among),
            ),
            within(
                "in the paper's run, rounding only g and the update leaves no digit",
                only_g,
                2.0**52,
            ),
        ],
    )


def incr_overflows_on_a4(evidence: Evidence) -> Claim:
    among = cases("A4", least_n=30)
    unbounded, exact_g, exact_pi = (
        [evidence.in_papers_run(case, "incr", exact) for case in among]
        for exact in ((), ("g", "update"), ("π",))
    )
    histories = [evidence.history(case, "incr") for case in among]
    steps = ", ".join(sorted({str(len(history)) for history in histories}))
    findings = [
        tally(f"{how}, the paper's run does not break down", map(math.isfinite, errors))
        for how, errors in (
            ("with unlimited range", unbounded),
            ("with g and update exact", exact_g),
        )
    ]
    is_pi = all(map(math.isfinite, exact_pi))
    return Claim(
        "INCR's dashes on A4 are an overflow, which comes from evaluating g.",
        findings,
        [
            f"This concerns the paper's run alone; {evidence.breakdowns(among[0], 'incr')} trials "
            f"break down. The run stops at k = {steps}, with ‖c‖ at most "
            f"{printed(max(map(max, histories)))}. With π exact it finishes in "
            f"{sum(map(math.isfinite, exact_pi))} of {len(among)} cases, "
            f"with ERR {span(exact_pi)}.",
        ],
        gist=_instead(findings[1], "They are a division by a π that has cancelled to 0.") * is_pi,
        is_about_a_cause=True,
    )


def direct_is_swamped_on_a4(evidence: Evidence) -> Claim:
    among = cases("A4", least_n=30)
    finding, table, culprits, _ = inquire(evidence, "direct", ("subtractions",), among)
    return Claim(
        "DIRECT suffers on A4, because it subtracts far larger numbers from the values.",
        [finding],
        [
            "The numerator and the denominator are those of each c_i, and ℓ holds the Lagrange "
            "weights."
        ],
        table,
        _instead(finding, culprits),
        is_about_a_cause=True,
    )
