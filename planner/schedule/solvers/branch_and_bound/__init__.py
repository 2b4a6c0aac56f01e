"""The branch and bound of Yasuda (1983) for conveyor lines, where a step is one operation."""

from collections import defaultdict
from graphlib import CycleError, TopologicalSorter

from planner.engine.attempt import Attempt
from planner.model.errors import InputError
from planner.schedule import features as has
from planner.schedule.bounds import raise_bounds
from planner.schedule.bounds.lots import Lots
from planner.schedule.objective.cost import Cost
from planner.schedule.objective.forms import level_value
from planner.schedule.records import NEVER
from planner.schedule.shop import Shop
from planner.schedule.solvers.branch_and_bound.node import Node, root
from planner.schedule.solvers.branch_and_bound.tree import explore, new_tree
from planner.schedule.timetable import Timetable, in_units, offer

SUPPORTS = has.JOB_SHOP | {
    *(has.ALTERNATIVES, has.CONVEYOR, has.INPUT_BUFFERS, has.OUT_BUFFERS),
    *(has.SUM_COUNTS, has.OWN_TARGETS, has.MIXED_TERMS),
}

_MOST_STEPS = 1_000
# A node takes time in proportion to the number of steps times the number of orders, at worst.
_STEPS_PER_SLICE = 500_000


def solve(shop: Shop, attempt: Attempt[Timetable]) -> None:
    """Fixes the launch order, every step's machine and every machine's sequence together."""
    _require_line(shop)
    raise_bounds(shop, attempt)
    best, lots, node = attempt.best, Lots(shop), root(shop)
    tree = new_tree(node)
    tally = tree.tally[0]
    # No plan without needless waits lasts longer.
    rides = 2 * len(shop.options) * shop.ride[shop.ride < NEVER].max(initial=0)
    work = (lots.work + shop.options["wait"]).sum()
    tally.ceiling = horizon = int(shop.operations["ready"].max() + work + rides)
    cost = Cost(shop, lots.done, horizon)

    def beat(found: Timetable) -> None:
        offer(shop, attempt, found)
        tally.best = level_value(shop, 0, found.completion, 0)
        tally.ceiling = cost.deadlines(cost.of(found.completion, 0), horizon).max()

    if best.solution is not None:
        beat(best.solution)
    per_slice = max(1, _STEPS_PER_SLICE // (len(shop.steps) * len(shop.orders)))
    while not tally.exhausted and (nodes := attempt.budget.take(per_slice)):
        until = tally.nodes + nodes
        while explore(shop, node, tree, until):
            beat(_timetable(node))
    if tally.exhausted and best.solution is not None:
        best.raise_bound(in_units(shop, tally.best))
    best.metrics.update(nodes=int(tally.nodes), pruned=int(tally.pruned))


def _require_line(shop: Shop) -> None:
    if len(shop.steps) > _MOST_STEPS:
        reason = f"there are more than {_MOST_STEPS:,} steps"
    elif len(shop.ride) == 0 and _goes_round(shop):
        reason = "the routes do not all run one way"
    else:
        return
    raise InputError(
        f"The method branch-and-bound does not apply, as {reason}. It is for plain conveyor lines. "
        "The method exact proves plans for any small shop."
    )


def _goes_round(shop: Shop) -> bool:
    facility, ranges = shop.options["facility"].tolist(), shop.steps[["first_option", "end_option"]]
    machines = [set(facility[first:end]) for first, end in ranges.tolist()]
    sources: dict[int, set[int]] = defaultdict(set)
    for earlier, later in shop.arcs[["earlier", "later"]].tolist():
        for to in machines[later]:
            sources[to] |= machines[earlier] - {to}
    try:
        TopologicalSorter(sources).prepare()
    except CycleError:
        return True
    return False


def _timetable(node: Node) -> Timetable:
    arrive, start, end, leave = node.times[-1].T.copy()
    option, completion = node.lots["option"].copy(), node.completion.copy()
    return Timetable(option, arrive, start, end, leave, completion, sequence=node.decided.copy())
