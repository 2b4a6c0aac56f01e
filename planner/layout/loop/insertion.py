"""Iterated local search on a loop: moves are made for set flows, and then the parts reroute.

For set flows, the cost is the loop's length for each flow that goes backwards in the sequence, plus
each facility's position times its gain: what flows in less what flows out.
"""

from typing import NamedTuple

import numpy as np

from planner.engine.dice import below
from planner.engine.jit import Floats, Ints, inlined, inner, lean
from planner.layout.descent import (
    Descent,
    begin_round,
    is_gain,
    next_slot,
    note_step,
    settled,
    swap_partner,
)
from planner.layout.loop.network import Ways, new_ways, shortest_way
from planner.layout.loop.problem import Ring


class Walk(NamedTuple):
    """One thread's search. Its tables also have rows for the stand-ins in empty locations."""

    descent: Descent
    ways: Ways
    fixed: Floats
    #: Whether there are pins or moving costs. Insertion shifts locations, so swaps are tried too.
    ranked: bool
    #: [first, second]: what the flows between the two add if the first goes behind the second.
    lead: Floats
    gain: Floats
    layout: Ints


def new_walk(ring: Ring, descent: Descent) -> Walk:
    facilities, size = ring.fixed.shape
    return Walk(
        descent,
        new_ways(ring.network, np.zeros((facilities, facilities))),
        np.pad(ring.fixed, ((0, size - facilities), (0, 0))),
        bool(ring.fixed.any()),
        np.zeros((size, size)),
        np.zeros(size),
        np.zeros(size, np.int64),
    )


@lean
def advance(ring: Ring, walk: Walk, steps: int) -> None:
    descent, parts = walk.descent, len(ring.network.demand)
    progress = descent.progress[0]
    for _ in range(steps):
        if begin_round(descent):
            # A part that strays from its shortest way draws the layout towards its other routes.
            straying = below(descent.dice, 2 * parts) if progress.steps else parts
            progress.value = _reroute(ring, walk, straying)
        slot = next_slot(descent)
        value = progress.value + _insert(ring, walk, slot)
        if walk.ranked:
            value += _try_swap(ring, walk, slot)
        note_step(descent, value)
        if parts and settled(descent):
            note_step(descent, _reroute(ring, walk, parts))


@inner
def _reroute(ring: Ring, walk: Walk, straying: int) -> float:
    """Sets the flows for the present sequence, and returns its cost."""
    network, ways, layout = ring.network, walk.ways, walk.layout
    cost = 0.0
    for location, facility in enumerate(walk.descent.sequence):
        layout[facility], walk.gain[facility] = location, 0.0
        cost += walk.fixed[facility, location]
    for origin in range(len(ring.flow)):
        for target in range(len(ring.flow)):
            flow, back = ring.flow[origin, target], ring.flow[target, origin]
            distance = ring.position[layout[target]] - ring.position[layout[origin]]
            ways.distance[origin, target] = distance + (ring.length if distance < 0 else 0.0)
            walk.lead[origin, target] = ring.length * (flow - back)
            walk.gain[origin] += back - flow
            cost += flow * ways.distance[origin, target]
    for part, demand in enumerate(network.demand):
        shortest_way(network, ways, part)
        if part == straying:
            _stray(ring, walk, part)
        option = ways.end[part]
        while ways.came_from[option] >= 0:
            origin, target = network.facility[ways.came_from[option]], network.facility[option]
            walk.lead[origin, target] += ring.length * demand
            walk.lead[target, origin] -= ring.length * demand
            walk.gain[origin] -= demand
            walk.gain[target] += demand
            cost += demand * ways.distance[origin, target]
            option = ways.came_from[option]
    return cost


@inner
def _stray(ring: Ring, walk: Walk, part: int) -> None:
    """Sends the part along a random route, by random facilities."""
    network, dice = ring.network, walk.descent.dice
    route = network.first_route[part]
    route += below(dice, network.first_route[part + 1] - route)
    before = -1
    for stop in range(network.first_stop[route], network.first_stop[route + 1]):
        option = network.first_option[stop]
        option += below(dice, network.first_option[stop + 1] - option)
        walk.ways.came_from[option], before = before, option
    walk.ways.end[part] = before


@inner
def _insert(ring: Ring, walk: Walk, slot: int) -> float:
    """Moves what stands in the slot along the free ones to the best. Returns the cost's change."""
    descent = walk.descent
    sequence, free = descent.sequence, descent.free
    start = 0
    while free[start] != slot:
        start += 1
    best, least = start, 0.0
    for way, end in ((1, len(free)), (-1, -1)):
        change = 0.0
        for target in range(start + way, end, way):
            change += _swap_change(ring, walk, sequence[slot], free[target - way], free[target])
            if change < least:
                best, least = target, change
    if not is_gain(descent, descent.progress[0].value + least):
        return 0.0
    way = 1 if best > start else -1
    for index in range(start, best, way):
        here, there = free[index], free[index + way]
        sequence[here], sequence[there] = sequence[there], sequence[here]
    return least


@inner
def _try_swap(ring: Ring, walk: Walk, here: int) -> float:
    descent, sequence = walk.descent, walk.descent.sequence
    there = swap_partner(descent, walk.fixed[sequence[here]])
    change = _swap_change(ring, walk, sequence[here], here, there)
    if not is_gain(descent, descent.progress[0].value + change):
        return 0.0
    sequence[here], sequence[there] = sequence[there], sequence[here]
    return change


@inlined
def _swap_change(ring: Ring, walk: Walk, one: int, here: int, there: int) -> float:
    """What it adds if `one`, taken to stand `here`, changes places with what stands `there`."""
    sequence, fixed = walk.descent.sequence, walk.fixed
    other = sequence[there]
    passing = walk.lead[one, other]
    for between in range(min(here, there) + 1, max(here, there)):
        passing += walk.lead[one, sequence[between]] - walk.lead[other, sequence[between]]
    change = (walk.gain[one] - walk.gain[other]) * (ring.position[there] - ring.position[here])
    change += fixed[one, there] - fixed[one, here] + fixed[other, here] - fixed[other, there]
    return float(change + (passing if there > here else -passing))
