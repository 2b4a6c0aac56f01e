"""Distances between the facilities of a finished layout, straight from the tables.

The checkers, the pictures and adopted layouts use this. The solvers have their own tables.
"""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from planner.model.blocks import Block, parse_blocks
from planner.model.plan import Placement
from planner.model.plant import Plant

Distances = dict[tuple[str, str], float]


def block_at(x: float, y: float, block_size: float) -> Block:
    """The block that holds a point. A point on an edge belongs to the block that begins there."""
    # Without the rounding, 0.3 / 0.1 would fall in block 2.
    return math.floor(round(x / block_size, 9)), math.floor(round(y / block_size, 9))


def centre_of(block: Block, block_size: float) -> tuple[float, float]:
    return round((block[0] + 0.5) * block_size, 9), round((block[1] + 0.5) * block_size, 9)


def blocks_today(plant: Plant) -> dict[str, Block]:
    """Today's reference block of each facility that has both `x` and `y`."""
    return {
        row.facility: block_at(row.x, row.y, plant.settings.block_size)
        for row in plant.facilities
        if row.x is not None and row.y is not None
    }


def reference_blocks(plant: Plant, placements: Iterable[Placement]) -> dict[str, Block]:
    return {
        row.facility: block_at(row.x, row.y, plant.settings.block_size)
        for row in placements
        if row.x is not None and row.y is not None
    }


def uses_of(plant: Plant) -> dict[Block, str]:
    """What each block of the floor table is."""
    return {block: row.use for row in plant.floor for block in parse_blocks(row.blocks)}


def placement_distances(plant: Plant, placements: Iterable[Placement], distance: str) -> Distances:
    """Every ordered pair's distance: `rectilinear`, `euclidean` or `aisle`."""
    return Ruler(plant, distance).between(reference_blocks(plant, placements))


class Ruler:
    """Measures from block to block, in distance units. It remembers the aisles it has walked."""

    def __init__(self, plant: Plant, distance: str) -> None:
        self._distance = distance
        self._block_size = plant.settings.block_size
        uses = uses_of(plant) if distance == "aisle" else {}
        aisle = [block for block, use in uses.items() if use == "aisle"]
        number = {block: index for index, block in enumerate(aisle)}
        self._aisle = np.array(aisle).reshape(-1, 2)
        self._neighbours = [
            [number[b] for b in ((x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)) if b in number]
            for x, y in aisle
        ]
        self._walks: dict[Block, tuple[int, list[int], list[float]]] = {}

    def __call__(self, start: Block, end: Block) -> float:
        across, down = abs(start[0] - end[0]), abs(start[1] - end[1])
        if self._distance == "rectilinear":
            return (across + down) * self._block_size
        if self._distance == "euclidean":
            return math.hypot(across, down) * self._block_size
        (on, _, steps), (off, exits, _) = self._walk(start), self._walk(end)
        return (on + min(steps[block] for block in exits) + off) * self._block_size

    def between(self, blocks: Mapping[str, Block]) -> Distances:
        return {
            (one, other): 0.0 if one == other else self(blocks[one], blocks[other])
            for one in blocks
            for other in blocks
        }

    def _walk(self, block: Block) -> tuple[int, list[int], list[float]]:
        """How far the aisle is, its nearest blocks, and the steps from them to every other."""
        if block not in self._walks:
            gaps = np.abs(self._aisle - np.array(block, dtype=float)).sum(axis=1)
            nearest: list[int] = np.flatnonzero(gaps == gaps.min()).tolist()
            steps = [math.inf] * len(gaps)
            for here in nearest:
                steps[here] = 0
            reached = list(nearest)
            for here in reached:
                for there in self._neighbours[here]:
                    if steps[there] == math.inf:
                        steps[there] = steps[here] + 1
                        reached.append(there)
            self._walks[block] = int(gaps.min()), nearest, steps
        return self._walks[block]
