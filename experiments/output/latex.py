"""Tables as LaTeX. Plain LaTeX is enough, unless a user's formula needs a package."""

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

Lines = Mapping[int, Sequence[Sequence[str]]]  # by n: each group's cells

DAGGER, DOUBLE_DAGGER = "†", "‡"
_MARKS = {DAGGER: r"\dagger", DOUBLE_DAGGER: r"\ddagger"}
_LINES_A_PAGE = 34  # a longer table continues in another float
_FLOATS_AT_A_TIME = 12  # LaTeX stops with an error if too many floats wait for a page
# Widths are in ems of the tables' font, in a 10 pt article.
_PAGE = 37.2
_COLUMN = 24  # of a two-column article
_GAP = 0.55  # between two columns of a table, at a \tabcolsep of 2.5pt
_HEADING = 8.5  # a name wraps if it is wider than this, and than the columns under it
_LONG_WORD = 11  # a line may break inside a wider word
_LETTERS = dict.fromkeys("ijl.,:' ", 0.3) | dict.fromkeys("Iftr()-", 0.39)
_LETTERS |= dict.fromkeys("MWmw%", 1.0) | {"e": 0.45}
_ESCAPES = {char: "\\" + char for char in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after \\, LaTeX would take [ or * for an argument
    "*": "{*}",
    "--": "-{}-",
    "°": r"$^\circ$",
    "²": "$^2$",
    "³": "$^3$",
    "µ": r"$\mu$",
    **{mark: f"${command}$" for mark, command in _MARKS.items()},
}
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))


class Caption(NamedTuple):
    """Plain text, and the name by which to refer to the table."""

    text: str
    label: str
    formulas: Sequence[str] = ()  # parts of the text and of the table's headings that are LaTeX


def slug(*words: object) -> str:
    """Words as the name of a file or a label."""
    return re.sub(r"[^a-z0-9-]+", "_", "_".join(map(str, words)).lower())[:100]


def escaped(text: str) -> str:
    """Text that prints as it is. pdflatex stops at most of Unicode, so the rest is spelt out."""
    return _breakable(text, longest=math.inf)


def _words(text: str, formulas: Sequence[str]) -> list[list[str]]:
    """Each word, and each space between them, as a list of its escaped letters and its formulas."""
    pieces = re.findall("|".join([*map(re.escape, formulas), "--", "."]), text, re.S)
    letters = (piece if piece in formulas else _escaped(piece) for piece in pieces)
    return [list(word) for _, word in groupby(letters, str.isspace)]


def _breakable(text: str, formulas: Sequence[str] = (), longest: float = _LONG_WORD) -> str:
    """Escaped text in which a line may end inside a word that is wider than `longest`."""
    return "".join(
        (r"\hskip 0pt plus 1pt{}" if _width("".join(word)) > longest else "").join(word)
        for word in _words(text, formulas)
    )


def _escaped(char: str) -> str:
    letter, marks = (parts := unicodedata.normalize("NFD", char))[0], parts[1:]
    if char in _ESCAPES or " " <= char <= "~":
        return _ESCAPES.get(char, char)
    if letter.isascii() and letter.isalpha() and marks in _ACCENTS:
        return rf"\{_ACCENTS[marks]}{{{letter}}}"
    if char in _GREEK:
        name = unicodedata.name(char).split()[-1].replace("LAMDA", "LAMBDA")
        return f"$\\{name.lower() if char.islower() else name.capitalize()}$"
    return f"{{[}}U+{ord(char):04X}]"


def number(text: str, is_bold: bool = False, marks: str = "") -> str:
    """A printed number as a cell, with any daggers."""
    text = text.replace("e", r"\mbox{e}").replace("{e}-", "{e-}")
    text = rf"\mathbf{{{text}}}" if is_bold else text
    return text and "$" + text + "{}".join(f"^{_MARKS[mark]}" for mark in marks) + "$"


def _width(source: str) -> float:
    """An estimate of the width of some LaTeX. A command that prints a symbol counts as a letter."""
    letters = re.findall(r"\\[a-zA-Z]+|[^${}^\\]", re.sub(r"\\(mbox|math[a-z]+)", "", source))
    width = sum(_LETTERS.get(each, 0.74 if each.isupper() else 0.51) for each in letters)
    return width * 1.13 if r"\mathbf" in source else width


def _total_width(lines: Iterable[Sequence[str]], gap: float = _GAP) -> float:
    """The width of some lines of cells, when each column is as wide as its widest cell."""
    return sum(max(map(_width, column)) + gap for column in zip(*lines, strict=True))


def _environment(width: float) -> str:
    """A wide table needs `table*`, which spans both columns of a two-column article."""
    return "table" if width < _COLUMN else "table*"


def wide_table(
    groups: Sequence[str], columns: Sequence[str], lines: Lines, caption: Caption
) -> str:
    """A table in the paper's layout: a line for each n, and the columns under each group's name."""
    headings, _ = _headings(groups, columns, lines, caption.formulas)
    return _floats([_block(headings, columns, lines, slice(None))], caption, "table", "")


