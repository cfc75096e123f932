import json
import math
from fractions import Fraction
from types import SimpleNamespace

import mpmath
import numpy as np
import pytest

from interp.experiments.output.text import spoken, times
from interp.experiments.paper.beyond import large_n, repeated_updates, sampling
from interp.experiments.paper.claims import accuracy, failures, orders
from interp.experiments.paper.claims.catalogue import TESTS
from interp.experiments.paper.claims.causes import inquire
from interp.experiments.paper.claims.evidence import READINGS, RIVALS, Evidence, mirrored
from interp.experiments.paper.claims.interventions import (
    STEPS,
    Cost,
    RecordedListing,
    cost,
    intermediate_coefficients,
)
from interp.experiments.paper.claims.minimum_norm import minimum_norm_solution
from interp.experiments.paper.claims.verdicts import (
    DOES_NOT_HOLD,
    HOLDS,
    IN_PART,
    USUALLY,
    WITHOUT_EXCEPTION,
    Claim,
    Finding,
    Judged,
    span,
)
from interp.experiments.problems.cases import Case
from interp.experiments.scoring import measures
from interp.experiments.scoring.experiment import Experiment
from interp.experiments.scoring.methods import METHODS
from interp.experiments.scoring.rows import Row
from interp.experiments.scoring.statistics import Trials


@pytest.mark.parametrize(
    ("counts", "verdict"),
    [([10, 9], HOLDS), ([6], IN_PART), ([10, 0], IN_PART), ([4, 0], DOES_NOT_HOLD)],
)
def test_the_rule(counts, verdict):
    assert Claim("", [Finding("", count, 10) for count in counts]).verdict == verdict


@pytest.mark.parametrize(
    ("needs", "verdicts"),
    [(WITHOUT_EXCEPTION, [DOES_NOT_HOLD] * 3 + [HOLDS]), (USUALLY, [DOES_NOT_HOLD] + [HOLDS] * 3)],
)
def test_the_papers_own_quantifier_sets_the_bar(needs, verdicts):
    assert [Finding("", count, 10, needs=needs).verdict for count in (5, 6, 9, 10)] == verdicts


def test_a_refuted_finding_says_what_was_found_instead():
    def results(*counts):
        findings = (Finding("it ends", count, 3, otherwise="it fails") for count in counts)
        return Judged({i: Claim("", [each]) for i, each in enumerate(findings)}).results

    assert results(0, 0) == {"it fails": ["in all 3 cases"]}
    assert results(0, 1) == {"it fails": ["in all 3 cases", "in 2 of 3 cases"]}
    assert results(1, 0) == {"it ends": ["in 1 of 3 cases", "in none of 3 cases"]}


def planted(**answers):
    """Evidence in which each measurement is a constant or a function. Other scores are 5."""
    usual = {
        "score": 5.0,
        "raw_score": 5.0,
        "breakdowns": "",
        "relative_error_on_span": 1.0,
        "with_exact": exact_steps(None),
        "removals": [1.0],
        "condition": 1.0,
        "condition_in_binary64": 1.0,
        "exact_norm": 1.0,
        "computed_norm": 1.0,
        "minimum_norm_residual": 1.0,
        "reaches_infinity": True,
        "history": [1.0],
        "excess_over_g": 1.0,
        "in_papers_run": each_variant(1.0),
        "breaks_down": False,
        "finishes_with_plain_sums": True,
        "relative_error": 1.0,
        "cancellation": 1.0,
        "downdate_residuals": (1.0, 1.0),
    }
    return SimpleNamespace(
        **{k: v if callable(v) else lambda *_, v=v: v for k, v in (usual | answers).items()}
    )


def exact_steps(*causes):
    """The error goes if, and only if, all these steps are exact."""
    return lambda among, _, variants: [
        [1 if set(causes) <= set(v) else 1e6] * len(among) for v in variants
    ]


def each_variant(error):
    return lambda _, __, *variants: [error] * len(variants)


def by_method(**scores):
    return {"score": lambda case, method, *_: scores.get(method, 5.0)}


def by_order(pivot, other):
    return {"score": lambda case, *_: pivot if case.ordering == "pivot" else other}


def growing(power):
    return {"cost": lambda _, n: Cost(0, n**power)}


