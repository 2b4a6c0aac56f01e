"""Chooses a vehicle for a trip, and makes the trip."""

from typing import NamedTuple

from planner.engine.jit import inlined
from planner.schedule.builder.crew import Activity, booking, perform
from planner.schedule.builder.state import (
    OPEN,
    Decisions,
    State,
)
from planner.schedule.hours import earliest_end, earliest_start
from planner.schedule.records import NEVER, NONE
from planner.schedule.shop import DROPOFF, PICKUP, UNLIMITED, Shop
from planner.schedule.times import trip_times


class Trip(NamedTuple):
    number: int
    step: int
    origin: int
    to: int
    ready: int  # when the batch may be picked up
    place: int  # when it may be dropped off


@inlined
def trip_booking(shop: Shop, decisions: Decisions, trip: Trip) -> tuple[int, int]:
    """How early the trip may have a vehicle, and the one that it should have, if any."""
    begin, vehicle = 0, NONE
    if shop.freeze:
        for kind in range(PICKUP, DROPOFF + 1):
            if vehicle == NONE:
                begin, vehicle, _ = booking(shop, decisions, trip.step, trip.number, kind)
    return begin, decisions.vehicle[trip.number] if vehicle == NONE else vehicle


@inlined
def carry(shop: Shop, decisions: Decisions, state: State, trip: Trip) -> tuple[int, int, int]:
    """When the batch leaves, arrives and is set down. All are OPEN if no vehicle can get to it."""
    not_before, wanted = trip_booking(shop, decisions, trip)
    vehicle, clock = _choose(shop, decisions, state, trip, not_before, wanted)
    if vehicle == NONE:
        return clock, clock, clock
    cart, mover = shop.vehicles[vehicle], state.vehicles[vehicle]
    times = trip_times(shop, shop.steps[trip.step].order, trip.origin, trip.to, vehicle)
    if mover.at != NONE:
        state.tally[0].mover_time += shop.drive[mover.at, trip.origin, vehicle]
    state.tally[0].mover_time += times[0] + times[1] + times[2]
    if cart.attended or cart.calendar != NONE or len(state.tasks):
        leave = arrive = clock
        for kind in range(PICKUP, DROPOFF + 1):
            if kind == DROPOFF:
                arrive = clock = max(clock, trip.place)
            if times[kind - PICKUP]:
                origin = trip.to if kind == DROPOFF else trip.origin
                to = trip.origin if kind == PICKUP else trip.to
                operator = booking(shop, decisions, trip.step, trip.number, kind)[2]
                work = Activity(
                    trip.number, kind, vehicle, origin, to, times[kind - PICKUP], operator
                )
                arrive, clock = perform(shop, decisions, state, cart, work, clock)
            if kind == PICKUP:
                leave = clock
    else:
        leave = clock + times[0]
        arrive = max(leave + times[1], trip.place)
        clock = arrive + times[2]
    mover.at, mover.free = trip.to, clock
    return leave, arrive, clock


@inlined
def _choose(
    shop: Shop, decisions: Decisions, state: State, trip: Trip, not_before: int, wanted: int
) -> tuple[int, int]:
    """The best vehicle if operators were free, and when its pick-up may begin.

    With no vehicle, the time is that of a move that takes no time, or else OPEN.
    """
    order, weights = shop.steps[trip.step].order, decisions.weights
    can_wait = shop.facilities[trip.origin].out_buffer == UNLIMITED
    chosen, chosen_begin, least = NONE, OPEN, float(OPEN)
    for vehicle in range(len(shop.vehicles)):
        pickup, haul, dropoff = trip_times(shop, order, trip.origin, trip.to, vehicle)
        if haul == NEVER:
            continue
        if pickup + haul + dropoff == 0:
            return NONE, max(trip.ready, trip.place)
        cart, mover = shop.vehicles[vehicle], state.vehicles[vehicle]
        empty = 0 if mover.at == NONE else shop.drive[mover.at, trip.origin, vehicle]
        begin = max(trip.ready, not_before, mover.free + empty)
        if cart.attended or cart.calendar != NONE:
            if cart.attended and cart.first_skill == cart.end_skill:
                continue
            begin = earliest_start(shop.hours, cart.calendar, begin)
            hauled = earliest_end(shop.hours, cart.calendar, begin, pickup + haul)
            end = earliest_end(shop.hours, cart.calendar, max(hauled, trip.place), dropoff)
        else:
            end = max(begin + pickup + haul, trip.place) + dropoff
            if can_wait:
                # The batch might as well wait where it is, and not on the vehicle.
                begin = end - dropoff - haul - pickup
        cost = weights.dropoff_end * end + weights.pickup_start * begin
        cost += weights.loaded * (pickup + haul + dropoff) + weights.empty * empty
        cost += weights.vehicle_idle * (begin - mover.free)
        if vehicle == wanted:
            cost = -float(OPEN)
        if cost < least and end < NEVER:
            chosen, chosen_begin, least = vehicle, begin, cost
    return chosen, chosen_begin
