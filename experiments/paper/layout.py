"""Sets a sweep's table in the paper's own layout, where it has the paper's columns."""

from ..output import captions, latex
from ..output.tables import SweepTable, fitted_latex
from ..scoring.measures import ALWAYS
from .cells import paper_methods

_MOST_LINES = 12  # the paper's layout cannot continue on a new page


def like_the_paper(table: SweepTable) -> str:
    """A table as LaTeX: in the paper's layout if that suits it, or else fitted to an article."""
    if not _suits_paper_layout(table):
        return fitted_latex(table)

    subject = captions.subject(table.lines, table.view)
    # A caption that names only its problem stays as short as the paper's.
    if len(subject) > 1:
        subject.append(captions.meaning_of_bold(table.bold))
    return latex.wide_table(
        table.series_labels, table.measure_headings, table.latex_lines(), table.caption(subject)
    )


def _suits_paper_layout(table: SweepTable) -> bool:
    """Whether a table has the paper's columns and its rule for bold, and fits on one page."""
    return (
        [series.method for series in table.series] == paper_methods()
        and not any(series.variant for series in table.series)
        and tuple(table.view.measures) == ALWAYS
        and table.bold == "largest"
        and len(table.lines) <= _MOST_LINES
    )
