"""What the model minimises: first the cost, and then the tie-break among plans of least cost."""

from collections import defaultdict

from ortools.sat.python import cp_model

from planner.schedule.records import NEVER, NONE
from planner.schedule.shop import TARDINESS
from planner.schedule.solvers.exact.variables import Time, Variables


def add_cost(v: Variables, least: int) -> cp_model.IntVar:
    """The goal's cost, from a known bound up to that of the plan in hand."""
    frame, goal = v.frame, v.frame.goal
    most = goal.cost(frame.deadline) if frame.cap is None else frame.cap
    cost = v.time((min(least, most), most))
    if not goal.is_sum:
        _add_worst_overrun(v, cost, goal.targets)
        return cost
    shares: list[Time] = []
    for order, weight in enumerate(goal.weights):
        target = goal.targets[order]
        if weight:
            overrun = v.time((0, int(frame.deadline[order]) - target))
            for done in v.done[order]:
                v.require(overrun >= done - target)
            shares.append(weight * overrun)
    v.require(cost == cp_model.LinearExpr.sum(shares))
    return cost


def has_tie(v: Variables) -> bool:
    return v.shop.objective == TARDINESS or any(row.planned_start < NEVER for row in v.steps)


def add_tie(v: Variables) -> Time:
    """The tie-break of `timetable.score`, times one more than the number of steps."""
    tie: Time = 0
    if v.shop.objective == TARDINESS:
        first_release = int(v.shop.orders["release"].min())
        makespan = v.time((v.shop.now - first_release, v.frame.horizon - first_release))
        _add_worst_overrun(v, makespan, [first_release] * len(v.done))
        tie = (len(v.steps) + 1) * makespan
    for step in v.steps:
        if step.planned_start < NEVER:
            moved = v.flag()
            v.require(step.planned_option != NONE and v.chosen[step.planned_option] == 1, ~moved)
            v.require(v.start[step.first_operation] == step.planned_start, ~moved)
            tie += moved
    return tie


def _add_worst_overrun(v: Variables, worst: cp_model.IntVar, targets: list[int]) -> None:
    for times, target in zip(v.done, targets, strict=True):
        for done in times:
            v.require(worst >= done - target)
    # Each machine's load must fit too. It follows from the rest, but the solver sees it late.
    lots, users = v.frame.lots, defaultdict(list)
    for option, choice in enumerate(v.options):
        users[choice.facility].append(option)
    for options in users.values():
        steps = [v.options[option].step for option in options]
        if any(v.chosen[option] is not v.always for option in options):
            load = sum(int(lots.work[option]) * v.chosen[option] for option in options)
            tail = min(int(lots.tail[step]) - targets[v.steps[step].order] for step in steps)
            v.require(worst >= int(lots.head[steps].min()) + load + tail)
