from itertools import permutations, product

import pytest
from hypothesis import given

from planner.engine.attempt import Attempt, Best
from planner.engine.budget import Budget
from planner.examples import example
from planner.formats import read_plant
from planner.model.errors import InputError
from planner.model.request import Basis, Request
from planner.schedule.problem import build
from planner.schedule.records import NEVER
from planner.schedule.solvers import exact
from planner.schedule.solvers.exact.frame import Frame
from tests.schedule.plants import objectives, shops, solved
from tests.schedule.written import WORKSHOP, plant_of

WEEKDAYS = {
    "plant": "setting,value; start,2027-01-08 08:00; time_unit,h",
    "shifts": "calendar,days,start,end; Day,Mon-Fri,8:00,15:00; Morning,Mon-Fri,8:00,12:00",
}


def optimum(objective="makespan", basis=None, **tables):
    result = solved(exact.solve, plant_of(**tables), objective, basis)
    assert result.status == "optimal"
    return result


@pytest.mark.parametrize(("name", "makespan"), [("conveyor", 100), ("job-shop", 143)])
def test_the_examples_are_proved(name, makespan):
    result = solved(exact.solve, read_plant(example(name)).plant)
    assert (result.status, result.objective) == ("optimal", makespan)


def completions(plant):
    """Tries every choice of machines, with the steps in every order and each as early as it can."""
    routes = [plant.steps(order) for order in plant.orders]
    releases = [order.release or 0 for order in plant.orders]
    turns = [number for number, route in enumerate(routes) for _ in route]
    for sequence in set(permutations(turns)):
        ahead = [iter(route) for route in routes]
        for rows in product(*(next(ahead[number]).values() for number in sequence)):
            done, free, last = [max(0, release) for release in releases], {}, {}
            for number, row in zip(sequence, rows, strict=True):
                setup = 0 if last.get(row.facility) is row else row.setup_time
                start = max(done[number], free.get(row.facility, 0) + setup)
                free[row.facility], last[row.facility] = start + row.run_time, row
                done[number] = free[row.facility] + row.wait_time
            yield done


def objective_of(plant, objective, done):
    releases = [order.release or 0 for order in plant.orders]
    flow_times = [end - release for end, release in zip(done, releases, strict=True)]
    dated = [pair for pair in zip(plant.orders, done, strict=True) if pair[0].due is not None]
    return {
        "makespan": max(done) - min(releases),
        "tardiness": sum(order.weight * max(0, end - order.due) for order, end in dated),
        "flow-time": sum(flow_times) / len(flow_times),
        "max-flow-time": max(flow_times),
    }[objective]


JOB_SHOPS = shops(("alternatives", "set-ups", "waits", "releases", "weights"), always=["dues"])
TINY_JOB_SHOPS = JOB_SHOPS.filter(lambda p: sum(len(p.steps(order)) for order in p.orders) < 7)


@given(TINY_JOB_SHOPS, objectives)
def test_tiny_job_shops_agree_with_brute_force(plant, objective):
    result = solved(exact.solve, plant, objective)
    assert result.status == "optimal"
    least = min(objective_of(plant, objective, done) for done in completions(plant))
    assert result.objective == pytest.approx(least)


def test_ties_in_tardiness_go_to_the_shorter_makespan():
    result = optimum(
        "tardiness",
        routings="part,step,facility,run_time; A,1,M,1; A,2,N,9; B,1,M,9; B,2,N,1",
        orders="order,part,due; O1,B,100; O2,A,100",
    )
    assert (result.objective, result.metrics["makespan"]) == (0, 11)


def test_weights_need_not_be_round():
    result = optimum(
        "tardiness",
        routings="part,step,facility,run_time; A,1,M,3",
        orders="order,part,due,weight; O1,A,0,0.333333333; O2,A,0,0.333333334",
    )
    assert [row.end for row in result.orders] == [6, 3]


def test_work_longer_than_a_shift_goes_on_after_the_weekend():
    result = optimum(
        **WEEKDAYS,
        facilities="facility,calendar; M,Day",
        routings="part,step,facility,run_time; A,1,M,8",
        orders="order,part; O1,A",
    )
    assert [(task.start, task.end) for task in result.tasks] == [(0, 7), (72, 73)]


def test_an_order_that_nobody_waits_for_may_lie_far_out_in_the_calendar():
    result = optimum(
        "tardiness",
        **WEEKDAYS,
        facilities="facility,calendar; M,Day",
        routings="part,step,facility,run_time; A,1,M,2; B,1,M,40",
        orders="order,part,release,due; O1,A,170,171; O2,B,,",
    )
    assert (result.objective, result.metrics["makespan"]) == (1, 410)


