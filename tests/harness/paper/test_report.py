"""The written pages of the report agree with each other. `make fresh` checks their numbers."""

import re
from pathlib import Path

import pytest

from interp.experiments.paper.claims.catalogue import TESTS
from interp.experiments.paper.claims.verdicts import Claim, Finding, Judged
from interp.experiments.paper.claims.wording import evidence_sections

RESULTS = Path(__file__).parents[3] / "results"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("name", ["README.md", "claims.md"])
def test_each_link_to_a_heading_finds_it(name):
    links = re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)\)", (RESULTS / name).read_text("utf-8"))
    assert links
    for file, anchor in links:
        assert anchor in anchors(RESULTS / (file or name))


def test_each_verdict_links_to_evidence_with_the_same_verdict():
    findings = (RESULTS / "README.md").read_text("utf-8")
    evidence = " ".join((RESULTS / "claims.md").read_text("utf-8").split())

    listed = re.findall(r"\[([\w ]+)\]\(claims\.md#claim-(\d+)\)\*\*", findings)
    shown = re.findall(r"## Claim (\d+) .*?\*\*([\w ]+)\.\*\*", evidence)
    assert len(listed) == len(TESTS)
    assert [(number, verdict) for verdict, number in listed] == shown


@pytest.mark.parametrize(
    ("counts", "row"),
    [
        ((4, 4, 3), "| It ends | all 4 | the same | 3 of 4 |"),
        ((4, 0, 4), "| It ends | all 4 | none of 4 | all 4 |"),
    ],
)
def test_a_cell_says_the_same_only_of_its_left_neighbour(counts, row):
    claims = [Claim("", [Finding("it ends", count, 4)]) for count in counts]
    judged = Judged(dict(zip("abc", claims, strict=True)))
    assert row in evidence_sections([judged])
