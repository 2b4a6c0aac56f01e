"""Anneals on the sketch, timing again only the steps that a move reaches."""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from planner.engine.jit import Ints, inlined, lean
from planner.engine.references import by_reference
from planner.schedule.records import NONE, Records, record
from planner.schedule.shop import Shop
from planner.schedule.solvers.search.chain import Chain, allowance, copy_into, is_record, refresh
from planner.schedule.solvers.search.goal import has_moved, latest, order_cost, standing
from planner.schedule.solvers.search.lineup import TIMES, copy_times, undo
from planner.schedule.solvers.search.moves import rearrange
from planner.schedule.solvers.search.sketch import prepare_step, time_step

REACHED = record("step", *TIMES, "moved")


class Ripple(NamedTuple):
    """How far a move has spread."""

    touched: Ints  # the steps whose option or predecessors it changed
    pending: Ints  # a bit for each position that has yet to be timed
    reached: Records  # the steps timed so far, as they were before


def new_ripple(shop: Shop) -> Ripple:
    steps = len(shop.steps)
    pending = np.zeros(steps // 64 + 1, np.int64)
    return Ripple(np.zeros(steps, np.int64), pending, np.zeros(steps, REACHED))


@lean
def anneal_sketch(shop: Shop, chain: Chain, ripple: Ripple, moves: int, temperature: float) -> None:
    """Makes some moves, or with none times the whole plan."""
    shop, chain, ripple = by_reference(shop), by_reference(chain), by_reference(ripple)
    lineup, scores = chain.lineup, chain.scores[0]
    worst = latest(shop, chain.completion)[0]
    for _ in range(max(1, moves)):
        lineup.counts[0].relocations = 0
        if moves:
            rearrange(shop, chain.sketch, lineup, chain.chances, chain.dice)
        touched, burden = ripple.touched[: _touch(chain, ripple, moves == 0)], 0.0
        for step in touched:
            burden += prepare_step(shop, chain.sketch, lineup, step)
        limit = allowance(chain, temperature) - burden if moves else np.inf
        # Where the latest order is the objective, a move is given up if a step ends later still.
        deadline = worst + limit if chain.goal.is_makespan else np.inf
        patience = np.inf if chain.goal.latest == 1 else limit
        change, count = _propagate(shop, chain, ripple, touched, patience, deadline)
        reached = ripple.reached[:count]
        new_worst = latest(shop, chain.completion)[0] if change < np.inf else worst
        if change + chain.goal.latest * (new_worst - worst) > limit:
            _take_back(shop, chain, touched, reached)
            continue
        scores.cost += burden
        for was in reached:
            scores.moved += lineup.nodes[was.step].moved - was.moved
        if change + burden < 0 or new_worst < worst or not moves:
            value, tie = standing(shop, chain.completion, scores.moved)
            # Where the sketch is rough, its prices stand for what it leaves out.
            if is_record(chain, value + (0.0 if chain.sketch.exact else scores.cost), tie):
                copy_into(chain.best.sequence, lineup.sequence)
                copy_into(chain.best.option, lineup.option)
        worst = new_worst
        scores.unsorted += len(reached)
        if scores.unsorted >= len(lineup.sequence):
            refresh(shop, chain)


@inlined
def _mark(chain: Chain, ripple: Ripple, step: int) -> int:
    position = int(chain.lineup.nodes[step].position)
    ripple.pending[position >> 6] |= 1 << (position & 63)
    return position


@inlined
def _touch(chain: Chain, ripple: Ripple, everything: bool) -> int:
    """Marks, lists and counts the steps whose option or predecessors have changed."""
    nodes, count = chain.lineup.nodes, 0
    for step in range(len(nodes) if everything else 0):
        _mark(chain, ripple, step)
        ripple.touched[step], count = step, step + 1
    for was in chain.lineup.relocations[: chain.lineup.counts[0].relocations]:
        follower = was.step + 1 if nodes[was.step].completes == NONE else NONE
        for step in (was.step, was.after, nodes[was.step].after, follower):
            position = nodes[step].position
            if step != NONE and not ripple.pending[position >> 6] >> (position & 63) & 1:
                _mark(chain, ripple, step)
                ripple.touched[count], count = step, count + 1
    return count


@inlined
def _propagate(
    shop: Shop, chain: Chain, ripple: Ripple, touched: Ints, patience: float, deadline: float
) -> tuple[float, int]:
    """Times the marked steps, and those that they delay or hasten. It gives the change in cost.

    Beyond the position `hopeful` no step can become earlier, so a bad move is given up there.
    """
    lineup, pending, change, count = chain.lineup, ripple.pending, 0.0, 0
    word, hopeful = len(pending), 0
    for step in touched:
        word = min(word, lineup.nodes[step].position >> 6)
        hopeful = max(hopeful, lineup.nodes[step].position)
    last_word = hopeful >> 6
    while word <= last_word:
        if pending[word] == 0 or change == np.inf:
            pending[word], word = 0, word + 1
            continue
        position = (word << 6) + trailing_zeros(pending[word])
        pending[word] &= pending[word] - 1
        step = lineup.sequence[position]
        node, was = lineup.nodes[step], ripple.reached[count]
        was.step, was.moved, count = step, node.moved, count + 1
        copy_times(node, was)
        time_step(shop, chain.sketch, lineup, step)
        if chain.goal.moved:
            node.moved = has_moved(shop, step, lineup.option[step], node.start)
            change += chain.goal.moved * (node.moved - was.moved)
        reach = position
        if node.end != was.end and node.after != NONE:
            reach = _mark(chain, ripple, node.after)
        if node.completes != NONE:
            change += _complete(shop, chain, step)
        elif node.end != was.end or node.first_done != was.first_done:
            reach = max(reach, _mark(chain, ripple, step + 1))
        last_word = max(last_word, reach >> 6)
        if node.end < was.end or node.first_done < was.first_done:
            hopeful = max(hopeful, reach)
        if (position >= hopeful and change > patience) or node.end > deadline:
            change = np.inf
    return change, count


@inlined
def _complete(shop: Shop, chain: Chain, step: int) -> float:
    """Completes the order of a last step, and gives the change in its cost."""
    node, lot = chain.lineup.nodes[step], chain.sketch.lots[chain.lineup.option[step]]
    was = order_cost(shop, chain.goal, node.completes, chain.completion[node.completes])
    chain.completion[node.completes] = node.end + lot.wait + lot.delivery
    return order_cost(shop, chain.goal, node.completes, chain.completion[node.completes]) - was


@inlined
def _take_back(shop: Shop, chain: Chain, touched: Ints, reached: Records) -> None:
    nodes = chain.lineup.nodes
    for was in reached:
        copy_times(was, nodes[was.step])
        nodes[was.step].moved = was.moved
    undo(shop, chain.lineup)
    for step in touched:
        prepare_step(shop, chain.sketch, chain.lineup, step)
    for was in reached:
        if nodes[was.step].completes != NONE:
            _complete(shop, chain, was.step)
