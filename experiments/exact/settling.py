"""Repeats a computation in mpmath until two precisions agree."""

from collections.abc import Callable, Sequence

import mpmath

import interp

from ..problems.precision import Number
from ..running.progress import Stage

GUARD_DIGITS = 20  # carried beyond the digits that are wanted
_NEARLY_SETTLED = 1e-3  # two runs that are this close have a few correct digits

Vectors = Sequence[Sequence[Number]]


def distance(a: Sequence[Number], b: Sequence[Number]) -> Number:
    """‖a − b‖/‖b‖. Equal vectors are at distance 0, even if they are zero."""
    gap = mpmath.norm([s - t for s, t in zip(a, b, strict=True)])
    if gap == 0:
        return gap
    if not any(b):
        return mpmath.inf
    return gap / mpmath.norm(b)


def confirmed(
    compute: Callable[[], Vectors], digits: int, what: str, most: int = 20_000
) -> list[list[Number]]:
    """Raise the precision until two runs of `compute` agree to `digits` digits in norm.

    If that takes more than `most` digits, raise a `ValueError` whose subject is `what`.
    """
    working_digits = digits + GUARD_DIGITS
    previous: Vectors | None = None

    while working_digits <= most:
        try:
            with mpmath.workdps(working_digits), Stage(f"mpmath at {working_digits} digits"):
                current = compute()
        except interp.BreakdownError:
            # Nodes that coincide at this precision may be distinct at a higher one.
            working_digits *= 2
            continue

        if previous is None:
            previous = current
            working_digits += GUARD_DIGITS
            continue

        pairs = list(zip(previous, current, strict=True))
        gap = max(distance(rough, fine) for rough, fine in pairs)
        if gap < mpmath.mpf(10) ** -digits:
            return [_without_noise(rough, fine) for rough, fine in pairs]

        # Double the precision until a few digits agree; from then on, small steps will do.
        if gap < _NEARLY_SETTLED:
            working_digits += GUARD_DIGITS
        else:
            working_digits *= 2
        previous = current

    raise ValueError(f"{what} does not settle within {most} digits")


def _without_noise(rough: Sequence[Number], fine: Sequence[Number]) -> list[Number]:
    """The finer of two runs' vectors, with 0 for each entry that is only rounding noise."""
    entries = []
    for rough_entry, fine_entry in zip(rough, fine, strict=True):
        # An entry that shrinks with the precision is noise around an exact zero.
        change = abs(rough_entry - fine_entry)
        if abs(fine_entry) > change:
            entries.append(fine_entry)
        else:
            entries.append(mpmath.mpf(0))
    return entries
