"""Runs the benchmark. The arguments are the seconds to spend on each call, then the degrees."""

import signal
import sys

from threadpoolctl import threadpool_info

from interp._for_harness import switch

from ...running.progress import showing_progress
from .races import first_call_table, race_table, solve_tables

if __name__ == "__main__":
    # Ctrl-C and a closed pipe end this process at once and without a trace.
    for name in ("SIGINT", "SIGPIPE"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_DFL)
    if switch.absence:
        print(switch.absence)
    seconds, sizes = float(sys.argv[1]), list(map(int, sys.argv[2:]))
    for pool in threadpool_info():
        kernel = pool.get("architecture", "default")
        print(f"peers: {pool['internal_api']}, kernel {kernel}, {pool['num_threads']} threads")
    print("ratios above 1 mean that the call is faster than its peer\n", flush=True)
    with showing_progress("timing new processes"):
        text = first_call_table(max(sizes))
    print(text, flush=True)
    with showing_progress("timing the methods"):
        text = solve_tables(sizes, seconds)
    print(text, flush=True)
    with showing_progress("timing"):
        text = race_table(max(sizes), seconds)
    print(text, end="", flush=True)
