"""What the commands share: options, the parsing of their lists, and the class `Command`.

`Command` adds to click's parsing, and groups the options of a help page under headings.
"""

import math
import os
import re
from collections import Counter
from collections.abc import Callable, Iterable
from contextvars import copy_context
from pathlib import Path
from typing import Any

import click

from interp._for_harness import AUTO

from ..problems.cases import ALL_SETTINGS, CHECKS, DEFAULTS, PLAIN_SETTINGS
from ..running import input_files
from ..scoring.measures import ALWAYS, MEASURES
from ..scoring.methods import METHODS
from ..scoring.own import Named
from ..studies.provenance import COMMAND_LINE

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]
PATH = click.Path(path_type=Path)

_MOST_COMMAS = 8  # the most that one file's name may hold, in a list with commas
_COMMA_OUTSIDE_BRACKETS = re.compile(r",(?![^(]*\))")
_SIZES = re.compile(r"(?P<first>-?\d+)(?:(?::|-|\.\.)(?P<last>\d+)(?::(?P<step>\d+))?)?")

# The options for reading a data file.
READING = (
    "domain",
    "x_column",
    "y_columns",
    "delimiter",
    "decimal",
    "encoding",
    "skip_lines",
    "layout",
    "sheet",
    "date_order",
)
# The sections of the help of `case` and `sweep`. An option that none lists comes after them.
_HEADINGS = {
    "Problems": ["nodes", "rhs", "n", "data", "transposed"],
    "Methods and measures": [
        "methods",
        "solvers",
        "downdates",
        "answers",
        "metrics",
        "time",
        "remove",
    ],
    "Settings": [*PLAIN_SETTINGS, "trials", "trial", "seed"],
    "Running": ["jobs", "scheduler", "timeout"],
    "Output": ["out", "overwrite", "export", "form", "coefficients", "explain", "help"],
}
DATA_HELP = "- is stdin. --domain and the other options for reading it are in `interp fit --help`."


def example(*commands: str) -> str:
    """A help page's last paragraph."""
    return "\b\nExample:\n" + "".join(f"  {command}\n" for command in commands)


