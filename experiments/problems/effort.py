"""Whether a job is worth compiling for."""

from collections.abc import Iterable

# Up to this Σn², Python is done before numba has loaded, let alone compiled.
_INTERPRETED_WORK = 40_000


def is_light(sizes: Iterable[int]) -> bool:
    """Whether problems of these sizes are quicker to interpret. The bits are the same."""
    return sum(n * n for n in sizes) <= _INTERPRETED_WORK
