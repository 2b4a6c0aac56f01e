"""Registers the schedule problem."""

from collections.abc import Callable, Iterator, Set
from dataclasses import replace

import numpy as np

from planner.engine.attempt import Attempt
from planner.engine.kind import Kind, Option
from planner.model.errors import InputError
from planner.model.notes import warning
from planner.model.plant import Plant
from planner.model.request import Basis, Request
from planner.schedule.builder import offer_decisions
from planner.schedule.checker import check
from planner.schedule.describe import describe
from planner.schedule.features import Feature, refusals
from planner.schedule.objective import OBJECTIVES
from planner.schedule.problem import Problem, build
from planner.schedule.problem.draft import as_drafted
from planner.schedule.shop import Shop
from planner.schedule.solvers import branch_and_bound, exact, methods, rules, search
from planner.schedule.solvers.rules import VEHICLE_RULES
from planner.schedule.solvers.rules.choice import MACHINE_RULES
from planner.schedule.solvers.start_plan import carried_forward, settle_frozen
from planner.schedule.timetable import Timetable, offer

Solver = Callable[[Shop, Attempt[Timetable]], None]

#: Each method, and the features that it supports. CP-SAT is the last resort of the first three.
METHODS: dict[str, tuple[Solver, Set[Feature]]] = {
    "auto": (methods.auto, search.SUPPORTS & exact.SUPPORTS),
    "search": (methods.search, search.SUPPORTS & exact.SUPPORTS),
    "rules": (methods.rules, rules.SUPPORTS & exact.SUPPORTS),
    "exact": (methods.prove, exact.SUPPORTS),
    "branch-and-bound": (branch_and_bound.solve, branch_and_bound.SUPPORTS),
}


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


def _method(name: str) -> Callable[[Problem, Attempt[Timetable]], None]:
    """Every method begins with the start plan carried forward, so none ends with a worse one."""

    def run(problem: Problem, attempt: Attempt[Timetable]) -> None:
        shop, (solver, supported) = problem.shop, METHODS[name]
        if reasons := refusals(shop, supported):
            able = [other for other, (_, theirs) in METHODS.items() if not refusals(shop, theirs)]
            advice = f" Use {' or '.join(able)}." * bool(able)
            raise InputError(
                f"The method {name} does not apply, as {'; and '.join(reasons)}.{advice}"
            )
        if len(shop.orders) == 0:
            offer(shop, attempt, Timetable(*np.zeros((6, 0), np.int64)))
            attempt.best.raise_bound(0)
            return
        offer_decisions(shop, attempt, carried_forward(shop))
        if problem.basis.draft is not None:
            offer_decisions(shop, attempt, carried_forward(as_drafted(problem)))
        solver(shop, attempt)

    return run


def _default_objective(plant: Plant) -> str:
    return "tardiness" if any(order.due is not None for order in plant.orders) else "makespan"


KIND = Kind(
    name="schedule",
    objectives=tuple(OBJECTIVES),
    default_objective=_default_objective,
    options={
        "machine_rule": Option("Which lot and machine go next.", MACHINE_RULES, ("rules",)),
        "vehicle_rule": Option("Which vehicle makes a trip.", tuple(VEHICLE_RULES), ("rules",)),
    },
    methods={name: _method(name) for name in METHODS},
    lacks=_lacks,
    build=_build,
    describe=describe,
    check=check,
)
