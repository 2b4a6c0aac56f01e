"""Puts what one machine, vehicle or operator does into a sequence."""

from collections.abc import Callable, Sequence
from itertools import permutations
from typing import NamedTuple

from planner.model.calendars import Span
from planner.schedule.exact.variables import Flag, Time, Variables
from planner.schedule.shop import NEVER, NONE


class Stop(NamedTuple):
    """Something that a resource may be given. It lies inside its window."""

    present: Flag
    start: Time
    end: Time
    window: Span


#: A stop (or NONE, before the first), the stop that directly follows it, and whether it does.
Arc = tuple[int, int, Flag]


def add_tour(v: Variables, stops: Sequence[Stop], gap: Callable[[int, int], int]) -> list[Arc]:
    """`gap` is the least time between two stops in a row, or NEVER if they cannot be."""
    arcs = []
    for later, stop in enumerate(stops):
        if (time := gap(NONE, later)) < NEVER:
            arcs.append((NONE, later, v.flag()))
            v.require(stop.start >= v.shop.now + time, arcs[-1][2])
    for earlier, later in permutations(range(len(stops)), 2):
        if later == 0:
            v.check_time()
        first, second, time = stops[earlier], stops[later], gap(earlier, later)
        if first.window[0] + time <= second.window[1]:
            arcs.append((earlier, later, v.flag()))
            v.require(second.start >= first.end + time, arcs[-1][2])
    unused = v.flag()
    circuit = [(0, 0, unused), *((earlier + 1, later + 1, flag) for earlier, later, flag in arcs)]
    loops = [(node, node, ~stop.present) for node, stop in enumerate(stops, 1)]
    returns = [(node, 0, v.flag()) for node in range(1, len(stops) + 1)]
    v.model.add_circuit([*circuit, *loops, *returns])
    v.model.add_bool_and([~stop.present for stop in stops]).only_enforce_if(unused)
    return arcs
