"""Every order's next step on every alternative machine, and when each would begin and finish."""

from typing import NamedTuple

import numpy as np

from planner.engine.jit import Ints, inlined, inner
from planner.schedule.builder.state import OPEN, State
from planner.schedule.hours import earliest_end, earliest_start
from planner.schedule.records import NEVER, NONE, Records, record
from planner.schedule.shop import Shop
from planner.schedule.times import batch_time, fastest_trip, setup_time

#: An option as a contender. The estimates take vehicles and operators to be free.
CONTENDER = record(
    "slot",  # in its machine's part of `Waiting.options`, or NONE
    "trip",
    "work",  # the set-up and all batches
    "begin",  # when it would take the machine, for its set-up if it has one
    "start",  # of the first load
    "finish",  # of the last unload
)
QUEUE = record("first_slot", "end_slot", "soonest")  # `soonest` is the option that finishes first


class Waiting(NamedTuple):
    contenders: Records  # by option
    queues: Records  # by facility
    options: Ints
    next_step: Ints  # by order
    free: Ints  # by facility: estimates that stand in while the builder has a time open
    done: Ints  # by operation: likewise


def new_waiting(shop: Shop) -> Waiting:
    contenders = np.full(len(shop.options), NONE, CONTENDER)
    queues = np.full(len(shop.facilities), NONE, QUEUE)
    counts = np.bincount(shop.options["facility"], minlength=len(queues))
    queues["first_slot"] = queues["end_slot"] = np.cumsum(counts) - counts
    return Waiting(
        contenders=contenders,
        queues=queues,
        options=np.zeros(len(shop.options), np.int64),
        next_step=shop.orders["first_step"].copy(),
        free=np.zeros(len(queues), np.int64),
        done=np.zeros(len(shop.operations), np.int64),
    )


@inlined
def origin_of(shop: Shop, option_before: int, step: int) -> int:
    """Where a step's last batch comes from, given the option of the step before."""
    last = shop.operations[shop.steps[step].end_operation - 1]
    return int(last.origin if last.before == NONE else shop.options[option_before].facility)


@inner
def enlist(shop: Shop, state: State, waiting: Waiting, step: int) -> None:
    """Makes a step contend for each machine that it has a way to, if all before it is decided."""
    lot = shop.steps[step]
    for arc in range(lot.first_arc, lot.end_arc):
        if state.lots[shop.arcs[arc].earlier].option == NONE:
            return
    origin = origin_of(shop, state.lots[step - 1].option, step)
    for option in range(lot.first_option, lot.end_option):
        facility = shop.options[option].facility
        contender, queue = waiting.contenders[option], waiting.queues[facility]
        contender.trip = fastest_trip(shop, lot.order, origin, facility)
        if contender.trip < NEVER and contender.slot == NONE:
            contender.slot, waiting.options[queue.end_slot] = queue.end_slot, option
            queue.end_slot += 1
            estimate(shop, state, waiting, option)
            if queue.soonest == NONE or contender.finish < waiting.contenders[queue.soonest].finish:
                queue.soonest = option


@inlined
def withdraw(shop: Shop, waiting: Waiting, option: int) -> None:
    contender, queue = waiting.contenders[option], waiting.queues[shop.options[option].facility]
    if contender.slot != NONE:
        queue.end_slot -= 1
        last = waiting.options[queue.end_slot]
        waiting.options[contender.slot], waiting.contenders[last].slot = last, contender.slot
        contender.slot = NONE
        if queue.soonest == option:
            rank(waiting, shop.options[option].facility)


@inlined
def rank(waiting: Waiting, facility: int) -> None:
    queue, least = waiting.queues[facility], OPEN
    queue.soonest = NONE
    for slot in range(queue.first_slot, queue.end_slot):
        option = waiting.options[slot]
        if waiting.contenders[option].finish < least:
            queue.soonest, least = option, waiting.contenders[option].finish


@inlined
def soonest(waiting: Waiting) -> int:
    """The contender that would finish first, or NONE."""
    best, least = NONE, OPEN
    for queue in waiting.queues:
        if queue.soonest != NONE and waiting.contenders[queue.soonest].finish < least:
            best, least = queue.soonest, waiting.contenders[queue.soonest].finish
    return best


@inner
def estimate(shop: Shop, state: State, waiting: Waiting, option: int) -> None:
    """It leaves its batches' times in `waiting.done`, so estimate the chosen option last."""
    choice, contender = shop.options[option], waiting.contenders[option]
    lot, station = shop.steps[choice.step], shop.facilities[choice.facility]
    machine = state.machines[choice.facility]
    clock = (
        machine.clock if machine.step == NONE else max(machine.clock, waiting.free[choice.facility])
    )
    setup = setup_time(shop, machine.tail, option)
    clock = 0 if choice.passes else earliest_end(shop.hours, station.calendar, clock, setup)
    # With no buffer, the drop-off takes place on the machine.
    dropoff = shop.orders[lot.order].dropoff if station.buffer == 0 and len(shop.vehicles) else 0
    contender.work = setup
    for operation in range(lot.first_operation, lot.end_operation):
        batch = shop.operations[operation]
        ready = batch.ready
        if batch.before != NONE:
            done = state.batches[batch.before].done
            ready = waiting.done[batch.before] if done == OPEN else done
            ready += shop.options[state.lots[choice.step - 1].option].wait
            ready += state.lots[choice.step].lag
        supplied = max(state.lots[choice.step].supplied, batch.earliest)
        clock = max(ready + contender.trip, clock + dropoff, supplied)
        if operation == lot.first_operation:
            contender.start = earliest_start(shop.hours, station.calendar, clock)
        work = batch_time(shop, operation, option)
        contender.work += work
        waiting.done[operation] = clock = earliest_end(shop.hours, station.calendar, clock, work)
    contender.begin, contender.finish = contender.start - setup, min(clock, NEVER)
