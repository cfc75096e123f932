"""Matches the names that users type, and puts counts into words for messages."""

from collections.abc import Iterable


def pick(name: str, choices: Iterable[str], what: str) -> str:
    """The choice that `name` spells: exactly, or else in any letter case.

    `what` is the kind of thing that is chosen, such as "method", for the error message.
    """
    known = list(choices)
    spelling = str(name).strip()

    # An exact match comes first, since two choices may differ only in their letter case.
    if spelling in known:
        return spelling
    for choice in known:
        if choice.lower() == spelling.lower():
            return choice
    raise ValueError(f"unknown {what} {name!r}; choose from {', '.join(known)}")


def counted(count: int, noun: str) -> str:
    """A count with its noun, such as "1 row" or "2 rows"."""
    if count == 1:
        return f"{count} {noun}"
    return f"{count} {noun}s"
