"""The one rule that turns findings into a verdict."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ...output.text import spoken

HOLDS = "holds"
IN_PART = "holds in part"
DOES_NOT_HOLD = "does not hold"

# The share of its cases in which a finding must be true, by how the paper puts the statement.
WITHOUT_EXCEPTION = 1.0
UNQUALIFIED = 0.9
USUALLY = 0.51
_OFTEN = 0.5  # an unqualified finding holds in part from this share on

PRINCIPLE = (
    "A verdict tests only what the paper says, in the most charitable reading of its words. "
    "Whatever else we found goes in the remark."
)
RULE = (
    "We split each claim into findings that can be measured. Where the paper says “usually” or “in "
    "general”, or sums up, a finding holds if it is true in most of its cases. Where it says "
    "“always”, one exception refutes it. Any other holds if it is true in "
    f"{UNQUALIFIED:.0%} of its cases, and in part if in {_OFTEN:.0%}. A claim holds if all its "
    "findings do, does not hold if none does even in part, and otherwise holds in part. Brackets "
    "give the range of what was measured, or the median ratio of the second method's error to the "
    "first's."
)


class Finding(NamedTuple):
    """Something that the claim implies, and in how many cases it is true."""

    what: str  # the statement that was tested
    agree: int  # the number of cases in which it is true
    total: int  # the number of cases that were tested
    aside: str = ""  # what was measured, to be printed in brackets
    needs: float = UNQUALIFIED  # the share of the cases in which it must be true
    otherwise: str = ""  # what to report instead, if it is true in no case

    @property
    def verdict(self) -> str:
        """What this finding alone says. With no case to show it, it does not hold."""
        share = self.agree / max(self.total, 1)
        if share >= self.needs:
            return HOLDS
        if self.needs == UNQUALIFIED and share >= _OFTEN:
            return IN_PART
        return DOES_NOT_HOLD

    @property
    def opposite(self) -> "Finding":
        """The same measurements, as a count of the cases in which `otherwise` is true."""
        disagree = self.total - self.agree
        return Finding(self.otherwise, agree=disagree, total=self.total, aside=self.aside)

    @property
    def result(self) -> str:
        """The count, with what was measured."""
        if not self.aside:
            return self._count_in_words()
        if self.agree == self.total == 1:
            return self.aside
        return f"{self._count_in_words()} ({self.aside})"

    def _count_in_words(self) -> str:
        if self.total == 1:
            return "yes" if self.agree else "no"
        if self.agree == self.total == 2:
            return "in both cases"
        if self.agree == self.total:
            return f"in all {self.total} cases"
        if self.agree == 0:
            return f"in none of {self.total} cases"
        return f"in {self.agree} of {self.total} cases"


class Claim(NamedTuple):
    """A statement of the paper, in our words, and the evidence. Only the findings decide it."""

    statement: str
    findings: Sequence[Finding]
    notes: Sequence[str] = ()
    table: Sequence[Sequence[str]] = ()
    remark: str = ""  # what else we found, which a reader of the verdict alone must know too

    @property
    def verdict(self) -> str:
        """The findings' verdict if they all agree; otherwise the claim holds in part."""
        verdicts = {finding.verdict for finding in self.findings}
        if len(verdicts) == 1:
            return verdicts.pop()
        return IN_PART


class Judged(NamedTuple):
    """One claim under each reading, or way to measure errors. The first gives the verdict."""

    readings: Mapping[str, Claim]

    @property
    def claim(self) -> Claim:
        """The claim as tested under the first reading."""
        first, *_ = self.readings.values()
        return first

    @property
    def dissent(self) -> dict[str, str]:
        """The readings that give another verdict than the first, each with its verdict."""
        return {
            reading: claim.verdict
            for reading, claim in self.readings.items()
            if claim.verdict != self.claim.verdict
        }

    @property
    def results(self) -> dict[str, list[str]]:
        """For each finding, its result under each reading; just one if they all agree."""
        findings_by_reading = [claim.findings for claim in self.readings.values()]
        results = {}
        for versions in zip(*findings_by_reading, strict=True):
            deciding = versions[0]
            if deciding.otherwise and deciding.agree == 0:
                # The finding is true in no case, so report what is true instead.
                results[deciding.otherwise] = [finding.opposite.result for finding in versions]
            else:
                results[deciding.what] = [finding.result for finding in versions]

        readings_agree = all(len(set(texts)) == 1 for texts in results.values())
        if readings_agree:
            return {what: texts[:1] for what, texts in results.items()}
        return results


def span(values: Iterable[float]) -> str:
    """The range of some values, as text such as "2.50 to 40" or "2.50 to 40, or infinite"."""
    measured = list(values)
    finite = [value for value in measured if math.isfinite(value)]

    parts = []
    if finite:
        low, high = spoken(min(finite)), spoken(max(finite))
        parts.append(low if low == high else f"{low} to {high}")
    if math.inf in measured:
        parts.append("infinite")
    if any(math.isnan(value) for value in measured):
        parts.append("undefined")
    return ", or ".join(parts)


def ratio(a: float, b: float) -> float:
    """a/b. Two failures, or two zeros, give NaN, which passes no comparison."""
    if a == 0 and b == 0:
        return math.nan
    if b == 0:
        return math.inf
    return a / b


def tally(
    what: str,
    outcomes: Iterable[bool],
    aside: str = "",
    needs: float = UNQUALIFIED,
    otherwise: str = "",
) -> Finding:
    """A finding that counts the cases in which something is true."""
    results = list(outcomes)
    return Finding(
        what,
        agree=results.count(True),
        total=len(results),
        aside=aside,
        needs=needs,
        otherwise=otherwise,
    )


def within(
    what: str,
    values: Iterable[float],
    low: float = 0,
    high: float = math.inf,
    needs: float = UNQUALIFIED,
    otherwise: str = "",
) -> Finding:
    """A finding that some values lie between two limits, with their range."""
    measured = list(values)
    outcomes = [low <= value <= high for value in measured]
    return tally(what, outcomes, aside=span(measured), needs=needs, otherwise=otherwise)
