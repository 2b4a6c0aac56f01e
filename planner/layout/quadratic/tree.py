"""Branch and bound with the Gilmore-Lawler bound: facilities in a set order choose locations."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from planner.engine.jit import Flags, Floats, Ints, inner, lean
from planner.layout.quadratic.matching import Matching, match_row, new_matching
from planner.layout.quadratic.problem import Quadratic, symmetrised
from planner.layout.tree import Tree, TreeSearch, add_child, next_node, node_depth


class _Bounds(NamedTuple):
    #: [depth, facility, rank]: its flows to the others from that depth on, in falling order.
    falling: Floats
    #: [location, rank]: the other locations, nearest first.
    by_distance: Ints
    taken: Flags
    vacant: Ints
    rising: Floats
    matching: Matching


def assignment_tree(problem: Quadratic) -> tuple[TreeSearch, Callable[[Ints], Ints]]:
    """The search, and the function that turns one of its paths into a layout."""
    flow, distance, fixed = symmetrised(problem)
    facilities, locations = fixed.shape
    order = _most_connected_first(flow + flow.T)
    flow = flow[np.ix_(order, order)]
    falling = np.zeros((facilities, facilities, facilities))
    for depth in range(facilities):
        falling[depth, :, : facilities - depth] = -np.sort(-flow[:, depth:])
    bounds = _Bounds(
        falling,
        np.argsort(distance - np.eye(locations))[:, 1:].copy(),
        np.zeros(locations, np.bool_),
        np.zeros(locations, np.int64),
        np.zeros(locations),
        new_matching(np.zeros(fixed.shape)),
    )
    explore = partial(_explore, Quadratic(flow, distance, fixed[order]), bounds)
    search = TreeSearch(explore, facilities, locations, 200 + facilities**2 * locations)
    return search, lambda path: path[np.argsort(order)]


def _most_connected_first(flow: Floats) -> Ints:
    """Flows between placed facilities are costed exactly, so the large ones should come early."""
    order = []
    attraction = flow.sum(axis=1)
    for _ in flow:
        order.append(int(attraction.argmax()))
        attraction += 2 * flow[order[-1]]
        attraction[order[-1]] = -np.inf
    return np.array(order, np.int64)


@lean
def _explore(problem: Quadratic, bounds: _Bounds, tree: Tree) -> None:
    matching = bounds.matching
    while next_node(tree):
        depth = node_depth(tree)
        columns = _list_vacant(bounds, tree.path, depth)
        bound = _price(problem, bounds, tree.path, depth, columns)
        for column in range(columns):
            matching.owner[column], matching.column_price[column] = -1, 0.0
        for row in range(len(tree.path) - depth):
            bound += match_row(matching, row, columns)
        # Forcing a pair into the matching adds at least its reduced cost.
        for column in range(columns):
            extra = matching.cost[0, column] - matching.row_price[0] - matching.column_price[column]
            add_child(tree, bounds.vacant[column], bound + extra)


@inner
def _list_vacant(bounds: _Bounds, path: Ints, depth: int) -> int:
    for location in range(len(bounds.taken)):
        bounds.taken[location] = False
    for placed in range(depth):
        bounds.taken[path[placed]] = True
    count = 0
    for location in range(len(bounds.taken)):
        if not bounds.taken[location]:
            bounds.vacant[count] = location
            count += 1
    return count


@inner
def _price(problem: Quadratic, bounds: _Bounds, path: Ints, depth: int, columns: int) -> float:
    """Prices each unplaced facility at each vacancy, and returns the cost among the placed."""
    flow, distance, fixed = problem
    for column in range(columns):
        here, count = bounds.vacant[column], 0
        for there in bounds.by_distance[here]:
            bounds.rising[count] = distance[here, there]
            count += not bounds.taken[there]
        for facility in range(depth, len(path)):
            price = fixed[facility, here]
            for placed in range(depth):
                price += flow[facility, placed] * distance[here, path[placed]]
                price += flow[placed, facility] * distance[path[placed], here]
            for rank in range(len(path) - depth - 1):
                price += bounds.falling[depth, facility, rank] * bounds.rising[rank]
            bounds.matching.cost[facility - depth, column] = price
    cost = 0.0
    for placed in range(depth):
        cost += fixed[placed, path[placed]]
        for other in range(depth):
            cost += flow[placed, other] * distance[path[placed], path[other]]
    return cost
