"""MPFR gives mpmath's bits, or leaves the call to mpmath."""

import copy
import operator
import pickle
import random
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from mpmath import mpf

import interp
from interp._algorithms import recurrence, transposed
from interp._algorithms.mpfr_switch import on_mpfr
from interp._algorithms.paper import bph, downdate, ge
from interp._algorithms.series import clenshaw, confluent, forsythe
from interp._algorithms.words import Tracked
from interp._for_harness import mpmath_rung, tracked_recurrence

gmpy2 = pytest.importorskip("gmpy2")
mpfr = pytest.importorskip("interp._algorithms.mpfr")

OPERATIONS = [operator.add, operator.sub, operator.mul, operator.truediv]


def bits_of(result):
    """All that tells two results apart: shapes, types and mpmath's raw fields."""
    if isinstance(result, Tracked):
        return type(result), bits_of(result.parts)
    if isinstance(result, np.ndarray):
        return result.shape, result.dtype, [bits_of(entry) for entry in result.flat]
    if isinstance(result, tuple):
        return [bits_of(part) for part in result]
    return type(result), getattr(result, "_mpf_", result)


@pytest.fixture
def served(monkeypatch):
    """The names of the definitions that MPFR has run to the end."""
    names = []
    run = mpfr.run

    def recording(definition, arguments):
        result = run(definition, arguments)
        names.append(definition.__name__)
        return result

    monkeypatch.setattr(mpfr, "run", recording)
    return names


def assert_same_both_ways(function, *arguments):
    result = function(*arguments)
    with interp.interpreted():
        assert bits_of(result) == bits_of(function(*arguments))
    return result


def array(*numbers):
    return np.array(numbers, object)


def marked(operation):
    @on_mpfr
    def definition(a, b):
        return operation(a, b)

    return definition


def nodes(count):
    return array(*(mpf(2 * i) / (count - 1) - 1 for i in range(count)))


@pytest.mark.parametrize("bits", [2, 8, 53, 64, 113, 1024])
@pytest.mark.parametrize("operation", OPERATIONS)
def test_each_operation_rounds_alike(operation, bits, served):
    draw = random.Random(bits)

    def number():
        # Short mantissas give ties, and distant exponents take mpmath's shortcut for sums.
        mantissa = draw.getrandbits(draw.choice([1, 2, bits])) | 1
        exponent = draw.choice([0, 1, bits, bits + 1, 300, -5000])
        return mpmath.ldexp(draw.choice([-1, 1]) * mantissa, exponent)

    with mpmath.workprec(bits):
        a = array(*(number() for _ in range(300)))
        b = array(*(number() for _ in range(300)))
        assert_same_both_ways(marked(operation), a, b)
    assert served == ["definition"]


@pytest.mark.parametrize("bits", [11, 113])
@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("ge", lambda x, f: interp.solve(x, f, method="ge")),
        ("bph", lambda x, f: interp.solve(x, f, method="bph", basis="legendre")),
        ("bph", lambda x, f: interp.solve(x, f * mpmath.mpc(1, 3), method="bph")),
        ("probe", lambda x, f: interp.solve(x, f, method="bph")),
        ("incr", lambda x, f: interp.solve(x, f, method="incr")),
        ("direct", lambda x, f: interp.solve(x, f, method="direct")),
        ("transposed_bph", lambda x, f: interp.solve(x, f, method="bph", transposed=True)),
        ("lu_solve", lambda x, f: interp.solve(x, f, method="ge", transposed=True)),
        ("pivot_order", lambda x, f: interp.order(x)),
        ("factorise", lambda x, f: interp.order(x, ordering="lu")),
        ("basis_columns", lambda x, f: interp.vandermonde(x)),
        ("downdate", lambda x, f: interp.downdate(f, interp.node_polynomial(x), x[3])),
        ("bph", lambda x, f: interp.solve(x, f)),
        ("forsythe", lambda x, f: interp.fit(x, f, 4).coef),
    ],
)
def test_the_library_gives_the_same_bits(name, call, bits, served):
    def with_its_warnings(x, f):
        with warnings.catch_warnings(record=True, action="always") as caught:
            result = call(x, f)
        return result, [str(warning.message) for warning in caught]

    with mpmath.workprec(bits):
        x = nodes(19)
        assert_same_both_ways(with_its_warnings, x, 1 / (2 + x))
    assert name in served


