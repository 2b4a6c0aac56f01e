from dataclasses import replace

import pytest
from hypothesis import given, settings

from planner.layout.floor import bounds, problem
from planner.layout.floor.measure import reference_blocks
from planner.model import tables as t
from planner.model.blocks import block_name
from planner.model.errors import InputError
from planner.model.request import Basis, Request
from tests.layout.block_plants import floor_costs, random_floor
from tests.layout.slot_plants import example_plant, flow_rows, plant_of, seeds, solve

ENUMERATE = {"enumerate": "true"}


def hall(*facilities, floor=(("A1:F4", "floor"),), flows=(("A", "B", 1),), **tables):
    rows = [{"facility": name, **row} for name, row in zip("ABCDEFGHIJ", facilities, strict=False)]
    areas = [{"blocks": blocks, "use": use} for blocks, use in floor]
    return plant_of(facilities=rows, floor=areas, flows=flow_rows(*flows), **tables)


def setting(**values):
    return [{"setting": name, "value": value} for name, value in values.items()]


def site(facility, blocks, **more):
    return {"facility": facility, "blocks": blocks, **more}


def blocks_of(result):
    return {row.facility: row.blocks for row in result.placements}


@pytest.mark.parametrize(
    ("method", "status"),
    [("branch-and-bound", "optimal"), ("auto", "optimal"), ("search", "feasible")],
)
def test_the_dissertations_floor(method, status):
    plant = example_plant("floor")
    result = solve(plant, "floor", method, iterations=100_000)
    references = map(block_name, reference_blocks(plant, result.placements).values())
    assert (result.objective, result.status) == (7340, status)
    assert " ".join(references) == "E7 I4 I2 F2 B7 B3 F5 B2 D6 D3 F4"
    assert result.alternatives[0].objective == 7420


def test_the_dissertations_counts_of_layouts():
    plant = example_plant("floor")
    turning = tuple(
        replace(row, turns=(0, 90, 180, 270)) if row.facility in "IJK" else row
        for row in plant.facilities
    )
    for rows, layouts, cost in ((plant.facilities, 34, 7340), (turning, 70, 7180)):
        for method in ("branch-and-bound", "auto"):
            result = solve(replace(plant, facilities=rows), "floor", method, options=ENUMERATE)
            assert (result.metrics["layouts"], result.objective) == (layouts, cost)


@settings(max_examples=120)
@given(seeds)
def test_every_exact_method_agrees_with_brute_force(seed):
    plant = random_floor(seed)
    costs = floor_costs(plant)
    counted = solve(plant, "floor", "branch-and-bound", options=ENUMERATE)
    proved = [counted, solve(plant, "floor", "branch-and-bound"), solve(plant, "floor")]
    if not costs:
        assert all(result.status == "infeasible" and result.notes for result in proved)
        return
    for result in proved:
        assert (result.status, result.objective) == ("optimal", pytest.approx(costs[0]))
    assert counted.metrics["layouts"] == len(costs)
    others = [other.objective for other in counted.alternatives]
    assert others == pytest.approx(costs[1 : len(others) + 1])
    built = problem.build(plant, Request(), Basis())
    euclidean = plant.settings.distance == "euclidean"
    assert bounds.lower_bound(built.pieces, built.weights, euclidean) <= costs[0] + 1e-9
    cut_short = solve(plant, "floor", "branch-and-bound", iterations=3)
    assert cut_short.bound <= costs[0] + 1e-9


def test_the_search_reaches_small_optima():
    for plant in map(random_floor, range(40)):
        found = solve(plant, "floor", "search", iterations=10_000).objective
        assert found == pytest.approx(solve(plant, "floor").objective)


def test_the_bound_knows_how_near_large_facilities_can_come():
    plant = hall(*[{"width": 3, "depth": 3}] * 2, floor=[("A1:Z30", "floor")])
    result = solve(plant, "floor", iterations=2000)
    assert (result.objective, result.status) == (3, "optimal")


def test_sizes_take_whole_blocks_and_the_reference_is_the_middle_one():
    plant = hall(
        {"width": 0.3, "depth": 0.11, "turns": "0"},
        {"width": 0.1, "depth": 0.1},
        floor=[("A1:C2 D1", "floor")],
        plant=setting(block_size=0.1),
    )
    result = solve(plant, "floor")
    assert blocks_of(result) == {"A": "A1:C2", "B": "D1"}
    assert (result.placements[0].x, result.placements[0].y) == (0.15, 0.05)
    assert result.objective == pytest.approx(0.2)


def test_of_equally_near_aisle_blocks_the_better_one_counts():
    floor = [("A1:E3", "floor"), ("A1:A4 A4:E4 E1:E4", "aisle")]
    sites = [site("A", "C1"), site("B", "D1")]
    plant = hall({}, {}, floor=floor, sites=sites, plant=setting(distance="aisle"))
    assert solve(plant, "floor").objective == 2 + 0 + 1


@pytest.mark.parametrize(("move_cost", "cost", "moves"), [(10, 20, 1), (41, 50, 0)])
def test_a_move_is_made_only_if_it_pays(move_cost, cost, moves):
    today = [{"x": x, "y": 0.5, "move_cost": move_cost} for x in (0.5, 5.5)]
    result = solve(hall(*today, flows=[("A", "B", 10)]), "floor")
    figures = [result.metrics[name] for name in ("cost", "today_cost", "saving", "moves")]
    assert figures == [cost, 50, 50 - cost, moves]


