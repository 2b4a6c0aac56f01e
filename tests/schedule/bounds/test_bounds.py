"""Each shop here has a bound that is its optimum. That none is ever higher is a property test."""

import pytest

from planner.engine.attempt import Attempt, Best
from planner.engine.budget import Budget
from planner.model.request import Basis, Request
from planner.schedule.bounds import raise_bounds
from planner.schedule.problem import build
from tests.schedule.plants import solved
from tests.schedule.written import plant_of

ONE_MACHINE = {
    "routings": "part,step,facility,run_time; A,1,M,2; B,1,M,5; C,1,M,9",
    "orders": "order,part,due,weight; O1,C,4,2; O2,B,4,2; O3,A,4,2",
}
FOUR_LOTS = "order,part; O1,A; O2,A; O3,A; O4,A"
PAIR = "facility,group; M,Pair; N,Pair"


def bound(objective="makespan", **tables):
    return solved(raise_bounds, plant_of(**tables), objective).bound


@pytest.mark.parametrize(
    ("objective", "value"),
    [("makespan", 16), ("max-flow-time", 16), ("flow-time", 25 / 3), ("tardiness", 30)],
)
def test_a_queue_counts_in_every_objective(objective, value):
    assert bound(objective, **ONE_MACHINE) == pytest.approx(value)


def test_tardiness_has_the_makespan_as_its_tie():
    shop = build(plant_of(**ONE_MACHINE), Request(objective="tardiness"), Basis()).shop
    best = Best(Budget())
    raise_bounds(shop, Attempt(Budget(), best))
    assert (best.bound, best.tie_bound) == (30, 16)


def test_batches_overlap_along_a_route_with_waits_and_rides():
    tables = {
        "routings": "part,step,facility,run_time,wait_time; A,1,M,2,1; A,2,N,3,4",
        "travel": "mover,from,to,time; conveyor,M,N,5",
        "orders": "order,part,quantity,transfer_batch; O1,A,4,1",
    }
    assert bound(**tables) == 2 + 1 + 5 + 4 * 3 + 4


def test_late_releases_queue_among_themselves():
    orders = "order,part,release; O1,A,0; O2,B,20; O3,C,20"
    assert bound(**ONE_MACHINE | {"orders": orders}) == 34


def test_set_ups_count_unless_lots_can_share_them():
    routings = "part,step,facility,setup_time,run_time; A,1,M,3,1; B,1,M,4,1"
    tables = {"routings": routings, "orders": "order,part; O1,A; O2,B"}
    assert bound(**tables) == 9
    assert bound(**tables, setups="from,to,time; A,B,1") == 6


def test_a_group_shares_its_work_in_the_open_time_of_each_member():
    tables = {"facilities": PAIR, "routings": "part,step,facility,run_time; A,1,Pair,5"}
    assert bound(**tables, orders=FOUR_LOTS) == 10
    assert bound(**tables, orders=FOUR_LOTS, downtime="resource,start,end; N,0,10") == 15


def test_vehicles_have_to_make_every_trip():
    tables = {
        "routings": "part,step,facility; A,1,M; A,2,N",
        "parts": "part,pickup_time; A,1",
        "vehicles": "vehicle; V1; V2",
        "travel": "mover,from,to,time; vehicles,M,N,6; vehicles,N,M,0",
    }
    assert bound(**tables, orders=FOUR_LOTS) == 14
    crew = {"operators": "operator; W", "skills": "operator,resource; W,V1; W,V2"}
    crew["vehicles"] = "vehicle,attended; V1,haul; V2,haul"
    assert bound(**tables | crew, orders=FOUR_LOTS) == 24


def test_operators_have_to_attend_what_only_they_can():
    tables = {
        "facilities": PAIR + "; K,",
        "routings": "part,step,facility,load_time,unload_time; A,1,Pair,2,1",
        "operators": "operator; W1; W2",
        "skills": "operator,resource; W1,Pair; W2,K",
    }
    assert bound(**tables, orders=FOUR_LOTS) == 12
