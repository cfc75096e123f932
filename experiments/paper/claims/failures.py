"""Claims about where methods lose accuracy, and why."""

import math

from ...output.numbers import printed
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
    finding, table, culprits, rest = inquire(evidence, "incr", ("g", "update"), among)
    peaks = [max(evidence.history(case, "incr")) for case in among]
    over_final = [peak / evidence.exact_norm(case) for peak, case in zip(peaks, among, strict=True)]
    return Claim(
        "INCR errs on A3 by cancellation in evaluating g, whose intermediate coefficients are "
        "orders larger than the result.",
        [finding],
        [
            "g is the interpolant so far, at the new node; η is the node polynomial, and π its "
            f"value there. With η, π and p_k(x) exact, ERR falls by a factor of {rest}.",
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
    residuals = [evidence.score(case, "ge", "res") for case in among]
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
    good, poor = cases("A4", rhs=("F1", "F2")), cases("A4", rhs=("F3",))
    histories = {case: evidence.history(case, "bph") for case in (*good, *poor)}
    spread = {case: ratio(max(h), min(h)) for case, h in histories.items()}
    contrast = [ratio(spread[case._replace(rhs="F3")], spread[case]) for case in good]
    _, table, _, _ = inquire(evidence, "bph", ("Horner's scheme",), cases("A4", least_n=30))
    return Claim(
        "BP/H does well on A4 with F1 and F2, because its intermediate coefficients vary little "
        "in magnitude.",
        [
            within(
                "their norm varies by a factor of at most 100",
                map(spread.__getitem__, good),
                high=100,
            ),
            within(
                "it never exceeds twice the final norm",
                (max(histories[case]) / histories[case][-1] for case in good),
                high=2,
            ),
            within("it varies at least twice as much with F3, where BP/H errs", contrast, 2),
        ],
        [
            "The intermediate coefficients arise in Horner's scheme. The table shows what that "
            "scheme costs, and what the Newton coefficients do."
        ],
        table,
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
    sizes = map(evidence.exact_norm, cases("A4", least_n=30))  # the largest value is 1
    return Claim(
        "INCR fails completely on A4, where the coefficients are over 1e10 times the values.",
        [
            _loses_every_digit(evidence, "incr"),
            within("for n = 30 they are that large", sizes, 1e10),
        ],
    )


def incr_overflows_on_a4(evidence: Evidence) -> Claim:
    among = cases("A4", least_n=30)
    variants: list[tuple[str, ...]] = [(), ("g", "update"), ("π",), ("η", "π", "p_k(x)")]
    unbounded, exact_g, exact_pi, only_g = (
        [evidence.in_papers_run(case, "incr", exact) for case in among] for exact in variants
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
        "INCR's breakdown on A4 is an overflow, caused by the ill-conditioned evaluation of g.",
        findings,
        [
            f"The run stops at k = {steps}, with ‖c‖ at most {printed(max(map(max, histories)))}. "
            f"With π exact it finishes in {sum(map(math.isfinite, exact_pi))} of {len(among)} "
            f"cases, with ERR {span(exact_pi)}. Rounding only g and the update gives ERR "
            f"{span(only_g)}, so g is as ill-conditioned as the paper says.",
        ],
        gist=_instead(findings[1], "It is a division by a π that has cancelled to 0.") * is_pi,
        is_about_a_cause=True,
    )


def direct_is_swamped_on_a4(evidence: Evidence) -> Claim:
    among = cases("A4", least_n=30)
    finding, table, culprits, rest = inquire(evidence, "direct", ("subtractions",), among)
    return Claim(
        "DIRECT suffers on A4, because it subtracts far larger numbers from the values.",
        [finding],
        [
            "The numerator and the denominator are those of each c_i, and ℓ holds the Lagrange "
            f"weights. With all but the subtractions exact, ERR falls by a factor of {rest}."
        ],
        table,
        _instead(finding, culprits),
        is_about_a_cause=True,
    )
