"""Distances between blocks, in the form that kernels read. Blocks are numbered row by row.

Blocks with the same nearest aisle blocks share a *gate*. An aisle distance is the two ways off
the aisle plus the way from gate to gate, so the table grows with the aisles, not with the floor.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.engine.jit import Ints, inlined, lean
from planner.layout.floor.geometry import Grid
from planner.model.blocks import block_name
from planner.model.errors import InputError

Records = NDArray[np.void]

MOST_AISLE_BLOCKS = 30_000
MOST_GATES = 6_000

RECTILINEAR, EUCLIDEAN, AISLE = range(3)
SPOT = np.dtype([(name, np.int32) for name in ("x", "y", "off_aisle", "gate")])


class Ground(NamedTuple):
    metric: int
    columns: int
    spots: Records
    ways: NDArray[np.uint16]


@inlined
def distance(ground: Ground, start: int, end: int) -> float:
    """From one block to another, in blocks."""
    here, there = ground.spots[start], ground.spots[end]
    if ground.metric == AISLE:
        return float(
            here["off_aisle"] + ground.ways[here["gate"], there["gate"]] + there["off_aisle"]
        )
    across, down = here["x"] - there["x"], here["y"] - there["y"]
    if ground.metric == EUCLIDEAN:
        return math.sqrt(across * across + down * down)
    return float(abs(across) + abs(down))


def open_ground(rows: int, columns: int, metric: int = RECTILINEAR) -> Ground:
    """A grid on which nothing is in the way."""
    spots = np.zeros(rows * columns, SPOT)
    spots["y"], spots["x"] = np.divmod(np.arange(rows * columns), columns)
    return Ground(metric, columns, spots, np.zeros((1, 1), np.uint16))


def aisle_ground(aisle: Grid, references: Grid) -> Ground:
    """A grid on which all traffic goes along the aisle. It measures between `references` only."""
    if not aisle.any():
        raise InputError(
            'The setting distance is "aisle", but no block of the floor is an aisle. '
            'Add rows with the use "aisle" to floor, or set distance to "rectilinear".'
        )
    _refuse_above(MOST_AISLE_BLOCKS, int(aisle.sum()), "aisle blocks")
    ground = open_ground(aisle.shape[0], aisle.shape[1], AISLE)
    blocks = np.flatnonzero(aisle)
    off_aisle, nearest = _nearest_aisle_blocks(aisle)
    # Gate 0 is one block and is walked last, so that its steps show which blocks are cut off.
    gates = {frozenset([0]): 0}
    ground.spots["off_aisle"] = off_aisle
    ground.spots["gate"][references.ravel()] = [
        gates.setdefault(nearest[block], len(gates)) for block in np.flatnonzero(references)
    ]
    _refuse_above(MOST_GATES, len(gates), "different ways onto its aisles")

    starts = np.cumsum([0, *map(len, gates)])
    members = np.array([member for gate in gates for member in gate], dtype=np.int64)
    ways = np.empty((len(gates), len(gates)), np.uint16)
    steps, queue = np.empty((2, len(blocks)), np.int64)
    _walk_aisles(_aisle_neighbours(aisle), starts, members, steps, queue, ways)
    if steps.max() == len(blocks):
        spots = ground.spots[blocks[[steps.argmin(), steps.argmax()]]]
        one, other = (block_name((int(spot["x"]), int(spot["y"]))) for spot in spots)
        raise InputError(
            f"The aisles are not joined: no way leads from {one} to {other}. "
            'Add aisle blocks between them, or give a stray one the use "blocked".'
        )
    return ground._replace(ways=ways)


def _refuse_above(most: int, count: int, what: str) -> None:
    if count > most:
        raise InputError(
            f"The floor has {count:,} {what}, and aisle distance takes {most:,} at most. "
            "Draw it with a larger block_size."
        )


def _nearest_aisle_blocks(aisle: Grid) -> tuple[list[int], list[frozenset[int]]]:
    """Each block's distance to the aisle, and the numbers of the aisle blocks that are so near."""
    rows, columns = aisle.shape
    off_aisle = [-1] * aisle.size
    nearest: list[frozenset[int]] = [frozenset()] * aisle.size
    reached: list[int] = np.flatnonzero(aisle).tolist()
    for number, block in enumerate(reached):
        off_aisle[block], nearest[block] = 0, frozenset([number])
    for block in reached:
        y, x = divmod(block, columns)
        for step, inside in ((-1, x), (1, columns - 1 - x), (-columns, y), (columns, rows - 1 - y)):
            beside = block + step
            if inside and off_aisle[beside] < 0:
                off_aisle[beside], nearest[beside] = off_aisle[block] + 1, nearest[block]
                reached.append(beside)
            elif inside and off_aisle[beside] > off_aisle[block]:
                nearest[beside] |= nearest[block]
    return off_aisle, nearest


def _aisle_neighbours(aisle: Grid) -> Ints:
    """The numbers of the four aisle blocks beside each one, or -1."""
    number = np.full((aisle.shape[0] + 2, aisle.shape[1] + 2), -1)
    number[1:-1, 1:-1][aisle] = np.arange(aisle.sum())
    sides = number[1:-1, :-2], number[1:-1, 2:], number[:-2, 1:-1], number[2:, 1:-1]
    return np.column_stack([side[aisle] for side in sides])


@lean
def _walk_aisles(
    neighbours: Ints,
    starts: Ints,
    members: Ints,
    steps: Ints,
    queue: Ints,
    ways: NDArray[np.uint16],
) -> None:
    """Fills `ways` breadth first. The steps to a block that is cut off are the block count."""
    unreached = len(steps)
    for gate in range(len(ways) - 1, -1, -1):
        steps[:] = unreached
        done, queued = 0, 0
        for here in members[starts[gate] : starts[gate + 1]]:
            steps[here], queue[queued] = 0, here
            queued += 1
        while done < queued:
            here = queue[done]
            done += 1
            for side in range(4):
                there = neighbours[here, side]
                if there >= 0 and steps[there] == unreached:
                    steps[there], queue[queued] = steps[here] + 1, there
                    queued += 1
        for other in range(len(ways)):
            least = unreached
            for member in range(starts[other], starts[other + 1]):
                least = min(least, steps[members[member]])
            ways[gate, other] = least
