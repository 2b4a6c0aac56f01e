"""Other solvers, given the same plants. Install them with `pip install -e '.[peers]'`."""

import time
from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise, permutations
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from planner import Plant
from planner.model.machines import Machines
from planner.model.progress import pegging_of
from planner.model.tables import Routing

Trace = list[tuple[float, float]]
#: A peer calls it with each better value, and stops if it answers True.
Found = Callable[[float], bool]

_WEIGHTS = {
    "makespan": "weight_makespan",
    "tardiness": "weight_total_tardiness",
    "flow-time": "weight_total_flow_time",
}


class Peer(NamedTuple):
    #: It takes the plant, the objective, the seconds and the threads.
    solve: Callable[[Plant, str | None, float, int, Found], None]
    families: tuple[str, ...]


def _run_cp_sat(
    model: cp_model.CpModel, seconds: float, threads: int, found: Found, **settings: int
) -> None:
    class Listener(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            if found(self.objective_value):
                self.stop_search()

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, threads
    for name, value in settings.items():
        setattr(solver.parameters, name, value)
    solver.solve(model, Listener())


def pyjobshop(
    plant: Plant, objective: str | None, seconds: float, threads: int, found: Found
) -> None:
    """With no buffers, a task stretches until the next one begins. Operators who all have every
    skill are one renewable resource, which is the form that suits CP-SAT best.

    `Model.solve` would pass the same model and settings to CP-SAT, but reports only at the end.
    """
    from pyjobshop import Model
    from pyjobshop.solvers.ortools.CPModel import CPModel

    model = Model()
    machines = {row.facility: model.add_machine() for row in plant.facilities}
    crew = [model.add_renewable(len(plant.operators))] if plant.operators else []
    blocking = any(row.out_buffer == 0 for row in plant.facilities)
    queues = defaultdict(list)
    pegging, last_tasks = pegging_of(plant), {}
    for order in pegging.orders:
        if objective == "tardiness":
            job = model.add_job(weight=int(order.weight), due_date=int(order.due))
        else:
            job = model.add_job()
        steps = plant.steps(order)
        tasks = [model.add_task(job, allow_idle=blocking) for _ in steps]
        for task, step in zip(tasks, steps, strict=True):
            for facility, routing in step.items():
                needs, demands = [machines[facility], *crew], [0] + [1] * len(crew)
                model.add_mode(task, needs, int(routing.run_time), demands)
                queues[facility].append((task, routing))
            for supply in pegging.supplies.get(order.order, {}).get(routing.step, ()):
                model.add_end_before_start(last_tasks[supply.order], task)
        last_tasks[order.order] = tasks[-1]
        for first, second in pairwise(tasks):
            (model.add_end_at_start if blocking else model.add_end_before_start)(first, second)
    if plant.setups:
        _add_setups(plant, model, machines, queues)
    model.set_objective(**{_WEIGHTS[objective or "makespan"]: 1})
    # planner's flow time is the mean, and PyJobShop's the sum.
    count = len(plant.orders) if objective == "flow-time" else 1
    _run_cp_sat(CPModel(model.data()).model, seconds, threads, lambda value: found(value / count))


def _add_setups(
    plant: Plant, model: Any, machines: dict[str, Any], queues: dict[str, list[tuple[Any, Routing]]]
) -> None:
    """PyJobShop has no set-up for a first use, so that follows a task of no time at time zero."""
    rules, unit = Machines(plant), plant.clock.unit
    for facility, queue in queues.items():
        machine = machines[facility]
        for (earlier, last), (later, routing) in permutations(queue, 2):
            setup = rules.setup(facility, (last.part, last.step), routing)
            model.add_setup_time(machine, earlier, later, setup // unit)
        firsts = [rules.setup(facility, None, routing) // unit for _, routing in queue]
        if any(firsts):
            opening = model.add_task(latest_start=0)
            model.add_mode(opening, machine, 0)
            for (task, _), setup in zip(queue, firsts, strict=True):
                model.add_setup_time(machine, opening, task, setup)


def cp_sat(plant: Plant, _: str | None, seconds: float, threads: int, found: Found) -> None:
    """An interval for each step, an optional one for each alternative, and no overlaps.

    On flexible shops, the machines' loads and doing without probing both help CP-SAT much.
    """
    model, queues, loads = cp_model.CpModel(), defaultdict(list), defaultdict(int)
    routes = [
        [{name: int(row.run_time) for name, row in step.items()} for step in plant.steps(order)]
        for order in plant.orders
    ]
    horizon = sum(max(runs.values()) for route in routes for runs in route)
    makespan = model.new_int_var(0, horizon, "")
    for route in routes:
        end = 0
        for runs in route:
            start = model.new_int_var(0, horizon, "")
            model.add(start >= end)
            end = model.new_int_var(0, horizon, "")
            length = model.new_int_var_from_domain(
                cp_model.Domain.from_values([*runs.values()]), ""
            )
            model.new_interval_var(start, length, end, "")
            chosen = {name: model.new_bool_var("") for name in runs}
            model.add_exactly_one(chosen.values())
            model.add(length == sum(run * chosen[name] for name, run in runs.items()))
            for name, run in runs.items():
                interval = model.new_optional_fixed_size_interval_var(start, run, chosen[name], "")
                queues[name].append(interval)
                loads[name] += run * chosen[name]
        model.add(makespan >= end)
    for name, intervals in queues.items():
        model.add_no_overlap(intervals)
        model.add(makespan >= loads[name])
    model.minimize(makespan)
    _run_cp_sat(model, seconds, threads, found, cp_model_probing_level=0)


def scipy_faq(plant: Plant, _: str | None, seconds: float, threads: int, found: Found) -> None:
    """SciPy's fast approximate QAP, restarted from random points until the time is up. It has no
    threads of its own.
    """
    from scipy.optimize import quadratic_assignment

    facility = {row.facility: number for number, row in enumerate(plant.facilities)}
    location = {row.location: number for number, row in enumerate(plant.locations)}
    flow, distance = np.zeros((2, len(location), len(location)))
    for row in plant.flows:
        flow[facility[row.from_], facility[row.to]] += row.amount
    for way in plant.distances:
        distance[location[way.from_], location[way.to]] = way.distance
    options = {"P0": "randomized", "rng": np.random.default_rng(0)}
    best, deadline = np.inf, time.monotonic() + seconds
    while time.monotonic() < deadline:
        cost = float(quadratic_assignment(flow, distance, options=options).fun)
        if cost < best and found(best := cost):
            return


PEERS = {
    "pyjobshop": Peer(
        pyjobshop,
        (
            *("job-shop", "flexible", "blocking-flow", "blocking-job", "large-job-shop"),
            *("due-dates", "one-machine", "parallel-setups", "flow-setups", "flow-time"),
            *("operators", "assembly", "job-shop+one-short", "flexible+one-short"),
        ),
    ),
    "cp-sat": Peer(cp_sat, ("job-shop", "flexible")),
    "scipy": Peer(scipy_faq, ("assign",)),
}
