"""Runs the benchmark. The arguments are the seconds to spend on each call, then the degrees."""

import signal
import sys

from threadpoolctl import threadpool_info

from interp._for_harness import switch

from ...running.progress import showing_progress
from .tables import first_call_table, race_table, solve_tables


def _end_quietly_on_signals() -> None:
    """Let Ctrl-C and a closed pipe end this process at once, without a traceback."""
    for name in ("SIGINT", "SIGPIPE"):
        if hasattr(signal, name):  # Windows has no SIGPIPE
            signal.signal(getattr(signal, name), signal.SIG_DFL)


def _print_conditions() -> None:
    """Say what the times depend on: whether the core is missing, and the peers' BLAS."""
    why_core_is_missing = switch.absence
    if why_core_is_missing:
        print(why_core_is_missing)
    for pool in threadpool_info():
        kernel = pool.get("architecture", "default")
        print(f"peers: {pool['internal_api']}, kernel {kernel}, {pool['num_threads']} threads")
    print("ratios above 1 mean that the call is faster than its peer\n", flush=True)


def _print_tables(sizes: list[int], seconds: float) -> None:
    """Print each table as soon as it has been measured."""
    with showing_progress("timing new processes"):
        text = first_call_table(max(sizes))
    print(text, flush=True)

    with showing_progress("timing the methods"):
        text = solve_tables(sizes, seconds)
    print(text, flush=True)

    with showing_progress("timing"):
        text = race_table(max(sizes), seconds)
    print(text, end="", flush=True)


if __name__ == "__main__":
    _end_quietly_on_signals()
    _print_conditions()
    _print_tables(sizes=[int(n) for n in sys.argv[2:]], seconds=float(sys.argv[1]))
