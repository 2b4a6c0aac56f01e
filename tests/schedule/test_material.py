"""Components, stock and purchases, from the tables to a checked plan."""

from dataclasses import astuple, replace
from itertools import cycle
from random import Random

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from planner.model import tables as t
from planner.model.plan import Peg, Shortage
from planner.model.progress import pegging_of
from planner.model.request import Basis, Request
from planner.model.validate import validated
from planner.schedule.bounds import raise_bounds
from planner.schedule.checker import check
from planner.schedule.solvers import exact
from planner.service.solving import Solve
from tests.schedule.plants import FEATURES, objectives, random_shop, solved, some_of
from tests.schedule.test_properties import is_small, run
from tests.schedule.written import plant_of

METHODS = ("rules", "search", "auto", "exact")
SAW = "part,step,facility,run_time; P,1,Saw,10; Q,1,Saw,5"
BAR = "part,component; P,Bar"
CASES = {
    "assembly": {
        "components": "part,component,quantity; Table,Leg,4; Table,Top,1",
        "orders": "order,part,quantity; T1,Table,2",
        "routings": """
            part,step,facility,run_time
            Leg,1,Saw,5; Top,1,Laser,30; Table,1,Weld,10; Table,2,Paint,7.5
        """,
    },
    "component-step": {
        "components": "part,component,step; Pump,Motor,2",
        "orders": "order,part; A,Pump",
        "routings": "part,step,facility,run_time; Pump,1,Mill,40; Pump,2,Bench,10",
        "stock": "part,quantity,available; Motor,1,60",
    },
    "stock-netting": {
        "components": "part,component,quantity; Table,Leg,4",
        "orders": "order,part,quantity; T1,Table,2",
        "routings": "part,step,facility,run_time; Leg,1,Saw,5; Table,1,Weld,10",
        "stock": "part,quantity; Leg,5",
    },
    "earlier-due-first": {
        "components": BAR,
        "orders": "order,part,due; A,P,50; B,P,20",
        "routings": SAW,
        "stock": "part,quantity,available; Bar,1,; Bar,1,100",
    },
    "lead-time": {
        "components": BAR,
        "orders": "order,part; A,P",
        "parts": "part,lead_time; P,; Q,; Bar,8 h",
        "routings": SAW,
    },
    "short": {"components": BAR, "orders": "order,part; A,P; B,Q", "routings": SAW},
    "for-order": {
        "components": "part,component; Cart,Frame",
        "orders": "order,part,release,for_order; C1,Cart,,; F1,Frame,100,C1",
        "routings": "part,step,facility,run_time; Frame,1,Weld,20; Cart,1,Bench,10",
    },
}


def case(name, **tables):
    return plant_of(**CASES[name] | tables)


@pytest.mark.parametrize("method", ["auto", "exact"])
@pytest.mark.parametrize(
    ("name", "objective", "right"),
    [
        ("assembly", "makespan", 95),
        ("component-step", "makespan", 70),
        ("stock-netting", "makespan", 35),
        ("earlier-due-first", "tardiness", 60),
        ("lead-time", "makespan", 490),
        ("short", "makespan", 5),
        ("for-order", "makespan", 130),
    ],
)
def test_worked_cases(name, objective, right, method):
    assert run(case(name), method, objective).objective == right


def test_the_plan_says_what_supplies_each_step():
    result = run(case("stock-netting"), "rules", "makespan")
    assert result.pegging == (
        Peg("T1", 1, "Leg", 5, "stock", 0),
        Peg("T1", 1, "Leg", 3, "T1/Leg", 15),
    )
    assert [(row.order, row.quantity, row.due) for row in result.orders] == [
        ("T1/Leg", 3, None),
        ("T1", 2, None),
    ]


def test_a_purchase_is_made_now():
    result = run(case("lead-time"), "rules", "makespan", Basis(now=20))
    assert result.pegging == (Peg("A", 1, "Bar", 1, "purchase", 500),)


@pytest.mark.parametrize("method", METHODS)
def test_the_set_up_and_the_trip_do_not_wait_for_a_delivery(method):
    plant = case(
        "component-step",
        routings="part,step,facility,setup_time,run_time; Pump,1,Mill,0,40; Pump,2,Bench,30,10",
        travel="mover,from,to,time; conveyor,Mill,Bench,15",
    )
    assert run(plant, method, "makespan").objective == 70


