"""Times again only the steps that a move reaches, and gives up as soon as the move is lost.

A step's *flow* is the cost of each tick by which it is delayed: the weight of the late orders whose
longest paths run through it. A delay that has been passed on, times the flow behind it, is a
promise of cost to come. The cost so far plus all open promises is a lower bound on the move's cost,
and only rises as the ripple spreads. (Calendars, and flows that are out of date, make it a guess.)
"""

from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from planner.engine.jit import Floats, Ints, inlined
from planner.schedule.hours import first_at, last_at, on_clock
from planner.schedule.objective.moved import has_moved
from planner.schedule.records import NEVER, NONE, Records, record
from planner.schedule.shop import Shop
from planner.schedule.solvers.search.annealing.queues import TIMES, Queues
from planner.schedule.solvers.search.network import (
    EARLIER,
    LATER,
    Network,
    joins,
    signed,
    steps_of,
    unsigned,
)

#: Until the touched steps are timed, a move is credited with this many times what it may gain.
_DOUBT = 5.0

REACHED = record(*TIMES, "completion", step=np.uint32, stray=np.int32)


class Costs(NamedTuple):
    """An order costs `weight x max(0, completion - target)` for each of its hinges."""

    target: Floats  # [order, hinge]
    weight: Floats
    #: The cost of each step that strays from the start plan.
    stray: float


class Ripple(NamedTuple):
    completion: Ints
    #: The steps that the present move has changed the times of, as they were before.
    reached: Records


def new_ripple(network: Network) -> Ripple:
    reached = np.zeros(2 * steps_of(network) + 16, REACHED)
    return Ripple(np.zeros(len(network.last_step), np.int64), reached)


@inlined
def order_cost(costs: Costs, order: int, completion: int) -> float:
    total = 0.0
    for hinge in range(costs.target.shape[1]):
        total += costs.weight[order, hinge] * max(0.0, completion - costs.target[order, hinge])
    return total


@inlined
def supplied(network: Network, queues: Queues, step: int) -> tuple[int, int]:
    """When the last of a step's supplies is there, and the step that it comes from."""
    latest, source = 0, step
    for arc in joins(network, EARLIER, step):
        other = queues.nodes[network.join[EARLIER, arc]]
        there = other.out + network.wait[other.option] + network.join_lag[EARLIER, arc]
        if there > latest:
            latest, source = there, network.join[EARLIER, arc]
    return latest, source


@inlined
def ready_at(network: Network, queues: Queues, step: int) -> int:
    """The reading at which a step could start if its lane were free."""
    node = queues.nodes[step]
    there = queues.nodes[node.previous].first_out + node.lag
    if network.has_joins:
        there = max(there, supplied(network, queues, step)[0])
    return int(max(node.floor, on_clock(network.hours, node.clock, there)))


@inlined
def _alert(pending: Ints, node: Any, needed: bool, promise: float) -> None:
    """Has a step timed again if that is needed. Whether it is cannot be foreseen, so no branch."""
    word, bit = node.slot >> unsigned(6), node.slot & unsigned(63)
    node.promise = node.promise * (pending[word] >> bit & 1) + promise
    pending[word] |= signed(needed) << bit


@inlined
def touch(network: Network, queues: Queues, step: int, hope: float) -> None:
    """Notes a step whose links or option have changed. It may gain up to `hope` by that."""
    if step < steps_of(network):
        node, tally = queues.nodes[step], queues.tally[0]
        _alert(queues.pending, node, True, 0.0)
        slot = signed(node.slot)
        tally.first_slot, tally.last_slot = min(tally.first_slot, slot), max(tally.last_slot, slot)
        tally.hope, tally.hopeful = tally.hope + hope, max(tally.hopeful, slot * (hope > 0))


