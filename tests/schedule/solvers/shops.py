"""Small shops as tables, and a way to run one search on them and check its plan."""

import numpy as np

from planner.engine.attempt import Attempt, Best
from planner.engine.budget import Budget
from planner.formats import read_plant
from planner.model.plan import Result
from planner.model.request import Basis, Request
from planner.schedule.checker import check
from planner.schedule.describe import describe
from planner.schedule.problem import build
from planner.schedule.solvers import launch
from planner.schedule.solvers.search import Search
from planner.schedule.solvers.search.aim import aim_of
from planner.schedule.solvers.search.network import network_of

REQUEST = Request(objective="makespan")


def tables_of(routes, buffer=None):
    """An order for each route, which lists for each step the time on each of its machines."""
    routings = [
        {"part": f"P{order}", "step": number, "facility": f"M{machine}", "run_time": int(time)}
        for order, route in enumerate(routes)
        for number, step in enumerate(route, 1)
        for machine, time in step.items()
    ]
    return {
        "routings": routings,
        "orders": [{"order": f"O{order}", "part": f"P{order}"} for order in range(len(routes))],
        "facilities": [
            {"facility": name, "buffer": buffer, "out_buffer": buffer}
            for name in sorted({row["facility"] for row in routings})
        ],
    }


def random_routes(orders, machines, seed=0, flow=False):
    generator = np.random.default_rng(seed)
    return [
        [
            {machine: generator.integers(1, 100)}
            for machine in (range(machines) if flow else generator.permutation(machines))
        ]
        for _ in range(orders)
    ]


def is_launched(shop):
    return launch.applies(shop, network_of(shop), aim_of(shop, Best(Budget())))


def problem_of(tables, basis=None, request=REQUEST):
    return build(read_plant(tables).plant, request, basis or Basis())


def searched(problem, iterations, *, threads=1, seed=0, start=None, method=None):
    """The best that the search or another method finds, once the checker has passed it."""
    budget = Budget(iterations=iterations)
    best = Best(budget)
    if start:
        best.offer(start.solution, start.value, start.tie)
    attempt = Attempt(budget, best, threads, seed)
    if method:
        assert method.applies(problem.shop)
        method.search(problem.shop, attempt)
    else:
        Search(problem.shop, attempt).run(attempt)
    result = Result(
        **vars(describe(problem, best.solution)),
        problem="schedule",
        method="search",
        objective_name="makespan",
        status="feasible",
        objective=best.value,
        bound=None,
        seconds=0.0,
        curve=(),
    )
    assert check(problem.plant, REQUEST, problem.basis, result) == []
    return best
