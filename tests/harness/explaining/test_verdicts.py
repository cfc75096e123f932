"""The trials of a profile, its star and its closing sentence, and the lines beneath a call."""

import json
import math
import re
import signal
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest

from interp import listings
from interp.experiments import explain
from interp.experiments.problems.cases import Case
from interp.experiments.problems.inputs import problem
from interp.experiments.problems.precision import Precision
from interp.experiments.scoring.traced_runs import LineInRun
from interp.experiments.scoring.typical_errors import ProfileRow, root_mean_square
from interp.experiments.scoring.verdicts import Finding, verdict_on
from truth import EPS

X = np.array([1.0, -0.9, 0.1, 0.6, -0.4])
F = np.exp(X)

SOLVERS = """
import random
import numpy as np
from interp import listings

def newton(x, f):
    a = f.copy()
    n = len(x) - 1
    for k in range(n):
        a[k + 1 :] = (a[k + 1 :] - a[k:-1]) / (x[k + 1 :] - x[: n - k])
    for k in reversed(range(n)):
        a[k:-1] = a[k:-1] - x[k] * a[k + 1 :]
    return a

def damage(f):
    g = f * 3
    g = (g + 1e9) - 1e9
    return g / 3

def solve(x, f):
    g = damage(f)
    return listings.bph(x, g)

def wrapper(x, f):
    return solve(x, f * 1)

def inline(x, f):
    return listings.bph(x, (f + 1e9) - 1e9)

def descend(f, depth):
    if depth:
        return descend(f * 1, depth - 1)
    return np.array([(entry + 1e9) - 1e9 for entry in f])

def recursive(x, f):
    return listings.bph(x * 1, descend(f, 5))

def twice(x, f):
    g = (x * 1e9 + f) - x * 1e9
    h = (x * 0.9e9 + f / 0.9) - x * 0.9e9
    return listings.bph(x, (g + h * 0.9) / 2)

def hidden(x, f):
    g = (f + 1e4) - 1e4
    g = (g + 1e4) - 1e4
    return listings.bph(x, g)

def erased(x, f):
    g = (f + 1e30) - 1e30
    return listings.bph(x, g)

def erased_twice(x, f):
    g = (f + 1e30) - 1e30
    g = (g + 1e30) - 1e30
    return listings.bph(x, g)

def wrong(x, f):
    return listings.bph(x, f * f)

def fragile(x, f):
    return listings.bph(x, f / (1 if max(x) <= 1 else 0))

def only_unmoved(x, f):
    return listings.bph(x, f / (1 if set(x) == {-1, -0.5, 0, 0.5, 1} else 0))

def branching(x, f):
    if set(x) != {-1, -0.5, 0, 0.5, 1}:
        f = (f + 1e9) - 1e9
    return listings.bph(x, f * 1)

CACHE = {}

def cached(key, x, f):
    if key not in CACHE:
        CACHE[key] = [listings.bph(x, unit + 0 * f) for unit in np.eye(len(x))]
    return sum(column * value for column, value in zip(CACHE[key], f))

def cached_by_nodes(x, f):
    return cached(tuple(x), x, f)

def cached_by_size(x, f):
    return cached(len(x), x, f)

def weighed(x, f):
    key = (type(x[0]).__name__, *x)
    if key not in CACHE:
        CACHE[key] = (f + 1e9) - 1e9
    return CACHE[key] * 3 / 3

def cached_by_type(x, f):
    return listings.bph(x * 1, weighed(x, f))

def noisy(x, f):
    return listings.bph(x, f + random.random())

def shuffled(x, f):
    order = random.sample(range(len(x)), len(x))
    return listings.bph(x[order], f[order])

def squaring(x, f):
    tiny = x[0] * 0 + 0.9
    for _ in range(40):
        tiny = tiny * tiny
    return f * tiny

def adding_squares(x, f):
    return f + squaring(x, f)

def long_line(x, f):
    return f * 3  # LONG
""".replace("LONG", "long " * 200)


@pytest.fixture
def explained(cli):
    """Run `case --explain` on one of the solvers above, and return what it prints."""
    Path("u.py").write_text(SOLVERS)

    def run(solver, case="A3 F3 -n 4"):
        words = f"case {case} --method none --explain --solver u.py:{solver}"
        return cli(*words.split()).stdout

    return run


