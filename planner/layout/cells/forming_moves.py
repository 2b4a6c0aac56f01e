"""The annealer that sorts machines and parts into cells.

Machines and parts are the *members*, on two sides of a graph whose edges are visits. Grouping
efficacy is the visits inside cells, over all visits plus the voids: the pairs of a machine and a
part in one cell with no visit. Every cell has both a machine and a part, or is empty.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.engine.dice import Dice, below, uniform
from planner.engine.jit import Ints, inlined, lean
from planner.layout.floor.ground import Records

TOTALS = np.dtype([("inside", np.int64), ("pairs", np.int64), ("best", np.float64)])

#: Where each move's share of [0, 1) ends. A member alone joins a neighbour's cell, or anyone's.
_TO_NEIGHBOUR, _ALONE = 0.5, 0.6
#: A member and its neighbour join a neighbour of the one or of the other. The rest of the draws
#: send them to any cell, which may be empty.
_PAIR_BY_OTHER, _PAIR_TO_NEIGHBOUR = 0.7, 0.8


class Visits(NamedTuple):
    """The machines come first. A member's neighbours are `neighbours[starts[m]:starts[m + 1]]`."""

    machines: int
    starts: Ints
    neighbours: Ints


class Sorting(NamedTuple):
    cell: Ints
    best: Ints
    #: [member, cell]: how many of the member's neighbours are in the cell.
    met: NDArray[np.int32]
    #: [side, cell]: the cell's machines, and its parts.
    size: Ints
    totals: Records
    dice: Dice


@inlined
def _efficacy(visits: Visits, inside: int, pairs: int) -> float:
    return inside / (len(visits.neighbours) // 2 + pairs - inside)


@inlined
def _neighbour(visits: Visits, dice: Dice, member: int) -> int:
    first = visits.starts[member]
    found: int = visits.neighbours[first + below(dice, visits.starts[member + 1] - first)]
    return found


@inlined
def _count(visits: Visits, sorting: Sorting, member: int, sign: int) -> None:
    """Adds a member to the counts of its cell, or takes it out."""
    side, cell, totals = int(member >= visits.machines), sorting.cell[member], sorting.totals[0]
    totals["inside"] += sign * sorting.met[member, cell]
    totals["pairs"] += sign * sorting.size[1 - side, cell]
    sorting.size[side, cell] += sign
    for neighbour in visits.neighbours[visits.starts[member] : visits.starts[member + 1]]:
        sorting.met[neighbour, cell] += sign


@inlined
def _move(visits: Visits, sorting: Sorting, member: int, cell: int) -> None:
    _count(visits, sorting, member, -1)
    sorting.cell[member] = cell
    _count(visits, sorting, member, 1)


@lean
def count_all(visits: Visits, sorting: Sorting) -> None:
    """Fills the counts, which must be 0, from the members' cells."""
    for member in range(len(sorting.cell)):
        _count(visits, sorting, member, 1)


@inlined
def _stays_whole(sorting: Sorting, cell: int, machines: int, parts: int) -> bool:
    """Whether a cell, after gaining so many members, has both sorts or neither."""
    return bool((sorting.size[0, cell] + machines > 0) == (sorting.size[1, cell] + parts > 0))


@lean
def anneal(visits: Visits, sorting: Sorting, temperature: float, moves: int) -> None:
    """The temperature counts in visits: one visit more or less inside cells weighs about 1."""
    dice, cell, totals = sorting.dice, sorting.cell, sorting.totals[0]
    for _ in range(moves):
        efficacy = _efficacy(visits, totals["inside"], totals["pairs"])
        if efficacy > totals["best"]:
            totals["best"] = efficacy
            for member in range(len(cell)):
                sorting.best[member] = cell[member]
        member = below(dice, len(cell))
        other, choice = _neighbour(visits, dice, member), uniform(dice)
        least_gain = temperature * math.log(1 - uniform(dice))
        if choice < _ALONE:
            target = cell[other] if choice < _TO_NEIGHBOUR else cell[below(dice, len(cell))]
            _try_one(visits, sorting, member, target, efficacy, least_gain)
        else:
            target = below(dice, sorting.size.shape[1])
            if choice < _PAIR_TO_NEIGHBOUR:
                guide = other if choice < _PAIR_BY_OTHER else member
                target = cell[_neighbour(visits, dice, guide)]
            machine, part = min(member, other), max(member, other)
            _try_pair(visits, sorting, machine, part, target, efficacy, least_gain)


@inlined
def _gain(inside: int, pairs: int, efficacy: float) -> float:
    """What changes in the two counts are worth. It is above 0 if they raise the efficacy."""
    return inside - efficacy * (pairs - inside)


@inlined
def _try_one(
    visits: Visits, sorting: Sorting, member: int, target: int, efficacy: float, least_gain: float
) -> None:
    side, cell = int(member >= visits.machines), sorting.cell[member]
    if target == cell or sorting.size[side, cell] == 1:
        return
    inside = sorting.met[member, target] - sorting.met[member, cell]
    pairs = sorting.size[1 - side, target] - sorting.size[1 - side, cell]
    if _gain(inside, pairs, efficacy) >= least_gain:
        _move(visits, sorting, member, target)


@inlined
def _try_pair(
    visits: Visits,
    sorting: Sorting,
    machine: int,
    part: int,
    target: int,
    efficacy: float,
    least_gain: float,
) -> None:
    """Moves a machine and one of its parts together, which alone can open or close a cell."""
    machine_cell, part_cell = sorting.cell[machine], sorting.cell[part]
    together = int(machine_cell == part_cell)
    if target in (machine_cell, part_cell) or not (
        _stays_whole(sorting, machine_cell, -1, -together)
        and _stays_whole(sorting, part_cell, -together, -1)
    ):
        return
    met, size = sorting.met, sorting.size
    inside = met[machine, target] - met[machine, machine_cell]
    inside += met[part, target] - met[part, part_cell]
    pairs = size[1, target] - size[1, machine_cell] + size[0, target] - size[0, part_cell]
    # The two meet in the target. If they met before, that was taken off twice.
    if _gain(inside + 1 + together, pairs + 1 + together, efficacy) >= least_gain:
        _move(visits, sorting, machine, target)
        _move(visits, sorting, part, target)
