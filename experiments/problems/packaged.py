"""Reads the files of `reference/`, wherever the package is installed."""

import csv
from importlib import resources


def packaged_text(name: str) -> str:
    """A file of `reference/`."""
    return (resources.files("interp.reference") / name).read_text(encoding="utf-8")


def packaged_rows(name: str) -> list[dict[str, str]]:
    """The rows of a CSV file of `reference/`."""
    return list(csv.DictReader(packaged_text(name).splitlines()))
