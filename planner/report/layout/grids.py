"""The scenes of the problems that stand on blocks: `floor` and `cells`."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence

from planner.layout.cells.modules import module_side
from planner.layout.floor.geometry import floor_size, outline_of, point_of
from planner.layout.floor.measure import blocks_today, reference_blocks, uses_of
from planner.model.blocks import Block, block_name, blocks_text, parse_blocks, parse_ranges
from planner.model.plan import Placement, Result
from planner.model.plant import Plant
from planner.model.tables import Facility
from planner.report.layout.scene import Area, Body, Box, Mark, Ring, Scene, View
from planner.report.wording import number

_MOST_RULER_MARKS = 30
#: How much of its block a machine in a cell is drawn to fill.
_MACHINE = 0.84


def floor_scene(plant: Plant, result: Result) -> Scene:
    side = plant.settings.block_size
    by_use: dict[str, list[Block]] = {"floor": [], "aisle": [], "blocked": []}
    for block, use in uses_of(plant).items():
        by_use[use].append(block)
    areas = tuple(Area(use, rings_around(blocks, side)) for use, blocks in by_use.items() if blocks)
    marks = tuple(_rulers(plant))
    references, today = reference_blocks(plant, result.placements), blocks_today(plant)
    rows = {row.facility: row for row in plant.facilities}
    sites = Counter(site.facility for site in plant.sites)
    proposed, standing = [], []
    for placement in result.placements:
        name = placement.facility
        body = _shaped(placement, parse_blocks(placement.blocks or ""), references[name], side)
        proposed.append(body)
        if placement.moved:
            blocks = _blocks_today(plant, rows[name], today[name])
            standing.append(_shaped(placement, blocks, today[name], side))
        elif name in today or sites[name] == 1:
            standing.append(body)
    return Scene(
        View(areas, tuple(proposed), marks),
        View(areas, tuple(standing), marks) if today and standing else None,
        _block_scale(side),
        block=side,
    )


def cells_scene(plant: Plant, result: Result) -> Scene:
    side = plant.settings.block_size
    blocks, today = reference_blocks(plant, result.placements), blocks_today(plant)
    module = module_side(max(Counter(row.cell for row in result.placements).values()))
    corners = {
        row.cell: complex(*(n // module * module for n in blocks[row.facility])) * side
        for row in result.placements
    }
    areas = tuple(
        Area("cell", (Box.around((corner, corner + module * side * (1 + 1j))).ring,), cell)
        for cell, corner in corners.items()
    )
    return Scene(
        View(areas, _machines(result.placements, blocks, side)),
        View((), _machines(result.placements, today, side)) if today else None,
        f"{_block_scale(side)} A cell's module is {module} blocks wide.",
        block=side,
        one_ground=False,
    )


def rings_around(blocks: Collection[Block], side: float) -> tuple[Ring, ...]:
    """The outer edges and the holes of a set of blocks, by their corners."""
    inside = {complex(*block) for block in blocks}
    # Each edge runs clockwise around its block, from a corner and in a direction.
    edges = {
        (block + corner, way): None
        for block in sorted(inside, key=lambda block: (block.imag, block.real))
        for corner, way in ((0, 1), (1, 1j), (1 + 1j, -1), (1j, -1j))
        if block - 1j * way not in inside
    }
    rings = []
    for first in list(edges):
        ring, edge = [], first
        while edge in edges:
            del edges[edge]
            corner, way = edge[0] + edge[1], edge[1]
            turns = [(corner, way * turn) for turn in (1j, 1, -1j)]
            edge = next(onward for onward in turns if onward in edges or onward == first)
            if edge[1] != way:
                ring.append(corner * side)
        if ring:
            rings.append(tuple(ring))
    return tuple(rings)


def _block_scale(side: float) -> str:
    return f"A block is {number(side)} by {number(side)}."


def _middle(block: Block, side: float) -> complex:
    return complex(block[0] + 0.5, block[1] + 0.5) * side


def _rulers(plant: Plant) -> Iterator[Mark]:
    """Letters along the top and numbers down the side, as the tables name the blocks."""
    (rows, columns), side = floor_size(plant), plant.settings.block_size
    step = math.ceil(max(rows, columns) / _MOST_RULER_MARKS)
    margin = max(rows, columns) * side / 70
    for column in range(0, columns, step):
        yield Mark(block_name((column, 0))[:-1], complex((column + 0.5) * side, -margin))
    for row in range(0, rows, step):
        yield Mark(str(row + 1), complex(-margin * 1.2, (row + 0.5) * side))


def _blocks_today(plant: Plant, row: Facility, reference: Block) -> list[Block]:
    """A facility with sites has the blocks of the one that it stands on, or else of its first."""
    sites = [site for site in plant.sites if site.facility == row.facility]
    if not sites:
        return outline_of(row, plant.settings.block_size).at(reference)
    site = next((site for site in sites if point_of(site) == reference), sites[0])
    across, down = (to - at for to, at in zip(reference, point_of(site), strict=True))
    return [(x + across, y + down) for x, y in parse_blocks(site.blocks)]


def _shaped(placement: Placement, blocks: Collection[Block], reference: Block, side: float) -> Body:
    return Body(
        placement.facility,
        rings_around(blocks, side),
        Box(*(edge * side for edge in _largest_box(blocks))),
        _middle(reference, side),
        placement.cell,
        placement.cell,
        bool(placement.moved),
    )


def _largest_box(blocks: Collection[Block]) -> Box:
    """A large rectangle inside the blocks: the best of cutting them up by rows or by columns."""
    left, top = (min(axis) for axis in zip(*blocks, strict=True))
    moved = [(x - left, y - top) for x, y in blocks]
    by_columns = parse_ranges(blocks_text(block[::-1] for block in moved))
    cuts = [*parse_ranges(blocks_text(moved)), *((r[1], r[0], r[3], r[2]) for r in by_columns)]
    boxes = [Box(left + r[0], top + r[1], left + r[2] + 1, top + r[3] + 1) for r in cuts]
    return max(boxes, key=lambda box: box.width**1.2 * box.height)


def _machines(
    placements: Sequence[Placement], blocks: Mapping[str, Block], side: float
) -> tuple[Body, ...]:
    bodies = []
    for row in placements:
        if row.facility in blocks:
            box = Box.centred(_middle(blocks[row.facility], side), _MACHINE * side, _MACHINE * side)
            moved = bool(row.moved)
            bodies.append(
                Body(row.facility, (box.ring,), box, box.centre, row.cell, row.cell, moved)
            )
    return tuple(bodies)
