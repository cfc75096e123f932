"""Claims about where methods lose accuracy, and why."""

import math

from ...output.text import printed, spoken, times
from ...problems.cases import Case
from ...scoring.rows import NO_DIGIT
from .causes import inquire, sources, sources_table
from .evidence import Evidence, Steps, cases
from .interventions import STEPS, all_but
from .verdicts import DOES_NOT_HOLD, HOLDS, Claim, Finding, ratio, span, tally, within

_WIDE_BITS = 128  # a precision at which the matrix on A4 is not numerically singular
# A larger ratio than this, rounded to a power of ten, is two orders of magnitude or more.
_SEVERAL_ORDERS = 30
_DOUBLE_BITS = 53  # asked for in bits, double precision has no limit on its exponent
_CANCELS = 2  # a subtraction loses at least a bit if an operand is so many times its result
_STEPS_WITH_G = ("g", "the update")  # INCR's steps that evaluate and use g, the interpolant so far
_NO_STEPS: Steps = ()  # with no step made exact, a run is the ordinary one


def _loses_every_digit(evidence: Evidence, method: str) -> Finding:
    outcomes = []
    for case in cases("A4", least_n=30):
        relative_error = evidence.score(case, method) * float(case.working.u)
        outcomes.append(relative_error > NO_DIGIT)
    return tally("for n = 30 no digit of the result is right", outcomes)


def _peak_over_final(evidence: Evidence, case: Case, method: str) -> float:
    """The largest norm of the intermediate coefficients, over that of the final ones."""
    return max(evidence.history(case, method)) / evidence.exact_norm(case)


def incr_cancels_on_a3(evidence: Evidence) -> Claim:
    among = cases("A3", least_n=30)
    cause = inquire(evidence, "incr", _STEPS_WITH_G, among)
    peaks_over_final = [_peak_over_final(evidence, case, "incr") for case in among]
    peaks_over_g = [evidence.excess_over_g(case) for case in among]
    premise = within(
        f"the intermediate coefficients reach {_SEVERAL_ORDERS} times g, in norm",
        peaks_over_g,
        low=_SEVERAL_ORDERS,
    )
    return Claim(
        "INCR's errors on A3 are due to cancellation in evaluating g, whose intermediate "
        "coefficients are several orders larger than the result.",
        findings=[premise, cause.finding],
        notes=[
            'The cases have n = 30. We take "the result" to be g itself. The paper\'s footnote '
            "suggests the final coefficients instead, but the intermediate ones reach at most "
            f"{times(max(peaks_over_final))} those.",
            "For each new node, INCR finds the basis polynomials p_k(x) there, the coefficients η "
            "of the Newton polynomial, its value π, and the value g of the interpolant so far; the "
            "update then adds a multiple of η to the coefficients.",
            cause.note,
        ],
        table=sources_table(sources(evidence, "incr", among)),
        remark=cause.remark,
    )


def ge_fails_on_a4(evidence: Evidence) -> Claim:
    errors = [evidence.relative_error(case, "ge", _WIDE_BITS) for case in cases("A4", least_n=30)]
    cured_by_precision = tally(
        f"with {_WIDE_BITS} bits, where the matrix is not singular, six digits are right",
        [error < 1e-6 for error in errors],
    )
    return Claim(
        "GE fails completely on A4, because the matrix is numerically singular.",
        findings=[_loses_every_digit(evidence, "ge"), cured_by_precision],
    )


