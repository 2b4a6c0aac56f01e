"""Timings that can be worked out by hand. The property tests cover the mixes."""

from datetime import UTC, datetime

import pytest

from planner import solve
from planner.model.request import Basis, Request
from planner.schedule.builder import timetable_of
from planner.schedule.builder.state import Weights, new_decisions
from planner.schedule.problem import build
from planner.schedule.timetable import in_units
from tests.schedule.written import plant_of


def planned(**tables):
    return solve(plant_of(**tables), method="rules")


def spans(result, activity):
    return [(task.start, task.end) for task in result.tasks if task.activity == activity]


def test_batches_move_on_without_waiting_for_their_lot():
    result = planned(
        routings="part,step,facility,run_time; A,1,M1,2; A,2,M2,3",
        orders="order,part,quantity,transfer_batch; O,A,5,2",
    )
    second = [(row.quantity, row.start, row.end) for row in result.operations if row.step == 2]
    assert second == [(2, 4, 10), (2, 10, 16), (1, 16, 19)]


def test_a_batch_with_nowhere_to_go_blocks_its_machine():
    result = planned(
        facilities="facility,buffer,out_buffer; M1,,0; M2,0,",
        routings="part,step,facility,run_time; A,1,M1,1; A,2,M2,10",
        orders="order,part,quantity,transfer_batch; O,A,2,1",
    )
    assert [(row.start, row.end) for row in result.operations[:2]] == [(0, 1), (1, 11)]
    assert result.metrics["blocked_time"] == 9


def test_work_longer_than_a_shift_goes_on_in_the_next():
    result = planned(
        plant="setting,value; start,2027-01-08; time_unit,h",
        facilities="facility,calendar; M,day",
        shifts="calendar,days,start,end; day,Mon-Fri,08:00,15:00",
        routings="part,step,facility,run_time; A,1,M,8",
        orders="order,part; O,A",
    )
    assert spans(result, "run") == [(8, 15), (80, 81)]


def test_a_calendar_that_never_closes_splits_nothing():
    result = planned(
        plant="setting,value; start,2027-01-08; time_unit,h",
        facilities="facility,calendar; M,always",
        shifts="calendar,days,start,end; always,Mon-Sun,00:00,24:00",
        routings="part,step,facility,run_time; A,1,M,500",
        orders="order,part; O,A",
    )
    assert spans(result, "run") == [(0, 500)]


@pytest.mark.parametrize(("day", "hours"), [("2027-03-28", 4), ("2027-10-31", 6)])
def test_a_night_shift_is_shorter_or_longer_when_the_clocks_change(day, hours):
    plant = plant_of(
        plant=f"setting,value; start,{day}; time_unit,h; timezone,Europe/Prague",
        facilities="facility,calendar; M,early",
        shifts="calendar,days,start,end; early,Sun,01:00,06:00",
        routings="part,step,facility,run_time; A,1,M,7",
        orders="order,part; O,A",
    )
    first = spans(solve(plant, method="rules"), "run")[0]
    assert first == (1, 1 + hours)
    assert plant.clock.moment(first[1]).replace(tzinfo=UTC) == datetime.fromisoformat(f"{day}T06Z")


def test_a_step_of_no_time_does_not_wait_for_its_machine():
    result = planned(
        routings="part,step,facility,run_time; A,1,M,10; B,1,M,0",
        orders="order,part,release; Long,A,0; Stamp,B,3",
    )
    assert {row.order: row.end for row in result.orders} == {"Long": 10, "Stamp": 3}


def test_attended_work_is_handed_over_at_the_end_of_a_shift():
    result = planned(
        plant="setting,value; start,2027-01-04; time_unit,h",
        facilities="facility,attended; M,run",
        shifts="calendar,days,start,end; early,Mon,06:00,14:00; late,Mon,14:00,22:00",
        operators="operator,calendar; Early,early; Late,late",
        skills="operator,resource; Early,M; Late,M",
        routings="part,step,facility,run_time; A,1,M,10",
        orders="order,part; O,A",
    )
    assert [(t.operator, t.start, t.end) for t in result.tasks] == [
        ("Early", 6, 14),
        ("Late", 14, 16),
    ]


def test_a_vehicle_comes_back_empty_for_the_next_batch():
    result = planned(
        plant="setting,value; raw_store,Raw",
        facilities="facility; Raw; M",
        vehicles="vehicle; V",
        travel="mover,from,to,time; V,Raw,M,5; V,M,Raw,3",
        routings="part,step,facility,run_time; A,1,M,1",
        orders="order,part,quantity,transfer_batch; O,A,2,1",
    )
    assert spans(result, "haul") == [(0, 5), (8, 13)]


def test_an_unattended_set_up_ends_just_as_its_lot_is_released():
    result = planned(
        routings="part,step,facility,setup_time,run_time; A,1,M,4,1",
        orders="order,part,release; O,A,100",
    )
    assert spans(result, "setup") == [(96, 100)]


@pytest.mark.parametrize(("slack", "start"), [(0.0, 70), (1.0, 30)])
def test_the_desk_serves_an_idle_machine_before_one_with_a_queue(slack, start):
    plant = plant_of(
        plant="setting,value; raw_store,Raw",
        facilities="facility,x,y; Raw,0,0; Busy,10,0; Idle,0,10",
        vehicles="vehicle,speed; V,1",
        routings="part,step,facility,run_time; A,1,Busy,100; B,1,Idle,5",
        orders="order,part; O1,A; O2,A; O3,A; O4,B",
    )
    shop = build(plant, Request(), Basis()).shop
    decisions = new_decisions(shop)._replace(weights=Weights(dropoff_end=1.0, slack=slack))
    assert in_units(shop, timetable_of(shop, decisions).start[3]) == start
