"""Each twin has the bits of its definition, and refuses arguments that do not fit.

The library runs in NumPy, and every call of a definition is repeated in the core on the side.
"""

import contextlib
import copy
import warnings
from fractions import Fraction

import numpy as np
import pytest

import interp
from interp._algorithms import recurrence, switch, vectors
from interp._algorithms.lebesgue import barycentric_weights
from interp._algorithms.paper import downdate, incr
from interp._algorithms.words import Tracked
from interp._numbers.arithmetic import DOUBLE
from interp._numbers.rungs import FOUR_WORDS, TWO_WORDS
from interp._solving.ladder import answers, climbing
from interp._solving.least_squares import errors
from truth import SKEWED, chebyshev_nodes

twins = pytest.importorskip("interp._core.twins")
OWN = interp.Basis.from_recurrence(*SKEWED)
AROUND_THE_WIDTHS = [1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 18, 33, 81]


def bits(value):
    """NaNs are all alike, since processors give them different signs."""
    if isinstance(value, tuple | list):
        return list(map(bits, value))
    if isinstance(value, Tracked):
        return type(value), bits(value.parts)
    if isinstance(value, np.ndarray):
        return value.dtype, value.shape, np.where(value == value, value, np.nan).tobytes()
    return None if value is None else repr(float(value))


@pytest.fixture
def calls(monkeypatch):
    """Those that were compared, by name."""
    in_numpy, seen, running = switch._in_numpy, {}, []

    def compared(definition, *arguments):
        if arguments[0].dtype.hasobject or running:
            return in_numpy(definition, *arguments)
        name, found = definition.__name__, []
        seen.setdefault(name, []).append(copy.deepcopy(arguments))
        for instruction_set in range(twins.widest_instruction_set + 1):
            twins.use_instruction_set(instruction_set)
            own = copy.deepcopy(arguments)
            found.append(bits((getattr(twins, name)(*own), own)))
        running.append(name)
        result = in_numpy(definition, *arguments)
        running.pop()
        assert found == [bits((result, arguments))] * len(found), name
        return result

    monkeypatch.setattr(switch, "_in_numpy", compared)
    with interp.interpreted(), interp.time_limit(0), warnings.catch_warnings():
        warnings.simplefilter("always", interp.ConditioningWarning)
        warnings.showwarning = lambda *_: None
        yield seen


def run_all(*jobs):
    for job in jobs:
        with contextlib.suppress(interp.BreakdownError):
            job()


def problem(count, dtype=float, scale=1, columns=2):
    x = chebyshev_nodes(count)[1:]
    f = np.random.default_rng(count).standard_normal((count, columns))
    f[:, 1] = np.round(f[:, 1])  # with zeros of both signs, and exact cancellation
    return x.astype(dtype), (f * scale).astype(dtype)


def papers_methods(x, f, **options):
    run_all(
        *(lambda m=m: interp.solve(x, f, method=m, **options) for m in interp.METHODS[:4]),
        lambda: interp.downdate(f, interp.node_polynomial(x, **options), x[0], **options),
        lambda: interp.Series(f, **options)(x),
        lambda: interp.solve(x, f, method="bph", transposed=True, **options),
    )


