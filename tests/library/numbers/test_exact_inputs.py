"""Each kind of number keeps its exact value, and calls for its own arithmetic."""

import array
import datetime
import pickle
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pandas as pd
import pytest

import interp
from interp import Basis, listings

pytestmark = pytest.mark.filterwarnings("ignore::interp.ConditioningWarning")

THIRD = Fraction(1, 3)
TINY = Fraction(1, 2**80)


def slope(x, f):
    return interp.solve(x, f, basis="monomial")[1]


@pytest.mark.parametrize(
    "low", [2**53 - 1, 2**53, -(2**53) - 1, 2**62 + 2047, 2**63 - 1, -(2**63), 2**64, 2**90 + 1]
)
@pytest.mark.parametrize("container", [list, lambda v: np.array(v, object)])
def test_neighbouring_integers_stay_apart(low, container):
    pair = container([low, low + 1])
    assert slope([0, 1], pair) == 1
    assert interp.solve(pair, [0, 2], domain="auto").tolist() == [1, 1]
    assert interp.derivative_weights(pair, low).tolist() == [-1, 1]
    assert interp.Series([0, 1], domain=(low, low + 1))(low + 1) == 1


@pytest.mark.parametrize(
    "f",
    [
        [2.0**53, 2**53 + 1],
        [-(2**53) - 1, -(2.0**53)],
        [2.0**53 + 0j, 2**53 + 1],
        np.array([2**53, 2**53 + 1]),
        np.array([2**63, 2**63 + 1], np.uint64),
        [np.int64(2**60), np.uint64(2**60 + 1)],
        [Decimal("1e30"), Decimal(10**30 + 1)],
        [2**60 + Fraction(1, 2), 2**60 + Fraction(3, 2)],
        np.array([False, True]),
        array.array("q", [2**60, 2**60 + 1]),
        bytearray([4, 5]),
        range(2**70, 2**70 + 2),
    ],
    ids=repr,
)
def test_values_are_not_rounded_on_the_way_in(f):
    assert slope([0, 1], f) == 1


@pytest.mark.parametrize("buffer", [lambda v: array.array("f", v), memoryview])
def test_a_buffer_of_float32_counts_as_float32(buffer):
    x = np.float32([0, 1])
    assert interp.solve(buffer(x), buffer(x)).dtype == np.float32
    assert interp.solve(x, buffer(x)).dtype == np.float32


@pytest.mark.parametrize(
    ("x", "f", "result"),
    [
        ("f", "f", "f"),
        ("e", "e", "f"),
        ("f", "F", "F"),
        ("f", "d", "d"),
        ("d", "f", "d"),
        ("d", "F", "D"),
        ("f", "D", "D"),
        ("i", "i", "d"),
    ],
)
def test_the_wider_arithmetic_wins(x, f, result):
    nodes, values = np.array([0, 1], x), np.array([1, 3], f)
    assert interp.solve(nodes, values).dtype == result
    assert interp.solve(list(nodes), list(values)).dtype == result
    assert interp.solve(nodes, [mpmath.mpf(1), 3]).dtype == object
    assert interp.solve([mpmath.mpf(0), 1], values).tolist() == [1, 2]


@pytest.mark.parametrize(
    ("point", "result"),
    [(0.1, "f"), (2, "f"), (2**60, "f"), (1e20, "f"), (np.float64(0.1), "d"), ([0.1], "d")],
)
def test_a_lone_python_number_does_not_widen_float32(point, result):
    assert np.asarray(interp.Series(np.float32([0, 1]))(point)).dtype == result


def test_beside_float32_a_lone_float_is_rounded_but_an_integer_is_not():
    p = interp.Interpolant(np.float32([-1, 1]), np.float32([1, 2]))
    p.add(0.1, 0.3 + 0.1j)
    assert p.coef.dtype == np.complex64
    p.remove(np.float32(0.1))
    with pytest.raises(ValueError, match="1e\\+39, which is not finite in float32"):
        p.add(0.5, 1e39)
    line = interp.Series(np.float32([0, 1]), domain=(2**24 - 1, 2**24 + 1))
    assert line(2**24 + 1) == 1


def test_complex_mpmath_columns_keep_their_parts_and_places():
    with mpmath.workdps(40):
        third = mpmath.mpf(1) / 3
        f = [[mpmath.mpc(third, 2), 5], [mpmath.mpc(third, 3), mpmath.mpc(7, -1)]]
        assert interp.solve([0, 1], f).tolist() == [[mpmath.mpc(third, 2), 5], [1j, 2 - 1j]]


