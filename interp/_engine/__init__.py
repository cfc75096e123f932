"""How a kernel runs: interpreted, or compiled by numba, with its cache and its instructions."""
