"""The method `search`: annealing on both levels at once, empty blocks included."""

import math

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.cooling import between, coolings
from planner.engine.dice import new_dice
from planner.layout.cells.construct import first_layouts
from planner.layout.cells.moves import TOTALS, Cells, State, anneal
from planner.layout.cells.problem import CellsLayout, Grouping
from planner.layout.floor.arrays import links_of

#: The links that one call of the kernel may visit.
_WORK = 3_000_000


def search(grouping: Grouping, attempt: Attempt[CellsLayout]) -> None:
    for layout in first_layouts(grouping):
        grouping.keep(layout, attempt)
    cells = Cells(
        grouping.side,
        grouping.cell,
        np.cumsum([0, *map(len, grouping.members)]),
        np.concatenate(grouping.members),
        *links_of(grouping.weights),
        grouping.today,
        grouping.move_costs,
    )
    attempt.on_threads(lambda thread: _anneal(grouping, cells, attempt, thread))


def _anneal(grouping: Grouping, cells: Cells, attempt: Attempt[CellsLayout], thread: int) -> None:
    machines = len(grouping.names)
    state = State(
        layout=np.zeros((machines, 2), np.int64),
        best=np.zeros((machines, 2), np.int64),
        totals=np.zeros(1, TOTALS),
        undo=np.zeros((machines, 3), np.int64),
        dice=new_dice(attempt.generator(thread)),
    )
    totals = state.totals[0]
    hot, cold = _temperatures(grouping)
    # A cell's move costs as much as a move of each of its machines.
    size = sum(len(members) ** 2 for members in grouping.members) / machines
    share = min(0.6, 0.4 / math.sqrt(size))
    stage = math.ceil(_WORK / (20 + len(cells.links) / machines) / (1.5 + 2 * share * size))
    for cooling in coolings(attempt.budget, 500 * machines, 1000 * machines**2, stage):
        assert attempt.best.solution is not None, "The first layouts have been offered."
        state.layout[:] = attempt.best.solution.blocks
        state.totals[0] = grouping.cost(state.layout), math.inf, 0
        for progress, moves in cooling:
            before = min(totals["best_cost"], grouping.pool.cutoff)
            anneal(cells, state, between(hot, cold, progress), moves, share)
            if totals["best_cost"] < before:
                grouping.keep(state.best, attempt)
            if totals["best_cost"] < totals["cost"] < grouping.pool.cutoff:
                grouping.keep(state.layout, attempt)


def _temperatures(grouping: Grouping) -> tuple[float, float]:
    """From what it costs to move a cell by one module, down to a light machine by one block."""
    machines = grouping.weights.sum(axis=1) + grouping.move_costs
    cells = grouping.cell_weights.sum(axis=1) * grouping.side
    cells += np.bincount(grouping.cell, grouping.move_costs)
    felt = machines[machines > 0] if machines.any() else np.ones(1)
    hottest = max(math.sqrt((stakes**2).mean()) for stakes in (cells, felt))
    return 0.12 * hottest, 0.02 * float(np.quantile(felt, 0.1))
