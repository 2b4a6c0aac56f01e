"""Keeps the rules out of deadlock where output buffers are finite.

An order is *inside* while it holds, or waits for, a finite place. The guard knows an order in which
those inside can finish one after another, each along a known path of options. A step is taken only
if a trial shows that this still holds afterwards, so the first step of that way out is always safe.
"""

from typing import NamedTuple

import numpy as np

from planner.engine.dice import Dice, uniform
from planner.engine.jit import Ints, inlined, inner
from planner.schedule.builder.engine import commit, settle
from planner.schedule.builder.state import OPEN, Decisions, State, is_complete, new_state
from planner.schedule.records import NEVER, NONE, Records, record
from planner.schedule.shop import UNLIMITED, Shop
from planner.schedule.solvers.rules.waiting import Waiting, origin_of
from planner.schedule.times import fastest_trip

COUNTS = record("inside", "effort")  # `effort` is the operations timed in trials so far


class Guard(NamedTuple):
    inside: Ints  # the orders inside, as they would leave
    path: Ints  # by step: the option on the way out
    new_path: Ints
    counts: Records
    trial: State
    dice: Dice


def needs_guard(shop: Shop) -> bool:
    return bool((shop.facilities["out_buffer"][shop.options["facility"]] != UNLIMITED).any())


def new_guard(shop: Shop, dice: Dice) -> Guard:
    path = shop.steps["first_option"]
    inside = np.zeros(len(shop.orders), np.int64)
    return Guard(inside, path.copy(), path.copy(), np.zeros(1, COUNTS), new_state(shop), dice)


@inner
def is_safe(
    shop: Shop,
    decisions: Decisions,
    state: State,
    waiting: Waiting,
    guard: Guard,
    option: int,
    leaves_first: bool,
    wander: bool,
) -> bool:
    """Tries an option, with its order leaving first or in its turn. If safe, it is kept."""
    step = shop.options[option].step
    order, count = shop.steps[step].order, guard.counts[0].inside
    _find_path(shop, guard, option, wander)
    turn = 0
    while turn < count and guard.inside[turn] != order:
        turn += 1
    guard.inside[turn] = order
    count = max(count, turn + 1)
    _copy_shared(state, guard.trial)
    for other in guard.inside[:count]:
        guard.counts[0].effort += _copy_order(shop, state, guard.trial, other)
    for rank in range(-1, count):
        # First comes the step itself, and with it the rest of its order if that leaves first.
        other = order if rank < 0 else guard.inside[rank]
        last = step if rank < 0 and not leaves_first else shop.orders[other].last_step
        for later in range(waiting.next_step[other], last + 1):
            if guard.trial.lots[later].option == NONE:
                path = guard.new_path if other == order else guard.path
                commit(shop, guard.trial, later, path[later])
    settle(shop, decisions, guard.trial)
    for other in guard.inside[:count]:
        if not is_complete(shop, guard.trial, other):
            return False
    for later in range(step, shop.orders[order].last_step + 1):
        guard.path[later] = guard.new_path[later]
    if leaves_first:
        for rank in range(turn, 0, -1):
            guard.inside[rank] = guard.inside[rank - 1]
        guard.inside[0] = order
    guard.counts[0].inside = count
    return True


@inlined
def way_out(shop: Shop, waiting: Waiting, guard: Guard) -> int:
    """The option that is known to be safe, or NONE if no order is inside."""
    for order in guard.inside[: guard.counts[0].inside]:
        if waiting.next_step[order] <= shop.orders[order].last_step:
            return int(guard.path[waiting.next_step[order]])
    return NONE


@inlined
def release_settled(shop: Shop, state: State, waiting: Waiting, guard: Guard) -> None:
    """Forgets the orders that are complete, or lie whole in an unlimited output buffer."""
    kept = 0
    for rank in range(guard.counts[0].inside):
        order = guard.inside[rank]
        step = waiting.next_step[order] - 1
        station = shop.facilities[shop.options[state.lots[step].option].facility]
        rests = step < shop.orders[order].last_step and station.out_buffer == UNLIMITED
        rests = rests and state.batches[shop.steps[step].end_operation - 1].end != OPEN
        if not (rests or is_complete(shop, state, order)):
            guard.inside[kept] = order
            kept += 1
    guard.counts[0].inside = kept


@inlined
def _find_path(shop: Shop, guard: Guard, option: int, wander: bool) -> None:
    """A path on from an option: the known one where it has a way, or a random one."""
    step = shop.options[option].step
    order = shop.steps[step].order
    guard.new_path[step] = option
    for later in range(step + 1, shop.orders[order].last_step + 1):
        origin, best = origin_of(shop, guard.new_path[later - 1], later), -1.0
        for other in range(shop.steps[later].first_option, shop.steps[later].end_option):
            liking = uniform(guard.dice) + (other == guard.path[later] and not wander)
            if (
                liking > best
                and fastest_trip(shop, order, origin, shop.options[other].facility) < NEVER
            ):
                guard.new_path[later], best = other, liking


@inlined
def _copy_shared(state: State, trial: State) -> None:
    for facility in range(len(state.machines)):
        trial.machines[facility] = state.machines[facility]
    for place in range(len(state.places)):
        trial.places[place] = state.places[place]
    for vehicle in range(len(state.vehicles)):
        trial.vehicles[vehicle] = state.vehicles[vehicle]
    for operator in range(len(state.operators)):
        trial.operators[operator] = state.operators[operator]


@inlined
def _copy_order(shop: Shop, state: State, trial: State, order: int) -> int:
    first, last = shop.orders[order].first_step, shop.orders[order].last_step
    for step in range(first, last + 1):
        trial.lots[step] = state.lots[step]
    trial.lots[len(shop.steps) + order] = state.lots[len(shop.steps) + order]
    trial.completion[order] = state.completion[order]
    for operation in range(shop.steps[first].first_operation, shop.steps[last].end_operation):
        trial.batches[operation] = state.batches[operation]
    return int(shop.steps[last].end_operation - shop.steps[first].first_operation)
