"""Short precisions, at which trials change the problem and nodes collide."""

import pytest

from interp.experiments import summarise, sweep

CROWDED = {"nodes": "A1", "rhs": "F3", "n": 60, "precision": 11, "methods": "ge"}
WARNING = "by a good part of their spacing"


@pytest.mark.slow
def test_a_collision_is_no_failure_of_a_method(capsys):
    rows = sweep(**CROWDED, trials=4)
    assert WARNING in capsys.readouterr().err
    collided = rows[rows.err.isna()]
    assert len(collided) == 1
    assert "no method's fault" in collided.note.item()
    summary = summarise(rows).iloc[0]
    assert (summary.trials, summary.failures) == (3, 0)
    assert summary.err_high <= rows.err.max()


def test_nor_is_one_in_every_trial():
    assert summarise(sweep(**CROWDED | {"precision": 8})).failures.item() == 0
    assert summarise(sweep(**CROWDED | {"precision": 8, "n": [5, 60]})).n.tolist() == [5]


@pytest.mark.slow
@pytest.mark.parametrize("change", [{"trials": 0}, {"n": 5}, {"precision": 24}])
def test_trials_that_leave_the_problem_as_it_is_get_no_warning(capsys, change):
    sweep(**CROWDED | {"trials": 1} | change)
    assert WARNING not in capsys.readouterr().err


@pytest.mark.parametrize(("name", "bits"), [("float16", 11), ("BFloat16", 8)])
def test_the_short_formats_are_refused_with_the_reason(refusal, name, bits):
    message = refusal("case", "A1", "F1", "--precision", name)
    assert f"precision {bits} has its significand, but no limit on the exponent" in message


@pytest.mark.slow
def test_a_ranking_and_a_profile_leave_collisions_out(cli, refusal):
    words = "sweep --nodes A1 --rhs F3 -n 60 --method ge,bph --format ranking".split()
    table = cli(*words, "--precision", 11, "--trials", 4).stdout.splitlines()
    assert [line.split()[1:3] for line in table if line.startswith("GE")] == [["3", "0"]]
    assert "no method's fault" in cli(*words, "--precision", 8, "--out", "a.csv").stderr
    assert refusal("plot", "a.csv", "--profile")
