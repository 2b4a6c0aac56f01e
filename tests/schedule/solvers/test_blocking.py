import itertools
import math
from functools import partial

from hypothesis import given
from hypothesis import strategies as st

from planner.schedule.solvers import blocking
from tests.schedule.solvers import shops
from tests.schedule.solvers.shops import problem_of, random_routes, tables_of

searched = partial(shops.searched, method=blocking)


def orders_of(orders, steps, least_time):
    """Each is a release and a route of machines and times. A route may visit a machine again."""
    step = st.tuples(st.integers(0, 2), st.integers(least_time, 6))
    order = st.tuples(st.sampled_from([0, 0, 3]), st.lists(step, min_size=1, max_size=steps))
    return st.lists(order, min_size=1, max_size=orders)


def shop_of(orders):
    tables = tables_of([[dict([step]) for step in route] for _, route in orders], buffer=0)
    for row, (release, _) in zip(tables["orders"], orders, strict=True):
        row["release"] = release
    return problem_of(tables)


def brute_force(orders):
    """The least makespan over every sequence on every machine, by relaxing the arcs."""
    visits, fixed = {}, []
    for order, (_, route) in enumerate(orders):
        for step, (machine, time) in enumerate(route):
            visits.setdefault(machine, []).append((order, step))
            fixed.append(((order, step), (order, step + 1), time))
    best = math.inf
    for sequences in itertools.product(*map(itertools.permutations, visits.values())):
        pairs = itertools.chain.from_iterable(map(itertools.pairwise, sequences))
        arcs = fixed + [((order, step + 1), later, 0) for (order, step), later in pairs]
        times = {(order, 0): release for order, (release, _) in enumerate(orders)}
        for _ in range(len(arcs) + 1):
            before = dict(times)
            for one, other, time in arcs:
                times[other] = max(times.get(other, 0), times.get(one, 0) + time)
            if times == before:
                best = min(best, max(times.values()))
                break
    return best - min(release for release, _ in orders)


@given(orders_of(3, 3, least_time=1).filter(lambda orders: sum(len(r) for _, r in orders) < 8))
def test_it_finds_the_optimum_of_a_tiny_shop(orders):
    assert searched(shop_of(orders), 1000).value == brute_force(orders)


@given(orders_of(7, 6, least_time=0))
def test_its_plans_pass_the_checker_and_can_be_started_from(orders):
    problem = shop_of(orders)
    first = searched(problem, 200)
    assert searched(problem, 50, seed=1, start=first).value <= first.value


def test_three_lots_may_change_machines_in_a_ring():
    ring = [(0, [(order, 5), ((order + 1) % 3, 5)]) for order in range(3)]
    assert searched(shop_of(ring), 200, threads=2).value == 10


def test_a_wait_is_spent_on_the_machine():
    tables = tables_of([[{0: 1}, {1: 1}]] * 2, buffer=0)
    for row in tables["routings"][::2]:
        row["wait_time"] = 10
    assert searched(problem_of(tables), 50).value == 23


def test_a_seed_repeats_and_a_given_plan_is_taken_further():
    problem = problem_of(tables_of(random_routes(20, 8), buffer=0))
    one, again = (searched(problem, 10, seed=3) for _ in range(2))
    assert (one.solution.start == again.solution.start).all()
    assert searched(problem, 10, seed=3, start=one).value < one.value


def test_it_leaves_buffers_alternatives_and_set_ups_to_other_searches():
    assert not blocking.applies(problem_of(tables_of([[{0: 1}, {1: 1}]], buffer=1)).shop)
    assert not blocking.applies(problem_of(tables_of([[{0: 1, 1: 1}]], buffer=0)).shop)
    tables = tables_of([[{0: 1}]], buffer=0)
    tables["routings"][0]["setup_time"] = 2
    assert not blocking.applies(problem_of(tables).shop)


def test_a_large_shop_is_solved_in_groups():
    routes = random_routes(500, 3)
    one_by_one = sum(time for route in routes for step in route for time in step.values())
    best = searched(problem_of(tables_of(routes, buffer=0)), 2000, threads=2)
    assert best.value < 0.45 * one_by_one
