"""Everyday NumPy is traced as it is written, rounds as a plain run does, and is left as it was."""

import builtins
import functools
import importlib
import math
import sys
import threading
from fractions import Fraction
from math import sqrt
from pathlib import Path

import mpmath
import numpy
import numpy as np
import numpy.polynomial.polynomial as poly
import pytest
from numpy import zeros
from numpy.polynomial import Polynomial, chebyshev

import interp
from interp import listings
from interp.experiments.explaining.recording import Recording
from interp.experiments.explaining.replay import Replay
from interp.experiments.problems.precision import Precision

X = np.array([0.1, -0.7, 0.9, 0.35])
DOUBLE = Precision.named("float64")


def replayed(function, x=X, precision=DOUBLE):
    recording = Recording(function, [x.copy()], precision)
    recording.require_result()
    return Replay(recording)


def stored(array, x):
    for i in range(len(x)):
        array[i] += x[i] / 3
    return array / 7


def imports_inside(x):
    from math import sqrt as root

    import numpy as inner
    from numpy.polynomial.polynomial import polymul

    return polymul(stored(inner.zeros(4), x), [root(x[0])])


def with_defaults(x, make=np.zeros, *, kind=float):
    return stored(make(4), x) * kind(x[0])


def closure():
    make = np.ones
    return lambda x: stored(make(4), x)


class Solver:
    make = staticmethod(np.zeros)
    library = np

    def __init__(self):
        self.root = math.sqrt

    def __call__(self, x):
        return stored(self.make(4), x) + self.library.ones(4) * self.root(x[0])


def in_place(x):
    c = np.ones(4)
    alias = np.asarray(c)
    c *= x
    c[1:] -= c[:-1] / 3
    np.divide(c, 7, out=c, where=x > 0)
    np.multiply(c, x, c)
    np.add.at(c, [0, 0, 2], x[1:])
    return alias


def filled(x):
    a = np.empty((4, 4), np.float32)
    a.fill(x[0] / 3)
    np.fill_diagonal(a, x / 7)
    a.flat[1] = x[1] / 3
    np.copyto(a[2], x / 11)
    return a.ravel() * 3


def lagrange(x):
    total = np.poly1d(0.0)
    for j in range(len(x)):
        term = np.poly1d(x[j] / 3)
        for k in range(len(x)):
            if k != j:
                term *= np.poly1d([1.0, -x[k]]) / (x[j] - x[k])
        total += term
    return total.coeffs[::-1]


ZEROS = functools.partial(np.zeros, dtype=float)
MAKERS = {"zeros": np.zeros}

