"""Finds the formulas in a label, and checks that LaTeX can set them.

matplotlib's parser cannot make that check: it lacks commands of LaTeX's, and has some of its own.
"""

import re
from collections import deque
from collections.abc import Iterable

from . import latex_commands as known

_FORMULA = re.compile(r"\\\$|\$(?:\\.|[^$\\])+\$")  # $...$, or the \$ that prints a dollar sign
_AMOUNT = r" *[-+]?(?:\d+\.?\d*|\.\d+) *"
_LENGTH = rf"{_AMOUNT}(?:pt|em|ex|mm|cm|in)"
_SPACE = re.compile(
    rf"\\hspace\*?\{{{_LENGTH}\}}|\\(?:kern|hskip){_LENGTH}|\\(?:mkern|mskip){_AMOUNT}mu"
)
_TOKEN = re.compile(rf"{_SPACE.pattern}|\\operatorname\*|\\[a-zA-Z]+ *|\\.|.", re.S)

_DELIMITERS = known.DELIMITERS | known.AMS_DELIMITERS | set("()[]<>/|.")
_OPERATORS = known.LARGE_OPERATORS | known.FUNCTIONS | {r"\mathop", r"\operatorname"}
_CHARACTERS = known.SYMBOLS | known.AMS_SYMBOLS | _DELIMITERS
_COMPOUNDS = known.COMPOUNDS | known.AMS_COMPOUNDS
_WITHOUT_ARGUMENTS = _CHARACTERS | _COMPOUNDS | known.LARGE_OPERATORS | known.FUNCTIONS
_WITH_OPTION = (r"\sqrt", r"\xleftarrow", r"\xrightarrow")
_OPENERS = {"}": "{", "$": "$", "]": "[", r"\right": r"\left"}  # by the token that closes each


def formulas_in(label: str) -> list[str]:
    """The parts of a label that are to be set as mathematics. An unpaired $ is an error."""
    if "$" in _FORMULA.sub("", label):
        raise ValueError(
            f"the label {label} opens mathematics with $ and does not close it; "
            r"write \$ for a dollar sign"
        )
    return _FORMULA.findall(label)


def latex_formulas_in(label: str) -> list[str]:
    """Like `formulas_in`, but a formula that would stop LaTeX is an error too."""
    formulas = formulas_in(label)
    try:
        _Parser("".join(formulas)).text(closer="")
    except ValueError as error:
        raise ValueError(f"cannot set the label {label} in LaTeX: {error}") from None
    except RecursionError:
        raise ValueError(f"cannot set the label {label} in LaTeX: it nests too deeply") from None
    return formulas


def packages_for(formulas: Iterable[str]) -> list[str]:
    """The packages that a document must load to set some formulas."""
    used = {token for formula in formulas for token in _tokens(formula)}
    return [package for package, commands in known.PACKAGES.items() if used & commands]


def _tokens(source: str) -> list[str]:
    """The commands and characters of some LaTeX. A space of a given length is one token."""
    # The spaces after a command's name belong to it, and so does the star of \operatorname*.
    return [token.rstrip("* ") if len(token) > 2 else token for token in _TOKEN.findall(source)]


