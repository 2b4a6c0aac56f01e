"""Branch and bound over layouts, which fills the locations in the direction of travel.

The classic bound takes each flow's shortest possible distance. The sharper one also counts laps: a
way's length is the loop's for each step backwards, plus its end's position less its beginning's.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from planner.engine.jit import Floats, Ints, inner, lean
from planner.layout.loop.network import Ways, new_ways, shortest_way
from planner.layout.loop.problem import Ring
from planner.layout.quadratic.problem import NOWHERE
from planner.layout.tree import Tree, TreeSearch, add_child, next_node, node_depth


class _Filling(NamedTuple):
    sharp: bool
    #: Whether the first facility takes the first location, as any turn of a layout is as good.
    anchored: bool
    layout: Ints
    #: The shortest gap between any two locations from each one on.
    gap: Floats
    #: Each facility's inflow less its outflow, and the facilities from the highest to the lowest.
    gain: Floats
    by_gain: Ints
    #: Two sets of distances that make no way too long: flow by flow, and by laps.
    direct: Ways
    by_laps: Ways


def layout_tree(
    ring: Ring, anchored: bool, sharp: bool = True
) -> tuple[TreeSearch, Callable[[Ints], Ints]]:
    """The search, and the function that turns one of its paths into a layout."""
    facilities, locations = ring.fixed.shape
    work = 100 + facilities * (2 * facilities**2 + 4 * len(ring.network.facility))
    explore = partial(_explore, ring, _filling(ring, anchored, sharp))
    # In a path, the number after the last facility's leaves a location empty.
    search = TreeSearch(explore, locations, facilities + 1, work)
    return search, lambda path: np.argsort(path)[:facilities]


def lower_bound(ring: Ring) -> float:
    return _bound(ring, _filling(ring, anchored=False, sharp=True), 0)


def _filling(ring: Ring, anchored: bool, sharp: bool) -> _Filling:
    size = len(ring.flow)
    gaps = np.diff(ring.position, append=ring.length)
    gain = ring.flow.sum(axis=0) - ring.flow.sum(axis=1)
    return _Filling(
        sharp,
        anchored,
        np.full(size, NOWHERE),
        np.minimum.accumulate(gaps[::-1])[::-1].copy(),
        gain,
        np.argsort(-gain),
        new_ways(ring.network, np.zeros((size, size))),
        new_ways(ring.network, np.zeros((size, size))),
    )


@lean
def _explore(ring: Ring, filling: _Filling, tree: Tree) -> None:
    layout = filling.layout
    while next_node(tree):
        depth, waiting, fixed = node_depth(tree), len(layout), 0.0
        for facility in range(len(layout)):
            layout[facility] = NOWHERE
        for location, facility in enumerate(tree.path[:depth]):
            if facility < len(layout):
                layout[facility] = location
                fixed += ring.fixed[facility, location]
                waiting -= 1
        anchoring = filling.anchored and depth == 0
        for facility in range(1 if anchoring else len(layout)):
            if layout[facility] == NOWHERE:
                layout[facility] = depth
                bound = fixed + ring.fixed[facility, depth]
                add_child(tree, facility, bound + _bound(ring, filling, depth + 1))
                layout[facility] = NOWHERE
        if waiting < len(tree.path) - depth and not anchoring and not ring.reserved[depth]:
            add_child(tree, len(layout), fixed + _bound(ring, filling, depth + 1))


@lean
def _bound(ring: Ring, filling: _Filling, filled: int) -> float:
    """The least that the flows can cost, with this many locations decided."""
    vacant = min(filled, len(ring.position) - 1)
    _set_distances(ring, filling, vacant)
    cost = 0.0
    for origin in range(len(ring.flow)):
        for target in range(len(ring.flow)):
            cost += ring.flow[origin, target] * filling.direct.distance[origin, target]
    if filling.sharp:
        cost = max(cost, _flows_by_laps(ring, filling, vacant))
    for part, demand in enumerate(ring.network.demand):
        direct = shortest_way(ring.network, filling.direct, part)
        cost += demand * max(direct, shortest_way(ring.network, filling.by_laps, part))
    return cost


@inner
def _set_distances(ring: Ring, filling: _Filling, vacant: int) -> None:
    """By laps, all the unplaced stand at the first vacancy, and a way from one may begin later."""
    layout, position = filling.layout, ring.position
    slack = position[-1] - position[vacant]
    for origin, here in enumerate(layout):
        filling.by_laps.entry[origin] = -slack if here == NOWHERE else 0.0
        begins = position[vacant if here == NOWHERE else here]
        for target, there in enumerate(layout):
            distance = position[vacant if there == NOWHERE else there] - begins
            distance += ring.length if distance < 0 else 0.0
            filling.by_laps.distance[origin, target] = distance
            if here == NOWHERE and origin != target:
                distance = filling.gap[vacant] if there == NOWHERE else distance - slack
            filling.direct.distance[origin, target] = distance


@inner
def _flows_by_laps(ring: Ring, filling: _Filling, vacant: int) -> float:
    """One of each unplaced pair's two flows goes backwards, and the gains are best placed."""
    layout, flow = filling.layout, ring.flow
    cost, early, late = 0.0, vacant, len(ring.position) - 1
    for one, here in enumerate(layout):
        for other, there in enumerate(layout[:one]):
            if here == NOWHERE and there == NOWHERE:
                cost += ring.length * min(flow[one, other], flow[other, one])
            elif here == NOWHERE or NOWHERE < there < here:
                cost += ring.length * flow[one, other]
            else:
                cost += ring.length * flow[other, one]
        if here != NOWHERE:
            cost += filling.gain[one] * ring.position[here]
    for rank in range(len(layout)):
        gainer, loser = filling.by_gain[rank], filling.by_gain[-1 - rank]
        if layout[gainer] == NOWHERE and filling.gain[gainer] > 0:
            cost += filling.gain[gainer] * ring.position[early]
            early += 1
        if layout[loser] == NOWHERE and filling.gain[loser] < 0:
            cost += filling.gain[loser] * ring.position[late]
            late -= 1
    return cost
