from dataclasses import replace
from random import Random

import pytest

from planner import InputError, load, solve
from planner.examples import example
from planner.schedule.solvers.rules.choice import MACHINE_RULES
from tests.schedule.written import plant_of


def first_order(plant, **options):
    result = solve(plant, method="rules", options=options)
    return min(result.operations, key=lambda row: row.start).order


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("sota", "Short"),
        ("esta", "Early"),
        ("efta", "Quick"),
        ("edd", "Due"),
        ("cr", "Tight"),
        ("atc", "Dear"),
    ],
)
def test_each_machine_rule_has_its_own_favourite(rule, expected):
    lots = {  # release, run time, due, weight
        "Early": (0, 50, 900, 1),
        "Quick": (1, 10, 900, 1),
        "Short": (9, 5, 900, 1),
        "Due": (2, 20, 100, 1),
        "Tight": (2, 110, 120, 1),
        "Dear": (2, 20, 110, 50),
    }
    plant = plant_of(
        routings="part,step,facility,run_time; "
        + "; ".join(f"{n},1,M,{x[1]}" for n, x in lots.items()),
        orders="order,part,release,due,weight; "
        + "; ".join(f"{n},{n},{x[0]},{x[2]},{x[3]}" for n, x in lots.items()),
    )
    assert first_order(plant, machine_rule=rule) == expected


@pytest.mark.parametrize(
    ("rule", "expected"), [("sota", "Fast"), ("esta", "Near"), ("efta", "Fair")]
)
def test_each_vehicle_rule_has_its_own_favourite(rule, expected):
    plant = plant_of(
        plant="setting,value; raw_store,Raw",
        facilities="facility,x,y; Raw,0,0; M,12,0; Yard,4,0; Far,120,0",
        vehicles="vehicle,home,speed; Near,Raw,1; Fair,Yard,4; Fast,Far,6",
        routings="part,step,facility,run_time; A,1,M,1",
        orders="order,part; O,A",
    )
    result = solve(plant, method="rules", options={"vehicle_rule": rule})
    assert {task.vehicle for task in result.tasks} == {expected, None}


def crossing_routes(seed, places):
    dice, machines = Random(seed), [f"M{n}" for n in range(6)]
    steps = [
        f"P{part},{step},{machine},{dice.randint(1, 9)}"
        for part in range(25)
        for step, machine in enumerate(dice.sample(machines, 5))
    ]
    return plant_of(
        facilities="facility,buffer,out_buffer; "
        + "; ".join(f"{m},{places},{places}" for m in machines),
        routings="part,step,facility,run_time; " + "; ".join(steps),
        orders="order,part,quantity,transfer_batch,due; "
        + "; ".join(f"O{n},P{n},3,1,{dice.randint(20, 400)}" for n in range(25)),
    )


@pytest.mark.parametrize("rule", MACHINE_RULES)
@pytest.mark.parametrize("places", [0, 1])
def test_crossing_routes_with_tiny_buffers_never_deadlock(rule, places):
    plant = crossing_routes(seed=len(rule), places=places)
    result = solve(plant, method="rules", options={"machine_rule": rule})
    assert (len(result.operations), result.notes) == (375, ())
    # One order at a time would be safe too, but far longer.
    assert result.metrics["makespan"] < 0.8 * sum(3 * row.run_time for row in plant.routings)


def test_a_lot_that_must_swap_machines_with_itself_is_left_to_cp_sat():
    plant = plant_of(
        facilities="facility,buffer,out_buffer; A,0,0; B,0,0",
        routings="part,step,facility,run_time; P,1,A,2; P,2,B,2; P,3,A,2",
        orders="order,part,quantity,transfer_batch; O,P,2,1",
    )
    result = solve(plant, method="rules", iterations=1000, threads=1)
    assert result.objective >= 8
    assert "CP-SAT" in result.notes[0]
    too_many = replace(plant, orders=(replace(plant.orders[0], quantity=3),))
    assert solve(too_many, method="rules", iterations=1000, threads=1).status == "infeasible"


def test_a_rule_given_to_another_method_is_refused():
    with pytest.raises(InputError, match="needs the method rules"):
        solve(load(example("job-shop")), options={"machine_rule": "edd"})


@pytest.mark.parametrize(
    ("objective", "first"),
    [("makespan", "Quick"), ("tardiness", "Due"), ("flow-time", "Short"), ("max-flow-time", "Old")],
)
def test_with_no_rule_named_it_suits_the_objective(objective, first):
    plant = plant_of(
        routings="""
            part,step,facility,run_time,wait_time
            Quick,1,M,2,50; Short,1,M,3,0; Due,1,M,9,0; Old,1,M,8,0
        """,
        orders="""
            order,part,release,due
            Quick,Quick,0,900; Short,Short,0,900; Due,Due,0,9; Old,Old,-40,900
        """,
    )
    result = solve(plant, method="rules", objective=objective)
    assert min(result.operations, key=lambda row: row.start).order == first