def test_a_facility_that_gains_nothing_by_moving_stays():
    plant = hall({"x": 0.5, "y": 0.5}, {"x": 5.5, "y": 0.5}, {"x": 3.5, "y": 3.5})
    for seed in range(5):
        result = solve(plant, "floor", "search", iterations=3000, seed=seed)
        assert (result.objective, result.placements[2].moved) == (1, False)


def test_what_is_wrong_with_today_is_noted():
    wide = {"width": 3, "y": 0.5}
    plant = hall(wide | {"x": 1.5}, wide | {"x": 2.5}, {"x": 40, "y": 1}, {"move_cost": 3})
    notes = " ".join(solve(plant, "floor").notes)
    assert "A, B overlap" in notes
    assert "C cannot stay" in notes
    assert "move_cost of D" in notes
    assert "for want of the x and y of D." in notes


@pytest.mark.parametrize(
    ("plant", "reason"),
    [
        (hall({"width": 7}, {}), "A fits nowhere on the floor: it needs a space of 7 by 1 blocks"),
        (hall({"width": 1e9, "depth": 1e9}, {}), "A fits nowhere"),
        (hall({"depth": 5, "turns": "0 180"}, {}), "only a turn other than 0 or 180"),
        (hall({"width": 3, "region": "A1:B2"}, {}), "A fits nowhere in its region A1:B2"),
        (hall({}, {"width": 4, "depth": 4}, sites=[site("A", "C2")]), "fixed facilities (A)"),
        (hall({}, {}, sites=[site("A", "A1:B1"), site("B", "B1")]), "B1, where A is fixed"),
        (hall({}, {}, sites=[site("A", "F1:G1")]), "A has no site left: F1:G1 leaves the floor"),
        (hall(*[{"width": 3, "depth": 3}] * 3), "cover 27 blocks, and the floor has only 24"),
        (hall(*[{"region": "A1"}] * 2), "A, B cover 2 blocks, and their region A1 has only 1"),
        (hall(*[{"width": 3, "depth": 3}] * 2, floor=[("A1:E5", "floor")]), "no layout holds"),
    ],
)
def test_what_cannot_be_laid_out_is_explained(plant, reason):
    for method in ("auto", "branch-and-bound"):
        result = solve(plant, "floor", method)
        assert result.status == "infeasible"
        assert reason in " ".join(result.notes)


def test_none_found_is_not_none_exists():
    plant = hall(*[{"width": 3, "depth": 3}] * 2, floor=[("A1:E5", "floor")])
    for method, iterations in (("search", 500), ("branch-and-bound", 2)):
        result = solve(plant, "floor", method, iterations=iterations)
        assert result.status == "unknown"
        assert "does not mean that none exists" in result.notes[0]


def test_a_count_that_is_cut_short_is_not_reported_as_the_count():
    result = solve(hall({}, {}, {}), "floor", options=ENUMERATE, iterations=100)
    assert "layouts" not in result.metrics
    assert "cut short" in result.notes[0]


def test_a_site_that_cannot_be_used_is_noted():
    floor = [("A1:F4", "floor"), ("C1", "blocked")]
    plant = hall({}, {}, floor=floor, sites=[site("A", "C1"), site("A", "F4", cost=9)])
    result = solve(plant, "floor")
    assert result.objective == 10
    assert "A cannot use every site: C1 covers C1, which is blocked" in result.notes[0]


@pytest.mark.parametrize(
    ("floor", "cause"),
    [
        ([], "needs a floor table"),
        ([("A1:F4", "floor")], "no block of the floor is an aisle"),
        ([("A1:E4", "floor"), ("A1:A4 E1", "aisle")], "no way leads from A1 to E1"),
        ([("A1:GR200", "aisle"), ("A1:B1", "floor")], "takes 30,000 at most"),
    ],
)
def test_a_floor_that_cannot_be_measured_is_refused(floor, cause):
    with pytest.raises(InputError, match=cause):
        solve(hall({}, {}, floor=floor, plant=setting(distance="aisle")), "floor")


def test_too_many_facilities_are_refused():
    many = tuple(t.Facility(facility=f"M{n}") for n in range(501))
    with pytest.raises(InputError, match="at most 500 facilities"):
        solve(replace(hall({}, {}), facilities=many), "floor")


def test_the_search_finds_a_packing_that_first_fit_misses():
    shapes = ["XXO", "XXO", "XXO", "XXO", "XX/XO", "O", "XXXO", "XXXO"]
    plant = hall(*({"shape": shape} for shape in shapes), floor=[("A1:E5", "floor")])
    pinwheel = replace(
        plant, facilities=plant.facilities[:5], floor=hall({}, {}, floor=[("A1:D4", "floor")]).floor
    )
    for tight in (plant, pinwheel):
        assert solve(tight, "floor", "search", iterations=20_000).status == "feasible"


def test_a_seed_repeats_and_threads_agree():
    plant = example_plant("demo")
    first, again = (solve(plant, "floor", "search", iterations=20_000, seed=3) for _ in range(2))
    assert (first.placements, first.alternatives) == (again.placements, again.alternatives)
    both = solve(plant, "floor", iterations=2_000_000, threads=2)
    assert both.bound <= both.objective <= first.objective < first.metrics["today_cost"]


@pytest.mark.parametrize("method", ["auto", "search", "branch-and-bound"])
def test_a_start_plan_is_never_lost(method):
    plant = example_plant("demo")
    start = solve(plant, "floor", "search", iterations=20_000)
    assert (
        solve(plant, "floor", method, Basis(start=start), iterations=1).objective <= start.objective
    )


def test_scheduled_trips_replace_the_flows():
    trips = (t.Flow(from_="A", to="C", amount=7),)
    assert solve(hall({}, {}, {}), "floor", basis=Basis(flows=trips)).objective == 7
