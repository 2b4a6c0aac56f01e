"""Regions on the floor for the cells of a `cells` layout.

The floor is cut into bands, one for each row of modules, and each band into one region for each
of its cells. A cut shares out the free blocks in proportion to the machines' areas.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from planner.layout.cells.modules import module_side
from planner.layout.floor.geometry import (
    Grid,
    first_block,
    grid_of_use,
    occupy,
    outline_of,
    room_for,
    window,
)
from planner.layout.floor.measure import reference_blocks
from planner.layout.notes import facility_keys
from planner.model.blocks import Block, Range, block_name, parse_ranges
from planner.model.errors import InputError, listed
from planner.model.notes import Note, info, warning
from planner.model.plan import Plan
from planner.model.plant import Plant
from planner.model.tables import Facility

#: How much of the regions the machines fill. The tightest that holds them wins; 0 is all the floor.
_FILLS = (0.6, 0.45, 0.3, 0.15, 0.0)


@dataclass(frozen=True)
class _Cell:
    name: str
    module: Block
    #: The machines that take the cell's region, largest first.
    machines: list[Facility]
    area: int


def with_cell_regions(plant: Plant, layout: Plan) -> tuple[Plant, list[Note]]:
    """The plant with each facility's cell and region from a `cells` layout, and notes on them."""
    cell_of = {row.facility: row.cell for row in layout.placements if row.cell is not None}
    cells = _cells(plant, layout, cell_of)
    free = grid_of_use(plant, "floor")
    site_counts = Counter(site.facility for site in plant.sites)
    for site in plant.sites:
        for area in parse_ranges(site.blocks) if site_counts[site.facility] == 1 else ():
            free[window(area)] = False
    areas, disjoint = _regions(cells, free, plant.settings.block_size) if cells else ({}, True)
    texts = {name: f"{block_name(area[:2])}:{block_name(area[2:])}" for name, area in areas.items()}
    region_of = {row.facility: texts[cell.name] for cell in cells for row in cell.machines}
    facilities = tuple(
        replace(row, cell=cell_of.get(row.facility), region=region_of.get(row.facility, row.region))
        for row in plant.facilities
    )
    notes = [info("regions.region", cell=name, blocks=text) for name, text in texts.items()]
    if not disjoint:
        notes.append(warning("regions.overlap"))
    if own := [name for name in cell_of if name not in region_of]:
        notes.append(info("regions.own", *facility_keys(own)))
    if outside := [row.facility for row in plant.facilities if row.facility not in cell_of]:
        notes.append(warning("regions.no_cell", *facility_keys(outside)))
    return replace(plant, facilities=facilities), notes


def _cells(plant: Plant, layout: Plan, cell_of: dict[str, str]) -> list[_Cell]:
    if not cell_of:
        raise InputError("The run in cells_from has no cells. Name a run of the cells problem.")
    if unknown := sorted(set(cell_of) - {row.facility for row in plant.facilities}):
        raise InputError(
            f"The run in cells_from places {listed(unknown)}, which this plant does not have. "
            "Solve the cells problem again, and take the cells from that run."
        )
    blocks = reference_blocks(plant, layout.placements)
    side = module_side(max(Counter(cell_of.values()).values()))
    sited = {site.facility for site in plant.sites}
    areas = {r.facility: outline_of(r, plant.settings.block_size).area for r in plant.facilities}
    members: dict[str, list[Facility]] = {}
    for row in sorted(plant.facilities, key=lambda row: -areas[row.facility]):
        if row.facility in cell_of and row.facility not in sited and row.region is None:
            members.setdefault(cell_of[row.facility], []).append(row)
    cells = []
    for name, rows in members.items():
        x, y = blocks[rows[0].facility]
        cells.append(
            _Cell(name, (x // side, y // side), rows, sum(areas[r.facility] for r in rows))
        )
    return sorted(cells, key=lambda cell: cell.module[::-1])


def _regions(cells: list[_Cell], free: Grid, block_size: float) -> tuple[dict[str, Range], bool]:
    """Each cell's region, and whether they are apart."""
    for fill in _FILLS:
        frame = _frame(free, sum(cell.area for cell in cells) / fill if fill else free.size)
        for across_first in (False, True):
            areas = dict(_cut_up(cells, free, frame, across_first))
            if not _cramped(cells, areas, free, block_size):
                return areas, True
    rows, columns = free.shape
    whole = Range(0, 0, columns - 1, rows - 1)
    step = 1
    while growing := [c for c in _cramped(cells, areas, free, block_size) if areas[c] != whole]:
        for name in growing:
            left, top, right, bottom = areas[name]
            far = min(right + step, whole.right), min(bottom + step, whole.bottom)
            areas[name] = Range(max(left - step, 0), max(top - step, 0), *far)
        step += (step + 3) // 4
    return areas, False


def _frame(free: Grid, blocks: float) -> Range:
    """The smallest middle part of the floor, of its proportions, with so many free blocks."""
    rows, columns = free.shape
    for percent in range(48, -1, -2):
        across, down = columns * percent // 100, rows * percent // 100
        frame = Range(across, down, columns - 1 - across, rows - 1 - down)
        if free[window(frame)].sum() >= blocks:
            break
    return frame


def _cut_up(
    cells: list[_Cell], free: Grid, frame: Range, across_first: bool
) -> Iterator[tuple[str, Range]]:
    """Cuts bands for the rows of modules, or else strips for their columns, and then cuts those."""
    lines: dict[int, list[_Cell]] = {}
    for cell in sorted(cells, key=lambda cell: cell.module[not across_first]):
        lines.setdefault(cell.module[not across_first], []).append(cell)
    needs = [sum(cell.area for cell in line) for line in lines.values()]
    for line, band in zip(lines.values(), _cut(free, frame, needs, across_first), strict=True):
        parts = _cut(free, band, [cell.area for cell in line], not across_first)
        yield from zip((cell.name for cell in line), parts, strict=True)


def _cut(free: Grid, area: Range, needs: Sequence[int], across: bool) -> Iterator[Range]:
    """Parts of an area, left to right or top to bottom, whose free blocks follow the needs."""
    counts = np.cumsum(free[window(area)].sum(axis=0 if across else 1))
    first = 0
    for share in np.cumsum(needs, dtype=float) / sum(needs):
        first = min(first, len(counts) - 1)
        last = max(first, int(np.abs(counts - share * counts[-1]).argmin()))
        if across:
            yield area._replace(left=area.left + first, right=area.left + last)
        else:
            yield area._replace(top=area.top + first, bottom=area.top + last)
        first = last + 1


def _cramped(
    cells: list[_Cell], areas: dict[str, Range], free: Grid, block_size: float
) -> list[str]:
    """The cells whose machines a first fit cannot get into their regions."""
    free = free.copy()
    cramped = []
    for cell in cells:
        region = free[window(areas[cell.name])]
        if not all(_take_space(region, row, block_size) for row in cell.machines):
            cramped.append(cell.name)
    return cramped


def _take_space(free: Grid, row: Facility, block_size: float) -> bool:
    unturned = outline_of(row, block_size)
    for outline in map(unturned.turned, row.turns):
        if block := first_block(room_for(outline, free)):
            occupy(free, outline, block)
            return True
    return False
