"""The `interp` command: it parses options and calls a study. Heavy modules are imported late."""

import sys
from typing import Any, NoReturn

import click

import interp
from interp._for_harness import mpfr_switch, switch

from ..running.fast_extra import mentioning_the_extra
from ..running.interrupts import listening
from . import own_data, presenting, reproduce, studies
from .options import example
from .streams import PipeClosed, protected

# The exit statuses. The last two are what shells give after SIGINT and SIGPIPE.
_BAD_INPUT = 2
_INTERRUPTED = 130
_PIPE_CLOSED = 141


class _Interp(click.Group):
    """Ends every failure with one line on standard error, and the right status."""

    @protected()
    def main(self, *args: Any, **kwargs: Any) -> NoReturn:
        kwargs["standalone_mode"] = False
        try:
            sys.exit(super().main(*args, **kwargs))
        except click.exceptions.NoArgsIsHelpError as error:
            error.show()
            sys.exit(_BAD_INPUT)
        except PipeClosed:
            sys.exit(_PIPE_CLOSED)
        except (click.Abort, KeyboardInterrupt):
            sys.exit(_INTERRUPTED)
        except click.ClickException as error:
            message = error.format_message()
        except (ValueError, OSError) as error:
            message = str(error)
        except MemoryError:
            message = "there is not enough memory"
        click.echo(f"interp: error: {' '.join(message.split())}", err=True)
        sys.exit(_BAD_INPUT)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """List the commands. In a narrow terminal a summary wraps, where click would cut it."""
        summaries = [
            (name, command.get_short_help_str(limit=sys.maxsize))
            for name, command in sorted(self.commands.items())
        ]
        with formatter.section("Commands"):
            formatter.write_dl(summaries)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with listening(), mentioning_the_extra():
                return super().invoke(ctx)
        except EOFError as error:  # click would take it for Ctrl-C
            raise OSError(f"a file ended too soon: {error}") from None


def _version() -> str:
    """Our version, and which of the two optional means of speed are installed."""
    mpfr = "with MPFR" if mpfr_switch.has_mpfr() else "without MPFR"
    core = "without the compiled core" if switch.absence else "with the compiled core"
    return f"{interp.__version__}, {mpfr}, {core}"


@click.group(
    "interp",
    cls=_Interp,
    commands=[
        *reproduce.COMMANDS,
        *studies.COMMANDS,
        presenting.plot,
        own_data.fit,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog=example("interp case A3 F1 -n 20", "interp fit examples/cooling.csv --degree 2"),
)
@click.version_option(_version(), prog_name="interp")
def main() -> None:
    """Reproduce and extend the stability tables of Gonnet's paper on interpolant coefficients.

    To put a polynomial through your own data, use `interp fit`.

    Exit status: 0 done, 1 a check failed, 2 bad usage or input.
    """
