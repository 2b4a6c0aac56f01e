"""Objectives that mix terms, which `--objective` cannot name yet."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from planner.engine.attempt import Attempt, Best
from planner.engine.budget import Budget
from planner.model.request import Basis, Request
from planner.schedule.bounds import raise_bounds
from planner.schedule.objective import with_objective
from planner.schedule.objective.flow_time import longest_flow_time, mean_flow_time
from planner.schedule.objective.forms import level_value
from planner.schedule.objective.lateness import lateness
from planner.schedule.objective.makespan import makespan
from planner.schedule.objective.moved import moved
from planner.schedule.problem import build
from planner.schedule.solvers import branch_and_bound, exact, methods
from planner.schedule.timetable import in_units
from tests.schedule.plants import LINE_FEATURES, shops, solved
from tests.schedule.solvers.exact.test_solve import TINY_JOB_SHOPS, completions, objective_of
from tests.schedule.test_properties import is_small
from tests.schedule.written import plant_of

TERMS = {
    makespan: "makespan",
    lateness: "tardiness",
    mean_flow_time: "flow-time",
    longest_flow_time: "max-flow-time",
}
mixes = st.dictionaries(st.sampled_from(list(TERMS)), st.sampled_from([0.3, 1, 2.5]), min_size=2)


def best_of(method, plant, *levels, basis=None):
    shop = with_objective(build(plant, Request(), basis or Basis()).shop, levels)
    budget = Budget(iterations=2_000_000)
    attempt = Attempt(budget, Best(budget))
    method(shop, attempt)
    return shop, attempt.best


@given(TINY_JOB_SHOPS, mixes)
def test_a_mix_of_terms_agrees_with_brute_force(plant, mix):
    optimum = min(
        sum(weight * objective_of(plant, TERMS[term], done) for term, weight in mix.items())
        for done in completions(plant)
    )
    shop, proof = best_of(exact.solve, plant, mix)
    assert proof.proved and proof.value == pytest.approx(optimum)
    assert in_units(shop, level_value(shop, 0, proof.solution.completion, 0)) == pytest.approx(
        optimum
    )
    assert best_of(raise_bounds, plant, mix)[1].bound <= optimum + 1e-9
    assert best_of(methods.rules, plant, mix)[1].value >= optimum - 1e-9


@given(shops([*LINE_FEATURES, "weights"], always=["conveyor", "speeds", "dues"]), mixes)
def test_branch_and_bound_proves_the_same_mix(plant, mix):
    assume(is_small(plant))
    classic, proof = (best_of(m.solve, plant, mix)[1] for m in (branch_and_bound, exact))
    assert classic.proved and proof.proved
    assert classic.value == pytest.approx(proof.value)


QUEUE = {
    "routings": "part,step,facility,run_time; A,1,M,5; B,1,M,1",
    "orders": "order,part; O1,A; O2,B",
}


@pytest.mark.parametrize(("price", "starts"), [(0.5, [1, 0]), (1.5, [0, 5])])
def test_a_moved_step_can_have_a_price_in_the_objective(price, starts):
    # The short order going first gains 2 in the mean flow time, and moves both steps.
    old = solved(exact.solve, plant_of(**QUEUE | {"orders": "order,part,release; O1,A,0; O2,B,5"}))
    mix = {mean_flow_time: 1, moved: price}
    _, best = best_of(exact.solve, plant_of(**QUEUE), mix, basis=Basis(start=old))
    assert best.proved and np.array_equal(best.solution.start, starts)


def test_each_level_only_breaks_the_ties_of_the_one_before():
    plant = plant_of(**QUEUE | {"orders": "order,part,due; O1,A,99; O2,B,5"})
    old = solved(exact.solve, plant_of(**QUEUE | {"orders": "order,part,release; O1,A,0; O2,B,5"}))
    levels, basis = ({makespan: 1}, {lateness: 1}, {moved: 50}), Basis(start=old)
    assert best_of(exact.solve, plant, *levels, basis=basis)[1].solution.start.tolist() == [1, 0]
    assert best_of(exact.solve, plant, *levels[::2], basis=basis)[1].solution.start.tolist() == [
        0,
        5,
    ]
