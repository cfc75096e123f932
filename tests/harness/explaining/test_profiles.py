"""Profiles by line, against runs in which single lines are done in exact fractions."""

import inspect
import json
import math
import threading
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest

import interp
from interp import listings
from interp.experiments import explain
from interp.experiments.explaining import recording, replay
from interp.experiments.problems.precision import Precision
from truth import EPS, exact_solve, runge

X = np.arange(13) / 12
X = X[interp.order(X)]
F = runge(X)
DOUBLE = Precision.named("float64")


def line_of(function, text):
    lines, first = inspect.getsourcelines(function)
    return first + next(i for i, line in enumerate(lines) if text in line)


def err(c, exact):
    exact = np.array(exact, float)
    return np.linalg.norm(np.array(c, float) - exact) / np.linalg.norm(exact) / EPS


def damaged(x, f):
    g = (f + 1e6) - 1e6
    h = g * 4 / 2 * 0.5
    return listings.bph(x, h)


@pytest.mark.slow
def test_the_line_that_loses_the_digits_is_blamed_and_an_exact_one_is_not():
    x = np.cos(np.arange(9) * np.pi / 8)[::-1]
    lines = explain(damaged, x, np.exp(x))
    assert list(lines) == ["line", "source", "operations", "alone", "without", "typical", "share"]
    assert lines.line[:3].tolist() == [line_of(damaged, text) for text in ("g =", "h =", "return")]
    assert lines.operations.tolist() == [18, 27, 3 * 36 + 6 * 36 - 16, 0]
    assert lines.source[0] == "g = (f + 1e6) - 1e6"
    exact = exact_solve(x, np.exp(x))
    assert lines.alone[0] == pytest.approx(err(exact_solve(x, (np.exp(x) + 1e6) - 1e6), exact))
    assert lines.without[1] == pytest.approx(err(damaged(x, np.exp(x)), exact))
    assert lines.alone[[1, 3]].tolist() == [0, 0]
    assert max(lines.without[0], lines.alone[2]) < lines.alone[0] / 1000


def test_bphs_first_stage_alone_is_a_run_whose_second_stage_is_exact():
    a = F.copy()
    for k in range(1, len(X)):
        a[k:] = (a[k:] - a[k - 1 : -1]) / (X[k:] - X[:-k])
    t = list(map(Fraction, X))
    values = [sum(Fraction(a[k]) * math.prod(z - s for s in t[:k]) for k in range(13)) for z in t]
    lines = explain("BP/H", X, F)
    assert lines.alone[0] == lines.without[1]
    assert lines.alone[0] == pytest.approx(err(exact_solve(X, values), exact_solve(X, F)))


@pytest.mark.slow
def test_wrappers_are_seen_through_but_a_loop_of_calls_is_not():
    def wrapper(x, f):
        order = np.argsort(-abs(x), kind="stable")
        return (lambda *a: listings.direct(*a))(x[order], f[order])

    def halved(v):
        return v / 2

    def loop(x, f):
        for _ in range(2):
            f = halved(f)
        return f

    order = np.argsort(-X)
    assert explain(wrapper, X, F).equals(explain("direct", X[order], F[order]))
    assert explain(loop, X, F).source[0] == "f = halved(f)"


def test_generators_and_numpys_own_code_count_for_the_users_lines():
    def steps(f):
        while True:
            yield (f := f * 3)

    def resumed(x, f):
        values = steps(f)
        next(values)
        return next(values)

    def by_numpy(x, f):
        return np.polynomial.chebyshev.poly2cheb(f)

    assert explain(resumed, X, F).operations.tolist() == [13, 13, 0]
    assert "poly2cheb(f)" in explain(by_numpy, X, F).source[0]


