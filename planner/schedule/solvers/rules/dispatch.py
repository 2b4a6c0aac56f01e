"""Builds a plan one lot-step at a time."""

from typing import NamedTuple

from planner.engine.dice import below
from planner.engine.jit import inlined, lean
from planner.engine.references import by_reference
from planner.schedule.builder.engine import commit, settle
from planner.schedule.builder.state import OPEN, Decisions, State, reset
from planner.schedule.records import NONE
from planner.schedule.shop import Shop
from planner.schedule.solvers.rules.choice import Rule, choose
from planner.schedule.solvers.rules.guard import Guard, is_safe, release_settled, way_out
from planner.schedule.solvers.rules.waiting import (
    Waiting,
    enlist,
    estimate,
    rank,
    soonest,
    withdraw,
)

# The guard may time this many operations in trials for the whole plan, about a second's work.
_EFFORT = 20_000_000
_MOST_REFUSALS = 8
_MOST_PATHS = 300


class Dispatcher(NamedTuple):
    decisions: Decisions
    state: State
    waiting: Waiting
    guard: Guard
    guarded: bool
    given: int  # how many steps at the head of the sequence are decided already


@lean
def dispatch(shop: Shop, dispatcher: Dispatcher, rule: Rule, begin: int, end: int) -> int:
    """Decides the sequence from one position to another, and gives the position that it reached."""
    shop, dispatcher = by_reference(shop), by_reference(dispatcher)
    decisions, state = dispatcher.decisions, dispatcher.state
    waiting, guard = dispatcher.waiting, dispatcher.guard
    if begin == 0:
        reset(shop, state)
        for order in shop.orders:
            enlist(shop, state, waiting, order.first_step)
    for position in range(begin, end):
        if position < dispatcher.given:
            option = decisions.option[decisions.sequence[position]]
            _count_inside(shop, guard, option)
        else:
            thrifty = guard.counts[0].effort > _EFFORT * (position + 1) / len(shop.steps)
            refusals = 0 if thrifty and dispatcher.guarded else _MOST_REFUSALS
            option = _safe_choice(shop, dispatcher, rule, refusals)
        if option == NONE:
            return position
        step = shop.options[option].step
        decisions.sequence[position], decisions.option[step] = step, option
        _take(shop, state, waiting, option)
        settle(shop, decisions, state)
        _move_on(shop, state, waiting, option)
        release_settled(shop, state, waiting, guard)
    return end


@inlined
def _take(shop: Shop, state: State, waiting: Waiting, option: int) -> None:
    choice, lot = shop.options[option], shop.steps[shop.options[option].step]
    estimate(shop, state, waiting, option)
    if not choice.passes:
        waiting.free[choice.facility] = waiting.contenders[option].finish
    for other in range(lot.first_option, lot.end_option):
        withdraw(shop, waiting, other)
    commit(shop, state, choice.step, option)


@inlined
def _move_on(shop: Shop, state: State, waiting: Waiting, option: int) -> None:
    """Brings a machine's contest up to date, and lets in the steps that waited for this one."""
    choice = shop.options[option]
    lot, queue = shop.steps[choice.step], waiting.queues[choice.facility]
    for slot in range(queue.first_slot, queue.end_slot):
        estimate(shop, state, waiting, waiting.options[slot])
    rank(waiting, choice.facility)
    waiting.next_step[lot.order] += 1
    if choice.step < shop.orders[lot.order].last_step:
        enlist(shop, state, waiting, choice.step + 1)
        return
    delivery = state.lots[len(shop.steps) + lot.order]
    for supply in range(delivery.first_supply, delivery.end_supply):
        later = state.supplies[supply].later
        if later == waiting.next_step[shop.steps[later].order]:
            enlist(shop, state, waiting, later)


@inlined
def _safe_choice(shop: Shop, dispatcher: Dispatcher, rule: Rule, refusals: int) -> int:
    """The rule's first choice that cannot lead to deadlock, or else the guard's way out."""
    decisions, state = dispatcher.decisions, dispatcher.state
    waiting, guard = dispatcher.waiting, dispatcher.guard
    first = option = soonest(waiting)
    for trial in range(2 * refusals + _MOST_PATHS):
        # Each choice has two trials: its order leaves in its turn, and then first.
        leaves_first = trial % 2 == 1
        wander = trial >= 2 * refusals or soonest(waiting) == NONE
        if wander:
            option = way_out(shop, waiting, guard)
            if option != NONE:
                return option
            # With nobody inside, any order will do that has its supplies, as the lowest has. But it
            # needs a path that it can take alone.
            free = first != NONE and len(state.supplies) == 0
            step = shop.options[first].step if free else _lowest_next_step(shop, waiting)
            lot = shop.steps[step]
            option = lot.first_option + below(guard.dice, lot.end_option - lot.first_option)
        elif not leaves_first:
            option = choose(shop, waiting, rule, soonest(waiting))
        if not dispatcher.guarded:
            return option
        if is_safe(shop, decisions, state, waiting, guard, option, leaves_first, wander):
            return option
        if leaves_first and not wander:
            # It stays out of the contest until its machine next changes.
            waiting.contenders[option].finish = OPEN
            rank(waiting, shop.options[option].facility)
    return NONE


@inlined
def _lowest_next_step(shop: Shop, waiting: Waiting) -> int:
    order = 0
    while waiting.next_step[order] > shop.orders[order].last_step:
        order += 1
    return int(waiting.next_step[order])


@inlined
def _count_inside(shop: Shop, guard: Guard, option: int) -> None:
    """A given step is taken untried, so the way out may turn out to be closed."""
    order, counts = shop.steps[shop.options[option].step].order, guard.counts[0]
    for other in guard.inside[: counts.inside]:
        if other == order:
            return
    guard.inside[counts.inside] = order
    counts.inside += 1