def ge_residual_is_minimum_norm(evidence: Evidence) -> Claim:
    among = cases("A4", least_n=30)
    # A cause holds if it suffices. Whether it is needed too is left to the remark.
    suffices = tally(
        "the minimum-norm solution gives the printed RES of 0.00",
        [printed(evidence.minimum_norm_residual(case)) == "0.00" for case in among],
        otherwise="the minimum-norm solution leaves a larger RES than the printed 0.00",
    )

    lu_residuals = []
    norm_ratios = []  # ‖c*‖/‖c‖
    rescaled_residuals = []  # RES with ‖c‖ in the place of ‖c*‖
    for case in among:
        residual = evidence.raw_score(case, "ge", "res")
        norm_ratio = evidence.exact_norm(case) / evidence.computed_norm(case, "ge")
        lu_residuals.append(residual)
        norm_ratios.append(norm_ratio)
        rescaled_residuals.append(residual * norm_ratio)

    remark = ""
    if all(printed(residual) == "0.00" for residual in lu_residuals):
        remark = (
            "But plain LU gives the same digits. RES is small because it is divided by the norm "
            "of the exact coefficients, which far exceed GE's."
        )
    return Claim(
        "GE's small RES on A4 with n = 30 is due to Matlab's minimum-norm solution.",
        findings=[suffices],
        notes=[
            "We find that solution by an SVD in mpmath, with the cut-off of `np.linalg.lstsq`.",
            f"The exact coefficients are at least {times(min(norm_ratios))} larger than plain LU's "
            "answer, in norm. Divided by that answer's norm instead, LU's RES is "
            f"{span(rescaled_residuals)}.",
        ],
        remark=remark,
    )


def bph_keeps_its_magnitude(evidence: Evidence) -> Claim:
    among = cases("A4", rhs=("F1", "F2"))
    bph_stays_small = within(
        "with F1 and F2 they stay below 10 times the result, in norm",
        [_peak_over_final(evidence, case, "bph") for case in among],
        high=10,
    )

    milder = [case for case in among if case.n <= 10]
    peak_ratios = []
    for case in milder:
        incr_peak = _peak_over_final(evidence, case, "incr")
        bph_peak = _peak_over_final(evidence, case, "bph")
        peak_ratios.append(incr_peak / bph_peak)
    incr_swells = within(
        "INCR's swell to at least twice as much as BP/H's",
        peak_ratios,
        low=2,
        otherwise="INCR's stay just as small, so their size does not explain BP/H's lead",
    )
    remark = ""
    if incr_swells.verdict == DOES_NOT_HOLD:
        remark = "They never much exceed the result, but nor do INCR's."

    return Claim(
        "BP/H beats the new algorithms on A4 with F1 and F2, because its intermediate coefficients "
        "vary little in magnitude.",
        findings=[bph_stays_small, incr_swells],
        notes=[
            'We read "vary little" as "never much exceed the result", which is what cancellation '
            "would need; they may start far below it. "
            "They arise in BP/H's second stage, Horner's scheme, which turns the Newton form into "
            "the Chebyshev basis. The second finding has n = 5 and 10, where INCR has digits left, "
            "and its brackets give INCR's peak over BP/H's.",
            _note_on_bph_with_f3(evidence),
        ],
        remark=remark,
    )


def _note_on_bph_with_f3(evidence: Evidence) -> str:
    with_f1, with_f3 = cases("A4", rhs=("F1", "F3"), least_n=30)
    peak_f1 = _peak_over_final(evidence, with_f1, "bph")
    peak_f3 = _peak_over_final(evidence, with_f3, "bph")
    (err_f1,) = evidence.in_papers_run(with_f1, "bph", _NO_STEPS)
    (err_f3,) = evidence.in_papers_run(with_f3, "bph", _NO_STEPS)
    return (
        "The paper leaves F3 out of this claim. In its run for n = 30, BP/H's intermediate "
        f"coefficients peak at {spoken(peak_f1)} times the result with F1, and at "
        f"{spoken(peak_f3)} times with F3, while ERR is {spoken(err_f1)} and {spoken(err_f3)}."
    )