def householder(x, f):
    a = np.column_stack([np.polynomial.chebyshev.chebvander(x, len(x) - 1), f])
    for k in range(len(x)):
        v = a[k:, k].copy()
        v[0] += np.sqrt(sum(v**2)) * (1 if v[0] >= 0 else -1)
        a[k:] -= np.outer(v, sum(a[k:] * v[:, None])) * 2 * sum(abs(v) ** 2.0) ** -1
    c = np.zeros_like(f)
    for k in reversed(range(len(x))):
        c[k] = (a[k, -1] - sum(a[k, :-1] * c)) / (a[k, k] ** 2) ** 0.5 * np.sign(a[k, k])
    return c * np.prod(x**0)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:the traced run")
@pytest.mark.parametrize("bits", [24, 53, 30, 300])
def test_every_operation_in_every_precision(bits):
    with mpmath.workprec(bits):
        kind = {24: np.float32, 53: float}.get(bits, mpmath.mpf)
        x, f = (np.array([*map(kind, v[:6].tolist())]) for v in (X, F))
        lines = explain(householder, x, f)
    assert lines.alone.iloc[-1] == 0
    assert 1 < lines.alone.max() < 1e5


@pytest.mark.parametrize("name", ["ge", "bph", "incr", "direct", "del", "del-plain"])
@pytest.mark.parametrize("basis", ["legendre-orthonormal", interp.Basis.from_recurrence(0.1, 3, 1)])
def test_nothing_of_a_listing_is_left_untraced(name, basis):
    assert explain(name, X[:8], F[:8], basis).alone.iloc[-1] == 0


def test_a_wrong_constant_shows_in_the_last_row():
    lines = explain(lambda x, f: listings.bph(x, f * (1 + 2.0**-30)), X[:4], F[:4])
    assert lines.alone.iloc[-1] == pytest.approx(2.0**22, rel=1e-6)
    assert lines.without.iloc[-1] < 1e3


@pytest.mark.parametrize("big", [1e30, 1e200])
def test_the_precision_rises_past_any_cancellation(big):
    def solver(x, f):
        g = (f + big) - big
        return listings.bph(x, g)

    lines = explain(solver, X[:4], F[:4])
    assert lines.alone.tolist() == [pytest.approx(1 / EPS), pytest.approx(0, abs=50), 0]


def test_the_precision_rises_past_a_long_chain_of_small_cancellations():
    def solver(x, f):
        third = x[0] / 3
        for _ in range(300):  # 1/3 is a repelling fixed point
            third = third * 7 - 2
        return f * (third * 3)

    lines = explain(solver, [1.0, 0.0], [1.0, 1.0])
    assert lines.alone.iloc[-1] == pytest.approx(1 / EPS)  # it returns (1, 1) for (1, 0)


@pytest.mark.slow
def test_the_precision_rises_until_the_replay_without_rounding_settles():
    """With its rounding errors put back, this elimination is replayed rightly far sooner."""
    k = np.arange(20)
    lines = explain("ge", 0.3 + 1e-9 * k, np.cos(k))
    assert lines.alone.iloc[-1] < 1  # with no rounding errors, elimination is exact


def test_a_replay_that_misses_the_recorded_result_is_refused():
    tape = recording.Recording(lambda x: x / 3, [np.ones(2)], DOUBLE)
    del tape.lines[min(tape.lines)]  # so that one rounding error is never put back
    with pytest.raises(ValueError, match="does not settle"):
        replay.Replay(tape)


def into_floats(x, f):
    c = np.random.default_rng(0).random(len(x))
    c[0] = f[0]
    return c


def swallowing(x, f):
    try:
        return np.asarray(f).view(np.ndarray).astype(float)
    except:  # noqa: E722
        return np.ones(len(x))


def in_a_thread(x, f):
    found = [f * 3]
    thread = threading.Thread(target=lambda: swallow(lambda: found.append(f / 3)))
    thread.start()
    thread.join()
    return found[-1]


def swallow(work):
    try:
        work()
    except BaseException:
        return


