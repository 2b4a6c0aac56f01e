from dataclasses import replace

import pytest
from hypothesis import given

from planner.layout.loop.kind import KIND
from planner.layout.loop.problem import Loop
from planner.layout.loop.tree import lower_bound
from planner.model import tables as t
from planner.model.errors import InputError
from planner.model.plan import Route
from planner.model.request import Basis, Request
from tests.layout.slot_plants import (
    example_plant,
    loop_costs,
    order_of,
    plant_of,
    random_loop,
    seeds,
    solve,
)


def with_positions(*positions, length=None):
    rows = tuple(t.Location(location=f"S{n}", position=p) for n, p in enumerate(positions, 1))
    return replace(example_plant("loop"), locations=rows, settings=t.Settings(loop_length=length))


@pytest.mark.parametrize("method", ["auto", "branch-and-bound", "search"])
def test_the_dissertations_loop(method):
    result = solve(example_plant("loop"), "loop", method, iterations=2000)
    assert (result.objective, order_of(result)) == (250, "M1 M3 M2 M5 M4")
    assert [route.route for route in result.routes] == ["R11", "R22", "R31"]
    assert result.routes[0] == Route("P1", "R11", ("M1", "M3", "M3", "M2", "M5"))
    assert result.status == ("feasible" if method == "search" else "optimal")


def test_a_part_takes_one_alternative_for_its_whole_demand():
    steps = [(1, "Saw"), (2, "Lathe 1"), (2, "Lathe 2"), (3, "Wash")]
    pins = {"Saw": "L1", "Lathe 1": "L4", "Lathe 2": "L2", "Wash": "L3"}
    plant = plant_of(
        facilities=[{"facility": name, "location": pin} for name, pin in pins.items()],
        routings=[{"part": "P", "step": step, "facility": name} for step, name in steps],
        demand=[{"part": "P", "quantity": 10}],
    )
    result = solve(plant, "loop")
    assert (result.objective, result.routes[0].facilities) == (20, ("Saw", "Lathe 2", "Wash"))


@pytest.mark.parametrize("method", ["auto", "branch-and-bound"])
def test_uneven_locations_leave_the_first_facility_free(method):
    plant = with_positions(0, 20, 21, 22, 23, length=24)
    result = solve(plant, "loop", method)
    assert result.objective == loop_costs(plant)[0]
    assert result.placements[0].facility != "M1"


def test_an_even_loop_is_turned_to_move_the_least():
    plant = example_plant("loop")
    today = {"M5": 0, "M4": 1, "M1": 2, "M3": 3, "M2": 4}
    rows = tuple(replace(row, x=today[row.facility]) for row in plant.facilities)
    result = solve(replace(plant, facilities=rows), "loop")
    assert (result.metrics["moves"], result.metrics["today_cost"]) == (0, 250)


@given(seeds)
def test_the_bound_for_large_loops_is_true(seed):
    plant = random_loop(seed)
    ring = Loop(plant, Request(problem="loop"), Basis()).ring
    assert lower_bound(ring) <= loop_costs(plant)[0] + 1e-9


@pytest.mark.parametrize(
    ("positions", "message"),
    [
        ((0, 1, 2, 3, None), "blank for S5"),
        ((0, 1, 2, 3, 3), "S4 and S5 are both at 3"),
        ((0, 10, 20, 30, 40), "Set loop_length"),
    ],
)
def test_positions_that_make_no_loop_are_refused(positions, message):
    with pytest.raises(InputError, match=message):
        solve(with_positions(*positions), "loop")


def test_a_pin_must_name_a_location():
    plant = example_plant("loop")
    rows = (replace(plant.facilities[0], location="L9"), *plant.facilities[1:])
    with pytest.raises(InputError, match='M1: "L9" is not a location'):
        solve(replace(plant, facilities=rows), "loop")


def test_the_classic_method_refuses_a_part_with_too_many_ways():
    steps = [{"part": "P", "step": step, "facility": name} for step in range(10) for name in "AB"]
    plant = plant_of(routings=steps, demand=[{"part": "P", "quantity": 1}])
    with pytest.raises(InputError, match="at most 1,000 ways to make P"):
        solve(plant, "loop", "branch-and-bound")
    assert solve(plant, "loop").objective == 0


@pytest.mark.parametrize(
    "route",
    [
        Route("P1", "R11", ("M1", "M4", "M3", "M2", "M5")),
        Route("P1", "R12", ("M1", "M4", "M3", "M2", "M5")),
        Route("P9", "R11", ("M1", "M3", "M3", "M2", "M5")),
    ],
)
def test_the_checker_refuses_a_wrong_or_longer_route(route):
    plant = example_plant("loop")
    result = solve(plant, "loop")
    spoilt = replace(result, routes=(route, *result.routes[1:]))
    assert KIND.check(plant, Request(problem="loop"), Basis(), spoilt)
