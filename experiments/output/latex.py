"""Tables as LaTeX. Plain LaTeX is enough, unless a user's formula needs a package."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from .latex_text import LONG_WORD, breakable, escaped, width_of, word_widths

# The body of a table: for each degree n, the cells of each group of columns.
Lines: TypeAlias = Mapping[int, Sequence[Sequence[str]]]

DAGGER = "†"
DOUBLE_DAGGER = "‡"
_SUPERSCRIPTS = {DAGGER: r"^\dagger", DOUBLE_DAGGER: r"^\ddagger"}

_LINES_A_PAGE = 34  # a longer table continues in another float
_HEADER_LINES = 2  # the groups' names, and the columns' names
_FLOATS_AT_A_TIME = 12  # LaTeX stops with an error if too many floats wait for a page
_TABLE_ENVIRONMENT = re.compile(r"\\begin\{table.*?\n\\end\{table.*?\n", re.DOTALL)
_LONGEST_SLUG = 100  # characters

# Widths are in ems of the tables' font, in a 10 pt article.
_PAGE_WIDTH = 37.2
_TEXT_COLUMN_WIDTH = 24  # in a two-column article
_GAP = 0.55  # between two columns of a table, at a \tabcolsep of 2.5pt
_HEADING_WIDTH = 8.5  # a name wraps if it is wider than this, and than the columns under it
_BOX_MARGIN = 1.1  # without it, a word that is wider than its estimate would stick out of its box


class Caption(NamedTuple):
    """Plain text, and the name by which to refer to the table."""

    text: str
    label: str
    formulas: Sequence[str] = ()  # parts of the text and of the table's headings that are LaTeX


def slug(*words: object) -> str:
    """Words as the name of a file or a label."""
    text = "_".join(str(word) for word in words).lower()
    return re.sub(r"[^a-z0-9-]+", "_", text)[:_LONGEST_SLUG]


def number(text: str, *, is_bold: bool = False, marks: str = "") -> str:
    """A printed number as a cell, with any daggers."""
    if not text:
        return ""

    # The exponent's e and its sign are set as text, and not as a variable and an operator.
    text = text.replace("e", r"\mbox{e}").replace("{e}-", "{e-}")
    if is_bold:
        text = rf"\mathbf{{{text}}}"
    # LaTeX refuses two superscripts on one symbol, so an empty group carries the second.
    superscripts = "{}".join(_SUPERSCRIPTS[mark] for mark in marks)
    return f"${text}{superscripts}$"


def wide_table(
    groups: Sequence[str], columns: Sequence[str], lines: Lines, caption: Caption
) -> str:
    """A table in the paper's layout: a line for each n, and the columns under each group's name."""
    headings, _ = _headings(groups, columns, lines, caption.formulas)
    tabular = _block(headings, columns, lines, span=slice(None))
    return _floats([tabular], caption, "table")


def table(groups: Sequence[str], columns: Sequence[str], lines: Lines, caption: Caption) -> str:
    """Like `wide_table`, but to fit an article: in as few blocks as fit, over several pages."""
    headings, group_widths = _headings(groups, columns, lines, caption.formulas)
    degree_width = width_of(str(max(lines))) + _GAP
    spans, width = _split_to_fit(group_widths, degree_width)

    # Each page has all the blocks, one below another, for some of the degrees.
    degrees = list(lines)
    degrees_a_page = max(_LINES_A_PAGE // len(spans) - _HEADER_LINES, 1)
    pages = []
    for start in range(0, len(degrees), degrees_a_page):
        page_lines = {n: lines[n] for n in degrees[start : start + degrees_a_page]}
        blocks = [_block(headings, columns, page_lines, span) for span in spans]
        pages.append("\n\\par\\medskip\n".join(blocks))
    return _floats(pages, caption, _environment(width), tabcolsep="2.5pt")


def _split_to_fit(group_widths: Sequence[float], degree_width: float) -> tuple[list[slice], float]:
    """Share the groups evenly among the fewest blocks that fit the page's width.

    Returns each block's span of groups, and the width of the widest block.
    """
    group_count = len(group_widths)
    for block_count in range(1, group_count + 1):
        edges = [math.ceil(i * group_count / block_count) for i in range(block_count + 1)]
        spans = [slice(start, stop) for start, stop in pairwise(edges)]
        width = degree_width + max(sum(group_widths[span]) for span in spans)
        if width <= _PAGE_WIDTH:
            break
    return spans, width


def _headings(
    groups: Sequence[str], columns: Sequence[str], lines: Lines, formulas: Sequence[str]
) -> tuple[list[str], list[float]]:
    """Each group's name as LaTeX, and the group's width. A long name wraps, to save width."""
    headings = []
    group_widths = []
    for place, name in enumerate(groups):
        cells = [line[place] for line in lines.values()]
        cells_width = _total_width([columns, *cells]) - _GAP

        # The name asks for room to stand on two lines with no word broken, up to a limit.
        widths = word_widths(name, formulas)
        name_width = sum(widths)
        two_line_width = max(max(widths), name_width / 2)
        room = max(cells_width, min(two_line_width, _HEADING_WIDTH))

        heading = breakable(name, formulas, longest=room)
        if name_width > room:
            room *= _BOX_MARGIN
            heading = rf"\parbox[b]{{{room:.1f}em}}{{\centering {heading}}}"
        headings.append(heading)
        group_widths.append(room + _GAP)
    return headings, group_widths


def _block(headings: Sequence[str], columns: Sequence[str], lines: Lines, span: slice) -> str:
    """A tabular with the column of degrees, and the groups in `span`."""
    group_names = [r"\multicolumn{1}{c}{}"]
    column_names = ["$n$"]
    layout = "l"
    for heading in headings[span]:
        group_names.append(rf"\multicolumn{{{len(columns)}}}{{c}}{{{heading}}}")
        column_names += [escaped(column) for column in columns]
        layout += "|" + "c" * len(columns)

    body = [_line(group_names), _line(column_names) + r" \hline"]
    for n, line in lines.items():
        cells = [cell for group in line[span] for cell in group]
        body.append(_line([f"${n}$", *cells]))
    return _tabular(layout, body)


def case_table(lines: Mapping[str, Sequence[str]], columns: Sequence[str], caption: Caption) -> str:
    """The table of one case. Methods go down the page, so that any number of them fits."""
    body = [_header_line(["method", *columns]) + r" \hline"]
    for method, cells in lines.items():
        body.append(_line(["{" + breakable(method) + "}", *cells]))

    names_width = max(width_of(escaped(name)) for name in ["method", *lines])
    names_layout = r"p{0.5\linewidth}" if names_width > LONG_WORD else "l"
    layout = names_layout + "|" + "r" * len(columns)

    # This table keeps LaTeX's own \tabcolsep, which is wider than the one that _GAP is for.
    width = names_width + _total_width([columns, *lines.values()], gap=3 * _GAP)
    return _floats([_tabular(layout, body)], caption, _environment(width))


def grouped_table(
    groups: Mapping[str, Sequence[Sequence[str]]], header: Sequence[str], caption: Caption
) -> str:
    """Lines of cells under subheadings, on as many pages as needed."""
    pages: list[list[str]] = []
    for name, lines in groups.items():
        for place, line in enumerate(lines):
            starts_page = not pages or len(pages[-1]) > _LINES_A_PAGE
            if starts_page:
                pages.append([_header_line(header)])
            if starts_page or place == 0:
                pages[-1].append(_subheading(name, column_count=len(header)))
            pages[-1].append(_line(line))

    all_lines = [line for lines in groups.values() for line in lines]
    width = _total_width([header, *all_lines])
    tabulars = [_tabular("r" * len(header), body) for body in pages]
    return _floats(tabulars, caption, _environment(width), tabcolsep="3pt")


def _subheading(name: str, column_count: int) -> str:
    r"""A name across a whole line. \rlap keeps a long one from widening the columns."""
    box = rf"\rlap{{\parbox[t]{{0.7\linewidth}}{{\raggedright {breakable(name)}}}}}"
    return rf"\hline \multicolumn{{{column_count}}}{{l}}{{{box}}} \\"


def document(tables: Iterable[str], text: str, packages: Iterable[str] = ()) -> str:
    """A document that holds the tables itself, so that it compiles in any folder."""
    lines = [
        r"\documentclass{article}",
        *(rf"\usepackage{{{package}}}" for package in packages),
        r"\setlength{\textwidth}{17cm}\setlength{\oddsidemargin}{-0.3cm}",
        r"\setlength{\textheight}{24.2cm}\setlength{\topmargin}{-2.2cm}",
        r"\setcounter{totalnumber}{6}\renewcommand{\textfraction}{0}",
        r"\begin{document}",
        rf"\noindent {text}",
        "",
        joined_floats(tables, "\n"),
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"


def joined_floats(tables: Iterable[str], separator: str) -> str:
    """Concatenate tables, with page breaks, since LaTeX holds only so many floats at a time."""
    # A long table is several floats. Any page breaks between them are dropped, and placed anew.
    floats = []
    for source in tables:
        floats += _TABLE_ENVIRONMENT.findall(source)

    for count in range(_FLOATS_AT_A_TIME, len(floats), _FLOATS_AT_A_TIME):
        floats[count - 1] += "\\clearpage\n"
    return separator.join(floats)


def _floats(pages: Sequence[str], caption: Caption, environment: str, tabcolsep: str = "") -> str:
    """A float for each page of a table, with the table's caption."""
    style = r"\centering\small"
    if tabcolsep:
        style += rf"\setlength{{\tabcolsep}}{{{tabcolsep}}}"

    floats = []
    for page_number, page in enumerate(pages, start=1):
        text = breakable(caption.text, caption.formulas)
        label = f"tab:{caption.label}"
        if page_number > 1:
            text += " (continued)"
            label += f":{page_number}"
        lines = [
            rf"\begin{{{environment}}}[htbp]",
            style,
            page,
            rf"\caption{{{text}}}",
            rf"\label{{{label}}}",
            rf"\end{{{environment}}}",
        ]
        floats.append("\n".join(lines) + "\n")
    return joined_floats(floats, "")


def _environment(width: float) -> str:
    """A wide table needs `table*`, which spans both columns of a two-column article."""
    return "table" if width < _TEXT_COLUMN_WIDTH else "table*"


def _total_width(lines: Iterable[Sequence[str]], gap: float = _GAP) -> float:
    """The width of some lines of cells, when each column is as wide as its widest cell."""
    columns = zip(*lines, strict=True)
    column_widths = [max(width_of(cell) for cell in column) for column in columns]
    return sum(width + gap for width in column_widths)


def _tabular(layout: str, body: Iterable[str]) -> str:
    return "\n".join([rf"\begin{{tabular}}{{{layout}}}", *body, r"\hline", r"\end{tabular}"])


def _header_line(names: Iterable[str]) -> str:
    return _line(escaped(name) for name in names)


def _line(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"
