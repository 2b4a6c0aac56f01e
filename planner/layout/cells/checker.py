"""Checks a layout of cells, and its part families, against the tables."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import count

from planner.layout.checking import (
    differs,
    each_placed_once,
    flow_cost,
    moving_cost,
    traffic,
    wrong_figures,
)
from planner.layout.floor.measure import Ruler, blocks_today, centre_of, reference_blocks
from planner.model.blocks import Block, block_name
from planner.model.plan import Placement, Result
from planner.model.plant import Plant
from planner.model.request import Basis, Request


def check(plant: Plant, _: Request, basis: Basis, result: Result) -> list[str]:
    if broken := list(each_placed_once(plant, result.placements)):
        return broken
    grid = _Grid(plant, basis, {row.facility: row.cell for row in result.placements})
    layouts = [(result.objective, result.placements)]
    layouts += [(other.objective, other.placements) for other in result.alternatives]
    if broken := [fault for _, rows in layouts for fault in grid.misplaced(rows)]:
        return broken
    for objective, placements in layouts:
        broken += differs("A layout's objective", objective, grid.cost(placements))
    blocks, today = reference_blocks(plant, result.placements), blocks_today(plant)
    today_cost = grid.flow_cost(today) if len(today) == len(blocks) else None
    cost = grid.cost(result.placements)
    broken += wrong_figures(plant, result, cost, today_cost, grid.moved(blocks))
    broken += differs("The cell cost", result.metrics.get("cell_cost"), grid.cell_cost(blocks))
    named = any(row.cell is not None for row in plant.facilities)
    broken += (
        _wrong_cells(plant, grid.cells) if named else _wrong_families(plant, result, grid.cells)
    )
    return broken


class _Grid:
    def __init__(self, plant: Plant, basis: Basis, cells: dict[str, str | None]) -> None:
        self.cells = cells
        self._plant = plant
        self._flows = traffic(plant, basis)
        self._ruler = Ruler(plant, "rectilinear")
        largest = max(Counter(cells.values()).values())
        self._side = next(side for side in count(3, 2) if side * side >= largest)

    def misplaced(self, placements: Sequence[Placement]) -> Iterator[str]:
        yield from each_placed_once(self._plant, placements)
        blocks = reference_blocks(self._plant, placements)
        owners: dict[Block, str] = {}
        modules: dict[str | None, Block] = {}
        for row in placements:
            name, block = row.facility, blocks.get(row.facility)
            if block is None or centre_of(block, self._plant.settings.block_size) != (row.x, row.y):
                yield f"{name} does not stand at the centre of a block."
                continue
            if row.blocks != (block_name(block) if min(block) >= 0 else None):
                yield f"The block of {name} is not the one at its x and y."
            if row.cell is None or row.cell != self.cells.get(name):
                yield f"{name} is in no cell, or not in the same one throughout."
            if owners.setdefault(block, name) != name:
                yield f"{name} shares its block with {owners[block]}."
            if modules.setdefault(row.cell, self._module_centre(block)) != self._module_centre(
                block
            ):
                yield f"{name} is outside the module of {row.cell}."
        if len(set(modules.values())) < len(modules):
            yield "Two cells share a module."

    def _module_centre(self, block: Block) -> Block:
        x, y = (n - n % self._side + self._side // 2 for n in block)
        return x, y

    def moved(self, blocks: Mapping[str, Block]) -> dict[str, bool]:
        return {name: blocks[name] != block for name, block in blocks_today(self._plant).items()}

    def flow_cost(self, blocks: Mapping[str, Block]) -> float:
        settings = self._plant.settings

        def unit_cost(one: str, other: str) -> float:
            within = self.cells[one] == self.cells[other]
            rate = settings.cost_within_cell if within else settings.cost_between_cells
            return rate * self._ruler(blocks[one], blocks[other])

        return flow_cost(self._flows, unit_cost)

    def cell_cost(self, blocks: Mapping[str, Block]) -> float:
        return self.flow_cost({name: self._module_centre(block) for name, block in blocks.items()})

    def cost(self, placements: Sequence[Placement]) -> float:
        blocks = reference_blocks(self._plant, placements)
        return self.flow_cost(blocks) + moving_cost(self._plant, self.moved(blocks))


def _wrong_cells(plant: Plant, cells: Mapping[str, str | None]) -> Iterator[str]:
    sizes = Counter(cells.values())
    for row in plant.facilities:
        if row.cell is not None and cells[row.facility] != row.cell:
            yield f"{row.facility} belongs in {row.cell}, not in {cells[row.facility]}."
        if row.cell is None and sizes[cells[row.facility]] > 1:
            yield f"{row.facility} was given no cell, but shares one."


def _wrong_families(plant: Plant, result: Result, cells: Mapping[str, str | None]) -> Iterator[str]:
    if sorted(member.part for member in result.families) != sorted(plant.routes):
        yield "Not every routed part is in one family."
        return
    family = {member.part: member.cell for member in result.families}
    visits = {
        (part, facility)
        for part, routes in plant.routes.items()
        for step in next(iter(routes.values()))
        for facility in step
    }
    if set(family.values()) != {cells[facility] for _, facility in visits}:
        yield "A cell has machines and no parts, or parts and no machines."
    sizes = Counter(cells.values())
    inside = sum(family[part] == cells[facility] for part, facility in visits)
    voids = sum(sizes[cell] for cell in family.values()) - inside
    efficacy = inside / (len(visits) + voids)
    yield from differs("The grouping efficacy", result.metrics.get("grouping_efficacy"), efficacy)
    if result.bound is not None:
        yield "A bound for cells that were formed would hold for those cells alone."