def bph_truncates_on_f3(evidence: Evidence) -> Claim:
    among = cases("A4", rhs=("F3",))
    cause = inquire(evidence, "bph", ("the Newton coefficients",), among)

    all_steps = tuple(STEPS["bph"])
    ratios_to_exact_solver = []
    ratios_to_f1 = []
    for case in among:
        err, err_of_exact_solver = evidence.in_papers_run(case, "bph", _NO_STEPS, all_steps)
        ratios_to_exact_solver.append(ratio(err, err_of_exact_solver))
        err_f3 = evidence.score(case, "bph")
        err_f1 = evidence.score(case._replace(rhs="F1"), "bph")
        ratios_to_f1.append(ratio(err_f3, err_f1))

    remark = cause.remark
    if not remark and max(ratios_to_exact_solver) < 10:
        remark = "But rounding the inputs alone costs nearly as much."
    return Claim(
        "On A4, BP/H's larger errors with F3 are caused by inexact Newton coefficients.",
        findings=[within("ERR is at least twice that with F1", ratios_to_f1, low=2), cause.finding],
        notes=[
            cause.note,
            f"In the paper's run, BP/H's ERR is only {span(ratios_to_exact_solver)} times that of "
            "an exact solver given the same rounded inputs.",
        ],
        remark=remark,
    )


def incr_fails_on_a4(evidence: Evidence) -> Claim:
    among = cases("A4", least_n=30)
    # Since max|f| is 1, a norm of the coefficients is also their ratio to the values.
    sizes = []
    for case in among:
        intermediate = max(evidence.history(case, "incr"))
        final = evidence.exact_norm(case)
        sizes.append(min(intermediate, final))
    on_span = max(evidence.relative_error_on_span(case, "incr") for case in among)

    # For n = 30, rounding any one step loses every digit, so no test could clear a step.
    milder = [case for case in cases("A4") if case.n == 10]
    cause = inquire(evidence, "incr", _STEPS_WITH_G, milder)
    remark = ""
    if cause.is_one_of_several:
        remark = "The large coefficients are to blame, but g is no worse than INCR's other steps."

    return Claim(
        "INCR fails completely on A4, since the intermediate and final coefficients are over 1e10 "
        "times the values, and g is too ill-conditioned to evaluate.",
        findings=[
            _loses_every_digit(evidence, "incr"),
            within("both kinds of coefficient are then that large", sizes, low=1e10),
            cause.finding,
        ],
        notes=[
            "The last finding and the table have n = 10, where some digits are left. For n = 30, "
            "rounding any one step loses them all. Claim 13 names the steps. With the basis on "
            "[0, 1], where the coefficients are small, the relative error for n = 30 is at most "
            f"{on_span:.0e}.",
            cause.note,
        ],
        table=sources_table(sources(evidence, "incr", milder)),
        remark=remark,
    )


def incr_overflows_on_a4(evidence: Evidence) -> Claim:
    among = cases("A4", least_n=30)

    # An author who sees Inf calls it an overflow, even if a division by zero made it.
    overflows = tally(
        "the coefficients become infinite, which we accept as an overflow",
        [evidence.reaches_infinity(case) for case in among],
        otherwise="no coefficient becomes infinite",
    )
    comes_from_g = tally(
        "it breaks down even if only g and the update are rounded",
        [evidence.breaks_down(case, "incr", all_but("incr", _STEPS_WITH_G)) for case in among],
        otherwise="it gets past the breakdown if only g and the update are rounded",
    )

    unlimited_errors = [evidence.relative_error(case, "incr", _DOUBLE_BITS) for case in among]
    wider_range_cures = any(math.isfinite(error) for error in unlimited_errors)
    exact_pi_cures = not any(evidence.breaks_down(case, "incr", ("π",)) for case in among)
    remark = ""
    if exact_pi_cures and not wider_range_cures:
        remark = (
            "In our reconstruction the infinity comes from dividing by a sum that has cancelled to "
            "0, and not from g. INCR fails even with no limit on the exponent."
        )
    return Claim(
        "INCR's dashes on A4 are an overflow, which comes from evaluating g.",
        findings=[overflows, comes_from_g],
        notes=_notes_on_breakdown(evidence, among),
        remark=remark,
    )