def test_the_rules_keep_no_machine_waiting_for_a_delivery():
    plant = case(
        "short",
        routings="part,step,facility,run_time; P,1,Saw,1; Q,1,Saw,50",
        stock="part,quantity,available; Bar,1,60",
    )
    assert run(plant, "rules", "makespan").objective == 61


def test_shifts_are_known_as_far_as_a_late_delivery():
    plant = case(
        "lead-time",
        plant="setting,value; start,2027-01-04 06:00",
        parts="part,lead_time; P,; Q,; Bar,16800 h",
        facilities="facility,calendar; Saw,Days",
        shifts="calendar,days,start,end; Days,Mon-Fri,06:00,14:00",
    )
    assert run(plant, "rules", "makespan").objective == 16_800 * 60 + 10


def test_a_short_order_takes_those_that_wait_for_it_out_of_the_plan():
    plant = case(
        "assembly",
        components="part,component,quantity; Table,Leg,4; Table,Top,1; Top,Sheet,0.75",
        stock="part,quantity; Sheet,1",
    )
    result = run(plant, "rules", "makespan")
    assert result.shortages == (Shortage("T1/Top", "Sheet", 0.5),)
    assert result.left_out == ("T1/Top", "T1")
    assert [row.order for row in result.orders] == ["T1/Leg"]
    assert result.metrics["orders_left_out"] == 2
    assert result.notes[0].startswith("Left out, as 0.5 of Sheet cannot be had: T1/Top.")


@pytest.mark.parametrize(("years", "left_out"), [(5, ()), (10, ("A", "C"))])
def test_an_order_that_outlasts_the_shifts_is_left_out(years, left_out):
    plant = plant_of(
        plant="setting,value; start,2027-01-04 06:00; time_unit,h",
        facilities="facility,calendar; Saw,Days",
        shifts="calendar,days,start,end; Days,Mon-Fri,06:00,14:00",
        routings="part,step,facility,run_time; P,1,Saw,8760; Q,1,Saw,1",
        orders=f"order,part,quantity,for_order; A,P,{years},C; B,Q,1,; C,Q,1,",
    )
    result = run(plant, "rules", "makespan")
    assert result.left_out == left_out
    assert {row.order for row in result.orders} == {"A", "B", "C"} - set(left_out)


def test_work_on_a_generated_order_is_reported_under_its_name():
    progress = "order,step,started,finished,quantity_done; T1/Top,1,0,60,; T1/Leg,1,30,,6"
    result = run(case("assembly", progress=progress), "rules", "makespan", Basis(now=60))
    assert {(row.supply, row.ready) for row in result.pegging} == {("T1/Top", 60), ("T1/Leg", 70)}
    assert result.objective == 70 + 20 + 15


def test_links_that_lead_nowhere_get_a_warning():
    plant = case("short", components="part,component; R,Bar", orders="order,part,for_order; A,P,B")
    kinds = [note.kind for note in run(plant, "rules", "makespan").note_data]
    assert kinds == ["unused.bills", "unused.for_order"]


def frozen(name, old_tables, new_tables, now=0):
    old = run(case(name, **old_tables), "exact", "makespan")
    basis = Basis(now=now, start=old, freeze_until=1000)
    result = run(case(name, **new_tables), "rules", "makespan", basis)
    return result, [(note.kind, note.step) for note in result.note_data if note.is_a("freeze")]


def test_a_frozen_assembly_stays_where_it_is():
    result, notes = frozen("assembly", {}, {})
    assert (result.objective, notes) == (95, [])


def test_a_delivery_that_slips_frees_the_frozen_step():
    result, notes = frozen("component-step", {}, {"stock": "part,quantity,available; Motor,1,90"})
    assert (result.objective, notes) == (100, [("freeze.thawed.material", ("A", 2))])


def test_a_new_component_order_frees_the_frozen_step():
    result, notes = frozen("stock-netting", {"stock": "part,quantity; Leg,8"}, {})
    assert (result.objective, notes) == (35, [("freeze.thawed.material", ("T1", 1))])


def test_a_frozen_step_starts_late_behind_its_frozen_supplier():
    result, notes = frozen("stock-netting", {}, {"stock": "part,quantity; Leg,4"})
    assert (result.objective, notes) == (40, [("freeze.late", ("T1", 1))])