@pytest.mark.parametrize(
    ("solver", "message"),
    [
        (into_floats, rf"line {line_of(into_floats, 'c[0]')} .*`c\[0\] = f\[0\]`.*zeros_like"),
        (lambda x, f: into_floats(x, f * 2), r"`c\[0\] = f\[0\]`"),
        (swallowing, r"astype\(float\)`, cannot be traced"),
        (lambda x, f: np.linalg.solve(np.vander(x), f), r"test_profiles.py, .* floats only"),
        (lambda x, f: f * math.cos(f[0]), "into a plain one"),
        (lambda x, f: np.cos(f), "cannot be traced: it raised TypeError"),
        (lambda x, f: f**1.5, "not whole"),
        (lambda x, f: (f * 1j).real, "complex"),
        (in_a_thread, "another thread"),
        (lambda x, f: f / x, r"broke down: line \d+ .* divides by zero"),
        (lambda x, f: f * 1e300 * 1e300 * 0, "overflows"),
        (lambda x, f: np.sqrt(-f), "root of a negative"),
        (lambda x, f: f * math.nan, "not finite"),
        (lambda x, f: f[99], r"`\(lambda x, f: f\[99\].*`, raised IndexError"),
        (lambda x, f: f[1:], r"shape \(12,\)"),
        (lambda x, f: "text", "no vector"),
        ("lapack", "no listing"),
    ],
)
def test_tracing_is_never_lost_silently(solver, message):
    with pytest.raises(ValueError, match=message):
        explain(solver, X, F)


def test_a_division_by_zero_names_its_line_in_mpmath_too():
    with pytest.raises(ValueError, match=r"f / x.* divides by zero"):
        explain(lambda x, f: f / x, [mpmath.mpf(0), 1], [1, 2])


@pytest.mark.slow
def test_an_infinity_that_is_not_used_is_no_breakdown():
    def solver(x, f):
        return listings.bph(x, np.where(x == 0, f, f * x / x))

    assert explain(solver, X, F).alone.iloc[-1] == 0


def test_too_many_operations_are_refused(monkeypatch):
    monkeypatch.setattr("interp.experiments.explaining.tape.MAX_OPERATIONS", 678)
    assert explain("bph", X, F).operations.sum() == 678
    monkeypatch.setattr("interp.experiments.explaining.tape.MAX_OPERATIONS", 677)
    with pytest.raises(ValueError, match="limit of 677 operations"):
        explain("bph", X, F)


@pytest.mark.slow
def test_a_run_that_differs_from_the_plain_one_is_remarked_on():
    def solver(x, f):
        return listings.bph(x, f + (1e-9 if type(x) is np.ndarray else 0))

    with pytest.warns(UserWarning, match="but the plain run"):
        explain(solver, X, F)


def test_a_sum_in_another_order_is_remarked_on():
    def solver(x, f):
        # From left to right, each small term is lost. NumPy's partial sums of floats keep most.
        terms = np.full(64, f[0] * 2.0**-55)
        terms[0] = f[0]
        return listings.bph(x, f + (terms.sum() - f[0]) * 1e6)

    with pytest.warns(UserWarning, match="but the plain run .* sums from left to right"):
        explain(solver, X, F)


@pytest.mark.filterwarnings("error")
def test_mixed_precisions_are_traced_as_they_run_and_need_no_remark():
    def solver(x, f):
        return listings.bph(x, (f.astype(np.float32) / 3 * 3).astype(float))

    lines = explain(solver, X, F)
    assert lines.without.iloc[-1] == pytest.approx(err(solver(X, F), exact_solve(X, F)))


def test_mixed_precisions_that_a_library_would_convert_are_remarked_on():
    def solver(x, f):
        return listings.bph(x, f.astype(np.float32))

    with pytest.warns(UserWarning, match="but the plain run .* mixed precisions"):
        explain(solver, X, F)


