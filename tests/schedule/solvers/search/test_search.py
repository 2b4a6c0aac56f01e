from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings

from planner import load, solve
from planner.engine.budget import Budget
from planner.examples import example
from planner.model.errors import InfeasibleError
from planner.model.request import Basis, Request
from planner.schedule.builder import timetable_of
from planner.schedule.problem import build
from planner.schedule.solvers.rules import dispatched, rule_named
from planner.schedule.solvers.search.chain import new_chain
from planner.schedule.solvers.search.sketch import new_sketch
from planner.schedule.solvers.search.sketching import anneal_sketch, new_ripple
from planner.schedule.solvers.search.tuning import Tuner
from planner.schedule.solvers.start_plan import held_first
from tests.schedule.plants import objectives, shops

SKETCHED_EXACTLY = (
    *("alternatives", "quantities", "handling", "waits", "releases", "zero times", "stores"),
    *("conveyor", "missing ways", "groups", "set-ups", "changeovers", "families", "dues"),
    *("weights", "shifts", "downtime", "progress"),
)


@settings(max_examples=100)
@given(shops(SKETCHED_EXACTLY), objectives)
def test_after_any_moves_the_sketch_has_the_builders_times(plant, objective):
    try:
        shop = build(plant, Request(objective=objective), Basis()).shop
    except InfeasibleError:
        assume(False)
    blank, fixed = held_first(shop)
    assume(fixed < len(shop.steps))
    sketch, generator = new_sketch(shop), np.random.default_rng(0)
    assert sketch.exact
    cooling = Tuner(shop, sketch).sketching(Budget(), generator, 1.0)
    start = dispatched(shop, rule_named(shop, "efta"), blank, fixed)
    chain = new_chain(shop, start, fixed, sketch, cooling.goal, cooling.chances, generator)
    ripple = new_ripple(shop)
    for moves in (0, 50, 50, 500):
        anneal_sketch(shop, chain, ripple, moves, cooling.hot)
        timetable = timetable_of(shop, chain.decisions)
        assert chain.lineup.nodes["start"].tolist() == timetable.start.tolist()
        assert chain.completion.tolist() == timetable.completion.tolist()


@pytest.mark.parametrize(("name", "optimum"), [("conveyor", 100), ("job-shop", 143)])
def test_auto_proves_the_worked_examples(name, optimum):
    result = solve(load(example(name)), iterations=3_000_000, threads=1)
    assert (result.status, result.objective) == ("optimal", optimum)


@pytest.mark.parametrize("objective", ["makespan", "tardiness", "flow-time", "max-flow-time"])
def test_the_search_beats_every_rule_on_the_demo(objective):
    plant = load(example("demo"))
    by_rule = [
        solve(plant, method="rules", objective=objective, options={"machine_rule": rule}).objective
        for rule in ("efta", "edd", "atc")
    ]
    searched = solve(plant, method="search", objective=objective, iterations=6_000, threads=2)
    assert searched.bound <= searched.objective < min(by_rule)


def test_a_seed_gives_the_same_plan_every_time():
    plant = load(example("demo"))
    first, again, other = (solve(plant, iterations=2_000, threads=1, seed=n) for n in (1, 1, 2))
    assert first.tasks == again.tasks != other.tasks


def test_with_no_order_late_the_makespan_is_shortened():
    plant = load(example("conveyor"))
    plant = replace(plant, orders=tuple(replace(order, due=1000.0) for order in plant.orders))
    result = solve(plant, method="search", iterations=200_000, threads=1)
    assert (result.objective, result.metrics["makespan"]) == (0, 100)
