"""Planning again from an earlier plan."""

from dataclasses import replace

import pytest

from planner import load, solve
from planner.examples import example
from planner.model.request import Basis, Request
from planner.model.tables import Downtime, Order, Progress
from planner.service.solving import Solve
from tests.schedule.written import plant_of


def again(plant, method="search", **basis):
    request = Request(method=method, iterations=4_000, threads=1, seed=5)
    return Solve(plant, request, Basis(**basis)).run()


def places(result, until=float("inf")):
    rows = (row for row in result.operations if row.start < until)
    return {(row.order, row.step, row.batch): (row.facility, row.start) for row in rows}


@pytest.fixture
def plant():
    return plant_of(
        facilities="facility,group; M1,Mills; M2,Mills; Wash,",
        routings="part,step,facility,run_time; A,1,Mills,10; A,2,Wash,2",
        orders="order,part,due; " + "; ".join(f"O{n},A,{12 + 5 * n}" for n in range(6)),
    )


@pytest.fixture
def published(plant):
    return solve(plant, iterations=20_000, threads=1)


@pytest.mark.parametrize("method", ["rules", "search", "auto", "exact"])
def test_a_plan_that_is_still_the_best_does_not_move(plant, published, method):
    assert places(again(plant, method, start=published)) == places(published)


@pytest.mark.parametrize("method", ["search", "auto", "exact"])
def test_a_rush_order_goes_first_after_the_frozen_work(plant, published, method):
    rush = Order(order="Rush", part="A", due=1.0, weight=100.0)
    plant = replace(plant, orders=(*plant.orders, rush))
    result = again(plant, method, start=published, freeze_until=5)
    assert places(published, 5).items() <= places(result).items()
    assert places(result)["Rush", 1, 1][1] == 10


def test_frozen_work_leaves_a_machine_that_is_down_and_says_so(plant, published):
    broken = replace(plant, downtime=(Downtime(resource="M1", start=0.0, end=500.0),))
    result = again(broken, start=published, freeze_until=5)
    assert {row.facility for row in result.operations} == {"M2", "Wash"}
    assert [note.split(": ")[1] for note in result.notes] == [
        "no longer frozen, as M1 is closed at its planned start."
    ]


def test_frozen_work_keeps_its_turn_behind_work_that_runs_late(plant, published):
    first = [row for row in published.operations if row.start == 0]
    reports = (Progress(order=r.order, step=1, facility=r.facility, started=3.0) for r in first)
    late = replace(plant, progress=tuple(reports))
    result = again(late, now=5, start=published, freeze_until=11)
    frozen = [key for key, (_, start) in places(published).items() if start == 10 and key[1] == 1]
    assert [places(result)[key] for key in frozen] == [
        (places(published)[k][0], 13) for k in frozen
    ]
    assert sum("step 1: frozen" in n and "starts 3 min late" in n for n in result.notes) == 2


def test_the_window_holds_with_vehicles_operators_and_shifts():
    plant = load(example("demo"))
    published = solve(plant, iterations=3_000, threads=1)
    rush = replace(plant.orders[0], order="Rush", due=60.0, weight=50.0)
    plant = replace(plant, orders=(rush, *plant.orders))
    result = again(plant, start=published, freeze_until=900)
    assert len(places(published, 900)) > 5
    assert places(published, 900).items() <= places(result).items()


def test_a_job_shop_moves_nothing_that_its_shorter_makespan_does_not_need():
    def job_shop(*orders):
        return plant_of(
            routings="part,step,facility,run_time; Long,1,X,50; Long,2,Y,1; Short,1,X,1; "
            "Short,2,Y,50; " + "; ".join(f"P{n},1,M,{n}; P{n},2,N,{7 - n}" for n in range(1, 7)),
            orders="order,part; " + "; ".join(f"{part},{part}" for part in orders),
        )

    aside = [f"P{n}" for n in range(1, 7)]
    sota = {"machine_rule": "sota"}
    published = solve(job_shop("Long", *aside), method="rules", options=sota)
    result = again(job_shop("Long", "Short", *aside), start=published)
    assert result.objective == 52
    moved = places(published).items() - places(result).items()
    assert {order for (order, _, _), _ in moved} == {"Long"}


def test_with_every_order_finished_the_plan_is_empty(plant):
    reports = (Progress(order=o.order, step=2, started=0.0, finished=1.0) for o in plant.orders)
    result = again(replace(plant, progress=tuple(reports)), now=5)
    assert (result.status, result.objective, result.operations) == ("optimal", 0, ())
