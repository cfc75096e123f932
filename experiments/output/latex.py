"""Results as LaTeX. Plain LaTeX is enough: no package is loaded."""

import math
from collections.abc import Iterable, Mapping, Sequence

from ..scoring.methods import METHODS, heading
from ..scoring.rows import METRICS, Row
from .numbers import printed

Groups = Mapping[str, Sequence[Sequence[str]]]

_LONG_WORD, _LINES_A_PAGE, _FLOATS_AT_A_TIME = 20, 34, 12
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
    """One table in the paper's layout. Each line is an n, with a row for each method."""
    methods = [row.method for row in next(iter(lines.values()))]
    names = [rf"\multicolumn{{2}}{{c}}{{{escaped(heading(method))}}}" for method in methods]
    body = [
        _line([r"\multicolumn{1}{c}{}", *names]),
        _line(["$n$", *[metric.upper() for metric in METRICS] * len(methods)]) + r" \hline",
        *(_line([f"${n}$", *_cells(rows)]) for n, rows in lines.items()),
    ]
    return _float("l" + "|cc" * len(methods), body, escaped(caption))


def case_table(rows: Sequence[Row], caption: str) -> str:
    """One case. The methods go down the page, so that any number of them fits its width."""
    names = [heading(row.method) for row in rows]
    first = r"p{0.5\linewidth}" if max(map(len, names)) > _LONG_WORD else "l"
    body = [_line(["method", *map(str.upper, METRICS)]) + r" \hline"]
    for name, row in zip(names, rows, strict=True):
        body.append(_line([f"{{{_breakable(name)}}}", *_cells(rows, only=row)]))
    return _float(first + "|rr", body, _breakable(caption))


def grouped_tables(tables: Mapping[str, Groups], header: Sequence[str]) -> str:
    """For each caption, lines of printed numbers under subheadings, on as many pages as needed."""
    floats = []
    for caption, groups in tables.items():
        pages: list[list[str]] = [[]]
        for name, lines in groups.items():
            for i, line in enumerate(lines):
                if len(pages[-1]) >= _LINES_A_PAGE:
                    pages.append([])
                if i == 0 or not pages[-1]:
                    box = (
                        rf"\rlap{{\parbox[t]{{0.7\linewidth}}{{\raggedright {_breakable(name)}}}}}"
                    )
                    pages[-1].append(rf"\hline \multicolumn{{{len(header)}}}{{l}}{{{box}}} \\")
                pages[-1].append(_line(map(_number, line)))
        for i, page in enumerate(pages):
            body = [_line(map(escaped, header)), *page]
            text = _breakable(caption) + " (continued)" * (i > 0)
            floats.append(_float("r" * len(header), body, text, r"\setlength{\tabcolsep}{3pt}"))
    # LaTeX holds only so many floats at a time.
    return "".join(
        text + "\\clearpage\n" * (i % _FLOATS_AT_A_TIME == 0 and i < len(floats))
        for i, text in enumerate(floats, start=1)
    )


def _float(columns: str, body: Iterable[str], caption: str, setting: str = "") -> str:
    return "\n".join(
        [
            r"\begin{table}[htbp]",
            r"\centering\small" + setting,
            rf"\begin{{tabular}}{{{columns}}}",
            *body,
            r"\hline",
            r"\end{tabular}",
            rf"\caption{{{caption}}}",
            r"\end{table}",
            "",
        ]
    )


def _breakable(text: str) -> str:
    """Escaped text in which a line may end inside a long name."""
    return " ".join(
        r"\hskip 0pt plus 1pt{}".join(map(escaped, word))
        if len(word) > _LONG_WORD
        else escaped(word)
        for word in text.split(" ")
    )


def _number(text: str, is_bold: bool = False) -> str:
    text = text.replace("e", r"\mbox{e}")
    return rf"$\mathbf{{{text}}}$" if is_bold else text and f"${text}$"


def _line(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _cells(rows: Sequence[Row], only: Row | None = None) -> Iterable[str]:
    for row in [only] if only else rows:
        for metric in METRICS:
            yield _number(printed(getattr(row, metric)), row.method in bold_methods(rows, metric))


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
