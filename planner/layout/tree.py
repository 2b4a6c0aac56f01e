"""Depth-first branch and bound, best bound first, that can pause between any two nodes.

A problem supplies a kernel that gives each node from `next_node` its children with `add_child`.
A leaf's bound is its value.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.engine.budget import Budget
from planner.engine.jit import Floats, Ints, inner

_SLICE_WORK = 2e7
# Bounds this close below a cutoff are taken to meet it, or rounding would keep every tie open.
_ROUNDING = 1e-12

_COUNTS = ("depth", "steps", "at_leaf", "nodes", "pruned", "leaves")
_STATE = np.dtype([*((name, "i8") for name in _COUNTS), ("cutoff", "f8"), ("wanted", "f8")])


class Tree(NamedTuple):
    """The choices that lead to the present node, and at each depth the children still to visit."""

    path: Ints
    #: [depth, child], with the best bound last.
    choices: Ints
    bounds: Floats
    waiting: Ints
    state: NDArray[Any]


class TreeSearch:
    """One search of a tree. `node_work` is the simple operations that branching at a node takes."""

    def __init__(
        self, explore: Callable[[Tree], None], depth: int, width: int, node_work: float
    ) -> None:
        self._explore = explore
        self._slice = max(1, int(_SLICE_WORK / node_work))
        # Row 0 holds the root, so the children of a node at depth d wait in row d + 1.
        self._tree = Tree(
            np.zeros(depth, np.int64),
            np.zeros((depth + 1, width + 1), np.int64),
            np.full((depth + 1, width + 1), -np.inf),
            np.zeros(depth + 1, np.int64),
            np.zeros(1, _STATE),
        )
        self._tree.waiting[0] = 1
        self._state = self._tree.state[0]

    @property
    def counts(self) -> tuple[int, int, int]:
        """The nodes made, those of them that were pruned, and the leaves reached."""
        return self._state["nodes"], self._state["pruned"], self._state["leaves"]

    @property
    def open_bound(self) -> float:
        """The least bound of the nodes still to visit. It is infinite once the search is over."""
        waiting = self._tree.waiting
        depths = np.flatnonzero(waiting)
        return float(self._tree.bounds[depths, waiting[depths] - 1].min(initial=math.inf))

    def leaves(
        self, budget: Budget, wanted: Callable[[], float], prune: bool = True
    ) -> Iterator[Ints]:
        """Yields the path to each leaf whose value is below what is `wanted` by then."""
        state = self._state
        while self._tree.waiting.any():
            # Slices begin small, so that a small tree takes few more iterations than it uses.
            size = min(self._slice, 4 + int(state["nodes"]) // 8)
            state["steps"] = state["steps"] or budget.take(size)
            if not state["steps"]:
                return
            state["wanted"] = wanted() * (1 - _ROUNDING) - _ROUNDING
            state["cutoff"] = state["wanted"] if prune else math.inf
            self._explore(self._tree)
            if state["at_leaf"]:
                yield self._tree.path.copy()


@inner
def add_child(tree: Tree, choice: int, bound: float) -> None:
    """Of children with one bound, the first is visited first."""
    state = tree.state[0]
    state.nodes += 1
    if not bound < state.cutoff:
        state.pruned += 1
        return
    choices, bounds = tree.choices[state.depth], tree.bounds[state.depth]
    place = tree.waiting[state.depth]
    tree.waiting[state.depth] += 1
    while place > 0 and bounds[place - 1] <= bound:
        choices[place], bounds[place] = choices[place - 1], bounds[place - 1]
        place -= 1
    choices[place], bounds[place] = choice, bound


@inner
def next_node(tree: Tree) -> bool:
    """Goes to the next node to branch at, unless it is time to pause."""
    state = tree.state[0]
    state.at_leaf = 0
    while state.depth >= 0 and state.steps > 0:
        depth = state.depth
        if tree.waiting[depth] == 0:
            state.depth -= 1
            continue
        tree.waiting[depth] -= 1
        bound = tree.bounds[depth, tree.waiting[depth]]
        if bound >= state.cutoff:
            state.pruned += 1
            continue
        if depth > 0:
            tree.path[depth - 1] = tree.choices[depth, tree.waiting[depth]]
        if depth < len(tree.path):
            state.depth += 1
            state.steps -= 1
            return True
        state.leaves += 1
        if bound < state.wanted:
            state.at_leaf = 1
            break
    return False


@inner
def node_depth(tree: Tree) -> int:
    """The choices in the path to the node that is being branched at."""
    return int(tree.state[0].depth - 1)