def cause(true, false, **more):
    """Three sets of evidence: the blamed step is one of two causes, or none; or no error."""
    return [{"with_exact": exact_steps(*steps), **more} for steps in ([true, false], [false], [])]


def either(name, true, *false):
    return [{name: value} for value in (true, *false)]


INF = math.inf
F3_IS_WORSE = {"score": lambda case, *_: 1e6 if case.rhs == "F3" else 5}
ONLY_INCR_SWELLS = {"history": lambda _, method: [1e-9, 1, 1e9 if method == "incr" else 2]}
HUGE_COEFFICIENTS = {
    "score": INF,
    "exact_norm": 1e13,
    "history": [1e13],
}
HUGE_COEFFICIENTS["with_exact"] = exact_steps("g")
ONE_RIVAL = {"score": lambda case, *_: 2 if (case.ordering, case.n) == ("leftmost_last", 5) else 5}
# For each claim: data under which it is true, then data under which it is false.
PLANTED = {
    "solves_are_quadratic": [growing(2), growing(3)],
    "steps_are_linear": [growing(1), growing(2)],
    "pivot_order_helps": [
        by_order(5, 1e9),
        by_order(1e9, 1e9),
        by_order(5, 5),
        by_order(INF, INF),
    ],
    "pivot_order_is_optimal": [by_order(5, 9), by_order(20, 5), by_order(INF, INF), ONE_RIVAL],
    "fft_is_reliable": either("score", 5, 1e6, INF),
    "chebyshev_nodes_are_well_conditioned": either("condition", 1.9, 2.1),
    "ge_is_accurate_on_chebyshev_nodes": either("score", 5, 1e6, INF),
    "bph_leaves_slightly_larger_residuals": [
        by_method(bph=15),
        by_method(bph=2),
        by_method(bph=500),
        {"score": INF},
    ],
    "errors_share_a_magnitude": [by_method(bph=15), by_method(bph=500), {"score": INF}],
    "condition_of_a3": either("condition", 5.1e6, 6e6),
    "ge_follows_the_condition": either("condition", 9, 900, 0.01),
    "bph_and_direct_beat_ge_on_a3": [by_method(ge=9), by_method(ge=2), {"score": INF}],
    "incr_cancels_on_a3": [*cause("g", "η", excess_over_g=1e3), {"with_exact": exact_steps("g")}],
    "condition_of_a4": either("condition", 4.26e16, 1e25, 1e9),
    "ge_fails_on_a4": [
        {"score": 4e15, "relative_error": 1e-12},
        {"score": 4e15},
        {"relative_error": 1e-12},
    ],
    "ge_residual_is_minimum_norm": either("minimum_norm_residual", 1e-9, 5),
    "bph_wins_on_a4": [by_method(bph=0.1), by_method(bph=4), {"score": INF}],
    "bph_keeps_its_magnitude": [ONLY_INCR_SWELLS, {"history": [1e9, 1]}, {"history": [1]}],
    "bph_truncates_on_f3": [
        *cause("the Newton coefficients", "Horner's scheme", **F3_IS_WORSE),
        {"with_exact": exact_steps("the Newton coefficients")},
    ],
    "incr_fails_on_a4": [
        HUGE_COEFFICIENTS | change
        for change in (
            {},
            {"score": 5},
            {"history": [1]},
            {"with_exact": exact_steps("π")},
        )
    ],
    "size_of_coefficients": either("exact_norm", 2.23e13, 3e13),
    "incr_overflows_on_a4": [
        {"breaks_down": lambda _, __, exact: "g" not in exact},
        {"breaks_down": lambda _, __, exact: "g" not in exact, "reaches_infinity": False},
        {"breaks_down": False},
    ],
    "direct_suffers_from_subtraction_on_a4": cause("the subtraction", "ℓ"),
    "downdate_error_is_small": [{}, {"score": 1e6}, {"score": INF}],
    "downdate_residual_comes_from_cancellation": either("cancellation", 1e3, 0.7),
    "incr_does_not_improve_on_bph": [{}, by_method(incr=0.1), {"score": INF}],
    "direct_is_most_stable": [by_method(direct=1), by_method(direct=9), {"score": INF}],
    "direct_pays_off": either(
        "cost", *(lambda m, _, c=c: Cost(5, c if m == "direct" else 4) for c in (2, 9))
    ),
    "direct_performs_better": either(
        "cost", *(lambda m, _, c=c: Cost(c if m == "direct" else 5, 2) for c in (4, 9))
    ),
}


