"""The classic branch and bound in two levels: routes outside, and the layout inside."""

import math
from collections import Counter
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from planner.engine.attempt import Attempt, reaches
from planner.engine.jit import Floats, Ints
from planner.layout.loop.network import network_of
from planner.layout.loop.problem import Loop, Part
from planner.layout.loop.tree import layout_tree
from planner.layout.metrics import tree_metrics
from planner.layout.options import require_at_most

#: Counting each choice of facilities along each route.
MOST_WAYS = 1000

Arcs = Counter[tuple[int, int]]


class _Node(NamedTuple):
    bound: float
    #: The parts that have their way.
    depth: int
    #: Their flows, and the least that the others add to each arc.
    flow: Floats


class TwoLevels:
    """The counts are of both levels together."""

    def __init__(self, loop: Loop, attempt: Attempt[Ints]) -> None:
        self._loop, self._attempt = loop, attempt
        self._parts = sorted(loop.choosing, key=lambda part: -part.demand)
        for part in self._parts:
            ways = sum(math.prod(map(len, route)) for route in part.routes.values())
            what = f"ways to make {part.name}"
            require_at_most(ways, MOST_WAYS, what, "The method branch-and-bound", "Use auto.")
        self._nodes = self._pruned = 0

    def run(self) -> None:
        loop, best = self._loop, self._attempt.best
        flow = loop.ring.flow
        for part in self._parts:
            flow = _with(flow, _shared(_ways(part)), part.demand)
        waiting = [_Node(self._least_cost(flow), 0, flow)]
        while waiting and not self._attempt.budget.spent:
            node = waiting.pop()
            if reaches(node.bound, best.value):
                self._pruned += node.depth < len(self._parts)
            elif node.depth < len(self._parts):
                waiting += sorted(self._children(node), key=lambda child: child.bound)[::-1]
        best.metrics |= tree_metrics(self._nodes, self._pruned)
        loop.raise_bound(self._attempt, min([best.value, *(node.bound for node in waiting)]))

    def _children(self, node: _Node) -> list[_Node]:
        part = self._parts[node.depth]
        ways, children = _ways(part), []
        shared = _shared(ways)
        for way in ways:
            if self._attempt.budget.spent:
                return [node]
            flow = _with(node.flow, way - shared, part.demand)
            children.append(_Node(max(node.bound, self._least_cost(flow)), node.depth + 1, flow))
        return children

    def _least_cost(self, flow: Floats) -> float:
        """The optimum for these flows, or a bound on it. It looks no higher than the best plan."""
        loop, attempt = self._loop, self._attempt
        ring = loop.ring._replace(flow=flow, network=network_of([]))
        tree, layout_of = layout_tree(ring, loop.turnable, sharp=False)
        costs = [math.inf]
        for path in tree.leaves(attempt.budget, lambda: min(costs[-1], attempt.best.value)):
            layout = layout_of(path)
            costs.append(float((flow * loop.distances(layout)).sum()) + loop.moving_cost(layout))
            loop.offer(attempt, layout)
        nodes, pruned, _ = tree.counts
        self._nodes += nodes + 1
        self._pruned += pruned
        return min(costs[-1], attempt.best.value, tree.open_bound)


def _ways(part: Part) -> list[Arcs]:
    return [
        Counter(arc for arc in pairwise(way) if arc[0] != arc[1])
        for route in part.routes.values()
        for way in product(*route)
    ]


def _shared(ways: list[Arcs]) -> Arcs:
    """The fewest times that a part passes each arc, whichever way it takes."""
    return Counter({arc: min(way[arc] for way in ways) for arc in ways[0]})


def _with(flow: Floats, arcs: Arcs, demand: float) -> Floats:
    more = np.array(flow)
    for arc, times in arcs.items():
        more[arc] += demand * times
    return more
