import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.schedule.solvers.blocking import flow, job
from tests.schedule.solvers.graph.shops import problem_of, random_routes, searched, tables_of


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
    assert searched(flow, line_of(times), 2000).value == best


def test_times_too_long_for_its_narrow_numbers_stay_exact():
    times = [[3_000_001, 7], [5, 2_000_003], [4_000_000, 4_000_009], [9_000_000, 1]]
    tables = tables_of([[{0: first}, {1: second}] for first, second in times], buffer=0)
    tables["plant"] = [{"setting": "time_unit", "value": "s"}]
    # One millisecond makes that the tick.
    tables["routings"][1]["run_time"] = times[0][1] = 7.001
    best = min(map(makespan, itertools.permutations(times)))
    assert searched(flow, problem_of(tables), 500).value == pytest.approx(best, abs=0.1)


def test_it_agrees_with_the_job_shop_search():
    problem = problem_of(tables_of(random_routes(9, 4, flow=True), buffer=0))
    assert searched(flow, problem, 5000, threads=2).value == searched(job, problem, 20_000).value


def test_a_seed_repeats_and_a_given_plan_is_taken_further():
    problem = problem_of(tables_of(random_routes(70, 5, flow=True), buffer=0))
    one, again = (searched(flow, problem, 40, seed=3) for _ in range(2))
    assert (one.solution.start == again.solution.start).all()
    assert searched(flow, problem, 40, seed=3, start=one).value < one.value


def test_it_takes_only_orders_with_one_route_and_one_release():
    tables = tables_of(random_routes(3, 3, flow=True), buffer=0)
    tables["orders"][0]["release"] = 4
    assert not flow.applies(problem_of(tables).shop)
    for routes in [[{0: 1}, {1: 1}], [{1: 1}, {0: 1}]], [[{0: 1}, {1: 1}, {0: 1}]] * 2:
        assert not flow.applies(problem_of(tables_of(routes, buffer=0)).shop)


def test_a_large_shop_is_solved_in_groups():
    problem = problem_of(tables_of(random_routes(2400, 2, flow=True), buffer=0))
    busiest = problem.shop.options["run"].reshape(-1, 2).sum(axis=0).max()
    assert searched(flow, problem, 10_000, threads=2).value < 1.05 * busiest