@pytest.mark.parametrize("bits", [128, 1024])
def test_the_top_rung_gives_the_same_values_and_drifts(bits, served):
    rung = mpmath_rung(bits)
    x = rung.track(array(*(Fraction(i, 6) - 1 for i in range(13))))
    f = rung.track(np.array([np.arange(13.0), np.cos(np.arange(13.0)), np.zeros(13)]))
    steps = tracked_recurrence("legendre", 14, rung)
    starts = np.array([0, 0, 0, *range(3, 13)])

    c = assert_same_both_ways(bph.bph, x, f, steps)
    eta = assert_same_both_ways(recurrence.node_polynomial, x, steps)
    assert_same_both_ways(downdate.downdate, c, eta, x[2], True, steps)
    assert_same_both_ways(transposed.transposed_bph, x, f, steps)
    assert_same_both_ways(confluent.confluent_bph, x[starts], f, starts, steps)
    assert_same_both_ways(clenshaw.substitute, c, x[1:3], steps, steps)
    one = rung.track(np.ones(1))
    weights = np.linspace(1, 2, 13)
    _, q_steps, norms, _ = assert_same_both_ways(forsythe.forsythe, one, x, weights, f, 3, True)
    assert_same_both_ways(forsythe.variances, x, q_steps, norms)
    assert_same_both_ways(forsythe.covariance, c[:, :3], norms)
    assert len(served) == 9


def test_a_float_that_is_not_finite_keeps_the_top_rung_in_mpmath(served):
    def quotient(a, b):
        return a / a.of(b)

    one = mpmath_rung(128).track(np.ones(1))
    assert_same_both_ways(marked(quotient), one, np.array([np.inf]))
    assert not served


def test_interpreted_turns_mpfr_off(served):
    with interp.interpreted():
        interp.vandermonde(nodes(5))
    assert not served
    with interp.interpreted(False):
        interp.vandermonde(nodes(5))
    assert served


def test_a_change_in_place_reaches_the_caller(served):
    matrix = interp.vandermonde(nodes(6))

    def factors():
        lu = matrix.copy()
        return ge.factorise(lu), lu

    assert_same_both_ways(factors)
    assert "factorise" in served


@pytest.mark.parametrize("operation", OPERATIONS)
@pytest.mark.parametrize(
    "other",
    [
        *(mpmath.inf, -mpmath.inf, mpmath.nan),
        *(mpmath.ldexp(3, 2**31), mpmath.ldexp(3, -(2**31)), mpmath.ldexp(3, 2**70)),
        *(3**50, 0.1, 1j, mpmath.mpc(1, 2), mpmath.pi, mpmath.MPContext().mpf(3)),
    ],
    ids=lambda other: type(other).__name__,
)
def test_other_operands_stay_in_mpmath(operation, other, served):
    third = mpf(1) / 3
    assert_same_both_ways(marked(operation), array(third, other), array(other, third))
    assert not served


@pytest.mark.parametrize("exponent", [2**29 + 9, -(2**29) - 9])
def test_a_result_beyond_the_range_of_mpfr_comes_from_mpmath(exponent, served):
    a = array(mpmath.ldexp(1, exponent))
    assert marked(operator.add)(a, a) == mpmath.ldexp(1, exponent + 1)
    assert marked(operator.mul)(a, a) == mpmath.ldexp(1, 2 * exponent)
    assert marked(lambda a, b: 1 / (a * b))(a, a) == mpmath.ldexp(1, -2 * exponent)
    assert len(served) == 1


@pytest.mark.parametrize("dividend", [0, 1])
def test_a_division_by_zero_raises_as_in_mpmath_and_changes_no_argument(dividend, served):
    def divide_in_place(a, b):
        a[0] += 1
        return (a - 1) / b < 1

    a = array(mpf(dividend))
    with pytest.raises(ZeroDivisionError) as caught:
        marked(divide_in_place)(a, array(mpf(0)))
    assert caught.type is ZeroDivisionError
    assert a[0] == dividend + 1  # by the one run in mpmath
    assert not served


