"""Checks a floor layout against the tables, block by block."""

import math
from collections.abc import Iterator, Sequence

from planner.layout.checking import (
    differs,
    each_placed_once,
    flow_cost,
    moving_cost,
    traffic,
    wrong_figures,
)
from planner.layout.floor.measure import Ruler, blocks_today, centre_of, reference_blocks, uses_of
from planner.layout.floor.regions import with_cell_regions
from planner.model.blocks import (
    Block,
    block_name,
    parse_block,
    parse_blocks,
    parse_ranges,
    parse_shape,
)
from planner.model.plan import Placement, Result
from planner.model.plant import Plant
from planner.model.request import Basis, Request
from planner.model.tables import Facility


def check(plant: Plant, _: Request, basis: Basis, result: Result) -> list[str]:
    if basis.cells is not None:
        plant = with_cell_regions(plant, basis.cells)[0]
    hall = _Hall(plant, basis)
    if broken := list(hall.broken_rules(result.placements)):
        return broken
    cost, moved = hall.cost(result.placements), hall.moved(result.placements)
    broken += differs("The objective", result.objective, cost)
    broken += wrong_figures(plant, result, cost, hall.today_cost(), moved)
    for number, other in enumerate(result.alternatives, 1):
        faults = list(hall.broken_rules(other.placements))
        faults = faults or list(differs("The cost", other.objective, hall.cost(other.placements)))
        broken += [f"Alternative {number}: {fault}" for fault in faults]
    return broken


class _Hall:
    def __init__(self, plant: Plant, basis: Basis) -> None:
        self._plant = plant
        self._rows = {row.facility: row for row in plant.facilities}
        self._floor = {block for block, use in uses_of(plant).items() if use == "floor"}
        self._flows = {pair: n for pair, n in traffic(plant, basis).items() if pair[0] != pair[1]}
        self._ruler = Ruler(plant, plant.settings.distance)
        self._today = blocks_today(plant)
        texts = {row.region for row in plant.facilities if row.region is not None}
        self._regions = {text: parse_ranges(text) for text in texts}
        #: Each site's blocks, reference block and cost.
        self._sites: dict[str, list[tuple[set[Block], Block, float]]] = {}
        for site in plant.sites:
            blocks = parse_blocks(site.blocks)
            point = _middle(blocks) if site.point is None else parse_block(site.point)
            self._sites.setdefault(site.facility, []).append((blocks, point, site.cost))

    def broken_rules(self, placements: Sequence[Placement]) -> Iterator[str]:
        if miscounted := list(each_placed_once(self._plant, placements)):
            yield from miscounted
            return
        references = reference_blocks(self._plant, placements)
        owners: dict[Block, str] = {}
        for placement in placements:
            name, reference = placement.facility, references.get(placement.facility)
            centre = reference and centre_of(reference, self._plant.settings.block_size)
            if reference is None or centre != (placement.x, placement.y):
                yield f"{name} does not stand at the centre of a block."
                continue
            blocks = parse_blocks(placement.blocks or "")
            yield from self._misplaced(self._rows[name], placement.turn, reference, blocks)
            if shared := [block for block in blocks if owners.setdefault(block, name) != name]:
                yield f"{name} overlaps {owners[shared[0]]} at {block_name(shared[0])}."

    def _misplaced(
        self, row: Facility, turn: int | None, reference: Block, blocks: set[Block]
    ) -> Iterator[str]:
        name = row.facility
        if outside := blocks - self._floor:
            yield f"{name} covers {block_name(min(outside))}, which is not free floor."
        if row.region is not None and not all(
            any(
                r.left <= x <= r.right and r.top <= y <= r.bottom for r in self._regions[row.region]
            )
            for x, y in blocks
        ):
            yield f"{name} leaves its region."
        if name in self._sites:
            if turn != 0 or (blocks, reference) not in [site[:2] for site in self._sites[name]]:
                yield f"{name} is on none of its sites."
        elif turn is None or turn not in row.turns:
            yield f"{name} may not take the turn {turn}."
        elif blocks != self._footprint(row, turn, reference):
            yield f"The blocks of {name} are not its shape, turned by {turn}."

    def _footprint(self, row: Facility, turn: int, reference: Block) -> set[Block]:
        if row.shape is None:
            side = self._plant.settings.block_size
            width, depth = (max(1, math.ceil(round(n / side, 9))) for n in (row.width, row.depth))
            drawn, mark = [(x, y) for x in range(width) for y in range(depth)], None
        else:
            drawn, mark = parse_shape(row.shape)
        pivot = complex(*(mark or _middle(set(drawn))))
        # With rows counting downwards, multiplying by i turns clockwise.
        points = ((complex(*b) - pivot) * 1j ** (turn // 90) + complex(*reference) for b in drawn)
        return {(round(point.real), round(point.imag)) for point in points}

    def moved(self, placements: Sequence[Placement]) -> dict[str, bool]:
        references = reference_blocks(self._plant, placements)
        return {
            p.facility: references[p.facility] != self._today[p.facility] or p.turn != 0
            for p in placements
            if p.facility in self._today
        }

    def cost(self, placements: Sequence[Placement]) -> float:
        references = reference_blocks(self._plant, placements)
        total = self._cost_at(references) + moving_cost(self._plant, self.moved(placements))
        for placement in placements:
            taken = parse_blocks(placement.blocks or ""), references[placement.facility]
            sites = self._sites.get(placement.facility, ())
            total += min((site[2] for site in sites if site[:2] == taken), default=0)
        return total

    def today_cost(self) -> float | None:
        fixed = {name: sites[0][1] for name, sites in self._sites.items() if len(sites) == 1}
        references = fixed | self._today
        if not self._today or len(references) < len(self._rows):
            return None
        return self._cost_at(references) + sum(
            min((cost for _, point, cost in sites if point == references[name]), default=0)
            for name, sites in self._sites.items()
        )

    def _cost_at(self, references: dict[str, Block]) -> float:
        """The flows' cost and the placing costs, without those of sites."""
        flows = flow_cost(self._flows, lambda a, b: self._ruler(references[a], references[b]))
        return flows + sum(row.place_cost for row in self._rows.values())


def _middle(blocks: set[Block]) -> Block:
    x, y = ((min(axis) + max(axis)) / 2 for axis in zip(*blocks, strict=True))
    row_by_row = sorted(blocks, key=lambda block: block[::-1])
    return min(row_by_row, key=lambda block: abs(block[0] - x) + abs(block[1] - y))
