from dataclasses import replace
from itertools import combinations

import pytest

from planner.layout.floor.regions import with_cell_regions
from planner.model import tables as t
from planner.model.blocks import parse_blocks, parse_ranges
from planner.model.errors import InputError
from planner.model.plan import Plan
from planner.model.request import Basis
from tests.layout.slot_plants import example_plant, solve


def cells_on_a_floor(blocks):
    plant = example_plant("cells")
    sized = tuple(replace(row, width=2 + n % 3, depth=2) for n, row in enumerate(plant.facilities))
    plant = replace(plant, facilities=sized, floor=(t.FloorArea(blocks=blocks, use="floor"),))
    return plant, solve(plant, "cells", "max-min-exchange")


@pytest.mark.parametrize("blocks", ["A1:X16", "A1:CZ90"])
def test_regions_are_apart_arranged_as_the_modules_and_no_larger_than_needed(blocks):
    plant, cells = cells_on_a_floor(blocks)
    regions = {row.cell: row.region for row in with_cell_regions(plant, cells)[0].facilities}
    modules = {row.cell: (row.x // 5, row.y // 5) for row in cells.placements}
    for one, other in combinations(regions, 2):
        [first], [second] = parse_ranges(regions[one]), parse_ranges(regions[other])
        assert not parse_blocks(regions[one]) & parse_blocks(regions[other])
        if modules[one][1] == modules[other][1]:
            assert (modules[one][0] < modules[other][0]) == (first.left < second.left)
        elif modules[one][0] == modules[other][0]:
            assert (modules[one][1] < modules[other][1]) == (first.top < second.top)
    assert len(parse_blocks(" ".join(regions.values()))) < 4 * 180

    result = solve(plant, "floor", basis=Basis(cells=cells), iterations=5000)
    assert all(parse_blocks(r.blocks) <= parse_blocks(regions[r.cell]) for r in result.placements)
    assert f"The region of G1 is {regions['G1']}." in result.notes


def test_regions_overlap_on_a_floor_that_is_too_tight_to_cut_up():
    plant, cells = cells_on_a_floor("A1:AU4")
    result = solve(plant, "floor", basis=Basis(cells=cells), iterations=20_000)
    assert result.status == "feasible"
    assert any("overlap" in note for note in result.notes)


def test_sites_count_in_place_of_the_region():
    plant = example_plant("demo")
    cells = solve(plant, "cells", "search", iterations=50_000)
    result = solve(plant, "floor", "search", Basis(cells=cells), iterations=20_000)
    assert {r.facility: r.cell for r in result.placements} == {
        row.facility: row.cell for row in cells.placements
    }
    assert any("Furnace" in note and "sites or region" in note for note in result.notes)


def test_a_run_without_cells_or_for_other_facilities_is_refused():
    plant = example_plant("floor")
    with pytest.raises(InputError, match="has no cells"):
        solve(plant, "floor", basis=Basis(cells=Plan()))
    with pytest.raises(InputError, match="which this plant does not have"):
        solve(plant, "floor", basis=Basis(cells=cells_on_a_floor("A1")[1]))
