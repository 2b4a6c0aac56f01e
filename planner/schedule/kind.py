"""Registers the schedule problem."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.kind import Kind, Option
from planner.model.notes import warning
from planner.model.plant import Plant
from planner.model.request import Basis, Request
from planner.schedule.builder import offer_decisions
from planner.schedule.checker import check
from planner.schedule.describe import describe
from planner.schedule.problem import Problem, build
from planner.schedule.shop import OBJECTIVES, Shop
from planner.schedule.solvers import branch_and_bound, methods
from planner.schedule.solvers.rules import VEHICLE_RULES
from planner.schedule.solvers.rules.choice import MACHINE_RULES
from planner.schedule.solvers.start_plan import carried, settle_frozen
from planner.schedule.timetable import Timetable, offer

Solver = Callable[[Shop, Attempt[Timetable]], None]


def _lacks(plant: Plant, _: Request) -> Iterator[str]:
    if not plant.orders:
        yield (
            "A schedule needs the tables routings and orders, and there are no orders. "
            "Add them, or choose a layout problem."
        )


def _build(plant: Plant, request: Request, basis: Basis) -> Problem:
    problem = build(plant, request, basis)
    if problem.shop.freeze and not settle_frozen(problem.shop):
        problem = build(plant, request, replace(basis, freeze_until=None))
        problem.notes.append(warning("freeze.deadlock"))
    return problem


def _method(solver: Solver) -> Callable[[Problem, Attempt[Timetable]], None]:
    """Every method begins with the start plan carried forward, so none ends with a worse one."""

    def run(problem: Problem, attempt: Attempt[Timetable]) -> None:
        shop = problem.shop
        if len(shop.orders) == 0:
            offer(shop, attempt, Timetable(*np.zeros((6, 0), np.int64)))
            attempt.best.raise_bound(0)
            return
        offer_decisions(shop, attempt, carried(shop))
        solver(shop, attempt)

    return run


def _default_objective(plant: Plant) -> str:
    return "tardiness" if any(order.due is not None for order in plant.orders) else "makespan"


KIND = Kind(
    name="schedule",
    objectives=OBJECTIVES,
    default_objective=_default_objective,
    options={
        "machine_rule": Option("Which lot and machine go next.", MACHINE_RULES, ("rules",)),
        "vehicle_rule": Option("Which vehicle makes a trip.", tuple(VEHICLE_RULES), ("rules",)),
    },
    methods={
        "auto": _method(methods.auto),
        "search": _method(methods.search),
        "rules": _method(methods.rules),
        "exact": _method(methods.prove),
        "branch-and-bound": _method(branch_and_bound.solve),
    },
    lacks=_lacks,
    build=_build,
    describe=describe,
    check=check,
)
