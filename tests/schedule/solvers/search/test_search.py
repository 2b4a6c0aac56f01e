from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings

from planner import load, solve
from planner.engine.attempt import Best
from planner.engine.budget import Budget
from planner.examples import example
from planner.model.errors import InfeasibleError
from planner.model.request import Basis, Request
from planner.schedule.builder import timetable_of
from planner.schedule.problem import build
from planner.schedule.solvers.search.aim import aim_of
from planner.schedule.solvers.search.annealing.annealer import Annealer
from planner.schedule.solvers.search.drafts import Drafter, option_costs
from planner.schedule.solvers.search.network import network_of
from planner.schedule.solvers.search.scarcity import Scarcity
from planner.schedule.solvers.search.tabu.walker import TabuWalker
from planner.schedule.solvers.start_plan import held_first
from tests.schedule.plants import objectives, shops

ON_THE_NETWORK = (
    *("alternatives", "quantities", "handling", "waits", "releases", "zero times", "stores"),
    *("conveyor", "missing ways", "groups", "set-ups", "changeovers", "families", "dues"),
    *("weights", "shifts", "downtime", "progress"),
)


@settings(max_examples=150)
@given(shops(ON_THE_NETWORK), objectives)
def test_after_any_moves_the_network_has_the_builders_times(plant, objective):
    try:
        shop = build(plant, Request(objective=objective), Basis()).shop
    except InfeasibleError:
        assume(False)
    blank, held = held_first(shop)
    assume(held < len(shop.steps))
    network, generator = network_of(shop), np.random.default_rng(0)
    assert network.exact
    assume(not ((network.time == 0) & (network.clock >= 0)).any())
    costs, prices = option_costs(network), Scarcity(shop, network).prices(1.0, generator)[0]
    draft = Drafter(network, costs, shop.targets[0]).draft(generator, 0.5)
    for walker in (
        Annealer(shop, network, aim_of(shop, Best(Budget())), prices, generator),
        TabuWalker(network, shop.orders["release"], costs, generator),
    ):
        walker.begin(draft, walker.styles[1], True)
        for moves in (1, 50, 500):
            walker.wanted(1.0)
            walker.advance(moves)
            found = walker.best()
            decisions = blank._replace(sequence=found.sequence, option=found.draft.option)
            assert found.completion.tolist() == timetable_of(shop, decisions).completion.tolist()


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
