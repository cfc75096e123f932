"""The claims, in the paper's order. A new one goes last, since readers cite them by number."""

from . import accuracy, conditioning, cost, failures, orders
from .evidence import READINGS, Evidence, Sample
from .verdicts import Judged

TESTS = (
    cost.solves_are_quadratic,
    cost.steps_are_linear,
    orders.pivot_order_helps,
    orders.pivot_order_is_optimal,
    accuracy.fft_is_reliable,
    conditioning.chebyshev_nodes_are_well_conditioned,
    accuracy.ge_is_accurate_on_chebyshev_nodes,
    accuracy.bph_leaves_slightly_larger_residuals,
    accuracy.errors_share_a_magnitude,
    conditioning.condition_of_a3,
    accuracy.ge_follows_the_condition,
    accuracy.bph_and_direct_beat_ge_on_a3,
    failures.incr_cancels_on_a3,
    conditioning.condition_of_a4,
    failures.ge_fails_on_a4,
    failures.ge_residual_is_minimum_norm,
    accuracy.bph_wins_on_a4,
    failures.bph_keeps_its_magnitude,
    failures.bph_truncates_on_f3,
    failures.incr_fails_on_a4,
    conditioning.size_of_coefficients,
    failures.incr_overflows_on_a4,
    failures.direct_suffers_from_subtraction_on_a4,
    accuracy.downdate_error_is_small,
    failures.downdate_residual_comes_from_cancellation,
    accuracy.incr_does_not_improve_on_bph,
    accuracy.direct_is_most_stable,
    cost.direct_pays_off,
    cost.direct_performs_better,
)


def judge_claims(trials: Sample) -> list[Judged]:
    """Test every claim under each of the `READINGS`, the ways to measure a method's error."""
    judged = []
    for test in TESTS:
        by_reading = {reading.name: test(Evidence(trials, reading)) for reading in READINGS}
        judged.append(Judged(by_reading))
    return judged
