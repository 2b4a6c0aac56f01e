"""Puts an order back into a blocking job shop, where the longest path through it is shortest.

Each step goes into a gap between two turns on its machine. That causes a deadlock exactly if the
lot behind one step leads, along the arcs, to the lot that must leave before that or an earlier
step, or before the next step unless the two can move at one instant.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.engine.jit import Ints, inlined, inner
from planner.schedule.solvers.blocking.events import Events, Routes, find_tails
from planner.schedule.solvers.search.network import Links, signed, unsigned

#: The gaps that one insertion may try, for each event of the shop.
_EFFORT = 20

_FITS, _TOO_EARLY, _TOO_LATE = range(3)


class Insertion(NamedTuple):
    #: [step, event]: twice the number of turns on the step's machine that lead to the event, plus
    #: one if the last of them cannot happen at the same instant.
    behind: NDArray[np.uint32]
    #: By step, along the branch being tried: the gap, the event that frees it, when the step is
    #: done, the tail of the lot behind it, and the longest path so far.
    gap: Ints
    freed_by: Links
    done: Ints
    held_up: Ints
    longest: Ints
    best_gap: Ints


def new_insertion(routes: Routes) -> Insertion:
    steps = np.diff(routes.first_event).max()
    behind = np.zeros((steps, len(routes.time)), np.uint32)
    gap, done, held_up, longest, best_gap = np.zeros((5, steps), np.int64)
    return Insertion(behind, gap, np.zeros(steps, np.uint32), done, held_up, longest, best_gap)


@inlined
def _count_behind(
    routes: Routes, events: Events, behind: NDArray[np.uint32], machine: int, listed: int
) -> None:
    for event in range(len(behind)):
        behind[event] = 0
    for turn in range(events.taken[machine]):
        behind[events.turns[np.uint64(routes.first_turn[machine] + turn)]] = 2 * turn + 2
    for index in range(listed):
        event = events.agenda[index]
        inherited = max(behind[routes.previous[event]] | 1, behind[events.freed_by[event]])
        behind[event] = max(behind[event], inherited)


@inlined
def _first_gap(work: Insertion, step: int) -> int:
    """A step goes after every turn that leads to a lot which its earlier steps wait for."""
    gap = 0
    for earlier in range(step):
        gap = max(gap, signed(work.behind[np.uint64(step), work.freed_by[earlier]] >> 1))
    return gap


@inlined
def _try_gap(
    routes: Routes, events: Events, work: Insertion, first: int, step: int, bound: int
) -> int:
    """Whether a step's present gap fits, is too early, or is too late, as all after it then are."""
    here, before, event = np.uint64(step), np.uint64(step - 1), np.uint64(first + step)
    machine = np.uint64(routes.machine[event])
    gap, taken = work.gap[here], events.taken[machine]
    if gap > taken:
        return _TOO_LATE
    turn = routes.first_turn[machine] + gap
    freed_by = unsigned(events.turns[np.uint64(turn - 1)] + 1 if gap else 0)
    start = max(work.done[before] if step else routes.release[event], events.head[freed_by])
    longest = start + routes.left[event]
    if step:
        longest = max(longest, work.longest[before], start + work.held_up[before])
    if longest >= bound or (step and work.behind[before, freed_by] > 2 * work.gap[before] + 2):
        return _TOO_LATE
    work.freed_by[here] = freed_by
    work.done[here] = start + routes.time[event]
    work.held_up[here] = events.tail[events.turns[np.uint64(turn)]] if gap < taken else 0
    work.longest[here] = max(longest, work.done[here] + work.held_up[here])
    if work.longest[here] >= bound or work.behind[here, freed_by] >> 1 > gap:
        return _TOO_EARLY
    return _FITS


@inlined
def _find_gaps(routes: Routes, events: Events, work: Insertion, order: int, limit: int) -> bool:
    """Searches depth first for the gaps with the shortest path, if one is within the limit."""
    first = routes.first_event[order]
    last_step = routes.first_event[order + 1] - first - 2
    bound, step = limit + 1, 0
    work.gap[0] = 0
    for _ in range(_EFFORT * len(routes.time)):
        verdict = _try_gap(routes, events, work, first, step, bound)
        if verdict == _FITS and step < last_step:
            step += 1
            work.gap[step] = _first_gap(work, step)
            continue
        if verdict == _FITS:
            bound = work.longest[step]
            for index in range(step + 1):
                work.best_gap[index] = work.gap[index]
        elif verdict == _TOO_LATE:
            if step == 0:
                break
            step -= 1
        work.gap[np.uint64(step)] += 1
    return bound <= limit


@inner
def insert(
    routes: Routes, events: Events, work: Insertion, order: int, listed: int, limit: int
) -> bool:
    """Whether the order found room within the limit. The events must be freshly played."""
    first = routes.first_event[order]
    steps = routes.first_event[order + 1] - first - 1
    find_tails(routes, events, listed)
    for step in range(steps):
        _count_behind(routes, events, work.behind[step], routes.machine[first + step], listed)
    if not _find_gaps(routes, events, work, order, limit):
        return False
    # From the last step back, so that a second visit to a machine does not shift the first's gap.
    for step in range(steps - 1, -1, -1):
        machine = routes.machine[first + step]
        base = routes.first_turn[machine]
        for turn in range(base + events.taken[machine], base + work.best_gap[step], -1):
            events.turns[np.uint64(turn)] = events.turns[np.uint64(turn - 1)]
        events.turns[base + work.best_gap[step]] = first + step
        events.taken[machine] += 1
    events.out[order] = False
    return True
