"""Prints plain text, so that nothing in a user's names can act as markup or steer the terminal."""

import json
import re
import sys
from collections.abc import Iterable, Sequence
from typing import TextIO

SHORT_LIST = 10

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def say(text: str = "", stream: TextIO | None = None) -> None:
    print(_CONTROL.sub("\N{REPLACEMENT CHARACTER}", text), file=stream, flush=True)


def remark(*lines: str) -> None:
    """Says something beside the answer, where it cannot get into a script's input."""
    for line in lines:
        say(line, sys.stderr)


def say_json(document: object) -> None:
    print(json.dumps(document, default=str), flush=True)


def say_table(
    headings: Sequence[str] | None, rows: Iterable[Sequence[object]], right: Iterable[int] = ()
) -> None:
    """Aligned columns that are never cut short. `right` lists the columns that hold numbers."""
    from rich.cells import cell_len

    lines = [[_text(cell) for cell in row] for row in ([headings, *rows] if headings else rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    if headings:
        lines.insert(1, ["-" * width for width in widths])
    numeric = set(right)

    def padded(column: int, text: str) -> str:
        gap = " " * (widths[column] - cell_len(text))
        return gap + text if column in numeric else text + gap

    say("\n".join("  ".join(map(padded, range(len(widths)), line)).rstrip() for line in lines))


def _text(cell: object) -> str:
    return "" if cell is None else " ".join(str(cell).splitlines())
