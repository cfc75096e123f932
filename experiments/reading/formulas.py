"""The apostrophe that keeps a spreadsheet from running a cell as a formula."""

from typing import TypeVar

# The apostrophe is among these so that `unquoted` can tell a cell's own from one that was added.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")

Cell = TypeVar("Cell")


def quoted(cell: Cell) -> Cell | str:
    """A cell for a CSV file, with an apostrophe before any text that could start a formula."""
    if not isinstance(cell, str) or not cell.startswith(_FORMULA_STARTS):
        return cell
    # A lone dash and a signed number are no formulas.
    if cell == "-" or _is_float(cell):
        return cell
    return "'" + cell


def unquoted(cell: str) -> str:
    """Undo `quoted`."""
    if cell.startswith("'") and cell[1:].startswith(_FORMULA_STARTS):
        return cell[1:]
    return cell


def _is_float(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True
