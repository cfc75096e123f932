"""The findings as one page with figures, for readers who run nothing."""

import textwrap
from collections.abc import Sequence
from typing import Any

from ..output.figures.growth import growth
from ..output.figures.style import rendered
from ..output.text import markdown
from ..problems.inputs import PERTURBATION
from ..scoring.statistics import summarise
from ..studies.sweeps import sweep
from .agreement import agreement
from .cells import paper_cases, published_value
from .claims.catalogue import judge_claims
from .claims.evidence import Evidence
from .claims.verdicts import Claim
from .gate import compare, summary_table
from .tables import paper_rows

_LARGER_N, _FIGURE_TRIALS = 45, 20


def report_files(**options: Any) -> dict[str, str | bytes]:
    """The content of each file, by its path in the results folder. `options` go to `sweep`."""
    comparisons, evidence = compare(paper_rows()), Evidence(**options)
    claims = judge_claims(evidence)
    sizes = [*(case.n for case in paper_cases()), _LARGER_N]
    by_size = summarise(sweep(n=sizes, trials=_FIGURE_TRIALS, **options))
    by_ordering = summarise(
        sweep(
            rhs="F3",
            n=sizes,
            methods=["ge", "bph", "incr", "direct"],
            ordering=["pivot", "random", "ascending"],
            trials=_FIGURE_TRIALS,
            **options,
        )
    )
    figures = {
        "agreement": agreement(comparisons),
        "err": growth(by_size, "err", published_value),
        "res": growth(by_size, "res", published_value),
        "ordering": growth(by_ordering, "res", published_value, across="ordering"),
    }
    page = f"""\
# Findings

`make report` writes this page, and `make tables` the other files here. Do not edit them.

## The published cells

{markdown(summary_table(comparisons))}
[comparison.csv](comparison.csv) has every cell beside the printed one, and [tables/](tables) has
the twelve tables. The ratios in the lower panel differ from 1 only because the paper prints
three digits.

![Recomputed against published values](figures/agreement.png)

## Beyond one draw of rounding errors

Each trial moves every node by up to {PERTURBATION}u, relatively, and is judged against its own
exact solution. Rings are the published values: one outside its band was a lucky or an unlucky draw,
or profits from unperturbed nodes being symmetric, or exact like the node 1 that DEL removes.

![ERR against n](figures/err.png)

![RES against n](figures/res.png)

## The effect of the ordering

![RES against n in three orderings](figures/ordering.png)

## The paper's claims

{textwrap.fill(evidence.method, 100)}

{_claims_table(claims)}"""
    images = {f"figures/{name}.png": rendered(figure, "png") for name, figure in figures.items()}
    return {"README.md": page, **images}


def _claims_table(claims: Sequence[Claim]) -> str:
    def evidence(claim: Claim) -> str:
        return "<br>".join(f"• {finding.text}".replace("*", r"\*") for finding in claim.findings)

    lines = [(claim.statement, f"**{claim.verdict}**", evidence(claim)) for claim in claims]
    return markdown([("Claim", "Verdict", "Evidence"), *lines])