@pytest.mark.parametrize(
    ("name", "change", "fault"),
    [
        ("component-step", {"ready": 65}, "starts before its Motor is there"),
        ("component-step", {"ready": 10}, "More of Motor is taken from stock by 10"),
        ("component-step", {"quantity": 0.5}, "it lacks 0.5 of Motor"),
        ("component-step", {"supply": "purchase"}, "purchase cannot give it 1 of Motor"),
        ("lead-time", {"ready": 400}, "purchase cannot give it 1 of Bar by 400"),
        ("for-order", {"ready": 110}, "F1 cannot give it 1 of Frame by 110"),
        ("for-order", {"quantity": 2}, "F1 cannot give it 2 of Frame"),
    ],
)
def test_the_checker_refuses_a_false_supply(name, change, fault):
    plant = case(name)
    result = run(plant, "rules", "makespan")
    forged = replace(result, pegging=(replace(result.pegging[0], **change),))
    assert fault in " ".join(check(plant, Request(objective="makespan"), Basis(), forged))


def assembly_shop(seed):
    """A shop with any mix of the other features, whose parts go into those before them."""
    dice = Random(seed)
    plant = random_shop(some_of(FEATURES, dice), seed)
    made, orders = [row.part for row in plant.parts], list(plant.orders[:2])
    components = [
        t.Component(part=part, component=other, step=dice.choice([None, *plant_steps(plant, part)]))
        for index, part in enumerate(made)
        for other in (*made[index + 1 :], "Bar")
        if dice.random() < 0.5
    ]
    stock = [
        t.Stock(part=part, quantity=1.0, available=dice.choice([None, 4.0, 11.0]))
        for part in dice.choices([*made, "Bar"], k=dice.randint(0, 3))
    ]
    if dice.random() < 0.3:
        orders[1] = replace(orders[1], for_order=orders[0].order)
    plant = replace(
        plant,
        parts=(*plant.parts, t.Part(part="Bar", lead_time=dice.choice([None, 0.0, 3.0, 7.0, 9.0]))),
        orders=tuple(orders),
        components=tuple(components),
        stock=tuple(stock),
    )
    reports = tuple(
        t.Progress(order=order.order, step=10, started=-1.0)
        for order in pegging_of(plant).orders
        if "/" in order.order and dice.random() < 0.2
    )
    return validated(replace(plant, progress=plant.progress + reports))


def plant_steps(plant, part):
    return sorted({row.step for row in plant.routings if row.part == part})


assembly_shops = st.builds(assembly_shop, st.integers(0, 2**32))


@settings(max_examples=60)
@given(assembly_shops, objectives)
def test_no_method_beats_exact_and_no_bound_is_above_it(plant, objective):
    assume(is_small(plant))
    proof = solved(exact.solve, plant, objective)
    results = [run(plant, method, objective) for method in METHODS if method != "exact"]
    if proof.status == "infeasible":
        assert all(result.objective is None for result in results)
        return
    assert proof.status == "optimal"
    assert solved(raise_bounds, plant, objective).bound <= proof.objective + 1e-9
    for result in results:
        assert result.bound - 1e-9 <= proof.objective <= result.objective + 1e-9
        assert [astuple(row)[:-1] for row in result.pegging] == [
            astuple(row)[:-1] for row in proof.pegging
        ]


def test_the_search_finds_what_exact_proves():
    found, proved = {}, {}
    for seed, objective in zip(range(60), cycle(("makespan", "tardiness", "flow-time"))):
        if is_small(plant := assembly_shop(seed)):
            proof = solved(exact.solve, plant, objective)
            if proof.pegging:
                request = Request(
                    method="search", objective=objective, iterations=20_000, threads=1
                )
                found[seed], proved[seed] = Solve(plant, request).run().objective, proof.objective
    assert len(proved) > 20
    assert found == pytest.approx(proved)


@settings(max_examples=30)
@given(assembly_shops, objectives, st.integers(0, 4), st.integers(0, 30), st.booleans())
def test_a_replanned_shop_keeps_the_rules_and_its_bounds(plant, objective, now, window, restock):
    assume(is_small(plant))
    plenty = tuple(t.Stock(part=row.part, quantity=1.0) for row in plant.parts)
    old = run(replace(plant, stock=plenty) if restock else plant, "rules", objective)
    basis = Basis(now=now, start=old, freeze_until=now + window)
    results = [run(plant, method, objective, basis) for method in METHODS]
    if planned := [result for result in results if result.objective is not None]:
        assert len(planned) == len(results)
        least = min(result.objective for result in planned)
        assert all(result.bound <= least + 1e-9 for result in planned)