@pytest.mark.parametrize("digits", [20, 45, 100])
@pytest.mark.parametrize("offset", [THIRD, 2**62 + 1, Fraction(2**700 + 1, 2**700)])
@pytest.mark.parametrize("step", [3, Fraction(3, 7 * 2**250)], ids=["whole", "tiny"])
def test_exact_nodes_that_nearly_cancel_give_every_digit_in_mpmath(digits, offset, step):
    with mpmath.workdps(digits):
        found = slope([offset, offset + step], [mpmath.mpf(0), 1])
        assert abs(found * step.numerator / step.denominator - 1) < 4 * mpmath.eps


@pytest.mark.parametrize("bits", [70, 120, 190, 230, 600])
@pytest.mark.parametrize("offset", [THIRD, Fraction(1)])
def test_fractions_that_differ_only_past_the_last_word(bits, offset):
    assert slope([offset, offset + Fraction(1, 2**bits)], [0, 1]) == 2.0**bits


def test_large_integers_keep_their_last_digits_in_mpmath():
    with mpmath.workdps(100):
        found = interp.solve([mpmath.mpf(0), 1], [2**60 + 1, 2**60 + 4])
    assert found.tolist() == [2**60 + 1, 3]


@pytest.mark.parametrize("start", [2**60 + 1, -(2**60) - 1, np.datetime64("2020-01-01T00:00:07")])
def test_a_stencil_and_its_point_share_their_origin(start):
    x = [start + 4 * k for k in range(3)]
    assert interp.derivative_weights(np.array(x), x[1]).tolist() == [-1 / 8, 0, 1 / 8]
    assert interp.derivative_weights(np.array(x), x[2]).tolist() == [1 / 8, -1 / 2, 3 / 8]


def test_a_buffer_may_be_a_matrix():
    f = memoryview(np.array([[1.0, 2.0], [4.0, 7.0]]))
    assert slope([0, 1], f).tolist() == [3, 5]


@pytest.mark.parametrize("kind", [Fraction, Decimal, mpmath.mpf])
def test_a_listing_divides_plain_numbers_in_the_type_of_the_others(kind):
    c = listings.bph([0, 3], [0, kind(1)], basis="monomial")
    assert (type(c[1]), c[1]) == (kind, kind(1) / 3)
    assert listings.bph([0, 3], [0, 1], basis="monomial")[1] == 1 / 3


@pytest.mark.slow
@pytest.mark.parametrize("bits", [24, 40])
def test_mpmath_values_count_as_rounded_if_most_fill_the_same_bits(bits):
    x = np.linspace(-1, 1, 45)
    with mpmath.workprec(bits):
        rough = [mpmath.exp(t) for t in x]
    with mpmath.workdps(50):
        for f in (rough, [mpmath.mpc(0, v) for v in rough], [mpmath.mpf(0), *rough[1:]]):
            with pytest.warns(interp.ConditioningWarning, match="amplify"):
                interp.solve(x, f)


def test_data_frames_keep_each_columns_type():
    frame = pd.DataFrame({"a": [2**60, 2**60 + 1], "b": [0.5, 2.5]})
    assert slope([0, 1], frame).tolist() == [1, 2]
    nullable = pd.DataFrame({"a": [2**53, None, 2**53 + 1]}, dtype=object).astype("Int64")
    line = interp.Series([0, 1], domain=(2**53 - 1, 2**53 + 1))
    np.testing.assert_array_equal(line(nullable).ravel(), [0, np.nan, 1])
    assert line(frame[:0]).shape == (0, 2)


@pytest.mark.parametrize(
    ("a", "b"),
    [
        (THIRD, Fraction(5, 7)),
        (Fraction(-5, 7), 0.25),
        (0.0, 2.0**-1070),
        (-(2.0**1023), 2.0**1023),
        (1 + TINY, 1 + 3 * TINY),
    ],
)
def test_any_domain_is_mapped_exactly(a, b):
    quarter = Fraction(a) + (Fraction(b) - Fraction(a)) / 4
    line = interp.Series([0, 1], domain=(a, b))
    again = interp.Series([0, 1], domain=line.domain)
    for p in (line, again, pickle.loads(pickle.dumps(line))):
        assert p([a, quarter, b]).tolist() == [-1, -0.5, 1]


@pytest.mark.parametrize("side", [-1, 1])
@pytest.mark.parametrize("width", [Fraction(1, 3), 3, 3000, 3 * 10**6])
def test_a_narrow_domain_of_times_far_from_1970(side, width):
    start = side * (4 * 10**18 + 123_456_789)
    ends = np.array([start, start + max(1, int(width))], "M8[ns]")
    length = int((ends[1] - ends[0]).astype(int))
    points = np.array([side * 4 * 10**9 + k for k in (-1, 0, 1)], "M8[s]")
    exact = [(2 * (int(s) * 10**9 - start) - length) / length for s in points.astype(int)]
    line = interp.Series([0, 1], domain=ends)
    assert line(points).tolist() == exact
    assert line(ends).tolist() == [-1, 1]
    # These ends are no whole numbers of the points' unit, and the points are close to them.
    second = np.datetime64(side * 4 * 10**9, "s")
    around = second + np.array([-1, length], "m8[ns]")
    assert interp.Series([0, 1], domain=around)(second) == (1 - length) / (1 + length)


