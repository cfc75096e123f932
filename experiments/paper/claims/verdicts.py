"""The one rule that turns findings into a verdict."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ...output.text import spoken

HOLDS, IN_PART, DOES_NOT_HOLD = "holds", "holds in part", "does not hold"
# The share of its cases in which a finding must be true, by how the paper puts the statement.
ALWAYS, UNQUALIFIED, USUALLY = 1.0, 0.9, 0.51
_OFTEN = 0.5  # an unqualified finding holds in part from this share on

PRINCIPLE = (
    "A verdict tests only what the paper says, in the most charitable reading of its words. "
    "Whatever else we found goes in the remark."
)
RULE = (
    "We split each claim into findings that can be measured. Where the paper says “usually” or “in "
    "general”, or sums up, a finding holds if it is true in most of its cases. Where it says "
    "“always” or “optimal”, one exception refutes it. Any other holds if it is true in "
    f"{UNQUALIFIED:.0%} of its cases, and in part if in {_OFTEN:.0%}. A claim holds if all its "
    "findings do, does not hold if none does even in part, and otherwise holds in part. Brackets "
    "give the range of what was measured."
)


class Finding(NamedTuple):
    """Something that the claim implies, and in how many cases it is true."""

    what: str
    agree: int
    total: int
    aside: str = ""
    needs: float = UNQUALIFIED
    otherwise: str = ""  # what to report instead, if it is true in no case

    @property
    def verdict(self) -> str:
        """What this finding alone says. With no case to show it, it does not hold."""
        share = self.agree / max(self.total, 1)
        if share >= self.needs:
            return HOLDS
        return IN_PART if self.needs == UNQUALIFIED and share >= _OFTEN else DOES_NOT_HOLD

    @property
    def opposite(self) -> "Finding":
        """The same measurements, as a count of the cases in which `otherwise` is true."""
        return Finding(self.otherwise, self.total - self.agree, self.total, self.aside)

    @property
    def result(self) -> str:
        """The count, with what was measured."""
        if self.agree == self.total == 1 and self.aside:
            return self.aside
        if self.total == 1:
            count = "yes" if self.agree else "no"
        elif self.agree == self.total:
            count = "in both cases" if self.total == 2 else f"in all {self.total} cases"
        else:
            count = f"in {self.agree or 'none'} of {self.total} cases"
        return count + (f" ({self.aside})" if self.aside else "")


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
        return verdicts.pop() if len(verdicts) == 1 else IN_PART


class Judged(NamedTuple):
    """One claim under each reading, or way to measure errors. The first gives the verdict."""

    readings: Mapping[str, Claim]

    @property
    def claim(self) -> Claim:
        """The claim as tested under the first reading."""
        return next(iter(self.readings.values()))

    @property
    def dissent(self) -> dict[str, str]:
        """The readings that give another verdict."""
        return {r: c.verdict for r, c in self.readings.items() if c.verdict != self.claim.verdict}

    @property
    def results(self) -> dict[str, list[str]]:
        """For each finding, its result under each reading; just one if they all agree."""
        found = {}
        for same in zip(*(claim.findings for claim in self.readings.values()), strict=True):
            is_refuted = same[0].otherwise and not same[0].agree
            reported = [finding.opposite if is_refuted else finding for finding in same]
            found[reported[0].what] = [finding.result for finding in reported]
        if all(len(set(results)) == 1 for results in found.values()):
            return {what: results[:1] for what, results in found.items()}
        return found


def span(values: Iterable[float]) -> str:
    """The range of the finite values, as text such as "2.50 to 40"."""
    finite = [value for value in values if math.isfinite(value)]
    ends = dict.fromkeys(map(spoken, (min(finite), max(finite)))) if finite else ["none finite"]
    return " to ".join(ends)


def ratio(a: float, b: float) -> float:
    """a/b. Two failures, or two zeros, give NaN, which passes no comparison."""
    return a / b if b else math.inf if a else math.nan


def tally(
    what: str,
    outcomes: Iterable[bool],
    aside: str = "",
    needs: float = UNQUALIFIED,
    otherwise: str = "",
) -> Finding:
    """A finding that counts the cases in which something is true."""
    results = list(outcomes)
    return Finding(what, sum(results), len(results), aside, needs, otherwise)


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
    outcomes = (low <= value <= high for value in measured)
    return tally(what, outcomes, span(measured), needs, otherwise)
