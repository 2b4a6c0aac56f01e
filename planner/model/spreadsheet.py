"""Keeps exported text from running as a formula when a spreadsheet opens it."""

from typing import TypeVar

Cell = TypeVar("Cell")


def inert(cell: Cell) -> Cell | str:
    """The cell as a CSV file should hold it. Reading a plant takes the apostrophe off again."""
    if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{cell}"
    return cell
