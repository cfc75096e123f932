"""The one rule that turns findings into a verdict."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...output.numbers import printed

HOLDS, IN_PART, DOES_NOT_HOLD = "holds", "holds in part", "does not hold"
_NEARLY_ALWAYS, _OFTEN = 0.9, 0.5

RULE = (
    f"A finding over many cases holds if it is true in at least {_NEARLY_ALWAYS:.0%} of them, and "
    f"in part if in at least {_OFTEN:.0%}. A claim holds if all its findings do, does not hold if "
    "none does even in part, and otherwise holds in part."
)


class Finding(NamedTuple):
    """A piece of evidence, and the share of its cases that agree with the claim."""

    text: str
    share: float

    @property
    def verdict(self) -> str:
        """What this finding alone says."""
        if self.share >= _NEARLY_ALWAYS:
            return HOLDS
        return IN_PART if self.share >= _OFTEN else DOES_NOT_HOLD


class Claim(NamedTuple):
    """A statement of the paper, in our words, and the evidence."""

    statement: str
    findings: Sequence[Finding]

    @property
    def verdict(self) -> str:
        """The findings' verdict if they agree."""
        verdicts = {finding.verdict for finding in self.findings}
        return verdicts.pop() if len(verdicts) == 1 else IN_PART


def span(values: Sequence[float]) -> str:
    """The range of some values, in the paper's number format."""
    low, high = printed(min(values)), printed(max(values))
    return low if low == high else f"{low} to {high}"


def tally(what: str, outcomes: Iterable[bool], aside: str = "") -> Finding:
    """A finding that counts the cases in which something is true."""
    results = list(outcomes)
    text = f"{what} in {sum(results)} of {len(results)} cases" + (f" ({aside})" if aside else "")
    return Finding(text, sum(results) / len(results))