def test_a_zero_has_no_sign(served):
    (zero,) = marked(operator.mul)(array(mpf(-1)), array(mpf(0)))
    assert zero._mpf_ == mpf(0)._mpf_
    assert served


def test_an_operand_that_is_longer_than_the_precision_stays_in_mpmath(served):
    with mpmath.workprec(200):
        above_a_tie = array(1 + mpf(2) ** -53 + mpf(2) ** -150)
    assert marked(operator.sub)(above_a_tie, array(mpf(1))) > 0
    assert_same_both_ways(marked(operator.add), above_a_tie, array(mpf(2) ** -400))
    assert not served


@pytest.mark.parametrize("rounding", ["f", "c", "d", "u"])
def test_other_roundings_stay_in_mpmath(rounding, served):
    context = mpmath.MPContext()
    context._prec_rounding[1] = rounding
    a = array(*(context.mpf(k) for k in range(-9, 9)))
    assert_same_both_ways(marked(operator.truediv), a, context.mpf(7))
    assert not served


def test_another_context_keeps_its_type_and_precision(served):
    context = mpmath.MPContext()
    context.prec = 200
    (third,) = assert_same_both_ways(marked(operator.truediv), array(context.one), context.mpf(3))
    assert (type(third), third._mpf_[3]) == (context.mpf, 200)
    assert served


def test_each_thread_keeps_its_own_gmpy2_context_even_after_an_error(served):
    x = nodes(12)
    with interp.interpreted():
        expected = bits_of(interp.solve(x, x**3, method="ge"))

    def interrupted(a, b):
        raise KeyboardInterrupt

    def work(precision):
        with gmpy2.context(precision=precision, round=gmpy2.RoundUp, emax=9, trap_inexact=True):
            context = gmpy2.get_context()
            before = repr(context)
            for _ in range(5):
                assert bits_of(interp.solve(x, x**3, method="ge")) == expected
                with pytest.raises(ZeroDivisionError):
                    marked(operator.truediv)(x, mpf(0))
                with pytest.raises(KeyboardInterrupt):
                    marked(interrupted)(x, x)
            assert gmpy2.get_context() is context
            assert repr(context) == before

    work(5)
    with ThreadPoolExecutor(3) as threads:
        list(threads.map(work, [7, 30, 300]))
    assert served.count("ge") == 20


OBJECTS = """
import pickle, mpmath, numpy as np, interp
mpmath.mp.prec = 100
x = np.array([mpmath.mpf(i) / 7 for i in range(8)])
basis = interp.Basis.from_recurrence(list(1 + x), x, x)
objects = [
    interp.Series(x * mpmath.mpc(1, 2), basis=basis, domain=(x[1], x[5])),
    interp.Interpolant(x, 1 / (1 + x)),
    interp.fit(x, 1 / (1 + x), 3, weights=1 + x),
    interp.factor(x),
]
hard = np.arange(70)
results = [interp.solve(hard, hard, domain=(-69, 69)), interp.solve(x, x, transposed=True)]
pickles = [pickle.dumps(thing) for thing in [*objects, *map(interp.Series, results)]]
"""


@pytest.mark.slow
def test_results_and_pickles_are_the_same_where_gmpy2_cannot_be_imported(served):
    program = f"""
import sys
sys.modules["gmpy2"] = None
{OBJECTS}
theirs = pickle.load(sys.stdin.buffer)
assert [pickle.dumps(pickle.loads(p)) for p in theirs] == [
    pickle.dumps(pickle.loads(p)) for p in pickles
]
"""
    ours = {}
    with mpmath.workprec(53):  # which undoes the program's change of precision
        exec(OBJECTS, ours)
    assert {"bph", "forsythe", "transposed_bph"} <= set(served)
    command = [sys.executable, "-P", "-c", program]
    subprocess.run(command, input=pickle.dumps(ours["pickles"]), check=True)


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
def test_a_copy_computes_as_its_original_does(duplicate):
    x = nodes(7)
    series = interp.Series(x / 3)
    assert bits_of(duplicate(series).deriv()(x)) == bits_of(series.deriv()(x))
    assert bits_of(+duplicate(series).coef) == bits_of(series.coef)
    plan = interp.factor(x)
    assert bits_of(duplicate(plan).solve(x / 3)) == bits_of(plan.solve(x / 3))
