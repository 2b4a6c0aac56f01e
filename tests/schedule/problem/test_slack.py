"""What cannot bind is dropped, and the checker still passes the plan on the real tables."""

from dataclasses import replace

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from planner import solve
from planner.model.request import Basis, Request
from planner.schedule import features as has
from planner.schedule.problem import build, build_whole
from planner.schedule.solvers import exact, methods
from tests.schedule.plants import FEATURES, objectives, shops, solved
from tests.schedule.test_properties import is_small
from tests.schedule.written import plant_of

JOB_SHOP = {
    "plant": "setting,value; start,2027-01-04; time_unit,h",
    "routings": """
        part,step,facility,setup_time,load_time,run_time
        A,1,M,1,1,3; A,2,N,1,1,2; A,3,M,0,1,1; B,1,N,1,1,4; B,2,M,1,1,1
    """,
    "orders": "order,part; O1,A; O2,B; O3,A",
}
SHIFTS = "calendar,days,start,end; All,Mon-Sun,6:00,6:00; Day,Mon-Fri,6:00,14:00"
TWO = {"operators": "operator; V; W"}
EVERY_SKILL = {"skills": "operator,resource; V,M; V,N; W,M; W,N"}
VEHICLE = {"vehicles": "vehicle; F", "travel": "mover,from,to,time; F,M,N,1; F,N,M,1"}


def shop_of(tables, basis=None):
    return build(plant_of(**JOB_SHOP | tables), Request(), basis or Basis()).shop


@pytest.mark.parametrize(
    "tables",
    [
        {"downtime": "resource,start,end; M,-9,-2"},
        {"facilities": "facility,calendar; M,All; N,All", "shifts": SHIFTS},
        {"facilities": "facility,buffer,out_buffer; M,3,3; N,3,3"},
        {"facilities": "facility,buffer; M,0; N,1"},
        {"facilities": "facility,calendar,out_buffer; M,,; N,,; Idle,Day,0", "shifts": SHIFTS},
        {"facilities": "facility,attended; M,unload; N,unload", **TWO, **EVERY_SKILL},
        {**TWO, **EVERY_SKILL},
        {**TWO, "skills": "operator,resource; V,M; V,N; W,M"},
    ],
)
def test_a_limit_that_cannot_bind_leaves_the_bare_job_shop(tables):
    assert has.features_of(shop_of(tables)) == has.features_of(shop_of({}))
    assert has.fits(shop_of(tables), has.JOB_SHOP | {has.SETUPS})
    dressed, bare = (solve(plant_of(**JOB_SHOP | t), iterations=500) for t in (tables, {}))
    assert (dressed.status, dressed.objective) == ("optimal", bare.objective)


@pytest.mark.parametrize(
    ("feature", "tables"),
    [
        (has.CALENDARS, {"downtime": "resource,start,end; M,-9,2"}),
        (has.OUT_BUFFERS, {"facilities": "facility,out_buffer; M,2; N,3"}),
        (has.INPUT_BUFFERS, {"facilities": "facility,buffer,out_buffer; M,3,0; N,3,"}),
        (has.INPUT_BUFFERS, {"facilities": "facility,buffer; M,9; N,9", **VEHICLE}),
        (has.OPERATORS, {**TWO, "skills": "operator,resource; V,M; V,N"}),
        (
            has.OPERATORS,
            {"operators": "operator,calendar; V,; W,Day", "shifts": SHIFTS, **EVERY_SKILL},
        ),
        (
            has.OPERATORS,
            {
                "operators": "operator,home; V,M; W,M",
                "travel": "mover,from,to,time; operators,M,N,1",
                **EVERY_SKILL,
            },
        ),
    ],
)
def test_a_limit_that_can_bind_stays(feature, tables):
    assert feature.is_in(shop_of(tables))


def test_a_machine_keeps_its_need_of_an_operator_whom_a_vehicle_may_want():
    crew = {**TWO, "skills": "operator,resource; V,M; W,N; W,F"}
    shop = shop_of(VEHICLE | crew | {"vehicles": "vehicle,attended; F,haul"})
    assert (shop.facilities["attended"] > 0).tolist() == [False, True]


def test_vehicles_with_no_trip_to_make_are_dropped():
    routings = "part,step,facility,run_time; A,1,M,1; A,2,M,1; B,1,N,1"
    assert not has.VEHICLES.is_in(shop_of(VEHICLE | {"routings": routings}))


def test_the_tasks_name_each_machines_own_operator():
    result = solve(
        plant_of(**JOB_SHOP, **TWO, skills="operator,resource; V,M; V,N; W,M"), iterations=50
    )
    named = {(task.facility, task.activity, task.operator) for task in result.tasks}
    assert named == {
        *(("M", "setup", "W"), ("M", "load", "W"), ("M", "run", None)),
        *(("N", "setup", "V"), ("N", "load", "V"), ("N", "run", None)),
    }


def test_frozen_work_keeps_its_operators():
    crossed = plant_of(**JOB_SHOP, **TWO, skills="operator,resource; V,N; W,M")
    old, plant = solve(crossed, iterations=50), plant_of(**JOB_SHOP, **TWO, **EVERY_SKILL)
    basis = Basis(start=old, freeze_until=6)
    assert not has.OPERATORS.is_in(build(plant, Request(), basis).shop)
    tasks = solved(methods.rules, plant, basis=basis).tasks
    assert {(task.facility, task.operator) for task in tasks if task.operator} == {
        ("M", "W"),
        ("N", "V"),
    }


@st.composite
def roomy_shops(draw):
    """Random shops, in which the limits are often too wide to bind."""
    plant = draw(
        shops(always=["operators"]) | shops([f for f in FEATURES if f != "vehicles"], ["buffers"])
    )
    extra = draw(st.sampled_from([0, 2, 9]))
    facilities = [
        row if row.out_buffer is None else replace(row, out_buffer=row.out_buffer + extra)
        for row in plant.facilities
    ]
    operators, skills = list(plant.operators), list(plant.skills)
    for row in plant.facilities if operators and draw(st.booleans()) else ():
        own = replace(operators[0], operator=f"At {row.facility}", home=None, calendar=row.calendar)
        if any(skill.resource == row.facility for skill in plant.skills):
            operators.append(own)
            skills.append(replace(skills[0], operator=own.operator, resource=row.facility))
    return replace(plant, facilities=(*facilities,), operators=(*operators,), skills=(*skills,))


@settings(max_examples=60)
@given(roomy_shops(), objectives)
def test_dropping_never_changes_the_optimum(plant, objective):
    assume(is_small(plant, build_whole))
    whole, dropped = (solved(exact.solve, plant, objective, build=b) for b in (build_whole, build))
    assert (dropped.status, dropped.objective) == (whole.status, pytest.approx(whole.objective))
    solved(methods.rules, plant, objective)
