"""The findings as a page with figures, and the evidence as another, for readers who run nothing.

This module measures and draws. The words of the pages are in `report_page.py`.
"""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial

from matplotlib.figure import Figure

from ..output.figures.curves import curves
from ..output.figures.page import Page
from ..output.figures.style import rendered
from ..output.view import View
from ..running.progress import Stage
from ..running.workers import Local
from ..scoring.rows import Row
from .agreement import agreement
from .beyond.results import Studies, run_studies
from .cells import published_value
from .claims.catalogue import judge_claims
from .claims.evidence import POOR_ORDERS, Sample
from .gate import Comparison, compare
from .report_page import page_of_evidence, page_of_findings
from .tables import paper_rows


def report_files(jobs: int = 1) -> dict[str, str | bytes]:
    """The content of each file, by its path in the results folder."""
    # With several jobs, one runs the studies beyond the paper while the others run the trials.
    trials = Sample(jobs=max(jobs - 1, 1))
    with ExitStack() as stack:
        get_studies: Callable[[], Studies] = partial(run_studies, trials.count)
        if jobs > 1:
            worker = stack.enter_context(Local(1))
            get_studies = worker.submit(get_studies)

        comparisons = compare(paper_rows())
        with Stage("claims"):
            claims = judge_claims(trials)
        with Stage("figures"):
            images = _images(trials, comparisons)
        with Stage("large n and repeated updates"):
            studies = get_studies()

    files: dict[str, str | bytes] = {}
    files["README.md"] = page_of_findings(comparisons, claims, trials, studies)
    files["claims.md"] = page_of_evidence(claims, trials)
    for name, image in (images | studies.images).items():
        files[f"figures/{name}.png"] = image
    return files


def _images(trials: Sample, comparisons: Sequence[Comparison]) -> dict[str, bytes]:
    """The figures on the paper's own cases as PNG files, by name."""
    with_f3 = [row for row in trials.rows if row.rhs == "F3" and row.reference == "exact"]
    rows = [row for row in with_f3 if row.method != "fft"]
    pivoted = [row for row in rows if row.ordering == "pivot"]
    solvers_on_a1 = [row for row in rows if row.nodes == "A1" and row.method != "del"]
    by_order = [row for row in solvers_on_a1 if row.ordering in ("pivot", *POOR_ORDERS)]

    figures = {
        "agreement": agreement(comparisons),
        "err": _against_n(
            pivoted,
            measure="err",
            across="nodes",
            title="The nodes decide how many digits are lost (each panel has its own scale)",
        ),
        "res": _against_n(
            pivoted, measure="res", across="nodes", title="RES stays small even where ERR is large"
        ),
        "ordering": _against_n(
            by_order,
            measure="res",
            across="ordering",
            title="The fast methods need the pivoting order",
        ),
    }
    return {name: rendered(figure, "png") for name, figure in figures.items()}


def _against_n(rows: list[Row], measure: str, across: str, title: str) -> Figure:
    """A figure of a measure against n, with a panel for each value of the setting `across`."""
    return curves(
        rows,
        View([measure]),
        published=published_value,
        across=across,
        page=Page(size=(11.5, 5), title=title),
        shares_scale=measure != "err",
    )