@inlined
def spread(
    shop: Shop,
    network: Network,
    queues: Queues,
    ripple: Ripple,
    costs: Costs,
    limit: float,
) -> tuple[float, int]:
    """Gives the change in cost, or infinity for a move that is given up, and the steps reached."""
    nodes, pending, hours, count = queues.nodes, queues.pending, network.hours, steps_of(network)
    slots, log, stray = queues.slots, ripple.reached, costs.stray
    has_batches = network.has_batches
    word, last_word = queues.tally[0].first_slot >> 6, queues.tally[0].last_slot >> 6
    change, promised, reached = 0.0, 0.0, 0
    hopeful, doubt = queues.tally[0].hopeful, _DOUBT * (queues.tally[0].hope + network.lot_time)
    # A move that closes a cycle never settles: the ripple keeps turning back.
    turns, behind = 4 + 2 * queues.tally[0].relocations, 0
    while word <= last_word:
        bits = pending[np.uint64(word)]
        if bits == 0:
            word += 1
            continue
        slot = (word << 6) + trailing_zeros(bits)
        pending[np.uint64(word)] = bits & (bits - 1)
        step = slots[np.uint64(slot)]
        node, was = nodes[step], log[np.uint64(reached)]
        after, following = nodes[node.after], nodes[node.next]
        ready = ready_at(network, queues, step)
        start = max(ready, nodes[node.before].end + node.setup)
        end = start + node.time
        # A step with no flow has slack. Beyond that, it makes some order late.
        overdue = max(0, start - node.latest) * max(0.0, 1 - node.lane_flow - node.route_flow)
        turns, behind, reached = turns - (slot < behind), slot, reached + 1
        if (
            (change + promised + overdue > limit + doubt * (slot <= hopeful))
            | (turns < 0)
            | (reached == len(log))
        ):
            for rest in range(word, last_word + 1):
                pending[np.uint64(rest)] = 0
            return np.inf, reached - 1
        promised -= node.promise
        was.step, was.stray = step, node.stray
        copy_times(node, was)
        if has_batches:
            there = on_clock(hours, node.clock, nodes[node.previous].out + node.lag)
            end = max(end, there + network.last_batch[node.option])
        node.start, node.end, node.ready = start, end, ready
        node.out = node.first_out = min(NEVER, first_at(hours, node.clock, end))
        if has_batches:
            node.first_out = first_at(hours, node.clock, start + network.first_batch[node.option])
        if stray:
            node.stray = has_moved(
                shop, step, signed(node.option), last_at(hours, node.clock, start)
            )
            change += stray * (node.stray - was.stray)
        free = end + after.setup
        needed = (free != after.start) & ((free > after.start) | (after.start > after.ready))
        needed &= node.after < count
        promise = (free - after.start) * after.lane_flow * needed
        _alert(pending, after, needed, promise)
        low = signed(after.slot) if needed else slot
        promised, last_word = promised + promise, max(last_word, low >> 6)
        if node.completes == NONE:
            there = on_clock(hours, following.clock, node.first_out + following.lag)
            needed = (there != following.ready) & (max(there, following.ready) >= following.start)
            needed |= has_batches & (node.out != was.out)
            promise = (there - following.ready) * following.route_flow * needed
            _alert(pending, following, needed, promise)
            other = signed(following.slot) if needed else slot
            promised, low, last_word = (
                promised + promise,
                min(low, other),
                max(last_word, other >> 6),
            )
        else:
            order = unsigned(node.completes)
            was.completion = ripple.completion[order]
            ripple.completion[order] = node.out + network.wait[node.option]
            change += order_cost(costs, order, ripple.completion[order])
            change -= order_cost(costs, order, was.completion)
            if network.has_joins and ripple.completion[order] != was.completion:
                for arc in joins(network, LATER, step):
                    user = network.join[LATER, arc]
                    following = nodes[user]
                    promise = (
                        ready_at(network, queues, user) - following.ready
                    ) * following.route_flow
                    _alert(pending, following, True, promise)
                    other = signed(following.slot)
                    promised, low, last_word = (
                        promised + promise,
                        min(low, other),
                        max(last_word, other >> 6),
                    )
        word = min(word, low >> 6)
    return change, reached


@inlined
def copy_times(source: Any, target: Any) -> None:
    target.ready, target.start, target.end = source.ready, source.start, source.end
    target.out, target.first_out = source.out, source.first_out


@inlined
def ebb(queues: Queues, ripple: Ripple, reached: int) -> None:
    """Gives the steps that a move has reached their old times."""
    for index in range(reached - 1, -1, -1):
        was = ripple.reached[np.uint64(index)]
        node = queues.nodes[was.step]
        copy_times(was, node)
        node.stray = was.stray
        if node.completes != NONE:
            ripple.completion[unsigned(node.completes)] = was.completion
