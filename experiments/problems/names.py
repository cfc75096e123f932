"""Looks up the names that users type."""

from collections.abc import Iterable


def pick(name: str, choices: Iterable[str], what: str) -> str:
    """The choice that `name` spells, in any letter case."""
    by_spelling = {choice.lower(): choice for choice in choices}
    spelling = str(name).strip().lower()
    if spelling not in by_spelling:
        raise ValueError(f"unknown {what} {name!r}; choose from {', '.join(by_spelling.values())}")
    return by_spelling[spelling]
