"""The transport desk, which gives a free vehicle to the most pressing of the waiting batches.

Served in the order of their calls, batches that would only join a queue keep the vehicles from
those that a machine is waiting for.
"""

from planner.engine.jit import inlined
from planner.schedule.builder.agenda import LATEST, ask_turn, desk_actor
from planner.schedule.builder.state import OPEN, Decisions, State
from planner.schedule.builder.vehicles import Trip
from planner.schedule.hours import earliest_end, earliest_start
from planner.schedule.records import NONE
from planner.schedule.shop import SETUP, UNLIMITED, Shop
from planner.schedule.times import batch_time


@inlined
def has_desk(decisions: Decisions) -> bool:
    return decisions.weights.slack > 0 and not decisions.stepwise


@inlined
def prepare_call(
    shop: Shop, decisions: Decisions, state: State, actor: int, trip: Trip, time: int
) -> None:
    """Notes what the desk will want to know, for a trip that can begin at this time."""
    lot = state.lots[actor]
    lot.origin, lot.due = trip.origin, time
    # A batch that fills a finite output place holds up the machine behind it.
    if actor == trip.step and shop.facilities[trip.origin].out_buffer == UNLIMITED:
        lot.due += int(decisions.weights.slack * max(0, _needed(shop, state, trip) - time))


@inlined
def call(shop: Shop, state: State, actor: int) -> None:
    """Leaves an actor, whose turn has come, waiting at the desk."""
    state.calls[state.tally[0].calls] = actor
    state.tally[0].calls += 1
    ask_turn(state, desk_actor(state), _first_vehicle(shop, state)[1])


@inlined
def answer(shop: Shop, decisions: Decisions, state: State) -> int:
    """The actor that gets a vehicle now, or NONE if all have been taken since the desk asked."""
    tally, (vehicle, free) = state.tally[0], _first_vehicle(shop, state)
    if tally.time < free < LATEST:
        ask_turn(state, desk_actor(state), free)
        return NONE
    at, chosen, least = state.vehicles[vehicle].at, 0, float(OPEN)
    for index in range(tally.calls):
        lot = state.lots[state.calls[index]]
        empty = 0 if at == NONE else shop.drive[at, lot.origin, vehicle]
        cost = lot.due + decisions.weights.detour * empty
        if cost < least:
            chosen, least = index, cost
    actor = state.calls[chosen]
    tally.calls -= 1
    state.calls[chosen] = state.calls[tally.calls]
    if tally.calls:
        ask_turn(state, desk_actor(state), tally.time)
    return int(actor)


@inlined
def _first_vehicle(shop: Shop, state: State) -> tuple[int, int]:
    """The vehicle that is first free and open, and when."""
    first, soonest = 0, OPEN
    for vehicle in range(len(shop.vehicles)):
        free = max(state.tally[0].time, state.vehicles[vehicle].free)
        free = earliest_start(shop.hours, shop.vehicles[vehicle].calendar, free)
        if free < soonest:
            first, soonest = vehicle, free
    return first, soonest


@inlined
def _needed(shop: Shop, state: State, trip: Trip) -> int:
    """About when the next machine could take a batch, after the work that is before it."""
    machine = state.machines[trip.to]
    if machine.step == NONE or shop.options[state.lots[trip.step].option].passes:
        return trip.ready
    work = _work_before(shop, state, trip.step, trip.number)
    work -= _work_before(shop, state, machine.step, machine.operation)
    if machine.stage != SETUP:
        work -= shop.options[state.lots[machine.step].option].setup
    begin = max(machine.clock, trip.ready)
    return earliest_end(shop.hours, shop.facilities[trip.to].calendar, begin, max(0, work))


@inlined
def _work_before(shop: Shop, state: State, step: int, operation: int) -> int:
    lot, first = state.lots[step], shop.steps[step].first_operation
    return int(lot.ahead + (operation - first) * batch_time(shop, first, lot.option))
