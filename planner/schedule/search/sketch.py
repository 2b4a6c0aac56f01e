"""A quick model of the shop that times whole lots, with buffers, vehicles and operators to spare.

It is exact for a shop of one-batch lots that has no finite buffer and shares no mover. Elsewhere it
finds the outline of a plan a hundred times faster than the builder, which then fills it in.
"""

from typing import NamedTuple

import numpy as np

from planner.engine.jit import Floats, Ints, inlined, kernel
from planner.schedule.search.lineup import Lineup
from planner.schedule.shop import (
    LOAD,
    NEVER,
    NONE,
    RUN,
    SETUP,
    UNLIMITED,
    UNLOAD,
    Records,
    Shop,
    record,
)
from planner.schedule.times import fastest_trip, finish, next_open, setup_time

LOT_TIMES = record(
    "calendar",
    "first",  # the first batch's load, run and unload
    "rest",  # all the other batches'
    "last",
    "ready",  # the earliest start, whatever the step before does
    "wait",
    "first_trip",  # where its trips from each option of the step before are, in `trips`
    "delivery",
    "batches",
    "follows",  # 1 unless it is its order's first step
    "attended",  # the operators' time
)


class Sketch(NamedTuple):
    lots: Records  # by option
    trips: Ints  # empty if no move takes time
    #: What is added to the cost for each tick of machine, vehicle and operator time, and to each trip.
    prices: Floats
    exact: bool


MACHINE_PRICE, VEHICLE_PRICE, OPERATOR_PRICE, TRIP_MARGIN = range(4)


def is_exact(shop: Shop) -> bool:
    used = shop.facilities[shop.options["facility"]]
    return bool(
        len(shop.operations) == len(shop.steps)
        and len(shop.vehicles) == 0
        and not used["attended"].any()
        and (np.maximum(used["buffer"], used["out_buffer"]) == UNLIMITED).all()
    )


def new_sketch(shop: Shop) -> Sketch:
    options, batches = shop.options, shop.operations
    steps, stations = shop.steps[options["step"]], shop.facilities[options["facility"]]
    first, last = batches[steps["first_operation"]], batches[steps["end_operation"] - 1]
    pieces = np.add.reduceat(batches["pieces"], shop.steps["first_operation"])[options["step"]]
    per_piece = options["load"] + options["run"] + options["unload"]
    lots = np.zeros(len(options), LOT_TIMES)
    lots["calendar"], lots["wait"] = stations["calendar"], options["wait"]
    lots["first"] = first["pieces"] * per_piece - first["run_done"]
    lots["rest"], lots["last"] = (pieces - first["pieces"]) * per_piece, last["pieces"] * per_piece
    lots["ready"] = np.maximum(first["ready"], first["earliest"])
    lots["batches"] = steps["end_operation"] - steps["first_operation"]
    lots["follows"] = last["before"] != NONE
    for activity, name in ((SETUP, "setup"), (LOAD, "load"), (RUN, "run"), (UNLOAD, "unload")):
        time = options[name] * (1 if activity == SETUP else pieces)
        lots["attended"] += time * (stations["attended"] >> activity & 1)
    moves = len(shop.vehicles) + len(shop.ride) > 0
    trips = _trips(shop, lots) if moves else np.empty(0, np.int64)
    return Sketch(lots, trips, np.zeros(TRIP_MARGIN + 1), is_exact(shop))


@kernel
def _trips(shop: Shop, lots: Records) -> Ints:
    trips = []
    for option, choice in enumerate(shop.options):
        step, lot = shop.steps[choice.step], lots[option]
        first = shop.operations[step.first_operation]
        if first.before == NONE:
            trip = fastest_trip(shop, step.order, first.origin, choice.facility)
            lot.ready = max(first.ready + trip, first.earliest)
        if first.after == NONE:
            lot.delivery = fastest_trip(shop, step.order, choice.facility, shop.finished_store)
        if lot.follows:
            previous = shop.steps[choice.step - 1]
            lot.first_trip = len(trips) - previous.first_option
            for source in shop.options[previous.first_option : previous.end_option]:
                trips.append(fastest_trip(shop, step.order, source.facility, choice.facility))
    trips.append(0)
    return np.array(trips)


@inlined
def trip_to(sketch: Sketch, source: int, option: int) -> int:
    """The time from one step's option to the next one's, or NEVER."""
    return int(sketch.trips[sketch.lots[option].first_trip + source]) if len(sketch.trips) else 0


@inlined
def arrivals(sketch: Sketch, lineup: Lineup, step: int, option: int) -> tuple[int, int]:
    """When a lot's first and last batches could be at a machine."""
    lot = sketch.lots[option]
    if not lot.follows:
        return lot.ready, lot.ready
    source, previous = lineup.option[step - 1], lineup.nodes[step - 1]
    trip = trip_to(sketch, source, option)
    lag = sketch.lots[source].wait + trip + (int(sketch.prices[TRIP_MARGIN]) if trip else 0)
    return max(lot.ready, previous.first_done + lag), previous.end + lag


@inlined
def time_step(shop: Shop, sketch: Sketch, lineup: Lineup, step: int) -> None:
    """Times a step from the two before it, in its order and on its machine."""
    node, option = lineup.nodes[step], lineup.option[step]
    lot = sketch.lots[option]
    node.ready, last_ready = arrivals(sketch, lineup, step, option)
    free = shop.now if node.before == NONE else lineup.nodes[node.before].end
    start = max(node.ready, finish(shop, lot.calendar, free, setup_time(shop, node.before, option)))
    node.start = next_open(shop, lot.calendar, start) if lot.first else start
    node.end = node.first_done = min(NEVER, finish(shop, lot.calendar, node.start, lot.first))
    if lot.batches > 1:
        unbroken = finish(shop, lot.calendar, node.first_done, lot.rest)
        node.end = min(NEVER, max(unbroken, finish(shop, lot.calendar, last_ready, lot.last)))


@inlined
def burden(shop: Shop, sketch: Sketch, lineup: Lineup, step: int) -> float:
    """The price of the machine, vehicle and operator time that a step uses."""
    option, prices = lineup.option[step], sketch.prices
    lot = sketch.lots[option]
    trips = lot.delivery + (trip_to(sketch, lineup.option[step - 1], option) if lot.follows else 0)
    work = setup_time(shop, lineup.nodes[step].before, option) + lot.first + lot.rest
    price = prices[MACHINE_PRICE] * work + prices[OPERATOR_PRICE] * lot.attended
    return float(price + prices[VEHICLE_PRICE] * lot.batches * trips)
