from datetime import datetime

import pytest

from planner.model import tables as t
from planner.model.errors import InputError
from planner.schedule.explain import Explainer
from tests.schedule.explain.plans import plant_of, result_of, task

STORES = {
    "settings": t.Settings(raw_store="In", finished_store="Out"),
    "facilities": [t.Facility(facility="In"), t.Facility(facility="Out")],
    "vehicles": (t.Vehicle(vehicle="Cart"),),
}


def causes(plant, plan, order, now=0.0):
    return {share.label: share.time for share in Explainer(plant, plan, now).order(order).shares}


def haul(order, step, origin, facility, start, end, **who):
    return task(order, step, facility, start, end, "haul", from_=origin, vehicle="Cart", **who)


def test_a_queue_names_the_machine_and_the_orders_ahead_longest_first():
    plant = plant_of({"A": ["M"], "B": ["M"], "C": ["M"]})
    tasks = [task("A", 1, "M", 0, 3), task("B", 1, "M", 3, 10)]
    tasks += [task("C", 1, "M", 10, 12, "setup"), task("C", 1, "M", 12, 16)]
    assert causes(plant, result_of(plant, tasks), "C") == {
        "Queue at M behind B, A": 10,
        "Set-up": 2,
        "Work": 4,
    }


def test_a_set_up_that_is_done_before_the_lot_arrives_costs_it_nothing():
    plant = plant_of({"A": ["M", "N"]})
    tasks = [task("A", 1, "M", 0, 5), task("A", 2, "N", 0, 4, "setup"), task("A", 2, "N", 5, 7)]
    assert causes(plant, result_of(plant, tasks), "A") == {"Work": 7}


def test_closed_time_is_not_counted_as_a_queue():
    plant = plant_of(
        {"A": ["M"], "B": ["M"]},
        settings=t.Settings(start=datetime(2027, 1, 11, 6), time_unit="h"),
        facilities=[t.Facility(facility="M", calendar="Days")],
        shifts=(t.Shift(calendar="Days", days=(0, 1), start=6 * 3600, end=14 * 3600),),
    )
    tasks = [task("A", 1, "M", 0, 8), task("A", 1, "M", 24, 25), task("B", 1, "M", 25, 27)]
    plan = result_of(plant, tasks)
    assert causes(plant, plan, "A") == {"Work": 9, "M closed": 16}
    assert causes(plant, plan, "B") == {"Work": 2, "M closed": 16, "Queue at M behind A": 9}


def test_wait_time_counts_after_the_last_step_too():
    plant = plant_of({"A": ["M", "N"]}, wait_time=5)
    plan = result_of(plant, [task("A", 1, "M", 0, 1), task("A", 2, "N", 6, 8)], rest=5)
    assert causes(plant, plan, "A") == {"Work": 3, "Wait time after M": 5, "Wait time after N": 5}


def test_an_idle_machine_waits_for_its_operator():
    plant = plant_of({"A": ["M"], "B": ["N"]}, operators=(t.Operator(operator="Setter"),))
    tasks = [task("A", 1, "M", 0, 4, operator="Setter"), task("B", 1, "N", 5, 7, operator="Setter")]
    assert causes(plant, result_of(plant, tasks), "B") == {"Waiting for Setter": 5, "Work": 2}


def test_waits_for_a_vehicle_are_found_on_the_first_and_the_last_trip():
    plant = plant_of({"A": ["M"], "B": ["N"]}, **STORES)
    tasks = [haul("A", 1, "In", "M", 0, 2), task("A", 1, "M", 2, 7)]
    tasks += [haul("B", 1, "In", "N", 4, 6), task("B", 1, "N", 6, 8)]
    tasks += [haul("A", None, "M", "Out", 7, 9), haul("B", None, "N", "Out", 11, 13)]
    plan = result_of(plant, tasks, arrive={("A", 1): 2, ("B", 1): 6})
    assert causes(plant, plan, "B") == {"Waiting for Cart": 7, "Transport": 4, "Work": 2}


def test_a_free_vehicle_waits_for_its_driver():
    plant = plant_of({"A": ["M"], "B": ["N"]}, operators=(t.Operator(operator="Driver"),), **STORES)
    tasks = [haul("A", 1, "In", "M", 0, 1), task("A", 1, "M", 1, 6, operator="Driver")]
    tasks += [haul("B", 1, "In", "N", 6, 7, operator="Driver"), task("B", 1, "N", 7, 8)]
    plan = result_of(plant, tasks, arrive={("A", 1): 1, ("B", 1): 7})
    found = causes(plant, plan, "B")
    assert (found["Waiting for Cart"], found["Waiting for Driver"]) == (1, 5)


def test_a_full_buffer_is_told_from_the_queue_inside_it():
    routes = {"A": ["N"], "B": ["N"], "C": ["M", "N"]}
    plant = plant_of(routes, facilities=[t.Facility(facility="N", buffer=1)])
    tasks = [task("A", 1, "N", 0, 6), task("B", 1, "N", 6, 9)]
    tasks += [task("C", 1, "M", 0, 2), task("C", 2, "N", 9, 10)]
    plan = result_of(plant, tasks, arrive={("C", 2): 6}, end={("C", 1): 6})
    assert causes(plant, plan, "C") == {"Work": 3, "Full buffer at N": 4, "Queue at N behind B": 3}


def test_overlapping_batches_are_counted_once():
    plant = plant_of({"A": ["M", "N"]})
    tasks = [task("A", 1, "M", 0, 2), task("A", 1, "M", 2, 4, batch=2)]
    tasks += [task("A", 2, "N", 2, 7), task("A", 2, "N", 7, 12, batch=2)]
    assert causes(plant, result_of(plant, tasks), "A") == {"Work": 12}


def test_time_before_now_and_unforced_delay_have_their_own_causes():
    plant = plant_of({"A": ["M"]}, orders=[t.Order(order="A", part="A", release=-5)])
    plan = result_of(plant, [task("A", 1, "M", 12, 13)])
    assert causes(plant, plan, "A", now=10) == {
        "Before the plan begins": 15,
        "Held back before M": 2,
        "Work": 1,
    }


def test_the_wait_time_of_a_reported_step_runs_on_past_now():
    report = t.Progress(order="A", step=1, started=0, finished=8)
    plant = plant_of({"A": ["M", "N"]}, run_time=1, wait_time=5, progress=(report,))
    plan = result_of(plant, [task("A", 2, "N", 13, 14)], rest=5)
    assert causes(plant, plan, "A", now=10)["Wait time after M"] == 3


def test_an_unknown_order_gets_a_suggestion():
    plant = plant_of({"WO-17": ["M"]})
    explainer = Explainer(plant, result_of(plant, [task("WO-17", 1, "M", 0, 1)]))
    with pytest.raises(InputError, match='Did you mean "WO-17"'):
        explainer.order("WO17")