@pytest.mark.parametrize("test", TESTS, ids=lambda test: test.__name__)
def test_each_verdict_follows_planted_data(test):
    true, *false = (test(planted(**answers)).verdict for answers in PLANTED[test.__name__])
    assert true == HOLDS
    assert false
    assert HOLDS not in false


@pytest.mark.parametrize(
    ("bph", "incr", "result"),
    [
        ([1, 1, 1, 1], [20, 40, 80, INF], "in all 8 cases (median ratio 60)"),
        ([1, 1, 1, 1], [20, INF, INF, INF], "in all 8 cases (median ratio infinite)"),
        ([1, 1, INF, 0], [21, 41, INF, 0], "in 4 of 8 cases (median ratio 11)"),
        ([1, 1, 1, INF], [20, 40, 80, 1], "in 6 of 8 cases (median ratio 30)"),
    ],
)
def test_a_median_ratio_is_over_all_the_cases_that_are_counted(bph, incr, result):
    def score(case, method, _):
        by_size = bph if method == "bph" else incr
        return by_size[(5, 10, 20, 30).index(case.n)]

    assert accuracy.bph_wins_on_a4(planted(score=score)).findings[0].result == result


@pytest.mark.parametrize(
    ("beaten", "verdict"),
    [
        (lambda case: case[:3] == ("A1", "F1", 5), HOLDS),
        (lambda case: case.n == 5, IN_PART),
        (lambda case: case.n > 5, DOES_NOT_HOLD),
    ],
)
def test_optimal_is_judged_like_any_unqualified_statement(beaten, verdict):
    def score(case, *_):
        return 2 if case.ordering == "mirrored" and beaten(case) else 5

    assert orders.pivot_order_is_optimal(planted(score=score)).verdict == verdict


@pytest.mark.parametrize(("lu_residual", "has_remark"), [(1e-9, True), (5, False)])
def test_a_cause_that_suffices_holds_even_if_it_is_not_needed(lu_residual, has_remark):
    evidence = planted(minimum_norm_residual=1e-9, raw_score=lu_residual)
    claim = failures.ge_residual_is_minimum_norm(evidence)
    assert claim.verdict == HOLDS
    assert ("plain LU" in claim.remark) == has_remark


@pytest.mark.parametrize(
    ("unlimited_error", "exact_pi_fails", "has_remark"),
    [(math.nan, False, True), (1.0, False, False), (math.nan, True, False)],
)
def test_a_division_by_zero_is_told_from_a_true_overflow_only_in_the_remark(
    unlimited_error, exact_pi_fails, has_remark
):
    evidence = planted(relative_error=unlimited_error, breaks_down=exact_pi_fails)
    claim = failures.incr_overflows_on_a4(evidence)
    assert claim.findings[0].verdict == HOLDS
    assert ("cancelled to 0" in claim.remark) == has_remark


def test_incr_reaches_infinity_only_where_it_breaks_down():
    evidence = Evidence(None, READINGS[0])
    assert evidence.reaches_infinity(Case("A4", "F1", 30))
    assert not evidence.reaches_infinity(Case("A4", "F1", 20))


@pytest.mark.parametrize("gap", [0.2, 2**-53], ids=["regular", "numerically singular"])
def test_the_minimum_norm_solution_is_numpys(gap):
    x = np.array([-1, 0.3, 0.3 + gap, 0.6, 1])
    f = np.array([1.0, 2, 4, -3, 5])
    expected, *_ = np.linalg.lstsq(np.polynomial.chebyshev.chebvander(x, 4), f, rcond=None)
    assert minimum_norm_solution(x, f) == pytest.approx(expected, abs=1e-12)


def test_a_range_names_the_values_that_are_not_finite():
    assert span([40, 2.5]) == "2.50 to 40"
    assert span([40, INF, 2.5]) == "2.50 to 40, or infinite"
    assert span([math.nan, 40]) == "40, or undefined"
    assert span([INF]) == "infinite"


