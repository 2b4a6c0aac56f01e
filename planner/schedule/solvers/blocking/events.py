"""A blocking job shop as a graph of events: the start of each step, and the end of each order.

An event waits for the one before it in its order, and for the event by which the previous lot
leaves its machine. Lots that wait for each other's machines in a ring all move at one instant.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.engine.jit import Ints, inlined, inner
from planner.schedule.records import NEVER, NONE
from planner.schedule.solvers.search.network import Links, signed, unsigned

_UNSEEN, _WAITING, _DONE = range(3)


class Routes(NamedTuple):
    """Event 0 stands for none. An order's events are consecutive, and the last is its end."""

    #: Each order's first event, and one past the last.
    first_event: Ints
    #: Where each machine's turns begin, in an array of turns.
    first_turn: Ints
    order: Ints
    #: NONE for an end.
    machine: Ints
    #: The least time until the next event, and until the end of the order.
    time: Ints
    left: Ints
    #: The release of a first event, and 0 for the others.
    release: Ints
    #: The event before in the order, or none.
    previous: Links


def routes_of(lengths: Ints, facility: Ints, times: Ints, releases: Ints) -> Routes:
    """From each order's number of steps and release, and each step's facility and time."""
    first_event = np.append(0, (lengths + 1).cumsum()) + 1
    count = first_event[-1]
    starts = np.delete(np.arange(count), first_event - 1)
    order = np.append(0, np.arange(len(lengths)).repeat(lengths + 1))
    machine, previous = np.full(count, NONE), np.zeros(count, np.uint32)
    time, release = np.zeros((2, count), np.int64)
    machine[starts] = np.unique(facility, return_inverse=True)[1]
    time[starts], previous[starts + 1], release[first_event[:-1]] = times, starts, releases
    first_turn = np.append(0, np.bincount(machine[starts]).cumsum())
    before = time.cumsum() - time
    left = before[first_event[order + 1] - 1] - before
    return Routes(first_event, first_turn, order, machine, time, left, release, previous)


class Events(NamedTuple):
    #: The events that take each machine, in turn, and how many there are. Some orders may be out.
    turns: Links
    taken: Ints
    out: NDArray[np.bool_]
    #: The event that frees an event's machine, and the one that takes the machine that it frees.
    freed_by: Links
    frees: Links
    #: The earliest time of an event, and the longest path on from it.
    head: Ints
    tail: Ints
    #: Events in an order that the arcs follow. A ring is listed twice, so that paths go round it.
    agenda: Links
    stage: NDArray[np.uint8]


def new_events(routes: Routes) -> Events:
    count = len(routes.time)
    return Events(
        turns=np.zeros(routes.first_turn[-1], np.uint32),
        taken=np.diff(routes.first_turn),
        out=np.zeros(len(routes.first_event) - 1, np.bool_),
        freed_by=np.zeros(count, np.uint32),
        frees=np.zeros(count, np.uint32),
        head=np.zeros(count, np.int64),
        tail=np.zeros(count + 1, np.int64),
        agenda=np.zeros(2 * count, np.uint32),
        stage=np.zeros(count, np.uint8),
    )


@inlined
def _link(routes: Routes, events: Events) -> None:
    for event in range(len(events.head)):
        events.freed_by[event] = events.frees[event] = 0
        events.head[event] = 0
        events.stage[event] = _UNSEEN
    events.stage[0] = _DONE
    for machine in range(len(events.taken)):
        leaving = unsigned(0)
        for turn in range(events.taken[machine]):
            event = events.turns[np.uint64(routes.first_turn[machine] + turn)]
            events.freed_by[event], events.frees[leaving] = leaving, event
            leaving = unsigned(event + 1)
    events.frees[0] = 0


@inlined
def _reach(events: Events, event: int, listed: int) -> int:
    """An order comes to an event. Lists what can happen because of that."""
    stage = events.stage
    stage[event] = _WAITING
    cause = events.freed_by[event]
    if stage[cause] != _DONE:
        while stage[cause] == _WAITING and cause != event:
            cause = events.freed_by[cause]
        if cause != event:
            return listed
    first, ring = listed, cause == event
    while stage[event] == _WAITING:
        stage[event] = _DONE
        events.agenda[np.uint64(listed)] = event
        listed += 1
        event = events.frees[event]
    if ring:
        for index in range(first, listed):
            events.agenda[listed] = events.agenda[index]
            listed += 1
    return listed


@inner
def play(routes: Routes, events: Events) -> tuple[int, int]:
    """Finds the heads. Returns the makespan (NEVER in a deadlock) and the agenda's length."""
    _link(routes, events)
    head, listed = events.head, signed(0)
    for order in range(len(events.out)):
        if not events.out[order]:
            listed = _reach(events, unsigned(routes.first_event[order]), listed)
    index = 0
    while index < listed:
        event = events.agenda[np.uint64(index)]
        previous, following = routes.previous[event], unsigned(event + 1)
        ready = head[previous] + routes.time[previous] + routes.release[event]
        head[event] = max(ready, head[events.freed_by[event]])
        if routes.machine[event] != NONE and events.stage[following] == _UNSEEN:
            listed = _reach(events, following, listed)
        index += 1
    makespan = 0
    for order in range(len(events.out)):
        end = np.uint64(routes.first_event[order + 1] - 1)
        if not events.out[order]:
            makespan = max(makespan, head[end] if events.stage[end] == _DONE else NEVER)
    return makespan, listed


@inlined
def find_tails(routes: Routes, events: Events, listed: int) -> None:
    tail = events.tail
    for event in range(len(tail)):
        tail[event] = 0
    for index in range(listed):
        event = events.agenda[np.uint64(listed - 1 - index)]
        onward = tail[unsigned(event + 1)] * (routes.machine[event] != NONE)
        tail[event] = max(routes.time[event] + onward, tail[events.frees[event]])