def table(groups: Sequence[str], columns: Sequence[str], lines: Lines, caption: Caption) -> str:
    """Like `wide_table`, but to fit an article: in as few blocks as fit, over several pages."""
    headings, widths = _headings(groups, columns, lines, caption.formulas)
    for count in range(1, len(groups) + 1):
        edges = (math.ceil(i * len(groups) / count) for i in range(count + 1))
        blocks = [slice(*ends) for ends in pairwise(edges)]
        width = _width(str(max(lines))) + _GAP + max(sum(widths[some]) for some in blocks)
        if width <= _PAGE:
            break
    pages, height = [], max(_LINES_A_PAGE // len(blocks) - 2, 1)
    for top in range(0, len(lines), height):
        page = dict(list(lines.items())[top : top + height])
        pages.append("\n\\par\\medskip\n".join(_block(headings, columns, page, b) for b in blocks))
    return _floats(pages, caption, _environment(width), "2.5pt")


def _headings(
    groups: Sequence[str], columns: Sequence[str], lines: Lines, formulas: Sequence[str]
) -> tuple[list[str], list[float]]:
    """Each group's name as LaTeX, and the group's width. A long name wraps, to save width."""
    headings, widths = [], []
    for i, name in enumerate(groups):
        words = [_width("".join(word)) for word in _words(name, formulas)]
        cells = _total_width([columns, *(line[i] for line in lines.values())]) - _GAP
        room = max(cells, min(max(*words, sum(words) / 2), _HEADING))
        text = _breakable(name, formulas, room)
        if sum(words) > room:
            room *= 1.1  # a word that is wider than its estimate would stick out of the box
            text = rf"\parbox[b]{{{room:.1f}em}}{{\centering {text}}}"
        headings.append(text)
        widths.append(room + _GAP)
    return headings, widths


def _block(headings: Sequence[str], columns: Sequence[str], lines: Lines, some: slice) -> str:
    spans = [rf"\multicolumn{{{len(columns)}}}{{c}}{{{name}}}" for name in headings[some]]
    body = [
        _line([r"\multicolumn{1}{c}{}", *spans]),
        _line(["$n$", *list(map(escaped, columns)) * len(spans)]) + r" \hline",
        *(_line([f"${n}$", *(c for cs in line[some] for c in cs)]) for n, line in lines.items()),
    ]
    return _tabular("l" + f"|{'c' * len(columns)}" * len(spans), body)


def case_table(lines: Mapping[str, Sequence[str]], columns: Sequence[str], caption: Caption) -> str:
    """The table of one case. Methods go down the page, so that any number of them fits."""
    body = [_line(map(escaped, ["method", *columns])) + r" \hline"]
    body += [_line([f"{{{_breakable(name)}}}", *cells]) for name, cells in lines.items()]
    longest = max(_width(escaped(name)) for name in ["method", *lines])
    first = r"p{0.5\linewidth}" if longest > _LONG_WORD else "l"
    kind = _environment(longest + _total_width([columns, *lines.values()], gap=3 * _GAP))
    return _floats([_tabular(f"{first}|{'r' * len(columns)}", body)], caption, kind, "")


def grouped_table(
    groups: Mapping[str, Sequence[Sequence[str]]], header: Sequence[str], caption: Caption
) -> str:
    """Lines of cells under subheadings, on as many pages as needed."""
    pages: list[list[str]] = []
    for name, lines in groups.items():
        box = rf"\rlap{{\parbox[t]{{0.7\linewidth}}{{\raggedright {_breakable(name)}}}}}"
        for i, line in enumerate(lines):
            if is_new := not pages or len(pages[-1]) > _LINES_A_PAGE:
                pages.append([_line(map(escaped, header))])
            if i == 0 or is_new:
                pages[-1].append(rf"\hline \multicolumn{{{len(header)}}}{{l}}{{{box}}} \\")
            pages[-1].append(_line(line))
    width = _total_width([header, *(line for lines in groups.values() for line in lines)])
    tabulars = [_tabular("r" * len(header), body) for body in pages]
    return _floats(tabulars, caption, _environment(width), "3pt")


def joined_floats(tables: Iterable[str], separator: str) -> str:
    """Concatenate tables, with page breaks, since LaTeX holds only so many floats at a time."""
    floats = [
        each
        for text in tables
        for each in re.findall(r"\\begin\{table.*?\n\\end\{table.*?\n", text, re.S)
    ]
    for i in range(_FLOATS_AT_A_TIME, len(floats), _FLOATS_AT_A_TIME):
        floats[i - 1] += "\\clearpage\n"
    return separator.join(floats)


def _tabular(layout: str, body: Iterable[str]) -> str:
    return "\n".join([rf"\begin{{tabular}}{{{layout}}}", *body, r"\hline", r"\end{tabular}"])


def _floats(pages: Sequence[str], caption: Caption, kind: str, gap: str) -> str:
    floats = []
    for i, page in enumerate(pages, start=1):
        more, part = ("", "") if i == 1 else (" (continued)", f":{i}")
        lines = [
            rf"\begin{{{kind}}}[htbp]",
            r"\centering\small" + (gap and rf"\setlength{{\tabcolsep}}{{{gap}}}"),
            page,
            rf"\caption{{{_breakable(caption.text, caption.formulas)}{more}}}",
            rf"\label{{tab:{caption.label}{part}}}",
            rf"\end{{{kind}}}",
        ]
        floats.append("\n".join(lines) + "\n")
    return joined_floats(floats, "")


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


def _line(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"