def test_a_range_of_shares_names_the_cases_that_lose_nothing():
    evidence = planted(with_exact=[[1e8, 1], [1e6, 1], [1, 1]])
    finding = inquire(evidence, "incr", ("g",), []).finding
    assert finding.result == "in 1 of 2 cases (75%; nothing is lost in 1)"


def test_the_residual_of_a_worthless_answer_counts_as_a_failure():
    case = Case("A4", "F1", 30)
    for err, res in ((4.5e15, INF), (1e9, 0.01)):
        trials = Trials([Row(*case[:3], "ge", err, 0.01)])
        sample = SimpleNamespace(cells={True: {(case, "ge"): trials}})
        assert Evidence(sample, READINGS[0]).score(case, "ge", "res") == res


@pytest.mark.parametrize("method", STEPS)
def test_interventions_start_from_the_librarys_bits_and_end_at_the_truth(method):
    case = Case("A3", "F3", 20, reference="rounded", trial=2)
    traced, steps = RecordedListing(case, method), STEPS[method]
    every, *errors, none = traced.errors([(), *([step] for step in steps), steps])
    assert (every, none) == (Experiment(case).row(METHODS[method]).err, 0)
    assert len({every, *errors}) == len(steps) + 1
    lines = [line for step in steps for line in traced.lines_of([step])]
    assert sorted(lines) == list(traced.recording.operations())


def test_incrs_breakdown_needs_the_rounding_of_pi_but_not_that_of_g():
    traced = RecordedListing(Case("A4", "F1", 30), "incr")
    assert [traced.breaks_down(steps) for steps in ([], ["g"], ["π"])] == [True, True, False]
    assert math.isnan(*traced.errors([()]))
    assert not RecordedListing(Case("A4", "F1", 20), "incr").breaks_down([])


@pytest.mark.parametrize("method", ["bph", "incr"])
def test_the_intermediate_coefficients_end_with_the_result(method):
    case = Case("A4", "F1", 20)
    *_, before, last = intermediate_coefficients(case, method)
    assert last.tolist() == Experiment(case).coefficients(METHODS[method]).tolist()
    assert len(before) == 20


@pytest.mark.parametrize(
    ("alone", "without", "verdicts", "is_shared"),
    [
        (2e4, 5e3, (HOLDS, True), False),
        (2e4, 2e4, (HOLDS, False), True),
        (5e3, INF, (DOES_NOT_HOLD, False), False),
    ],
)
def test_a_cause_is_judged_by_half_of_the_lost_digits(alone, without, verdicts, is_shared):
    found = inquire(planted(with_exact=[[1e8], [alone], [without]]), "incr", ("g",), [])
    assert (found.finding.verdict, found.is_sole_cause) == verdicts
    assert ("other steps lose as many" in found.remark) == is_shared


def test_the_rivals_are_the_orders_that_they_are_named_for():
    x = np.linspace(-1, 1, 7) ** 3
    assert [rival(x)[[0, -1]].tolist() for rival in RIVALS[:2]] == [[6, 0], [0, 6]]
    assert all(sorted(rival(x)) == list(range(7)) for rival in RIVALS)
    assert mirrored(x)[:2].tolist() == [6, 0]


@pytest.mark.slow
def test_counting_operations():
    assert cost("ge", 30).column == 2 * 31**2 - 31
    assert cost("direct", 30).column == sum(4 * i + 1 for i in range(1, 31))
    assert cost("bph", 30) == (0, sum(3 * m + (6 * m - 2) for m in range(1, 31)))


def test_numbers_are_written_as_people_do():
    values = [0, 1e-9, 0.274, 9.996, 15.2, 5333, 999_600, INF]
    assert list(map(spoken, values)) == "0;below 0.01;0.27;10;15;5,330;1.00e6;fails".split(";")
    assert [times(v) for v in (15.2, 3.91e11)] == ["15 times", "390 billion times"]


