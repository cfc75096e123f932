"""The `interp` command, which only parses and prints. Commands import heavy modules late."""

import os
import sys
from typing import Any, NoReturn

import click

import interp

from . import own_data, reproduce, studies
from .options import example

_BAD_INPUT, _INTERRUPTED, _PIPE_CLOSED = 2, 130, 141


class _Interp(click.Group):
    """Ends every failure with one line on standard error, and the right status."""

    def main(self, *args: Any, **kwargs: Any) -> NoReturn:
        for stream in (sys.stdout, sys.stderr):
            if hasattr(stream, "reconfigure"):  # a name may not fit the terminal's encoding
                stream.reconfigure(errors="backslashreplace")
        kwargs["standalone_mode"] = False
        try:
            sys.exit(super().main(*args, **kwargs))
        except click.exceptions.NoArgsIsHelpError as error:
            error.show()
            sys.exit(_BAD_INPUT)
        except click.Abort:
            sys.exit(_INTERRUPTED)
        except click.ClickException as error:
            message = error.format_message()
        except (ValueError, OSError) as error:
            message = str(error)
        except MemoryError:
            message = "there is not enough memory"
        click.echo(f"interp: error: {' '.join(message.split())}", err=True)
        sys.exit(_BAD_INPUT)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:  # click would exit with 1, which means a failed check
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            sys.exit(_PIPE_CLOSED)
        except EOFError as error:  # click would take it for Ctrl-C
            raise OSError(f"a file ended too soon: {error}") from None


@click.group(
    "interp",
    cls=_Interp,
    commands=[*reproduce.COMMANDS, *studies.COMMANDS, own_data.fit],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog=example("interp case A3 F1 -n 20"),
)
@click.version_option(interp.__version__, prog_name="interp")
def main() -> None:
    """Reproduce and extend the stability tables of Gonnet's paper on interpolant coefficients.

    Exit status: 0 done, 1 a check failed, 2 bad usage or input.
    """
