"""Tests a claim that some step of an algorithm causes its error, by making steps exact."""

import math
from typing import NamedTuple

from ...output.text import spoken
from ...problems.cases import Case
from ...scoring.methods import heading
from .evidence import Evidence, Steps
from .interventions import STEPS, all_but
from .verdicts import HOLDS, Finding, span, tally

_MOST = 0.5  # the share of the lost digits that counts as most of them
_ERR_OF_NO_DIGIT = 2.0**52  # 1/u, the ERR of a result whose relative error is 1

HOW_CAUSES_ARE_TESTED = (
    "Where the paper blames a step of an algorithm, we replay its listing as `interp case "
    "--explain` does, with the rounding errors of some steps left out. The step counts as a cause "
    f"if rounding it alone loses at least {_MOST:.0%} of the digits that the whole algorithm "
    "loses. That can pass 100%, since the steps' errors partly cancel. Whether other steps lose as "
    "many is left to the remark. These tests use own ERR, as no step is to blame for the rounding "
    "of the inputs."
)


class Inquiry(NamedTuple):
    """What rounding only the blamed steps does, and what making them exact does."""

    finding: Finding  # that rounding them alone loses most of the digits
    is_sole_cause: bool  # whether making them exact brings most of the digits back
    note: str  # the errors that both rest on

    @property
    def is_one_of_several(self) -> bool:
        """Whether the blamed steps do cause the error, but the other steps would cause it too."""
        return self.finding.verdict == HOLDS and not self.is_sole_cause

    @property
    def remark(self) -> str:
        """What a reader of the verdict must know, if the steps are one cause among several."""
        if self.is_one_of_several:
            return "But other steps lose as many digits."
        return ""


def inquire(evidence: Evidence, method: str, blamed: Steps, among: list[Case]) -> Inquiry:
    """Run a method with all steps rounded, with only the blamed ones, and with all but those."""
    exact_steps = [(), all_but(method, blamed), blamed]
    all_rounded, blamed_rounded, blamed_exact = evidence.with_exact(among, method, exact_steps)

    lost_by_blamed = _shares_lost(blamed_rounded, all_rounded)
    lost_by_others = _shares_lost(blamed_exact, all_rounded)
    regained = [max(1 - share, 0) for share in lost_by_others]

    names = " and ".join(blamed)
    finding = tally(
        f"rounding only {names} loses most of the digits that {heading(method)} loses",
        [share >= _MOST for share in lost_by_blamed],
        aside=_share_of_digits(lost_by_blamed),
    )
    note = (
        f"Own ERR is {span(all_rounded)} with every step rounded, and {span(blamed_rounded)} with "
        f"only {names} rounded. With only {names} exact it is {span(blamed_exact)}, so "
        f"{_range_in_percent(regained)} of the lost digits come back."
    )
    is_sole_cause = all(share < _MOST for share in lost_by_others)
    return Inquiry(finding, is_sole_cause, note)


def _shares_lost(errors: list[float], errors_all_rounded: list[float]) -> list[float]:
    """For each case: the digits that a run loses, as a share of those lost with all steps rounded.

    The share is NaN where less than one bit is lost with all steps rounded.
    """
    shares = []
    for error, error_all_rounded in zip(errors, errors_all_rounded, strict=True):
        whole_loss = _bits_lost(error_all_rounded)
        if whole_loss >= 1:
            shares.append(_bits_lost(error) / whole_loss)
        else:
            shares.append(math.nan)
    return shares


def _bits_lost(error: float) -> float:
    """The bits lost by a result with this ERR: from 0 to 52, which a breakdown also counts as."""
    clipped = min(max(error, 1), _ERR_OF_NO_DIGIT)
    return math.log2(clipped)


def _share_of_digits(shares: list[float]) -> str:
    """The range of the shares as text, which names the cases that have no share."""
    text = _range_in_percent(shares)
    lossless = [share for share in shares if math.isnan(share)]
    if lossless:
        text += f"; nothing is lost in {len(lossless)}"
    return text


def _range_in_percent(shares: list[float]) -> str:
    """The range of the finite shares, as text such as "40% to 75%", "all" or "none"."""
    finite = [share for share in shares if math.isfinite(share)]
    if not finite:
        return "none"

    low, high = f"{min(finite):.0%}", f"{max(finite):.0%}"
    if low != high:
        return f"{low} to {high}"
    if low == "100%":
        return "all"
    if low == "0%":
        return "none"
    return low


def sources(evidence: Evidence, method: str, among: list[Case]) -> dict[str, float]:
    """Each step's own ERR when it alone is rounded: geometric means over the cases, ascending."""
    steps = list(STEPS[method])
    exact_steps = [all_but(method, [step]) for step in steps]
    errors_by_case = [
        evidence.in_papers_run(case._replace(reference="rounded"), method, *exact_steps)
        for case in among
    ]

    means = {}
    for place, step in enumerate(steps):
        product = math.prod(errors[place] for errors in errors_by_case)
        means[step] = product ** (1 / len(among))
    ascending = sorted(steps, key=lambda step: means[step])
    return {step: means[step] for step in ascending}


def sources_table(error_by_step: dict[str, float]) -> list[list[str]]:
    """The result of `sources` as a table for the report."""
    errors = [spoken(error) for error in error_by_step.values()]
    return [
        ["The one rounded step", *error_by_step],
        ["Own ERR (geometric mean)", *errors],
    ]
