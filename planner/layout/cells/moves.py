"""The annealer's moves: a machine within its module, or a whole cell, turned or mirrored."""

import math
from typing import NamedTuple

import numpy as np

from planner.engine.dice import Dice, below, uniform
from planner.engine.jit import Floats, Ints, inlined, inner, lean
from planner.layout.floor.ground import Records

TOTALS = np.dtype([("cost", np.float64), ("best_cost", np.float64), ("moved", np.int64)])

#: One draw in [0, 1) aims a cell's move. Below `_OWN` it starts from the cell's own module, and
#: otherwise from any cell's. Inside `_BESIDE` it goes a step further, and above `_HOME` to today's.
_OWN, _BESIDE, _HOME = 0.3, (0.15, 0.65), 0.9


class Cells(NamedTuple):
    side: int
    cell: Ints
    #: A cell's machines are `members[member_starts[cell]:member_starts[cell + 1]]`.
    member_starts: Ints
    members: Ints
    link_starts: Ints
    links: Records
    today: Ints
    move_costs: Floats


class State(NamedTuple):
    layout: Ints
    best: Ints
    totals: Records
    #: The machines that the move in hand has moved, and the x and y that each had before.
    undo: Ints
    dice: Dice


@lean
def anneal(cells: Cells, state: State, temperature: float, moves: int, cell_share: float) -> None:
    totals, dice, layout = state.totals[0], state.dice, state.layout
    for _ in range(moves):
        totals["moved"] = 0
        machine = below(dice, len(layout))
        if uniform(dice) < cell_share:
            change = _move_cell(cells, state, machine)
        else:
            change = _move_machine(cells, state, machine)
        if change <= -temperature * math.log(1 - uniform(dice)):
            totals["cost"] += change
        else:
            for step in range(totals["moved"]):
                moved = state.undo[step, 0]
                layout[moved, 0], layout[moved, 1] = state.undo[step, 1], state.undo[step, 2]
        if totals["cost"] < totals["best_cost"]:
            totals["best_cost"] = totals["cost"]
            for other in range(len(layout)):
                state.best[other, 0], state.best[other, 1] = layout[other, 0], layout[other, 1]


@inlined
def _put(cells: Cells, state: State, machine: int, x: int, y: int) -> float:
    """Moves one machine, and returns the change in cost."""
    layout, totals = state.layout, state.totals[0]
    old_x, old_y = layout[machine, 0], layout[machine, 1]
    step = totals["moved"]
    state.undo[step, 0], state.undo[step, 1], state.undo[step, 2] = machine, old_x, old_y
    totals["moved"] += 1
    layout[machine, 0], layout[machine, 1] = x, y
    home_x, home_y = cells.today[machine, 0], cells.today[machine, 1]
    leaves = int(old_x == home_x and old_y == home_y) - int(x == home_x and y == home_y)
    change: float = cells.move_costs[machine] * leaves
    for link in cells.links[cells.link_starts[machine] : cells.link_starts[machine + 1]]:
        far_x, far_y = layout[link["other"], 0], layout[link["other"], 1]
        steps = abs(x - far_x) + abs(y - far_y) - abs(old_x - far_x) - abs(old_y - far_y)
        change += link["weight"] * steps
    return change


@inner
def _move_machine(cells: Cells, state: State, machine: int) -> float:
    """Takes a machine to another block of its module. A machine that stands there swaps with it."""
    layout, side, cell = state.layout, cells.side, cells.cell[machine]
    old_x, old_y = layout[machine, 0], layout[machine, 1]
    x = old_x - old_x % side + below(state.dice, side)
    y = old_y - old_y % side + below(state.dice, side)
    change = 0.0
    for other in cells.members[cells.member_starts[cell] : cells.member_starts[cell + 1]]:
        if other != machine and layout[other, 0] == x and layout[other, 1] == y:
            change += _put(cells, state, other, old_x, old_y)
    return change + _put(cells, state, machine, x, y)


@inner
def _move_cell(cells: Cells, state: State, machine: int) -> float:
    """Takes a machine's cell to a module on or beside some cell's, or to the machine's of today."""
    layout, side, dice = state.layout, cells.side, state.dice
    old_x, old_y = layout[machine, 0] // side, layout[machine, 1] // side
    choice = uniform(dice)
    near = machine if choice < _OWN else below(dice, len(layout))
    x, y = layout[near, 0] // side, layout[near, 1] // side
    if choice > _HOME and cells.move_costs[machine] > 0:
        x, y = cells.today[machine, 0] // side, cells.today[machine, 1] // side
    elif _BESIDE[0] < choice < _BESIDE[1]:
        x, y = x + below(dice, 3) - 1, y + below(dice, 3) - 1
    change = 0.0
    for cell in range(len(cells.member_starts) - 1):
        first = cells.members[cells.member_starts[cell]]
        there = 0 <= layout[first, 0] - x * side < side and 0 <= layout[first, 1] - y * side < side
        if there and cell != cells.cell[machine]:
            change += _put_cell(cells, state, cell, old_x, old_y)
    return change + _put_cell(cells, state, cells.cell[machine], x, y)


@inner
def _put_cell(cells: Cells, state: State, cell: int, module_x: int, module_y: int) -> float:
    """Moves a cell to a module, in one of the eight images of a square."""
    side, image = cells.side, below(state.dice, 8)
    change = 0.0
    for machine in cells.members[cells.member_starts[cell] : cells.member_starts[cell + 1]]:
        x, y = state.layout[machine, 0] % side, state.layout[machine, 1] % side
        x, y = (side - 1 - x if image & 1 else x), (side - 1 - y if image & 2 else y)
        x, y = (y, x) if image & 4 else (x, y)
        change += _put(cells, state, machine, module_x * side + x, module_y * side + y)
    return change