def _notes_on_breakdown(evidence: Evidence, among: list[Case]) -> list[str]:
    histories = [evidence.history(case, "incr") for case in among]
    last_steps = sorted({str(len(history)) for history in histories})
    largest_norm = max(max(history) for history in histories)
    finishing = [case for case in among if evidence.finishes_with_plain_sums(case)]
    return [
        "INCR divides by the Newton polynomial's value at the new node.",
        f"The run stops at k = {', '.join(last_steps)}, with ‖c‖ at most {spoken(largest_norm)}.",
        f"Of the perturbed trials, {evidence.breakdowns(among[0], 'incr')} break down.",
        "This verdict depends on the order in which dot products are summed, which we inferred "
        "from the tables: summed from left to right, the run finishes in "
        f"{len(finishing)} of {len(among)} cases.",
    ]


def direct_suffers_from_subtraction_on_a4(evidence: Evidence) -> Claim:
    among = cases("A4", least_n=30)
    step = "the subtraction"
    cause = inquire(evidence, "direct", (step,), among)
    error_by_step = sources(evidence, "direct", among)

    remark = ""
    if cause.is_one_of_several:
        example = among[0]
        before, after = evidence.in_papers_run(example, "direct", _NO_STEPS, (step,))
        mildest_step = min(error_by_step, key=lambda name: error_by_step[name])
        rank = "the smallest" if step == mildest_step else "one"
        remark = (
            f"It is {rank} of DIRECT's {len(error_by_step)} sources of error: in the paper's run "
            f"of {example}, making it exact takes ERR from {spoken(before)} only to "
            f"{spoken(after)}."
        )
    return Claim(
        "On A4, subtracting far larger numbers from the values also causes problems for DIRECT.",
        findings=[cause.finding],
        notes=[
            'The paper\'s "also" means "as well as for INCR". The cases have n = 30. DIRECT finds '
            "the basis polynomials p_k(x) and the Lagrange weights ℓ. Each coefficient is then a "
            "numerator over a denominator, and its term is subtracted from the values.",
            cause.note,
        ],
        table=sources_table(error_by_step),
        remark=remark,
    )


def _digits_cancel(evidence: Evidence, where: str, among: list[Case]) -> Finding:
    return within(
        f"on {where}, digits cancel, as the operands are at least twice the result",
        [evidence.cancellation(case) for case in among],
        low=_CANCELS,
        otherwise=f"on {where}, nothing cancels, as the operands are under twice the result",
    )


def downdate_residual_comes_from_cancellation(evidence: Evidence) -> Claim:
    examples = cases("A2", rhs=("F2",), least_n=20)
    # The paper's "for example" lets any other case count, so take the one that suits it best.
    best_case = max(cases(), key=evidence.cancellation)
    in_examples = _digits_cancel(evidence, "A2/F2 with n = 20 and 30", examples)
    in_best_case = _digits_cancel(evidence, str(best_case), [best_case])

    # Even the exact coefficients leave a residual, which no cancellation in DEL can explain.
    unavoidable = []
    unavoidable_shares = []
    for case in examples:
        res_of_exact, res_of_del = evidence.downdate_residuals(case)
        unavoidable.append(spoken(res_of_exact))
        unavoidable_shares.append(ratio(res_of_exact, res_of_del))

    cancels_only_elsewhere = in_examples.verdict == DOES_NOT_HOLD and in_best_case.verdict == HOLDS
    is_mostly_unavoidable = min(unavoidable_shares) > 0.5
    remark = ""
    if cancels_only_elsewhere and is_mostly_unavoidable:
        remark = (
            f"Digits do cancel on {best_case}, but not on A2/F2. There the exact coefficients "
            "leave nearly the same residual, because the nodes are rounded."
        )

    res_of_exact, res_of_del = evidence.downdate_residuals(best_case)
    return Claim(
        "The downdate's larger residuals, as on A2/F2, are due to cancellation in its last "
        "subtraction.",
        findings=[in_examples, in_best_case],
        notes=[
            "The numbers compare norms. "
            f"Of all the cases, {best_case} has the most cancellation. There DEL's RES is "
            f"{spoken(res_of_del)}, and that of the exact coefficients {spoken(res_of_exact)}.",
            "RES is taken at the rounded nodes, so on A2/F2 even the exact coefficients leave a "
            f"RES of {' and '.join(unavoidable)}, which is {span(unavoidable_shares)} times the "
            "printed value.",
        ],
        remark=remark,
    )
