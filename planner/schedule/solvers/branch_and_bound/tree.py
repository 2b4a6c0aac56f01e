"""The search tree. Each member of a conflict set either comes next on its machine, or does not."""

from typing import NamedTuple

import numpy as np

from planner.engine.jit import inner, lean
from planner.engine.references import by_reference
from planner.schedule.objective.forms import level_value
from planner.schedule.records import NEVER, NONE, Records, record
from planner.schedule.shop import UNLIMITED, Shop
from planner.schedule.solvers.branch_and_bound.node import (
    END,
    LEAVE,
    START,
    Node,
    append,
    is_barred,
    origin_of,
    remove,
)
from planner.schedule.times import batch_time, ride_time

#: An option that comes next, or that is barred from it; then `was` is its earlier bar.
BRANCH = record("option", "bars", "was")
#: `depth` counts the branches on the path, `decided` those that are not bars. A plan that beats
#: the `best` value has no instant above the `ceiling`.
TALLY = record(
    "depth", "decided", "ceiling", "nodes", "pruned", "exhausted", "is_dead", best=np.float64
)


class Tree(NamedTuple):
    path: Records
    tally: Records


def new_tree(node: Node) -> Tree:
    # On one path, an option is barred at most once for each length of its machine's sequence.
    users = np.bincount(node.machine)
    tally = np.zeros(1, TALLY)
    tally["best"] = np.inf
    return Tree(np.zeros((users * (users + 1)).sum() + 1, BRANCH), tally)


@lean
def explore(shop: Shop, node: Node, tree: Tree, until: int) -> bool:
    """Goes on depth first up to a number of nodes. True if it stops at a better whole plan."""
    shop, node, tally = by_reference(shop), by_reference(node), tree.tally[0]
    while tally.nodes < until:
        if tally.is_dead and not _backtrack(shop, node, tree):
            tally.exhausted = True
            return False
        tally.nodes += 1
        cost = _bound(shop, node, tally.decided)
        tally.is_dead = True
        if cost >= tally.best:
            tally.pruned += 1
        elif tally.decided == len(shop.steps):
            return True
        else:
            option = _next_member(shop, node, tree)
            tally.is_dead = option == NONE or not _take(shop, node, tree, option)
            tally.pruned += tally.is_dead
    return False


@inner
def _next_member(shop: Shop, node: Node, tree: Tree) -> int:
    """The cut set's earliest finisher, on the machine whose conflict set is being gone through."""
    depth, focus = tree.tally[0].depth, NONE
    if depth and tree.path[depth - 1].bars:
        focus = node.machine[tree.path[depth - 1].option]
    member, soonest = NONE, 2 * NEVER
    for order, step in enumerate(node.next_step):
        if step <= shop.orders[order].last_step:
            for option in range(shop.steps[step].first_option, shop.steps[step].end_option):
                if node.finish[option] < NEVER and not is_barred(node, option):
                    rank = node.finish[option] + NEVER * (node.machine[option] != focus)
                    if rank < soonest:
                        member, soonest = option, rank
    return member


@inner
def _take(shop: Shop, node: Node, tree: Tree, option: int) -> bool:
    """Branches on an option coming next. False if it overtakes a batch that cannot be passed."""
    tally = tree.tally[0]
    tree.path[tally.depth].option, tree.path[tally.depth].bars = option, False
    tally.depth += 1
    tally.decided += 1
    ceiling = tally.ceiling
    if not append(shop, node, tally.decided - 1, option, ceiling):
        return False
    if shop.facilities[shop.options[option].facility].buffer == UNLIMITED:
        return True
    for order, step in enumerate(node.next_step):
        if shop.orders[order].first_step < step <= shop.orders[order].last_step and _is_shut_out(
            shop, node, tally.decided, step, node.machine[option], ceiling
        ):
            return False
    return True


@inner
def _is_shut_out(shop: Shop, node: Node, count: int, step: int, machine: int, ceiling: int) -> bool:
    """Whether a step that could use a machine can now follow on none of its machines."""
    options = range(shop.steps[step].first_option, shop.steps[step].end_option)
    affected = False
    for option in options:
        affected |= node.machine[option] == machine
    if affected:
        for option in options:
            fits = append(shop, node, count, option, ceiling)
            remove(shop, node, option)
            if fits:
                return False
    return affected


@inner
def _backtrack(shop: Shop, node: Node, tree: Tree) -> bool:
    """Turns the deepest decision into a bar. False if none is left."""
    tally = tree.tally[0]
    while tally.depth:
        branch = tree.path[tally.depth - 1]
        if not branch.bars:
            remove(shop, node, branch.option)
            tally.decided -= 1
            branch.bars, branch.was = True, node.barred[branch.option]
            node.barred[branch.option] = node.machines[node.machine[branch.option]].length
            return True
        node.barred[branch.option] = branch.was
        tally.depth -= 1
    return False


@inner
def _bound(shop: Shop, node: Node, count: int) -> float:
    """The objective if undecided steps wait only for decided ones, and barred ones for one more."""
    for machine in node.machines:
        machine.soonest = NEVER
    for order in range(len(shop.orders)):
        _run_alone(shop, node, count, order, False)
    for order in range(len(shop.orders)):
        node.completion[order] = _run_alone(shop, node, count, order, True)
        if node.completion[order] >= NEVER:
            return np.inf
    return level_value(shop, 0, node.completion, 0)


@inner
def _run_alone(shop: Shop, node: Node, count: int, order: int, mind_bars: bool) -> int:
    """An order's earliest completion. The first pass finds what could go ahead of barred steps."""
    times, first, end = node.times[count], node.next_step[order], shop.orders[order].last_step + 1
    if first == end:
        option = node.lots[end - 1].option
        last, worked = (
            shop.options[option],
            times[end - 1, START] + batch_time(shop, end - 1, option),
        )
        return int(worked + last.wait + ride_time(shop, last.facility, shop.finished_store))
    for step in range(first, end):
        lot, batch = shop.steps[step], shop.operations[step]
        for option in range(lot.first_option, lot.end_option):
            choice, time = shop.options[option], batch_time(shop, step, option)
            machine = node.machines[node.machine[option]]
            if step == first:
                left = batch.ready if batch.before == NONE else times[step - 1, LEAVE]
                start = left + ride_time(shop, origin_of(shop, node, step), choice.facility)
            else:
                start = _arrival(shop, node, step - 1, choice.facility)
            if machine.last != NONE:
                start = max(start, times[machine.last, END])
            if not is_barred(node, option):
                if not mind_bars:
                    machine.soonest = min(machine.soonest, start + time)
            elif mind_bars:
                start = max(start, machine.soonest)
            node.finish[option] = start + time
    return _arrival(shop, node, end - 1, shop.finished_store)


@inner
def _arrival(shop: Shop, node: Node, step: int, to: int) -> int:
    """The earliest that a batch can reach a facility from an undecided step."""
    soonest = NEVER
    for option in range(shop.steps[step].first_option, shop.steps[step].end_option):
        choice = shop.options[option]
        soonest = min(
            soonest, node.finish[option] + choice.wait + ride_time(shop, choice.facility, to)
        )
    return soonest
