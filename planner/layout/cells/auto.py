"""The method `auto`: a search with a bound, and for a few machines a proof.

The proof is that of `floor`: machines are pieces of one block, and modules are its zones.
"""

import numpy as np

from planner.engine.attempt import Attempt, reaches
from planner.engine.jit import Ints
from planner.layout.cells.bounds import lower_bound
from planner.layout.cells.problem import CellsLayout, Grouping
from planner.layout.cells.search import search
from planner.layout.floor.arrays import Form, Layout, Piece, assemble
from planner.layout.floor.geometry import Outline
from planner.layout.floor.ground import open_ground
from planner.layout.floor.proof import MOST_KEPT, Proof, Zones
from planner.model.blocks import Range
from planner.model.notes import info

_MOST_TO_PROVE = 14
_ONE_BLOCK = Outline((Range(0, 0, 0, 0),))


def auto(grouping: Grouping, attempt: Attempt[CellsLayout]) -> None:
    """With formed cells it gives no bound: other cells may be as good, and cheaper to lay out."""
    best, bound = attempt.best, lower_bound(grouping)
    if grouping.formed is None:
        best.raise_bound(bound)
    if len(grouping.names) <= _MOST_TO_PROVE:
        search(grouping, attempt.share(0.1, most_seconds=0.1))
        if reaches(bound, best.value) or _proved(grouping, attempt.share(0.7)):
            if grouping.formed is None:
                best.raise_bound(best.value)
            else:
                best.notes.append(info("cells.layout_proved"))
            return
    search(grouping, attempt)


def _proved(grouping: Grouping, attempt: Attempt[CellsLayout]) -> bool:
    corner, modules = _field(grouping)
    side, machines = grouping.side, len(grouping.names)
    columns, rows = (modules * side).tolist()
    if rows * columns * machines * (machines + 1) > MOST_KEPT or attempt.budget.spent:
        return False
    ground = open_ground(rows, columns)
    pieces = _pieces(grouping, corner * side, rows, columns)
    zone = ground.spots["y"] // side * modules[0] + ground.spots["x"] // side
    floor = assemble(ground, pieces, grouping.weights)
    proof = Proof(floor, pieces, grouping.weights, Zones(zone.astype(np.int64), grouping.cell))

    def found(layout: Layout) -> None:
        blocks = np.column_stack(np.divmod(layout.block, columns)[::-1])
        grouping.keep(blocks + corner * side, attempt)

    while not proof.done and not attempt.budget.spent:
        proof.advance(attempt.budget, lambda: attempt.best.value, found)
    attempt.best.metrics |= proof.metrics
    return proof.done


def _field(grouping: Grouping) -> tuple[Ints, Ints]:
    """The first module, and the modules across and down, of a field that holds a best layout.

    Closing up an empty row or column of modules never costs more, unless it moves a machine that
    stays. So the cells reach no further than their number from some machine's module of today.
    """
    reach = len(grouping.members) - 1
    anchors = grouping.today[grouping.move_costs > 0] // grouping.side
    anchors = anchors if len(anchors) else np.zeros((1, 2), np.int64)
    return anchors.min(axis=0) - reach, np.ptp(anchors, axis=0) + 2 * reach + 1


def _pieces(grouping: Grouping, corner: Ints, rows: int, columns: int) -> list[Piece]:
    anywhere = Form(_ONE_BLOCK, 0, 0.0, (0, 0), np.ones((rows, columns), dtype=bool))
    pieces = [
        Piece((anywhere,), (x, y) if cost else None, cost)
        for (x, y), cost in zip(
            (grouping.today - corner).tolist(), grouping.move_costs, strict=True
        )
    ]
    if not grouping.move_costs.any():
        # Shifts, turns and mirrors are free, so one machine may keep to an eighth of one module.
        eighth = np.tri(grouping.side // 2 + 1, dtype=bool)
        middle = Form(_ONE_BLOCK, 0, 0.0, (-int(corner[0]), -int(corner[1])), eighth)
        pieces[int(grouping.weights.sum(axis=1).argmax())] = Piece((middle,), None, 0.0)
    return pieces
