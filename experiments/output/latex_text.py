"""Turns any text into LaTeX that pdflatex can set, and estimates how wide it will be.

Widths are in ems of the tables' font.
"""

import math
import re
import unicodedata
from collections.abc import Sequence
from itertools import groupby

LONG_WORD = 11  # a line may break inside a word that is wider than this
_POSSIBLE_BREAK = r"\hskip 0pt plus 1pt{}"

_CAPITAL_WIDTH = 0.74
_USUAL_WIDTH = 0.51
_SPECIAL_WIDTHS = {
    **dict.fromkeys("ijl.,:' ", 0.3),
    **dict.fromkeys("Iftr()-", 0.39),
    "e": 0.45,
    **dict.fromkeys("MWmw%", 1.0),
}
_BOLD_WIDENING = 1.13
_FONT_COMMAND = re.compile(r"\\(mbox|math[a-z]+)")
_SYMBOL = re.compile(r"\\[a-zA-Z]+|[^${}^\\]")  # a command, or a character that is not markup

_ESCAPES = {
    **{char: "\\" + char for char in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after \\, LaTeX would take [ or * for an argument
    "*": "{*}",
    "--": "-{}-",  # LaTeX would join the two hyphens into a dash
    "°": r"$^\circ$",
    "²": "$^2$",
    "³": "$^3$",
    "µ": r"$\mu$",
    "†": r"$\dagger$",
    "‡": r"$\ddagger$",
}
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"  # the letters for which LaTeX has a command
_ACCENT_COMMANDS = {
    "\N{COMBINING GRAVE ACCENT}": r"\`",
    "\N{COMBINING ACUTE ACCENT}": r"\'",
    "\N{COMBINING CIRCUMFLEX ACCENT}": r"\^",
    "\N{COMBINING TILDE}": r"\~",
    "\N{COMBINING DIAERESIS}": '\\"',
    "\N{COMBINING RING ABOVE}": r"\r",
    "\N{COMBINING CARON}": r"\v",
    "\N{COMBINING CEDILLA}": r"\c",
}


def escaped(text: str) -> str:
    """Text that prints as it is. pdflatex stops at most of Unicode, so the rest is spelt out."""
    return breakable(text, longest=math.inf)


def breakable(text: str, formulas: Sequence[str] = (), longest: float = LONG_WORD) -> str:
    """Escaped text in which a line may end inside a word that is wider than `longest`.

    The parts of the text that are among `formulas` are LaTeX already, and are left as they are.
    """
    words = []
    for pieces in _words(text, formulas):
        word = "".join(pieces)
        if width_of(word) > longest:
            word = _POSSIBLE_BREAK.join(pieces)
        words.append(word)
    return "".join(words)


def word_widths(text: str, formulas: Sequence[str]) -> list[float]:
    """The width of each word of a text, and of each space between them."""
    return [width_of("".join(pieces)) for pieces in _words(text, formulas)]


def width_of(source: str) -> float:
    """An estimate of the width of some LaTeX. A command that prints a symbol counts as a letter."""
    symbols = _SYMBOL.findall(_FONT_COMMAND.sub("", source))
    width = sum(_symbol_width(symbol) for symbol in symbols)
    if r"\mathbf" in source:
        return width * _BOLD_WIDENING
    return width


def _symbol_width(symbol: str) -> float:
    if symbol in _SPECIAL_WIDTHS:
        return _SPECIAL_WIDTHS[symbol]
    return _CAPITAL_WIDTH if symbol.isupper() else _USUAL_WIDTH


def _words(text: str, formulas: Sequence[str]) -> list[list[str]]:
    """Each word, and each space between them, as a list of pieces of LaTeX that cannot be split."""
    # A piece is a whole formula, or two hyphens, or else any one character.
    patterns = [re.escape(formula) for formula in formulas] + ["--", "."]
    pieces = re.findall("|".join(patterns), text, re.DOTALL)
    latex_pieces = [piece if piece in formulas else _escaped_piece(piece) for piece in pieces]
    return [list(word) for _, word in groupby(latex_pieces, key=str.isspace)]


def _escaped_piece(piece: str) -> str:
    """One character, or a pair of hyphens, as LaTeX."""
    if piece in _ESCAPES:
        return _ESCAPES[piece]
    return _escaped_character(piece)


def _escaped_character(char: str) -> str:
    """A character that has no entry in `_ESCAPES`, as LaTeX."""
    if char.isascii() and char.isprintable():
        return char

    decomposed = unicodedata.normalize("NFD", char)
    letter, accent = decomposed[0], decomposed[1:]
    if letter.isascii() and letter.isalpha() and accent in _ACCENT_COMMANDS:
        return _ACCENT_COMMANDS[accent] + "{" + letter + "}"

    if char in _GREEK:
        # Unicode's name, such as GREEK SMALL LETTER ALPHA, ends in LaTeX's, but for one spelling.
        name = unicodedata.name(char).split()[-1].replace("LAMDA", "LAMBDA")
        command = name.lower() if char.islower() else name.capitalize()
        return rf"$\{command}$"

    code_point = f"U+{ord(char):04X}"
    return _ESCAPES["["] + code_point + "]"
