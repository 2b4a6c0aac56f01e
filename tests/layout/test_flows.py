import numpy as np
import pytest
from hypothesis import given

from planner import solve
from planner.layout.checking import traffic
from planner.layout.flows import flows_of
from planner.model import tables as t
from planner.model.errors import InputError
from planner.model.request import Basis
from tests.layout.slot_plants import example_plant, plant_of, random_line, random_loop, seeds


def named(flows, matrix):
    return {(flows.names[a], flows.names[b]): matrix[a, b] for a, b in np.argwhere(matrix)}


def routed_plant(**tables):
    steps = [("A", 1, "Saw"), ("A", 2, "Lathes"), ("B", 1, "Saw")]
    return plant_of(
        plant=[{"setting": "raw_store", "value": "In"}],
        facilities=[
            {"facility": name, "group": "Lathes" if "Lathe" in name else None}
            for name in ("In", "Saw", "Lathe 1", "Lathe 2")
        ],
        routings=[
            {"part": part, "route": route, "step": step, "facility": facility}
            for part, route, step, facility in [("P", *row) for row in steps]
        ],
        **tables,
    )


def test_orders_flow_along_the_first_route_split_over_alternatives():
    orders = [
        {"order": "O1", "part": "P", "quantity": 4},
        {"order": "O2", "part": "P", "route": "B"},
    ]
    flows = flows_of(routed_plant(orders=orders), Basis())
    assert named(flows, flows.expected) == {
        ("In", "Saw"): 5,
        ("Saw", "Lathe 1"): 2.5,
        ("Saw", "Lathe 2"): 2.5,
    }
    assert flows.notes[0].kind == "unused.order_routes"


def test_demand_without_a_forecast_adds_to_every_forecast():
    plant = routed_plant(
        demand=[{"part": "P", "quantity": 10}, {"part": "P", "quantity": 40, "forecast": "Boom"}],
        forecasts=[
            {"forecast": "Flat", "probability": 0.75},
            {"forecast": "Boom", "probability": 0.25},
        ],
    )
    flows = flows_of(plant, Basis())
    matrices = (flows.in_forecast("Flat"), flows.in_forecast("Boom"), flows.expected)
    assert [named(flows, matrix)["In", "Saw"] for matrix in matrices] == [10, 50, 20]


@given(seeds)
def test_solvers_and_checkers_read_the_same_flows(seed):
    for plant in (random_line(seed, forecasts=3), random_loop(seed)):
        flows = flows_of(plant, Basis())
        checked = {pair: amount for pair, amount in traffic(plant, Basis()).items() if amount}
        assert named(flows, flows.expected) == pytest.approx(checked)


def test_a_plant_without_traffic_is_told_what_it_needs():
    with pytest.raises(InputError, match="a flows table, or routings with demand or orders"):
        solve(routed_plant(), "line")


def test_a_schedule_of_other_facilities_is_refused():
    trips = (t.Flow(from_="M1", to="Oven", amount=1),)
    with pytest.raises(InputError, match="visits Oven"):
        flows_of(example_plant("line"), Basis(flows=trips))
