"""A partial plan: some steps in their machines' sequences, at their earliest instants."""

from typing import NamedTuple

import numpy as np

from planner.engine.jit import Ints, inlined, inner
from planner.schedule.records import NONE, Records, record
from planner.schedule.shop import UNLIMITED
from planner.schedule.solvers.branch_and_bound.line import Line

ARRIVE, START, END, LEAVE = range(4)

#: `previous` is the step before it on its machine.
PLACE = record("option", "previous")
#: `soonest` is the earliest that its next step could finish, as the last bound found it.
MACHINE = record("last", "length", "soonest")


class Node(NamedTuple):
    lots: Records
    machines: Records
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


def root(line: Line) -> Node:
    steps, options = len(line.lots), len(line.choices)
    machines = np.zeros(line.choices["machine"].max() + 1, MACHINE)
    machines["last"] = NONE
    return Node(
        lots=np.full(steps, NONE, PLACE),
        machines=machines,
        next_step=line.orders["first_step"].copy(),
        decided=np.zeros(steps, np.int64),
        times=np.zeros((steps + 1, steps, 4), np.int64),
        barred=np.full(options, NONE),
        finish=np.zeros(options, np.int64),
        completion=np.zeros(len(line.orders), np.int64),
    )


@inlined
def origin_of(line: Line, node: Node, step: int) -> int:
    lot = line.lots[step]
    return int(line.choices[node.lots[step - 1].option].facility if lot.follows else lot.origin)


@inlined
def is_barred(line: Line, node: Node, option: int) -> bool:
    return bool(node.barred[option] == node.machines[line.choices[option].machine].length)


@inner
def append(line: Line, node: Node, count: int, option: int, ceiling: int) -> bool:
    """Decides one more step after `count` others. False if that pushes an instant too far."""
    choice = line.choices[option]
    machine, place = node.machines[choice.machine], node.lots[choice.step]
    place.option, place.previous = option, machine.last
    machine.last = node.decided[count] = choice.step
    machine.length += 1
    node.next_step[line.lots[choice.step].order] += 1
    times = node.times[count + 1]
    for instant in range(4):
        times[choice.step, instant] = 0
        for step in node.decided[:count]:
            times[step, instant] = node.times[count, step, instant]
    # A full buffer holds up earlier steps, so the instants are raised until none moves.
    for _ in range(line.most_passes):
        moved = False
        for step in node.decided[: count + 1]:
            moved |= _raise_instants(line, node, times, step)
            if times[step, LEAVE] > ceiling:
                return False
        if not moved:
            return True
    return False


@inner
def remove(line: Line, node: Node, option: int) -> None:
    """Takes back the last decision."""
    choice = line.choices[option]
    machine = node.machines[choice.machine]
    machine.last = node.lots[choice.step].previous
    machine.length -= 1
    node.next_step[line.lots[choice.step].order] -= 1


@inlined
def _raise_instants(line: Line, node: Node, times: Ints, step: int) -> bool:
    """Whether it held up the step before. What it does to later steps, this pass still sees."""
    lot, place = line.lots[step], node.lots[step]
    choice, origin = line.choices[place.option], origin_of(line, node, step)
    ride = line.ride[origin, choice.facility]
    left = times[step - 1, LEAVE] if lot.follows else lot.ready
    arrive = left + ride
    queues = choice.buffer != 0 and origin != NONE and origin != choice.facility
    if queues and choice.buffer != UNLIMITED:
        arrive = max(arrive, _place_free(line, node, times, step))
    start = arrive if place.previous == NONE else max(arrive, times[place.previous, END])
    times[step, ARRIVE], times[step, START] = arrive if queues else start, start
    goes_on = not lot.is_last or (line.store != NONE and line.store != choice.facility)
    worked = start + choice.time
    times[step, LEAVE] = max(times[step, LEAVE], worked + choice.wait * goes_on)
    times[step, END] = _machine_freed(node, times, step, worked, choice.out_buffer)
    if lot.follows and times[step, ARRIVE] - ride > left:
        times[step - 1, LEAVE] = times[step, ARRIVE] - ride
        return True
    return False


@inlined
def _place_free(line: Line, node: Node, times: Ints, step: int) -> int:
    """A batch joins a finite queue behind the one before it, once there is room."""
    choice = line.choices[node.lots[step].option]
    earliest, ahead, other = 0, 0, node.lots[step].previous
    while other != NONE and ahead < choice.buffer:
        origin = origin_of(line, node, other)
        if origin != NONE and origin != choice.facility:
            ahead += 1
            earliest = max(earliest, times[other, START if ahead == choice.buffer else ARRIVE])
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
