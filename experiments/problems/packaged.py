"""Reads the files of `reference/`, wherever the package is installed."""

import csv
from importlib import resources


def packaged_text(name: str) -> str:
    """The text of a file in `reference/`."""
    file = resources.files("interp.reference") / name
    return file.read_text(encoding="utf-8")


def packaged_rows(name: str) -> list[dict[str, str]]:
    """The rows of a CSV file in `reference/`, each as a dictionary keyed by the header."""
    lines = packaged_text(name).splitlines()
    return list(csv.DictReader(lines))
