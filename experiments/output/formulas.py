"""Finds the formulas in a label, and checks them before they are written as LaTeX.

Only faults of syntax are refused. A table is input by the user's own document, which may define
any command, so an unknown command gets a warning.
"""

import re
from collections.abc import Sequence

from ..running.progress import say

_FORMULA = re.compile(r"\\\$|\$(?:\\.|[^$\\])+\$")  # $...$, or the \$ that prints a dollar sign
_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|\S", re.DOTALL)  # a command, or one character
_CLOSERS = {"$": "$", "{": "}", r"\left": r"\right", r"\begin": r"\end"}
_OPENERS = {closer: opener for opener, closer in _CLOSERS.items()}
_SCRIPTS = {"^": "superscript", "_": "subscript"}


def formulas_in(label: str) -> list[str]:
    """The parts of a label that are to be set as mathematics. An unpaired $ is an error."""
    if "$" in _FORMULA.sub("", label):
        raise ValueError(
            f"the label {label} opens mathematics with $ and does not close it; "
            r"write \$ for a dollar sign"
        )
    return _FORMULA.findall(label)


def check_for_latex(label: str) -> None:
    """Refuse a label whose syntax would stop LaTeX, and warn of one that is in doubt."""
    formulas = "".join(formulas_in(label))
    tokens = _TOKEN.findall(formulas)
    try:
        _check_characters(tokens)
        _check_groups(tokens)
        _check_scripts(tokens)
    except ValueError as error:
        raise ValueError(f"cannot set the label {label} in LaTeX: {error}") from None

    if not _is_common_mathematics(formulas):
        say(
            f"interp: warning: the label {label} has a command that is unknown here, or is used "
            "in an unknown way; it is written as it is, and LaTeX may stop at it"
        )


def packages_for(formulas: Sequence[str]) -> list[str]:
    """The packages that a document should load to set some formulas."""
    has_commands = any(re.search(r"\\[a-zA-Z]", formula) for formula in formulas)
    return ["amsmath", "amssymb"] if has_commands else []


def _check_characters(tokens: Sequence[str]) -> None:
    """The characters that LaTeX reserves must be escaped."""
    has_environment = r"\begin" in tokens  # in an environment, & separates columns
    for token in tokens:
        is_stray_ampersand = token == "&" and not has_environment
        if token in ("%", "#") or is_stray_ampersand:
            raise ValueError(f"write \\{token} for {token}")


def _check_groups(tokens: Sequence[str]) -> None:
    """Every group must be closed, and inside the group in which it was opened."""
    opened: list[str] = []
    for token in tokens:
        if opened and token == _CLOSERS[opened[-1]]:
            opened.pop()
        elif token in _CLOSERS:
            opened.append(token)
        elif token in _OPENERS:
            raise ValueError(f"{token} has no {_OPENERS[token]} before it")

    # A $ stays open only around another open group, which is then the fault to report.
    for opener in opened:
        if opener != "$":
            raise ValueError(f"{opener} is not closed by {_CLOSERS[opener]}")


def _check_scripts(tokens: Sequence[str]) -> None:
    """Every ^ and _ must have an argument, and a symbol may have only one of each."""
    for place, token in enumerate(tokens):
        if token not in _SCRIPTS:
            continue
        if tokens[place + 1] in ("$", "}", *_SCRIPTS):
            raise ValueError(f"{token} lacks its argument")

        following = _after_argument(tokens, place)
        # A script of the other kind may stand between the two, as in x^a_b^c.
        if tokens[following] in _SCRIPTS and tokens[following] != token:
            following = _after_argument(tokens, following)
        if following < len(tokens) and tokens[following] == token:
            raise ValueError(f"it has a double {_SCRIPTS[token]}; group it with braces")


def _after_argument(tokens: Sequence[str], script: int) -> int:
    """The place after a script's argument, which is one token or a group in braces."""
    depth = 0
    for place in range(script + 1, len(tokens)):
        if tokens[place] == "{":
            depth += 1
        elif tokens[place] == "}":
            depth -= 1
        if depth == 0:
            return place + 1
    return len(tokens)


def _is_common_mathematics(formulas: str) -> bool:
    """Whether matplotlib can set the formulas. It knows most of LaTeX's and the AMS's commands."""
    from matplotlib.mathtext import MathTextParser  # slow to import

    if not formulas.isascii():  # matplotlib takes α for \alpha, and pdflatex does not
        return False
    try:
        MathTextParser("path").parse(formulas)
    except (ValueError, RecursionError):
        return False
    return True
