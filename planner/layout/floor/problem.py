"""The floor problem, built from a plant."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.jit import Floats, Ints
from planner.layout.floor.arrays import Floor, Form, Layout, Piece, assemble, layout_cost
from planner.layout.floor.forms import Fitter
from planner.layout.floor.geometry import Grid, floor_size, grid_of_use
from planner.layout.floor.ground import EUCLIDEAN, RECTILINEAR, Ground, aisle_ground, open_ground
from planner.layout.floor.measure import blocks_today
from planner.layout.floor.regions import with_cell_regions
from planner.layout.flows import flows_of
from planner.layout.notes import unpaid_move_notes, unread_notes
from planner.layout.options import require_at_most
from planner.layout.pool import Pool
from planner.model.blocks import Block
from planner.model.notes import Note
from planner.model.plan import Plan
from planner.model.plant import Plant
from planner.model.request import Basis, Request

MOST_FACILITIES = 500
MOST_BLOCKS = 250_000


@dataclass(frozen=True)
class FloorProblem:
    plant: Plant
    pieces: list[Piece]
    #: The blocks that a facility may cover.
    usable: Grid
    #: What one block of distance between two pieces costs, both ways together.
    weights: Floats
    floor: Floor
    start: Plan | None
    notes: tuple[Note, ...]
    pool: Pool[Layout] = field(default_factory=Pool)

    @cached_property
    def forms(self) -> list[Form]:
        """Every piece's forms, numbered as in the arrays."""
        return [form for piece in self.pieces for form in piece.forms]

    @cached_property
    def movable(self) -> Ints:
        return np.flatnonzero([piece.poses > 1 for piece in self.pieces])

    def form_numbers(self, piece: int) -> range:
        return range(self.floor.pieces[piece]["first_form"], self.floor.pieces[piece]["end_form"])

    def block(self, number: int) -> Block:
        row, column = divmod(int(number), self.floor.ground.columns)
        return column, row

    def keep(self, layout: Layout, attempt: Attempt[Layout]) -> None:
        """Offers a copy of a valid layout as the best one, and as an alternative."""
        layout = layout.copy()
        cost = layout_cost(self.floor, layout)
        self.pool.add(layout.key, layout, cost)
        attempt.best.offer(layout, cost)


def build(plant: Plant, _: Request, basis: Basis) -> FloorProblem:
    rows, columns = floor_size(plant)
    require_at_most(len(plant.facilities), MOST_FACILITIES, "facilities", "floor")
    require_at_most(rows * columns, MOST_BLOCKS, "blocks", "floor", "Use a larger block_size.")
    flows = flows_of(plant, basis)
    notes = [*flows.notes, *unread_notes(plant, "floor")]
    notes += unpaid_move_notes(plant, blocks_today(plant))
    if basis.cells is not None:
        plant, remarks = with_cell_regions(plant, basis.cells)
        notes += remarks
    usable = grid_of_use(plant, "floor")
    fitter = Fitter(plant, usable)
    pieces = fitter.pieces()
    weights = (flows.expected + flows.expected.T) * plant.settings.block_size
    np.fill_diagonal(weights, 0)
    floor = assemble(_ground(plant, usable, pieces), pieces, weights)
    return FloorProblem(
        plant, pieces, usable, weights, floor, basis.warm_start, (*notes, *fitter.notes)
    )


def _ground(plant: Plant, usable: Grid, pieces: list[Piece]) -> Ground:
    if plant.settings.distance != "aisle":
        metric = EUCLIDEAN if plant.settings.distance == "euclidean" else RECTILINEAR
        return open_ground(usable.shape[0], usable.shape[1], metric)
    # A site's point, such as a door, may lie outside the blocks that can be covered.
    references = usable.copy()
    for piece in pieces:
        for form in piece.forms:
            references[form.corner[::-1]] = True
    return aisle_ground(grid_of_use(plant, "aisle"), references)
