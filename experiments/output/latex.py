"""Results as LaTeX, in the paper's layout. Plain LaTeX is enough: no package is loaded."""

import math
from collections.abc import Iterable, Mapping, Sequence

from ..scoring.methods import METHODS, heading
from ..scoring.rows import METRICS, Row
from .numbers import printed

_ESCAPES = {char: "\\" + char for char in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}


def escaped(text: str) -> str:
    """Text that prints as it is. pdflatex stops at most of Unicode, so that is spelt out."""
    return "".join(
        _ESCAPES.get(char, char) if " " <= char <= "~" else f"[U+{ord(char):04X}]" for char in text
    )


def table(lines: Mapping[int, Sequence[Row]], caption: str) -> str:
    """One table. Each line is an n, with a row for each method."""
    methods = [row.method for row in next(iter(lines.values()))]
    names = [rf"\multicolumn{{2}}{{c}}{{{escaped(heading(method))}}}" for method in methods]
    return "\n".join(
        [
            r"\begin{table}[htbp]",
            r"\centering\small",
            rf"\begin{{tabular}}{{l{'|cc' * len(methods)}}}",
            _line([r"\multicolumn{1}{c}{}", *names]),
            _line(["$n$", *[metric.upper() for metric in METRICS] * len(methods)]) + r" \hline",
            *(_line([f"${n}$", *_cells(rows)]) for n, rows in lines.items()),
            r"\hline",
            r"\end{tabular}",
            rf"\caption{{{escaped(caption)}}}",
            r"\end{table}",
            "",
        ]
    )


def _line(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _cells(rows: Sequence[Row]) -> Iterable[str]:
    for row in rows:
        for metric in METRICS:
            text = printed(getattr(row, metric)).replace("e", r"\mbox{e}")
            is_bold = row.method in bold_methods(rows, metric)
            yield (rf"$\mathbf{{{text}}}$" if is_bold else f"${text}$")


def bold_methods(rows: Sequence[Row], metric: str) -> set[str]:
    """The methods with a case's largest value. Downdates do not compete, and a failure voids it."""
    values = {
        row.method: getattr(row, metric)
        for row in rows
        if not (row.method in METHODS and METHODS[row.method].is_downdate)
    }
    if not all(map(math.isfinite, values.values())):
        return set()
    return {method for method, value in values.items() if value == max(values.values())}