def starred(text):
    return [line for line in text.splitlines() if re.match(r"\*  ", line)]


def sentence(text):
    return text.splitlines()[-1]


def line_number(statement):
    return next(k for k, line in enumerate(SOLVERS.splitlines(), 1) if statement in line)


def newton_rerun(x, f, exact_stages):
    """The solver `newton`, with some of its two stages really done in fractions."""
    exactly = np.frompyfunc(Fraction, 1, 1)
    n = len(x) - 1
    a, t = (exactly(f), exactly(x)) if 1 in exact_stages else (f.copy(), x)
    for k in range(n):
        a[k + 1 :] = (a[k + 1 :] - a[k:-1]) / (t[k + 1 :] - t[: n - k])
    a, t = (exactly(a), exactly(x)) if 2 in exact_stages else (a.astype(float), x)
    for k in reversed(range(n)):
        a[k:-1] = a[k:-1] - t[k] * a[k + 1 :]
    return a.astype(float)


def typical_err_of_reruns(case, exact_stages, trials):
    errors = []
    for trial in trials:
        x, f, _ = problem(case._replace(trial=trial))
        exact = newton_rerun(x, f, {1, 2})
        error = newton_rerun(x, f, exact_stages) - exact
        errors.append(np.linalg.norm(error) / np.linalg.norm(exact) / EPS)
    return math.sqrt(np.mean(np.square(errors)))


@pytest.mark.slow
@pytest.mark.parametrize(("nodes", "rhs"), [("A3", "F3"), ("A4", "F3"), ("A1", "F3")])
def test_the_sentence_holds_for_real_reruns_on_other_trials(explained, nodes, rhs):
    text = explained("newton", f"{nodes} {rhs} -n 20 --basis monomial")
    pattern = r"Line (\d+) loses the digits: .* from (\S+) to (\S+)\."
    line, before, after = re.fullmatch(pattern, sentence(text)).groups()
    stage = {line_number("a[k + 1 :] ="): 1, line_number("a[k:-1] ="): 2}[int(line)]

    case = Case(nodes, rhs, 20, basis="monomial")
    others = range(101, 117)
    assert 1 / 2 < float(before) / typical_err_of_reruns(case, set(), others) < 2
    assert 1 / 2 < float(after) / typical_err_of_reruns(case, {stage}, others) < 2


@pytest.mark.slow
def test_typical_is_the_root_mean_square_over_a_sweeps_first_eight_trials(explained):
    text = explained("newton", "A3 F3 -n 12 --basis monomial --seed 5 --format json")
    lines = json.loads(text)[0]["lines"]
    case = Case("A3", "F3", 12, basis="monomial", seed=5)
    # The first stage alone is a run whose second stage is exact.
    assert lines[0]["typical"] == pytest.approx(typical_err_of_reruns(case, {2}, range(1, 9)))

    squares = np.array([line["typical"] ** 2 for line in lines])
    assert [line["share"] for line in lines] == pytest.approx(squares / squares.sum())


def row(typical, without, share=0.0):
    return ProfileRow((), 0, LineInRun("", 0, 0, 0, 0), False, typical, without, share)


@pytest.mark.parametrize(
    ("err", "without", "untraced", "finding", "is_starred"),
    [
        (300, 100, (0, 300), Finding.ONE_LINE, True),
        (300, 101, (0, 300), Finding.SHARED, False),
        (3, 0, (0, 3), Finding.ONE_LINE, True),
        (2.9, 0, (0, 2.9), Finding.LITTLE_LOST, False),
        (300, 300, (290, 100), Finding.CONSTANTS, True),
        (300, 300, (290, 101), Finding.SHARED, False),
        (6e7, 6e7, (6e7, 1), Finding.CONSTANTS, True),
        (7e7, 7e7, (7e7, 1), Finding.WRONG, True),
        (5e14, 5e14, (5e14, 1), Finding.WRONG, False),
        (4e14, 1, (0, 4e14), Finding.ONE_LINE, True),
        (5e14, 1, (0, 5e14), Finding.NO_DIGIT_ONE_LINE, True),
        (5e14, 4e14, (0, 5e14), Finding.NO_DIGIT, False),
        (1e30, 1e20, (0, 1e30), Finding.NO_DIGIT, False),
    ],
)
def test_the_thresholds_of_a_verdict(err, without, untraced, finding, is_starred):
    verdict = verdict_on([row(err, without)], row(*untraced), err, Precision.named("float64"))
    assert (verdict.finding, verdict.starred is not None) == (finding, is_starred)