def test_an_operator_hands_a_task_on_at_the_end_of_a_shift():
    result = optimum(
        **WEEKDAYS,
        facilities="facility,attended; M,run; N,run",
        routings="part,step,facility,run_time; A,1,M,6; B,1,N,4",
        operators="operator,calendar; W1,Morning; W2,Day",
        skills="operator,resource; W1,M; W2,M; W2,N",
        orders="order,part; O1,A; O2,B",
    )
    pieces = [(task.operator, task.start, task.end) for task in result.tasks if task.order == "O1"]
    assert pieces == [("W1", 0, 4), ("W2", 4, 6)]


def test_a_vehicle_may_be_quicker_by_way_of_another_trip():
    result = optimum(
        routings="part,step,facility; A,1,M; A,2,N; B,1,K; B,2,M",
        vehicles="vehicle,home; V,N",
        travel="mover,from,to,time; V,N,M,50; V,N,K,1; V,K,M,1; V,M,N,1",
        orders="order,part; O1,A; O2,B",
    )
    assert result.objective == 3


def test_two_batches_swap_machines_at_one_instant():
    result = optimum(
        facilities="facility,buffer,out_buffer; M,0,0; N,0,0",
        routings="part,step,facility,run_time; A,1,M,3; A,2,N,3; B,1,N,3; B,2,M,3",
        orders="order,part; O1,A; O2,B",
    )
    assert result.objective == 6


def test_frozen_work_keeps_its_start_and_the_rest_moves_least():
    tables = {"routings": "part,step,facility,run_time; A,1,M,5; B,1,M,1"}
    old = optimum("flow-time", **tables, orders="order,part,release; O1,A,0; O2,A,1; O3,A,2")
    orders = "order,part; O1,A; O2,A; O3,A; O4,B"
    shortest = optimum(basis=Basis(start=old), **tables, orders=orders)
    assert shortest.operations[:3] == old.operations
    quickest = optimum("flow-time", Basis(start=old, freeze_until=1), **tables, orders=orders)
    assert [row.start for row in quickest.operations][::3] == [0, 5]


@pytest.mark.parametrize("crew", [{}, WEEKDAYS | {"operators": "operator,calendar; W,Day"}])
def test_a_lot_that_must_block_its_own_machine_has_no_plan(crew):
    plant = plant_of(
        **crew | {"skills": "operator,resource; W,M"} if crew else {},
        facilities="facility,out_buffer; M,0",
        routings="part,step,facility,load_time; A,1,M,1; A,2,M,1",
        orders="order,part,quantity,transfer_batch; O1,A,2,1",
    )
    assert solved(exact.solve, plant).status == "infeasible"


def test_a_first_plan_needs_no_iterations():
    assert solved(exact.first_plan, plant_of(**WORKSHOP), iterations=0).objective is not None


def test_a_frame_that_ends_inside_the_last_downtime_looks_past_it():
    plant = plant_of(
        routings="part,step,facility,run_time; A,1,M,3",
        orders="order,part; O1,A",
        downtime="resource,start,end; M,2,9",
    )
    frame = Frame(build(plant, Request(), Basis()).shop, None, known=5)
    assert frame.further(None).real_until == NEVER


def crowded(orders):
    routes = (
        f"P{part},{step},M{(part * (step + 1) + step) % 7},{1 + part * step * 7 % 23},2"
        for part in range(orders)
        for step in range(6)
    )
    return plant_of(
        routings="\n".join(["part,step,facility,run_time,setup_time", *routes]),
        orders="\n".join(["order,part", *(f"O{part},P{part}" for part in range(orders))]),
    )


def test_a_run_that_is_cut_short_repeats_and_claims_no_proof():
    plant = crowded(12)
    first, second = (solved(exact.solve, plant, "flow-time", iterations=1) for _ in range(2))
    assert first == second
    assert first.status == "feasible" and first.bound < first.objective


def test_a_stop_ends_the_search_from_inside_a_solve():
    class StopsAtFirst(Best):
        def offer(self, *standing):
            budget.stop()
            return super().offer(*standing)

    budget = Budget()
    best = StopsAtFirst(budget)
    exact.solve(
        build(crowded(20), Request(objective="flow-time"), Basis()).shop, Attempt(budget, best)
    )
    assert best.solution is not None and not best.proved


def test_a_shop_over_the_limit_is_refused():
    with pytest.raises(InputError, match=r"too large for the method exact.*limit is 400,000"):
        solved(
            exact.solve,
            plant_of(**WORKSHOP | {"orders": "order,part,quantity,transfer_batch; O,A,400,1"}),
        )
