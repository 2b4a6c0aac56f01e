"""A floor as kernels see it.

A *piece* is a facility. A *form* is one way for it to stand: a turn, or a site. A *pose* is a
form and the block that its reference block stands on.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.engine.jit import Flags, Floats, Ints, inlined, inner, lean
from planner.layout.floor.geometry import Grid, Outline
from planner.layout.floor.ground import Ground, Records, distance
from planner.model.blocks import Block, Range

PIECE = np.dtype(
    [(name, np.int64) for name in ("first_form", "end_form", "first_link", "end_link", "area")]
    + [("home_form", np.int64), ("home_block", np.int64), ("move_cost", np.float64)]
)
FORM = np.dtype(
    # The window in which the reference block may stand, and where its flags begin in `allowed`.
    [(name, np.int64) for name in (*Range._fields, "first_flag")]
    # How far the outline reaches from the reference block. Equal outlines share their offsets.
    + [(name, np.int64) for name in ("west", "north", "east", "south")]
    + [("first_offset", np.int64), ("end_offset", np.int64)]
    # On this block the form has not moved. It is -1 if there is no such block.
    + [("stay", np.int64), ("cost", np.float64)]
)
LINK = np.dtype([("other", np.int64), ("weight", np.float64)])


@dataclass(frozen=True, eq=False)
class Form:
    """One way to stand. `room` marks the reference blocks that it allows, from `corner` on."""

    outline: Outline
    turn: int
    cost: float
    corner: Block
    room: Grid

    @cached_property
    def poses(self) -> int:
        return int(self.room.sum())

    @property
    def window(self) -> Range:
        (left, top), (rows, columns) = self.corner, self.room.shape
        return Range(left, top, left + columns - 1, top + rows - 1)

    def allows(self, block: Block) -> bool:
        (x, y), (left, top, right, bottom) = block, self.window
        return left <= x <= right and top <= y <= bottom and bool(self.room[y - top, x - left])

    def blocks(self, columns: int) -> Ints:
        """The numbers of the reference blocks that it allows, in rising order."""
        down, across = np.nonzero(self.room)
        return (down + self.corner[1]) * columns + across + self.corner[0]


@dataclass(frozen=True)
class Piece:
    forms: tuple[Form, ...]
    today: Block | None
    move_cost: float

    @property
    def poses(self) -> int:
        return sum(form.poses for form in self.forms)

    @property
    def area(self) -> int:
        return min(form.outline.area for form in self.forms)


class Floor(NamedTuple):
    ground: Ground
    pieces: Records
    forms: Records
    links: Records
    offsets: Ints
    allowed: Flags


class Layout(NamedTuple):
    """Each piece's pose."""

    form: Ints
    block: Ints

    def copy(self) -> "Layout":
        return Layout(self.form.copy(), self.block.copy())

    @property
    def key(self) -> bytes:
        return self.form.tobytes() + self.block.tobytes()


def empty_layout(pieces: int) -> Layout:
    return Layout(np.full(pieces, -1), np.full(pieces, -1))


def links_of(weights: Floats) -> tuple[Ints, Records]:
    """The entries of a matrix that are not 0, row by row, and where each row's begin."""
    rows, others = np.nonzero(weights)
    links = np.empty(len(rows), LINK)
    links["other"], links["weight"] = others, weights[rows, others]
    return np.searchsorted(rows, np.arange(len(weights) + 1)), links


def assemble(ground: Ground, pieces: Sequence[Piece], weights: Floats) -> Floor:
    """`weights` is symmetric: what one block of distance between two pieces costs in all."""
    columns = ground.columns
    link_starts, links = links_of(weights)
    offsets: list[int] = []
    spans: dict[tuple[Block, ...], tuple[int, int]] = {}
    rooms: dict[int, tuple[int, Grid]] = {}
    flags = 0
    piece_rows: list[tuple[float, ...]] = []
    form_rows: list[tuple[float, ...]] = []
    for number, piece in enumerate(pieces):
        first_form, home = len(form_rows), (-1, -1)
        for form in piece.forms:
            blocks = form.outline.blocks
            if blocks not in spans:
                spans[blocks] = len(offsets), len(offsets) + len(blocks)
                offsets += sorted(y * columns + x for x, y in blocks)
            if id(form.room) not in rooms:
                rooms[id(form.room)] = flags, form.room
                flags += form.room.size
            stay = -1
            if piece.today is not None and form.turn == 0 and form.allows(piece.today):
                stay = piece.today[1] * columns + piece.today[0]
                home = (len(form_rows), stay) if home[0] < 0 else home
            place = (*form.window, rooms[id(form.room)][0], *form.outline.box)
            form_rows.append((*place, *spans[blocks], stay, form.cost))
        ranges = first_form, len(form_rows), *link_starts[number : number + 2]
        move_cost = 0.0 if piece.today is None else piece.move_cost
        piece_rows.append((*ranges, piece.area, *home, move_cost))
    allowed = np.concatenate([room.ravel() for _, room in rooms.values()])
    tables = np.array(piece_rows, PIECE), np.array(form_rows, FORM)
    return Floor(ground, *tables, links, np.array(offsets), allowed)


@inlined
def block_if_allowed(floor: Floor, form: int, x: int, y: int) -> int:
    """The number of the block at (x, y), or -1 if the form cannot stand there."""
    row = floor.forms[form]
    if not (row["left"] <= x <= row["right"] and row["top"] <= y <= row["bottom"]):
        return -1
    flag = row["first_flag"] + (y - row["top"]) * (row["right"] - row["left"] + 1) + x - row["left"]
    return y * floor.ground.columns + x if floor.allowed[flag] else -1


@inlined
def standing_cost(floor: Floor, piece: int, form: int, block: int) -> float:
    """What a pose costs wherever the others stand: placing, and moving."""
    cost: float = floor.forms[form]["cost"]
    if block != floor.forms[form]["stay"]:
        cost += floor.pieces[piece]["move_cost"]
    return cost


@inner
def flow_cost(floor: Floor, blocks: Ints, piece: int, block: int) -> float:
    """The cost of a piece's flows if it stood on this block, and the others on `blocks`."""
    cost = 0.0
    for link in floor.links[floor.pieces[piece]["first_link"] : floor.pieces[piece]["end_link"]]:
        cost += link["weight"] * distance(floor.ground, block, blocks[link["other"]])
    return cost


@inlined
def is_clear(floor: Floor, cover: Ints, form: int, block: int) -> bool:
    """Whether no block under a pose is covered."""
    for offset in range(floor.forms[form]["first_offset"], floor.forms[form]["end_offset"]):
        if cover[block + floor.offsets[offset]]:
            return False
    return True


@inlined
def add_cover(floor: Floor, cover: Ints, form: int, block: int, change: int) -> None:
    for offset in range(floor.forms[form]["first_offset"], floor.forms[form]["end_offset"]):
        cover[block + floor.offsets[offset]] += change


@lean
def layout_cost(floor: Floor, layout: Layout) -> float:
    cost = 0.0
    for piece in range(len(floor.pieces)):
        block = layout.block[piece]
        cost += standing_cost(floor, piece, layout.form[piece], block)
        cost += flow_cost(floor, layout.block, piece, block) / 2
    return cost