@pytest.mark.parametrize(("shares", "count"), [([0.85, 0.1, 0.05], 2), ([0.2, 0.5, 0.25, 0.05], 3)])
def test_the_lines_that_share_the_error_are_the_fewest_that_hold_most_of_it(shares, count):
    rows = [row(100 * math.sqrt(share), 90, share) for share in shares]
    verdict = verdict_on(rows, row(0, 100), 100, Precision.named("float64"))
    assert [blamed.share for blamed in verdict.blamed] == sorted(shares, reverse=True)[:count]


def test_a_root_mean_square_neither_overflows_nor_hides_a_broken_replay():
    assert root_mean_square([1e200, 1e200]) == pytest.approx(1e200)
    assert root_mean_square([1, math.nan]) == math.inf


@pytest.mark.slow
def test_two_lines_that_lose_as_much_get_no_star(explained):
    text = explained("twice", "A3 F3 -n 12")
    first = line_number("g = (x * 1e9")
    assert not starred(text)
    assert sentence(text).startswith("No single line dominates")
    assert set(re.findall(r"line (\d+)", sentence(text))) == {str(first), str(first + 1)}


@pytest.mark.slow
def test_where_no_digit_is_left_only_the_replays_speak(explained):
    text = explained("erased")
    assert "1e30" in starred(text)[0]
    assert "%" not in text
    assert "shares do not add up. In the replays without the errors of line" in sentence(text)

    text = explained("erased_twice")
    assert not starred(text)
    assert "no single line made exact clearly brings one back" in sentence(text)


@pytest.mark.slow
@pytest.mark.parametrize("precision", ["float32", "float64", "80"])
def test_a_line_gets_no_star_if_the_next_would_lose_the_same_digits(explained, precision):
    assert not starred(explained("hidden", f"A3 F3 -n 4 --precision {precision}"))


@pytest.mark.slow
def test_trials_that_break_down_are_counted(explained):
    trials = [problem(Case("A3", "F3", 4, trial=k)) for k in range(1, 9)]
    broken = sum(1 for trial in trials if max(trial.x) > 1)
    assert 0 < broken < 8
    assert re.search(f"{broken} of 8 trials broke down.* divides by zero", explained("fragile"))

    text = explained("only_unmoved")
    assert "8 of 8 trials broke down" in text
    assert sentence(text).startswith("No trial finished")


@pytest.mark.slow
def test_a_line_that_only_the_trials_reach_is_blamed_but_adds_no_row_of_data(explained):
    assert "f = (f + 1e9)" in starred(explained("branching"))[0]
    assert "1e9" not in explained("branching", "A3 F3 -n 4 --format csv")


@pytest.mark.parametrize(("room", "count"), [(7.9, 7), (0.5, 1)])
def test_a_long_run_gets_fewer_trials(monkeypatch, room, count):
    operations = explain("bph", X, F).operations.sum()
    limit = "interp.experiments.scoring.profiles.OPERATIONS_IN_TRIALS"
    monkeypatch.setattr(limit, int(room * operations))
    with pytest.warns(UserWarning, match=f"only {count} of the usual 8 trials"):
        explain("bph", X, F)


@pytest.mark.slow
def test_the_lines_beneath_a_wrapper_are_shown_down_to_the_one_that_loses_the_digits(explained):
    text = explained("wrapper")
    (line,) = starred(text)
    assert line.endswith(" " * 10 + "damage: g = (g + 1e9) - 1e9")
    assert sentence(text).startswith(f"Line {line_number('g = (g + 1e9)')} (damage in u.py) loses")
    assert "(the calling line's own arithmetic)" in text
    assert "bph:" not in text  # that call holds little of the error

    lines = json.loads(explained("wrapper", "A3 F3 -n 4 --format json"))[0]["lines"]
    assert [line["line"] for line in lines] == [line_number("return solve("), None]


