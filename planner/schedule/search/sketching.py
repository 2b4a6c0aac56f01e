"""Anneals on the sketch, timing again only the steps that a move reaches."""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from planner.engine.jit import Ints, inlined, lean
from planner.engine.references import by_reference
from planner.schedule.search.chain import Chain, allowance, copy_into, is_record, refresh
from planner.schedule.search.goal import has_moved, latest, order_cost, standing
from planner.schedule.search.lineup import copy_times, undo
from planner.schedule.search.moves import rearrange
from planner.schedule.search.sketch import burden, time_step
from planner.schedule.shop import NONE, Records, Shop, record

#: A step as it is in the accepted plan.
SETTLED = record("ready", "start", "first_done", "end", "moved", burden=np.float64)


class Ripple(NamedTuple):
    """The steps that a move has reached."""

    settled: Records  # by step
    pending: Ints  # a bit for each position that has yet to be timed
    reached: Ints


def new_ripple(shop: Shop) -> Ripple:
    steps = len(shop.steps)
    return Ripple(
        np.zeros(steps, SETTLED), np.zeros(steps // 64 + 1, np.int64), np.zeros(steps, np.int64)
    )


@lean
def anneal_sketch(shop: Shop, chain: Chain, ripple: Ripple, moves: int, temperature: float) -> int:
    """Makes some moves, or with none times the whole plan. It gives the number of steps timed."""
    shop, chain, ripple = by_reference(shop), by_reference(chain), by_reference(ripple)
    lineup, scores, effort = chain.lineup, chain.scores[0], 0
    worst = latest(shop, chain.completion)[0]
    for _ in range(max(1, moves)):
        lineup.counts[0].relocations = 0
        if moves:
            rearrange(shop, chain.sketch, lineup, chain.chances, chain.dice)
        first, last = _mark_changes(shop, chain, ripple, moves == 0)
        limit = allowance(chain, temperature) if moves else np.inf
        # Where the latest order is the objective, only the whole plan can tell a move's worth.
        patience = np.inf if chain.goal.latest == 1 else limit
        change, count = _propagate(shop, chain, ripple, first, last, patience)
        effort += count
        new_worst = latest(shop, chain.completion)[0] if change <= patience else worst
        if change + chain.goal.latest * (new_worst - worst) > limit:
            undo(shop, lineup)
            _restore(shop, chain, ripple, count)
            continue
        _settle(shop, chain, ripple, count)
        if change < 0 or new_worst < worst or not moves:
            value, tie = standing(shop, chain.completion, scores.moved)
            # Where the sketch is rough, its prices stand for what it leaves out.
            if is_record(chain, value + (0.0 if chain.sketch.exact else scores.cost), tie):
                copy_into(chain.best.sequence, lineup.sequence)
                copy_into(chain.best.option, lineup.option)
        worst = new_worst
        scores.unsorted += 1 + count
        if scores.unsorted > len(lineup.sequence):
            refresh(shop, chain)
    return effort


@inlined
def _mark(chain: Chain, ripple: Ripple, step: int) -> int:
    position = int(chain.lineup.nodes[step].position)
    ripple.pending[position >> 6] |= 1 << (position & 63)
    return position


@inlined
def _mark_changes(shop: Shop, chain: Chain, ripple: Ripple, everything: bool) -> tuple[int, int]:
    """Marks the steps whose option or predecessors have changed, and gives their span."""
    lineup = chain.lineup
    first, last = len(lineup.sequence) - 1, 0
    if everything:
        for step in range(len(lineup.sequence)):
            _mark(chain, ripple, step)
        return last, first
    for was in lineup.relocations[: lineup.counts[0].relocations]:
        follower = NONE if _is_last(shop, was.step) else was.step + 1
        for step in (was.step, was.after, lineup.nodes[was.step].after, follower):
            if step != NONE:
                position = _mark(chain, ripple, step)
                first, last = min(first, position), max(last, position)
    return first, last


@inlined
def _propagate(
    shop: Shop, chain: Chain, ripple: Ripple, first: int, hopeful: int, limit: float
) -> tuple[float, int]:
    """Times the marked steps, and those that they delay or hasten. It gives the change in cost.

    Beyond the position `hopeful` no step can become earlier, so a bad move is given up there.
    """
    lineup, pending, change, count = chain.lineup, ripple.pending, 0.0, 0
    changed, word, last_word = hopeful, first >> 6, hopeful >> 6
    while word <= last_word:
        if pending[word] == 0:
            word += 1
            continue
        position = (word << 6) + trailing_zeros(pending[word])
        if position > hopeful and change > limit:
            pending[word] = 0
            continue
        pending[word] &= pending[word] - 1
        step = lineup.sequence[position]
        node, was = lineup.nodes[step], ripple.settled[step]
        ripple.reached[count] = step
        count += 1
        time_step(shop, chain.sketch, lineup, step)
        if position <= changed:
            change += burden(shop, chain.sketch, lineup, step) - was.burden
        if chain.goal.moved:
            change += chain.goal.moved * (
                has_moved(shop, step, lineup.option[step], node.start) - was.moved
            )
        reach = position
        if node.end != was.end and node.after != NONE:
            reach = _mark(chain, ripple, node.after)
        if _is_last(shop, step):
            change += _complete(shop, chain, step)
        elif node.end != was.end or node.first_done != was.first_done:
            reach = max(reach, _mark(chain, ripple, step + 1))
        last_word = max(last_word, reach >> 6)
        if node.end < was.end or node.first_done < was.first_done:
            hopeful = max(hopeful, reach)
    return change, count


@inlined
def _is_last(shop: Shop, step: int) -> bool:
    return step + 1 == len(shop.steps) or bool(shop.steps[step + 1].order != shop.steps[step].order)


@inlined
def _complete(shop: Shop, chain: Chain, step: int) -> float:
    """Completes the order of a last step, and gives the change in its cost."""
    lot, order = chain.sketch.lots[chain.lineup.option[step]], shop.steps[step].order
    was = order_cost(shop, chain.goal, order, chain.completion[order])
    chain.completion[order] = chain.lineup.nodes[step].end + lot.wait + lot.delivery
    return order_cost(shop, chain.goal, order, chain.completion[order]) - was


@inlined
def _restore(shop: Shop, chain: Chain, ripple: Ripple, count: int) -> None:
    for step in ripple.reached[:count]:
        copy_times(ripple.settled[step], chain.lineup.nodes[step])
        if _is_last(shop, step):
            _complete(shop, chain, step)


@inlined
def _settle(shop: Shop, chain: Chain, ripple: Ripple, count: int) -> None:
    lineup, scores = chain.lineup, chain.scores[0]
    for step in ripple.reached[:count]:
        node, was = lineup.nodes[step], ripple.settled[step]
        copy_times(node, was)
        moved, price = (
            has_moved(shop, step, lineup.option[step], node.start),
            burden(shop, chain.sketch, lineup, step),
        )
        scores.moved += moved - was.moved
        scores.cost += price - was.burden
        was.moved, was.burden = moved, price