def together(*decorators: Decorator) -> Decorator:
    """Several options as one decorator."""

    def apply(function: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def choice(flag: str, name: str, choices: Iterable[str], text: str, **more: Any) -> Decorator:
    """An option that takes one of some words, in any letter case; by default the first."""
    words = list(choices)
    more.setdefault("default", words[0])
    word_type = click.Choice(words, case_sensitive=False)
    return click.option(flag, name, type=word_type, help=text, show_default=True, **more)


def _split(_: click.Context, __: click.Parameter, values: tuple[str, ...]) -> list[str]:
    """The words of all the occurrences of an option, as one list."""
    return [word.strip() for value in values for word in _words(value)]


def _words(text: str) -> list[str]:
    """Split at commas, except inside an existing file's name or a basis such as jacobi(1,2)."""
    words: list[str] = []
    for part in _COMMA_OUTSIDE_BRACKETS.split(text):
        words.append(part)

        # If the last few words together name a file, they are one word. The longest name wins.
        earliest = max(len(words) - 1 - _MOST_COMMAS, 0)
        for start in range(earliest, len(words) - 1):
            rejoined = ",".join(words[start:])
            if _names_a_file(rejoined) or _is_named_file(rejoined):
                words[start:] = [rejoined]
                break
    return words


def _names_a_file(word: str) -> bool:
    """Whether a word is an existing file's name, alone or as in file.py:function."""
    without_function = re.sub(r":\w+$", "", word)
    return os.path.isfile(word) or os.path.isfile(without_function)


def _is_named_file(word: str) -> bool:
    """Whether a word is NAME=file.py:function, with a file that exists and no comma in NAME."""
    name, _, address = word.partition("=")
    return "," not in name and _names_a_file(address)


def _with_any_name(word: str) -> str | Named:
    """A function's address, with its name if the word is NAME=address."""
    # A path may hold an equals sign too, so a file that exists is taken as it is written.
    place, _, _ = word.rpartition(":")
    if "=" not in place or _names_a_file(word):
        return word

    name, _, address = (part.strip() for part in word.partition("="))
    if os.path.dirname(name) and not _names_a_file(address):
        # This is a path to a missing file, which the error should quote whole.
        return word
    return Named(name, address)


def list_of(flag: str, name: str, metavar: str, text: str) -> Decorator:
    """An option that may be repeated, or take a list with commas."""
    return click.option(flag, name, multiple=True, metavar=metavar, help=text, callback=_split)


def setting(name: str, *, several: bool = False, own: bool = False) -> Decorator:
    """The option for one of a case's settings.

    With `several` it takes a list, and with `own` its help also offers a user's own code.
    """
    entry = ALL_SETTINGS[name]
    text = entry.help
    if own and entry.help_on_own:
        text += f" {entry.help_on_own}"
    text += f"  [default: {entry.default}]"

    flag = "--" + name.replace("_", "-")
    if several:
        return list_of(flag, name, entry.placeholder, text)
    return click.option(flag, default=entry.default, metavar=entry.placeholder, help=text)


def experiment_options(*, several: bool) -> Decorator:
    """The methods, measures and settings of `case` and `sweep`."""
    method_help = (
        f"Any of {', '.join(METHODS)}; default, which is compensated; or none.  "
        "[default: the paper's five]"
    )
    solver_help = (
        "Add function(x, f) -> coefficients, from a .py file or a module. NAME labels its results."
    )
    downdate_help = "Add function(coef, eta, node) -> the shorter coefficients."
    other_measures = [name for name in MEASURES if name not in ALWAYS]
    metric_help = (
        f"Add any of {', '.join(other_measures)}; or file.py:function, "
        "which gets (c, exact, x, f) and gives a number."
    )
    removed = ALL_SETTINGS["removed"]
    timeout_help = "The seconds that one call of your functions may take.  [default: no limit]"

    return together(
        click.option("--transposed", is_flag=True, help=ALL_SETTINGS["system"].help),
        list_of("--method", "methods", "NAMES", method_help),
        list_of("--solver", "solvers", "[NAME=]PLACE:FUNCTION", solver_help),
        list_of("--downdate", "downdates", "[NAME=]PLACE:FUNCTION", downdate_help),
        list_of("--metric", "metrics", "NAMES", metric_help),
        list_of("--remove", "remove", removed.placeholder, f"{removed.help}  [default: the last]"),
        *(setting(name, several=several, own=True) for name in PLAIN_SETTINGS),
        seed,
        click.option("--timeout", default=math.inf, metavar="S", help=timeout_help),
    )


def for_experiments(given: dict[str, Any]) -> dict[str, Any]:
    """The values of `experiment_options`, converted to the arguments that the studies take."""
    arguments = dict(given)
    arguments["remove"] = _integers(given["remove"]) or DEFAULTS["removed"]
    for name in ("solvers", "downdates"):
        arguments[name] = [_with_any_name(word) for word in given[name]]

    for name in PLAIN_SETTINGS:
        if isinstance(DEFAULTS[name], int) and isinstance(given[name], list):
            arguments[name] = _integers(given[name])

    # Where the user has chosen nothing, None asks a study for the paper's choice.
    for name in ("nodes", "rhs", "methods", *PLAIN_SETTINGS):
        if arguments.get(name) in ([], ""):
            arguments[name] = None
    return arguments


def _integers(words: Iterable[str]) -> list[int]:
    """The words as integers, with click's own error for one that is none."""
    integer = click.types.convert_type(int)
    return [integer.convert(word, None, None) for word in words]


seed = click.option(
    "--seed", default=DEFAULTS["seed"], show_default=True, help=ALL_SETTINGS["seed"].help
)
jobs = click.option("--jobs", "-j", default=1, show_default=True, help="Local processes to use.")


def sizes(words: Iterable[str]) -> list[int]:
    """The n that words such as 5, 10:50 and 10:50:20 stand for; both ends are included."""
    degrees: list[int] = []
    for word in words:
        match = _SIZES.fullmatch(word)
        if not match:
            raise ValueError(f"write n as N, FIRST:LAST or FIRST:LAST:STEP, not {word!r}")

        first = CHECKS["n"](int(match["first"]))
        last = CHECKS["n"](int(match["last"])) if match["last"] else first
        step = int(match["step"]) if match["step"] else 1
        if last < first or step == 0:
            raise ValueError(f"the range {word} is empty")
        degrees += range(first, last + 1, step)
    return degrees


class Command(click.Command):
    """A subcommand that takes `--domain auto`, warns of repeated options and groups its help.

    It also makes its words known to the record of the run, and tracks the files that it reads.
    """

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta["words"] = ["interp", self.name, *args]
        words = _with_auto_doubled(args)
        self._warn_of_repeats(ctx, words)
        return super().parse_args(ctx, words)

    def _warn_of_repeats(self, ctx: click.Context, words: list[str]) -> None:
        # The parser consumes its list, so it gets a copy.
        _, _, occurrences = self.make_parser(ctx).parse_args(list(words))
        for option, count in Counter(occurrences).items():
            is_single = isinstance(option, click.Option) and not (option.multiple or option.is_flag)
            if is_single and count > 1:
                text = f"{option.opts[0]} takes one value, so only the last of {count} counts"
                click.echo(f"interp: warning: {text}", err=True)

    def invoke(self, ctx: click.Context) -> object:
        with input_files.tracked():
            # The command runs in a copy of the context, so that its words do not outlive it.
            context = copy_context()
            context.run(COMMAND_LINE.set, ctx.meta["words"])
            return context.run(super().invoke, ctx)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        help_lines = {}
        for parameter in self.get_params(ctx):
            if line := parameter.get_help_record(ctx):
                help_lines[str(parameter.name)] = line

        is_case_or_sweep = "solvers" in help_lines
        if is_case_or_sweep:
            sections = _experiment_sections(self.params)
        else:
            for_reading = list(READING)
            others = [name for name in help_lines if name not in for_reading]
            sections = {"Options": others, "Reading a data file": for_reading}

        for heading, names in sections.items():
            lines = [help_lines[name] for name in names if name in help_lines]
            if lines:
                with formatter.section(heading):
                    formatter.write_dl(lines)


def _with_auto_doubled(args: list[str]) -> list[str]:
    """The words of a command, with `--domain auto auto`, as click wants two words there."""
    words: list[str] = []
    for word in args:
        if word.startswith("--domain="):
            words.append("--domain")
            word = word.removeprefix("--domain=")
        follows_domain = bool(words) and words[-1] == "--domain"
        if follows_domain and word.lower() == AUTO:
            words.append(word)
        words.append(word)
    return words


def _experiment_sections(parameters: Iterable[click.Parameter]) -> dict[str, list[str]]:
    """The names of the options under each heading of the help of `case` or `sweep`."""
    # These commands leave the options for reading a file to the help of `fit`.
    placed = set(READING)
    for names in _HEADINGS.values():
        placed.update(names)

    options = [str(option.name) for option in parameters if isinstance(option, click.Option)]
    return {**_HEADINGS, "Other options": [name for name in options if name not in placed]}