STYLES = [
    imports_inside,
    with_defaults,
    closure(),
    Solver(),
    Solver().__call__,
    in_place,
    filled,
    lagrange,
    lambda x: stored(numpy.zeros(4), x),
    lambda x: stored(zeros(4, float), x),
    lambda x: stored(ZEROS(4), x),
    lambda x: stored(MAKERS["zeros"](4), x),
    lambda x: stored(np.zeros(4, dtype="float32"), x),
    lambda x: stored(np.ones(4, x.dtype), x),
    lambda x: stored(np.zeros_like(x, dtype=np.float64), x),
    lambda x: stored(np.full(4, x[0]), x) + np.full_like(x, 0.1),
    lambda x: stored(np.eye(4)[1], x),
    lambda x: stored(np.array([1, 2, 3, 4], dtype=float), x),
    lambda x: stored(np.copy(x), x),
    lambda x: stored(np.linspace(0, 1, 4), x),
    lambda x: stored(np.arange(4) / 3, x),
    lambda x: stored(np.arange(4).astype(float), x),
    lambda x: stored(np.cos(np.pi * np.linspace(0, 1, 4)), x),
    lambda x: stored(np.linalg.inv(2 * np.eye(4))[0], x),
    lambda x: stored(np.r_[1.0, np.zeros(3)], x),
    lambda x: stored([0.0] * 4 + np.zeros(4), x.tolist()),
    lambda x: np.asarray(x, dtype=float) / 3,
    lambda x: np.fromiter((v / 3 for v in x), float),
    lambda x: (x / 3).astype(np.float32) / 7,
    lambda x: np.array(x / 3, np.float16) / 7,
    lambda x: [float(v) / 3 + np.float64(v) / 7 + np.float32(v) / 3 for v in x],
    lambda x: [v.item() / 3 for v in x] + [x.item(0) / 3, x[0].astype(float) / 3],
    lambda x: x / np.longdouble("0.3") / 7,
    lambda x: [x[0] * (np.longdouble(1) / 3) - x[0] / 3],
    lambda x: np.vander(x, increasing=True).ravel(),
    lambda x: np.outer(x, x)[1] + np.subtract.outer(x, x)[2],
    lambda x: np.diag(x).dot(x) + np.diag(x) @ x + np.dot(np.eye(4), x),
    lambda x: np.concatenate([[1], x]) / np.append(x, 3) + np.hstack([x, np.ones(1)]),
    lambda x: np.cumprod(x) + np.prod(x) + np.sum(x) + x.mean() + np.prod(x[:0]),
    lambda x: [x[0] ** k for k in np.arange(3)],
    lambda x: x[1] ** np.arange(3) + np.power(x[:3], np.arange(3.0)),
    lambda x: x * np.sign(x) / np.abs(x)[np.argmax(np.abs(x))] + x[np.argsort(x)],
    lambda x: x / np.linalg.norm(x[:1]) / np.linalg.norm(x, np.inf),
    lambda x: np.where(x > 0, x / 3, 1.0) + np.maximum(x, 0) + np.clip(x, 0, 0.5),
    lambda x: np.sqrt(np.array([x[0], 2.0])) + np.hypot(x[:2], 3),
    lambda x: [sqrt(x[0]), math.fabs(x[1]) / 3, math.prod(x), math.hypot(*x), math.fsum(x)],
    lambda x: [math.pow(x[0], 2), math.copysign(x[0], x[1]) * math.cos(1)],
    lambda x: x / (3 + np.isfinite(x).all() + np.isclose(x, 0.1) + np.allclose(x, x)),
    lambda x: x / (3 + math.isfinite(x[0]) + math.isclose(x[0], x[1]) + len(np.unique(x))),
    lambda x: x / 3 + np.finfo(x.dtype).eps * x.dtype.type(8),
    lambda x: x / (3 + np.issubdtype(x.dtype, np.floating) + (x.dtype == float)),
    lambda x: stored(np.zeros(4, np.result_type(x, 1.0)), x),
    lambda x: x / (3 + isinstance(x[0], float) + isinstance(x[0], (int, np.floating))),
    lambda x: x / (3 + isinstance(x[0], int | float)),
    lambda x: np.array(x, dtype=object) / 3,
    lambda x: np.copysign(x[0], x) / 3 + np.float_power(x, 2),
    lambda x: np.poly(x[:2]),
    lambda x: np.convolve(x, [1, -x[0]]),
    lambda x: np.polyadd(np.polymul(x[:2], x[2:]), np.polyval(x, x)),
    lambda x: poly.polyadd(poly.polyfromroots(x[:2]), poly.polyval(x, x)),
    lambda x: chebyshev.chebvander(x, 3)[:, 3] + chebyshev.poly2cheb(x),
    lambda x: (Polynomial([1]) * Polynomial([-x[0], 1]) / x[1] + x[2] * Polynomial(x)).coef,
    lambda x: Polynomial.fromroots(x[:2]).coef,
    lambda x: interp.vandermonde(x, basis="legendre").ravel(),
    lambda x: x[interp.order(x)] / 3,
]


@pytest.mark.parametrize("name", ["float64", "float32"])
@pytest.mark.parametrize("function", STYLES)
def test_a_traced_run_has_the_bits_of_a_plain_run(function, name):
    x = X.astype(name)
    recording = Recording(function, [x.copy()], Precision.named(name))
    recording.require_result()
    traced = [recording.steps[place].value for place in recording.outputs]
    assert list(map(np.longdouble, traced)) == list(map(np.longdouble, function(x.copy())))
    assert Path(recording.code.co_filename).name == "test_stand_ins.py"
    assert Replay(recording).lines


def test_a_narrower_float_is_charged_to_its_line():
    def narrowing(x):
        short = x.astype(np.float32)
        return short.astype(float) * 2

    replay = replayed(narrowing)
    assert replay.result(()).tolist() == (2 * X).tolist()
    assert replay.result({narrowing.__code__.co_firstlineno + 1}).tolist() == narrowing(X).tolist()


def test_no_rounding_escapes_the_tape():
    exact = [float((1 + Fraction(v) / 3) / 7 - Fraction(1, 7)) for v in X]
    replay = replayed(lambda x: stored(np.ones(4), x) - np.ones(4) / 7)
    assert replay.result(()).tolist() == exact


