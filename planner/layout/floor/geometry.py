"""The floor as a grid, the outlines of facilities, and where an outline has room.

Grids are indexed by row and then column. Rows count downwards, as in a spreadsheet.
"""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from planner.model.blocks import (
    Block,
    Range,
    blocks_text,
    parse_block,
    parse_blocks,
    parse_ranges,
    parse_shape,
)
from planner.model.plant import Plant
from planner.model.tables import Facility, Site

Grid = NDArray[np.bool_]


@dataclass(frozen=True)
class Outline:
    """A set of blocks as rectangles that do not overlap, counted from its reference block."""

    rectangles: tuple[Range, ...]

    @cached_property
    def box(self) -> Range:
        return box_around(self.rectangles)

    @cached_property
    def area(self) -> int:
        return sum((r.right - r.left + 1) * (r.bottom - r.top + 1) for r in self.rectangles)

    @cached_property
    def blocks(self) -> tuple[Block, ...]:
        return tuple(
            sorted(
                (x, y)
                for r in self.rectangles
                for x in range(r.left, r.right + 1)
                for y in range(r.top, r.bottom + 1)
            )
        )

    def turned(self, degrees: int) -> "Outline":
        """Turned clockwise about the reference block."""
        rectangles = self.rectangles
        for _ in range(degrees // 90 % 4):
            rectangles = tuple(Range(-r.bottom, r.left, -r.top, r.right) for r in rectangles)
        return Outline(rectangles)

    def at(self, reference: Block) -> list[Block]:
        return [(reference[0] + x, reference[1] + y) for x, y in self.blocks]


def box_around(ranges: Iterable[Range]) -> Range:
    lefts, tops, rights, bottoms = zip(*ranges, strict=True)
    return Range(min(lefts), min(tops), max(rights), max(bottoms))


def middle_block(blocks: Collection[Block]) -> Block:
    """The block nearest to the middle of their box. Ties go to the upper, then the left one."""
    box = box_around(Range(x, y, x, y) for x, y in blocks)
    across, down = box.left + box.right, box.top + box.bottom
    return min(blocks, key=lambda b: (abs(2 * b[0] - across) + abs(2 * b[1] - down), b[1], b[0]))


def point_of(site: Site) -> Block:
    """A site's reference block."""
    return parse_block(site.point) if site.point else middle_block(parse_blocks(site.blocks))


def outline_around(blocks: Iterable[Block], reference: Block) -> Outline:
    x, y = reference
    ranges = parse_ranges(blocks_text(blocks))
    return Outline(tuple(Range(r.left - x, r.top - y, r.right - x, r.bottom - y) for r in ranges))


def outline_of(facility: Facility, block_size: float) -> Outline:
    """A facility's unturned outline. A width or depth takes whole blocks."""
    if facility.shape is not None:
        return _drawn_outline(facility.shape)
    width, depth = (
        max(1, math.ceil(round(min(size / block_size, 1e15), 9)))
        for size in (facility.width, facility.depth)
    )
    return Outline((Range(-((width - 1) // 2), -((depth - 1) // 2), width // 2, depth // 2),))


@lru_cache(maxsize=1024)
def _drawn_outline(shape: str) -> Outline:
    blocks, reference = parse_shape(shape)
    return outline_around(blocks, reference or middle_block(blocks))


def window(area: Range) -> tuple[slice, slice]:
    """The index of a rectangle in a grid."""
    return slice(area.top, area.bottom + 1), slice(area.left, area.right + 1)


def floor_size(plant: Plant) -> tuple[int, int]:
    """The rows and columns from A1 to the far corner of the floor table."""
    box = box_around(area for row in plant.floor for area in parse_ranges(row.blocks))
    return box.bottom + 1, box.right + 1


def grid_of_use(plant: Plant, use: str) -> Grid:
    grid = np.zeros(floor_size(plant), dtype=bool)
    for row in plant.floor:
        for area in parse_ranges(row.blocks):
            grid[window(area)] = row.use == use
    return grid


def within(grid: Grid, region: str | None) -> Grid:
    """The part of a grid that lies in a region. No region is everywhere."""
    if region is None:
        return grid
    inside = np.zeros_like(grid)
    for area in parse_ranges(region):
        inside[window(area)] = True
    return grid & inside


def room_for(outline: Outline, free: Grid) -> Grid:
    """The reference blocks from which the outline covers only free blocks."""
    rows, columns = free.shape
    box = outline.box
    left, right = max(0, -box.left), columns - 1 - max(0, box.right)
    top, bottom = max(0, -box.top), rows - 1 - max(0, box.bottom)
    room = np.zeros_like(free)
    if left <= right and top <= bottom:
        inner = room[window(Range(left, top, right, bottom))]
        inner[:] = True
        for r in outline.rectangles:
            corners = _runs(_runs(free, r.bottom - r.top + 1).T, r.right - r.left + 1).T
            inner &= corners[
                window(Range(left + r.left, top + r.top, right + r.left, bottom + r.top))
            ]
    return room


def _runs(free: Grid, length: int) -> Grid:
    """The blocks from which `length` blocks are free downwards, found by doubling."""
    done = 1
    while done < length:
        step = min(done, length - done)
        free = free[:-step] & free[step:]
        done += step
    return free


def first_block(grid: Grid) -> Block | None:
    """The first marked block, row by row."""
    row, column = divmod(int(grid.argmax()), grid.shape[1])
    return (column, row) if grid[row, column] else None


def occupy(free: Grid, outline: Outline, reference: Block) -> None:
    x, y = reference
    for r in outline.rectangles:
        free[window(Range(r.left + x, r.top + y, r.right + x, r.bottom + y))] = False