@pytest.mark.parametrize(
    ("x", "f", "message"),
    [([0, 0], [1, 2], "repeated"), ([0, 1], [1], "lengths"), ([0, 1], [0, 0], "all zero")],
)
def test_bad_input(x, f, message):
    with pytest.raises(ValueError, match=message):
        explain("bph", x, f)


USERS = """
import os
import numpy as np
from interp import listings

def crash(x, f):
    return os.abort() if type(x).__name__ != "ndarray" else f

def hang(x, f):
    while type(x).__name__ != "ndarray":
        pass
    return f

def biased(x, f):
    return listings.bph(x, f) * 1.01

def edited(coef, eta, node):
    if type(coef).__name__ == "ndarray":
        open(__file__, "w").close()
    c = listings.downdate(coef, eta, node, refine=False)
    return c / 3 * 3
"""


@pytest.mark.slow
def test_the_command_gives_each_method_its_lines_or_the_reason(cli):
    Path("u.py").write_text(USERS)
    words = "case A4 F3 -n 30 --explain --format json --timeout 2 --method bph,incr,lapack,del"
    words += " --reference rounded --solver u.py:crash,u.py:hang --downdate u.py:edited"
    found = {each["method"]: each for each in json.loads(cli(*words.split()).stdout)}
    first, second, untraced = found["bph"]["lines"]
    assert first["alone"] == pytest.approx(found["bph"]["err"], rel=1e-9)
    assert (first["operations"], round(second["alone"], 2), untraced["line"]) == (1395, 1.19, None)
    assert found["del"]["lines"][-1]["alone"] == found["edited"]["lines"][-1]["alone"] == 0
    assert found["edited"]["lines"][1]["source"] == "return c / 3 * 3"
    reasons = {"incr": "/ pi`, divides", "lapack": "listing", "crash": "ess", "hang": "timed out"}
    for name, reason in reasons.items():
        assert (found[name]["lines"], reason in found[name]["lines_note"]) == ([], True)


@pytest.mark.slow
def test_the_worst_row_is_marked(cli):
    Path("u.py").write_text(USERS)
    text = cli(*"case A4 F3 --explain --method bph --solver u.py:biased".split()).stdout
    first, second = (line for line in text.splitlines() if line.startswith("*"))
    assert ("divided differences" in first, "not traced" in second) == (True, True)


def test_nothing_is_marked_if_nothing_is_lost(cli):
    assert "\n*" not in cli(*"case A3 F1 -n 1 --explain --method bph".split()).stdout


@pytest.mark.slow
def test_a_listing_that_leaves_the_range_is_not_taken_for_the_method(cli):
    words = "case A1 F3 -n 160 --explain --method bph --precision float32"
    assert "overflows. The listing lacks the rescaling" in cli(*words.split()).stdout


@pytest.mark.slow
def test_the_other_forms(cli, refusal):
    words = "case A4 F3 -n 30 --explain --method bph,incr --format".split()
    result = cli(*words, "csv")
    header = "rhs,method,line,source,operations,alone,without,typical,share"
    assert result.stdout.startswith(f"{header}\nF3,bph,")
    assert "the profile of INCR: it broke down" in result.stderr
    assert "no place for --explain" in refusal(*words, "latex")
    assert "--coefficients with --explain" in refusal(*words, "csv", "--coefficients")


@pytest.mark.slow
@pytest.mark.parametrize("nodes", ["A1", "A2", "A3"])
@pytest.mark.parametrize("precision", ["float32", "float64", "80"])
def test_the_barycentric_example(cli, root, nodes, precision):
    words = f"case {nodes} F3 -n 6 --method none --explain --format json --precision {precision}"
    solver = f"{root / 'examples/barycentric.py'}:barycentric"
    (found,) = json.loads(cli(*words.split(), "--solver", solver).stdout)
    assert max(found["err"], *(line["alone"] for line in found["lines"])) < 20
    assert (len(found["lines"]), found["note"], found["lines_note"]) == (7, "", "")