def test_an_end_comes_back_in_the_type_that_it_was_given_in():
    low, high = interp.Series([1], domain=(mpmath.mpf(1) / 3, 2)).domain
    assert (type(low), low, high) == (mpmath.mpf, mpmath.mpf(1) / 3, 2)
    low, high = interp.Series([1], domain=(THIRD, 2**60 + 1)).domain
    assert (isinstance(low, float), low, high) == (True, 1 / 3, 2**60 + 1)


def test_pythons_times_keep_their_microseconds_and_zones():
    zone = datetime.timezone(datetime.timedelta(hours=2))
    x = [datetime.date(1970, 1, 2), datetime.datetime(1970, 1, 2, 2, 0, 0, 250, zone)]
    assert interp.derivative_weights(x, x[0]).tolist() == [-4000, 4000]
    assert interp.Interpolant(x, [0, 1]).domain[0] == np.datetime64("1970-01-02")


@pytest.mark.parametrize(
    ("unit", "seconds"),
    [("W", 604800), ("s", 1), ("ms", 1e-3), ("us", 1e-6), ("ps", 1e-12), ("as", 1e-18)],
)
def test_each_unit_counts_in_seconds(unit, seconds):
    x = np.array([3, 5], f"m8[{unit}]")
    assert interp.integral_weights(x).tolist() == [seconds, seconds]


def test_names_take_any_letter_case_and_counts_start_at_zero():
    assert interp.solve([0, 1], [1, 3], method="BPH", ordering="Given").tolist() == [1, 2]
    assert interp.solve([0, 2], [1, 3], domain="AUTO").tolist() == [2, 1]
    assert interp.Series([1, 2]).deriv(0).coef.tolist() == [1, 2]


def line_on(domain):
    return interp.Series([0, 1], domain=domain)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Basis.from_recurrence(1, mpmath.nan, 0), "beta is nan, which is not finite"),
        (lambda: Basis.from_recurrence(1, np.nan, 0), "beta is nan, which is not finite"),
        (lambda: Basis.from_recurrence(1, -np.inf, 0), "beta is -inf, which is not finite"),
        (lambda: interp.solve([0, 1], [1, 2], basis=Basis.from_recurrence(1, str, 0)), "not str"),
        (lambda: interp.solve([0, 1], [1, np.inf]), r"^f\[1\] is inf, which is not finite$"),
        (lambda: interp.solve([0, 1], [1j, np.inf]), r"^f\[1\] is"),
        (lambda: interp.solve([0, 1, np.inf], [1, 2, 3], domain="auto"), r"^x\[2\] is inf"),
        (lambda: interp.solve([0], 1), r"shape is \(\)"),
        (lambda: interp.solve([0, 1], np.ones((2, 0))), r"shape is \(2, 0\)"),
        (lambda: interp.solve([0, 1], np.ones(2, np.longdouble)), "long doubles"),
        (lambda: interp.solve([0, 1], {0: 1, 1: 2}), "not dict"),
        (lambda: interp.solve([0, 1], [1, 2], method=3), "must be a name, not int"),
        (lambda: interp.Series([1, 2]).deriv(1.0), "must be an integer, not float"),
        (lambda: line_on((0, 1))(np.inf), "^x is inf"),
        (lambda: line_on((0, 1))([[np.nan, 1], [np.inf, 2]]), r"^x\[1, 0\] is inf"),
        (lambda: line_on((0, 1, 2)), "must be a pair"),
        (lambda: line_on((0,)), "must be a pair"),
        (lambda: line_on("unit"), "neither a pair"),
        (lambda: line_on((2, 1)), r"\(2.0, 1.0\) is empty"),
        (lambda: line_on((THIRD, THIRD)), r"\(1/3, 1/3\) is empty"),
        (lambda: line_on((THIRD + TINY, 0)), r"\(0.33333\d+, 0.0\) is empty"),
        (lambda: line_on((0, 1e-300))(1e300), "mapping the domain"),
        (lambda: interp.solve([datetime.date.min, 1.0, 2], [1, 2, 3]), "mixes times with float"),
    ],
)
def test_a_refusal_names_its_cause(call, cause):
    if "long" in cause and np.finfo(np.longdouble).nmant == 52:
        pytest.skip("long doubles are float64 here")
    with pytest.raises((TypeError, ValueError), match=cause):
        call()
