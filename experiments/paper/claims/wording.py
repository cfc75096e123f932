"""Writes the claims and their verdicts as Markdown, as text and as JSON."""

import textwrap
from collections.abc import Sequence
from itertools import pairwise

from ...output.text import aligned, as_json, markdown
from . import causes
from .evidence import READINGS, Sample
from .verdicts import PRINCIPLE, RULE, Judged

_WIDTH = 100  # the column at which prose is wrapped


def _methodology(trials: Sample) -> str:
    """The paragraphs that explain how the verdicts are reached."""
    paragraphs = [trials.explanation, RULE, causes.HOW_CAUSES_ARE_TESTED]
    return "\n\n".join(textwrap.fill(text, _WIDTH) for text in paragraphs)


def _paragraph(text: str) -> str:
    return textwrap.fill(text, _WIDTH) + "\n"


def _escaped(text: str) -> str:
    """Text in which Markdown does not take the star of c* for emphasis."""
    return text.replace("*", r"\*")


def _with_capital(text: str) -> str:
    """Text with a capital first letter. `str.capitalize` would also turn "ERR" into "err"."""
    return text[0].upper() + text[1:]


def verdict_list(claims: Sequence[Judged], evidence_page: str) -> str:
    """A numbered list in Markdown, with a line for each claim that links to `evidence_page`."""
    openings = {reading.name: reading.opening for reading in READINGS}
    lines = []
    for number, judged in enumerate(claims, start=1):
        claim = judged.claim
        link = f"**[{claim.verdict.capitalize()}]({evidence_page}#claim-{number})**."
        sentences = [_escaped(claim.statement), link]
        for reading, verdict in judged.dissent.items():
            sentences.append(f"{openings[reading]} it {verdict}.")
        if claim.remark:
            sentences.append(_escaped(claim.remark))
        lines.append(f"{number}. {' '.join(sentences)}\n")
    return "".join(lines)


def evidence_sections(claims: Sequence[Judged]) -> str:
    """A section in Markdown for each claim."""
    blocks = []
    for number, judged in enumerate(claims, start=1):
        claim = judged.claim
        blocks.append(f"## Claim {number}\n")
        blocks.append(
            _paragraph(f"*{_escaped(claim.statement)}* **{claim.verdict.capitalize()}.**")
        )
        blocks.append(_findings_as_markdown(judged))
        if claim.notes:
            blocks.append(_paragraph(_escaped(" ".join(claim.notes))))
        if claim.table:
            blocks.append(markdown(claim.table))
    return "\n".join(blocks)


def _findings_as_markdown(judged: Judged) -> str:
    """A list of the findings, or a table with a column for each reading if the readings differ."""
    results = judged.results
    readings_agree = all(len(texts) == 1 for texts in results.values())
    if readings_agree:
        items = [f"- {_with_capital(what)}: {texts[0]}.\n" for what, texts in results.items()]
        return "".join(items)

    header = ["Finding"] + [_with_capital(reading) for reading in judged.readings]
    rows = [[_with_capital(what), *_cells(texts)] for what, texts in results.items()]
    return markdown([header, *rows])


def _cells(results: Sequence[str]) -> list[str]:
    """A finding's results as table cells, where "in 3 of 4 cases" is shortened to "3 of 4"."""
    counts = [result.removeprefix("in ").replace(" cases", "", 1) for result in results]
    cells = counts[:1]
    for previous, count in pairwise(counts):
        cells.append("the same" if count == previous else count)
    return cells


def _evidence(judged: Judged) -> list[str]:
    """A claim's findings, notes and remark, as lines of plain text."""
    lines = []
    for what, texts in judged.results.items():
        if len(texts) == 1:
            lines.append(f"{what}: {texts[0]}")
        else:
            pairs = zip(judged.readings, texts, strict=True)
            by_reading = "; ".join(f"{reading} {text}" for reading, text in pairs)
            lines.append(f"{what}: {by_reading}")

    lines.extend(judged.claim.notes)
    if judged.claim.remark:
        lines.append(judged.claim.remark)
    return lines


def as_text(claims: Sequence[Judged], trials: Sample) -> str:
    """The claims with their evidence and verdicts, for a terminal."""
    without_emphasis = _methodology(trials).replace("*", "")
    blocks = [_paragraph(PRINCIPLE), without_emphasis + "\n"]
    blocks += [_claim_as_text(judged) for judged in claims]
    return "\n".join(blocks)


def _claim_as_text(judged: Judged) -> str:
    claim = judged.claim
    lines = [textwrap.fill(claim.statement, _WIDTH)]
    for item in _evidence(judged):
        lines.append(textwrap.fill(f"  - {item}", _WIDTH, subsequent_indent="    "))
    table = textwrap.indent(aligned(claim.table), "    ")
    lines += table.splitlines()

    conclusion = f"  => {claim.verdict}"
    if judged.dissent:
        dissent = [f"{reading}: {verdict}" for reading, verdict in judged.dissent.items()]
        conclusion += f" ({'; '.join(dissent)})"
    lines.append(conclusion)
    return "\n".join(lines) + "\n"


def as_records(claims: Sequence[Judged]) -> str:
    """The claims with their evidence and verdicts, as JSON."""
    return as_json([_record(judged) for judged in claims])


def _record(judged: Judged) -> dict[str, object]:
    return {
        "claim": judged.claim.statement,
        "verdict": judged.claim.verdict,
        "evidence": _evidence(judged),
        "readings": {name: claim.verdict for name, claim in judged.readings.items()},
        "table": judged.claim.table,
    }