def test_an_array_of_floats_rounds_mpmaths_numbers():
    def function(x):
        return stored(np.zeros(4), x) * x + stored(np.zeros_like(x), x)

    with mpmath.workprec(100):
        x = np.array([mpmath.mpf(k) / 7 for k in range(1, 5)])
        replay = replayed(function, x, Precision.named(100))
        assert replay.result(replay.lines).tolist() == function(x).tolist()


@pytest.mark.parametrize("name", ["ge", "bph", "incr", "direct"])
def test_a_copy_of_a_listing_is_traced_as_the_listing_is(name):
    copy = {"__name__": "variant"}
    exec(compile(Path(listings.__file__).read_text("utf-8"), "variant.py", "exec"), copy)
    recordings = [
        Recording(function, [X, X**2 / 3], DOUBLE)
        for function in (copy[name], getattr(listings, name))
    ]
    of_copy, of_listing = [Replay(recording) for recording in recordings]
    assert recordings[0].operations() == recordings[1].operations()
    assert of_copy.result(of_copy.lines).tolist() == of_listing.result(of_listing.lines).tolist()


@pytest.mark.parametrize("name", ["ge", "bph", "incr", "direct"])
def test_a_listing_that_a_solver_calls_keeps_its_precision(name):
    def solver(x):
        return getattr(listings, name)(x, 1 / (1 + x * x))

    x = X.astype("float32")
    replay = replayed(solver, x, Precision.named("float32"))
    assert replay.result(replay.lines).tolist() == solver(x).tolist()


def test_a_helper_module_that_is_first_imported_during_the_call(tmp_path, monkeypatch):
    source = "from numpy import zeros\ndef fresh(x):\n c = zeros(1)\n c[0] = x[0] / 3\n return c"
    (tmp_path / "late_helper.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    importlib.invalidate_caches()

    def function(x):
        import late_helper

        return late_helper.fresh(x)

    assert replayed(function).result(()).tolist() == [X[0] / 3]
    helper = sys.modules.pop("late_helper")
    assert helper.zeros is np.zeros
    assert "float" not in vars(helper)


@pytest.mark.parametrize("ending", [None, RuntimeError, KeyboardInterrupt])
def test_nothing_stays_swapped_and_assigned_globals_are_kept(ending):
    namespace = {"__name__": "solver", "np": np, "ending": ending}
    source = """def solve(x, make=np.ones):
        global calls, kept
        calls, kept = 1, np.zeros
        if ending:
            raise ending
        return x / 3"""
    exec(source, namespace)
    plain_import = builtins.__import__
    try:
        Recording(namespace["solve"], [X], DOUBLE)
    except KeyboardInterrupt:
        assert ending is KeyboardInterrupt

    assert namespace["np"] is np
    assert namespace["kept"] is np.zeros
    assert namespace["calls"] == 1
    assert namespace["solve"].__defaults__[0] is np.ones
    assert "float" not in namespace
    assert builtins.__import__ is plain_import


def test_another_thread_gets_plain_arrays():
    made = []

    def function(x):
        thread = threading.Thread(target=lambda: made.extend([zeros(2, float), np.ones(2)]))
        thread.start()
        thread.join()
        return x / 3

    replayed(function)
    assert [(type(array), array.dtype) for array in made] == [(np.ndarray, np.float64)] * 2


def test_an_array_kept_from_an_earlier_run_writes_on_the_new_tape():
    ones = functools.cache(lambda: np.ones(4))

    def function(x):
        return ones() / x

    for _ in range(2):
        assert sum(Recording(function, [X], DOUBLE).operations().values()) == 4
    assert function(X).tolist() == (1 / X).tolist()


WORKSPACE = np.zeros(4)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda x: np.linalg.solve(np.vander(x), x), "Compiled routines .* out of the tracer's"),
        (lambda x: np.polyfit(x, x, 3), "cannot be traced"),
        (lambda x: np.cos(x), "Compiled routines"),
        (lambda x: [math.cos(x[0])], "into a plain one"),
        (lambda x: stored(np.asarray(WORKSPACE), x), "into a plain one"),
        (lambda x: np.array(x * 1e9, dtype=int) / 1e9, "into a plain one"),
        (lambda x: np.fft.fft(x).real, "cannot be traced"),
    ],
)
def test_what_is_out_of_reach_is_refused(function, message):
    with pytest.raises(ValueError, match=message):
        replayed(function)
