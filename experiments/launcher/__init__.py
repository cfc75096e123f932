"""Starts the `interp` command. It is installed outside `interp`, to run before NumPy loads."""

import importlib
import os
import signal

_INTERRUPTED = 130  # the exit status that shells give after Ctrl-C


def main() -> None:
    """Import and run the command. Ctrl-C during the imports exits at once, with no traceback."""
    usual = signal.getsignal(signal.SIGINT)
    if callable(usual):  # Otherwise our parent has told us to ignore Ctrl-C.
        signal.signal(signal.SIGINT, lambda *_: os._exit(_INTERRUPTED))
    command = importlib.import_module("interp.experiments.cli").main
    signal.signal(signal.SIGINT, usual)
    command()
