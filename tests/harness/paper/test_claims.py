import json

import mpmath
import pytest

from interp.experiments.paper.claims import cost, rankings
from interp.experiments.paper.claims.verdicts import DOES_NOT_HOLD, HOLDS, IN_PART, Claim, Finding


@pytest.mark.parametrize(
    ("shares", "verdict"),
    [([1, 0.9], HOLDS), ([0.6], IN_PART), ([1, 0], IN_PART), ([0.4, 0], DOES_NOT_HOLD)],
)
def test_the_rule(shares, verdict):
    assert Claim("", [Finding("", share) for share in shares]).verdict == verdict


@pytest.mark.parametrize(("direct", "verdict"), [(1, HOLDS), (3, IN_PART), (9, DOES_NOT_HOLD)])
def test_a_verdict_follows_the_evidence(direct, verdict):
    class Planted:
        def median(self, case, method, metric="err"):
            return {"ge": 2, "bph": 4, "incr": 6, "direct": direct}[method]

    assert rankings.direct_is_most_stable(Planted()).verdict == verdict


def test_counting_operations():
    two = mpmath.mpf(2)
    assert cost.count_operations(lambda: (two * two + two) / two - two) == 4


def test_the_known_findings(cli):
    claims = json.loads(cli("claims", "--trials", 3, "--format", "json").stdout)
    for words, verdict, evidence in [
        ("at most 2", HOLDS, "1.66"),
        ("5.11e6", HOLDS, "5.12e6"),
        ("4.26e16", DOES_NOT_HOLD, "6.94e25"),
        ("2.23e13", HOLDS, "2.23e13"),
        ("minimum-norm", DOES_NOT_HOLD, "0.00"),
        ("by overflow", IN_PART, "k = 29"),
    ]:
        (claim,) = (each for each in claims if words in each["claim"])
        assert (claim["verdict"], evidence in " ".join(claim["evidence"])) == (verdict, True)
