"""The classic branch and bound, which fills the line from the front."""

from functools import partial
from typing import NamedTuple

import numpy as np

from planner.engine.jit import Flags, Floats, Ints, inner, lean
from planner.layout.line.row import Row
from planner.layout.tree import Tree, TreeSearch, add_child, next_node, node_depth


class _Front(NamedTuple):
    #: The facility that is pinned to the end and so counts as placed throughout, or -1.
    last: int
    by_width: Ints
    #: [future, facility, rank]: the others by falling rate, if they stand after it.
    followers: Ints
    #: [future, rank]: the same for those that stand before the last.
    leaders: Ints
    placed: Flags
    centre: Floats
    #: The shortest distances from either end of the open stretch to the centres in it.
    nearest: Floats


def front_tree(row: Row, last: int) -> TreeSearch:
    futures, size, _ = row.rate.shape
    front = _Front(
        last,
        np.argsort(row.widths),
        np.argsort(-row.rate),
        np.argsort(-row.rate[:, :, last]),
        np.zeros(size, np.bool_),
        np.zeros(size),
        np.zeros(size),
    )
    return TreeSearch(partial(_explore, row, front), size, size, 100 + futures * size**3)


@lean
def _explore(row: Row, front: _Front, tree: Tree) -> None:
    size = len(row.widths)
    while next_node(tree):
        depth = node_depth(tree)
        for facility in range(size):
            front.placed[facility] = False
        edge, fixed = 0.0, 0.0
        for rank, facility in enumerate(tree.path[:depth]):
            front.placed[facility] = True
            front.centre[facility] = edge + row.widths[facility] / 2
            edge += row.widths[facility]
            fixed += row.fixed[facility, rank]
        for facility in range(size):
            if not front.placed[facility]:
                bound = fixed + row.fixed[facility, depth]
                if bound < np.inf:
                    front.centre[facility] = edge + row.widths[facility] / 2
                    tree.path[depth], front.placed[facility] = facility, True
                    bound += _bound(row, front, tree.path[: depth + 1], edge + row.widths[facility])
                    front.placed[facility] = False
                add_child(tree, facility, bound)


@inner
def _bound(row: Row, front: _Front, path: Ints, edge: float) -> float:
    open_width, count = 0.0, 0
    for facility in front.by_width:
        if _is_open(front, facility):
            front.nearest[count] = open_width + row.widths[facility] / 2
            open_width += row.widths[facility]
            count += 1
    bound = -np.inf
    for future, rate in enumerate(row.rate):
        cost = _among_open(row, front, rate) - row.allowance[future]
        for rank, facility in enumerate(path):
            for later in path[rank + 1 :]:
                cost += rate[facility, later] * (front.centre[later] - front.centre[facility])
            partners = front.followers[future, facility]
            cost += _to_open(front, rate[facility], partners, edge - front.centre[facility])
        if front.last >= 0 and not front.placed[front.last]:
            inward, half = rate[:, front.last], row.widths[front.last] / 2
            cost += _to_open(front, inward, front.leaders[future], half)
            for facility in path:
                cost += inward[facility] * (edge + open_width + half - front.centre[facility])
        bound = max(bound, cost)
    return bound


@inner
def _is_open(front: _Front, facility: int) -> bool:
    return not front.placed[facility] and facility != front.last


@inner
def _among_open(row: Row, front: _Front, rate: Floats) -> float:
    """Each pair as if side by side, the cheaper way round."""
    cost = 0.0
    for one in range(len(rate)):
        if _is_open(front, one):
            for other in range(one):
                if _is_open(front, other):
                    apart = (row.widths[one] + row.widths[other]) / 2
                    cost += min(rate[one, other], rate[other, one]) * apart
    return cost


@inner
def _to_open(front: _Front, rates: Floats, falling: Ints, gap: float) -> float:
    """A placed facility's rates, falling, against the shortest possible distances, rising."""
    cost, count = 0.0, 0
    for partner in falling:
        if _is_open(front, partner):
            cost += rates[partner] * (gap + front.nearest[count])
            count += 1
    return cost
