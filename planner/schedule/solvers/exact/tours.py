"""Puts what one machine, vehicle or operator does into a sequence."""

from collections.abc import Callable, Sequence
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np

from planner.engine.jit import Ints
from planner.model.calendars import Span
from planner.schedule.records import NEVER, NONE
from planner.schedule.solvers.exact.variables import Flag, Time, Variables


class Stop(NamedTuple):
    """Something that a resource may be given. Of stops with one `task`, at most one is present."""

    task: tuple[int, ...]
    present: Flag
    start: Time
    end: Time
    window: Span
    shortest: int = 0


#: A stop (or NONE, before the first), the stop that directly follows it, and whether it does.
Link = tuple[int, int, Flag]
#: The least time between two stops in a row, or NEVER if they cannot be.
Gap = Callable[[int, int], int]


def add_travel(v: Variables, stops: Sequence[Stop], gap: Gap) -> None:
    """Leaves time for the way between stops, which must take time themselves."""
    count = len(stops)
    gaps = np.array([[gap(a, b) for b in range(count)] for a in [*range(count), NONE]])
    if not gaps.any():
        return
    if _has_shortcut(v, stops, gaps):
        add_tour(v, stops, gap)
        return
    # With no shortcuts the gaps hold between any two stops, which is far easier on the solver.
    times = gaps.tolist()
    for stop, time in zip(stops, times[NONE], strict=True):
        v.require(time < NEVER and stop.start >= v.shop.now + time, stop.present)
    for pair in combinations(range(count), 2):
        one, two = sorted(pair, key=lambda number: stops[number].task)
        if stops[one].task != stops[two].task:
            v.check_time()
            ahead = v.goes_first(stops[one].task, stops[two].task)
            for earlier, later, flag in ((one, two, ahead), (two, one, ~ahead)):
                first, second, time = stops[earlier], stops[later], times[earlier][later]
                if first.window[1] + time > second.window[0]:
                    apart = time < NEVER and second.start >= first.end + time
                    v.require(apart, flag, first.present, second.present)


def _has_shortcut(v: Variables, stops: Sequence[Stop], gaps: Ints) -> bool:
    """Whether a stop on the way can make the way between two others shorter."""
    for between, stop in enumerate(stops):
        v.check_time()
        shorter = gaps[:, between, None] + stop.shortest + gaps[between] < gaps
        np.fill_diagonal(shorter, False)
        if shorter.any():
            return True
    return False


def add_tour(v: Variables, stops: Sequence[Stop], gap: Gap) -> list[Link]:
    """Chooses which stop directly follows which."""
    links = []
    for later, stop in enumerate(stops):
        if (time := gap(NONE, later)) < NEVER:
            links.append((NONE, later, v.flag()))
            v.require(stop.start >= v.shop.now + time, links[-1][2])
    for earlier, later in permutations(range(len(stops)), 2):
        v.check_time()
        first, second, time = stops[earlier], stops[later], gap(earlier, later)
        if first.task != second.task and first.window[0] + time <= second.window[1]:
            links.append((earlier, later, v.flag()))
            v.require(second.start >= first.end + time, links[-1][2])
    unused = v.flag()
    circuit = [(0, 0, unused), *((earlier + 1, later + 1, flag) for earlier, later, flag in links)]
    loops = [(node, node, ~stop.present) for node, stop in enumerate(stops, 1)]
    returns = [(node, 0, v.flag()) for node in range(1, len(stops) + 1)]
    v.model.add_circuit([*circuit, *loops, *returns])
    v.model.add_bool_and([~stop.present for stop in stops]).only_enforce_if(unused)
    return links