@pytest.mark.slow
def test_the_known_findings(cli):
    claims = json.loads(cli("claims", "--trials", 3, "--format", "json").stdout)
    for words, verdict, evidence in [
        ("at most 2", HOLDS, "1.66"),
        ("5.11e6", HOLDS, "5.12e6"),
        ("4.26e16", IN_PART, "the paper's point stands"),
        ("2.23e13", HOLDS, "2.23e13"),
        ("minimum-norm", HOLDS, "plain LU gives the same digits"),
        ("an overflow", IN_PART, "k = 29"),
        ("an overflow", IN_PART, "a sum that has cancelled to 0"),
        ("slightly larger", IN_PART, "166"),
        ("also causes problems", HOLDS, "one of DIRECT's 5 sources"),
        ("also causes problems", HOLDS, "from 3.47e11 only to 3.49e11"),
        ("errors on A3 are due", HOLDS, "93 to 3.8"),
        ("INCR fails completely", HOLDS, "no worse than INCR's other steps"),
        ("slightly more stable", HOLDS, "billion times BP/H's"),
        ("is optimal", IN_PART, "leftmost node is moved"),
        ("a poor order", HOLDS, "on A4 with n = 20, INCR's ERR"),
        ("vary little", IN_PART, "at 1.01 times with F3"),
        ("last subtraction", IN_PART, "Digits do cancel on A4/F3, n = 5"),
        ("vary little", IN_PART, "INCR's stay just as small"),
        ("magnitude of the condition", HOLDS, "within a factor of 30"),
        ("better performance", IN_PART, "more operations than BP/H: 9,761 against 4,125"),
        ("several right-hand", HOLDS, "from 4 right-hand sides on"),
    ]:
        (claim,) = (each for each in claims if words in each["claim"])
        assert (claim["verdict"], evidence in " ".join(claim["evidence"])) == (verdict, True)


def test_growth_is_fitted_from_the_harnesss_own_scores():
    growth = large_n.measure([10, 40])
    among = [Case(nodes, rhs, 40) for nodes in ("A1", "A2") for rhs in ("F1", "F2", "F3")]
    worst = max(Experiment(case).row(METHODS["bph"]).err for case in among)
    assert growth.curves["ERR", "bph"][40] == worst
    inherited = max(map(measures.inherited, among))
    assert growth.curves["ERR", "compensated"][40] == pytest.approx(inherited, abs=1)
    assert growth.curves["ERR", "fft"][40] < inherited / 10
    assert growth.table()[1][:3:2] == ["ERR", spoken(worst)]
    square = large_n.Growth({("ERR", "m"): {n: 3 * n**2 for n in (10, 20, 80)}})
    assert square.exponent("ERR", "m") == 2


def test_each_kind_of_samples_has_its_own_method():
    with mpmath.workdps(30):
        exact = [float(k % 2 * 2 * (-1) ** (k // 2) * mpmath.besselj(k, 16)) for k in range(51)]
    assert sampling.sine_series(16, 50).tolist() == exact
    errors = {key: curve[200] for key, curve in sampling.measure([200]).items()}
    typical, floats, cosines = sampling.KINDS
    assert (
        3
        < errors[typical, "compensated"]
        < errors[typical, "fft"]
        < 5 * errors[typical, "compensated"]
    )
    assert errors[floats, "compensated"] < 1 < 10 < errors[floats, "fft"]
    assert errors[cosines, "fft"] < 3 < 10 < errors[cosines, "compensated"]


@pytest.mark.parametrize("name", ["ge", "compensated", "del"])
def test_the_true_residual_is_that_of_exact_arithmetic(name):
    experiment, method = Experiment(Case("A1", "F2", 40, reference="rounded")), METHODS[name]
    c, exact = experiment.coefficients(method), np.vectorize(Fraction, [object])
    x, f = (
        exact(part[np.argsort(experiment.problem.x)][: len(c)]) for part in experiment.problem[:2]
    )
    residual = (f - np.polynomial.chebyshev.chebval(x, exact(c))).astype(float)
    expected = np.linalg.norm(residual) / np.linalg.norm(c) * 2**52
    assert large_n.true_res(experiment, c, method.task) == pytest.approx(expected, rel=1e-9)


def test_bare_updates_drift_and_the_interpolant_does_not():
    drift = repeated_updates.measure(3)
    assert drift.median(repeated_updates.REPLACED, repeated_updates.BARE, 1) < 10
    assert drift.median(repeated_updates.ADJACENT, repeated_updates.BARE, 24) > 1e3
    assert drift.largest(repeated_updates.INTERPOLANT) <= 1
