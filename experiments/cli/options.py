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

import interp
from interp._for_harness import AUTO

from ..problems.cases import CHECKS, DEFAULTS, ORDERINGS, REFERENCES
from ..running import input_files
from ..scoring.measures import ALWAYS, MEASURES
from ..scoring.methods import METHODS
from ..studies.provenance import COMMAND_LINE

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]
PATH = click.Path(path_type=Path)

_MOST_COMMAS = 8  # the most that one file's name may hold, in a list with commas
# Each setting's placeholder and help.
_SETTINGS = {
    "basis": ("NAME", f"One of {', '.join(interp.Basis.names())}."),
    "ordering": ("|".join(ORDERINGS), "The order in which the solvers take the nodes."),
    "precision": (
        "float32|float64|BITS",
        "The working precision. BITS runs in mpmath, with no limit on the exponent, so 11 is not "
        "float16.",
    ),
    "reference": ("|".join(REFERENCES), "Solve the exact data, or the data as rounded."),
}
# More help, for the commands that also take a user's own code as the setting.
_OWN = {
    "basis": " Or file.py:name, an interp.Basis.",
    "ordering": " Or file.py:function, from the ascending nodes to a permutation.",
}
# The options for reading a data file; then the sections of the help of `case` and `sweep`.
READING = "domain x_column y_columns delimiter decimal encoding skip_lines layout sheet date_order"
_HEADINGS = {
    "Problems": "nodes rhs n data transposed",
    "Methods and measures": "methods solvers downdates answers metrics time remove",
    "Settings": "basis ordering precision reference trials seed",
    "Running": "jobs scheduler timeout",
    "Output": "out overwrite export form coefficients explain help",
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
    more["show_default"] = True
    return click.option(flag, name, type=click.Choice(words, False), help=text, **more)


def _split(_: click.Context, __: click.Parameter, values: tuple[str, ...]) -> list[str]:
    return [word.strip() for value in values for word in _words(value)]


def _words(text: str) -> list[str]:
    """Split at commas, except inside an existing file's name or a basis such as jacobi(1,2)."""
    words: list[str] = []
    for part in re.split(r",(?![^(]*\))", text):
        words.append(part)
        for start in range(max(len(words) - _MOST_COMMAS - 1, 0), len(words) - 1):
            whole = ",".join(words[start:])
            if os.path.isfile(whole) or os.path.isfile(re.sub(r":\w+$", "", whole)):
                words[start:] = [whole]
                break
    return words


def list_of(flag: str, name: str, metavar: str, text: str) -> Decorator:
    """An option that may be repeated, or take a list with commas."""
    return click.option(flag, name, multiple=True, metavar=metavar, help=text, callback=_split)


def setting(name: str, *, several: bool = False, own: bool = False) -> Decorator:
    """The option for one of a case's settings."""
    metavar, text = _SETTINGS[name]
    text += f"{_OWN.get(name, '') if own else ''}  [default: {DEFAULTS[name]}]"
    if several:
        return list_of(f"--{name}", name, metavar, text)
    return click.option(f"--{name}", default=DEFAULTS[name], metavar=metavar, help=text)


def experiment_options(*, several: bool) -> Decorator:
    """The methods, measures and settings of `case` and `sweep`."""
    methods = f"Any of {', '.join(METHODS)}; default, which is compensated; or none."
    methods += "  [default: the paper's five]"
    transposed = "Solve for the weights that match the moments f. A solver gets (x, moments), and "
    transposed += "an RHS function gets the degree k. The methods are by default ge,bph."
    solver = "Add function(x, f) -> coefficients, from a .py file or a module."
    downdate = "Add function(coef, eta, node) -> the shorter coefficients."
    metric = f"Add any of {', '.join(list(MEASURES)[len(ALWAYS) :])}; or file.py:function, "
    metric += "which gets (c, exact, x, f) and gives a number."
    remove = "The ascending places, from 0, of nodes for downdates to remove.  [default: the last]"
    timeout = "The seconds that one call of your functions may take.  [default: no limit]"
    return together(
        click.option("--transposed", is_flag=True, help=transposed),
        list_of("--method", "methods", "NAMES", methods),
        list_of("--solver", "solvers", "PLACE:FUNCTION", solver),
        list_of("--downdate", "downdates", "PLACE:FUNCTION", downdate),
        list_of("--metric", "metrics", "NAMES", metric),
        list_of("--remove", "remove", "PLACES", remove),
        *(setting(name, several=several, own=True) for name in _SETTINGS),
        seed,
        click.option("--timeout", default=math.inf, metavar="S", help=timeout),
    )


def for_experiments(given: dict[str, Any]) -> dict[str, Any]:
    """The values of `experiment_options`, converted to the arguments that the studies take."""
    places = [click.INT.convert(word, None, None) for word in given["remove"]]
    lists = {k: given[k] or None for k in ("nodes", "rhs", "methods", *_SETTINGS) if k in given}
    return given | lists | {"remove": places or DEFAULTS["removed"]}


seed = click.option(
    "--seed", default=DEFAULTS["seed"], show_default=True, help="Seeds all that is random."
)
jobs = click.option("--jobs", "-j", default=1, show_default=True, help="Local processes to use.")


def sizes(words: Iterable[str]) -> list[int]:
    """The n that words such as 5, 10:50 and 10:50:20 stand for; both ends are included."""
    found: list[int] = []
    for word in words:
        match = re.fullmatch(r"(-?\d+)(?:(?::|-|\.\.)(\d+)(?::(\d+))?)?", word)
        if not match:
            raise ValueError(f"write n as N, FIRST:LAST or FIRST:LAST:STEP, not {word!r}")
        first, last = CHECKS["n"](int(match[1])), CHECKS["n"](int(match[2] or match[1]))
        step = int(match[3] or 1)
        if last < first or step == 0:
            raise ValueError(f"the range {word} is empty")
        found += range(first, last + 1, step)
    return found


class Command(click.Command):
    """A subcommand that takes `--domain auto`, warns of repeated options and groups its help.

    It also makes its words known to the record of the run, and tracks the files that it reads.
    """

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta["words"] = ["interp", self.name, *args]
        words: list[str] = []
        for word in args:  # click wants two words after --domain, so "auto" is doubled
            if word.startswith("--domain="):
                words.append("--domain")
                word = word.removeprefix("--domain=")
            is_auto = words[-1:] == ["--domain"] and word.lower() == AUTO
            words += [word, word] if is_auto else [word]
        for option, count in Counter(self.make_parser(ctx).parse_args(list(words))[2]).items():
            is_single = isinstance(option, click.Option) and not (option.multiple or option.is_flag)
            if is_single and count > 1:
                text = f"{option.opts[0]} takes one value, so only the last of {count} counts"
                click.echo(f"interp: warning: {text}", err=True)
        return super().parse_args(ctx, words)

    def invoke(self, ctx: click.Context) -> object:
        with input_files.tracked():
            context = copy_context()
            context.run(COMMAND_LINE.set, ctx.meta["words"])
            return context.run(super().invoke, ctx)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        records = {p.name: line for p in self.get_params(ctx) if (line := p.get_help_record(ctx))}
        if "solvers" in records:
            headings = _HEADINGS
        else:
            usual = " ".join(str(name) for name in records if name not in READING.split())
            headings = {"Options": usual, "Reading a data file": READING}
        for heading, names in headings.items():
            if lines := [records[name] for name in names.split() if name in records]:
                with formatter.section(heading):
                    formatter.write_dl(lines)