def on_the_ladder(x, f, **options):
    def updates():
        p = interp.Interpolant(x, f, **options)
        p.add(x[0] / 3, f[0])
        p.remove(x[0])

    def fit():
        p = interp.fit(x, f, min(len(x) // 2, 5), weights=abs(x) + 1, **options)
        return p.rss, p.covariance(True)

    def calculus():
        p = interp.Series(f, **options)
        return p.deriv(), p.integ(lbnd=0.3), p.convert(domain=(0.1, 0.7))

    def weights():
        interp.derivative_weights(x, [x[0], 0.1], min(len(x) - 1, 2)), interp.integral_weights(x)
        interp.solve(x, f, transposed=True, **options)
        interp.derivative_weights([x, x[::-1] / 3], np.resize(x, (19, 1)), len(x) % 4)

    run_all(
        updates, fit, calculus, weights, lambda: interp.from_derivatives(x[:9], f[:9], **options)
    )


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("count", AROUND_THE_WIDTHS)
def test_the_papers_methods(calls, count, dtype):
    papers_methods(*problem(count, dtype), basis=OWN if count % 2 else "chebyshev")
    assert {"bph", "incr", "direct_apply", "lu_solve", "downdate", "clenshaw"} <= set(calls)


@pytest.mark.parametrize("count", AROUND_THE_WIDTHS[:-1])
def test_two_words(calls, count):
    x, f = problem(count)
    on_the_ladder(x, f + 1j * (count % 2), basis=OWN if count % 3 == 0 else "chebyshev")
    interp.solve(x, f, domain=(-1.1, 1.3))
    interp.solve(x, f, basis="monomial")
    assert {"bph", "add_point", "forsythe", "substitute"} <= set(calls)


@pytest.mark.parametrize("count", [2, 5, 12, 19])
def test_four_words(calls, monkeypatch, count):
    for module in (climbing, answers, errors):
        monkeypatch.setattr(module, "TWO_WORDS", FOUR_WORDS)
    x, f = problem(count)
    on_the_ladder(x, f, basis=OWN)
    interp.fit([Fraction(t) / 3 for t in x], f, 1)
    assert {type(call[0]) for call in calls["forsythe"]} == {FOUR_WORDS.kind}


def as_the_harness_calls(count):
    x, f = problem(count)
    terms = OWN._recurrence.rows(count + 1, DOUBLE)
    eta = recurrence.with_root(recurrence.node_polynomial(x[1:], terms), x[0], terms)
    incr.update(f.T, eta, 0.1, f[0], terms), barycentric_weights(x)
    (t, c), terms = map(FOUR_WORDS.track, (x, f.T)), OWN._recurrence.tracked(count, FOUR_WORDS)
    for refine in (False, True):
        downdate.downdate(c, recurrence.node_polynomial(t, terms), t[0], refine, terms)


@pytest.mark.parametrize("count", [1, 4, 11])
def test_the_steps_that_only_the_harness_calls(calls, count):
    as_the_harness_calls(count)
    assert "downdate" in calls


@pytest.mark.slow
@pytest.mark.parametrize("scale", [1e-320, 1e-305, 1e-290, 1e-160, 1e160, 1e300, 4e307])
def test_the_ends_of_the_range(calls, monkeypatch, scale):
    monkeypatch.setattr(climbing, "allowance", lambda _: 0)
    x, f = problem(11, scale=scale)
    for nodes, values in ((x, f), (x * scale, f / scale)):
        papers_methods(nodes, values)
        on_the_ladder(nodes, values)
    run_all(lambda: interp.solve(x, np.tile(f, 17)), lambda: interp.factor(x).solve(np.tile(f, 17)))
    papers_methods(*problem(11, np.float32, scale ** (1 / 8.3)))
    assert "split_columns" in calls


def test_a_products_error_at_every_exponent(calls):
    """On x86's baseline it comes from Dekker's method, which fails at both ends of the range."""
    a = np.ldexp(np.random.default_rng(0).uniform(-1, 1, 2099), np.arange(-1074, 1025))
    a, v = TWO_WORDS.track(a[::20].copy()), TWO_WORDS.track(a)
    vectors.add_multiple(TWO_WORDS.track(np.zeros((len(a), len(v)))), a, v)
    assert "add_multiple" in calls


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("count", [2, 3, 8, 15, 23])
def test_many_columns(calls, count, dtype):
    x, f = problem(count, dtype, columns=32 + count)
    f[:, 0] = -0.0
    interp.solve(x, f, basis=OWN), interp.factor(x).solve(f)
    assert {"direct_columns", "join_columns"} <= set(calls)


@pytest.mark.parametrize("count", [511, 513, 4700])
def test_many_points(calls, count):
    x, f = problem(count)
    p = interp.fit(x, f, 2)
    p.rss, p(x)
    assert len(calls["forsythe"]) == 2


def test_long_vectors_that_need_rescaling(calls):
    x, f = problem(530)
    p = interp.Interpolant(x, f[:, 0])
    p.add(0.123, 1.0)
    assert "add_point" in calls


def every_entry_point():
    x, f = problem(6)
    as_the_harness_calls(6)
    papers_methods(x, f), on_the_ladder(x, f, basis=OWN), on_the_ladder(x, f, domain=(-2, 1))
    interp.solve(x, np.tile(f, 17)), interp.factor(x).solve(np.tile(f, 17))


def test_every_twin_is_compared(calls):
    every_entry_point()
    names = {name for name in dir(twins) if not name.startswith("_")}
    assert set(calls) == names - {"use_instruction_set", "widest_instruction_set"}


def misfits(value):
    if isinstance(value, Tracked):
        yield from map(type(value), misfits(value.parts))
        yield value.first
    elif isinstance(value, np.ndarray):
        for axis, size in enumerate(value.shape):
            for new_size in {0, 1, size - 1, size + 1, 40 * size}:
                yield np.resize(
                    value, (*value.shape[:axis], max(new_size, 0), *value.shape[axis + 1 :])
                )
        unaligned = np.frombuffer(b"." + value.tobytes(), value.dtype, offset=1)
        yield from (value[None], np.flip(value), unaligned.reshape(value.shape))
        with np.errstate(all="ignore"):
            others = value.astype("f2"), value * 2**40, -1 - value, value * np.nan
        yield from others
    elif isinstance(value, int):
        yield from (-1, 0, 3, value + 1, 2**62, -(2**63))
    yield None


@pytest.mark.slow
def test_no_argument_corrupts_memory(calls):
    """`make sanitize` makes this test sharp. Without it, only a crash shows."""
    every_entry_point()
    for name, known in calls.items():
        refusals = 0
        for arguments in (known[0], known[-1]):
            for i, argument in enumerate(arguments):
                for misfit in misfits(copy.deepcopy(argument)):
                    try:
                        getattr(twins, name)(*arguments[:i], misfit, *arguments[i + 1 :])
                    except (ValueError, TypeError, MemoryError):
                        refusals += 1
        assert refusals, name


def test_an_output_must_be_writable_in_place():
    x, c, terms = np.ones(4), np.ones((1, 2)), np.ones((3, 1))
    for out in (np.broadcast_to(x, (1, 4)), np.ones((1, 8))[:, ::2]):
        with pytest.raises(ValueError, match="do not fit"):
            twins.clenshaw(x, c, terms, out)


@pytest.mark.parametrize("rows", [2**50, 2**57])
def test_running_out_of_memory(rows):
    with pytest.raises(MemoryError):
        twins.bph(np.arange(4.0), np.broadcast_to(np.ones(4), (rows, 4)), np.ones((3, 3)))
