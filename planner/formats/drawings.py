"""A floor that is drawn in a sheet, with one cell for each block."""

from itertools import pairwise

from planner.formats.sheets import Broken, Cells, Findings, Listing, Sheet
from planner.formats.values.words import is_blank, plain, quoted, text_of
from planner.model import limits
from planner.model.blocks import Block, block_name, blocks_text
from planner.model.errors import Fault, InputError

MARKS = {
    "floor": ("floor", "f", "."),
    "blocked": ("blocked", "b", "x", "#", "wall", "column"),
    "aisle": ("aisle", "a"),
}
LEGEND = "Write . or F for floor, X or # for blocked and A for aisle, and leave the outside blank."

_USES = {mark: use for use, marks in MARKS.items() for mark in marks}
#: A row of the floor table has to fit in a spreadsheet's cell.
_RANGES_IN_A_ROW = 500


def drawn_floor(sheet: Sheet, findings: Findings) -> Listing:
    """Rows that lay the whole floor, and then its blocked blocks and aisles."""
    top, left = _origin(sheet.rows)
    size = (len(sheet.rows) - top) * (max(map(len, sheet.rows)) - left)
    if size > limits.FLOOR_BLOCKS:
        raise InputError(
            Fault(limits.too_many(size, "floor blocks", limits.FLOOR_BLOCKS), sheet.file)
        )
    blocks: dict[str, set[Block]] = {use: set() for use in MARKS}
    for y, row in enumerate(sheet.rows[top:]):
        for x, cell in enumerate(row[left:]):
            if use := _USES.get(plain(text_of(cell))):
                blocks[use].add((x, y))
                blocks["floor"].add((x, y))
            elif not is_blank(cell):
                cause = f"{quoted(cell)} is not a mark of a drawn floor. {LEGEND}"
                cause = cell.cause if isinstance(cell, Broken) else cause
                findings.add(Fault(cause, sheet.file, top + y + 1, block_name((left + x, 0))[:-1]))
    counts = ", ".join(f"{len(blocks[use]):,} {use}" for use in ("blocked", "aisle"))
    findings.note(f"Read as a drawing of {len(blocks['floor']):,} blocks: {counts}.", sheet.file)
    texts, uses = [], []
    for use, found in blocks.items():
        ranges = blocks_text(found).split()
        for first in range(0, len(ranges), _RANGES_IN_A_ROW):
            texts.append(" ".join(ranges[first : first + _RANGES_IN_A_ROW]))
            uses.append(use)
    columns = {"blocks": Cells("blocks", texts), "use": Cells("use", uses)}
    return Listing(sheet, [top + 1] * len(uses), columns)


def _origin(rows: list[list[object]]) -> tuple[int, int]:
    """The row and column of block A1: the sheet's own, unless the drawing has its own axes."""
    for top, (letters, below) in enumerate(pairwise(rows), 1):
        texts = [text_of(cell).upper() for cell in letters]
        left = texts.index("A") if "A" in texts else 0
        if 0 < left <= len(below) and text_of(below[left - 1]) == "1":
            return top, left
    return 0, 0
