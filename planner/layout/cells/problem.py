"""The cells problem: the plant's part of it, and the arrays for one choice of cells."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.jit import Flags, Floats, Ints
from planner.layout.cells.forming import Formed, Incidence, incidence_of
from planner.layout.cells.modules import module_side
from planner.layout.floor.measure import blocks_today, reference_blocks
from planner.layout.flows import flows_of
from planner.layout.notes import facility_keys, unknown_cost_notes, unpaid_move_notes, unread_notes
from planner.layout.options import require_at_most
from planner.layout.pool import Pool
from planner.model.blocks import Block
from planner.model.errors import InputError, listed
from planner.model.notes import Note, info, warning
from planner.model.plant import Plant
from planner.model.request import Basis, Request

MOST_FACILITIES = 1_000
MOST_FOR_CLASSIC = 300
_FURTHEST_BLOCK = 10**9


@dataclass(frozen=True)
class CellsProblem:
    plant: Plant
    #: [from, to]
    flows: Floats
    #: None if the plant names its cells.
    incidence: Incidence | None
    today: dict[str, Block]
    start: dict[str, Block]
    notes: tuple[Note, ...]


class Grouping:
    """The machines in their cells, and what laying them out costs.

    A layout is an array with each machine's block as (x, y). The module at (0, 0) begins at A1.
    """

    def __init__(
        self, problem: CellsProblem, cells: Mapping[str, str], formed: Formed | None
    ) -> None:
        self.problem, self.formed = problem, formed
        plant = problem.plant
        self.names = [row.facility for row in plant.facilities]
        of_machine = _with_own_cells(self.names, cells)
        self.cell_names = list(dict.fromkeys(of_machine))
        self.cell: Ints = np.array([self.cell_names.index(name) for name in of_machine])
        self.members = [np.flatnonzero(self.cell == cell) for cell in range(len(self.cell_names))]
        self.side = module_side(max(map(len, self.members)))
        self.together: Flags = np.equal.outer(self.cell, self.cell)
        settings = plant.settings
        rates = np.where(self.together, settings.cost_within_cell, settings.cost_between_cells)
        #: What one block of distance between two machines costs, both ways together.
        self.weights: Floats = (problem.flows + problem.flows.T) * rates * settings.block_size
        np.fill_diagonal(self.weights, 0)
        self.standing, self.today = self.blocks_of(problem.today)
        self.move_costs: Floats = self.standing * [float(r.move_cost) for r in plant.facilities]
        self.pool: Pool[Ints] = Pool()

    def blocks_of(self, blocks: Mapping[str, Block]) -> tuple[Flags, Ints]:
        """Which machines have one of these blocks, and the blocks as a layout."""
        known = np.array([name in blocks for name in self.names])
        return known, np.array([blocks.get(name, (0, 0)) for name in self.names], np.int64)

    @cached_property
    def cell_weights(self) -> Floats:
        """The same as `weights`, between two cells."""
        belongs = np.equal.outer(np.arange(len(self.members)), self.cell).astype(float)
        totals: Floats = belongs @ np.where(self.together, 0, self.weights) @ belongs.T
        return totals

    @cached_property
    def _pairs(self) -> tuple[Ints, ...]:
        return np.nonzero(np.triu(self.weights))

    def modules(self, layout: Ints) -> Ints:
        """Each cell's module."""
        return layout[[members[0] for members in self.members]] // self.side

    def moved(self, layout: Ints) -> Flags:
        flags: Flags = self.standing & (layout != self.today).any(axis=1)
        return flags

    def flow_cost(self, layout: Ints) -> float:
        one, other = self._pairs
        return float(self.weights[one, other] @ np.abs(layout[one] - layout[other]).sum(axis=1))

    def cost(self, layout: Ints) -> float:
        return self.flow_cost(layout) + float(self.move_costs @ self.moved(layout))

    def cell_cost(self, layout: Ints) -> float:
        return float(
            (self.cell_weights * steps_between(self.modules(layout))).sum() * self.side / 2
        )

    def key(self, layout: Ints) -> bytes:
        """The same for layouts that differ only by a shift, a turn or a mirror."""
        return min(bytes((image - image[0]).tobytes()) for image in self._images(layout))

    def keep(self, layout: Ints, attempt: "Attempt[CellsLayout]") -> None:
        """Offers a copy of a layout as the best one, and as an alternative."""
        layout = self._nearest_to_today(layout)
        cost = self.cost(layout)
        self.pool.add(self.key(layout), layout, cost)
        attempt.best.offer(CellsLayout(self, layout), cost)

    def _images(self, layout: Ints) -> Iterator[Ints]:
        for image in (layout, layout[:, ::-1]):
            for mirror in ((False, False), (True, False), (False, True), (True, True)):
                yield np.where(mirror, -1 - image, image)

    def _nearest_to_today(self, layout: Ints) -> Ints:
        """The shift, turn or mirror of the whole that is cheapest to move to, or else is at A1."""
        images: list[Ints] = [layout - layout.min(axis=0) // self.side * self.side]
        for image in self._images(layout) if self.standing.any() else ():
            ways = self.today - image
            stayers = np.flatnonzero(self.standing & (ways % self.side == 0).all(axis=1))
            votes: dict[Block, float] = defaultdict(float)
            for machine in stayers:
                votes[tuple(ways[machine])] += self.move_costs[machine] + 1e-9
            if votes:
                images.append(image + max(votes, key=votes.__getitem__))

        def upheaval(image: Ints) -> tuple[float, float]:
            # A block left of or above A1 has no name, which must save more than one move.
            moved = self.moved(image)
            return float(self.move_costs @ moved), moved.sum() + 1.5 * (image.min() < 0)

        return min(images, key=upheaval)


class CellsLayout(NamedTuple):
    grouping: Grouping
    blocks: Ints


def steps_between(blocks: Ints) -> Ints:
    """The rectilinear distance of every two blocks."""
    x, y = blocks.T
    steps: Ints = np.abs(x[:, None] - x) + np.abs(y[:, None] - y)
    return steps


def build(plant: Plant, request: Request, basis: Basis) -> CellsProblem:
    count = len(plant.facilities)
    require_at_most(count, MOST_FACILITIES, "facilities", "cells")
    if request.method == "max-min-exchange":
        require_at_most(count, MOST_FOR_CLASSIC, "facilities", request.method, "Use search.")
    flows = flows_of(plant, basis)
    today = blocks_today(plant)
    if far := [name for name, block in today.items() if max(map(abs, block)) > _FURTHEST_BLOCK]:
        raise InputError(f"The x and y of {listed(far)} are too far out. Use a larger block_size.")
    named = any(row.cell is not None for row in plant.facilities)
    incidence = None if named else incidence_of(plant, basis.warm_start)
    start = reference_blocks(plant, basis.warm_start.placements if basis.warm_start else ())
    notes = (*flows.notes, *unread_notes(plant, "cells"), *_notes(plant, incidence, today))
    return CellsProblem(plant, flows.expected, incidence, today, start, notes)


def _with_own_cells(names: list[str], cells: Mapping[str, str]) -> list[str]:
    """Each machine's cell. One that has none gets its own, named after it."""
    taken = set(cells.values())
    of_machine = []
    for name in names:
        cell = cells.get(name, name)
        while name not in cells and cell in taken:
            cell += " alone"
        taken.add(cell)
        of_machine.append(cell)
    return of_machine


def _notes(plant: Plant, incidence: Incidence | None, today: dict[str, Block]) -> Iterator[Note]:
    rows, settings = plant.facilities, plant.settings
    grouped = set(incidence.machines) if incidence else {r.facility for r in rows if r.cell}
    if alone := [row.facility for row in rows if row.facility not in grouped]:
        keys = facility_keys(alone)
        yield (
            info("cells.alone.unrouted", *keys) if incidence else info("cells.alone.unnamed", *keys)
        )
    if settings.distance != "rectilinear":
        yield warning("cells.rectilinear", distance=settings.distance)
    if plant.floor or any(row.shape or max(row.width, row.depth) > 1 for row in rows):
        yield info("cells.open_grid")
    yield from unknown_cost_notes(plant, [r.facility for r in rows if r.facility not in today])
    yield from unpaid_move_notes(plant, today)
