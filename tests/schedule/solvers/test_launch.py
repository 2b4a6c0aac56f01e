import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.engine.attempt import Attempt, Best
from planner.engine.budget import Budget
from planner.model.request import Request
from planner.schedule.solvers import blocking, launch
from planner.schedule.solvers.search.aim import aim_of
from planner.schedule.solvers.search.leader import Leader
from planner.schedule.solvers.search.network import network_of
from tests.schedule.solvers.shops import is_launched, problem_of, random_routes, searched, tables_of


def line_of(times):
    routes = [[{machine: time} for machine, time in enumerate(row)] for row in times]
    return problem_of(tables_of(routes, buffer=0))


def makespan(times):
    left = [0] * (len(times[0]) + 1)
    for row in times:
        clock = left[0]
        for machine, time in enumerate(row):
            clock = left[machine] = max(clock + time, left[machine + 1])
    return clock


def rows_of(machines):
    row = st.lists(st.integers(0, 9), min_size=machines, max_size=machines)
    return st.lists(row, min_size=1, max_size=6)


@given(st.integers(1, 4).flatmap(rows_of))
def test_it_finds_the_best_launch_order(times):
    best = min(map(makespan, itertools.permutations(times)))
    assert searched(line_of(times), 2000).value == best


def test_times_too_long_for_its_narrow_numbers_stay_exact():
    times = [[3_000_001, 7], [5, 2_000_003], [4_000_000, 4_000_009], [9_000_000, 1]]
    tables = tables_of([[{0: first}, {1: second}] for first, second in times], buffer=0)
    tables["plant"] = [{"setting": "time_unit", "value": "s"}]
    # One millisecond makes that the tick.
    tables["routings"][1]["run_time"] = times[0][1] = 7.001
    best = min(map(makespan, itertools.permutations(times)))
    assert searched(problem_of(tables), 500).value == pytest.approx(best, abs=0.1)


def test_it_agrees_with_the_job_shop_search():
    problem = problem_of(tables_of(random_routes(9, 4, flow=True), buffer=0))
    assert (
        searched(problem, 5000, threads=2).value == searched(problem, 20_000, method=blocking).value
    )


def test_a_seed_repeats_and_a_given_plan_is_taken_further():
    problem = problem_of(tables_of(random_routes(70, 5, flow=True), buffer=0))
    one, again = (searched(problem, 40, seed=3) for _ in range(2))
    assert (one.solution.start == again.solution.start).all()
    assert searched(problem, 40, seed=3, start=one).value < one.value


def test_it_takes_only_orders_with_one_route_and_one_release():
    tables = tables_of(random_routes(3, 3, flow=True), buffer=0)
    tables["orders"][0]["release"] = 4
    assert not is_launched(problem_of(tables).shop)
    for routes in [[{0: 1}, {1: 1}], [{1: 1}, {0: 1}]], [[{0: 1}, {1: 1}, {0: 1}]] * 2:
        assert not is_launched(problem_of(tables_of(routes, buffer=0)).shop)


def test_a_large_shop_is_solved_in_groups():
    problem = problem_of(tables_of(random_routes(2400, 2, flow=True), buffer=0))
    busiest = problem.shop.options["run"].reshape(-1, 2).sum(axis=0).max()
    assert searched(problem, 10_000, threads=2).value < 1.05 * busiest


@st.composite
def flow_shops(draw):
    """With buffers, and perhaps with set-ups. For a sum, also with releases."""
    times = draw(st.integers(1, 3).flatmap(rows_of).filter(lambda rows: 1 < len(rows) < 6))
    tables = tables_of([[{m: 1 + time} for m, time in enumerate(row)] for row in times])
    objective, number = (
        draw(st.sampled_from(["makespan", "tardiness", "flow-time"])),
        st.integers(0, 9),
    )
    for order in tables["orders"] if objective != "makespan" else ():
        order |= {"release": draw(number), "due": 2 * draw(number), "weight": draw(number)}
    if draw(st.booleans()):
        parts = [row["part"] for row in tables["orders"]]
        pairs = itertools.product([None, *parts], parts)
        tables["setups"] = [{"from": one, "to": to, "time": draw(number)} for one, to in pairs]
    return problem_of(tables, request=Request(objective=objective))


@given(flow_shops())
def test_with_buffers_it_finds_the_best_launch_order_for_any_objective(problem):
    shop, budget = problem.shop, Budget(iterations=3000)
    attempt = Attempt(budget, Best(budget))
    network, steps = network_of(shop), np.arange(len(shop.steps)).reshape(len(shop.orders), -1)
    leader = Leader(shop, network, attempt)
    assert is_launched(shop)
    launch.search(shop, network, aim_of(shop, attempt.best), attempt, leader.try_sequence)
    found = attempt.best.value
    every = itertools.permutations(steps)
    assert found == min(leader.try_sequence(np.concatenate(order))[0] for order in every)
