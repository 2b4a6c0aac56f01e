import itertools

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from planner.model.errors import InfeasibleError
from planner.model.request import Basis
from planner.schedule.records import NONE
from planner.schedule.times import batch_time, fastest_trip, setup_time
from planner.schedule.timetable import in_units
from tests.schedule.solvers.shops import problem_of, random_routes, searched, tables_of

TIMES = st.sampled_from([0, 0, 1, 2, 3, 5, 8])


@st.composite
def shops(draw, orders, steps):
    """Any mix of alternatives, zero times, repeat visits, waits, set-ups, releases and rides."""
    step = st.dictionaries(st.integers(0, 2), TIMES, min_size=1, max_size=2)
    route = st.lists(step, min_size=1, max_size=steps)
    tables = tables_of(draw(st.lists(route, min_size=1, max_size=orders)))
    for table, column in (
        ("routings", "wait_time"),
        ("routings", "setup_time"),
        ("orders", "release"),
    ):
        if draw(st.booleans()):
            for row in tables[table]:
                row[column] = draw(TIMES)
    if draw(st.booleans()):
        parts = [row["part"] for row in tables["orders"]]
        pairs = itertools.product([None, *parts], parts)
        tables["setups"] = [{"from": one, "to": to, "time": draw(TIMES)} for one, to in pairs]
    if draw(st.booleans()):
        tables["facilities"].append({"facility": "Store"})
        tables["plant"] = [
            {"setting": f"{end}_store", "value": "Store"} for end in ("raw", "finished")
        ]
        ways = list(itertools.permutations([row["facility"] for row in tables["facilities"]], 2))
        ways.remove(draw(st.sampled_from(ways)))
        tables["travel"] = [
            {"mover": "conveyor", "from": one, "to": to, "time": draw(TIMES)} for one, to in ways
        ]
    try:
        return problem_of(tables, Basis(now=draw(st.sampled_from([0.0, 2.0]))))
    except InfeasibleError:
        assume(False)


def brute_force(shop):
    """The least makespan over every sequence of the steps, and every option."""

    def least(orders, machines):
        ends = []
        for order, (step, place, ready) in enumerate(orders):
            if step > shop.orders[order].last_step:
                continue
            for option in range(shop.steps[step].first_option, shop.steps[step].end_option):
                choice = shop.options[option]
                free, last = machines.get(choice.facility, (shop.now, NONE))
                end = ready + fastest_trip(shop, order, place, choice.facility)
                after = machines
                if not choice.passes:
                    end = max(end, free + setup_time(shop, last, option))
                    end += batch_time(shop, step, option)
                    after = machines | {choice.facility: (end, step)}
                moved = (step + 1, choice.facility, end + choice.wait)
                ends.append(least([*orders[:order], moved, *orders[order + 1 :]], after))
        if ends:
            return min(ends)
        return max(
            ready + fastest_trip(shop, 0, place, shop.finished_store) for _, place, ready in orders
        )

    firsts = shop.orders["first_step"]
    orders = [(step, shop.operations[step].origin, shop.operations[step].ready) for step in firsts]
    return in_units(shop, least(orders, {}) - shop.orders["release"].min())


@given(shops(orders=3, steps=2))
def test_it_finds_the_optimum_of_a_tiny_shop(problem):
    assert searched(problem, 5000).value == brute_force(problem.shop)


@settings(max_examples=60)
@given(shops(orders=6, steps=6))
def test_its_plans_pass_the_checker_and_can_be_started_from(problem):
    first = searched(problem, 1000)
    assert searched(problem, 300, seed=1, start=first).value <= first.value


def test_it_puts_a_shop_with_no_idle_time_back_together():
    # In each period every order is on another machine, so the optimum is the sum of the periods.
    generator = np.random.default_rng(0)
    periods = generator.integers(1, 100, 7)
    square = [generator.permutation(7) for _ in periods]
    routes = [
        [{machines[order]: time} for machines, time in zip(square, periods, strict=True)]
        for order in range(7)
    ]
    assert searched(problem_of(tables_of(routes)), 20_000, threads=2).value == periods.sum()


def test_it_spreads_the_load_and_keeps_to_the_fast_machines():
    routes = [
        [{machine: 5 if machine == order % 4 else 6 for machine in range(4)}] for order in range(40)
    ]
    assert searched(problem_of(tables_of(routes)), 2000).value == 50


def test_a_seed_repeats_and_more_iterations_help():
    problem = problem_of(tables_of(random_routes(12, 10)))
    one, again = (searched(problem, 30_000, seed=3) for _ in range(2))
    assert (one.solution.start == again.solution.start).all()
    assert one.value < searched(problem, 10, seed=3).value


def test_it_goes_on_from_the_plan_that_it_is_given():
    problem = problem_of(tables_of(random_routes(30, 20)))
    good = searched(problem, 100)
    assert searched(problem, 100, start=good).value < good.value


@pytest.mark.parametrize("closed", [[None], ["M0", None]])
def test_calendars_cost_little_quality(closed):
    tables = tables_of(random_routes(10, 8))
    plain = searched(problem_of(tables), 20_000).value
    # A machine with downtime of its own has another calendar, though only after the plan ends.
    tables["downtime"] = [
        {"resource": name, "start": 1000 * day + 100, "end": 1000 * day + 1000}
        for name in closed
        for day in range(20 + bool(name))
    ]
    days, rest = divmod(searched(problem_of(tables), 20_000).value, 1000)
    assert 100 * days + rest <= 1.005 * plain


def test_a_shop_with_no_time_to_spare_is_put_back_together():
    # Every machine is busy throughout, and every order goes on to a step that begins soon after.
    generator, horizon = np.random.default_rng(0), 30_000
    cuts = [np.sort(generator.choice(horizon, 29, replace=False) + 1) for _ in range(30)]
    steps = sorted(
        (start, end, machine)
        for machine, own in enumerate(cuts)
        for start, end in itertools.pairwise([0, *own.tolist(), horizon])
    )
    routes, free = [], []
    for start, end, machine in steps:
        waiting = [order for order in range(len(free)) if free[order] < start]
        order = min(waiting, key=free.__getitem__, default=len(routes))
        if order == len(routes):
            routes.append([]), free.append(0)
        routes[order].append({machine: end - start})
        free[order] = end
    assert searched(problem_of(tables_of(routes)), 3000).value <= 1.03 * horizon
