"""Traced numbers behave as plain ones, and a failure names its place in full."""

import math
import operator
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from interp.experiments.explaining.recording import Recording
from interp.experiments.explaining.replay import Replay
from interp.experiments.problems.precision import Precision

DOUBLE = Precision.named("float64")
X = np.array([0.1, -0.7, 3.0])


def recorded(function, x=X, **options):
    return Recording(function, [x], DOUBLE, **options)


def failure_of(function, x=X, **options):
    with pytest.raises(ValueError, match=r"^(it|line) ") as caught:
        recorded(function, x, **options).require_result()
    return str(caught.value)


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
@pytest.mark.parametrize("constant", [0.3, 7, np.True_])
def test_arithmetic_from_either_side(operation, constant):
    def both_sides(x, number=lambda v: v):
        return [operation(x[0], number(constant)), operation(number(constant), x[1])]

    replay = Replay(recorded(both_sides))
    assert replay.result(replay.lines).tolist() == both_sides(X)
    exact = both_sides(list(map(Fraction, X)), lambda v: Fraction(float(v)))
    assert replay.result(()).tolist() == list(map(float, exact))


@pytest.mark.parametrize(
    ("function", "count"),
    [
        (lambda x: -x, 0),
        (lambda x: abs(+x), 0),
        (lambda x: x**0, 0),
        (lambda x: x**-1, 3),
        (lambda x: x**2.0, 3),
        (lambda x: abs(x) ** 0.5, 3),
        (lambda x: np.sqrt(x - x), 6),
        (lambda x: x[2] ** np.array([1, 2]), 2),
        (lambda x: np.array([v for v in x - x[0] if v]), 3),
    ],
)
def test_only_operations_that_may_round_are_counted(function, count):
    recording = recorded(function)
    recording.require_result()
    replay = Replay(recording)
    assert replay.result(replay.lines).tolist() == function(X).tolist()
    assert sum(recording.operations().values()) == count


@pytest.mark.parametrize(("constant", "lines"), [(Fraction(1, 4), 0), (Fraction(1, 3), 1)])
def test_a_converted_constant_has_a_line_only_if_it_rounds(constant, lines):
    recording = recorded(lambda x: [type(x[0])(constant)])
    assert list(recording.operations().values()) == [0] * lines


def test_comparisons_and_text():
    def observed(x):
        relations = (operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt)
        answers = [holds(x[0], other) for holds in relations for other in (*x, 0.1, 1)]
        return answers, x[0] == "text", f"{x[0]:.3f}", len({x[0], x[1], 0.1})

    seen = []
    recorded(lambda x: seen.append(observed(x)))
    assert seen == [observed(X.tolist())]


@pytest.mark.parametrize(("ulps", "recorded_gap"), [(1, 0), (3, 4), (-1, 0)])
def test_a_result_that_rounding_changes_by_much_is_replayed(ulps, recorded_gap):
    x = np.array([2.0**54, 0.75 * ulps])
    replay = Replay(recorded(lambda x: [(x[0] + x[1]) - x[0]], x))
    assert replay.result(replay.lines).tolist() == [recorded_gap]
    assert replay.result(()).tolist() == [x[1]]


def test_a_generator_of_results_and_a_plain_constant_among_them():
    replay = Replay(recorded(lambda x: iter([x[2] / 7, 2, Fraction(1, 3), x[0]])))
    assert replay.result(()).tolist() == [3 / 7, 2, 1 / 3, 0.1]


@pytest.mark.parametrize("function", [lambda x: x[0], lambda x: [x, x], lambda x: [x[0], None]])
def test_anything_but_a_vector_of_numbers_is_refused(function):
    assert failure_of(function) == "it returned no vector of real numbers"


def divides(x):
    shifted = x - 3
    quotient = 1 / shifted  # a remark, which messages leave out
    return quotient + 1


def test_a_breakdown_names_the_first_line_that_is_not_finite():
    line = divides.__code__.co_firstlineno + 2
    place = f"line {line} of test_traced_numbers.py, `quotient = 1 / shifted`,"
    assert failure_of(divides) == f"it broke down: {place} divides by zero"


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda x: (x - x) ** -1, "divides by zero"),
        (lambda x: [x[2] * 1e308], "overflows"),
        (lambda x: [x[2] * -1e308], "overflows"),
        (lambda x: [x[0], x[1].sqrt()], "takes the root of a negative number"),
        (lambda x: [x[0], math.inf], "on a constant that is not finite"),
        (lambda x: [x[0] / 3, x[0] - math.inf], "on a constant that is not finite"),
    ],
)
def test_a_breakdown_names_its_cause(function, cause):
    assert failure_of(function).endswith(cause)


def test_a_function_typed_at_a_prompt_is_named_by_its_line_alone():
    function = eval(compile("lambda x: x / 0", "<prompt>", "eval"), {"__name__": "__main__"})
    assert failure_of(function) == "it broke down: line 1 of <prompt> divides by zero"


def test_an_error_is_blamed_on_the_tracing_only_if_the_plain_run_worked():
    def fails(x):
        raise RuntimeError("no luck.")

    assert failure_of(fails, has_run=False).endswith("`, raised RuntimeError: no luck")
    assert "`, cannot be traced: it raised RuntimeError: no luck. " in failure_of(fails)


def test_a_traced_exponent_is_refused():
    assert "its power is not whole" in failure_of(lambda x: [x[0] ** x[2]])


@pytest.mark.parametrize("bits", [24, 53, 400])
def test_a_replay_is_right_in_each_entry_after_products_that_cancel(bits):
    """No sum has operands of unlike size, so only a comparison of precisions shows the loss."""

    def repelled(x):
        third = x[0] / 3
        for _ in range(400):
            third = third * -5 + 2
        return [x[0] * 2, 1 / third]

    precision = Precision.named(bits)
    replay = Replay(Recording(repelled, [np.array([mpmath.mpf(1)])], precision))
    assert replay.result(()).tolist() == [2, 3]


@pytest.mark.parametrize("scale", [1e-250, 1, 1e250])
@pytest.mark.parametrize("combine", [operator.add, operator.sub])
def test_a_replay_keeps_the_small_operand_of_a_sum(scale, combine):
    def absorbed(x):
        large = x[0] * 1e290 if scale <= 1 else x[0] * 1e50
        return [combine(x[0], large) - combine(0, large)]

    replay = Replay(recorded(absorbed, np.array([scale])))
    assert (replay.result(replay.lines)[0], replay.result(())[0]) == (0, scale)
