"""What the model minimises: first the cost, and then the tie-break among plans of least cost."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from planner.schedule.objective.cost import Cost
from planner.schedule.records import NEVER, NONE
from planner.schedule.shop import MOVED, SUM
from planner.schedule.solvers.exact.variables import Time, Variables


def add_cost(v: Variables, cost: Cost, least: int = 0, most: int | None = None) -> cp_model.IntVar:
    """The cost as a variable, from a known bound up to that of the plan in hand."""
    shares: list[Time] = []
    for form, targets, weights in cost.parts:
        if form == SUM:
            shares += (weights[n] * _overrun(v, {n: targets[n]}) for n in np.flatnonzero(weights))
        elif form == MOVED:
            shares += (weights[0] * flag for flag in _moved(v))
        else:
            worst = _overrun(v, dict(enumerate(targets)))
            _fit_loads(v, worst, targets)
            shares.append(weights[0] * worst)
    most = cost.of(v.frame.deadline, len(v.steps)) if most is None else most
    total = v.time((min(least, most), most))
    v.require(total == cp_model.LinearExpr.sum(shares))
    return total


def _moved(v: Variables) -> Iterator[cp_model.IntVar]:
    for step in v.steps:
        if step.planned_start < NEVER:
            moved = v.flag()
            v.require(step.planned_option != NONE and v.chosen[step.planned_option] == 1, ~moved)
            v.require(v.start[step.first_operation] == step.planned_start, ~moved)
            yield moved


def _overrun(v: Variables, targets: dict[Any, int]) -> cp_model.IntVar:
    """The most by which any of these orders completes after its target, or zero."""
    worst = v.time((0, max(int(v.frame.deadline[order]) - targets[order] for order in targets)))
    for order, target in targets.items():
        for done in v.done[order]:
            v.require(worst >= done - target)
    return worst


def _fit_loads(v: Variables, worst: cp_model.IntVar, targets: list[int]) -> None:
    """Each machine's load must fit too. It follows from the rest, but the solver sees it late."""
    lots, users = v.frame.lots, defaultdict(list)
    for option, choice in enumerate(v.options):
        users[choice.facility].append(option)
    for options in users.values():
        steps = [v.options[option].step for option in options]
        if any(v.chosen[option] is not v.always for option in options):
            load = sum(int(lots.work[option]) * v.chosen[option] for option in options)
            tail = min(int(lots.tail[step]) - targets[v.steps[step].order] for step in steps)
            v.require(worst >= int(lots.head[steps].min()) + load + tail)
