"""A quick model of the shop that times whole lots, with buffers, vehicles and operators to spare.

It is exact for a shop of one-batch lots that has no finite buffer and shares no mover. Elsewhere it
finds the outline of a plan a hundred times faster than the builder, which then fills it in.
"""

from typing import NamedTuple

import numpy as np

from planner.engine.jit import Ints, inlined, inner, kernel
from planner.schedule.features import (
    BATCHES,
    INPUT_BUFFERS,
    OPERATORS,
    OUT_BUFFERS,
    VEHICLES,
    WORKSHOP,
    fits,
)
from planner.schedule.hours import earliest_end, earliest_start
from planner.schedule.records import NEVER, NONE, Records, record
from planner.schedule.shop import LOAD, RUN, SETUP, UNLOAD, Shop
from planner.schedule.solvers.search.lineup import Lineup
from planner.schedule.times import end_batch_times, fastest_trip, lot_times, setup_time

SUPPORTS = WORKSHOP - {BATCHES, VEHICLES, OPERATORS, INPUT_BUFFERS, OUT_BUFFERS}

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


class Prices(NamedTuple):
    """What a tick of each resource adds to the cost, to steer the sketch away from shortages."""

    machine: float = 0.0
    vehicle: float = 0.0
    operator: float = 0.0
    trip_margin: float = 0.0  # ticks added to each trip, for the wait for a vehicle


class Sketch(NamedTuple):
    lots: Records  # by option
    trips: Ints  # empty if no move takes time
    prices: Prices
    exact: bool


def new_sketch(shop: Shop) -> Sketch:
    options, batches = shop.options, shop.operations
    steps, stations = shop.steps[options["step"]], shop.facilities[options["facility"]]
    first, last = batches[steps["first_operation"]], batches[steps["end_operation"] - 1]
    work = lot_times(shop)
    lots = np.zeros(len(options), LOT_TIMES)
    lots["calendar"], lots["wait"] = stations["calendar"], options["wait"]
    lots["first"], lots["last"] = end_batch_times(shop)
    lots["rest"] = work.sum(axis=1) - lots["first"]
    lots["ready"] = np.maximum(first["ready"], first["earliest"])
    lots["batches"] = steps["end_operation"] - steps["first_operation"]
    lots["follows"] = last["before"] != NONE
    for activity, time in zip((SETUP, LOAD, RUN, UNLOAD), (options["setup"], *work.T), strict=True):
        lots["attended"] += time * (stations["attended"] >> activity & 1)
    moves = len(shop.vehicles) + len(shop.ride) > 0
    trips = _trips(shop, lots) if moves else np.empty(0, np.int64)
    return Sketch(lots, trips, Prices(), fits(shop, SUPPORTS))


@kernel
def _trips(shop: Shop, lots: Records) -> Ints:
    trips: list[int] = []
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
def _lag(sketch: Sketch, lineup: Lineup, step: int, option: int) -> int:
    """The wait and the trip between a step and the one before."""
    source = lineup.option[step - 1]
    trip = trip_to(sketch, source, option)
    return int(sketch.lots[source].wait + trip + (sketch.prices.trip_margin if trip else 0))


@inlined
def arrival(sketch: Sketch, lineup: Lineup, step: int, option: int) -> int:
    """When a lot's first batch could be at a machine."""
    lot = sketch.lots[option]
    if not lot.follows:
        return int(lot.ready)
    return int(
        max(lot.ready, lineup.nodes[step - 1].first_done + _lag(sketch, lineup, step, option))
    )


@inner
def prepare_step(shop: Shop, sketch: Sketch, lineup: Lineup, step: int) -> float:
    """Works out what depends on a step's option and predecessors, but not on their times.

    It gives the change in the price of the machine, vehicle and operator time that the step uses.
    """
    node, option, prices = lineup.nodes[step], lineup.option[step], sketch.prices
    lot, was = sketch.lots[option], node.burden
    node.setup = setup_time(shop, node.before, option)
    trips = lot.delivery
    if lot.follows:
        node.lag = _lag(sketch, lineup, step, option)
        trips += trip_to(sketch, lineup.option[step - 1], option)
    node.burden = prices.machine * (node.setup + lot.first + lot.rest)
    node.burden += prices.vehicle * lot.batches * trips + prices.operator * lot.attended
    return float(node.burden - was)


@inlined
def time_step(shop: Shop, sketch: Sketch, lineup: Lineup, step: int) -> None:
    """Times a prepared step from the two before it, in its order and on its machine."""
    node, lot = lineup.nodes[step], sketch.lots[lineup.option[step]]
    ready = last_ready = lot.ready
    if lot.follows:
        ready = max(ready, lineup.nodes[step - 1].first_done + node.lag)
        last_ready = lineup.nodes[step - 1].end + node.lag
    free = shop.now if node.before == NONE else lineup.nodes[node.before].end
    start = max(ready, earliest_end(shop.hours, lot.calendar, free, node.setup))
    if lot.first:
        start = earliest_start(shop.hours, lot.calendar, start)
    end = earliest_end(shop.hours, lot.calendar, start, lot.first)
    node.ready, node.start, node.first_done = ready, start, end
    if lot.batches > 1:
        unbroken = earliest_end(shop.hours, lot.calendar, end, lot.rest)
        end = max(unbroken, earliest_end(shop.hours, lot.calendar, last_ready, lot.last))
    node.end = min(end, NEVER)
