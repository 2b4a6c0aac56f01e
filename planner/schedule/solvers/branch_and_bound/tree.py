"""The search tree. Each member of a conflict set either comes next on its machine, or does not."""

from typing import NamedTuple

import numpy as np

from planner.engine.jit import inner, lean
from planner.schedule.records import NEVER, NONE, Records, record
from planner.schedule.shop import UNLIMITED
from planner.schedule.solvers.branch_and_bound.line import Line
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

#: An option that comes next, or that is barred from it; then `was` is its earlier bar.
BRANCH = record("option", "bars", "was")
#: `depth` counts the branches on the path, `decided` those that are not bars.
TALLY = record("depth", "decided", "best", "nodes", "pruned", "exhausted", "is_dead")


class Tree(NamedTuple):
    path: Records
    tally: Records


def new_tree(line: Line) -> Tree:
    # On one path, an option is barred at most once for each length of its machine's sequence.
    users = np.bincount(line.choices["machine"])
    tally = np.zeros(1, TALLY)
    tally["best"] = NEVER
    return Tree(np.zeros((users * (users + 1)).sum() + 1, BRANCH), tally)


@lean
def explore(line: Line, node: Node, tree: Tree, until: int) -> bool:
    """Goes on depth first up to a number of nodes. True if it stops at a better whole plan."""
    tally = tree.tally[0]
    while tally.nodes < until:
        if tally.is_dead and not _backtrack(line, node, tree):
            tally.exhausted = True
            return False
        tally.nodes += 1
        cost = _bound(line, node, tally.decided)
        tally.is_dead = True
        if cost >= tally.best:
            tally.pruned += 1
        elif tally.decided == len(line.lots):
            tally.best = cost
            return True
        else:
            option = _next_member(line, node, tree)
            tally.is_dead = option == NONE or not _take(line, node, tree, option)
            tally.pruned += tally.is_dead
    return False


@inner
def _next_member(line: Line, node: Node, tree: Tree) -> int:
    """The cut set's earliest finisher, on the machine whose conflict set is being gone through."""
    depth, focus = tree.tally[0].depth, NONE
    if depth and tree.path[depth - 1].bars:
        focus = line.choices[tree.path[depth - 1].option].machine
    member, soonest = NONE, 2 * NEVER
    for order, step in enumerate(node.next_step):
        if step < line.orders[order].end_step:
            for option in range(line.lots[step].first_option, line.lots[step].end_option):
                if node.finish[option] < NEVER and not is_barred(line, node, option):
                    rank = node.finish[option] + NEVER * (line.choices[option].machine != focus)
                    if rank < soonest:
                        member, soonest = option, rank
    return member


@inner
def _take(line: Line, node: Node, tree: Tree, option: int) -> bool:
    """Branches on an option coming next. False if it overtakes a batch that cannot be passed."""
    tally = tree.tally[0]
    tree.path[tally.depth].option, tree.path[tally.depth].bars = option, False
    tally.depth += 1
    tally.decided += 1
    ceiling = 0
    for lot in line.orders:
        ceiling = max(ceiling, min(line.horizon, lot.target + tally.best))
    if not append(line, node, tally.decided - 1, option, ceiling):
        return False
    if line.choices[option].buffer == UNLIMITED:
        return True
    for order, step in enumerate(node.next_step):
        if line.orders[order].first_step < step < line.orders[order].end_step and _is_shut_out(
            line, node, tally.decided, step, line.choices[option].machine, ceiling
        ):
            return False
    return True


@inner
def _is_shut_out(line: Line, node: Node, count: int, step: int, machine: int, ceiling: int) -> bool:
    """Whether a step that could use a machine can now follow on none of its machines."""
    options = range(line.lots[step].first_option, line.lots[step].end_option)
    affected = False
    for option in options:
        affected |= line.choices[option].machine == machine
    if affected:
        for option in options:
            fits = append(line, node, count, option, ceiling)
            remove(line, node, option)
            if fits:
                return False
    return affected


@inner
def _backtrack(line: Line, node: Node, tree: Tree) -> bool:
    """Turns the deepest decision into a bar. False if none is left."""
    tally = tree.tally[0]
    while tally.depth:
        branch = tree.path[tally.depth - 1]
        if not branch.bars:
            remove(line, node, branch.option)
            tally.decided -= 1
            branch.bars, branch.was = True, node.barred[branch.option]
            node.barred[branch.option] = node.machines[line.choices[branch.option].machine].length
            return True
        node.barred[branch.option] = branch.was
        tally.depth -= 1
    return False


@inner
def _bound(line: Line, node: Node, count: int) -> int:
    """The cost if undecided steps wait only for decided ones, and barred ones for one more."""
    for machine in node.machines:
        machine.soonest = NEVER
    for order in range(len(line.orders)):
        _run_alone(line, node, count, order, False)
    cost = 0
    for order in range(len(line.orders)):
        node.completion[order] = _run_alone(line, node, count, order, True)
        if node.completion[order] >= NEVER:
            return NEVER
        overrun = node.completion[order] - line.orders[order].target
        cost = cost + overrun if line.is_sum else max(cost, overrun)
    return cost


@inner
def _run_alone(line: Line, node: Node, count: int, order: int, mind_bars: bool) -> int:
    """An order's earliest completion. The first pass finds what could go ahead of barred steps."""
    times, first, end = node.times[count], node.next_step[order], line.orders[order].end_step
    if first == end:
        last = line.choices[node.lots[end - 1].option]
        return int(
            times[end - 1, START] + last.time + last.wait + line.ride[last.facility, line.store]
        )
    for step in range(first, end):
        lot = line.lots[step]
        for option in range(lot.first_option, lot.end_option):
            choice = line.choices[option]
            machine = node.machines[choice.machine]
            if step == first:
                left = times[step - 1, LEAVE] if lot.follows else lot.ready
                start = left + line.ride[origin_of(line, node, step), choice.facility]
            else:
                start = _arrival(line, node, step - 1, choice.facility)
            if machine.last != NONE:
                start = max(start, times[machine.last, END])
            if not is_barred(line, node, option):
                if not mind_bars:
                    machine.soonest = min(machine.soonest, start + choice.time)
            elif mind_bars:
                start = max(start, machine.soonest)
            node.finish[option] = start + choice.time
    return _arrival(line, node, end - 1, line.store)


@inner
def _arrival(line: Line, node: Node, step: int, to: int) -> int:
    """The earliest that a batch can reach a facility from an undecided step."""
    soonest = NEVER
    for option in range(line.lots[step].first_option, line.lots[step].end_option):
        choice = line.choices[option]
        soonest = min(soonest, node.finish[option] + choice.wait + line.ride[choice.facility, to])
    return soonest
