"""A partial plan: some steps in their machines' sequences, at their earliest instants."""

from typing import NamedTuple

import numpy as np

from planner.engine.jit import Ints, inlined, inner
from planner.schedule.records import NEVER, NONE, Records, record
from planner.schedule.shop import UNLIMITED, Shop
from planner.schedule.times import batch_time, ride_time

ARRIVE, START, END, LEAVE = range(4)

#: `previous` is the step before it on its machine.
PLACE = record("option", "previous")
#: `soonest` is the earliest that its next step could finish, as the last bound found it.
MACHINE = record("last", "length", "soonest")


class Node(NamedTuple):
    lots: Records
    machines: Records
    #: By option. One that ignores its facility's machine has a machine of its own.
    machine: Ints
    #: Instants that still rise after this many passes will rise for ever.
    most_passes: int
    #: By order: its first undecided step.
    next_step: Ints
    #: The decided steps, in the order of their decisions.
    decided: Ints
    #: [number of decided steps, step, instant]
    times: Ints
    #: By option: it may not come next while its machine's sequence has this length.
    barred: Ints
    #: The earliest finish of each undecided option, and completion of each order.
    finish: Ints
    completion: Ints


def root(shop: Shop) -> Node:
    steps, options = len(shop.steps), len(shop.options)
    facility, passes = shop.options["facility"], shop.options["passes"]
    machine = np.where(passes, len(shop.facilities) + np.cumsum(passes) - 1, facility)
    machines = np.zeros(machine.max() + 1, MACHINE)
    machines["last"] = NONE
    return Node(
        lots=np.full(steps, NONE, PLACE),
        machines=machines,
        machine=machine,
        # Places in an output buffer make some waits a choice, and then the passes have no limit.
        most_passes=NEVER if (shop.facilities["out_buffer"][facility] > 0).any() else 4 * steps + 2,
        next_step=shop.orders["first_step"].copy(),
        decided=np.zeros(steps, np.int64),
        times=np.zeros((steps + 1, steps, 4), np.int64),
        barred=np.full(options, NONE),
        finish=np.zeros(options, np.int64),
        completion=np.zeros(len(shop.orders), np.int64),
    )


@inlined
def origin_of(shop: Shop, node: Node, step: int) -> int:
    lot = shop.operations[step]
    return int(
        lot.origin if lot.before == NONE else shop.options[node.lots[step - 1].option].facility
    )


@inlined
def is_barred(node: Node, option: int) -> bool:
    return bool(node.barred[option] == node.machines[node.machine[option]].length)


@inner
def append(shop: Shop, node: Node, count: int, option: int, ceiling: int) -> bool:
    """Decides one more step after `count` others. False if that pushes an instant too far."""
    choice = shop.options[option]
    machine, place = node.machines[node.machine[option]], node.lots[choice.step]
    place.option, place.previous = option, machine.last
    machine.last = node.decided[count] = choice.step
    machine.length += 1
    node.next_step[shop.steps[choice.step].order] += 1
    times = node.times[count + 1]
    for instant in range(4):
        times[choice.step, instant] = 0
        for step in node.decided[:count]:
            times[step, instant] = node.times[count, step, instant]
    # A full buffer holds up earlier steps, so the instants are raised until none moves.
    for _ in range(node.most_passes):
        moved = False
        for step in node.decided[: count + 1]:
            moved |= _raise_instants(shop, node, times, step)
            if times[step, LEAVE] > ceiling:
                return False
        if not moved:
            return True
    return False


@inner
def remove(shop: Shop, node: Node, option: int) -> None:
    """Takes back the last decision."""
    choice = shop.options[option]
    machine = node.machines[node.machine[option]]
    machine.last = node.lots[choice.step].previous
    machine.length -= 1
    node.next_step[shop.steps[choice.step].order] -= 1


@inlined
def _raise_instants(shop: Shop, node: Node, times: Ints, step: int) -> bool:
    """Whether it held up the step before. What it does to later steps, this pass still sees."""
    lot, place = shop.operations[step], node.lots[step]
    choice, origin = shop.options[place.option], origin_of(shop, node, step)
    station, ride = shop.facilities[choice.facility], ride_time(shop, origin, choice.facility)
    left = times[step - 1, LEAVE] if lot.before != NONE else lot.ready
    arrive = left + ride
    queues = station.buffer != 0 and origin != NONE and origin != choice.facility
    if queues and station.buffer != UNLIMITED:
        arrive = max(arrive, _place_free(shop, node, times, step))
    start = arrive if place.previous == NONE else max(arrive, times[place.previous, END])
    times[step, ARRIVE], times[step, START] = arrive if queues else start, start
    goes_on = lot.after != NONE or NONE != shop.finished_store != choice.facility
    worked = start + batch_time(shop, step, place.option)
    times[step, LEAVE] = max(times[step, LEAVE], worked + choice.wait * goes_on)
    times[step, END] = _machine_freed(node, times, step, worked, station.out_buffer)
    if lot.before != NONE and times[step, ARRIVE] - ride > left:
        times[step - 1, LEAVE] = times[step, ARRIVE] - ride
        return True
    return False


@inlined
def _place_free(shop: Shop, node: Node, times: Ints, step: int) -> int:
    """A batch joins a finite queue behind the one before it, once there is room."""
    choice = shop.options[node.lots[step].option]
    station = shop.facilities[choice.facility]
    earliest, ahead, other = 0, 0, node.lots[step].previous
    while other != NONE and ahead < station.buffer:
        origin = origin_of(shop, node, other)
        if origin != NONE and origin != choice.facility:
            ahead += 1
            earliest = max(earliest, times[other, START if ahead == station.buffer else ARRIVE])
        other = node.lots[other].previous
    return earliest


@inlined
def _machine_freed(node: Node, times: Ints, step: int, worked: int, places: int) -> int:
    """The first instant after its work at which the batches yet to leave fit the output buffer."""
    end, leave = worked, int(times[step, LEAVE])
    if places == 0:
        return leave
    while places != UNLIMITED and end < leave:
        waiting, first, other = 0, leave, step
        while other != NONE:
            if times[other, LEAVE] > end:
                waiting, first = waiting + 1, min(first, times[other, LEAVE])
            other = node.lots[other].previous
        if waiting <= places:
            break
        end = first
    return end