@pytest.mark.slow
def test_a_calling_line_may_lose_the_digits_itself(explained):
    assert sentence(explained("inline")).startswith(
        f"The arithmetic of line {line_number('bph(x, (f + 1e9)')} itself loses"
    )


@pytest.mark.slow
def test_recursion_and_comprehensions_add_no_levels(explained):
    text = explained("recursive")
    assert text.count("descend: ") == 2
    assert "descend: return np.array" in starred(text)[0]
    assert "listcomp" not in text


@pytest.mark.slow
def test_a_wrong_formula_is_not_blamed_on_rounding(explained):
    text = explained("wrong")
    assert "wrong even in exact arithmetic" in sentence(text)
    assert "wrong even in exact arithmetic" in explained("wrong", "A3 F3 -n 4 --format json")
    assert not starred(text)


@pytest.mark.slow
def test_a_solver_for_another_basis_is_not_called_wrong(explained):
    text = explained("newton")
    assert "--basis monomial" in sentence(text)
    assert not starred(text)


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["cached_by_nodes", "cached_by_size"])
def test_a_cache_is_named(explained, solver):
    text = explained(solver, "A3 F3 -n 6")
    assert "keeps results between calls" in sentence(text)
    assert not starred(text)


@pytest.mark.slow
def test_a_call_whose_work_is_cached_after_its_first_trace_is_not_opened(explained):
    assert "bph(x * 1, weighed(x, f))" in starred(explained("cached_by_type"))[0]


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["noisy", "shuffled"])
def test_a_result_that_changes_is_not_blamed_on_numpys_sums(explained, solver):
    text = explained(solver, "A3 F3 -n 12")
    assert text.count("changes from call to call") == 1
    assert "NumPy sums" not in text
    assert "exact arithmetic" not in text


@pytest.mark.slow
def test_numbers_with_huge_exponents_are_replayed_or_refused(explained):
    assert "wrong even in exact" in explained("squaring")
    assert "wrong even in exact" in explained("squaring", "A3 F3 -n 4 --precision 80")
    assert "decades apart" in explained("adding_squares", "A3 F3 -n 4 --precision 80")


def test_a_result_with_a_huge_exponent_keeps_its_digits():
    scale = mpmath.ldexp(1, 50_000)
    x = [mpmath.mpf(node) for node in X]
    scaled = explain("bph", x, [scale * value for value in F])
    assert scaled.alone.tolist() == pytest.approx(explain("bph", x, F).alone.tolist())


@pytest.mark.slow
def test_a_long_source_line_is_cut_in_the_text(explained):
    (line,) = [line for line in explained("long_line").splitlines() if "# long" in line]
    assert len(line) < 200
    assert line.endswith(" ...")


def test_a_missing_source_line_is_said_to_be_missing():
    solver = eval("lambda x, f: bph(x, f * 3 / 3)", {"bph": listings.bph})
    assert explain(solver, X, F).source[0] == "(its source cannot be found)"


@pytest.mark.filterwarnings("ignore:the traced run")
def test_a_long_double_constant_is_replayed_with_all_its_bits():
    third = np.longdouble(1) / 3
    lines = explain(lambda x, f: listings.bph(x, f * third / third), X, F)
    assert lines.typical.iloc[-1] == 0


def test_a_line_that_only_inherits_the_error_of_the_constants_is_not_blamed():
    guilty, harmless, constants = row(24, 18, 0.5), row(17.1, 24, 0.26), row(17, 17, 0.24)
    verdict = verdict_on([guilty, harmless], constants, 24, Precision.named("float64"))
    assert verdict.blamed == [constants, guilty]


def test_ctrl_c_in_a_traced_call_is_not_an_error_of_the_solver():
    def interrupted(x, f):
        if type(x) is not np.ndarray:
            signal.raise_signal(signal.SIGINT)
        return f / 3

    with pytest.raises(KeyboardInterrupt):
        explain(interrupted, X, F)
