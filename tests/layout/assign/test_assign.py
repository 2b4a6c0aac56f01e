from dataclasses import replace

import pytest
from hypothesis import given

from planner.model.errors import InputError
from tests.layout.slot_plants import example_plant, flow_rows, plant_of, random_assign, seeds, solve


def locations_of(plan):
    return {row.facility: row.location for row in plan.placements}


def with_distances(*distances):
    rows = [{"from": from_, "to": to, "distance": distance} for from_, to, distance in distances]
    return plant_of(flows=flow_rows(("A", "B", 10), ("B", "A", 1)), distances=rows)


@pytest.mark.parametrize(
    ("method", "cost"),
    [("exchange", 1650), ("modified-exchange", 1450), ("auto", 1450), ("search", 1450)],
)
def test_the_dissertations_exchange(method, cost):
    result = solve(example_plant("exchange"), "assign", method, iterations=2000)
    assert (result.objective, result.metrics["today_cost"]) == (cost, 2250)
    assert result.metrics["saving"] == 2250 - cost
    assert result.metrics.get("end_points") == (4 if method == "modified-exchange" else None)
    assert (result.status == "optimal") == (method == "auto")
    assert result.metrics["moves"] == sum(row.moved for row in result.placements)


def test_max_min_begins_in_the_middle_and_settles_ties_row_by_row():
    grid = [{"location": f"X{x}Y{y}", "x": x, "y": y} for x in range(3) for y in range(3)]
    plant = plant_of(flows=flow_rows(("A", "B", 1), ("B", "C", 5)), locations=grid)
    result = solve(plant, "assign", "max-min")
    assert locations_of(result) == {"B": "X1Y1", "C": "X1Y0", "A": "X0Y1"}


@given(seeds)
def test_modified_exchange_is_never_worse_and_keeps_only_equals(seed):
    plant = random_assign(seed, size=7)
    modified = solve(plant, "assign", "modified-exchange")
    assert modified.objective <= solve(plant, "assign", "exchange").objective + 1e-9
    assert all(
        other.objective == pytest.approx(modified.objective) for other in modified.alternatives
    )


def test_distances_are_one_way_and_need_not_be_whole():
    result = solve(with_distances(("L1", "L2", 2.25), ("L2", "L1", 0.5)), "assign")
    assert (result.objective, locations_of(result)) == (7.25, {"A": "L2", "B": "L1"})


def test_a_missing_way_back_is_as_long_and_noted():
    result = solve(with_distances(("L1", "L2", 2)), "assign")
    assert result.objective == 22
    assert "no row for the way back" in result.notes[0]


def test_a_pair_with_no_distance_is_named():
    with pytest.raises(InputError, match="L1 to L3"):
        solve(with_distances(("L1", "L2", 2), ("L2", "L3", 2)), "assign")


def test_distances_may_be_euclidean():
    plant = plant_of(
        plant=[{"setting": "distance", "value": "euclidean"}],
        flows=flow_rows(("A", "B", 2)),
        locations=[{"location": "L1", "x": 0, "y": 0}, {"location": "L2", "x": 3, "y": 4}],
    )
    assert solve(plant, "assign").objective == 10


def test_a_plant_without_locations_is_told_what_it_needs():
    with pytest.raises(InputError, match="needs a locations table"):
        solve(example_plant("line"), "assign")


def test_too_few_locations_and_a_shared_pin_are_both_explained():
    plant = example_plant("exchange")
    rows = [replace(row, location="L1") for row in plant.facilities[:2]]
    plant = replace(plant, facilities=(*rows, *plant.facilities[2:]), locations=plant.locations[:5])
    result = solve(plant, "assign")
    assert result.status == "infeasible"
    assert "6 facilities (M1, M2, M3, M4, M5, M6) but only 5 locations" in result.notes[0]
    assert result.notes[1].startswith("M1 and M2 are pinned to one place, L1.")


def test_a_new_machine_leaves_todays_cost_unknown():
    plant = example_plant("exchange")
    rows = (replace(plant.facilities[0], x=None, y=None), *plant.facilities[1:])
    result = solve(replace(plant, facilities=rows), "assign")
    assert result.placements[0].moved is None
    assert "today_cost" not in result.metrics
    assert "x and y of M1" in result.notes[0]


def test_two_facilities_at_one_location_today_are_noted():
    plant = example_plant("exchange")
    rows = (replace(plant.facilities[0], x=0.9), *plant.facilities[1:])
    result = solve(replace(plant, facilities=rows), "assign", "exchange")
    assert result.notes == ("M1 and M2 are nearest to one location today, L2.",)
