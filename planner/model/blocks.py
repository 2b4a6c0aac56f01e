"""Floor blocks in spreadsheet notation. A block is (column, row), and A1 is (0, 0)."""

import re
from collections.abc import Iterable
from typing import NamedTuple

Block = tuple[int, int]

_BLOCK = re.compile(r"([A-Z]{1,4})([1-9][0-9]{0,8})")


class Range(NamedTuple):
    """A rectangle of blocks, with all four edges included."""

    left: int
    top: int
    right: int
    bottom: int


def parse_block(text: str) -> Block:
    match = _BLOCK.fullmatch(text.upper().replace("$", ""))
    if match is None:
        raise ValueError(f'"{text}" is not a block. Write letters and then a number, as in C4.')
    column = 0
    for letter in match[1]:
        column = 26 * column + ord(letter) - ord("A") + 1
    return column - 1, int(match[2]) - 1


def parse_ranges(text: str) -> list[Range]:
    """The rectangles of a text such as `A1:J8 K2`, without listing their blocks."""
    ranges = []
    for word in text.split():
        first, colon, last = word.partition(":")
        (x1, y1), (x2, y2) = parse_block(first), parse_block(last if colon else first)
        ranges.append(Range(min(x1, x2), min(y1, y2), max(x1, x2), max(y1, y2)))
    return ranges


def parse_blocks(text: str) -> set[Block]:
    return {
        (column, row)
        for area in parse_ranges(text)
        for column in range(area.left, area.right + 1)
        for row in range(area.top, area.bottom + 1)
    }


def parse_shape(text: str) -> tuple[list[Block], Block | None]:
    """A shape's blocks counted from its top left corner, and the one marked O, if any is."""
    marks = {(x, y): mark for y, row in enumerate(text.split("/")) for x, mark in enumerate(row)}
    blocks = [block for block, mark in marks.items() if mark != "."]
    references = [block for block, mark in marks.items() if mark == "O"]
    if not blocks or len(references) > 1 or not set(marks.values()) <= set("XO."):
        raise ValueError(
            f'"{text}" is not a shape. Write X for a block, one O for the reference block, '
            ". for a gap and / between rows."
        )
    return blocks, references[0] if references else None


def block_name(block: Block) -> str:
    letters, column = "", block[0] + 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{block[1] + 1}"


def blocks_text(blocks: Iterable[Block]) -> str:
    """The blocks as a few ranges, each grown to the right and then down."""
    remaining = set(blocks)
    words = []
    for left, top in sorted(remaining, key=lambda block: block[::-1]):
        if (left, top) not in remaining:
            continue
        right, bottom = left, top
        while (right + 1, top) in remaining:
            right += 1
        columns = range(left, right + 1)
        while all((column, bottom + 1) in remaining for column in columns):
            bottom += 1
        remaining -= {(column, row) for column in columns for row in range(top, bottom + 1)}
        first, last = block_name((left, top)), block_name((right, bottom))
        words.append(first if first == last else f"{first}:{last}")
    return " ".join(words)