class _Parser:
    """Reads LaTeX from left to right, and raises ValueError at the first fault."""

    def __init__(self, source: str) -> None:
        self._rest = deque(_tokens(source))

    def text(self, closer: str) -> None:
        """Read text, up to and including `closer`, which is "" for the end."""
        while (token := self._next(closer)) != closer:
            self._text_item(token)

    def _text_item(self, token: str) -> None:
        if token == "$":
            self._formula("$")
        elif token == "{":
            self.text("}")
        elif token in known.WITH_TEXT:
            self._text_argument(token)
        elif token in ("^", "_"):
            raise ValueError(f"{token} cannot stand in text")
        elif token not in known.IN_TEXT_ONLY and not _is_latin_letter(token):
            _check_plain(token)

    def _formula(self, closer: str) -> None:
        """Read mathematics, up to and including `closer`."""
        base = ""  # the last symbol
        scripts = set[str]()  # those that the last symbol has
        has_bar = False
        while (token := self._next(closer)) != closer:
            if token == "$":
                raise _unclosed(closer)
            if token in ("^", "_", "'"):
                self._script(token, scripts)
            elif token in (r"\limits", r"\nolimits"):
                if base not in _OPERATORS:
                    raise ValueError(rf"{token} must follow an operator such as \sum")
            elif token in known.FRACTION_BARS:
                if has_bar:
                    raise ValueError(f"a second {token} needs braces around it")
                has_bar = True
                base, scripts = token, set()
            elif token == r"\middle" and closer == r"\right":
                self._delimiter(token)
                base, scripts = token, set()
            elif token not in (" ", r"\relax", r"\protect"):  # these are no symbols
                self._formula_item(token)
                base, scripts = token, set()

    def _script(self, token: str, scripts: set[str]) -> None:
        """Read a script, and add its kind to the `scripts` that its symbol has."""
        kind = "subscript" if token == "_" else "superscript"
        if kind in scripts:
            raise ValueError(f"it has a double {kind}; group it with braces")
        if token != "'":
            self._formula_argument(token)
        elif self._rest and self._rest[0] in ("'", "^"):
            return  # a prime joins the superscript that follows it at once
        scripts.add(kind)

    def _formula_item(self, token: str) -> None:
        if token == "{":
            self._formula("}")
        elif token == r"\left":
            self._delimiter(token)
            self._formula(r"\right")
            self._delimiter(r"\right")
        elif token in known.BEFORE_DELIMITER:
            self._delimiter(token)
        elif token in known.WITH_TEXT:
            self._text_argument(token)
        elif token in known.WITH_ONE_FORMULA:
            if token in _WITH_OPTION and self._rest and self._rest[0] == "[":
                self._rest.popleft()
                self._formula("]")
            self._formula_argument(token)
        elif token in known.WITH_TWO_FORMULAS:
            self._formula_argument(token)
            self._formula_argument(token)
        elif token in known.IN_TEXT_ONLY:
            raise ValueError(rf"{token} can only stand in text; put it in \mbox{{...}}")
        elif token not in _WITHOUT_ARGUMENTS:
            _check_plain(token)

    def _formula_argument(self, owner: str) -> None:
        token = self._argument_of(owner)
        # A command takes one token, and so would part \mathrm from its own argument.
        is_enclosing = owner in ("^", "_") and token in known.ENCLOSING
        is_character = len(token) == 1 or token in _CHARACTERS or token[1] in "#$%&_"
        self._formula_item(token)
        if not (is_character or is_enclosing):
            raise ValueError(f"after {owner}, {token} needs braces around it")

    def _text_argument(self, owner: str) -> None:
        token = self._argument_of(owner)
        if len(token) > 1 or (owner == r"\hbox" and token != "{"):
            raise ValueError(f"after {owner}, {token} needs braces around it")
        self._text_item(token)

    def _argument_of(self, owner: str) -> str:
        """The first token of what a command or a script applies to."""
        token = self._next_visible()
        if token in ("", "$", "}", "^", "_", "'", "~"):
            raise ValueError(f"{owner} lacks its argument")
        return token

    def _delimiter(self, owner: str) -> None:
        if self._next_visible() not in _DELIMITERS:
            raise ValueError(f"{owner} must be followed by a delimiter, such as ( or |")

    def _next_visible(self) -> str:
        while self._rest and self._rest[0] == " ":
            self._rest.popleft()
        return self._rest.popleft() if self._rest else ""

    def _next(self, closer: str) -> str:
        """The next token within a group that `closer` must end."""
        token = self._rest.popleft() if self._rest else ""
        if token == closer:
            return token
        if token in ("}", r"\right") and closer in ("", "$"):
            raise ValueError(f"{token} has no {_OPENERS[token]} before it")
        if token in ("", "}", r"\right"):
            raise _unclosed(closer)
        return token


def _unclosed(closer: str) -> ValueError:
    return ValueError(f"{_OPENERS[closer]} is not closed by {closer}")


def _is_latin_letter(token: str) -> bool:
    """Whether a token is an accented letter that LaTeX's default fonts have."""
    return len(token) == 1 and "À" <= token <= "ÿ" and token not in "ÐÞðþ"


def _check_plain(token: str) -> None:
    """Refuse a token, unless it means the same in text and in mathematics."""
    if token in known.IN_BOTH or _SPACE.fullmatch(token):
        return
    if token in ("%", "#", "&"):
        raise ValueError(f"write \\{token} for {token}")
    if token.startswith("\\"):
        raise ValueError(f"{token} is unknown, or cannot stand there")
    if not " " <= token <= "~":
        raise ValueError(f"{token!r} cannot stand in a formula; use a command, or put it outside")
