"""The branch and bound of Yasuda (1983) for conveyor lines."""

from planner.engine.attempt import Attempt
from planner.model.errors import InputError
from planner.schedule.bounds import raise_bounds
from planner.schedule.bounds.goal import Goal
from planner.schedule.records import NEVER
from planner.schedule.shop import Shop
from planner.schedule.solvers.branch_and_bound.line import Line, line_of, misfits
from planner.schedule.solvers.branch_and_bound.node import Node, root
from planner.schedule.solvers.branch_and_bound.tree import explore, new_tree
from planner.schedule.timetable import Timetable, offer

# A node takes time in proportion to the number of steps times the number of orders, at worst.
_STEPS_PER_SLICE = 500_000


def solve(shop: Shop, attempt: Attempt[Timetable]) -> None:
    """Fixes the launch order, every step's machine and every machine's sequence together."""
    if reasons := list(misfits(shop)):
        raise InputError(
            f"The method branch-and-bound does not apply, as {'; and '.join(reasons)}. It is for "
            "plain conveyor lines. The method exact proves plans for any small shop."
        )
    best = attempt.best
    raise_bounds(shop, attempt)
    goal = Goal(shop, NEVER)
    line = line_of(shop, goal)
    node, tree = root(line), new_tree(line)
    tally = tree.tally[0]
    if best.solution is not None:
        tally.best = goal.cost(best.solution.completion)
    per_slice = max(1, _STEPS_PER_SLICE // (len(shop.steps) * len(shop.orders)))
    while not tally.exhausted and (nodes := attempt.budget.take(per_slice)):
        until = tally.nodes + nodes
        while explore(line, node, tree, until):
            offer(shop, attempt, _timetable(line, node))
    if tally.exhausted and tally.best < NEVER:
        best.raise_bound(goal.objective(int(tally.best)))
    best.metrics.update(nodes=int(tally.nodes), pruned=int(tally.pruned))


def _timetable(line: Line, node: Node) -> Timetable:
    arrive, start, end, leave = node.times[len(line.lots)].T.copy()
    option, completion = node.lots["option"].copy(), node.completion.copy()
    return Timetable(option, arrive, start, end, leave, completion, sequence=node.decided.copy())
