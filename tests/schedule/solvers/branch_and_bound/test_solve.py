from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner import solve
from planner.examples import example
from planner.formats import read_plant
from planner.model.errors import InputError
from planner.schedule.solvers import branch_and_bound, exact
from tests.schedule.plants import LINE_FEATURES, shops, solved
from tests.schedule.written import WORKSHOP, plant_of

OBJECTIVES = ("makespan", "flow-time", "max-flow-time")
LINE = {"routings": "part,step,facility,run_time; A,1,M,1; A,2,N,1", "orders": "order,part; O,A"}


def conveyor(**buffers):
    plant = read_plant(example("conveyor")).plant
    return replace(plant, facilities=tuple(replace(row, **buffers) for row in plant.facilities))


@pytest.mark.parametrize("buffers", [{}, {"buffer": 0}, {"buffer": None, "out_buffer": None}])
def test_the_conveyor_example_is_proved_with_any_buffers(buffers):
    result = solved(branch_and_bound.solve, conveyor(**buffers))
    assert (result.status, result.objective) == ("optimal", 100)
    assert 0 < result.metrics["pruned"] < result.metrics["nodes"]


def test_a_run_that_is_cut_short_claims_no_proof():
    result = solved(branch_and_bound.solve, conveyor(), iterations=50)
    assert (result.status, result.metrics["nodes"]) == ("feasible", 50)
    assert result.bound <= 100 <= result.objective


@settings(max_examples=100)
@given(shops(LINE_FEATURES, always=["conveyor", "speeds"]), st.sampled_from(OBJECTIVES))
def test_it_equals_exact(plant, objective):
    classic, proof = (solved(m.solve, plant, objective) for m in (branch_and_bound, exact))
    assert (classic.status, classic.objective) == (proof.status, proof.objective)


@pytest.mark.parametrize(
    ("tables", "reason"),
    [
        (WORKSHOP, "has vehicles; and some work needs an operator; and there are set-ups"),
        (LINE | {"setups": "to,time; A,1"}, "there are set-ups"),
        (LINE | {"downtime": "start,end; 1,2"}, "shifts or downtime"),
        (LINE | {"orders": "order,part,quantity,transfer_batch; O,A,2,1"}, "several batches"),
        (LINE | {"progress": "order,step,started; O,1,0"}, "under way"),
        (LINE | {"routings": LINE["routings"] + "; A,3,M,1"}, "do not all run one way"),
    ],
)
def test_elsewhere_it_says_why_it_does_not_apply(tables, reason):
    with pytest.raises(InputError, match=reason):
        solve(plant_of(**tables), method="branch-and-bound")


def test_it_does_not_take_tardiness():
    with pytest.raises(InputError, match=r"breaks its ties by time\. Use auto or"):
        solve(plant_of(**LINE), method="branch-and-bound", objective="tardiness")


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("method", [branch_and_bound, exact])
def test_an_order_begun_ahead_of_its_release_may_complete_before_it(method, objective):
    early = {"orders": "order,part,release; O,A,9", "progress": "order,step,quantity_done; O,1,1"}
    result = solved(method.solve, plant_of(**LINE | early), objective)
    assert (result.status, result.objective, result.bound) == ("optimal", -8, -8)
